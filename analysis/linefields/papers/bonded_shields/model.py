"""The inputs, the circuit and the closed forms."""

from itertools import product
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import mu_0

from ...fields import induced, wires
from ...fields.arrays import Phasors, Real, checked, points_at
from ...fields.phasors import resultant, three_phase
from ...parameters import AnyCase, ChapterParameters, Number, within
from ...quantities import Quantity

TUBE_FILAMENTS = 96


class Parameters(ChapterParameters):
    """A three-phase cable line. The trefoil has its apex up, and its depth is the lower pair's."""

    layout: Annotated[Literal["flat", "trefoil"], AnyCase, Quantity("Layout (flat or trefoil)")] = (
        "flat"
    )
    spacing_m: Annotated[Number, Quantity("Distance between cable axes", "s", "m")] = within(
        0.5, 1e-3, 100
    )
    shield_radius_m: Annotated[Number, Quantity("Mean radius of a shield", "r", "m")] = within(
        0.03, 1e-4, 1
    )
    shield_resistance_ohm_per_m: Annotated[
        Number,
        Quantity("Resistance of one shield", "R^*", "Ω/m", "Use its working temperature."),
    ] = within(2e-4, 1e-8, 1e6)
    depth_m: Annotated[
        Number,
        Quantity("Depth of the cables", "h", "m", "In a trefoil, that of the two lower cables."),
    ] = within(1.5, 1e-3, 1000)
    observation_height_m: Annotated[
        Number, Quantity("Height of the observer above ground", "y", "m")
    ] = within(0.5, 0, 1000)
    current_a: Annotated[Number, Quantity("RMS core current", "I", "A")] = within(1000.0, 1e-3, 1e6)
    frequency_hz: Annotated[Number, Quantity("Frequency", "f", "Hz")] = within(50.0, 1e-3, 1e4)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.spacing_m < 2 * self.shield_radius_m:
            raise ValueError("spacing_m is less than twice shield_radius_m: the shields overlap")
        if self.positions[:, 1].max() + self.shield_radius_m > 0:
            raise ValueError("depth_m is too small for this layout: a cable is above ground")
        return self

    @property
    def positions(self) -> Real:
        """(x, y) of the cables, left to right, in m."""
        shape = [[-1, 0], [0, 0], [1, 0]]
        unit = np.array(shape) if self.layout == "flat" else TREFOIL
        return np.asarray(self.spacing_m * unit - [0, self.depth_m], dtype=float)


#: A trefoil of unit spacing, apex up, with its lower pair at y = 0.
TREFOIL = np.array([[-0.5, 0], [0, np.sqrt(3) / 2], [0.5, 0]])
#: The two installations of the paper's Figs. 4 to 7, and the ranges that it scans.
SHALLOW, DEEP = Parameters(depth_m=0.7, shield_radius_m=0.015), Parameters()
RESISTANCES, SPACINGS = np.linspace(1e-4, 5e-4, 21), np.linspace(0.1, 1, 19)


def bonded_circuit(
    positions: ArrayLike,
    currents: ArrayLike,
    *,
    shield_radius: ArrayLike,
    shield_resistance: ArrayLike,
    frequency: float,
    filaments: int = 1,
) -> induced.Solution:
    """Solve Eqs. (1)–(3) for any number of cables with all shields joined at both ends.

    Parameters
    ----------
    positions, currents
        Cable axes (x, y) in m, shape (N, 2), and core currents in A, shape (N,).
    shield_radius, shield_resistance
        In m and Ω/m: one value for all cables, or one for each.
    frequency
        In Hz.
    filaments
        1 is the paper's uniform current around each shield; more model solid tubes.
    """
    axes = checked("positions", positions, (None, 2))
    radii, resistances = (np.broadcast_to(v, len(axes)) for v in (shield_radius, shield_resistance))
    wires.require_apart(axes, radii)
    shields = [
        induced.Tube(x, y, radius, resistance, "bonded", filaments)
        for (x, y), radius, resistance in zip(axes, radii, resistances, strict=True)
    ]
    return induced.solve(shields, axes, currents, frequency=frequency)


def trefoil_shielding_factor(
    *, spacing: ArrayLike, shield_radius: ArrayLike, shield_resistance: ArrayLike, frequency: float
) -> Real:
    """Shielding factor of a trefoil, from Eqs. (5)–(8). Lengths in m, resistance in Ω/m."""
    reactance = mu_0 * frequency * np.log(np.divide(spacing, shield_radius))
    return np.asarray(np.hypot(1, np.divide(reactance, shield_resistance)))


def flat_shielding_factor(
    *, spacing: ArrayLike, shield_radius: ArrayLike, shield_resistance: ArrayLike, frequency: float
) -> Real:
    """Compact shielding factor of a flat line, Eq. (10): the trefoil's at twice the spacing."""
    return trefoil_shielding_factor(
        spacing=np.multiply(2, spacing),
        shield_radius=shield_radius,
        shield_resistance=shield_resistance,
        frequency=frequency,
    )


