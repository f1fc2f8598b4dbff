"""Compiled sums over segments and arcs. Import only when needed: numba is slow to load.

With a and b the vectors from a segment's start and end to the point, and d = a − b, both fields
divide by g = |a||b| + a·b. Its cheapest form, ((|a| + |b|)² − |d|²)/2, serves points that keep
their distance. Beside a segment g cancels, so there it is |d × a|² / (|a||b| − a·b).

Threads take blocks of points and the inner loops run over one block, so they vectorise without
reordering any sum: results do not depend on the thread count. Along a polyline, |b| of one
segment is |a| of the next, which halves the square roots.

The threads are Python's own, and last for one call. numba's thread pools are not used, because
they do not survive a fork or calls from several threads at once.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np
from numba import config, njit
from numpy.typing import NDArray

from .arrays import Phasors, Real

BLOCK = 128
# Offsets into one work array. Constant offsets let the compiler see that they do not overlap.
X, Y, Z, REACH, SUMS = 0, BLOCK, 2 * BLOCK, 3 * BLOCK, 4 * BLOCK
Vector = tuple[float, float, float]
Kernel: TypeAlias = Callable[..., None]

#: The relative error that a panel of an arc aims at, and the most Gauss nodes that it may have.
TOLERANCE, MOST_NODES = 1e-6, 8
#: The shortest panel in m. It is reached only for a point that lies on an arc.
SHORTEST = 1e-7


def _gauss_rules() -> Real:
    """Nodes and weights on the interval from −1 to 1, by the number of nodes."""
    rules = np.zeros((MOST_NODES + 1, 2, MOST_NODES))
    for count in range(1, MOST_NODES + 1):
        rules[count, :, :count] = np.polynomial.legendre.leggauss(count)
    return rules


RULES = _gauss_rules()


def _compiled(function: Kernel) -> Kernel:
    """Compile on first use, and keep the machine code if there is a folder to keep it in."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        kernel: Kernel = njit(cache=True, **options)(function)
    except RuntimeError:
        kernel = njit(**options)(function)
    return kernel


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


@njit(inline="always")
def _load(work: Real, points: Real, first: int, low: Real, high: Real) -> int:
    """Start a block: copy its points, clear its sums and find its box. Returns its size."""
    count = min(BLOCK, len(points) - first)
    work[SUMS:], low[:], high[:] = 0.0, np.inf, -np.inf
    for p in range(count):
        for axis in range(3):
            work[axis * BLOCK + p] = value = points[first + p, axis]
            low[axis], high[axis] = min(low[axis], value), max(high[axis], value)
    return count


@njit(inline="always")
def _store(work: Real, field: Real, first: int, count: int) -> None:
    for p in range(count):
        for part in range(6):
            field[first + p, part] = work[SUMS + part * BLOCK + p]


@_compiled
def over_segments(
    points: Real,
    field: Real,
    starts: Real,
    ends: Real,
    strengths: Real,
    margins: Real,
    magnetic: bool,
) -> None:
    """Fill in the field of straight segments; NaN on a segment.

    A point between a segment's ends lies on it if |d × a|² is at most that segment's margin.
    """
    work, low, high = np.zeros(10 * BLOCK), np.empty(3), np.empty(3)
    for first in range(0, len(points), BLOCK):
        count = _load(work, points, first, low, high)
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
        _store(work, field, first, count)


@njit(inline="always")
def _on_arc(arcs: Real, k: int, t: float) -> tuple[Vector, Vector]:
    """Place and tangent of arc k at t, which runs from −1 to 1."""
    east, north, up, sag = arcs[k, 3], arcs[k, 4], arcs[k, 5], arcs[k, 6]
    place = arcs[k, 0] + t * east, arcs[k, 1] + t * north, arcs[k, 2] + t * up - sag * (1 - t * t)
    return place, (east, north, up + 2 * sag * t)


