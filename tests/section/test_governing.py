"""Which height, place, flow and measure a study reports as the one that decides."""

import re

import numpy as np
import pytest
from helpers import assert_close

from linestudy.judging.findings import doubts_among
from linestudy.judging.verdict import Judgement, Requirement, Verdict
from linestudy.section.model.corridor import Corridor
from linestudy.section.uncertainty.bands import Band
from linestudy.studies.line import LineStudy, Parameters

OVERHEAD = """x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm
-6,10,800,-120,220,30
0,10,800,0,220,30
6,10,800,120,220,30
"""
ONLY_CURRENT = {
    "tolerance_current_percent": 10,
    "tolerance_position_m": 0,
    "tolerance_spacing_percent": 0,
    "tolerance_unbalance_percent": 0,
}


def study(table, **parameters):
    return LineStudy(Parameters.read({"table": table, "samples": 0, **parameters}))


def places(*rows):
    return "\n".join(["name,x_m,height_m", *rows])


def test_the_band_is_that_of_the_height_at_which_the_rule_applies():
    found = study("junction_zone", preset="ukraine_urban", height_m=2, samples=20)
    (at_half_a_metre,) = Corridor.read("junction_zone").profile([0], height_m=0.5)["b_ut"]
    assert found.present.judged_height == 0.5
    assert_close(1e6 * found.present.governing_band.nominal, at_half_a_metre, 1e-6)


@pytest.mark.parametrize(
    ("applies_at", "place", "height"),
    [("height", "Roof,0,4", 1), ("height", "Cellar,0,0", 0), ("places", "Roof,0,4", 4)],
)
def test_the_higher_of_the_profile_and_the_places_governs(table, applies_at, place, height):
    listed = table(places("Far,30,1", place), "places.csv")
    found = study("junction_zone", limit_ut=10, applies_at=applies_at, places=listed, samples=20)
    (expected,) = Corridor.read("junction_zone").profile([0], height_m=height)["b_ut"]
    value, point = found.present.governing
    assert_close(1e6 * np.array([value, found.present.governing_band.nominal]), expected, 1e-6)
    assert point.tolist() == [0, height, 0]
    (only,) = found.load_cases
    assert (only.value, only.governs) == (value, True)
    assert_close(found.verdict.share, expected / 10, 1e-6)


@pytest.mark.parametrize(("height", "overall"), [(0, "met"), (2, "met"), (2.5, "undecided")])
def test_a_published_limit_is_met_only_at_a_height_where_people_stand(height, overall):
    assert study("junction_zone", preset="icnirp_2010", height_m=height).verdict.overall == overall


def test_cables_have_no_electric_field_on_the_profile_or_at_a_place(table):
    found = study(
        "junction_zone", preset="icnirp_2010", places=table(places("Home,5,1"), "places.csv")
    )
    electric = [one for one in found.verdict.judgements if one.requirement.field == "E"]
    assert [(one.value, one.requirement.height) for one in electric] == [(0, 1), (0, None)]
    assert [one.place for one in electric] == ["", ""]  # where there is no field, none is highest


@pytest.mark.slow
def test_the_electric_field_is_reported_in_kilovolts_per_metre_with_its_own_rule(table):
    line = table(OVERHEAD)
    found = study(line, preset="icnirp_2010", limit_kv_per_m=1, house_x_m=9)
    x = np.linspace(0, 30, 3001)
    dense = Corridor.read(line).profile(x)["e_kv_per_m"]
    results = found.results()
    assert_close(results["e_peak_kv_per_m"], dense.max(), 1e-5)
    assert_close(results["place_e_kv_per_m"], dense[900], 1e-9)
    for side in ("left", "right"):
        assert_close(results[f"e_limit_distance_{side}_m"], x[dense > 1].max(), 1e-3)
    assert (results["e_verdict"], results["verdict"]) == ("exceeded", "met")
    assert results["judgements"][0].endswith(
        f"peaks at {dense.max():.4g} kV/m, so the limit of 1 kV/m is exceeded (given as a number)."
    )
    assert_close(found.verdict.share, dense.max(), 1e-5)
    assert_close(max(one.share for one in found.present.judgements()), dense.max(), 1e-5)
    assert {one.requirement.field for one in found.present.magnetic} == {"B"}


