"""The scenario after one mitigation measure."""

from collections.abc import Iterator

from linestudy.judging.findings import Finding, doubt, doubts_among
from linestudy.section.scenario import SectionScenario

from .proposal import Proposal


class Measure(SectionScenario):
    """The line as a proposal would leave it, under the same conditions and limits."""

    def __init__(self, key: str, title: str, proposal: Proposal, before: SectionScenario) -> None:
        line = before.line.with_conductors(proposal.conductors)
        super().__init__(line, before.settings, before.places_table)
        self.key, self.title, self.description = key, title, proposal.description
        self.added_loss = proposal.extra_loss + line.loss - before.line.loss
        self.proposal = proposal

    def model_doubts(self) -> Iterator[Finding]:
        if not self.proposal.sure:
            yield doubt(
                "measure-not-sure",
                "what can be built may leave more field than this cross-section does",
                "study it in three dimensions, with linefields site",
            )
        yield from super().model_doubts()

    @property
    def meets(self) -> bool:
        """Whether every limit is sure to be met."""
        return self.outcome == "met"

    @property
    def caveat(self) -> str:
        """Why it does not meet the limits, where B does not show that, then the proposal's own."""
        return " ".join(filter(None, [self._why_not_met(), self.proposal.caveat]))

    def _why_not_met(self) -> str:
        if self.outcome == "exceeded":
            over = next(one for one in self.judgements() if one.outcome == "exceeded")
            return over.sentence() if over.requirement.field == "E" else ""
        kinds = {one.id for one in doubts_among(self.findings())} - {"measure-not-sure"}
        if kinds == {"earth-return"}:
            return "Earth return, which the input leaves open, could take it over the limit."
        return "The doubts about the input apply to this result too." if kinds else ""
