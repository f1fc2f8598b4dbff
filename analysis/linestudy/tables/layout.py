"""Find a table in a file: its sheet or its separator, its header, and the rows around it."""

import hashlib
import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from linefields.errors import InputError
from linefields.numerals import is_numeral

from . import text, units
from .cell_kinds import Failed, Unreadable, is_error_text
from .columns import Match, Schema, matches
from .options import ReadOptions
from .spelling import squashed
from .workbook import MAX_COLUMNS, Appearance, Block, Row, Workbook

MAX_BYTES = 20_000_000
_TITLE_ROWS = 50  # how many filled rows may stand above the header


@dataclass(eq=False)
class Layout:
    """The filled rows of a file, sorted by their part. Cells are trimmed, and None if empty."""

    title: list[Row]
    header: Row
    body: list[Row]
    #: The lone "# remarks", wherever they stand.
    remarks: list[Row]
    #: The separator of a text file, or else the name of the sheet.
    delimiter: str = ""
    sheet: str = ""
    #: The other sheets that hold a table of the same kind.
    rivals: list[str] = field(default_factory=list)
    guessed_encoding: str | None = None
    stale: bool = False
    hidden_columns: set[int] = field(default_factory=set)

    @property
    def rows(self) -> list[Row]:
        """All the filled rows."""
        return [*self.title, self.header, *self.body, *self.remarks]


def is_number(cell: object) -> bool:
    """Whether a cell holds a number, with or without a unit, or may have been meant to."""
    return isinstance(cell, Unreadable) or is_numeral(units.split(cell)[0])


def _clean(cell: Any) -> Any:
    if not isinstance(cell, str) or isinstance(cell, Unreadable):
        return cell
    visible = re.sub("[\u200b\ufeff\x1a]", "", unicodedata.normalize("NFC", cell))
    visible = visible.replace("\u00a0", " ")
    visible = re.sub(r"\r\n?", "\n", visible).strip()
    return Failed(visible) if is_error_text(visible) else visible or None


def _filled(rows: Iterable[Row], most: int) -> tuple[list[Row], list[Row]]:
    """The first `most` rows that hold anything, and apart from them the lone "# remarks"."""
    found: list[Row] = []
    remarks: list[Row] = []
    for number, raw, aside, is_amended in rows:
        cells = [_clean(cell) for cell in raw] if any(cell != "" for cell in raw) else []
        if count := len(cells) - cells.count(None):
            is_remark = count == 1 and str(cells[0]).startswith("#") and not is_number(cells[0])
            (remarks if is_remark else found).append(Row(number, cells, aside, is_amended))
            if len(found) == most:
                break
    return found, remarks


def _texts(cells: Sequence[Any]) -> list[str]:
    """The cells that may be headings."""
    return [cell for cell in cells[:100] if isinstance(cell, str) and not is_number(cell)]


def named(cells: Sequence[Any], schema: Schema, options: ReadOptions) -> dict[str, Match]:
    """The columns that these cells would name if they were a header, by their keys."""
    meant = {squashed(heading): name for heading, name in options.columns}
    found = [
        match
        for cell in _texts(cells)
        for match in matches(meant.get(squashed(cell), cell), schema.columns)[:1]
    ]
    return {match.column.key: match for match in sorted(found, key=lambda match: match.exact)}


def _score(row: Row, schema: Schema, options: ReadOptions) -> float:
    """How much a row looks like a header. Documented names count most, and misspelt ones least."""
    texts = _texts(row.cells)
    slips = sum(any(column.is_misspelt(cell) for column in schema.columns) for cell in texts)
    found = named(texts, schema, options).values()
    return sum(1 if match.exact else 0.5 for match in found) + 0.1 * slips


def _header(rows: list[Row], schema: Schema, options: ReadOptions) -> tuple[float, int]:
    """The score and the index of the row that looks most like a header."""
    scores = [_score(row, schema, options) for row in rows[: _TITLE_ROWS + 1]]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def _is_of_kind(header: Row, schema: Schema, options: ReadOptions) -> bool:
    """Whether a sheet with this header holds this kind of table, perhaps with one bad heading."""
    keys = set(named(header.cells, schema, options))
    foreign = any(matches(cell, schema.foreign) for cell in _texts(header.cells))
    missing = len(schema.missing(keys))
    if schema.marks:
        return not foreign and missing <= 1 and bool(keys & set(schema.marks))
    return not foreign and not missing and len(keys) >= 2


def _split(rows: list[Row], remarks: list[Row], schema: Schema, options: ReadOptions) -> Layout:
    score, index = _header(rows, schema, options)
    if not score:
        examples = ", ".join(column.name for column in islice(schema.columns, 4))
        raise InputError(f"no row is a header with columns such as {examples}")
    return Layout(rows[:index], rows[index], rows[index + 1 :], remarks)


