"""Convert the cells of the selected columns to checked values."""

import re
from datetime import datetime
from math import isclose
from typing import Any

from linefields.numerals import decimal_mark, is_ambiguous, read_number

from . import units
from .cell_kinds import Failed, Formatted, Unreadable, why_unreadable
from .columns import Column
from .spelling import unmarked
from .table import Given, Table, listed, rows_in_words
from .units import Unit
from .written import Bound, Written, is_placeholder


def _decimal_marks(columns: list[Bound]) -> set[str]:
    """The decimal marks that the table's unambiguous numbers show."""
    cells = (cell for b in columns if b.column.numeric for cell in b.written.cells.values())
    texts = (units.split(cell)[0] for cell in cells)
    return {mark for text in texts if isinstance(text, str) and (mark := decimal_mark(text))}


def _convert(number: float, unit: Unit | None, to: Unit | None) -> float:
    """A number in another unit, or in SI units if `to` is None."""
    if unit is None or unit == to:
        return number
    # Rounding makes 350 mm the very same number as 0.35 m.
    return float(f"{number * unit.size / to.size:.15g}") if to else number * unit.size


def _number(cell: Any, bound: Bound, decimal: str | None) -> tuple[float, Unit | None]:
    """The number in a cell and its unit. Raises ValueError with the reason if it has none."""
    column = bound.column
    if isinstance(cell, datetime):
        raise ValueError(
            f"the cell holds a date ({_text(cell, column)}), not a number; format it as a number "
            "and type it again"
        )
    numeral, in_cell = units.split(cell)
    if in_cell and in_cell.dimension == "share" and not column.unit:  # such as a factor of 80 %
        numeral, in_cell = _convert(read_number(numeral, decimal), in_cell, units.find("pu")), None
    if in_cell and not column.takes(in_cell):
        raise ValueError(f"{cell!r} is not in a unit of the {column.meaning}")
    number, unit = read_number(numeral, decimal), in_cell or bound.unit
    if number and column.unit and not unit:
        raise ValueError(f"{cell!r} has no unit, and neither has the heading")
    target = column.unit if column.own_unit else None
    if not (
        column.low <= _convert(number, unit, target) <= column.high or (column.zero and not number)
    ):
        size = _convert(1, unit, target)
        limits = f"{column.low / size:g} to {column.high / size:g} {unit.symbol if unit else ''}"
        raise ValueError(f"{number:g} is outside the range {limits.strip()}")
    return number, unit


def _text(cell: Any, column: Column) -> str:
    """A cell as text, or as one of the column's choices. Raises ValueError if it is none."""
    text = str(int(cell) if type(cell) is float and cell.is_integer() else cell)
    if isinstance(cell, datetime):
        text = text.removesuffix(" 00:00:00")
    if re.search(r"\n.*([,;\t|]).*\1", text):
        raise ValueError("the cell runs over several rows; is a quote open?")
    if not column.choices:
        return text
    if (choice := column.choice(text)) is None:
        raise ValueError(f"{text!r} is not {listed(filter(None, column.choices), 'or')}")
    return choice


def _is_plausible(value: float, column: Column) -> bool:
    low, high = column.plausible
    return not value or low <= value <= high


def _doubt_numbers(table: Table, bound: Bound, *, point_is_sure: bool) -> None:
    """Doubt sizes that suggest a wrong unit, and points that may separate thousands."""
    column, heading, cells = bound.column, bound.written.heading, bound.written.cells
    values = {row: table.rows[row][column.key] for row in cells if column.key in table.rows[row]}
    ambiguous = [
        row
        for row, value in values.items()
        if not point_is_sure
        and is_ambiguous(units.split(cells[row])[0])
        and column.low <= 1000 * value <= column.high
        and _is_plausible(1000 * value, column)
    ]
    if ambiguous:
        cell = cells[ambiguous[0]]
        table.doubt(
            "point-may-separate-thousands",
            f"the point in {cell!r} under {heading!r} ({rows_in_words(ambiguous)}) is read as a "
            "decimal point, but it may separate thousands",
            "write the number without the point if it does, or else with four decimals",
            rows=ambiguous,
            heading=bound.written.title,
        )
    odd = [
        row
        for row, value in values.items()
        if not _is_plausible(value, column) and (row, column.key) not in table.confirmed
    ]
    if odd and bound.unit:
        size = f"{cells[odd[0]]} {bound.unit.symbol}"
        table.doubt(
            "unlikely-value",
            f"{size} under {heading!r} ({rows_in_words(odd)}) is an unlikely {column.meaning}, "
            "so the heading may have the wrong unit",
            "correct the numbers or the unit; if they are right, write the unit in each of "
            "these cells too",
            rows=odd,
            heading=bound.written.title,
        )


