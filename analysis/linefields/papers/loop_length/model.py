"""The inputs, the paper's equations and rule, and our corrected rule."""

from typing import Annotated, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import mu_0

from ...fields.arrays import Phasors, Real
from ...fields.phasors import beta_current
from ...parameters import ChapterParameters, Number, within
from ...quantities import Quantity

PAPER_SLOPE = 5 / 6
#: The paper multiplies the overhang of Eq. (7) by this.
PAPER_FACTOR = 1.5
NOT_NEEDED = "no loop is needed"
NEVER_ENOUGH = "no length is enough"


class Parameters(ChapterParameters):
    """A flat line, a loop with a given current, and an area beside them."""

    current_a: Annotated[Number, Quantity("RMS cable current", "I", "A")] = within(
        1000.0, 1e-3, 1e6
    )
    spacing_m: Annotated[Number, Quantity("Distance between neighbouring cables", "a_1", "m")] = (
        within(0.5, 1e-3, 100)
    )
    loop_half_width_m: Annotated[Number, Quantity("Half the width of the loop", "a_2", "m")] = (
        within(0.75, 1e-3, 100)
    )
    loop_current_a: Annotated[
        Number,
        Quantity(
            "RMS loop current",
            "|I_2|",
            "A",
            "The default cancels the β field of the default line far from the cables.",
        ),
    ] = within(577.35, 0, 1e6)
    loop_phase_deg: Annotated[
        Number,
        Quantity(
            "Phase of the loop current",
            "arg I_2",
            "°",
            "Measured from the centre cable's current, with the cable nearest the area leading it. "
            "At −90° the loop opposes the line. If that cable lags, reverse the angle's sign.",
        ),
    ] = within(-90.0, -360, 360)
    distance_m: Annotated[
        Number, Quantity("Distance from the centre cable to the area", "b", "m")
    ] = within(10.0, 1e-2, 1e4)
    area_length_m: Annotated[Number, Quantity("Length of the protected area", "ℓ", "m")] = within(
        30.0, 1e-2, 1e5
    )
    limit_ut: Annotated[Number, Quantity("Limit of RMS flux density", "B_{lim}", "µT")] = within(
        0.5, 1e-6, 1e6
    )
    line_depth_m: Annotated[
        Number, Quantity("Depth of the cables below the reference plane", "h_1", "m")
    ] = within(2.0, 0, 1000)
    loop_depth_m: Annotated[
        Number, Quantity("Depth of the loop below the reference plane", "h_2", "m")
    ] = within(1.7, 0, 1000)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.distance_m <= max(self.spacing_m, self.loop_half_width_m):
            raise ValueError(
                "distance_m must exceed spacing_m and loop_half_width_m: "
                "the area has to lie beside the line and the loop"
            )
        return self

    @property
    def loop_current(self) -> complex:
        """Phasor in the loop's side at +x, in A."""
        return complex(self.loop_current_a * np.exp(1j * np.radians(self.loop_phase_deg)))


class Length(NamedTuple):
    """A loop length in m, None if there is none, and the outcome in words."""

    metres: float | None
    outcome: str


def gamma_paper(u: ArrayLike) -> Real:
    """Share of an infinite loop's field that a loop with overhang u = c/b gives, Eq. (3)."""
    u = np.asarray(u, dtype=float)
    return np.asarray((1 + u * (2 + u**2) / (1 + u**2) ** 1.5) / 2)


def gamma_closed(u: ArrayLike) -> Real:
    """As `gamma_paper`, with the loop's near end included."""
    return np.asarray((1 + np.divide(u, np.hypot(1, u))) / 2)


def gamma_fit(u: ArrayLike, slope: float = PAPER_SLOPE) -> Real:
    """The paper's broken-line fit, Eq. (6), or one of another slope."""
    return np.asarray(np.minimum(1, 0.5 + slope * np.asarray(u)))


def filament_field(case: Parameters, overhang: ArrayLike) -> Phasors:
    """The paper's sum over four filaments: the field at the corner P, in T."""
    b, a1, a2 = case.distance_m, case.spacing_m, case.loop_half_width_m

    def semi_infinite(distance: float) -> Real:
        return np.asarray((1 + np.divide(overhang, np.hypot(overhang, distance))) / distance)

    line = 2 * beta_current(case.current_a) * (1 / (b - a1) - 1 / (b + a1))
    loop = case.loop_current * (semi_infinite(b - a2) - semi_infinite(b + a2))
    return np.asarray(mu_0 / (4 * np.pi) * (line + loop), dtype=complex)


def moments(case: Parameters) -> tuple[complex, complex]:
    """a1·I1 of the line and a2·I2 of the loop, in A·m."""
    return case.spacing_m * beta_current(case.current_a), case.loop_half_width_m * case.loop_current


def dipole_field(case: Parameters, gamma: float) -> complex:
    """The field at P in T, Eq. (2). Its magnitude is Eq. (4)."""
    line, loop = moments(case)
    return complex(mu_0 * (line + gamma * loop) / (np.pi * case.distance_m**2))


def required_gamma(case: Parameters) -> float | None:
    """Eq. (5): the least γ that meets the limit; 0 if the bare line does, None if no γ does."""
    line, loop = moments(case)
    allowed = np.pi * case.distance_m**2 * case.limit_ut * 1e-6 / mu_0
    excess, opposition = abs(line) ** 2 - allowed**2, -(line * loop.conjugate()).real
    if excess <= 0:
        return 0.0
    discriminant = opposition**2 - abs(loop) ** 2 * excess
    if opposition <= 0 or discriminant < 0:
        return None
    return float(excess / (opposition + np.sqrt(discriminant)))


def paper_overhang(gamma: float) -> float:
    """The overhang c/b that the paper's fit gives for this γ, Eq. (7)."""
    return (min(gamma, 1) - 0.5) / PAPER_SLOPE


def closed_overhang(gamma: float) -> float:
    """The overhang c/b at which a closed loop reaches this γ: the inverse of `gamma_closed`."""
    return float((gamma - 0.5) / np.sqrt(gamma * (1 - gamma)))


def paper_length(case: Parameters) -> Length:
    """The paper's rule: c from Eq. (7), then ℓ + 3c."""
    gamma = required_gamma(case)
    if gamma is None:
        return Length(None, NEVER_ENOUGH)
    if gamma == 0:
        return Length(0.0, NOT_NEEDED)
    if gamma < 0.5:
        return Length(None, "γ is below ½, where the rule does not apply")
    length = case.area_length_m + 2 * PAPER_FACTOR * case.distance_m * paper_overhang(gamma)
    if gamma > gamma_paper(np.sqrt(2)):
        return Length(length, f"{NEVER_ENOUGH}: γ is beyond Eq. (3), and Eq. (7) gives its cap")
    return Length(length, "the rule gives a length")


def corrected_length(case: Parameters) -> Length:
    """Our hand rule for a closed loop: invert `gamma_closed`, then allow for the far end."""
    gamma, b, area = required_gamma(case), case.distance_m, case.area_length_m
    if gamma == 0:
        return Length(0.0, NOT_NEEDED)
    if gamma is None or gamma >= 1:
        return Length(None, NEVER_ENOUGH)
    far_end = area + b * closed_overhang(gamma)
    raised = gamma + 1 - float(gamma_closed(far_end / b))
    if raised >= 1 or (length := area + 2 * b * closed_overhang(raised)) <= 0:
        return Length(None, "the area is too short for the hand rule; use the exact length")
    return Length(length, "the rule gives a length")
