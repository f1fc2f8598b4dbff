"""The tables and workbooks that the tests of the reader share."""

import io
import zipfile

import xlsxwriter
from openpyxl import Workbook

LINE = {
    "x_m": (-9, 0, 9),
    "y_m": 12,
    "current_a": 1200,
    "phase_deg": (0, -120, 120),
    "voltage_kv": 400,
    "diameter_mm": 30,
}
CABLES = {
    "x_m": (-0.3, 0, 0.3),
    "y_m": -1.4,
    "current_a": 900,
    "phase_deg": (0, -120, 120),
    "shield_radius_mm": 35,
    "shield_resistance_ohm_per_m": 1.8e-4,
    "bonding": "both_ends",
}
SECOND = LINE | {"x_m": (31, 40, 49)}
EARTH_WIRE = {"x_m": (0,), "y_m": 20, "diameter_mm": 11}


def text(*parts):
    """A table of several parts. In each, a tuple gives a value per row, and None drops a column."""
    headings = list(dict.fromkeys(k for part in parts for k, v in part.items() if v is not None))
    rows = [headings]
    for part in parts:
        count = max(len(value) for value in part.values() if isinstance(value, tuple))
        columns = [part.get(heading) for heading in headings]
        rows += [[c[i] if isinstance(c, tuple) else c for c in columns] for i in range(count)]
    return "".join(",".join("" if c is None else str(c) for c in row) + "\n" for row in rows)


HEADER = ["name", "x_m", "y_m", "current_a", "phase_deg"]
ROWS = [HEADER, ["A", -9, 12, 1200, 0], ["B", 0, 12, 1200, -120], ["C", 9, 12, 1200, 120]]


def saved(change=lambda book: None, **sheets):
    """A workbook as openpyxl saves it."""
    book, buffer = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in (sheets or {"line": ROWS}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(buffer)
    return buffer.getvalue()


def written(change=lambda book, sheet: None, **sheets):
    """A workbook as XlsxWriter saves it, which shares its texts as Excel does."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        for name, rows in (sheets or {"line": ROWS}).items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        change(book, sheet)
    return buffer.getvalue()


def edited(raw, edit):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(name, old.read(name)))
    return buffer.getvalue()
