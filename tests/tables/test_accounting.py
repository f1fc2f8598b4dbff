"""Whatever is typed into a table, each filled cell is read, refused or named as unused."""

import csv
import io
import random
import re

import pytest
from table_cases import written

from linefields.errors import InputError
from linestudy.runs import cases
from linestudy.section.table.columns import CONDUCTORS
from linestudy.section.table.places import PLACES
from linestudy.site import places_table
from linestudy.site.loops_table import LOOPS
from linestudy.site.route_table import ROUTES
from linestudy.tables import read_table

#: Each kind of table, and its headings. The first column holds text, and the others numbers.
KINDS = {
    "conductors": (CONDUCTORS, ["name", "x_m", "y_m", "current_a", "span_m"]),
    "places": (PLACES, ["name", "x_m", "height_m"]),
    "route": (ROUTES, ["section", "east_m", "north_m"]),
    "site places": (places_table._schema(100), ["name", "east_m", "north_m", "height_m"]),
    "loops": (LOOPS, ["loop", "east_m", "north_m", "height_m"]),
    "cases": (cases._schema("your_line"), ["case", "limit_ut", "height_m"]),
}
ERRORS = ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#VALUE!", "#NV", "#Н/Д", "#ЗНАЧ!", "Err:502"]
OTHER_HEADINGS = ["Notes", "Winter", "fid", "Type", "No.", "Owner (km)", ""]


def clean_table(headings, rng):
    numbers = iter(rng.sample(range(10, 60), 4 * len(headings)))
    return [headings[:], *([f"row{k}", *(next(numbers) for _ in headings[1:])] for k in "abcd")]


def scribble(rng):
    """A cell that no other cell repeats."""
    mark = "".join(rng.choices("ghjqwz", k=6))
    number = rng.randrange(6001, 9900) / 100
    return rng.choice([mark, mark, f"# {mark}", f"Note: {mark}", f"* {mark}", number, number])


def add_scribbles(rows, rng):
    """Add a row, a column or a single cell, anywhere."""
    width = max(map(len, rows))
    for row in rows:
        row += [None] * (width - len(row))
    match rng.choice(["row", "row", "blank row", "column", "cell"]):
        case "row":
            cells = [None] * rng.choice([0, 0, 1]) + [
                scribble(rng) for _ in range(rng.randint(1, 3))
            ]
            rows.insert(rng.choice([0, len(rows), rng.randint(0, len(rows))]), cells)
        case "blank row":
            rows.insert(rng.randint(0, len(rows)), [])
        case "column":
            position, heading = rng.randint(0, width), rng.choice(OTHER_HEADINGS)
            for row in rows:
                is_header = any(str(cell).endswith("_m") for cell in row)
                is_filled = any(row) and rng.random() < 0.7
                row.insert(position, heading if is_header else scribble(rng) if is_filled else None)
        case "cell":
            rng.choice(rows).extend([*[None] * rng.choice([0, 3, 300]), scribble(rng)])


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def as_xlsx(rows):
    return written(line=rows)


def is_named(table, row, index, heading):
    """Whether a note or a doubt names the cell's row, or else its column."""
    if row not in table.rows:
        return any(row in finding.place.rows for finding in table.findings)
    title = repr(heading or f"column {index + 1}")
    return any(title in finding.finding for finding in table.findings)


def lost_cells(table, rows):
    header = dict(enumerate(rows[table.header_row - 1]))
    return [
        (number, index, cell)
        for number, row in enumerate(rows, 1)
        for index, cell in enumerate(row)
        if cell
        and number != table.header_row
        and cell not in (values := table.rows.get(number, {}).values())
        and str(cell) not in values
        and not is_named(table, number, index, header.get(index))
    ]


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("kind", KINDS)
def test_no_cell_is_lost(table, kind, save):
    schema, headings = KINDS[kind]
    accepted = 0
    for seed in range(60):
        rng = random.Random(f"{kind} {seed}")
        rows = clean_table(headings, rng)
        for _ in range(rng.randint(1, 3)):
            add_scribbles(rows, rng)
        try:
            read = read_table(table(save(rows)), schema)
        except InputError:
            continue
        assert lost_cells(read, rows) == [], rows
        accepted += 1
    assert accepted >= 12  # refusing everything would lose no cell either


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("kind", KINDS)
def test_a_spreadsheet_error_is_refused_by_its_cell(table, kind, save):
    schema, headings = KINDS[kind]
    for seed in range(20):
        rng = random.Random(f"{kind} {seed}")
        rows, error = clean_table(headings, rng), rng.choice(ERRORS)
        index, column = rng.randint(0, len(rows)), 0
        if 0 < index < len(rows) and rng.random() < 0.4:
            column = rng.randrange(len(headings))
            rows[index][column] = error
        else:  # a title, a row or a footnote of errors
            rows.insert(index, [error] * rng.choice([1, len(headings)]))
        cell = f"cell {'ABCDE'[column]}{index + 1} "
        with pytest.raises(InputError, match=f"{cell}.*{re.escape(error)}"):
            read_table(table(save(rows)), schema)


@pytest.mark.parametrize(
    ("heading", "expected"), [("Winter", "numbers-unused"), ("Notes", "columns-unused")]
)
def test_an_error_in_an_unused_column_counts_as_a_number(table, heading, expected):
    (finding,) = read_table(table(f"x_m,y_m,{heading}\n0,9,#REF!\n"), CONDUCTORS).findings
    assert finding.id == expected


def test_a_cell_beside_the_header_that_is_no_part_of_it_is_named(table):
    content = ",Position (m),,Winter\nName,X,Y,Current\nas built,,,A\nA,0,9,100\n"
    (note,) = read_table(table(content), CONDUCTORS).findings
    assert (note.id, note.place.rows) == ("text-taken-as-remark", (1, 3))
    assert re.findall(r"\b[A-D]\d\b", note.finding) == ["D1", "A3"]
