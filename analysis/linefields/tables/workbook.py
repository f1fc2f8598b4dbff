"""From the bytes of an xlsx workbook to its rows."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ..errors import InputError

MAX_UNPACKED_BYTES = 100_000_000
_MAX_COLUMNS = 256


class Uncalculated(str):
    """A formula whose value the workbook does not hold."""


@contextmanager
def _opened(raw: bytes, **options: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB, the limit")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield load_workbook(io.BytesIO(raw), **options)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways, deep in its parsers
        raise InputError(f"it is not a readable xlsx workbook ({error})") from None


def sheets(raw: bytes, most_rows: int) -> dict[str, list[tuple[int, list[Any]]]]:
    """The first `most_rows` rows that hold anything, of each visible sheet."""
    found = {}
    with _opened(raw, read_only=True, data_only=True) as book:
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()
                numbered = enumerate(sheet.iter_rows(max_col=_MAX_COLUMNS, values_only=True), 1)
                used = ((n, list(row)) for n, row in numbered if row.count(None) < len(row))
                found[sheet.title] = list(islice(used, most_rows))
    return found


def complete(
    raw: bytes, title: str, seen: list[tuple[int, list[Any]]]
) -> list[tuple[int, list[Any]]]:
    """Fill in cells that look empty but are not: merged ones, and formulas with no value."""
    rows = dict(seen)
    with _opened(raw) as book, _opened(raw, data_only=True) as values:
        sheet = book[title]
        width = min(sheet.max_column, _MAX_COLUMNS)
        # A row of nothing but formulas looked blank, so look past the last one that did not.
        for row in sheet.iter_rows(min(rows), min(sheet.max_row, max(rows) + 1000), 1, width):
            for cell in row:
                if cell.data_type != "f":
                    continue
                # A formula whose result is empty text is stored with the type "str".
                stored = values[title].cell(cell.row, cell.column)
                if stored.value is None and stored.data_type == "n":
                    cells = rows.setdefault(cell.row, [None] * _MAX_COLUMNS)
                    cells[cell.column - 1] = Uncalculated(cell.value)
        for area in sheet.merged_cells.ranges:
            if area.min_col == area.max_col <= _MAX_COLUMNS and area.min_row in rows:
                for number in rows.keys() & range(area.min_row, area.max_row + 1):
                    rows[number][area.min_col - 1] = rows[area.min_row][area.min_col - 1]
    return sorted(rows.items())
