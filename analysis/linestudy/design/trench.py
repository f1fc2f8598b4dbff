"""Where a loop can lie: coordinates that follow a line, its cables, and the shapes to try.

A shape is a few knots along the line. Each knot is a row of five numbers in m: its distance
along the line, then x and height of the loop's left side, then those of its right side.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linefields.fields.arrays import Real
from linestudy.site.geometry import distances
from linestudy.site.model.route import Route

#: A loop has no corner for a station that lies within this many m of its straight course.
STRAIGHT = 0.02
_BEYOND = 1e4  # how far the coordinates run on past a line's ends, in m


class Cable(NamedTuple):
    """A buried conductor with a current, where it passes through a cross-section."""

    wire: int
    x: float
    y: float


class Axis:
    """A line's own coordinates: distance along it from its first station, x, and height."""

    def __init__(self, route: Route, line: int) -> None:
        plan = route.plans[line]
        self.route, self.name = route, route.lines[line].name
        self.stations = np.r_[0, np.cumsum(plan.lengths)]
        first, last = plan.directions[plan.lengths > 0][[0, -1]]
        self._along = np.r_[-_BEYOND, self.stations, self.stations[-1] + _BEYOND]
        self._centres = np.vstack(
            [plan.places[0] - _BEYOND * first, plan.places, plan.places[-1] + _BEYOND * last]
        )
        self._across = np.vstack([plan.across[0], plan.across, plan.across[-1]])

    def _at(self, values: Real, along: ArrayLike) -> Real:
        where = np.asarray(along, dtype=float)
        return np.stack([np.interp(where, self._along, part) for part in values.T], axis=-1)

    def place(self, along: ArrayLike, x: ArrayLike, height: ArrayLike) -> Real:
        """Local coordinates, shape (..., 3)."""
        s, offset, y = np.broadcast_arrays(along, x, height)
        plan = self._at(self._centres, s) + offset[..., None] * self._at(self._across, s)
        return np.concatenate([plan, y[..., None]], axis=-1)

    def locate(self, points: Real) -> tuple[Real, Real]:
        """Distance along the line, and x, of the nearest place on it to each local point."""
        starts, ends = self._centres[:-1], self._centres[1:]
        real = np.flatnonzero(np.diff(self._along) > 0)
        leg = real[distances(starts[real], ends[real], points[:, :2]).argmin(axis=1)]
        lengths = np.diff(self._along)[leg]
        east, north = ((ends - starts)[leg] / lengths[:, None]).T
        offset = points[:, :2] - starts[leg]
        ahead = np.clip(offset[:, 0] * east + offset[:, 1] * north, 0, lengths)
        return self._along[leg] + ahead, offset[:, 0] * north - offset[:, 1] * east

    def bends(self, first: float, last: float) -> tuple[Real, float]:
        """Where a loop must turn with the line, and how far in m the line strays in between."""
        along = np.unique(np.r_[first, np.clip(self.stations, first, last), last])
        centres, kept = self._at(self._centres, along), [0, len(along) - 1]
        while True:
            strays = distances(centres[kept[:-1]], centres[kept[1:]], centres).min(axis=1)
            if strays.max() <= STRAIGHT:
                return along[kept[1:-1]], float(strays.max())
            kept = sorted([*kept, int(strays.round(6).argmax())])

    def cables(self, along: float) -> list[Cable]:
        """The cables of any line that run beside this one here, from left to right."""
        centre, across = self._at(self._centres, along), self._at(self._across, along)
        ahead = np.array([-across[1], across[0]]) / np.hypot(*across)
        found = []
        for index, wire in enumerate(self.route.wires):
            if not any(c.current and c.y < 0 for c in wire.conductors):
                continue
            path = wire.polyline(tolerance=1.0, far=2 * _BEYOND)
            past = (path[:, :2] - centre) @ ahead
            passing = []
            for k in np.flatnonzero((past[:-1] * past[1:] <= 1e-9) & (np.diff(past) != 0)):
                step, advance = path[k + 1] - path[k], past[k + 1] - past[k]
                point = path[k] - past[k] / advance * step
                beside = wire.line == self.name or abs(advance) > 0.8 * np.hypot(*step[:2])
                if beside and point[2] < 0:
                    x = (point[:2] - centre) @ across / (across @ across)
                    passing.append(Cable(index, round(float(x), 3), round(float(point[2]), 3)))
            found += sorted(passing, key=lambda cable: abs(cable.x))[:1]
        return sorted(found, key=lambda cable: (cable.x, cable.y))


@dataclass(frozen=True, eq=False)
class Blank:
    """A loop that is still to be shaped: a first guess, and the room in which it may move."""

    axis: Axis
    #: The first guess, shape (K, 5), and the least and greatest value of each column.
    knots: Real
    low: Real
    high: Real
    #: The direction (x, height) in which the right side must stay ahead of the left.
    facing: Real
    #: Distances along the line at which it turns.
    bends: Real
    #: The wires that may take a core.
    wires: tuple[int, ...]

    def sections(self, knots: Real) -> Real:
        """Knots (..., K, 5) with a row added for each bend; one outside repeats an end."""
        along = knots[..., 0]
        turns = np.clip(self.bends, along[..., :1], along[..., -1:])
        every = np.sort(np.concatenate([along, turns], axis=-1), axis=-1)
        steps = np.maximum(np.diff(along), 1e-9)[..., None, :]
        passed = np.clip((every[..., None] - along[..., None, :-1]) / steps, 0, 1)
        return np.asarray(knots[..., :1, :] + passed @ np.diff(knots, axis=-2))

    def corners(self, sections: Real) -> Real:
        """Local corners: forwards along the right side, and back along the left."""
        along, left_x, left_y, right_x, right_y = np.moveaxis(sections, -1, 0)
        right = self.axis.place(along, right_x, right_y)
        left = self.axis.place(along, left_x, left_y)
        return np.concatenate([right, left[..., ::-1, :]], axis=-2)


def inwards(bound: float, step: float = 0.01) -> float:
    """An upper bound, lowered to a whole number of steps so that rounding cannot pass it."""
    return float(np.floor(bound / step + 1e-6) * step)
