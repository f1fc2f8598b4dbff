"""A model under one set of conditions, set against the limits. Only a scenario has a verdict."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from linefields.fields.arrays import Real

from .findings import Finding, InputPlace, note
from .limits import Limit
from .verdict import Judgement, Kind, Overall, Requirement, Verdict, at_height, overall, shown


class Scenario(ABC):
    """A cross-section as it is or after a measure, or a site with or without its loops.

    A subclass gives its model's fields, in T and V/m and the worst over the directions of flow,
    and says what that model leaves out. Nothing is computed until it is asked for.
    """

    def __init__(self, limits: Limit, place_names: Sequence[str], load_factor: float) -> None:
        self.limits, self.place_names, self.load_factor = limits, place_names, load_factor
        #: The first is the magnetic limit. E is among them even if it has no limit.
        self.requirements = limits.requirements(
            with_places=bool(place_names), load_factor=load_factor
        )

    @abstractmethod
    def highest_at(self, height: float, kind: Kind) -> float:
        """The peak of a field at a height above the ground."""

    @abstractmethod
    def at_places(self, kind: Kind) -> Real:
        """A field at each listed place, in the table's order."""

    @property
    @abstractmethod
    def why_no_electric_field(self) -> str:
        """The end of "It was not assessed, because", or empty text if E can be computed."""

    @property
    @abstractmethod
    def governing_flow(self) -> str:
        """The directions that give the most B where it is judged; empty if they cannot matter."""

    @abstractmethod
    def zone_extent(self) -> str:
        """The end of "The zone reaches", or empty text if there is no zone."""

    @abstractmethod
    def input_findings(self) -> Iterable[Finding]:
        """What was found in the tables and options, whatever the limits."""

    @abstractmethod
    def model_doubts(self) -> Iterable[Finding]:
        """What the model leaves out, where that could change how a limit is judged."""

    def model_notes(self) -> Iterable[Finding]:
        """What else should be known about the computed fields."""
        return ()

    def band(self, requirement: Requirement) -> tuple[float, float] | None:
        """The 5 and 95 % points of the highest field where a limit applies, if they are known."""
        return None

    def judge(self, requirement: Requirement) -> Judgement:
        """The highest field where one limit applies."""
        kind, height = requirement.field, requirement.height
        if kind == "E" and self.why_no_electric_field:
            return Judgement(requirement, None, reason=self.why_no_electric_field)
        if height is not None:
            return Judgement(requirement, requirement.load_scale * self.highest_at(height, kind))
        if not self.place_names:
            return Judgement(requirement, None, reason="no places were listed")
        values = requirement.load_scale * self.at_places(kind)
        highest = float(values.max())
        first_of_equals = int(np.argmax(values >= highest * (1 - 1e-9)))
        return Judgement(requirement, highest, self.place_names[first_of_equals] if highest else "")

    def is_over(self, kind: Kind, value: float) -> bool:
        """Whether a field is over the limit that the listed places have."""
        requirement = next(one for one in self.requirements if one.field == kind)
        return requirement.is_exceeded_by(value)

    def at_study_height(self, kind: Kind) -> Judgement:
        """A field against its limit at the height of the study, whatever the limit's rule."""
        requirement = next(one for one in self.requirements if one.field == kind)
        height = self.limits.height_m
        return Judgement(replace(requirement, height=height), self.highest_at(height, kind))

    @cached_property
    def magnetic(self) -> list[Judgement]:
        """The judgements of B alone."""
        return [self.judge(one) for one in self.requirements if one.field == "B"]

    def judgements(self) -> Iterator[Judgement]:
        """One for each requirement that has a limit, those of B first."""
        yield from self.magnetic
        yield from (self.judge(one) for one in self.requirements if one.field == "E" and one.limit)

    def findings(self) -> Iterator[Finding]:
        """Everything that could withhold "met", and the notes on the input."""
        yield from self.input_findings()
        yield from self.limits.findings(with_places=bool(self.place_names))
        yield from self.model_doubts()

    @cached_property
    def outcome(self) -> Overall:
        """The word of the `verdict` alone, which is quicker to find."""
        return overall(self.judgements(), self.findings())

    @cached_property
    def verdict(self) -> Verdict:
        """Every limit judged as its rule says, with all the findings."""
        judgements = [self._banded(self.judge(one)) for one in self.requirements]
        return Verdict(judgements, [*self.findings(), *self.model_notes()], [*self._conditions()])

    def _banded(self, judgement: Judgement) -> Judgement:
        if not (judgement.requirement.limit and judgement.value):
            return judgement
        scale, band = judgement.requirement.load_scale, self.band(judgement.requirement)
        return replace(judgement, band=band and (scale * band[0], scale * band[1]))

    def _conditions(self) -> Iterator[Finding]:
        limits, limit = self.limits, shown("B", self.limits.magnetic_limit, 12)
        if self.load_factor != 1:
            finding = f"the table's currents were multiplied by {self.load_factor:g}"
            yield note("load-factor", finding, place=InputPlace(parameter="load_factor"))
        if self.governing_flow:
            finding = f"the directions of flow that govern are: {self.governing_flow}"
            yield note("governing-flow", finding)
        peak = self.at_study_height("B")
        if peak.outcome == "exceeded" and all(one.outcome != "exceeded" for one in self.magnetic):
            yield note(
                "peak-not-judged",
                f"the magnetic field {at_height(limits.height_m)} peaks at "
                f"{shown('B', peak.value or 0)}, which is more than {limit}, but the limit is not "
                "judged there",
            )
        if limits.limit_height is None and not self.place_names and self.zone_extent():
            finding = f"the zone in which {limit} is exceeded reaches {self.zone_extent()}"
            yield note("zone-extent", finding)
        if current := limits.assumed_current:
            finding = f"this rule assumes {current}; the given currents are taken to be that"
            yield note("assumed-current", finding, place=InputPlace(parameter="preset"))
        share = max(one.share for one in self.magnetic if one.requirement.load_scale == 1)
        if limits.is_for_highest_current and self.load_factor < share <= 1:
            yield note(
                "load-below-highest",
                "the magnetic limit would be exceeded at the table's own currents, so this result "
                f"holds only if the line never carries more than {self.load_factor:g} times those",
                "leave --load-factor out if it gives a mean current",
                InputPlace(parameter="load_factor"),
            )
