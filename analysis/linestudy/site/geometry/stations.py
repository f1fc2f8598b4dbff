"""A line as its table lists it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from linefields.errors import InputError
from linestudy.judging.findings import InputPlace
from linestudy.section.model.corridor import Corridor


@dataclass(frozen=True)
class Station:
    """A tower, a bend or a change of section, at map coordinates in m."""

    east: float
    north: float
    section: Corridor
    section_name: str = "the section"
    #: Its table as an error names it, the same as a stored sentence does, and its row.
    source: str = "the route"
    title: str = "the route"
    row: int = 0
    #: The level of the ground above any datum, if its row gives one.
    ground: float | None = None
    #: Whether its row says that it is a tower.
    marked: bool = False
    #: Whether it only leads buried conductors over the ground, between the sections around it.
    follows: bool = False
    #: Whether its row says that the line ends in a transformer or a substation.
    terminal: bool = False

    @property
    def place(self) -> InputPlace:
        """Its table and row."""
        return InputPlace(self.title, (self.row,))

    def error(self, reason: str) -> InputError:
        """An error that names the file and the row."""
        return InputError(f"{self.source}, row {self.row}: {reason}")


class GroundPoint(NamedTuple):
    """A point at which overhead conductors pass over the ground, at map coordinates in m."""

    east: float
    north: float
    ground: float | None
    #: The index of the station that it follows, or −1 if it comes before the first.
    after: int
    row: int = 0


@dataclass(frozen=True)
class RouteLine:
    """Stations in the direction of positive current. An end that does not stop is infinite."""

    name: str
    stations: Sequence[Station]
    stops: tuple[bool, bool] = (False, False)
    ground_points: Sequence[GroundPoint] = ()

    @property
    def rows(self) -> list[Station | GroundPoint]:
        """Its stations, and then its ground points."""
        return [*self.stations, *self.ground_points]
