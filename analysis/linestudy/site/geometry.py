"""From the stations of a line to the paths of its conductors.

The frame is right-handed: east, north and height above the ground, in m.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linestudy.judging.findings import InputPlace
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor

#: The length in m of the straight piece that stands for an infinite end.
FAR = 1e8
#: A line that turns by more than this many degrees at one station is taken to double back.
SHARPEST_TURN = 160.0
#: Stations closer than this, in m, stand at one place: the section changes there in a step.
SAME_PLACE = 1e-3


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

    @property
    def place(self) -> InputPlace:
        """Its table and row."""
        return InputPlace(self.title, (self.row,))

    def error(self, reason: str) -> InputError:
        """An error that names the file and the row."""
        return InputError(f"{self.source}, row {self.row}: {reason}")


@dataclass(frozen=True)
class RouteLine:
    """Stations in the direction of positive current. An end that does not stop is infinite."""

    name: str
    stations: Sequence[Station]
    stops: tuple[bool, bool] = (False, False)


@dataclass(frozen=True, eq=False)
class ConductorPath:
    """The path of one conductor of one line, in the direction of its positive current."""

    line: str
    name: str
    #: Its row in the section of each station.
    conductors: tuple[Conductor, ...]
    #: Its place at each station, shape (stations, 3).
    corners: Real
    #: How far it hangs below the chord in the middle of each leg, shape (stations − 1,).
    sags: Real
    #: For each end, the unit vector along which it runs on to infinity, or None if it stops.
    onward: tuple[Real | None, Real | None]

    @property
    def radius(self) -> float:
        """The largest outer radius that it has anywhere, in m; zero if no size is given."""
        return max(c.outer_radius for c in self.conductors)

    def polyline(self, tolerance: float = 1e-3, far: float = FAR) -> Real:
        """Vertices (V, 3) of straight pieces that stay within `tolerance` m of the path.

        An infinite end adds one piece that is `far` m long.
        """
        parts = [self.corners[:1]]
        for start, end, sag in zip(self.corners[:-1], self.corners[1:], self.sags, strict=True):
            pieces = max(1, int(np.ceil(np.sqrt(sag / tolerance))))
            t = np.arange(1, pieces + 1)[:, None] / pieces
            parts.append((1 - t) * start + t * end - 4 * sag * t * (1 - t) * [0, 0, 1])
        before, after = self.onward if far else (None, None)
        if before is not None:
            parts.insert(0, self.corners[:1] + far * before)
        if after is not None:
            parts.append(self.corners[-1:] + far * after)
        vertices = np.vstack(parts)
        return np.asarray(vertices[np.r_[True, np.diff(vertices, axis=0).any(axis=1)]])


class Plan(NamedTuple):
    """A line's centre line in local coordinates."""

    #: East and north of each station, shape (stations, 2).
    places: Real
    #: Length and unit direction of each leg. A leg of no length has the direction (0, 0).
    lengths: Real
    directions: Real
    #: Where x = 1 m of its section lies from each station, shape (stations, 2).
    across: Real

    @property
    def shares(self) -> Real:
        """Each station's share of the line's length: half of each leg that touches it."""
        touching = np.r_[self.lengths, 0] + np.r_[0, self.lengths]
        return np.asarray(touching / touching.sum())


def plan_of(line: RouteLine, origin: Real) -> Plan:
    """Set each section on the bisector of its bend, stretched to keep x on both legs."""
    stations = line.stations
    places = np.array([(s.east, s.north) for s in stations], dtype=float) - origin
    legs = np.diff(places, axis=0)
    lengths = np.hypot(*legs.T)
    real = np.flatnonzero(lengths >= SAME_PLACE)
    if not real.size:
        title = f"line {line.name!r}" if line.name else "the route"
        raise stations[-1].error(f"{title} needs at least two stations at different places")
    directions = np.zeros_like(legs)
    directions[real] = legs[real] / lengths[real, None]

    following = np.searchsorted(real, np.arange(len(places)))
    arriving = directions[real[np.maximum(following - 1, 0)]]
    leaving = directions[real[np.minimum(following, len(real) - 1)]]
    cosines = (arriving * leaving).sum(axis=1)
    turns = np.degrees(np.arccos(np.clip(cosines, -1, 1)))
    for index in np.flatnonzero(turns > SHARPEST_TURN + 1e-9).tolist():
        raise stations[index].error(
            f"the route doubles back here, turning by {turns[index]:.0f}°. List the stations of "
            f"a line in the order of travel; a bend may turn by up to {SHARPEST_TURN:g}°"
        )
    ahead = (arriving + leaving) / (1 + cosines[:, None])
    across = np.column_stack([ahead[:, 1], -ahead[:, 0]])
    return Plan(places, np.where(lengths < SAME_PLACE, 0, lengths), directions, across)


def _sags(conductors: Sequence[Conductor], lengths: Real) -> Real:
    """Sag grows with the square of the leg. A leg takes the mean of the ends that give a sag."""
    curvature = np.array([c.sag / c.span**2 if c.sag else 0.0 for c in conductors])
    given = (curvature > 0).astype(int)
    mean = (curvature[:-1] + curvature[1:]) / np.maximum(given[:-1] + given[1:], 1)
    overhead = np.array([c.y > 0 for c in conductors])
    return np.asarray(np.where(overhead[:-1] & overhead[1:], mean * lengths**2, 0.0))


def wire_of(
    line: RouteLine, plan: Plan, name: str, conductors: Sequence[Conductor]
) -> ConductorPath:
    """The path through one conductor's place in the section of each station."""
    x, heights = np.array([(c.x, c.y) for c in conductors]).T
    corners = np.column_stack([plan.places + x[:, None] * plan.across, heights])
    advance = (np.diff(corners[:, :2], axis=0) * plan.directions).sum(axis=1)
    for leg in np.flatnonzero(advance < -SAME_PLACE).tolist():
        raise line.stations[leg + 1].error(
            f"conductor {name!r} doubles back on the leg that ends here. The leg is "
            f"{plan.lengths[leg]:.4g} m long, which is too short for so wide a section to take "
            "the bends at its ends"
        )

    sags, rises = _sags(conductors, plan.lengths), np.diff(heights)
    for leg in np.flatnonzero(4 * sags > np.abs(rises)).tolist():  # it dips below both ends
        lowest = heights[leg] + rises[leg] / 2 - sags[leg] - rises[leg] ** 2 / (16 * sags[leg])
        if lowest <= conductors[leg].outer_radius:
            raise line.stations[leg + 1].error(
                f"conductor {name!r} reaches the ground on the leg that ends here. Sag grows "
                f"with the square of the span, and is {sags[leg]:.4g} m on this leg of "
                f"{plan.lengths[leg]:.5g} m. Is a tower missing?"
            )

    first, last = np.pad(plan.directions[plan.lengths > 0][[0, -1]], [(0, 0), (0, 1)])
    onward = (None if line.stops[0] else -first, None if line.stops[1] else last)
    return ConductorPath(line.name, name, tuple(conductors), corners, sags, onward)


def distances(starts: Real, ends: Real, points: Real) -> Real:
    """Distance from each point to each straight piece, shape (P, S), in two or three dimensions."""
    step, offset = ends - starts, points[:, None] - starts
    share = (offset * step).sum(axis=-1) / np.maximum((step**2).sum(axis=-1), 1e-300)
    return np.asarray(np.linalg.norm(offset - np.clip(share, 0, 1)[..., None] * step, axis=-1))