def test_the_flow_of_the_zone_is_the_one_that_gives_its_greater_reach(table):
    # The fields of the first two wires add on the right if they flow alike, and the third is close.
    rows = ["a,0,10,100,forward", "b,1,10,100,either", "c,-30,10,-20,forward", "d,-31,10,0,forward"]
    line = table("\n".join(["circuit,x_m,y_m,current_a,flow", *rows]))
    found = study(line, limit_ut=2)
    reaches = {
        case.description: case.scenario.zone.distances(found.centre) for case in found.load_cases
    }
    left, right = (max(reaches, key=lambda flow: reaches[flow][side]) for side in (0, 1))
    assert left != right
    assert found.present.zone_flow == max(reaches, key=lambda flow: max(reaches[flow]))


def test_a_limit_inside_any_band_is_reported_with_the_ends_of_that_band():
    limit = Requirement("B", 1e-6, 1.0, "a rule")
    clear = Judgement(limit, 0.5e-6, band=(0.4e-6, 0.6e-6))
    verdict = Verdict([clear, Judgement(limit, 0.9e-6, band=(0.8e-6, 1.1e-6))], [], [])
    assert verdict.results()["limit_in_band"] == "yes"
    assert "between 0.8 µT and 1.1 µT" in verdict.sentences()[-1]
    assert verdict.headline() == "Verdict: met."


def test_the_recommendation_carries_the_caveat_of_the_measure_that_it_names():
    found = study("junction_zone", load_factor=0.5)
    assert found.recommendation().endswith(found.remedies["loop"].caveat)


def test_only_a_measure_within_the_limits_is_said_to_be_within_them():
    found = study("junction_zone", frequency_hz=60)
    (named,) = re.findall("With “(.*?)”, the computed fields are within", found.recommendation())
    assert [one.verdict.share < 1 for one in found.measures if one.title == named] == [True]
    assert "are within" not in study("junction_zone", limit_ut=0.01).recommendation()


def test_a_limit_that_is_met_everywhere_needs_no_distance():
    found = study("junction_zone", preset="icnirp_2010")
    assert found.present.exposure.distances(found.centre) == (0, 0)
    assert (found.present.electric.peak, found.present.electric.distances(found.centre)) == (
        0,
        (0, 0),
    )


def test_a_tolerance_on_the_current_alone_scales_the_field_of_each_place(table):
    listed = table(places("Far,30,1", "Near,5,1"), "places.csv")
    found = study(
        "junction_zone", preset="netherlands", places=listed, samples=2000, **ONLY_CURRENT
    )
    results = found.results()
    low, value, high = (np.array(results[f"place_b_{end}ut"]) for end in ("low_", "", "high_"))
    assert_close(low / value, 0.9, 0.01)
    assert_close(high / value, 1.1, 0.01)
    assert results["b_judged_band_ut"] == [low[0], high[0]]
    assert_close(1e6 * np.array(found.verdict.judgements[0].band), [low[0], high[0]], 1e-12)


@pytest.mark.parametrize(
    ("x", "overall", "word"), [(-150.0, "undecided", "over"), (150.0, "exceeded", "within")]
)
def test_the_soil_is_in_doubt_if_it_takes_the_worst_place_across_the_limit(table, x, overall, word):
    # The current in a bonded earth wire raises the field on one side and lowers it on the other.
    header, *rows = OVERHEAD.split()
    wire = "5,14,,,,20,both_ends,0.0001"
    line = table("\n".join([f"{header},bonding,resistance_ohm_per_m", *rows, wire]))
    spots = np.array([[x, 1], [6 * x, 1]])
    without, with_soil = (
        1e6 * Corridor.read(line, soil_ohm_m=soil).worst_field(spots).field.max()
        for soil in (None, 1)
    )
    listed = table(places(f"Near,{x},1", f"Far,{6 * x},1"), "places.csv")
    limit = (without + with_soil) / 2
    verdict = study(line, limit_ut=limit, applies_at="places", places=listed).verdict
    (earth,) = doubts_among(verdict.findings)
    assert verdict.overall == overall
    assert (earth.id, earth.place.parameter) == ("earth-return", "soil_ohm_m")
    assert re.search(rf"{with_soil:.4g} µT.*\b{word}\b", earth.finding)
    assert "both_ends" not in earth.remedy


