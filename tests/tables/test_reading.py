"""A table gives the same conductors however it was saved, or one message that says why not."""

import io
import zipfile

import pytest
from helpers import invoke, records
from openpyxl import Workbook

from linefields.errors import InputError
from linestudy.section.table.reading import read_conductors

CLEAN = """name,circuit,x_m,y_m,current_a,phase_deg
Фаза А,Линия 1,-0.5,-1.125,1000,-120
Фаза В,Линия 1,0,-1.125,1000,0
Фаза С,Линия 1,0.5,-1.125,1000,120
"""
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [line.split(",") for line in CLEAN.splitlines()]
TYPED = [ROWS[0], *([*row[:2], *map(float, row[2:])] for row in ROWS[1:])]


def workbook(rows, merge=None, first_sheet=None):
    book, buffer = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if merge:
        book.active.merge_cells(merge)
    if first_sheet:
        book.create_sheet("About", 0).append(first_sheet)
    book.save(buffer)
    return buffer.getvalue()


SAVED = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251")
    },
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": EUROPEAN,
    "a Russian Excel": EUROPEAN.replace("\n", "\r\n").encode("cp1251"),
    "a separator line": "sep=;\n" + EUROPEAN,
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "capitals and spaces": CLEAN.replace("x_m", " X (m) ")
    .replace("name", "NAME")
    .replace(",", " ,\u00a0"),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n,,,,,\n\n"),
    "a title": "Route 7; north, as built\nName,A. N. Other\n\n" + CLEAN + "# checked\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "quotes": "\n".join(",".join(f'"{cell}"' for cell in row) for row in ROWS),
    "a column of notes": "\n".join(",".join([*row, "notes"]) for row in ROWS),
    "xlsx": workbook(TYPED),
    "xlsx of text": workbook(ROWS),
    "xlsx with a title and a cover": workbook([["Route 7"], [], *TYPED], first_sheet=["Read me"]),
    "xlsx with merged cells": workbook(TYPED, merge="B2:B4"),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_form_reads_like_the_clean_file(table, form):
    expected = read_conductors(table(CLEAN)).conductors
    assert (expected[0].name, expected[0].y) == ("Фаза А", -1.125)
    assert read_conductors(table(SAVED[form])).conductors == expected


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Câble é", "cp1252"),
        ("Süd", "cp1252"),
        ("Ж", "cp1251"),
        ("架空送電線の第一相です", "cp932"),
        ("ЛЭП 110 кВ №2", "cp1251"),
        ("ПвЭгаПу-110", "cp1251"),
        ("Трос Ї", "cp1251"),
    ],
)
def test_a_guessed_code_page_is_right_and_is_reported(table, name, page):
    read = read_conductors(table(f"name,x_m,y_m\n{name},0,1\n".encode(page)))
    assert read.conductors[0].name == name
    note = read.findings[0]
    assert (note.id, note.is_doubt) == ("encoding-guessed", False)
    assert page in note.finding


def test_one_stray_byte_does_not_garble_the_other_names(table):
    read = read_conductors(table(CLEAN.encode() + b"\xe9,,9,9\n"))
    assert read.conductors[0].name == "Фаза А"
    assert read.findings[0].id == "encoding-guessed"


def test_the_encoding_can_be_given(table):
    path = table("name,x_m,y_m\nŁódź,0,1\n".encode("cp1250"))
    assert records(invoke("currents", path, "--encoding", "cp1250").stdout)[0]["name"] == "Łódź"


def test_units_of_length_are_converted(table):
    (c,) = read_conductors(table("x_mm,y_ft,diameter_in\n1500,10,2\n")).conductors
    assert (c.x, c.y, c.diameter) == pytest.approx((1.5, 3.048, 0.0508), rel=1e-15)


def test_labels_group_in_any_letter_case(table):
    rows = "x_m,y_m,circuit,bonding\n0,-1,North,Single point\n1,-1,NORTH,single-point\n"
    first, second = read_conductors(table(rows)).conductors
    assert (first.circuit, first.bonding) == (second.circuit, second.bonding)


