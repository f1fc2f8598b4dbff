"""A line set against its limits, with the mitigation measures ranked."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from linefields.parameters import Results
from linestudy.judging.verdict import Judgement, Verdict, at_height, shown, verdict_lines
from linestudy.section.measures.proposal import NotApplicable
from linestudy.section.scenario import Measure, SectionScenario
from linestudy.section.settings import LineSettings as Parameters
from linestudy.section.uncertainty.bands import Band, Uncertainty
from linestudy.section.zones.profiles import Exposure, centre_of, rounded_up
from linestudy.section.zones.zone import Zone

from .line_results import RESULTS, result_keys

__all__ = ["RESULTS", "LineStudy", "Parameters", "assess", "results", "summary"]


class LoadCase(NamedTuple):
    """One direction of flow for every circuit."""

    description: str
    #: The highest B where the magnetic limit is judged, in T.
    value: float
    governs: bool
    #: The line with these directions fixed, for its profile, zone and places.
    scenario: SectionScenario


class LineStudy:
    """Everything that the chapter `your_line` and its report show, computed when asked for."""

    def __init__(self, settings: Parameters) -> None:
        self.settings = settings
        self.line, self.places_table = settings.corridor(), settings.places_table()
        self.centre = centre_of(self.line)
        self.present = SectionScenario(self.line, settings, settings.listed_places())

    @property
    def limit_source(self) -> str:
        """Where the magnetic limit comes from."""
        return self.settings.limit_source

    @cached_property
    def electric(self) -> Exposure:
        """E at the height of the profile, set against its limit if it has one."""
        if not self.present.live:
            return Exposure(0.0, self.centre, [])
        profile = self.present.profile(self.settings.height_m, "E")
        return profile.against(self.settings.electric_limit or np.inf)

    @property
    def zone(self) -> Zone | None:
        """Where B exceeds its limit, at any height."""
        return self.present.zone

    @property
    def judged_height(self) -> float:
        """Where the magnetic limit is judged in m, or the profile's height if only at places."""
        height = self.settings.limit_height
        return self.settings.height_m if height is None else height

    @cached_property
    def uncertainty(self) -> Uncertainty | None:
        """The bands of B. Its peak is at `judged_height`; its places follow `present.places`."""
        settings, zone = self.settings, self.zone
        if not settings.samples:
            return None
        return Uncertainty(
            self.line,
            height=self.present.profile(self.judged_height).height,
            limit=settings.magnetic_limit,
            places=[(place.x, place.height, place.z) for place in self.present.places],
            zone=(*zone.distances(self.centre), zone.top) if zone else None,
            tolerances=settings.tolerances,
            samples=settings.samples,
            seed=settings.seed,
        )

    @cached_property
    def verdict(self) -> Verdict:
        """Every limit judged as its rule says, with the doubts."""
        judgements = [self._banded(self.present.judge(one)) for one in self.present.requirements]
        doubts = [*self._input_doubts, *self.present.soil_doubts]
        return Verdict(judgements, doubts, self._notes())

    def _banded(self, judgement: Judgement) -> Judgement:
        requirement, bands = judgement.requirement, self.uncertainty
        kind, height = requirement.field, requirement.height
        if bands is None or not (requirement.limit and judgement.value):
            return judgement
        if height is None:
            found = bands.places if kind == "B" else bands.at(self.present.at_places(kind)[0], kind)
        elif (kind, height) == ("B", self.judged_height):
            found = [bands.peak]
        else:
            found = [bands.peak_at(height, kind=kind)]
        # With the errors, another place may be the highest.
        return replace(judgement, band=(max(b.low for b in found), max(b.high for b in found)))

    @property
    def governing_band(self) -> Band[float] | None:
        """The band of B at the point that decides the magnetic limit."""
        if (bands := self.uncertainty) is None:
            return None
        at_places = bands.places[:1]
        on_profile = [] if at_places and self.settings.limit_height is None else [bands.peak]
        return max([*on_profile, *at_places], key=lambda band: band.nominal)

    @cached_property
    def _input_doubts(self) -> list[str]:
        """The doubts that no mitigation measure can settle."""
        settings, table = self.settings, self.places_table
        found = [*self.line.doubts(), *(table.doubts if table else [])]
        found += settings.limit_doubts(with_places=bool(self.present.listed))
        if settings.electric_limit and (names := self.present.without_voltage):
            found.append(
                f"The electric field has a limit, but the table gives no voltage for {names}. "
                "To settle this, add the voltage and the diameter of each bare conductor."
            )
        heights = {one.height for one in self.present.requirements if one.limit}
        lowest = min(
            (c.lowest for c in self.line.conductors if c.sag and c.energised), default=np.inf
        )
        if above := sorted(h for h in heights if h is not None and h > lowest):
            found.append(
                f"The profile {at_height(above[-1])} is at mid-span, where a conductor sags to "
                f"{lowest:g} m, so the field at that height may be higher nearer the towers. To "
                "settle this, keep --height-m below the conductors and list the higher places "
                "with --places, which judges each along the whole span."
            )
        return found

    def _notes(self) -> list[str]:
        settings, found = self.settings, []
        if settings.load_factor != 1:
            found.append(f"The table's currents were multiplied by {settings.load_factor:g}.")
        if self.governing_flow:
            found.append(f"The directions of flow that govern are: {self.governing_flow}.")
        peak, limit = self.present.profile(settings.height_m).peak, settings.magnetic_limit
        if peak > limit and all(one.outcome != "exceeded" for one in self.present.magnetic):
            found.append(
                f"The magnetic field {at_height(settings.height_m)} peaks at {shown('B', peak)}, "
                f"which is more than {shown('B', limit, 12)}, but the limit is not judged there."
            )
        if settings.limit_height is None and not self.present.listed and self.zone:
            left, right = map(rounded_up, self.zone.distances(self.centre))
            found.append(
                f"The zone in which {shown('B', limit, 12)} is exceeded reaches {left:.2f} m to "
                f"the left and {right:.2f} m to the right of the line's centre."
            )
        return found + settings.limit_notes()

    @cached_property
    def governing_flow(self) -> str:
        """The directions that give the most B where it is judged; empty if they cannot matter."""
        if self.line.flows.distinct == 1:
            return ""
        return self.present.flows_at(self.present.governing[1][None])[0]

    @property
    def zone_flow(self) -> str:
        """The directions that give the zone's greater reach; empty if they cannot matter."""
        if self.line.flows.distinct == 1 or self.zone is None:
            return ""
        side = int(np.argmax(np.round(self.zone.distances(self.centre), 4)))
        return self.present.flows_at(self.zone.extremes[[side]])[0]

    @cached_property
    def load_cases(self) -> list[LoadCase]:
        """The combinations of directions that differ. Reversing all at once changes nothing."""
        cases = self.line.flow_cases[: self.line.flows.distinct]
        if len(cases) == 1:
            return [LoadCase("as given", self.present.governing[0], True, self.present)]
        found = []
        for case in cases:
            scenario = self.present.with_conductors(
                replace(c, flow="reverse" if c.circuit in case.reversed else "forward")
                if c.flow == "either"
                else c
                for c in self.line.conductors
            )
            governs = case.label == self.governing_flow
            found.append(LoadCase(case.label, scenario.governing[0], governs, scenario))
        return found

    @cached_property
    def remedies(self) -> dict[str, Measure | str]:
        """Each mitigation measure's outcome, or the reason why it does not apply."""
        from linestudy.section.measures import (
            catalogue,  # it loads the papers, which a verdict alone does not need
        )

        found: dict[str, Measure | str] = {}
        for key in catalogue.REMEDIES:
            try:
                found[key] = catalogue.apply(key, self.present, doubted=bool(self._input_doubts))
            except NotApplicable as reason:
                found[key] = str(reason)
        return found

    @property
    def options(self) -> list[SectionScenario]:
        """The line as it is, then the measures that apply."""
        return [self.present, *(one for one in self.remedies.values() if isinstance(one, Measure))]

    @cached_property
    def measures(self) -> list[Measure]:
        """The measures that apply: first those that meet the limits, then by the B they leave."""
        order = ("met", "undecided", "exceeded")
        return sorted(
            (one for one in self.remedies.values() if isinstance(one, Measure)),
            key=lambda one: (order.index(one.outcome), float(f"{one.governing[0]:.9g}")),
        )

    @property
    def not_applicable(self) -> dict[str, str]:
        """Why each of the other measures does not apply, by its title."""
        from linestudy.section.measures.catalogue import REMEDIES

        return {REMEDIES[key][0]: why for key, why in self.remedies.items() if isinstance(why, str)}

    def recommendation(self) -> str:
        """What to do next, in a few sentences."""
        verdict = self.verdict
        if verdict.overall == "undecided":
            return "The points in doubt should be settled before this result is relied on."
        if verdict.overall == "met":
            if any(one.in_band for one in verdict.judgements):
                return (
                    "No mitigation is needed with the stated inputs. The margin is smaller than "
                    "their uncertainty, so the inputs should be confirmed or the field measured."
                )
            return "No mitigation is needed."
        titles = [f"“{one.title}”" for one in self.measures if one.meets]
        if titles:
            words = f"The measure {titles[0]} meets every limit that was assessed"
            if others := " and ".join(titles[1:]):
                verb = "does" if len(titles) == 2 else "do"
                words += f" and leaves the lowest field; so {verb} {others}, with less margin"
            return f"{words}. {self.measures[0].caveat}"
        sentences = ["None of the measures that were tried is sure to meet every limit on its own."]
        if unsure := [one for one in self.measures if one.outcome == "undecided"]:
            sentences.append(
                f"With “{unsure[0].title}”, the computed fields are within the limits."
            )
            sentences.append(unsure[0].caveat)
        return " ".join(filter(None, [*sentences, *(one.change.enough for one in self.measures)]))

    def warnings(self) -> list[str]:
        """The warnings about the tables and the model, and any about the limit."""
        settings, table = self.settings, self.places_table
        found = [*self.line.warnings(), *(table.notes if table else [])]
        meant_for = settings.chosen_preset and settings.chosen_preset.frequency_hz
        if not settings.limit_ut and meant_for and meant_for != settings.frequency_hz:
            found.append(f"The preset is for {meant_for:g} Hz, not {settings.frequency_hz:g} Hz.")
        return found

    def results(self) -> Results:
        """The chapter's result keys."""
        return result_keys(self)


def results(case: Parameters) -> Results:
    """The result keys of `your_line`, without its notebook."""
    return LineStudy(case).results()


def summary(case: Parameters, results: Results) -> str:
    """The verdict, what was judged and the doubts."""
    return " ".join(verdict_lines(results))


def assess(table: str | Path, **parameters: object) -> Results:
    """The result keys of `your_line` for a table and any of that chapter's parameters."""
    return results(Parameters.read({"table": table, **parameters} | Parameters.implied(parameters)))
