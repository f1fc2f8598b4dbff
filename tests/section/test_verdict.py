"""A limit is met only where its rule says so, and only when nothing is in doubt."""

import json
import re

import numpy as np
import pytest
from helpers import assert_close, invoke, python
from section_cases import doubt_ids

from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linestudy.judging.findings import InputPlace, doubt, doubts_among
from linestudy.judging.presets import presets
from linestudy.judging.verdict import Judgement, Requirement, Verdict, at_height, verdict_lines
from linestudy.section.model.corridor import Corridor
from linestudy.studies.line import RESULTS, LineStudy, Parameters, assess, summary

HEADER = "name,circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm"
ONE_MICROTESLA = Requirement("B", 1e-6, 1.0, "a rule")
A_DOUBT = doubt("some-doubt", "the load is unclear", "look again")


def overhead(kilovolts=110, more=""):
    rows = [f"{n},1,{5 * k - 5},12,500,{120 * k},{kilovolts},20" for k, n in enumerate("ABC")]
    return "\n".join([HEADER, *rows, more])


def places(*rows):
    return "\n".join(["name,x_m,height_m", *rows])


def verdict(table, **parameters):
    given = {"table": table, "samples": 0, **parameters}
    return LineStudy(Parameters.read(given | Parameters.implied(given))).verdict


@pytest.mark.parametrize(
    ("values", "doubts", "overall"),
    [
        ([1e-6], [], "met"),
        ([0.0, None], [], "met"),
        ([1e-6], [A_DOUBT], "undecided"),
        pytest.param(
            [None],
            [],
            "undecided",
            marks=pytest.mark.xfail(strict=True, reason="judging nothing counts as met"),
        ),
        ([0.5e-6, 1.000001e-6], [], "exceeded"),
        ([2e-6], [A_DOUBT], "exceeded"),
        ([np.nan], [], "exceeded"),
    ],
)
def test_met_needs_a_value_within_every_limit_and_no_doubt(values, doubts, overall):
    assert Verdict([Judgement(ONE_MICROTESLA, v) for v in values], doubts, []).overall == overall


def test_the_word_met_is_used_only_when_the_verdict_is_met():
    within, over = (Judgement(ONE_MICROTESLA, value) for value in (0.5e-6, 2e-6))
    assert "the limit of 1 µT is met" in Verdict([within], [], []).sentences()[0]
    for found in (Verdict([within], [A_DOUBT], []), Verdict([within, over], [], [])):
        assert "met" not in " ".join(verdict_lines(found.results()))
    assert verdict_lines(Verdict([within], [A_DOUBT] * 2, []).results()) == [
        "Verdict: undecided. Nothing that was judged is over its limit, but one point is in doubt.",
        "The magnetic field at 1 m above ground peaks at 0.5 µT, which is within the limit of "
        "1 µT (a rule).",
        "Doubt: The load is unclear. To settle this, look again.",
    ]


def test_a_value_just_over_its_limit_is_not_printed_as_the_limit():
    assert Judgement(ONE_MICROTESLA, 1.00002e-6).sentence() == (
        "The magnetic field at 1 m above ground peaks at 1.00002 µT, "
        "so the limit of 1 µT is exceeded (a rule)."
    )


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


def test_the_electric_field_alone_can_exceed(table):
    found = verdict(table(overhead(1000)), preset="icnirp_2010")
    assert [(j.requirement.field, j.outcome) for j in found.judgements] == [
        ("B", "met"),
        ("E", "exceeded"),
    ]
    assert found.overall == "exceeded"
    assert found.sentences()[0].startswith("The electric field at 1 m above ground")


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


def test_a_place_typed_in_millimetres_is_a_doubt(table):
    found = verdict("junction_zone", preset="netherlands", places=table(places("Room,3500,1")))
    assert found.overall == "undecided"
    assert doubt_ids(found.findings) == ["place-far-away"]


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


def test_the_electric_limit_applies_at_the_places_too(table):
    balcony = table(places("Balcony,6.5,12"), "places.csv")
    found = verdict(table(overhead()), preset="icnirp_2010", places=balcony)
    assert [j.outcome for j in found.judgements] == ["met", "met", "met", "exceeded"]


@pytest.mark.slow
def test_a_high_place_is_judged_where_the_sagging_conductors_come_closest(table):
    flat = table(places("Flat,20,22"), "places.csv")
    study = LineStudy(Parameters.read({"table": "overhead_500kv", "places": flat}))
    along = study.line.worst_field(points_at(20, 22, np.linspace(0, 175, 500))).field
    assert along.max() > 1.5 * along[0]
    assert_close(study.present.places[0].b, along.max(), 1e-4)
    above = verdict("overhead_500kv", limit_ut=99, height_m=29)
    assert doubt_ids(above.findings)[0] == "profile-above-sag"


