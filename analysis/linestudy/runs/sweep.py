"""One run of a chapter per row of a table, resumable.

A case is stored in `cases/KEY`, and is finished once that folder holds `results.json`.
"""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from tqdm import tqdm

from linefields.chapters.folders import PROVENANCE, RESULTS, json_bytes, write_files
from linefields.csv_text import csv_text
from linefields.errors import InputError

from .cases import Case, read_cases
from .pools import run_all

__all__ = ["read_cases", "sweep"]

FORMAT = 1
_ERROR = "error.txt"
_LEADING = ("overall_verdict", "doubts", "judgements")
_UNCHECKED = (
    "This case was stored by version 0.1.0, which did not look for doubts in its input or judge it "
    "by the limit's own rule. To settle this, delete its folder and run the sweep again."
)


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


@contextmanager
def _locked(out: Path) -> Iterator[None]:
    """The system holds this lock for the process, so a sweep that is killed leaves none behind."""
    try:
        lock = FileLock(out / ".lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"--out: another sweep is running in {out}; let it end first") from None
    with lock:
        yield


def _stored(path: Path) -> dict[str, Any] | None:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _current_results(case: Case, out: Path) -> dict[str, Any] | None:
    """A case's stored results. It is moved out of the way if one of its limits has changed."""
    folder = out / "cases" / case.key
    results = _stored(folder / RESULTS)
    if results and any(results.get(key, value) != value for key, value in case.limits.items()):
        (out / "superseded").mkdir(exist_ok=True)
        places = (out / "superseded" / f"{case.key}-{number}" for number in count(1))
        folder.rename(next(place for place in places if not place.exists()))
        return None
    return results


def _is_done(folder: Path, results: dict[str, Any] | None, results_only: bool) -> bool:
    if results is None:
        return False
    return results_only or not (_stored(folder / PROVENANCE) or {}).get("results_only")


def _with_overall_verdict(results: dict[str, Any]) -> dict[str, Any]:
    """A "met" that version 0.1.0 stored was not earned as it is today, so it is put in doubt."""
    if "verdict" not in results or "overall_verdict" in results:
        return results
    over = "exceeded" in (results["verdict"], results.get("e_verdict"))
    return {
        "overall_verdict": "exceeded" if over else "undecided",
        "doubts": [_UNCHECKED],
    } | results


def _row(case: Case, out: Path, results_only: bool) -> dict[str, Any]:
    folder = out / "cases" / case.key
    results = _stored(folder / RESULTS)
    done = _is_done(folder, results, results_only)
    failed = not done and (folder / _ERROR).exists()
    return {
        "case": case.label,
        "status": "ok" if done else "failed" if failed else "pending",
        **case.values,
        **_with_overall_verdict(results or {}),
        "error": (folder / _ERROR).read_text(encoding="utf-8") if failed else "",
        "folder": f"cases/{case.key}",
    }


def _gather(cases: list[Case], out: Path, results_only: bool) -> list[dict[str, Any]]:
    """Write `results.csv`, and return its rows."""
    rows = [_row(case, out, results_only) for case in cases]
    present = dict.fromkeys(name for row in rows for name in row if name not in ("error", "folder"))
    names = ["case", "status", *(name for name in _LEADING if name in present)]
    names += [name for case in cases for name in case.values]
    header = [*dict.fromkeys([*names, *present]), "error", "folder"]
    text = csv_text(header, ([row.get(name) for name in header] for row in rows))
    # Excel needs the mark to read UTF-8; a plain ASCII file is spared it.
    write_files(out, {"results.csv": text.encode("utf-8" if text.isascii() else "utf-8-sig")})
    return rows


def sweep(
    cases: list[Case],
    out: Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    results_only: bool = False,
    time_limit: float | None = None,
) -> list[dict[str, Any]]:
    """Run the cases that are not yet done, and return the rows of `results.csv`."""
    _claim_folder(cases[0].job.chapter, out)
    distinct = {case.key: case for case in cases}
    with _locked(out):
        try:
            todo = {
                key: replace(case.job, results_only=results_only, time_limit=time_limit)
                for key, case in distinct.items()
                if not _is_done(out / "cases" / key, _current_results(case, out), results_only)
            }
            with (
                tqdm(total=len(distinct), initial=len(distinct) - len(todo), unit="case") as bar,
                closing(run_all(todo, workers=workers, scheduler=scheduler)) as finished,
            ):
                for key, outcome in finished:
                    folder = out / "cases" / key
                    error = {_ERROR: outcome.error.encode()} if outcome.error else {}
                    write_files(folder, outcome.files | error)
                    if not error:
                        (folder / _ERROR).unlink(missing_ok=True)
                    bar.update()
        finally:
            rows = _gather(cases, out, results_only)
    return rows
