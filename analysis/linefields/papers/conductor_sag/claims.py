"""The numbers behind the ledger and the prose."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import epsilon_0

from ...fields import search
from ...fields.arrays import Real, points_at
from ...fields.phasors import resultant
from .model import (
    HEAD_HEIGHT,
    REFERENCE_SPANS,
    Parameters,
    catenary_height,
    catenary_parameter,
    effective_height,
    fourier_coefficients,
    fourier_sum,
    ground_field,
    harmonic_mean_height,
    line_field,
    mean_height_error,
    sampled_coefficients,
    template_constant,
    truncation_errors,
)
from .variants import catenary_error, equipotential_ratio, peaks_per_volt, uniform_charge_error


def _around_the_line(case: Parameters) -> dict[str, float]:
    """Evidence on how the field varies with height and to the side."""

    def size(x: ArrayLike, y: ArrayLike, z: ArrayLike = 0.0, spans: int = 1) -> Real:
        return resultant(line_field(case, points_at(x, y, z), spans))

    def weakening(x: ArrayLike) -> Real:
        return size(0, HEAD_HEIGHT) / size(x, HEAD_HEIGHT)

    # The places of Figs. 4 and 5, with a row per distance to the side.
    grid = np.arange(0, 51, 10)[:, None], HEAD_HEIGHT, np.arange(0, 151, 30)
    one, three, reference = (size(*grid, n).reshape(6, 6) for n in (1, 3, REFERENCE_SPANS))
    far = case.span_m / 2, HEAD_HEIGHT, case.span_m / 2
    aside = float(weakening(case.span_m / 3)[0])
    return {
        "weakening": aside,
        "weakening_orders": float(np.log10(aside)),
        "tenfold_distance": search.crossing(weakening, 10, 0, case.span_m),
        "beside_over_under": float((one[1:] / one[0]).max()),
        "three_spans_aside": 100 * float(np.abs(1 - three / reference).max()),
        "three_spans_far": 100 * float(1 - (size(*far, 3) / size(*far, REFERENCE_SPANS))[0]),
        "rise_under": float((size(0, HEAD_HEIGHT) / size(0, 0))[0]),
        "rise_aside": float((size(10, case.clearance_m) / size(10, 0))[0]),
        "rise_reach": search.crossing(lambda x: size(x, 0) / size(x, HEAD_HEIGHT), 1, 0, 20),
    }


def _effective_height_at(case: Parameters, y: float) -> float:
    """Height in m of a straight conductor with the same mean field at `y` above the ground."""
    z = (np.arange(24) + 0.5) / 24 * case.span_m / 2
    mean = resultant(line_field(case, points_at(0, y, z), REFERENCE_SPANS)).mean()
    half = effective_height(case, 2 * mean) / 2
    return float(half + np.hypot(half, y))  # the root of H − y²/H = 2·half


@cache
def evidence() -> dict[str, float]:
    """Recomputed values for the claims, in the units of the ledger."""
    case = Parameters()
    z = np.linspace(0, case.span_m / 2, 31)
    one, three = truncation_errors(case, z, (1, 3))
    within_five = search.crossing(lambda at: truncation_errors(case, at, (1,))[0], 5, 0, z[-1])
    coefficients = sampled_coefficients(case)
    height = effective_height(case, coefficients[0])
    sinusoid = fourier_sum(case, coefficients[:2], z) / ground_field(case, z, REFERENCE_SPANS)
    half = 700 / 2 / catenary_parameter(case)  # half of the longest span, at the example's tension
    long = 2 * half  # the same for 1400 m, where the paper asks for a second term
    at_head = _effective_height_at(case, HEAD_HEIGHT)
    # Our guess at the printed coefficients: k rounded as printed, and 1/(4π·ε0) rounded to 9e9.
    rounded = case.but(suspension_height_m=case.clearance_m + 7.56e-4 * (case.span_m / 2) ** 2)
    with_printed_k = sampled_coefficients(rounded)
    guess = with_printed_k * 9e9 * 4 * np.pi * epsilon_0
    scale = float(22.412e3 / guess[0])
    return {
        "template_constant": template_constant(case),
        "template_constant_13": 1 / (2 * case.clearance_m),
        "catenary_parameter": catenary_parameter(case),
        "sag_by_5": case.suspension_height_m - catenary_parameter(case),
        "one_span_least": float(one.min()),
        "one_span_most": float(one.max()),
        "one_span_share": 100 * within_five / float(z[-1]),
        "three_spans": float(three.max()),
        **{f"a{n}": float(value) / 1e3 for n, value in enumerate(coefficients)},
        **{f"a{n}_printed_k": float(with_printed_k[n]) / 1e3 for n in (0, 1)},
        "effective_height": height,
        "effective_height_head": at_head,
        "effective_height_4_m": _effective_height_at(case, 4),
        "effective_height_change": height - at_head,
        "height_shortfall": 100 * (1 - height / case.span.mean_height),
        "guessed_charge": 1e6 * case.charge_c_per_m * scale,
        **{f"guessed_a{n}": float(guess[n]) * scale / 1e3 for n in (1, 2)},
        "sinusoid_error": 100 * float(np.abs(sinusoid - 1).max()),
        "parabola_sag_error": 100 * float(1 - half**2 / 2 / (np.cosh(half) - 1)),
        "long_span_one_term": 100 * float(1 - long**2 / 2 / (np.cosh(long) - 1)),
        "long_span_two_terms": 100 * float(1 - (long**2 / 2 + long**4 / 24) / (np.cosh(long) - 1)),
        "soil_ratio": 1e-3 / (2 * np.pi * 50 * 10 * epsilon_0),
        **_around_the_line(case),
    }


def findings() -> dict[str, float]:
    """Numbers that the chapter quotes beyond the paper."""
    case = Parameters()
    z = np.linspace(0, case.span_m / 2, 76)
    deep = case.but(suspension_height_m=1.9 * case.clearance_m)
    bessel_gap = np.abs(fourier_coefficients(case) - sampled_coefficients(case)).max()
    peak = float(ground_field(case, 0.0, REFERENCE_SPANS)[0])
    straight_times_height = case.charge_c_per_m / (np.pi * epsilon_0)
    sagging, straight = peaks_per_volt(case)
    # Lines on the edge of the rules of trust: f = 0.8h and r = h/40; f = L/10; H = L/10.
    shallow = case.but(suspension_height_m=14.4, conductor_radius_m=0.2)
    slack, tall = case.but(suspension_height_m=38.0), case.but(suspension_height_m=30.0)
    return {
        "rule_uniform": uniform_charge_error(shallow),
        "rule_mean_height": mean_height_error(shallow),
        "rule_harmonic": 100 * (harmonic_mean_height(slack) / _effective_height_at(slack, 0) - 1),
        "rule_three_spans": float(truncation_errors(tall, z[-1:], (3,))[0][0]),
        "harmonic_height": harmonic_mean_height(case),
        "peak_uniform": peak / 1e3,
        "peak_at_voltage": sagging * 500 / 3**0.5,
        "peak_over_straight": peak / (straight_times_height / case.span.mean_height),
        "clearance_error_charge": 100 * (1 - straight_times_height / case.clearance_m / peak),
        "clearance_error_voltage": 100 * (1 - straight / sagging),
        "bessel_gap": float(bessel_gap),
        "equipotential_excess": 100 * (equipotential_ratio(case) - 1),
        "rule_error": max(uniform_charge_error(deep), mean_height_error(deep)),
        "catenary_gap_cm": 100 * float((case.span.height_at(z) - catenary_height(case, z)).max()),
        "catenary_field_gap": float(np.abs(catenary_error(case, z)).max()),
    }
