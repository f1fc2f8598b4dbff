"""The true peak and the limit's contour."""

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.constants import mu_0
from scipy.optimize import minimize

from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linestudy.judging.limits import Limit
from linestudy.lessons import routes as lessons
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import exposure
from linestudy.site.geometry import RouteLine, Station
from linestudy.site.model.route import Route, Segments
from linestudy.site.scenario import SiteScenario
from linestudy.site.survey.contour import contour
from linestudy.site.survey.plane import peak

TRENCH, BAY = lessons.bay_sections()


def straight(section, start, end, name=""):
    return RouteLine(name, [Station(*start, section), Station(*end, section)])


def area(outline):
    (x, y), (next_x, next_y) = outline[:-1].T, outline[1:].T
    return (x @ next_y - next_x @ y) / 2


def test_the_peak_of_the_joint_bay_is_not_over_its_middle():
    route = Route.read("joint_bay")
    top = peak(route, 0.5)
    assert round(1e6 * top.field, 2) == 42.89  # checked independently
    assert top.field > 1.005e-6 * route.b_ut([[0, 0, 0.5]])[0]
    assert_close(route.worst_field([[*top.place, 0.5]]), top.field, 1e-5)


@pytest.mark.parametrize("example", ["double_circuit_cable", "junction_zone"])
def test_a_straight_route_peaks_as_its_cross_section_does(example):
    section = Corridor.read(example)
    top = peak(Route([straight(section, (0, 0), (30, 17))]), 1)
    assert_close(top.field, exposure(section, 1, np.inf).peak, 1e-5)
    assert np.hypot(*top.place) < 40


@pytest.mark.slow
@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_no_dense_grid_finds_more(seed):
    rng = np.random.default_rng(seed)
    lines = []
    for name in "ab":
        heading = rng.uniform(0, 7) + rng.uniform(-0.7, 0.7, 5).cumsum()
        places = (rng.uniform(3, 7, 5) * [np.sin(heading), np.cos(heading)]).cumsum(axis=1).T
        sections = [
            lessons.deeper((TRENCH, BAY)[k], rng.uniform(-1, 1)) for k in rng.integers(0, 2, 5)
        ]
        stations = [Station(*p, s) for p, s in zip(places - places[2], sections, strict=True)]
        lines.append(RouteLine(name, stations))
    route = Route(lines)
    axis = np.arange(-30, 30, 0.2)
    grid = route.local(points_at(axis, axis[:, None], 0.5))
    start = grid[route.worst_field(grid).argmax(), :2]
    best = minimize(lambda p: -1e6 * route.worst_field([[*p, 0.5]])[0], start, method="Nelder-Mead")
    assert 1e6 * peak(route, 0.5).field >= -best.fun * (1 - 1e-4)


def test_a_small_hump_is_found_on_a_long_route():
    shallow = lessons.deeper(TRENCH, -0.004)
    sections = {0: TRENCH, 600: TRENCH, 602: shallow, 606: shallow, 608: TRENCH, 1000: TRENCH}
    route = Route([RouteLine("", [Station(0.6 * s, 0.8 * s, one) for s, one in sections.items()])])
    top = peak(route, 0.5)
    assert 602 < np.hypot(*top.place) < 606
    assert 1e6 * top.field > 1.003 * lessons.section_ut(TRENCH, 0)[0]


def test_infinite_ends_that_cross_beyond_the_stations_are_followed():
    lower = lessons.deeper(TRENCH, 0.3)
    route = Route(
        [straight(TRENCH, (0, 0), (0, 10), "a"), straight(lower, (700, 900), (710, 900), "b")]
    )
    assert np.hypot(*(peak(route, 0.5).place - [0, 900])) < 1


def test_extra_segments_count_wherever_they_are():
    corners = np.array([[50, 0, 0], [51, 0, 0], [51, 1, 0], [50, 1, 0.0]])
    square = Segments(corners, np.roll(corners, -1, axis=0), np.full(4, 1e4 + 0j))
    top = peak(Route([straight(TRENCH, (0, 0), (0, 10))]), 1, square)
    on_axis = mu_0 * 1e4 / (2 * np.pi * (1 + 1 / 4) * np.sqrt(1 + 1 / 2))
    assert_close(top.field, on_axis, 1e-4)  # the trench adds 0.014 µT to 1306 µT


def test_a_riser_peaks_at_its_surface_and_its_contour_is_a_circle():
    low, high = (Corridor([Conductor(0, y, current=1000, diameter=0.1)], 50) for y in (-900, 900))
    ends = [Station(0, -1, low), Station(0, 0, low), Station(0, 0, high), Station(0, 1, high)]
    route = Route([RouteLine("", ends, (True, True))])
    assert_close(peak(route, 1).field, mu_0 * 1000 / (2 * np.pi * 0.05), 1e-3)
    (circle,) = contour(route, 1, 1e-4).outlines
    assert_close(np.hypot(*route.on_map(circle).T), 2, 1e-3)
    assert_close(area(circle), 4 * np.pi, 5e-3)  # chords lie up to 5 mm inside it


@pytest.mark.parametrize("limit", [0.05, 3, 8.6])  # the last is 0.5 % below the ridge
def test_the_contour_of_a_straight_route_is_two_lines(limit):
    route = Route([straight(TRENCH, (0, 0), (30, 40))])
    ((left, right),) = exposure(TRENCH, 0.5, 1e-6 * limit).exceeded
    offsets = sorted(
        (one @ [0.8, -0.6] for one in contour(route, 0.5, 1e-6 * limit).outlines), key=min
    )
    assert len(offsets) == 2
    assert max(np.abs(offsets[0] - left).max(), np.abs(offsets[1] - right).max()) < 1e-3


@pytest.mark.parametrize(("limit", "islands"), [(10, 1), (42.7, 2), (43, 0)])
def test_the_contour_of_the_bay_encloses_what_a_grid_finds(limit, islands):
    route = Route.read("joint_bay")
    outlines = contour(route, 0.5, 1e-6 * limit).outlines
    assert len(outlines) == islands
    over = route.b_ut(points_at(np.arange(-4, 4, 0.02), np.arange(-10, 10, 0.05)[:, None], 0.5))
    assert sum(map(area, outlines)) == pytest.approx((over > limit).sum() * 1e-3, abs=0.1)
    for outline in outlines:
        assert_close(route.worst_field(points_at(*outline.T, 0.5)), 1e-6 * limit, 1e-3)


@pytest.mark.parametrize("limit", [1e-6, 1e-5])
def test_the_fewer_samples_of_a_long_route_give_the_same_contour(monkeypatch, limit):
    route = Route.read("joint_bay")
    full = contour(route, 0.5, limit).outlines
    monkeypatch.setattr("linestudy.site.survey.contour._MOST_SAMPLES", 100)
    spare = contour(route, 0.5, limit).outlines
    assert len(spare) == len(full)
    assert_close(np.vstack(spare)[:, 0].max(), np.vstack(full)[:, 0].max(), 2e-3)


def test_a_limit_just_below_the_peak_still_has_a_contour():
    route = Route.read("joint_bay")
    limits = Limit(height_m=0.5, limit_ut=1e6 * peak(route, 0.5).field * 0.99995)
    assert SiteScenario(route, None, limits, load_factor=1).zone.outlines


def test_a_route_too_long_to_search_is_refused():
    with pytest.raises(InputError, match="the limit is 20000"):
        peak(Route([straight(TRENCH, (0, 0), (0, 1e5))]), 0.5)
