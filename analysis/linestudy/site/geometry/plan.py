"""The centre line of a line, and the profile of the ground along it."""

from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Real
from linestudy.site.coordinates.frames import Coordinates

from .stations import RouteLine

#: The length in m of the straight piece that stands for an infinite end.
FAR = 1e8
#: A line that turns by more than this many degrees at one station is taken to double back.
SHARPEST_TURN = 160.0
#: Stations closer than this, in m, stand at one place: the section changes there in a step.
SAME_PLACE = 1e-3


class Plan(NamedTuple):
    """A line's centre line in local coordinates."""

    #: East and north of each station, shape (stations, 2).
    places: Real
    #: Length and unit direction of each leg. A leg of no length has the direction (0, 0).
    lengths: Real
    directions: Real
    #: Where x = 1 m of its section lies from each station, shape (stations, 2).
    across: Real
    #: Each station's share of the line's length: half of each leg that touches it.
    shares: Real
    #: The ground as rows of distance along the line and level. It is level beyond them.
    profile: Real
    #: For each of the line's ground points, its distance along the line and from it.
    passed: Real

    @property
    def along(self) -> Real:
        """The distance of each station along the line."""
        return np.asarray(np.r_[0, self.lengths.cumsum()])

    def ground(self, along: Real) -> Real:
        """The level of the ground at these distances along the line."""
        return np.asarray(np.interp(along, *self.profile.T))


def _shares(line: RouteLine, along: Real) -> Real:
    own = [not station.follows for station in line.stations]
    lengths, shares = np.diff(along[own]), np.zeros(len(along))
    shares[own] = np.r_[lengths, 0] + np.r_[0, lengths]
    return np.asarray(shares / (shares.sum() or 1))


def _passed(line: RouteLine, spots: Real, places: Real, along: Real, leaving: Real) -> Real:
    """Where the line passes its ground points, which lie at `spots`: see `Plan.passed`."""
    after = np.array([point.after for point in line.ground_points], dtype=int)
    start = np.maximum(after, 0)
    ahead = ((spots - places[start]) * leaving[start]).sum(axis=1)
    bounds = np.r_[-FAR / 2, along, FAR / 2]
    reached = np.clip(along[start] + ahead, bounds[after + 1], bounds[after + 2])
    feet = places[start] + (reached - along[start])[:, None] * leaving[start]
    return np.column_stack([reached, np.hypot(*(spots - feet).T)])


def _profile(line: RouteLine, along: Real, datum: float) -> Real:
    """`along` is the distance along the line of each station, and then of each ground point."""
    levels = np.array([row.ground for row in line.rows], dtype=float)
    rows = np.column_stack([along, levels - datum])[~np.isnan(levels)]
    return rows[np.argsort(rows[:, 0], kind="stable")] if len(rows) else np.zeros((1, 2))


def plan_of(line: RouteLine, coordinates: Coordinates, datum: float = 0.0) -> Plan:
    """Set each section on the bisector of its bend, stretched to keep x on both legs."""
    stations = line.stations
    on_map = np.array([(row.east, row.north) for row in line.rows], float)
    places, spots = np.split(coordinates.local(on_map), [len(stations)])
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
    lengths[lengths < SAME_PLACE] = 0
    along = np.r_[0, lengths.cumsum()]
    passed = _passed(line, spots, places, along, leaving)
    profile = _profile(line, np.r_[along, passed[:, 0]], datum)
    return Plan(places, lengths, directions, across, _shares(line, along), profile, passed)


def distances(starts: Real, ends: Real, points: Real) -> Real:
    """Distance from each point to each straight piece, shape (P, S), in two or three dimensions."""
    step, offset = ends - starts, points[:, None] - starts
    share = (offset * step).sum(axis=-1) / np.maximum((step**2).sum(axis=-1), 1e-300)
    return np.asarray(np.linalg.norm(offset - np.clip(share, 0, 1)[..., None] * step, axis=-1))
