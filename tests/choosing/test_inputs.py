import json
import math

import pytest
from helpers import invoke, records
from hypothesis import given, settings
from hypothesis import strategies as st

from linefields import choosing
from linefields.choosing import Parameters
from linefields.errors import InputError


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e30, 1e30, "1,000", "wide", True, None])
def test_every_parameter_refuses_nonsense_by_name(bad):
    for name in Parameters.model_fields:
        with pytest.raises(InputError, match=name):
            Parameters.read({name: bad})


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"spacing_m": 0.07}, "spacing_m.*overlap"),
        ({"cable_diameter_mm": 120, "spacing_m": 0.1}, "cable_diameter_mm.*overlap"),
        ({"shield_diameter_mm": 80}, "shield_diameter_mm.*between"),
        ({"conductor_diameter_mm": 70}, "between conductor_diameter_mm"),
        ({"depth_m": 0.3, "closer_gap_mm": 400}, "depth_m.*above the ground"),
        ({"plate_lift_m": 0.038}, "plate_lift_m.*through a cable"),
        ({"plate_lift_m": 0}, "plate_lift_m.*through a cable"),
        ({"plate_lift_m": 1.499}, "plate_lift_m.*above the ground"),
        ({"depth_m": 0.3}, "plate_lift_m.*above the ground.*depth_m"),
        ({"loop_lift_m": 0.04}, "loop_lift_m.*through a cable"),
        ({"loop_lift_m": 1.495}, "loop_lift_m.*above the ground"),
        ({"plain_loop_count": 2.5}, "plain_loop_count"),
        (
            {"plain_loop_count": 12, "loop_area_mm2": 2500, "depth_m": 0.4, "spacing_m": 0.1},
            "plain_loop_count.*overlap",
        ),
        ({"plate_thickness_mm": 13}, "plate_thickness_mm.*skin depth"),
        ({"plate_lift_m": 1.498, "height_m": 0}, "plate_width_m.*too wide"),
        ({"ambient_c": 90}, "ambient_c is not below conductor_limit_c"),
        ({"conductor_limit_c": 15}, "ambient_c is not below conductor_limit_c"),
        ({"ambient_c": 89.9}, "dielectric_loss_w_per_m.*ambient_c.*no current"),
    ],
)
def test_an_impossible_case_is_refused_with_its_name_and_the_reason(values, message):
    with pytest.raises(InputError, match=message):
        Parameters.read(values)


@pytest.mark.slow
@settings(max_examples=25, deadline=None)
@given(data=st.data())
def test_any_inputs_give_finite_results_or_a_clear_error(data):
    defaults = {name: value for name, value in Parameters() if isinstance(value, float)}
    names = data.draw(st.sets(st.sampled_from(sorted(defaults)), max_size=3))
    values = {name: defaults[name] * 10 ** data.draw(st.floats(-2, 2)) for name in sorted(names)}
    try:
        case = Parameters.read(values)
    except InputError:
        return
    results = choosing.results(case)
    assert json.dumps(results, allow_nan=False)
    assert choosing.summary(case, results).endswith(".")


@pytest.mark.slow
def test_a_sweep_gives_a_row_for_each_case(tmp_path):
    (tmp_path / "cases.csv").write_text("plate_width_m\n1\n3\n")
    out = tmp_path / "out"
    assert not invoke(
        "sweep", "choosing", tmp_path / "cases.csv", "--out", out, "--results-only"
    ).exit_code
    narrow, wide = records((out / "results.csv").read_text(encoding="utf-8"))
    assert float(narrow["plate_b_ut"]) > 5 * float(wide["plate_b_ut"])
