"""Routes in three dimensions against magpylib."""

import magpylib
import numpy as np
from scipy.constants import mu_0

from linefields.fields.arrays import Phasors, Real, points_at
from linefields.fields.phasors import resultant, three_phase
from linestudy.site.model.route import Route
from linestudy.site.places_table import read_places

from . import Comparison


def _by_magpylib(paths: list[Real], currents: Phasors, point: Real) -> float:
    """The resultant in µT, of one current along each polyline."""
    total = np.zeros(3, dtype=complex)
    for path, current in zip(paths, currents, strict=True):
        count = len(path) - 1
        each = magpylib.core.current_polyline_Hfield(
            np.tile(point, (count, 1)), path[:-1], path[1:], np.ones(count)
        )
        total += current * each.sum(axis=0)
    return float(1e6 * mu_0 * resultant(total))


def comparisons() -> list[Comparison]:
    """B in µT at the places of both examples.

    The bay's cables are written out here, so that the route's geometry is checked too. Each span
    of the overhead line goes to magpylib as about a thousand straight pieces.
    """
    north, spacing = [-1e5, -8, -5, 5, 8, 1e5], np.array([0.1, 0.1, 0.5, 0.5, 0.1, 0.1])
    cables = [points_at(side * spacing, north, -1.5) for side in (-1, 0, 1)]
    bay, tower, found = Route.read("joint_bay"), Route.read("angle_tower"), []
    places = read_places("joint_bay")
    for name, point in zip(places.names, places.points, strict=True):
        theirs = _by_magpylib(cables, three_phase(1000), point)
        found.append(Comparison(f"Joint bay, {name}", float(bay.b_ut([point])[0]), theirs))
    places, paths = read_places("angle_tower"), [w.polyline(1e-5, far=1e5) for w in tower.wires]
    for name, point in zip(places.names, places.points, strict=True):
        theirs = max(_by_magpylib(paths, case, tower.local(point)) for case in tower.currents)
        found.append(Comparison(f"Angle tower, {name}", float(tower.b_ut([point])[0]), theirs))
    return found
