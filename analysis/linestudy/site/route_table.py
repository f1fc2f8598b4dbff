"""The route table: a row for each station, which names the conductor table of its section."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linefields.resources import DATA
from linestudy.judging.findings import Examined, Finding
from linestudy.section.model.corridor import Corridor
from linestudy.section.table import reading as conductor_table
from linestudy.section.table.columns import COORDINATES, HEIGHT_NAMES
from linestudy.section.table.titles import doubt_load_factor
from linestudy.tables import (
    Given,
    ReadOptions,
    Schema,
    Table,
    label,
    number,
    read_table,
    sheet_names,
)
from linestudy.tables.table import rows_in_words

from .geometry import RouteLine, Station

MAX_STATIONS, MAX_LINES, MAX_SECTIONS = 5000, 200, 1000
EXAMPLES = ("joint_bay", "angle_tower")
#: Things farther apart than this, in m, are suspected to be in different coordinate systems.
FAR_APART = 50e3
IN_DEGREES = (
    "these coordinates look like degrees of longitude and latitude; give metres of a map "
    "projection such as UTM, or of a local plan"
)

_COORDINATE: dict[str, Any] = {
    "qualifiers": f"{COORDINATES} UTM",
    "required": True,
    "low": -1e8,
    "high": 1e8,
}
# Surveyors in several countries call the northing X, so the letters x and y are never guessed.
EAST = number(
    "east_m",
    "east coordinate",
    names="easting, Rechtswert|Ostwert|Ost, восток|схід",
    symbols="E",
    **_COORDINATE,
)
NORTH = number(
    "north_m",
    "north coordinate",
    names="northing, Hochwert|Nordwert|Nord, север|північ",
    symbols="N",
    **_COORDINATE,
)
SECTION = label(
    "section",
    "section",
    names="cross section, conductor table, Querschnitt|Mastbild|Regelprofil|Grabenprofil, "
    "сечение|переріз",
    qualifiers="name file table",
    required=True,
)
ROUTES = Schema(
    "route",
    (
        label("line", "line", names="Leitung|Trasse, линия|лінія", qualifiers="name"),
        EAST,
        NORTH,
        SECTION,
        label(
            "end",
            "kind of end",
            names="Ende, конец|кінець",
            choices={"stops": "stop, ends, endet", "continues": "continue, infinite, runs on"},
        ),
        label(
            "station",
            "station's name",
            names="name, tower|pole|point, Mast|Punkt, опора|опоры|опори|точка",
            qualifiers="name no number id Nr номер",
        ),
    ),
    MAX_STATIONS,
    foreign=(number("height_m", "height", names=HEIGHT_NAMES),),
    marks=("section",),
)


@dataclass(frozen=True)
class RouteTable(Examined):
    """The lines of a table, and how they were read."""

    lines: list[RouteLine]
    findings: list[Finding]
    source: str
    given: list[Given]
    #: The files of the sections, by the names under which they are looked for.
    files: dict[str, Path]


def example_file(name: str | Path, kind: str) -> Path | None:
    """The route, the places or the loop of an example, unless a file has this name."""
    path = DATA / "examples" / str(name) / f"{kind}.csv"
    return path if name in EXAMPLES and not Path(name).is_file() and path.is_file() else None


def locate(name: str | Path, kind: str = "route") -> Path:
    """The path of a table, which may also be given by the name of an example."""
    return example_file(name, kind) or Path(name).expanduser()


def in_range_of_degrees(places: Real) -> np.ndarray:
    """Whether each east and north could be a longitude and a latitude, in either order."""
    sizes = np.abs(places)
    return np.asarray((sizes.max(axis=-1) <= 180) & (sizes.min(axis=-1) <= 90))


def _look_like_degrees(places: Real) -> bool:
    """A route of a few centimetres, well away from the origin, was not given in metres."""
    extent, offset = np.ptp(places, axis=0).max(), np.abs(places).max(axis=1).min()
    finely_typed = not np.allclose(places, places.round(2), rtol=0, atol=1e-9)
    tiny = 0 < extent < (3 if finely_typed else 1) and offset > max(1, 5 * extent)
    return bool(tiny and in_range_of_degrees(places).all())


def _rows_by_line(table: Table) -> dict[str, list[int]]:
    """The row numbers of each line. Names that differ only in case or spacing are one name."""
    spellings: dict[str, str] = {}
    lines: dict[str, list[int]] = {}
    name, unnamed = "", []
    for row, cells in table.rows.items():
        if typed := " ".join(cells.get("line", "").split()):
            name = spellings.setdefault(typed.casefold(), typed)
        else:
            unnamed.append(row)
        lines.setdefault(name, []).append(row)
    if spellings and unnamed:
        table.doubt(
            "line-not-named",
            f"no line is named in {rows_in_words(unnamed)}, so each of these is taken to belong "
            "with the row above it",
            "write the line's name in every row",
            rows=unnamed,
        )
    return lines


class _Sections:
    """Finds and reads each section of a route table once."""

    def __init__(self, table: Table, options: ReadOptions, frequency: float, factor: float) -> None:
        self._table, self._options = table, options
        self._frequency, self._load_factor = frequency, factor
        self._sheets = {name.strip().casefold(): name for name in sheet_names(table.path)}
        self._read: dict[str, Corridor | None] = {}
        self.files: dict[str, Path] = {}

    def _find(self, name: str) -> tuple[Path | str, str | None] | None:
        """The table and its sheet. A sheet comes before a file, and a file before an example."""
        if name.casefold() in self._sheets:
            return self._table.path, self._sheets[name.casefold()]
        for ending in ("", ".csv", ".tsv", ".xlsx"):
            path = self._table.path.parent / (name + ending).replace("\\", "/")
            if os.path.isfile(path):
                self.files[name + ending] = path
                return path, None
        if name in conductor_table.EXAMPLES:
            return DATA / "examples" / f"{name}.csv", None
        return None

    def get(self, row: int) -> Corridor | None:
        """The section of a row, or None after recording what is wrong with it."""
        name, table = self._table.rows[row]["section"], self._table
        if name in self._read:
            return self._read[name]
        self._read[name] = None
        if not (found := self._find(name)):
            sheets = ", nor a sheet of this workbook" if self._sheets else ""
            reason = f"{name!r} is not a file beside this one{sheets}, nor one of the examples"
            table.problem(row, "section", f"{reason} ({', '.join(conductor_table.EXAMPLES)})")
            return None
        options = replace(self._options, sheet=found[1])
        try:
            self._read[name] = Corridor.of_table(
                found[0], options, self._frequency, self._load_factor
            )
        except InputError as error:
            table.problems.setdefault(row, []).append(str(error))
        return self._read[name]


def _check_lines(table: Table, lines: dict[str, list[int]]) -> None:
    """Record what is wrong with the ends and with the coordinates."""
    places = {
        name: np.array([(table.rows[row]["east"], table.rows[row]["north"]) for row in rows])
        for name, rows in lines.items()
    }
    everything = np.vstack(list(places.values()))
    suspects = [min(table.rows)] if _look_like_degrees(everything) else []
    for name, rows in lines.items():
        stopping = [row for row in rows if table.rows[row].get("end") == "stops"]
        for row in sorted(set(stopping) - {rows[0], rows[-1]}):
            reason = "only the first or last station of a line can stop; give the rest another name"
            table.problem(row, "end", reason)
        if len(stopping) < 2 and _look_like_degrees(places[name]):  # a short link may stop twice
            suspects.append(rows[0])
        others = [one for other, one in places.items() if other != name]
        if others and min(_gap(places[name], one) for one in others) > FAR_APART:
            table.doubt(
                "line-far-away",
                f"the line that starts in row {rows[0]} lies more than {FAR_APART / 1e3:g} km "
                "from all others, so its coordinates may be swapped or in another system",
                "correct them, or study that line by itself",
                rows=rows,
            )
    if suspects:
        table.problem(min(suspects), "east", IN_DEGREES)


def _gap(first: Real, second: Real) -> float:
    """The gap between the boxes around two sets of places, along the axis where it is largest."""
    return float(np.max([first.min(0) - second.max(0), second.min(0) - first.max(0)]))


def _require_few(table: Table, count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"{table.source}: it has more than {most} {what}, the limit")


def read_route(
    path: str | Path,
    options: ReadOptions | None = None,
    *,
    frequency: float = 50.0,
    load_factor: float = 1.0,
) -> RouteTable:
    """Read a route table and its sections. Raises InputError, which lists what is wrong."""
    if not 0 <= load_factor <= 1000:
        raise InputError(f"load_factor must be from 0 to 1000, not {load_factor:g}")
    options = replace(options or ReadOptions(), shared=True)
    table = read_table(locate(path), ROUTES, options, check=False)
    by_line, sound = _rows_by_line(table), table.sound_rows
    _require_few(table, len(table.rows), MAX_STATIONS, "stations")
    _require_few(table, len(by_line), MAX_LINES, "lines")
    _require_few(table, len({row["section"] for row in sound.values()}), MAX_SECTIONS, "sections")
    if sound and not table.problems:
        _check_lines(table, by_line)
    sections = _Sections(table, options, frequency, load_factor)
    stations = {
        row: Station(
            cells["east"], cells["north"], section, cells["section"], table.source, table.title, row
        )
        for row, cells in sound.items()
        if (section := sections.get(row))
    }
    table.check()
    doubt_load_factor(table, load_factor)
    lines = []
    for name, rows in by_line.items():
        first, last = (table.rows[row].get("end") == "stops" for row in (rows[0], rows[-1]))
        lines.append(RouteLine(name, [stations[row] for row in rows], (first, last)))
    given = list(table.given.values())
    return RouteTable(lines, table.findings, table.source, given, sections.files)
