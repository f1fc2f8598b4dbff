"""The height, place and direction of flow at which a cross-section is judged."""

import re

import numpy as np
import pytest
from helpers import assert_close
from section_cases import double_circuit, doubt_ids, overhead, places, study, verdict

from linefields.fields.arrays import points_at
from linestudy.judging.findings import doubts_among
from linestudy.judging.verdict import at_height
from linestudy.section.model.corridor import Corridor
from linestudy.studies.line import LineStudy, Parameters, assess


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


def test_a_limit_just_under_the_peak_is_exceeded_and_one_just_over_is_not():
    peak = assess("double_circuit_cable")["b_peak_ut"]
    assert assess("double_circuit_cable", limit_ut=peak * (1 - 1e-7))["verdict"] == "exceeded"
    met = assess("double_circuit_cable", limit_ut=peak * (1 + 1e-7))
    assert (met["verdict"], met["limit_crossings_x_m"], met["limit_distance_left_m"]) == (
        "met",
        [],
        0,
    )


def test_a_limit_that_is_met_everywhere_needs_no_distance():
    found = study("junction_zone", preset="icnirp_2010")
    assert found.present.exposure.distances(found.centre) == (0, 0)
    assert (found.present.electric.peak, found.present.electric.distances(found.centre)) == (
        0,
        (0, 0),
    )


def test_a_profile_over_the_limit_where_it_is_not_judged_is_mentioned():
    found = verdict("junction_zone", height_m=0, load_factor=0.2)
    assert found.overall == "met"
    load, peak = found.conditions[:2]
    assert (load.id, load.place.parameter, peak.id) == (
        "load-factor",
        "load_factor",
        "peak-not-judged",
    )
    assert " 0.2" in load.finding
    assert re.search(rf"{at_height(0)}.* 14\.1", peak.finding)


def test_a_rule_whose_height_cuts_a_conductor_is_judged_on_its_surface(table):
    found = assess(table("x_m,y_m,current_a,diameter_mm\n0,0.5,100,40\n"), samples=0)
    assert found["overall_verdict"] == "exceeded"
    assert_close(found["b_judged_ut"], 0.2 * 100 / 0.02, 1e-8)


def test_places_are_judged_at_their_own_heights_and_ranked(table):
    line = table(overhead())
    rooms = table(places("Fence,-20,1", "Attic,14,9", "Cellar,14,-2"), "places.csv")
    found = assess(line, limit_ut=3, places=rooms, house_x_m=0)
    assert found["place_names"] == ["House", "Attic", "Cellar", "Fence"]
    spots = [(0, 1), (14, 9), (14, -2), (-20, 1)]
    profiles = [Corridor.read(line).profile([x], height_m=height) for x, height in spots]
    assert_close(found["place_b_ut"], [one["b_ut"][0] for one in profiles], 1e-12)
    assert_close(found["place_e_kv_per_m"], [one["e_kv_per_m"][0] for one in profiles], 1e-12)
    assert found["b_worst_place_ut"] == found["place_b_ut"][0]
    assert np.less(found["place_b_low_ut"], found["place_b_ut"]).all()
    assert np.less(found["place_b_ut"], found["place_b_high_ut"]).all()


@pytest.mark.slow
def test_a_high_place_is_judged_where_the_sagging_conductors_come_closest(table):
    flat = table(places("Flat,20,22"), "places.csv")
    study = LineStudy(Parameters.read({"table": "overhead_500kv", "places": flat}))
    along = study.line.worst_field(points_at(20, 22, np.linspace(0, 175, 500))).field
    assert along.max() > 1.5 * along[0]
    assert_close(study.present.places[0].b, along.max(), 1e-4)
    above = verdict("overhead_500kv", limit_ut=99, height_m=29)
    assert doubt_ids(above.findings)[0] == "profile-above-sag"