@njit(inline="always")
def _distance(work: Real, count: int, low: Real, high: Real, place: Vector) -> float:
    """How near a block comes to a place: by its box, unless the box is large and near."""
    gap, size = 0.0, 0.0
    for axis in range(3):
        gap += max(0.0, low[axis] - place[axis], place[axis] - high[axis]) ** 2
        size += (high[axis] - low[axis]) ** 2
    if 16 * gap < size:
        gap = np.inf
        for p in range(count):
            a = _offset(work, p, place)
            gap = min(gap, _dot(a, a))
    return float(np.sqrt(gap))


@_compiled
def over_arcs(
    points: Real, field: Real, arcs: Real, strengths: Real, bounds: NDArray[np.int64]
) -> None:
    """Fill in the magnetic field of parabolic arcs, by Gauss's rule on panels.

    A row of `arcs` is the middle of the chord, half the chord, and the sag. The arcs between two
    `bounds` are cut alike, so that where their fields cancel, their errors cancel too.

    Let u run from −1 to 1 along a panel. Its parabola cannot reach any point of the block for
    complex |u| < q, where length·q + bow·q² is the gap between them. The error with n nodes then
    falls as (q + √(q² − 1))^(−2n). A panel that would need too many nodes is halved.
    """
    work, low, high = np.zeros(10 * BLOCK), np.empty(3), np.empty(3)
    panels = np.empty((64, 2))  # those still to do, as middle and half-width in t
    for first in range(0, len(points), BLOCK):
        count = _load(work, points, first, low, high)
        for group in range(len(bounds) - 1):
            panels[0, 0], panels[0, 1], waiting = 0.0, 1.0, 1
            while waiting:
                waiting -= 1
                middle, half = panels[waiting, 0], panels[waiting, 1]
                q, length = np.inf, 0.0
                for k in range(bounds[group], bounds[group + 1]):
                    place, tangent = _on_arc(arcs, k, middle)
                    length, bow = half * np.sqrt(_dot(tangent, tangent)), half * half * arcs[k, 6]
                    gap = _distance(work, count, low, high, place)
                    q = min(q, 2 * gap / (length + np.sqrt(length * length + 4 * bow * gap)))
                needed = np.inf
                if q > 1.1:
                    needed = -np.log(TOLERANCE) / (2 * np.log(q + np.sqrt(q * q - 1)))
                if needed > MOST_NODES and length > SHORTEST:
                    for side in (-0.5, 0.5):
                        panels[waiting, 0], panels[waiting, 1] = middle + side * half, half / 2
                        waiting += 1
                    continue
                nodes = max(2, int(np.ceil(min(needed, MOST_NODES))))
                for k in range(bounds[group], bounds[group + 1]):
                    for node in range(nodes):
                        place, tangent = _on_arc(arcs, k, middle + half * RULES[nodes, 0, node])
                        weight = half * RULES[nodes, 1, node]
                        real, imag = weight * strengths[k, 0], weight * strengths[k, 1]
                        for p in range(count):
                            a = _offset(work, p, place)
                            square = _dot(a, a)
                            scale = 1 / (square * np.sqrt(square))
                            _add(work, p, real * scale, imag * scale, _cross(tangent, a))
        _store(work, field, first, count)


def evaluate(kernel: Kernel, points: Real, terms: int, *sources: object) -> Phasors:
    """The field (P, 3) by a kernel that sums about `terms` terms for each point.

    A small sum stays on one thread, since starting others would take longer. The variable
    NUMBA_NUM_THREADS limits the number of threads.
    """
    points = np.require(points, requirements=["C", "W"])  # so that one compilation serves all
    field = np.empty((len(points), 6))
    threads = config.NUMBA_NUM_THREADS if terms * len(points) > 1e6 else 1
    if threads == 1:
        kernel(points, field, *sources)
    else:
        share = BLOCK * -(-len(points) // (4 * threads * BLOCK))
        parts = [slice(first, first + share) for first in range(0, len(points), share)]
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda part: kernel(points[part], field[part], *sources), parts))
    return field.view(complex)
