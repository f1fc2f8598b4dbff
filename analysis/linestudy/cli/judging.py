"""The options and the output of the commands that give a verdict."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import options

if TYPE_CHECKING:
    from linefields.parameters import ChapterParameters

limit = options.together(
    options.number("--limit-ut", "Limit of the magnetic field."),
    click.option("--preset", help="A published limit and its rule instead, e.g. icnirp_2010."),
    click.option("--preset-file", metavar="FILE", help="Presets of your own, in TOML."),
    options.number("--limit-kv-per-m", "Limit of the electric field."),
    options.frequency,
    options.height,
    click.option("--places", metavar="FILE", help="Places to judge, each at its own height."),
    click.option(
        "--applies-at",
        type=click.Choice(["height", "places"], case_sensitive=False),
        help="Judge B at --height-m, or only at the places, whatever the preset says.",
    ),
)
#: The exit status for `--fail-on`. Bad input gives 1, and a bad command line 2.
FAILED = 3
fail_on = click.option(
    "--fail-on",
    type=click.Choice(["exceeded", "undecided"], case_sensitive=False),
    help=f"End with status {FAILED} on this verdict or a worse one.",
)
project = options.together(
    click.option("--project", help="For the head of the report."),
    click.option("--author", help="For the head of the report."),
    click.option("--date", help="For the head of the report, which prints it as given."),
)


def parameters(flags: Mapping[str, object]) -> dict[str, object]:
    """The flags that were given, as a chapter's parameters."""
    from linestudy.judging.limits import Limit

    given = {name: value for name, value in flags.items() if value not in (None, ())}
    if not given.keys() & {"limit_ut", "preset"}:
        raise click.UsageError("give --limit-ut or --preset")
    return given | Limit.implied(given)


def run_into(out: Path, chapter: str, case: "ChapterParameters") -> dict[str, Any]:
    """Run a chapter, write its files to `out`, and return its result keys."""
    from linefields.chapters.folders import RESULTS, write_files
    from linestudy.runs.runner import Job, run

    outcome = run(Job.of(chapter, case))
    if outcome.error:
        raise click.ClickException(outcome.error)
    write_files(out, outcome.files, sparing=case.input_files())
    return dict(json.loads(outcome.files[RESULTS]))


def print_verdict(results: Mapping[str, Any]) -> None:
    """Print the overall verdict, what was judged and the doubts, from a study's result keys."""
    from linestudy.judging.verdict import verdict_lines

    click.echo("\n".join(verdict_lines(results)))


def finish(results: Mapping[str, Any], out: Path | None, fail_on: str | None) -> None:
    """Name the report, and end with `FAILED` if the verdict is `fail_on` or a worse one."""
    from linestudy.judging.verdict import VERDICTS

    if out:
        click.echo(f"Report: {out / 'report.html'}")
    if fail_on and results["overall_verdict"] in VERDICTS[VERDICTS.index(fail_on) :]:
        sys.exit(FAILED)
