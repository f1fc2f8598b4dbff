from itertools import product

import numpy as np
import pytest
from helpers import assert_close, assert_quoted, assert_verdicts
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.constants import mu_0

from linefields.errors import InputError
from linefields.fields import induced, segments, wires
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant, three_phase
from linefields.papers import single_loop as paper
from linestudy.lessons import loops as lessons
from linestudy.site.model.loops import loop_segments
from linestudy.site.model.route import Route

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
    sides = [
        induced.Wire(x, y, case.loop_radius, case.loop_resistance, "loop")
        for x, y in case.positions[3:]
    ]
    solved = induced.solve(
        sides, case.positions[:3], three_phase(1000), frequency=case.frequency_hz
    )
    assert_close(paper.coreless_current(case), solved.net_currents[1], 1e-10)


def test_the_cores_match_equation_7_in_its_printed_form():
    resistance, mutual, own = paper.loop_circuit(RIG)
    cores, omega, root = paper.core_inductances(RIG), 100 * np.pi, 2 * np.sqrt(3) * resistance
    reactance = omega * (cores.a - cores.c)
    assert_close(cores.a + cores.c, -(reactance * own - root * mutual) / (reactance - root), 1e-12)


@given(cases)
def test_passive_cores_give_the_current_as_transformers_with_turns_of_either_sign(case):
    cores = paper.passive_cores(case)
    assert (cores is None) == (paper.current_ratio(case) >= 1)
    assume(cores)
    resistance, mutual, own = paper.loop_circuit(case)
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


def test_a_long_closed_loop_is_an_infinite_one():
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


def test_the_alpha_field_is_what_the_loop_leaves_and_the_beta_field_is_the_rest():
    case = RIG.but(spacing_m=0.8, reference_height_m=1.3, current_a=700)
    alpha, beta = paper.alpha_beta_fields(case)
    assert_close(alpha, paper.field(case, paper.target_current(case)), 1e-12)
    assert_close(np.hypot(alpha, beta), paper.field(case, 0), 1e-12)


@pytest.mark.slow
def test_the_joined_line_matches_segments_that_meet_in_two_star_points():
    def path_field(corners, current):
        currents = [current] * (len(corners) - 1)
        return segments.magnetic_field(corners[:-1], corners[1:], currents, [[0, 0, 0]])

    line = sum(
        path_field(points_at([0, x, x, 0], -2, [-5, -5, 5, 5]), current)
        for x, current in zip((-0.5, 0, 0.5), three_phase(1000), strict=True)
    )
    for length in (7, 10):
        x, z = 0.75 * np.array([1, 1, -1, -1, 1]), length / 2 * np.array([-1, 1, 1, -1, -1])
        loop = path_field(points_at(x, -1.7, z), paper.target_current(RIG))
        found = paper.joined_line_factor(RIG.but(loop_length_m=length), 10)
        assert_close(found, resultant(line) / resultant(line + loop), 1e-12)


def test_a_very_long_joined_line_is_an_infinite_one():
    assert_close(paper.joined_line_factor(RIG, 1e6), paper.finite_loop_factor(RIG, 10), 1e-9)


def test_the_ends_of_a_long_loop_do_not_change_its_induced_current():
    long = RIG.but(loop_length_m=1e4)
    assert_close(paper.joined_line_factor(long, 1e5, induced=True), 7, 1e-5)


@pytest.mark.slow
def test_the_rig_with_its_induced_current_matches_the_model_of_a_site():
    route = lessons.rig_route()
    expected = lessons.rig_factor(loop_segments(route, [lessons.papers_loop(route, 10)]))
    assert_close(paper.evidence()["rig_induced_joined"], expected, 1e-6)


def test_with_the_induced_current_both_lines_give_a_little_less_than_seven():
    assert all(6.5 < paper.evidence()[f"rig_induced_{end}"] < 7 for end in ("joined", "infinite"))
    assert_quoted("single_loop.ipynb", "both give a little less than 7")


@pytest.mark.slow
@pytest.mark.parametrize("length", [0, 10, 14.5, 24])
def test_the_bay_of_narrow_rectangles_matches_the_segments_of_a_site(length):
    route, z = Route.read("joint_bay"), np.arange(0, 16.0)
    loop = loop_segments(route, [lessons.papers_loop(route, length)]) if length else None
    points = route.local(points_at(np.linspace(-3, 3, 61), z[:, None], 0.5))
    expected = route.worst_field(points, loop).reshape(len(z), -1).max(axis=1)
    # Twelve steps stand for each taper, and the error falls with the square of their size.
    assert_close(paper.bay_profiles(RIG, [length], z)[0], expected, 3e-3)


def test_only_a_narrow_range_of_rectangles_meets_the_limit_in_the_bay():
    lengths = paper.findings()["bay_best_length"] + np.array([-0.5, 0, 0.5])
    peaks = paper.bay_profiles(RIG, lengths, np.arange(0, 16, 0.2)).max(axis=1)
    assert (peaks > 10e-6).tolist() == [True, False, True]
    assert_quoted("single_loop.ipynb", "Half a metre more or less takes it over the limit")


def test_in_the_other_phase_order_the_cores_change_places():
    """Eqs. (5) and (6) for a line whose left cable leads, with no use of the mirror image."""
    cables, (resistance, mutual, own) = three_phase(1000).conj(), paper.loop_circuit(RIG)

    def factor(on_left, on_right):
        flux = mutual * (cables[2] - cables[0]) / 2 - on_left * cables[0] + on_right * cables[2]
        loop = -flux / (2 * resistance / (100j * np.pi) + own + on_left + on_right)
        left = wires.magnetic_field(RIG.positions, np.r_[cables, -loop, loop], [[0, 0]])
        return paper.field(RIG, 0) / resultant(left)[0]

    larger, smaller = paper.core_inductances(RIG)
    assert_close(factor(smaller, larger), 7, 1e-9)
    assert_close(factor(larger, smaller), paper.findings()["factor_swapped_cores"], 1e-9)


