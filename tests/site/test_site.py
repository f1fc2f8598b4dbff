"""The study of a site, its verdict and its files, and what the chapter says about it."""

import io
import json
import shutil

import ezdxf
import numpy as np
import pytest
from helpers import assert_close, assert_quoted, invoke, records

from linefields.errors import InputError
from linefields.resources import DATA
from linestudy.lessons import routes as lessons
from linestudy.reports.figures import site as figures
from linestudy.runs.jobs import Job
from linestudy.site.model.route import Route
from linestudy.studies.line import assess
from linestudy.studies.site import Parameters, SiteStudy, site

BAY = DATA / "examples" / "joint_bay"
ROUTE, PLACES = "east_m,north_m,section\n", "name,east_m,north_m,height_m\n"
TOWERS = ROUTE + "".join(f"0,{350 * k},overhead_500kv\n" for k in range(3))


def study(**parameters):
    return SiteStudy(Parameters.read(parameters))


def doubts(route, **parameters):
    """The identifiers of a site's doubts."""
    return [one.id for one in study(route=route, **parameters).verdict.findings if one.is_doubt]


@pytest.fixture
def bay(tmp_path):
    """A copy of the joint bay's files."""
    return shutil.copytree(BAY, tmp_path / "bay")


def test_the_joint_bay_with_its_loop():
    found = site("joint_bay", loops="joint_bay", limit_ut=10, height_m=0.5)
    assert (found["overall_verdict"], found["doubts"], found["warnings"]) == ("exceeded", [], [])
    # The peaks and the current were checked independently.
    assert (round(found["b_peak_ut"], 2), round(found["b_peak_without_loops_ut"], 2)) == (
        13.57,
        42.89,
    )
    assert_close(found["loop_currents_a"], [abs(23.39 - 387.12j)], 1e-4)
    assert (found["worst_place"], found["places_over_limit"]) == ("over the bay", 0)
    reach = found["zone_reach_without_loops_m"]
    inner, outer = Route.read("joint_bay").b_ut([[reach - 0.016, 0, 0.5], [reach, 0, 0.5]])
    assert inner > 10 > outer
    assert 0 < found["zone_reach_m"] < reach


@pytest.mark.parametrize(("limit", "verdict"), [(42.88, "exceeded"), (42.9, "met")])
def test_the_verdict_turns_at_the_true_peak(limit, verdict):
    found = site("joint_bay", limit_ut=limit, height_m=0.5)
    assert found["overall_verdict"] == found["verdict"] == verdict
    assert (found["zone_reach_m"] > 0) == (verdict == "exceeded")


def test_a_preset_is_judged_at_its_own_height():
    found = site("joint_bay", preset="ukraine_urban", height_m=3, load_factor=0.3)
    assert (found["verdict"], found["overall_verdict"]) == ("met", "exceeded")
    assert found["zone_height_m"] == 0.5


def test_a_place_over_the_limit_decides_though_the_plane_is_within_it(table):
    cellar = table(PLACES + "attic,0,0,9\ncellar,1.5,0,-1.5")
    found = site("joint_bay", places=cellar, limit_ut=50, height_m=0.5)
    assert (found["verdict"], found["overall_verdict"]) == ("met", "exceeded")
    assert (found["worst_place"], found["places_over_limit"]) == ("cellar", 1)


def test_a_limit_for_places_needs_places(bay):
    found = site(bay / "route.csv", limit_ut=100, applies_at="places")
    assert (found["overall_verdict"], found["worst_place"]) == ("undecided", None)


def test_a_limit_on_e_is_judged_for_an_overhead_line_and_is_met_by_a_cable(table):
    overhead = site(table(TOWERS), preset="icnirp_2010")
    assert (overhead["overall_verdict"], overhead["doubts"]) == ("exceeded", [])
    assert overhead["e_peak_kv_per_m"] > 5
    assert site(table(TOWERS), limit_ut=200)["overall_verdict"] == "met"
    cable = site("joint_bay", preset="icnirp_2010")
    assert (cable["overall_verdict"], cable["e_peak_kv_per_m"]) == ("met", 0)


@pytest.mark.parametrize("name", ["route", "bay", "places", "loop"])
def test_a_doubt_in_any_table_withholds_met(bay, name):
    header, *rows = (bay / f"{name}.csv").read_text().splitlines()
    (bay / f"{name}.csv").write_text("\n".join([f"{header},Xyz", *(f"{row},7.5" for row in rows)]))
    files = {"places": bay / "places.csv", "loops": bay / "loop.csv"}
    verdict = study(route=bay / "route.csv", limit_ut=100, **files).verdict
    assert verdict.overall == "undecided"
    assert [(one.id, one.place.table) for one in verdict.findings] == [
        ("numbers-unused", f"{name}.csv")
    ]


