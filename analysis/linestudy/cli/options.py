"""Arguments and options that several commands share."""

from collections.abc import Callable
from pathlib import Path

import click

from linefields.numerals import read_number

Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def number(name: str, text: str, default: float | None = None) -> Decorator:
    """An option that takes a number as people type it."""
    return click.option(
        name, type=read_number, metavar="NUMBER", default=default, show_default=True, help=text
    )


def together(*decorators: Decorator) -> Decorator:
    """Several options as one, listed in this order."""

    def apply(command: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _writable(_context: click.Context, _option: click.Parameter, folder: Path) -> Path:
    from linefields.chapters.folders import require_writable

    require_writable("--out", folder)
    return folder


table = click.argument("table")
frequency = number("--frequency-hz", "Frequency.", 50)
height = number("--height-m", "Height of the profile above ground.", 1)
encoding = click.option("--encoding", help="Code page of a table that is not Unicode, e.g. cp1251.")
reading = together(
    encoding,
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read."),
    click.option(
        "--column",
        multiple=True,
        metavar="HEADING=NAME",
        help='Say what a column holds, e.g. "Load=current_a". May be repeated.',
    ),
    click.option(
        "--ignore-column",
        multiple=True,
        metavar="HEADING",
        help="Leave a column out. May be repeated.",
    ),
)
out = click.option(
    "--out", required=True, type=Path, metavar="DIR", callback=_writable, help="Folder to write to."
)


def warn(warnings: list[str]) -> None:
    """Print each warning on the error stream."""
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