def flat_current_ratios(case: Parameters) -> Phasors:
    """Shield current over core current for the three cables of a flat line, Eq. (9)."""
    q = mu_0 * case.frequency_hz / case.shield_resistance_ohm_per_m
    two, delta = np.log(2), np.log(case.spacing_m / case.shield_radius_m)
    common = q * (two**2 - 3 * delta**2 - 2 * two * delta)
    divisor = common + 3 / q + 2j * (two + 3 * delta)
    turn = np.exp(2j * np.pi / 3)
    left = common + two * (3 * np.sqrt(3) + 1j) / 2 * turn + 3j * delta
    right = common - two * (3 * np.sqrt(3) - 1j) / 2 / turn + 3j * delta
    centre = 1j * q * (3 * delta - two)
    return -np.array([left / divisor, centre / (3 + centre), right / divisor])


def mode_ratios(
    case: Parameters, spacing: ArrayLike, resistance: ArrayLike
) -> tuple[Phasors, Phasors]:
    """Shield current over core current for the α and the β pattern, Eqs. (A) and (B).

    In a trefoil both equal Eq. (6). `spacing` (m) and `resistance` (Ω/m) replace the case's own
    values and broadcast against each other, so a whole scan is one call.
    """
    q = mu_0 * case.frequency_hz / np.asarray(resistance)
    logarithm = np.log(np.divide(spacing, case.shield_radius_m))
    shift = np.log(2) if case.layout == "flat" else 0
    alpha, beta = 1j * q * (logarithm - shift / 3), 1j * q * (logarithm + shift)
    return -alpha / (1 + alpha), -beta / (1 + beta)


def centre_factor(case: Parameters, spacing: ArrayLike, resistance: ArrayLike) -> Real:
    """Exact shielding factor over the centre cable, Eq. (C). Arguments as in `mode_ratios`."""
    alpha, beta = mode_ratios(case, spacing, resistance)
    weight = np.square(spacing) / (3 * (case.depth_m + case.observation_height_m) ** 2)
    return np.asarray(np.sqrt((1 + weight) / (abs(1 + beta) ** 2 + weight * abs(1 + alpha) ** 2)))


def shield_loss(case: Parameters, spacing: ArrayLike, resistance: ArrayLike) -> Real:
    """Loss in all three shields in W/m, Eq. (D). Arguments as in `mode_ratios`."""
    alpha, beta = mode_ratios(case, spacing, resistance)
    return np.asarray(
        1.5 * np.multiply(resistance, case.current_a**2) * (abs(alpha) ** 2 + abs(beta) ** 2)
    )


def solve(
    case: Parameters, filaments: int = 1, currents: Phasors | None = None
) -> induced.Solution:
    """The circuit of one case, with balanced core currents unless others are given."""
    return bonded_circuit(
        case.positions,
        three_phase(case.current_a) if currents is None else currents,
        shield_radius=case.shield_radius_m,
        shield_resistance=case.shield_resistance_ohm_per_m,
        frequency=case.frequency_hz,
        filaments=filaments,
    )


def fields(case: Parameters, points: Real, filaments: int = 1) -> tuple[Real, Real]:
    """RMS flux density in T with the shields open and with them bonded, Eqs. (8) and (4)."""
    bare = wires.magnetic_field(case.positions, three_phase(case.current_a), points)
    return resultant(bare), resultant(solve(case, filaments).magnetic_field(points))


def shielding_factor(case: Parameters, x: ArrayLike = 0.0, filaments: int = 1) -> Real:
    """Eq. (5) at the observer's height, at each `x`."""
    bare, bonded = fields(case, points_at(x, case.observation_height_m), filaments)
    return (bare / bonded).reshape(np.shape(x))


def compact_factor(case: Parameters) -> float:
    """The paper's short formula for this layout."""
    formula = flat_shielding_factor if case.layout == "flat" else trefoil_shielding_factor
    return float(
        formula(
            spacing=case.spacing_m,
            shield_radius=case.shield_radius_m,
            shield_resistance=case.shield_resistance_ohm_per_m,
            frequency=case.frequency_hz,
        )
    )


def compact_error(case: Parameters, x: ArrayLike = 0.0, filaments: int = 1) -> Real:
    """Error of the short formula in per cent, Eq. (11)."""
    return np.asarray(100 * np.abs(1 - compact_factor(case) / shielding_factor(case, x, filaments)))


def error_table(case: Parameters, resistances: Real, spacings: Real, filaments: int = 1) -> Real:
    """`compact_error` with a row per resistance and a column per spacing."""
    if filaments == 1:
        column = resistances[:, None]
        compact = 1 / abs(1 + mode_ratios(case, spacings, column)[1])
        return np.asarray(100 * abs(1 - compact / centre_factor(case, spacings, column)))
    errors = [
        compact_error(case.but(shield_resistance_ohm_per_m=r, spacing_m=s), 0.0, filaments)
        for r, s in product(resistances, spacings)
    ]
    return np.reshape(errors, (len(resistances), len(spacings)))
