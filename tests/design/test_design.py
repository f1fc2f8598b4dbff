"""The designer: each design is checked afresh from the loops table that it writes."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close, records
from scipy.constants import mu_0
from scipy.spatial import KDTree

from linefields.errors import InputError
from linefields.fields import segments
from linefields.fields.arrays import points_at
from linefields.fields.inductance import sides
from linefields.papers import single_loop
from linestudy.design import (
    RESULTS,
    DesignParameters,
    design_loops,
    design_results,
    materials,
    reasons,
    trials,
)
from linestudy.judging.verdict import Requirement
from linestudy.lessons import loops as lessons
from linestudy.lessons.routes import bay_sections, deeper
from linestudy.reports.figures import loops as loop_design
from linestudy.section.model.corridor import Corridor
from linestudy.site.geometry import RouteLine, Station
from linestudy.site.loops_table import COLUMNS, LUMP_COLUMNS, parse_loops, read_loops
from linestudy.site.model.loops import Circuit, loop_currents, loop_losses, loop_segments
from linestudy.site.model.route import Route
from linestudy.site.survey.plane import peak

TRENCH, WIDE = bay_sections()
BAY = Route.read("joint_bay")
STATIONS = [(0, -20, TRENCH), (0, -8, TRENCH), (0, -5, WIDE), (0, 5, WIDE), (0, 8, TRENCH)]


def route_of(rows, turn=0.0, origin=0j):
    places = [
        origin + complex(east, north) * np.exp(1j * np.radians(turn)) for east, north, _ in rows
    ]
    stations = [Station(p.real, p.imag, row[2]) for p, row in zip(places, rows, strict=True)]
    return Route([RouteLine("", stations)])


def moved(section, x, **more):
    pairs = zip(section.conductors, x, strict=True)
    return Corridor([replace(c, x=at, **more) for c, at in pairs], 50)


def design(route, limit_ut, height=0.5, places=None, loops=(), **case):
    rule = Requirement("B", 1e-6 * limit_ut, height, "")
    return design_loops(route, loops, DesignParameters(**case), [rule], places)


def along(starts, ends):
    """Points on straight pieces, at most 1 cm apart."""
    counts = (100 * np.linalg.norm(ends - starts, axis=1)).astype(int) + 2
    return np.vstack([*map(np.linspace, starts, ends, counts)])


def assert_sound(found, limit_ut=None, least=0.97):
    """The written loops keep every constraint, and a dense grid confirms the claimed peak."""
    route, case = found.route, found.task.case
    loops = parse_loops(found.csv, route).loops
    assert found.findings == []
    for built in found.added:
        loop = loops[built.index]
        paths = [wire.polyline(far=20) for wire in route.wires]
        others = [along(path[:-1], path[1:]) for path in paths]
        others += [along(*other.sides) for other in loops if other is not loop]
        points = along(*loop.sides)
        assert (
            KDTree(np.vstack(others)).query(points)[0].min() - loop.radius >= case.loop_clearance_m
        )
        assert -points[:, 2].max() - loop.radius >= case.loop_cover_m
        x, (left, right) = built.bay.axis.locate(points)[1], built.bay.trench
        assert left <= x.min() - loop.radius < x.max() + loop.radius <= right
        assert built.temperature <= case.loop_temperature_c
        assert all(core.fits for core in built.cores)
    if limit_ut:
        corners = np.vstack([loop.corners for loop in loops])
        low, high = corners.min(axis=0) - 5, corners.max(axis=0) + 5
        grid = points_at(
            np.arange(low[0], high[0], 0.06)[:, None], np.arange(low[1], high[1], 0.1), 0.5
        )
        dense = route.worst_field(grid, loop_segments(route, loops)).max()
        assert found.left is None
        assert 0.998 * found.field < dense <= 1.0001 * found.field <= 1.0001e-6 * limit_ut
        assert (
            found.confirmation.field > least * 1e-6 * limit_ut
        )  # a lower field would cost a needless loss


@pytest.mark.slow
class TestTheExampleBay:
    def test_nine_microtesla_are_met(self):
        found = lessons.bay_design()
        assert_sound(found, 9)
        assert found.csv.splitlines()[0] == ",".join(COLUMNS + LUMP_COLUMNS)
        assert found.field == peak(BAY, 0.5, loop_segments(BAY, found.loops)).field
        assert found.added[0].bay.trench == (-1, 1)
        assert "at 0.5 m above ground from 42.89 µT to" in found.outcome

    def test_it_loses_less_than_any_loop_that_follows_the_cables(self):
        (built,) = lessons.bay_design().added
        corners = lessons.following(15.5)
        best = lessons.best_current(BAY, corners)
        length = np.linalg.norm(np.subtract(*sides(corners)), axis=1).sum()
        assert best.peak < 9
        assert built.loss < 0.7 * abs(best.current) ** 2 * length * built.loop.resistances[0]

    def test_the_chapters_remarks_on_the_rectangle_and_the_taper_hold(self):
        lengths, plain, tapered = lessons.best_peaks()
        best = lengths[plain.argmin()]
        assert plain.min() < 10 < plain[np.abs(lengths - best) >= 1].min()
        assert tapered[lengths >= best + 1].max() < 1.05 * tapered.min() < plain.min()
        assert round(lessons.findings()["advised_section_ut"], 2) == 5.88

    def test_the_results_describe_the_written_loop(self):
        found = lessons.bay_design()
        results, rows = design_results(found), records(found.csv)
        assert results.keys() == RESULTS.keys() == design_results(None).keys()
        assert None not in results.values()
        cores = [row for row in rows if row["core_on"]]
        assert results["design_core_conductors"] == [row["core_on"] for row in cores] == ["C", "A"]
        assert results["design_core_inductances_h"] == [
            float(r["core_inductance_h"]) for r in cores
        ]
        assert results["design_core_directions"] == ["with the current", "against the current"]
        assert_close(results["design_loss_w"], loop_losses(BAY, found.loops).sum(), 1e-12)
        copper = 1 / (5.8e7 * 240e-6) * (1 + 3.93e-3 * (results["design_loop_temperature_c"] - 20))
        assert_close(float(rows[0]["resistance_ohm_per_m"]), copper, 0.02)  # the skin effect
        assert all(float(row["extra_inductance_h"]) > 0 for row in cores)

    def test_each_core_has_its_inductance_and_stays_below_saturation(self):
        (built,) = lessons.bay_design().added
        current = loop_currents(BAY, [built.loop])[0, 0]
        for core, made in zip(built.loop.cores, built.cores, strict=True):
            net = abs(current + np.sign(core.inductance) * BAY.currents[0, core.wire])
            steel = made.steel
            path = steel.gap / steel.fringing + steel.midline / materials.PERMEABILITY
            density = mu_0 * np.sqrt(2) * net / path  # Ampère's law
            assert 0.9 * single_loop.SATURATION < density <= single_loop.SATURATION
            assert_close(density * steel.area, abs(core.inductance) * np.sqrt(2) * net, 1e-8)

    def test_the_field_with_the_cores_off_is_the_worst_of_all_combinations(self):
        found = lessons.bay_design()
        circuit, scales = Circuit(BAY, found.loops), (0.9, 1, 1.1)
        peaks = [peak(BAY, 0.5, circuit.segments([a, b])).field for a in scales for b in scales]
        assert found.field_with_cores_off == max(peaks) > found.field

    def test_turning_the_bay_and_moving_it_on_the_map_gives_the_same_loop(self):
        """The search then meets other rounding errors, as it does on another machine."""
        turned = design(route_of(STATIONS, 127, 512345.6 + 5612345.7j), 9)
        (one,), (other,) = lessons.bay_design().added, turned.added
        assert_sound(turned, 9)
        assert_close(other.sections, one.sections, 1e-9)
        assert other.loop.cores == one.loop.cores

    def test_the_drawing_keeps_names_as_text(self):
        found = lessons.bay_design()
        wires = [replace(wire, name=r"$\nonsense$") for wire in found.route.wires]
        built = replace(found.added[0])
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(found.task.route, "wires", wires)
            plot = loop_design.drawing(replace(found, added=[built]))
        assert plot.png().startswith(b"\x89PNG")
        assert_close(plot.numbers["height_m"], built.loop.corners[:, 2], 1e-9)


@pytest.mark.slow
def test_a_bay_that_is_lopsided_bent_and_deeper():
    lopsided = deeper(moved(WIDE, (-0.1, 0.4, 1.0)), 0.3)
    rows = [
        (0, -7, TRENCH),
        (0, -5, lopsided),
        (0, 0, lopsided),
        (1.5, 4, lopsided),
        (3, 8, TRENCH),
    ]
    assert_sound(design(route_of(rows, -40), 10, loop_clearance_m=0.4, trench_width_m=2.5), 10)


@pytest.mark.slow
def test_a_given_loop_is_kept_and_allowed_for():
    given = read_loops("joint_bay", BAY).loops
    found = design(BAY, 12, loops=given)
    assert_sound(found, 12, least=0)  # a few watts do more than is needed
    assert [loop.name for loop in found.loops] == ["1", "2"]
    assert_close(found.loops[0].corners, given[0].corners, 1e-12)


@pytest.mark.slow
def test_places_at_two_bays_get_a_loop_each():
    route = route_of([*STATIONS, *((0, north + 200, one) for _, north, one in STATIONS)])
    places = route.local([[4, 0, 1], [-5, 203, 0.5], [30, 100, 3]])
    found = design(route, 2, None, places)
    assert_sound(found)
    fields = route.worst_field(places, loop_segments(route, parse_loops(found.csv, route).loops))
    assert (len(found.added), found.left, found.field) == (2, None, fields.max())
    assert_close(found.confirmation.field, 2e-6, 0.03)


@pytest.mark.slow
def test_a_bay_is_designed_again_when_its_neighbour_gets_a_loop():
    lines = [
        RouteLine(name, [Station(east, north, one) for _, north, one in STATIONS])
        for name, east in (("west", 0), ("east", 5))
    ]
    route = Route(lines)
    places = route.local([[-3, 0, 0.5], [8, 0, 0.5], [0, 0, 0.5], [5, 0, 0.5]])
    found = design(route, 12, None, places)
    assert_sound(found)
    assert (found.left, len(found.added)) == (None, 2)
    assert found.csv.splitlines()[0].endswith(",line")


@pytest.mark.slow
def test_a_limit_below_the_minor_axis_is_put_down_to_the_rotating_field():
    found = design(BAY, 4, None, BAY.local([[0, 0, 0.5]]))
    assert "One loop of any shape therefore leaves at least 5.859 µT" in found.outcome
    assert_close(found.field, 5.859e-6, 0.005)


@pytest.mark.slow
def test_a_second_circuit_may_flow_either_way():
    def both(section):
        beside = moved(TRENCH, (1.4, 1.5, 1.6), circuit="2", flow="either", current=200)
        own = [replace(c, circuit="1") for c in section.conductors]
        return Corridor([*own, *beside.conductors], 50)

    sections = {TRENCH: both(TRENCH), WIDE: both(WIDE)}
    route = route_of([(east, north, sections[one]) for east, north, one in STATIONS])
    assert len(route.currents) == 2
    assert_sound(design(route, 15), 15)


@pytest.mark.slow
def test_a_limit_below_the_trench_gives_the_reason_and_the_best_loop():
    found = design(BAY, 5)
    assert_sound(found)
    assert found.left
    assert "The line itself gives 8.642 µT along its ordinary course" in found.outcome
    assert_close(found.field, 8.642e-6, 0.005)


@pytest.mark.slow
def test_a_thin_conductor_is_held_back_by_its_temperature():
    found = design(BAY, 9, loop_cross_section_mm2=10)
    assert_sound(found)
    assert found.left
    assert "held back by the conductor temperature of 90 °C" in found.outcome
    assert found.added[0].temperature > 88
    assert found.field < 2 / 3 * peak(BAY, 0.5).field  # its leads are hottest, and hold it back


@pytest.mark.slow
@pytest.mark.parametrize(
    ("route", "limit", "height", "words"),
    [
        (BAY, 50, 0.5, "No loop was designed. The highest field"),
        (BAY, 5, None, "none are listed"),
        (route_of([(0, 0, WIDE), (0, 20, WIDE)]), 10, 0.5, "The line itself gives 41.18 µT"),
        (
            route_of([(0, north, deeper(WIDE, -10)) for north in (0, 9)]),
            1,
            0.5,
            "not above a buried",
        ),
    ],
)
def test_when_there_is_no_loop_the_outcome_says_why(route, limit, height, words):
    found = design(route, limit, height)
    assert (found.added, found.csv, bool(found.left)) == ([], "", limit in (1, 10))
    assert words in design_results(found)["design_outcome"]
    assert design_results(found)["design_loss_w"] is None


def test_no_loop_of_any_shape_leaves_less_than_the_minor_axis():
    point = BAY.local([0.7, 4, 0.5])
    field = BAY.magnetic_field([point])[0, 0]
    directions = np.random.default_rng(0).normal(size=(100_000, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    left = np.linalg.norm(field - (directions @ field)[:, None] * directions, axis=1).min()
    assert reasons.least_possible(BAY, point[None]) <= left
    assert_close(left, reasons.least_possible(BAY, point[None]), 5e-3)


def test_a_long_loop_warms_the_cables_as_in_the_papers_cross_section():
    rig, corners = single_loop.Parameters(), lessons.rectangle(1e4)
    rise = materials.warming(sides(corners), np.array([[0.5, 0, -1.5]]), 1e-4).sum()
    assert_close(rise * single_loop.loop_loss(rig), single_loop.cable_heating(rig), 1e-6)


def test_the_skin_effect_has_its_two_limits():
    thin, thick = materials.Copper(1e-4, 1e-3), materials.Copper(3e-3, 1e4)
    assert_close(thin.resistance(20), 1 / (5.8e7 * 1e-4), 1e-9)
    skin = 1 / np.sqrt(np.pi * 1e4 * mu_0 * 5.8e7)
    assert_close(thick.resistance(20), 1 / (5.8e7 * np.pi * (2 * thick.radius - skin) * skin), 1e-3)


def test_a_core_with_little_net_current_keeps_a_gap_that_can_be_set():
    steel = materials.size_core(1e-5, 1.0, 0.15)
    assert materials.SMALLEST_GAP <= steel.gap < 1.1 * materials.SMALLEST_GAP


def test_the_searchs_own_field_is_that_of_the_kernel():
    pieces, points = sides(lessons.following(18)), points_at([0.3, 2, 9], [1, -8, 30], 0.5)
    kernel = segments.magnetic_field(*pieces, np.ones(len(pieces[0])), points)
    assert_close(trials.side_fields(pieces, points).sum(axis=0), kernel, 1e-10)


def test_a_loop_must_be_allowed_to_warm_up():
    with pytest.raises(InputError, match="loop_temperature_c must be at least 1 K above"):
        DesignParameters.read({"loop_temperature_c": 40})
