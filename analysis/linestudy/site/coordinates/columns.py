"""The columns that give a position in any table of a site, and what their values mean."""

from math import isclose
from typing import Any

import numpy as np

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linestudy.section.table.columns import COORDINATES
from linestudy.tables import Table, degrees, label, number

from .frames import DEGREES, FEET, METRES, SURVEY_FEET, Axes, Coordinates, NamedSystem

IN_DEGREES = (
    "these coordinates look like degrees of longitude and latitude; if they are, head their "
    "columns longitude and latitude"
)
_UNRELATED = (
    "east and north cannot be related to longitude and latitude, unless --crs names the projected "
    "system of the former. Give that, or use the same two columns in every table"
)
#: So far east or west of the first station, in m, local distances are 0.05 % too long.
_WIDEST = 200e3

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
    names="easting, x|y easting, Rechtswert|Ostwert|Ost, восток|схід",
    symbols="E",
    **_COORDINATE,
)
NORTH = number(
    "north_m",
    "north coordinate",
    names="northing, x|y northing, Hochwert|Nordwert|Nord, север|північ",
    symbols="N",
    **_COORDINATE,
)
_ANGLE = "WGS 84 WGS84 decimal dd GPS geographische"
LONGITUDE = degrees(
    "longitude",
    "longitude",
    names="lon|lng|long, Längengrad, долгота|довгота",
    qualifiers=_ANGLE,
    instead_of="east",
    low=-180,
    high=180,
)
LATITUDE = degrees(
    "latitude",
    "latitude",
    names="lat, Breitengrad, широта",
    qualifiers=_ANGLE,
    instead_of="north",
    low=-90,
    high=90,
)
#: The columns that every table of a site has. `map_places` reads them.
POSITION = (EAST, NORTH, LONGITUDE, LATITUDE, label("wkt", "geometry as text", names="geometry"))
_METRIC, _ANGULAR = ("east", "north"), ("longitude", "latitude")


def in_range_of_degrees(places: Real) -> np.ndarray:
    """Whether each east and north could be a longitude and a latitude, in either order."""
    sizes = np.abs(places)
    return np.asarray((sizes.max(axis=-1) <= 180) & (sizes.min(axis=-1) <= 90))


def _error(table: Table, row: int, reason: str) -> InputError:
    return InputError(f"{table.source}, row {row}: {reason}")


def refuse_geometry_as_text(table: Table) -> None:
    """Say what to export, if a table gives its positions only as well-known text."""
    if "wkt" in table.given and not table.given.keys() & {*_METRIC, *_ANGULAR}:
        raise _error(
            table,
            table.header_row,
            f"the geometry under {table.heading('wkt')!r} is not read. Export points with a column "
            "for each coordinate (in QGIS or ogr2ogr, GEOMETRY=AS_XY), and head these east_m and "
            "north_m, or longitude and latitude",
        )


def _pairs(table: Table, prefer_degrees: bool) -> tuple[Real, Axes]:
    """The two coordinates of each row, in m or in degrees, and how the table writes them."""
    rows = table.rows.values()
    for keys in (_ANGULAR, _METRIC) if prefer_degrees else (_METRIC, _ANGULAR):
        if all(key in row for row in rows for key in keys):
            feet = [one for one in (FEET, SURVEY_FEET) if one.symbol == table.given[keys[0]].unit]
            axes = DEGREES if keys == _ANGULAR else (*feet, METRES)[0]
            return np.array([[row[key] for key in keys] for row in rows]), axes
    keys = _METRIC if "east" in next(iter(rows)) else _ANGULAR
    row = next(number for number, row in table.rows.items() if not row.keys() >= set(keys))
    raise _error(table, row, "give east and north in every row, or longitude and latitude")


def _in_system(table: Table, pairs: Real, written: Axes, system: NamedSystem, axes: Axes) -> Real:
    """The pairs of a table in a system that has these axes. They are refused if they do not fit."""
    if written == DEGREES:
        return system.from_degrees(pairs)
    if axes == DEGREES:
        raise _error(table, table.header_row, _UNRELATED)
    if (written == METRES) != (axes == METRES):
        raise _error(
            table,
            table.header_row,
            f"{system.title} counts in {axes.symbol}, but {table.heading('east')!r} does "
            f"not. If the numbers are that system's, head them {' and '.join(axes.columns)}",
        )
    return pairs / written.size  # "ft" stands for whichever foot the system has


def map_places(table: Table, site: Coordinates) -> Real:
    """The position of each row of a checked table in map coordinates, shape (P, 2)."""
    pairs, written = _pairs(table, prefer_degrees=site.axes == DEGREES)
    if not site.projection:
        if written == DEGREES:
            raise _error(table, table.header_row, _UNRELATED)
        return pairs
    own = _in_system(table, pairs, written, site.projection.system, site.axes)
    local = site.from_own(own)
    for index in np.flatnonzero(~np.isfinite(local).all(axis=1)).tolist():
        reason = "this position lies on another side of the earth; are its coordinates swapped?"
        raise _error(table, list(table.rows)[index], reason)
    return local if site.axes == DEGREES else own * site.axes.size


def coordinates_of(table: Table, crs: str | None) -> Coordinates:
    """The coordinates of a site, from its checked route table and the name of their system."""
    pairs, written = _pairs(table, prefer_degrees=False)
    if not crs and written != DEGREES:
        return Coordinates(pairs[0], written)
    from .projection import WGS84, Projection, System

    rows = list(table.rows)
    try:
        system = System(crs or WGS84)
    except ValueError as error:
        raise _error(table, rows[0], f"--crs {crs!r} {error}") from None
    known = (one for one in (METRES, FEET, SURVEY_FEET) if isclose(one.size, system.unit_size))
    if not (axes := DEGREES if system.in_degrees else next(known, None)):
        raise _error(table, rows[0], f"{system.title} counts in neither metres nor feet")

    pairs, written = _pairs(table, prefer_degrees=system.in_degrees)
    own = _in_system(table, pairs, written, system, axes)
    for index in np.flatnonzero(~system.covers(own)).tolist():
        raise _error(
            table,
            rows[index],
            f"this position lies far outside the area of {system.title}. Check --crs, and that "
            "the coordinates are not swapped",
        )
    projection = Projection(system, own[0])
    for index in np.flatnonzero(~(np.abs(projection.to_local(own)[:, 0]) < _WIDEST)).tolist():
        reason = f"this position is more than {_WIDEST / 1e3:g} km east or west of the first"
        raise _error(table, rows[index], f"{reason}; correct it, or study the route in parts")
    return Coordinates(np.zeros(2) if axes == DEGREES else own[0] * axes.size, axes, projection)
