"""Sort out the rows around a header, and turn the rows of values into columns."""

from linefields.errors import InputError

from .columns import Schema
from .header_rows import completed_headings, counts_columns, is_units_row, texts_of
from .layout import Layout, is_number, named
from .options import ReadOptions
from .remarks import comments_among, footnotes_of, is_commented, names_a_total
from .table import Table, listed, rows_in_words
from .workbook import Row
from .written import NO_HEADING, Written

#: The identifier of the doubt for each way in which a row can be set aside.
_SET_ASIDE = {
    "hidden": "hidden-rows-counted",
    "struck through": "struck-rows-counted",
    "commented out": "commented-rows-counted",
}


def _is_header(row: Row, schema: Schema, options: ReadOptions) -> bool:
    if any(map(is_number, row.cells)):
        return False
    keys = set(named(row.cells, schema, options))
    return len(keys) >= 2 and not schema.missing(keys)


def _refuse_transposed(table: Table, layout: Layout, options: ReadOptions) -> None:
    schema, rows = table.schema, [*layout.title, layout.header, *layout.body[:50]]
    first_column = [row.filled[0] for row in rows]
    down = set(named(first_column, schema, options))
    across = named(layout.header.cells, schema, options)
    if len(down) > len(across) == 1 and not schema.missing(down):
        raise InputError(
            f"{table.source}: the headings run down the first column, but {schema.kind} go in "
            "rows; transpose the table, so that the headings are in one row at the top"
        )


def _refuse_second_table(table: Table, layout: Layout, options: ReadOptions) -> None:
    """Two blocks may be parts of one whole or alternatives, and only their author knows which."""
    rows = [*layout.title, layout.header, *layout.body]
    headers = []
    for index, row in enumerate(rows):
        if row is layout.header or _is_header(row, table.schema, options):
            next_two = rows[index + 1 : index + 3]  # the first may be a row of units
            if any(is_number(cell) for below in next_two for cell in below.cells):
                headers.append(row.number)
    # Rows that touch are the tiers of one header.
    starts = [number for number in headers if number - 1 not in headers]
    if len(starts) > 1:
        first, second, *_ = starts
        raise InputError(
            f"{table.source}, row {second}: a second table begins here, below the one in row "
            f"{first}. If both belong together, put all {table.schema.kind} under one header. "
            "If they are alternatives, put each in a sheet or a file of its own."
        )


def _without_numbering(table: Table, body: list[Row]) -> list[Row]:
    """The body without a first row that only numbers the columns."""
    if len(body) < 2 or not counts_columns(body[0], table.schema):
        return body
    numbering, *rest = body
    table.note(
        "column-numbering-skipped",
        f"row {numbering.number} is taken to number the columns, and is not used",
        rows=[numbering.number],
    )
    return rest


def _without_remarks(table: Table, layout: Layout, body: list[Row]) -> list[Row]:
    """The body without its comments and footnotes, which go to `table.remarks` with the title."""
    comments = comments_among(body)
    if any(column.required for column in table.schema.columns):
        body = [row for row in body if row not in comments]
    footnotes = footnotes_of(body, table.schema)
    remarks = (*layout.title, *layout.remarks, *comments, *footnotes)
    table.remarks = {row.number: row.cells for row in remarks}
    return body[: len(body) - len(footnotes)]


def _refuse_wrong_length(table: Table, body: list[Row]) -> None:
    if not body:
        raise InputError(
            f"{table.source}: there are no rows below the header in row {table.header_row}"
        )
    if len(body) > table.schema.max_rows:
        raise InputError(
            f"{table.source}: it has more than {table.schema.max_rows} rows, the limit"
        )


def _doubt_rows_set_aside(table: Table, body: list[Row]) -> None:
    """Doubt rows that are counted although their author seems to have set them aside."""
    aside: dict[str, list[int]] = {}
    for row in body:
        if how := row.aside or ("commented out" if is_commented(row) else ""):
            aside.setdefault(how, []).append(row.number)
    for how, numbers in aside.items():
        verb = "are" if len(numbers) > 1 else "is"
        table.doubt(
            _SET_ASIDE[how],
            f"{rows_in_words(numbers)} {verb} {how} but still counted",
            "delete what does not belong to the table, and make the rest ordinary rows",
            rows=numbers,
        )


