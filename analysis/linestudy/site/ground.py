"""The ground of a site. It is linear between the rows of a line, and level across it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linefields.fields.arrays import Real

from .geometry import FAR, Plan, RouteLine

#: Ground whose levels differ by less than this, in m, is level for `Ground.level_over`.
LEVEL_WITHIN = 0.01
_FEW_PAIRS, _FEW_LEGS = 20_000, 6  # with so few, each leg is simply tried for each place
_BLOCK = 50_000  # places at a time, so that the work stays in the processor's cache


class Legs(NamedTuple):
    """The straight pieces of centre lines, including the infinite ends."""

    starts: Real
    directions: Real
    #: From where to where each piece runs, as distances from its start along its direction.
    low: Real
    high: Real
    #: The distance of each start along its line.
    along: Real

    @classmethod
    def of(cls, plan: Plan, stops: tuple[bool, bool]) -> "Legs":
        """Those of one line. Its first and last legs run on, unless it stops there."""
        real = np.flatnonzero(plan.lengths)
        low, high = np.zeros(len(real)), plan.lengths[real]
        low[0], high[-1] = low[0] if stops[0] else -FAR, high[-1] if stops[1] else FAR
        return cls(plan.places[real], plan.directions[real], low, high, plan.along[real])

    def _feet(self, legs: np.ndarray, east: Real, north: Real) -> tuple[Real, Real]:
        """How far along each leg each place lies, and its squared distance, shape (legs, P)."""
        (east_0, north_0), (x, y) = (
            self.starts[legs].T[..., None],
            self.directions[legs].T[..., None],
        )
        to_east, to_north = east - east_0, north - north_0
        ahead = to_east * x + to_north * y
        foot = np.clip(ahead, self.low[legs, None], self.high[legs, None])
        return foot, (ahead - foot) ** 2 + (to_east * y - to_north * x) ** 2

    def _search(self, legs: np.ndarray, east: Real, north: Real) -> Real:
        """As `nearest`. The places are halved until few of the legs can be nearest to any."""
        low, high = np.array([[east.min(), north.min()], [east.max(), north.max()]])
        middle, size = (low + high) / 2, high - low
        from_middle = np.sqrt(self._feet(legs, middle[:1], middle[1:])[1][:, 0])
        legs = legs[from_middle <= from_middle.min() + np.hypot(*size) + 1e-6]
        if len(legs) > _FEW_LEGS and len(legs) * len(east) > _FEW_PAIRS and size.max() > 1e-3:
            lower = east < middle[0] if size[0] > size[1] else north < middle[1]
            found = np.empty((2, len(east)))
            for half in (np.flatnonzero(lower), np.flatnonzero(~lower)):
                found[:, half] = self._search(legs, east[half], north[half])
            return found
        feet, squares = self._feet(legs, east, north)
        best = squares.argmin(axis=0), np.arange(len(east))
        return np.array([self.along[legs[best[0]]] + feet[best], np.sqrt(squares[best])])

    def nearest(self, places: Real) -> Real:
        """How far along its line, and how far away, the nearest point to each place is: (2, P)."""
        legs, found = np.arange(len(self.starts)), np.empty((2, len(places)))
        for start in range(0, len(places), _BLOCK):
            block = slice(start, start + _BLOCK)
            found[:, block] = self._search(legs, *np.ascontiguousarray(places[block, :2].T))
        return found


class Ground:
    """The ground at any local place is that of the nearest point of the route."""

    def __init__(self, lines: Sequence[RouteLine], plans: Sequence[Plan]) -> None:
        #: Whether all of it is at the level zero, so that levels are heights.
        self.is_level = not any(plan.profile[:, 1].any() for plan in plans)
        # The profiles are laid end to end, each so long that it holds the line's infinite ends.
        legs, profiles = [], []
        for number, (line, plan) in enumerate(zip(lines, plans, strict=True)):
            shift, ends = 8 * FAR * number, np.array([-4 * FAR + 1, 4 * FAR - 1])
            beyond = [point.after for point in line.ground_points]
            own = Legs.of(plan, line.stops)
            if -1 in beyond:  # the ground is known beyond an end that stops
                own.low[0] = min(own.low[0], plan.profile[0, 0])
            if len(plan.lengths) in beyond:
                own.high[-1] = max(own.high[-1], plan.profile[-1, 0] - own.along[-1])
            legs.append(own._replace(along=own.along + shift))
            along = np.r_[ends[0], plan.profile[:, 0], ends[1]]
            profiles.append(np.array([along + shift, np.pad(plan.profile[:, 1], 1, "edge")]))
        self._legs = Legs(*map(np.concatenate, zip(*legs, strict=True)))
        self._along, self._levels = np.hstack(profiles)

    def at(self, places: ArrayLike) -> Real:
        """The level of the ground under local places, of shape (..., 2) or (..., 3)."""
        where = np.asarray(places, dtype=float)
        if self.is_level:
            return np.zeros(where.shape[:-1])
        along = self._legs.nearest(where.reshape(-1, where.shape[-1]))[0]
        return np.asarray(np.interp(along, self._along, self._levels)).reshape(where.shape[:-1])

    def lift(self, places: ArrayLike, height: float | Real) -> Real:
        """The local points (..., 3) at this height above the ground at places (..., 2)."""
        where = np.asarray(places, dtype=float)[..., :2]
        return np.concatenate([where, (self.at(where) + height)[..., None]], axis=-1)

    def flattened(self, points: ArrayLike) -> Real:
        """Local points (..., 3) with their height above the ground in place of their level."""
        flat = np.array(points, dtype=float)
        flat[..., 2] -= self.at(flat)
        return flat

    def under(self, path: Real) -> Real:
        """A local polyline (V, 3), `flattened`, with a vertex at each break of slope."""
        if self.is_level:
            return path
        along, steps = self._legs.nearest(path)[0], [np.arange(len(path), dtype=float)]
        low, high = np.sort([along[:-1], along[1:]], axis=0)
        first = np.asarray(self._along.searchsorted(low, "right"))
        last = np.asarray(self._along.searchsorted(high))
        for k in np.flatnonzero((last > first) & (high - low < 2 * FAR)):  # over one line
            steps.append(
                k + (self._along[first[k] : last[k]] - along[k]) / (along[k + 1] - along[k])
            )
        at = np.unique(np.concatenate(steps))
        return self.flattened(np.column_stack([np.interp(at, steps[0], part) for part in path.T]))

    def level_over(self, outline: ArrayLike) -> float | None:
        """The level of the ground along a polyline of local places, or None if it slopes there."""
        places = np.asarray(outline, dtype=float)[:, :2]
        levels = -self.under(np.column_stack([places, np.zeros(len(places))]))[:, 2]
        return float(levels[0]) + 0.0 if np.ptp(levels) < LEVEL_WITHIN else None