def test_a_place_inside_a_conductor_is_refused_by_its_row(table):
    rooms = table(places("Room,30,1", "Nest,12,20"), "places.csv")
    with pytest.raises(InputError, match="row 3: the place 'Nest' lies inside the conductor 'C'"):
        Parameters.read({"table": "overhead_500kv", "places": rooms})


def test_earth_return_that_could_change_the_verdict_is_a_doubt(table):
    # An earth wire bonded at both ends drives a current round the earth, whose field falls slowly.
    line = table(overhead(more="Earth wire,,-5,15,,,,12"))
    given = {"house_x_m": 60, "applies_at": "places"}
    free = verdict(line, limit_ut=1, **given)
    assert free.overall == "met"
    close = verdict(line, limit_ut=1.3e6 * free.judgements[0].value, **given)
    assert close.overall == "undecided"
    (earth,) = doubts_among(close.findings)
    assert (earth.id, earth.place.parameter) == ("earth-return", "soil_ohm_m")
    assert "both_ends" in earth.remedy
    assert " over " in earth.finding
    # A soil alone does not settle it, since the wire would still carry nothing.
    given |= {"limit_ut": 1.3e6 * free.judgements[0].value, "soil_ohm_m": 100}
    (earth,) = doubts_among(verdict(line, **given).findings)
    assert (earth.id, earth.place) == ("earth-return", InputPlace(heading="bonding"))
    header, *rows, wire = line.read_text().split("\n")
    for bonding, overall in (("single_point,", "met"), ("both_ends,0.0002", "exceeded")):
        text = [header + ",bonding,resistance_ohm_per_m", *rows, f"{wire},{bonding}"]
        found = verdict(table("\n".join(text)), **given)
        assert (found.overall, found.doubts) == (overall, [])


def test_an_idle_wire_with_no_room_to_be_an_earth_wire_is_left_alone(table):
    assert verdict(table(overhead(more="Thread,,0.012,12,,,,")), limit_ut=7).overall == "met"


@pytest.mark.slow
@pytest.mark.parametrize("height", [1, 30])
@pytest.mark.parametrize("factor", [0.9, 0.995, 1.005, 1.1])
def test_the_doubt_about_soil_arises_exactly_when_a_soil_changes_the_verdict(table, factor, height):
    given = {"table": table(overhead().replace("500,240", "380,240")), "height_m": height}
    peak = verdict(**given, limit_ut=1).judgements[0].value
    given["limit_ut"] = 1e6 * peak * factor
    outcomes = {
        verdict(**given, soil_ohm_m=soil).judgements[0].outcome
        for soil in (None, 1, 10, 100, 1e3, 1e4)
    }
    doubted = "earth-return" in doubt_ids(verdict(**given).findings)
    assert doubted == (len(outcomes) == 2)


def test_a_limit_inside_the_band_is_said_beside_the_verdict_and_is_no_doubt():
    near, far = (assess("junction_zone", limit_ut=limit) for limit in (28, 40))
    assert [(one["overall_verdict"], one["limit_in_band"]) for one in (near, far)] == [
        ("met", "yes"),
        ("met", "no"),
    ]
    assert near["b_judged_band_ut"][0] < near["b_judged_ut"] < 28 < near["b_judged_band_ut"][1]
    assert "inside the uncertainty band" in near["judgements"][-1]
    assert "margin is smaller" in near["recommendation"]
    assert far["recommendation"] == "No mitigation is needed."


def test_the_electric_limit_can_lie_inside_its_band_too(table):
    given = {"table": table(overhead()), "limit_ut": 100, "house_x_m": 9, "samples": 200}
    *_, on_profile, at_house = verdict(**given, limit_kv_per_m=100).judgements
    for one in (on_profile, at_house):
        assert 0.8 * one.value < one.band[0] < one.value < one.band[1] < 1.2 * one.value
    close = verdict(**given, limit_kv_per_m=1.001e-3 * on_profile.value)
    assert close.overall == "met"
    assert "the electric field at 1 m above ground is between" in " ".join(close.sentences())


def test_the_tolerances_and_the_seed_reach_the_bands():
    fixed = {f"tolerance_{name}": 0 for name in ("position_m", "unbalance_percent")}
    found = assess("junction_zone", tolerance_current_percent=20, house_x_m=9, **fixed)
    assert_close(found["b_judged_band_ut"], found["b_judged_ut"] * np.array([0.8, 1.2]), 1e-3)
    assert found["main_uncertainty"] == "current"
    # The zone of a balanced line grows nearly as the root of its current.
    assert_close(found["zone_left_band_m"], found["zone_left_m"] * np.sqrt([0.8, 1.2]), 0.005)
    bands = [verdict("junction_zone", samples=99, seed=s).judgements[0].band for s in (1, 1, 2)]
    assert bands[0] == bands[1] != bands[2]
    assert verdict("junction_zone").results()["limit_in_band"] is None