def _note_totals(table: Table, last: Row) -> None:
    if names_a_total(last.filled[0]):
        table.note(
            "totals-counted",
            f"row {last.number} looks like a row of totals, but it is counted like the others",
            "delete it if it is one",
            rows=[last.number],
        )


def _doubt_values_above(table: Table, layout: Layout) -> None:
    """Doubt rows that are not counted although they look like rows of values."""
    fewest_numbers = 3 if len(layout.header.filled) >= 3 else 2
    above = []
    for row in layout.title:
        numbers = sum(map(is_number, row.cells))
        texts = len(row.filled) - numbers
        if numbers >= fewest_numbers and numbers > texts and not is_commented(row):
            above.append(row.number)
    if above:
        table.doubt(
            "numbers-above-header",
            f"the numbers in {rows_in_words(above)} stand above the header and are not used",
            f"move them below the header in row {table.header_row} if they belong to the table, "
            "and delete them only if they do not",
            rows=above,
        )


def _doubt_workbook(table: Table, layout: Layout) -> None:
    if layout.rivals:
        others = listed(map(repr, layout.rivals))
        choose = (
            "save the one that you mean as a file of its own"
            if table.schema.companion
            else "name the one that you mean with --sheet NAME"
        )
        table.doubt(
            "several-sheets",
            f"only this sheet was read, although there are {table.schema.kind} in {others} too",
            "put them all in one sheet if they belong together. If the sheets are alternatives, "
            + choose,
        )
    if layout.stale:
        table.doubt(
            "calculation-off",
            "calculation is switched off, so the saved values of formulas may be out of date",
            "switch automatic calculation on and save the workbook again",
        )


def _refuse_overlong_rows(table: Table, body: list[Row], width: int) -> None:
    """A decimal comma pushes the last cell of a row out of the table, even if that is empty."""
    if len({len(row.cells) for row in body}) == 1:
        return  # every row ends in the same separators
    for row in body:
        overhang = row.cells[width:]
        if overhang and not any(overhang):
            table.problem_under(row.number, str(width + 1), NO_HEADING)


def _columns(headings: list[str], units_row: list[str], body: list[Row]) -> list[Written]:
    """Each column that has a heading or a filled cell."""
    columns = []
    for position in range(max(len(headings), *(len(row.cells) for row in body))):
        heading = headings[position] if position < len(headings) else ""
        below = units_row[position] if position < len(units_row) else ""
        unit_below = "" if below == heading else below  # a heading may be merged over both rows
        cells = {row.number: row.cells[position] for row in body if position < len(row.cells)}
        filled = {number: cell for number, cell in cells.items() if cell is not None}
        is_stray = not heading and any(headings[:position])
        if heading or filled:
            columns.append(Written(position, heading, unit_below, filled, is_stray))
    return columns


def written_columns(table: Table, layout: Layout, options: ReadOptions) -> list[Written]:
    """The columns of a table as written. Its row numbers and remarks go into `table`."""
    _refuse_transposed(table, layout, options)
    _refuse_second_table(table, layout, options)

    headings, body = completed_headings(layout, table.schema), layout.body
    if headings != texts_of(layout.header):
        table.header_tiers.add(layout.title[-1].number)
    units_row: list[str] = []
    if body and is_units_row(body[0], headings, table.schema):
        table.header_tiers.add(body[0].number)
        units_row, body = texts_of(body[0]), body[1:]
    body = _without_numbering(table, body)
    body = _without_remarks(table, layout, body)
    _refuse_wrong_length(table, body)
    table.rows = {row.number: {} for row in body}

    struck_header = [layout.header] if layout.header.aside == "struck through" else []
    _doubt_rows_set_aside(table, [*struck_header, *body])
    _note_totals(table, body[-1])
    _doubt_values_above(table, layout)
    _doubt_workbook(table, layout)
    _refuse_overlong_rows(table, body, len(headings))
    return _columns(headings, units_row, body)
