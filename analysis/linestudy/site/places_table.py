"""The table of places on a site, from a few houses to the millions of points of a map."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.dtypes import StringDType

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linestudy.judging.findings import Examined, Finding, InputPlace, doubt
from linestudy.section.table.places import PLACE_HEIGHT, PLACE_NAME, heights_in_doubt
from linestudy.tables import Given, ReadOptions, Schema, label, number, read_table
from linestudy.tables.layout import MAX_BYTES

from .clearance import Piece, first_inside
from .model.route import Route
from .route_table import EAST, IN_DEGREES, NORTH, SECTION, in_range_of_degrees, locate

#: The most places in any table, and in a plain one: see `_read_plain`.
MAX_PLACES, MAX_PLAIN_PLACES = 300_000, 5_000_000
_LARGE = 200_000  # bytes, from which the plain reader is tried first
_ROWS_AT_A_TIME = 50_000
#: A place farther than this from every line, in m, is suspected to have a wrong coordinate.
FAR_AWAY = 5000.0
# A greater height was probably measured from sea level.
_NUMBERS = (EAST, NORTH, replace(PLACE_HEIGHT, plausible=(-60, 100)))


@cache
def _schema(most: int) -> Schema:
    foreign = (SECTION, label("loop", "loop name"), number("diameter_mm", "diameter"))
    return Schema("places", (PLACE_NAME, *_NUMBERS), most, companion=True, foreign=foreign)


@dataclass(frozen=True)
class SitePlaces(Examined):
    """The places of a table, in its order, and how they were read."""

    names: np.ndarray
    #: East, north and height in map coordinates, shape (P, 3).
    points: Real
    rows: Sequence[int]
    #: The table as an error names it, and as a stored sentence does.
    source: str
    title: str
    findings: list[Finding] = field(default_factory=list)
    given: list[Given] = field(default_factory=list)

    def fit(self, route: Route, pieces: list[Piece]) -> None:
        """Raise InputError if a place cannot lie on this site, and add a doubt if one may not."""
        plan = self.points[:, :2]
        stations = route.on_map(np.vstack([one.places for one in route.plans]))
        low, high = stations.min(axis=0) - FAR_AWAY, stations.max(axis=0) + FAR_AWAY
        far = np.flatnonzero(((plan < low) | (plan > high)).any(axis=1))
        for index in far[in_range_of_degrees(plan[far])][:1].tolist():
            raise InputError(f"{self.source}, row {self.rows[index]}: {IN_DEGREES}")
        for line in route.lines:  # an infinite end may still pass close by
            far = far[route.distance_from(line.name, route.local(plan[far])) > FAR_AWAY]
        if far.size:
            self._doubt(
                "place-far-away",
                far[0],
                f"lies more than {FAR_AWAY / 1e3:g} km from the route, so its east and north may "
                "be mistyped, swapped or in another system",
            )
        elif _finely_clustered(plan):
            self._doubt(
                "places-in-degrees",
                0,
                "has coordinates that look like degrees of longitude and latitude",
            )
        conductors = [c for wire in route.wires for c in wire.conductors]
        self.findings.extend(heights_in_doubt(self.title, self.points[:, 2].min(), conductors))
        if inside := first_inside(pieces, route.local(self.points)):
            index, title = inside
            where = f"{self.source}, row {self.rows[index]}"
            raise InputError(f"{where}: the place {self.names[index]!r} lies inside {title}")

    def _doubt(self, identifier: str, index: int, finding: str) -> None:
        row = self.rows[index]
        finding = f"the place “{self.names[index]}” in row {row} {finding}"
        remedy = "give the places in the same metres as the route"
        self.findings.append(doubt(identifier, finding, remedy, InputPlace(self.title, (row,))))


def _finely_clustered(plan: Real) -> bool:
    """Whether places differ by centimetres at most, and are typed to tenths of a millimetre."""
    if np.ptp(plan, axis=0).max() > 0.1 or np.abs(plan).max() < 10:
        return False
    finely_typed = (np.abs(plan - plan.round(3)) > 1e-9).any(axis=0).all()
    return bool(finely_typed and in_range_of_degrees(plan).all())


def _plain_rows(lines: list[str], header: list[str]) -> tuple[np.ndarray, Real]:
    """The names and points of some lines. Raises ValueError unless each is a plain place."""
    kinds = [(name, object if name == "name" else float) for name in header]
    with warnings.catch_warnings(action="ignore"):  # of empty lines, which the count catches
        cells = np.loadtxt(lines, kinds, comments=None, delimiter=",", quotechar='"', ndmin=1)
    names = np.strings.strip(cells["name"].astype(StringDType()))
    if len(cells) != len(lines) or (names == "").any() or np.strings.startswith(names, "#").any():
        raise ValueError("a row is blank, unnamed or a remark")
    for column in _NUMBERS:
        low, high = max(column.low, column.plausible[0]), min(column.high, column.plausible[1])
        if not ((cells[column.name] >= low) & (cells[column.name] <= high)).all():
            raise ValueError(f"a value of {column.name} is not from {low:g} to {high:g}")
    return names, np.column_stack([cells[column.name] for column in _NUMBERS])


def _read_plain(path: Path) -> SitePlaces:
    """Read a table as a program writes it, many times faster than `read_table` could.

    It is UTF-8, with commas and exactly the four documented columns. Raises ValueError if not.
    """
    parts, count = [], 0
    with path.open(encoding="utf-8-sig") as file:
        header = [name.strip('"') for name in file.readline(100).strip().split(",")]
        if sorted(header) != sorted(column.name for column in (PLACE_NAME, *_NUMBERS)):
            raise ValueError("its first row is not name,east_m,north_m,height_m")
        while lines := list(islice(file, _ROWS_AT_A_TIME)):
            while 0 < len(lines) < _ROWS_AT_A_TIME and not lines[-1].strip():
                lines.pop()  # blank lines at the end of the file
            try:
                parts += [_plain_rows(lines, header)] if lines else []
            except ValueError as error:
                raise ValueError(f"among the rows from {count + 2} on, {error}") from None
            if (count := count + len(lines)) > MAX_PLAIN_PLACES:
                raise InputError(f"{path}: it has more than {MAX_PLAIN_PLACES} places, the limit")
    names, points = map(np.concatenate, zip(*parts, strict=True))
    return SitePlaces(names, points, range(2, count + 2), str(path), path.name)


def read_places(
    path: str | Path, options: ReadOptions | None = None, most: int | None = None
) -> SitePlaces:
    """Read at `most` so many places, or those of an example. Raises InputError if they are bad."""
    file, options = locate(path, "places"), options or ReadOptions()
    size = file.stat().st_size if file.is_file() else 0
    if most is None and size > _LARGE and not options.encoding:
        try:
            return _read_plain(file)
        except InputError:
            raise
        except ValueError as error:
            if size > MAX_BYTES:
                limit = f"a table of more than {MAX_BYTES // 10**6} MB must be plain CSV in UTF-8"
                raise InputError(f"{file}: {limit}, but {error}") from None
    table = read_table(file, _schema(most or MAX_PLACES), options)
    if len(table.rows) > (most or MAX_PLACES):
        raise InputError(f"{table.source}: it has more than {most or MAX_PLACES} rows, the limit")
    rows = table.rows.values()
    names = [row.get("name", f"place {count}") for count, row in enumerate(rows, 1)]
    return SitePlaces(
        np.array(names, dtype=StringDType()),
        np.array([[row[column.key] for column in _NUMBERS] for row in rows]),
        list(table.rows),
        table.source,
        table.title,
        table.findings,
        list(table.given.values()),
    )
