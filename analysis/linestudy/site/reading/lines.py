"""Which rows of a line are stations, and which only give the ground."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace

from linefields.fields.arrays import Real
from linestudy.section.model.corridor import Corridor
from linestudy.site.geometry import GroundPoint, RouteLine, Station
from linestudy.tables import Table, label

#: The kinds of end at which a line does not run on.
STOPPING = ("stops", "terminal")
_ANSWER = label(
    "tower",
    "answer",
    choices={"yes": "y, true, ja, wahr, да|так", "no": "n, false, nein, falsch, нет|ні"},
)


def tower_marks(table: Table) -> dict[int, bool]:
    """Whether each row is a tower, for the rows that say so. The column may hold names instead."""
    cells = {row: values["tower"] for row, values in table.rows.items() if "tower" in values}
    if set(cells.values()) <= {"0", "1"} and len(cells) > 2:
        return {row: cell == "1" for row, cell in cells.items()}
    answers = {row: _ANSWER.choice(cell) for row, cell in cells.items()}
    if not any(answers.values()):
        return {}
    for row in (row for row, answer in answers.items() if not answer):
        reason = f"{cells[row]!r} is neither yes nor no; a tower's name goes in the column station"
        table.problem(row, "tower", reason)
    return {row: answer == "yes" for row, answer in answers.items() if answer}


def _is_buried(*sections: Corridor) -> bool:
    return all(c.y <= 0 for section in sections for c in section.conductors)


def _stations(
    table: Table, rows: Sequence[int], sections: Mapping[int, Corridor], marks: Mapping[int, bool]
) -> list[int]:
    """The rows whose sections count. That of a cable needs no tower."""
    for row in rows:
        if row not in sections and marks.get(row, "ground" not in table.rows[row]):
            reason = "every row needs its section, unless it is no tower and gives the ground"
            table.problem(row, "section", reason)
    own = [r for r in rows if r in sections and (marks.get(r, True) or _is_buried(sections[r]))]
    if not own and not table.problems:
        table.problem(
            rows[0], "section", "no row of this line is a tower or a cable with a section"
        )
    return own


def line_of(
    table: Table,
    name: str,
    places: Mapping[int, Real],
    sections: Mapping[int, Corridor],
    marks: Mapping[int, bool],
) -> RouteLine:
    """The line in the rows that `places` has. What is wrong with it is recorded in `table`."""
    rows = list(places)
    own = _stations(table, rows, sections, marks)
    stations: list[Station] = []
    points = []
    for row in rows if own else ():
        (east, north), ground = places[row].tolist(), table.rows[row].get("ground")
        index = bisect_left(own, row)
        after = own[min(index, len(own) - 1)]
        before = row if row == after else own[max(index - 1, 0)]
        if row == after or _is_buried(sections[before], sections[after]):
            named = table.rows[before]["section"], table.source, table.title
            station = Station(east, north, sections[before], *named, row, ground)
            stations.append(replace(station, marked=marks.get(row, False), follows=before != after))
        else:
            points.append(GroundPoint(east, north, ground, len(stations) - 1, row))

    ends = ({rows[k], stations[k].row} if stations else {rows[k]} for k in (0, -1))
    first, last = ({row for row in end if table.rows[row].get("end") in STOPPING} for end in ends)
    for row in rows:
        if table.rows[row].get("end") in STOPPING and row not in first | last:
            reason = "only the first or last station of a line can stop; give the rest another name"
            table.problem(row, "end", reason)
    for side, stopping in ((0, first), (-1, last)):
        if stations and any(table.rows[row]["end"] == "terminal" for row in stopping):
            stations[side] = replace(stations[side], terminal=True)
    return RouteLine(name, stations, (bool(first), bool(last)), points)
