"""The zone of a cross-section in which the magnetic field exceeds a limit.

The size of B has no maximum in free space, so every island of the zone contains a conductor.
Beyond the outermost conductor, therefore, the highest field on a straight line falls as that line
moves away, and the zone ends where this highest field equals the limit. No grid is involved, so
no island can be missed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.constants import mu_0

from linefields.fields import search
from linefields.fields.arrays import Real, points_at
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor

#: A conductor has an island if its own field is over the limit at this distance, in m.
_SMALLEST_ISLAND = 1e-3
#: Steps from mid-span to the tower, which are then refined around the best station.
_STEPS = 5
#: The directions of the zone's left, right and top.
_SIDES = np.array([[-1.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
#: Cells across a drawing's grid, and the most levels of sagging conductors that it follows.
_GRID, _MOST_PATHS = 70, 8


@dataclass(frozen=True)
class Zone:
    """Where B exceeds `limit`, in T, for any direction of flow and anywhere along the span."""

    line: Corridor
    limit: float
    #: The points (x, y, z) of the zone that lie furthest to the left, to the right and up, in m.
    extremes: Real

    @property
    def x_min(self) -> float:
        """The left edge, in m."""
        return float(self.extremes[0, 0])

    @property
    def x_max(self) -> float:
        """The right edge, in m."""
        return float(self.extremes[1, 0])

    @property
    def top(self) -> float:
        """The greatest height, in m. It is negative if the whole zone is below ground."""
        return float(self.extremes[2, 1])

    @cached_property
    def bottom(self) -> float:
        """The least height, in m."""
        return float(_extremes(self.line, self.limit, np.array([[0.0, -1.0]]))[0, 1])

    def distances(self, centre: float) -> tuple[float, float]:
        """How far the zone reaches to the left and to the right of x = `centre`, in m."""
        return max(0.0, centre - self.x_min), max(0.0, self.x_max - centre)

    @cached_property
    def outlines(self) -> list[Real]:
        """Closed polylines of points (x, y) for a drawing: one per island, and one per hole."""
        from contourpy import contour_generator

        radii = _island_radii(self.line, self.limit)
        sources = [c for c, radius in zip(self.line.conductors, radii, strict=True) if radius]
        radii = radii[radii > 0]
        x = _grid_lines(self.x_min, self.x_max, [c.x for c in sources], radii)
        heights = [c.lowest for c in sources] + [c.y for c in sources]
        y = _grid_lines(self.bottom, self.top, heights, np.tile(radii, 2))
        field = np.zeros((len(y), len(x)))
        for z in _stations(sources, y, self.line.half_span):
            rows = ~np.isnan(z)
            found = self.line.worst_field(points_at(x, y[rows, None], z[rows, None])).field
            field[rows] = np.maximum(field[rows], found.reshape(-1, len(x)))
        excess = np.log(np.nan_to_num(field / self.limit, nan=1e3).clip(1e-9))
        contours = contour_generator(x, y, excess, line_type="Separate")
        return [np.asarray(outline, dtype=float) for outline in contours.lines(0)]


def _stations(sources: list[Conductor], y: Real, half_span: float) -> list[Real]:
    """Distances from mid-span worth trying for each height `y`; NaN where there is none.

    The zone slides up with the conductors, so its side at one height comes from where they pass
    that height. Fixed stations alone would give it a scalloped edge.
    """
    found = [np.full(len(y), z) for z in np.unique(half_span * np.sqrt(np.linspace(0, 1, 4)))]
    sagging = sorted((c for c in sources if c.sag), key=lambda c: -abs(c.current))
    paths = list(dict.fromkeys((c.lowest, c.sag, c.span) for c in sagging))[:_MOST_PATHS]
    if len(paths) > 1:
        paths.append(tuple(np.mean([(c.lowest, c.sag, c.span) for c in sagging], axis=0)))
    for lowest, sag, span in paths:
        share = (y - lowest) / sag
        found.append(span / 2 * np.sqrt(np.where((share > 0) & (share < 1), share, np.nan)))
    return found


def _grid_lines(low: float, high: float, centres: list[float], radii: Real) -> Real:
    """Even lines a little past both ends, and closer ones through each small island."""
    step = (high - low) / (_GRID - 4)
    even = np.linspace(low - 2 * step, high + 2 * step, _GRID + 1)
    small = sorted({(c, r) for c, r in zip(centres, radii, strict=True) if r < 2 * step})
    shares = np.linspace(-1.4, 1.4, 8) if len(small) <= 12 else np.array([0.1])
    return np.unique(np.concatenate([even, *(c + r * shares for c, r in small)]).round(9))


def _island_radii(line: Corridor, limit: float) -> Real:
    """How far the field of each conductor alone would reach, in m; 0 if next to nowhere."""
    currents = np.abs(line.total_currents(line.flows.parts)).sum(axis=0)
    radii = mu_0 * currents / (2 * np.pi * limit)
    return np.where(radii >= _SMALLEST_ISLAND, radii, 0.0)


class _Tangents:
    """Straight lines that face the conductors, one per direction and station in its row of `z`."""

    def __init__(self, line: Corridor, sources: list[int], directions: Real, z: Real) -> None:
        self._line, conductors = line, [line.conductors[index] for index in sources]
        self.z, self._outward = z.ravel(), np.repeat(directions, z.shape[1], axis=0)
        self._across = self._outward[:, ::-1]
        heights = np.array([c.shape().height_at(self.z) for c in conductors]).T
        places = np.stack(np.broadcast_arrays(line.positions[sources, 0], heights), axis=-1)
        #: Each conductor's coordinates outward and along the line, shape (lines, conductors).
        self._ahead = np.einsum("lck,lk->lc", places, self._outward)
        self._along = np.einsum("lck,lk->lc", places, self._across)
        self.front = self._ahead.max(axis=1)

    def points(self, rows: NDArray[np.intp], gaps: Real, along: Real) -> Real:
        """The points (x, y, z) at `along` on the lines `rows`, each `gaps` beyond its front."""
        outward = (self.front + gaps)[rows, None] * self._outward[rows]
        return np.column_stack([outward + along[:, None] * self._across[rows], self.z[rows]])

    def highest(self, gaps: Real) -> tuple[Real, Real]:
        """The highest field on each line, and where along the line it is."""
        samples = []
        for ahead, along, level in zip(self._ahead, self._along, self.front + gaps, strict=True):
            aside = level - ahead
            ends = (along - 2 * aside).min(), (along + 2 * aside).max()
            samples.append(search.graded(*ends, along, aside, share=0.3))
        rows = np.repeat(np.arange(len(gaps)), [len(one) for one in samples])
        along = np.concatenate(samples)
        values = self._line.worst_field(self.points(rows, gaps, along)).field

        humps = search.humps(values)
        humps = humps[rows[humps - 1] == rows[humps + 1]]

        def curve(places: Real) -> Real:
            where = self.points(np.repeat(rows[humps], places.shape[1]), gaps, places.ravel())
            return self._line.worst_field(where).field.reshape(places.shape)

        if humps.size:
            found = search.zoom(curve, along[humps - 1], along[humps + 1], passes=2, factor=8)
            along[humps], values[humps] = found
        order = np.lexsort((values, rows))
        best = order[np.flatnonzero(np.diff(rows, append=-1))]  # the last of each line
        return values[best], along[best]


def _extremes(line: Corridor, limit: float, directions: Real) -> Real:
    """The point (x, y, z) of the zone that lies furthest in each direction."""
    towers = [c.span / 2 for c in line.conductors if c.sag]
    if not towers:
        return _furthest(line, limit, directions, np.zeros((len(directions), 1)))
    steps = min(round(_STEPS * max(towers) / min(towers)), 4 * _STEPS)
    stations = np.unique([*np.linspace(0, max(towers), steps + 1), *towers])
    best = _furthest(line, limit, directions, np.tile(stations, (len(directions), 1)))
    for step in max(towers) / steps / np.array([3, 9]):  # it is often just short of a tower
        around = (best[:, 2:] + step * np.arange(-2, 3)).clip(0, max(towers))
        best = _furthest(line, limit, directions, around)
    return best


def _furthest(line: Corridor, limit: float, directions: Real, z: Real) -> Real:
    """As `_extremes`, but only at the stations `z`, which has a row for each direction."""
    radii = _island_radii(line, limit)
    tangents = _Tangents(line, np.flatnonzero(radii).tolist(), directions, z)
    rows = np.arange(len(tangents.z))

    def excess(log_gaps: Real) -> Real:
        # A field falls as a power of the distance, so this is nearly a straight line.
        fields, _ = tangents.highest(np.exp(log_gaps))
        return np.asarray(np.log(fields.clip(1e-300) / limit))

    # No field reaches further than if all the currents, and the earth's, added up.
    nearest, furthest = (np.full(len(rows), gap) for gap in (_SMALLEST_ISLAND / 2, 3 * radii.sum()))
    gaps = np.exp(search.roots(excess, np.log(nearest), np.log(furthest), 1e-6))
    points = tangents.points(rows, gaps, tangents.highest(gaps)[1])
    best = (tangents.front + gaps).reshape(len(directions), -1).argmax(axis=1)
    return np.asarray(points.reshape(len(directions), -1, 3)[np.arange(len(directions)), best])


def zone(line: Corridor, limit: float) -> Zone | None:
    """The zone of a limit in T, or None if no conductor carries enough current to have one."""
    if not _island_radii(line, limit).any():
        return None
    return Zone(line, limit, _extremes(line, limit, _SIDES))
