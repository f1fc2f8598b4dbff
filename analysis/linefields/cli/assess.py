"""The command that judges a cross-section."""

import json
from pathlib import Path

import click

from . import options


@click.command()
@options.table
@options.number("--limit-ut", "Limit of the magnetic field.")
@click.option("--preset", help="A published limit instead, e.g. icnirp_2010.")
@options.number("--limit-kv-per-m", "Limit of the electric field.")
@options.frequency
@options.height
@options.number("--house-x-m", "Where the limit must be met.")
@options.number("--area-length-m", "Length of route that a loop must protect.")
@options.number("--extra-distance-m", "How much more depth or height to try.")
@options.number("--loop-cross-section-mm2", "Copper of the loop to try.")
@options.encoding
@options.out
def assess(out: Path, **flags: object) -> None:
    """Set a line against a limit, compare remedies, and write DIR/report.html."""
    from ..chapters.folders import RESULTS, write_files
    from ..chapters.runner import Job, run
    from ..corridor.settings import Settings

    given = {name: value for name, value in flags.items() if value is not None}
    if not given.keys() & {"limit_ut", "preset"}:
        raise click.UsageError("give --limit-ut or --preset")
    outcome = run(Job.of("your_line", Settings.read(given)))
    if outcome.error:
        raise click.ClickException(outcome.error)
    write_files(out, outcome.files)
    results = json.loads(outcome.files[RESULTS])
    options.warn(results["warnings"])
    click.echo(
        "Peak {b_peak_ut:.4g} µT: the limit of {limit_ut:g} µT is {verdict}.".format_map(results)
    )
    click.echo(f"Report: {out / 'report.html'}")
