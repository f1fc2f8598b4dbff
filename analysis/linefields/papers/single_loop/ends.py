"""What changes when the loop, or the line too, has a finite length."""

import numpy as np
from numpy.typing import ArrayLike

from ...fields.arrays import Phasors, Real, points_at
from ...fields.inductance import path_inductance, self_inductance
from ...fields.phasors import resultant, three_phase
from ...fields.rectangles import field_per_ampere
from .. import loop_length
from .model import (
    Parameters,
    best_shielding_factor,
    core_inductances,
    field,
    induced_current,
    target_current,
)

#: A cable that runs this far each way, in m, counts as infinite.
FAR = 1e5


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


def closed_loop_current(case: Parameters, course: tuple[ArrayLike, ArrayLike]) -> complex:
    """Current in A that the cores of Eq. (7) induce in the whole rectangle, its ends included.

    `course` holds x and z along cable C, in m. Cable A is its mirror image, and B is straight.
    """
    a2, length = case.loop_half_width_m, case.loop_length_m
    loop = points_at([a2, a2, -a2, -a2], case.loop_height_m, length / 2 * np.array([-1, 1, 1, -1]))
    mutual = 2 * float(path_inductance(loop, points_at(course[0], 0, course[1])))
    own = float(self_inductance(loop, case.loop_radius))
    circuit = (length + 2 * a2) * case.loop_resistance, mutual, own
    return induced_current(case, core_inductances(case), passive=True, circuit=circuit)


def loop_field(case: Parameters, current: complex, x: ArrayLike, z: ArrayLike) -> Phasors:
    """Flux density in T of the closed loop alone, on the reference plane."""
    size, h2 = (case.loop_half_width_m, case.loop_length_m / 2), -case.positions[3, 1]
    return np.asarray(current * field_per_ampere(*size, x, h2, z), dtype=complex)


def joined_line_factor(case: Parameters, line_length: float, *, induced: bool = False) -> float:
    """Shielding factor over the middle of a short line whose cables are joined at both ends.

    The loop is centred on the line. It carries the current (4), or the one that is `induced`.
    """
    a1, h1, end = case.spacing_m, case.reference_height_m, line_length / 2
    left, _, right = three_phase(case.current_a)
    # The centre cable returns both outer currents, so the line is two rectangles side by side.
    line = np.array([-left, right]) @ field_per_ampere(a1 / 2, end, [a1 / 2, -a1 / 2], h1, 0)
    course = [0, a1, a1, 0], [-end, -end, end, end]
    current = closed_loop_current(case, course) if induced else target_current(case)
    return float(resultant(line) / resultant(line + loop_field(case, current, 0, 0)))