def _text_layout(raw: bytes, schema: Schema, options: ReadOptions, most: int) -> Layout:
    if options.sheet:
        raise InputError("--sheet was given, but this is a text file, which has no sheets")
    content, guess = text.decode(raw, options.encoding)

    def read(delimiter: str, count: int, strict: bool = False) -> tuple[list[Row], list[Row]]:
        return _filled((Row(*row) for row in text.rows(content, delimiter, strict=strict)), count)

    def merit(delimiter: str) -> tuple[float, int]:
        rows = read(delimiter, _TITLE_ROWS + 1)[0]
        score, index = _header(rows, schema, options)
        return score, len(rows[index].cells) if score else 0

    best = max((d for d in text.DELIMITERS if d == "," or d in content), key=merit)
    layout = _split(*read(best, most, strict=True), schema, options)
    layout.delimiter, layout.guessed_encoding = best, guess
    return layout


def _choose_sheet(book: Workbook, schema: Schema, options: ReadOptions) -> tuple[str, list[str]]:
    """The sheet to read, and the others that might have been meant."""
    if options.sheet:
        alike = [name for name in book.sheets if name.strip().lower() == options.sheet.lower()]
        if not alike and options.sheet not in book.sheets:
            listed = ", ".join(map(repr, book.sheets))
            raise InputError(f"it has no sheet {options.sheet!r}; its sheets are {listed}")
        return (options.sheet if options.sheet in book.sheets else alike[0]), []
    ranks = {}
    for name in filter(book.sheets.get, book.sheets):
        rows = _filled(book.rows(name), _TITLE_ROWS + 1)[0]
        score, index = _header(rows, schema, options)
        of_kind = index + 1 < len(rows) and _is_of_kind(rows[index], schema, options)
        ranks[name] = (of_kind, of_kind and squashed(name) == squashed(schema.kind), score)
    if not ranks:
        raise InputError("it has no visible sheet")
    best = max(ranks, key=ranks.__getitem__)
    return best, [name for name, (of_kind, *_) in ranks.items() if of_kind and name != best]


def _fill_down(rows: list[Row], merged: list[Block]) -> None:
    """Repeat a merged cell in the first column of its block, and empty the cells that it covers."""
    numbers = [row.number for row in rows]
    for top, left, bottom, right in merged:
        covered = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if covered and left < len(covered[0].cells):
            value = covered[0].cells[left] if covered[0].number == top else None
            for row in covered:
                others = len(row.cells[left + 1 : right + 1])
                row.cells[left : right + 1] = [value, *[None] * others]


def _fill_across(layout: Layout, merged: list[Block]) -> None:
    """A number that is merged across several headings stands under each of them."""
    numbers, headings = [row.number for row in layout.body], layout.header.cells
    for top, left, bottom, right in merged:
        headed = [i for i in range(left + 1, min(right + 1, len(headings))) if headings[i]]
        for row in layout.body[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
            for index in headed:
                row.cells[index] = row.cells[left] if is_number(row.cells[left]) else None


def _workbook_layout(raw: bytes, schema: Schema, options: ReadOptions, most: int) -> Layout:
    book, appearance = Workbook(raw), Appearance()
    sheet, rivals = _choose_sheet(book, schema, options)
    rows, remarks = _filled(book.rows(sheet, appearance), most)
    if appearance.far_cell:
        raise InputError(
            f"cell {appearance.far_cell} of sheet {sheet!r} lies beyond column {MAX_COLUMNS}, the "
            "limit; move or delete it"
        )
    width = max((len(row.cells) for row in rows), default=0)
    for row in rows:
        row.cells.extend([None] * (width - len(row.cells)))
    _fill_down(rows, appearance.merged)
    layout = _split([row for row in rows if row.filled], remarks, schema, options)
    _fill_across(layout, appearance.merged)
    layout.sheet, layout.rivals, layout.stale = sheet, rivals, book.stale
    layout.hidden_columns = appearance.hidden_columns
    return layout


def _layout(raw: bytes, schema: Schema, options: ReadOptions) -> Layout:
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or encrypted Excel file; save it as xlsx or CSV")
    most = schema.max_rows + _TITLE_ROWS + 10
    read = _workbook_layout if raw.startswith(b"PK\x03\x04") else _text_layout
    layout = read(raw, schema, options, most)
    if len(layout.title) + 1 + len(layout.body) == most:
        raise InputError(f"it has more than {schema.max_rows} rows, the limit")
    return layout


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: it is larger than {MAX_BYTES // 10**6} MB, the limit")
    return raw


@lru_cache(maxsize=1024)
def _parsed(digest: bytes) -> dict[tuple[Schema, ReadOptions], Layout]:
    """What has been found so far in a file with this content. The bytes are not kept."""
    return {}


def find_layout(path: Path, schema: Schema, options: ReadOptions) -> Layout:
    """The table in a file. The same content is parsed only once, so do not change the result."""
    raw = _bytes(path)
    known = _parsed(hashlib.sha256(raw).digest())
    if (schema, options) not in known:
        try:
            known[schema, options] = _layout(raw, schema, options)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return known[schema, options]


def sheet_names(path: Path) -> list[str]:
    """The sheets of a workbook, hidden ones included. A text file has none."""
    raw = _bytes(path)
    try:
        return list(Workbook(raw).sheets) if raw.startswith(b"PK\x03\x04") else []
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
