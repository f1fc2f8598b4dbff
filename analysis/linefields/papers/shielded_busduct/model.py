"""The inputs, and one tube beside one conductor: ideal, thin or of any thickness."""

from functools import lru_cache
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import mu_0

from ...fields import wall, wires
from ...fields.arrays import Phasors, Real, points_at
from ...parameters import ChapterParameters, Number, within
from ...quantities import Quantity

ORDERS = np.arange(1, 57)  # neighbouring tubes keep R/a at or below ½, and 2⁻⁵⁶ is rounding
HALF_TURN = np.linspace(0, np.pi, 181)


class Parameters(ChapterParameters):
    """Three bars in a row, each in a tube of this mean radius."""

    current_a: Annotated[Number, Quantity("RMS bar current", "I", "A")] = within(10000.0, 1e-3, 1e7)
    spacing_m: Annotated[Number, Quantity("Distance between neighbouring bars", "a", "m")] = within(
        1.0, 1e-3, 1000
    )
    shield_radius_m: Annotated[Number, Quantity("Mean radius of a tube", "R", "m")] = within(
        0.3, 1e-4, 10
    )
    wall_thickness_m: Annotated[Number, Quantity("Thickness of the wall", "t", "m")] = within(
        0.005, 1e-6, 1
    )
    conductivity_s_per_m: Annotated[
        Number, Quantity("Conductivity of the wall", "σ", "S/m", "The metal must be non-magnetic.")
    ] = within(3.5e7, 1, 1e14)
    frequency_hz: Annotated[Number, Quantity("Frequency", "f", "Hz")] = within(50.0, 1e-3, 1e6)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.wall_thickness_m >= 2 * self.shield_radius_m:
            raise ValueError("wall_thickness_m must be less than twice shield_radius_m")
        if self.spacing_m < 2 * self.shield_radius_m + self.wall_thickness_m - 1e-12:
            raise ValueError(
                "spacing_m is less than twice shield_radius_m plus wall_thickness_m: "
                "neighbouring shields overlap"
            )
        return self

    @property
    def bars(self) -> Real:
        """(x, y) of the three bars, in m."""
        return points_at(self.spacing_m * np.array([-1, 0, 1]), 0)

    @property
    def wall_number(self) -> float:
        """p = ω·μ0·σ·t·R/2; the wall is ideal to harmonic n if p is far above n."""
        sheet = self.conductivity_s_per_m * self.wall_thickness_m
        return float(np.pi * self.frequency_hz * mu_0 * sheet * self.shield_radius_m)

    @property
    def skin_depth(self) -> float:
        """In m."""
        return float((np.pi * self.frequency_hz * mu_0 * self.conductivity_s_per_m) ** -0.5)


def image_offset(case: Parameters) -> float:
    """Distance of the image current from the tube's axis in m, Eq. (5)."""
    return case.shield_radius_m**2 / case.spacing_m


def ideal_density(case: Parameters, theta: ArrayLike) -> Real:
    """Current per metre of circumference in an ideal tube, in A/m, Eq. (11)."""
    a, radius, cosine = case.spacing_m, case.shield_radius_m, np.cos(theta)
    density = (radius + a * cosine) / (a**2 + radius**2 + 2 * a * radius * cosine)
    return np.asarray(case.current_a / np.pi * density)


def image_currents(case: Parameters) -> tuple[Real, Real]:
    """Positions and currents of the conductor and its two images; the tube is at the origin."""
    positions = points_at([-case.spacing_m, -image_offset(case), 0], 0)
    return positions, case.current_a * np.array([1.0, -1, 1])


def ideal_potential(case: Parameters, points: Real) -> Real:
    """Vector potential above that of the ideal tube, in Wb/m. Its contours are field lines."""
    positions, currents = image_currents(case)
    wall_and_points = np.vstack([[case.shield_radius_m, 0], points])
    potential = wires.inductances(positions, 1e-9, wall_and_points) @ currents
    return np.where(np.hypot(*points.T) > case.shield_radius_m, potential[1:] - potential[0], 0)


def _series(case: Parameters, theta: ArrayLike, radius: float, weights: Phasors) -> Phasors:
    """Eq. (11) as a Fourier series on a circle of `radius`, with each harmonic weighted."""
    harmonics = -case.current_a / (np.pi * radius) * (-radius / case.spacing_m) ** ORDERS * weights
    return np.asarray(np.cos(np.multiply.outer(theta, ORDERS)) @ harmonics, dtype=complex)


def thin_wall_density(case: Parameters, theta: ArrayLike) -> Phasors:
    """Current density in a thin resistive wall in A/m, Eq. (C)."""
    jp = 1j * case.wall_number
    return _series(case, theta, case.shield_radius_m, jp / (ORDERS + jp))


@lru_cache(maxsize=4)
def real_wall(case: Parameters) -> tuple[float, Phasors, Phasors]:
    """Outer radius, reflections and transmissions of the real wall."""
    return case.shield_radius_m + case.wall_thickness_m / 2, *wall.wall_response(
        radius=case.shield_radius_m,
        thickness=case.wall_thickness_m,
        conductivity=case.conductivity_s_per_m,
        frequency=case.frequency_hz,
        harmonics=len(ORDERS),
    )


def step_weights(case: Parameters) -> Phasors:
    """For each harmonic, the step in tangential H across the real wall over an ideal wall's."""
    outer, reflection, transmission = real_wall(case)
    inside = transmission * (1 - case.wall_thickness_m / outer) ** (ORDERS - 1)
    return np.asarray((1 - reflection - inside) / 2)


def thick_wall_density(case: Parameters, theta: ArrayLike) -> Phasors:
    """The step in tangential H across a wall of any thickness, in A/m."""
    return _series(case, theta, real_wall(case)[0], step_weights(case))


def thick_wall_loss(case: Parameters) -> float:
    """Loss in a wall of any thickness in W/m: the Poynting flux through its outer surface."""
    outer, reflection, _ = real_wall(case)
    shares = -reflection.imag * (outer / case.spacing_m) ** (2 * ORDERS) / ORDERS
    return float(mu_0 * case.frequency_hz * case.current_a**2 * shares.sum())


def leakage(case: Parameters) -> float:
    """Share of the conductor's field that reaches the tube's axis."""
    return float(abs(real_wall(case)[2][0]))


def peak(density: Real | Phasors) -> float:
    """Largest magnitude around the wall."""
    return float(np.abs(density).max())


def ideal_error(case: Parameters) -> float:
    """Error of Eq. (11)'s peak against a wall of any thickness, in per cent."""
    real = peak(thick_wall_density(case, HALF_TURN[::10]))
    return 100 * abs(peak(ideal_density(case, np.pi)) / real - 1)
