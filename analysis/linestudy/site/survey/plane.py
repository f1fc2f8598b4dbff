"""Samples that resolve the field at one height above the ground, and its true peak.

A field varies on the scale of the distance to the nearest conductor. The plane is therefore cut
into square cells, each a fraction of that distance wide, so that no hump hides between samples.
Over sloping ground the "plane" follows the ground, and distances are taken as if it were flattened.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from linefields.errors import InputError
from linefields.fields.arrays import Real, points_at
from linestudy.site.geometry import distances
from linestudy.site.model.route import Route, Segments

#: The most that a route may measure, in units of its distance from the plane.
MAX_LENGTH_OVER_CLEARANCE = 20_000
#: Infinite ends that cross each other farther than this from all stations, in m, are not followed.
FARTHEST_CROSSING = 2000.0
#: The field is not searched closer than this to the axis of a conductor, in m.
THINNEST = 0.01
_FINENESS = 0.5  # the largest cell, as a share of its distance from the nearest conductor
#: The share by which the nearest sample can fall short of a hump's top. For so fine a cell it is
#: 11 % above a flat line and 21 % above an octupole.
SHORTFALL = 0.35
QUARTERS = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]]) / 4
_STENCIL = points_at(np.array([[0], [-1], [1]]), [0, -1, 1])  # its centre comes first
#: A crest of the ground gives the field a sharp ridge, which only a fine ring of trials can climb.
_RING = 64
_GOLDEN_ANGLE = 2.399963


class Peak(NamedTuple):
    """The largest RMS flux density in T, and its local east, north and level in m."""

    field: float
    place: Real
    level: float

    @property
    def point(self) -> Real:
        """Its place in three dimensions."""
        return np.array([*self.place, self.level])


class Ray(NamedTuple):
    """An infinite end of a line, in plan."""

    start: Real
    direction: Real


def rays(route: Route) -> list[Ray]:
    """The infinite ends of all lines."""
    found = []
    for line, plan in zip(route.lines, route.plans, strict=True):
        directions = plan.directions[plan.lengths > 0]
        for end, sign in ((0, -1), (-1, 1)):
            if not line.stops[end]:
                found.append(Ray(plan.places[end], sign * directions[end]))
    return found


def site_box(route: Route, extra: Segments | None = None) -> Real:
    """The lower and upper corner of a box around the stations, loops and crossings of ends."""
    places = np.vstack([wire.corners[:, :2] for wire in route.wires])
    if extra is not None:
        places = np.vstack([places, extra.starts[:, :2], extra.ends[:, :2]])
    box = np.array([places.min(axis=0), places.max(axis=0)])
    near = grown(box, FARTHEST_CROSSING)
    for one, other in combinations(rays(route), 2):
        matrix = np.column_stack([one.direction, -other.direction])
        if abs(np.linalg.det(matrix)) > 1e-9:
            along = np.linalg.solve(matrix, other.start - one.start)
            crossing = one.start + along[0] * one.direction
            if along.min() > 0 and within(near, crossing):
                box = np.array([np.minimum(box[0], crossing), np.maximum(box[1], crossing)])
    return box


def grown(box: Real, margin: float) -> Real:
    """A box with a margin added on every side."""
    return np.array([box[0] - margin, box[1] + margin])


def within(box: Real, places: Real) -> np.ndarray:
    """Whether each place lies in a box."""
    return np.asarray(((places >= box[0]) & (places <= box[1])).all(axis=-1))


def _exit(box: Real, start: Real, direction: Real) -> float:
    """How far a ray runs before it leaves a box that it starts in."""
    axes = np.flatnonzero(direction[:2])
    return float(((box[:, axes] - start[axes]) / direction[axes]).max(axis=0).min())


class Plane:
    """The worst field over the flow cases at one height, inside and somewhat beyond a box.

    Without a box, it is the whole plane. Infinite ends are then followed past the site for 300
    times their distance from the plane, where their field is that of their cross-section.
    """

    def __init__(
        self, route: Route, height: float, extra: Segments | None = None, box: Real | None = None
    ) -> None:
        self.route, self.height, self.extra = route, height, extra
        self.box = site_box(route, extra) if box is None else box
        pieces, effort = [], dict.fromkeys((line.name for line in route.lines), 0.0)
        for wire in route.wires:
            path = wire.polyline(tolerance=0.02, far=0)
            heights = route.ground.flattened(path[[0, -1]])[:, 2]
            for end, onward in zip((0, -1), wire.onward, strict=True):
                if onward is not None:
                    beyond = (300 if box is None else 10) * (abs(heights[end] - height) + THINNEST)
                    last = path[end] + onward * (_exit(self.box, path[end], onward) + beyond)
                    path = np.vstack([path, last] if end else [last, path])
            path = route.ground.under(path)
            radii = np.full(len(path) - 1, max(wire.radius, THINNEST))
            pieces.append((path[:-1], path[1:], radii))
            effort[wire.line] = max(effort[wire.line], self._effort(*pieces[-1]))
        total = sum(effort.values())
        if extra is not None:
            sides = map(route.ground.flattened, (extra.starts, extra.ends))
            pieces.append((next(sides), next(sides), np.full(len(extra.starts), THINNEST)))
            total += self._effort(*pieces[-1])
        if box is None and total > MAX_LENGTH_OVER_CLEARANCE:
            raise InputError(
                f"height_m: the conductors are {total:.0f} times as long as their distance from "
                f"the height of {height:g} m, and the limit is {MAX_LENGTH_OVER_CLEARANCE}. "
                "Study a shorter part of the route, or a height farther from the conductors"
            )
        self._starts, self._ends, self._radii = map(np.concatenate, zip(*pieces, strict=True))
        self._piercing = self._clearance(self._starts, self._ends) < self._radii

    def _clearance(self, starts: Real, ends: Real) -> Real:
        """The least distance of each piece from the plane."""
        first, last = starts[:, 2] - self.height, ends[:, 2] - self.height
        return np.where(first * last < 0, 0, np.minimum(np.abs(first), np.abs(last)))

    def _effort(self, starts: Real, ends: Real, radii: Real) -> float:
        """The integral along these pieces of 1 / (radius + distance from the plane)."""
        first = starts[:, 2] - self.height
        last = ends[:, 2] - self.height
        last = np.where(np.abs(last - first) < 1e-6, first + 1e-6, last)
        low, high = (np.sign(z) * np.log1p(np.abs(z) / radii) for z in (first, last))
        return float(np.linalg.norm(ends - starts, axis=1) @ ((high - low) / (last - first)))

    def _markers(self) -> Real:
        """Points along the conductors, no farther apart than they are from the plane."""
        starts, ends, radii, found = self._starts, self._ends, self._radii, []
        while len(starts):
            middles = (starts + ends) / 2
            allowed = np.maximum(self._clearance(starts, ends), radii)
            long = np.linalg.norm(ends - starts, axis=1) > allowed
            found.append(middles[~long])
            starts = np.vstack([starts[long], middles[long]])
            ends, radii = np.vstack([middles[long], ends[long]]), np.tile(radii[long], 2)
        return np.vstack(found)

    def cells(self, box: Real | None = None) -> tuple[Real, Real]:
        """Centres and widths of cells that cover a box, or else all that is near a conductor."""
        markers = self._markers()
        if box is None:
            depth = np.abs(markers[:, 2] - self.height).max() + np.ptp(markers[:, 2])
            extent = np.array([markers[:, :2].min(axis=0), markers[:, :2].max(axis=0)])
            box = grown(extent, 3 * depth + THINNEST)
        tree, found = KDTree(markers), []
        centres, width = box.mean(axis=0)[None], 2 * float(np.ptp(box, axis=0).max())
        while len(centres):
            nearest = np.maximum(tree.query(points_at(*centres.T, self.height))[0], THINNEST)
            coarse = (width > _FINENESS * nearest) & within(grown(box, width), centres)
            found.append((centres[~coarse], np.full((~coarse).sum(), width)))
            centres, width = (centres[coarse, None] + width * QUARTERS).reshape(-1, 2), width / 2
        centres, widths = map(np.concatenate, zip(*found, strict=True))
        return centres, widths

    def crests(self) -> tuple[Real, Real]:
        """More samples, as `cells` gives them: one under each conductor at each break of slope."""
        gaps = np.maximum(np.abs(self._starts[:, 2] - self.height), THINNEST)
        return self._starts[:, :2], _FINENESS * gaps

    def field(self, places: Real, inside: float = np.inf) -> Real:
        """In T at local places (P, 2). It is `inside` within a conductor that pierces the plane."""
        points = points_at(*places.T, self.height)
        values = self.route.worst_field(self.route.ground.lift(places, self.height), self.extra)
        for k in np.flatnonzero(self._piercing):
            gap = distances(self._starts[[k]], self._ends[[k]], points)[:, 0]
            values[gap < self._radii[k]] = inside
        return values


def _ring(turn: int) -> Real:
    """A centre and many neighbours around it, which lie in other directions at each turn."""
    angles = turn * _GOLDEN_ANGLE + np.linspace(0, 2 * np.pi, _RING, endpoint=False)
    return np.vstack([[0, 0], points_at(np.cos(angles), np.sin(angles))])


def _climb(plane: Plane, places: Real, steps: Real, stencil: Real = _STENCIL) -> tuple[Real, Real]:
    """Move each place to the highest of itself and its neighbours, a step away."""
    trials = places[:, None] + steps[:, None, None] * stencil
    values = plane.field(trials.reshape(-1, 2), inside=0).reshape(len(places), -1)
    best = (values >= values.max(axis=1, keepdims=True) * (1 - 1e-9)).argmax(axis=1)
    rows = np.arange(len(places))
    return trials[rows, best], values[rows, best]


def samples(route: Route, height: float, extra: Segments | None = None) -> Real:
    """Local points (P, 3) that resolve the field on the whole plane at this height."""
    return route.ground.lift(Plane(route, height, extra).cells()[0], height)


def peak(route: Route, height: float, extra: Segments | None = None) -> Peak:
    """The largest field anywhere at this height, over all flow cases, to about 0.01 %."""
    plane = Plane(route, height, extra)
    places, steps = plane.cells()
    if sloping := not route.ground.is_level:
        places, steps = map(np.concatenate, zip((places, steps), plane.crests(), strict=True))
    values = plane.field(places, inside=0)
    if not values.any():
        return Peak(0.0, np.zeros(2), height)

    # Every sample that could belong to the highest hump climbs, until few can.
    # Halving the step gains less on a sharp ridge than on a round hump.
    for shortfall in SHORTFALL / (2.0 if sloping else 3.0) ** np.arange(5):
        hopeful = values >= (1 - shortfall) * values.max()
        places, steps = places[hopeful], steps[hopeful] / 2
        places, values = _climb(plane, places, steps)

    # Along a uniform line all places are equal, and one among the stations is the best to name.
    ranked = np.argsort(-values, kind="stable")
    finalists = np.r_[ranked[:24], ranked[within(grown(plane.box, 1), places[ranked])][:8]]
    places, steps = places[finalists], steps[finalists]
    smallest = steps / 256
    for turn in range(60):
        moved, values = _climb(plane, places, steps, _ring(turn) if sloping else _STENCIL)
        places, steps = moved, np.where((moved == places).all(axis=1), steps / 2, steps * 1.5)
        if (steps < smallest).all():
            break
    equals = places[values >= values.max() * (1 - 1e-5)]
    rank = np.lexsort(np.round([*equals.T, np.hypot(*equals.T)], 2))
    top = route.ground.lift(equals[rank[0]], height)
    return Peak(float(values.max()), top[:2], float(top[2]))
