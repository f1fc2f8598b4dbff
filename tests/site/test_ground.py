"""Sloping ground, and rows of a route that are not towers."""

from itertools import pairwise

import numpy as np
import pytest
from helpers import assert_close, invoke, records
from route_cases import CABLE, HOUSE, TOWER, csv, found, studied, worst_ut, written

from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linestudy.site.geometry import distances
from linestudy.site.model.route import Route
from linestudy.site.survey.contour import contour
from linestudy.site.survey.plane import peak

HEADER = "east_m,north_m,ground_m,tower,section"
PHASORS = np.exp(1j * np.radians([0, -120, 120]))
SLOPE = csv(
    "Tower,east_m,north_m,Ground elevation (m),section",
    [(k, 0, 350 * k - 700, z, "tower") for k, z in enumerate([208, 204, 200, 204, 210, 214])],
)


def hillside(seed, section):
    """Rows along a straight line in any direction, and each row's distance along it and level."""
    rng = np.random.default_rng(seed)
    step = 150 if section == "tower" else 9
    along = np.cumsum(rng.uniform(0.7, 1.1, 7) * step)
    levels = 500 + np.cumsum(rng.uniform(-1, 1, 7)) * (6 if section == "tower" else 2.5)
    ahead = np.exp(1j * rng.uniform(0, 2 * np.pi))
    rows = [
        ((s * ahead).real, (s * ahead).imag, z, *(("no", None) if k % 2 else ("yes", section)))
        for k, (s, z) in enumerate(zip(along, levels, strict=True))
    ]
    return csv(HEADER, rows), ahead, along, levels


def summed_ut(paths, currents, point):
    """The Biot–Savart law as a plain sum over short pieces, each taken at its middle."""
    field = np.zeros(3, dtype=complex)
    for path, current in zip(paths, currents, strict=True):
        to_point = point - (path[1:] + path[:-1]) / 2
        each = np.cross(np.diff(path, axis=0), to_point)
        field += 0.1 * current * (each / np.linalg.norm(to_point, axis=1)[:, None] ** 3).sum(0)
    return np.linalg.norm(field)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("section", ["tower", "cable"])
def test_the_field_on_a_slope_is_that_of_a_sum_over_segments(table, section, seed):
    text, ahead, along, levels = hillside(seed, section)
    beyond = np.geomspace(0.01, 1e6, 3000)
    s = np.unique(np.r_[along[0] - beyond, np.linspace(*along[[0, -1]], 9000), along[-1] + beyond])
    if section == "cable":
        z, offsets, currents = np.interp(s, along, levels) - 1.2, (-0.3, 0, 0.3), 800 * PHASORS
    else:
        z, offsets, currents = np.interp(s, along[::2], levels[::2]) + 22, (-7, 0, 7), 1e3 * PHASORS
        for first, last in pairwise(along[::2]):
            z -= 40 / 350**2 * np.maximum((s - first) * (last - s), 0)
    paths = [np.column_stack([x + 0 * s, s, z]) for x in offsets]

    rng = np.random.default_rng(seed)
    across, at = rng.uniform(-15, 15, 5), rng.uniform(along[0] - 9, along[-1] + 9, 5)
    on_map = (at - 1j * across) * ahead
    places = np.column_stack([on_map.real, on_map.imag, np.full(5, 1.5)])
    route, own = Route.read(written(table, text)), np.interp(at, along, levels) + 2
    for given, ground in ((None, own - 2), (own, own)):
        expected = [summed_ut(paths, currents, p) for p in np.c_[across, at, ground + 1.5]]
        assert_close(route.b_ut(places, given), expected, 1e-3)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("section", ["tower", "cable"])
