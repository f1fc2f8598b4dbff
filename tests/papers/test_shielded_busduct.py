import numpy as np
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import mu_0

from linefields.fields.arrays import points_at
from linefields.papers import shielded_busduct as paper

CASE = paper.Parameters()
THETA = np.linspace(0, 2 * np.pi, paper.FILAMENTS, endpoint=False)
cases = st.builds(
    paper.Parameters,
    spacing_m=st.floats(0.62, 5),
    shield_radius_m=st.floats(0.1, 0.3),
    wall_thickness_m=st.floats(5e-4, 1e-2),
    frequency_hz=st.floats(5, 60),
)


@given(cases)
def test_the_ideal_density_is_the_limit_of_a_good_conductor(case):
    perfect = case.but(conductivity_s_per_m=1e20)
    assert_close(paper.thin_wall_density(perfect, THETA), paper.ideal_density(case, THETA), 1e-9)


@given(cases)
def test_the_thin_wall_series_matches_filaments(case):
    solved = paper.densities(case, paper.lone_tube(case, sheet=True))[0]
    assert_close(solved, paper.thin_wall_density(case, THETA), 2e-4)  # (6 harmonics / 96)³


@given(cases)
def test_the_bessel_wall_becomes_the_thin_one(case):
    foil = case.but(wall_thickness_m=case.wall_thickness_m / 1e3, conductivity_s_per_m=3.5e10)
    assert_close(paper.thick_wall_density(foil, THETA), paper.thin_wall_density(case, THETA), 1e-3)


@given(cases)
def test_the_poynting_flux_equals_the_heat_in_the_filaments(case):
    assert_close(paper.lone_tube(case).losses[0], paper.thick_wall_loss(case), 5e-3)


def test_a_wall_of_many_skin_depths_has_the_loss_of_its_surface_resistance():
    case = CASE.but(frequency_hz=1e6, wall_thickness_m=0.05)
    surface = paper.ideal_density(case.but(shield_radius_m=0.325), THETA)
    expected = 2 * np.pi * 0.325 * (surface**2).mean() / (3.5e7 * case.skin_depth)
    assert_close(paper.thick_wall_loss(case), expected, 1e-3)  # skin depth / radius


def test_the_ideal_wall_is_a_field_line():
    on_wall = paper.ideal_potential(CASE, (0.3 + 1e-9) * points_at(np.cos(THETA), np.sin(THETA)))
    assert np.abs(on_wall).max() < 1e-7 * paper.ideal_potential(CASE, points_at(-0.5, 0))[0]


def test_bare_bars_feel_the_textbook_forces():
    outer = (3 + 2 * np.sqrt(3)) / 8
    expected = mu_0 / np.pi * 1e8 * np.array([outer, np.sqrt(3) / 2, outer])
    assert_close(paper.bar_forces(paper.unshielded(CASE)), expected, 1e-12)


def test_well_bonded_tubes_lose_what_the_bars_current_would():
    case = CASE.but(wall_thickness_m=1e-4, conductivity_s_per_m=3.5e11)
    resistance = 1 / (3.5e11 * 2 * np.pi * 0.3 * 1e-4)
    assert_close(paper.three_tubes(case, bonded=True, sheet=True).losses, 1e8 * resistance, 1e-3)


def test_a_wall_too_thick_for_filaments_is_flagged():
    assert "too thick" in paper.results(CASE.but(frequency_hz=5e3))["outcome_wall"]


def test_the_chapters_rules_hold():
    found = paper.findings()
    assert max(found["rule_error_one"], found["rule_error_three"]) < 5 < found["error_superposed"]
