"""The conductor table's columns, units and ranges."""

from dataclasses import dataclass
from difflib import get_close_matches
from math import pi
from pathlib import Path
from typing import Any, NamedTuple

from ..resources import DATA
from ..tables import ReadOptions
from ..tables.reading import Table, column_name, read_table
from .conductor import Conductor, faults

MAX_CONDUCTORS = 500
EXAMPLES = ("junction_zone", "double_circuit_cable", "overhead_500kv")
BONDINGS = ("both_ends", "single_point", "cross")


class Column(NamedTuple):
    """The field that a column fills, its size in SI units, and the SI range of a value not 0."""

    field: str
    unit: float
    low: float
    high: float


_LENGTH_UNITS = {"m": 1.0, "mm": 1e-3, "ft": 0.3048, "in": 0.0254}
_LENGTHS = {
    "x": (-1e7, 1e7),
    "y": (-1e4, 1e4),
    "diameter": (1e-6, 10),
    "bundle_diameter": (1e-6, 20),
    "gmr": (1e-9, 10),
    "sag": (0, 1e4),
    "span": (1, 1e4),
    "shield_radius": (1e-6, 10),
}
NUMBERS = {
    f"{name}_{suffix}": Column(name, size, *bounds)
    for suffix, size in _LENGTH_UNITS.items()
    for name, bounds in _LENGTHS.items()
} | {
    "current_a": Column("current", 1, -1e7, 1e7),
    "voltage_to_ground_kv": Column("voltage_to_ground", 1e3, -1e7, 1e7),
    "phase_deg": Column("phase", pi / 180, -4 * pi, 4 * pi),
    "voltage_kv": Column("voltage", 1e3, 0, 1e7),
    "subconductors": Column("subconductors", 1, 1, 100),
    "shield_resistance_ohm_per_m": Column("shield_resistance", 1, 1e-9, 1e6),
    "resistance_ohm_per_m": Column("resistance", 1, 1e-9, 1e6),
}
LABELS = ("name", "circuit", "bonding", "loop", "flow")
KNOWN = (*NUMBERS, *LABELS)
#: For each field, the column to name when the table has none for it.
_USUAL = {column.field: name for name, column in reversed(NUMBERS.items())}
_TOTALS = ("total", "totals", "sum", "итого", "всего", "разом", "усього")
_SYNONYMS = {"height": "y", "depth": "y", "angle": "phase", "i": "current", "u": "voltage"}


def locate(table: str | Path) -> Path:
    """The path of a table, which may also be given by the name of an example."""
    path = Path(table).expanduser()
    return DATA / "examples" / f"{table}.csv" if table in EXAMPLES and not path.is_file() else path


def _near_miss(name: str, present: dict[str, str]) -> str | None:
    """The column that an unknown one was probably meant to be."""
    for field in sorted((*_USUAL, *LABELS, *_SYNONYMS), key=len, reverse=True):
        meant = _SYNONYMS.get(field, field)
        # Beside phase_deg, a column "phase" is a label; without it, it is a mistake.
        if f"{name}_".startswith(f"{field}_") and meant not in present and field != "name":
            return _USUAL.get(meant, meant)
    return next(iter(get_close_matches(name, KNOWN, 1, 0.75)), None)


def _columns(table: Table) -> dict[str, str]:
    """For each field that the table gives, the column that holds it."""
    present: dict[str, str] = {}
    for name in filter(KNOWN.__contains__, table.columns):
        field = NUMBERS[name].field if name in NUMBERS else name
        if field in present:
            raise table.error(table.header_row, name, f"it repeats {present[field]}; keep one")
        present[field] = name
    unknown = [name for name in table.columns if name not in KNOWN]
    for name in unknown:
        if meant := _near_miss(name, present):
            raise table.error(table.header_row, name, f"no such column; did you mean {meant}?")
    for field in "xy":
        if field not in present:
            raise table.error(table.header_row, _USUAL[field], "this required column is missing")
    if unknown:
        table.notes.append(f"These columns are not used: {', '.join(unknown)}.")
    return present


def _conductor(table: Table, row: int, place: int, columns: dict[str, str]) -> Conductor:
    values: dict[str, Any] = {label: table.text(row, label) for label in LABELS}
    if column_name(values["name"]) in _TOTALS:
        raise table.error(row, "name", "this looks like a row of totals, not a conductor")
    for field, name in columns.items():
        if name in NUMBERS and name in table.rows[row]:
            _, unit, low, high = NUMBERS[name]
            number = table.number(row, name)
            values[field] = number * unit
            if number and not low <= values[field] <= high:
                reason = f"{number:g} is outside the range {low / unit:g} to {high / unit:g}"
                raise table.error(row, name, reason)
        elif field in ("x", "y"):
            raise table.error(row, name, "every conductor needs a position")
    bonding = column_name(values["bonding"])
    if values["bonding"] and bonding not in BONDINGS:
        reason = f"{values['bonding']!r} is not one of {', '.join(BONDINGS)}"
        raise table.error(row, "bonding", reason)
    values |= {
        "bonding": bonding,
        "flow": values["flow"].lower() or "forward",
        "name": values["name"] or f"conductor {place}",
    }
    return Conductor(**values)


def _same_labels(table: Table, column: str) -> None:
    """Give labels that differ only in case or spacing one spelling, so that they group."""
    labels = {row: " ".join(table.text(row, column).split()) for row in table.rows}
    spellings = {label.casefold(): label for label in sorted(labels.values())}
    for row, label in labels.items():
        table.rows[row][column] = spellings[label.casefold()]


class Given(NamedTuple):
    """A column as its author wrote it: a value for each row, in `unit`, and None where empty."""

    field: str
    heading: str
    meaning: str
    unit: str
    values: list[float | str | None]


@dataclass(frozen=True)
class ConductorTable:
    """The conductors of a table, in its order, and how they were read."""

    conductors: list[Conductor]
    notes: list[str]
    doubts: list[str]
    source: str
    rows: list[int]
    given: list[Given]

    def __getitem__(self, index: int) -> Any:
        return (self.conductors, self.notes)[index]


def read_conductors(
    path: str | Path, options: ReadOptions | str | None = None, *, frequency: float | None = None
) -> ConductorTable:
    """Read a conductor table, or an example by its name."""
    encoding = options.encoding if isinstance(options, ReadOptions) else options
    table = read_table(locate(path), KNOWN, max_rows=MAX_CONDUCTORS, encoding=encoding)
    columns = _columns(table)
    table.learn_decimal_mark(NUMBERS)
    for label in ("circuit", "loop"):
        _same_labels(table, label)
    conductors = [_conductor(table, row, place, columns) for place, row in enumerate(table.rows, 1)]
    for index, field, reason in faults(conductors):
        raise table.error(list(table.rows)[index], (_USUAL | columns).get(field, field), reason)
    given = [
        Given(field, name, field, "", [row.get(name) for row in table.rows.values()])
        for field, name in columns.items()
    ]
    return ConductorTable(conductors, table.notes, [], table.source, list(table.rows), given)
