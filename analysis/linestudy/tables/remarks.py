"""Tell comments and footnotes from the rows of values among which they stand."""

import re
from itertools import pairwise

from .columns import Schema
from .layout import is_number
from .spelling import phrases, words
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
_TOTALS = set(phrases("total|totals|sum|Summe|gesamt|итого|всего|разом|усього"))


def names_a_total(cell: object) -> bool:
    """Whether a cell is the label of a row of totals."""
    return isinstance(cell, str) and words(cell) in _TOTALS


def is_commented(row: Row) -> bool:
    """Whether a row begins with a comment sign."""
    return bool(_COMMENT.match(str(row.cells[0]))) and not is_number(row.cells[0])


def comments_among(body: list[Row]) -> list[Row]:
    """The comments that have several cells because they have a comma in them, but no number."""
    return [row for row in body if is_commented(row) and not any(map(is_number, row.cells))]


def _begins_as_footer(row: Row) -> bool:
    first, *others = row.filled
    # One number may be a date. A star may also mark an ordinary row, so it allows none.
    most_numbers = 0 if str(first).startswith("*") else 1
    return bool(_FOOTER.match(str(first))) and sum(map(is_number, others)) <= most_numbers


def _is_lone_text(row: Row) -> bool:
    first, *others = row.filled
    is_pasted_row = len(_FURTHER_NUMBER.findall(str(first))) > 1
    return not (others or is_number(first) or is_pasted_row)


def footnotes_of(body: list[Row], schema: Schema) -> list[Row]:
    """The notes at the end of a table, which follow a blank row or begin as notes do."""
    if sum(column.required for column in schema.columns) < 2:
        return []  # a lone cell may be a whole row
    footnotes: list[Row] = []
    texts: list[Row] = []
    for above, row in reversed(list(pairwise(body))):
        is_footer = _begins_as_footer(row)
        if not is_footer and not _is_lone_text(row):
            break
        texts = [row, *texts]
        follows_blank_row = row.number > above.number + 1
        if is_footer or follows_blank_row:
            footnotes = texts
    return footnotes
