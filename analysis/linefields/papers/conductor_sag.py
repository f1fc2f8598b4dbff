"""Belitsyn and Makarov: the electric field under a sagging conductor.

The paper's X (along the line) and Z (across it) are z and x here, as everywhere in the package.
"""

from functools import cache
from typing import Annotated, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import epsilon_0
from scipy.optimize import brentq
from scipy.special import k1

from ..fields import search, segments
from ..fields.arrays import Real, points_at
from ..fields.phasors import resultant, three_phase
from ..fields.spans import Line, Span
from ..parameters import ChapterParameters, Number, Results, within
from ..quantities import Quantity

#: The paper's observer, in m above ground, and the number of spans that it takes as exact.
HEAD_HEIGHT, REFERENCE_SPANS = 1.8, 21


class Parameters(ChapterParameters):
    """One conductor in repeating spans over level ground."""

    span_m: Annotated[Number, Quantity("Distance between towers", "L", "m")] = within(
        300.0, 1, 5000
    )
    suspension_height_m: Annotated[
        Number, Quantity("Height of the conductor at a tower", "H", "m")
    ] = within(25.0, 0.1, 1000)
    clearance_m: Annotated[Number, Quantity("Height of the conductor at mid-span", "h", "m")] = (
        within(8.0, 0.1, 1000)
    )
    charge_c_per_m: Annotated[Number, Quantity("RMS charge per metre of conductor", "τ", "C/m")] = (
        within(3.72e-6, 1e-15, 1)
    )
    conductor_radius_m: Annotated[
        Number,
        Quantity("Radius of the conductor", "r_c", "m", "For a bundle, its equivalent radius."),
    ] = within(0.15, 1e-4, 10)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.clearance_m > self.suspension_height_m:
            raise ValueError("clearance_m must not exceed suspension_height_m")
        if self.conductor_radius_m > min(self.clearance_m / 4, self.span_m / 20):
            raise ValueError(
                "conductor_radius_m must be at most a quarter of clearance_m and a twentieth "
                "of span_m: the conductor is taken to be thin"
            )
        if self.span_m > 1000 * self.clearance_m:
            raise ValueError("span_m must be at most 1000 times clearance_m")
        return self

    @property
    def span(self) -> Span:
        """The conductor's shape."""
        sag = self.suspension_height_m - self.clearance_m
        return Span(0, self.suspension_height_m, sag, self.span_m, self.conductor_radius_m)


def template_constant(case: Parameters) -> float:
    """k of the parabola y = h + k·z², in 1/m, Eq. (11)."""
    return 4 * case.span.sag / case.span_m**2


def catenary_parameter(case: Parameters) -> float:
    """Horizontal tension over weight per metre for this sag, in m, from Eq. (6)."""
    half = case.span_m / 2
    ratio = brentq(lambda t: 2 * np.sinh(t / 2) ** 2 / t - case.span.sag / half, 1e-12, 50)
    return float(half / ratio)


def catenary_height(case: Parameters, z: ArrayLike) -> Real:
    """Height in m of the catenary (1) through the same supports and lowest point."""
    parameter = catenary_parameter(case)
    return np.asarray(case.clearance_m + 2 * parameter * np.sinh(np.divide(z, 2 * parameter)) ** 2)


def charge_elements(case: Parameters) -> tuple[Real, Real, Real]:
    """Gauss points along one span: z, y, and their charge by Eq. (19)."""
    panels = max(8, int(np.ceil(case.span_m / case.clearance_m)))
    nodes, weights = np.polynomial.legendre.leggauss(8)
    width = case.span_m / panels
    z = ((np.arange(panels)[:, None] + (nodes + 1) / 2) * width).ravel() - case.span_m / 2
    arc = np.tile(weights * width / 2, panels) * np.hypot(1, 2 * template_constant(case) * z)
    return z, case.span.height_at(z), case.charge_c_per_m * arc


def span_field(case: Parameters, points: Real) -> Real:
    """Field (Ex, Ey, Ez) in V/m of one span and its image, Eqs. (20)–(22).

    `points` (P, 3) must be at least half the clearance away from the conductor.
    """
    z, y, charge = charge_elements(case)
    total = np.zeros((len(points), 3))
    for sign in (1, -1):
        offsets = points[:, :1], points[:, 1:2] - sign * y, points[:, 2:] - z
        square = offsets[0] ** 2 + offsets[1] ** 2 + offsets[2] ** 2
        weight = sign * charge / (square * np.sqrt(square))
        total += np.column_stack([(weight * offset).sum(axis=1) for offset in offsets])
    return np.asarray(total / (4 * np.pi * epsilon_0))


