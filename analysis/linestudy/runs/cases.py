"""The table of a sweep: one checked case per row.

A case's key depends only on the chapter, the values in the row and the bytes of its input files:
not on the row's place, the package's version or its defaults. Changing that would orphan stored
sweeps.
"""

import hashlib
import json
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from linefields.errors import InputError
from linefields.parameters import Results
from linefields.resources import chapter_module
from linestudy.tables import ReadOptions, Schema, label, parameter, read_table

from .jobs import Job

MAX_CASES = 10_000
_LABELS = ("case", "name")


@lru_cache(maxsize=256)
def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _key(job: Job) -> str:
    hashes = {path: _digest(content) for path, content in job.inputs.items()}
    identity = json.dumps([job.chapter, job.parameters, hashes], sort_keys=True)
    return hashlib.sha256(identity.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Case:
    """A row of the table."""

    label: str
    #: The name of its folder.
    key: str
    #: Its parameters as they were read.
    values: dict[str, Any]
    job: Job
    #: The result keys that record its limits, as they stand today.
    limits: Results


@cache
def _schema(chapter: str) -> Schema:
    """A column for each of the chapter's parameters, and two that may label a row."""
    model = chapter_module(chapter).Parameters
    textual = [
        k for k, field in model.model_fields.items() if isinstance(field.default, str | bool)
    ]
    columns = [
        label(name, name) if name in textual else parameter(name, f"value of {name}")
        for name in model.model_fields
    ]
    labels = (label(name, "label") for name in _LABELS)
    return Schema("cases", (*labels, *columns), MAX_CASES, strict=True)


def _case(chapter: str, row: dict[str, Any], place: int, folder: Path) -> Case:
    model = chapter_module(chapter).Parameters
    values = {name: value for name, value in row.items() if name not in _LABELS}
    named = {name: folder / values[name] for name in model.FILES if name in values}
    located = values | {name: str(path) for name, path in named.items() if path.is_file()}
    parameters = model.read(located)
    key = _key(Job.of(chapter, parameters))
    if implied := model.implied(values):
        parameters = model.read(located | implied)
    name = row.get("case") or row.get("name") or str(place)
    return Case(name, key, values, Job.of(chapter, parameters), parameters.limits_used())


def read_cases(
    chapter: str, path: Path, options: ReadOptions | None = None
) -> tuple[list[Case], list[str]]:
    """Every row, checked, and warnings on how the file was read. InputError lists the bad rows."""
    table = read_table(path, _schema(chapter), options or ReadOptions(), check=False)
    cases, sound = [], set(table.sound_rows)
    for place, (number, row) in enumerate(table.rows.items(), 1):
        try:
            cases += [_case(chapter, row, place, path.parent)] if number in sound else []
        except InputError as error:
            table.problem(number, None, str(error))
    table.check()
    return cases, [*table.notes, *table.doubts]
