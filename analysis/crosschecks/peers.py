"""Three-dimensional fields by magpylib and cfsem, with the arguments of our own function."""

import cfsem
import magpylib
import numpy as np
from scipy.constants import mu_0

from linefields.fields import segments
from linefields.fields.arrays import Phasors, Real, points_at
from linefields.fields.phasors import resultant, three_phase
from linefields.fields.spans import Span


def sagging_line() -> tuple[Real, Real, Phasors]:
    """Starts, ends and currents of 900 segments: three phases over three spans."""
    z = np.linspace(-450, 450, 301)
    paths = np.array([points_at(x, Span(x, 25, 17, 300).height_at(z), z) for x in (-10, 0, 10)])
    return paths[:, :-1].reshape(-1, 3), paths[:, 1:].reshape(-1, 3), three_phase(1000).repeat(300)


def ground_points(across: int, along: int) -> Real:
    """A grid 1 m above ground under the central span."""
    return points_at(np.linspace(-50, 50, across)[:, None], 1, np.linspace(-150, 150, along))


def by_cfsem(starts: Real, ends: Real, currents: Phasors, points: Real) -> Phasors:
    """On all threads. It takes real currents, so the two parts are two calls."""
    geometry = [tuple(np.ascontiguousarray(array.T)) for array in (points, starts, ends - starts)]
    real, imag = (
        np.column_stack(cfsem.flux_density_linear_filament(*geometry, part.copy(), par=True))
        for part in (currents.real, currents.imag)
    )
    return np.asarray(real + 1j * imag)


def by_magpylib(starts: Real, ends: Real, currents: Phasors, points: Real) -> Phasors:
    """By its core function, once per segment for a unit current, which is its fastest use here."""
    total, unit = np.zeros(points.shape, dtype=complex), np.ones(len(points))
    for start, end, current in zip(starts, ends, currents, strict=True):
        first, last = np.tile(start, (len(points), 1)), np.tile(end, (len(points), 1))
        total += current * magpylib.core.current_polyline_Hfield(points, first, last, unit)
    return np.asarray(mu_0 * total)


def worst_gap(ours: Phasors, theirs: Phasors) -> float:
    """Largest difference between two fields, relative to the field at the same point."""
    return float((resultant(ours - theirs) / resultant(theirs)).max())


def gaps() -> dict[str, float]:
    """`worst_gap` to each peer, on the sagging line at 400 points."""
    problem = (*sagging_line(), ground_points(20, 20))
    ours = segments.magnetic_field(*problem)
    return {
        "magpylib": worst_gap(ours, by_magpylib(*problem)),
        "cfsem": worst_gap(ours, by_cfsem(*problem)),
    }
