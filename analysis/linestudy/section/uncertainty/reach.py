"""How far the contour of a limit reaches in one direction, for every version of a line at once.

Rays fan out from a conductor. Along each, the field is close to a power of the distance, so a few
points give the place where it falls to the limit. The furthest of those places is the reach.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.constants import mu_0

from linefields.fields.arrays import Real, points_at
from linestudy.section.model.corridor import Corridor

from .ensemble import Ensemble

_FAN = np.radians([-44, -22, 0, 22, 44])
#: Where a ray is sampled, as multiples of the distance at which the stated line meets the limit.
_MULTIPLES = np.array([0.3, 0.7, 0.93, 1.07, 1.22, 1.45, 2, 3.3, 8])
#: The first of those beyond the stated contour, and the four between which most versions cross.
_MIDDLE, _LIKELY = 3, slice(1, 5)
#: Where the ray straight ahead of a conductor is sampled, as shares of the greatest possible reach.
_SHARES_AHEAD = np.geomspace(1e-6, 1, 28)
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


def _crossing(radii: Real, fields: Real, limit: float, start: int) -> Real:
    """The radius on each ray (rows of `radii`) at which the field falls to `limit`.

    It is the outer edge of the island that holds the column `start`, or else of the next one
    inwards. Beyond the first and last radii, the field is taken to fall as that of a single wire.
    """
    count, rays = radii.shape[1], np.arange(len(radii))
    over = ~(fields <= limit)  # a point on a wire gives NaN
    # The columns are few and the versions many, so a loop over the columns is the quick way.
    inner = np.zeros(over.shape[:-1], dtype=np.intp)
    for column in range(count):
        if column > start % count:
            over[..., column] &= over[..., column - 1]
        np.putmask(inner, over[..., column], column)
    outer = np.minimum(inner + 1, count - 1)
    ends, first_of_ray = np.array([inner, outer]), count * np.arange(inner.size)
    near, far = np.log(radii).take(ends + count * rays)
    ratios = fields.take(ends + first_of_ray.reshape(inner.shape)) / limit
    high, low = np.log(np.fmin(ratios, 1e30).clip(1e-30))
    between = (high > 0) & (outer > inner)
    slope = np.divide(far - near, high - low, out=np.ones(high.shape), where=between)
    return np.asarray(np.exp(near + slope * high))


def _stated(line: Corridor, origins: Real, z: float, angles: Real, radii: Real) -> Real:
    """The field of the line itself along rays."""
    points = points_at(*_along(origins, angles, radii).T, z)
    return line.worst_field(points).field.reshape(radii.shape)


def _candidates(versions: Ensemble, limit: float, angle: float, z: float) -> Iterator[_Origin]:
    """The outermost conductors, each with the last crossing of the contour straight ahead of it."""
    line, direction = versions.line, np.array([np.cos(angle), np.sin(angle)])
    amperes = np.abs(line.total_currents(line.flows.parts)).sum(axis=0)
    places = versions.stated_positions(z)
    outermost = [i for i in np.argsort(-places @ direction, kind="stable") if amperes[i]]
    tried = sorted({*outermost[:_CANDIDATES], amperes.argmax()})
    furthest = mu_0 * amperes.sum() / (np.pi * limit) + 2 * np.ptp(places, axis=0).sum()
    grid = np.tile(furthest * _SHARES_AHEAD, (len(tried), 1))
    fields = _stated(line, places[tried], z, np.array([angle]), grid)
    for index, radius in zip(tried, _crossing(grid, fields, limit, -1), strict=True):
        crossing = places[index] + radius * direction
        apart = np.hypot(*(places[tried] - crossing).T)
        stronger = amperes[tried] * radius > amperes[index] * apart
        if not (stronger & (apart < 0.7 * radius)).any():  # or it is that conductor's island
            reach = float(f"{crossing @ direction:.9g}")  # so that ties stay ties
            yield _Origin(reach, radius, int(index), z, places[index])


def _origins(versions: Ensemble, limit: float, angle: float) -> list[_Origin]:
    """One conductor for each island of the contour that might reach furthest."""
    stations = sorted({0.0, versions.line.half_span})
    candidates = [one for z in stations for one in _candidates(versions, limit, angle, z)]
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


def _crossings(
    versions: Ensemble, limit: float, origin: _Origin, angles: Real, radii: Real
) -> Real:
    """The radius at which each version (rows) meets the limit on each ray (columns)."""

    def fields_at(some: Real) -> Real:
        points = _along(origin.place, angles, some)
        return versions.field(points, origin.z, follow=origin.conductor).reshape(-1, *some.shape)

    likely = fields_at(radii[:, _LIKELY])
    if (likely[..., 0] > limit).all() and (likely[..., -1] <= limit).all():
        return _crossing(radii[:, _LIKELY], likely, limit, _MIDDLE - _LIKELY.start)
    nearer, further = fields_at(radii[:, : _LIKELY.start]), fields_at(radii[:, _LIKELY.stop :])
    return _crossing(radii, np.concatenate([nearer, likely, further], axis=-1), limit, _MIDDLE)


def reach(versions: Ensemble, limit: float, angle: float) -> Real:
    """For each version, the contour's largest coordinate in m in the direction at `angle` to +x.

    With sag, it is the larger of the values at mid-span and at the tower.
    """
    direction, found = np.array([np.cos(angle), np.sin(angle)]), []
    angles = angle + _FAN
    for origin in _origins(versions, limit, angle):
        _, radius, conductor, z, place = origin
        rough = np.outer(np.full(len(angles), radius), _MULTIPLES)
        stated = _crossing(rough, _stated(versions.line, place, z, angles, rough), limit, _MIDDLE)
        radii = np.outer(stated, _MULTIPLES)
        crossings = _crossings(versions, limit, origin, angles, radii)
        start = versions.positions(z)[:, conductor] @ direction
        found.append(start + _top_of_parabola(crossings * np.cos(_FAN)))
    return np.asarray(np.max(found, axis=0))
