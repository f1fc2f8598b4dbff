import numpy as np
import pytest
from helpers import assert_close, assert_quoted, assert_verdicts
from hypothesis import given
from hypothesis import strategies as st
from rule_search import worst
from scipy.constants import mu_0

from linefields.fields import wires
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


@pytest.mark.parametrize("n", [1, 2, 5])
def test_a_harmonic_links_the_wall_with_the_flux_that_the_chapter_derives(n):
    theta = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    ring = 0.3 * points_at(np.cos(theta), np.sin(theta))
    currents = np.cos(n * theta) * 2 * np.pi * 0.3 / 720
    flux = wires.inductances(ring, 0.3 / 720, ring) @ currents
    assert_close(flux, mu_0 * 0.3 / (2 * n) * np.cos(n * theta), 1e-5)  # (n / 720)³, with a margin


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


@pytest.mark.slow
def test_a_wall_too_thick_for_filaments_is_flagged():
    for frequency, flagged in ((50, False), (5e3, True)):
        case = CASE.but(frequency_hz=frequency)
        found = paper.results(case)
        assert found.keys() == paper.RESULTS.keys()
        assert ("too thick" in found["outcome_wall"]) == flagged
        assert ("too thick" in paper.summary(case, found)) == flagged


@pytest.mark.slow
def test_the_summary_writes_large_losses_without_an_exponent():
    case = CASE.but(current_a=4e4, wall_thickness_m=1e-3)
    assert "e+" not in paper.summary(case, paper.results(case))


@pytest.mark.parametrize("spacing", [0.66, 1.0, 3.0])
def test_three_tubes_by_harmonics_match_three_tubes_by_filaments(spacing):
    foil = CASE.but(spacing_m=spacing, wall_thickness_m=5e-6, conductivity_s_per_m=3.5e10)
    filaments = paper.densities(foil, paper.three_tubes(foil, bonded=False, sheet=True))
    assert_close(paper.isolated_densities(foil, THETA), filaments, 2e-4)  # (6 harmonics / 96)³


def test_distant_ideal_tubes_do_not_feel_each_other():
    far = CASE.but(spacing_m=300.0, wall_thickness_m=1e-7, conductivity_s_per_m=1e22)
    added = paper.superposed_densities(far, THETA)
    assert_close(paper.isolated_densities(far, THETA), added, 3e-6)  # a few times (R / a)²


def test_the_loss_is_least_near_half_pi_skin_depths():
    # The flat wall's result. A tube departs from it by about thickness / radius.
    assert_close(paper.findings()["least_loss_mm"], 1e3 * np.pi / 2 * CASE.skin_depth, 0.063)


def duct(p, t_over_r, a_over_r):
    """A case from the only three ratios on which the errors depend."""
    return CASE.but(
        shield_radius_m=1.0,
        wall_thickness_m=t_over_r,
        spacing_m=a_over_r,
        conductivity_s_per_m=p / (np.pi * 50 * mu_0 * t_over_r),
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("error", "a_over_r"), [(paper.ideal_error, 2.2), (paper.superposed_error, 7)]
)
def test_the_box_holds_over_its_whole_range(error, a_over_r):
    ranges = {"p": (8, 1e5), "t_over_r": (1e-5, 1 / 25), "a_over_r": (a_over_r, 1e3)}
    assert 2 < worst(lambda **ratios: error(duct(**ratios)), 150, **ranges) < 5


@pytest.mark.slow
@pytest.mark.parametrize("p", [8, 45])
def test_the_box_holds_for_the_current_summed_through_the_thickest_wall(p):
    case = duct(p, 1 / 25, 7)
    solved = np.abs(paper.densities(case, paper.three_tubes(case, bonded=False))).max(axis=1)
    added = np.abs(paper.superposed_densities(case, THETA)).max(axis=1)
    assert np.abs(added / solved - 1).max() < 0.05


def test_an_outer_tube_breaks_the_bound_at_four_and_a_half_radii():
    assert paper.superposed_error(CASE.but(spacing_m=1.35, wall_thickness_m=0.012)) > 5


@pytest.mark.slow
def test_their_own_bars_move_the_least_loss_of_isolated_tubes_to_a_thinner_wall():
    losses = {
        mm: paper.three_tubes(CASE.but(wall_thickness_m=mm / 1e3), bonded=False).losses.sum()
        for mm in (8, 10, 12, 18)
    }
    best = min(losses, key=losses.get)
    assert_quoted("shielded_busduct.ipynb", f"a wall of about {best} mm, and twice as much with 18")
    assert_close(losses[18] / losses[best], 2, 0.05)


def test_the_verdicts_are_those_that_the_chapter_states():
    names = ("images", "printed-steps", "own-field", "proximity", "forces")
    verdicts = dict.fromkeys(names, "reproduced") | {"ideal-wall": "reproduced in part"}
    assert_verdicts("shielded_busduct", {f"shielded-busduct-{n}": v for n, v in verdicts.items()})
