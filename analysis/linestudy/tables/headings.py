"""Decide which column each heading stands for, and in which unit."""

import re
from typing import NamedTuple

from linefields.errors import suggestion

from . import units
from .columns import Column, Match, matches
from .extra_columns import is_placeholder, judge_unused, own_unit, quoted
from .layout import is_number
from .options import ReadOptions
from .shape import Written
from .spelling import squashed
from .table import Table, listed
from .units import Unit


class Bound(NamedTuple):
    """A written column and its meaning. The lowest `rank` wins if several have one meaning."""

    written: Written
    column: Column
    unit: Unit | None
    rank: tuple[int, ...]


_BY_OPTION, _DOCUMENTED, _OTHER_NAME = range(3)


def _cell_unit(written: Written) -> Unit | None:
    return next(filter(None, (units.split(cell)[1] for cell in written.cells.values())), None)


def _choose(found: tuple[Match, ...], written: Written) -> Match | None:
    """The match that agrees with the unit under the heading or in the cells."""
    if not found or found[0].unit:
        return found[0] if found else None
    below = units.find(written.unit_below)
    agreeing = [m for m in found if m.column.takes(below or _cell_unit(written))]
    texts = [m for m in found if not m.column.numeric]
    others = [m for m in found if not m.is_symbol]
    return next(iter((agreeing + texts if below else texts + agreeing) + others), None)


def _by_heading(table: Table, written: Written) -> Bound | None:
    together = matches(f"{written.heading} {written.unit_below}", table.schema.columns)
    alone = matches(written.heading, table.schema.columns)
    is_whole = bool(together and together[0].unit) and not (alone and alone[0].unit)
    match = together[0] if is_whole else _choose(alone, written)
    if not match:
        return None
    column, unit = match.column, match.unit
    if column.unit and squashed(written.unit_below) and not is_whole:
        below = units.find(written.unit_below)
        if not column.takes(below) or unit not in (None, below):
            fault = "contradicts it" if unit else f"is no unit of the {column.meaning}"
            reason = f"{written.unit_below!r} under the heading {fault}; {_units_of(column)}"
            table.problem_under(table.header_row, written.heading, reason)
        unit = unit or (below if column.takes(below) else column.unit)
    if unit and unit.suffix == "in" and re.search(r"\w(?<! in) in$", written.heading.lower()):
        table.doubt(
            "unit-cut-off",
            f"the heading {written.heading!r} is read as ending in inches, but its unit may have "
            "been cut off",
            "write the unit in brackets",
            heading=written.heading,
        )
    # Among several names for a text, the usual one wins; among numbers nothing may be guessed.
    order = 0 if column.numeric else match.place
    documented = match.exact and (unit is not None or not column.unit)
    return Bound(written, column, unit, (_DOCUMENTED if documented else _OTHER_NAME, order))


def _units_of(column: Column) -> str:
    assert column.unit
    symbols = (unit.symbol for unit in units.of(column.unit.dimension))
    return f"the {column.meaning} can be in {listed(symbols, 'or')}"


def _by_option(table: Table, written: Written, name: str) -> Bound | None:
    """A column named by --column. The option never overrules a unit that the table states."""
    schema = table.schema
    match = _choose(matches(name, schema.columns), written)
    if not match:
        return None
    column, stated, understood = (
        match.column,
        own_unit(written),
        matches(written.heading, (match.column,)),
    )
    unit = match.unit
    if column.numeric and stated and stated != unit:
        # A documented name such as current_a may be meant as no more than the column's name.
        if column.takes(stated) and (not unit or (unit == column.unit and not understood)):
            unit = stated
        else:
            reason = (
                f"the table gives this column in another unit than --column does with {name}; "
                "correct the unit in the table, and convert the numbers if they need it"
            )
            table.problem_under(table.header_row, written.heading, reason)
            unit = unit or column.unit
    return Bound(written, column, unit, (_BY_OPTION,))


def _check_options(table: Table, columns: list[Written], options: ReadOptions) -> None:
    """Refuse an option that would silently do nothing."""
    headings = [quoted(written) for written in columns]
    asked = [("--column", heading) for heading, _ in options.columns]
    for flag, heading in asked + [("--ignore-column", heading) for heading in options.ignored]:
        if not options.shared and squashed(heading) not in map(squashed, headings):
            reason = f"{flag} names {heading!r}, but the headings are {listed(headings, most=30)}"
            table.problem_under(table.header_row, None, reason)
    for heading, name in options.columns:
        known = [m for m in matches(name, table.schema.columns) if m.unit or not m.is_symbol]
        if not known and not options.shared:
            names = ", ".join(column.name for column in table.schema.columns)
            reason = f"--column names {name!r}, which is none of {names}"
            table.problem_under(table.header_row, heading, reason)


