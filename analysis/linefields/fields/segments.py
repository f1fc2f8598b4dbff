"""Three-dimensional fields of straight segments.

For both functions: a segment of zero length adds nothing; a point on a segment, to within the
rounding of its coordinates, gives NaN in every component; input that is not finite or has the
wrong shape raises ValueError. Memory grows with points plus segments.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import epsilon_0, mu_0

from .arrays import Phasors, Real, checked
from .wires import require_above_ground

_LARGEST_COORDINATE = 1e30  # the kernel forms sixth powers of lengths


def _geometry(starts: ArrayLike, ends: ArrayLike, points: ArrayLike) -> dict[str, Real]:
    first = checked("starts", starts, (None, 3))
    arrays = {
        "starts": first,
        "ends": checked("ends", ends, (len(first), 3)),
        "points": checked("points", points, (None, 3)),
    }
    for name, array in arrays.items():
        if max(array.max(initial=0), -array.min(initial=0)) > _LARGEST_COORDINATE:
            raise ValueError(f"{name} has a coordinate beyond {_LARGEST_COORDINATE:g} m")
    return arrays


def _sum(starts: Real, ends: Real, strengths: Phasors, points: Real, *, magnetic: bool) -> Phasors:
    from ._kernels import evaluate, over_segments

    keep = (starts != ends).any(axis=1)
    starts, ends, strengths = starts[keep], ends[keep], strengths[keep]
    # How much of |d × a| rounding alone can produce. A coordinate along the segment does not
    # count, so a very long wire parallel to an axis keeps its near field.
    step, size = np.abs(ends - starts), np.maximum(np.abs(starts), np.abs(ends))
    noise = step[:, [1, 2, 0]] * size[:, [2, 0, 1]] + step[:, [2, 0, 1]] * size[:, [1, 2, 0]]
    margins = np.square(4 * np.finfo(float).eps * noise).sum(axis=1)
    parts = np.column_stack([strengths.real, strengths.imag])
    return evaluate(over_segments, points, len(starts), starts, ends, parts, margins, magnetic)


def magnetic_field(
    starts: ArrayLike, ends: ArrayLike, currents: ArrayLike, points: ArrayLike
) -> Phasors:
    """Flux density in T by the Biot–Savart law, complex, shape (P, 3).

    Parameters
    ----------
    starts, ends
        Ends of the segments in m, shape (S, 3).
    currents
        Phasors in A, flowing from start to end, shape (S,).
    points
        In m, shape (P, 3).
    """
    first, last, where = _geometry(starts, ends, points).values()
    strengths = mu_0 / (4 * np.pi) * checked("currents", currents, (len(first),), complex)
    return _sum(first, last, strengths, where, magnetic=True)


def electric_field(
    starts: ArrayLike, ends: ArrayLike, charges: ArrayLike, points: ArrayLike
) -> Phasors:
    """Electric field in V/m over conducting ground at y = 0, complex, shape (P, 3).

    `charges` are phasors in C/m, even along each segment, shape (S,). The other arguments are
    as in `magnetic_field`; one that lies below ground raises ValueError.
    """
    geometry = _geometry(starts, ends, points)
    require_above_ground(**geometry)
    first, last, where = geometry.values()
    density = checked("charges", charges, (len(first),), complex)
    strengths = density * np.linalg.norm(last - first, axis=1) / (4 * np.pi * epsilon_0)
    mirror = np.array([1, -1, 1])
    return _sum(
        np.vstack([first, first * mirror]),
        np.vstack([last, last * mirror]),
        np.r_[strengths, -strengths],
        where,
        magnetic=False,
    )
