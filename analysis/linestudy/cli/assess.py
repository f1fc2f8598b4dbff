"""The command that judges a cross-section."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from . import judging, options
from .sections import line_options

_measures = options.together(
    click.option(
        "--phase-objective",
        type=click.Choice(["peak", "zone", "places"], case_sensitive=False),
        help="What the best phase order minimises.",
    ),
    options.number("--area-length-m", "Length of route that a loop must protect."),
    options.number("--extra-distance-m", "How much more depth or height to try."),
    options.number("--loop-cross-section-mm2", "Copper of the loop to try."),
)
_sampling = options.together(
    options.number("--tolerance-position-m", "Tolerance on the position of the line."),
    options.number("--tolerance-spacing-percent", "Tolerance on the spacing of the conductors."),
    options.number("--tolerance-sag-percent", "Tolerance on the sag."),
    options.number("--tolerance-current-percent", "Tolerance on the current of each circuit."),
    options.number("--tolerance-unbalance-percent", "Tolerance on the balance of the phases."),
    options.number("--tolerance-soil-factor", "Factor by which the resistivity may be off."),
    options.number("--tolerance-voltage-percent", "Tolerance on the voltage."),
    click.option("--samples", type=int, help="Samples for the band; 0 for none.  [default: 1000]"),
    click.option("--seed", type=int, help="Seed of those samples.  [default: 0]"),
)


@click.command()
@options.table
@judging.limit
@options.number("--house-x-m", "A place to judge, at the height of the profile.")
@click.option(
    "--below-ground",
    type=click.Choice(["indoors"], case_sensitive=False),
    help="Say that the places below ground level are cellars or tunnels.",
)
@line_options
@_measures
@_sampling
@judging.project
@judging.fail_on
@click.option("--out", type=Path, metavar="DIR", help="Folder for the report, if one is wanted.")
def assess(out: Path | None, fail_on: str | None, **flags: object) -> None:
    """Judge a line against a limit and print the verdict.

    With --out, also rank the mitigation measures and write DIR/report.html.
    """
    from linestudy.studies.line import LineStudy, Parameters

    settings = Parameters.read(judging.parameters(flags))
    results: Mapping[str, Any]
    if out is None:
        verdict = LineStudy(settings).verdict
        results = dict[str, Any](verdict.results(), warnings=verdict.warnings)
    else:
        from linefields.chapters.folders import require_writable

        require_writable("--out", out)
        results = judging.run_into(out, "your_line", settings)
    options.warn(results["warnings"])
    judging.print_verdict(results)
    judging.finish(results, out, fail_on)
