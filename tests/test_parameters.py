import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from linefields.errors import InputError
from linefields.numerals import read_number
from linefields.resources import PAPERS, chapter_module


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-3", 1e-3),
        ("0,5", 0.5),
        (" 0,125 ", 0.125),
        ("1.000", 1),
        ("−2,5E2", -250),
        ("1234,567", 1234.567),
        ("1\u00a0250,5", 1250.5),
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("1,000,000", 1e6),
        ("+.5", 0.5),
    ],
)
def test_numbers_are_read_as_typed(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    "value",
    [
        "1,000",
        "-12,345",
        "nan",
        "inf",
        "1e999",
        "1_000",
        "1,2,3",
        "5 m",
        "",
        True,
        None,
        [1],
        1j,
        math.nan,
        10**400,
    ],
)
def test_doubtful_numbers_are_refused(value):
    with pytest.raises(ValueError, match=r"ambiguous|not a"):
        read_number(value)


@pytest.mark.parametrize("chapter", PAPERS)
@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e30, 1e30, "1,000", "wide", True, None])
def test_every_parameter_refuses_nonsense_by_name(chapter, bad):
    model = chapter_module(chapter).Parameters
    for name in model.model_fields:
        with pytest.raises(InputError, match=name):
            model.read({name: bad})


@pytest.mark.parametrize(
    ("chapter", "values", "message"),
    [
        ("bonded_shields", {"spacng_m": 1}, "spacng_m.*did you mean spacing_m"),
        ("bonded_shields", {"spacing_m": 0.05}, "spacing_m.*overlap"),
        ("bonded_shields", {"layout": "trefoil", "spacing_m": 2}, "depth_m.*above ground"),
        ("loop_length", {"distance_m": 0.6}, "distance_m"),
        ("single_loop", {"loop_height_m": 2}, "loop_height_m"),
        ("single_loop", {"loop_height_m": 0, "loop_half_width_m": 0.5}, "overlap"),
        ("shielded_busduct", {"spacing_m": 0.6}, "spacing_m.*overlap"),
        ("conductor_sag", {"clearance_m": 26}, "clearance_m"),
        ("conductor_sag", {"conductor_radius_m": 9}, "conductor_radius_m"),
        ("your_line", {"preset": "icnirp"}, "preset"),
        ("your_line", {"height_m": -1.5}, "height_m.*passes through"),
    ],
)
def test_impossible_cases_are_named(chapter, values, message):
    with pytest.raises(InputError, match=message):
        chapter_module(chapter).Parameters.read(values)


@pytest.mark.slow
@pytest.mark.parametrize("chapter", PAPERS)
@given(data=st.data())
def test_any_inputs_give_finite_results_or_a_clear_error(chapter, data):
    module = chapter_module(chapter)
    defaults = {k: v for k, v in module.Parameters() if isinstance(v, float)}
    names = data.draw(st.sets(st.sampled_from(sorted(defaults)), max_size=3))
    values = {name: defaults[name] * 10 ** data.draw(st.floats(-2, 2)) for name in sorted(names)}
    try:
        case = module.Parameters.read(values)
    except InputError:
        return
    results = module.results(case)
    assert json.dumps(results, allow_nan=False)
    assert module.summary(case, results).endswith(".")
