"""A cross-section, a measure and a site with or without loops are judged alike."""

import pytest

from linefields.resources import DATA
from linestudy.reports import loops
from linestudy.section.settings import LineSettings
from linestudy.studies.line import LineStudy
from linestudy.studies.site import SiteStudy
from linestudy.studies.site_settings import SiteSettings

TRENCH = DATA / "examples" / "joint_bay" / "trench.csv"


def kinds(verdict):
    return [(one.id, one.severity) for one in (*verdict.findings, *verdict.conditions)]


def test_a_site_that_is_undecided_without_its_loops_is_not_said_to_need_none(table):
    place = table("name,east_m,north_m,height_m\nhouse,40,0,1")
    given = {"route": "joint_bay", "places": place, "applies_at": "places", "limit_ut": 0.03755}
    bare, looped = (
        SiteStudy(SiteSettings.read(given | {"loops": one})) for one in ("", "joint_bay")
    )
    assert bare.verdict.overall == "undecided"
    assert looped.before.verdict == bare.verdict
    assert looped.verdict.overall == "met"
    assert "No mitigation" not in looped.recommendation()
    assert [row[1] for row in loops.comparison(looped).rows] == ["yes", "not sure"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"limit_ut": 100, "load_factor": 1.5}, "load-factor"),
        ({"preset": "ukraine_urban", "height_m": -1.0}, "peak-not-judged"),
        ({"preset": "switzerland"}, "zone-extent"),
        ({"preset": "icnirp_1998", "frequency_hz": 60}, "preset-frequency"),
        ({"preset": "icnirp_1998", "height_m": 9}, "judged-away-from-ground"),
    ],
)
def test_a_straight_route_gets_the_verdict_and_the_notes_of_its_section(table, given, expected):
    route = table(f"east_m,north_m,section\n0,0,{TRENCH}\n0,50,{TRENCH}")
    section = LineStudy(LineSettings.read({"table": TRENCH, "samples": 0, **given})).verdict
    site = SiteStudy(SiteSettings.read({"route": route, **given})).verdict
    assert (site.overall, kinds(site)) == (section.overall, kinds(section))
    assert expected in dict(kinds(site))


@pytest.mark.parametrize("limit", [10, 20])
def test_a_measure_gets_the_verdict_of_a_table_that_describes_it(table, limit):
    def study(depth):
        rows = [f"{k / 2},{depth},1000,{120 * k}" for k in (-1, 0, 1)]
        path = table("\n".join(["x_m,depth_m,current_a,phase_deg", *rows]))
        given = {"table": path, "limit_ut": limit, "load_factor": 1.1, "samples": 50}
        return LineStudy(LineSettings.read(given))

    deeper = study(1.5).remedies["distance"]
    assert deeper.verdict == study(2.5).verdict
    assert deeper.outcome == deeper.verdict.overall == ("met" if limit == 20 else "exceeded")
