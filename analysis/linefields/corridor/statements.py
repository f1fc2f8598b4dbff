"""Doubt what a conductor table states for the whole line, such as a frequency in its title."""

import re
from collections.abc import Iterable, Iterator
from math import isclose

from ..numerals import is_numeral, read_number
from ..tables import Table, units
from ..tables.columns import matches
from .conductor import Conductor

_IN_HERTZ = re.compile(r"(\d+(?:[.,]\d+)?(?:\s*/\s*\d+)?)[\s-]*(?:Hz|Гц)\b", re.IGNORECASE)
_LABEL_AND_VALUE = re.compile(r"#?\s*(\D+?)[\s:=]+(-?\d.*)")
#: Keys that give one thing, without which the fields of an overhead line are too low.
_RAISING = ({"voltage", "voltage_to_ground"}, {"sag", "ground_clearance"}, {"subconductors"})


def _labelled(table: Table) -> Iterator[tuple[int, str, set[str], str]]:
    """The row, text, possible keys and numeral of each label in the title or the remarks.

    The number may be in the label's own cell, beside it or under it.
    """
    for number, cells in table.remarks.items():
        below = table.remarks.get(number + 1, [])
        for index, cell in enumerate(cells):
            if not isinstance(cell, str) or len(cell) > 100:
                continue
            beside = next((other for other in cells[index + 1 :] if other is not None), None)
            parts = _LABEL_AND_VALUE.fullmatch(cell)
            label = parts[1] if parts else cell
            values = [parts[2]] if parts else [beside, *below[index : index + 1]]
            numerals = [n for n, _ in map(units.split, values) if is_numeral(n)]
            if numerals:
                keys = {match.column.key for match in matches(label, table.schema.columns)}
                yield number, label, keys, str(numerals[0])


def _read(numeral: str) -> float:
    return read_number(numeral, "," if "," in numeral else ".")


def _frequencies(table: Table) -> Iterator[tuple[str, list[float]]]:
    """Each place that states a frequency, and what it states: two values for "50/60 Hz"."""
    for number, row in table.rows.items():
        if "frequency" in row:
            yield f"row {number}", [row["frequency"]]
    for number, _, keys, numeral in _labelled(table):
        if keys == {"frequency"}:
            yield f"row {number}", [_read(numeral)]
    texts = {f"row {n}": " ".join(str(c) for c in cells if c) for n, cells in table.remarks.items()}
    for place, text in (texts | {"the sheet's name": table.sheet}).items():
        if found := [part for both in _IN_HERTZ.findall(text) for part in both.split("/")]:
            yield place, [_read(part) for part in found]


def doubt_statements(
    table: Table, conductors: Iterable[Conductor], frequency: float | None
) -> None:
    """Record in `table` each statement that the study, at this frequency in Hz, does not follow."""
    overhead = any(c.exposed and c.energised for c in conductors)
    has = {key for row in table.rows.values() for key in row}
    lacking = {key for keys in _RAISING if overhead and not keys & has for key in keys}
    currents = table.given["current"].values if "current" in table.given else []
    for number, label, keys, numeral in _labelled(table):
        if keys & lacking or ("current" in keys and _read(numeral) not in currents):
            table.doubt(
                f"{label!r} is given in row {number}, outside the columns, and is not used",
                "give it in a column, on every row to which it applies, or else delete it",
            )
    for place, stated in _frequencies(table):
        if frequency and not any(isclose(f, frequency, rel_tol=0.01) for f in stated):
            table.doubt(
                f"{place} gives a frequency of {stated[0]:g} Hz, but the fields are computed at "
                f"{frequency:g} Hz",
                "give the line's frequency with --frequency-hz, or correct the table",
            )
            break
