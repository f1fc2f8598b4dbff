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
from .variants import (
    catenary_error,
    equipotential_ratio,
    uniform_charge_error,
)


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
    # Our guess at the printed coefficients: k rounded as printed, and 1/(4π·ε0) rounded to 9e9.
    rounded = case.but(suspension_height_m=case.clearance_m + 7.56e-4 * (case.span_m / 2) ** 2)
    guess = sampled_coefficients(rounded) * 9e9 * 4 * np.pi * epsilon_0
    scale = float(22.412e3 / guess[0])
    return {
        "template_constant": template_constant(case),
        "template_constant_13": 1 / (2 * case.clearance_m),
        "catenary_parameter": catenary_parameter(case),
        "one_span_least": float(one.min()),
        "one_span_most": float(one.max()),
        "one_span_share": 100 * within_five / float(z[-1]),
        "three_spans": float(three.max()),
        **{f"a{n}": float(value) / 1e3 for n, value in enumerate(coefficients)},
        "effective_height": height,
        "height_shortfall": 100 * (1 - height / case.span.mean_height),
        "guessed_charge": 1e6 * case.charge_c_per_m * scale,
        "guessed_a1": float(guess[1]) * scale / 1e3,
        "sinusoid_error": 100 * float(np.abs(sinusoid - 1).max()),
        "parabola_sag_error": 100 * float(1 - half**2 / 2 / (np.cosh(half) - 1)),
        "soil_ratio": 1e-3 / (2 * np.pi * 50 * 10 * epsilon_0),
        **_around_the_line(case),
    }


def findings() -> dict[str, float]:
    """Numbers that the chapter quotes beyond the paper."""
    case = Parameters()
    z = np.linspace(0, case.span_m / 2, 76)
    deep = case.but(suspension_height_m=1.9 * case.clearance_m)
    bessel_gap = np.abs(fourier_coefficients(case) - sampled_coefficients(case)).max()
    return {
        "harmonic_height": harmonic_mean_height(case),
        "peak_over_straight": float(ground_field(case, 0.0, REFERENCE_SPANS)[0])
        / (case.charge_c_per_m / (np.pi * epsilon_0 * case.span.mean_height)),
        "bessel_gap": float(bessel_gap),
        "equipotential_excess": 100 * (equipotential_ratio(case) - 1),
        "rule_error": max(uniform_charge_error(deep), mean_height_error(deep)),
        "catenary_gap_cm": 100 * float((case.span.height_at(z) - catenary_height(case, z)).max()),
        "catenary_field_gap": float(np.abs(catenary_error(case, z)).max()),
    }
