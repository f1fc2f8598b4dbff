import numpy as np
import pytest
from helpers import assert_close, assert_verdicts
from hypothesis import given
from hypothesis import strategies as st
from rule_search import worst
from scipy.constants import epsilon_0
from scipy.integrate import solve_ivp

from linefields.fields import segments, wires
from linefields.fields.arrays import points_at
from linefields.papers import conductor_sag as paper

CASE = paper.Parameters()
cases = st.builds(
    paper.Parameters,
    span_m=st.floats(150, 400),
    clearance_m=st.floats(8, 15),
    suspension_height_m=st.floats(15, 30),
)


@pytest.mark.slow
def test_the_papers_integrals_match_charged_segments():
    z, points = np.linspace(-150, 150, 6001), points_at([0, 10, -30], [1.8, 3, 0], [0, 75, 160])
    path = points_at(0, CASE.span.height_at(z), z)
    expected = segments.electric_field(path[:-1], path[1:], np.full(6000, 3.72e-6), points)
    assert_close(paper.span_field(CASE, points), expected, 1e-6)


@pytest.mark.slow
@given(cases)
def test_the_bessel_route_matches_the_papers(case):
    # Spans beyond the 21 add about (height / 10.5 spans)² / 2 of the field.
    assert_close(paper.sampled_coefficients(case), paper.fourier_coefficients(case), 2e-4)


@pytest.mark.slow
@given(cases)
def test_the_series_matches_an_infinite_polyline(case):
    z = case.span_m * np.array([0, 0.1, 0.3])
    uniform, _ = paper.charged(case).fields(points_at(0, 0, z))
    assert_close(paper.fourier_sum(case, paper.fourier_coefficients(case, 40), z), uniform, 5e-4)


@given(cases)
def test_the_harmonic_mean_is_exact_once_the_span_is_long(case):
    long = case.but(span_m=2e4)
    height = paper.effective_height(long, paper.fourier_coefficients(long, 1)[0])
    assert_close(height, paper.harmonic_mean_height(case), 1e-5)  # (4·sag / span)² / 2


def test_without_sag_everything_is_a_straight_wire():
    found = paper.results(CASE.but(suspension_height_m=8.0))
    field = 3.72e-6 / (np.pi * epsilon_0 * 8) / 1e3
    assert_close(found["fourier_kv_per_m"], [2 * field, 0, 0, 0, 0], 1e-9)
    assert_close(found["midspan_field_kv_per_m"], field, 1e-9)
    assert_close([found["effective_height_m"], found["harmonic_mean_height_m"]], 8, 1e-9)
    assert_close(found["equipotential_field_ratio"], 1, 1e-9)


@pytest.mark.slow
def test_on_a_long_span_the_charge_follows_the_local_capacitance():
    case = CASE.but(span_m=3000.0)
    capacitance = 1 / np.log(2 * case.span.height_at(np.linspace(0, 1500, 20001)) / 0.15)
    assert_close(paper.equipotential_ratio(case), capacitance[0] / capacitance.mean(), 5e-4)


def test_the_catenary_solves_the_hanging_chain():
    parameter, z = paper.catenary_parameter(CASE), np.linspace(0, 150, 7)
    chain = solve_ivp(
        lambda _, s: [s[1], np.hypot(1, s[1]) / parameter],
        (0, 150),
        [8, 0],
        t_eval=z,
        rtol=1e-11,
        atol=1e-12,
    )
    assert_close(paper.catenary_height(CASE, z), chain.y[0], 1e-9)
    assert_close(chain.y[0, -1], 25, 1e-9)


def test_beside_a_straight_wire_the_field_rises_with_height_only_within_one_clearance():
    straight = CASE.but(suspension_height_m=8.0)
    for x, rises in ((7.9, True), (8.1, False)):
        low, high = np.linalg.norm(
            paper.line_field(straight, points_at(x, [0, 0.5], 0), 21), axis=1
        )
        assert (high > low) == rises


def test_our_guess_at_the_papers_constants_explains_both_coefficients():
    found = paper.evidence()
    assert round(found["guessed_charge"], 2) == 3.72
    # Half the last digit of a1, plus what half the last digit of a0 does to it.
    assert abs(found["guessed_a1"] - 5.431) < 0.0005 * (1 + 5.431 / 22.412)


def test_no_rounding_of_the_printed_inputs_gives_both_leading_coefficients():
    most_charge = (
        3.725e-6 * epsilon_0 / 8.85e-12
    )  # the printed τ and ε₀, both in the paper's favour
    reached = []
    for k in np.linspace(7.555e-4, 7.565e-4, 11):
        case = CASE.but(suspension_height_m=8 + k * 150**2, charge_c_per_m=most_charge)
        reached.append(paper.sampled_coefficients(case)[:2] >= [22411.5, 5430.5])
    assert np.any(reached, axis=0).all()
    assert not np.all(reached, axis=1).any()


