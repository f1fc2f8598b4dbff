"""A workbook to start from: the columns with their units and choices, an example, and a guide."""

import io
from collections.abc import Sequence
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from .columns import CONDUCTORS, MAX_CONDUCTORS
from .places import PLACES


class _Entry(NamedTuple):
    """A column's heading, its help (at most 255 characters), its example rows and its choices."""

    heading: str
    help: str
    example: Sequence[object] = ()
    choices: Sequence[str] = ()


def _choices(key: str) -> list[str]:
    return [choice for choice in CONDUCTORS[key].choices if choice]


_CONDUCTORS = (
    _Entry("Name", "A label for drawings and results.", ("L1", "L2", "L3", "Earth wire")),
    _Entry("Circuit", "Give the phases of one circuit the same name.", ("1", "1", "1")),
    _Entry("X (m)", "The position across the line. Every row needs one.", (-4, 0, 4, 0)),
    _Entry(
        "Height (m)",
        "The height above ground, and not above sea level. If there is sag, it is the height at "
        "the tower. Every row needs a height or a depth.",
        (18, 18, 18, 22),
    ),
    _Entry("Depth (m)", "The depth of a buried conductor's axis, as a positive number."),
    _Entry(
        "Current (A)",
        "The RMS current of the conductor or whole bundle. Leave it empty if it is induced.",
        (400, 400, 400),
    ),
    _Entry(
        "Phase",
        "A, B and C stand for 0°, −120° and 120°. You can also type an angle with its unit.",
        ("A", "B", "C"),
        ("A", "B", "C"),
    ),
    _Entry(
        "Flow",
        "The direction of the circuit's power flow. With either, the worse direction counts. An "
        "empty cell means forward.",
        ("forward",) * 3,
        _choices("flow"),
    ),
    _Entry("Voltage (kV)", "The RMS voltage between phases.", (110, 110, 110)),
    _Entry(
        "Diameter (mm)",
        "The diameter of the conductor, or of one subconductor of a bundle. The electric field "
        "needs it, and so does any induced current in a bare conductor.",
        (21.6, 21.6, 21.6, 11),
    ),
    _Entry("Subconductors", "The number of conductors in a bundle."),
    _Entry("Bundle spacing (mm)", "The distance between neighbouring subconductors."),
    _Entry("Sag (m)", "How far the conductor hangs below its height at the tower.", (7, 7, 7, 6)),
    _Entry("Span (m)", "The distance between towers. A sag needs it.", (250, 250, 250, 250)),
    _Entry("Overall diameter (mm)", "The diameter of a cable over its outer jacket."),
    _Entry("Shield diameter (mm)", "The mean diameter of a cable's shield (screen or sheath)."),
    _Entry("Shield resistance (Ω/km)", "The resistance of one cable's shield."),
    _Entry(
        "Bonding",
        "How a shield, an earth wire or a neutral is earthed. Current is induced in it only with "
        "both_ends.",
        choices=_choices("bonding"),
    ),
    _Entry("Loop", "Rows with the same name here are joined at both ends, as a passive loop."),
    _Entry(
        "Resistance (Ω/km)",
        "The resistance of a loop's conductor, or of a bare conductor that is bonded at both ends.",
    ),
)
_PLACES = (
    _Entry("Name", "A room, playground or fence where a limit applies.", ("Fence", "Bedroom")),
    _Entry("X (m)", "The position across the line, from the same origin.", (12, 30)),
    _Entry("Height (m)", "The height above ground, and not above sea level.", (1, 4)),
)
_INTRODUCTION = (
    "The sheet conductors describes the cross-section of a line, with one row for each conductor "
    "or bundle. It holds a made-up 110 kV line as an example. Replace those rows with your own.",
    "Fill in a value on every row to which it applies, because an empty cell means none. You may "
    "delete the columns that you do not need, and change the unit in any heading.",
    "Unhide or delete any hidden rows and columns, and correct any cell that shows an error. "
    "All the conductors of one table must have the same frequency.",
    "To assess the line, run: linefields assess THIS_FILE.xlsx --limit-ut 10 --out report",
    "The sheet places is optional. It is read only if you add: --places THIS_FILE.xlsx",
)


def _style_header(sheet: Worksheet, row: int) -> None:
    for cell in sheet[row]:
        cell.font, cell.fill = Font("Calibri", 11, b=True), PatternFill("solid", fgColor="DDE6F0")


def _fill(sheet: Worksheet, entries: Sequence[_Entry]) -> None:
    # By default numbers stand to the right, where they seem to belong to the next heading.
    centred = Alignment(horizontal="center", vertical="center", wrap_text=True)
    for column, entry in enumerate(entries, 1):
        for row, value in enumerate((entry.heading, *entry.example), 1):
            sheet.cell(row, column, value).alignment = centred  # type: ignore[call-overload]
        letter = get_column_letter(column)
        sheet.column_dimensions[letter].alignment = centred
        sheet.column_dimensions[letter].width = max(
            12, *(len(w) + 3 for w in entry.heading.split())
        )
        # The list only offers its choices. Other spellings are left for the reader to judge.
        rule = DataValidation(promptTitle=entry.heading, prompt=entry.help, showInputMessage=True)
        if entry.choices:
            rule.type, rule.formula1 = "list", f'"{",".join(entry.choices)}"'
        rule.add(f"{letter}2:{letter}{MAX_CONDUCTORS + 1}")
        sheet.add_data_validation(rule)
    _style_header(sheet, 1)
    sheet.row_dimensions[1].height = 48
    sheet.freeze_panes = "B2"


def _guide(sheet: Worksheet) -> None:
    for paragraph in _INTRODUCTION:
        sheet.append([paragraph])
        sheet.merge_cells(f"A{sheet.max_row}:B{sheet.max_row}")
        sheet.row_dimensions[sheet.max_row].height = 34
    headers = []
    for kind, entries in ((CONDUCTORS.kind, _CONDUCTORS), (PLACES.kind, _PLACES)):
        sheet.append([f"Column of {kind}", "What it holds"])
        headers.append(sheet.max_row)
        for entry in entries:
            sheet.append([entry.heading, entry.help])
            sheet.row_dimensions[sheet.max_row].height = 16 * (1 + len(entry.help) // 90)
    for row in sheet.iter_rows():
        for cell in row:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
    for number in headers:
        _style_header(sheet, number)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, 90


def workbook() -> bytes:
    """The template, as the bytes of an xlsx file."""
    book, buffer = Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    _fill(book.create_sheet(CONDUCTORS.kind), _CONDUCTORS)
    _fill(book.create_sheet(PLACES.kind), _PLACES)
    _guide(book.create_sheet("guide"))
    book.save(buffer)
    return buffer.getvalue()
