"""The search for the shapes and cores of least loss, and their rounding to buildable steps.

The objective and the constraints are in `problem`. Each round solves it by sequential quadratic
programming, with the field held down at some watched points. After each round the whole bay is
surveyed, and the humps that rose between those points are watched too.

The path of the search magnifies rounding errors, so it differs between machines. Its end does not,
because nothing in the problem depends on the path: the points lie on a fixed lattice, and the
loss is scaled by a power of two.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from linefields.fields.arrays import Real
from linestudy.site.model.loops import Loop, loop_currents

from .bay import Bay, Humps
from .problem import Problem
from .trench import ALONG, ALONG_STEP, HEIGHTS, OFFSETS, SAME_LENGTH, SECTION_STEP, Blank
from .trials import Trials
from .unknowns import SLACK, Unknowns

#: Clearance in m that is kept in hand for the rounding, and for writing corners to a millimetre.
SPARE_CLEARANCE, _WRITING_CLEARANCE = 0.012, 0.001
#: The most cores on one loop, and the share of its inductance below which a core is left out.
MOST_CORES, _SMALLEST_CORE = 4, 0.005
#: The least price of a field that is twice its aim, as a multiple of the loss.
_SLACK_PRICE = 50.0
#: A slight excess is cheap to remove, so that a little slack would save much of the loss. Slack as
#: large as the excess therefore costs this many losses more, down to an excess of this share.
_WHOLE_EXCESS_PRICE, _SLIGHTEST_EXCESS = 5.0, 0.01
#: A rough search may leave the field at this share of its aim, although the aim can be met.
_AT_AIM = 1.003
#: With more slack than this, fine points of the shape do not matter, and so few rounds are made.
_FAR_OFF, _FAR_OFF_ROUNDS = 0.02, 2
#: The most rounds to explore, to converge, and to make up for one step of the rounding.
_EXPLORING_ROUNDS, _CONVERGING_ROUNDS, _MENDING_ROUNDS = 6, 8, 5
#: The most iterations in one round, and the most points that it adds to those watched.
_ITERATIONS, _NEW_POINTS = 80, 120
#: A hump within this share of the allowed field is watched too, as the next round would raise it.
_ALMOST_OVER = 1e-3
#: The conductor's temperature has settled when a round changes it by less than this, in K.
_SETTLED_TEMPERATURE = 0.1
#: Of the central differences, for knots and for the other unknowns. A smaller step of a knot would
#: meet the rounding error of almost parallel pieces.
_KNOT_DIFFERENCE, _CORE_DIFFERENCE = 1e-3, 1e-5


class _Precision(NamedTuple):
    """When to stop: a round at this change in the objective, and all rounds at this overshoot."""

    objective: float
    #: The share of its aim by which the highest hump may exceed the field that is allowed.
    overshoot: float


_ROUGH, _FINE = _Precision(1e-4, 2e-3), _Precision(1e-10, 1e-6)


def _minimise(
    evaluate: Callable[[Real], Real],
    x: Real,
    unknowns: Unknowns,
    free: np.ndarray,
    tolerance: float,
) -> Real:
    """The optimum near `x` when only the `free` unknowns change, or `x` if the solver fails."""
    sizes = np.where(unknowns.is_knot, _KNOT_DIFFERENCE, _CORE_DIFFERENCE)
    step = np.diag(sizes)[free]
    # `x` itself is the first trial, so that each of the others moves only a few of its sides.
    steps = np.vstack([np.zeros_like(x), step, -step])
    objective, constraints = 0, slice(1, None)  # in a row that `evaluate` returns

    # The solver asks for the objective and the constraints in turn. One evaluation gives both, so
    # the last is kept, under the bytes of the free unknowns.
    def whole(values: bytes) -> Real:
        changed = x.copy()
        changed[free] = np.frombuffer(values)
        return changed

    @lru_cache(1)
    def value(values: bytes) -> Real:
        return np.asarray(evaluate(whole(values)[None])[0])

    @lru_cache(1)
    def slope(values: bytes) -> Real:
        ahead, behind = np.split(evaluate(whole(values) + steps)[1:], 2)
        return np.ascontiguousarray((ahead - behind).T / (2 * sizes[free]))

    found = minimize(
        lambda v: value(v.tobytes())[objective],
        x[free],
        jac=lambda v: slope(v.tobytes())[objective],
        method="SLSQP",
        bounds=np.column_stack([unknowns.low, unknowns.high])[free],
        constraints={
            "type": "ineq",
            "fun": lambda v: value(v.tobytes())[constraints],
            "jac": lambda v: slope(v.tobytes())[constraints],
        },
        options={"maxiter": _ITERATIONS, "ftol": tolerance},
    )
    if not np.isfinite(found.x).all():
        return x
    return np.clip(whole(found.x.tobytes()), unknowns.low, unknowns.high)


class Search:
    """One set of blanks in one bay: `explore` finds a rough optimum, and `finish` a buildable one.

    Its arrays are replaced and never changed in place, so a shallow copy can be finished alone.
    """

    def __init__(self, bay: Bay, blanks: Sequence[Blank], aims: Real) -> None:
        self.bay, self.blanks, self.aims = bay, list(blanks), aims
        self.case, self.copper = bay.case, bay.copper
        self.unknowns = Unknowns(bay, self.blanks)
        self.x = self.unknowns.start
        #: Of the conductor in °C: what the next round assumes, and what the last round found.
        self.temperature = self._reached = bay.case.soil_temperature_c
        self._temperature_rounded = False
        self.trials = Trials(bay.route, bay.given, self._present_loops(), bay.places, self.copper)
        along = np.concatenate([blank.knots[:, ALONG] for blank in blanks])
        self._points, self._rules = bay.first_watch(along)
        self._loss_scale, self._slack_price = 1.0, _SLACK_PRICE
        self._spare_clearance = SPARE_CLEARANCE
        #: After a search: the loss in W, and the bay's largest field as a share of its aim.
        self.loss = self.share = np.inf

    def explore(self) -> None:
        """Find the optimum near the first guess, roughly."""
        bare = self.bay.humps([])
        excess = float((bare.fields / self.aims[bare.rules]).max()) - 1
        self._slack_price = _SLACK_PRICE + _WHOLE_EXCESS_PRICE / max(excess, _SLIGHTEST_EXCESS)
        # The first scale is the loss at a third of the cables' current. It then follows the loss
        # that is found, but not so far down that a trifling loss would outweigh all else.
        current = np.abs(self.bay.route.currents[:, self.unknowns.core_wires]).max() / 3
        self._loss_scale = sum(loop.resistance for loop in self._present_loops()) * current**2
        trifling = self._loss_scale / 30
        all_but_knots, everything = ~self.unknowns.is_knot, np.full(len(self.x), True)
        for free in (all_but_knots, everything):
            self._settle(free, 1, _ROUGH)
            self._loss_scale = 2.0 ** round(float(np.log2(max(self.loss, trifling))))
        self._settle(everything, _EXPLORING_ROUNDS, _ROUGH)

    def finish(self) -> None:
        """Converge, then round one kind of unknown after another while the rest make up for it."""
        unknowns, free = self.unknowns, np.full(len(self.x), True)
        self._settle(free, _CONVERGING_ROUNDS, _FINE)
        roundings = [([ALONG], ALONG_STEP), (HEIGHTS, SECTION_STEP), (OFFSETS, SECTION_STEP)]
        for columns, step in roundings:
            chosen = np.isin(unknowns.kinds, columns)
            self.x, free = unknowns.rounded(self.x, chosen, step), free & ~chosen
            if columns == HEIGHTS:  # they have used up their part of the spare clearance
                self._spare_clearance -= step / 2
            self._settle(free, _MENDING_ROUNDS, _FINE)

        left_out = self._cores_to_leave_out()
        self.x = np.where(left_out, 0, self.x)
        self.temperature, self._temperature_rounded = float(np.ceil(self.temperature)), True
        self._settle(free & ~left_out, _MENDING_ROUNDS, _FINE)
        # Cores are given to the fourth significant digit of the smallest loop's own inductance.
        core_step = 10 ** np.floor(np.log10(unknowns.loop_inductances.min() / 1000))
        self.x = unknowns.rounded(self.x, unknowns.is_core, core_step)

    def _settle(self, free: np.ndarray, rounds: int, precision: _Precision) -> None:
        """Search until no hump of the field rises above the watched points."""
        for _ in range(min(rounds, _FAR_OFF_ROUNDS) if self._far_off else rounds):
            before = self.temperature
            self._solve_round(free, (_ROUGH if self._far_off else precision).objective)
            humps = self.bay.humps(self._present_loops())
            shares = humps.fields / self.aims[humps.rules]
            self.share = float(shares.max())
            overshoots = shares - 1 - self.unknowns.slack(self.x)
            steady = abs(self.temperature - before) < _SETTLED_TEMPERATURE
            if steady and overshoots.max() < precision.overshoot:
                return
            self._watch_worst(humps, overshoots)

    def _solve_round(self, free: np.ndarray, tolerance: float) -> None:
        """One round of the search, in which only the `free` unknowns change."""
        unknowns, problem = self.unknowns, self._problem()
        shapes = problem.geometry(self.x[None])
        # The round starts with just the slack that lets the field pass at every watched point.
        needed = problem.performance(self.x[None], shapes).shares.max() - 1
        start = np.where(unknowns.kinds == SLACK, max(0, needed), self.x)
        fixed = None if free[unknowns.is_knot].any() else shapes
        self.x = _minimise(lambda x: problem.evaluate(x, fixed), start, unknowns, free, tolerance)

        found = problem.performance(self.x[None], fixed or problem.geometry(self.x[None]))
        self.loss = found.loss.item()
        self._reached = self.case.soil_temperature_c + found.rises.max() * problem.resistance
        if not self._temperature_rounded:
            self.temperature = min(self._reached, self.case.loop_temperature_c)

    def _problem(self) -> Problem:
        """The problem of the next round, with a model that is exact for the present loops."""
        loops = self._present_loops()
        currents = loop_currents(self.bay.route, [*loops, *self.bay.given])
        self.trials.watch(self._points, loops, currents)
        return Problem(
            self.unknowns,
            self.trials,
            self.case,
            aims=self.aims[self._rules],
            resistance=self.copper.resistance(self.temperature),
            loss_scale=self._loss_scale,
            slack_price=self._slack_price,
            spare_clearance=self._spare_clearance,
        )

    def _watch_worst(self, humps: Humps, overshoots: Real) -> None:
        """Add the highest humps to the watched points, unless they are among them already."""
        worst = np.argsort(-overshoots, kind="stable")[:_NEW_POINTS]
        worst = worst[overshoots[worst] > -_ALMOST_OVER]
        points = np.vstack([self._points, humps.points[worst]])
        rules = np.concatenate([self._rules, humps.rules[worst]])
        _, firsts = np.unique(np.column_stack([points, rules]).round(6), axis=0, return_index=True)
        kept = np.sort(firsts)
        self._points, self._rules = points[kept], rules[kept]

    def _cores_to_leave_out(self) -> np.ndarray:
        """Which unknowns are cores that are too small, or not among the largest of their loop."""
        is_core, owners = self.unknowns.is_core, self.unknowns.core_loops
        sizes = self.x[is_core].round(6)  # so that rounding errors do not break a tie
        larger_on_same_loop = (sizes > sizes[:, None]) & (owners == owners[:, None])
        left_out = np.full(len(is_core), False)
        left_out[is_core] = (sizes < _SMALLEST_CORE) | (larger_on_same_loop.sum(1) >= MOST_CORES)
        return left_out

    def _present_loops(self) -> list[Loop]:
        return self.unknowns.loops(self.x, self.copper.resistance(self.temperature))

    @property
    def _far_off(self) -> bool:
        return bool(self.unknowns.slack(self.x) > _FAR_OFF)

    @property
    def clearance(self) -> float:
        """The least clearance of the present loops, in m."""
        return float(self.trials.geometry(self.unknowns.corners(self.x[None])).clearances.min())

    @property
    def meets_aim(self) -> bool:
        """Whether the field is at its aim, to within what a rough search leaves."""
        return self.share < _AT_AIM

    @property
    def buildable(self) -> bool:
        """Whether the present loops keep their clearance and their temperature."""
        cool = self._reached <= self.case.loop_temperature_c
        return cool and self.clearance >= self.case.loop_clearance_m + _WRITING_CLEARANCE

    def loops(self) -> list[tuple[Real, Loop]]:
        """The present loops without repeated corners, each with the sections that shape it."""
        found, every_knots = [], self.unknowns.knots(self.x)
        for blank, knots, loop in zip(self.blanks, every_knots, self._present_loops(), strict=True):
            sections = blank.sections(knots)
            sections = sections[np.r_[True, np.diff(sections[:, ALONG]) > SAME_LENGTH]]
            count = 2 * len(sections)
            diameters, resistances = loop.diameters[:count], loop.resistances[:count]
            shaped = Loop("", blank.corners(sections), diameters, resistances, loop.cores)
            found.append((sections, shaped))
        return found
