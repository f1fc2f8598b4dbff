import numpy as np
import pytest
from helpers import assert_close
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.constants import mu_0

from linefields.errors import InputError
from linefields.fields.phasors import three_phase
from linefields.papers import single_loop as paper

RIG = paper.Parameters()
cases = st.builds(
    RIG.but,
    spacing_m=st.floats(0.2, 1),
    reference_height_m=st.floats(1, 4),
    loop_half_width_m=st.floats(0.2, 2),
    loop_height_m=st.floats(0.05, 0.8),
    frequency_hz=st.floats(16, 400),
    loop_cross_section_mm2=st.floats(10, 1000),
)


@given(cases)
def test_cores_current_and_five_conductors_give_the_square_root_formula(case):
    assume(abs(paper.current_ratio(case) - 1) > 1e-3)
    best = paper.best_shielding_factor(
        spacing=case.spacing_m, reference_height=case.reference_height_m
    )
    assert_close(paper.results(case)["shielding_factor"], best, 1e-9)


@given(cases)
def test_without_cores_the_papers_fluxes_match_the_general_solver(case):
    assert_close(
        paper.induced_current(case, paper.Cores(0, 0)), paper.coreless_current(case), 1e-10
    )


def test_the_cores_match_equation_7_in_its_printed_form():
    resistance, mutual, own = paper._circuit(RIG)
    cores, omega, root = paper.core_inductances(RIG), 100 * np.pi, 2 * np.sqrt(3) * resistance
    reactance = omega * (cores.a - cores.c)
    assert_close(cores.a + cores.c, -(reactance * own - root * mutual) / (reactance - root), 1e-12)


@given(cases)
def test_passive_cores_give_the_current_as_transformers_with_turns_of_either_sign(case):
    cores = paper.passive_cores(case)
    assert (cores is None) == (paper.current_ratio(case) >= 1)
    assume(cores)
    resistance, mutual, own = paper._circuit(case)
    (left, _, right), loop = three_phase(1000), paper.target_current(case)
    turns = np.sign(cores) * [-1, 1]
    fluxes = np.abs(cores) * ([left, right] + turns * loop)  # reluctance is always positive
    linked = mutual * (right - left) / 2 + own * loop + turns @ fluxes
    assert_close(-2j * np.pi * case.frequency_hz * linked, 2 * resistance * loop, 1e-7)
    assert_close(paper.core_fluxes(case, cores), np.sqrt(2) * np.abs(fluxes), 1e-7)


def test_a_thin_loop_needs_a_reversed_core_of_another_size():
    found = paper.results(RIG.but(loop_cross_section_mm2=35))
    assert found["core_c_inductance_h"] < found["passive_core_inductances_h"][1] < 0
    assert "reversed" in found["outcome_cores"]


def test_the_singular_design_is_refused():
    height = 2 - np.sqrt(4.25 * 0.25 / 0.5 - 0.25**2)
    with pytest.raises(InputError, match="singular"):
        paper.Parameters.read({"loop_half_width_m": 0.25, "loop_height_m": height})


def test_a_long_closed_loop_is_an_endless_one():
    assert_close(paper.finite_loop_factor(RIG, 1e4), 7, 1e-9)


def test_the_finite_loop_matches_the_on_axis_field_of_a_rectangle():
    width, length, h = 0.75, 5, 1.7  # half of each side, and the distance along the axis
    shape = (
        width
        * length
        / np.sqrt(width**2 + length**2 + h**2)
        * (1 / (width**2 + h**2) + 1 / (length**2 + h**2))
    )
    bare = paper.field(RIG, 0)
    alpha, beta = bare / 7, bare * np.sqrt(48) / 7
    left = np.hypot(alpha, beta - mu_0 * abs(paper.target_current(RIG)) / np.pi * shape)
    assert_close(paper.finite_loop_factor(RIG, 10), bare / left, 1e-9)


def test_heating_matches_a_sum_of_point_sources_and_their_images():
    t = np.linspace(-12, 12, 4001)
    z, step = np.sinh(t), np.cosh(t) * (t[1] - t[0])
    total = sum(
        sign * (step / np.sqrt((0.5 - x) ** 2 + (1.5 - sign * 1.2) ** 2 + z**2)).sum()
        for x in (-0.75, 0.75)
        for sign in (1, -1)
    )
    assert_close(paper.cable_heating(RIG), paper.loop_loss(RIG) * total / (4 * np.pi), 1e-8)
    assert paper.cable_heating(RIG.but(reference_height_m=0.7)) is None


def test_the_chapters_rule_holds():
    assert paper.findings()["error_long_loop"] < 5