@pytest.mark.slow
def test_either_gives_the_worst_of_the_directions_and_names_it(table):
    given = {"limit_ut": 0.4, "house_x_m": 0.5, "height_m": 22, "samples": 0}
    given["applies_at"] = "places"
    same, opposed, either = (
        assess(table(double_circuit("forward", flow)), **given)
        for flow in ("forward", "reverse", "either")
    )
    for key in ("b_peak_ut", "b_house_ut", "zone_left_m", "zone_top_m", "limit_distance_right_m"):
        assert_close(either[key], max(same[key], opposed[key]), 1e-9)
    assert same["e_peak_kv_per_m"] == opposed["e_peak_kv_per_m"]
    # Opposed flows raise the field between the circuits, and equal ones widen the zone.
    assert opposed["b_house_ut"] > same["b_house_ut"]
    assert either["governing_flow"] == "circuit 2 reversed"
    assert either["zone_flow"] == "circuit 2 forward"
    assert "circuit 2 reversed" in either["judgements"][-1]
    assert (same["governing_flow"], same["zone_flow"]) == (None, None)

    cases = study(table(double_circuit("forward", "either")), **given).load_cases
    assert_close(
        [1e6 * one.value for one in cases], [same["b_house_ut"], opposed["b_house_ut"]], 1e-9
    )
    assert [one.governs for one in cases] == [False, True]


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


def test_cables_have_no_electric_field_on_the_profile_or_at_a_place(table):
    found = study(
        "junction_zone", preset="icnirp_2010", places=table(places("Home,5,1"), "places.csv")
    )
    electric = [one for one in found.verdict.judgements if one.requirement.field == "E"]
    assert [(one.value, one.requirement.height) for one in electric] == [(0, 1), (0, None)]
    assert [one.place for one in electric] == ["", ""]  # where there is no field, none is highest


def test_the_electric_field_alone_can_exceed(table):
    found = verdict(table(overhead(1000)), preset="icnirp_2010")
    assert [(j.requirement.field, j.outcome) for j in found.judgements] == [
        ("B", "met"),
        ("E", "exceeded"),
    ]
    assert found.overall == "exceeded"
    assert found.sentences()[0].startswith("The electric field at 1 m above ground")


def test_the_electric_limit_applies_at_the_places_too(table):
    balcony = table(places("Balcony,6.5,12"), "places.csv")
    found = verdict(table(overhead()), preset="icnirp_2010", places=balcony)
    assert [j.outcome for j in found.judgements] == ["met", "met", "met", "exceeded"]


def test_an_electric_limit_without_a_voltage_is_not_taken_for_met(table):
    found = verdict(table(overhead("")), preset="icnirp_2010")
    assert (found.overall, found.judgements[1].outcome) == ("undecided", "not assessed")
    (missing,) = doubts_among(found.findings)
    assert (missing.id, missing.place.heading) == ("no-voltage", "voltage_kv")
    assert "'1'" in missing.finding
    assert verdict(table(overhead("")), limit_ut=200).overall == "met"


@pytest.mark.parametrize("source", [overhead(), overhead(0), "junction_zone"])
def test_a_clean_table_within_both_limits_is_met(table, source):
    found = verdict(table(source) if "," in source else source, preset="icnirp_2010")
    assert (found.overall, found.doubts) == ("met", [])
    assert [j.outcome for j in found.judgements] == ["met", "met"]


def test_a_doubt_about_either_table_withholds_met_until_it_is_settled(table):
    header, *rows = overhead().split()
    line = table("\n".join([header + ",Zork", *(row + ",7" for row in rows)]))
    rooms = table("name,x_m,height_m,Blip\nRoom,40,2,7\n", "places.csv")
    given = {"limit_ut": 100, "places": rooms}
    assert [
        (one.place.table, one.place.heading)
        for one in doubts_among(verdict(line, **given).findings)
    ] == [("line.csv", "Zork"), ("places.csv", "Blip")]
    assert verdict(line, **given, ignore_column="Zork").overall == "undecided"
    assert verdict(line, **given, ignore_column=["Zork", "Blip"]).overall == "met"


def test_a_place_typed_in_millimetres_is_a_doubt(table):
    found = verdict("junction_zone", preset="netherlands", places=table(places("Room,3500,1")))
    assert found.overall == "undecided"
    assert doubt_ids(found.findings) == ["place-far-away"]


def test_a_line_with_no_current_has_no_field_and_is_undecided(table):
    found = assess(table("x_m,y_m\n3,10\n"), limit_ut=1e-6)
    assert found["overall_verdict"] == "undecided"
    assert (found["verdict"], found["b_peak_ut"], found["b_peak_x_m"]) == ("met", 0, 3)
