"""Earth return against the IEEE 13-node feeder's impedances, and against the program OpenDSS."""

from dataclasses import replace
from typing import Any

import numpy as np
import opendssdirect as dss
from numpy.typing import ArrayLike
from scipy.constants import foot, inch, mile, mu_0

from linefields.fields import induced, wires
from linefields.fields.arrays import Phasors, points_at
from linefields.fields.charges import bundle_radius
from linestudy.section.model.corridor import Corridor
from linestudy.section.model.earthing import Earthing
from linestudy.section.model.soil import Soil
from linestudy.section.table.conductor import Conductor

from . import Comparison, outside_case

ELEMENTS = ("AA", "AB", "AC", "BB", "BC", "CC")
_UPPER = np.triu_indices(3)


class FirstTerms(Soil):
    """The earth as the "modified Carson's equations" have it, with only their first terms.

    Those terms are the limit of a very dry soil, with the depth of the return current put back.
    So this runs the package's own code, and holds no constant of Carson's.
    """

    def inductances(self, positions: ArrayLike, points: ArrayLike) -> Phasors:
        drier = 1e12
        limit = Soil(drier * self.resistivity, self.frequency).inductances(positions, points)
        return np.asarray(limit - mu_0 / (2 * np.pi) * np.log(drier) / 2, dtype=complex)


def _neutrals(case: dict[str, Any]) -> tuple[list[induced.Wire], float]:
    """The neutral conductors, and the least distance from a phase conductor to one of them.

    As in the published values, the strands round each cable count as one bundle.
    """
    phases = case["phases"]
    if wire := case.get("neutral"):
        places, count, radius = points_at(wire["x_ft"], wire["y_ft"]), 1, 0.0
    else:
        wire, places = case["strands"], points_at(phases["x_ft"], phases["y_ft"])
        count, radius = wire["count"], inch * (wire["diameter_over_in"] - wire["diameter_in"]) / 2
    gmr = bundle_radius(radius=foot * wire["gmr_ft"], count=count, circle_radius=radius)
    resistance = wire["r_ohm_per_mile"] / mile / count
    return [induced.Wire(x, y, gmr, resistance, "neutral", gmr) for x, y in foot * places], radius


def ours(name: str, *, full: bool) -> Phasors:
    """The `ELEMENTS` of a configuration's impedance matrix in Ω/mile, with its neutrals earthed."""
    feeder = outside_case("ieee")
    phases, frequency = feeder[name]["phases"], feeder["frequency_hz"]
    soil = (Soil if full else FirstTerms)(feeder["soil_ohm_m"], frequency)
    neutrals, radius = _neutrals(feeder[name])
    cores = foot * points_at(phases["x_ft"], phases["y_ft"])
    network = induced.Network(
        neutrals, cores, frequency=frequency, soil=soil, earthed={"neutral": 0}
    )
    places = network.positions
    nearest = np.full((len(places), len(places)), radius)
    np.fill_diagonal(nearest, [foot * phases["gmr_ft"]] * 3 + [wire.gmr for wire in neutrals])
    coupling = soil.inductances(places, places) + wires.inductances(places, nearest, places)
    flux = coupling[:3, :3] + np.matmul(coupling[:3, 3:], network.induced(coupling[3:]))
    matrix = phases["r_ohm_per_mile"] * np.eye(3) + 2j * np.pi * frequency * mile * flux
    return np.asarray(matrix[_UPPER])


def printed(name: str) -> Phasors:
    """The same elements as published."""
    return np.array([complex(*pair) for pair in outside_case("ieee")[name]["z"]])


def _run(frequency: float, *commands: str) -> None:
    """Solve a circuit in OpenDSS, with its longer series for Carson's integral."""
    start = ["clear", f"set defaultbasefrequency={frequency}", "new circuit.check"]
    dss.Text.Commands("\n".join([*start, "set earthmodel=fullcarson", *commands, "solve"]))


