"""What changes when the loop, or the line too, has a finite length."""

import numpy as np
from numpy.typing import ArrayLike

from ...fields.arrays import Real
from ...fields.phasors import resultant, three_phase
from ...fields.rectangles import field_per_ampere
from .. import loop_length
from .model import Parameters, best_shielding_factor, field, target_current


def as_rectangle(case: Parameters) -> loop_length.Parameters:
    """The same line and loop, carrying the current (4), for the three-dimensional model."""
    current = target_current(case)
    return loop_length.Parameters().but(
        current_a=case.current_a,
        spacing_m=case.spacing_m,
        loop_half_width_m=case.loop_half_width_m,
        loop_current_a=abs(current),
        loop_phase_deg=float(np.angle(current, deg=True)),
        line_depth_m=case.reference_height_m,
        loop_depth_m=case.reference_height_m - case.loop_height_m,
    )


def finite_loop_factor(case: Parameters, length: ArrayLike) -> Real:
    """Shielding factor over the middle of a closed loop on an infinite line."""
    return field(case, 0) / loop_length.field(as_rectangle(case), length, 0, 0)


def finite_loop_error(case: Parameters, length: ArrayLike) -> Real:
    """Per cent by which Eq. (3) overstates `finite_loop_factor`."""
    best = best_shielding_factor(spacing=case.spacing_m, reference_height=case.reference_height_m)
    return 100 * (best / finite_loop_factor(case, length) - 1)


def trusted_length(case: Parameters) -> float:
    """The loop length in m from which `finite_loop_error` is at most 5 %.

    With d the distance from the origin to a side, the ends change the loop's field by at most
    2d²/ℓ² of it. The remainder adds to the α field at right angles, hence the factor 3.3.
    """
    h1 = case.reference_height_m
    distance = np.hypot(case.loop_half_width_m, h1 - case.loop_height_m)
    return float(3.3 * distance * np.sqrt(h1 / case.spacing_m))


def joined_line_factor(case: Parameters, line_length: float) -> float:
    """Shielding factor over the middle of a short line whose cables are joined at both ends.

    The loop is centred on the line and carries the current (4).
    """
    half, h1 = case.spacing_m / 2, case.reference_height_m
    left, _, right = three_phase(case.current_a)
    # The centre cable returns both outer currents, so the line is two rectangles side by side.
    line = np.array([-left, right]) @ field_per_ampere(half, line_length / 2, [half, -half], h1, 0)
    loop = target_current(case) * field_per_ampere(
        case.loop_half_width_m, case.loop_length_m / 2, 0, h1 - case.loop_height_m, 0
    )
    return float(resultant(line) / resultant(line + loop))