def test_a_user_s_own_presets_are_read_from_a_file(table):
    own = table('[Mine]\nlimit_ut = 50\nheight_m = 0\nsource = "Our rule"\n', "own.toml")
    case = Parameters.read({"preset": "mine", "preset_file": own})
    assert case.limits_used() == {"limit_ut": 50, "limit_height_m": 0, "limit_kv_per_m": None}
    assert case.files()["preset_file"] == own
    assert LineStudy(case).verdict.sentences()[0].endswith("50 µT is exceeded (Our rule).")
    assert presets(own).keys() == {"mine", *presets()}
    own.write_text("[mine]\nlimit_ut = 99\n")
    assert verdict("junction_zone", preset="mine", preset_file=own).overall == "met"
    with pytest.raises(InputError, match=r"name the preset in it that applies \(mine\)"):
        Parameters.read({"preset_file": own})


def test_a_preset_s_height_holds_for_its_electric_limit_but_not_for_a_number(table):
    own = table("[mine]\nlimit_ut = 99\nlimit_kv_per_m = 0.8\nheight_m = 6", "own.toml")
    given = {"table": table(overhead()), "preset": "mine", "preset_file": own}
    assert verdict(**given).judgements[1].where == "at 6 m above ground"
    assert verdict(**given).overall == "exceeded"
    assert verdict(**given, limit_kv_per_m=0.8).overall == "met"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[a]\nlimit_ut = 1\nhieght_m = 0", "did you mean height_m"),
        ("[a]\nheight_m = 1\n[b]\nlimit_ut = -1", r"\[a\] needs limit_ut.*\[b\] limit_ut: must"),
        ('[a]\nlimit_ut = 1\napplies_at = "places"\nheight_m = 1', "their own heights"),
        ("[a]\nlimit_ut = 1\n[A]\nlimit_ut = 2", "given twice"),
        ("limit_ut = 1", "names its preset"),
        ("[a]\nlimit_ut = 1,5", "not a TOML file"),
        ("", "holds no preset"),
        ("[b]\nlimit_ut = 1", "there is no preset 'a'"),
        (None, "cannot be read"),
    ],
)
def test_a_bad_file_of_presets_is_refused_with_the_reason(table, tmp_path, content, words):
    path = tmp_path / "absent.toml" if content is None else table(content, "own.toml")
    with pytest.raises(InputError, match=words):
        Parameters.read({"preset": "a", "preset_file": path})


def test_every_preset_says_where_it_applies_what_it_assumes_and_how_it_was_checked():
    assert all(p.where and p.current and p.checked and p.frequency_hz for p in presets().values())
    assumed = verdict("junction_zone", preset="italy_quality").conditions[-1]
    assert (assumed.id, assumed.place.parameter) == ("assumed-current", "preset")
    assert "rated current" in assumed.finding  # the preset's own words


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"samples": 5}, "at least 20"),
        ({"phase_objective": "places"}, "give --places"),
        ({"project": 1.10}, "must be text"),
        ({"frequency_hz": 0}, "DC lines"),
        ({"earthing_ohm": 5}, "needs soil_ohm_m"),
    ],
)
def test_impossible_settings_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        Parameters.read(given)


def test_the_head_of_the_report_is_kept_as_given():
    given = {"project": " 007 <b>", "author": "=Ö", "date": "01.03.2026"}
    assert Parameters.read(given).model_dump(exclude_unset=True) == given


def test_every_key_and_parameter_is_described_and_the_overall_verdict_leads():
    found = assess("double_circuit_cable", house_x_m=4)
    assert list(found) == list(RESULTS)
    assert list(found)[:2] == ["overall_verdict", "doubts"]
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    assert Parameters.quantities().keys() == Parameters.model_fields.keys()


def test_every_flag_of_assess_is_a_parameter_and_the_reverse():
    from linestudy.cli.assess import assess as command

    assert {one.name for one in command.params} == {"out", *Parameters.model_fields}


@pytest.mark.slow
def test_the_verdict_alone_loads_nothing_slow_and_writes_nothing(tmp_path):
    flags = ["assess", "double_circuit_cable", "--limit-ut", "1"]
    done = python("-X", "importtime", "-m", "linefields", *flags, cwd=tmp_path)
    assert done.stdout.startswith("Verdict: exceeded.\nThe magnetic field at 1 m above ground")
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "linestudy.studies.line" in loaded
    slow = {
        "matplotlib",
        "numba",
        "scipy.optimize",
        "papermill",
        "linestudy.section.measures.catalogue",
    }
    assert not loaded & slow
    assert not list(tmp_path.iterdir())
