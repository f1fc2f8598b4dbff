"""The table of places beside a line where a limit applies: rooms, playgrounds, fences."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..tables import Given, ReadOptions, Schema, label, number, read_table
from .columns import COORDINATES, CURRENT, HEIGHT_NAMES, PHASE, VOLTAGE, X
from .statements import doubt_sides

MAX_PLACES = 10_000
PLACE_NAME = label(
    "name",
    "name",
    names="place|location|point|receptor|building, label, Ort|Bezeichnung|Immissionsort|Objekt, "
    "место|точка|название|наименование|объект, місце|назва|найменування|об'єкт",
    qualifiers="name",
)
PLACE_HEIGHT = number(
    "height_m",
    "height above ground",
    names=HEIGHT_NAMES,
    symbols="h, y, z",
    qualifiers=COORDINATES,
    required=True,
    low=-1000,
    high=1000,
    plausible=(-60, 300),
)
PLACES = Schema(
    "places",
    (PLACE_NAME, X, PLACE_HEIGHT),
    MAX_PLACES,
    companion=True,
    foreign=(CURRENT, PHASE, VOLTAGE),
)


class Place(NamedTuple):
    """A named point of the cross-section, in m."""

    name: str
    x: float
    height: float


@dataclass(frozen=True)
class PlacesTable:
    """The places of a table, in its order, and how they were read."""

    places: list[Place]
    notes: list[str]
    doubts: list[str]
    source: str
    rows: list[int]
    given: list[Given]


def read_places(path: str | Path, options: ReadOptions | None = None) -> PlacesTable:
    """Read a table of places. Raises InputError, which lists everything wrong with it."""
    table = read_table(Path(path).expanduser(), PLACES, options)
    doubt_sides(table)
    places = [
        Place(row.get("name", f"place {count}"), row["x"], row["height"])
        for count, row in enumerate(table.rows.values(), 1)
    ]
    given = list(table.given.values())
    return PlacesTable(places, table.notes, table.doubts, table.source, list(table.rows), given)
