"""The three ways in which a place of a site is given, and how they convert.

*Own* coordinates are the user's: metres, feet, or degrees of longitude and latitude. *Map*
coordinates are the same in metres; where the own ones are degrees, they are the local ones.
*Local* coordinates are true metres east and north of the first station, which lose no digits.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from linefields.fields.arrays import Real


class Axes(NamedTuple):
    """How own coordinates are written, the east or the longitude first."""

    columns: tuple[str, str]
    names: tuple[str, str]
    symbol: str
    #: The unit in m. Degrees have 1, as a table's values of them are not converted.
    size: float
    #: The decimals that give about a centimetre.
    decimals: int = 2

    @property
    def titles(self) -> list[str]:
        """The labels of two axes or columns, such as "East, m"."""
        return [f"{name.capitalize()}, {self.symbol}" for name in self.names]


METRES = Axes(("east_m", "north_m"), ("east", "north"), "m", 1.0)
FEET = Axes(("east_ft", "north_ft"), ("east", "north"), "ft", 0.3048)
SURVEY_FEET = Axes(("east_ftus", "north_ftus"), ("east", "north"), "ftUS", 1200 / 3937)
DEGREES = Axes(("longitude", "latitude"), ("longitude", "latitude"), "°", 1.0, 7)


class NamedSystem(Protocol):
    """What is needed of `projection.System`, whose module is slow to load."""

    code: str
    title: str

    def from_degrees(self, places: Real) -> Real:
        """WGS 84 longitudes and latitudes as own coordinates."""

    def to_degrees(self, places: Real) -> Real:
        """The inverse."""


class LocalProjection(Protocol):
    """What is needed of `projection.Projection`."""

    @property
    def system(self) -> NamedSystem:
        """The system of the own coordinates."""

    def to_local(self, places: Real) -> Real:
        """Own coordinates as local ones."""

    def from_local(self, places: Real) -> Real:
        """The inverse."""


@dataclass(frozen=True, eq=False)
class Coordinates:
    """The coordinates of a site. Places have the shape (..., 2).

    Without a projection, the map is taken to be a plan that is true to scale.
    """

    #: The first station, in map coordinates.
    origin: Real
    axes: Axes = METRES
    projection: LocalProjection | None = None

    def local(self, on_map: Real) -> Real:
        """Map coordinates as local ones."""
        if self.projection and self.axes != DEGREES:
            return self.projection.to_local(on_map / self.axes.size)
        return on_map - self.origin

    def on_map(self, local: Real) -> Real:
        """Local coordinates as map coordinates."""
        if self.projection and self.axes != DEGREES:
            return self.projection.from_local(local) * self.axes.size
        return local + self.origin

    def own(self, local: ArrayLike) -> Real:
        """Local points as the user's own coordinates in plan."""
        places = np.asarray(local, dtype=float)[..., :2]
        if self.projection:
            return self.projection.from_local(places)
        return np.asarray((places + self.origin) / self.axes.size)

    def from_own(self, own: Real) -> Real:
        """The user's own coordinates as local ones."""
        if self.projection:
            return self.projection.to_local(own)
        return own * self.axes.size - self.origin

    @property
    def description(self) -> str:
        """How the coordinates were taken, in a sentence or two."""
        if not self.projection:
            return (
                f"The coordinates were taken as those of a plan in {self.axes.symbol} that is true "
                "to scale, because no coordinate system was named."
            )
        kind = "degrees" if self.axes == DEGREES else self.axes.symbol
        return (
            f"The coordinates were taken as those of {self.projection.system.title}, in {kind}. "
            "They were projected around the first station, so distances are true on the ground."
        )
