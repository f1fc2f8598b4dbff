"""Self and mutual inductances of paths of straight pieces, by Neumann's double integral.

A loop is an array of corners, shape (N, 3), that closes by itself. Every function also takes a
stack of loops, shape (..., N, 3). A piece of zero length adds nothing.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import mu_0

from .arrays import Real, checked, require_positive

#: Geometric mean radius of a round wire with a uniform current, over its radius.
SOLID_WIRE = float(np.exp(-0.25))
#: Below this sine of the angle between two pieces, the formula for parallel pieces is the more
#: accurate one: the rounding error of the general formula grows as the sine falls.
_PARALLEL = 1e-7
_FILAMENT = 1e-12  # a radius in m that only keeps the logarithms finite where filaments touch
_PAIRS_PER_BLOCK = 2**14


def sides(corners: Real) -> tuple[Real, Real]:
    """Starts and ends of the straight sides of a loop."""
    return corners, np.roll(corners, -1, axis=-2)


def _dot(a: Real, b: Real) -> Real:
    return np.asarray(np.einsum("...i,...i->...", a, b))


def _unit(vectors: Real) -> tuple[Real, Real]:
    size = np.sqrt(_dot(vectors, vectors))
    return vectors / np.where(size > 0, size, 1)[..., None], size


def _parallel(s: Real, x: Real, gap: Real) -> Real:
    """Antiderivative of 1/distance, for points at s and x on parallel lines `gap` apart."""
    return np.asarray(np.hypot(s - x, gap) - (s - x) * np.arcsinh((s - x) / gap))


def _skew(s: Real, x: Real, y: Real, gap: Real, cos: Real, sin: Real) -> Real:
    """Antiderivative of 1/distance, for (s, 0, 0) and (x, y, gap) moving along (cos, sin, 0)."""
    # Both points, measured along their lines from where those pass closest to each other.
    second = y / sin
    first = s - x + second * cos
    apart = np.sqrt((s - x) ** 2 + y**2 + gap**2)
    twist = (gap**2 * cos + first * second * sin**2) / (gap * apart * sin)
    return np.asarray(
        first * np.arcsinh(((x - s) * cos + y * sin) / np.hypot(first * sin, gap))
        + second * np.arcsinh((s - x) / np.hypot(y, gap))
        - gap / sin * np.arctan(twist)
    )


def _skew_at_infinity(first: Real, gap: Real, sin: Real) -> Real:
    """The limit of `_skew`, less the part that grows without bound but cancels round a loop."""
    beside = first * sin
    return np.asarray(
        first * (1 - np.log(np.hypot(beside, gap))) - gap / sin * np.arctan(beside / gap)
    )


def partial_inductances(
    first: tuple[Real, Real],
    second: tuple[Real, Real],
    mean_radius: float | Real = _FILAMENT,
    *,
    infinite: ArrayLike = False,
) -> Real:
    """Neumann's integral in H, in closed form, between each of S and each of T straight pieces.

    `first` and `second` are starts and ends, of shapes (..., S, 3) and (..., T, 3); the result has
    shape (..., S, T). Every distance r counts as √(r² + mean_radius²). Within one wire, its
    geometric mean radius then gives the self-inductance, however the wire is cut into pieces.

    `infinite`, shape (T,), marks the pieces of `second` that run on past their end to infinity.
    Their values have a meaning only when summed over a closed loop.
    """
    origin, start = first[0][..., :, None, :], second[0][..., None, :, :]
    u, length = _unit(first[1][..., :, None, :] - origin)
    v, reach = _unit(second[1][..., None, :, :] - start)
    cos = _dot(u, v)
    sideways, sin = _unit(v - cos[..., None] * u)

    # The second piece is measured from its point nearest the first, since it may be very long.
    nearest = _dot(origin + u * length[..., None] / 2 - start, v)
    before = np.clip(nearest, 0, np.where(infinite, np.inf, reach))
    offset = start - origin + v * before[..., None]
    x = _dot(offset, u)
    across = offset - x[..., None] * u
    y = _dot(across, sideways)
    normal = across - y[..., None] * sideways
    gap = np.sqrt(_dot(normal, normal) + mean_radius**2)
    spacing = np.sqrt(_dot(across, across) + mean_radius**2)

    parallel = sin < _PARALLEL
    sin = np.where(parallel, 1, sin)
    total = np.zeros(x.shape)
    for s, sign in ((np.zeros_like(length), -1), (length, 1)):
        at_start, at_end = (
            np.where(
                parallel,
                _parallel(s, x + t * cos, spacing),
                cos * _skew(s, x + t * cos, y + t * sin, gap, cos, sin),
            )
            for t in (-before, reach - before)
        )
        if np.any(infinite):
            far = _skew_at_infinity(s - x + y * cos / sin, gap, sin)
            at_end = np.where(infinite, cos * np.where(parallel, -s * np.log(spacing), far), at_end)
        total += sign * (at_end - at_start)
    return np.asarray(mu_0 / (4 * np.pi) * total)


def _corners(name: str, corners: ArrayLike) -> Real:
    stack = max(np.ndim(corners) - 2, 0)
    return checked(name, corners, (*[None] * stack, None, 3))


def _totals(
    loop: Real,
    pieces: tuple[Real, Real],
    mean_radius: ArrayLike = _FILAMENT,
    infinite: bool = False,
) -> Real:
    """Flux through a loop per ampere in each piece, taken in blocks that bound the memory."""
    radii = np.broadcast_to(mean_radius, pieces[0].shape[-2])
    step = max(1, _PAIRS_PER_BLOCK // loop.shape[-2])
    blocks = [slice(start, start + step) for start in range(0, len(radii), step)]
    parts = [
        partial_inductances(
            sides(loop),
            (pieces[0][..., block, :], pieces[1][..., block, :]),
            radii[block],
            infinite=infinite,
        ).sum(axis=-2)
        for block in blocks
    ]
    return np.concatenate(parts, axis=-1)


def self_inductance(corners: ArrayLike, radius: ArrayLike) -> Real:
    """Inductance in H of a loop of round wire with a uniform current, its inner flux included.

    `radius` is in m, for the whole loop or for the side that starts at each corner. It must be
    small beside the loop: the error is of the order of their ratio.
    """
    require_positive(radius=float(np.min(radius)))
    loop = _corners("corners", corners)
    return np.asarray(_totals(loop, sides(loop), np.multiply(SOLID_WIRE, radius)).sum(axis=-1))


def mutual_inductance(first: ArrayLike, second: ArrayLike) -> Real:
    """Mutual inductance in H of two loops."""
    pieces = sides(_corners("second", second))
    return np.asarray(_totals(_corners("first", first), pieces).sum(axis=-1))


def path_inductance(
    corners: ArrayLike, path: ArrayLike, infinite: tuple[bool, bool] = (False, False)
) -> Real:
    """Flux through a loop per ampere along an open path, in H.

    Parameters
    ----------
    corners
        The loop, in m.
    path
        Points in m, shape (N, 3), in the direction of the current.
    infinite
        Whether the path's first and its last piece run straight on to infinity.
    """
    loop, points = _corners("corners", corners), checked("path", path, (None, 3))
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    if len(points) < 2:
        raise ValueError("path needs two different points")
    flux = _totals(loop, (points[:-1], points[1:])).sum(axis=-1)
    # Both tails point outwards, so the first one carries the current backwards.
    tips = points[[0, -1]]
    tails = _totals(loop, (tips, 2 * tips - points[[1, -2]]), infinite=True)
    return np.asarray(flux + tails @ np.multiply([-1.0, 1.0], infinite))
