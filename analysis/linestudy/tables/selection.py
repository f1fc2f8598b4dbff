"""Of the columns that have a meaning, keep one for each meaning, if it can be read."""

from datetime import datetime
from typing import NamedTuple

from .layout import is_number
from .spelling import squashed
from .table import Table, listed
from .written import Bound, Naming, is_placeholder, units_allowed


def _could_give_values(bound: Bound) -> bool:
    """Whether a column holds numbers or choices of its kind, as opposed to mere labels."""
    cells = bound.written.cells.values()
    return any(map(is_number if bound.column.numeric else bound.column.choice, cells))


def _pass_over(table: Table, other: Bound, used: Bound) -> None:
    """Record that a column is not read, because another one has the same meaning."""
    heading, used_heading = other.written.heading, used.written.heading
    is_tie = other.rank == used.rank and other.column.numeric and bool(other.written.cells)
    if squashed(heading) == squashed(used_heading):
        table.problem_under(table.header_row, heading, "the column appears twice")
    elif table.schema.strict or is_tie:
        reason = f"it repeats {used_heading}; keep one, or leave one out with --ignore-column"
        table.problem_under(table.header_row, heading, reason)
    elif used.naming != Naming.BY_OPTION and _could_give_values(other):
        remedy = (
            f"find out which of the two applies. Give {used.written.ignore_option} if it is the "
            f"second, and {other.written.ignore_option} if it is the first"
        )
        if other.naming == Naming.HEIGHT_OR_LEVEL:
            for ground in (column for column in table.schema.columns if column.key == "ground"):
                as_ground = f"give {other.written.option(ground)} if the second is the level"
                remedy = f"{as_ground} of the ground, and otherwise {remedy}"
        table.doubt(
            "rival-columns",
            f"both {used_heading!r} and {heading!r} may give the {other.column.meaning}, and only "
            "the first is used",
            remedy,
            rows=[table.header_row],
            heading=other.written.title,
        )
    else:
        table.note(
            "column-superseded",
            f"the column {heading!r} is not used, because {used_heading!r} is",
            rows=[table.header_row],
            heading=other.written.title,
        )


def _one_for_each_meaning(table: Table, named: list[Bound]) -> list[Bound]:
    """A filled column wins over an empty one, and after that the lowest rank wins."""
    by_key: dict[str, list[Bound]] = {}
    for bound in named:
        by_key.setdefault(bound.column.key, []).append(bound)
    winners = []
    for rivals in by_key.values():
        winner, *others = sorted(rivals, key=lambda bound: (not bound.written.cells, bound.rank))
        for other in others:
            _pass_over(table, other, winner)
        winners.append(winner)
    return [bound for bound in winners if not _yields_to_replacement(table, bound, winners)]


def _yields_to_replacement(table: Table, bound: Bound, winners: list[Bound]) -> bool:
    """Pass over a column such as Z if a depth, say, gives the height of all its rows for sure."""
    if bound.naming != Naming.HEIGHT_OR_LEVEL:
        return False
    for other in winners:
        covers_it = other.written.cells.keys() >= bound.written.cells.keys()
        if other.column.instead_of == bound.column.key and covers_it:
            _pass_over(table, bound, other)
            return True
    return False


def _doubt_height_or_level(table: Table, bound: Bound) -> None:
    written, height = bound.written, bound.column
    as_level = "subtract the level of the ground from its numbers first"
    for level in table.schema.givers(height):
        if level.above:
            ground = table.schema[level.above]
            column = f"a column {ground.name} with the {ground.meaning}"
            as_level = f"give {written.option(level)} and add {column}"
    table.doubt(
        "height-or-level",
        f"{written.heading!r} is read as the {height.meaning}, but it may be a level above a "
        "datum, such as sea level",
        f"give {written.option(height)} if it is measured from the ground. If it is a level, "
        f"{as_level}. The option acts on every table with this heading, so change the heading "
        "instead where they differ",
        rows=[table.header_row],
        heading=written.title,
    )


class _Flaw(NamedTuple):
    """Why a column that has a meaning cannot be read at all."""

    #: The identifier, the cause and the remedy, for when the flaw is a doubt.
    id: str
    cause: str
    remedy: str
    #: The whole message, for when it is an error.
    message: str
    #: Whether it is an error even in a column that the table can do without.
    is_fatal: bool = False


def _missing_unit(bound: Bound) -> _Flaw:
    cause = "the unit is missing"
    advice = "write it in the heading, in a row under it or in each cell"
    return _Flaw(
        "column-without-unit",
        cause,
        remedy="write the unit in its heading",
        message=f"{cause}; {advice} ({units_allowed(bound.column)})",
        is_fatal=not bound.column.minor,
    )


def _wrong_cells(expected: str) -> _Flaw:
    cause = f"its cells are not {expected}"
    return _Flaw("column-unreadable", cause, remedy="correct its cells", message=cause)


def _flaw(bound: Bound) -> _Flaw | None:
    column = bound.column
    cells = [cell for cell in bound.written.cells.values() if not is_placeholder(cell)]
    has_numbers = any(map(is_number, cells))
    if column.unit and not bound.unit and has_numbers:
        return None if bound.written.cell_unit else _missing_unit(bound)
    # Under a heading that is beyond doubt, each bad cell gets an error of its own later.
    may_mean_something_else = column.minor or bound.naming >= Naming.OTHER_NAME
    if not cells or not may_mean_something_else:
        return None
    if column.choices and all(column.choice(cell) is None for cell in cells):
        return _wrong_cells(listed(filter(None, column.choices), "or"))
    if column.numeric and not has_numbers:
        has_dates = any(isinstance(cell, datetime) for cell in cells)
        return _wrong_cells("numbers but dates" if has_dates else "numbers")
    return None


def _record_flaw(table: Table, bound: Bound, flaw: _Flaw) -> None:
    written, column = bound.written, bound.column
    if table.schema.strict or column.required or flaw.is_fatal:
        table.problem_under(table.header_row, written.heading, flaw.message)
    else:
        table.doubt(
            flaw.id,
            f"the column {written.heading!r} may give the {column.meaning}, but it is not used, "
            f"because {flaw.cause}",
            f"{flaw.remedy}. {written.ignore_advice}",
            rows=[table.header_row],
            heading=written.title,
        )


def select_columns(table: Table, named: list[Bound]) -> list[Bound]:
    """The columns to read, in the table's order. Why the others are not read is recorded."""
    readable = []
    for bound in _one_for_each_meaning(table, named):
        if flaw := _flaw(bound):
            _record_flaw(table, bound, flaw)
        else:
            readable.append(bound)
            if bound.naming == Naming.HEIGHT_OR_LEVEL and bound.written.cells:
                _doubt_height_or_level(table, bound)
    return sorted(readable, key=lambda bound: bound.written.position)
