"""The rows that belong to a header: groups above the headings, and units or numbers below them."""

from itertools import zip_longest

from . import units
from .columns import Column, Schema, matches
from .layout import Layout, is_number
from .workbook import Row

#: A shorter row that counts 1, 2, 3 may well be a row of values.
_FEWEST_NUMBERED_COLUMNS = 5


def texts_of(row: Row) -> list[str]:
    """The cells of a row, each as one line of text."""
    return ["" if cell is None else " ".join(str(cell).split()) for cell in row.cells]


def _groups_above(layout: Layout) -> list[str]:
    """The texts in the row that touches the header from above, unless it is only a title."""
    if not layout.title or layout.title[-1].number != layout.header.number - 1:
        return []
    first, *others = texts_of(layout.title[-1])
    return [first, *others] if any(others) else []


def _joins_group(
    heading: str, group: str, taken: set[Column], schema: Schema, *, starts_group: bool
) -> bool:
    """Whether a group and a heading together name a column that is not `taken` by a heading."""
    if "_" in heading:
        return False  # a name such as diameter_m stands alone
    meant = {match.column for match in matches(f"{group} {heading}".strip(), schema.columns)}
    # "Coordinates (m)" over "X" and "Y" leaves their meanings as they are, and adds the unit.
    is_letter_of_group = len(heading) == 1 and not units.find(group)
    if starts_group or is_letter_of_group:
        lacking_unit = {m.column for m in matches(heading, schema.columns) if not m.unit}
        taken = taken - lacking_unit
    return bool(meant) and meant.isdisjoint(taken)


def completed_headings(layout: Layout, schema: Schema) -> list[str]:
    """The headings, each completed by the row above if that says "Shield" over "Diameter"."""
    headings, groups = texts_of(layout.header), _groups_above(layout)
    if not groups:
        return headings
    taken = {match.column for heading in headings for match in matches(heading, schema.columns)}
    completed, group = [], ""
    for heading, above in zip_longest(headings, groups[: len(headings)], fillvalue=""):
        # A group runs on to the right until a gap, the next group, or a heading that does not fit.
        if above or not heading:
            group = above
        if not _joins_group(heading, group, taken, schema, starts_group=bool(above)):
            group = ""
        completed.append(f"{group} {heading}".strip())
    return completed


def is_units_row(row: Row, headings: list[str], schema: Schema) -> bool:
    """Whether a row has no numbers, and has a unit under a heading that takes one."""
    return not any(map(is_number, row.cells)) and any(
        isinstance(cell, str)
        and units.find(cell)
        and any(match.column.unit for match in matches(heading, schema.columns))
        for heading, cell in zip(headings, row.cells, strict=False)
    )


def counts_columns(row: Row, schema: Schema) -> bool:
    """Whether a row only numbers the columns, as in the tables of Ukrainian and Russian reports."""
    cells = [str(cell).removesuffix(".0") for cell in row.filled]
    counting = [str(n + 1) for n in range(len(cells))]
    return not schema.strict and len(cells) >= _FEWEST_NUMBERED_COLUMNS and cells == counting
