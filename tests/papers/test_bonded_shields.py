from functools import partial

import numpy as np
import pytest
from helpers import assert_close, assert_verdicts
from hypothesis import given
from hypothesis import strategies as st
from rule_search import worst
from scipy.constants import mu_0

from linefields.fields.phasors import three_phase
from linefields.papers import bonded_shields as paper
from linefields.papers.bonded_shields.claims import WORST_CASES, rule_error

cases = st.builds(
    paper.Parameters,
    spacing_m=st.floats(0.11, 1),
    shield_radius_m=st.floats(0.01, 0.05),
    shield_resistance_ohm_per_m=st.floats(2e-5, 1e-3),
    frequency_hz=st.floats(16, 400),
)


@given(st.integers(2, 9), st.integers(0, 10**6), st.floats(100, 1e4))
def test_any_layout_satisfies_the_papers_finite_length_equations(count, seed, length):
    rng = np.random.default_rng(seed)
    places = np.column_stack([np.arange(count), rng.uniform(-3, -1, count)])
    cores = rng.normal(size=(count, 2)) @ [500, 500j]
    radii, resistances = rng.uniform(0.01, 0.05, count), rng.uniform(1e-4, 5e-4, count)
    shields = paper.bonded_circuit(
        places, cores, shield_radius=radii, shield_resistance=resistances, frequency=50
    ).net_currents
    distances = np.linalg.norm(places[:, None] - places, axis=-1) + np.diag(radii)
    mutual = mu_0 * length / (2 * np.pi) * (np.log(2 * length / distances) - 1)
    voltages = resistances * length * shields + 100j * np.pi * mutual @ (cores + shields)
    assert (
        np.abs(voltages - voltages[0]).max() < 1e-10 * np.abs(resistances * length * shields).max()
    )
    assert abs(shields.sum()) < 1e-10 * np.abs(shields).max()


@given(cases)
def test_the_closed_forms_equal_the_circuit(case):
    assert_close(
        paper.flat_current_ratios(case), paper.solve(case).net_currents / three_phase(1000), 1e-10
    )
    trefoil = case.but(layout="trefoil")
    assert_close(paper.shielding_factor(trefoil, [-3, 0, 7]), paper.compact_factor(trefoil), 1e-10)


@given(cases)
def test_the_flat_formula_is_exact_far_away(case):
    far = case.but(observation_height_m=1e5)
    assert_close(paper.shielding_factor(far), paper.compact_factor(far), 1e-5)  # spacing / distance


@given(cases)
def test_solid_tubes_approach_the_uniform_current_as_radius_over_spacing_squared(case):
    trefoil = case.but(layout="trefoil")
    size = (case.shield_radius_m / case.spacing_m) ** 2
    assert_close(paper.shielding_factor(trefoil, 0, 48), paper.compact_factor(trefoil), 3 * size)


def test_an_open_shield_does_nothing():
    found = paper.results(paper.Parameters(shield_resistance_ohm_per_m=1e6))
    assert_close(
        [found[f"shielding_factor{kind}"] for kind in ("", "_compact", "_tubular")], 1, 1e-9
    )


def test_overlapping_shields_are_refused():
    with pytest.raises(ValueError, match="overlap"):
        paper.bonded_circuit(
            [[0, 0], [0.05, 0]], [1, -1], shield_radius=0.03, shield_resistance=1e-4, frequency=50
        )


@given(cases, st.sampled_from(["flat", "trefoil"]))
def test_the_two_patterns_give_the_circuits_factor_loss_and_error(case, layout):
    case = case.but(layout=layout)
    spacing, resistance = case.spacing_m, case.shield_resistance_ohm_per_m
    assert_close(
        paper.centre_factor(case, spacing, resistance), paper.shielding_factor(case), 1e-10
    )
    assert_close(
        paper.shield_loss(case, spacing, resistance), paper.solve(case).losses.sum(), 1e-10
    )
    scanned = paper.error_table(case, np.array([resistance]), np.array([spacing]))
    assert_close(100 + scanned, 100 + paper.compact_error(case), 1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("rule", WORST_CASES)
def test_each_rule_holds_over_its_whole_range_and_the_ledger_has_its_worst_case(rule):
    layout, s_over_r, d_over_s, _ = WORST_CASES[rule]
    q = 1 if rule == "rule_trefoil_close" else 1e3  # the only rule that limits Q
    error = partial(rule_error, layout)
    ranges = {"s_over_r": (s_over_r, 1e4), "d_over_s": (d_over_s, 1e3), "q": (1e-3, q)}
    # An optimiser puts the worst case on this edge, where only Q varies.
    edge = [error(s_over_r, d_over_s, value) for value in np.geomspace(0.1, q, 25)]
    found = max(worst(error, 40, **ranges), *edge)
    assert found < 5
    assert_close(paper.findings()[rule], found, 0.01)  # the ledger's Q is rounded


def test_closer_open_cables_give_the_field_of_the_bonded_line():
    closer = paper.results(paper.Parameters(spacing_m=paper.findings()["closer_spacing"]))
    assert_close(closer["field_open_ut"], paper.results(paper.DEEP)["field_bonded_ut"], 1e-7)


def test_the_papers_bound_needs_the_papers_observer():
    found = paper.findings()
    assert paper.evidence()["error_shallow"] < found["error_off_centre"] < 5
    assert found["error_at_ground"] > 5


@pytest.mark.parametrize("case", [paper.SHALLOW, paper.DEEP])
def test_no_line_of_the_papers_range_has_a_larger_error_off_centre(case):
    def error(**changes):
        return paper.compact_error(case.but(**changes), np.linspace(-5, 5, 501)).max()

    ranges = {"spacing_m": (0.1, 1), "shield_resistance_ohm_per_m": (1e-4, 5e-4)}
    assert worst(error, 40, **ranges) <= paper.findings()["error_off_centre"]


def test_the_summary_quotes_the_case():
    case = paper.Parameters(layout="trefoil", spacing_m=0.1)
    found = paper.results(case)
    assert found.keys() == paper.RESULTS.keys()
    assert f"factor of {found['shielding_factor']:.3f}" in paper.summary(case, found)


def test_the_verdicts_are_those_that_the_chapter_states():
    reproduced = ("trefoil-exact", "flat-currents", "beta-field", "compact-error")
    assert_verdicts(
        "bonded_shields",
        {f"bonded-shields-{name}": "reproduced" for name in reproduced}
        | {"bonded-shields-laboratory": "not checkable"},
    )