def test_a_close_coupled_shield_on_the_cable_axes_returns_six_sevenths_of_the_current():
    assert_close(paper.close_coupled_share(RIG, lift=0), 6 / 7, 1e-9)


def test_close_coupled_heating_is_that_of_three_line_sources_over_the_centre_cable():
    loss = (1000 * paper.close_coupled_share(RIG)) ** 2 / (5.8e7 * 120e-6)
    across = np.array([-0.5, 0, 0.5])
    spread = np.log(np.hypot(across, 2.94) / np.hypot(across, 0.06)).sum()
    assert_close(paper.close_coupled_heating(RIG), loss * spread / (2 * np.pi), 1e-12)


@pytest.mark.parametrize("lift", [0.03, 0.06, 0.1])
def test_the_thermal_comparison_does_not_hang_on_our_choice_of_distance(lift):
    assert paper.close_coupled_heating(RIG, lift) > 5 * paper.cable_heating(RIG)


def test_narrowing_alone_does_not_widen_the_shielded_region():
    assert paper.least_factor(RIG.but(loop_half_width_m=0.625)) < paper.least_factor(RIG)


@given(cases)
def test_passive_cores_exist_exactly_between_the_workable_half_widths(case):
    narrowest, widest = paper.workable_half_widths(case)
    widths = np.outer([narrowest, widest], [1 - 1e-6, 1 + 1e-6]).ravel()
    possible = [paper.passive_cores(case.but(loop_half_width_m=a)) is not None for a in widths]
    assert possible == [False, True, True, False]


def test_a_loop_that_is_too_wide_is_told_to_be_narrower():
    case = paper.Parameters(
        spacing_m=0.97, reference_height_m=1.3, loop_half_width_m=2.66, loop_height_m=0.52
    )
    found = paper.results(case)
    assert found["outcome_cores"].endswith("choose a half-width between 0.247 and 2.47 m")
    assert "no passive cores" in paper.summary(case, found)
    assert "shielding factor" not in paper.summary(case, found)


def test_a_loop_that_no_width_can_mend_is_told_to_rise():
    case = paper.Parameters(spacing_m=2, loop_height_m=0)
    assert paper.results(case)["outcome_cores"].endswith("raise the loop")


def test_the_summary_names_the_cores_to_build():
    thin = RIG.but(loop_cross_section_mm2=35)
    found = paper.results(thin)
    built = -1e6 * found["passive_core_inductances_h"][1]
    assert f"{built:.4g} µH on cable C (reversed)" in paper.summary(thin, found)
    in_air = RIG.but(reference_height_m=0.7)
    assert "warms" not in paper.summary(in_air, paper.results(in_air))
    assert found.keys() == paper.RESULTS.keys()


def test_the_summary_warns_that_a_short_loops_cores_neglect_its_ends():
    long = RIG.but(loop_length_m=40)
    assert "ends make up 13 %" in paper.summary(RIG, paper.results(RIG))
    assert "ends make up" not in paper.summary(long, paper.results(long))


def error_at(log_depth, log_width, lift, log_excess):
    """The error of Eq. (3) in per cent, for a loop that is at least as long as the box demands."""
    case = RIG.but(
        spacing_m=1,
        reference_height_m=10**log_depth,
        loop_half_width_m=10**log_width,
        loop_height_m=lift * 10**log_depth,
    )
    return float(paper.finite_loop_error(case, paper.trusted_length(case) * 10**log_excess))


@pytest.mark.slow
def test_the_formula_holds_over_the_whole_range_of_its_box():
    """The box sets no limit on the geometry. The error nears its bound for a deep, wide loop."""
    low, high = [-2, -2, 0, 0], [3, 3, 0.999, 0.3]
    inside = np.random.default_rng(8).uniform(low, high, (400, 4))
    corners = list(product(*zip(low, high, strict=True)))
    errors = [error_at(*point) for point in (*inside, *corners)]
    assert min(errors) > -1e-6
    assert 4.9 < max(errors) <= 5
    assert_quoted("single_loop.ipynb", "overstates the shielding factor by at most 5 %")


def test_the_box_excludes_a_short_wide_loop_for_which_the_formula_fails():
    case = paper.Parameters(
        spacing_m=1, reference_height_m=1.2, loop_half_width_m=1.5, loop_height_m=0.5
    )
    assert paper.finite_loop_error(case, 4) > 10
    assert paper.trusted_length(case) > 4


def test_the_chapters_rough_ratio_of_the_inductances():
    _, mutual, own = paper.loop_circuit(RIG)
    assert round(own / mutual) == 5
    assert_quoted("single_loop.ipynb", "$M$ is only a fifth of $L$")


def test_verdicts():
    reproduced = """rig-factor beta-current dipole-dominates cores unequal-cores trade-off
        thermal-comparison"""
    verdicts = (
        dict.fromkeys(reproduced.split(), "reproduced")
        | dict.fromkeys(
            ["measurement", "proportions", "junction-field", "heating"], "not checkable"
        )
        | {"reversed-core": "not reproduced"}
    )
    assert_verdicts("single_loop", {f"single-loop-{name}": v for name, v in verdicts.items()})
