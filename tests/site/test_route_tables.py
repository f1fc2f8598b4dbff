"""Route and places tables, through the command `linefields points`."""

import shutil

import numpy as np
import openpyxl
import pytest
from helpers import assert_close, invoke, records

from linefields.errors import InputError
from linefields.resources import DATA
from linestudy.judging.findings import sentences
from linestudy.site import places_table as places
from linestudy.site.model.route import Route
from linestudy.site.reading import plain_places

BAY = DATA / "examples" / "joint_bay"
CHECKED = [42.528, 5.1334, 1.0729, 8.6413]
ROUTE, PLACES = "east_m,north_m,section\n", "name,east_m,north_m,height_m\n"
STRAIGHT = ROUTE + "0,0,trench.csv\n0,50,trench.csv\n"
TRENCH = (BAY / "trench.csv").read_text()


@pytest.fixture
def points(tmp_path, table):
    """Run the command on the texts of a route and its places, beside the joint bay's sections."""
    shutil.copytree(BAY, tmp_path, dirs_exist_ok=True)

    def run(route, listed=PLACES + "house,10,0,1\n", *flags):
        return invoke("points", table(route, "my.csv"), table(listed, "at.csv"), *flags)

    return run


def fields(result):
    assert result.exit_code == 0, result.output
    return [float(row["b_ut"]) for row in records(result.stdout)]


@pytest.fixture
def printed(monkeypatch):
    """The findings from which the command makes its warnings."""
    seen = []

    def recorded(findings):
        seen.extend(findings)
        return sentences(findings)

    monkeypatch.setattr("linestudy.cli.routes.sentences", recorded)
    return seen


def test_the_example_prints_name_and_field_and_no_warning():
    result = invoke("points", "joint_bay", "joint_bay")
    assert result.stdout.startswith("name,b_ut\nover the bay,42.528")
    assert_close(fields(result), CHECKED, 2e-5)
    assert not result.stderr


def test_loops_and_a_load_factor_count():
    found = fields(
        invoke("points", "joint_bay", "joint_bay", "--loops", "joint_bay", "--load-factor", 2)
    )
    assert_close(found, 2 * np.array([9.5988, 1.7068, 0.44267, 8.6421]), 1e-5)


def test_a_load_factor_in_a_title_is_a_doubt_until_it_is_given(points, table, printed):
    table("Load factor 1.2\n" + TRENCH, "loaded.csv")
    route = "Load factor 1.5\nPoint,east_m,north_m,section\n1,0,0,loaded\n2,0,50,loaded\n"
    points(route)
    assert [one.id for one in printed if one.is_doubt] == ["stated-load-factor"] * 2
    printed.clear()
    points(route, PLACES + "house,10,0,1\n", "--load-factor", 1.5)
    assert {one.id for one in printed} == {"text-taken-as-remark"}


def test_heights_above_sea_level_are_in_doubt(points, printed):
    points(STRAIGHT, PLACES + "house,3,0,85.4\n")
    assert [one.id for one in printed] == ["heights-above-sea-level"]


def test_a_route_as_a_surveyor_saves_it(points):
    stations = zip((80, 92, 95, 105, 108, 120), "ttbbtt", strict=True)
    rows = [
        f"{k};512345,5;{5540000 + n},25;{'bay' if s == 'b' else 'trench'}"
        for k, (n, s) in enumerate(stations)
    ]
    route = "Muffe 7\n\nMast Nr;Rechtswert [m];Hochwert [m];Querschnitt\n" + "\n".join(rows)
    listed = "Place\tEasting (m)\tNorthing (m)\tHeight (cm)\n=house\t512355.5\t5540100.25\t50\n"
    result = points(route.encode("utf-16"), listed)
    assert_close(fields(result), [1.0729], 1e-4)
    assert "'=house" in result.stdout
    assert result.stderr.count("Warning") == 1  # that its title is not used


def test_x_and_y_must_be_explained(points):
    route = "X (m),Y (m),section\n0,0,bay\n9,0,bay"
    assert "east_m: this required column is missing" in points(route).stderr
    flags = ["--column", "X (m)=north_m", "--column", "Y (m)=east_m"]
    assert fields(points(route, PLACES + "p,10,0,1", *flags)) == fields(
        points(ROUTE + "0,0,bay\n0,9,bay")
    )