def _flaw(bound: Bound) -> str | None:
    """Why a column with a known name cannot be read at all, if that is so."""
    column = bound.column
    cells = [cell for cell in bound.written.cells.values() if not is_placeholder(cell)]
    if column.unit and not bound.unit and any(map(is_number, cells)):
        if not _cell_unit(bound.written):
            return (
                "the unit is missing; write it in the heading, in a row under it or in each "
                f"cell ({_units_of(column)})"
            )
    elif column.minor or bound.rank[0] == _OTHER_NAME:
        if cells and column.choices and not any(column.choice(c) is not None for c in cells):
            return f"its cells are not {listed(filter(None, column.choices), 'or')}"
        if cells and column.numeric and not any(map(is_number, cells)):
            return "its cells are not numbers"
    return None


def _usable(table: Table, bound: Bound) -> bool:
    """Whether a column can be read. If it cannot, that is recorded."""
    flaw, written, column = _flaw(bound), bound.written, bound.column
    if not flaw:
        return True
    lacks_unit = flaw.startswith("the unit")
    if table.schema.strict or column.required or (lacks_unit and not column.minor):
        table.problem_under(table.header_row, written.heading, flaw)
    else:
        table.doubt(
            "column-unreadable",
            f"the column {written.heading!r} may give the {column.meaning}, but it is not used, "
            f"because {flaw.partition(';')[0]}",
            f"{'write the unit in its heading' if lacks_unit else 'correct its cells'}, or give "
            f'--ignore-column "{quoted(written)}" if it does not matter',
            heading=written.heading,
        )
    return False


def _only_one(table: Table, rivals: list[Bound]) -> Bound:
    """The one to use of several columns with one meaning."""
    first, *others = sorted(rivals, key=lambda b: (not b.written.cells, b.rank))
    for other in others:
        heading, used = other.written.heading, first.written.heading
        ignore = f'--ignore-column "{quoted(other.written)}"'
        matters = bool(other.written.cells) and first.rank[0] != _BY_OPTION
        if squashed(heading) == squashed(used):
            table.problem_under(table.header_row, heading, "the column appears twice")
        elif table.schema.strict or (
            other.rank == first.rank and other.written.cells and other.column.numeric
        ):
            reason = f"it repeats {used}; keep one, or leave one out with --ignore-column"
            table.problem_under(table.header_row, heading, reason)
        elif matters and (
            any(map(is_number, other.written.cells.values()))
            if other.column.numeric
            else any(map(other.column.choice, other.written.cells.values()))
        ):
            table.doubt(
                "rival-columns",
                f"both {used!r} and {heading!r} may give the {first.column.meaning}, and only "
                "the first is used",
                f"give {ignore} if that is right, or else "
                f'--ignore-column "{quoted(first.written)}"',
                heading=heading,
            )
        else:
            table.note(
                "column-superseded",
                f"the column {heading!r} is not used, because {used!r} is",
                heading=heading,
            )
    return first


def _require(table: Table, keys: set[str], unused: list[Written]) -> None:
    for column in table.schema.missing(keys):
        reason = "this required column is missing"
        if others := [giver.name for giver in table.schema.givers(column)[1:]]:
            reason += f", and so is {listed(others, 'or')}, which can replace it"
        if unused:
            headings = listed((repr(quoted(written)) for written in unused), "or")
            reason += (
                f'; if {headings} holds the {column.meaning}, say so with --column "HEADING=NAME"'
            )
        table.problem_under(table.header_row, column.name, reason)


def bind(table: Table, columns: list[Written], options: ReadOptions) -> list[Bound]:
    """The columns to read, in the table's order. What is wrong with the others is recorded."""
    _check_options(table, columns, options)
    ignored = {squashed(heading) for heading in options.ignored}
    meant = {squashed(heading): name for heading, name in options.columns}
    by_key: dict[str, list[Bound]] = {}
    unused = []
    for written in columns:
        name = meant.get(squashed(quoted(written)))
        if squashed(quoted(written)) in ignored:
            table.note(
                "column-ignored",
                f"the column {quoted(written)!r} is left out on request",
                heading=written.heading,
            )
        elif bound := (name and _by_option(table, written, name)) or _by_heading(table, written):
            by_key.setdefault(bound.column.key, []).append(bound)
        else:
            unused.append(written)
    chosen = [_only_one(table, rivals) for rivals in by_key.values()]
    usable = [bound for bound in chosen if _usable(table, bound)]
    keys = set(by_key)
    if table.schema.strict:
        names = [column.name for column in table.schema.columns]
        for written in filter(lambda written: written.heading, unused):
            reason = f"there is no such column; {suggestion(written.heading, names)}"
            table.problem_under(table.header_row, written.heading, reason)
        unused = [written for written in unused if not written.heading]
    first = min((written.position for written in columns if written.heading), default=0)
    keys |= judge_unused(table, unused, keys, first)
    # A replacement that was set aside in doubt cannot stand for a required column.
    if table.header_row not in table.problems:
        keys = {bound.column.key for bound in usable}
    _require(table, keys, unused)
    return sorted(usable, key=lambda bound: bound.written.position)
