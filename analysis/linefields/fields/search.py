"""Peaks and level crossings of a vectorised function of one variable."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from .arrays import Real

Curve = Callable[[Real], Real]


def zoom(curve: Curve, low: Real, high: Real, passes: int = 8) -> tuple[Real, Real]:
    """Place and value of the highest point in each bracket; a pass narrows it fourfold.

    `curve` receives one row of samples per bracket.
    """
    rows = np.arange(len(low))
    for _ in range(passes):
        samples = np.linspace(low, high, 9, axis=1)
        values = curve(samples)
        best = values.argmax(axis=1)
        low, high = samples[rows, np.maximum(best - 1, 0)], samples[rows, np.minimum(best + 1, 8)]
    return samples[rows, best], values[rows, best]


def with_peaks(curve: Curve, grid: Real, values: Real) -> tuple[Real, Real]:
    """Add the true top of every hump to samples of a curve, so none hides between them."""
    humps = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    if not humps.size:
        return grid, values
    places, tops = zoom(lambda x: curve(x.ravel()).reshape(x.shape), grid[humps], grid[humps + 2])
    merged, order = np.unique(np.r_[grid, places], return_index=True)
    return merged, np.r_[values, tops][order]


def crossing(curve: Curve, level: float, low: float, high: float) -> float:
    """Where a curve passes `level`, between two places that lie on either side of it."""

    def excess(x: float) -> float:
        return float(curve(np.array([x]))[0]) - level

    at_low, at_high = excess(low), excess(high)
    if at_low * at_high > 0:  # one end sits on the level, to within rounding
        return float(low if abs(at_low) < abs(at_high) else high)
    return float(brentq(excess, low, high, xtol=1e-9))
