"""The table of places on a site, from a few houses to the millions of points of a map."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np
from numpy.dtypes import StringDType

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linestudy.judging.findings import Examined, Finding, InputPlace, doubt
from linestudy.section.table.columns import GROUND
from linestudy.section.table.places import (
    FLOOR,
    PLACE_LEVEL,
    PLACE_NAME,
    doubt_floors,
    heights_in_doubt,
)
from linestudy.tables import Given, ReadOptions, Schema, label, number, read_table
from linestudy.tables.layout import MAX_BYTES

from .clearance import Piece, first_inside
from .coordinates.columns import (
    IN_DEGREES,
    POSITION,
    in_range_of_degrees,
    map_places,
    refuse_geometry_as_text,
)
from .coordinates.frames import DEGREES, Coordinates
from .model.route import Route
from .reading.plain_places import HEIGHT, read_plain
from .route_table import SECTION, locate

#: The most places in a table that is not plain: see `read_plain`.
MAX_PLACES = 300_000
_LARGE = 200_000  # bytes, from which the plain reader is tried first
#: A place farther than this from every line, in m, is suspected to have a wrong coordinate.
FAR_AWAY = 5000.0
#: A place's ground may lie this far above or below the route's, in m, plus its distance from it.
_HIGHEST_STEP = 10.0
_PLAN = Coordinates(np.zeros(2))


@cache
def _schema(most: int) -> Schema:
    foreign = (SECTION, label("loop", "loop name"), number("diameter_mm", "diameter"))
    columns = (PLACE_NAME, *POSITION, HEIGHT, PLACE_LEVEL, GROUND, FLOOR)
    return Schema("places", columns, most, companion=True, foreign=foreign)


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
    #: The level of each place's own ground above the user's datum, or NaN; None if none has one.
    grounds: Real | None = None
    #: The rows whose level of the ground has its unit in the cell, which says that it is meant.
    confirmed: Collection[int] = ()

    def located(self, route: Route) -> Real:
        """Local points (P, 3). A place without its own ground stands on that of the route."""
        plan = route.local(self.points[:, :2])
        levels = np.full(len(plan), np.nan) if self.grounds is None else self.grounds - route.datum
        unknown = np.isnan(levels)
        levels[unknown] = route.ground.at(plan[unknown])
        return np.column_stack([plan, levels + self.points[:, 2]])

    def own_ground(self, route: Route) -> Real:
        """The local points on the ground of those places that give its level."""
        if self.grounds is None:
            return np.empty((0, 3))
        points = np.column_stack([route.local(self.points[:, :2]), self.grounds - route.datum])
        return np.asarray(points[~np.isnan(self.grounds)])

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
                "give it in the same coordinates as the route; if it is so far away, delete it",
            )
        elif route.coordinates.axes != DEGREES and _finely_clustered(plan):
            self._doubt(
                "places-in-degrees",
                0,
                "has coordinates that look like degrees of longitude and latitude",
            )
        conductors = [c for wire in route.wires for c in wire.conductors]
        self.findings.extend(heights_in_doubt(self.title, self.points[:, 2].min(), conductors))
        self._check_ground(route)
        if inside := first_inside(pieces, self.located(route)):
            index, title = inside
            where = f"{self.source}, row {self.rows[index]}"
            raise InputError(f"{where}: the place {self.names[index]!r} lies inside {title}")

    def _check_ground(self, route: Route) -> None:
        """Add a doubt if the places' levels may have another datum than the route's."""
        if self.grounds is None:
            return
        if not route.has_ground:
            for index in np.flatnonzero(np.abs(self.grounds) > 0)[:1].tolist():
                finding = "gives the level of its ground, but the route does not, and is taken at 0"
                remedy = "give the route a column ground_m, above the same datum"
                self._doubt("route-without-ground", index, finding, remedy)
            return
        plan = route.local(self.points[:, :2])
        steps = np.abs(self.grounds - route.datum - route.ground.at(plan))
        odd = np.flatnonzero(steps > _HIGHEST_STEP)
        aside = np.min([route.distance_from(one.name, plan[odd]) for one in route.lines], axis=0)
        odd = odd[steps[odd] > _HIGHEST_STEP + aside]
        for index in [k for k in odd.tolist() if self.rows[k] not in self.confirmed][:1]:
            self._doubt(
                "ground-on-other-datum",
                index,
                f"stands {steps[index]:.0f} m above or below the nearest point of the route, so "
                "their levels may have different datums",
                "give both above one datum; if they are right, write the unit in this cell too",
            )

    def _doubt(
        self,
        identifier: str,
        index: int,
        finding: str,
        remedy: str = "give the places in the same coordinates as the route",
    ) -> None:
        row = self.rows[index]
        finding = f"the place “{self.names[index]}” in row {row} {finding}"
        self.findings.append(doubt(identifier, finding, remedy, InputPlace(self.title, (row,))))


def _finely_clustered(plan: Real) -> bool:
    """Whether places differ by centimetres at most, and are typed to tenths of a millimetre."""
    if np.ptp(plan, axis=0).max() > 0.1 or np.abs(plan).max() < 10:
        return False
    finely_typed = (np.abs(plan - plan.round(3)) > 1e-9).any(axis=0).all()
    return bool(finely_typed and in_range_of_degrees(plan).all())


def _read_plain(path: Path, site: Coordinates) -> SitePlaces:
    names, numbers = read_plain(path, site)
    rows, grounds = range(2, len(names) + 2), numbers[:, 3] if numbers.shape[1] > 3 else None
    return SitePlaces(names, numbers[:, :3], rows, str(path), path.name, grounds=grounds)


def read_places(
    path: str | Path,
    options: ReadOptions | None = None,
    most: int | None = None,
    site: Coordinates = _PLAN,
) -> SitePlaces:
    """Read at `most` so many places, or those of an example. Raises InputError if they are bad."""
    file, options = locate(path, "places"), options or ReadOptions()
    size = file.stat().st_size if file.is_file() else 0
    if most is None and size > _LARGE and not options.encoding:
        try:
            return _read_plain(file, site)
        except InputError:
            raise
        except ValueError as error:
            if size > MAX_BYTES:
                limit = f"a table of more than {MAX_BYTES // 10**6} MB must be plain CSV in UTF-8"
                raise InputError(f"{file}: {limit}, but {error}") from None
    table = read_table(file, _schema(most or MAX_PLACES), options, check=False)
    refuse_geometry_as_text(table)
    table.check()
    if len(table.rows) > (most or MAX_PLACES):
        raise InputError(f"{table.source}: it has more than {most or MAX_PLACES} rows, the limit")
    doubt_floors(table)
    rows = table.rows.values()
    names = [row.get("name", f"place {count}") for count, row in enumerate(rows, 1)]
    return SitePlaces(
        np.array(names, dtype=StringDType()),
        np.column_stack([map_places(table, site), [row["height"] for row in rows]]),
        list(table.rows),
        table.source,
        table.title,
        table.findings,
        list(table.given.values()),
        np.array([row.get("ground", np.nan) for row in rows]) if "ground" in table.given else None,
        {row for row, key in table.confirmed if key == "ground"},
    )
