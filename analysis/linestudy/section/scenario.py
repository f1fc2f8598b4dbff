"""One line, as it is or after a mitigation measure, set against the limits."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from linefields.fields.arrays import Real, points_at
from linestudy.judging.verdict import Judgement, Kind, Requirement

from .earth_doubt import earth_doubts
from .measures.proposal import Proposal
from .model.corridor import Corridor
from .settings import LineSettings
from .table.conductor import Conductor
from .table.places import Place
from .zones.profiles import Exposure, Profile, along_span
from .zones.zone import Zone, zone


class SectionPlaceFields(NamedTuple):
    """The fields at a listed place in T and V/m, each the highest along the span."""

    name: str
    x: float
    height: float
    b: float
    e: float
    #: The directions of flow that give this B; empty if the line has only one case.
    flow: str
    #: How far from mid-span B is highest, in m.
    z: float


class SectionScenario:
    """Nothing is computed until it is asked for. B is always the worst over the flow cases."""

    key, title, description, added_loss = "", "As it is", "", 0.0

    def __init__(self, line: Corridor, settings: LineSettings, listed: Sequence[Place]) -> None:
        self.line, self.settings, self.listed = line, settings, listed
        self.requirements = settings.requirements(with_places=bool(listed))
        self._profiles: dict[tuple[float, Kind], Profile] = {}
        self._at_places: dict[Kind, tuple[Real, Real]] = {}

    def with_line(self, line: Corridor) -> "SectionScenario":
        """Another line against the same limits."""
        return SectionScenario(line, self.settings, self.listed)

    def with_conductors(self, conductors: Iterable[Conductor]) -> "SectionScenario":
        """Other conductors under the same conditions."""
        return self.with_line(self.line.with_conductors(conductors))

    def profile(self, height: float, kind: Kind = "B") -> Profile:
        """The field at a height."""
        if (height, kind) not in self._profiles:
            self._profiles[height, kind] = Profile(self.line, height, kind)
        return self._profiles[height, kind]

    def exposure_at(self, height: float, limit: float) -> Exposure:
        """B at any height, set against a limit in T."""
        return self.profile(height).against(limit)

    @cached_property
    def exposure(self) -> Exposure:
        """B at the height of the profile, set against its limit."""
        return self.exposure_at(self.settings.height_m, self.settings.magnetic_limit)

    @cached_property
    def at_house(self) -> float | None:
        """B at the house in T, at mid-span."""
        if (house := self.settings.house_x_m) is None:
            return None
        return float(self.line.worst_field(points_at(house, self.settings.height_m)).field[0])

    @cached_property
    def zone(self) -> Zone | None:
        """Where B exceeds its limit, at any height."""
        return zone(self.line, self.settings.magnetic_limit)

    @property
    def live(self) -> bool:
        """Whether any bare conductor has a voltage, and so makes an electric field."""
        return any(c.potential for c in self.line.charged)

    @cached_property
    def without_voltage(self) -> str:
        """In words, the bare circuits that carry current but have no voltage, not even a 0."""
        conductors = self.line.conductors
        stated = {c.circuit for c in conductors if c.potential}
        if table := self.line.table:
            for column in (one for one in table.given if one.field.startswith("voltage")):
                rows = zip(table.conductors, column.values, strict=True)
                stated |= {c.circuit for c, value in rows if value is not None}
        bare = [
            c.circuit for c in conductors if c.exposed and c.current and c.circuit not in stated
        ]
        names = [f"circuit {name!r}" if name else "the overhead conductors" for name in bare]
        return " and ".join(dict.fromkeys(names))

    @cached_property
    def points(self) -> Real:
        """(x, y) of each listed place, in m."""
        return np.array([(place.x, place.height) for place in self.listed]).reshape(-1, 2)

    def at_places(self, kind: Kind) -> tuple[Real, Real]:
        """For each listed place in turn, its worst point along the span and the field there."""
        if kind not in self._at_places:
            self._at_places[kind] = along_span(self.line, self.points, kind)
        return self._at_places[kind]

    @cached_property
    def places(self) -> list[SectionPlaceFields]:
        """The listed places, from the highest B to the lowest."""
        if not self.listed:
            return []
        (points, b), (_, e) = self.at_places("B"), self.at_places("E")
        flows = self.flows_at(points)
        found = [
            SectionPlaceFields(
                place.name,
                place.x,
                place.height,
                float(b[i]),
                float(e[i]),
                flows[i],
                float(points[i, 2]),
            )
            for i, place in enumerate(self.listed)
        ]
        # Equal fields, as at mirrored places, keep the table's order whatever the rounding.
        return sorted(found, key=lambda one: -float(f"{one.b:.9g}"))

    def flows_at(self, points: Real) -> list[str]:
        """For each point, the directions of flow that give the highest B there."""
        return [self.line.flow_cases[case].label for case in self.line.worst_field(points).case]

    def judge(self, requirement: Requirement) -> Judgement:
        """The highest field where one limit applies."""
        kind, height = requirement.field, requirement.height
        if kind == "E" and not self.live:
            if self.without_voltage:
                return Judgement(requirement, None, reason="the table gives no voltage")
            if height is not None:
                return Judgement(requirement, 0.0)
        if height is not None:
            return Judgement(requirement, self.profile(height, kind).peak)
        if not self.listed:
            return Judgement(requirement, None, reason="no places were listed")
        values = self.at_places(kind)[1]
        worst = int(np.argmax(values >= values.max() * (1 - 1e-9)))
        return Judgement(requirement, float(values.max()), self.listed[worst].name)

    @cached_property
    def judgements(self) -> list[Judgement]:
        """One for each of the `requirements` that has a limit. The first is the magnetic limit."""
        return [self.judge(one) for one in self.requirements if one.limit]

    @cached_property
    def magnetic(self) -> list[Judgement]:
        """The judgements of B alone."""
        return [self.judge(one) for one in self.requirements if one.field == "B"]

    @property
    def share(self) -> float:
        """The highest value of any field as a fraction of its limit."""
        return max(one.share for one in self.judgements)

    @cached_property
    def governing(self) -> tuple[float, Real]:
        """The highest B in T where the magnetic limit is judged, and its point (x, y, z).

        If that limit applies only at places and none is listed, this is the peak of the profile.
        """
        height = self.settings.limit_height
        found: list[tuple[float, Real]] = []
        if self.listed:
            points, values = self.at_places("B")
            found.append((float(values.max()), points[values.argmax()]))
        if height is not None or not found:
            height = self.settings.height_m if height is None else height
            profile = self.profile(height)
            found.append((profile.peak, np.array([profile.peak_x, profile.height, 0])))
        return max(found, key=lambda one: one[0])

    @cached_property
    def soil_doubts(self) -> list[str]:
        """Whether earth return that the input leaves open could change the verdict on B."""
        return earth_doubts(self)


class Measure(SectionScenario):
    """The line after one mitigation measure."""

    def __init__(
        self, key: str, title: str, change: Proposal, before: SectionScenario, doubted: bool
    ) -> None:
        """`doubted` says whether the input is in doubt, which no measure can settle."""
        line = before.line.with_conductors(change.conductors)
        super().__init__(line, before.settings, before.listed)
        self.key, self.title, self.description = key, title, change.description
        self.added_loss = change.extra_loss + line.loss - before.line.loss
        self.change, self._doubted = change, doubted

    @cached_property
    def _exceeded(self) -> list[Judgement]:
        over = [one for one in self.magnetic if one.outcome == "exceeded"]
        return over or [one for one in self.judgements if one.outcome == "exceeded"]

    @cached_property
    def outcome(self) -> Literal["met", "exceeded", "undecided"]:
        """What the overall verdict would be with this measure."""
        if self._exceeded:
            return "exceeded"
        return (
            "met" if self.change.sure and not (self._doubted or self.soil_doubts) else "undecided"
        )

    @property
    def meets(self) -> bool:
        """Whether every limit is sure to be met."""
        return self.outcome == "met"

    @property
    def caveat(self) -> str:
        """Why it does not meet the limits, where B does not show that, then the measure's own."""
        reasons = [one.sentence() for one in self._exceeded[:1] if one.requirement.field == "E"]
        if not self._exceeded and self._doubted:
            reasons.append("The doubts about the input apply to this result too.")
        elif not self._exceeded and self.soil_doubts:
            reasons.append(
                "Earth return, which the input leaves open, could take it over the limit."
            )
        return " ".join(filter(None, [*reasons, self.change.caveat]))
