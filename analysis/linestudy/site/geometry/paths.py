"""The path of a conductor over the ground, from station to station."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linestudy.section.table.conductor import Conductor

from .plan import FAR, SAME_PLACE, Plan
from .stations import GroundPoint, RouteLine


@dataclass(frozen=True, eq=False)
class ConductorPath:
    """The path of one conductor of one line, in the direction of its positive current.

    It has a corner at each of its `stations`. It may begin or end within the line, as an earth
    wire does. A cable in the section of an overhead line also has corners at its ground points.
    """

    line: str
    name: str
    #: Its row in the section at each corner.
    conductors: tuple[Conductor, ...]
    #: Shape (corners, 3).
    corners: Real
    #: How far it hangs below the chord in the middle of each leg, shape (corners − 1,).
    sags: Real
    #: For each end, the unit vector along which it runs on to infinity, or None if it stops.
    onward: tuple[Real | None, Real | None]
    #: For each corner, the index in its line of the station at it or before it.
    stations: np.ndarray
    #: The distance of each corner along its line.
    along: Real
    #: Its least height above the line's ground on each leg, which is negative where it is buried.
    clearances: Real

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


def _sags(conductors: Sequence[Conductor], lengths: Real) -> Real:
    """Sag grows with the square of the leg. A leg takes the mean of the ends that give a sag."""
    curvature = np.array([c.sag / c.span**2 if c.sag else 0.0 for c in conductors])
    given = (curvature > 0).astype(int)
    mean = (curvature[:-1] + curvature[1:]) / np.maximum(given[:-1] + given[1:], 1)
    overhead = np.array([c.y > 0 for c in conductors])
    return np.asarray(np.where(overhead[:-1] & overhead[1:], mean * lengths**2, 0.0))


def _corners(line: RouteLine, plan: Plan, run: np.ndarray, conductors: Sequence[Conductor]) -> Real:
    """A conductor's place at each of the stations with the indices `run`."""
    x, heights = np.array([(c.x, c.y) for c in conductors], dtype=float).T
    along, follows = plan.along[run], np.array([line.stations[k].follows for k in run])
    for values in (x, heights) if not follows.all() else ():
        values[follows] = np.interp(along[follows], along[~follows], values[~follows])
    in_plan = plan.places[run] + x[:, None] * plan.across[run]
    return np.column_stack([in_plan, plan.ground(along) + heights])


def _clearances(plan: Plan, along: Real, levels: Real, sags: Real) -> tuple[Real, Real]:
    """The least height above the ground on each leg, and the distance along the line of each.

    Between two points of the profile, a conductor is a shorter parabola over straight ground.
    """
    heights = levels - plan.ground(along)
    least, where = np.minimum(heights[:-1], heights[1:]), along[1:].copy()
    knots = np.unique(np.r_[along, plan.profile[:, 0].clip(along[0], along[-1])])
    leg = np.searchsorted(along, knots[:-1], side="right") - 1
    ends = np.array([knots[:-1], knots[1:]])
    t = (ends - along[leg]) / np.diff(along)[leg]
    chord = levels[leg] + t * np.diff(levels)[leg]
    first, last = chord - 4 * sags[leg] * t * (1 - t) - plan.ground(ends)
    dip = 4 * sags[leg] * (t[1] - t[0]) ** 2
    share = np.clip(0.5 - (last - first) / np.maximum(2 * dip, 1e-12), 0, 1)
    lowest = first + share * (last - first) - dip * share * (1 - share)
    np.minimum.at(least, leg, lowest)
    is_least = lowest == least[leg]
    where[leg[is_least]] = (ends[0] + share * (ends[1] - ends[0]))[is_least]
    return least, where


