"""How far the contour of a limit reaches in one direction, for every version of a line at once.

Rays fan out from a conductor. Along each, the field is close to a power of the distance, so a few
points give the place where it falls to the limit. The furthest of those places is the reach.
"""

from typing import NamedTuple

import numpy as np
from scipy.constants import mu_0

from ..fields.arrays import Real, points_at
from .ensemble import Ensemble
from .model import Corridor

_FAN = np.radians([-44, -22, 0, 22, 44])
#: Where a ray is sampled, as multiples of the distance at which the stated line meets the limit.
_MULTIPLES = np.array([0.1, 0.35, 0.65, 0.85, 0.95, 1.05, 1.18, 1.45, 2, 3.5, 10])
_CANDIDATES, _MOST_FANS = 6, 3


class _Origin(NamedTuple):
    """A conductor at `z` from mid-span, and how far the contour lies from it and from zero."""

    reach: float
    radius: float
    conductor: int
    z: float
    place: Real


def _along(origins: Real, angles: Real, radii: Real) -> Real:
    """The points at `radii`, which has a row for each ray. Rays may share an origin or an angle."""
    x, y = radii * np.cos(angles)[:, None], radii * np.sin(angles)[:, None]
    return points_at(origins[..., :1] + x, origins[..., 1:] + y)


def _last_crossing(radii: Real, fields: Real, limit: float) -> Real:
    """The outermost radius on each ray (rows of `radii`) at which the field is `limit`.

    Beyond the first and the last radius, the field is taken to fall as that of a single wire.
    """
    count, rays = radii.shape[1], np.arange(len(radii))
    over = ~(fields <= limit)  # a point on a wire gives NaN
    inner = np.where(over.any(axis=-1), count - 1 - over[..., ::-1].argmax(axis=-1), 0)
    outer = np.minimum(inner + 1, count - 1)
    start, end = np.log(radii)[rays, np.array([inner, outer])]
    ratios = np.take_along_axis(fields, np.stack([inner, outer], axis=-1), -1) / limit
    high, low = np.moveaxis(np.log(np.fmin(ratios, 1e30).clip(1e-30)), -1, 0)
    between = (high > 0) & (outer > inner)
    slope = np.divide(end - start, high - low, out=np.ones(high.shape), where=between)
    return np.asarray(np.exp(start + slope * high))


def _stated_radii(line: Corridor, limit: float, origins: Real, z: float, angles: Real) -> Real:
    """Where the line itself meets the limit along each ray."""
    amperes = np.abs(line.total_currents(line.flows.parts)).sum()
    furthest = 2 * (mu_0 * amperes / (2 * np.pi * limit) + np.ptp(line.positions, axis=0).sum())
    radii = np.tile(furthest * np.geomspace(1e-6, 1, 28), (len(angles), 1))
    fields = line.worst_field(points_at(*_along(origins, angles, radii).T, z)).field
    return _last_crossing(radii, fields.reshape(radii.shape), limit)


def _origins(versions: Ensemble, limit: float, angle: float) -> list[_Origin]:
    """One conductor for each island of the contour that might reach furthest."""
    line, direction = versions.line, np.array([np.cos(angle), np.sin(angle)])
    amperes = np.abs(line.total_currents(line.flows.parts)).sum(axis=0)
    candidates = []
    for z in sorted({0.0, line.half_span}):
        places = versions.stated_positions(z)
        outermost = [i for i in np.argsort(-places @ direction, kind="stable") if amperes[i]]
        tried = sorted({*outermost[:_CANDIDATES], amperes.argmax()})
        radii = _stated_radii(line, limit, places[tried], z, np.full(len(tried), angle))
        for index, radius in zip(tried, radii, strict=True):
            reach = float(f"{places[index] @ direction + radius:.9g}")  # so that ties stay ties
            candidates.append(_Origin(reach, radius, int(index), z, places[index]))
    chosen: list[_Origin] = []
    for one in sorted(candidates, key=lambda origin: -origin.reach):
        if all(one.z != o.z or np.hypot(*(one.place - o.place)) > o.radius / 2 for o in chosen):
            chosen.append(one)
    return chosen[:_MOST_FANS]


def _top_of_parabola(values: Real) -> Real:
    """The highest value of each row, refined by a parabola through it and its neighbours."""
    middle = values.argmax(axis=1).clip(1, values.shape[1] - 2)
    left, centre, right = (values[np.arange(len(values)), middle + step] for step in (-1, 0, 1))
    slope, bend = (right - left) / 2, 2 * centre - left - right
    rise = np.divide(slope**2, 2 * bend, out=np.zeros(len(values)), where=bend > np.abs(slope))
    return np.asarray(np.maximum(values.max(axis=1), centre + rise))


def reach(versions: Ensemble, limit: float, angle: float) -> Real:
    """For each version, the contour's largest coordinate in m in the direction at `angle` to +x.

    With sag, it is the larger of the values at mid-span and at the tower.
    """
    direction, found = np.array([np.cos(angle), np.sin(angle)]), []
    for _, _, conductor, z, place in _origins(versions, limit, angle):
        radii = np.outer(_stated_radii(versions.line, limit, place, z, angle + _FAN), _MULTIPLES)
        fields = versions.field(_along(place, angle + _FAN, radii), z, follow=conductor)
        crossings = _last_crossing(radii, fields.reshape(-1, *radii.shape), limit)
        start = versions.positions(z)[:, conductor] @ direction
        found.append(start + _top_of_parabola(crossings * np.cos(_FAN)))
    return np.asarray(np.max(found, axis=0))
