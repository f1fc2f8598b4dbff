"""Peaks and level crossings of a vectorised function of one variable."""

from collections.abc import Callable
from math import hypot, inf

import numpy as np

from .arrays import Real

Curve = Callable[[Real], Real]

_LEAST_STEP = 1e-7


def _nearest(sources: list[tuple[float, float]], at: float) -> tuple[float, float, float]:
    """The source nearest to a place on the line, and where one further on becomes as near."""
    _, place, offset = min([(hypot(along - at, aside), along, aside) for along, aside in sources])
    equally_near = [
        (along + place) / 2 + (aside**2 - offset**2) / (2 * (along - place))
        for along, aside in sources
        if along > place
    ]
    return place, offset, min(equally_near, default=inf)


def graded(low: float, high: float, along: Real, aside: Real, share: float) -> Real:
    """Places on a line, each step being a `share` of the distance to the nearest source.

    A field varies on the scale of that distance, so these resolve every hump. The sources lie at
    `along`, and `aside` from the line.
    """
    sources = list(zip(along.tolist(), aside.tolist(), strict=True))
    last, high = float(low), float(high)
    places, handover = [last], -inf
    while last < high:
        if last >= handover:
            place, offset, handover = _nearest(sources, last)
        step = share * hypot(place - last, offset)
        last += step if step > _LEAST_STEP else _LEAST_STEP
        places.append(last)
    return np.array(places)


def zoom(
    curve: Curve, low: Real, high: Real, passes: int = 8, factor: int = 4
) -> tuple[Real, Real]:
    """Place and value of the highest point in each bracket; a pass narrows it by `factor`.

    `curve` receives one row of samples per bracket.
    """
    rows, last = np.arange(len(low)), 2 * factor
    shares = np.arange(last + 1) / last
    for _ in range(passes):
        samples = low[:, None] + (high - low)[:, None] * shares
        values = curve(samples)
        best = values.argmax(axis=1)
        low = samples[rows, np.maximum(best - 1, 0)]
        high = samples[rows, np.minimum(best + 1, last)]
    return samples[rows, best], values[rows, best]


def humps(values: Real) -> np.ndarray[tuple[int, ...], np.dtype[np.intp]]:
    """Indices of the samples that are higher than their two neighbours."""
    return 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))


def with_peaks(
    curve: Curve, grid: Real, values: Real, passes: int = 8, factor: int = 4
) -> tuple[Real, Real]:
    """Add the true top of every hump to samples of a curve, so none hides between them."""
    if not (found := humps(values)).size:
        return grid, values
    places, tops = zoom(
        lambda x: curve(x.ravel()).reshape(x.shape),
        *(grid[found - 1], grid[found + 1], passes, factor),
    )
    merged, order = np.unique(np.concatenate([grid, places]), return_index=True)
    return merged, np.concatenate([values, tops])[order]


def crossing(curve: Curve, level: float, low: float, high: float) -> float:
    """Where a curve passes `level`, between two places that lie on either side of it."""
    from scipy.optimize import brentq  # slow to load, and a verdict alone does not need it

    def excess(x: float) -> float:
        return float(curve(np.array([x]))[0]) - level

    at_low, at_high = excess(low), excess(high)
    if at_low * at_high > 0:  # one end sits on the level, to within rounding
        return float(low if abs(at_low) < abs(at_high) else high)
    return float(brentq(excess, low, high, xtol=1e-9))


def roots(curve: Curve, low: Real, high: Real, tolerance: float) -> Real:
    """A zero in each bracket, all found together, by the method of Anderson and Björck.

    `curve` receives one place per bracket. The search stops once every step is below `tolerance`.
    Where the ends of a bracket have the same sign, the one nearer to zero is returned.
    """
    kept, last, at_kept, at_last = low, high, curve(low), curve(high)
    done = at_kept * at_last >= 0
    last = np.where(done & (np.abs(at_kept) < np.abs(at_last)), kept, last)
    for _ in range(100):
        if done.all():
            break
        with np.errstate(divide="ignore", invalid="ignore"):
            new = np.where(done, last, last - at_last * (last - kept) / (at_last - at_kept))
            done = done | (np.abs(new - last) <= tolerance)
            if done.all():
                return new
            at_new = curve(new)
            shrink = 1 - at_new / at_last
        same_side = at_new * at_last > 0
        kept = np.where(same_side, kept, last)
        at_kept = np.where(same_side, at_kept * np.where(shrink > 0.1, shrink, 0.5), at_last)
        last, at_last, done = new, at_new, done | (at_new == 0)
    return last
