"""The lines, tables and studies that the tests of a cross-section and of its verdict share."""

from dataclasses import replace

import numpy as np
from scipy.constants import mu_0

from linefields.papers import single_loop
from linefields.resources import DATA
from linestudy.judging.findings import doubts_among, notes_among
from linestudy.section.model.corridor import Corridor
from linestudy.section.model.earthing import Earthing
from linestudy.section.table.conductor import Conductor
from linestudy.section.table.reading import read_conductors
from linestudy.section.uncertainty.bands import Tolerances
from linestudy.studies.line import LineStudy, Parameters

WIDE_X = np.linspace(-80, 80, 9)
NO_TOLERANCES = Tolerances(0, 0, 0, 0, 0, 1, 0)

# Single wires.
EARTH_WIRE = Conductor(4, 25, "earth wire", diameter=0.02, resistance=3e-4, bonding="both_ends")
FED_WIRE = Conductor(0, 12, "phase", current=100)
IDLE_WIRE = Conductor(2, 30, diameter=0.012)
WIRE = Corridor([Conductor(0, 10, current=1000)], 50)

# The example junction_zone: its text, its model and its cables, also bonded at both ends.
JUNCTION = (DATA / "examples" / "junction_zone.csv").read_text()
CABLE_LINE = Corridor.read("junction_zone")
CABLES = CABLE_LINE.as_listed
BONDED_CABLES = [replace(c, bonding="both_ends") for c in CABLES]
EARTHED_LINE = Corridor(BONDED_CABLES, 50, Earthing(30))

# Overhead lines.
LINE_500KV = read_conductors("overhead_500kv").conductors
LEVEL_PHASES = [
    Conductor(6 * k, 14, current=800, phase=k * 2 * np.pi / 3, voltage=220e3, diameter=0.03)
    for k in (-1, 0, 1)
]
SAGGING_PHASES = [replace(c, y=22, sag=10, span=300) for c in LEVEL_PHASES]
TOWER_PHASES = [
    Conductor(side * x, y, circuit=str(side), current=current, phase=side * phase, flow="either")
    for side, current in ((-1, 900), (1, 600))
    for x, y, phase in ((5, 20, -2 * np.pi / 3), (7, 27, 0), (5, 34, 2 * np.pi / 3))
]
TOWER_EARTH_WIRES = [
    Conductor(x, 41, diameter=0.016, resistance=3e-4, bonding="both_ends") for x in (-3, 3)
]
TOWER = Corridor([*TOWER_PHASES, *TOWER_EARTH_WIRES], 50, Earthing(100))
SAGGING_TOWER = TOWER.with_conductors(replace(c, sag=9, span=350) for c in TOWER.conductors)

# The single-loop paper's loop, without cores, and a line with every kind of conductor.
RIG = single_loop.Parameters()
LOOP = [
    Conductor(x, -1.2, loop="L", diameter=2 * RIG.loop_radius, resistance=RIG.loop_resistance)
    for x in (-0.75, 0.75)
]
MIXED = [*(replace(c, circuit="cable") for c in BONDED_CABLES), *LOOP, *LINE_500KV]

# The text of conductor tables.
LINE_220KV = """\
x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm
-6,10,800,-120,220,30
0,10,800,0,220,30
6,10,800,120,220,30
"""
EITHER_FLOW = """\
name,circuit,x_m,y_m,current_a,phase_deg,diameter_m,bonding,resistance_ohm_per_m,flow
A1,1,-5,12,500,0,0.03,,,either
B1,1,-6,18,500,-120,0.03,,,either
C1,1,-5,24,500,120,0.03,,,either
A2,2,5,12,400,120,0.03,,,either
B2,2,6,18,400,-120,0.03,,,either
C2,2,5,24,400,0,0.03,,,either
E1,,-3,30,,,0.015,both_ends,0.0004,
E2,,3,30,,,0.015,both_ends,0.0004,
"""


def induced_currents(line):
    return line.total_currents(line.feeds) - line.feeds


def wire_field(amperes, metres):
    return mu_0 * amperes / (2 * np.pi * metres)


def study(table, **parameters):
    return LineStudy(Parameters.read({"table": table, "samples": 0, **parameters}))


def places(*rows):
    return "\n".join(["name,x_m,height_m", *rows])


def flat_circuit(name="1", x=0, y=-1.5, amperes=1000, turn=120, shield=",,", slope=0, lead=0):
    """Three cables 0.5 m apart, as rows for the fixture `study_rows`."""
    return [
        f"{name}{letter},{name},{x + k / 2},{y + k * slope},{amperes},{lead + turn * k},{shield}"
        for k, letter in zip((-1, 0, 1), "LMR", strict=True)
    ]


def close_circuit(label, x, y, current, **more):
    """Three conductors side by side, 0.2 m apart."""
    return [
        Conductor(x + 0.2 * k, y, f"{label}{k}", label, current, 2 * np.pi / 3 * k, **more)
        for k in (-1, 0, 1)
    ]


def double_circuit(*flows, kilovolts=220, order=(0, 120, 240)):
    """The table of two overhead circuits. `order` gives the angles of the second."""
    rows = ["circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm,flow"]
    for label, x, amperes, phases in ((1, -4, 900, (0, 120, 240)), (2, 5, 700, order)):
        for y, phase in zip((10, 15, 20), phases, strict=True):
            rows.append(f"{label},{x},{y},{amperes},{phase},{kilovolts},30,{flows[label - 1]}")
    return "\n".join(rows)


def flat_cables(*circuits):
    """Flat circuits, each given as its x and its current."""
    rows = [
        f"{k}{p},{k},{x + 0.5 * p},-1.5,{amperes},{120 * p}"
        for k, (x, amperes) in enumerate(circuits)
        for p in (-1, 0, 1)
    ]
    return "\n".join(["name,circuit,x_m,y_m,current_a,phase_deg", *rows])


def overhead(kilovolts=110, more=""):
    """The table of one overhead circuit of 500 A, with any more rows."""
    rows = [f"{n},1,{5 * k - 5},12,500,{120 * k},{kilovolts},20" for k, n in enumerate("ABC")]
    header = "name,circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm"
    return "\n".join([header, *rows, more])


def verdict(table, **parameters):
    given = {"table": table, "samples": 0, **parameters}
    return LineStudy(Parameters.read(given | Parameters.implied(given))).verdict


def doubt_ids(findings):
    return [one.id for one in doubts_among(findings)]


def note_ids(findings):
    return [one.id for one in notes_among(findings)]
