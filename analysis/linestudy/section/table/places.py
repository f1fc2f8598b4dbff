"""The table of places beside a line where a limit applies: rooms, playgrounds, fences."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from linestudy.judging.findings import Examined, Finding, InputPlace, doubt
from linestudy.tables import Given, ReadOptions, Schema, Table, label, number, read_table
from linestudy.tables.table import rows_in_words

from .columns import (
    ABOVE_DATUM,
    COORDINATES,
    CURRENT,
    GROUND_AT_LINE,
    HEIGHT_NAMES,
    LEVEL_NAMES,
    PHASE,
    VOLTAGE,
    X,
)
from .conductor import Conductor
from .levels import check_ground
from .titles import doubt_sides

MAX_PLACES = 10_000
#: In m: how far beside and above a line places may lie before their coordinates are in doubt.
_FAR_BESIDE, _FAR_ABOVE = 1000.0, 20.0
_LOWEST_STOREY = 2.0  # m
PLACE_NAME = label(
    "name",
    "name",
    names="place|location|point|receptor|building, label, address|Adresse, "
    "Ort|Bezeichnung|Immissionsort|Objekt, "
    "место|точка|название|наименование|объект, місце|назва|найменування|об'єкт",
    qualifiers="name",
)
PLACE_HEIGHT = number(
    "height_m",
    "height above ground",
    names=HEIGHT_NAMES,
    symbols="h, y",
    levels=LEVEL_NAMES,
    qualifiers=COORDINATES,
    required=True,
    low=-1000,
    high=1000,
    plausible=(-60, 300),
)
#: With a column of the key "ground", this gives the height of a place that has only its level.
PLACE_LEVEL = replace(ABOVE_DATUM, instead_of="height")
FLOOR = label("floor", "floor", names="storey|Geschoss|Etage|этаж|поверх", minor=True)
PLACES = Schema(
    "places",
    (
        PLACE_NAME,
        replace(X, symbols="distance|Abstand|Entfernung|расстояние|відстань"),
        PLACE_HEIGHT,
        PLACE_LEVEL,
        GROUND_AT_LINE,
        FLOOR,
    ),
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
class SectionPlaces(Examined):
    """The places of a table, in its order, and how they were read."""

    places: list[Place]
    findings: list[Finding]
    source: str
    rows: list[int]
    given: list[Given]


def heights_in_doubt(
    title: str,
    lowest: float,
    conductors: Sequence[Conductor],
    *,
    rows: Iterable[int] = (),
    heading: str = "",
) -> Iterator[Finding]:
    """A doubt if even the lowest place is far above the ground and these conductors."""
    if lowest > max(0, *(c.y for c in conductors)) + _FAR_ABOVE:
        yield doubt(
            "heights-above-sea-level",
            f"the lowest place is at {lowest:g} m, far above the line, so the heights may be "
            "measured from sea level",
            "measure them from the ground. If they are so already, as in a tall building, list a "
            "place on its ground floor too",
            InputPlace(title, tuple(rows), heading),
        )


def doubt_floors(table: Table) -> None:
    """Doubt heights that are too low for the floor that their row names."""
    if rows := [
        number
        for number, row in table.rows.items()
        if (storey := re.match(r"\d{1,3}", row.get("floor", "")))
        and row["height"] < _LOWEST_STOREY * int(storey[0])
    ]:
        table.doubt(
            "height-below-floor",
            f"the height in {rows_in_words(rows)} is too low for its floor, so it may be measured "
            "from that floor",
            "measure every height from the ground, and write 0 for the ground floor",
            rows=rows,
        )


def read_places(
    path: str | Path, options: ReadOptions | None = None, beside: Sequence[Conductor] = ()
) -> SectionPlaces:
    """Read the places `beside` a line. Raises InputError, which lists everything wrong."""
    table = read_table(Path(path).expanduser(), PLACES, options, check=False)
    check_ground(table)
    table.check()
    doubt_sides(table)
    doubt_floors(table)
    places = [
        Place(row.get("name", f"place {count}"), row["x"], row["height"])
        for count, row in enumerate(table.rows.values(), 1)
    ]
    if beside:
        lowest = min(place.height for place in places)
        table.findings += heights_in_doubt(
            table.title, lowest, beside, rows=table.rows, heading=table.heading("height")
        )
        low, high = min(c.x for c in beside) - _FAR_BESIDE, max(c.x for c in beside) + _FAR_BESIDE
        far = [number for number, row in table.rows.items() if not low <= row["x"] <= high]
        if rows := [number for number in far if (number, "x") not in table.confirmed]:
            table.doubt(
                "place-far-away",
                f"{table.heading('x')!r} in {rows_in_words(rows)} is more than "
                f"{_FAR_BESIDE:g} m from the line, so it may have another origin or unit",
                "measure it as in the conductor table; if it is right, write the unit in these "
                "cells too",
                rows=rows,
                heading=table.heading("x"),
            )
    given = list(table.given.values())
    return SectionPlaces(places, table.findings, table.source, list(table.rows), given)