def test_a_band_along_a_profile_contains_a_limit_that_it_spans_at_any_one_point():
    nominal = np.array([1.0, 5.0])
    low, high = 0.8 * nominal, 1.2 * nominal
    band = Band(
        nominal=nominal,
        median=nominal,
        low=low,
        high=high,
        linear_low=low,
        linear_high=high,
        shares={},
    )
    assert [band.contains(limit) for limit in (0.5, 1, 3, 5, 7)] == [0, 1, 0, 1, 0]


@pytest.mark.parametrize("diameter", ["", "15"])
def test_an_earth_wire_that_could_take_a_place_over_the_limit_is_in_doubt(table, diameter):
    header, *rows = OVERHEAD.split()
    header += ",bonding,resistance_ohm_per_m"
    bonded = table("\n".join([header, *rows, "5,14,,,,15,both_ends,0.0002"]), "bonded.csv")
    unstated = table("\n".join([header, *rows, f"5,14,,,,{diameter},,"]))
    (without,) = Corridor.read(unstated).profile([-150])["b_ut"]
    (with_wire,) = Corridor.read(bonded, soil_ohm_m=1).profile([-150])["b_ut"]
    limit = (without + with_wire) / 2
    verdict = study(unstated, limit_ut=limit, applies_at="places", house_x_m=-150).verdict
    assert verdict.overall == "undecided"
    (earth,) = doubts_among(verdict.findings)
    assert earth.id == "earth-return"
    assert "both_ends" in earth.remedy
    assert f" {with_wire:.4g} µT" in earth.finding


@pytest.mark.slow
def test_the_bands_of_one_wire_s_peak_and_zone_scale_with_its_current(table):
    # Its field is 2 µT at the ground and meets the limit on a circle of 0.5 m.
    wire = table("x_m,y_m,current_a\n3,10,100\n")
    given = {"height_m": 0, "limit_ut": 40, "samples": 2000, **ONLY_CURRENT}
    bands = study(wire, **given).uncertainty
    for band in (bands.zone_left, bands.zone_right):
        assert_close([band.low, band.high], [0.45, 0.55], 0.005)
    assert_close(np.array([bands.zone_top.low, bands.zone_top.high]) - 10, [0.45, 0.55], 0.005)
    assert_close([bands.peak.low, bands.peak.high], [1.8e-6, 2.2e-6], 0.005)


@pytest.mark.slow
def test_the_band_of_the_peak_is_that_of_the_highest_of_many_humps(table):
    rows = [f"{k},{100 * k},4,{100 + k}" for k in range(12)]
    line = table("\n".join(["circuit,x_m,y_m,current_a", *rows]))
    exact = ONLY_CURRENT | {"tolerance_current_percent": 0}
    found = study(line, limit_ut=10, samples=20000, **exact)
    band = found.uncertainty.peak
    assert_close([band.low, band.high], found.present.exposure.peak, 1e-6)


def test_the_band_of_the_zone_s_top_follows_the_field_above_a_pair_of_wires(table):
    pair = table("circuit,x_m,y_m,current_a\n1,-0.3,10,100\n1,0.3,10,100\n")
    top = study(pair, limit_ut=40, samples=2000, **ONLY_CURRENT).uncertainty.zone_top
    # Above wires at x = ±a, B is at its limit where y² + a² = 2ry; r is one wire's reach.
    reach = 0.5 * np.array([0.9, 1.1])
    assert_close(np.array([top.low, top.high]) - 10, reach + np.sqrt(reach**2 - 0.3**2), 0.005)
