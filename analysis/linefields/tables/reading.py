"""Find the header and the cells of a table, whatever saved it."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from ..errors import InputError
from ..numerals import decimal_mark, read_number
from . import text, workbook

MAX_BYTES = 20_000_000
_TITLE_ROWS = 50  # how many filled rows may stand above the header
_Rows: TypeAlias = list[tuple[int, list[Any]]]


@dataclass
class Table:
    """Cells by row number and column name. Empty cells and blank rows are left out."""

    source: str
    header_row: int
    columns: list[str]
    rows: dict[int, dict[str, Any]]
    decimal: str | None
    notes: list[str] = field(default_factory=list)

    def error(self, row: int, column: str, reason: str) -> InputError:
        """An error that names the file, the row and the column."""
        return InputError(f"{self.source}, row {row}, column {column}: {reason}")

    def learn_decimal_mark(self, numeric: Collection[str]) -> None:
        """Let the file's unambiguous numbers say how to read ones like 1,250."""
        cells = (v for row in self.rows.values() for k, v in row.items() if k in numeric)
        marks = {decimal_mark(cell) for cell in cells if isinstance(cell, str)} - {None}
        if marks:
            self.decimal = marks.pop() if len(marks) == 1 else None

    def number(self, row: int, column: str) -> float:
        """A filled cell as a number."""
        cell = self.rows[row][column]
        if isinstance(cell, workbook.Uncalculated):
            raise self.error(row, column, "the formula has no value; recalculate and save")
        try:
            return read_number(cell, self.decimal)
        except ValueError as error:
            raise self.error(row, column, str(error)) from None

    def text(self, row: int, column: str) -> str:
        """A cell as text; empty if it is."""
        cell = self.rows[row].get(column, "")
        return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _clean(cell: Any) -> Any:
    if not isinstance(cell, str) or isinstance(cell, workbook.Uncalculated):
        return cell
    visible = re.sub("[\u200b\ufeff\x1a]", "", unicodedata.normalize("NFC", cell))
    return re.sub(r"\r\n?", "\n", visible).strip() or None


def column_name(cell: object) -> str:
    """A header cell in the form that column names have: "X (m)" is x_m."""
    return re.sub(r"[\W_]+", "_", str(cell).lower().replace("/", " per ")).strip("_")


def _filled(rows: Iterable[tuple[int, list[Any]]], most: int) -> _Rows:
    cleaned = (
        (n, [_clean(cell) for cell in cells]) for n, cells in rows if any(c != "" for c in cells)
    )
    return list(islice((row for row in cleaned if not _is_blank(row[1])), most))


def _is_blank(cells: list[Any]) -> bool:
    """Empty, or a lone "# remark"."""
    filled = [cell for cell in cells if cell is not None]
    return not filled or (len(filled) == 1 and str(cells[0]).startswith("#"))


def _header(rows: _Rows, known: Collection[str]) -> tuple[float, int]:
    """Score and index of the row that looks most like a header."""

    def likeness(name: str) -> float:
        if name in known:
            return 1
        near = any(k.startswith(f"{name}_") for k in known) or get_close_matches(
            name, known, 1, 0.75
        )
        return 0.4 if near else 0

    scores = [
        sum(
            likeness(column_name(cell[:60]))
            for cell in cells[:100]
            if isinstance(cell, str) and cell[0].isalpha()
        )
        for _, cells in rows[: _TITLE_ROWS + 1]
    ]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def _read_rows(
    raw: bytes, known: Collection[str], max_rows: int, encoding: str | None
) -> tuple[_Rows, str | None, list[str]]:
    """Rows from the header down, the decimal mark that the format suggests, and notes."""
    most, notes = max_rows + _TITLE_ROWS + 2, []
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or encrypted Excel file; save it as xlsx or CSV")
    is_workbook = raw.startswith(b"PK\x03\x04")
    if is_workbook:
        views = {name: _filled(rows, most) for name, rows in workbook.sheets(raw, most).items()}
    else:
        content, guess = text.decode(raw, encoding)
        if guess:
            notes.append(
                f"Not valid Unicode; read as {guess}. If names look wrong, give --encoding."
            )
        views = {d: _filled(text.rows(content, d), _TITLE_ROWS + 1) for d in text.DELIMITERS}
    headers = {name: _header(rows, known) for name, rows in views.items()}
    best = max(headers, key=lambda name: headers[name][0], default="")
    if not best or not headers[best][0]:
        raise InputError(f"no row is a header with columns such as {', '.join(islice(known, 4))}")

    rows = views[best] if is_workbook else _filled(text.rows(content, best, strict=True), most)
    rows = rows[headers[best][1] :]
    if len(rows) - 1 > max_rows:
        raise InputError(f"it has more than {max_rows} rows, the limit")
    if is_workbook:
        rows = workbook.complete(raw, best, rows)
        if sum(score >= 2 for score, _ in headers.values()) > 1:
            notes.append(f"Several sheets look like tables; only {best!r} was read.")
    return rows, None if best == ";" else ".", notes


def read_table(
    path: Path, known: Collection[str], *, max_rows: int, encoding: str | None = None
) -> Table:
    """Read the table whose header has the most `known` column names."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
        if len(raw) > MAX_BYTES:
            raise InputError(f"it is larger than {MAX_BYTES // 10**6} MB, the limit")
        ((header_row, header), *body), decimal, notes = _read_rows(raw, known, max_rows, encoding)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None

    names = ["" if cell is None else column_name(cell) or str(cell) for cell in header]
    table = Table(str(path), header_row, [name for name in names if name], {}, decimal, notes)
    for name in table.columns:
        if table.columns.count(name) > 1:
            raise table.error(header_row, name, "the column appears twice")
    if not body:
        raise InputError(f"{path}: there are no rows below the header in row {header_row}")

    first = names.index(table.columns[0])  # unnamed columns before it are an index or a margin
    ragged = len({len(cells) for _, cells in body}) > 1
    for number, cells in body:
        for index, cell in enumerate(cells[first:], first):
            beyond = index >= len(names)
            if (beyond and ragged) or (cell is not None and (beyond or not names[index])):
                reason = "this cell has no heading; is there a stray separator or decimal comma?"
                raise table.error(number, str(index + 1), reason)
        row = {k: cell for k, cell in zip(names, cells, strict=False) if k and cell is not None}
        for name, cell in row.items():
            if isinstance(cell, str) and re.search(r"\n.*([,;\t|]).*\1", cell) and name in known:
                raise table.error(number, name, "the cell runs over several rows; is a quote open?")
        table.rows[number] = row
    return table
