"""The stretch of a buried line round a place where the field is too high, and loops to try."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_closing, maximum_filter

from ..fields.arrays import Real, points_at
from .design_materials import Copper
from .design_parameters import DesignParameters
from .design_trench import Axis, Blank, Cable
from .loops import Loop, loop_segments
from .model import Route, Segments

#: The longest stretch in m that one loop is designed for.
LONGEST = 500.0
#: Cables that are farther apart than this, in m, lie in separate trenches.
SEPARATE = 3.0
#: The room in m beside the outer cables in a trench of no given width, and below the cables.
ROOM = 0.5
_MOST_ROWS = 3000
_STENCIL = points_at(np.array([[0], [-1], [1]]), [0, -1, 1])


class Rule(NamedTuple):
    """A limit in T, on the plane at a height in m, or at the listed places if that is None."""

    limit: float
    height: float | None


def nearest_cables(route: Route, spot: Real) -> tuple[Axis, list[Cable]] | None:
    """The buried line that adds most to the field at a local point, and its trench's cables."""
    best = None
    for index, line in enumerate(route.lines):
        buried = [w.line == line.name and w.corners[:, 2].min() < 0 for w in route.wires]
        if any(buried):
            parts = [route.field_of(one * buried, spot[None]) for one in route.currents[:16]]
            size = np.linalg.norm(parts, axis=-1).max()
            if best is None or size > 1.001 * best[0]:
                best = size, Axis(route, index)
    if best is None:
        return None
    axis = best[1]
    (along,), (x,) = axis.locate(spot[None])
    # Beyond an end that stops, the nearest cables are at that end.
    cables = axis.cables(along) or axis.cables(float(np.clip(along, 0, axis.stations[-1])))
    if not cables:
        return None
    breaks = [k + 1 for k, (a, b) in enumerate(pairwise(cables)) if b.x - a.x > SEPARATE]
    trenches = [cables[a:b] for a, b in pairwise([0, *breaks, len(cables)])]
    return axis, min(trenches, key=lambda some: round(min(abs(c.x - x) for c in some), 2))


def _run(above: np.ndarray, index: int) -> tuple[int, int]:
    """The first and last index of the run of true values round `index`."""
    below = np.r_[-1, np.flatnonzero(~above), len(above)]
    return int(below[below < index].max()) + 1, int(below[below > index].min()) - 1


