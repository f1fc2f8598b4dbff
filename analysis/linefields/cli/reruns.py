"""The commands that run chapters: once each, or once per row of a table."""

import json
import signal
from pathlib import Path

import click

from ..resources import PAPERS, chapter_module
from . import options


@click.command()
@click.argument("chapters", nargs=-1, metavar="[CHAPTER]...")
@options.out
def reproduce(chapters: tuple[str, ...], out: Path) -> None:
    """Rerun chapters (by default the five papers) and print the claims ledger."""
    from tqdm import tqdm

    from ..chapters.folders import write_files
    from ..chapters.ledger import Ledger, judge
    from ..chapters.pools import run_all
    from ..chapters.runner import Job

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
    click.echo(repr(ledger))
    click.echo(", ".join(f"{count} {verdict}" for verdict, count in ledger.tally().items()))
    problems += [
        f"{claim.id}: {check.key} is {check.value!r}, but {check.recorded!r} is recorded"
        for claim in ledger.claims
        for check in claim.checks
        if check.drifted
    ]
    if problems:
        raise click.ClickException("\n".join(problems))


@click.command()
@click.argument("chapter")
@click.argument("cases", type=Path)
@options.out
@click.option("--jobs", type=click.IntRange(1), help="Cases at a time.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@options.encoding
def sweep(
    chapter: str,
    cases: Path,
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    encoding: str | None,
) -> None:
    """Run CHAPTER once per row of CASES into DIR/results.csv. Run it again to resume."""
    from ..chapters import sweep as sweeping

    checked, notes = sweeping.read_cases(chapter, cases, encoding)
    options.warn(notes)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as on Ctrl-C
    try:
        failed = sweeping.sweep(checked, out, workers=jobs, scheduler=scheduler)
    finally:
        signal.signal(signal.SIGTERM, previous)
    click.echo(f"{len(checked) - failed} of {len(checked)} cases done: {out / 'results.csv'}")
    if failed:
        raise click.ClickException(
            f"{failed} failed; see the error column. A rerun tries them again."
        )
