"""The table of a sweep: one checked case per row.

A case's key depends only on the chapter, the values in the row and the bytes of its input files:
not on the row's place, the package's version or its defaults. Changing that would orphan stored
sweeps.
"""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from ..errors import InputError, suggestion
from ..parameters import Results
from ..resources import chapter_module
from ..tables.reading import Table, read_table
from .jobs import Job

MAX_CASES = 10_000
_LABELS = ("case", "name")


@lru_cache(maxsize=256)
def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class Case:
    """A row of the table: its label, its values as read, and its job."""

    label: str
    values: dict[str, Any]
    job: Job
    #: The result keys that record its limits, as they stand today.
    limits: Results

    @cached_property
    def key(self) -> str:
        """The name of its folder."""
        hashes = {path: _digest(data) for path, data in self.job.inputs.items()}
        identity = json.dumps([self.job.chapter, self.job.parameters, hashes], sort_keys=True)
        return hashlib.sha256(identity.encode()).hexdigest()[:16]


def _case(chapter: str, table: Table, row: int, place: int, numeric: list[str]) -> Case:
    values: dict[str, Any] = {
        name: table.number(row, name) if name in numeric else table.text(row, name)
        for name in table.rows[row]
        if name not in _LABELS
    }
    located = dict(values)
    if "table" in values and (beside := Path(table.source).parent / values["table"]).is_file():
        located["table"] = beside
    try:
        parameters = chapter_module(chapter).Parameters.read(located)
    except InputError as error:
        raise InputError(f"{table.source}, row {row}: {error}") from None
    label = table.text(row, "case") or table.text(row, "name")
    return Case(label or str(place), values, Job.of(chapter, parameters), parameters.limits_used())


def read_cases(
    chapter: str, path: Path, encoding: str | None = None
) -> tuple[list[Case], list[str]]:
    """Every row, checked, and notes on how the file was read. InputError lists the bad rows."""
    fields = chapter_module(chapter).Parameters.model_fields
    table = read_table(path, (*fields, *_LABELS), max_rows=MAX_CASES, encoding=encoding)
    for name in table.columns:
        if name not in (*fields, *_LABELS):
            reason = f"{chapter} has no such parameter; {suggestion(name, fields)}"
            raise table.error(table.header_row, name, reason)
    numeric = [name for name, field in fields.items() if not isinstance(field.default, str)]
    table.learn_decimal_mark(numeric)
    cases, problems = [], []
    for place, row in enumerate(table.rows, 1):
        try:
            cases.append(_case(chapter, table, row, place, numeric))
        except InputError as error:
            problems.append(str(error))
    if problems:
        more = [f"and {len(problems) - 20} more rows"] if len(problems) > 20 else []
        raise InputError("\n".join(problems[:20] + more))
    return cases, table.notes
