"""What is found in the input or in the model, as records from which every sentence is made."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple


class InputPlace(NamedTuple):
    """Where in the input a finding arises: in a table, or in a parameter."""

    #: As a sentence names it.
    table: str = ""
    rows: tuple[int, ...] = ()
    heading: str = ""
    parameter: str = ""


@dataclass(frozen=True)
class Finding:
    """A doubt could make a result too low, and so withholds "met". A note only informs.

    `finding` and `remedy` each continue a sentence, and lack its last full stop.
    """

    #: Names the kind of finding, in lower case with hyphens. Code and tests rely on this alone.
    id: str
    severity: Literal["note", "doubt"]
    place: InputPlace
    finding: str
    remedy: str = ""

    @property
    def is_doubt(self) -> bool:
        """Whether it could make a result too low."""
        return self.severity == "doubt"

    @property
    def statement(self) -> str:
        """What was found, as a signed report prints it."""
        if self.place.table:
            return f"In {self.place.table}, {self.finding}."
        return f"{self.finding[:1].upper()}{self.finding[1:]}."

    @property
    def sentence(self) -> str:
        """What was found and how to settle it, for whoever runs the study."""
        advice = f" To settle this, {self.remedy}." if self.remedy else ""
        return self.statement + advice


_NOWHERE = InputPlace()


def doubt(identifier: str, finding: str, remedy: str, place: InputPlace = _NOWHERE) -> Finding:
    """Something that could make a result too low. It always has a remedy."""
    return Finding(identifier, "doubt", place, finding, remedy)


def note(identifier: str, finding: str, remedy: str = "", place: InputPlace = _NOWHERE) -> Finding:
    """Something worth knowing that cannot make a result too low."""
    return Finding(identifier, "note", place, finding, remedy)


def doubts_among(findings: Iterable[Finding]) -> list[Finding]:
    """The distinct doubts, in order."""
    return list(dict.fromkeys(one for one in findings if one.is_doubt))


def notes_among(findings: Iterable[Finding]) -> list[Finding]:
    """The distinct notes, in order."""
    return list(dict.fromkeys(one for one in findings if not one.is_doubt))


def sentences(findings: Iterable[Finding]) -> list[str]:
    """Each finding with its remedy, as the result keys `doubts` and `warnings` store them."""
    return list(dict.fromkeys(one.sentence for one in findings))


class Examined:
    """A table that has been read, whose findings can also be had as sentences."""

    findings: list[Finding]

    @property
    def doubts(self) -> list[str]:
        """What could make a result too low, and how to settle it."""
        return sentences(doubts_among(self.findings))

    @property
    def notes(self) -> list[str]:
        """What else is worth knowing."""
        return sentences(notes_among(self.findings))
