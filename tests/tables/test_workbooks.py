"""Workbooks are read as a stream, once, and with what a spreadsheet shows but does not compute."""

import io
import re
from datetime import datetime

import pytest
from helpers import invoke
from openpyxl import load_workbook
from openpyxl.styles import Font
from table_cases import ROWS, edited, saved, written

from linefields.errors import InputError
from linestudy.judging.findings import InputPlace
from linestudy.runs.cases import read_cases
from linestudy.section.table.columns import CONDUCTORS
from linestudy.section.table.places import read_places
from linestudy.section.table.reading import read_conductors
from linestudy.tables import ReadOptions, layout, sheet_names, workbook
from linestudy.tables.cell_kinds import address


def test_cells_agree_with_openpyxl():
    def decorate(book, sheet):
        sheet.write_rich_string("A6", "Фаза ", book.add_format({"bold": True}), "<А> & Б")
        sheet.write_datetime("B6", datetime(2026, 5, 1), book.add_format({"num_format": "d.m"}))
        sheet.write("C6", 1.5, book.add_format({"num_format": '0.0 "m"'}))
        sheet.write_formula("D6", "=2*3", None, 6)
        sheet.write_formula("E6", "=1/0", None, "#DIV/0!")
        sheet.write_row("AB8", [True, 1e-7, " padded "])

    raw = written(decorate)
    theirs = load_workbook(io.BytesIO(raw), data_only=True)["line"]
    ours = {
        address(row.number, index): cell
        for row in workbook.Workbook(raw).rows("line")
        for index, cell in enumerate(row.cells)
        if cell is not None
    }
    assert ours == {c.coordinate: c.value for row in theirs for c in row if c.value is not None}


def test_prefixes_and_missing_addresses_make_no_difference(table):
    def respell(name, xml):
        if name.endswith(("sheet1.xml", "sharedStrings.xml")):
            xml = re.sub(rb' r="\w+"', b"", xml).replace(b"xmlns=", b"xmlns:x=")
            return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml)
        return xml

    plain = read_conductors(table(written())).conductors
    assert read_conductors(table(edited(written(), respell))).conductors == plain


def test_a_long_sheet_beside_the_table_is_not_read_to_its_end(table):
    log = [["time", "reading"], *([f"hour {i}", i] for i in range(2000))]
    # The damage lies far down the other sheet, where a reader that parsed it all would fail.
    raw = edited(
        written(log=log, line=ROWS),
        lambda name, xml: xml[:-20_000] if name.endswith("sheet1.xml") else xml,
    )
    found = read_conductors(table(raw))
    assert ([c.name for c in found.conductors], found.doubts) == (["A", "B", "C"], [])


def test_a_sweep_parses_its_table_once(table, monkeypatch):
    schemas, parse = [], layout._layout
    monkeypatch.setattr(layout, "_layout", lambda *a: schemas.append(a[1]) or parse(*a))
    layout._parsed.cache_clear()
    table(saved(), "line.xlsx")
    cases = "table,limit_ut\n" + "".join(f"line.xlsx,{limit}\n" for limit in range(1, 9))
    assert len(read_cases("your_line", table(cases, "cases.csv"))[0]) == 8
    assert schemas.count(CONDUCTORS) == 1


def test_a_changed_file_is_read_again(table):
    for current in (100, 200, 100):
        read = read_conductors(table(f"x_m,y_m,current_a\n0,9,{current}\n"))
        assert [c.current for c in read.conductors] == [current]
        read.conductors.clear()  # the caller's copy is its own


def test_a_saved_value_of_a_formula_is_used(table):
    raw = written(lambda _, sheet: sheet.write_formula("D2", "=2*600", None, 1200))
    assert read_conductors(table(raw)).conductors == read_conductors(table(saved())).conductors


def test_a_number_that_became_a_date_is_refused(table):
    raw = saved(lambda book: book["line"].cell(2, 3, datetime(2026, 5, 12)))
    with pytest.raises(InputError, match=r"sheet 'line', row 2, column y_m: .*not a number"):
        read_conductors(table(raw))


def test_struck_rows_and_stale_formulas_are_doubts(table):
    struck = saved(lambda book: setattr(book["line"]["A3"], "font", Font(strike=True)))
    stale = written(lambda book, _: book.set_calc_mode("manual"))
    for raw, identifier, rows in (
        (struck, "struck-rows-counted", (3,)),
        (stale, "calculation-off", ()),
    ):
        (doubt,) = read_conductors(table(raw)).findings
        assert (doubt.id, doubt.is_doubt) == (identifier, True)
        assert doubt.place == InputPlace("sheet 'line' of line.csv", rows)


def test_headings_merged_over_their_row_of_units_are_read(table):
    rows = [["Name", "X", "Height", "Current"], [None, "m", "ft", "kA"], ["A", 0, 10, 1.2]]
    raw = saved(lambda book: book["line"].merge_cells("A1:A2"), line=rows)
    (c,) = read_conductors(table(raw)).conductors
    assert (c.name, c.y, c.current) == ("A", 3.048, 1200)


def test_sheets_of_other_kinds_and_hidden_ones_are_no_rivals(table):
    houses = [["name", "x_m", "height_m"], ["School", 30, 4]]
    path = table(
        saved(
            lambda book: setattr(book["old"], "sheet_state", "hidden"),
            houses=houses,
            line=ROWS,
            old=ROWS[:2],
        )
    )
    line, places = read_conductors(path), read_places(path, ReadOptions(sheet="line"))
    assert (len(line.conductors), [p.name for p in places.places]) == (3, ["School"])
    assert line.doubts + places.doubts == []
    assert sheet_names(path) == ["houses", "line", "old"]
    assert len(read_conductors(path, ReadOptions(sheet="old")).conductors) == 1
    with pytest.raises(InputError, match="no sheet 'new'; its sheets are 'houses', 'line', 'old'"):
        read_conductors(path, ReadOptions(sheet="new"))


def test_the_template_is_a_clean_table_with_choices(tmp_path):
    path = tmp_path / "new folder" / "line.xlsx"
    assert invoke("template", path).exit_code == 0
    line, places = read_conductors(path, frequency=50), read_places(path)
    assert (len(line.conductors), len(places.places)) == (4, 2)
    assert line.doubts + line.notes + places.doubts + places.notes == []
    rules = load_workbook(path)["conductors"].data_validations.dataValidation
    assert {rule.promptTitle: rule.formula1 for rule in rules if rule.type == "list"} == {
        "Phase": '"A,B,C"',
        "Flow": '"forward,reverse,either"',
        "Bonding": '"both_ends,single_point,cross"',
    }
    # Excel calls a workbook damaged if its help texts are longer.
    assert all(len(rule.prompt) <= 255 and len(rule.promptTitle) <= 32 for rule in rules)


def test_the_template_never_replaces_a_file(table):
    path = table("my work", "line.xlsx")
    result = invoke("template", path)
    assert (result.exit_code, path.read_text()) == (1, "my work")
    assert "already exists" in result.stderr
    assert "must end in .xlsx" in invoke("template", path.with_suffix(".csv")).stderr
