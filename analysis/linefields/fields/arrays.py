"""Array types, and the input check that every solver applies at its edge."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Real: TypeAlias = NDArray[np.float64]
Phasors: TypeAlias = NDArray[np.complex128]


def checked(
    name: str, values: ArrayLike, shape: tuple[int | None, ...], kind: type = float
) -> NDArray[Any]:
    """Return `values` as a finite array of `shape`, in which None allows any length."""
    if kind is float and np.iscomplexobj(values):
        raise ValueError(f"{name} must be real, not complex")
    try:
        array: NDArray[Any] = np.asarray(values, dtype=kind)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of numbers: {error}") from None
    if array.ndim != len(shape) or any(
        wanted not in (None, found) for wanted, found in zip(shape, array.shape, strict=True)
    ):
        expected = ", ".join("N" if size is None else str(size) for size in shape)
        raise ValueError(f"{name} must have shape ({expected}), not {array.shape}")
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0, 0]
        raise ValueError(f"{name}[{index}] is not finite")
    return array


def require_positive(**values: float) -> None:
    """Raise ValueError, naming the first argument that is not a finite positive number."""
    for name, value in values.items():
        if not 0 < value < np.inf:
            raise ValueError(f"{name} must be positive and finite, not {value}")


def points_at(*coordinates: ArrayLike) -> Real:
    """Broadcast coordinates against each other into a flat list of points."""
    points = np.empty((*np.broadcast(*coordinates).shape, len(coordinates)))
    for axis, values in enumerate(coordinates):
        points[..., axis] = values
    return points.reshape(-1, len(coordinates))