def test_the_peak_and_the_contour_follow_the_ground(table, section, seed):
    text, ahead, along, _ = hillside(seed, section)
    route = Route.read(written(table, text))
    top = peak(route, 1)
    s = np.r_[np.linspace(along[0] - 5, along[-1] + 5, 1500), along]
    grid = (s[:, None] - 1j * np.linspace(-1, 1, 21) * (6 if section == "tower" else 0.5)) * ahead
    scanned = route.b_ut(points_at(grid.real, grid.imag, 1)).max()
    assert scanned * (1 - 2e-4) < 1e6 * top.field < scanned * 1.005
    outlines = np.vstack(contour(route, 1, top.field / 3).outlines)
    assert_close(route.b_ut(points_at(*route.on_map(outlines).T, 1)), 1e6 * top.field / 3, 1e-3)


def test_the_peak_is_found_on_a_narrow_embankment(table):
    levels = {0: 0, 100: 0, 100.5: 9, 101: 0, 350: 0}
    rows = [(0.6 * s, 0.8 * s, z, None, None if s % 350 else "tower") for s, z in levels.items()]
    route = Route.read(written(table, csv(HEADER, rows)))
    x = np.linspace(-8, 8, 801)
    scanned = route.b_ut(points_at(60.3 + 0.8 * x, 80.4 - 0.6 * x, 1)).max()
    assert_close(1e6 * peak(route, 1).field, scanned, 1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_each_place_takes_the_ground_of_the_nearest_point_of_a_winding_route(table, seed):
    rng = np.random.default_rng(seed)
    steps = rng.uniform(5, 20, 60) * np.exp(1j * np.cumsum(rng.uniform(-0.7, 0.7, 60)))
    path, levels = np.cumsum(steps) - steps[0], np.r_[0, rng.uniform(-3, 3, 59)]
    rows = [
        (p.real, p.imag, z, "stops" * (k in (0, 59)), "cable")
        for k, (p, z) in enumerate(zip(path, levels, strict=True))
    ]
    route = Route.read(written(table, csv("east_m,north_m,ground_m,end,section", rows)))
    corners = np.c_[path.real, path.imag]
    places = rng.uniform(corners.min(0) - 30, corners.max(0) + 30, (4000, 2))
    leg = distances(corners[:-1], corners[1:], places).argmin(axis=1)
    share = ((places @ [1, 1j] - path[leg]) / np.diff(path)[leg]).real.clip(0, 1)
    assert np.abs(route.ground.at(places) - levels[leg] - share * np.diff(levels)[leg]).max() < 1e-6
    assert np.abs(route.on_map(route.local(np.c_[places, share]))[:, 2] - share).max() < 1e-9


def test_level_ground_at_any_level_and_more_rows_on_it_change_nothing(table):
    def results(ground, extra):
        rows = [(0, 350 * k, ground, None, "tower") for k in range(-1, 3)]
        rows[2:2] = extra
        return studied(table, csv(HEADER, rows), HOUSE, 10).results()

    assert results(None, []) == results(1234.5, [(0, 100, 1234.5, "no", "tower")])


def test_a_survey_with_the_ground_of_towers_and_of_a_house_is_read(table):
    house = "name,east_m,north_m,height_m,Ground elevation (m)\nhouse,20,175,4,208\n"
    study = studied(table, SLOPE, house, 6.5)
    assert_close(worst_ut(study), 6.933, 1e-4)
    assert (study.after.outcome, found(study)) == ("exceeded", set())
    assert study.route.ground.level_over([[0, 0], [0, 100]]) is None
    assert study.route.ground.level_over([[-9, 1800], [9, 1900]]) == 214 - 208


def test_the_peak_counts_the_higher_ground_of_a_listed_place(table):
    cellar = "name,east_m,north_m,height_m,ground_m\ncellar,9,175,-9,208\n"
    study = studied(table, SLOPE, cellar, 20, applies_at="height")
    assert_close(study.results()["b_peak_ut"], study.route.b_ut([[9, 175, 1]], [208])[0], 1e-9)
    assert worst_ut(study) < 1e6 * peak(study.route, 1).field < 20
    assert study.after.outcome == "exceeded"
    assert "peak-on-other-ground" in {one.id for one in study.after.model_notes()}


@pytest.mark.parametrize(
    ("route", "ground", "identifier"),
    [
        (
            csv(HEADER, [(0, 350 * k, None, None, "tower") for k in range(3)]),
            208,
            "route-without-ground",
        ),
        (SLOPE, 6, "ground-on-other-datum"),
        (SLOPE, "6 m", None),
    ],
)
def test_a_place_whose_level_may_have_another_datum_is_a_doubt(table, route, ground, identifier):
    place = f"name,east_m,north_m,height_m,ground_m\nhouse,20,175,4,{ground}\n"
    assert found(studied(table, route, place)) == {identifier} - {None}


@pytest.mark.parametrize(("level", "doubts"), [(202, 0), (2, 1)])
def test_lines_that_cross_on_different_datums_are_a_doubt(table, level, doubts):
    rows = [("a", 0, 350 * k, 200 + 4 * k, None, "tower") for k in range(2)]
    rows += [("b", east, 175, level, None, "cable") for east in (-90, 90)]
    study = studied(table, csv(f"line,{HEADER}", rows), HOUSE)
    assert found(study) == ({"lines-disagree-on-ground"} if doubts else set())
    assert len(study.verdict.results()["doubts"]) == doubts


def test_a_cable_under_an_overhead_line_follows_the_ground_that_the_line_passes_over(table):
    table(TOWER + "D,3,-1,100,A,,,,\n", "both.csv")
    rows = [(0, 0, 10, None, "both"), (0, 100, 4, None, None), (0, 350, 10, None, "both")]
    wires = {wire.name: wire for wire in Route.read(written(table, csv(HEADER, rows))).wires}
    assert wires["D"].corners.tolist() == [[3, 0, -1], [3, 100, -7], [3, 350, -1]]
    assert wires["B"].corners.tolist() == [[0, 0, 22], [0, 350, 22]]
    north = np.linspace(0, 350, 3501)
    heights = 22 - 40 * north * (350 - north) / 350**2 - np.interp(north, [0, 100, 350], [0, -6, 0])
    assert_close(wires["B"].clearances, [heights.min()], 1e-6)


def test_a_ground_row_within_a_taper_keeps_the_taper_and_a_cable_needs_no_tower(table):
    table(CABLE.replace("0.3,", "0.9,"), "wide.csv")
    rows = [(0, 0, 0, "no", "cable"), (0, 2, 1, None, None), (0, 6, 0, "no", "wide")]
    corners = Route.read(written(table, csv(HEADER, rows))).wires[2].corners
    assert np.abs(corners - [[0.3, 0, -1.2], [0.5, 2, -0.2], [0.9, 6, -1.2]]).max() < 1e-12


def test_a_span_may_sag_below_its_towers_over_a_valley(table):
    rows = [(0, 0, 0, "yes", "tower"), (0, 300, -40, "no", None), (0, 600, 0, "yes", "tower")]
    assert Route.read(written(table, csv(HEADER, rows))).wires[0].sags[0] > 22


FIRST, LAST = (0, 0, 200, "yes", "tower"), (0, 350, 200, "yes", "tower")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([FIRST, (0, 170, 213, "no", None), LAST], "row 3: the ground here rises through"),
        ([FIRST, LAST, (0, 400, 230, "no", None)], "row 4: the ground here rises through"),
        ([FIRST, (0, 170, 200, "yes", None), LAST], "row 3, column section: every row needs"),
        ([FIRST, (0, 170, 200, "T2", "tower"), LAST], "row 3, column tower: 'T2' is neither"),
        ([(0, 0, 200, "no", "tower"), (0, 9, 200, "no", None)], "row 2, column section: no row"),
    ],
)
def test_impossible_ground_gets_one_message_with_file_and_row(table, rows, message):
    with pytest.raises(InputError) as caught:
        Route.read(written(table, csv(HEADER, rows)))
    assert f"route.csv, {message}" in str(caught.value)
    assert "\n" not in str(caught.value)


