"""What is read from a workbook is what its user sees."""

import io
import re
import zipfile
from pathlib import Path

import pytest
from section_cases import doubt_ids, note_ids, study
from table_cases import HEADER, ROWS, edited, saved, written

from linefields.errors import InputError
from linestudy.section.table.columns import CONDUCTORS
from linestudy.section.table.reading import read_conductors
from linestudy.tables import Schema, label, parameter, read_table

SAVED = Path(__file__).parent / "saved_workbooks"


@pytest.mark.parametrize(
    ("name", "peak_ut"),
    [
        ("base", 41.36),
        ("format_ft", 40.24),
        # These two hold only the stronger of the two circuits of "base".
        ("format_A_no_heading_unit", 41.38),
        ("superscript", 41.38),
    ],
)
def test_a_saved_workbook_gives_its_field(name, peak_ut):
    verdict = study(SAVED / f"{name}.xlsx", limit_ut=10).verdict
    assert 1e6 * verdict.judgements[0].value == pytest.approx(peak_ut, abs=0.005)
    assert (verdict.overall, doubt_ids(verdict.findings)) == ("exceeded", [])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("vlookup_failed", "cell A5 .*#N/A"),
        ("rows_str_formula", "formula in cell C5"),
        ("date_cell", r"row 2, column y_m: .*a date \(2026-05-12\)"),
    ],
)
def test_a_saved_workbook_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        read_conductors(SAVED / f"{name}.xlsx")


def test_hidden_shields_withhold_a_met():
    verdict = study(SAVED / "hidden_cols.xlsx", limit_ut=25).verdict
    assert (verdict.overall, set(doubt_ids(verdict.findings))) == (
        "undecided",
        {"hidden-column-counted"},
    )


def test_a_block_merged_over_rows_and_columns_is_filled_down():
    read = read_conductors(SAVED / "merge_block.xlsx")
    assert ([c.sag for c in read.conductors], read.findings) == ([11] * 3, [])


def test_a_number_merged_across_headings_stands_under_each(table):
    rows = [[*HEADER[:3], "Type", "current_a"], ["A", 0, 9, 800]]
    raw = saved(lambda book: book["line"].merge_cells("D2:E2"), line=rows)
    assert read_conductors(table(raw)).conductors[0].current == 800


def test_a_value_that_a_merged_cell_covers_is_not_read(table):
    def merge(_, sheet):
        sheet.merge_range("D2:D4", 1500)
        sheet.write("D3", 5)

    assert {c.current for c in read_conductors(table(written(merge))).conductors} == {1500}


def one_cell(table, heading, write, schema=CONDUCTORS):
    """A table with one row, whose last cell is made by `write(book, sheet)`."""
    rows = [["x_m", "y_m", heading], [0, 9]] if schema is CONDUCTORS else [["case", heading], ["a"]]
    return read_table(table(written(write, line=rows)), schema)


def formatted(value, code, cell="C2"):
    return lambda book, sheet: sheet.write(cell, value, book.add_format({"num_format": code}))


@pytest.mark.parametrize(
    ("heading", "stored", "code", "amperes"),
    [
        ("current_a", 1.2, '0.0" kA"', 1200),
        ("Current", 1.2, r"0.0\ \k\A", 1200),
        ("Current", 1200, 'General" A"', 1200),
        ("Current", 1200, "#,##0 [$A-409]", 1200),
        ("current_a", 1250, '0.0," kA"', 1250),
        ("current_ka", 1250, "0.0,", 1250),
        ("Current", 1250, '[>=1000]0.0," kA";0" A"', 1250),
        ("Current", 800, '[>=1000]0.0," kA";0" A"', 800),
        ("Current", -1.125, '0.0" kA";-0.0" kA";"none";@', -1125),
        ("current_a", -800, "#,##0_);[Red](#,##0)", -800),
        ("current_a", 0, '0;-0;"–"', 0),
        ("current_a", 812.46, "0", 812.46),
        ("current_a", 1200, "0.00E+00", 1200),
        ("current_a", 1200, r"#\ ##0", 1200),
        ("current_a", 1200, '_-* #,##0.00_-;-* #,##0.00_-;_-* "-"??_-;_-@_-', 1200),
    ],
)
def test_a_number_is_read_with_the_unit_and_scale_of_its_format(
    table, heading, stored, code, amperes
):
    read = one_cell(table, heading, formatted(stored, code))
    assert (read.rows[2]["current"], read.findings) == (amperes, [])


@pytest.mark.parametrize(
    ("stored", "code"),
    [(800, ";;;"), (-800, "0;0"), (800, '"-"0'), (800, '0" per wire"'), (800, '0"."0')],
)
def test_a_format_that_shows_something_else_is_a_doubt(table, stored, code):
    read = one_cell(table, "current_a", formatted(stored, code))
    assert (read.rows[2]["current"], doubt_ids(read.findings)) == (
        stored,
        ["format-not-understood"],
    )


@pytest.mark.parametrize("code", ["0%", 9, '0" kV"'])
def test_a_format_with_a_unit_of_another_quantity_is_refused(table, code):
    with pytest.raises(InputError, match="not in a unit of the current"):
        one_cell(table, "current_a", formatted(0.8, code))


