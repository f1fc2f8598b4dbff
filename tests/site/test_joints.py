"""Current is conserved: what is open where lines meet or stop never gives a false "met"."""

import numpy as np
import pytest
from helpers import assert_close
from route_cases import CABLE, TOWER, csv, studied, worst_ut

from linestudy.site.joints.defects import joint_findings, mendings

HEADER, PLACES = "line,east_m,north_m,section,end", "name,east_m,north_m,height_m"
ONE_SIDE = csv(
    "name,x_m,y_m,current_a,phase,voltage_kv,diameter_mm,sag_m,span_m",
    [
        (name, 6, y, 1000, name, 220, 30, 8, 350)
        for name, y in zip("ABC", (18, 24, 30), strict=True)
    ],
)


def line(name, section, norths, start=None, end=None):
    ends = [start, *[None] * (len(norths) - 2), end]
    return [(name, 0, north, section, kind) for north, kind in zip(norths, ends, strict=True)]


def kinds(study):
    return {one.id: one.severity for one in study.verdict.findings}


@pytest.fixture
def study(table):
    table(TOWER + "E,0,30,,,,11,8,350\n", "earthed.csv")
    table(CABLE.replace("800", "1000"), "heavy.csv")
    table(ONE_SIDE, "side.csv")

    def of(rows, place, limit):
        return studied(table, csv(HEADER, rows), place and csv(PLACES, [("house", *place)]), limit)

    return of


SOUTH, NORTH = (-1050, -700, -350, 0), (0, 350, 700, 1050)
#: For each defect: the route as it is typed, and as it really is.
DEFECTS = {
    "gap-at-joint": (
        line("oh", "earthed", SOUTH, end="stops") + line("ug", "heavy", (0, 100), start="stops"),
        line("all", "earthed", SOUTH) + line("all", "heavy", (0, 100)),
    ),
    "piece-drawn-backwards": (
        line("a", "side", SOUTH, end="stops") + line("b", "side", NORTH[::-1], end="stops"),
        line("all", "side", SOUTH + NORTH[1:]),
    ),
    "end-runs-on": (
        line("a", "side", SOUTH) + line("b", "side", NORTH[::-1]),
        line("all", "side", SOUTH + NORTH[1:]),
    ),
    "loose-end": (line("a", "tower", SOUTH, end="stops"), line("all", "tower", SOUTH + NORTH[1:])),
}


@pytest.mark.parametrize(
    ("defect", "place", "typed_ut", "real_ut"),
    [
        ("gap-at-joint", (8, -6, 1.5), 3.438, 9.901),
        ("piece-drawn-backwards", (18, 175, 4), 2.808, 7.311),
    ],
)
def test_the_reported_cases_are_in_doubt_at_5_microtesla(study, defect, place, typed_ut, real_ut):
    typed, real = (study(rows, place, 5) for rows in DEFECTS[defect])
    assert_close([worst_ut(typed), worst_ut(real)], [typed_ut, real_ut], 2e-4)
    assert (typed.verdict.overall, kinds(typed)) == ("undecided", {defect: "doubt"})


@pytest.mark.parametrize("defect", DEFECTS)
def test_a_defect_is_a_doubt_where_the_real_site_is_over_the_limit(study, defect):
    random, doubted = np.random.default_rng(16), 0
    for _ in range(8):
        east = random.choice([-1, 1]) * random.uniform(4, 30)
        place = east, random.uniform(-20, 20 if defect == "gap-at-joint" else 300), 1.5
        typed, real = DEFECTS[defect]
        limit = 0.98 * worst_ut(study(real, place, 100))
        found = study(typed, place, limit)
        assert found.verdict.overall != "met"
        doubted += kinds(found).get(defect) == "doubt"
    assert doubted >= 2


@pytest.mark.parametrize("defect", DEFECTS)
def test_a_defect_that_cannot_change_the_verdict_is_only_a_note(study, defect):
    found = study(DEFECTS[defect][0], (25, 100, 1), 30)
    assert (found.verdict.overall, kinds(found)[defect]) == ("met", "note")


@pytest.mark.parametrize("defect", ["gap-at-joint", "loose-end"])
def test_a_closed_joint_has_the_field_of_the_real_site(study, defect):
    typed, real = (study(rows, (9, 30, 2), 100) for rows in DEFECTS[defect])
    (mended,) = mendings(typed.route, typed.points)
    assert_close(1e6 * mended.route.worst_field(typed.points, mended.extra), worst_ut(real), 5e-3)


def test_a_missing_riser_through_the_judged_plane_is_a_doubt(study):
    assert kinds(study(DEFECTS["gap-at-joint"][0], None, 100))["gap-at-joint"] == "doubt"


def test_only_the_defect_that_tips_the_verdict_is_a_doubt(study):
    found = study(line("a", "tower", SOUTH, "stops", "stops"), (22, 140, 1), 3)
    ends = {one.place.rows: one.severity for one in found.verdict.findings}
    assert ends == {(5,): "doubt", (2,): "note"}


def test_a_line_may_end_in_a_substation(study):
    found = study(line("a", "tower", SOUTH, end="terminal"), (22, 140, 1), 3)
    assert (found.verdict.overall, kinds(found)) == ("met", {})


@pytest.mark.parametrize(("branch", "expected"), [(300, []), (200, ["loose-end"])])
def test_the_currents_of_a_branch_must_add_up(study, table, branch, expected):
    table(CABLE.replace("800", "500"), "main.csv")
    table(CABLE.replace("800", str(branch)), "branch.csv")
    rows = line("in", "cable", (-50, 0), end="stops") + line("on", "main", (0, 50), "stops")
    rows += [("off", 0, 0, "branch", "stops"), ("off", 1, 50, "branch", None)]
    assert [one.id for one in joint_findings(study(rows, (9, 0, 1), 100).route)] == expected


def test_phases_that_change_places_at_a_joint_leave_a_gap(study, table):
    table(CABLE.replace("A,-0.3", "A,0.3").replace("C,0.3", "C,-0.3"), "crossed.csv")
    rows = line("in", "cable", (-50, 0), end="stops") + line("on", "crossed", (0, 50), "stops")
    assert kinds(study(rows, (9, 0, 1), 100)) == {"gap-at-joint": "note"}


def test_lines_that_may_flow_either_way_meet_in_any_direction(study, table):
    header, *rows = CABLE.splitlines()
    table("\n".join([f"{header},flow", *(f"{row},either" for row in rows)]), "either.csv")
    rows = line("in", "either", (-50, 0), end="stops") + line("on", "either", (0, 50), "stops")
    assert kinds(study(rows, (9, 0, 1), 100)) == {}


def test_lines_side_by_side_do_not_meet(study):
    rows = line("a", "cable", (0, 50)) + [("b", 1.5, north, "cable", None) for north in (0, 50)]
    assert kinds(study(rows, (9, 0, 1), 100)) == {}
