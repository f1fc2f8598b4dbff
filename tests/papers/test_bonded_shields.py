import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import mu_0

from linefields.fields.phasors import three_phase
from linefields.papers import bonded_shields as paper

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
def test_solid_tubes_approach_the_even_current_as_radius_over_spacing_squared(case):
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


def test_the_chapters_rules_hold():
    found = paper.findings()
    assert found["error_at_four_radii"] < 5
    assert paper.evidence()["error_shallow"] < found["error_off_centre"] < 5
