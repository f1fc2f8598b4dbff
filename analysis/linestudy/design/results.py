"""A finished design, and what is said about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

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
from .materials import PERMEABILITY
from .specification import BuiltLoop

#: The share by which each core may be off.
CORE_ERROR = 0.1


@dataclass(frozen=True, eq=False)
class Design:
    """The loops of a site after the design. Fields are in T."""

    task: Task
    #: The given loops and then the new ones, as they are read back from `csv`.
    loops: Sequence[Loop]
    added: Sequence[BuiltLoop]
    #: The text of the loops table; it is empty if there is no loop at all.
    csv: str
    #: What reading that text finds in the new loops.
    findings: Sequence[Finding]
    #: The worst excess that is left, and why it is.
    left: Excess | None = None
    reason: str = ""

    @property
    def route(self) -> Route:
        """The lines that the loops shield."""
        return self.task.route

    @property
    def met(self) -> bool:
        """Whether there is a limit, and every limit is met."""
        return bool(self.task.rules) and self.left is None

    def _field(self, extra: Segments | None) -> float:
        height = self.task.rules[0].height
        if height is None:
            return float(self.route.worst_field(self.task.places, extra).max())
        return plane.peak(self.route, height, extra).field

    @cached_property
    def field(self) -> float | None:
        """The largest field where the first limit applies."""
        return self._field(loop_segments(self.route, self.loops)) if self.task.rules else None

    @cached_property
    def field_with_cores_off(self) -> float | None:
        """The same in the worst case when each new core is too large or too small by 10 %."""
        circuit, worst = Circuit(self.route, self.loops), []
        for bay in dict.fromkeys(one.bay for one in self.added):
            built = [one for one in self.added if one.bay is bay]
            own = [row in {one.index for one in built} for row, _ in circuit.cores]
            options = [(1 - CORE_ERROR, 1 + CORE_ERROR) if mine else (1.0,) for mine in own]
            trials = [circuit.segments(scales) for scales in product(*options)]
            # A coarse grid picks the few combinations that are worth a search for the true peak.
            points, rules = bay.first_watch(built[0].sections[:, 0])
            points = points[rules == 0]
            rough = [self.route.worst_field(points, one).max(initial=0) for one in trials]
            worst += [self._field(trials[k]) for k in np.argsort(rough)[-4:]]
        return max(worst, default=None)

    def _where(self, rule: int) -> str:
        height = self.task.rules[rule].height
        return "at the listed places" if height is None else f"at a height of {height:g} m"

    @property
    def outcome(self) -> str:
        """Whether the limit is met, and why not, in sentences."""
        if self.field is None:
            return "No loop was designed, because the limit applies at places and none are listed."
        if self.left is not None:
            point, field, rule = self.left
            east, north = self.route.on_map(point)[:2].round(1) + 0.0
            limit = shown("B", self.task.rules[rule].limit)
            best = "The best design that was found leaves" if self.added else "The field stays at"
            return (
                f"No loop was found that meets the limit of {limit} {self._where(rule)}. "
                f"{best} {shown('B', field)}, at east {east:.1f} m and north "
                f"{north:.1f} m. {self.reason}"
            )
        limit = f"the limit of {shown('B', self.task.rules[0].limit)} {self._where(0)}"
        if not self.added:
            return f"No {'further ' if self.loops else ''}loop is needed, because {limit} is met."
        count = len(self.added)
        subject = "The designed loop meets" if count == 1 else f"The {count} designed loops meet"
        words = f"{subject} {limit}, with {shown('B', self.field)}."
        if any(one.cores for one in self.added) and (off := self.field_with_cores_off):
            words += f" With the cores 10 % off, the field can reach {shown('B', off)}"
            if off > self.task.rules[0].limit:
                return f"{words}, so their air gaps must be adjusted on site."
            return f"{words}, which still meets it."
        return words

    @property
    def assumptions(self) -> list[str]:
        """What the design takes for granted, in sentences."""
        if not self.added:
            return []
        case = self.task.case
        widths = sorted({f"{np.ptp(one.bay.trench):.3g} m" for one in self.added})
        return [
            f"A designed loop keeps {case.loop_clearance_m:g} m from the cables, has at least "
            f"{case.loop_cover_m:g} m of cover, stays within a trench {' or '.join(widths)} wide "
            f"and runs at no more than {case.loop_temperature_c:g} °C.",
            f"The soil is uniform, has a thermal resistivity of {SOIL_RESISTIVITY:g} K·m/W, and "
            f"is at {case.soil_temperature_c:g} °C before the loop warms it.",
            f"A core is a lumped, linear inductance without loss. Its steel has a relative "
            f"permeability of {PERMEABILITY:g} and works at no more than {SATURATION:g} T at the "
            "given currents, so a higher load needs more steel.",
            "The loop reaches each core through a close pair of leads. These leads and the joints "
            "are not modelled, so the air gaps are to be adjusted until the loop carries its "
            "designed current.",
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
    "design_field_cores_off_ut": Quantity(
        "That field with the cores 10 % off",
        unit="µT",
        note="It is the worst of all combinations of cores that are 10 % too large or too small.",
    ),
    "design_shapes": Quantity("Shape of the designed loop", note=_EACH_LOOP),
    "design_lengths_m": Quantity("Length of the loop along the line", "l", "m", _EACH_LOOP),
    "design_widths_m": Quantity("Greatest width of the loop", "2a₂", "m", _EACH_LOOP),
    "design_currents_a": Quantity("Current in the loop", "I₂", "A", _EACH_LOOP),
    "design_loss_w": Quantity("Loss in the copper of the designed loops", "P", "W"),
    "design_copper_length_m": Quantity(
        "Length of copper conductor", unit="m", note="The leads to the cores are not included."
    ),
    "design_copper_kg": Quantity("Mass of copper", unit="kg"),
    "design_loop_temperature_c": Quantity("Highest temperature of the loop", "θ", "°C"),
    "design_cable_heating_k": Quantity("Temperature added to the warmest cable", "Δθ", "K"),
    "design_core_conductors": Quantity("Conductors that take a core", note=_EACH_CORE),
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


def design_results(design: Design | None) -> Results:
    """The keys of `RESULTS`. They are None where no design was asked for, or it has no loop."""
    results: Results = dict.fromkeys(RESULTS)
    if design is None:
        return results
    field = None if design.field is None else 1e6 * design.field
    results |= {"design_outcome": design.outcome, "design_field_ut": field}
    if not (added := design.added):
        return results
    cores = [core for one in added for core in one.cores]
    return results | {
        "design_field_cores_off_ut": 1e6 * (design.field_with_cores_off or 0.0),
        "design_shapes": [one.shape for one in added],
        "design_lengths_m": [round(one.span, 3) for one in added],
        "design_widths_m": [round(float(one.widths.max()), 3) for one in added],
        "design_currents_a": [one.current for one in added],
        "design_loss_w": sum(one.loss for one in added),
        "design_copper_length_m": sum(one.loop.length for one in added),
        "design_copper_kg": sum(one.copper_mass for one in added),
        "design_loop_temperature_c": max(one.temperature for one in added),
        "design_cable_heating_k": max(one.cable_heating for one in added),
        "design_core_conductors": [core.conductor for core in cores],
        "design_core_inductances_h": [core.inductance for core in cores],
        "design_core_directions": [core.direction for core in cores],
        "design_core_areas_cm2": [round(1e4 * core.steel_area, 6) for core in cores],
        "design_core_gaps_m": [round(core.air_gap, 5) for core in cores],
    }
