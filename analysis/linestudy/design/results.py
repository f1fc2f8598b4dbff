"""A finished design, and what is said about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from linefields.fields.arrays import Real
from linefields.papers.single_loop import SATURATION
from linefields.papers.single_loop.heat import SOIL_RESISTIVITY
from linefields.parameters import Results
from linefields.quantities import Quantity
from linestudy.judging.findings import Finding
from linestudy.judging.verdict import shown
from linestudy.site.model.loops import Circuit, Loop, loop_segments
from linestudy.site.model.route import Route, Segments
from linestudy.site.survey import plane

from .bay import Excess, Task
from .commissioning import Commissioning, commissioning
from .confirmation import REQUIRED, Confirmation, percent
from .loads import with_other_phase_order
from .materials import JOINT_RESISTANCE, PERMEABILITY
from .specification import BuiltLoop
from .trench import ALONG

#: What is said of a design whose site does not have the verdict "met".
NOT_CLEARED = "The verdict does not clear this design for building."
#: How positions and directions are meant, wherever a core is described.
BEARINGS = (
    "Left, right and the direction of a cable's current are as seen along the line, in the order "
    "of its stations. A loop's own direction is that of the rising numbers of its corners."
)
#: The share by which each core may be off.
CORE_ERROR = 0.1


def _in_words(route: Route, point: Real) -> str:
    """A local point in the user's own coordinates."""
    axes, own = route.coordinates.axes, route.coordinates.own(point)
    pairs = zip(axes.names, own.round(axes.decimals - 1) + 0.0, strict=True)
    return " and ".join(f"{name} {at:.{axes.decimals - 1}f} {axes.symbol}" for name, at in pairs)


