"""Carson's and Pollaczek's integrals, summed directly along the real axis.

Nothing is shared with the package. The field of the wire is split into waves cos(λx), and each
wave is reflected and transmitted at the surface. This is slow, but it has no series and no limit.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.constants import mu_0

from linefields.fields import wires
from linefields.fields.arrays import Phasors, Real, points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.soil import Soil

#: Heights of a wire and of an observer, in m.
ARRANGEMENTS = {
    "Overhead wire, observer in the air": (20.0, 1.0),
    "Overhead wire, observer in the earth": (20.0, -3.0),
    "Buried wire, observer in the air": (-1.5, 1.0),
    "Buried wire, observer in the earth": (-1.5, -5.0),
}
DISTANCES_M = np.array([0, 1, 10, 30, 100, 200, 350, 500.0])
#: Only the ratio of frequency to resistivity matters, and these span its whole stated range.
SOILS = [Soil(1, 400), Soil(1, 50), Soil(100, 60), Soil(1e4, 16.7)]


def _wavenumbers(gamma: float, reach: float, decay: float) -> tuple[Real, Real]:
    """Gauss points and weights on panels that grow from γ/1000 to one period of the cosine."""
    widest = min(2 * np.pi / reach, 1 / decay)
    growing = np.geomspace(1e-3 * min(gamma, widest), 2 * widest, 50)
    edges = np.r_[0, growing, np.arange(3 * widest, 30 / decay + 2 * gamma, widest)]
    nodes, weights = np.polynomial.legendre.leggauss(10)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def direct(soil: Soil, source_y: float, x: Real, y: float) -> tuple[Phasors, Phasors]:
    """Mutual inductance in H/m, and (Bx, By) in T/A. The two heights must differ."""
    square = 2j * np.pi * soil.frequency * mu_0 / soil.resistivity
    apart = abs(y - source_y)
    wavenumber, weights = _wavenumbers(abs(square) ** 0.5, max(np.abs(x).max(), 1), apart)
    u = np.sqrt(wavenumber**2 + square)
    own, other = (wavenumber, u) if source_y >= 0 else (u, wavenumber)
    if (y >= 0) == (source_y >= 0):
        straight = np.exp(-own * apart) / own
        reflected = (own - other) / (own + other) * np.exp(-own * abs(y + source_y)) / own
        wave = straight + reflected
        slope = -own * (np.sign(y - source_y) * straight + np.sign(source_y) * reflected)
    else:
        wave = 2 / (own + other) * np.exp(-own * abs(source_y) - other * abs(y))
        slope = other * np.sign(source_y) * wave
    scale, angle = mu_0 / (2 * np.pi) * weights, np.outer(x, wavenumber)
    cosine, sine = np.cos(angle) * scale, np.sin(angle) * scale
    return cosine @ wave, np.column_stack([cosine @ slope, sine @ (wavenumber * wave)])


class Gaps(NamedTuple):
    """The largest relative differences from direct summation."""

    impedance: float
    field: float


def gaps(soil: Soil, source_y: float, x: Real, y: float) -> Gaps:
    """How far the package is from `direct`, at the worst of these points."""
    source, points = np.array([[0, source_y]]), points_at(x, y)
    inductance = wires.inductances(source, 0, points) + soil.inductances(source, points)
    field = wires.magnetic_field(source, [1], points) + soil.magnetic_field(source, [1], points)
    exact_inductance, exact_field = direct(soil, source_y, x, y)
    return Gaps(
        float(np.abs(inductance[:, 0] / exact_inductance - 1).max()),
        float((resultant(field - exact_field) / resultant(exact_field)).max()),
    )


@cache
def worst_gaps() -> dict[str, Gaps]:
    """For each arrangement, the largest gaps over all the soils and distances."""
    found: dict[str, list[Gaps]] = {}
    for (name, (source_y, y)), soil in product(ARRANGEMENTS.items(), SOILS):
        found.setdefault(name, []).append(gaps(soil, source_y, DISTANCES_M, y))
    return {name: Gaps(*np.max(each, axis=0).tolist()) for name, each in found.items()}
