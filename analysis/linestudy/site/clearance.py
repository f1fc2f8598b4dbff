"""Whether places, the plane and the lines themselves keep clear of the conductors."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Real
from linefields.fields.proximity import gaps

from .geometry import FAR, ConductorPath, distances
from .ground import Ground
from .model.loops import Loop
from .model.route import Route
from .survey.plane import FARTHEST_CROSSING

#: The radius in m of a conductor whose size is not given.
LEAST_RADIUS = 1e-3


class Piece(NamedTuple):
    """One leg or infinite end of a conductor, or one side of a loop."""

    title: str
    start: Real
    end: Real
    radius: float
    sag: float = 0.0


def title_of(wire: ConductorPath) -> str:
    """A conductor in words."""
    return f"conductor {wire.name!r}" + (f" of line {wire.line!r}" if wire.line else "")


def pieces_of(route: Route, loops: Iterable[Loop] = ()) -> list[Piece]:
    """The legs and the infinite ends of every conductor, and the sides of the loops."""
    sides = [
        Piece(f"loop {loop.name!r}", start, end, diameter / 2)
        for loop in loops
        for start, end, diameter in zip(*loop.sides, loop.diameters, strict=True)
    ]
    return [*_legs(route), *sides]


def _legs(route: Route) -> Iterator[Piece]:
    for wire in route.wires:
        title, corners = title_of(wire), wire.corners
        radii = [max(c.outer_radius, LEAST_RADIUS) for c in wire.conductors]
        for leg, sag in enumerate(wire.sags):
            yield Piece(title, corners[leg], corners[leg + 1], max(radii[leg : leg + 2]), sag)
        for end, onward in zip((0, -1), wire.onward, strict=True):
            if onward is not None:
                yield Piece(title, corners[end], corners[end] + FAR * onward, radii[end])


def first_inside(pieces: list[Piece], points: Real) -> tuple[int, str] | None:
    """The index of the first local point that lies inside a piece, and that piece's title."""
    order = np.argsort(points[:, 2], kind="stable")
    heights, found = points[order, 2], []
    for title, start, end, radius, sag in pieces:
        low, high = np.minimum(start, end) - radius, np.maximum(start, end) + radius
        near = order[slice(*np.searchsorted(heights, [low[2] - sag, high[2]]))]
        for axis in (0, 1):
            along = points[near, axis]
            near = near[(along >= low[axis]) & (along <= high[axis])]
        if not near.size:
            continue
        lifted = points[near]
        if sag:  # lift the points as far as the conductor would have to rise to meet its chord
            step = (end - start)[:2]
            t = (lifted[:, :2] - start[:2]) @ step / (step @ step)
            lifted[:, 2] += 4 * sag * t * (1 - t)
        inside = near[distances(start[None], end[None], lifted)[:, 0] < radius]
        if inside.size:
            found.append((int(inside.min()), title))
    return min(found, default=None)


def _heights(pieces: list[Piece], ground: Ground, count: int) -> Real:
    """The height above the ground at so many points along each piece, shape (pieces, count)."""
    starts, ends = (np.array([piece[k] for piece in pieces])[:, None] for k in (1, 2))
    t = np.linspace(0, 1, count)
    points = starts + t[:, None] * (ends - starts)
    points[..., 2] -= 4 * np.outer([piece.sag for piece in pieces], t * (1 - t))
    return ground.flattened(points)[..., 2]


def along_the_plane(pieces: list[Piece], ground: Ground, height: float) -> str | None:
    """The title of a piece that lies in the plane at this height, and does not merely pierce it."""
    gaps = np.abs(_heights(pieces, ground, 5) - height).max(axis=1)
    inside = (one for one, gap in zip(pieces, gaps, strict=True) if gap < one.radius)
    return next((piece.title for piece in inside if not piece.sag), None)


def through_the_plane(pieces: list[Piece], ground: Ground, height: float) -> list[str]:
    """The titles of the conductors that pass through the plane at this height."""
    rises = _heights(pieces, ground, 51) - height
    gaps = np.maximum(rises.min(axis=1), -rises.max(axis=1))
    passing = (one.title for one, gap in zip(pieces, gaps, strict=True) if gap < one.radius)
    return list(dict.fromkeys(passing))


def _straight_pieces(route: Route, line: str) -> tuple[Real, Real, Real, np.ndarray]:
    """Starts, ends, radii and wire numbers of a line's conductors, cut into straight pieces."""
    rows = []
    for index, wire in enumerate(route.wires):
        if wire.line == line:
            path = wire.polyline(tolerance=0.02, far=FARTHEST_CROSSING)
            radii = np.full(len(path) - 1, max(wire.radius, LEAST_RADIUS))
            rows.append((path[:-1], path[1:], radii, np.full(len(radii), index)))
    starts, ends, radii, wires = map(np.concatenate, zip(*rows, strict=True))
    return starts, ends, radii, wires


def stopped_ends(route: Route) -> list[tuple[int, int, Real, float]]:
    """The line, the station, the local place and the section's reach of every end that stops."""
    found = []
    for number, (line, plan) in enumerate(zip(route.lines, route.plans, strict=True)):
        for end in (0, -1):
            if line.stops[end]:
                reach = max(
                    abs(c.x) + c.outer_radius for c in line.stations[end].section.conductors
                )
                found.append((number, end, plan.places[end], reach + 1.0))
    return found


def meeting_lines(route: Route) -> set[tuple[int, int]]:
    """The pairs of lines that stop within reach of each other, by their numbers."""
    return {
        (one[0], other[0])
        for one, other in combinations(stopped_ends(route), 2)
        if np.linalg.norm(one[2] - other[2]) < one[3] + other[3]
    }


def collisions(route: Route) -> Iterator[tuple[ConductorPath, ConductorPath]]:
    """For each two lines that run through each other, two conductors that do.

    Lines that meet where both stop are joined on purpose.
    """
    if len(route.lines) < 2:
        return
    pieces, joined = (
        [_straight_pieces(route, line.name) for line in route.lines],
        meeting_lines(route),
    )
    boxes = [
        (np.minimum(starts, ends) - radii[:, None], np.maximum(starts, ends) + radii[:, None])
        for starts, ends, radii, _ in pieces
    ]
    for one, other in sorted(set(combinations(range(len(pieces)), 2)) - joined):
        (low, high), (lows, highs) = boxes[one], boxes[other]
        starts, ends, radii, wires = pieces[one]
        for k in np.flatnonzero(((low <= highs.max(axis=0)) & (high >= lows.min(axis=0))).all(1)):
            near = ((low[k] <= highs) & (high[k] >= lows)).all(axis=1)
            firsts, lasts, sizes, owners = (column[near] for column in pieces[other])
            touching = gaps((starts[[k]], ends[[k]]), (firsts, lasts))[0] < radii[k] + sizes - 1e-6
            if touching.any():
                yield route.wires[wires[k]], route.wires[owners[touching][0]]
                break
