"""A line set against its limits, with the mitigation measures ranked."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from linefields.parameters import Results
from linestudy.judging.verdict import NAMES, VERDICTS, Verdict, shown, verdict_lines
from linestudy.section.measures.measure import Measure
from linestudy.section.measures.proposal import NotApplicable
from linestudy.section.scenario import SectionScenario
from linestudy.section.settings import LineSettings as Parameters
from linestudy.section.uncertainty.bands import Uncertainty
from linestudy.section.zones.zone import Zone

from .line_results import RESULTS, result_keys

__all__ = ["RESULTS", "LineStudy", "Parameters", "assess", "results", "summary"]

_UNBALANCE = (
    "This result is for the stated currents. The measure does not lower the field of an unbalance "
    "between them, which is the main uncertainty here, so their balance should be confirmed."
)
_COST_IN_AMPACITY = (
    "The chapter on choosing a measure, in the linefields book, shows what each costs in ampacity."
)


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
        self.present = SectionScenario(self.line, settings, self.places_table)
        self.centre = self.present.centre

    @property
    def zone(self) -> Zone | None:
        """Where B exceeds its limit, at any height."""
        return self.present.zone

    @property
    def uncertainty(self) -> Uncertainty | None:
        """The bands of the line as it is."""
        return self.present.uncertainty

    @property
    def verdict(self) -> Verdict:
        """That of the line as it is."""
        return self.present.verdict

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
            governs = case.label == self.present.governing_flow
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
                found[key] = catalogue.apply(key, self.present)
            except NotApplicable as reason:
                found[key] = str(reason)
        return found

    @property
    def options(self) -> list[SectionScenario]:
        """The line as it is, then the measures that apply."""
        return [self.present, *(one for one in self.remedies.values() if isinstance(one, Measure))]

    @cached_property
    def measures(self) -> list[Measure]:
        """The measures that apply, in the order in which they are advised.

        Those within the limits come first, the simplest leading; then those that come closest.
        """

        def rank(one: Measure) -> tuple[int, float]:
            share = max(judgement.share for judgement in one.judgements())
            return VERDICTS.index(one.outcome), max(1, float(f"{share:.9g}"))

        return sorted((one for one in self.remedies.values() if isinstance(one, Measure)), key=rank)

    @property
    def not_applicable(self) -> dict[str, str]:
        """Why each of the other measures does not apply, by its title."""
        from linestudy.section.measures.catalogue import title

        reasons = self.remedies.items()
        return {title(key, self.present): why for key, why in reasons if isinstance(why, str)}

    def recommendation(self) -> str:
        """What to do next, in a few sentences."""
        verdict = self.verdict
        if verdict.overall == "undecided":
            return "The points in doubt should be settled before this result is relied on."
        if verdict.overall == "met":
            if verdict.in_band:
                return (
                    "No mitigation is needed with the stated inputs. The margin is smaller than "
                    "their uncertainty, so the inputs should be confirmed or the field measured."
                )
            return "No mitigation is needed."
        sentences = []
        if "E" in self.present.to_lower:
            fields = " and the ".join(NAMES[kind] for kind in self.present.to_lower)
            sentences.append(f"The {fields} must be lowered.")
        sentences += self._advice()
        sentences += [one.proposal.enough for one in self.measures if not one.meets]
        if any(c.current and not c.exposed for c in self.line.conductors):
            sentences.append(_COST_IN_AMPACITY)
        return " ".join(filter(None, sentences))

    def _advice(self) -> list[str]:
        """Sentences on the first of the `measures`, and on any others that meet the limits."""
        none = "None of the measures, at the size that was tried, is sure to meet every limit."
        if not self.measures or (first := self.measures[0]).outcome == "exceeded":
            return [none]
        if not first.meets:
            within = f"With “{first.title}”, the computed fields are within the limits."
            return [none, within, first.caveat]
        left = " and ".join(shown(k, first.highest_judged(k), 3) for k in self.present.to_lower)
        words = (
            f"The measure “{first.title}” meets every limit that was assessed, and leaves {left}."
        )
        sentences = [words, first.description, first.caveat]
        band, needs_balance = self.present.governing_band, ("closer", "trefoil", "loop")
        if band and band.main_input == "unbalance" and first.key in needs_balance:
            sentences.append(_UNBALANCE)
        if others := [f"“{one.title}”" for one in self.measures[1:] if one.meets]:
            sentences.append(f"The limits can also be met with {' or '.join(others)}.")
        return sentences

    def warnings(self) -> list[str]:
        """The warnings about the tables and the model, and any about the limit."""
        return self.verdict.warnings

    def results(self) -> Results:
        """The chapter's result keys."""
        by_field = sorted(
            self.measures,
            key=lambda one: (VERDICTS.index(one.outcome), float(f"{one.highest_judged('B'):.9g}")),
        )
        advice: Results = {
            "recommendation": self.recommendation(),
            "measures_ranked": [one.key for one in by_field],
            "measures_advised": [one.key for one in self.measures],
        }
        return result_keys(self.present, self.remedies) | advice


def results(case: Parameters) -> Results:
    """The result keys of `your_line`, without its notebook."""
    return LineStudy(case).results()


def summary(case: Parameters, results: Results) -> str:
    """The verdict, what was judged and the doubts."""
    return " ".join(verdict_lines(results))


def assess(table: str | Path, **parameters: object) -> Results:
    """The result keys of `your_line` for a table and any of that chapter's parameters."""
    return results(Parameters.read({"table": table, **parameters} | Parameters.implied(parameters)))