BAD = [
    ("x_m,current_a\n0,1", "row 1, column y_m: this required column is missing"),
    ("x_m,y_m,curent_a\n0,1,1", "row 1, column curent_a: .*did you mean current_a"),
    ("x_furlong,y_m\n0,1", "row 1, column x_m: .*missing; if 'x_furlong' holds"),
    ("x_m,y_m,phase\n0,1,120", "column phase: .*did you mean phase_deg"),
    ("x_m,y_m,x_ft\n0,1,0", "column x_ft: it repeats x_m"),
    ("x_m,y_m,y_m\n0,1,2", "column y_m: the column appears twice"),
    ('Title\n\nx_m,y_m,current_a\n0,1.5,"1,000"', "row 4, column current_a: '1,000' is ambiguous"),
    ("x_m;y_m;current_a\n0;1,5;1.000", "row 2, column current_a: .*ambiguous"),
    ("x_m;y_m\n0;1,250", "row 2, column y_m: .*ambiguous"),
    ("x_m,y_m\n0,1,5", "row 2, column 3: .*decimal comma"),
    ("x_m,y_m\n0,nan", "row 2, column y_m: .*not a finite number"),
    ("x_m,y_m\n0,1\n1,", "row 3, column y_m: .*height above ground"),
    ('x_m,y_m,name\n0,1,"A\n1,1,B\n', "row 2, column 3: .*quote"),
    ('x_m,y_m,notes\n0,1,"as built\n1,1,\n', "row 2, column 3: a quote is never closed"),
    ('x_m,y_m,name\n0,1,"A\n1,1,"B\n', "row 2, column name: .*quote"),
    (workbook([["x_m", "y_m"], [0, 1], ["=A2+1", 2]]), "row 3, column x_m: the formula in cell A3"),
    ("x_m,y_m,diameter_m\n0,1,-1", "row 2, column diameter_m: .*range"),
    ("x_m,y_m,diameter_mm\n0,5,30\n0.02,5,30", "row 3, column x_m: .*overlaps"),
    ("x_m,y_m\n0,5\n0,5", "row 3, column x_m: .*overlaps"),
    ("x_m,y_m,sag_m,span_m\n0,20,9.3,300\n0,15,,", "row 3, column x_m: .*overlaps"),
    ("x_m,y_m,sag_ft,span_m\n0,10,40,300", "row 2, column sag_ft: .*reaches the ground"),
    ("x_m,y_m,sag_m\n0,10,3", "row 2, column span_m"),
    ("x_m,y_m,voltage_kv\n0,10,110", "row 2, column diameter_m"),
    ("x_m,y_m,diameter_m,subconductors\n0,10,0.03,2", "row 2, column bundle_diameter_m"),
    ("x_m,y_m,subconductors\n0,10,2.5", "row 2, column subconductors: .*whole"),
    ("x_m,y_m,bonding\n0,-1,both", "row 2, column bonding: .*both_ends"),
    ("x_m,y_m,bonding\n0,-1,both_ends", "row 2, column shield_radius_m"),
    ("x_m,y_m,loop,resistance_ohm_per_m,diameter_m\n0,1,L,1e-4,0.01", "column loop: .*second row"),
    ("name,x_m,y_m\nA,1,2\nTotal,3,5", "row 3, column name: .*totals"),
    ("name,x_m,y_m\nA\0,1,2", "line 2 has a NUL byte"),
    ("", "no row is a header"),
    ("x_m,y_m\n", "no rows below"),
    ("x_m,y_m\n" + "".join(f"{i},1\n" for i in range(501)), "more than 500 rows"),
    (b"\xd0\xcf\x11\xe0old", "save it as xlsx"),
    (b"PK\x03\x04broken", "not a readable xlsx"),
    (
        workbook([["x_m", "y_m", "current_a"], [0, 1, "=2*500"]]),
        "row 2, column current_a: the formula",
    ),
]


@pytest.mark.parametrize(("content", "message"), BAD, ids=[message for _, message in BAD])
def test_a_mistake_gets_one_message_with_its_place(table, content, message):
    path = table(content)
    with pytest.raises(InputError, match=f"line.csv.*{message}"):
        read_conductors(path)
    result = invoke("profile", path)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)


@pytest.mark.slow
def test_huge_files_are_refused(table):
    with pytest.raises(InputError, match="larger than 20 MB"):
        read_conductors(table(b"\n" * 20_000_001))
    buffer = io.BytesIO(workbook(TYPED))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(100_000_001))
    with pytest.raises(InputError, match="unpacks to over 100 MB"):
        read_conductors(table(buffer.getvalue()))


def test_names_stay_text_in_a_spreadsheet(table):
    path = table('name,x_m,y_m\n=1+1,0,1\n"a,""b""",1,1\n007,2,1\n#1,3,1\n')
    assert [row["name"] for row in records(invoke("currents", path).stdout)] == [
        "'=1+1",
        'a,"b"',
        "007",
        "#1",
    ]
