"""The cases of `data/outside_cases.toml`, through the same model as a reader's table."""

from typing import NamedTuple

import numpy as np

from linefields.papers import bonded_shields
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import exposure
from linestudy.section.zones.zone import Zone, zone

from . import Comparison, outside_case

_PHASES = np.radians([-120, 0, 120])


def cigre() -> list[Comparison]:
    """Sheath loss factors, for the cable with the lagging phase."""
    case, rows = outside_case("cigre"), []
    for layout in ("trefoil", "flat"):
        places = bonded_shields.Parameters.read(
            {"layout": layout, "spacing_m": case["spacing_m"]}
        ).positions
        cables = [
            Conductor(
                x,
                y,
                current=1,
                phase=phase,
                shield_radius=case["sheath_diameter_m"] / 2,
                shield_resistance=case[layout]["sheath_resistance_ohm_per_m"],
                bonding="both_ends",
            )
            for (x, y), phase in zip(places, _PHASES, strict=True)
        ]
        loss = float(Corridor(cables, case["frequency_hz"]).currents()[0]["loss_w_per_m"])
        ours = loss / case["conductor_resistance_ohm_per_m"]
        rows.append(Comparison(f"TB 880, {layout}: loss factor", ours, case[layout]["loss_factor"]))
    return rows


def overhead_line(name: str) -> Corridor:
    """`line_525kv` or `measured_400kv`. Nothing is induced, so the frequency does not matter."""
    case = outside_case(name)
    count = case["subconductors"]
    conductors = [
        Conductor(
            x,
            case["y_m"],
            current=case["current_a"],
            phase=phase,
            voltage=1e3 * case.get("voltage_kv", 0),
            voltage_to_ground=1e3 * case.get("voltage_to_ground_kv", 0),
            diameter=case["diameter_m"],
            subconductors=count,
            bundle_diameter=case["subconductor_spacing_m"] / np.sin(np.pi / count),
        )
        for x, phase in zip(case["x_m"], _PHASES, strict=True)
    ]
    if earth := case.get("earth_wires"):
        conductors += [
            Conductor(x, earth["y_m"], diameter=earth["diameter_m"]) for x in earth["x_m"]
        ]
    return Corridor(conductors, 50)


def overhead(name: str) -> list[Comparison]:
    """The fields of an `overhead_line` at each point for which the source gives one."""
    case, line = outside_case(name), overhead_line(name)
    return [
        Comparison(
            f"{label} at x = {point['x_m']} m, y = {point['y_m']} m",
            float(line.profile(point["x_m"], height_m=point["y_m"])[column][0]),
            point["value"],
        )
        for column, label in (("b_ut", "B, µT,"), ("e_kv_per_m", "E, kV/m,"))
        for point in case[column]
    ]


class EnelLine(NamedTuple):
    """The zone of one standard line. Distances are in m, from the centroid of its conductors."""

    name: str
    zone: Zone
    reach: float
    #: The reach of a profile 1 m above ground.
    at_one_metre: float
    #: The other program's result, and ours rounded outwards as it rounds; None if it gives none.
    theirs: float | None
    rounded: float | None


def enel() -> list[EnelLine]:
    """The 3 µT zones of Enel's standard lines."""
    case, rows = outside_case("enel"), []
    limit = 1e-6 * case["limit_ut"]
    for name, given in case["lines"].items():
        phases = np.resize(np.radians(case["phase_deg"]), len(given["x_m"]))
        conductors = [
            Conductor(x, y, current=given["current_a"], phase=phase)
            for x, y, phase in zip(given["x_m"], given["y_m"], phases, strict=True)
        ]
        line, centroid = Corridor(conductors, 50), float(np.mean(given["x_m"]))
        found = zone(line, limit)
        assert found is not None
        reach, step = max(found.distances(centroid)), given.get("step_m")
        rows.append(
            EnelLine(
                f"{name}: {given['kind'].lower()}",
                found,
                reach,
                max(exposure(line, 1, limit).distances(centroid)),
                given.get("zone_m"),
                step and round(step * float(np.ceil(reach / step)), 9),
            )
        )
    return rows
