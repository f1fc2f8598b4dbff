"""The `linefields` command. Each command imports what it needs, so that all start quickly."""

import json
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import __version__
from .errors import InputError
from .numerals import read_number
from .resources import PAPERS, chapter_module

if TYPE_CHECKING:
    from .corridor import Corridor


_Decorator = Callable[[Callable[..., None]], Callable[..., None]]


class _Commands(click.Group):
    """Turns a user's mistake into one message and a non-zero exit."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader has gone
        except (InputError, OSError) as error:
            raise click.ClickException(str(error)) from None


def _number(name: str, text: str, default: float | None = None) -> _Decorator:
    return click.option(
        name, type=read_number, metavar="NUMBER", default=default, show_default=True, help=text
    )


def _writable(_context: click.Context, _option: click.Parameter, folder: Path) -> Path:
    from .chapters.folders import require_writable

    require_writable("--out", folder)
    return folder


_table = click.argument("table")
_frequency = _number("--frequency-hz", "Frequency.", 50)
_height = _number("--height-m", "Height of the profile above ground.", 1)
_encoding = click.option(
    "--encoding", help="Code page of a table that is not Unicode, e.g. cp1251."
)
_out = click.option(
    "--out", required=True, type=Path, metavar="DIR", callback=_writable, help="Folder to write to."
)


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def _corridor(table: str, frequency_hz: float, encoding: str | None) -> "Corridor":
    from .corridor import Corridor

    line = Corridor.read(table, frequency_hz=frequency_hz, encoding=encoding)
    _warn(line.warnings())
    return line


@click.group(cls=_Commands)
@click.version_option(__version__)
def main() -> None:
    """Fields of power cables and overhead lines, and how to shield them.

    TABLE is a conductor table (CSV, TSV or xlsx), or one of the examples: junction_zone,
    double_circuit_cable, overhead_500kv.
    """
    for stream in (sys.stdout, sys.stderr):  # names and symbols survive a pipe on Windows
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


@main.command()
@click.argument("chapters", nargs=-1, metavar="[CHAPTER]...")
@_out
def reproduce(chapters: tuple[str, ...], out: Path) -> None:
    """Rerun chapters (by default the five papers) and print the claims ledger."""
    from tqdm import tqdm

    from .chapters.folders import write_files
    from .chapters.ledger import Ledger, judge
    from .chapters.pools import run_all
    from .chapters.runner import Job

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


@main.command()
@_table
@_frequency
@_height
@_number("--from-m", "First x.", -50)
@_number("--to-m", "Last x.", 50)
@_number("--step-m", "Step in x.", 1)
@_encoding
def profile(
    table: str,
    frequency_hz: float,
    height_m: float,
    from_m: float,
    to_m: float,
    step_m: float,
    encoding: str | None,
) -> None:
    """Print B and E across the line as CSV; at mid-span where conductors sag."""
    import numpy as np

    from .corridor.model import MAX_POINTS, PROFILE_COLUMNS

    if step_m <= 0:
        raise InputError(f"--step-m must be positive, not {step_m:g}")
    if to_m < from_m:
        raise InputError("--to-m must not be less than --from-m")
    steps = (to_m - from_m) / step_m + 1e-6  # so that rounding does not drop the last point
    if steps >= MAX_POINTS:
        raise InputError(f"--step-m gives more than {MAX_POINTS} points, the limit")
    line = _corridor(table, frequency_hz, encoding)
    x = np.round(from_m + step_m * np.arange(int(steps) + 1), 12).astype(float) + 0.0
    line.require_clear(x, height_m)
    click.echo(",".join(PROFILE_COLUMNS))
    for start in range(0, len(x), 20_000):
        block = np.column_stack(
            [*line.profile(x[start : start + 20_000], height_m=height_m).values()]
        )
        click.echo(
            ("%.12g,%.8g,%.8g,%.8g,%.8g\n" * len(block)) % tuple(block.ravel().tolist()), nl=False
        )


@main.command()
@_table
@_frequency
@_encoding
def currents(table: str, frequency_hz: float, encoding: str | None) -> None:
    """Print the current induced in each shield or loop conductor, and its loss, as CSV."""
    from .tables.writing import csv_text

    rows = _corridor(table, frequency_hz, encoding).currents()
    click.echo(csv_text(list(rows[0]), (row.values() for row in rows), digits=8), nl=False)


@main.command()
@_table
@_number("--limit-ut", "Limit of the magnetic field.")
@click.option("--preset", help="A published limit instead, e.g. icnirp_2010.")
@_number("--limit-kv-per-m", "Limit of the electric field.")
@_frequency
@_height
@_number("--house-x-m", "Where the limit must be met.")
@_number("--area-length-m", "Length of route that a loop must protect.")
@_number("--extra-distance-m", "How much more depth or height to try.")
@_number("--loop-cross-section-mm2", "Copper of the loop to try.")
@_encoding
@_out
def assess(out: Path, **options: object) -> None:
    """Set a line against a limit, compare remedies, and write DIR/report.html."""
    from .chapters.folders import RESULTS, write_files
    from .chapters.runner import Job, run
    from .corridor.settings import Settings

    given = {name: value for name, value in options.items() if value is not None}
    if not given.keys() & {"limit_ut", "preset"}:
        raise click.UsageError("give --limit-ut or --preset")
    outcome = run(Job.of("your_line", Settings.read(given)))
    if outcome.error:
        raise click.ClickException(outcome.error)
    write_files(out, outcome.files)
    results = json.loads(outcome.files[RESULTS])
    _warn(results["warnings"])
    click.echo(
        "Peak {b_peak_ut:.4g} µT: the limit of {limit_ut:g} µT is {verdict}.".format_map(results)
    )
    click.echo(f"Report: {out / 'report.html'}")


@main.command()
@click.argument("chapter")
@click.argument("cases", type=Path)
@_out
@click.option("--jobs", type=click.IntRange(1), help="Cases at a time.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@_encoding
def sweep(
    chapter: str,
    cases: Path,
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    encoding: str | None,
) -> None:
    """Run CHAPTER once per row of CASES into DIR/results.csv. Run it again to resume."""
    from .chapters import sweep as sweeping

    checked, notes = sweeping.read_cases(chapter, cases, encoding)
    _warn(notes)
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
