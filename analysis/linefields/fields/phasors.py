"""Three-phase sets, and the two sizes of a field that traces an ellipse."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Phasors, Real


def three_phase(rms: float) -> Phasors:
    """A balanced set, left to right at −120°, 0° and +120°."""
    return np.asarray(rms * np.exp(2j * np.pi / 3 * np.array([-1, 0, 1])))


def beta_current(rms: float) -> complex:
    """The part of `three_phase` that goes out in the right conductor and back in the left."""
    left, _, right = three_phase(rms)
    return complex(right - left) / 2


def resultant(field: ArrayLike) -> Real:
    """RMS magnitude of a phasor vector, whose components lie along the last axis."""
    parts = np.ascontiguousarray(field, dtype=complex).view(float)
    return np.asarray(np.sqrt(np.einsum("...i,...i", parts, parts)))


def major_axis(field: ArrayLike) -> Real:
    """RMS major semi-axis of the field ellipse: the peak over a cycle, divided by √2."""
    swing = np.abs(np.square(field).sum(axis=-1))
    return np.asarray(np.sqrt((resultant(field) ** 2 + swing) / 2), dtype=float)
