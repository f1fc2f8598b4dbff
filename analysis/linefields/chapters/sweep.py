"""One run of a chapter per row of a table, resumable.

A case is stored in `cases/KEY`, and is finished once that folder holds `results.json`. KEY
depends only on the chapter, the values in the row and the bytes of its input files: not on the
row's place, the package's version or its defaults. Changing that would orphan stored sweeps.
"""

import hashlib
import json
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..errors import InputError, suggestion
from ..resources import chapter_module
from ..tables.reading import Table, read_table
from ..tables.writing import csv_text
from .folders import RESULTS, json_bytes, write_files
from .pools import run_all
from .runner import Job

FORMAT = 1
MAX_CASES = 10_000
_LABELS = ("case", "name")
_ERROR = "error.txt"


@dataclass(frozen=True)
class Case:
    """A row of the table: its label, its values as read, and its job."""

    label: str
    values: dict[str, Any]
    job: Job

    @property
    def key(self) -> str:
        """The name of its folder."""
        hashes = {path: hashlib.sha256(data).hexdigest() for path, data in self.job.inputs.items()}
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
    return Case(label or str(place), values, Job.of(chapter, parameters))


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


def _claim_folder(chapter: str, out: Path) -> None:
    """Mark `out` as this chapter's sweep, unless it belongs to something else."""
    marker, mark = out / "sweep.json", {"format": FORMAT, "chapter": chapter}
    if not marker.exists():
        if (out / "results.csv").exists():
            raise InputError(f"--out: {out} holds a results.csv that is not a sweep's")
        write_files(out, {marker.name: json_bytes(mark)})
        return
    try:
        found = json.loads(marker.read_bytes())
    except ValueError:
        found = "an unreadable sweep.json"
    if found != mark:
        raise InputError(f"--out: {out} holds another sweep ({found}); choose another folder")


def _results(folder: Path) -> dict[str, Any] | None:
    try:
        return dict(json.loads((folder / RESULTS).read_bytes()))
    except (OSError, ValueError):
        return None


def _gather(cases: list[Case], out: Path) -> int:
    """Write `results.csv`, and count the cases that are not done."""
    rows = []
    for case in cases:
        folder = out / "cases" / case.key
        results = _results(folder)
        failed = results is None and (folder / _ERROR).exists()
        rows.append(
            {
                "case": case.label,
                "status": "failed" if failed else "pending" if results is None else "ok",
                **case.values,
                **(results or {}),
                "error": (folder / _ERROR).read_text(encoding="utf-8") if failed else "",
                "folder": f"cases/{case.key}",
            }
        )
    names = ["case", "status", *(name for case in cases for name in case.values)]
    names += [name for row in rows for name in row if name not in ("error", "folder")]
    header = [*dict.fromkeys(names), "error", "folder"]
    text = csv_text(header, ([row.get(name) for name in header] for row in rows))
    # Excel needs the mark to read UTF-8; a plain ASCII file is spared it.
    write_files(out, {"results.csv": text.encode("utf-8" if text.isascii() else "utf-8-sig")})
    return sum(row["status"] != "ok" for row in rows)


def sweep(cases: list[Case], out: Path, *, workers: int | None, scheduler: str | None) -> int:
    """Run the cases that are not yet done, and return how many failed."""
    _claim_folder(cases[0].job.chapter, out)
    jobs = {case.key: case.job for case in cases}
    todo = {key: job for key, job in jobs.items() if _results(out / "cases" / key) is None}
    try:
        with (
            tqdm(total=len(jobs), initial=len(jobs) - len(todo), unit="case") as progress,
            closing(run_all(todo, workers=workers, scheduler=scheduler)) as finished,
        ):
            for key, outcome in finished:
                folder = out / "cases" / key
                error = {_ERROR: outcome.error.encode()} if outcome.error else {}
                write_files(folder, outcome.files | error)
                if not error:
                    (folder / _ERROR).unlink(missing_ok=True)
                progress.update()
    finally:
        unfinished = _gather(cases, out)
    return unfinished
