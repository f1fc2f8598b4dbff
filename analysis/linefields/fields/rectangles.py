"""The magnetic field of a level rectangular loop.

`segments` gives the same field. This closed form broadcasts over the loop's size and needs no
compiled code, which suits a search over many lengths.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import mu_0

from .arrays import Real


def _side(start: Real, end: Real, square: Real) -> Real:
    """The Biot–Savart integral along one side, over the distance from its line.

    `start` and `end` are the point's offsets from the side's ends, measured along the side, and
    `square` is its squared distance from the side's line.
    """
    first, last = np.sqrt(square + start**2), np.sqrt(square + end**2)
    beside = (start / first - end / last) / square
    # Past an end those two cosines cancel, so the same value is written without a difference.
    beyond = (start - end) * (start + end) / (first * last * (start * last + end * first))
    return np.where(start * end > 0, beyond, np.where(square > 0, beside, np.nan))


def field_per_ampere(
    half_width: ArrayLike, half_length: ArrayLike, x: ArrayLike, y: ArrayLike, z: ArrayLike
) -> Real:
    """Flux density in T/A, with (Bx, By, Bz) along a new last axis; NaN on the conductor.

    The loop is centred on the origin in the plane y = 0, and its current flows along +z in the
    side at +x. All arguments are in m and broadcast together.
    """
    across, along = np.empty((2, 2, *np.broadcast(half_width, half_length, x, y, z).shape))
    across[0], across[1] = np.subtract(x, half_width), np.add(x, half_width)
    along[0], along[1] = np.subtract(z, half_length), np.add(z, half_length)
    (right, left), (front, back), height = across, along, np.asarray(y, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        by_right, by_left = _side(back, front, across**2 + height**2)
        by_front, by_back = _side(left, right, along**2 + height**2)
    components = (
        height * (by_left - by_right),
        right * by_right - left * by_left + front * by_front - back * by_back,
        height * (by_back - by_front),
    )
    return np.asarray(mu_0 / (4 * np.pi) * np.stack(components, axis=-1))
