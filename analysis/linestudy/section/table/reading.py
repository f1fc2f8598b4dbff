"""From a conductor table to its conductors."""

from collections import Counter
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from math import isclose, pi, sin
from pathlib import Path
from typing import Any

from linefields.numerals import is_numeral
from linefields.resources import DATA
from linestudy.judging.findings import Examined, Finding
from linestudy.tables import Given, ReadOptions, Table
from linestudy.tables.layout import Layout, find_layout
from linestudy.tables.reading import tabulate
from linestudy.tables.remarks import names_a_total
from linestudy.tables.table import listed, rows_in_words

from .columns import CONDUCTORS
from .conductor import Conductor, faults
from .doubts import doubt_conductors
from .frequencies import check_frequencies
from .levels import check_ground
from .phases import angle_of

EXAMPLES = ("junction_zone", "double_circuit_cable", "overhead_500kv")
_FIELDS = {field.name for field in fields(Conductor)}
_Row = dict[str, Any]


@dataclass(frozen=True)
class ConductorTable(Examined):
    """The conductors of a table, in its order, and how they were read."""

    conductors: list[Conductor]
    findings: list[Finding]
    #: The file and its sheet, and the row of each conductor there.
    source: str
    rows: list[int]
    given: list[Given]


def locate(table: str | Path) -> Path:
    """The path of a table, which may also be given by the name of an example."""
    path = Path(table).expanduser()
    return DATA / "examples" / f"{table}.csv" if table in EXAMPLES and not path.is_file() else path


def _same_labels(table: Table, key: str) -> None:
    """Give labels that differ only in case or spacing one spelling, so that they group."""
    labelled = [row for row in table.rows.values() if key in row]
    labels = [" ".join(row[key].split()) for row in labelled]
    spellings = {label.casefold(): label for label in sorted(labels)}
    for row, label in zip(labelled, labels, strict=True):
        row[key] = spellings[label.casefold()]


def _is_energised(row: _Row) -> bool:
    return any(row.get(key) for key in ("current", "voltage", "voltage_to_ground"))


def _name_rows(table: Table) -> None:
    """Name each row that has no name after its phase, or else after its place."""
    by_phase = {
        number: " ".join(row[key] for key in ("circuit", "phase_letter") if key in row)
        for number, row in table.rows.items()
        if "phase_letter" in row
    }
    uses = Counter(by_phase.values())
    for place, (number, row) in enumerate(table.rows.items(), 1):
        for key in ("name", "circuit", "phase_letter"):
            if names_a_total(row.get(key)):
                table.problem(number, key, "this looks like a row of totals, not a conductor")
        is_unique = number in by_phase and uses[by_phase[number]] == 1
        row.setdefault("name", by_phase[number] if is_unique else f"conductor {place}")


def _angles_from_letters(table: Table, circuit: dict[int, _Row]) -> None:
    """Beside angles, phase letters are mere labels. Without them, they give the angles."""
    rows = circuit.values()
    if "phase" in table.given and (
        any("phase" in r for r in rows) or not any(map(_is_energised, rows))
    ):
        return
    letters = {n: row["phase_letter"] for n, row in circuit.items() if "phase_letter" in row}
    used = set(letters.values())
    for number, letter in letters.items():
        try:
            circuit[number]["phase"] = angle_of(letter, used)
        except ValueError as error:
            # An earth wire may be called anything here, but a number is meant as a phase.
            if _is_energised(circuit[number]) or is_numeral(letter):
                table.problem(number, "phase_letter", str(error))


def _share_flow(table: Table, label: str, circuit: dict[int, _Row]) -> None:
    """Give all rows of a circuit the flow that is typed on any of its energised rows."""
    energised = {number: row for number, row in circuit.items() if _is_energised(row)}
    typed = {number: row["flow"] for number, row in energised.items() if "flow" in row}
    flows = sorted(set(typed.values()))
    if not label and len(energised) > max(3, len(typed)) and set(flows) - {"forward"}:
        reason = "a flow belongs to a whole circuit, so name each row's circuit in a column circuit"
        table.problem(min(typed), "flow", reason)
    elif len(flows) > 1:
        reason = (
            f"a circuit has one flow, but {rows_in_words(typed)} give {listed(flows)}; "
            "if these are several circuits, give each its own name in the column circuit"
        )
        table.problem(min(typed), "flow", reason)
    for row in circuit.values():
        row["flow"] = flows[0] if flows else "forward"


