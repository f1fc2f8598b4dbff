"""A limit is met only where its rule says so, and only when nothing is in doubt."""

import json

import pytest
from helpers import assert_close, invoke
from section_cases import doubt_ids, overhead, places, study, verdict

from linestudy.judging.findings import notes_among
from linestudy.studies.line import LineStudy, Parameters, assess, summary


@pytest.mark.slow
def test_presets_give_both_limits_and_a_number_overrides_them():
    given = {"table": "overhead_500kv", "preset": "ICNIRP_2010", "frequency_hz": 60}
    found = assess(**given)
    assert (found["verdict"], found["e_verdict"], found["limit_ut"]) == ("met", "exceeded", 200)
    (warning,) = notes_among(LineStudy(Parameters.read(given | {"samples": 0})).verdict.findings)
    assert (warning.id, warning.place.parameter) == ("preset-frequency", "preset")
    assert found["warnings"] == [warning.sentence]
    assert assess("overhead_500kv", preset="icnirp_2010", limit_ut=3)["limit_ut"] == 3


def test_the_ukrainian_limit_is_judged_at_half_a_metre():
    found = assess("junction_zone", preset="ukraine_urban", load_factor=0.35)
    assert (found["overall_verdict"], found["verdict"]) == ("exceeded", "met")
    assert_close([found["b_peak_ut"], found["b_judged_ut"]], [9.39, 14.41], 3e-4)
    assert "at 0.5 m above ground peaks at 14.41 µT" in found["judgements"][0]
    assert "electric field was not assessed" in found["judgements"][1]


def test_the_default_preset_imposes_nothing_on_a_number():
    # A notebook passes every parameter, the default preset among them.
    case = Parameters(preset="ukraine_urban", limit_ut=10, load_factor=0.35, samples=0)
    found = LineStudy(case).results()
    assert (found["overall_verdict"], found["limit_height_m"]) == ("met", 1)
    assert case.chosen_preset is None
    assert "Ukraine" not in json.dumps(found)
    assert "assumes" not in summary(case, found)


def test_a_preset_that_is_named_beside_a_number_keeps_its_rule():
    given = {"limit_ut": 10, "load_factor": 0.35}
    assert verdict("junction_zone", preset="Ukraine_urban", **given).overall == "exceeded"
    assert verdict("junction_zone", preset="ukraine_living", **given).overall == "exceeded"
    assert (
        verdict("junction_zone", preset="ukraine_living", applies_at="height", **given).overall
        == "met"
    )
    flags = "--preset ukraine_urban --limit-ut 10 --load-factor 0.35"
    assert invoke("assess", "junction_zone", *flags.split()).stdout.startswith("Verdict: exceeded.")


@pytest.mark.parametrize(
    ("given", "overall"),
    [
        ({"preset": "icnirp_2010", "height_m": 2}, "met"),
        ({"preset": "icnirp_2010", "height_m": 100}, "undecided"),
        ({"preset": "icnirp_2010", "height_m": -9}, "undecided"),
        ({"preset": "italy_attention", "height_m": 9, "house_x_m": 50}, "undecided"),
        ({"preset": "netherlands", "height_m": 9, "house_x_m": 50}, "met"),
        ({"preset": "ukraine_urban", "height_m": 9, "load_factor": 0.1}, "met"),
        ({"limit_ut": 200, "height_m": 100}, "met"),
    ],
)
def test_a_published_limit_is_not_met_by_judging_it_away_from_people(given, overall):
    assert verdict("junction_zone", **given).overall == overall


@pytest.mark.parametrize(("height", "overall"), [(0, "met"), (2, "met"), (2.5, "undecided")])
def test_a_published_limit_is_met_only_at_a_height_where_people_stand(height, overall):
    assert study("junction_zone", preset="icnirp_2010", height_m=height).verdict.overall == overall


def test_a_preset_for_another_frequency_is_a_doubt():
    given = {"frequency_hz": 60, "preset": "icnirp_2010"}
    assert verdict("junction_zone", **given).overall == "undecided"
    assert verdict("junction_zone", **given, limit_ut=200).overall == "undecided"
    assert verdict("junction_zone", **given, limit_ut=200, limit_kv_per_m=4).overall == "met"
    assert verdict("junction_zone", frequency_hz=60, preset="icnirp_2010_60hz").overall == "met"


def test_a_rule_for_places_judges_those_and_needs_some(table):
    line = table(overhead())
    without = verdict(line, preset="italy_quality")
    assert (without.overall, without.judgements[0].outcome) == ("undecided", "not assessed")
    assert doubt_ids(without.findings) == ["no-places-listed"]

    garden, attic = "Garden,14,1", "Attic,14,9"
    listed = [table(places(*rows), f"{len(rows)}.csv") for rows in ([garden], [garden, attic])]
    low, high = (verdict(line, preset="italy_quality", places=one) for one in listed)
    assert (low.overall, high.overall, high.judgements[0].place) == ("met", "exceeded", "Attic")
    # A number applies on the profile as well, unless the user says otherwise.
    assert verdict(line, limit_ut=3, places=listed[0]).overall == "exceeded"
    assert verdict(line, limit_ut=3, places=listed[0], applies_at="places").overall == "met"


def test_a_rule_for_places_still_limits_the_field_above_the_cables():
    found = verdict("junction_zone", preset="switzerland", house_x_m=90, load_factor=4)
    assert [j.outcome for j in found.judgements[:2]] == ["met", "exceeded"]
