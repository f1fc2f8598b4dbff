import numpy as np
import pytest
import sympy as sp
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import mu_0

from crosschecks.peers import by_magpylib
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant, three_phase
from linefields.papers import loop_length as paper

a, b, c, x = sp.symbols("a b c x", positive=True)
# The loop's terms in the paper's surviving field sum, in units of μ0·I2/(4π).
SIDES = sum(s * (1 + c / sp.sqrt(c**2 + (b - s * a) ** 2)) / (b - s * a) for s in (1, -1))
U = np.linspace(-2, 5, 29)


def gamma_of(field):
    """The term linear in the half-width, over an endless loop's 4a/b²."""
    return sp.lambdify(c, (sp.diff(field, a).subs(a, 0) * b**2 / 4).subs(b, 1))(U)


def test_sympy_derives_gamma_from_the_papers_field_sum():
    assert_close(paper.gamma_paper(U), gamma_of(SIDES), 1e-13)


def test_sympy_derives_the_closed_loops_gamma_by_adding_the_cross_piece():
    cross_piece = sp.Integral(-c / ((b - x) ** 2 + c**2) ** sp.Rational(3, 2), (x, -a, a))
    assert_close(paper.gamma_closed(U), gamma_of(SIDES + cross_piece), 1e-13)


def by_peer(case, length, count=2001):
    """The worst field on the near edge, from magpylib with 2000 km of cable."""
    half, y = case.loop_half_width_m, -case.loop_depth_m
    corners = points_at([half, half, -half, -half], y, np.array([-1, 1, 1, -1]) * length / 2)
    cables = [
        points_at(case.spacing_m * np.array([-1, 0, 1]), -case.line_depth_m, z) for z in (-1e6, 1e6)
    ]
    starts, ends = (
        np.vstack([corners, cables[0]]),
        np.vstack([np.roll(corners, -1, axis=0), cables[1]]),
    )
    currents = np.r_[[case.loop_current] * 4, three_phase(case.current_a)]
    edge = points_at(case.distance_m, 0, np.linspace(0, case.area_length_m / 2, count))
    return 1e6 * resultant(by_magpylib(starts, ends, currents, edge)).max()


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"limit_ut": 1.3},  # a loop shorter than the area
        {"distance_m": 4, "area_length_m": 200, "limit_ut": 2},
        {"loop_phase_deg": -80, "loop_current_a": 650},
        {"loop_current_a": 1000, "area_length_m": 10, "limit_ut": 0.35},  # overcompensates
    ],
)
def test_the_exact_length_is_the_shortest_that_a_peer_finds_enough(changes):
    case = paper.Parameters(**changes)
    length = paper.exact_length(case).metres
    assert_close(by_peer(case, length), case.limit_ut, 1e-5)
    assert all(
        by_peer(case, shorter, 101) > case.limit_ut
        for shorter in length * np.linspace(0.02, 0.999, 40)
    )


def test_a_narrow_window_of_lengths_is_not_stepped_over():
    case = paper.Parameters(loop_current_a=1000, area_length_m=10)
    lengths = np.linspace(1, 40, 4000)
    fields = 1e6 * paper.worst_field(case, lengths)
    found = paper.exact_length(case.but(limit_ut=1.0001 * fields.min()))
    assert found.metres == pytest.approx(lengths[fields.argmin()], abs=0.1)


@given(st.floats(20, 80), st.floats(300, 1200), st.floats(3, 20))
def test_the_worst_point_is_found_wherever_it_is(length, current, distance):
    case = paper.Parameters(loop_current_a=current, distance_m=distance, area_length_m=60)
    assert_close(1e6 * paper.worst_field(case, length), by_peer(case, length), 1e-4)


@given(st.floats(0.1, 0.9), st.floats(-95, -85))
def test_the_required_gamma_puts_the_dipole_field_on_the_limit(gamma, phase):
    case = paper.Parameters(loop_phase_deg=phase)
    field = mu_0 * abs(0.5j * 500 * np.sqrt(3) + gamma * 0.75 * case.loop_current) / (np.pi * 100)
    assert_close(paper.required_gamma(case.but(limit_ut=1e6 * field)), gamma, 1e-9)


def test_the_corrected_rule_becomes_exact_for_a_thin_shallow_line_and_a_long_area():
    case = paper.Parameters(
        distance_m=200, area_length_m=2e4, line_depth_m=0, loop_depth_m=0, limit_ut=1e-3
    )
    overhangs = [rule(case).metres - 2e4 for rule in (paper.corrected_length, paper.exact_length)]
    assert_close(*overhangs, 1e-3)


@pytest.mark.parametrize(
    ("changes", "rule", "exact"),
    [
        ({"limit_ut": 5}, "no loop is needed", "no loop is needed"),
        ({"loop_phase_deg": 90}, "no length is enough", "no length is enough"),
        ({"loop_current_a": 0}, "no length is enough", "no length is enough"),
        ({"loop_current_a": 300}, "no length is enough", "no length is enough"),
        ({"limit_ut": 1.3}, "does not apply", "meets the limit"),
    ],
)
def test_outcomes_without_a_length_are_put_in_words(changes, rule, exact):
    found = paper.results(paper.Parameters(**changes))
    assert rule in found["outcome_paper"]
    assert exact in found["outcome_exact"]
    assert all(value >= 0 for value in found.values() if isinstance(value, float))


def test_no_other_slope_beats_the_two_fits():
    u, slopes = np.linspace(0, 1, 1001), np.linspace(0.7, 0.9, 201)
    gaps = np.array([paper.gamma_fit(u, slope) - paper.gamma_paper(u) for slope in slopes])
    best = slopes[(gaps**2).sum(axis=1).argmin()], slopes[np.abs(gaps).max(axis=1).argmin()]
    assert_close(paper.best_slopes(), best, 2e-3)  # the step of the scan


def test_the_corrected_rule_is_safe_where_the_chapter_says():
    distances, gammas, _, ours = paper.error_map()
    assert (distances[0], distances[-1]) == (4, 30)
    assert (ours[gammas <= 0.871] > 0).all()


def test_the_corrected_rule_is_safe_for_random_designs_that_meet_its_conditions():
    rng, margins = np.random.default_rng(1), []
    for _ in range(500):
        spacing, depth, area = rng.uniform([0.1, 1.2, 10], [1, 2.5, 100])
        design = paper.Parameters(
            spacing_m=spacing,
            loop_half_width_m=1.5 * spacing,
            line_depth_m=depth,
            loop_depth_m=depth - 0.6 * spacing,
            area_length_m=area,
            distance_m=2 * depth * (area / (2 * depth)) ** rng.uniform(),
            loop_current_a=rng.uniform(460, 750),
        )
        case = paper.needing(rng.uniform(0.5, 0.9), design)
        found = paper.results(case)
        if found["field_endless_loop_ut"] <= case.limit_ut / 2:
            margins.append(found["length_corrected_m"] - found["length_exact_m"])
    assert len(margins) > 200
    assert min(margins) > 0
