"""Charges on straight conductors held at given potentials over conducting ground."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import epsilon_0

from .arrays import Phasors, Real, checked
from .wires import image_logarithms, require_apart


def bundle_radius(*, radius: float, count: int, circle_radius: float) -> float:
    """Radius of the single conductor that holds a bundle's charge, in m.

    `count` subconductors of `radius` have their centres on a circle of `circle_radius`.
    """
    if count == 1:
        return radius
    return float(circle_radius * (count * radius / circle_radius) ** (1 / count))


def require_clear(positions: Real, radii: Real) -> None:
    """Raise ValueError unless the conductors are clear of the ground and of each other."""
    if (bad := np.flatnonzero((radii <= 0) | (positions[:, 1] <= radii))).size:
        raise ValueError(f"conductor {bad[0]} needs a positive radius and must clear the ground")
    require_apart(positions, radii)


def line_charges(positions: ArrayLike, radii: ArrayLike, potentials: ArrayLike) -> Phasors:
    """Charge of each thin straight conductor in C/m, by Maxwell's potential coefficients.

    `positions` (N, 2) and `radii` (N,) are in m; `potentials` (N,) are phasors in V to ground.
    """
    wires = checked("positions", positions, (None, 2))
    sizes = checked("radii", radii, (len(wires),))
    require_clear(wires, sizes)
    coefficients = image_logarithms(wires, sizes, wires) / (2 * np.pi * epsilon_0)
    voltages = checked("potentials", potentials, (len(wires),), complex)
    return np.asarray(np.linalg.solve(coefficients, voltages), dtype=complex)