@dataclass(frozen=True, eq=False)
class Design:
    """The loops of a site after the design. Fields are in T.

    It gives no verdict. That is for the scenario which has its loops and its findings.
    """

    task: Task
    #: The given loops and then the new ones, as they are read back from `csv`.
    loops: Sequence[Loop]
    added: Sequence[BuiltLoop]
    #: The text of the loops table; it is empty if there is no loop at all.
    csv: str
    #: What reading that text finds in the new loops, and the doubts about their builds.
    findings: Sequence[Finding]
    #: Fresh builds of the new loops, if there are any.
    confirmation: Confirmation | None = None
    #: The worst excess that is left, and why it is.
    left: Excess | None = None
    reason: str = ""

    @property
    def route(self) -> Route:
        """The lines that the loops shield."""
        return self.task.route.normal

    def _field(self, route: Route, extra: Segments | None) -> float:
        """The largest field where the first limit applies."""
        return max(
            float(route.worst_field(self.task.places, extra).max())
            if (height := self.task.rules[index].height) is None
            else plane.peak(route, height, extra).field
            for index in self.task.first_limit
        )

    def _field_with(self, route: Route, loops: Sequence[Loop]) -> float | None:
        return self._field(route, loop_segments(route, loops)) if self.task.rules else None

    @cached_property
    def field(self) -> float | None:
        """The largest field where the first limit applies, with every loop as it is drawn."""
        return self._field_with(self.route, self.loops)

    @cached_property
    def field_before(self) -> float | None:
        """The same without the new loops."""
        return self._field_with(self.route, self.loops[: len(self.loops) - len(self.added)])

    @cached_property
    def field_with_other_order(self) -> float | None:
        """The same with every loop, on a network whose phases follow in the other order."""
        return self._field_with(with_other_phase_order(self.route), self.loops)

    @cached_property
    def field_with_cores_off(self) -> float | None:
        """`field` in the worst case when each new core is too large or too small by 10 %."""
        circuit, worst = Circuit(self.route, self.loops), []
        for bay in dict.fromkeys(one.bay for one in self.added):
            built = [one for one in self.added if one.bay is bay]
            own = [row in {one.index for one in built} for row, _ in circuit.cores]
            options = [(1 - CORE_ERROR, 1 + CORE_ERROR) if mine else (1.0,) for mine in own]
            trials = [circuit.segments(scales) for scales in product(*options)]
            # A coarse grid picks the few combinations that are worth a search for the true peak.
            points, rules = bay.first_watch(built[0].sections[:, ALONG])
            points = points[np.isin(rules, self.task.first_limit)]
            rough = [self.route.worst_field(points, one).max(initial=0) for one in trials]
            worst += [self._field(self.route, trials[k]) for k in np.argsort(rough)[-4:]]
        return max(worst, default=None)

    @cached_property
    def tests(self) -> list[Commissioning]:
        """The commissioning test of each new loop."""
        if not (found := self.confirmation):
            return []
        return [
            commissioning(one, found.builds.currents[:, one.index], found.passes)
            for one in self.added
        ]

    def _as_built(self, found: Confirmation) -> str:
        """What the tolerances and a circuit that is off do to the field, in sentences."""
        words, outages = [], bool(self.task.route.outages)
        if outages:
            highest = shown("B", found.field_in_any_case)
            words.append(
                f"With all circuits or with any one switched off, it is at most {highest}."
            )
        if not any(self.task.case.deviations):
            return " ".join([*words, "The tolerances are zero, so it has no margin for building."])
        words.append(
            f"Of {len(found.passes)} simulated builds, {percent(found.passes)} stay within the "
            f"limit{' in all those cases' * outages}, and {100 * REQUIRED:g} % stay under "
            f"{shown('B', found.field)}."
        )
        return " ".join(words)

    @property
    def outcome(self) -> str:
        """What the design does to the field, and why not more, in sentences."""
        if self.field is None or self.field_before is None:
            return "No loop was designed, because the limit applies at places and none are listed."
        rules = self.task.rules
        if self.left is not None:
            point, field, index = self.left
            rule = rules[index]
            best = "The best design that was found leaves" if self.added else "The field stays at"
            return (
                "No loop was found that keeps the field within the limit of "
                f"{shown('B', rule.load_scale * rule.limit, 12)} {rule.where}. {best} "
                f"{shown('B', rule.load_scale * field)}, at "
                f"{_in_words(self.route, point)}. {self.reason}"
            )
        where = " and ".join(rules[index].where for index in self.task.first_limit)
        after, limit = shown("B", self.field), shown("B", rules[0].limit, 12)
        if not self.confirmation:
            return (
                f"No {'further ' if self.loops else ''}loop was designed. The highest field "
                f"{where} is {after}, against a limit of {limit}."
            )
        count = len(self.added)
        subject = (
            "the designed loop changes" if count == 1 else f"the {count} designed loops change"
        )
        return (
            f"As drawn, {subject} the highest field {where} from {shown('B', self.field_before)} "
            f"to {after}, against a limit of {limit}. {self._as_built(self.confirmation)}"
        )

    @property
    def phase_order(self) -> str:
        """What the cores need of the network, in sentences; it is empty if there are no cores."""
        if not any(one.cores for one in self.added):
            return ""
        return (
            "The cores suit only the phase order that is stated with them. Check on site which "
            "cable leads and which lags, whatever their letters. With the other order, the highest "
            f"field would be {shown('B', self.field_with_other_order or 0)}."
        )

    @property
    def assumptions(self) -> list[str]:
        """What the design takes for granted, in sentences."""
        if not self.added:
            return []
        case = self.task.case
        widths = sorted({f"{np.ptp(one.bay.trench):.3g} m" for one in self.added})
        return [
            f"As drawn, a designed loop keeps {case.loop_clearance_m:g} m from the cables, has at "
            f"least {case.loop_cover_m:g} m of cover, stays within a trench {' or '.join(widths)} "
            f"wide and runs at no more than {case.loop_temperature_c:g} °C.",
            f"Each coordinate of each corner is within {case.loop_position_tolerance_m:g} m, and "
            f"each core's inductance within {case.core_tolerance_percent:g} %, in nine builds "
            "out of ten. These errors are independent and normal. The cables, their currents "
            "and any given loops are taken to be exactly as listed.",
            f"The soil is uniform, has a thermal resistivity of {SOIL_RESISTIVITY:g} K·m/W, and "
            f"is at {case.soil_temperature_c:g} °C before the loop warms it.",
            f"A core is a lumped, linear inductance without loss. Its steel has a relative "
            f"permeability of {PERMEABILITY:g} and works at no more than {SATURATION:g} T at the "
            "highest currents of the tables. Its air gaps allow for fringing. Fault currents are "
            "not considered.",
            "The two leads to a core are twisted together, so that their own field can be left "
            "out. A loop has one joint to close it and two at each core, each of "
            f"{1e6 * JOINT_RESISTANCE:g} µΩ.",
            "The search is local: it finds the least loss near a few first guesses of the shape.",
        ]


