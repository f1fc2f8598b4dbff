"""Report the columns and the cells that a kind of table needs, and that this one lacks."""

from .table import Table, listed
from .written import Bound, Written, is_placeholder


def require_columns(
    table: Table, selected: list[Bound], attempted_keys: set[str], extra: list[Written]
) -> None:
    """Report each missing column, and name the extra columns that may hold it.

    `attempted_keys` are those that any heading names or misspells, whether or not it is selected.
    """
    if table.header_row in table.problems:
        keys = attempted_keys  # a column that has an error of its own is not missing as well
    else:
        # A replacement that was set aside in doubt cannot stand for a required column.
        keys = {bound.column.key for bound in selected}
    # A strict table has had each of its unknown headings refused already.
    candidates = [written for written in extra if not (table.schema.strict and written.heading)]
    for column in table.schema.missing(keys):
        reason = "this required column is missing"
        if others := [giver.name for giver in table.schema.givers(column)[1:]]:
            reason += f", and so is {listed(others, 'or')}, which can replace it"
        if candidates:
            headings = listed((repr(written.option_name) for written in candidates), "or")
            reason += (
                f'; if {headings} holds the {column.meaning}, say so with --column "HEADING=NAME"'
            )
        table.problem_under(table.header_row, column.name, reason)


def require_cells(table: Table, selected: list[Bound]) -> None:
    """Report each row that leaves a required column empty."""
    absent = table.schema.missing(set(table.given))
    for row in table.rows:
        keys = {
            bound.column.key
            for bound in selected
            if row in bound.written.cells
            and not (bound.column.numeric and is_placeholder(bound.written.cells[row]))
        }
        missing = [column for column in table.schema.missing(keys) if column not in absent]
        if len(missing) > 1 and len(keys) <= 1 and row not in table.problems:
            lacks = listed((column.meaning for column in missing), "or")
            table.problem(row, None, f"it has no {lacks}; if it is a remark, begin it with #")
        else:
            for column in missing:
                table.problem(row, column.key, f"every row needs its {column.meaning}")
