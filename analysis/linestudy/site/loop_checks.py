"""What makes a loop impossible, or unlikely."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Real
from linefields.fields.proximity import gaps
from linestudy.tables import Table

from .clearance import LEAST_RADIUS, title_of
from .geometry import ConductorPath
from .model.loops import Loop
from .model.route import Route

#: Corners that are closer together than this, in m, are one place.
SAME_CORNER = 1e-4
#: A loop that is farther than this from every line, in m, has probably been misplaced.
FARTHEST_LOOP = 200.0
#: A core stands for a ring round both conductors, which must come this close, in m.
LONGEST_LEAD = 3.0
#: No metal conducts better than this, in S/m, even when it is cold.
_BEST_CONDUCTIVITY = 8e7
_TOUCHING = 0.9  # of the sum of two radii, so that conductors may lie against each other
_BLOCK = 2**16


class LoopFault(NamedTuple):
    """The corner at which a loop is impossible, and why."""

    corner: int
    finding: str


def _pieces(wire: ConductorPath, reach: float) -> tuple[Real, Real]:
    path = wire.polyline(tolerance=5e-3, far=reach)
    return path[:-1], path[1:]


def _surfaces(loop: Loop, pieces: tuple[Real, Real], within: float) -> Real:
    """From the axis of each side to the nearest piece, or infinity if that is beyond `within` m."""
    low, high = loop.corners.min(axis=0) - within, loop.corners.max(axis=0) + within
    near = ((np.minimum(*pieces) <= high) & (np.maximum(*pieces) >= low)).all(axis=1)
    starts, ends = pieces[0][near], pieces[1][near]
    nearest, step = np.full(len(loop.corners), np.inf), _BLOCK // len(loop.corners) + 1
    for k in range(0, len(starts), step):
        block = gaps(loop.sides, (starts[k : k + step], ends[k : k + step]))
        nearest = np.minimum(nearest, block.min(axis=1))
    return nearest


def _reach(loop: Loop) -> float:
    """A length for infinite ends that takes them past the loop."""
    return 1e5 + 2 * float(np.abs(loop.corners).max())


def _shape_faults(loop: Loop, rows: Sequence[int]) -> Iterator[LoopFault]:
    title, lengths = f"loop {loop.name!r}", loop.side_lengths
    if (count := int((lengths > SAME_CORNER).sum())) < 3:
        reason = (
            f"{title} needs at least three corners at different places, but has {max(count, 1)}"
        )
        yield LoopFault(0, reason)
    if np.ptp(loop.corners, axis=0).max() < 4 * loop.radius:
        yield LoopFault(0, f"{title} is hardly larger than its conductor is thick; check the units")
    centred = loop.corners - loop.corners.mean(axis=0)
    direction = np.linalg.svd(centred, full_matrices=False)[2][0]
    if np.linalg.norm(np.cross(centred, direction), axis=1).max() < _TOUCHING * loop.radius:
        yield LoopFault(0, f"the corners of {title} lie on one straight line, so it has no area")

    # Sides that are neighbours along the conductor touch by right.
    ends, (starts, tips) = np.cumsum(lengths), loop.sides
    for k in range(1, len(lengths)):
        between = np.minimum(ends[k - 1] - ends[:k], ends[-1] - ends[k] + ends[:k] - lengths[:k])
        reach = (loop.diameters[:k] + loop.diameters[k]) / 2
        apart = gaps((starts[[k]], tips[[k]]), (starts[:k], tips[:k]))[0]
        for other in np.flatnonzero((apart < _TOUCHING * reach) & (between > 2 * reach)).tolist():
            yield LoopFault(
                k,
                f"the side of {title} that starts here runs into the one that starts in row "
                f"{rows[other]}. List the corners in their order round the loop; where it really "
                "crosses itself or has a second turn, give the two sides different heights",
            )


def faults(
    route: Route, loop: Loop, rows: Sequence[int], others: Sequence[Loop]
) -> Iterator[LoopFault]:
    """Why a loop cannot be built. Rely on the first only: the rest may follow from it."""
    yield from _shape_faults(loop, rows)
    things = [
        (title_of(w), _pieces(w, _reach(loop)), w.radius or LEAST_RADIUS) for w in route.wires
    ]
    things += [(f"loop {other.name!r}", other.sides, other.radius) for other in others]
    for title, pieces, radius in things:
        apart = _surfaces(loop, pieces, radius + loop.radius)
        for corner in np.flatnonzero(apart < _TOUCHING * (radius + loop.diameters / 2)):
            reason = f"the side of loop {loop.name!r} that starts here runs through {title}"
            yield LoopFault(int(corner), reason)


def doubt_loop(table: Table, route: Route, loop: Loop, rows: Sequence[int]) -> None:
    """Record in `table` what is possible for the loop in these rows, but more likely a mistake."""
    title = f"loop {loop.name!r}"
    apart = np.array(
        [_surfaces(loop, _pieces(w, _reach(loop)), FARTHEST_LOOP).min() for w in route.wires]
    )
    if apart.min() > FARTHEST_LOOP:
        finding = f"{title} (row {rows[0]}) is more than {FARTHEST_LOOP:g} m from every line"
        remedy = "give it in the same coordinates as the route, east first"
        table.doubt("loop-far-away", finding, remedy, rows=rows)
        return
    for corner, index, _ in loop.cores:
        wire = route.wires[index]
        core = f"the core in row {rows[corner]} is on {title_of(wire)}"
        buried = all(c.y < 0 for c in wire.conductors)
        if buried and route.ground.flattened(loop.corners)[:, 2].min() > 0:
            finding = f"{core}, which is buried, but all of {title} is above the ground"
            remedy = "give a buried loop negative heights"
            table.doubt("loop-above-ground", finding, remedy, rows=rows)
        elif apart[index] > LONGEST_LEAD:
            table.doubt(
                "core-out-of-reach",
                f"{core}, but {title} comes no closer to it than {LONGEST_LEAD:g} m, and leads of "
                "that length would change the loop's current",
                "check the conductor's name, or add the corners that lead to the core",
                rows=[rows[corner]],
            )
    conductivities = 4 / (np.pi * loop.diameters**2 * loop.resistances)
    for corner in np.flatnonzero(conductivities > _BEST_CONDUCTIVITY)[:1].tolist():
        table.doubt(
            "loop-resistance-too-low",
            f"the resistance of {title} (row {rows[corner]}) is lower than any metal of its "
            "diameter can have, so its current may come out too high",
            "correct the resistance or the diameter",
            rows=[rows[corner]],
        )
