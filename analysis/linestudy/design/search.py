"""The search for the shapes and cores of least loss, and their rounding to buildable steps.

The objective and the constraints are in `problem`. Each round solves it with the field held down at
some watched points. After each round the whole bay is surveyed, and the humps that rose between
those points are watched too.

The loops are made to serve as built: in every case of the loads, with room for earth return, and
with a margin whose size is set by sampling builds. If they cannot, they are first of all made to
serve as they are drawn, with every circuit in service.

The path of the search magnifies rounding errors, so it differs between machines. Its end does not,
because nothing in the problem depends on the path: the points lie on a fixed lattice, the samples
are seeded, and the loss is scaled by a power of two.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from linefields.fields.arrays import Phasors, Real
from linestudy.site.model.loops import Loop

from .bay import Bay
from .builds import Builds, sample_builds
from .fittings import fitted, hottest_rise, steady_temperature
from .problem import Check, Conductors, Performance, Problem
from .solver import COARSE, FINE, NEAR, ROUGH, Precision, minimise
from .spread import Spread
from .trench import ALONG, ALONG_STEP, HEIGHTS, OFFSETS, SAME_LENGTH, SECTION_STEP, Blank
from .trials import Trials
from .unknowns import SLACK, Unknowns

#: Clearance in m that is kept in hand for the rounding, and for writing corners to a millimetre.
SPARE_CLEARANCE, _WRITING_CLEARANCE = 0.012, 0.001
#: The most cores on one loop, and the share of its inductance below which a core is left out.
MOST_CORES, _SMALLEST_CORE = 4, 0.005
#: Two cores can give a loop any current. More can only make it less sensitive, or serve more cases.
_USUAL_CORES = 2
#: The least price of a field that is twice its aim, as a multiple of the loss.
_SLACK_PRICE = 50.0
#: A slight excess is cheap to remove, so that a little slack would save much of the loss. Slack as
#: large as the excess therefore costs this many losses more, down to an excess of this share.
_WHOLE_EXCESS_PRICE, _SLIGHTEST_EXCESS = 5.0, 0.01
#: If the builds cannot pass, the loop as drawn still must. It gets only this share of the slack.
_EASE_AS_DRAWN = 0.005
#: A rough search may leave the field at this share of its aim, although the aim can be met.
_AT_AIM = 1.003
#: With more slack than this, fine points of the shape do not matter, and so few rounds are made.
_FAR_OFF, _FAR_OFF_ROUNDS = 0.02, 3
#: The most rounds to explore, to converge, and to make up for one step of the rounding.
_EXPLORING_ROUNDS, _CONVERGING_ROUNDS, _MENDING_ROUNDS = 6, 8, 5
#: The most points that a round adds to those watched, and the most checks that it keeps at each.
_NEW_POINTS, _CHECKS_PER_POINT = 120, 2
#: A hump within this share of the allowed field is watched too, as the next round would raise it.
_ALMOST_OVER = 1e-3
#: A round follows only the points whose field reaches a share of what is allowed. That share grows
#: as the shape settles.
_FOLLOWED_AT_FIRST, _FOLLOWED_ROUGHLY, _FOLLOWED_FINELY = 0.4, 0.75, 0.97
#: The conductor's temperature has settled when a round changes it by less than this, in K.
_SETTLED_TEMPERATURE = 0.1
#: In standard deviations: the first margin, the largest, and a change too small to look again.
_FIRST_MARGIN, _LARGEST_MARGIN, _SETTLED_MARGIN = 2.5, 10.0, 0.32
_MARGIN_STEP = 0.05
#: The builds by which the margin is set, and their seed. Those that confirm a design have another.
_BUILDS, _SEED = 1000, 0


class Search:
    """One set of blanks in one bay: `explore` finds a rough optimum, and `finish` a buildable one.

    `spare` is the share of each limit that is kept in hand for the rounding. The search's arrays
    are replaced and never changed in place, so a shallow copy can be continued alone.
    """

    def __init__(self, bay: Bay, blanks: Sequence[Blank], spare: float) -> None:
        self.bay, self.blanks, self.spare = bay, list(blanks), spare
        self.case, self.copper = bay.case, bay.copper
        self.unknowns = Unknowns(bay, self.blanks)
        self.x = self.unknowns.start
        self._free = np.full(len(self.x), True)
        #: Which of the two fields the search holds down. With both, that as drawn comes first.
        self.as_drawn, self.as_built = bay.hopeless, not bay.hopeless
        #: In standard deviations of the field as built.
        self.margin = _FIRST_MARGIN * any(self.case.deviations)
        #: Of the conductor in °C: at the model's load, and where it is hottest at the highest.
        self.temperature = self._hottest = bay.case.soil_temperature_c
        self._temperature_rounded = False
        #: Whether the shape cannot converge finely, so that trying would waste time. The clearance
        #: between two loops has a kink wherever their nearest sides change.
        self._at_a_kink = len(blanks) > 1
        self._conductors = Conductors(
            self.copper.resistance(self.temperature), *np.zeros((2, len(blanks)))
        )
        self.trials = Trials(bay.route, bay.given, self._plain_loops(), bay.places, self.copper)
        #: Each present loop with its cores seated and its leads, and the sections that shape it.
        self.loops: list[tuple[Real, Loop]] = []
        self._spread: Spread | None = None
        along = np.concatenate([blank.knots[:, ALONG] for blank in blanks])
        self._points, self._rules = bay.first_watch(along)
        self._loss_scale, self._slack_price = 1.0, _SLACK_PRICE
        self._spare_clearance, self._followed = SPARE_CLEARANCE, 0.0
        #: After a search: the loss in W, and the bay's largest field as a share of its aim.
        self.loss = self.share = np.inf

    def explore(self) -> None:
        """Find the optimum near the first guess, roughly."""
        bay = self.bay
        excess = bay.share_of_limit(bay.given, worst=True) * min(bay.limits / bay.aims(0)) - 1
        self._slack_price = _SLACK_PRICE + _WHOLE_EXCESS_PRICE / max(excess, _SLIGHTEST_EXCESS)
        # The first scale is the loss at a third of the cables' current. It then follows the loss
        # that is found, but not so far down that a trifling loss would outweigh all else.
        current = np.abs(bay.route.currents[:, self.unknowns.core_wires]).max() / 3
        self._loss_scale = sum(loop.resistance for loop in self._plain_loops()) * current**2
        trifling = self._loss_scale / 30
        for free in (~self.unknowns.is_knot, self._free):
            self._settle(free, 1, ROUGH)
            self._loss_scale = 2.0 ** round(float(np.log2(max(self.loss, trifling))))
            self._followed = _FOLLOWED_AT_FIRST
        self._followed = _FOLLOWED_ROUGHLY
        self._settle(self._free, 1 if self._far_off and self._cool else _EXPLORING_ROUNDS, ROUGH)

    def fall_back(self) -> None:
        """If the builds cannot pass, make the loops pass as drawn, or come as near as they can."""
        if self.meets_aim or self.as_drawn:
            return
        self.as_drawn = True
        if self.bay.share_of_limit(self.every_loop) > 1 - self.spare:
            self.as_built = False
            self._settle(self._free, _EXPLORING_ROUNDS, ROUGH)
            if self.meets_aim:
                self.as_built = True
                self._settle(self._free, _EXPLORING_ROUNDS, ROUGH)

    def without_smallest_core(self) -> "Search | None":
        """The rough optimum with one core fewer, if some loop has more than two."""
        if all(len(loop.cores) <= _USUAL_CORES for _, loop in self.loops):
            return None
        unknowns, fewer = self.unknowns, copy(self)
        left_out = self._cores_to_leave_out()
        crowded = np.array([len(loop.cores) > _USUAL_CORES for _, loop in self.loops])
        spare = ~left_out & unknowns.is_core
        spare[unknowns.is_core] &= crowded[unknowns.core_loops]
        left_out[np.where(spare, self.x.round(3), np.inf).argmin()] = True
        fewer.x, fewer._free = np.where(left_out, 0, self.x), ~left_out
        fewer._settle(fewer._free, _EXPLORING_ROUNDS, ROUGH)
        return fewer

    def with_margin(self, margin: float) -> None:
        """Move to the optimum for another margin, unrounded."""
        self.margin, self._temperature_rounded, self._followed = margin, False, _FOLLOWED_ROUGHLY
        self._settle(self._free, _EXPLORING_ROUNDS, ROUGH)

    def finish(self) -> None:
        """Converge, then round one kind of unknown after another while the rest make up for it."""
        unknowns, self._followed = self.unknowns, _FOLLOWED_FINELY
        free = self._with_few_cores(self._free, _CONVERGING_ROUNDS, NEAR)
        roundings = [([ALONG], ALONG_STEP), (HEIGHTS, SECTION_STEP), (OFFSETS, SECTION_STEP)]
        for columns, step in roundings:
            chosen = np.isin(unknowns.kinds, columns)
            self.x, free = unknowns.rounded(self.x, chosen, step), free & ~chosen
            if columns == HEIGHTS:  # they have used up their part of the spare clearance
                self._spare_clearance -= step / 2
            if columns == HEIGHTS or not self._has_margin:
                self._settle(free, _MENDING_ROUNDS, FINE)
            else:
                self._set_margin(free)

        self.temperature, self._temperature_rounded = float(np.ceil(self.temperature)), True
        self._with_few_cores(free, _MENDING_ROUNDS, FINE)
        # Cores are given to the fourth significant digit of the smallest loop's own inductance.
        core_step = 10 ** np.floor(np.log10(unknowns.loop_inductances.min() / 1000))
        self.x = unknowns.rounded(self.x, unknowns.is_core, core_step)
        self._refit()

    def _with_few_cores(self, free: np.ndarray, rounds: int, precision: Precision) -> np.ndarray:
        """Settle, and again without cores that are not worth fitting. Return what stays free."""
        self._settle(free, rounds, precision)
        while (self.x[left_out := self._cores_to_leave_out()] > 1e-9).any():
            self.x, free = np.where(left_out, 0, self.x), free & ~left_out
            self._settle(free, rounds, precision)
        self.x = np.where(left_out, 0, self.x)
        return free

    def builds(self, count: int = _BUILDS) -> Builds:
        """A sample of builds of the present loops."""
        bay, loops = self.bay, self.every_loop
        new, deviations = range(len(self.loops)), self.case.deviations
        return sample_builds(
            bay.route, loops, new, bay.spots(), deviations, count=count, seed=_SEED
        )

    def _set_margin(self, free: np.ndarray) -> None:
        """Choose the margin that gives the field which only the allowed share of builds exceed."""

        def surplus(margin: float, wanted: float) -> float:
            self.margin = margin
            return float(self._shares(self._points, self._rules).max()) - wanted

        self._settle(free, _MENDING_ROUNDS, NEAR)
        for _ in range(2):
            shares = (self.builds().with_earth / self.bay.aims(0, worst=True)).max(axis=1)
            before, wanted = self.margin, float(np.quantile(shares, 1 - self.bay.failing))
            if surplus(0, wanted) < 0 < surplus(_LARGEST_MARGIN, wanted):
                exact = brentq(surplus, 0, _LARGEST_MARGIN, (wanted,), xtol=1e-4)
                self.margin = _MARGIN_STEP * round(exact / _MARGIN_STEP)
            else:
                self.margin = before
            self._settle(free, _MENDING_ROUNDS, FINE)
            if abs(self.margin - before) < _SETTLED_MARGIN or self._far_off:
                return

    def _settle(self, free: np.ndarray, rounds: int, precision: Precision) -> None:
        """Search until no hump of the field rises above the watched points."""
        self._refit()
        for done in range(rounds):
            if done >= _FAR_OFF_ROUNDS and self._far_off and self._cool:
                return
            before = self.temperature
            if self._at_a_kink and free[self.unknowns.is_knot].any():
                precision = COARSE
            self._solve_round(free, ROUGH if self._far_off else precision)
            self._refit()
            points, rules = self.bay.humps(lambda *at: self._strains(*at).max(axis=0))
            shares = self._shares(points, rules)
            self.share = float(shares.max())
            overshoots = (shares / self._allowed()).max(axis=0) - 1
            steady = abs(self.temperature - before) < _SETTLED_TEMPERATURE and self._cool
            if steady and overshoots.max() < precision.overshoot:
                return
            self._watch_worst(points, rules, overshoots)

    def _solve_round(self, free: np.ndarray, precision: Precision) -> None:
        """One round of the search, in which only the `free` unknowns change."""
        unknowns, problem = self.unknowns, self._followed_problem()
        shapes = problem.geometry(self.x[None])
        # The round starts with just the slack that lets the field pass wherever it is fully eased.
        shares = problem.performance(self.x[None], shapes).shares[0]
        start = np.where(
            unknowns.kinds == SLACK, shares[problem.eases == 1].max(initial=1) - 1, self.x
        )
        fixed = None if free[unknowns.is_knot].any() else shapes
        self.x, converged = minimise(
            lambda x: problem.evaluate(x, fixed),
            start,
            unknowns,
            free,
            precision,
            self._slack_price,
        )
        self._at_a_kink = self._at_a_kink or (not converged and precision.central and fixed is None)

    def _refit(self) -> None:
        """Make all that a round takes for granted agree with the present shapes and cores."""
        bay, plain = self.bay, self._plain_loops()
        self.trials.make_exact(plain)
        if self._has_margin:
            self._spread = Spread(self.trials, plain, self.case.deviations.position)
        for _ in range(2):  # the currents size the cores and set the temperature, which change them
            found = self._performance(self._points[:1], self._rules[:1])
            rise = float(found.rises.max())
            if not self._temperature_rounded:
                self.temperature = min(steady_temperature(bay, rise), self.case.loop_temperature_c)
            resistance = self.copper.resistance(self.temperature)
            self._conductors = self._conductors._replace(resistance=resistance)
            self.loops = self._fitted_loops(found.currents[0])
            new = [loop for _, loop in self.loops]
            lumps = np.array([(loop.extra_resistance, loop.extra_inductance) for loop in new])
            self._conductors = Conductors(resistance, *lumps.T)
        hottest = max(
            hottest_rise(bay, self.every_loop, found.currents[0], k) for k in range(len(new))
        )
        self._conductors = self._conductors._replace(hot_spot=hottest / rise if rise else 1.0)
        self._hottest, self.loss = steady_temperature(bay, hottest), found.loss.item()

    def _checks(self, points: Real, rules: np.ndarray) -> list[Check]:
        """All that is asked of the field at these points."""
        bay, rows, none = self.bay, np.arange(len(points)), np.zeros(len(points))
        aims, ease = bay.aims(self.spare)[rules], _EASE_AS_DRAWN if self.as_built else 1.0
        cases = bay.route.normal_cases if self.as_drawn else range(0)
        checks = [Check(case, rows, aims, none, ease=ease) for case in cases]
        if self.as_built:
            aims, earth = bay.aims(self.spare, worst=True)[rules], bay.earth(points, rules)
            cases = range(len(bay.route.currents))
            checks += [Check(case, rows, aims, earth, self.margin) for case in cases]
        return checks

    def _problem(self, points: Real, rules: np.ndarray) -> Problem:
        return Problem(
            self.unknowns,
            self.trials,
            self.case,
            self._conductors,
            points,
            self._checks(points, rules),
            self._spread,
            loss_scale=self._loss_scale,
            slack_price=self._slack_price,
            spare_clearance=self._spare_clearance,
        )

    def _performance(self, points: Real, rules: np.ndarray) -> Performance:
        problem = self._problem(points, rules)
        return problem.performance(self.x[None], problem.geometry(self.x[None]))

    def _shares(self, points: Real, rules: np.ndarray) -> Real:
        """The field of the present loops as a share of its aim, shape (checks, points)."""
        return self._performance(points, rules).shares.reshape(-1, len(points))

    def _allowed(self) -> Real:
        """The share of its aim that the slack allows the field, shape (checks, 1)."""
        eases = [[check.ease] for check in self._checks(self._points[:1], self._rules[:1])]
        return np.asarray(1 + self.unknowns.slack(self.x) * np.array(eases))

    def _strains(self, points: Real, rules: np.ndarray) -> Real:
        """The field as a share of what is allowed, shape (checks, points)."""
        return self._shares(points, rules) / self._allowed()

    def _followed_problem(self) -> Problem:
        """The problem of the next round, without the constraints that are far from binding."""
        strains = self._strains(self._points, self._rules)
        ranks = np.argsort(np.argsort(-strains, axis=0, kind="stable"), axis=0)
        level = self._followed * min(strains.max(), 1)
        followed = (strains >= level) & (ranks < _CHECKS_PER_POINT)
        used = followed.any(axis=0)
        problem = self._problem(self._points[used], self._rules[used])
        checks = [
            check._replace(rows=np.flatnonzero(rows))
            for check, rows in zip(problem.checks, followed[:, used], strict=True)
            if rows.any()
        ]
        return replace(problem, checks=checks)

    def _watch_worst(self, points: Real, rules: np.ndarray, overshoots: Real) -> None:
        """Add the highest humps to the watched points, unless they are among them already."""
        worst = np.argsort(-overshoots, kind="stable")[:_NEW_POINTS]
        worst = worst[overshoots[worst] > -_ALMOST_OVER]
        points = np.vstack([self._points, points[worst]])
        rules = np.concatenate([self._rules, rules[worst]])
        _, firsts = np.unique(np.column_stack([points, rules]).round(6), axis=0, return_index=True)
        kept = np.sort(firsts)
        self._points, self._rules = points[kept], rules[kept]

    def _cores_to_leave_out(self) -> np.ndarray:
        """Which unknowns are cores that are too small, or not among the largest of their loop."""
        is_core, owners = self.unknowns.is_core, self.unknowns.core_loops
        sizes = self.x[is_core].round(6)  # so that rounding errors do not break a tie
        order = np.arange(len(sizes))
        ahead = (sizes > sizes[:, None]) | ((sizes == sizes[:, None]) & (order < order[:, None]))
        ranks = (ahead & (owners == owners[:, None])).sum(axis=1)
        left_out = np.full(len(is_core), False)
        left_out[is_core] = (sizes < _SMALLEST_CORE) | (ranks >= MOST_CORES)
        return left_out

    def _plain_loops(self) -> list[Loop]:
        return self.unknowns.loops(self.x, self._conductors.resistance)

    def _fitted_loops(self, currents: Phasors) -> list[tuple[Real, Loop]]:
        """The present loops without repeated corners, and with the cores that are worth fitting."""
        x = np.where(self._cores_to_leave_out(), 0, self.x)
        loops, found = self.unknowns.loops(x, self._conductors.resistance), []
        for blank, knots, loop, current in zip(
            self.blanks, self.unknowns.knots(x), loops, currents.T, strict=False
        ):
            sections = blank.sections(knots)
            sections = sections[np.r_[True, np.diff(sections[:, ALONG]) > SAME_LENGTH]]
            count = 2 * len(sections)
            diameters, resistances = loop.diameters[:count], loop.resistances[:count]
            shaped = Loop("", blank.corners(sections), diameters, resistances, loop.cores)
            found.append(fitted(self.bay, sections, shaped, current))
        return found

    @property
    def every_loop(self) -> list[Loop]:
        """The present loops, and then the given ones."""
        return [*(loop for _, loop in self.loops), *self.bay.given]

    @property
    def _has_margin(self) -> bool:
        return self.as_built and any(self.case.deviations)

    @property
    def _far_off(self) -> bool:
        return bool(self.unknowns.slack(self.x) > _FAR_OFF)

    @property
    def _cool(self) -> bool:
        return self._hottest <= self.case.loop_temperature_c

    @property
    def clearance(self) -> float:
        """The least clearance of the present loops, in m."""
        shapes = self.trials.geometry(self.unknowns.corners(self.x[None]), np.empty((0, 3)))
        return float(shapes.clearances.min())

    @property
    def meets_aim(self) -> bool:
        """Whether the field is at its aim, to within what a rough search leaves."""
        return self.share < _AT_AIM

    @property
    def keeps_clear(self) -> bool:
        """Whether the present loops keep their clearance."""
        return self.clearance >= self.case.loop_clearance_m + _WRITING_CLEARANCE

    @property
    def buildable(self) -> bool:
        """Whether they also keep their temperature, which a rough search may still overstep."""
        return self._cool and self.keeps_clear
