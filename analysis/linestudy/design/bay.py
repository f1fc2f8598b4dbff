"""The stretch of a buried line round a place where the field is too high."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.ndimage import grey_closing, maximum_filter
from scipy.spatial import KDTree

from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant
from linestudy.judging.verdict import at_height
from linestudy.site.cautions import earth_return_margin
from linestudy.site.model.loops import Loop, loop_segments
from linestudy.site.model.route import Route, Segments
from linestudy.site.survey import plane

from .loads import Loads
from .materials import Copper
from .parameters import DesignParameters
from .trench import Axis, Cable, inwards, is_loaded_cable

#: How far along the line, to each side of an excess, a loop may reach, in m.
REACH = 500.0
#: Cables that are farther apart than this, in m, lie in separate trenches.
SEPARATE = 3.0
#: The room in m beside the outer cables in a trench of no given width, and below the cables.
ROOM = 0.5
#: The field of buried cables is watched to this many times their depth to each side.
_ASIDE = 1.5
#: Cables count as at least this many m from a plane, so that the steps of a grid stay finite.
_LEAST_DEPTH = 0.5
#: These bound the work: rows of a grid, places that are watched at first, and humps on a plane.
_MOST_ROWS, _MOST_PLACES, _MOST_HUMPS = 3000, 200, 60
#: Points per depth: of the survey along and across the line, and at most of the bay's own grid.
_ROWS_PER_DEPTH, _COLUMNS_PER_DEPTH, _MOST_PER_DEPTH = 4, 3, 16
#: A place claims at most this much of the line to each side in m, to keep the window in reach.
_MOST_FOR_A_PLACE = REACH / 8
#: The survey's rows lie on a lattice. This shift keeps a round distance off the tie between two.
_OFF_TIE = 0.618
#: The field is too high above its limit less this share, since a design aims that much lower.
_SURVEY_MARGIN = 0.005
#: If the line's ordinary course is over the limit, these multiples of its field replace the limit:
#: the first to find the stretch that stands out, and the second as the aim of the design.
_STANDS_OUT, _ABOVE_FLOOR = 1.01, 1.0005
#: In depths: half the longest gap within one stretch, and the window beyond each of its ends.
_HALF_GAP, _WINDOW = 4, 6
#: In depths: the first watched rows lie closer together this near a knot, and the first watched
#: columns leave out this much at each edge, where the field is low.
_NEAR_KNOT, _RIM = 2.5, 0.6
#: A hump is followed if it reaches this share of the highest.
_HIGH_HUMP = 0.9
#: A point and its eight neighbours. The point comes first, so that it wins a tie.
_STENCIL = points_at(np.array([[0], [-1], [1]]), [0, -1, 1])


class Rule(NamedTuple):
    """A limit in T, on the plane at a height in m, or at the listed places if that is None."""

    limit: float
    height: float | None
    #: The limit as its rule states it, over this one, which applies at the model's currents.
    load_scale: float = 1.0

    @property
    def where(self) -> str:
        """Where it applies, in words."""
        return "at the listed places" if self.height is None else at_height(self.height)


class Excess(NamedTuple):
    """A local point at which the field in T is over the limit of the rule with this index."""

    point: Real
    field: float
    rule: int


class Spots(NamedTuple):
    """Local points at which one rule is judged, and what earth return could add at each, in T."""

    points: Real
    earth: Real
    #: The two steps of the grid that each stands for, shape (P, 2, 3). They are zero for a place.
    steps: Real


#: Gives a value for each of some local points, from the points and the index of each one's rule.
Measure: TypeAlias = Callable[[Real, np.ndarray], Real]


class Task(NamedTuple):
    """What the designer is asked: the limits, the listed places (local) and the constraints."""

    route: Loads
    rules: Sequence[Rule]
    places: Real
    case: DesignParameters
    #: The share of builds that may fail in each bay. It is less than a design may have in all, so
    #: that a sample of fresh builds can confirm the design.
    failing: float = 0.03

    @property
    def first_limit(self) -> list[int]:
        """The indices of the rules of the first limit, which may hold on a plane and at places."""
        return [k for k, rule in enumerate(self.rules) if rule.limit == self.rules[0].limit]

    def judged_points(self, route: Route, extra: Segments | None) -> list[Real]:
        """For each rule: the true peak of its plane, or every place."""
        return [
            self.places if height is None else plane.peak(route, height, extra).point[None]
            for _, height, _ in self.rules
        ]


def _buried_lines(route: Route) -> list[int]:
    names = {wire.line for wire in route.wires if is_loaded_cable(wire)}
    return [index for index, line in enumerate(route.lines) if line.name in names]


def _trenches(cables: list[Cable]) -> list[list[Cable]]:
    """Cables from left to right, divided wherever two are too far apart to share a trench."""
    breaks = [k + 1 for k, (a, b) in enumerate(pairwise(cables)) if b.x - a.x > SEPARATE]
    return [cables[a:b] for a, b in pairwise([0, *breaks, len(cables)]) if b > a]


def nearest_cables(task: Task, excess: Excess) -> tuple[Axis, list[Cable]] | None:
    """The buried line that adds most to an excess, and the cables in its trench there."""
    route, spot = task.route.normal, excess.point[None]

    def share(line: int) -> float:
        own = [wire.line == route.lines[line].name for wire in route.wires]
        size = np.linalg.norm(route.field_of(route.currents[0] * own, spot))
        return round(float(size) / excess.field, 3)

    for line in sorted(_buried_lines(route), key=share, reverse=True):
        axis = Axis(route, line)
        (along,), (x,) = axis.locate(spot)
        # Beyond an end that stops, the nearest cables are at that end.
        cables = axis.cables(along) or axis.cables(float(np.clip(along, 0, axis.stations[-1])))
        if trenches := _trenches(cables):
            aside = [round(max(some[0].x - x, x - some[-1].x), 2) for some in trenches]
            nearest, height = trenches[int(np.argmin(aside))], task.rules[excess.rule].height
            if height is None:
                return axis, nearest
            # A peak that lies well to the side of the cables is not theirs.
            if min(aside) < _ASIDE * max(abs(height - nearest[0].y), _LEAST_DEPTH):
                return axis, nearest
    return None


def earth_at(route: Route, points: Real) -> Real:
    """What earth return could add in T at local points, of which there may be none."""
    return earth_return_margin(route, points) if len(points) else np.zeros(0)


def _run(above: np.ndarray, index: int) -> tuple[int, int]:
    """The first and last index of the run of true values round `index`."""
    below = np.r_[-1, np.flatnonzero(~above), len(above)]
    return int(below[below < index].max()) + 1, int(below[below > index].min()) - 1


def _ordinary(profile: Real, middle: int) -> float:
    """The field of a line's ordinary course, on whichever side of a row it is higher."""
    return float(max(np.median(profile[:middle]), np.median(profile[middle:])))


