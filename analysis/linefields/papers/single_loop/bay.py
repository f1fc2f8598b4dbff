"""The paper's loop over a real joint bay, whose cables spread out and come together again."""

from collections.abc import Iterable

import numpy as np

from ...fields.arrays import Real
from ...fields.phasors import resultant, three_phase
from ...fields.rectangles import field_per_ampere
from .ends import FAR, closed_loop_current, loop_field
from .model import Parameters


def bay_course(case: Parameters) -> tuple[Real, Real]:
    """x and z of cable C in m, for our bay of 10 m with tapers of 3 m to a spacing of 0.1 m."""
    spacings = np.array([0.1, 0.1, case.spacing_m])
    return np.r_[spacings, spacings[::-1]], np.array([-FAR, -8, -5, 5, 8, FAR])


def bay_profiles(case: Parameters, lengths: Iterable[float], z: Real) -> Real:
    """Highest flux density in T across the reference plane at each z, a row per loop length.

    Each loop has the cores of Eq. (7) for its length, and a length of 0 means no loop.
    """
    x, h1 = 3 * case.spacing_m * np.linspace(-1, 1, 31)[:, None], case.reference_height_m
    course, (left, _, right) = bay_course(case), three_phase(case.current_a)
    # An outer cable and the centre cable enclose an area, which we fill with narrow rectangles.
    edges = np.r_[0, np.linspace(course[0][0], case.spacing_m, 13)][:, None, None]
    middles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges, axis=0) / 2
    reaches = np.interp(middles, course[0][1:3], -course[1][1:3], left=FAR)
    line = sum(
        current * field_per_ampere(halves, reaches, x - side * middles, h1, z).sum(axis=0)
        for side, current in ((-1, -left), (1, right))
    )
    loops = (case.but(loop_length_m=length) if length else None for length in lengths)
    added = [loop_field(c, closed_loop_current(c, course), x, z) if c else 0 for c in loops]
    return np.array([resultant(line + part).max(axis=0) for part in added])
