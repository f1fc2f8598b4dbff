from itertools import product

import numpy as np
import pytest
import sympy as sp
from helpers import assert_close, assert_quoted, assert_verdicts
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import mu_0

from crosschecks.peers import by_magpylib
from linefields.chapters.ledger import Ledger
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant, three_phase
from linefields.papers import loop_length as paper
from linefields.papers.loop_length.claims import RULE_CASES

a, b, c, x = sp.symbols("a b c x", positive=True)
# The loop's terms in the paper's surviving field sum, in units of μ0·I2/(4π).
SIDES = sum(s * (1 + c / sp.sqrt(c**2 + (b - s * a) ** 2)) / (b - s * a) for s in (1, -1))
U = np.linspace(-2, 5, 29)


def gamma_of(field):
    """The term linear in the half-width, over an infinite loop's 4a/b²."""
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


@pytest.mark.slow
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


def test_the_dipole_field_is_the_limit_of_the_four_filaments():
    case, u = paper.Parameters(distance_m=1000, loop_phase_deg=-70), np.linspace(0, 3, 7)
    dipoles = [paper.dipole_field(case, gamma) for gamma in paper.gamma_paper(u)]
    assert_close(dipoles, paper.filament_field(case, 1000 * u), 1e-5)  # the next term is (a/b)²


@given(st.floats(0.5, 0.999))
def test_the_overhangs_invert_their_curves(gamma):
    assert_close(paper.gamma_fit(paper.paper_overhang(gamma)), gamma, 1e-12)
    assert_close(paper.gamma_closed(paper.closed_overhang(gamma)), gamma, 1e-12)


def test_a_loop_on_the_reference_plane_has_a_field_in_line_with_its_ends():
    case = paper.Parameters(line_depth_m=0, loop_depth_m=0)
    assert_close(1e6 * paper.worst_field(case, 30), by_peer(case, 30), 1e-6)


@pytest.mark.slow
def test_the_map_agrees_with_the_search_for_the_exact_length():
    found, compared = paper.error_map(), 0
    for row, column in product(range(0, 56, 6), repeat=2):
        case = paper.Parameters(limit_ut=found.limits_ut[row], distance_m=found.distances[column])
        if found.gammas[row, column] >= 0.5:
            exact, error = paper.exact_length(case).metres, found.paper[row, column]
            assert (exact is None) == np.isnan(error)
            if exact:
                compared += 1
                assert_close(paper.paper_length(case).metres / (1 + error / 100), exact, 2e-3)
    assert compared > 20


def test_at_the_papers_limit_the_rule_worsens_towards_the_line():
    shortfalls = [paper.evidence()[f"short_at_{b}_m"] for b in (13, 10, 8, 6)]
    assert shortfalls == sorted(shortfalls)
    assert shortfalls[1] < 5
    assert_quoted("loop_length.ipynb", "the rule is within 5 % in this example")
    assert paper.exact_length(paper.Parameters(distance_m=4)).metres is None


@pytest.mark.parametrize("name", RULE_CASES)
def test_the_rule_is_judged_exactly_where_its_loop_subtends_an_obtuse_angle(name):
    distance, area = RULE_CASES[name]
    case = paper.Parameters(distance_m=distance, area_length_m=area)
    length = paper.paper_length(case).metres
    near, far = (complex(distance, end - area / 2) for end in (length / 2, -length / 2))
    angle = np.angle(near / far, deg=True)
    checks = {c.key: c for claim in Ledger.recompute("loop_length").claims for c in claim.checks}
    assert (checks[f"short_{name}"].holds is not None) == (angle > 90)
    assert f"subtends {angle:.0f}°" in checks[f"short_{name}"].quantity
    assert by_peer(case, length, 101) > case.limit_ut


def test_a_loop_is_useful_only_within_the_band_of_distances():
    inner, outer = (paper.findings()[f"reach_{edge}"] for edge in ("closest", "unshielded"))
    lengths = [
        paper.exact_length(paper.Parameters(distance_m=distance)).metres
        for distance in (inner - 0.05, inner + 0.05, outer - 0.05, outer + 0.05)
    ]
    assert (lengths[0], lengths[3]) == (None, 0)
    assert min(lengths[1:3]) > 0


def test_the_opening_gives_the_overhang_roughly():
    assert (paper.evidence()["needed_length"] - 30) / 2 == pytest.approx(10 / 2, rel=0.1)
    assert_quoted("loop_length.ipynb", "about half as far as the building stands from the line")


#: log(a1/b), a2/a1, h1/b, the loop's lift, log(ℓ/b), the errors of the loop's current in size
#: and phase, and where the limit lies between the least and the greatest that the box allows.
BOX = [(-3, -1), (1, 2), (0, 1 / 3), (0, 1), (0, 4), (-0.6, 0), (-2.4, 2.4), (0, 1)]
#: The worst point that differential evolution has found in it.
WORST = (-1, 1, 0, 0, 2.17, -0.04, 0.78, 0)


