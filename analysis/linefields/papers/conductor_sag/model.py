"""The inputs, the conductor's shape and the field of a uniform charge."""

from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import epsilon_0
from scipy.optimize import brentq
from scipy.special import k1

from ...fields.arrays import Real, points_at
from ...fields.spans import Span
from ...parameters import ChapterParameters, Number, within
from ...quantities import Quantity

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
