"""Compiled sums over straight segments. Import only when needed: numba is slow to load.

With a and b the vectors from a segment's start and end to the point, and d = a − b, both fields
divide by g = |a||b| + a·b. Its cheapest form, ((|a| + |b|)² − |d|²)/2, serves points that keep
their distance. Beside a segment g cancels, so there it is |d × a|² / (|a||b| − a·b).

Threads take blocks of points and the inner loops run over one block, so they vectorise without
reordering any sum: results do not depend on the thread count. Along a polyline, |b| of one
segment is |a| of the next, which halves the square roots.
"""

import numpy as np
from numba import get_num_threads, njit, prange, set_num_threads

from .arrays import Real

BLOCK = 128
# Offsets into one work array. Constant offsets let the compiler see that they do not overlap.
X, Y, Z, REACH, SUMS = 0, BLOCK, 2 * BLOCK, 3 * BLOCK, 4 * BLOCK
Vector = tuple[float, float, float]


@njit(inline="always")
def _offset(work: Real, p: int, origin: Vector) -> Vector:
    return work[X + p] - origin[0], work[Y + p] - origin[1], work[Z + p] - origin[2]


@njit(inline="always")
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@njit(inline="always")
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@njit(inline="always")
def _add(work: Real, p: int, real: float, imag: float, v: Vector) -> None:
    work[SUMS + p] += real * v[0]
    work[SUMS + BLOCK + p] += imag * v[0]
    work[SUMS + 2 * BLOCK + p] += real * v[1]
    work[SUMS + 3 * BLOCK + p] += imag * v[1]
    work[SUMS + 4 * BLOCK + p] += real * v[2]
    work[SUMS + 5 * BLOCK + p] += imag * v[2]


@njit(cache=True, parallel=True, error_model="numpy", fastmath={"contract"})
def _accumulate(
    starts: Real, ends: Real, strengths: Real, margins: Real, points: Real, magnetic: bool
) -> Real:
    """Field at each point as real and imaginary parts of x, y, z; NaN on a segment.

    A point between a segment's ends lies on it if |d × a|² is at most that segment's margin.
    """
    field = np.empty((len(points), 6))
    for block in prange((len(points) + BLOCK - 1) // BLOCK):
        first = block * BLOCK
        count = min(BLOCK, len(points) - first)
        work = np.zeros(10 * BLOCK)
        low, high = np.full(3, np.inf), np.full(3, -np.inf)
        for p in range(count):
            for axis in range(3):
                work[axis * BLOCK + p] = value = points[first + p, axis]
                low[axis], high[axis] = min(low[axis], value), max(high[axis], value)
        end = (np.nan, np.nan, np.nan)
        for s in range(len(starts)):
            start = (starts[s, 0], starts[s, 1], starts[s, 2])
            if start != end:
                for p in range(count):
                    a = _offset(work, p, start)
                    work[REACH + p] = np.sqrt(_dot(a, a))
            end = (ends[s, 0], ends[s, 1], ends[s, 2])
            d = (end[0] - start[0], end[1] - start[1], end[2] - start[2])
            square, real, imag, margin = _dot(d, d), strengths[s, 0], strengths[s, 1], margins[s]
            gap = 0.0  # squared distance between the boxes around the segment and the block
            for axis in range(3):
                u, w = starts[s, axis], ends[s, axis]
                gap += max(0.0, low[axis] - max(u, w), min(u, w) - high[axis]) ** 2

            if magnetic and gap > 0.01 * square:  # so g keeps all but two of its digits
                real, imag = 2 * real, 2 * imag
                for p in range(count):
                    b = _offset(work, p, end)
                    ra, rb = work[REACH + p], np.sqrt(_dot(b, b))
                    work[REACH + p] = rb
                    scale = (ra + rb) / (ra * rb * ((ra + rb) ** 2 - square))
                    _add(work, p, real * scale, imag * scale, _cross(d, b))
                continue

            for p in range(count):
                a, b = _offset(work, p, start), _offset(work, p, end)
                ra, rb = work[REACH + p], np.sqrt(_dot(b, b))
                work[REACH + p] = rb
                v = _cross(d, a)
                cross, dot = _dot(v, v), _dot(a, b)
                total = ra * rb + abs(dot)
                divisor = (cross if cross > margin else np.nan) if dot <= 0 else total
                scale = (total if dot <= 0 else 1.0) / (ra * rb * divisor)
                if magnetic:
                    scale *= ra + rb
                else:
                    v = (a[0] * rb + b[0] * ra, a[1] * rb + b[1] * ra, a[2] * rb + b[2] * ra)
                _add(work, p, real * scale, imag * scale, v)
        for p in range(count):
            for part in range(6):
                field[first + p, part] = work[SUMS + part * BLOCK + p]
    return field


def evaluate(
    starts: Real, ends: Real, strengths: Real, margins: Real, points: Real, magnetic: bool
) -> Real:
    """Run the sum, on one thread if it is small: waking the others would take longer."""
    threads = get_num_threads()
    set_num_threads(threads if len(starts) * len(points) > 500_000 else 1)
    try:
        return np.asarray(_accumulate(starts, ends, strengths, margins, points, magnetic))
    finally:
        set_num_threads(threads)
