"""The result keys of a study of one cross-section, and its recommendation."""

import json
import re
from itertools import pairwise

import nbformat
import numpy as np
import pytest
from helpers import assert_close, assert_quoted
from section_cases import LINE_220KV, flat_circuit, study

from linefields.resources import BOOK, DATA
from linestudy.section.model.corridor import Corridor
from linestudy.studies.line import RESULTS, Parameters, assess


def test_every_key_and_parameter_is_described_and_the_overall_verdict_leads():
    found = assess("double_circuit_cable", house_x_m=4)
    assert list(found) == list(RESULTS)
    assert list(found)[:2] == ["overall_verdict", "doubts"]
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    assert Parameters.quantities().keys() == Parameters.model_fields.keys()


def test_the_electric_keys_are_those_of_the_profile(table):
    rows = [f"{x},12,500,{phase},400,30" for x, phase in ((-6, 0), (0, 120), (9, 240))]
    path = table("\n".join(["x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm", *rows]))
    found, line = assess(path, limit_ut=99, limit_kv_per_m=1, samples=0), Corridor.read(path)
    dense = line.profile(np.linspace(-30, 30, 6001))["e_kv_per_m"]
    assert_close(found["e_peak_kv_per_m"], dense.max(), 1e-6)
    edges = [1.5 - found["e_limit_distance_left_m"], 1.5 + found["e_limit_distance_right_m"]]
    assert_close(line.profile(edges)["e_kv_per_m"], [1, 1], 1e-8)
    assert (found["e_verdict"], found["limit_kv_per_m"], found["centre_x_m"]) == (
        "exceeded",
        1,
        1.5,
    )


@pytest.mark.slow
def test_the_electric_field_is_reported_in_kilovolts_per_metre_with_its_own_rule(table):
    line = table(LINE_220KV)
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


def test_row_order_changes_no_result(table):
    header, *rows = (DATA / "examples" / "double_circuit_cable.csv").read_text().splitlines()
    assert assess(table("\n".join([header, *rows[::-1]]))) == assess("double_circuit_cable")


@pytest.mark.slow
@pytest.mark.parametrize("given", [{}, {"applies_at": "places", "limit_ut": 1}])
def test_moving_the_origin_changes_only_the_positions(study_rows, given):
    here, there = (
        study_rows(
            flat_circuit(x=x, shield="0.03,0.0002,cross"), house_x_m=x + 7, **given
        ).results()
        for x in (0, -40)
    )
    assert "A length of" in here["loop_note"]
    for key, value in here.items():
        if key.endswith("x_m"):
            assert_close(there[key], np.subtract(value, 40), 1e-5)
        elif value and isinstance(value, float):
            assert_close(there[key], value, 1e-5)
        elif isinstance(value, str):
            assert there[key] == value


def test_the_simplest_measure_leads_and_each_is_judged_by_the_preset_s_rule():
    found = study("junction_zone", preset="ukraine_urban", load_factor=0.5)
    assert [(one.key, one.outcome) for one in found.measures] == [
        ("closer", "met"),
        ("distance", "met"),
        ("loop", "met"),
        ("trefoil", "exceeded"),
        ("bonding", "exceeded"),
    ]
    assert found.remedies["trefoil"].exposure.peak < 10e-6  # at 1 m, where the rule does not apply
    assert all(one.caveat for one in found.measures)
    assert list(found.not_applicable) == ["Best phase order"]
    advice = found.recommendation()
    assert advice.startswith("The measure “Closer spacing” meets every")
    assert found.remedies["closer"].caveat in advice
    assert "also be met with “More depth” or “Single loop with cores”" in advice
    assert advice.endswith("costs in ampacity.")


def test_a_simpler_measure_is_advised_before_one_that_leaves_less_field():
    found = assess("junction_zone", limit_ut=20, samples=0)
    assert found["measures_advised"][:4] == ["closer", "trefoil", "distance", "bonding"]
    assert found["measures_ranked"][:4] == ["closer", "distance", "trefoil", "bonding"]


def test_the_advice_is_about_the_electric_field_when_that_is_exceeded(table):
    found = assess(table(LINE_220KV), limit_ut=100, limit_kv_per_m=2, extra_distance_m=2)
    higher = assess(table(LINE_220KV.replace(",10,", ",12,")), limit_ut=100, samples=0)
    assert_close(found["distance_e_judged_kv_per_m"], higher["e_peak_kv_per_m"], 1e-9)
    advice = found["recommendation"]
    assert advice.startswith("The electric field must be lowered. The measure “More height”")
    assert f"leaves {higher['e_peak_kv_per_m']:.3g} kV/m" in advice
    assert not re.search("depth|µT|ampacity", advice)


def test_only_a_measure_within_the_limits_is_said_to_be_within_them():
    found = study("junction_zone", frequency_hz=60)
    (named,) = re.findall("With “(.*?)”, the computed fields are within", found.recommendation())
    assert [one.verdict.share < 1 for one in found.measures if one.title == named] == [True]
    assert "are within" not in study("junction_zone", limit_ut=0.01).recommendation()


def test_the_chapter_s_typed_answers_are_those_of_the_package():
    found = assess("junction_zone")
    value, (_, high) = found["b_judged_ut"], found["b_judged_band_ut"]
    for words in (
        f"It has {value:.0f} µT where the limit is 10 µT",
        f"would leave {found['closer_b_judged_ut']:.1f} µT",
        f"met up to {1e4 // value:.0f} A",
        f"stay below {1e4 // high:.0f} A",
        f"check first is the {found['main_uncertainty']}",
    ):
        assert_quoted("your_line.ipynb", words)


def test_the_chapter_s_other_answers_quote_the_outputs_of_their_solutions():
    cells = nbformat.read(BOOK / "your_line.ipynb", 4).cells
    solved = [pair for pair in pairwise(cells) if "solution" in pair[0].metadata.get("tags", ())]
    for solution, answer in solved[1:]:
        quoted = set(re.findall(r"\d+\.\d+", answer.source)) - {"1.8"}  # that one is a ratio
        assert set() < quoted <= set(re.findall(r"\d+\.\d+", solution.outputs[0].text))
