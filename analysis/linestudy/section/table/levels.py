"""Levels above a datum in the tables of a cross-section, whose ground is flat."""

from linestudy.tables import Table
from linestudy.tables.table import rows_in_words


def check_ground(table: Table) -> None:
    """Refuse levels that are measured against several grounds, and doubt a ground without them."""
    grounds = {number: row["ground"] for number, row in table.rows.items() if "ground" in row}
    with_level = [number for number in grounds if "above_datum" in table.rows[number]]
    if differing := [number for number in with_level if grounds[number] != grounds[with_level[0]]]:
        table.problem(
            differing[0],
            "ground",
            "a cross-section has flat ground, so give the level of the ground at the line in every "
            "row; for a slope, study a site",
        )
    if unused := [number for number in grounds if number not in with_level]:
        heading = table.heading("ground")
        table.doubt(
            "ground-not-used",
            f"{heading!r} is not used in {rows_in_words(unused)}, because a cross-section has flat "
            "ground and its heights are measured from that",
            "head the heights above_datum_m if they are levels above the same datum. Otherwise "
            "measure them from the ground at the line, and then empty these cells",
            rows=unused,
            heading=heading,
        )