def by_opendss(name: str) -> Phasors:
    """The same elements by OpenDSS."""
    feeder = outside_case("ieee")
    case, units = feeder[name], "runits=mi gmrunits=ft radunits=in"
    phases = case["phases"]
    core = f"{units} rac={phases['r_ohm_per_mile']} gmrac={phases['gmr_ft']}"
    places = [f"x={x} h={phases['y_ft']} units=ft" for x in phases["x_ft"]]
    if wire := case.get("neutral"):
        kinds = [
            f"new wiredata.phase {core}",
            f"new wiredata.neutral {units} rac={wire['r_ohm_per_mile']} gmrac={wire['gmr_ft']}",
        ]
        rows = [f"wire=phase {place}" for place in places]
        rows.append(f"wire=neutral x={wire['x_ft']} h={wire['y_ft']} units=ft")
    else:
        wire = case["strands"]
        # The insulation's sizes are required, but they affect only the capacitance.
        kinds = [
            f"new cndata.cable {core} k={wire['count']} rstrand={wire['r_ohm_per_mile']} "
            f"gmrstrand={wire['gmr_ft']} diastrand={wire['diameter_in']} "
            f"diacable={wire['diameter_over_in']} diains=1 inslayer=0.2"
        ]
        rows = [f"cncable=cable {place}" for place in places]
    layout = " ".join(f"cond={number} {row}" for number, row in enumerate(rows, 1))
    _run(
        feeder["frequency_hz"],
        *kinds,
        f"new linegeometry.layout nconds={len(rows)} nphases=3 reduce=yes {layout}",
        "new line.one bus1=sourcebus bus2=far geometry=layout length=1 units=mi "
        f"rho={feeder['soil_ohm_m']}",
    )
    dss.Lines.Name("one")
    matrix = np.array(dss.Lines.RMatrix()) + 1j * np.array(dss.Lines.XMatrix())
    return np.asarray(matrix.reshape(3, 3)[_UPPER])


def largest_difference(first: Phasors, second: Phasors) -> float:
    """The largest difference in any resistance or reactance."""
    return float(np.abs((first - second).view(float)).max())


def written(impedance: complex) -> str:
    """An impedance to the four decimals of the published ones."""
    return f"{impedance.real:.4f} {'+' if impedance.imag >= 0 else '−'} j{abs(impedance.imag):.4f}"


def double_circuit(earthing: Earthing) -> Corridor:
    """A line of our own making: two unequally loaded circuits under two earth wires."""
    wire = Conductor(0, 0, diameter=0.02, gmr=0.007, resistance=3e-4)
    phases = [
        replace(wire, x=side * x, y=y, current=current, phase=np.radians(angle), resistance=0)
        for side, current in ((-1, 800), (1, 500))
        for x, y, angle in ((5, 12, -120), (7, 19, 0), (5, 26, 120))
    ]
    earth_wires = [replace(wire, x=x, y=32, bonding="both_ends") for x in (-3, 3)]
    return Corridor([*phases, *earth_wires], 50, earthing)


def _earth_wires_by_opendss(line: Corridor) -> Phasors:
    """Feed each phase from a current source, short it at the far end, and solve the circuit."""
    conductors, earthing = line.conductors, line.earthing
    count, wire = len(conductors), conductors[line.passive[0]]
    layout = " ".join(
        f"cond={i} wire=any x={c.x} h={c.y} units=m" for i, c in enumerate(conductors, 1)
    )
    # Node 0 is the remote earth. The earth wires share node 99 at each end.
    near = ".".join("99" if c.bonding else str(i) for i, c in enumerate(conductors, 1))
    far = ".".join("99" if c.bonding else "0" for c in conductors)
    _run(
        line.frequency,
        f"new wiredata.any rac={wire.resistance} gmrac={wire.gmr} runits=m gmrunits=m",
        f"new linegeometry.layout nconds={count} nphases={count} {layout}",
        f"new line.one bus1=near.{near} bus2=far.{far} geometry=layout "
        f"length={earthing.bonded_length_m} units=m rho={earthing.soil_ohm_m}",
        *(
            f"new reactor.{end} phases=1 bus1={end}.99 r={earthing.earthing_ohm or 1e-8} x=0"
            for end in ("near", "far")
        ),
        *(
            f"new isource.feed{i} phases=1 bus1=near.{i} amps={c.current} "
            f"angle={np.degrees(c.phase)}"
            for i, c in enumerate(conductors, 1)
            if c.current
        ),
    )
    dss.Circuit.SetActiveElement("line.one")
    return np.array(dss.CktElement.Currents()).view(complex)[line.passive]


def earth_wire_currents() -> list[Comparison]:
    """Currents in the earth wires of `double_circuit`, over 5 km, for several kinds of earth."""
    rows = []
    for soil, resistance in ((10, 0), (100, 0), (1000, 0), (100, 2)):
        line = double_circuit(Earthing(soil, resistance, 5000))
        found = line.total_currents(line.feeds)[line.passive]
        theirs = _earth_wires_by_opendss(line)
        title = f"Soil of {soil} Ω·m, earthing of {resistance} Ω"
        rows += [
            Comparison(f"{title}: left wire, A", abs(found[0]), abs(theirs[0])),
            Comparison(f"{title}: in the earth, A", abs(found.sum()), abs(theirs.sum())),
        ]
    return rows
