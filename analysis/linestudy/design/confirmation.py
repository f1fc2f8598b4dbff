"""Fresh builds of a finished design, and the doubts if too few of them keep to the limit."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Context
from functools import cached_property

import numpy as np

from linefields.fields.arrays import Real
from linefields.fields.phasors import resultant
from linestudy.judging.findings import Finding, InputPlace, doubt
from linestudy.judging.verdict import shown
from linestudy.site.model.loops import loop_segments
from linestudy.tables.table import listed

from .bay import Spots, Task, earth_at
from .builds import Builds, sample_builds
from .parameters import Deviations
from .specification import BuiltLoop

#: The share of builds that must keep to the limit, and how many are simulated to confirm it.
REQUIRED, BUILDS = 0.95, 2000
#: The sample must pass that share by this many standard errors, which gives 95 % confidence.
_CONFIDENCE = 1.645
#: A remedy lets this share of these builds pass, which leaves room for a new design's own margin.
_REMEDY_PASSES, _REMEDY_SPARE = 0.985, 1.005
#: The shares of the tolerances that a remedy may propose, and the builds that try each.
_TIGHTER, _REMEDY_BUILDS = (0.8, 0.6, 0.4, 0.2, 0.1), 500


def confirms(passes: np.ndarray) -> bool:
    """Whether these builds show that the required share passes. An exact build stands alone."""
    error = np.sqrt(REQUIRED * (1 - REQUIRED) / len(passes)) if len(passes) > 1 else 0.0
    return bool(passes.mean() >= REQUIRED + _CONFIDENCE * error)


def percent(passes: np.ndarray) -> str:
    """The share of some builds that pass, rounded down."""
    return f"{np.floor(1000 * passes.mean() + 1e-9) / 10:g} %"


class Confirmation:
    """Builds of the new loops as their table reads back, in every case of the loads."""

    def __init__(self, task: Task, added: Sequence[BuiltLoop], seed: int) -> None:
        self.task, self.added, self._seed = task, added, seed
        self.limits = np.array([rule.limit for rule in task.rules])
        self._extra = loop_segments(task.route, added[0].loops)
        self._judged = task.judged_points(task.route, self._extra)
        self.builds = self._sample(task.case.deviations, BUILDS)
        #: Whether each build keeps to every limit.
        self.passes = self._within(self.builds.fields)
        #: Whether enough of them do so with room for earth return.
        self.holds = confirms(self._within(self.builds.with_earth))

    def _within(self, fields: Real) -> np.ndarray:
        return np.asarray((fields <= self.limits).all(axis=1))

    @cached_property
    def _spots(self) -> list[Spots]:
        """For each rule: the grids of the bays and the peak of the whole site, or every place."""
        bays = [bay.spots() for bay in dict.fromkeys(one.bay for one in self.added)]
        found = []
        for index, (rule, points) in enumerate(zip(self.task.rules, self._judged, strict=True)):
            parts = [
                Spots(points, earth_at(self.task.route, points), np.zeros((len(points), 2, 3)))
            ]
            parts += [spots[index] for spots in bays if rule.height is not None]
            found.append(Spots(*map(np.concatenate, zip(*parts, strict=True))))
        return found

    def _sample(self, deviations: Deviations, count: int) -> Builds:
        route, loops, new = self.task.route, self.added[0].loops, [one.index for one in self.added]
        return sample_builds(
            route, loops, new, self._spots, deviations, count=count, seed=self._seed
        )

    @property
    def field(self) -> float:
        """In T, what the required share of builds stays under where the first limit is."""
        highest = self.builds.fields[:, self.task.first_limit].max(axis=1)
        return float(np.quantile(highest, REQUIRED, method="higher"))

    @cached_property
    def _as_drawn(self) -> Real:
        """The largest field of the loops without errors in T, shape (cases, rules)."""
        fields = [self.task.route.magnetic_field(points, self._extra) for points in self._judged]
        return np.column_stack([resultant(one).max(axis=1) for one in fields])

    @property
    def field_in_any_case(self) -> float:
        """In T where the first limit is, for the loops without errors."""
        return float(self._as_drawn[:, self.task.first_limit].max())

    def _limit_that_would_do(self) -> str:
        shares = self.builds.with_earth / self.limits
        rule = self.task.rules[int(np.quantile(shares, _REMEDY_PASSES, axis=0).argmax())]
        stated = rule.limit * rule.load_scale
        needed = _REMEDY_SPARE * np.quantile(shares.max(axis=1), _REMEDY_PASSES) * stated
        rounded = float(Context(3, ROUND_CEILING).create_decimal_from_float(needed))
        return f"design for a limit of {shown('B', rounded)} in place of {shown('B', stated, 12)}"

    def _tolerances_that_would_do(self) -> str | None:
        case = self.task.case
        for share in _TIGHTER if any(case.deviations) else ():
            builds = self._sample(
                Deviations(*(share * one for one in case.deviations)), _REMEDY_BUILDS
            )
            if self._within(builds.with_earth).mean() >= _REMEDY_PASSES:
                return (
                    "build to tighter tolerances, and give --loop-position-tolerance-m "
                    f"{share * case.loop_position_tolerance_m:g} and --core-tolerance-percent "
                    f"{share * case.core_tolerance_percent:g}"
                )
        return None

    def _shortfall(self) -> Finding:
        """The doubt on a design that does not hold, by the first of its causes."""
        route, shares = self.task.route, self._as_drawn / self.limits
        remedies = [f"{self._limit_that_would_do()}, if that can be agreed"]
        case, rule = divmod(int(shares.argmax()), len(self.limits))
        if shares.max() > 1 and case not in route.normal_cases:
            outage = route.outages[case - len(route.normal_cases)]
            field = shown("B", self._as_drawn[case, rule] * self.task.rules[rule].load_scale)
            finding = (
                f"with {outage} switched off, the field {self.task.rules[rule].where} reaches "
                f"{field} in spite of the designed loops, which is over the limit"
            )
            return doubt(
                "design-circuit-off", finding, remedies[0], InputPlace(parameter="limit_ut")
            )

        if tighter := self._tolerances_that_would_do():
            remedies.insert(0, tighter)
        if confirms(self.passes):
            room = shown("B", (self.builds.with_earth - self.builds.fields).max(), 2)
            finding = (
                f"currents in the earth could add up to {room}, and the design has no room for "
                f"that in {100 * REQUIRED:g} % of its builds"
            )
            if not route.earthing.soil_ohm_m:
                remedies.insert(0, "give the soil's resistivity with --soil-ohm-m")
            place = InputPlace(parameter="soil_ohm_m")
            return doubt("design-earth-return", finding, ", or ".join(remedies), place)
        finding = (
            f"only {percent(self.passes)} of the simulated builds of the design stay within the "
            f"limit, which does not show that {100 * REQUIRED:g} % of real ones would"
        )
        place = InputPlace(parameter="loop_position_tolerance_m")
        return doubt("design-tolerances", finding, ", or ".join(remedies), place)

    def _unnamed_circuits(self) -> Iterator[Finding]:
        """A doubt if a trench seems to hold several circuits, which could not be told apart."""
        for bay in dict.fromkeys(one.bay for one in self.added):
            wires = [bay.route.wires[cable.wire] for cable in bay.cables]
            unnamed = Counter(wire.line for wire in wires if not wire.conductors[0].circuit)
            for line in [line for line, count in unnamed.items() if count >= 6]:
                names = listed((wire.name for wire in wires if wire.line == line), most=6)
                yield doubt(
                    "design-circuits-unnamed",
                    f"the cables {names} are not assigned to circuits, so the design could not be "
                    "checked with one circuit switched off",
                    "give each section a column circuit, with one name for all the cables that "
                    "are switched together",
                    InputPlace(heading="circuit"),
                )

    def doubts(self) -> list[Finding]:
        """What keeps a design that is within its limits as drawn from being relied on."""
        return [*([] if self.holds else [self._shortfall()]), *self._unnamed_circuits()]
