"""Where at one height above the ground the field equals a limit."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, KDTree

from linefields.fields.arrays import Real
from linestudy.site.geometry import FAR, distances
from linestudy.site.model.route import Route, Segments

from .plane import QUARTERS, SHORTFALL, Plane, grown, rays, site_box, within

#: A zone that reaches farther than about this from the stations, in m, is not traced.
WIDEST_MARGIN = 5000.0
#: Vertices are added until the contour lies within about this of the straight pieces, in m.
TOLERANCE = 0.005
_MOST_SAMPLES = 150_000  # beyond this, cells close to the limit are refined no further


@dataclass(frozen=True)
class Contour:
    """The edge of the zone in which a limit is exceeded, in local coordinates."""

    #: Polylines (V, 2) with the zone on their left. A closed one repeats its first vertex. One
    #: that follows an infinite end is open, and ends just outside the window.
    outlines: list[Real]
    #: The lower and upper corner of the box that was searched.
    window: Real
    #: False if the zone is too wide to trace. There are then no outlines.
    traced: bool = True


def farthest_conductor(route: Route, height: float) -> float:
    """The greatest distance in m by which a station's conductor lies above or below a height."""
    return max(abs(c.y - height) for wire in route.wires for c in wire.conductors)


def window(route: Route, height: float, limit: float, extra: Segments | None = None) -> Real | None:
    """A box that the zone leaves only along the infinite ends, or None if it is too wide."""
    site, ends = site_box(route, extra), rays(route)
    starts = np.array([ray.start for ray in ends]).reshape(-1, 2)
    far = starts + FAR * np.array([ray.direction for ray in ends]).reshape(-1, 2)
    margin = 2 * max(1.0, farthest_conductor(route, height))
    while margin < 1.5 * WIDEST_MARGIN:
        box = grown(site, margin)
        (west, south), (east, north) = box
        corners = np.array([[west, south], [east, south], [east, north], [west, north]])
        count = int(min(8 * np.ptp(box, axis=0).max() / margin, 20_000))
        rim = np.linspace(corners, np.roll(corners, -1, axis=0), count).reshape(-1, 2)
        over = rim[route.worst_field(route.ground.lift(rim, height), extra) > limit]
        from_ends = distances(starts, far, over).min(axis=1, initial=np.inf)
        if (from_ends < margin).all():
            return grown(box, margin / 4)
        margin *= 1.5
    return None


def _samples(plane: Plane, limit: float) -> tuple[Real, Real]:
    """Places and their fields, closer together where a hump or a dip could just reach the limit."""
    places, widths = plane.cells(plane.box)
    found, count = [], len(places)
    for shortfall in (*SHORTFALL / 2 / 4.0 ** np.arange(4), 0):
        values = plane.field(places)
        close = (np.abs(values / limit - 1) < shortfall) & within(plane.box, places)
        count += 3 * int(close.sum())
        close &= count < _MOST_SAMPLES
        found.append((places[~close], widths[~close], values[~close]))
        places = (places[close, None] + widths[close, None, None] * QUARTERS).reshape(-1, 2)
        widths = np.repeat(widths[close] / 2, 4)
    places, widths, values = map(np.concatenate, zip(*found, strict=True))
    if len(places) > _MOST_SAMPLES:  # only those close to the contour are worth triangulating
        over, keep = values > limit, ~within(plane.box, places)
        for side in (over, ~over):
            keep[side] |= KDTree(places[~side]).query(places[side])[0] < 4 * widths[side]
        places, values = places[keep], values[keep]
    return places, values


