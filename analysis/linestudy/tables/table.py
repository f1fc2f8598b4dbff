"""A table that has been read: its values, how they were given, and what is wrong or in doubt."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from linefields.errors import InputError
from linestudy.judging.findings import Examined, Finding, InputPlace, doubt, note

from .columns import Schema

_MOST_PROBLEMS = 30


class Given(NamedTuple):
    """A column as its author wrote it: a value for each row, in `unit`, and None where empty."""

    field: str
    heading: str
    meaning: str
    unit: str
    values: list[float | str | None]


def listed(items: Iterable[object], conjunction: str = "and", most: int = 8) -> str:
    """Items as a sentence lists them: "a, b and c"."""
    texts = [str(item) for item in items]
    if len(texts) > most:
        texts[most - 1 :] = [f"{len(texts) - most + 1} more"]
    return f" {conjunction} ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def rows_in_words(numbers: Iterable[int]) -> str:
    """Row numbers as a sentence gives them: "row 2", "rows 2 and 5" or "rows 2 to 7"."""
    rows = sorted(set(numbers))
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1:
        return f"rows {rows[0]} to {rows[-1]}"
    return f"row{'s' * (len(rows) > 1)} {listed(rows)}"


@dataclass
class Table(Examined):
    """The values of a table by row number and column key. Empty cells are left out."""

    schema: Schema
    path: Path
    sheet: str
    header_row: int
    rows: dict[int, dict[str, Any]] = field(default_factory=dict)
    #: The columns that are used, by key and in the table's order.
    given: dict[str, Given] = field(default_factory=dict)
    #: The cells of each column of text that was neither understood nor named as notes.
    unknown: dict[str, list[Any]] = field(default_factory=dict)
    #: The row and the key of each value whose own cell names its unit.
    confirmed: set[tuple[int, str]] = field(default_factory=set)
    #: The cells of each column that is left out on request, by its heading.
    ignored: dict[str, list[Any]] = field(default_factory=dict)
    #: The numbers of the rows that add groups or units to the headings.
    header_tiers: set[int] = field(default_factory=set)
    #: The cells of the title and the remarks, by row number.
    remarks: dict[int, list[Any]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    #: The messages of all errors, by row number.
    problems: dict[int, list[str]] = field(default_factory=dict)

    @property
    def source(self) -> str:
        """The file, and the sheet if it has one."""
        return f"{self.path}, sheet {self.sheet!r}" if self.sheet else str(self.path)

    @property
    def title(self) -> str:
        """The table as a sentence names it. The folder is left out, since results are stored."""
        return f"sheet {self.sheet!r} of {self.path.name}" if self.sheet else self.path.name

    @property
    def sound_rows(self) -> dict[int, dict[str, Any]]:
        """The rows in which nothing is wrong so far. There are none under a faulty header."""
        if self.header_row in self.problems:
            return {}
        return {number: row for number, row in self.rows.items() if number not in self.problems}

    def heading(self, key: str, row: int | None = None) -> str:
        """The author's heading for a column, or for the one that replaces it in this row.

        If the table has neither, it is the documented name. Any other text stays as it is.
        """
        if key not in (column.key for column in self.schema.columns):
            return key
        present = [c.key for c in self.schema.givers(self.schema[key]) if c.key in self.given]
        filled = [other for other in present[1:] if other in self.rows.get(row or 0, ())]
        return self.given[(filled or present)[0]].heading if present else self.schema[key].name

    def problem(self, row: int, key: str | None, reason: str) -> None:
        """Record an error in a row, and in the column with this key. `check` raises them all."""
        self.problem_under(row, key and self.heading(key, row), reason)

    def problem_under(self, row: int, heading: str | None, reason: str) -> None:
        """Record an error in a row, and in the column with this heading."""
        column = f", column {heading}" if heading else ""
        self.problems.setdefault(row, []).append(f"{self.source}, row {row}{column}: {reason}")

    def doubt(
        self,
        identifier: str,
        finding: str,
        remedy: str,
        *,
        rows: Iterable[int] = (),
        heading: str = "",
    ) -> None:
        """Record something that could make a result too low."""
        self.findings.append(doubt(identifier, finding, remedy, self._place(rows, heading)))

    def note(
        self,
        identifier: str,
        finding: str,
        remedy: str = "",
        *,
        rows: Iterable[int] = (),
        heading: str = "",
    ) -> None:
        """Record something worth knowing that cannot make a result too low."""
        self.findings.append(note(identifier, finding, remedy, self._place(rows, heading)))

    def _place(self, rows: Iterable[int], heading: str) -> InputPlace:
        return InputPlace(self.title, tuple(sorted(set(rows))), heading)

    def check(self) -> None:
        """Raise one InputError that lists every problem, if there is any."""
        messages = [message for row in sorted(self.problems) for message in self.problems[row]]
        if len(messages) > _MOST_PROBLEMS:
            more = len(messages) - _MOST_PROBLEMS + 1
            messages[_MOST_PROBLEMS - 1 :] = [f"There are {more} more problems."]
        if messages:
            # A column that was passed over may be the very one whose cells are missed.
            messages += [] if self.header_row in self.problems else self.doubts
            raise InputError("\n".join(messages))
