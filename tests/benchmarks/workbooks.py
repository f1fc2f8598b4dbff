"""A small table beside a long sheet, against the same table alone."""

from pathlib import Path

import xlsxwriter
from meter import LINEFIELDS, command, fastest, megabytes

LONG_ROWS = 35_000
TABLE = [
    ["name", "x_m", "y_m", "current_a", "phase_deg"],
    ["A", -0.5, -1.5, 1000, -120],
    ["B", 0, -1.5, 1000, 0],
    ["C", 0.5, -1.5, 1000, 120],
]


def write(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return [*LINEFIELDS, "profile", path]


def measure(folder: Path) -> None:
    # The long sheet comes first and has texts of its own, so the table's texts are stored last.
    log = [[f"hour {i}", f"feeder {i}", *(i + k / 7 for k in range(10))] for i in range(LONG_ROWS)]
    alone = write(folder / "alone.xlsx", {"line": TABLE})
    beside = write(folder / "beside.xlsx", {"log": log, "line": TABLE})
    short, long = fastest(command(*alone), command(*beside), repeats=5)
    print(
        f"A table beside a sheet of {LONG_ROWS:,} rows: {long / short:.2f} times the table alone; "
        f"{megabytes(*beside):.0f} MB against {megabytes(*alone):.0f} MB"
    )
