"""Shortest distances between straight pieces in space."""

import numpy as np

from .arrays import Real


def _dot(a: Real, b: Real) -> Real:
    return np.asarray(np.einsum("...i,...i->...", a, b))


def _share(part: Real, whole: Real) -> Real:
    """part / whole, kept between 0 and 1; it is 0 where the whole is."""
    return np.asarray(np.clip(part, 0, whole) / np.where(whole > 0, whole, 1))


def gaps(first: tuple[Real, Real], second: tuple[Real, Real]) -> Real:
    """Shortest distance between each of S and each of T pieces, shape (..., S, T).

    `first` and `second` are starts and ends, of shapes (..., S, 3) and (..., T, 3). A piece may
    be a single point.
    """
    origin, start = first[0][..., :, None, :], second[0][..., None, :, :]
    u, v = first[1][..., :, None, :] - origin, second[1][..., None, :, :] - start
    w, normal = start - origin, np.cross(u, v)
    # From where the two lines pass closest, go to the nearest point of each piece in turn.
    s = _share(_dot(np.cross(w, v), normal), _dot(normal, normal))
    t = _share(_dot(s[..., None] * u - w, v), _dot(v, v))
    s = _share(_dot(w + t[..., None] * v, u), _dot(u, u))
    return np.asarray(np.linalg.norm(w + t[..., None] * v - s[..., None] * u, axis=-1))