def test_one_workbook_may_hold_the_route_its_sections_and_the_places(tmp_path):
    book = openpyxl.Workbook()
    for name in ("trench", "places", "route", "bay"):
        sheet = book.create_sheet(name.title())
        for line in (BAY / f"{name}.csv").read_text().replace(".csv", "").splitlines():
            sheet.append([cell if cell[0].isalpha() else float(cell) for cell in line.split(",")])
    book.save(path := tmp_path / "site.xlsx")
    result = invoke("points", path, path)
    assert_close(fields(result), CHECKED, 2e-5)
    assert not result.stderr


def test_a_section_may_be_an_example_and_lines_may_be_interleaved(table):
    rows = ["a,0,0", "b,5,0", "A ,0,9", "b,5,8"]
    route = Route.read(table("line," + ROUTE + "".join(f"{row},junction_zone\n" for row in rows)))
    found = {line.name: [station.north for station in line.stations] for line in route.lines}
    assert found == {"a": [0, 9], "b": [0, 8]}


@pytest.mark.parametrize(
    ("route", "message"),
    [
        (ROUTE + "0,0,trench.csv\n0,9,lost.csv", "row 3, column section: 'lost.csv' is not a file"),
        (ROUTE + "0,0,trench.csv\n0,9,", "row 3, column section: every row needs its section"),
        (ROUTE + "0,0,trench.csv\n0,9,renamed.csv", "row 3: conductors are matched by name"),
        (ROUTE + "0,0,trench.csv\n0,9,weaker.csv", "row 3: the current of 'A' changes"),
        (STRAIGHT + "0,20,trench.csv", "row 3: the route doubles back"),
        (ROUTE + "30.5234,50.4501,bay\n30.5301,50.4533,bay", "row 2, column east_m: these"),
        (ROUTE + "51.5,-0.1,bay\n51.6,-0.2,bay", "row 2, column east_m: these coordinates look"),
        (ROUTE + "0,0,trench.csv", "row 2: the route needs at least two stations"),
        (ROUTE + "0,0,bay\n0,nine,bay", "row 3, column north_m"),
        ("end," + ROUTE + ",0,0,bay\nstops,0,5,bay\n,0,9,bay", "row 3, column end: only the first"),
        ("end," + ROUTE + ",0,0,bay\nperhaps,0,5,bay", "row 3, column end: 'perhaps' is not"),
    ],
)
def test_a_bad_route_gets_one_message_with_file_and_row(points, table, route, message):
    table(TRENCH.replace("C,", "L3,"), "renamed.csv")
    table(TRENCH.replace("1000", "900"), "weaker.csv")
    result = points(route)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert f"my.csv, {message}" in result.stderr


def test_a_bad_section_is_reported_once_with_its_own_row(points, table):
    table(TRENCH.replace("0.0,", "zero,"), "trench.csv")
    assert points(STRAIGHT).stderr.count("trench.csv, row 3, column x_m") == 1


@pytest.mark.parametrize("ends", [((0, 0), (0, 1)), ((0, 0), (0.5, 0.5)), ((30, 50), (30, 60))])
def test_a_small_local_plan_is_not_taken_for_degrees(points, ends):
    assert fields(points(ROUTE + "".join(f"{e},{n},bay\n" for e, n in ends)))


@pytest.mark.parametrize(
    ("route", "place", "message"),
    [
        (STRAIGHT, "0.1,20,-1.5", "the place 'bad' lies inside conductor 'C'"),
        (STRAIGHT, "-0.1,-7000,-1.5", "the place 'bad' lies inside conductor 'A'"),
        (ROUTE + "0,0,overhead_500kv\n0,350,overhead_500kv", "12.1,175,11.1", "the place 'bad'"),
        (
            ROUTE + "0,99,bay\n0,-99,bay\n",
            "-0.5,0,-1.5",
            "the place 'bad' lies inside conductor 'C'",
        ),
    ],
)
def test_a_place_inside_a_conductor_is_refused(points, route, place, message):
    result = points(route, f"{PLACES}good,3,3,1\nbad,{place}\n")
    assert (result.exit_code, result.stdout) == (1, "")
    assert f"at.csv, row 3: {message}" in result.stderr


def test_a_place_inside_a_loop_is_refused(points):
    result = points(
        (BAY / "route.csv").read_text(), PLACES + "p,0.75,1,-1.2", "--loops", "joint_bay"
    )
    assert "at.csv, row 2: the place 'p' lies inside loop '1'" in result.stderr


ON_A_MAP = ROUTE + "512000,5540000,bay\n512050,5540000,bay\n"


def test_places_in_degrees_beside_a_route_in_metres_are_refused(points):
    result = points(ON_A_MAP, PLACES + "house,30.52,50.45,1")
    assert result.exit_code == 1
    assert "at.csv, row 2: these coordinates look like degrees" in result.stderr


