"""The exact model: three infinite cables and a closed, centred rectangular loop."""

import numpy as np
from numpy.typing import ArrayLike

from ...fields import rectangles, search, wires
from ...fields.arrays import Phasors, Real, points_at
from ...fields.phasors import resultant, three_phase
from .model import NEVER_ENOUGH, NOT_NEEDED, Length, Parameters

#: A loop of this length, in m, counts as infinite.
INFINITE = 1e7


def _line_field(case: Parameters, x: ArrayLike) -> Phasors:
    """Flux density of the three cables in T, with (Bx, By, Bz) along a new last axis."""
    cables = points_at(case.spacing_m * np.array([-1, 0, 1]), -case.line_depth_m)
    line = np.zeros((np.size(x), 3), dtype=complex)
    line[:, :2] = wires.magnetic_field(cables, three_phase(case.current_a), points_at(x, 0))
    return line.reshape(*np.shape(x), 3)


def _loop_field(case: Parameters, length: ArrayLike, x: ArrayLike, z: ArrayLike) -> Phasors:
    size = case.loop_half_width_m, np.divide(length, 2)
    per_ampere = rectangles.field_per_ampere(*size, x, case.loop_depth_m, z)
    return np.asarray(case.loop_current * per_ampere, dtype=complex)


def field(case: Parameters, length: ArrayLike, x: ArrayLike, z: ArrayLike) -> Real:
    """RMS flux density in T on the reference plane, with a loop of this length.

    `length`, `x` and `z` are in m and broadcast together.
    """
    return resultant(_line_field(case, x) + _loop_field(case, length, x, z))


def worst_field(case: Parameters, lengths: ArrayLike) -> Real:
    """Highest flux density in T along the area's near edge, for each loop length."""
    column = np.reshape(lengths, (-1, 1))
    edge, scale = case.area_length_m / 2, np.hypot(case.distance_m, case.loop_depth_m)
    near_end = np.clip(column / 2 + scale * np.sinh(np.linspace(-3, 3, 17)), 0, edge)
    z = np.column_stack([np.zeros_like(column), near_end, np.full_like(column, edge, dtype=float)])
    line = _line_field(case, case.distance_m)

    def along(places: Real) -> Real:
        return resultant(line + _loop_field(case, column, case.distance_m, places))

    values = along(z)
    best = z[np.arange(len(z)), values.argmax(axis=1), None]
    low, high = np.where(z < best, z, 0).max(axis=1), np.where(z > best, z, edge).min(axis=1)
    tops = search.zoom(along, low, high, passes=3)[1]
    return np.asarray(np.maximum(tops, values.max(axis=1))).reshape(np.shape(lengths))


def exact_length(case: Parameters) -> Length:
    """The shortest closed loop that meets the limit along the whole near edge."""
    limit, scale = case.limit_ut * 1e-6, np.hypot(case.distance_m, case.loop_depth_m)

    def margin(lengths: Real) -> Real:
        return 1 - worst_field(case, lengths) / limit

    around_area = case.area_length_m + 2 * scale * np.sinh(np.linspace(-5, 9, 43))
    lengths = np.unique(np.r_[np.linspace(0, case.area_length_m, 6), around_area[around_area > 0]])
    margins = margin(lengths)
    if margins[0] >= 0:
        return Length(0.0, NOT_NEEDED)
    # A loop that overcompensates meets the limit only in a window, which a scan can step over.
    stop = int(np.argmax(margins >= 0)) + 1 if (margins >= 0).any() else len(lengths)
    lengths, margins = search.with_peaks(margin, lengths[:stop], margins[:stop])
    if not (margins >= 0).any():
        return Length(None, NEVER_ENOUGH)
    first = int(np.argmax(margins >= 0))
    length = search.crossing(margin, 0, lengths[first - 1], lengths[first])
    return Length(length, "a loop of this length meets the limit")


def worst_field_in_area(case: Parameters, length: float) -> float:
    """Highest flux density in T on the near edge or anywhere behind it, away from the line.

    A loop with too much current can meet the limit on the edge and still exceed it further back.
    """
    x, z = case.distance_m * np.geomspace(1, 20, 120), np.linspace(0, case.area_length_m / 2, 41)
    return float(max(worst_field(case, length), field(case, length, x[:, None], z).max()))


def infinite_loop_field(case: Parameters) -> float:
    """Flux density in T that an infinite loop leaves on the near edge."""
    return float(field(case, INFINITE, case.distance_m, 0))