def test_earth_return_is_a_doubt_where_it_could_tip_the_verdict(table):
    phases = [f"{n},{x},20,1000,{30 * x},,," for n, x in zip("ABC", (-4, 0, 4), strict=True)]
    header = "name,x_m,y_m,current_a,phase_deg,bonding,resistance_ohm_per_m,diameter_mm"
    table("\n".join([header, *phases, "earth,-4,24,,,both_ends,0.0002,20"]), "tower.csv")
    route = table(ROUTE + "0,0,tower.csv\n0,300,tower.csv", "route.csv")
    far = {"places": table(PLACES + "house,150,100,1", "at.csv"), "applies_at": "places"}
    section = Route.read(route).lines[0].stations[0].section
    plain, earthed = (one.profile(150)["b_ut"][0] for one in (section, section.with_soil(100)))
    assert earthed > 1.2 * plain
    assert doubts(route, limit_ut=1.1 * plain, **far) == ["earth-return"]
    assert site(route, limit_ut=10 * earthed, **far)["overall_verdict"] == "met"


def test_an_earth_wire_with_no_bonding_is_in_doubt_as_it_is_for_a_cross_section(table):
    sides = ((-6, "ABC"), (6, "CBA"))
    rows = [f"{x},{p},{x},{16 + 8 * k},1000" for x, order in sides for k, p in enumerate(order)]
    header = "circuit,phase,x_m,y_m,current_a"
    tower = table("\n".join([header, *rows, ",,-4,39,", ",,4,39,"]), "tower.csv")
    route = table(ROUTE + "0,0,tower.csv\n0,300,tower.csv", "route.csv")
    limit = {"limit_ut": 0.13, "applies_at": "places"}
    across = assess(tower, house_x_m=90, samples=0, **limit)
    found = site(route, places=table(PLACES + "house,90,100,1", "at.csv"), **limit)
    assert found["overall_verdict"] == across["overall_verdict"] == "undecided"


def test_sag_beyond_the_last_tower_is_a_doubt_where_it_could_tip_the_verdict(table):
    short = table(ROUTE + "0,0,overhead_500kv\n0,100,overhead_500kv", "route.csv")
    beyond = {"places": table(PLACES + "house,0,275,1"), "applies_at": "places"}
    for where in ({}, beyond):  # a full span gives 19 µT, and level conductors 6 µT
        found = site(short, limit_ut=15, **where)
        assert found["overall_verdict"] == "undecided"
        assert set(doubts(short, limit_ut=15, **where)) == {"no-sag-beyond-tower"}
        assert site(short, limit_ut=25, **where)["overall_verdict"] == "met"


def test_a_zone_too_wide_to_trace_is_not_called_empty(table):
    table("name,x_m,y_m,current_a\nfeeder,0,6,1000", "wire.csv")
    found = study(route=table(ROUTE + "0,0,wire.csv\n0,60,wire.csv"), limit_ut=0.001)
    assert found.results()["zone_reach_m"] is None
    assert found.verdict.findings[-1].id == "zone-too-wide"


def test_a_plane_along_a_conductor_is_refused():
    with pytest.raises(InputError, match=r"height_m: the plane at -1\.5 m runs along inside"):
        study(height_m=-1.5)


@pytest.mark.slow
def test_the_drawing_holds_the_contour_in_map_coordinates(table):
    name = "Дім 50%%d ^J \\U+0041\nB"
    tower = study(
        route="angle_tower", limit_ut=1, places=table(f'{PLACES}"{name}",511985,5540042,4')
    )
    drawing = ezdxf.read(io.StringIO(tower.files()["zone.dxf"]))
    assert not drawing.audit().has_errors
    assert drawing.units == ezdxf.units.M
    lines = drawing.modelspace().query("LWPOLYLINE")
    assert len(lines) == 4  # one for each quarter of the crossing
    for line in lines:
        vertices = np.array(list(line.vertices_in_wcs()))
        assert_close(tower.route.b_ut(vertices), 1, 1e-4)
        assert_close(tower.route.b_ut((vertices[1:] + vertices[:-1]) / 2), 1, 3e-3)  # 1 cm in 7 m
    (text,) = drawing.modelspace().query("TEXT")
    assert text.dxf.text == "Дім 50%%%%%%d ^ J \\U+005CU+0041 B"
    assert tower.after.governing_flow == "circuit 2 of 220 kV line reversed"


def test_places_are_ranked_and_their_names_stay_text(table):
    bay = study(places=table(PLACES + "=far,10,0,0.5\n$near$,5,0,0.5"), limit_ut=3)
    rows = records(bay.places_csv())
    found = [(row["rank"], row["name"], row["verdict"]) for row in rows]
    assert found == [("1", "$near$", "exceeded"), ("2", "'=far", "met")]
    assert_close([float(row["b_ut"]) for row in rows], [5.1334, 1.0729], 2e-5)


