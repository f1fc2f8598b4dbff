"""Belitsyn and Makarov: the electric field under a sagging conductor.

The paper's X (along the line) and Z (across it) are z and x here, as everywhere in the package.
"""

from functools import cache
from typing import NamedTuple, Self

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

#: The paper's observer, in m above ground, and the number of spans that it takes as exact.
HEAD_HEIGHT, REFERENCE_SPANS = 1.8, 21


class Parameters(ChapterParameters):
    """One conductor in repeating spans over level ground."""

    span_m: Number = within(300.0, 1, 5000)
    suspension_height_m: Number = within(25.0, 0.1, 1000)
    clearance_m: Number = within(8.0, 0.1, 1000)
    charge_c_per_m: Number = within(3.72e-6, 1e-15, 1)
    conductor_radius_m: Number = within(0.15, 1e-4, 10)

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


def _elements(case: Parameters) -> tuple[Real, Real, Real]:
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
    z, y, charge = _elements(case)
    total = np.zeros((len(points), 3))
    for sign in (1, -1):
        offsets = points[:, :1], points[:, 1:2] - sign * y, points[:, 2:] - z
        square = offsets[0] ** 2 + offsets[1] ** 2 + offsets[2] ** 2
        weight = sign * charge / (square * np.sqrt(square))
        total += np.column_stack([(weight * offset).sum(axis=1) for offset in offsets])
    return np.asarray(total / (4 * np.pi * epsilon_0))


def ground_field(case: Parameters, z: ArrayLike, spans: int) -> Real:
    """Field in V/m on the ground under an odd number of spans, Eqs. (24) and (25)."""
    shifts = case.span_m * (np.arange(spans) - spans // 2)
    each = [span_field(case, points_at(0, 0, np.add(z, shift)))[:, 1] for shift in shifts]
    return np.asarray(-np.sum(each, axis=0))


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
    """a0, a1 … of Eq. (27) in V/m for an endless line, each by one integral with Bessel's K1."""
    z, y, charge = _elements(case)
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
    """√(h·f)/arctan√(f/h), in m."""
    root = np.sqrt(case.span.sag / case.clearance_m)
    return float(case.clearance_m * (root / np.arctan(root) if root else 1))


def mean_height_error(case: Parameters) -> float:
    """Per cent by which a straight conductor at H − 2f/3 understates the mean ground field."""
    height = effective_height(case, fourier_coefficients(case, 1)[0])
    return 100 * (1 - height / case.span.mean_height)


class Charged(NamedTuple):
    """A line with the paper's even charge, and with the same total at one potential, in C/m."""

    line: Line
    even: Real
    equipotential: Real

    def fields(self, points: Real) -> tuple[Real, Real]:
        """RMS field in V/m of the two distributions."""
        even, real = (self.line.electric_field(q, points) for q in (self.even, self.equipotential))
        return resultant(even), resultant(real)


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
    """Mid-span ground field at one potential over that of an even charge of the same total."""
    even, real = charged(case).fields(points_at(0, 0, 0))
    return float(real[0] / even[0])


def even_charge_error(case: Parameters) -> float:
    """Per cent by which an even charge understates the mid-span ground field."""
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


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    coefficients = fourier_coefficients(case)
    even, real = charged(case).fields(points_at(0, 0, 0))
    return {
        "fourier_kv_per_m": (coefficients / 1e3).tolist(),
        "effective_height_m": effective_height(case, coefficients[0]),
        "harmonic_mean_height_m": harmonic_mean_height(case),
        "mean_height_m": case.span.mean_height,
        "template_constant_per_m": template_constant(case),
        "midspan_field_kv_per_m": float(even[0]) / 1e3,
        "equipotential_field_ratio": float(real[0] / even[0]),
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

    def weakening(x: Real) -> Real:
        field = resultant(span_field(case, points_at(np.r_[0, x], HEAD_HEIGHT, 0)))
        return np.asarray(field[0] / field[1:])

    aside = float(weakening(np.array([case.span_m / 3]))[0])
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
        "weakening": aside,
        "weakening_orders": float(np.log10(aside)),
        "tenfold_distance": search.crossing(weakening, 10, 0, case.span_m),
    }


def findings() -> dict[str, float]:
    """Numbers that the chapter quotes beyond the paper."""
    case = Parameters()
    z = np.linspace(0, case.span_m / 2, 76)
    ruled = [case.but(clearance_m=h, suspension_height_m=1.9 * h) for h in (6, 10, 15, 20)]
    bessel_gap = np.abs(fourier_coefficients(case) - sampled_coefficients(case)).max()
    return {
        "harmonic_height": harmonic_mean_height(case),
        "bessel_gap": float(bessel_gap),
        "equipotential_excess": 100 * (equipotential_ratio(case) - 1),
        "rule_error": max(max(even_charge_error(c), mean_height_error(c)) for c in ruled),
        "catenary_gap_cm": 100 * float((case.span.height_at(z) - catenary_height(case, z)).max()),
        "catenary_field_gap": float(np.abs(catenary_error(case, z)).max()),
    }