class Bay:
    """What a loop near an excess has to achieve. `given` are the loops that are already there.

    Its extent is that of the field in the worst case of the loads, with earth return added.
    """

    def __init__(
        self, task: Task, given: Sequence[Loop], excess: Excess, axis: Axis, cables: list[Cable]
    ) -> None:
        self.route, self.rules, self.places, self.case, self.failing = task
        self.given, self.excess, self.axis, self.cables = list(given), excess, axis, cables
        self.copper = Copper(1e-6 * self.case.loop_cross_section_mm2, self.route.frequency)
        self.limits = np.array([rule.limit for rule in self.rules])
        self.planes = {k: one.height for k, one in enumerate(self.rules) if one.height is not None}
        level = max(cable.y for cable in cables)
        heights = [*self.planes.values()] or [0.0]
        #: From the cables to the nearest plane in m, which is the scale of the field's humps.
        self.depth = max(min(abs(height - level) for height in heights), _LEAST_DEPTH)
        ceilings = [h - self.case.loop_clearance_m for h in self.planes.values() if h > level]
        #: The greatest height of the loop's axis, in m.
        self.top = inwards(min([-self.case.loop_cover_m, *ceilings]) - self.copper.outer_radius)
        self._extra = loop_segments(self.route, given)
        (centre,), _ = axis.locate(excess.point[None])
        #: Of the ground at the excess, in m.
        self.level = float(axis.place(centre, 0, 0)[2])
        columns = self._columns(self.depth / _COLUMNS_PER_DEPTH)
        #: For each rule, what earth return could add on its plane in T; each place has its own.
        self._earth_on_planes = np.zeros(len(self.rules))
        for rule, height in self.planes.items():
            across = axis.place(centre, columns, height)
            self._earth_on_planes[rule] = earth_return_margin(self.route.normal, across).max()
        self._earth_at_places = earth_at(self.route.normal, self.places)
        self._survey(excess, centre, heights)

    def earth(self, points: Real, rules: np.ndarray) -> Real:
        """What earth return could add in T at points on the planes or at listed places."""
        found, at_place = self._earth_on_planes[rules], ~np.isin(rules, list(self.planes))
        if at_place.any():
            found[at_place] = self._earth_at_places[KDTree(self.places).query(points[at_place])[1]]
        return np.asarray(found)

    def _columns(self, step: float) -> Real:
        """Values of x, `step` m apart, over the cables and to each side of them."""
        left, right = self.cables[0].x, self.cables[-1].x
        count = int(np.ceil(((right - left) / 2 + _ASIDE * self.depth) / step - 1e-6))
        return (left + right) / 2 + step * np.arange(-count, count + 1)

    def _profile(self, along: Real, height: float) -> Real:
        """The largest field across the line, shape (cases, distances along it)."""
        columns = self._columns(self.depth / _COLUMNS_PER_DEPTH)
        rows = []
        for some in np.array_split(along, len(self.route.currents)):  # which bounds the memory
            points = self.axis.place(some[:, None], columns, height).reshape(-1, 3)
            field = np.nan_to_num(resultant(self.route.magnetic_field(points, self._extra)))
            rows.append(field.reshape(len(field), len(some), len(columns)).max(axis=2))
        return np.hstack(rows)

    def _places_over(self) -> tuple[np.ndarray, np.ndarray]:
        """Which places are over their limit, and which lie about as near this line as any other."""
        limit = min((rule.limit for rule in self.rules if rule.height is None), default=np.inf)
        names = [self.route.lines[k].name for k in _buried_lines(self.route)]
        plan = self.places[:, :2]
        nearest = np.min([self.route.distance_from(name, plan) for name in names], axis=0)
        own = self.route.distance_from(self.axis.name, plan) <= 2 * nearest + SEPARATE
        fields = self.route.worst_field(self.places, self._extra) + self._earth_at_places
        return fields > limit, own

    def _reach_on_planes(self, profiles: Sequence[Real], middle: int) -> np.ndarray:
        """At which rows of the survey a plane's field is too high. The excess is in the middle."""
        reach = np.zeros(len(profiles[0]), dtype=bool)
        aims = self.aims(_SURVEY_MARGIN, worst=True)
        for rule, profile in zip(self.planes, profiles, strict=False):
            floor = self.worst_floors[rule]
            level = aims[rule] if self.limits[rule] > floor else _STANDS_OUT * floor
            reach |= profile > level
            reach[middle] |= rule == self.excess.rule and self.excess.field > level
        return reach

    def _survey(self, excess: Excess, centre: float, heights: Sequence[float]) -> None:
        """Find how far the excess reaches along the line, and the field that is left beyond it."""
        step = max(self.depth / _ROWS_PER_DEPTH, 2 * REACH / _MOST_ROWS)
        middle = int(REACH / step)  # the row of the excess, which has as many rows to each side
        along = step * (np.floor(centre / step + _OFF_TIE) + np.arange(-middle, middle + 1))
        #: For each rule, the field in T of the line's ordinary course, which no loop can lower:
        #: with every circuit in service, and in the worst case with earth return added.
        self.floors, self.worst_floors = np.zeros((2, len(self.rules)))
        profiles = [] if self.planes else [self._profile(along, heights[0]).max(axis=0)]
        for rule, height in self.planes.items():
            each = self._profile(along, height)
            profiles.append(each.max(axis=0) + self._earth_on_planes[rule])
            self.floors[rule] = _ordinary(each[self.route.normal_cases].max(axis=0), middle)
            self.worst_floors[rule] = _ordinary(profiles[-1], middle)
        reach = self._reach_on_planes(profiles, middle)

        # A place is shielded by a loop that is a few times as long as its distance from the line.
        over, own = self._places_over()
        own |= (self.places == excess.point).all(axis=1)
        place_along, place_x = self.axis.locate(self.places)
        above = self.places[:, 2] - self.level - self.cables[0].y
        distances = np.hypot(place_x - self.cables[0].x, above)
        halves = np.clip(distances, step, _MOST_FOR_A_PLACE)
        for place, half in zip(place_along[over & own], halves[over & own], strict=True):
            reach |= np.abs(along - place) <= half

        # Stretches with only a short gap between them share a loop.
        reach = grey_closing(reach, 2 * int(_HALF_GAP * self.depth / step) + 1)
        #: Whether there is anything here that a loop can lower.
        self.stands_out = bool(reach[middle])
        first, last = along[list(_run(reach, middle))].tolist()
        inside = own & (place_along >= first) & (place_along <= last)
        spare = max(_WINDOW * self.depth, 2 * halves[over & inside].max(initial=0))
        # The window ends half way to any other stretch, which gets a loop of its own.
        earlier, later = along[reach & (along < first)], along[reach & (along > last)]
        low = max([first - spare, *(earlier + first) / 2])
        high = min([last + spare, *(later + last) / 2])
        #: As distances along the line: where the field is too high, and where it is watched.
        self.stretch, self.window = (first, last), (float(low), float(high))
        self._watched = self.places[~over | inside]
        watched = (along >= low) & (along <= high)
        #: The distances along the line in that window, and the largest field across it at each.
        self.profile = along[watched], profiles[0][watched]

    def holds(self, points: Real, rule: int) -> np.ndarray:
        """Whether each of some points of a rule is one that this bay's loop is designed for."""
        if rule not in self.planes:
            return np.asarray(KDTree(self._watched).query(points)[0] == 0)
        along, x = self.axis.locate(points)
        columns = self._columns(self.depth / _COLUMNS_PER_DEPTH)
        low, high = self.window
        return np.asarray((low <= along) & (along <= high) & (columns[0] <= x) & (x <= columns[-1]))

    @property
    def is_level(self) -> bool:
        """Whether the ground is level where the field is too high, and a little beyond."""
        ends = np.add(self.stretch, [-2 * self.depth, 2 * self.depth])
        along = np.unique(np.r_[ends, self.axis.stations.clip(*ends)])
        return self.route.ground.level_over(self.axis.place(along, 0, 0)) is not None

    @property
    def hopeless(self) -> bool:
        """Whether the line is over a limit along its ordinary course."""
        return bool((self.floors >= self.limits).any())

    def aims(self, spare: float, *, worst: bool = False) -> Real:
        """For each rule, the field in T to design for: its limit, less a share kept for rounding.

        `worst` asks for the aims of the worst case of the loads, with earth return added.
        """
        limits, floors = self.limits, self.worst_floors if worst else self.floors
        kept = np.minimum(spare * limits, (limits - floors) / 2)
        return np.where(limits > floors, limits - kept, _ABOVE_FLOOR * floors)

    def cuts(self, along: Real, wires: Sequence[int]) -> Real:
        """x and height of these wires at each distance along the line, shape (S, wires, 2)."""
        usual = {cable.wire: cable for cable in self.cables}
        cuts = [usual | {cable.wire: cable for cable in self.axis.cables(s)} for s in along]
        return np.array([[(cut[wire].x, cut[wire].y) for wire in wires] for cut in cuts])

    @cached_property
    def trench(self) -> tuple[float, float]:
        """x of the trench's two walls, in m."""
        along = np.unique(self.axis.stations.clip(*self.window))
        either_side = np.r_[along - 1e-3, along + 1e-3]  # the section may jump at a station
        x, _ = np.moveaxis(self.cuts(either_side, [cable.wire for cable in self.cables]), -1, 0)
        width = self.case.trench_width_m or np.ptp(x) + 2 * ROOM
        return float(x.min() + x.max() - width) / 2, float(x.min() + x.max() + width) / 2

    @cached_property
    def _grid(self) -> tuple[Real, Real]:
        """Rows and columns that resolve the field of a loop as shallow as it may be."""
        nearest = min([self.depth, *(abs(height - self.top) for height in self.planes.values())])
        step = max(nearest / _ROWS_PER_DEPTH, self.depth / _MOST_PER_DEPTH)
        low, high = self.window
        count = min(int((high - low) / step + 1e-6) + 2, _MOST_ROWS)
        return np.linspace(low, high, count), self._columns(step)

    def _with_places(self, on_planes: Sequence[Real], places: Real) -> tuple[Real, np.ndarray]:
        """The points of each plane and the places as one list, with the rule of each point."""
        parts = dict.fromkeys(range(len(self.rules)), places)
        parts.update(zip(self.planes, on_planes, strict=True))
        rules = np.repeat(list(parts), [len(points) for points in parts.values()])
        return np.vstack(list(parts.values())), rules

    def first_watch(self, knots: Real) -> tuple[Real, np.ndarray]:
        """Points to begin with, closest together near the knots, and the rule of each."""
        rows, columns = self._grid
        near = np.abs(rows[:, None] - knots).min(axis=1) < _NEAR_KNOT * self.depth
        # Every third row near a knot and far fewer elsewhere; every other column from the middle.
        strides = np.where(near, 3, max(9, len(rows) // 20))
        rows = rows[np.arange(len(rows)) % strides == 0]
        columns = columns[(np.arange(len(columns)) - len(columns) // 2) % 2 == 0]
        within = np.ptp(columns) / 2 - _RIM * self.depth
        columns = columns[np.abs(columns - columns.mean()) < within]
        grids = [self.axis.place(rows[:, None], columns, h) for h in self.planes.values()]
        worst = np.argsort(-self.route.worst_field(self._watched, self._extra), kind="stable")
        places = self._watched[np.sort(worst[:_MOST_PLACES])]
        return self._with_places([grid.reshape(-1, 3) for grid in grids], places)

    def spots(self) -> list[Spots]:
        """For each rule, every point of the bay's grid, or every place that it watches."""
        rows, columns = self._grid
        found = []
        for rule, (_, height, _) in enumerate(self.rules):
            points, steps = self._watched, np.zeros((len(self._watched), 2, 3))
            if height is not None:
                grid = self.axis.place(rows[:, None], columns, height)
                points = grid.reshape(-1, 3)
                steps = np.stack([np.gradient(grid, axis=k) for k in (0, 1)], axis=2).reshape(
                    -1, 2, 3
                )
            found.append(Spots(points, self.earth(points, np.full(len(points), rule)), steps))
        return found

    def _tops(self, rule: int, measure: Measure, halvings: int) -> Real:
        """Nine points round each high hump on one plane, on a lattice finer than the grid."""
        height = self.planes[rule]

        def field(coordinates: Real) -> Real:
            along, x = np.moveaxis(coordinates, -1, 0)
            points = self.axis.place(along, x, height).reshape(-1, 3)
            values = measure(points, np.full(len(points), rule))
            return np.nan_to_num(values).reshape(coordinates.shape[:-1])

        rows, columns = self._grid
        grid = points_at(rows[:, None], columns).reshape(len(rows), -1, 2)
        values = field(grid)
        humps = (values >= maximum_filter(values, 3)) & (values > _HIGH_HUMP * values.max())
        tops = grid[humps][np.argsort(-values[humps], kind="stable")[:_MOST_HUMPS]]
        step = np.array([rows[1] - rows[0], columns[1] - columns[0]])
        for _ in range(halvings):
            step = step / 2
            trials = tops[:, None] + step * _STENCIL
            tops = trials[np.arange(len(tops)), field(trials).argmax(axis=1)]
        along, x = (tops[:, None] + step * _STENCIL).reshape(-1, 2).T
        return self.axis.place(along, x, height)

    def humps(self, measure: Measure, halvings: int = 2) -> tuple[Real, np.ndarray]:
        """Points at which a measure may be largest, and the rule of each.

        Each halving of the grid's step finds the tops more closely.
        """
        tops = [self._tops(rule, measure, halvings) for rule in self.planes]
        return self._with_places(tops, self._watched)

    def shares(self, loops: Sequence[Loop], *, worst: bool = False) -> Measure:
        """The field as a share of its limit, with just these loops. `worst` is as in `aims`."""
        route = self.route if worst else self.route.normal
        extra = loop_segments(route, loops)

        def measure(points: Real, rules: np.ndarray) -> Real:
            field = route.worst_field(points, extra) + worst * self.earth(points, rules)
            return np.asarray(field / self.limits[rules])

        return measure

    def share_of_limit(self, loops: Sequence[Loop], *, worst: bool = False) -> float:
        """The largest of the `shares` anywhere in the bay."""
        measure = self.shares(loops, worst=worst)
        return float(measure(*self.humps(measure, halvings=6)).max())
