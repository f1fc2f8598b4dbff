"""Where along a profile a field exceeds a limit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..fields import search
from ..fields.arrays import Real, points_at
from ..fields.phasors import resultant
from .model import Corridor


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


def sample_places(corridor: Corridor, height: float) -> Real:
    """Places that resolve every hump of a profile, wherever its conductors are.

    A field varies on the scale of the distance to the nearest conductor, so each step is a small
    share of that distance. They end at a thousand times the size of the cross-section.
    """
    x, rise = corridor.positions[:, 0], corridor.positions[:, 1] - height
    reach = 1e3 * (np.ptp(x) + np.abs(rise).max())
    places = [x[0] - reach]
    while places[-1] < x[-1] + reach:
        places.append(places[-1] + max(0.08 * np.hypot(x - places[-1], rise).min(), 1e-7))
    return np.array(places)


def exposure(
    corridor: Corridor, height: float, limit: float, kind: Literal["B", "E"] = "B"
) -> Exposure:
    """Set the RMS resultant at this height against a limit in T or V/m."""
    field = corridor.magnetic_field if kind == "B" else corridor.electric_field

    def curve(x: Real) -> Real:
        return resultant(field(points_at(x, height)))

    x = sample_places(corridor, height)
    centre = (x[0] + x[-1]) / 2
    while curve(x[[0, -1]]).max() > limit:  # out there the field only falls
        x = np.r_[2 * x[0] - centre, x, 2 * x[-1] - centre]
    x, values = search.with_peaks(curve, x, curve(x))
    x, negated = search.with_peaks(lambda at: -curve(at), x, -values)
    values = -negated
    changes = np.flatnonzero(np.diff(values > limit))
    edges = [search.crossing(curve, limit, x[i], x[i + 1]) for i in changes]
    top = int(np.argmax(values >= values.max() * (1 - 1e-9)))  # the leftmost of equal humps
    peak_x = round(float(x[top]), 4) + 0.0 if values[top] else centre_of(corridor)
    return Exposure(float(values.max()), peak_x, list(zip(edges[::2], edges[1::2], strict=True)))


def centre_of(corridor: Corridor) -> float:
    """Midway between the outermost conductors that are fed or live, in m."""
    x = [c.x for c in corridor.conductors if c.current or c.voltage] or corridor.positions[:, 0]
    return float(min(x) + max(x)) / 2