def test_a_row_that_is_no_tower_cannot_bend_an_overhead_line(table):
    rows = [FIRST, (30, 170, 200, "no", None), LAST]
    assert found(studied(table, csv(HEADER, rows), HOUSE)) == {"bend-without-tower"}


def with_vertex(span, at, mark):
    rows = [
        (0, north, None, None, "tower") for north in (-700, -350, 0, span, span + 350, span + 700)
    ]
    return csv(HEADER, [*rows[:3], (0, at, None, mark, "tower"), *rows[3:]])


def test_a_point_within_a_span_is_a_doubt_until_it_is_marked(table):
    assert found(studied(table, with_vertex(350, 160, None), HOUSE, 10)) == {
        "point-may-be-no-tower"
    }
    assert studied(table, with_vertex(350, 160, "yes"), HOUSE, 10).after.outcome == "met"
    assert_close(worst_ut(studied(table, with_vertex(350, 160, "no"), HOUSE, 10)), 12.87, 3e-4)


@pytest.mark.parametrize("seed", range(6))
def test_an_unmarked_point_never_hides_an_excess(table, seed):
    rng = np.random.default_rng(seed)
    span = rng.uniform(250, 490)
    at = rng.uniform(0.1, 0.9) * span
    limit = 0.98 * worst_ut(studied(table, with_vertex(span, at, "no"), HOUSE))
    assert studied(table, with_vertex(span, at, None), HOUSE, limit).after.outcome != "met"