@pytest.mark.parametrize(
    ("key", "y"), [("effective_height_head", 1.8), ("effective_height_4_m", 4)]
)
def test_a_straight_wire_at_the_effective_height_gives_the_mean_field_at_an_observer(key, y):
    straight = wires.electric_field([[0, paper.evidence()[key]]], [3.72e-6], [[0, y]])
    sagging, _ = paper.charged(CASE).fields(points_at(0, y, np.arange(2.5, 150, 5)))
    assert_close(np.linalg.norm(straight), sagging.mean(), 1e-3)  # the polyline's chords


def line(f_over_h, span_over_h, radius_over_h=1e-3):
    """A case from the only three ratios on which the errors depend."""
    return CASE.but(
        clearance_m=1.0,
        suspension_height_m=1 + f_over_h,
        span_m=span_over_h,
        conductor_radius_m=radius_over_h,
    )


@pytest.mark.slow
@pytest.mark.parametrize("error", [paper.uniform_charge_error, paper.mean_height_error])
def test_the_box_holds_for_a_shallow_sag(error):
    ranges = {"f_over_h": (1e-3, 0.8), "span_over_h": (10, 1e3), "radius_over_h": (1e-5, 1 / 40)}
    assert 4 < worst(lambda **ratios: abs(error(line(**ratios))), 12, **ranges) < 5


def clearance_error(sag_over_span, span_over_h, radius_over_h):
    """The larger error of a straight conductor, for the same voltage and for the same charge."""
    case = line(sag_over_span * span_over_h, span_over_h, radius_over_h)
    sagging, straight = paper.peaks_per_volt(case)
    flat = case.but(suspension_height_m=case.clearance_m)
    uniform = paper.ground_field(flat, 0.0, 21)[0] / paper.ground_field(case, 0.0, 21)[0]
    return 100 * max(abs(1 - straight / sagging), abs(1 - uniform))


@pytest.mark.slow
def test_the_box_holds_for_a_straight_conductor_at_the_clearance():
    ranges = {"sag_over_span": (1e-4, 0.1), "span_over_h": (10, 1e3)}
    found = [worst(clearance_error, 12, radius_over_h=(1e-5, 1 / 40), **ranges)]
    # The error peaks between the corners, on the edge of the deepest sag.
    found += [clearance_error(0.1, span, 1e-5) for span in (12, 15, 20, 30)]
    assert 2 < max(found) < 3


def harmonic_error(f_over_h, span_over_f):
    case = line(f_over_h, f_over_h * span_over_f)
    exact = paper.effective_height(case, paper.fourier_coefficients(case, 1)[0])
    return 100 * abs(paper.harmonic_mean_height(case) / exact - 1)


def test_the_box_holds_for_the_harmonic_mean():
    assert 2 < worst(harmonic_error, 30, f_over_h=(1e-3, 30), span_over_f=(10, 300)) < 3


def three_span_error(f_over_h, span_over_height):
    case = line(f_over_h, (1 + f_over_h) * span_over_height)
    z = np.linspace(0, case.span_m / 2, 4)
    return np.max(100 * (1 - paper.ground_field(case, z, 3) / paper.ground_field(case, z, 61)))


@pytest.mark.slow
def test_the_box_holds_for_three_spans():
    # Two boxes cover the range, since a span may be at most 1000 clearances long.
    assert 0.2 < worst(three_span_error, 8, f_over_h=(1e-3, 30), span_over_height=(10, 32)) < 0.5
    assert worst(three_span_error, 4, f_over_h=(1e-3, 1), span_over_height=(32, 500)) < 0.5


def test_a_thick_conductor_with_a_deeper_sag_breaks_the_bound():
    case = CASE.but(span_m=400.0, suspension_height_m=15.1, conductor_radius_m=0.3)
    assert paper.uniform_charge_error(case) > 5


def test_the_summary_quotes_the_case():
    found = paper.results(CASE)
    assert found.keys() == paper.RESULTS.keys()
    assert f"height of {found['effective_height_m']:.2f} m" in paper.summary(CASE, found)


def test_the_verdicts_are_those_that_the_chapter_states():
    names = {
        "reproduced": """template-constant one-span three-spans effective-height sinusoid
            peak-under-conductor parabola conducting-ground observer-height long-span-series""",
        "reproduced in part": "fourier tenfold least-at-ground",
        "not reproduced": "equation-5 equation-13",
    }
    assert_verdicts(
        "conductor_sag",
        {f"conductor-sag-{n}": verdict for verdict, some in names.items() for n in some.split()},
    )