def case_in_box(point):
    """A design that meets every condition of the chapter's box; None if no limit allows one."""
    low, high = np.transpose(BOX)
    inside = np.clip(point, low + 1e-9, high - 1e-9)  # so that rounding breaks no condition
    log_spacing, width, depth, lift, log_area, size, phase, place = inside
    a1, h1 = 10 * 10**log_spacing, 10 * depth
    case = paper.Parameters().but(
        spacing_m=a1,
        loop_half_width_m=width * a1,
        line_depth_m=h1,
        loop_depth_m=h1 - lift * min(a1, h1),
        area_length_m=10 * 10**log_area,
        # Cubes sample a nearly perfect current, which allows the strictest limits, most densely.
        loop_current_a=(1 + size**3) * 500 * np.sqrt(3) / width,
        loop_phase_deg=-90 + phase**3,
    )
    least, greatest = 4 * paper.infinite_loop_field(case), abs(paper.dipole_field(case, 0.5))
    if least >= greatest:
        return None
    case = case.but(limit_ut=1e6 * least * (greatest / least) ** place)
    return None if paper.unmet_conditions(case) else case


def field_over_limit(case):
    return (
        1e6 * paper.worst_field_in_area(case, paper.corrected_length(case).metres) / case.limit_ut
    )


@pytest.mark.slow
def test_the_corrected_rule_holds_over_the_whole_range_of_its_box():
    geometry, currents = product(*BOX[:5]), [(0, 0), (-0.45, 0), (0, -1.7), (0, 1.7)]
    corners = [(*g, *i, place) for g, i, place in product(geometry, currents, BOX[7])]
    inside = np.random.default_rng(8).uniform(*np.transpose(BOX), (300, len(BOX)))
    cases = [case for point in (*corners, *inside) if (case := case_in_box(point))]
    assert len(cases) > 300
    worst = field_over_limit(case_in_box(WORST))
    assert max(map(field_over_limit, cases)) <= worst
    assert 1 < worst <= 1.05  # so the rule is not always on the safe side
    assert_close(1 + paper.findings()["corrected_excess"] / 100, worst, 1e-3)
    assert_quoted("loop_length.ipynb", "exceeds the limit by at most 5 %")


def test_the_box_allows_no_current_beyond_those_that_are_searched():
    for size, phase in ((-0.6, 0), (0, -2.4), (0, 2.4)):
        assert not any(case_in_box((*g, size, phase, 1)) for g in product(*BOX[:5]))


@pytest.mark.parametrize(
    ("changes", "breach"),
    [
        ({"loop_half_width_m": 1.5, "loop_current_a": 288}, "half-width"),
        ({"loop_depth_m": 1.49, "limit_ut": 0.85}, "more than one spacing above"),
        ({"loop_depth_m": 2.1}, "below the cables"),
        ({"spacing_m": 1.1, "loop_half_width_m": 1.65, "limit_ut": 1.7}, "ten cable spacings"),
        ({"line_depth_m": 3.5, "loop_depth_m": 3.2}, "three times the depth"),
        ({"loop_current_a": 580}, "stronger than the line's"),
        ({"area_length_m": 9}, "shorter than its distance"),
        ({"limit_ut": 1}, "γ"),
        ({"limit_ut": 0.4}, "a quarter"),
    ],
)
def test_each_broken_condition_is_named(changes, breach):
    assert paper.unmet_conditions(paper.Parameters()) == []
    (named,) = paper.unmet_conditions(paper.Parameters(**changes))
    assert breach in named


def test_a_close_wide_line_for_which_the_corrected_rule_is_short_is_outside_the_box():
    case = paper.Parameters(
        spacing_m=1,
        loop_half_width_m=1,
        loop_current_a=950,
        distance_m=4.8,
        area_length_m=60,
        limit_ut=10,
        line_depth_m=1.2,
        loop_depth_m=0.7,
    )
    found = paper.results(case)
    assert found["field_at_corrected_length_ut"] > 10
    assert found["outcome_conditions"].startswith("not met")


def test_the_box_excludes_a_slightly_strong_loop_which_fails_behind_the_edge():
    case = paper.Parameters(
        spacing_m=0.01,
        loop_half_width_m=0.02,
        loop_current_a=433.28,
        area_length_m=260,
        limit_ut=1.1e-4,
        line_depth_m=2.8,
        loop_depth_m=2.8,
    )
    assert field_over_limit(case) > 1.05
    assert paper.unmet_conditions(case) == ["the loop's field is stronger than the line's far away"]


@pytest.mark.slow
def test_a_limit_that_is_exceeded_behind_the_near_edge_is_not_called_met():
    case = paper.Parameters(loop_current_a=707, distance_m=8.2, area_length_m=7.4, limit_ut=0.218)
    found = paper.results(case)
    behind = max(
        by_peer(case.but(distance_m=b), found["length_exact_m"], 41)
        for b in np.arange(8.2, 25, 0.2)
    )
    assert behind > 1.2 * case.limit_ut
    assert_close(found["field_in_area_ut"], behind, 1e-3)
    assert "exceeded" in found["outcome_exact"]
    assert "the limit is exceeded further from the line" in paper.summary(case, found)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "A loop of 39.44 m meets the limit of 0.5 µT"),
        ({"limit_ut": 5}, "No loop is needed"),
        ({"distance_m": 4}, "No length of this loop meets"),
        ({"loop_current_a": 0}, "No length of this loop meets"),
    ],
)
def test_the_summary_states_each_outcome(changes, words):
    case = paper.Parameters(**changes)
    found = paper.results(case)
    assert paper.summary(case, found).startswith(words)
    assert "However" not in paper.summary(case, found)
    assert found.keys() == paper.RESULTS.keys()


def test_verdicts():
    assert_verdicts(
        "loop_length",
        {
            "loop-length-beta-current": "reproduced",
            "loop-length-long-loop": "reproduced",
            "loop-length-fit-gap": "not checkable",
            "loop-length-field-estimate": "reproduced in part",
            "loop-length-rule": "reproduced in part",
        },
    )
