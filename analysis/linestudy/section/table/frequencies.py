"""A conductor table has one frequency, because only then do its fields add as phasors."""

from collections.abc import Collection
from math import isclose

from linefields.numerals import is_numeral, read_number
from linestudy.tables import Table, units
from linestudy.tables.columns import matches
from linestudy.tables.table import listed, rows_in_words

ONE_TABLE_EACH = (
    "assess each frequency in a table of its own, with its --frequency-hz. Then divide each field "
    "by its limit and add these shares: the lines are within the limits together only if the sum "
    "is at most 1"
)


def is_same(frequency: float, other: float) -> bool:
    """Whether two frequencies are one, as 16.7 Hz and 16.67 Hz are."""
    return isclose(frequency, other, rel_tol=0.01)


def _left_out(table: Table) -> list[float]:
    """The frequencies in columns that are ignored, which does not make them one."""
    column = table.schema["frequency"]
    named = (cells for heading, cells in table.ignored.items() if matches(heading, (column,)))
    numerals = (units.split(cell)[0] for cells in named for cell in cells)
    numbers = (read_number(n, "," if "," in str(n) else ".") for n in numerals if is_numeral(n))
    return list(filter(None, numbers))


def check_frequencies(table: Table, energised: Collection[int]) -> None:
    """Refuse several frequencies in these rows, and doubt circuits that may have another."""
    rows = {number: table.rows[number] for number in energised}
    typed = {number: row["frequency"] for number, row in rows.items() if "frequency" in row}
    stated = sorted({*typed.values(), *_left_out(table)})
    if stated and not is_same(stated[0], stated[-1]):
        frequencies = listed(f"{frequency:g} Hz" for frequency in stated)
        reason = f"currents of {frequencies} cannot be added as phasors; {ONE_TABLE_EACH}"
        table.problem(min(typed, default=table.header_row), "frequency", reason)
    elif typed and not any(is_same(stated[0], usual) for usual in (50, 60)):
        # Beside a railway, an empty cell may well stand for the frequency of the grid.
        circuits = {rows[number].get("circuit") for number in typed}
        if others := [number for number, row in rows.items() if row.get("circuit") not in circuits]:
            table.doubt(
                "frequency-of-some-circuits",
                f"a frequency of {stated[0]:g} Hz is given in {rows_in_words(typed)}, but none in "
                f"{rows_in_words(others)}",
                "give the frequency of every circuit",
                rows=others,
                heading=table.heading("frequency"),
            )
