"""The commands that run chapters: once each, or once per row of a table."""

import json
import signal
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from linefields.errors import InputError
from linefields.resources import PAPERS, chapter_module

from . import options


@contextmanager
def _stopping_as_on_ctrl_c() -> Iterator[None]:
    """Stop cleanly when killed or when the terminal closes, but not under nohup."""
    stops = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    before = {stop: signal.getsignal(stop) for stop in stops}

    def interrupt(*_: object) -> None:
        for stop in stops:  # a closing terminal may signal twice; the second must not cut short
            signal.signal(stop, signal.SIG_IGN)
        raise KeyboardInterrupt

    for stop, handler in before.items():
        if handler != signal.SIG_IGN:
            signal.signal(stop, interrupt)
    try:
        yield
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)


@click.command()
@click.argument("chapters", nargs=-1, metavar="[CHAPTER]...")
@options.out
def reproduce(chapters: tuple[str, ...], out: Path) -> None:
    """Rerun chapters (by default the five papers) and print their findings and claims."""
    from tqdm import tqdm

    from linefields.chapters.findings import OwnFinding, OwnFindings
    from linefields.chapters.folders import write_files
    from linefields.chapters.ledger import Claim, Ledger, judge
    from linestudy.runs.pools import run_all
    from linestudy.runs.runner import Job

    jobs = {name: Job.of(name, chapter_module(name).Parameters()) for name in chapters or PAPERS}
    problems, evidence = [], {}
    for name, outcome in tqdm(run_all(jobs), total=len(jobs), unit="chapter"):
        if outcome.error:
            problems.append(f"{name} failed: {outcome.error}")
            continue
        write_files(out / name, outcome.files)
        if name in PAPERS:
            saved = json.loads(outcome.files["claims.json"])
            evidence[name] = {c["key"]: c["value"] for claim in saved for c in claim["checks"]}
    ledger = Ledger([claim for n in jobs if n in evidence for claim in judge(n, evidence[n])])
    ours = OwnFindings.recompute(*jobs)
    for part in filter(None, (repr(ours), repr(ledger))):
        click.echo(part)
    click.echo(", ".join(f"{count} {verdict}" for verdict, count in ledger.tally().items()))
    entries: list[OwnFinding | Claim] = [*ours.findings, *ledger.claims]
    problems += [
        f"{entry.id}: {check.key} is {check.value!r}, but {check.recorded!r} is recorded"
        for entry in entries
        for check in entry.checks
        if check.drifted
    ]
    if problems:
        raise click.ClickException("\n".join(problems))


@click.command()
@click.argument("chapter")
@click.argument("cases", type=Path)
@options.out
@click.option("--results-only", is_flag=True, help="Skip the notebooks, figures and reports.")
@options.number("--time-limit-s", "Time after which a case is stopped and counts as failed.", 1800)
@click.option("--jobs", type=click.IntRange(1), help="Cases at a time.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@options.reading
def sweep(
    chapter: str,
    cases: Path,
    out: Path,
    results_only: bool,
    time_limit_s: float,
    jobs: int | None,
    scheduler: str | None,
    **reading: Any,
) -> None:
    """Run CHAPTER once per row of CASES into DIR/results.csv. Run it again to resume."""
    from linestudy.runs import sweep as sweeping
    from linestudy.tables import ReadOptions

    if not 0 < time_limit_s <= 1e6:
        raise InputError(f"--time-limit-s must be above 0 and at most 1e6, not {time_limit_s:g}")
    checked, notes = sweeping.read_cases(chapter, cases, ReadOptions.parse(**reading))
    options.warn(notes)
    with _stopping_as_on_ctrl_c():
        rows = sweeping.sweep(
            checked,
            out,
            workers=jobs,
            scheduler=scheduler,
            results_only=results_only,
            time_limit=time_limit_s,
        )
    if verdicts := Counter(row["overall_verdict"] for row in rows if "overall_verdict" in row):
        counts = (f"{verdicts[word]} {word}" for word in ("exceeded", "undecided", "met"))
        click.echo(f"Verdicts: {', '.join(counts)}.")
    failed = sum(row["status"] != "ok" for row in rows)
    click.echo(f"{len(rows) - failed} of {len(rows)} cases done: {out / 'results.csv'}")
    if failed:
        raise click.ClickException(
            f"{failed} failed; see the error column. A rerun tries them again."
        )