class Bay:
    """What a loop near `spot` has to achieve. `given` are the loops that are already there."""

    def __init__(
        self,
        axis: Axis,
        cables: Sequence[Cable],
        spot: Real,
        given: Sequence[Loop],
        rules: Sequence[Rule],
        places: Real,
        case: DesignParameters,
    ) -> None:
        self.route, self.axis, self.cables, self.case = axis.route, axis, list(cables), case
        self.given, self.rules, self.places = list(given), list(rules), places
        self.copper = Copper(1e-6 * case.loop_cross_section_mm2, self.route.frequency)
        self.planes = {k: rule.height for k, rule in enumerate(rules) if rule.height is not None}
        level = max(cable.y for cable in cables)
        heights = [*self.planes.values()] or [max(float(spot[2]), 0.0)]
        #: From the cables to the nearest plane in m, which is the scale of the field's humps.
        self.depth = max(min(abs(height - level) for height in heights), 0.5)
        ceiling = min(
            [0, *(h - case.loop_clearance_m + case.loop_cover_m for h in heights if h > level)]
        )
        #: The greatest height of the loop's axis, in m.
        self.top = _inwards(ceiling - case.loop_cover_m - self.copper.outer_radius)
        self._extra = loop_segments(self.route, given)
        self._survey(float(axis.locate(spot[None])[0][0]), heights)

    def _columns(self, step: float) -> Real:
        middle, half = (
            (self.cables[0].x + self.cables[-1].x) / 2,
            np.ptp([c.x for c in self.cables]) / 2,
        )
        count = int(np.ceil((half + 1.5 * self.depth) / step))
        return middle + step * np.arange(-count, count + 1)

    def _profile(self, along: Real, height: float) -> Real:
        """The largest field across the line, at each distance along it."""
        points = self.axis.place(along[:, None], self._columns(self.depth / 3), height)
        field = self.route.worst_field(points.reshape(-1, 3), self._extra)
        return np.asarray(np.nan_to_num(field).reshape(len(along), -1).max(axis=1))

    def _survey(self, centre: float, heights: Sequence[float]) -> None:
        """Find how far the excess reaches along the line, and the field that is left beyond it."""
        step = max(self.depth / 4, 2 * LONGEST / _MOST_ROWS)
        count = int(LONGEST / step)
        along = step * (
            round(centre / step + 0.123) + np.arange(-count, count + 1, dtype=np.float64)
        )
        profiles = [self._profile(along, height) for height in heights]
        reach = np.zeros(len(along), dtype=bool)
        #: For each rule, the field in T that the line keeps beyond the ends of any loop.
        self.floors = np.zeros(len(self.rules))
        for rule, profile in zip(self.planes, profiles, strict=False):
            self.floors[rule] = max(np.median(profile[:count]), np.median(profile[count:]))
            reach |= profile > max(0.995 * self.rules[rule].limit, 1.01 * self.floors[rule])
        # A place is shielded by a loop that is a few times as long as its distance from the line.
        place_along, place_x = self.axis.locate(self.places)
        distance = np.hypot(place_x - self.cables[0].x, self.places[:, 2] - self.cables[0].y)
        self._watched_places = np.ones(len(self.places), dtype=bool)
        limits = [rule.limit for rule in self.rules if rule.height is None]
        over = self.route.worst_field(self.places, self._extra) > min(limits, default=np.inf)
        for middle, half in zip(place_along[over], distance[over], strict=True):
            reach |= np.abs(along - middle) <= min(max(half, step), LONGEST / 8)

        # Stretches with only a short gap between them share a loop.
        reach = grey_closing(reach, 2 * int(2 * self.depth / step) + 1)
        #: Whether there is anything here that a loop can lower.
        self.stands_out = bool(reach[count])
        first, last = _run(reach, count)
        #: Where the field is too high, as distances along the line.
        self.stretch = float(along[first]), float(along[last])
        others = along[reach & ((along < along[first]) | (along > along[last]))]
        spare = max(6 * self.depth, 2 * distance[over].max(initial=0))
        low = max([along[first] - spare, *((others[others < centre] + along[first]) / 2)])
        high = min([along[last] + spare, *((others[others > centre] + along[last]) / 2)])
        self._watched_places = ~over | ((place_along >= low) & (place_along <= high))

        # The cables' own spread shows in the profile, and may reach further than the excess.
        window = (along >= low) & (along <= high)
        self._along, rise = along[window], profiles[0][window] - profiles[0][window].min()
        self._bulge = rise / rise.max() if rise.max() > 0.1 * profiles[0][window].max() else None
        self.window = float(low), float(high)

    def holds(self, point: Real) -> bool:
        """Whether a local point belongs to this bay."""
        if (nearest := nearest_cables(self.route, point)) is None:
            return False
        along = float(self.axis.locate(point[None])[0][0])
        shared = {cable.wire for cable in nearest[1]} & {cable.wire for cable in self.cables}
        return bool(shared) and self.window[0] <= along <= self.window[1]

    @property
    def hopeless(self) -> bool:
        """Whether the line is over a limit beyond the ends of any loop."""
        return bool((self.floors >= [rule.limit for rule in self.rules]).any())

    @property
    def irregular(self) -> bool:
        """Whether the line changes at more stations here than a plain loop has knots."""
        low, high = self.stretch
        return len(np.unique(self.axis.stations.clip(low, high))) > 6

    def aims(self, margin: float) -> Real:
        """For each rule, the field in T to design for: its limit, less a margin for rounding."""
        limits = np.array([rule.limit for rule in self.rules])
        possible = limits - np.minimum(margin * limits, (limits - self.floors) / 2)
        return np.where(limits > self.floors, possible, 1.0005 * self.floors)

    @cached_property
    def _grid(self) -> tuple[Real, Real]:
        """Rows and columns that resolve the field of a loop as shallow as it may be."""
        nearest = min([self.depth, *(abs(height - self.top) for height in self.planes.values())])
        step = max(nearest / 4, self.depth / 16)
        low, high = self.window
        count = min(int((high - low) / step) + 2, _MOST_ROWS)
        return np.linspace(low, high, count), self._columns(step)

    def _listed(self) -> tuple[Real, np.ndarray]:
        rules = [k for k in range(len(self.rules)) if k not in self.planes]
        places = self.places[self._watched_places]
        return np.tile(places, (len(rules), 1)), np.repeat(rules, len(places)).astype(int)

    def first_watch(self, knots: Real) -> tuple[Real, np.ndarray]:
        """Points to begin with, closest together near the knots, and the rule of each."""
        rows, columns = self._grid
        near = np.abs(rows[:, None] - knots).min(axis=1) < 2.5 * self.depth
        rows = rows[np.arange(len(rows)) % np.where(near, 3, max(9, len(rows) // 20)) == 0]
        columns = columns[len(columns) // 2 % 2 :: 2]
        columns = columns[np.abs(columns - columns.mean()) < np.ptp(columns) / 2 - 0.6 * self.depth]
        points, rules = self._listed()
        if len(points) > 200:
            worst = np.argsort(-self.route.worst_field(points, self._extra), kind="stable")[:200]
            points, rules = points[worst], rules[worst]
        for rule, height in self.planes.items():
            grid = self.axis.place(rows[:, None], columns, height).reshape(-1, 3)
            points, rules = np.vstack([points, grid]), np.r_[rules, np.full(len(grid), rule)]
        return points, rules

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
        tops = grid[humps][np.argsort(-values[humps], kind="stable")[:60]]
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
        points, rules = self._listed()
        for rule, height in self.planes.items():
            tops = self._tops(height, extra, halvings)
            points, rules = np.vstack([points, tops]), np.r_[rules, np.full(len(tops), rule)]
        return points, rules, self.route.worst_field(points, extra)

    def _guesses_along(self) -> list[Real]:
        """Knots where the cables spread and close again, and evenly over the excess."""
        first, last = self.stretch
        even = (first + last) / 2 + max(last - first, 2 * self.depth) * np.array([-3, -2, 2, 3]) / 4
        if self._bulge is None:
            return [even]
        outer, inner = (self._along[self._bulge > share][[0, -1]] for share in (0.15, 0.85))
        spread = np.r_[outer[0], inner, outer[1]] + [-0.6, -0.3, 0.3, 0.6]
        return [spread] if self.planes else [spread, even]

    def _cuts(self, along: Real, wires: Sequence[int]) -> list[Real]:
        """x and height of these wires at each distance along the line."""
        usual = {cable.wire: cable for cable in self.cables}
        cuts = [usual | {cable.wire: cable for cable in self.axis.cables(s)} for s in along]
        return [np.array([cut[wire][1:] for wire in wires]) for cut in cuts]

    @cached_property
    def trench(self) -> tuple[float, float]:
        """x of the trench's two walls, in m."""
        stations, (low, high) = self.axis.stations, self.window
        along = np.r_[self.stretch, stations[(stations > low) & (stations < high)]]
        x = np.vstack(self._cuts(along, [cable.wire for cable in self.cables]))[:, 0]
        width = self.case.trench_width_m or np.ptp(x) + 2 * ROOM
        return float(x.min() + x.max() - width) / 2, float(x.min() + x.max() + width) / 2

    def _blanks(self, along: Real, wires: Sequence[int]) -> list[Blank]:
        """First guesses for a loop over these wires: level, and upright if they lie in tiers."""
        bends, stray = self.axis.bends(*self.window)
        spare = self.copper.outer_radius + stray + 0.001
        left, right = -_inwards(-self.trench[0] - spare), _inwards(self.trench[1] - spare)
        cuts = np.array(self._cuts(along, wires))
        least, most = cuts.min(axis=1), cuts.max(axis=1)
        radius = max(self.route.wires[wire].radius for wire in wires)
        clear = self.case.loop_clearance_m + self.copper.outer_radius + radius + 0.02
        bottom = -_inwards(-min(least[:, 1].min() - clear, self.top) + ROOM)
        low = np.array([-_inwards(-self.window[0], 0.1), left, bottom, left, bottom])
        high = np.array([_inwards(self.window[1], 0.1), right, self.top, right, self.top])

        def blank(facing: tuple[int, int], *columns: Real) -> Blank:
            knots = np.clip(np.column_stack([along, *columns]), low, high)
            return Blank(self.axis, knots, low, high, np.array(facing, float), bends, tuple(wires))

        middle, half = (least + most) / 2, np.maximum(0.75 * (most - least), 0.1)
        above, below = most[:, 1] + clear, least[:, 1] - clear
        level = (above + self.top) / 2 if above.max() <= self.top else below
        found = [blank((1, 0), middle[:, 0] - half[:, 0], level, middle[:, 0] + half[:, 0], level)]
        if (half[:, 1] > np.maximum(0.5 * half[:, 0], 0.1)).any():
            for x in (least[:, 0] - clear, most[:, 0] + clear):
                found.append(
                    blank((0, 1), x, middle[:, 1] - half[:, 1], x, middle[:, 1] + half[:, 1])
                )
        return found

    def single_loops(self) -> list[list[Blank]]:
        """The first guesses that have one loop for all the cables of the trench."""
        wires = [cable.wire for cable in self.cables]
        return [[one] for along in self._guesses_along() for one in self._blanks(along, wires)]

    def loop_per_circuit(self) -> list[Blank]:
        """A first guess with a loop for each circuit; it is empty if there is only one."""
        circuits: dict[tuple[str, str], list[int]] = {}
        for cable in self.cables:
            wire = self.route.wires[cable.wire]
            circuits.setdefault((wire.line, wire.conductors[0].circuit), []).append(cable.wire)
        along = self._guesses_along()[0]
        blanks = [self._blanks(along, wires)[0] for wires in circuits.values()]
        return blanks if len(blanks) > 1 else []


def refined(blank: Blank) -> Blank:
    """The same first guess, with a knot added half way between each two."""
    every = np.repeat(blank.knots, 2, axis=0)
    finer = (every[:-1] + every[1:]) / 2
    wide = np.repeat(np.diff(blank.knots[:, 0]) > 1.2, 2)
    return replace(blank, knots=finer[np.r_[wide | (np.arange(len(wide)) % 2 == 0), True]])


def _inwards(bound: float, step: float = 0.01) -> float:
    """An upper bound, lowered to a whole number of steps."""
    return float(np.floor(bound / step + 1e-6) * step)
