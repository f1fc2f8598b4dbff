"""Decide which column each heading stands for, and in which unit."""

import re
from typing import NamedTuple

from . import units
from .columns import Column, Match, matches
from .options import ReadOptions
from .spelling import squashed
from .table import Table, listed
from .units import Unit
from .written import Bound, Naming, Written, units_allowed

#: "Diameter in" may be the start of "Diameter in mm", but "Diameter in in" is complete.
_ENDS_IN_LONE_IN = re.compile(r"\w(?<! in) in$")


class Interpreted(NamedTuple):
    """The columns that have a meaning, and those that have none. Ignored ones are in neither."""

    named: list[Bound]
    extra: list[Written]


def _best_match(found: tuple[Match, ...], written: Written) -> Match | None:
    """The match that agrees with the unit in the heading, under it or in the cells."""
    if not found:
        return None
    if found[0].unit:
        return found[0]
    below = units.find(written.unit_below)
    agreeing = [match for match in found if match.column.takes(below or written.cell_unit)]
    texts = [match for match in found if not match.column.numeric]
    plain_names = [match for match in found if not match.is_symbol]
    preferred = agreeing + texts if below else texts + agreeing
    return next(iter(preferred + plain_names), None)


def _match_with_cell_below(written: Written, columns: tuple[Column, ...]) -> Match | None:
    """The match of a heading that gets a unit only when it is read on into the cell below."""
    together = matches(f"{written.heading} {written.unit_below}", columns)
    alone = matches(written.heading, columns)
    has_own_unit = bool(alone and alone[0].unit)
    return together[0] if together and together[0].unit and not has_own_unit else None


def _reconcile_unit_below(table: Table, written: Written, match: Match) -> Unit | None:
    """The unit of a heading, which the cell below may supply but must not contradict."""
    column = match.column
    if not column.unit or not squashed(written.unit_below):
        return match.unit
    below = units.find(written.unit_below)
    if column.takes(below) and match.unit in (None, below):
        return below
    fault = "contradicts it" if match.unit else f"is no unit of the {column.meaning}"
    reason = f"{written.unit_below!r} under the heading {fault}; {units_allowed(column)}"
    table.problem_under(table.header_row, written.heading, reason)
    return match.unit or column.unit


def _doubt_inches(table: Table, written: Written, unit: Unit | None) -> None:
    if unit and unit.suffix == "in" and _ENDS_IN_LONE_IN.search(written.heading.lower()):
        table.doubt(
            "unit-may-be-cut-off",
            f"the heading {written.heading!r} is read as ending in inches, but its unit may have "
            "been cut off",
            "write the unit in brackets",
            rows=[table.header_row],
            heading=written.title,
        )


def _by_heading(table: Table, written: Written) -> Bound | None:
    """A column named by its own heading."""
    columns = table.schema.columns
    if match := _match_with_cell_below(written, columns):
        unit = match.unit
    elif match := _best_match(matches(written.heading, columns), written):
        unit = _reconcile_unit_below(table, written, match)
    else:
        return None
    _doubt_inches(table, written, unit)
    column = match.column
    is_documented = match.exact and (unit is not None or not column.unit)
    naming = Naming.DOCUMENTED_NAME if is_documented else Naming.OTHER_NAME
    if match.may_be_level:
        naming = Naming.HEIGHT_OR_LEVEL
    # Among several names for a text, the usual one wins; among numbers nothing may be guessed.
    return Bound(written, column, unit, naming, 0 if column.numeric else match.preference)


def _by_option(table: Table, written: Written, name: str) -> Bound | None:
    """A column named by --column. The option never overrules a unit that the table states."""
    match = _best_match(matches(name, table.schema.columns), written)
    if not match:
        return None
    column, asked = match.column, match.unit
    is_known = matches(written.heading, table.schema.columns)
    stated = written.stated_unit if is_known else written.unit_among([column])
    if not column.numeric or stated in (None, asked):
        return Bound(written, column, asked, Naming.BY_OPTION)
    # A documented name such as current_a may be meant as no more than the column's name, unless
    # the heading names that column already.
    only_names_it = not asked or (asked == column.unit and not matches(written.heading, (column,)))
    if only_names_it and column.takes(stated):
        return Bound(written, column, stated, Naming.BY_OPTION)
    reason = (
        f"the table gives this column in another unit than --column does with {name}; "
        "correct the unit in the table, and convert the numbers if they need it"
    )
    table.problem_under(table.header_row, written.heading, reason)
    return Bound(written, column, asked or column.unit, Naming.BY_OPTION)


def _refuse_idle_options(table: Table, columns: list[Written], options: ReadOptions) -> None:
    """Refuse an option that would silently do nothing."""
    headings = [written.option_name for written in columns]
    asked = [("--column", heading) for heading, _ in options.columns]
    asked += [("--ignore-column", heading) for heading in options.ignored]
    for flag, heading in asked:
        if squashed(heading) not in map(squashed, headings):
            reason = f"{flag} names {heading!r}, but the headings are {listed(headings, most=30)}"
            table.problem_under(table.header_row, None, reason)
    for heading, name in options.columns:
        if not any(m.unit or not m.is_symbol for m in matches(name, table.schema.columns)):
            names = ", ".join(column.name for column in table.schema.columns)
            reason = f"--column names {name!r}, which is none of {names}"
            table.problem_under(table.header_row, heading, reason)


def interpret_headings(table: Table, columns: list[Written], options: ReadOptions) -> Interpreted:
    """Give each column the meaning that an option or else its heading names, if there is one."""
    if not options.shared:
        _refuse_idle_options(table, columns, options)
    ignored = {squashed(heading) for heading in options.ignored}
    meant = {squashed(heading): name for heading, name in options.columns}
    named, extra = [], []
    for written in columns:
        spelling = squashed(written.option_name)
        if spelling in ignored:
            table.ignored[written.heading] = list(written.cells.values())
            table.note(
                "column-ignored",
                f"the column {written.option_name!r} is left out on request",
                rows=[table.header_row],
                heading=written.title,
            )
            continue
        by_option = _by_option(table, written, meant[spelling]) if spelling in meant else None
        if bound := by_option or _by_heading(table, written):
            is_implied = bound.column.unit_implied and not bound.unit
            named.append(bound._replace(unit=bound.column.unit) if is_implied else bound)
        else:
            extra.append(written)
    return Interpreted(named, extra)
