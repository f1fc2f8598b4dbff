"""The route table: a row for each station, which names the conductor table of its section."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linefields.resources import DATA
from linestudy.judging.findings import Examined, Finding
from linestudy.section.model.earthing import Earthing
from linestudy.section.table.columns import GROUND, HEIGHT_NAMES
from linestudy.section.table.titles import doubt_load_factor
from linestudy.tables import (
    Given,
    ReadOptions,
    Schema,
    Table,
    label,
    number,
    read_table,
)
from linestudy.tables.table import rows_in_words

from .coordinates.columns import (
    EAST,
    IN_DEGREES,
    NORTH,
    POSITION,
    coordinates_of,
    in_range_of_degrees,
    map_places,
    refuse_geometry_as_text,
)
from .coordinates.frames import Coordinates
from .geometry import RouteLine
from .reading.lines import STOPPING, line_of, tower_marks
from .reading.sections import Sections

__all__ = [
    "EAST",
    "IN_DEGREES",
    "NORTH",
    "ROUTES",
    "SECTION",
    "RouteTable",
    "example_file",
    "in_range_of_degrees",
    "locate",
    "read_route",
]

MAX_STATIONS, MAX_LINES, MAX_SECTIONS = 5000, 200, 1000
EXAMPLES = ("joint_bay", "angle_tower", "hillside")
#: Things farther apart than this, in m, are suspected to be in different coordinate systems.
FAR_APART = 50e3

SECTION = label(
    "section",
    "section",
    names="cross section, conductor table, Querschnitt|Mastbild|Regelprofil|Grabenprofil, "
    "сечение|переріз",
    qualifiers="name file table",
)
ROUTES = Schema(
    "route",
    (
        label(
            "line",
            "line",
            names="route|circuit|feeder, Leitung|Trasse, линия|лінія",
            qualifiers="name id no number Nr номер",
        ),
        *POSITION,
        # A bare Z may be the level of a cable or of a cross-arm, so it stays in doubt.
        replace(
            GROUND,
            names=f"{GROUND.names}, elevation|elev, z elevation, centerline|centreline z",
            qualifiers="centerline centreline centre center line CL base",
        ),
        SECTION,
        label("tower", "tower", names="is tower|pole|structure"),
        label(
            "end",
            "kind of end",
            names="Ende, конец|кінець",
            choices={
                "stops": "stop, ends, endet",
                "terminal": "substation|transformer",
                "continues": "continue, infinite, runs on",
            },
        ),
        label(
            "station",
            "station's name",
            names="name, tower name|number|no|id, pole|point, Mast|Punkt, опора|опоры|опори|точка",
            qualifiers="name no number id Nr номер",
        ),
    ),
    MAX_STATIONS,
    foreign=(number("height_m", "height", names=HEIGHT_NAMES),),
    marks=("section",),
    records=(
        number(
            "span_m",
            "a record",
            names="span length, distance|length",
            qualifiers="ahead back wind weight",
        ),
        number(
            "line_angle_deg", "a record", names="deflection|deviation angle, angle|bearing|azimuth"
        ),
    ),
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
    coordinates: Coordinates


def example_file(name: str | Path, kind: str) -> Path | None:
    """The route, the places or the loop of an example, unless a file has this name."""
    path = DATA / "examples" / str(name) / f"{kind}.csv"
    return path if name in EXAMPLES and not Path(name).is_file() and path.is_file() else None


def locate(name: str | Path, kind: str = "route") -> Path:
    """The path of a table, which may also be given by the name of an example."""
    return example_file(name, kind) or Path(name).expanduser()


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


def _check_places(table: Table, lines: dict[str, list[int]], on_map: dict[int, Real]) -> None:
    """Record what is wrong with the coordinates."""
    places = {name: np.array([on_map[row] for row in rows]) for name, rows in lines.items()}
    everything = np.vstack(list(places.values()))
    suspects = [min(table.rows)] if _look_like_degrees(everything) else []
    for name, rows in lines.items():
        stopping = [row for row in rows if table.rows[row].get("end") in STOPPING]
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
    if suspects and "east" in table.given:
        table.problem(min(suspects), "east", IN_DEGREES)


def _require_ground(table: Table, lines: dict[str, list[int]]) -> None:
    """Once one line has levels above a datum, no other can be taken to lie at zero."""
    bare = [rows for rows in lines.values() if not any("ground" in table.rows[r] for r in rows)]
    for rows in bare if len(bare) < len(lines) else ():
        table.problem(rows[0], "ground", "another line gives the ground, so this one needs it too")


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
    earthing: Earthing | None = None,
    crs: str | None = None,
) -> RouteTable:
    """Read a route table and its sections. Raises InputError, which lists what is wrong."""
    if not 0 <= load_factor <= 1000:
        raise InputError(f"load_factor must be from 0 to 1000, not {load_factor:g}")
    options = replace(options or ReadOptions(), shared=True)
    table = read_table(locate(path), ROUTES, options, check=False)
    refuse_geometry_as_text(table)
    if "section" not in table.given and table.header_row not in table.problems:
        table.problem(table.header_row, "section", "this required column is missing")
    by_line, sound = _rows_by_line(table), table.sound_rows
    _require_few(table, len(table.rows), MAX_STATIONS, "stations")
    _require_few(table, len(by_line), MAX_LINES, "lines")
    _require_few(
        table,
        len({row.get("section") for row in sound.values()} - {None}),
        MAX_SECTIONS,
        "sections",
    )
    finder = Sections(table, options, frequency, load_factor, earthing or Earthing())
    sections = {
        row: found
        for row, cells in sound.items()
        if "section" in cells and (found := finder.get(row))
    }
    marks = tower_marks(table)
    table.check()
    coordinates = coordinates_of(table, crs)
    on_map = dict(zip(table.rows, map_places(table, coordinates), strict=True))
    _check_places(table, by_line, on_map)
    _require_ground(table, by_line)
    lines = [
        line_of(table, name, {row: on_map[row] for row in rows}, sections, marks)
        for name, rows in by_line.items()
    ]
    table.check()
    doubt_load_factor(table, load_factor)
    given = list(table.given.values())
    return RouteTable(lines, table.findings, table.source, given, finder.files, coordinates)