@pytest.mark.parametrize(
    ("route", "place", "identifier"),
    [
        (ON_A_MAP, "5540010,512020,1", "place-far-away"),
        (STRAIGHT, "3,3,152.4", "unlikely-value"),
        (ROUTE + "0,0,aside.csv\n0,9,aside.csv", "3,3,1", "section-off-route"),
        (STRAIGHT, "30.5234,50.4501,1", "places-in-degrees"),
        ("level_m," + ROUTE + "91,0,0,bay\n93,0,9,bay", "3,3,1", "numbers-unused"),
        ("line," + ROUTE + "a,0,0,bay\n,0,9,bay", "3,3,1", "line-not-named"),
        ("line," + ROUTE + "a,0,0,bay\na,0,9,bay\nb,-9,4,bay\nb,9,4,bay", "3,3,1", "lines-collide"),
        (
            "line," + ROUTE + "a,0,0,bay\na,0,9,bay\nb,9e5,0,bay\nb,9e5,9,bay",
            "3,3,1",
            "line-far-away",
        ),
        ("end," + ROUTE + ",0,0,bay\nstops,0,9,bay", "3,3,1", "loose-end"),
        (
            ROUTE + "0,0,overhead_500kv\n0,350,overhead_500kv",
            "9,500,1",
            "no-sag-beyond-tower",
        ),
        (ROUTE + "0,0,idle.csv\n0,9,idle.csv", "3,3,1", "no-current"),
    ],
)
def test_what_is_in_doubt_is_said(points, table, printed, route, place, identifier):
    table(TRENCH.replace("1000", "0"), "idle.csv")
    table("x_m,y_m,current_a\n500,-1,90\n501,-1,-90", "aside.csv")
    result = points(route, f"{PLACES}house,{place}")
    assert len(fields(result)) == 1
    assert next(one for one in printed if one.id == identifier).sentence in result.stderr


def test_lines_that_meet_where_both_stop_draw_no_remark(points):
    rows = "a,,0,-9,bay\na,stops,0,0,bay\nb,stops,0,0,bay\nb,,0,9,bay"
    result = points("line,end," + ROUTE + rows)
    assert fields(result)
    assert not result.stderr


@pytest.mark.parametrize(
    ("route", "message"),
    [
        (ROUTE + "".join(f"0,{k},bay\n" for k in range(5100)), "more than 5000"),
        ("line," + ROUTE + "".join(f"{k},0,{k},bay\n" for k in range(201)), "more than 200 lines"),
        (ROUTE + "".join(f"0,{k},s{k}\n" for k in range(1001)), "more than 1000 sections"),
    ],
    ids=["stations", "lines", "sections"],
)
def test_sizes_past_the_limits_are_refused(points, route, message):
    assert message in points(route).stderr


MAP = "".join(f'"p, {k}",{k % 50 + 1}.5,{k // 50},1e0\r\n' for k in range(120))


@pytest.fixture
def plain_reader(monkeypatch):
    """Let small tables take the way of large ones."""
    monkeypatch.setattr(places, "_LARGE", 0)
    monkeypatch.setattr(plain_places, "_ROWS_AT_A_TIME", 50)


@pytest.mark.parametrize(
    ("extra", "plain"),
    [("", True), ("\n\n", True), ("\nq,1,1,1", False), (",1,1,1", False), ("q,1,1,2 ft", False)],
)
@pytest.mark.usefixtures("plain_reader")
def test_both_readers_of_places_agree(table, extra, plain):
    path = table("\ufeff" + PLACES + MAP + extra)
    found, general = places.read_places(path), places.read_places(path, most=1000)
    assert (not found.given) == plain
    assert (found.names.tolist(), list(found.rows)) == (general.names.tolist(), general.rows)
    assert np.array_equal(found.points, general.points)


@pytest.mark.usefixtures("plain_reader")
@pytest.mark.parametrize("bad", ["nan", "1e99", "one"])
def test_a_fault_in_a_large_table_is_still_named(table, bad):
    with pytest.raises(InputError, match="row 122, column north_m"):
        places.read_places(table(f"{PLACES}{MAP}q,1,{bad},1"))


@pytest.mark.usefixtures("plain_reader")
def test_limits_of_a_large_table(table, monkeypatch):
    monkeypatch.setattr(places, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="must be plain CSV in UTF-8, but among the rows from 102"):
        places.read_places(table(f"{PLACES}{MAP}q,1,one,1"))
    monkeypatch.setattr(plain_places, "MAX_PLAIN_PLACES", 100)
    with pytest.raises(InputError, match="more than 100 places"):
        places.read_places(table(PLACES + MAP))