def _chains(
    triangles: np.ndarray, over: np.ndarray, seen: np.ndarray
) -> list[list[tuple[int, int]]]:
    """The edges that each outline crosses in turn, as (sample over, sample under the limit).

    The triangles run anticlockwise. An outline enters one where its rim leaves the zone. A
    closed outline starts among the samples that are not `seen`, if it passes any.
    """
    crossed = triangles[over[triangles].sum(axis=1) % 3 > 0]
    edges = np.stack([crossed, np.roll(crossed, -1, axis=1)], axis=-1)
    first, second = over[edges[..., 0]], over[edges[..., 1]]
    entries, exits = edges[first & ~second].tolist(), edges[second & ~first].tolist()
    following = {(a, b): (d, c) for (a, b), (c, d) in zip(entries, exits, strict=True)}
    chains = []
    open_ends = sorted(following.keys() - following.values())
    for edge in open_ends + sorted(following, key=lambda edge: seen[list(edge)].sum()):
        if edge in following:
            chain = [edge]
            while chain[-1] in following:
                chain.append(following.pop(chain[-1]))
            chains.append(chain)
    return chains


def _bisect(plane: Plane, limit: float, over: Real, under: Real) -> Real:
    """A place at the limit between each two places that lie on either side of it."""
    longest = np.linalg.norm(over - under, axis=1).max(initial=TOLERANCE)
    for _ in range(int(np.log2(20 * longest / TOLERANCE))):
        middle = (over + under) / 2
        above = (plane.field(middle) > limit)[:, None]
        over, under = np.where(above, middle, over), np.where(above, under, middle)
    return (over + under) / 2


def _thinned(line: Real) -> Real:
    """Leave out the vertices that lie in line with their neighbours."""
    for _ in range(8):
        before, middle, after = line[:-2:2], line[1:-1:2], line[2::2]
        (dx, dy), (mx, my) = (after - before).T, (middle - before).T
        in_line = np.abs(dx * my - dy * mx) < TOLERANCE / 4 * np.hypot(dx, dy)
        line = np.delete(line, 1 + 2 * np.flatnonzero(in_line), axis=0)
    return line


def _smoothed(plane: Plane, limit: float, vertices: Real, joined: np.ndarray) -> list[Real]:
    """Add vertices where the contour bulges. `joined` says which vertices lead to the next."""
    rough = joined.copy()
    while rough.any():
        index = np.flatnonzero(rough)
        start, end = vertices[index], vertices[index + 1]
        middle, left = (start + end) / 2, (end - start)[:, ::-1] * [-0.35, 0.35]
        above = plane.field(middle) > limit
        other = middle + np.where(above[:, None], -left, left)
        brackets = (plane.field(other) > limit) != above
        over, under = (
            np.where(above[:, None], *pair) for pair in ((middle, other), (other, middle))
        )
        found = _bisect(plane, limit, over, under)
        bulges = brackets & (np.linalg.norm(found - middle, axis=1) > TOLERANCE)
        rough[index[~bulges]] = False
        at = index[bulges] + 1
        vertices = np.insert(vertices, at, found[bulges], axis=0)
        joined, rough = np.insert(joined, at, True), np.insert(rough, at, True)
    return np.split(vertices, np.flatnonzero(~joined)[:-1] + 1)


def contour(
    route: Route,
    height: float,
    limit: float,
    extra: Segments | None = None,
    box: Real | None = None,
    top: Real | None = None,
) -> Contour:
    """The contour of a limit in T, for the worst flow case at each place, within a box.

    If `top` is the place of the peak, even the smallest island around it is found.
    """
    box = window(route, height, limit, extra) if box is None else box
    if box is None:
        return Contour([], site_box(route, extra), traced=False)
    plane = Plane(route, height, extra, box)
    places, values = _samples(plane, limit)
    if top is not None:
        places, values = np.vstack([places, top]), np.r_[values, plane.field(top[None])]
    chains = _chains(Delaunay(places).simplices, values > limit, within(box, places))
    if not chains:
        return Contour([], box)
    edges = np.concatenate(chains)
    joined = np.concatenate([np.arange(len(chain))[::-1] > 0 for chain in chains])
    vertices = _bisect(plane, limit, places[edges[:, 0]], places[edges[:, 1]])
    inside = within(box, vertices)
    joined &= inside | np.roll(inside, -1)
    lines = _smoothed(plane, limit, vertices, joined)
    return Contour([_thinned(line) for line in lines if len(line) > 1], box)