_EACH_LOOP = "There is one value for each designed loop."
_EACH_CORE = "There is one value for each core, in the order of the rows of the loops table."
RESULTS = {
    "design_outcome": Quantity("Outcome of the design"),
    "design_field_ut": Quantity(
        "Field with the designed loops",
        "B",
        "µT",
        "This is the largest value where the limit applies, computed from the loops table that "
        "the design writes.",
    ),
    "design_field_before_ut": Quantity("That field without the designed loops", unit="µT"),
    "design_pass_percent": Quantity(
        "Share of builds that stay within the limit",
        unit="%",
        note="The builds are simulated afresh from that table, with the stated tolerances. Each "
        "counts with its worst direction of flow, and with any one circuit switched off.",
    ),
    "design_field_as_built_ut": Quantity("Field that 95 % of those builds stay under", unit="µT"),
    "design_field_wrong_order_ut": Quantity(
        "Field with the other phase order",
        unit="µT",
        note="The loops are as drawn, but each current that should lead another lags it.",
    ),
    "design_field_cores_off_ut": Quantity(
        "Field with the cores 10 % off",
        unit="µT",
        note="It is the worst of all combinations of cores that are 10 % too large or too small.",
    ),
    "design_shapes": Quantity("Shape of the designed loop", note=_EACH_LOOP),
    "design_instructions": Quantity(
        "How to build and test the designed loops",
        note="These are paragraphs on each loop, on each of its cores and on its test.",
    ),
    "design_lengths_m": Quantity("Length of the loop along the line", "l", "m", _EACH_LOOP),
    "design_widths_m": Quantity("Greatest width of the loop", "2a₂", "m", _EACH_LOOP),
    "design_currents_a": Quantity("Current in the loop", "I₂", "A", _EACH_LOOP),
    "design_test_currents_a": Quantity(
        "Current to expect at commissioning",
        unit="A",
        note=f"It holds at the currents of the study, with every flow forward. {_EACH_LOOP}",
    ),
    "design_test_lowest_a": Quantity("Lowest current to accept", unit="A", note=_EACH_LOOP),
    "design_test_highest_a": Quantity("Highest current to accept", unit="A", note=_EACH_LOOP),
    "design_loss_w": Quantity("Loss in the designed loops, with their leads and joints", "P", "W"),
    "design_copper_length_m": Quantity(
        "Length of copper conductor", unit="m", note="The leads to the cores are included."
    ),
    "design_copper_kg": Quantity("Mass of copper", unit="kg"),
    "design_loop_temperature_c": Quantity("Highest temperature of the loop", "θ", "°C"),
    "design_cable_heating_k": Quantity("Temperature added to the warmest cable", "Δθ", "K"),
    "design_core_conductors": Quantity("Conductors that take a core", note=_EACH_CORE),
    "design_core_positions": Quantity("Where each of those conductors lies", note=_EACH_CORE),
    "design_core_phases": Quantity("Whether its current leads or lags", note=_EACH_CORE),
    "design_core_inductances_h": Quantity(
        "Inductances of the cores",
        "L",
        "H",
        "A value is negative if the loop passes through the core against the conductor's "
        f"positive current. {_EACH_CORE}",
    ),
    "design_core_directions": Quantity("Direction of the loop in each core", note=_EACH_CORE),
    "design_core_areas_cm2": Quantity("Steel areas of the cores", "S", "cm²", _EACH_CORE),
    "design_core_gaps_m": Quantity("Total air gaps of the cores", "g", "m", _EACH_CORE),
}


def _instructions(design: Design) -> list[str]:
    paragraphs = []
    for built, test in zip(design.added, design.tests, strict=True):
        cores = [core.description for core in built.cores]
        paragraphs += [f"{built.shape} {built.conductor}", *cores, test.text]
    return [*paragraphs, BEARINGS, design.phase_order] if design.phase_order else paragraphs


def _microtesla(field: float | None) -> float | None:
    return None if field is None else 1e6 * field


def design_results(design: Design | None) -> Results:
    """The keys of `RESULTS`. They are None where no design was asked for, or it has no loop."""
    results: Results = dict.fromkeys(RESULTS)
    if design is None:
        return results
    results |= {
        "design_outcome": design.outcome,
        "design_field_ut": _microtesla(design.field),
        "design_field_before_ut": _microtesla(design.field_before),
    }
    if not (found := design.confirmation):
        return results
    added, tests = design.added, design.tests
    cores = [core for one in added for core in one.cores]
    return results | {
        "design_pass_percent": round(100 * float(found.passes.mean()), 6),
        "design_field_as_built_ut": _microtesla(found.field),
        "design_field_wrong_order_ut": _microtesla(design.field_with_other_order),
        "design_field_cores_off_ut": _microtesla(design.field_with_cores_off),
        "design_instructions": _instructions(design),
        "design_shapes": [one.shape for one in added],
        "design_lengths_m": [round(one.span, 3) for one in added],
        "design_widths_m": [round(float(one.widths.max()), 3) for one in added],
        "design_currents_a": [one.current for one in added],
        "design_test_currents_a": [test.expected for test in tests],
        "design_test_lowest_a": [test.lowest for test in tests],
        "design_test_highest_a": [test.highest for test in tests],
        "design_loss_w": sum(one.loss for one in added),
        "design_copper_length_m": sum(one.copper_length for one in added),
        "design_copper_kg": sum(one.copper_mass for one in added),
        "design_loop_temperature_c": max(one.temperature for one in added),
        "design_cable_heating_k": max(one.cable_heating for one in added),
        "design_core_conductors": [core.conductor for core in cores],
        "design_core_positions": [core.position for core in cores],
        "design_core_phases": [core.phase for core in cores],
        "design_core_inductances_h": [core.inductance for core in cores],
        "design_core_directions": [core.direction for core in cores],
        "design_core_areas_cm2": [round(1e4 * core.steel.area, 6) for core in cores],
        "design_core_gaps_m": [round(core.steel.gap, 5) for core in cores],
    }
