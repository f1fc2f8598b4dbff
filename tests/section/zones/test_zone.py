"""The zone in which the magnetic field exceeds a limit, at any height."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0
from section_cases import wire_field

from linefields.fields.arrays import points_at
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.zone import zone
from linestudy.studies.line import assess

# Enel's standard line B2, from github.com/ElenaFusillo/ELFproject (CC0).
ENEL_B2 = "x_m,y_m,current_a,phase_deg\n-1.2,7,210,330\n0,7.6,210,210\n1.2,7,210,90\n"


def extent(found):
    return [found.x_min, found.x_max, found.bottom, found.top]


def assert_bounds_the_field(found, stations=(0,)):
    """The field is over the limit 2 mm inside each edge, and nowhere 2 mm outside it."""
    line, size = found.line, found.x_max - found.x_min
    x = np.linspace(found.x_min, found.x_max, 120)
    y = np.linspace(found.bottom, found.top, 120)
    outward = np.array([[-1, 0, 0], [1, 0, 0], [0, 1, 0]])
    assert size > 0.1
    assert (line.worst_field(found.extremes - 0.002 * outward).field > found.limit).all()
    for z in stations:
        sides = [points_at(edge, y, z) for edge in (found.x_min - 0.002, found.x_max + 0.002)]
        sides += [points_at(x, edge, z) for edge in (found.bottom - 0.002, found.top + 0.002)]
        assert line.worst_field(np.vstack(sides)).field.max() < found.limit


@pytest.mark.parametrize("limit", [1e-2, 1e-5, 1e-10])
def test_the_zone_of_one_wire_is_a_circle(limit):
    found = zone(Corridor([Conductor(40, -3, current=-500)], 50), limit)
    radius = mu_0 * 500 / (2 * np.pi * limit)
    assert_close(
        np.subtract(extent(found), [40, 40, -3, -3]), radius * np.array([-1, 1, -1, 1]), 1e-5
    )
    (outline,) = found.outlines
    np.testing.assert_allclose(np.hypot(*(outline - [40, -3]).T), radius, rtol=1e-3)
    assert (outline[0] == outline[-1]).all()


@pytest.mark.parametrize(("b", "islands"), [(0.8, 2), (1.2, 1), (3, 1)])
def test_the_zone_of_a_pair_is_a_cassini_oval(b, islands):
    # B = µ0·I·a / (π·r1·r2) for wires at ±a, so the contour is r1·r2 = b², here with a = 1.
    line = Corridor([Conductor(-1, 9, current=100), Conductor(1, 9, current=-100)], 50)
    found = zone(line, mu_0 * 100 / (np.pi * b**2))
    half_height = b**2 / 2 if b**2 <= 2 else np.sqrt(b**2 - 1)
    assert_close(found.distances(0), [np.sqrt(1 + b**2)] * 2, 1e-5)
    assert_close([found.top - 9, 9 - found.bottom], [half_height] * 2, 1e-4)
    assert len(found.outlines) == islands


def test_a_small_distant_island_is_part_of_the_zone():
    near = [Conductor(-1, 9, current=900), Conductor(1, 9, current=-900)]
    found = zone(Corridor([*near, Conductor(700, 80, current=1)], 50), 1e-5)
    assert_close([found.x_max - 700, found.top - 80], [0.02, 0.02], 1e-3)
    assert sorted(round(one[:, 0].mean(), -1) for one in found.outlines) == [0, 700]


def test_a_line_that_meets_its_limit_at_one_metre_still_has_a_zone(table):
    found = assess(table(ENEL_B2), limit_ut=3, samples=0)
    assert (found["verdict"], found["limit_distance_left_m"]) == ("met", 0)
    assert (found["zone_left_m"], found["zone_right_m"]) == (5.651, 5.651)


def test_a_line_without_current_has_no_zone(table):
    found = assess(table("x_m,y_m,current_a\n3,10,0\n"), limit_ut=1)
    assert [found[f"zone_{side}_m"] for side in ("left", "right", "top")] == [0, 0, None]


@pytest.mark.parametrize("seed", range(6))
def test_the_zone_bounds_the_field_of_any_line_in_every_direction_of_flow(seed):
    rng = np.random.default_rng(seed)
    conductors = [
        Conductor(*rng.uniform(-9, 9, 2), f"{k}{p}", str(k), 200 * k, 2.1 * p, flow="either")
        for k in (1, 2, 3)
        for p in range(3)
    ]
    line = Corridor(conductors, 50).with_soil(10 if seed % 3 == 0 else None)
    found = zone(line, 10 ** rng.uniform(-6, -3.5))
    assert_bounds_the_field(found)
    drawn = np.vstack(found.outlines)
    assert_close(
        [*np.sort(drawn[:, 0])[[0, -1]], *np.sort(drawn[:, 1])[[0, -1]]], extent(found), 0.01
    )


@pytest.mark.slow
def test_the_widest_place_is_found_between_towers_of_different_lines():
    conductors = [
        Conductor(x + 3 * p, y, f"{x}{p}", str(x), 1500, 2.094 * p, sag=sag, span=span)
        for x, y, sag, span in ((-5, 30, 15, 400), (-4, 21, 4, 150))
        for p in range(3)
    ]
    found = zone(Corridor(conductors, 50), 3e-5)
    assert_bounds_the_field(found, np.linspace(0, 200, 30))
    assert 0 < found.extremes[0, 2] < 200


@pytest.mark.slow
@pytest.mark.parametrize("limit", [3e-6, 1e-4])
def test_with_sag_the_zone_is_the_largest_along_the_span(limit):
    line = Corridor.read("overhead_500kv")
    line = line.with_conductors(replace(c, sag=c.sag + c.x / 4) for c in line.conductors)
    found = zone(line, limit)
    assert_bounds_the_field(found, np.linspace(0, 175, 20))
    assert found.top > 25  # the height at the tower, though no conductor is above 14 m at mid-span
    drawn = np.vstack(found.outlines)
    assert_close([drawn[:, 1].min(), drawn[:, 1].max()], [found.bottom, found.top], 0.005)


@pytest.mark.slow
def test_the_drawn_zone_of_a_sagging_wire_has_straight_sides():
    # The zone is a circle that slides up with the wire, so its side is one radius from the wire.
    line = Corridor([Conductor(0, 30, current=100, sag=16, span=400)], 50)
    (outline,) = zone(line, wire_field(100, 1)).outlines
    side = outline[(outline[:, 1] > 15) & (outline[:, 1] < 27)]
    assert len(side) > 20
    assert_close(np.abs(side[:, 0]), 1, 0.02)
