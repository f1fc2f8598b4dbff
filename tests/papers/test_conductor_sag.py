import numpy as np
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import epsilon_0
from scipy.integrate import solve_ivp

from linefields.fields import segments
from linefields.fields.arrays import points_at
from linefields.papers import conductor_sag as paper

CASE = paper.Parameters()
cases = st.builds(
    paper.Parameters,
    span_m=st.floats(150, 400),
    clearance_m=st.floats(8, 15),
    suspension_height_m=st.floats(15, 30),
)


def test_the_papers_integrals_match_charged_segments():
    z, points = np.linspace(-150, 150, 6001), points_at([0, 10, -30], [1.8, 3, 0], [0, 75, 160])
    path = points_at(0, CASE.span.height_at(z), z)
    expected = segments.electric_field(path[:-1], path[1:], np.full(6000, 3.72e-6), points)
    assert_close(paper.span_field(CASE, points), expected, 1e-6)


@given(cases)
def test_the_bessel_route_matches_the_papers(case):
    # Spans beyond the 21 add about (height / 10.5 spans)² / 2 of the field.
    assert_close(paper.sampled_coefficients(case), paper.fourier_coefficients(case), 2e-4)


@given(cases)
def test_the_series_matches_an_endless_polyline(case):
    z = case.span_m * np.array([0, 0.1, 0.3])
    even, _ = paper.charged(case).fields(points_at(0, 0, z))
    assert_close(paper.fourier_sum(case, paper.fourier_coefficients(case, 40), z), even, 5e-4)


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


def test_the_chapters_rule_holds():
    assert paper.findings()["rule_error"] < 5
