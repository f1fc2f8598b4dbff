"""The peak of a field along a profile, and where it exceeds a limit."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from linefields.fields import search
from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor


def sample_places(corridor: Corridor, height: float) -> Real:
    """Places that resolve every hump of a profile, out to a thousand times the section's size."""
    x, rise = corridor.positions[:, 0], corridor.positions[:, 1] - height
    return _sample_places(tuple(x.tolist()), tuple(rise.tolist())).copy()


@lru_cache(maxsize=64)
def _sample_places(across: tuple[float, ...], rises: tuple[float, ...]) -> Real:
    """Kept, because other currents, soils and bondings of one line all need the same places."""
    x, rise = np.array(across), np.array(rises)
    reach = 1e3 * (np.ptp(x) + np.abs(rise).max())
    return search.graded(x[0] - reach, x[-1] + reach, x, rise, share=0.08)


class Profile:
    """The RMS resultant of a field at one height, in T or V/m. B is the worst over the flows."""

    def __init__(self, corridor: Corridor, height: float, kind: Literal["B", "E"] = "B") -> None:
        height = clear_of_conductors(corridor, height)
        self._corridor, self.height, self._kind = corridor, height, kind
        # Either zoom places a hump to a millionth of its width. For a few straight wires in free
        # space, a call costs more than its points do, so two long passes are quicker than four.
        simple = len(corridor.feeds) <= 12 and not (corridor.half_span or corridor.soil)
        self._zoom = (2, 256) if simple else (4, 16)
        x = sample_places(corridor, height)
        self._x, self._values = search.with_peaks(self.at, x, self.at(x), *self._zoom)
        self.peak = float(self._values.max())

    def at(self, x: Real) -> Real:
        """The field at these places."""
        points = points_at(x, self.height)
        if self._kind == "B":
            return self._corridor.worst_field(points).field
        return resultant(self._corridor.electric_field(points))

    @property
    def near(self) -> Real:
        """Places that resolve each hump down to a twentieth of the peak, with its top."""
        return self._x[self._values >= self.peak / 20]

    @cached_property
    def peak_x(self) -> float:
        """Where the field peaks, in m: the leftmost of equal humps."""
        top = int(np.argmax(self._values >= self.peak * (1 - 1e-9)))
        return round(float(self._x[top]), 4) + 0.0 if self.peak else centre_of(self._corridor)

    def against(self, limit: float) -> "Exposure":
        """The stretches over which the field exceeds a limit."""
        if self.peak <= limit:
            return Exposure(self.peak, self.peak_x, [])
        x, values = self._x, self._values
        centre = (x[0] + x[-1]) / 2
        while values[[0, -1]].max() > limit:  # out there the field only falls
            ends = 2 * x[[0, -1]] - centre
            x, values = (
                np.insert(x, [0, len(x)], ends),
                np.insert(values, [0, len(x)], self.at(ends)),
            )
        x, negated = search.with_peaks(lambda at: -self.at(at), x, -values, *self._zoom)
        changes = np.flatnonzero(np.diff(-negated > limit))
        edges = search.roots(lambda at: self.at(at) - limit, x[changes], x[changes + 1], 1e-9)
        stretches = [(float(start), float(end)) for start, end in edges.reshape(-1, 2)]
        return Exposure(self.peak, self.peak_x, stretches)


@dataclass(frozen=True)
class Exposure:
    """A profile set against a limit. Places are x in m; the field is in T or V/m."""

    peak: float
    peak_x: float
    #: The stretches over which the limit is exceeded, from left to right.
    exceeded: list[tuple[float, float]]

    def distances(self, centre: float) -> tuple[float, float]:
        """How far left and right of `centre` one must go for the limit to hold from there on."""
        if not self.exceeded:
            return 0.0, 0.0
        return max(0.0, centre - self.exceeded[0][0]), max(0.0, self.exceeded[-1][1] - centre)


def exposure(
    corridor: Corridor, height: float, limit: float, kind: Literal["B", "E"] = "B"
) -> Exposure:
    """Set the RMS resultant at this height against a limit in T or V/m."""
    return Profile(corridor, height, kind).against(limit)


def clear_of_conductors(corridor: Corridor, height: float) -> float:
    """This height, or the top of a conductor that it cuts, inside which the model has no field."""
    for c in sorted(corridor.conductors, key=lambda c: c.lowest):
        if abs(c.lowest - height) < max(c.outer_radius, 1e-6):
            height = c.lowest + (c.outer_radius or 0.01)  # a wire of no given size is 2 cm thick
    return height


def rounded_up(metres: float) -> float:
    """To the next centimetre, so that a limit does hold at the printed distance."""
    return float(np.ceil(round(100 * metres, 9))) / 100 + 0.0


def centre_of(corridor: Corridor) -> float:
    """Midway between the outermost energised conductors, in m."""
    x = [c.x for c in corridor.conductors if c.energised] or corridor.positions[:, 0]
    return float(min(x) + max(x)) / 2


def along_span(
    corridor: Corridor, points: Real, kind: Literal["B", "E"] = "B"
) -> tuple[Real, Real]:
    """For each point (x, y), its worst point (x, y, z) along the span, and the field there.

    Below the conductors it is at or near mid-span. An upper floor may be closer to them elsewhere.
    """

    def field(z: Real) -> Real:
        where = points_at(points[:, :1], points[:, 1:], z)
        if kind == "B":
            return corridor.worst_field(where).field.reshape(z.shape)
        return resultant(corridor.electric_field(where)).reshape(z.shape)

    start = np.zeros(len(points))
    z, values = start, field(start[:, None])[:, 0]
    if corridor.half_span:
        further, found = search.zoom(field, start, start + corridor.half_span, passes=2, factor=24)
        higher = found > values * (1 + 1e-9)
        z, values = np.where(higher, further, z), np.where(higher, found, values)
    return np.column_stack([points, z]), values
