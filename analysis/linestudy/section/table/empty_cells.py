"""Doubt the empty cells of a conductor table that were probably meant to repeat a value."""

from collections.abc import Callable, Collection
from itertools import chain
from typing import NamedTuple

from linestudy.tables import Table
from linestudy.tables.table import rows_in_words

from .conductor import Conductor
from .phases import three_phase_sets

#: Conductors by their row numbers.
Rows = dict[int, Conductor]


def circuit_in_words(label: str) -> str:
    """A circuit as a sentence names it."""
    return f"circuit {label!r}" if label else "the circuit"


class _Shared(NamedTuple):
    """A value that all phases of a circuit have if one has, and what to type for none."""

    keys: tuple[str, ...]
    applies: Callable[[Conductor], object]
    none: str = "0"
    #: The values that are as good as an empty cell.
    plain: tuple[object, ...] = (0,)

    def split(self, table: Table, phases: Rows) -> tuple[Rows, Rows]:
        """The rows that have the value, and those whose cell is empty."""
        peers = {number: c for number, c in phases.items() if self.applies(c)}
        return (
            {
                n: c
                for n, c in peers.items()
                if any(getattr(c, k) not in self.plain for k in self.keys)
            },
            {n: c for n, c in peers.items() if table.rows[n].keys().isdisjoint(self.keys)},
        )

    def doubt(self, table: Table, owner: str, filled: Rows, empty: Collection[int]) -> None:
        """Record that `owner` has the value in only some rows."""
        key = next(key for key in self.keys if key in table.rows[min(filled)])
        table.doubt(
            "value-not-repeated",
            f"{owner} has its {table.schema[key].meaning} in {rows_in_words(filled)} but not in "
            f"{rows_in_words(empty)}, and an empty cell means none",
            f"fill in the value in every row to which it applies, and {self.none} in the others",
            rows=empty,
            heading=table.heading(key),
        )


#: Every line has these, so they are expected in every circuit if one circuit has them.
_OF_ANY_LINE = (
    _Shared(("current",), lambda c: True),
    _Shared(("voltage", "voltage_to_ground"), lambda c: c.exposed),
    _Shared(("sag",), lambda c: c.exposed),
)
_OF_SOME_LINES = (
    _Shared(("subconductors",), lambda c: c.exposed and c.potential, "1", (0, 1)),
    _Shared(("bonding",), lambda c: True, "single_point", ("", "single_point", "cross")),
)


def typed_on_some_rows(table: Table, label: str, phases: Rows) -> None:
    """Doubt a value that only some phases of a circuit have, as if it applied to those below."""
    for value in (*_OF_ANY_LINE, *_OF_SOME_LINES):
        filled, empty = value.split(table, phases)
        # Rows without a circuit name may be several lines, each with values of its own.
        whole_sets = 3 * len(three_phase_sets(filled)) == len(filled)
        if filled and empty and (label or not whole_sets):
            value.doubt(table, circuit_in_words(label), filled, empty)


def typed_for_some_circuits(table: Table, members: Rows) -> None:
    """Doubt a value that one circuit has and a whole other circuit lacks."""
    for value in _OF_ANY_LINE:
        filled, empty = value.split(table, members)
        if filled and (sets := three_phase_sets(empty)):
            value.doubt(table, "the line", filled, list(chain(*sets)))
