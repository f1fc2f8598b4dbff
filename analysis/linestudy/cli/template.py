"""The command that writes a workbook to start from."""

from pathlib import Path

import click

from linefields.errors import InputError


@click.command()
@click.argument("file", type=Path, metavar="FILE.xlsx")
def template(file: Path) -> None:
    """Write a workbook to start from, with units, choices and an example."""
    from linestudy.section.table.template import workbook

    if file.suffix.lower() != ".xlsx":
        raise InputError(f"{file}: the template is a workbook, so its name must end in .xlsx.")
    content = workbook()
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("xb") as new:
            new.write(content)
    except FileExistsError:
        raise InputError(
            f"{file} already exists, and it was left as it is. Choose another name."
        ) from None
    click.echo(f"Wrote {file}. Replace the example in its sheet 'conductors' with your own line.")
