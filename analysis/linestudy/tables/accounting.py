"""Account for every cell: what no stage has read or refused is named here as unused."""

from .cell_kinds import Failed, address, why_unreadable
from .header_rows import texts_of
from .layout import Layout
from .spelling import squashed
from .table import Table, listed, rows_in_words
from .workbook import Row
from .written import Bound, Written


def _unread_in_header(row: Row, written: list[Written], selected: list[Bound]) -> list[int]:
    """The filled positions of a row beside the header that gave no heading and no unit."""
    headings = {column.position: column.heading for column in written}
    unitless = {bound.written.position for bound in selected if not bound.column.unit}
    units_below = {column.position: column.unit_below for column in written}
    unread = []
    for position, text in enumerate(texts_of(row)):
        is_heading = headings.get(position, "").startswith(text)
        is_unit = text == units_below.get(position) and position not in unitless
        if squashed(text) and not is_heading and not is_unit:
            unread.append(position)
    return unread


def _name_unread_rows(
    table: Table, layout: Layout, written: list[Written], selected: list[Bound]
) -> None:
    """Name the title and the remarks, and any cell around the header that is no part of it."""
    named = {number for finding in table.findings for number in finding.place.rows}
    whole, cells = [], []
    for row in layout.rows:
        if row.number in table.rows:
            continue
        for index, cell in enumerate(row.cells):
            if isinstance(cell, Failed):
                table.problem(row.number, None, why_unreadable(cell, row.number, index))
        if row.number in table.header_tiers:
            cells += [(row.number, index) for index in _unread_in_header(row, written, selected)]
        elif row is not layout.header and row.number not in named:
            whole.append(row.number)
    if whole or cells:
        places = [rows_in_words(whole)] if whole else []
        places += [f"cell {address(*cell)}" for cell in cells]
        table.note(
            "text-taken-as-remark",
            f"the text in {listed(places)} is taken as a remark, and is not used",
            rows=[*whole, *(number for number, _ in cells)],
        )


def _name_unread_columns(table: Table, written: list[Written], selected: list[Bound]) -> None:
    """One note names them all, so its place has a heading only if there is just one."""
    read = {bound.written.position for bound in selected}
    named = {finding.place.heading for finding in table.findings}
    titles = [w.title for w in written if w.position not in read and w.title not in named]
    if titles:
        table.note(
            "columns-unused",
            f"these columns are not used: {listed(map(repr, titles), most=len(titles))}",
            rows=[table.header_row],
            heading=titles[0] if len(titles) == 1 else "",
        )


def _doubt_hidden_columns(table: Table, layout: Layout, selected: list[Bound]) -> None:
    for written in (bound.written for bound in selected if bound.column.key != "name"):
        if written.position in layout.hidden_columns and written.cells:
            table.doubt(
                "hidden-column-counted",
                f"the column {written.title!r} is hidden but still counted",
                "unhide it if it belongs to the table, and delete it if it does not",
                rows=[table.header_row],
                heading=written.title,
            )


def account_for_cells(
    table: Table, layout: Layout, written: list[Written], selected: list[Bound]
) -> None:
    """Name all that can be seen but is not read, and doubt a column that is read but not seen."""
    _name_unread_rows(table, layout, written, selected)
    _name_unread_columns(table, written, selected)
    _doubt_hidden_columns(table, layout, selected)
    if amended := [row.number for row in layout.rows if row.is_amended]:
        table.note(
            "struck-text-unused",
            f"the text that is struck through within cells of {rows_in_words(amended)} is not used",
            rows=amended,
        )
