"""The options and the output of `site` that concern the design of a loop."""

from collections.abc import Mapping
from typing import Any

import click

from . import options

flags = options.together(
    click.option("--design-loop", is_flag=True, help="Design a loop, and write DIR/loops.csv."),
    options.number("--loop-cross-section-mm2", "Copper of that loop."),
    options.number("--loop-clearance-m", "Its least clearance from the cables."),
    options.number("--loop-cover-m", "The least depth of soil above it."),
    options.number("--trench-width-m", "Width of the trench that it must fit in."),
    options.number("--loop-temperature-c", "The highest temperature of its conductor."),
    options.number("--soil-temperature-c", "Temperature of the soil near the loaded cables."),
    options.number(
        "--loop-position-tolerance-m", "Error in each coordinate of each corner.  [default: 0.05]"
    ),
    options.number("--core-tolerance-percent", "Error in each core's inductance.  [default: 10]"),
)


def print_design(results: Mapping[str, Any]) -> None:
    """Print what was designed, if anything, from a site's result keys."""
    from linestudy.design.results import NOT_CLEARED

    if results["design_outcome"]:
        click.echo(f"Design: {results['design_outcome']}")
    if results["design_instructions"] and results["overall_verdict"] != "met":
        click.echo(NOT_CLEARED)
    for paragraph in results["design_instructions"] or ():
        click.echo(f"  {paragraph}")
