"""Sort out the rows around a header: units, groups of headings, second tables and footnotes."""

import re
from itertools import zip_longest
from typing import Any, NamedTuple

from linefields.errors import InputError

from . import units
from .columns import Schema, matches
from .layout import Layout, is_number, named
from .options import ReadOptions
from .table import Table, listed, rows_in_words
from .workbook import Row

#: Several of these in one cell are a row that was pasted with the wrong separator.
_FURTHER_NUMBER = re.compile(r"[,;|\s]-?\d[\d.]*(?=[,;|\s]+-?\d|$)")
_COMMENT = re.compile(r"#(?!\s?\d)|//")  # but "#1" can be a name
#: How the notes and the signatures under a table begin.
_FOOTER = re.compile(
    r"(notes?|remarks?|legend|prepared|checked|approved|anmerkung(en)?|hinweise?|quelle|erstellt|"
    r"bearbeitet|geprüft|примечани[ея]|приміт(ка|ки)|разработал|выполнил|проверил|розробив|"
    r"виконав|перевірив)\b|(source|date|datum|дата)\s*(:|$)|\*+\s",
    re.IGNORECASE,
)


class Written(NamedTuple):
    """A column as it stands in the file: its place, heading, unit below that, and filled cells."""

    position: int
    heading: str
    unit_below: str
    cells: dict[int, Any]


def _one_line(cell: object) -> str:
    return "" if cell is None else " ".join(str(cell).split())


def _is_comment(row: Row) -> bool:
    return bool(_COMMENT.match(str(row.cells[0])))


def _is_header(row: Row, schema: Schema, options: ReadOptions) -> bool:
    if any(map(is_number, row.cells)):
        return False
    keys = set(named(row.cells, schema, options))
    return len(keys) >= 2 and not schema.missing(keys)


def _refuse_transposed(table: Table, layout: Layout, options: ReadOptions) -> None:
    schema, rows = table.schema, [*layout.title, layout.header, *layout.body[:50]]
    firsts = [next(cell for cell in row.cells if cell is not None) for row in rows]
    down = set(named(firsts, schema, options))
    across = named(layout.header.cells, schema, options)
    if len(down) > len(across) == 1 and not schema.missing(down):
        raise InputError(
            f"{table.source}: the headings run down the first column, but {schema.kind} go in "
            "rows; transpose the table, so that the headings are in one row at the top"
        )


def _refuse_second_table(table: Table, layout: Layout, options: ReadOptions) -> None:
    """Two blocks may be parts of one whole or alternatives, and only their author knows which."""
    rows = [*layout.title, layout.header, *layout.body]
    headers = [
        row.number
        for index, row in enumerate(rows)
        if (row is layout.header or _is_header(row, table.schema, options))
        and any(is_number(cell) for below in rows[index + 1 : index + 3] for cell in below.cells)
    ]
    # Rows that touch are the tiers of one header.
    starts = [number for number in headers if number - 1 not in headers]
    if len(starts) > 1:
        raise InputError(
            f"{table.source}, row {starts[1]}: a second table begins here, below the one in row "
            f"{starts[0]}. If both belong together, put all {table.schema.kind} under one header. "
            "If they are alternatives, put each in a sheet or a file of its own."
        )


def _headings(layout: Layout, schema: Schema) -> list[str]:
    """The headings, each completed by the row above if that says "Shield" over "Diameter"."""
    headings = [_one_line(cell) for cell in layout.header.cells]
    if not layout.title or layout.title[-1].number != layout.header.number - 1:
        return headings
    above = [_one_line(cell) for cell in layout.title[-1].cells]
    if not any(above[1:]):
        return headings
    taken = {match.column for heading in headings for match in matches(heading, schema.columns)}
    group = ""
    for index, (heading, upper) in enumerate(zip_longest(headings, above[: len(headings)])):
        group = upper or (group if heading else "")
        whole = f"{group} {heading}".strip()
        meant = {match.column for match in matches(whole, schema.columns)}
        # "Coordinates (m)" over "X" leaves the meaning as it is, and adds the unit.
        own = {m.column for m in matches(heading, schema.columns) if not m.unit}
        others = taken - own if upper or (len(heading) == 1 and not units.find(group)) else taken
        # A name such as diameter_m stands alone. A group ends where it stops making sense.
        if meant and not meant & others and "_" not in heading:
            headings[index] = whole
        else:
            group = ""
    return headings


def _is_units_row(row: Row, headings: list[str], schema: Schema) -> bool:
    return not any(map(is_number, row.cells)) and any(
        isinstance(cell, str)
        and units.find(cell)
        and any(match.column.unit for match in matches(heading, schema.columns))
        for heading, cell in zip(headings, row.cells, strict=False)
    )


def _counts_columns(row: Row, schema: Schema) -> bool:
    """Whether a row only numbers the columns, as in the tables of Ukrainian and Russian reports."""
    cells = [str(cell).removesuffix(".0") for cell in row.cells if cell is not None]
    return not schema.strict and len(cells) > 4 and cells == [str(n + 1) for n in range(len(cells))]


