"""The magnetic field of conductors that hang in parabolas, in a frame whose third axis is up."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import mu_0

from .arrays import Phasors, Real, checked

_POINTS_PER_TILE = 128
_MOST_TILES = 2**14  # with the tiles along the edges, their numbers still fit 16 bits


def _tile_order(points: Real) -> np.ndarray:
    """An order of the points in which those that follow each other lie close together in plan."""
    east, north = (points[:, axis] - points[:, axis].min() for axis in (0, 1))
    width, depth = east.max(), north.max()
    tiles = min(len(points) / _POINTS_PER_TILE, _MOST_TILES)
    side = max(np.sqrt(width * depth / tiles), max(width, depth) / tiles, 1e-9)
    if depth > width:
        east, north, width, depth = north, east, depth, width
    # Go up one short column of tiles and down the next, so that there is never a jump.
    column, row = (east / side).astype(np.uint16), (north / side).astype(np.uint16)
    last = int(depth / side)
    return np.argsort(column * (last + 1) + np.where(column & 1, last - row, row), kind="stable")


def magnetic_field(
    starts: ArrayLike,
    ends: ArrayLike,
    sags: ArrayLike,
    currents: ArrayLike,
    points: ArrayLike,
    spans: ArrayLike,
) -> Phasors:
    """Flux density in T by the Biot–Savart law, complex, shape (P, 3).

    Each arc is cut finely where it passes close to a point, and hardly at all where it is far
    away. The error is about a millionth of the field. On an arc the result means nothing.

    Parameters
    ----------
    starts, ends
        Points of attachment in m, shape (S, 3).
    sags
        How far the middle of each arc hangs below its chord, in m, shape (S,).
    currents
        Phasors in A, flowing from start to end, shape (S,).
    points
        In m, shape (P, 3).
    spans
        A number for each arc, shape (S,). Arcs that hang side by side should follow each other
        and share a number.
    """
    from ._kernels import evaluate, over_arcs

    first = checked("starts", starts, (None, 3))
    last, where = checked("ends", ends, first.shape), checked("points", points, (None, 3))
    sag, span = checked("sags", sags, (len(first),)), checked("spans", spans, (len(first),))
    strengths = mu_0 / (4 * np.pi) * checked("currents", currents, (len(first),), complex)
    if (sag < 0).any() or (first == last).all(axis=1).any():
        raise ValueError("an arc needs two different ends, and a sag that is not negative")
    sources = (
        np.ascontiguousarray(np.column_stack([(first + last) / 2, (last - first) / 2, sag])),
        np.column_stack([strengths.real, strengths.imag]),
        np.r_[0, np.flatnonzero(np.diff(span)) + 1, len(span)].astype(np.int64),
    )
    if len(where) <= _POINTS_PER_TILE:
        return evaluate(over_arcs, where, 0, *sources)
    order = _tile_order(where)
    field = np.empty(where.shape, dtype=complex)
    field[order] = evaluate(over_arcs, where.take(order, axis=0), 5 * len(first), *sources)
    return field
