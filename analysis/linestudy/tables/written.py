"""A column of a file, as it passes from one stage of reading to the next."""

import re
from collections.abc import Iterable
from enum import IntEnum
from typing import Any, NamedTuple

from . import units
from .columns import Column
from .spelling import squashed, words
from .table import listed
from .units import Unit

NO_HEADING = "this cell has no heading; is there a stray separator or decimal comma?"
_PLACEHOLDERS = ("-", "--", "–", "—", "−", "n/a", "n.a.")


def is_placeholder(cell: object) -> bool:
    """Whether a cell only says that it is empty."""
    return isinstance(cell, str) and cell.lower() in _PLACEHOLDERS


def units_allowed(column: Column) -> str:
    """The clause of a message that says in which units a column can be given."""
    assert column.unit
    symbols = (unit.symbol for unit in units.of(column.unit.dimension))
    return f"the {column.meaning} can be in {listed(symbols, 'or', most=12)}"


class Written(NamedTuple):
    """A column as it stands in the file."""

    #: Counted from 0.
    position: int
    heading: str
    #: Its cell in the row of units, if the table has one.
    unit_below: str
    #: Its filled cells, by row number.
    cells: dict[int, Any]
    #: Whether it has no heading although a column to its left has one.
    is_stray: bool

    @property
    def title(self) -> str:
        """Its heading, or its number if it has none."""
        return self.heading or f"column {self.position + 1}"

    @property
    def option_name(self) -> str:
        """Its title in a form that can stand between the quotes of an option."""
        safe = " ".join(re.sub(r'["$`\\;=!]', " ", self.heading).split())
        return safe if squashed(safe) else f"column {self.position + 1}"

    @property
    def ignore_option(self) -> str:
        """The option that leaves it out."""
        return f'--ignore-column "{self.option_name}"'

    @property
    def ignore_advice(self) -> str:
        """The last sentence of a remedy, which says when it is safe to leave it out."""
        return f"Only if it has no bearing on the fields, give {self.ignore_option}"

    def option(self, column: Column) -> str:
        """The option that reads it as this column."""
        unit = self.stated_unit if column.takes(self.stated_unit) else None
        return f'--column "{self.option_name}={column.named(unit)}"'

    @property
    def cell_unit(self) -> Unit | None:
        """The first unit that is written in one of its cells."""
        in_cells = (unit for _, unit in map(units.split, self.cells.values()))
        return next(filter(None, in_cells), None)

    @property
    def stated_unit(self) -> Unit | None:
        """The unit that it states under its heading or in it, whatever the heading means."""
        heading = re.sub(r"\brms\b", "", self.heading, flags=re.IGNORECASE)
        bracketed = re.findall(r"[(\[]([^)\]]+)", heading)
        after_comma = re.findall(r"(?:,|\bin )([^,]+)$", heading)
        set_off = map(units.find, (self.unit_below, *bracketed, *after_comma))
        return next(filter(None, set_off), None) or _unit_among_words(heading)

    def unit_among(self, columns: Iterable[Column]) -> Unit | None:
        """Its stated unit. The "t" of "n_t" is a subscript, unless one of these takes tesla."""
        unit = self.stated_unit
        may_be_subscript = re.search(r"_\w$", self.heading) and not units.find(self.unit_below)
        return None if may_be_subscript and not any(c.takes(unit) for c in columns) else unit


def _unit_among_words(heading: str) -> Unit | None:
    """A unit that no bracket or comma sets off from the rest of a heading."""
    # The "kV" of "Sag of the 400 kV line" is not its unit.
    parts = words(re.sub(r"\b\d+\s*\w+", "", heading))
    stem, ending = units.ending(parts)
    # A single letter is a unit in "tower_h", but not in "Tower H".
    letters = "".join(parts[len(stem) :]).replace("in", "")
    if ending and ("_" in heading or len(letters) > 1):
        return ending
    possible = (word for word in parts if word in "°%" or (len(word) > 1 and word != "in"))
    return next(filter(None, map(units.find, possible)), None)


class Naming(IntEnum):
    """How a column came by its meaning, from the surest way to the least sure."""

    BY_OPTION = 0
    DOCUMENTED_NAME = 1
    OTHER_NAME = 2
    HEIGHT_OR_LEVEL = 3


class Bound(NamedTuple):
    """A written column, the column of the schema that it stands for, and its unit."""

    written: Written
    column: Column
    unit: Unit | None
    naming: Naming
    #: Orders columns of text that were named in the same way. The lowest comes first.
    preference: int = 0

    @property
    def rank(self) -> tuple[Naming, int]:
        """Of several columns with one meaning, the one with the lowest rank is used."""
        return self.naming, self.preference