@pytest.mark.parametrize("seed", range(6))
def test_ordinary_unequal_spans_are_no_doubt(table, seed):
    towers = np.cumsum(np.random.default_rng(seed).uniform(220, 440, 8)) - 1000
    route = csv(HEADER, [(0, north, None, None, "tower") for north in towers])
    assert found(studied(table, route, HOUSE)) == set()


def test_a_plain_table_of_places_may_give_their_ground(table):
    rows = [(f"p{k}", 20, k / 10, 4, 205 + k % 3) for k in range(10_000)]
    path = written(table, SLOPE)
    result = invoke(
        "points", path, table(csv("name,east_m,north_m,height_m,ground_m", rows), "at.csv")
    )
    numbers = np.array([row[1:] for row in rows])
    expected = Route.read(path).b_ut(numbers[:, :3], numbers[:, 3])
    assert_close([float(row["b_ut"]) for row in records(result.stdout)], expected, 1e-5)


def test_a_staking_table_is_read_with_no_doubt(table):
    header = (
        "Structure Number,Station (ft),X Easting (ft),Y Northing (ft),Centerline Z Elevation (ft),"
        "Ahead Span (ft),Line Angle (deg),section"
    )
    rows = [
        (k + 1, 1148 * k, 2100000, 700000 + 1148 * k, z, 1148, 0, "tower")
        for k, z in enumerate((310, 318, 305))
    ]
    study = studied(table, csv(header, rows))
    assert study.after.outcome == "met"
    assert_close(
        study.route.plans[0].profile[:, 1] + study.route.datum,
        0.3048 * np.array([310, 318, 305]),
        1e-12,
    )


def test_the_identifiers_of_a_gis_export_are_no_doubt(table):
    route = csv("X,Y,fid,section", [(0, 350 * k - 350, k + 1, "tower") for k in range(4)])
    places = "X,Y,fid,name,h\n12,175,1,house,4\n"
    study = studied(table, route, places, column="X=east_m;Y=north_m;h=height_m")
    assert study.after.outcome == "met"


def test_a_z_of_places_is_a_doubt_until_it_is_said_to_be_a_level(table):
    route = "east_m,north_m,ground_m,section\n155000,462900,11.4,cable\n155000,463100,11.4,cable\n"
    places = "name,Easting (m),Northing (m),Z (m),ground_m\nhouse,155003,463000,12.4,11.4\n"
    assert "height-or-level" in found(studied(table, route, places, 1))
    settled = studied(table, route, places, 1, column="Z (m)=above_datum_m")
    assert_close(worst_ut(settled), 6.025, 1e-4)
