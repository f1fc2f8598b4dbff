"""The quick reader of a places table that a program has written, such as the grid of a map."""

import warnings
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.dtypes import StringDType

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linestudy.section.table.columns import GROUND
from linestudy.section.table.places import PLACE_HEIGHT
from linestudy.site.coordinates.frames import DEGREES, METRES, Coordinates

MAX_PLAIN_PLACES = 5_000_000
# A greater height was probably measured from sea level.
HEIGHT = replace(PLACE_HEIGHT, plausible=(-60, 100))
_ROWS_AT_A_TIME = 50_000


def _plain_columns(header: list[str], site: Coordinates) -> dict[str, tuple[float, float]]:
    """The columns of numbers in a plain table, each with its range. ValueError if it is none."""
    own = site.axes if site.projection else METRES
    east, north = (180, 90) if own == DEGREES else (1e8, 1e8)
    columns = dict(zip(own.columns, [(-east, east), (-north, north)], strict=True))
    columns[HEIGHT.name] = HEIGHT.plausible
    if sorted({*header} - {GROUND.name}) != sorted(["name", *columns]) or len({*header}) < len(
        header
    ):
        raise ValueError(f"its first row is not name,{','.join(columns)}, with or without ground_m")
    return columns | ({GROUND.name: (GROUND.low, GROUND.high)} if GROUND.name in header else {})


def _plain_rows(
    lines: list[str], header: list[str], columns: dict[str, tuple[float, float]]
) -> tuple[np.ndarray, Real]:
    """The names and numbers of some lines. Raises ValueError unless each is a plain place."""
    kinds = [(name, object if name == "name" else float) for name in header]
    with warnings.catch_warnings(action="ignore"):  # of empty lines, which the count catches
        cells = np.loadtxt(lines, kinds, comments=None, delimiter=",", quotechar='"', ndmin=1)
    names = np.strings.strip(cells["name"].astype(StringDType()))
    if len(cells) != len(lines) or (names == "").any() or np.strings.startswith(names, "#").any():
        raise ValueError("a row is blank, unnamed or a remark")
    for name, (low, high) in columns.items():
        if not ((cells[name] >= low) & (cells[name] <= high)).all():
            raise ValueError(f"a value of {name} is not from {low:g} to {high:g}")
    return names, np.column_stack([cells[name] for name in columns])


def read_plain(path: Path, site: Coordinates) -> tuple[np.ndarray, Real]:
    """Read a table as a program writes it, many times faster than `read_table` could.

    It is UTF-8, with commas and exactly the documented columns. Raises ValueError if not. It
    gives the names, and rows of map coordinates, the height and, if the table has it, the ground.
    """
    parts, count = [], 0
    with path.open(encoding="utf-8-sig") as file:
        header = [name.strip('"') for name in file.readline(100).strip().split(",")]
        columns = _plain_columns(header, site)
        while lines := list(islice(file, _ROWS_AT_A_TIME)):
            while 0 < len(lines) < _ROWS_AT_A_TIME and not lines[-1].strip():
                lines.pop()  # blank lines at the end of the file
            try:
                parts += [_plain_rows(lines, header, columns)] if lines else []
            except ValueError as error:
                raise ValueError(f"among the rows from {count + 2} on, {error}") from None
            if (count := count + len(lines)) > MAX_PLAIN_PLACES:
                raise InputError(f"{path}: it has more than {MAX_PLAIN_PLACES} places, the limit")
    names, numbers = map(np.concatenate, zip(*parts, strict=True))
    if site.projection:
        numbers[:, :2] = site.on_map(site.from_own(numbers[:, :2]))
        if not np.isfinite(numbers).all():
            raise ValueError("a position lies on another side of the earth")
    return names, numbers
