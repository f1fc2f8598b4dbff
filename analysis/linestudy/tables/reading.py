"""Read any kind of table into checked values, by running the stages in turn."""

from dataclasses import replace
from pathlib import Path

from .accounting import account_for_cells
from .cells import read_cells
from .columns import Schema
from .extra_columns import judge_extra_columns
from .headings import interpret_headings
from .layout import Layout, find_layout
from .options import ReadOptions
from .required import require_cells, require_columns
from .selection import select_columns
from .shape import written_columns
from .table import Table


def tabulate(path: Path, layout: Layout, schema: Schema, options: ReadOptions) -> Table:
    """The values of a table that has been found. Call its `check` before relying on them."""
    table = Table(schema, path, layout.sheet, layout.header.number)
    if layout.guessed_encoding:
        table.note(
            "encoding-guessed",
            f"the text is not Unicode, and was read as {layout.guessed_encoding}",
            "give --encoding if names look wrong",
        )
    written = written_columns(table, layout, options)
    named, extra = interpret_headings(table, written, options)
    selected = select_columns(table, named)
    named_keys = {bound.column.key for bound in named}
    misspelt_keys = judge_extra_columns(table, extra, named_keys)
    require_columns(table, selected, named_keys | misspelt_keys, extra)
    read_cells(table, selected, layout.delimiter)
    require_cells(table, selected)
    account_for_cells(table, layout, written, selected)
    return table


def read_table(
    path: str | Path, schema: Schema, options: ReadOptions | None = None, *, check: bool = True
) -> Table:
    """Read a CSV, TSV or xlsx file. InputError lists everything that is wrong with it.

    Without `check`, errors in cells and headings are only recorded, so that the caller can add its
    own for the table's `sound_rows` and then call `check`.
    """
    options = options or ReadOptions()
    if schema.companion:
        options = replace(options, sheet=None, shared=True)
    table = tabulate(Path(path), find_layout(Path(path), schema, options), schema, options)
    if check:
        table.check()
    return table
