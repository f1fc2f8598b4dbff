"""Doubt what a conductor table states for the whole line, such as a frequency in its title."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from linefields.numerals import is_numeral, read_number
from linestudy.tables import Table, units
from linestudy.tables.columns import matches

from .empty_cells import Rows
from .frequencies import ONE_TABLE_EACH, is_same

_IN_HERTZ = re.compile(r"(\d+(?:[.,]\d+)?(?:\s*/\s*\d+)?)[\s-]*(?:Hz|Гц)\b", re.IGNORECASE)
_IN_AMPERES = re.compile(r"(?<![\w.,/-])(\d+(?:[.,]\d+| \d{3})?)(?:\s*([kк])|\s*)[AА]\b")
_THOUSANDS = re.compile(r"[., ](?=\d{3}$)")
_OF_A_FAULT = re.compile(
    r"short.circuit|fault|Kurzschlu|\bIk\b|замыкани|замиканн|КЗ", re.IGNORECASE
)
_LOAD_FACTOR = re.compile(
    r"(?:(?:load|scal|growth|safety)\w*[\s_-]factor|multipl\w+|(?:last|belastungs)(?:faktor|grad)|"
    r"ко[эе]ф\w+\.? \w*(?:грузки|вантаження|запас[ау]))\D{0,30}(\d+(?:[.,]\d+)?)\s*(%?)",
    re.IGNORECASE,
)
_TWO_CIRCUITS = re.compile(
    r"double.circuit|\b(two|2) (circuits|cables per phase|systeme|stromkreise)|circuits\W+2\b|"
    r"doppelleitung|двухцепн|двоколов|дволанцюгов",
    re.IGNORECASE,
)
_PER_SUBCONDUCTOR = re.compile(
    r"sub.?conductor|(per|each) (conductor|wire)|teilleiter|на (один )?пров[оі]д", re.IGNORECASE
)
_LEFT = re.compile(r"l|left|links|слева|левая|ліворуч|зліва|ліва", re.IGNORECASE)
_LABEL_AND_VALUE = re.compile(r"#?\s*(\D+?)[\s:=]+(-?\d.*)")
#: Keys that give one thing, without which the fields of an overhead line are too low.
_RAISING = ({"voltage", "voltage_to_ground"}, {"sag", "ground_clearance"}, {"subconductors"})


class _Source(NamedTuple):
    """Where a table states something: in a row, or in the sheet's name if `row` is None."""

    row: int | None
    heading: str = ""

    @property
    def rows(self) -> list[int]:
        return [] if self.row is None else [self.row]

    @property
    def in_words(self) -> str:
        return "the sheet's name" if self.row is None else f"row {self.row}"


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


def _texts(table: Table) -> dict[_Source, str]:
    """The title, the remarks and the sheet's name, by their sources."""
    texts = {_Source(n): " ".join(str(c) for c in cells if c) for n, cells in table.remarks.items()}
    return texts | {_Source(None): table.sheet}


def _frequencies(table: Table) -> Iterator[tuple[_Source, list[float]]]:
    """Each source that states a frequency, and what it states: two values for "50/60 Hz"."""
    for number, row in table.rows.items():
        if "frequency" in row:
            yield _Source(number, table.heading("frequency")), [row["frequency"]]
    for number, _, keys, numeral in _labelled(table):
        if keys == {"frequency"}:
            yield _Source(number), [_read(numeral)]
    for source, text in _texts(table).items():
        for found in _IN_HERTZ.findall(text):
            yield source, [_read(part) for part in found.split("/")]


def doubt_load_factor(table: Table, load_factor: float) -> None:
    """Doubt any text that states a higher load factor than the study's."""
    for source, text in _texts(table).items():
        factors = [_read(n) / (100 if percent else 1) for n, percent in _LOAD_FACTOR.findall(text)]
        if max(factors, default=0) > 1.001 * load_factor:
            table.doubt(
                "stated-load-factor",
                f"{source.in_words} gives a load factor of {max(factors):g}, but the currents are "
                f"multiplied by {load_factor:g}",
                f"give --load-factor {max(factors):g}, or delete that text if the currents "
                "already include the factor",
                rows=source.rows,
            )


