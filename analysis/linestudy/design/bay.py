"""The stretch of a buried line round a place where the field is too high."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_closing, maximum_filter

from linefields.fields.arrays import Real, points_at
from linestudy.site.model.loops import Loop, loop_segments
from linestudy.site.model.route import Route, Segments

from .materials import Copper
from .parameters import DesignParameters
from .trench import Axis, Cable, inwards

#: How far along the line, to each side of an excess, a loop may reach, in m.
REACH = 500.0
#: Cables that are farther apart than this, in m, lie in separate trenches.
SEPARATE = 3.0
#: The room in m beside the outer cables in a trench of no given width, and below the cables.
ROOM = 0.5
#: The field of buried cables is watched to this many times their depth to each side.
_ASIDE = 1.5
_MOST_ROWS, _MOST_PLACES, _MOST_HUMPS = 3000, 200, 60
_STENCIL = points_at(np.array([[0], [-1], [1]]), [0, -1, 1])


class Rule(NamedTuple):
    """A limit in T, on the plane at a height in m, or at the listed places if that is None."""

    limit: float
    height: float | None


class Excess(NamedTuple):
    """A local point at which the field in T is over the limit of the rule with this index."""

    point: Real
    field: float
    rule: int


class Task(NamedTuple):
    """What the designer is asked: the limits, the listed places (local) and the constraints."""

    route: Route
    rules: Sequence[Rule]
    places: Real
    case: DesignParameters


def _buried_lines(route: Route) -> list[int]:
    names = {w.line for w in route.wires if any(c.current and c.y < 0 for c in w.conductors)}
    return [index for index, line in enumerate(route.lines) if line.name in names]


def nearest_cables(task: Task, excess: Excess) -> tuple[Axis, list[Cable]] | None:
    """The buried line that adds most to an excess, and the cables in its trench there."""
    route, spot = task.route, excess.point[None]

    def share(line: int) -> float:
        own = [wire.line == route.lines[line].name for wire in route.wires]
        size = np.linalg.norm(route.field_of(route.currents[0] * own, spot))
        return round(float(size) / excess.field, 3)

    for line in sorted(_buried_lines(route), key=share, reverse=True):
        axis = Axis(route, line)
        (along,), (x,) = axis.locate(spot)
        # Beyond an end that stops, the nearest cables are at that end.
        cables = axis.cables(along) or axis.cables(float(np.clip(along, 0, axis.stations[-1])))
        breaks = [k + 1 for k, (a, b) in enumerate(pairwise(cables)) if b.x - a.x > SEPARATE]
        trenches = [cables[a:b] for a, b in pairwise([0, *breaks, len(cables)]) if b > a]
        aside = [round(max(some[0].x - x, x - some[-1].x), 2) for some in trenches]
        if trenches:
            nearest, height = trenches[int(np.argmin(aside))], task.rules[excess.rule].height
            # A peak that lies well to the side of the cables is not theirs.
            if height is None or min(aside) < _ASIDE * max(abs(height - nearest[0].y), 0.5):
                return axis, nearest
    return None


def _run(above: np.ndarray, index: int) -> tuple[int, int]:
    """The first and last index of the run of true values round `index`."""
    below = np.r_[-1, np.flatnonzero(~above), len(above)]
    return int(below[below < index].max()) + 1, int(below[below > index].min()) - 1


class Bay:
    """What a loop near an excess has to achieve. `given` are the loops that are already there."""

    def __init__(
        self, task: Task, given: Sequence[Loop], excess: Excess, axis: Axis, cables: list[Cable]
    ) -> None:
        self.route, self.rules, self.places, self.case = task
        self.given, self.excess, self.axis, self.cables = list(given), excess, axis, cables
        self.copper = Copper(1e-6 * self.case.loop_cross_section_mm2, self.route.frequency)
        self.limits = np.array([rule.limit for rule in self.rules])
        self.planes = {k: height for k, (_, height) in enumerate(self.rules) if height is not None}
        level = max(cable.y for cable in cables)
        heights = [*self.planes.values()] or [0.0]
        #: From the cables to the nearest plane in m, which is the scale of the field's humps.
        self.depth = max(min(abs(height - level) for height in heights), 0.5)
        ceilings = [h - self.case.loop_clearance_m for h in self.planes.values() if h > level]
        #: The greatest height of the loop's axis, in m.
        self.top = inwards(min([-self.case.loop_cover_m, *ceilings]) - self.copper.outer_radius)
        self._extra = loop_segments(self.route, given)
        self._survey(excess, heights)

    def _columns(self, step: float) -> Real:
        left, right = self.cables[0].x, self.cables[-1].x
        count = int(np.ceil(((right - left) / 2 + _ASIDE * self.depth) / step - 1e-6))
        return (left + right) / 2 + step * np.arange(-count, count + 1)

    def _profile(self, along: Real, height: float) -> Real:
        """The largest field across the line, at each distance along it."""
        points = self.axis.place(along[:, None], self._columns(self.depth / 3), height)
        field = self.route.worst_field(points.reshape(-1, 3), self._extra)
        return np.asarray(np.nan_to_num(field).reshape(len(along), -1).max(axis=1))

    def _places_over(self) -> tuple[np.ndarray, np.ndarray]:
        """Which places are over their limit, and which lie about as near this line as any other."""
        limit = min((rule.limit for rule in self.rules if rule.height is None), default=np.inf)
        names, plan = (
            [self.route.lines[k].name for k in _buried_lines(self.route)],
            self.places[:, :2],
        )
        nearest = np.min([self.route.distance_from(name, plan) for name in names], axis=0)
        own = self.route.distance_from(self.axis.name, plan) <= 2 * nearest + SEPARATE
        return self.route.worst_field(self.places, self._extra) > limit, own

    def _survey(self, excess: Excess, heights: Sequence[float]) -> None:
        """Find how far the excess reaches along the line, and the field that is left beyond it."""
        centre = float(self.axis.locate(excess.point[None])[0][0])
        step = max(self.depth / 4, 2 * REACH / _MOST_ROWS)
        count = int(REACH / step)
        along = step * (np.floor(centre / step + 0.618) + np.arange(-count, count + 1))
        profiles = [self._profile(along, height) for height in heights]
        reach = np.zeros(len(along), dtype=bool)
        #: For each rule, the field in T of the line's ordinary course, which no loop can lower.
        self.floors = np.zeros(len(self.rules))
        for rule, profile in zip(self.planes, profiles, strict=False):
            floor = self.floors[rule] = max(np.median(profile[:count]), np.median(profile[count:]))
            level = self.aims(0.005)[rule] if self.limits[rule] > floor else 1.01 * floor
            reach |= profile > level
            reach[count] |= rule == excess.rule and excess.field > level

        # A place is shielded by a loop that is a few times as long as its distance from the line.
        over, own = self._places_over()
        own |= (self.places == excess.point).all(axis=1)
        place_along, place_x = self.axis.locate(self.places)
        distances = np.hypot(place_x - self.cables[0].x, self.places[:, 2] - self.cables[0].y)
        halves = np.clip(distances, step, REACH / 8)
        for middle, half in zip(place_along[over & own], halves[over & own], strict=True):
            reach |= np.abs(along - middle) <= half

        # Stretches with only a short gap between them share a loop.
        reach = grey_closing(reach, 2 * int(4 * self.depth / step) + 1)
        #: Whether there is anything here that a loop can lower.
        self.stands_out = bool(reach[count])
        first, last = along[list(_run(reach, count))].tolist()
        inside = own & (place_along >= first) & (place_along <= last)
        spare = max(6 * self.depth, 2 * halves[over & inside].max(initial=0))
        low = max([first - spare, *(along[reach & (along < first)] + first) / 2])
        high = min([last + spare, *(along[reach & (along > last)] + last) / 2])
        #: As distances along the line: where the field is too high, and where it is watched.
        self.stretch, self.window = (first, last), (float(low), float(high))
        self._watched = self.places[~over | inside]
        watched = (along >= low) & (along <= high)
        #: The distances along the line in that window, and the largest field across it at each.
        self.profile = along[watched], profiles[0][watched]

    def holds(self, excess: Excess) -> bool:
        """Whether an excess is one that this bay's loop is designed for."""
        if excess.rule not in self.planes:
            return bool((self._watched == excess.point).all(axis=1).any())
        (along,), (x,) = self.axis.locate(excess.point[None])
        columns = self._columns(self.depth / 3)
        return bool(self.window[0] <= along <= self.window[1] and columns[0] <= x <= columns[-1])

    @property
    def hopeless(self) -> bool:
        """Whether the line is over a limit along its ordinary course."""
        return bool((self.floors >= self.limits).any())

    def aims(self, margin: float) -> Real:
        """For each rule, the field in T to design for: its limit, less a margin for rounding."""
        possible = self.limits - np.minimum(margin * self.limits, (self.limits - self.floors) / 2)
        return np.where(self.limits > self.floors, possible, 1.0005 * self.floors)

    def cuts(self, along: Real, wires: Sequence[int]) -> Real:
        """x and height of these wires at each distance along the line, shape (S, wires, 2)."""
        usual = {cable.wire: cable for cable in self.cables}
        cuts = [usual | {cable.wire: cable for cable in self.axis.cables(s)} for s in along]
        return np.array([[cut[wire][1:] for wire in wires] for cut in cuts])

    @cached_property
    def trench(self) -> tuple[float, float]:
        """x of the trench's two walls, in m."""
        along = np.unique(self.axis.stations.clip(*self.window))
        x = self.cuts(np.r_[along - 1e-3, along + 1e-3], [c.wire for c in self.cables])[..., 0]
        width = self.case.trench_width_m or np.ptp(x) + 2 * ROOM
        return float(x.min() + x.max() - width) / 2, float(x.min() + x.max() + width) / 2

    @cached_property
    def _grid(self) -> tuple[Real, Real]:
        """Rows and columns that resolve the field of a loop as shallow as it may be."""
        nearest = min([self.depth, *(abs(height - self.top) for height in self.planes.values())])
        step = max(nearest / 4, self.depth / 16)
        low, high = self.window
        count = min(int((high - low) / step + 1e-6) + 2, _MOST_ROWS)
        return np.linspace(low, high, count), self._columns(step)

    def _with_places(self, on_planes: Sequence[Real], places: Real) -> tuple[Real, np.ndarray]:
        """The points of each plane and the places as one list, with the rule of each point."""
        parts = dict.fromkeys(range(len(self.rules)), places)
        parts.update(zip(self.planes, on_planes, strict=True))
        return np.vstack([*parts.values()]), np.repeat([*parts], [*map(len, parts.values())])

    def first_watch(self, knots: Real) -> tuple[Real, np.ndarray]:
        """Points to begin with, closest together near the knots, and the rule of each."""
        rows, columns = self._grid
        near = np.abs(rows[:, None] - knots).min(axis=1) < 2.5 * self.depth
        rows = rows[np.arange(len(rows)) % np.where(near, 3, max(9, len(rows) // 20)) == 0]
        columns = columns[len(columns) // 2 % 2 :: 2]
        columns = columns[np.abs(columns - columns.mean()) < np.ptp(columns) / 2 - 0.6 * self.depth]
        grids = [self.axis.place(rows[:, None], columns, h) for h in self.planes.values()]
        worst = np.argsort(-self.route.worst_field(self._watched, self._extra), kind="stable")
        places = self._watched[np.sort(worst[:_MOST_PLACES])]
        return self._with_places([grid.reshape(-1, 3) for grid in grids], places)

    def _tops(self, height: float, extra: Segments | None, halvings: int) -> Real:
        """Nine points round each high hump on one plane, on a lattice finer than the grid."""

        def field(coordinates: Real) -> Real:
            points = self.axis.place(coordinates[..., 0], coordinates[..., 1], height)
            values = self.route.worst_field(points.reshape(-1, 3), extra)
            return np.nan_to_num(values).reshape(coordinates.shape[:-1])

        rows, columns = self._grid
        grid = points_at(rows[:, None], columns).reshape(len(rows), -1, 2)
        values = field(grid)
        humps = (values >= maximum_filter(values, 3)) & (values > 0.9 * values.max())
        tops = grid[humps][np.argsort(-values[humps], kind="stable")[:_MOST_HUMPS]]
        step = np.array([rows[1] - rows[0], columns[1] - columns[0]])
        for _ in range(halvings):
            step = step / 2
            trials = tops[:, None] + step * _STENCIL
            tops = trials[np.arange(len(tops)), field(trials).argmax(axis=1)]
        tops = (tops[:, None] + step * _STENCIL).reshape(-1, 2)
        return self.axis.place(tops[:, 0], tops[:, 1], height)

    def humps(self, new: Sequence[Loop], halvings: int = 2) -> tuple[Real, np.ndarray, Real]:
        """With new loops in place: where the field may be worst, the rule there, and the field."""
        extra = loop_segments(self.route, [*new, *self.given])
        tops = [self._tops(height, extra, halvings) for height in self.planes.values()]
        points, rules = self._with_places(tops, self._watched)
        return points, rules, self.route.worst_field(points, extra)

    def share_of_limit(self, new: Sequence[Loop]) -> float:
        """With new loops in place, the largest field as a share of its limit."""
        _, rules, fields = self.humps(new, halvings=6)
        return float((fields / self.limits[rules]).max())
