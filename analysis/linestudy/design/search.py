"""The search for the shapes and cores of least loss, and their rounding to buildable steps.

Sequential quadratic programming minimises the loss, with the field at some watched points as its
constraints. After each round the whole bay is surveyed, and the humps that rose between those
points are watched too. The field may exceed its aim by a slack that has a high price, so that a
limit which cannot be met gives the lowest field instead.

The path of the search magnifies rounding errors, so it differs between machines. Its end does not,
because nothing in the problem depends on the path: the points lie on a fixed lattice, and the
loss is scaled by a power of two.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from linefields.fields.arrays import Real
from linefields.fields.inductance import self_inductance
from linestudy.site.model.loops import Core, Loop, loop_currents

from .bay import Bay
from .trench import Blank
from .trials import Geometry, Trials

#: The least distance between knots along the line, and between the loop's two sides, in m.
SHORTEST, NARROWEST = 0.5, 0.1
#: Kept in hand for the rounding: clearance in m and temperature in K.
SPARE_CLEARANCE, SPARE_TEMPERATURE = 0.012, 0.5
#: A core's inductance is at most this many times its loop's, and is left out below this share.
_LARGEST_CORE, _SMALLEST_CORE = 10.0, 0.005
#: The most cores on one loop.
MOST_CORES = 4
#: Prices, as shares of the loss: of cores as large as the loop's inductance, of moving a knot by
#: its own scale, and of tilting it. They settle near ties in favour of a plain loop.
_STEEL, _MOVE, _TILT = 0.1, 0.005, 0.1
#: The price of a field that is twice its aim.
_EXCESS = 50.0
_NEW_POINTS = 120
#: Of the central differences, for knots and for cores. A smaller step of a knot would meet the
#: rounding error of almost parallel pieces.
_STEPS = (1e-3, 1e-5)


class Search:
    """One set of blanks in one bay. Its unknowns are the knots, the cores and the slack."""

    def __init__(self, bay: Bay, blanks: Sequence[Blank], aims: Real) -> None:
        self.bay, self.blanks, self.aims = bay, list(blanks), aims
        self.case, self.copper = bay.case, bay.copper
        #: Of the conductor in °C, as the last round found it.
        self.temperature = self._reached = bay.case.soil_temperature_c
        self._held = False  # whether that temperature has been rounded
        knots = np.vstack([blank.knots for blank in blanks])
        counts = [len(blank.knots) for blank in blanks]
        self._splits, self._shape_size = np.cumsum(counts)[:-1], knots.size

        # Each wire has two cores of zero or more, one for each way through.
        cores = [(k, w, way) for k, b in enumerate(blanks) for w in b.wires for way in (1, -1)]
        self._core_loops, self._core_wires, self._core_ways = np.array(cores).T
        self._own = np.array(
            [self_inductance(b.corners(b.sections(b.knots)), self.copper.radius) for b in blanks]
        )
        knot_scales = np.full(knots.shape, bay.depth / 2)
        knot_scales[:, 0] = max(bay.depth, np.ptp(knots[:, 0]) / 20)
        self._scales = np.r_[knot_scales.ravel(), self._own[self._core_loops], 1]
        self.x = self._start = np.r_[knots.ravel(), np.zeros(len(cores) + 1)] / self._scales
        low = np.repeat([b.low for b in blanks], counts, axis=0)
        high = np.repeat([b.high for b in blanks], counts, axis=0)
        self._low = np.r_[low.ravel(), np.zeros(len(cores) + 1)] / self._scales
        self._high = np.r_[high.ravel() / knot_scales.ravel(), [_LARGEST_CORE] * len(cores), np.inf]
        #: What each unknown is: 0 to 4 are a knot's columns, 5 is a core and 6 is the slack.
        self._kinds = np.r_[np.tile(range(5), len(knots)), [5] * len(cores), 6]

        self.trials = Trials(bay.route, bay.given, self._trial(), bay.places, self.copper)
        self._points, self._rules = bay.first_watch(knots[:, 0])
        self._loss_scale, self._price, self._spare = 1.0, _EXCESS, SPARE_CLEARANCE
        #: After a search: the loss in W, and the bay's largest field as a share of its aim.
        self.loss = self.share = np.inf

    def knots(self, x: Real) -> list[Real]:
        """Each blank's knots in m, for unknowns of shape (..., N)."""
        values = (x * self._scales)[..., : self._shape_size]
        return np.split(values.reshape(*x.shape[:-1], -1, 5), self._splits, axis=-2)

    def _corners(self, x: Real) -> list[Real]:
        return [b.corners(b.sections(k)) for b, k in zip(self.blanks, self.knots(x), strict=True)]

    def _trial(self) -> list[Loop]:
        """The present loops, with all their cores at the first corner."""
        values = (self.x * self._scales)[self._kinds == 5] * self._core_ways
        resistance = self.copper.resistance(self.temperature)
        return [
            Loop(
                "",
                corners,
                np.full(len(corners), 2 * self.copper.radius),
                np.full(len(corners), resistance),
                tuple(
                    Core(0, int(self._core_wires[k]), float(values[k]))
                    for k in np.flatnonzero((self._core_loops == index) & (values != 0))
                ),
            )
            for index, corners in enumerate(self._corners(self.x))
        ]

    def _state(self, shapes: Geometry, x: Real) -> tuple[Real, Real, Real]:
        """Loss in W, field over its aim, and rise per Ω/m of each side, for trials (T, N)."""
        cores = (x * self._scales)[:, self._kinds == 5]
        on_loop = np.eye(len(self.blanks))[self._core_loops]
        on_wire = np.eye(len(self.bay.route.wires))[self._core_wires] * self._core_ways[:, None]
        coupled = np.einsum("tc,cl,cw->tlw", cores, on_loop, on_wire)
        resistance = self.copper.resistance(self.temperature)
        currents = self.trials.currents(shapes, resistance, cores @ on_loop, coupled)
        squares = np.abs(currents[..., : len(self.blanks)]) ** 2
        # The mean over the flow cases is smooth, which their maximum is not.
        loss = resistance * (squares.mean(axis=1) * shapes.lengths).sum(axis=1)
        shares = self.trials.field(shapes, currents) / self.aims[self._rules]
        return loss, shares.reshape(len(x), -1), (squares @ shapes.heat.mT).max(axis=1)

    def _evaluate(self, x: Real, fixed: Geometry | None) -> Real:
        """For trials (T, N), the objective and then the constraints, which must not be negative."""
        shapes = fixed or self.trials.geometry(self._corners(x))
        if fixed:
            shapes = Geometry._make(np.broadcast_to(p, (len(x), *p.shape[1:])) for p in fixed)
        loss, shares, rises = self._state(shapes, x)
        moves = (x - self._start)[:, : self._shape_size].reshape(len(x), -1, 5)
        objective = (
            loss / self._loss_scale
            + self._price * x[:, -1]
            + _STEEL * x[:, self._kinds == 5].sum(axis=1)
            + _MOVE * (moves**2).sum(axis=(1, 2))
            + _TILT * ((moves[..., 2] - moves[..., 4]) ** 2).sum(axis=1)
        )
        hottest = self.case.loop_temperature_c - SPARE_TEMPERATURE
        allowed = (hottest - self.case.soil_temperature_c) / self.copper.resistance(hottest)
        rows = [objective, 1 + x[:, -1:] - shares, 1 - rises / allowed]
        if not fixed:
            rows.append(shapes.clearances - self.case.loop_clearance_m - self._spare)
            for blank, knots in zip(self.blanks, self.knots(x), strict=True):
                rows.append(np.diff(knots[..., 0]) - SHORTEST)
                rows.append((knots[..., 3:] - knots[..., 1:3]) @ blank.facing - NARROWEST)
        return np.column_stack(rows)

    def _round(self, free: np.ndarray, tolerance: float) -> None:
        """One round of the search, in which only the `free` unknowns change."""
        trial = self._trial()
        currents = loop_currents(self.bay.route, [*trial, *self.bay.given])
        self.trials.watch(self._points, trial, currents)
        shapes = self.trials.geometry(self._corners(self.x[None]))
        self.x = np.r_[self.x[:-1], max(0, self._state(shapes, self.x[None])[1].max() - 1)]
        fixed = None if free[: self._shape_size].any() else shapes
        sizes = np.where(self._kinds < 5, *_STEPS)
        step = np.diag(sizes)[free]
        steps = np.vstack([np.zeros_like(self.x), step, -step])

        def whole(values: bytes) -> Real:
            x: Real = self.x.copy()
            x[free] = np.frombuffer(values)
            return x

        @lru_cache(1)
        def value(values: bytes) -> Real:
            return np.asarray(self._evaluate(whole(values)[None], fixed)[0])

        @lru_cache(1)
        def slope(values: bytes) -> Real:
            ahead, behind = np.split(self._evaluate(whole(values) + steps, fixed)[1:], 2)
            return np.ascontiguousarray((ahead - behind).T / (2 * sizes[free]))

        found = minimize(
            lambda v: value(v.tobytes())[0],
            self.x[free],
            jac=lambda v: slope(v.tobytes())[0],
            method="SLSQP",
            bounds=np.column_stack([self._low, self._high])[free],
            constraints={
                "type": "ineq",
                "fun": lambda v: value(v.tobytes())[1:],
                "jac": lambda v: slope(v.tobytes())[1:],
            },
            options={"maxiter": 80, "ftol": tolerance},
        )
        if np.isfinite(found.x).all():
            self.x = np.clip(whole(found.x.tobytes()), self._low, self._high)
        shapes = fixed or self.trials.geometry(self._corners(self.x[None]))
        loss, _, rises = self._state(shapes, self.x[None])
        self.loss = float(loss[0])
        rise = rises.max() * self.copper.resistance(self.temperature)
        self._reached = self.case.soil_temperature_c + rise
        if not self._held:
            self.temperature = min(self._reached, self.case.loop_temperature_c)

    def _settle(self, free: np.ndarray, rounds: int, *, fine: bool = True) -> None:
        """Search until no hump of the field rises above the watched points."""
        for _ in range(min(rounds, 2) if self._far_off else rounds):
            before = self.temperature
            self._round(free, 1e-10 if fine and not self._far_off else 1e-4)
            points, rules, fields = self.bay.humps(self._trial())
            shares = fields / self.aims[rules]
            self.share = float(shares.max())
            beyond = shares - 1 - self.x[-1]
            if beyond.max() < (1e-6 if fine else 2e-3) and abs(self.temperature - before) < 0.1:
                return
            # Points that are almost missed would be missed in the next round.
            worst = np.argsort(-beyond, kind="stable")[:_NEW_POINTS]
            worst = worst[beyond[worst] > -1e-3]
            rows = np.column_stack([self._points, self._rules])
            rows = np.vstack([rows, np.column_stack([points, rules])[worst]])
            rows = rows[np.sort(np.unique(rows.round(6), axis=0, return_index=True)[1])]
            self._points, self._rules = rows[:, :3], rows[:, 3].astype(int)

    def explore(self) -> None:
        """Find the optimum near the first guess, roughly."""
        bare = self.bay.humps([])
        excess = float((bare[2] / self.aims[bare[1]]).max()) - 1
        # A slight excess is cheap to remove, so that a little slack saves much of the loss.
        self._price = _EXCESS + 5 / max(excess, 0.01)
        current = np.abs(self.bay.route.currents[:, self._core_wires]).max() / 3
        self._loss_scale = sum(loop.resistance for loop in self._trial()) * current**2
        trifling = self._loss_scale / 30
        for free in (self._kinds >= 5, self._kinds >= 0):
            self._settle(free, 1, fine=False)
            self._loss_scale = 2.0 ** round(float(np.log2(max(self.loss, trifling))))
        self._settle(self._kinds >= 0, 6, fine=False)

    def finish(self) -> None:
        """Converge, then round one kind of unknown after another while the rest make up for it."""
        free = self._kinds >= 0
        self._settle(free, 8)
        for columns, step in (((0,), 0.1), ((2, 4), 0.01), ((1, 3), 0.01)):
            chosen = np.isin(self._kinds, columns)
            self._snap(chosen, step)
            free = free & ~chosen
            if 2 in columns:  # the heights have used up their part of the spare clearance
                self._spare -= step / 2
            self._settle(free, 5)
        slight = self._kinds == 5
        sizes = self.x[slight].round(6)
        rank = [
            (sizes[self._core_loops == k] > size).sum()
            for k, size in zip(self._core_loops, sizes, strict=True)
        ]
        slight[slight.copy()] = (sizes < _SMALLEST_CORE) | (np.array(rank) >= MOST_CORES)
        self.x = np.where(slight, 0, self.x)
        self._held, self.temperature = True, float(np.ceil(self.temperature))
        self._settle(free & ~slight, 5)
        self._snap(self._kinds == 5, 10 ** np.floor(np.log10(self._own.min() / 1000)))

    def _snap(self, chosen: np.ndarray, step: float) -> None:
        self.x = np.where(
            chosen, np.round(self.x * self._scales / step) * step / self._scales, self.x
        )

    @property
    def clearance(self) -> float:
        """The least clearance of the present loops, in m."""
        return float(self.trials.geometry(self._corners(self.x[None])).clearances.min())

    @property
    def meets_aim(self) -> bool:
        """Whether the field is at its aim, to within what a rough search leaves."""
        return self.share < 1.003

    @property
    def _far_off(self) -> bool:
        """Whether the field is so far above its aim that fine points of the shape do not matter."""
        return bool(self.x[-1] > 0.02)

    @property
    def buildable(self) -> bool:
        """Whether the present loops keep their clearance and their temperature."""
        cool = self._reached <= self.case.loop_temperature_c
        return cool and self.clearance >= self.case.loop_clearance_m + 0.001

    def loops(self) -> list[tuple[Real, Loop]]:
        """The present loops without repeated corners, each with the sections that shape it."""
        found = []
        for blank, knots, loop in zip(self.blanks, self.knots(self.x), self._trial(), strict=True):
            sections = blank.sections(knots)
            sections = sections[np.r_[True, np.diff(sections[:, 0]) > 0.005]]
            count = 2 * len(sections)
            sizes = loop.diameters[:count], loop.resistances[:count]
            found.append((sections, Loop("", blank.corners(sections), *sizes, loop.cores)))
        return found