def _doubt_loads(table: Table, conductors: Rows, load_factor: float) -> None:
    """Doubt any text that speaks of more current than the study gives the line."""
    doubt_load_factor(table, load_factor)
    loads = [load_factor * abs(c.current) for c in conductors.values() if c.current]
    for source, text in _texts(table).items():
        stated = [
            1e3 * _read(n) if kilo else _read(_THOUSANDS.sub("", n))
            for n, kilo in _IN_AMPERES.findall(text)
        ]
        if loads and stated and max(stated) > 1.01 * max(loads) and not _OF_A_FAULT.search(text):
            table.doubt(
                "stated-current",
                f"{source.in_words} gives a current of {max(stated):g} A, but the fields are "
                f"computed with at most {max(loads):g} A",
                "put the current that the limit assumes in its column. Delete that text only if "
                "the limit does not apply at the current that it gives",
                rows=source.rows,
            )
        if 0 < len(loads) <= 3 and (two := _TWO_CIRCUITS.search(text)):
            table.doubt(
                "stated-second-circuit",
                f"{source.in_words} says {two[0]!r}, but only {len(loads)} rows carry a current",
                "give every conductor of each circuit a row of its own. Delete that text only if "
                "no other circuit can carry a current",
                rows=source.rows,
            )
    bundled = [number for number, c in conductors.items() if c.current and c.subconductors > 1]
    if bundled and _PER_SUBCONDUCTOR.search(heading := table.heading("current")):
        table.doubt(
            "current-per-subconductor",
            f"{heading!r} is read as the current of a whole bundle",
            "give the whole bundle's current, under a heading such as current_a",
            rows=bundled,
            heading=heading,
        )


def doubt_sides(table: Table) -> None:
    """Doubt distances that have no sign, beside a column that puts some of them on the left."""
    for heading, cells in table.unknown.items():
        on_the_left = any(_LEFT.fullmatch(str(cell)) for cell in cells)
        if on_the_left and all(row["x"] >= 0 for row in table.rows.values()):
            table.doubt(
                "side-not-used",
                f"the column {heading!r} seems to put some rows on the left, but it is not used, "
                f"and no value under {table.heading('x')!r} is negative",
                "make the positions on the left negative. Only if all are measured in one "
                f'direction from one origin, give --ignore-column "{heading}"',
                heading=heading,
            )


def doubt_statements(
    table: Table, conductors: Rows, frequency: float | None, load_factor: float
) -> None:
    """Record in `table` each statement that the study, at this frequency in Hz, does not follow."""
    doubt_sides(table)
    _doubt_loads(table, conductors, load_factor)
    overhead = any(c.exposed and c.energised for c in conductors.values())
    has = {key for row in table.rows.values() for key in row}
    lacking = {key for keys in _RAISING if overhead and not keys & has for key in keys}
    texts = _texts(table)
    currents = table.given["current"].values if "current" in table.given else []
    for number, label, keys, numeral in _labelled(table):
        other_current = "current" in keys and _read(numeral) not in currents
        if keys & lacking or (other_current and not _IN_AMPERES.search(texts[_Source(number)])):
            table.doubt(
                "value-outside-columns",
                f"{label!r} is given in row {number}, outside the columns, and is not used",
                "give it in a column, on every row to which it applies, and then delete it here",
                rows=[number],
            )
    for source, stated in _frequencies(table):
        if frequency and not any(is_same(f, frequency) for f in stated):
            table.doubt(
                "stated-frequency",
                f"{source.in_words} gives a frequency of {stated[0]:g} Hz, but the fields are "
                f"computed at {frequency:g} Hz",
                f"give --frequency-hz {stated[0]:g} if all the conductors have that frequency, or "
                f"correct the table if none has. If only some have, {ONE_TABLE_EACH}",
                rows=source.rows,
                heading=source.heading,
            )
            break
