"""Where a loop can lie: coordinates that follow a line, its cables, and the shapes to try.

A shape is a few knots along the line. Each knot is a row of five numbers in m: its distance
along the line, then x and height of the loop's left side, then those of its right side. The
loop's sections are such rows too: its knots, and one more wherever the line bends.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linefields.fields.arrays import Real
from linestudy.site.geometry import ConductorPath, distances
from linestudy.site.model.route import Route

#: The columns of a knot or a section.
COLUMNS = 5
ALONG, LEFT_X, LEFT_HEIGHT, RIGHT_X, RIGHT_HEIGHT = range(COLUMNS)
#: Pairs of columns: x and height of one side, and one coordinate of both sides.
LEFT, RIGHT = slice(LEFT_X, LEFT_HEIGHT + 1), slice(RIGHT_X, RIGHT_HEIGHT + 1)
OFFSETS, HEIGHTS = [LEFT_X, RIGHT_X], [LEFT_HEIGHT, RIGHT_HEIGHT]
#: The steps in m to which knots are rounded, along the line and within a cross-section.
ALONG_STEP, SECTION_STEP = 0.1, 0.01
#: Lengths in m that differ by no more than this are the same to a builder.
SAME_LENGTH = SECTION_STEP / 2
#: A loop has no corner for a station that lies within this many m of its straight course.
STRAIGHT = 0.02
#: How far the coordinates, and the wires that have no end, run on past a line's ends, in m.
BEYOND = 1e4
#: Another line's cable runs beside this one if the cosine of the angle between them is above this.
_PARALLEL = 0.8


class Cable(NamedTuple):
    """A buried conductor with a current, where it passes through a cross-section."""

    wire: int
    x: float
    y: float


def is_buried(wire: ConductorPath) -> bool:
    """Whether any part of a wire lies below the ground."""
    return bool(wire.clearances.min(initial=wire.conductors[0].y) < 0)


def is_loaded_cable(wire: ConductorPath) -> bool:
    """Whether a wire carries a given current below the ground, so that it can drive a core."""
    return any(one.current and one.y < 0 for one in wire.conductors)


class Axis:
    """A line's own coordinates: distance from its first station, x, and height above ground."""

    def __init__(self, route: Route, line: int) -> None:
        plan = route.plans[line]
        self.route, self.name = route, route.lines[line].name
        self.stations = np.r_[0, np.cumsum(plan.lengths)]
        first, last = plan.directions[plan.lengths > 0][[0, -1]]
        self._along = np.r_[-BEYOND, self.stations, self.stations[-1] + BEYOND]
        self._centres = np.vstack(
            [plan.places[0] - BEYOND * first, plan.places, plan.places[-1] + BEYOND * last]
        )
        self._across = np.vstack([plan.across[0], plan.across, plan.across[-1]])

    def _at(self, values: Real, along: ArrayLike) -> Real:
        where = np.asarray(along, dtype=float)
        return np.stack([np.interp(where, self._along, part) for part in values.T], axis=-1)

    def place(self, along: ArrayLike, x: ArrayLike, height: ArrayLike) -> Real:
        """Local coordinates, shape (..., 3)."""
        s, offset, y = np.broadcast_arrays(along, x, height)
        plan = self._at(self._centres, s) + offset[..., None] * self._at(self._across, s)
        return self.route.ground.lift(plan, y)

    def locate(self, points: Real) -> tuple[Real, Real]:
        """Distance along the line, and x, of the nearest place on it to each local point."""
        starts, ends = self._centres[:-1], self._centres[1:]
        legs = np.flatnonzero(np.diff(self._along) > 0)  # two stations may share a place
        leg = legs[distances(starts[legs], ends[legs], points[:, :2]).argmin(axis=1)]
        lengths = np.diff(self._along)[leg]
        east, north = ((ends - starts)[leg] / lengths[:, None]).T
        to_east, to_north = (points[:, :2] - starts[leg]).T
        ahead = np.clip(to_east * east + to_north * north, 0, lengths)
        return self._along[leg] + ahead, to_east * north - to_north * east

    def bends(self, first: float, last: float) -> tuple[Real, float]:
        """Where a loop must turn with the line, and how far in m the line strays in between."""
        along = np.unique(np.r_[first, np.clip(self.stations, first, last), last])
        centres, kept = self._at(self._centres, along), [0, len(along) - 1]
        while True:  # keep the station that strays most, until none strays too far
            strays = distances(centres[kept[:-1]], centres[kept[1:]], centres).min(axis=1)
            if strays.max() <= STRAIGHT:
                return along[kept[1:-1]], float(strays.max())
            kept = sorted([*kept, int(strays.round(6).argmax())])

    def cables(self, along: float) -> list[Cable]:
        """The cables of any line that run beside this one here, from left to right."""
        found = []
        for index, wire in enumerate(self.route.wires):
            if is_loaded_cable(wire) and (passes := self._passes(index, along)):
                found.append(min(passes, key=lambda cable: abs(cable.x)))
        return sorted(found, key=lambda cable: (cable.x, cable.y))

    def _passes(self, index: int, along: float) -> list[Cable]:
        """Each place where a wire passes through this cross-section underground, along the line."""
        centre, across = self._at(self._centres, along), self._at(self._across, along)
        ahead = np.array([-across[1], across[0]]) / np.hypot(*across)
        wire, passes = self.route.wires[index], []
        path = wire.polyline(tolerance=1.0, far=2 * BEYOND)
        past = (path[:, :2] - centre) @ ahead  # how far each corner lies past the cross-section
        crossing = (past[:-1] * past[1:] <= 1e-9) & (np.diff(past) != 0)
        for k in np.flatnonzero(crossing):
            step, advance = path[k + 1] - path[k], past[k + 1] - past[k]
            point = path[k] - past[k] / advance * step
            in_plan, height = point[:2], self.route.ground.flattened(point)[2]
            beside = wire.line == self.name or abs(advance) > _PARALLEL * np.hypot(*step[:2])
            if beside and height < 0:
                x = (in_plan - centre) @ across / (across @ across)
                passes.append(Cable(index, round(float(x), 3), round(float(height), 3)))
        return passes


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
        along = knots[..., ALONG]
        turns = np.clip(self.bends, along[..., :1], along[..., -1:])
        every = np.sort(np.concatenate([along, turns], axis=-1), axis=-1)
        steps = np.maximum(np.diff(along), 1e-9)[..., None, :]
        # The share of each stretch between two knots that lies before each section.
        passed = np.clip((every[..., None] - along[..., None, :-1]) / steps, 0, 1)
        return np.asarray(knots[..., :1, :] + passed @ np.diff(knots, axis=-2))

    def corners(self, sections: Real) -> Real:
        """Local corners: forwards along the right side, and back along the left."""
        along, left_x, left_y, right_x, right_y = np.moveaxis(sections, -1, 0)
        right = self.axis.place(along, right_x, right_y)
        left = self.axis.place(along, left_x, left_y)
        return np.concatenate([right, left[..., ::-1, :]], axis=-2)


def inwards(bound: float, step: float = SECTION_STEP) -> float:
    """An upper bound, lowered to a whole number of steps so that rounding cannot pass it."""
    return float(np.floor(bound / step + 1e-6) * step)