def line_field(case: Parameters, points: Real, spans: int) -> Real:
    """`span_field` added up over an odd number of spans, centred on the one at z = 0."""
    shifts = points_at(0, 0, case.span_m * (np.arange(spans) - spans // 2))
    return np.asarray(np.sum([span_field(case, points + shift) for shift in shifts], axis=0))


def ground_field(case: Parameters, z: ArrayLike, spans: int) -> Real:
    """Field in V/m on the ground under an odd number of spans, Eqs. (24) and (25)."""
    return -line_field(case, points_at(0, 0, z), spans)[:, 1]


def truncation_errors(case: Parameters, z: Real, counts: tuple[int, ...]) -> list[Real]:
    """Per cent by which each count of spans falls short of the reference, Eq. (26)."""
    reference = ground_field(case, z, REFERENCE_SPANS)
    return [100 * (1 - ground_field(case, z, count) / reference) for count in counts]


def sampled_coefficients(case: Parameters, spans: int = REFERENCE_SPANS) -> Real:
    """a0 … a4 of Eq. (27) in V/m the paper's way, by integrating the ground field."""
    phase = (np.arange(48) + 0.5) * np.pi / 48
    field = ground_field(case, phase * case.span_m / (2 * np.pi), spans)
    return np.asarray(2 * np.cos(np.outer(np.arange(5), phase)) @ field / len(phase))


def fourier_coefficients(case: Parameters, count: int = 5) -> Real:
    """a0, a1 … of Eq. (27) in V/m for an infinite line, each by the one integral (A)."""
    z, y, charge = charge_elements(case)
    wavenumber = 2 * np.pi / case.span_m * np.arange(1, count)[:, None]
    kernel = np.vstack([1 / y, wavenumber * k1(wavenumber * y) * np.cos(wavenumber * z)])
    return np.asarray(2 * kernel @ charge / (np.pi * epsilon_0 * case.span_m))


def fourier_sum(case: Parameters, coefficients: Real, z: ArrayLike) -> Real:
    """The series (27), in the unit of its coefficients."""
    phase = 2 * np.pi / case.span_m * np.multiply.outer(z, np.arange(1, len(coefficients)))
    return np.asarray(coefficients[0] / 2 + np.cos(phase) @ coefficients[1:])


def effective_height(case: Parameters, a0: float) -> float:
    """Height in m of a straight conductor with the same mean ground field, from Eq. (29)."""
    return float(2 * case.charge_c_per_m / (np.pi * epsilon_0 * a0))


def harmonic_mean_height(case: Parameters) -> float:
    """√(h·f)/arctan√(f/h) in m, Eq. (B)."""
    root = np.sqrt(case.span.sag / case.clearance_m)
    return float(case.clearance_m * (root / np.arctan(root) if root else 1))


def mean_height_error(case: Parameters) -> float:
    """Per cent by which a straight conductor at H − 2f/3 understates the mean ground field."""
    height = effective_height(case, fourier_coefficients(case, 1)[0])
    return 100 * (1 - height / case.span.mean_height)


class Charged(NamedTuple):
    """A line with the paper's uniform charge, and as an equipotential of the same total, in C/m."""

    line: Line
    uniform: Real
    equipotential: Real

    def fields(self, points: Real) -> tuple[Real, Real]:
        """RMS field in V/m of the two distributions."""
        uniform, real = (
            self.line.electric_field(q, points) for q in (self.uniform, self.equipotential)
        )
        return resultant(uniform), resultant(real)


def charged(case: Parameters) -> Charged:
    """Cut the line finely enough for its clearance, and solve for its charge."""
    wanted = np.clip(case.span_m / case.clearance_m, 32, 400)
    pieces = int(min(wanted, case.span_m / (4 * case.conductor_radius_m)))
    line = Line([case.span], pieces=pieces)
    shape = line.charges([1]).real
    mean = np.average(shape, weights=line.piece_lengths)
    return Charged(
        line, np.full_like(shape, case.charge_c_per_m), shape / mean * case.charge_c_per_m
    )


def equipotential_ratio(case: Parameters) -> float:
    """Mid-span ground field of an equipotential conductor over that of a uniform charge."""
    uniform, real = charged(case).fields(points_at(0, 0, 0))
    return float(real[0] / uniform[0])


def uniform_charge_error(case: Parameters) -> float:
    """Per cent by which a uniform charge understates the mid-span ground field."""
    return 100 * (1 - 1 / equipotential_ratio(case))


def catenary_error(case: Parameters, z: Real) -> Real:
    """Per cent by which the parabola's ground field differs from the catenary's, for one span."""
    along = np.linspace(-case.span_m / 2, case.span_m / 2, 601)
    fields = []
    for heights in (case.span.height_at(along), catenary_height(case, along)):
        path = points_at(0, heights, along)
        field = segments.electric_field(path[:-1], path[1:], np.ones(600), points_at(0, 0, z))
        fields.append(resultant(field))
    return 100 * (fields[0] / fields[1] - 1)


def three_phase_fields(case: Parameters, points: Real) -> tuple[Real, Real]:
    """E in V/m and B in T of three such conductors 12 m apart, at 500 kV and 1000 A."""
    one = case.span
    line = Line(
        [Span(x, one.height, one.sag, one.length, one.radius) for x in (-12, 0, 12)], pieces=48
    )
    charges = line.charges(three_phase(500e3 / np.sqrt(3)))
    electric = line.electric_field(charges, points)
    return resultant(electric), resultant(line.magnetic_field(three_phase(1000), points))


RESULTS = {
    "fourier_kv_per_m": Quantity(
        "Fourier coefficients of the ground field",
        "a_n",
        "kV/m",
        "The mean field is half of the first.",
        parts=("a₀", "a₁", "a₂", "a₃", "a₄"),
    ),
    "effective_height_m": Quantity(
        "Effective height",
        "H_{eff}",
        "m",
        "A straight conductor at this height gives the same mean field on the ground.",
    ),
    "harmonic_mean_height_m": Quantity("Harmonic mean height", "H_{harm}", "m"),
    "mean_height_m": Quantity("Mean height", "H − 2f/3", "m"),
    "template_constant_per_m": Quantity("Constant of the parabola", "k", "m⁻¹"),
    "midspan_field_kv_per_m": Quantity("Ground field at mid-span, uniform charge", "E", "kV/m"),
    "equipotential_field_ratio": Quantity(
        "Equipotential field ratio",
        note="The ground field at mid-span under an equipotential conductor, over that under a "
        "uniform charge of the same total.",
    ),
}


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    coefficients = fourier_coefficients(case)
    uniform, real = charged(case).fields(points_at(0, 0, 0))
    return {
        "fourier_kv_per_m": (coefficients / 1e3).tolist(),
        "effective_height_m": effective_height(case, coefficients[0]),
        "harmonic_mean_height_m": harmonic_mean_height(case),
        "mean_height_m": case.span.mean_height,
        "template_constant_per_m": template_constant(case),
        "midspan_field_kv_per_m": float(uniform[0]) / 1e3,
        "equipotential_field_ratio": float(real[0] / uniform[0]),
    }


def summary(case: Parameters, results: Results) -> str:
    """The result in words."""
    found = {key: np.asarray(value) for key, value in results.items()}
    midspan = found["midspan_field_kv_per_m"]
    return (
        f"At mid-span the field on the ground is {midspan:.4g} kV/m with a uniform charge, and "
        f"{midspan * found['equipotential_field_ratio']:.4g} kV/m for an equipotential conductor. "
        f"Its mean along the span is {found['fourier_kv_per_m'][0] / 2:.4g} kV/m, which a straight "
        f"conductor would give at a height of {found['effective_height_m']:.4g} m (the mean "
        f"height is {found['mean_height_m']:.4g} m)."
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
    aside = float(weakening(case.span_m / 3)[0])
    return {
        "weakening": aside,
        "weakening_orders": float(np.log10(aside)),
        "tenfold_distance": search.crossing(weakening, 10, 0, case.span_m),
        "beside_over_under": float((one[1:] / one[0]).max()),
        "three_spans_aside": 100 * float(np.abs(1 - three / reference).max()),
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