def test_the_sections_travel_with_the_job(bay, tmp_path):
    (bay / "trench.csv").rename(tmp_path / "trench.csv")
    route = bay / "route.csv"
    route.write_text(
        route.read_text().replace("trench.csv", "..\\trench").replace("bay.csv", "bay")
    )
    job = Job.of("your_site", Parameters.read({"route": route}))
    shutil.rmtree(bay)
    for name, content in job.inputs.items():
        (path := tmp_path / "job" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    moved = Route.read(tmp_path / "job" / job.parameters["route"])
    assert_close(moved.b_ut([[0, 0, 0.5]]), 42.528, 2e-5)


@pytest.mark.slow
def test_results_never_overwrite_an_input(bay):
    before = (bay / "places.csv").read_bytes()
    flags = ["--places", bay / "places.csv", "--limit-ut", 10, "--out", bay]
    assert "would replace it" in invoke("site", bay / "route.csv", *flags).stderr
    assert (bay / "places.csv").read_bytes() == before


@pytest.mark.slow
def test_the_command_designs_a_loop_and_its_files_agree(bay, tmp_path):
    out, flags = tmp_path / "out", ["--limit-ut", 9, "--height-m", 0.5, "--design-loop"]
    result = invoke("site", bay / "route.csv", *flags, "--places", bay / "places.csv", "--out", out)
    assert result.stdout.startswith("Verdict: met."), result.output
    written = {path.name for path in out.iterdir()}
    assert {"report.html", "places.csv", "zone.dxf", "loops.csv", "plan.png"} <= written
    assert not {"validity.png", "angle_tower.png"} & written
    again = site(bay / "route.csv", loops=out / "loops.csv", limit_ut=9, height_m=0.5)
    assert_close(
        again["b_peak_ut"], json.loads((out / "results.json").read_bytes())["b_peak_ut"], 1e-9
    )


@pytest.mark.slow
def test_a_sweep_finds_the_sections_beside_its_route(bay, tmp_path):
    (bay / "cases.csv").write_text(
        "route,height_m,load_factor\nroute.csv,0.5,1\nroute.csv,0.5,0.5\n"
    )

    def peaks():
        invoke(
            "sweep",
            "your_site",
            bay / "cases.csv",
            "--out",
            tmp_path / "out",
            "--results-only",
            "--jobs",
            1,
        )
        rows = records((tmp_path / "out" / "results.csv").read_text(encoding="utf-8"))
        return [round(float(row["b_peak_ut"]), 2) for row in rows]

    assert peaks() == [42.89, 21.44]
    shutil.copy(bay / "trench.csv", bay / "bay.csv")
    assert peaks() == [8.64, 4.32]  # a changed section is a new case


@pytest.mark.slow
def test_figures_of_a_bare_site_with_no_current(bay):
    idle = study(route=bay / "route.csv", load_factor=0)
    assert idle.results()["overall_verdict"] == "undecided"
    assert all(draw(idle).png() for draw in (figures.layout, figures.plan, figures.ranking))


def test_the_chapters_rules_for_trusting_a_cross_section():
    rng = np.random.default_rng(8)
    for x in (0, 1000, *10 ** rng.uniform(-1, 3, 8)):
        lengths = 6 * np.hypot(x, 2) * np.array([1, *10 ** rng.uniform(0, 1, 2)])
        assert np.abs(lessons.bay_errors(lengths, np.array([x]))).max() < 5
    for aside in (2, 1000, *10 ** rng.uniform(0.3, 3, 6)):
        turns, before = np.r_[90, rng.uniform(0, 90, 3)], aside * np.linspace(2, 20, 30)
        assert np.abs(lessons.bend_errors(turns, before, aside)).max() < 5
    assert_quoted("your_site.ipynb", "at least six times as long")
    assert_quoted("your_site.ipynb", "twice as far from the bisector")


def test_what_the_chapter_says_of_the_angle_tower():
    tower = study(route="angle_tower", limit_ut=1)
    fields = {place.name: place.b for place in tower.places}
    assert round(fields["house inside the bend"] / fields["house outside the bend"], 1) == 2
    assert_close(tower.route.distance_from("220 kV line", tower.points[:2, :2]), 41.6, 0.01)
    assert tower.route.distance_from("110 kV cable", tower.after.peak(1).place[None]) < 1
    u = np.linspace(0.1, 5, 4901)
    assert_quoted("your_site.ipynb", f"reaches {(u * (2 + u**2) / (1 + u**2) ** 1.5).max():.2f}")
