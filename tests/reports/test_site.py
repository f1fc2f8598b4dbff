"""The report on a site."""

import re
from base64 import b64encode

import numpy as np
import pytest
from helpers import assert_close

from linestudy.reports import site as your_site
from linestudy.reports.figures import loops as loop_design
from linestudy.section.model.corridor import Corridor
from linestudy.studies.site import Parameters, SiteStudy

pytestmark = pytest.mark.slow

BAY = {"route": "joint_bay", "height_m": 0.5}


def study(**parameters):
    return SiteStudy(Parameters.read(parameters))


@pytest.fixture(scope="module")
def looped(read):
    return read(your_site, study(**BAY, limit_ut=10, loops="joint_bay", project="Bay 7"))


@pytest.fixture(scope="module")
def design():
    return study(**BAY, limit_ut=9, design_loop=True)


@pytest.fixture(scope="module")
def designed(read, design):
    return read(your_site, design)


def test_a_given_loop_that_falls_short_is_shown_as_not_meeting_the_limit(looped):
    assert re.match(r"Assessment .* Bay 7 .* Verdict: exceeded .* 13.57 µT", looped.summary)
    rows = [(row["Meets the limits"], row["Highest B, µT"]) for row in looped.table("Caveat")]
    assert rows == [("no", "13.57"), ("no", "42.89")]
    places = [(row["Place"], row["B, µT"]) for row in looped.table("Over the limit")]
    assert places[:2] == [("over the bay", "9.599"), ("over the trench", "8.642")]


def test_every_table_of_a_site_is_among_the_inputs_with_its_fingerprint(looped):
    files = {"route.csv", "trench.csv", "bay.csv", "places.csv", "loop.csv"}
    assert set(re.findall(r"as given in (\S+)\.", looped.sections["Inputs"])) == files
    assert {row["File"] for row in looped.table("SHA-256")} == files
    assert looped.table("Core inductance, H")[2]["Core inductance, H"] == "−0.000012"
    assert "clearance" not in looped.text  # nothing was designed


def test_a_verdict_that_rests_on_a_design_says_so_at_once(designed):
    banner = designed.summary.partition("Verdict: ")[2].partition("Field Where")[0]
    assert banner.startswith("met")
    assert "yet to be built" in banner
    with_loop, without = designed.table("Caveat")
    assert (with_loop["Meets the limits"], without["Meets the limits"]) == ("yes", "no")
    assert "stated tolerances" in with_loop["Caveat"]


def test_a_designed_loop_can_be_built_from_the_report(designed, design):
    (loop,) = design.loops
    columns = ("East, m", "North, m", "Height, m")
    corners = [
        [float(row[c].replace("−", "-")) for c in columns]
        for row in designed.table("Along the line, m")
    ]
    assert_close(corners, design.route.on_map(loop.corners), 1e-9)
    inductances = [1e-6 * float(row["Inductance, µH"]) for row in designed.table("Air gap, mm")]
    assert_close(inductances, [abs(core.inductance) for core in loop.cores], 1e-9)
    # The stand-in for the chapter gives a figure's name in place of its picture.
    assert b64encode(loop_design.drawing(design.design).name.encode()).decode() in designed.html


@pytest.mark.parametrize("name", ["looped", "designed"])
def test_there_are_no_variable_names_flags_folders_or_presets(name, request):
    text = request.getfixturevalue(name).text
    assert not re.findall(r"\w*_\w*|--\w+|`|To settle|Ukraine|\bNone\b|\bnan\b|[/\\]\w+\.csv", text)


def test_a_zone_too_wide_to_trace_is_not_said_to_be_nowhere(read, table):
    table("x_m,y_m,current_a,phase_deg\n0,-1,1000,0\n", "wire.csv")
    route = table("east_m,north_m,section\n0,0,wire.csv\n0,500,wire.csv\n")
    assert "too far to trace" in read(your_site, study(route=route, limit_ut=0.001)).summary


def test_the_table_of_distances_of_a_straight_route_is_the_profile_of_its_section(read, table):
    """The circuits are unequal, so this also tells left from right."""
    route = (
        "east_m,north_m,section\n5000,7000,double_circuit_cable\n4940,6920,double_circuit_cable\n"
    )
    rows = read(your_site, study(route=table(route), limit_ut=3)).table("Distance, m")
    distances = np.array([float(row["Distance, m"]) for row in rows])
    for side, sign in (("left", -1), ("right", 1)):
        expected = Corridor.read("double_circuit_cable").profile(sign * distances)["b_ut"]
        printed = [float(row[f"B, {side}, µT"]) for row in rows]
        assert_close(printed / expected, np.ones(len(rows)), 1.5e-3)