@pytest.mark.parametrize(("name", "expected"), [("load_factor", 0.7), ("error_percent", 70)])
def test_a_percentage_is_read_as_it_is_shown(table, name, expected):
    schema = Schema("cases", (label("case", "label"), parameter(name)), 9, strict=True)
    assert one_cell(table, name, formatted(0.7, "0%", "B2"), schema).rows[2][name] == expected
    assert read_table(table(f"case,{name}\na,70 %\n"), schema).rows[2][name] == expected


def test_a_label_is_read_with_the_text_of_its_format(table):
    assert one_cell(table, "phase", formatted(2, '"L"0')).rows[2]["phase_letter"] == "L2"


def rich(*runs, cell="C2"):
    """A text of several runs. A pair gives a run and its font."""

    def write(book, sheet):
        parts = [(book.add_format(r[1]), r[0]) if isinstance(r, tuple) else (r,) for r in runs]
        sheet.write_rich_string(cell, *(part for run in parts for part in run))

    return write


RAISED, LOWERED, STRUCK = {"font_script": 1}, {"font_script": 2}, {"font_strikeout": True}


@pytest.mark.parametrize(
    ("runs", "note"),
    [
        (("900", ("1", RAISED)), "footnote-mark-unused"),
        (("900", ("a)", RAISED)), "footnote-mark-unused"),
        (("900", ("1", LOWERED)), "footnote-mark-unused"),
        (("0.9 kA", ("2,3", RAISED)), "footnote-mark-unused"),
        (("900", ("*", RAISED)), "footnote-mark-unused"),
        ((("700", STRUCK), " 900"), "struck-text-unused"),
        (("9", ("5", STRUCK), "00"), "struck-text-unused"),
    ],
)
def test_a_footnote_mark_or_a_struck_digit_is_no_part_of_the_number(table, runs, note):
    read = one_cell(table, "current_a", rich(*runs))
    assert (read.rows[2]["current"], note_ids(read.findings)) == (900, [note])


@pytest.mark.parametrize("runs", [("10", ("3", RAISED)), ("9×10", ("2", RAISED))])
def test_what_may_be_a_power_is_refused(table, runs):
    with pytest.raises(InputError, match=r"10[²³]"):
        one_cell(table, "current_a", rich(*runs))


def test_a_raised_circle_is_a_degree_sign(table):
    read = one_cell(table, "Angle", rich("30", ("0", RAISED)))
    assert read.given["phase"].values == [30]


def test_a_heading_keeps_its_power_and_loses_its_footnote_mark(table):
    def write(book, sheet):
        rich("Current (A)", ("1", RAISED), cell="D1")(book, sheet)
        rich("Size (mm", ("2", RAISED), ")", cell="F1")(book, sheet)
        sheet.write("F2", 630)

    read = read_conductors(table(written(write)))
    assert ({c.current for c in read.conductors}, read.doubts) == ({1200}, [])


def with_formula(cell, *, calculated):
    """The workbook of `ROWS`, with this XML in place of its first current."""

    def edit(name, xml):
        xml = xml.replace(b' fullCalcOnLoad="1"', b"") if calculated else xml
        return re.sub(rb'<c r="D2">.*?</c>', cell.encode(), xml)

    return edited(written(), edit)


@pytest.mark.parametrize("kind", ["n", "str", "s", "b", "e"])
def test_a_formula_without_a_value_is_uncalculated_whatever_its_type(table, kind):
    raw = with_formula(f'<c r="D2" t="{kind}"><f>Z9</f></c>', calculated=True)
    with pytest.raises(InputError, match="formula in cell D2"):
        read_conductors(table(raw))


def test_a_formula_may_give_an_empty_text_only_in_a_calculated_workbook(table):
    cell = '<c r="D2" t="str"><f>IF(Z9,1,"")</f><v></v></c>'
    assert read_conductors(table(with_formula(cell, calculated=True))).conductors[0].current == 0
    with pytest.raises(InputError, match="formula in cell D2"):
        read_conductors(table(with_formula(cell, calculated=False)))


def test_a_date_in_iso_form_is_named_as_a_date(table):
    raw = with_formula('<c r="D2" t="d"><v>2026-05-12T00:00:00</v></c>', calculated=True)
    with pytest.raises(InputError, match=r"a date \(2026-05-12\)"):
        read_conductors(table(raw))


def renamed(raw, rename):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(rename(name), old.read(name))
    return buffer.getvalue()


MACRO_SHEET = b'<sheet name="Module1" sheetId="9" state="veryHidden" r:id=""/></sheets>'
ARCHIVES = {
    "backslashes": lambda raw: renamed(raw, lambda name: name.replace("/", "\\")),
    "another letter case": lambda raw: renamed(raw, lambda name: name.replace("/sh", "/Sh")),
    "a sheet without a part": lambda raw: edited(
        raw, lambda _, xml: xml.replace(b"</sheets>", MACRO_SHEET)
    ),
}


@pytest.mark.parametrize("form", ARCHIVES)
def test_an_unusual_archive_reads_like_the_usual_one(table, form):
    read = read_conductors(table(ARCHIVES[form](written())))
    assert [[c.name, c.x, c.y, c.current] for c in read.conductors] == [r[:4] for r in ROWS[1:]]


def test_a_missing_part_is_named(table):
    raw = renamed(written(), lambda name: name.replace("sheet1", "other"))
    with pytest.raises(InputError, match=r"part xl/worksheets/sheet1\.xml is missing"):
        read_conductors(table(raw))