def _grounded(line: RouteLine, plan: Plan, name: str, leg: int, where: float) -> InputError:
    """The error for an overhead conductor that meets the ground at this distance along a line."""
    nearest = line.rows[np.abs(np.r_[plan.along, plan.passed[:, 0]] - where).argmin()]
    if isinstance(nearest, GroundPoint):
        return replace(line.stations[0], row=nearest.row).error(
            f"the ground here rises through conductor {name!r}. Check its level and those of "
            "the towers, which must have one datum. Is a tower missing?"
        )
    return line.stations[leg + 1].error(
        f"conductor {name!r} reaches the ground on the leg that ends here. Sag grows with the "
        f"square of the span, and this leg is {plan.lengths[leg]:.5g} m long. Is a tower missing?"
    )


def _require_clear_ends(line: RouteLine, plan: Plan, wire: ConductorPath) -> None:
    """Refuse ground beyond the last towers that rises through a level infinite end."""
    levels = plan.ground(plan.passed[:, 0])
    for end, after in ((0, -1), (-1, len(line.stations) - 1)):
        c, top = wire.conductors[end], wire.corners[end, 2]
        for index, point in enumerate(line.ground_points):
            passes = point.after == after and wire.onward[end] is not None and c.y > 0
            if passes and levels[index] >= top - c.outer_radius:
                raise _grounded(line, plan, wire.name, 0, plan.passed[index, 0])


def _buried_under_points(wire: ConductorPath, plan: Plan) -> ConductorPath:
    """A path whose buried legs follow the ground under the points that overhead ones pass over."""
    along, heights = wire.along, np.array([c.y for c in wire.conductors])
    spots = np.unique(plan.passed[:, 0])
    spots = spots[(spots > along[0]) & (spots < along[-1]) & ~np.isin(spots, along)]
    leg = np.searchsorted(along, spots) - 1
    buried = np.maximum(heights[leg], heights[leg + 1]) <= 0
    spots, leg = spots[buried], leg[buried]
    added = np.column_stack([np.interp(spots, along, v) for v in (*wire.corners.T[:2], heights)])
    added[:, 2] += plan.ground(spots)
    source = np.insert(np.arange(len(along)), leg + 1, leg)
    return replace(
        wire,
        conductors=tuple(wire.conductors[k] for k in source),
        corners=np.insert(wire.corners, leg + 1, added, axis=0),
        sags=wire.sags[source[:-1]],
        stations=wire.stations[source],
        along=np.insert(along, leg + 1, spots),
        clearances=wire.clearances[source[:-1]],
    )


def wire_of(
    line: RouteLine, plan: Plan, name: str, conductors: Sequence[Conductor], start: int = 0
) -> ConductorPath:
    """The path through one conductor's place in the section of each station from `start` on."""
    run = start + np.arange(len(conductors))
    corners, legs = _corners(line, plan, run, conductors), run[:-1]
    advance = (np.diff(corners[:, :2], axis=0) * plan.directions[legs]).sum(axis=1)
    for leg in legs[advance < -SAME_PLACE].tolist():
        raise line.stations[leg + 1].error(
            f"conductor {name!r} doubles back on the leg that ends here. The leg is "
            f"{plan.lengths[leg]:.4g} m long, which is too short for so wide a section to take "
            "the bends at its ends"
        )

    sags = _sags(conductors, plan.lengths[legs])
    clearances, where = _clearances(plan, plan.along[run], corners[:, 2], sags)
    heights, radii = np.array([(c.y, c.outer_radius) for c in conductors]).T
    overhead = np.minimum(heights[:-1], heights[1:]) > radii[:-1]
    for k in np.flatnonzero(overhead & (clearances <= radii[:-1])).tolist():
        raise _grounded(line, plan, name, start + k, where[k])

    first, last = np.pad(plan.directions[plan.lengths > 0][[0, -1]], [(0, 0), (0, 1)])
    stops = line.stops[0] or start > 0, line.stops[1] or run[-1] < len(plan.lengths)
    onward = (None if stops[0] else -first, None if stops[1] else last)
    wire = ConductorPath(
        line.name, name, tuple(conductors), corners, sags, onward, run, plan.along[run], clearances
    )
    if not line.ground_points:
        return wire
    _require_clear_ends(line, plan, wire)
    return _buried_under_points(wire, plan)