def _report_additions(table: Table, written: Written) -> None:
    """Report what is shown in a column of numbers besides each number and its unit."""
    cells = written.cells.items()
    formats = {row: cell.puzzling_format for row, cell in cells if isinstance(cell, Formatted)}
    if puzzling := [row for row, code in formats.items() if code]:
        table.doubt(
            "format-not-understood",
            f"the number format {formats[puzzling[0]]} under {written.heading!r} "
            f"({rows_in_words(puzzling)}) shows something other than a number and its unit, and "
            f"the first of these cells is read as {float(written.cells[puzzling[0]]):g}",
            "give these cells the format General, and check their numbers and their unit",
            rows=puzzling,
            heading=written.title,
        )
    if marked := [row for row, cell in cells if isinstance(cell, str) and unmarked(cell) != cell]:
        table.note(
            "footnote-mark-unused",
            f"the footnote marks under {written.heading!r} ({rows_in_words(marked)}) are not used",
            rows=marked,
            heading=written.title,
        )


def _read_column(table: Table, bound: Bound, decimal: str | None) -> None:
    column, written, shown_unit = bound.column, bound.written, bound.unit
    shown: dict[int, float | str] = {}
    for row, cell in written.cells.items():
        if is_placeholder(cell) and (column.numeric or column.choices):
            continue
        try:
            if isinstance(cell, Failed if column.key == "name" else Unreadable):
                raise ValueError(why_unreadable(cell, row, written.position))
            if column.numeric:
                number, unit = _number(cell, bound, decimal)
                shown_unit = shown_unit or unit
                shown[row] = _convert(number, unit, shown_unit)
                value = _convert(number, unit, column.unit if column.own_unit else None)
                table.rows[row][column.key] = value
                if units.split(cell)[1]:
                    table.confirmed.add((row, column.key))
            elif text := _text(cell, column):
                table.rows[row][column.key] = shown[row] = text
        except ValueError as error:
            table.problem_under(row, written.heading, str(error))
    symbol, values = shown_unit.symbol if shown_unit else "", list(map(shown.get, table.rows))
    table.given[column.key] = Given(column.key, written.title, column.meaning, symbol, values)


def _replace(table: Table, column: Column, factor: float) -> None:
    """Fill a column from one that replaces it, as a depth does a height."""
    key, differing = column.instead_of, []
    for number, row in table.rows.items():
        if column.above and column.key in row and column.above not in row:
            if key not in row and number not in table.problems:
                ground = table.schema[column.above]
                reason = f"a level needs the {ground.meaning} in a column {ground.name}"
                table.problem(number, column.key, f"{reason}, above the same datum")
        elif row.get(column.key) or (column.key in row and key not in row):
            # Rounding makes 11.2 m less 12.4 m the very same number as -1.2 m.
            rise = round(row[column.key] - row[column.above], 9) if column.above else None
            value = factor * (row[column.key] if rise is None else rise) + 0.0
            if not isclose(row.setdefault(key, value), value, rel_tol=0.01):
                differing.append(number)
    if differing:
        used, other = table.heading(key), table.given[column.key].heading
        table.doubt(
            "columns-disagree",
            f"{used!r} and {other!r} disagree in {rows_in_words(differing)}, and only the first "
            "is used",
            "find out which of the two is right, and empty the other in these rows",
            rows=differing,
            heading=other,
        )


def read_cells(table: Table, columns: list[Bound], delimiter: str) -> None:
    """Fill the table's rows with values. `delimiter` is that of a text file, or else empty."""
    shown = _decimal_marks(columns)
    possible = shown or ({".", ","} if delimiter == ";" else {"."})
    decimal = min(possible) if len(possible) == 1 else None
    for bound in columns:
        _read_column(table, bound, decimal)
        if bound.column.numeric:
            _report_additions(table, bound.written)
            _doubt_numbers(table, bound, point_is_sure=bool(shown) or delimiter == ",")
    for bound in columns:
        if bound.column.factor:
            _replace(table, bound.column, bound.column.factor)