def _footnotes(body: list[Row], schema: Schema) -> list[Row]:
    """The notes at the end of a table, which follow a blank row or begin as notes do."""
    if sum(column.required for column in schema.columns) < 2:
        return []  # a lone cell may be a whole row
    start = len(body)
    for index in range(len(body) - 1, 0, -1):
        first, *others = (cell for cell in body[index].cells if cell is not None)
        dates = 0 if str(first).startswith("*") else 1  # a star may also mark an ordinary row
        is_footer = _FOOTER.match(str(first)) and sum(map(is_number, others)) <= dates
        is_pasted = len(_FURTHER_NUMBER.findall(str(first))) > 1
        if not is_footer and (others or is_number(first) or is_pasted):
            break
        if is_footer or body[index].number > body[index - 1].number + 1:
            start = index
    return body[start:]


def _doubt_rows(table: Table, layout: Layout, body: list[Row]) -> None:
    """Doubt rows that are counted although they are set aside, and the other way round."""
    aside: dict[str, list[int]] = {}
    for row in body:
        if how := row.aside or ("commented out" if _is_comment(row) else ""):
            aside.setdefault(how, []).append(row.number)
    for how, numbers in aside.items():
        table.doubt(
            "rows-set-aside",
            f"{rows_in_words(numbers)} {'are' if numbers[1:] else 'is'} {how} but still counted",
            "delete what does not belong to the table, and make the rest ordinary rows",
            rows=numbers,
        )
    width = sum(cell is not None for cell in layout.header.cells)
    enough = max(2, min(3, width))
    above = []
    for row in layout.title:
        figures = sum(map(is_number, row.cells))
        texts = len(row.cells) - row.cells.count(None) - figures
        if figures >= max(enough, texts + 1) and not _is_comment(row):
            above.append(row.number)
    if above:
        table.doubt(
            "numbers-above-header",
            f"the numbers in {rows_in_words(above)} stand above the header and are not used",
            f"move them below the header in row {table.header_row}, or delete them",
            rows=above,
        )


def _doubt_workbook(table: Table, layout: Layout) -> None:
    if layout.rivals:
        others = listed(map(repr, layout.rivals))
        table.doubt(
            "several-sheets",
            f"only this sheet was read, although there are {table.schema.kind} in {others} too",
            "save the sheet that you mean as a file of its own"
            if table.schema.companion
            else "name the sheet that you mean with --sheet NAME",
        )
    if layout.stale:
        table.doubt(
            "calculation-off",
            "calculation is switched off, so the saved values of formulas may be out of date",
            "switch automatic calculation on and save the workbook again",
        )


def written_columns(table: Table, layout: Layout, options: ReadOptions) -> list[Written]:
    """The columns of a table as written. Its row numbers and remarks go into `table`."""
    schema = table.schema
    _refuse_transposed(table, layout, options)
    _refuse_second_table(table, layout, options)
    headings, body = _headings(layout, schema), layout.body
    below: list[Any] = []
    if body and _is_units_row(body[0], headings, schema):
        below, body = body[0].cells, body[1:]
    if body[1:] and _counts_columns(body[0], schema):
        table.note(
            "columns-numbered",
            f"row {body[0].number} is taken to number the columns, and is not used",
            rows=[body[0].number],
        )
        body = body[1:]
    # A remark with a comma in it has several cells.
    remarks = [row for row in body if _is_comment(row) and not any(map(is_number, row.cells))]
    if any(column.required for column in schema.columns):
        body = [row for row in body if row not in remarks]
    footnotes = _footnotes(body, schema)
    body = body[: len(body) - len(footnotes)]
    if not body:
        raise InputError(
            f"{table.source}: there are no rows below the header in row {table.header_row}"
        )
    if len(body) > schema.max_rows:
        raise InputError(f"{table.source}: it has more than {schema.max_rows} rows, the limit")
    if footnotes:
        table.note(
            "remark-below",
            f"the text in {rows_in_words(r.number for r in footnotes)} is taken as a remark",
            rows=(r.number for r in footnotes),
        )
    table.rows = {row.number: {} for row in body}
    table.remarks = {
        row.number: row.cells for row in (*layout.title, *layout.remarks, *remarks, *footnotes)
    }
    _doubt_rows(table, layout, body)
    _doubt_workbook(table, layout)

    if len({len(row.cells) for row in body}) > 1:
        for row in body:  # a decimal comma pushes the last cell out, even if that is empty
            if row.cells[len(headings) :] and not any(row.cells[len(headings) :]):
                reason = "this cell has no heading; is there a stray separator or decimal comma?"
                table.problem_under(row.number, str(len(headings) + 1), reason)
    columns = []
    for index in range(max(len(headings), *(len(row.cells) for row in body))):
        heading, unit = (_one_line(r[index]) if index < len(r) else "" for r in (headings, below))
        cells = {r.number: r.cells[index] for r in body if index < len(r.cells)}
        filled = {number: cell for number, cell in cells.items() if cell is not None}
        columns.append(Written(index, heading, "" if unit == heading else unit, filled))
    return [column for column in columns if column.heading or column.cells]