def _bundle_from_spacing(table: Table, number: int, row: _Row) -> None:
    spacing, count = row["bundle_spacing"], row.get("subconductors")
    if count is None and not row.get("bundle_diameter"):
        table.problem(number, "subconductors", "a bundle needs a value here")
    elif count and count > 1:
        circle = spacing / sin(pi / count)
        row["bundle_diameter"] = row.get("bundle_diameter") or circle
        if not isclose(row["bundle_diameter"], circle, rel_tol=0.01):
            table.doubt(
                "bundle-sizes-disagree",
                f"the bundle's diameter and its spacing disagree in row {number}, and only the "
                "diameter is used",
                "find out which of the two is right, and empty the other",
                rows=[number],
                heading=table.heading("bundle_spacing"),
            )


def _sag_from_clearance(table: Table, number: int, row: _Row) -> None:
    """Of the height at the tower, the sag and the height at mid-span, two give the third."""
    lowest = row["ground_clearance"]
    if "y" not in row:
        row["y"] = lowest + row.setdefault("sag", 0.0)
    elif "sag" not in row and row["y"] >= lowest:
        row["sag"] = row["y"] - lowest
    elif row["y"] - row.get("sag", 0) > 1.01 * lowest:
        table.doubt(
            "clearance-disagrees",
            f"the height and the sag in row {number} leave {row['y'] - row['sag']:g} m at "
            f"mid-span, but {table.heading('ground_clearance')!r} gives only {lowest:g} m",
            "correct the one that is wrong. If you cannot tell which, empty the sag, so that the "
            "lower of the two heights counts",
            rows=[number],
            heading=table.heading("ground_clearance"),
        )


def _complete(table: Table) -> None:
    """Work out the values that the rows give indirectly."""
    for key in ("circuit", "loop"):
        _same_labels(table, key)
    _name_rows(table)
    check_ground(table)
    check_frequencies(table, [number for number, row in table.rows.items() if _is_energised(row)])
    circuits: dict[str, dict[int, _Row]] = {}
    for number, row in table.rows.items():
        circuits.setdefault(row.get("circuit", ""), {})[number] = row
    for label, circuit in circuits.items():
        _angles_from_letters(table, circuit)
        _share_flow(table, label, circuit)
    for number, row in table.sound_rows.items():
        if row.get("bundle_spacing"):
            _bundle_from_spacing(table, number, row)
        if row.get("ground_clearance"):
            _sag_from_clearance(table, number, row)
        elif "y" not in row:
            table.problem(number, "y", "a height at mid-span of 0 reaches the ground")


@lru_cache(maxsize=256)
def _checked(
    path: Path, layout: Layout, options: ReadOptions
) -> tuple[Table, dict[int, Conductor]]:
    """The table and the conductor of each row, which are the same for every study of them."""
    table = tabulate(path, layout, CONDUCTORS, options)
    _complete(table)
    found = {
        number: Conductor(**{key: row[key] for key in row.keys() & _FIELDS})
        for number, row in table.sound_rows.items()
    }
    numbers, conductors = list(found), list(found.values())
    # A row that could not be read may be the one that closes a loop.
    loops = [row.get("loop", "") for row in table.rows.values()]
    for index, field, reason in faults(conductors, loops):
        table.problem(numbers[index], field, reason)
    table.check()
    return table, found


@lru_cache(maxsize=256)
def _read(
    path: Path, layout: Layout, options: ReadOptions, frequency: float | None, load_factor: float
) -> ConductorTable:
    shared, found = _checked(path, layout, options)
    table = replace(shared, findings=list(shared.findings))
    doubt_conductors(table, found, frequency, load_factor)
    given = [column for column in table.given.values() if set(column.values) != {None}]
    return ConductorTable(list(found.values()), table.findings, table.source, list(found), given)


def read_conductors(
    path: str | Path,
    options: ReadOptions | None = None,
    *,
    frequency: float | None = None,
    load_factor: float = 1.0,
) -> ConductorTable:
    """Read a conductor table, or an example by its name. InputError lists all that is wrong.

    `frequency` in Hz and `load_factor` are those of the study. They change no value, but a table
    that states another frequency or a higher load is in doubt.
    """
    located, options = locate(path), options or ReadOptions()
    layout = find_layout(located, CONDUCTORS, options)
    read = _read(located, layout, options, frequency, load_factor)
    return ConductorTable(**{name: copy(value) for name, value in vars(read).items()})
