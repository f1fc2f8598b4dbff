"""Conductors that end within a line, and the earthing of a route's sections."""

import numpy as np
import pytest
from helpers import assert_close, invoke, records
from route_cases import CABLE, TOWER, csv, found, studied, worst_ut, written

from linefields.errors import InputError
from linestudy.section.model.corridor import Corridor
from linestudy.site.model.route import Route

HEADER = "east_m,north_m,section"
TRANSITION = csv(
    HEADER, [(0, -700, "up"), (0, -350, "up"), (0, 0, "up"), (0, 0, "down"), (0, 100, "down")]
)
BONDED = """\
name,x_m,y_m,current_a,phase,diameter_mm,shield_diameter_mm,shield_resistance_ohm_per_km,bonding
A,-0.3,-1.2,1000,A,40,90,0.2,both_ends
B,0,-1.2,1000,B,40,90,0.2,both_ends
C,0.3,-1.2,1000,C,40,90,0.2,both_ends
"""
EARTH_WIRES = csv(
    "name,x_m,y_m,current_a,phase,diameter_mm,resistance_ohm_per_km,bonding",
    [
        *(
            (name, x, 22, 1000, name, 30, None, None)
            for name, x in zip("ABC", (-7, 0, 7), strict=True)
        ),
        *((f"E{x}", x, 28, None, None, 11, 0.3, "both_ends") for x in (-5, 5)),
    ],
)


def test_an_overhead_line_continues_as_a_cable_and_its_earth_wire_ends(table):
    table(TOWER + "E,0,30,,,,11,8,350\n", "up.csv")
    table(CABLE.replace("800", "1000"), "down.csv")
    study = studied(table, TRANSITION, "name,east_m,north_m,height_m\nkiosk,8,-6,1.5\n", 5)
    assert_close(worst_ut(study), 9.901, 1e-4)
    assert "conductor-ends" in found(study)


def test_induced_currents_stay_on_their_own_side_of_a_transition(table):
    sections = Corridor.read(table(EARTH_WIRES, "up.csv")), Corridor.read(table(BONDED, "down.csv"))
    route = Route.read(written(table, TRANSITION))
    currents = {wire.name: i for wire, i in zip(route.wires, route.currents[0], strict=True)}
    for section in sections:
        for c, current in zip(
            section.conductors, section.total_currents(section.feeds), strict=True
        ):
            name = f"{c.name} (overhead)" if c.y > 0 and c.current else c.name
            assert_close(currents.pop(name), current, 1e-9)
    assert not currents
    # Far from the transition, each part has the field of its own cross-section.
    expected = [section.profile([4])["b_ut"][0] for section in sections]
    assert_close(route.b_ut([[4, -5000, 1], [4, 5000, 1]]), expected, 1e-3)


@pytest.mark.parametrize(
    "other", [EARTH_WIRES.replace("E5", "F"), EARTH_WIRES.replace("C,7,22,1000,C,30,,\n", "")]
)
def test_a_fed_conductor_may_not_end_nor_an_earth_wire_change_its_name(table, other):
    table(EARTH_WIRES, "up.csv")
    table(other, "down.csv")
    with pytest.raises(InputError, match="row 5: conductors are matched by name"):
        Route.read(written(table, TRANSITION))


def test_the_soil_and_the_earthing_reach_every_section(table):
    path, route = table(EARTH_WIRES, "up.csv"), csv(HEADER, [(0, 0, "up"), (0, 300, "up")])
    earthing = {"soil_ohm_m": 100, "earthing_ohm": 2, "bonded_length_m": 900}
    section, study = Corridor.read(path, **earthing), studied(table, route, **earthing)
    assert study.route.earthing == section.earthing
    assert_close(study.route.currents[0], section.total_currents(section.feeds), 1e-9)
    flags = [
        word for name, value in earthing.items() for word in (f"--{name.replace('_', '-')}", value)
    ]
    places = table("east_m,north_m,height_m\n9,0,1\n", "at.csv")
    printed = records(invoke("points", written(table, route), places, *flags).stdout)
    assert_close(float(printed[0]["b_ut"]), study.route.b_ut(np.array([[9, 0, 1]]))[0], 1e-7)
