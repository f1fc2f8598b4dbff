"""The parts of the first page that every kind of study shares."""

from collections.abc import Sequence

from linestudy.judging.findings import doubts_among, notes_among
from linestudy.judging.limits import AS_A_NUMBER
from linestudy.judging.project import Project
from linestudy.judging.scenario import Scenario
from linestudy.judging.verdict import IN_THE_BAND, NAMES, UNITS, Judgement, Verdict

from .document import (
    Banner,
    Block,
    Group,
    Items,
    Numeral,
    Paragraph,
    ReportTable,
    Section,
    VerdictCell,
)
from .wording import NONE, capital, counted, exact, field, statements

#: Characters of doubts for which the first page always has room.
_ROOM_FOR_DOUBTS = 600
_DOUBTS = "Doubts and warnings"


def particulars(case: Project, subject: str) -> dict[str, str]:
    """The head of the first page."""
    return {"Project": case.project, "Author": case.author, "Date": case.date, "Subject": subject}


def banner(verdict: Verdict, condition: str = "") -> Banner:
    """The verdict, with the judgement that comes closest to its limit or passes it furthest.

    `condition` is a sentence on what must be built for the verdict to hold.
    """
    deciding = max(verdict.judgements, key=lambda one: one.share)
    if verdict.overall != "undecided":
        published = deciding.requirement.rule != AS_A_NUMBER
        sentence = deciding.sentence(earned=verdict.overall == "met", with_rule=published)
        words = [sentence, IN_THE_BAND * verdict.in_band, condition]
        return Banner(verdict.overall, " ".join(filter(None, words)))
    # Nothing here may say "met": the values below it are the ones in doubt.
    reason = "It cannot be stated that the limits are kept, because of the doubts below."
    return Banner("undecided", reason)


def _row(judgement: Judgement, doubted: bool) -> list[str]:
    requirement, value = judgement.requirement, judgement.value
    kind, limit = requirement.field, requirement.limit
    unit, scale = UNITS[kind]
    outcome: str = judgement.outcome
    if outcome == "not assessed":
        outcome = f"not assessed: {judgement.reason if limit else 'no limit was given'}"
    elif outcome == "met" and doubted:
        outcome = "within, but in doubt"
    return [
        capital(NAMES[kind]),
        judgement.where,
        NONE if value is None else Numeral(f"{field(kind, value, limit)} {unit}"),
        Numeral(f"{exact(scale * limit)} {unit}") if limit else NONE,
        capital(requirement.rule) if limit else "",
        VerdictCell(outcome),
    ]


def judged(verdict: Verdict) -> ReportTable:
    """Each limit, with its field, its height or place, its rule and its outcome."""
    header = ("Field", "Where", "Highest value", "Limit", "Rule", "Outcome")
    return ReportTable("", header, [_row(one, bool(verdict.doubts)) for one in verdict.judgements])


def _first_doubts(verdict: Verdict) -> tuple[list[str], int]:
    """The doubts that fit on the first page, and how many do not."""
    doubts, shown, room = statements(doubts_among(verdict.findings)), [], _ROOM_FOR_DOUBTS
    for one in doubts:
        room -= max(len(one), 100)  # each takes at least a line
        if room < 0:
            break
        shown.append(one)
    return shown, len(doubts) - len(shown)


def opening(verdict: Verdict, condition: str = "") -> list[Block]:
    """The verdict, the doubts and what was judged."""
    shown, more = _first_doubts(verdict)
    if more:
        shown.append(f"The section “{_DOUBTS}” lists {counted(more + len(shown), 'doubt')} in all.")
    doubts = [Items("Doubts, each of which could make a result too low", shown)] if shown else []
    return [banner(verdict, condition), *doubts, judged(verdict)]


def over_the_limit(scenario: Scenario) -> str:
    """How many of the listed places are over the magnetic limit; empty if none is listed."""
    if not scenario.place_names:
        return ""
    fields = scenario.at_places("B")
    over = sum(scenario.is_over("B", value) for value in fields)
    if len(fields) == 1:
        return f"The one listed place is {'over' if over else 'within'} the magnetic limit."
    verb = "are" if over > 1 else "is"
    return f"Of the {len(fields)} listed places, {over or 'none'} {verb} over the magnetic limit."


def load(verdict: Verdict) -> str:
    """Which currents the results are for."""
    kinds = ("load-factor", "governing-flow", "assumed-current", "load-below-highest")
    return " ".join(filter(None, map(verdict.condition, kinds)))


def cautions(verdict: Verdict) -> Section:
    """The warnings, and all the doubts if the first page could not hold them."""
    blocks = []
    if _first_doubts(verdict)[1]:
        blocks.append(Items("Doubts", statements(doubts_among(verdict.findings))))
    if warnings := statements(notes_among(verdict.findings)):
        blocks.append(Items("Warnings, which do not change the verdict", warnings))
    return Section(_DOUBTS if _first_doubts(verdict)[1] else "Warnings", blocks)


def for_the_notebook(verdict: Verdict, rest: Sequence[Block], condition: str = "") -> Group:
    """The summary for whoever runs the chapter, so each doubt says how to settle it."""
    doubts = [Items("Doubts", verdict.doubts)] if verdict.doubts else []
    notes = [Paragraph(text, "Warning") for text in verdict.warnings]
    return Group([banner(verdict, condition), *doubts, judged(verdict), *rest, *notes])
