"""The paths, currents and fields of routes, each by a second route or a limit."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0

from crosschecks import routes
from linefields.errors import InputError
from linefields.fields import segments
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.site.geometry import RouteLine, Station
from linestudy.site.model.route import Route
from linestudy.site.places_table import read_places


def flat(spacing=0.3, y=-1.5, **more):
    phases = zip("ABC", (-1, 0, 1), strict=True)
    rows = [Conductor(k * spacing, y, n, current=1000, phase=k * 2 * np.pi / 3) for n, k in phases]
    return Corridor([replace(row, **more) for row in rows], 50)


def line(sections, *places, name="", stops=(False, False)):
    each = sections if isinstance(sections, list) else [sections] * len(places)
    stations = zip(places, each, strict=True)
    return RouteLine(name, [Station(*p, s, row=k) for k, (p, s) in enumerate(stations, 2)], stops)


def by_polylines(route, points, tolerance):
    paths = [wire.polyline(tolerance) for wire in route.wires]
    currents = np.repeat(route.currents[0], [len(path) - 1 for path in paths])
    starts, ends = np.vstack([p[:-1] for p in paths]), np.vstack([p[1:] for p in paths])
    return segments.magnetic_field(starts, ends, currents, points)


LOPSIDED = Corridor(
    [
        replace(c, x=c.x**2 + c.x, y=c.y + c.x, bonding="both_ends")
        for c in flat(shield_radius=0.03, shield_resistance=2e-4).conductors
    ],
    50,
)


@pytest.mark.parametrize("origin", [(0, 0), (512_345.678, 5_543_210.987)])
@pytest.mark.parametrize("bearing", [0, 90, 180, 217])
def test_a_straight_route_equals_its_cross_section(origin, bearing):
    ahead = np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    right = np.array([ahead[1], -ahead[0]])
    route = Route([line(LOPSIDED, *(origin + s * ahead for s in (0, 30, 100)))])
    for x, along in product((-500, -3, 0.2, 3, 40), (-4000, 30, 55, 900)):
        place = [*(origin + x * right + along * ahead), 1]
        # An infinite end is 10⁸ m long, which places its conductors to 10⁻⁸ m.
        assert_close(route.b_ut([place]), LOPSIDED.profile(x)["b_ut"], 1e-5)


def test_equal_spans_equal_the_cross_section_at_mid_span():
    section = Corridor.read("overhead_500kv")
    route = Route([line(section, *((0, 350 * k) for k in range(12)))])
    for x in (0, 12, 30, 100):
        assert_close(route.b_ut([[x, 5.5 * 350, 1]]), section.profile(x)["b_ut"], 1e-4)


def test_the_joint_bay_gives_the_independently_checked_values():
    found = Route.read("joint_bay").b_ut(read_places("joint_bay").points)
    assert [float(f"{b:.5g}") for b in found] == [42.528, 5.1334, 1.0729, 8.6413]


def test_a_bent_wire_has_the_textbook_field():
    wire = Corridor([Conductor(0, 2, current=100)], 50)
    route = Route([line(wire, (0, -7), (0, 0), (7, 0))])
    # Each semi-infinite leg is 3 m away, and ends 45° beyond the foot of the perpendicular.
    assert_close(route.b_ut([[3, -3, 2]]), 2e6 * mu_0 * 100 / (12 * np.pi) * (1 + 0.5**0.5), 1e-9)


def test_ends_that_stop_make_a_finite_wire():
    wire = Corridor([Conductor(0, 2, current=100)], 50)
    for stops, sines in (((True, True), 1.6), ((True, False), 1.8), ((False, True), 1.8)):
        route = Route([line(wire, (0, -4), (0, 4), stops=stops)])
        assert_close(route.b_ut([[3, 0, 2]]), 1e6 * mu_0 * 100 / (12 * np.pi) * sines, 1e-9)


def test_two_lines_that_stop_at_one_place_equal_one_line():
    first = line(flat(), (0, 0), (0, 10), name="a", stops=(False, True))
    second = line(flat(), (0, 10), (0, 25), name="b", stops=(True, False))
    assert_close(Route([first, second]).b_ut([[2, 10, 1]]), flat().profile(2)["b_ut"], 1e-7)


@pytest.mark.parametrize("turn", [-150, -40, 10, 90])
def test_x_stays_the_distance_from_the_centre_line_on_both_legs(turn):
    end = 100 * np.array([np.sin(np.radians(turn)), np.cos(np.radians(turn))])
    route = Route([line(flat(2), (0, -100), (0, 0), end)])
    corner = route.on_map(route.wires[2].corners)[1, :2]
    assert_close([corner[0], corner @ [end[1], -end[0]] / 100], [2, 2], 1e-12)


def test_sag_grows_with_the_square_of_the_leg():
    route = Route([line(flat(5, 30, sag=8, span=200), (0, 0), (0, 100), (0, 300), (0, 600))])
    assert_close(route.wires[0].sags, [2, 8, 18], 1e-12)
    assert_close(route.wires[0].polyline(1e-6)[:, 2].min(), 12, 1e-6)


def test_a_leg_takes_its_sag_from_the_ends_that_give_one():
    tight, slack = flat(5, 30, sag=4, span=200), flat(5, 30, sag=8, span=200)
    sections = [flat(5, 20), tight, slack, flat(5, -2)]
    route = Route([line(sections, *((0, 200 * k) for k in range(4)))])
    assert_close(route.wires[0].sags, [4, 6, 0], 1e-12)


def test_two_stations_at_one_place_make_a_riser():
    route = Route([line([flat(), flat(), flat(1, 9), flat(1, 9)], (0, 0), (0, 5), (0, 5), (0, 9))])
    expected = [[0.3, 0, -1.5], [0.3, 5, -1.5], [1, 5, 9], [1, 9, 9]]
    assert_close(route.wires[2].corners, expected, 1e-12)


def test_the_map_of_a_real_site_is_within_a_thousandth_of_a_converged_one():
    route = Route.read("angle_tower")
    rng = np.random.default_rng(11)
    points = rng.uniform([-300, -400, 0], [1300, 700, 8], (600, 3))
    exact = (4 * by_polylines(route, points, 2.5e-4) - by_polylines(route, points, 1e-3)) / 3
    errors = resultant(route.magnetic_field(points)[0] - exact) / resultant(exact)
    assert errors.max() < 1e-4


def test_travelling_the_other_way_with_everything_mirrored_changes_nothing():
    tower = flat(5, 30, sag=8, span=200)
    sections, places = [LOPSIDED, flat(), tower, tower], [(0, 0), (9, 30), (40, 35), (90, 250)]
    mirrored = [
        s.with_conductors(replace(c, x=-c.x, current=-c.current) for c in s.conductors)
        for s in sections
    ]
    points = [[5, 5, 1], [60, 100, 1], [-20, -50, 1]]
    backwards = Route([line(mirrored[::-1], *places[::-1])])
    assert_close(backwards.b_ut(points), Route([line(sections, *places)]).b_ut(points), 1e-6)


def test_conductors_are_matched_by_name_and_not_by_place():
    swapped = flat().with_conductors(
        replace(c, x=-c.x, name=c.name.lower()) for c in flat().conductors
    )
    route = Route([line([flat(), swapped], (0, 0), (0, 10))])
    assert route.wires[0].corners[:, 0].tolist() == [-0.3, 0.3]


def test_a_name_may_repeat_in_another_circuit():
    def double(gap):
        both = product(((-gap, "1"), (gap, "2")), flat().conductors)
        return Corridor([replace(c, x=c.x + x, circuit=name) for (x, name), c in both], 50)

    route = Route([line([double(1), double(2)], (0, 0), (0, 10))])
    assert [wire.name for wire in route.wires] == ["1 A", "1 B", "1 C", "2 A", "2 B", "2 C"]
    assert route.wires[4].corners[:, 0].tolist() == [1, 2]


def test_shield_currents_are_weighted_by_length():
    shield = {"shield_radius": 0.03, "shield_resistance": 2e-4, "bonding": "both_ends"}
    narrow, wide = flat(0.1, **shield), flat(0.5, **shield)
    route = Route([line([narrow, narrow, wide, wide], (0, 0), (0, 70), (0, 80), (0, 100))])
    each = [section.total_currents(section.feeds) for section in (narrow, wide)]
    assert_close(route.currents[0], 0.75 * each[0] + 0.25 * each[1], 1e-12)


@pytest.mark.parametrize("fixed", [True, False])
def test_either_flow_is_the_worst_of_all_directions(fixed):
    def site(*flows):
        paths = [((0, 0), (0, 9)), ((2, 0), (3, 9)), ((-9, 5), (9, 4))]
        return Route(
            line(
                LOPSIDED.with_conductors(replace(c, flow=f) for c in LOPSIDED.conductors),
                *p,
                name=n,
            )
            for n, f, p in zip("abc", flows, paths, strict=True)
        )

    points = np.random.default_rng(0).uniform([-9, -9, 0], [9, 9, 2], (50, 3))
    route = site("forward" if fixed else "either", "either", "either")
    every = [site(*flows).b_ut(points) for flows in product(("forward", "reverse"), repeat=3)]
    assert len(route.currents) == 4
    assert_close(route.b_ut(points), np.max(every, axis=0), 1e-12)
    assert route.describe_flow(1).endswith("b forward, c reversed")
    assert_close(route.currents[1], site("forward", "forward", "reverse").currents[0], 1e-12)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([line(flat(), (0, 0))], "row 2: the route needs at least two stations"),
        ([line(flat(), (0, 0), (0, 99), (1, 50))], "row 3: the route doubles back"),
        ([line(flat(9), (0, 0), (0, 99), (5, 99), (5, 0))], "row 4: conductor 'C' doubles back"),
        ([line(flat(5, 20, sag=8, span=200), (0, 0), (0, 400))], "row 3: .* reaches the ground"),
        ([line([flat(), flat(current=900)], (0, 0), (0, 9))], "row 3: the current of 'A' changes"),
        ([line([flat(), flat(phase=1)], (0, 0), (0, 9))], "row 3: the current of 'A' changes"),
        ([line([flat(), flat(name="A")], (0, 0), (0, 9))], "row 3: .* two conductors named 'A'"),
        (
            [line(flat(flow="either"), (k, 0), (k, 9), name=str(k)) for k in range(9)],
            "more than 8 circuits",
        ),
    ],
)
def test_impossible_lines_are_refused(lines, message):
    with pytest.raises(InputError, match=message):
        Route(lines)


@pytest.mark.slow
def test_both_examples_agree_with_magpylib():
    assert max(abs(one.gap) for one in routes.comparisons()) < 1e-5
