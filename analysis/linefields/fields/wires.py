"""Fields of infinitely long, straight, parallel wires, seen in cross-section."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import epsilon_0, mu_0

from .arrays import Phasors, Real, checked

_PAIRS_PER_BLOCK = 2**15  # bounds memory and keeps the work arrays in cache
_LEAST_POINTS_PER_BLOCK = 32  # NumPy runs along the points, and is slow along a shorter axis
_MIRROR = np.array([1.0, -1.0])


def distances(first: Real, second: Real) -> Real:
    """Matrix of distances between two lists of points in the plane. Leading axes are kept."""
    across = first[..., :, None, 0] - second[..., None, :, 0]
    return np.asarray(np.hypot(across, first[..., :, None, 1] - second[..., None, :, 1]))


def _radial_sum(positions: Real, strengths: Phasors, points: Real) -> Phasors:
    """Sum of strength · r / |r|² over line sources; NaN at a point on a source."""
    total = np.empty((len(points), 2, 2))
    parts = np.array([strengths.real, strengths.imag]).T
    step = max(_LEAST_POINTS_PER_BLOCK, _PAIRS_PER_BLOCK // max(1, len(positions)))
    for start in range(0, len(points), step):
        block = slice(start, start + step)
        offsets = np.subtract(points[block].T[:, None], positions.T[:, :, None], order="C")
        square = np.einsum("inp,inp->np", offsets, offsets)
        square[square == 0] = np.nan
        offsets /= square
        np.matmul(offsets.swapaxes(1, 2), parts, out=total[block].swapaxes(0, 1))
    return total.view(complex)[..., 0]


def magnetic_field(positions: ArrayLike, currents: ArrayLike, points: ArrayLike) -> Phasors:
    """Flux density (Bx, By) in T, shape (P, 2). A point on a wire gives NaN.

    Parameters
    ----------
    positions, points
        (x, y) in m, shapes (N, 2) and (P, 2).
    currents
        Phasors in A, positive along +z, shape (N,).
    """
    wires = checked("positions", positions, (None, 2))
    amperes = checked("currents", currents, (len(wires),), complex)
    return unchecked_magnetic_field(wires, amperes, checked("points", points, (None, 2)))


def unchecked_magnetic_field(positions: Real, currents: Phasors, points: Real) -> Phasors:
    """As `magnetic_field`, for a search that asks again and again with arrays of its own."""
    radial = _radial_sum(positions, mu_0 / (2 * np.pi) * currents, points)
    field = np.empty_like(radial)
    field[:, 0], field[:, 1] = -radial[:, 1], radial[:, 0]
    return field


def field_per_ampere(positions: Real, points: Real) -> Real:
    """(Bx, By) in T of one ampere in each wire, shape (..., N, 2, P).

    `positions` has shape (..., N, 2), so that many layouts are handled at once.
    """
    turned = np.array([-points[:, 1], points[:, 0]]) - (positions[..., ::-1] * [-1, 1])[..., None]
    square = np.einsum("...ip,...ip->...p", turned, turned) + 1e-30  # a point on a wire gives 0
    turned *= (mu_0 / (2 * np.pi) / square)[..., None, :]
    return np.asarray(turned)


def field_of_layouts(layouts: Real, currents: Real, points: Real) -> Real:
    """(Bx, By) in T of S layouts of N wires, shape (..., P, 2, S). A point on a wire gives 0.

    `layouts` holds x and y in shape (2, N, S), and `currents` is real with shape (..., N, S).
    """
    turned = np.empty((len(points), *layouts.shape))
    np.subtract(layouts[1], points[:, 1, None, None], out=turned[:, 0])
    np.subtract(points[:, 0, None, None], layouts[0], out=turned[:, 1])
    square = np.einsum("pins,pins->pns", turned, turned) + 1e-30
    turned *= (mu_0 / (2 * np.pi) / square)[:, None]
    return np.asarray(np.einsum("...ns,pins->...pis", currents, turned))


def electric_field(positions: ArrayLike, charges: ArrayLike, points: ArrayLike) -> Phasors:
    """Field (Ex, Ey) in V/m of line charges in C/m over conducting ground at y = 0.

    Shapes are as in `magnetic_field`. A point on a wire gives NaN; a wire or a point below
    ground raises ValueError.
    """
    wires = checked("positions", positions, (None, 2))
    where = checked("points", points, (None, 2))
    require_above_ground(positions=wires, points=where)
    strengths = checked("charges", charges, (len(wires),), complex) / (2 * np.pi * epsilon_0)
    return _radial_sum(np.vstack([wires, wires * _MIRROR]), np.r_[strengths, -strengths], where)


def require_above_ground(**arrays: Real) -> None:
    """Raise ValueError, naming the first listed point with y < 0."""
    for name, points in arrays.items():
        if (below := np.flatnonzero(points[:, 1] < 0)).size:
            raise ValueError(f"{name}[{below[0]}] is below ground, which is the plane y = 0")


def first_overlap(positions: Real, radii: Real) -> tuple[int, int] | None:
    """Indices of the first two discs that overlap or coincide. Touching is allowed."""
    apart = distances(positions, positions)
    pairs = np.argwhere(np.triu((apart < np.add.outer(radii, radii) - 1e-9) | (apart < 1e-9), 1))
    return (int(pairs[0, 0]), int(pairs[0, 1])) if len(pairs) else None


def require_apart(positions: Real, radii: Real) -> None:
    """Raise ValueError if two conductors overlap."""
    if pair := first_overlap(positions, radii):
        raise ValueError("conductors {} and {} overlap".format(*pair))


def inductances(positions: Real, radii: ArrayLike, points: Real) -> Real:
    """Vector potential at each point per ampere in each wire, in H/m, up to a constant.

    Closer than `radii` it stays level, as inside a tube. With geometric mean radii, and the
    wires' own positions as points, this is the inductance matrix.
    """
    reach: Real = np.maximum(distances(points, positions), radii)
    return np.asarray(-mu_0 / (2 * np.pi) * np.log(reach))


def image_logarithms(positions: Real, radii: ArrayLike, points: Real) -> Real:
    """ln(distance to the mirror image / distance to the wire), for each point and wire.

    It solves Laplace's equation with the plane y = 0 held at zero: the potential of a line
    charge above ground, and equally the temperature of a line source below it.
    """
    reach: Real = np.maximum(distances(points, positions), radii)
    return np.log(distances(points, positions * _MIRROR) / reach)
