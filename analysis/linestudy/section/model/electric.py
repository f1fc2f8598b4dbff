"""The electric field of a line's overhead conductors, over ground that conducts."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.constants import epsilon_0, mu_0

from linefields.fields import charges, wires
from linefields.fields.arrays import Phasors, Real
from linefields.fields.spans import Line, fitted_line
from linestudy.section.table.conductor import Conductor

from .earthing import equivalent_radius


class Electrodes:
    """The conductors that are bare, clear of the ground and of known size, at their potentials."""

    def __init__(self, conductors: Sequence[Conductor]) -> None:
        self.indices = [
            i
            for i, c in enumerate(conductors)
            if c.exposed and c.diameter and c.lowest > c.outer_radius
        ]
        self.conductors = [conductors[i] for i in self.indices]
        self._radii = np.array([equivalent_radius(c) for c in self.conductors])
        self._potentials = np.array([c.potential for c in self.conductors])
        self.live = bool(self._potentials.any())

    @cached_property
    def _solved(self) -> tuple[Line | Real, Phasors]:
        """The conductors' spans, or their positions if none sags, and their charges."""
        if longest := max(c.span if c.sag else 0 for c in self.conductors):
            line = fitted_line([c.shape(longest, equivalent_radius(c)) for c in self.conductors])
            return line, line.charges(self._potentials)
        places = np.array([(c.x, c.y) for c in self.conductors])
        return places, charges.line_charges(places, self._radii, self._potentials)

    def field(self, points: Real) -> Phasors:
        """(Ex, Ey, Ez) in V/m at points (x, y, z); zero inside the ground."""
        field, above = np.zeros(points.shape, dtype=complex), points[:, 1] >= 0
        if self.live:
            shape, charge = self._solved
            if isinstance(shape, Line):
                field[above] = shape.electric_field(charge, points[above])
            else:
                field[above, :2] = wires.electric_field(shape, charge, points[above, :2])
        return field

    def field_if_straight(self, positions: Real, points: Real) -> Phasors:
        """(Ex, Ey) in V/m for many layouts (S, N, 2) of the whole line, shape (S, P, 2)."""
        places = positions[:, self.indices]
        places[..., 1] = np.maximum(places[..., 1], 2 * self._radii)  # never into the ground
        logarithms = wires.image_logarithms(places, self._radii, places)
        charge = 2 * np.pi * epsilon_0 * np.matmul(np.linalg.inv(logarithms), self._potentials)
        # The field of a line charge is that of a line current, turned by a right angle.
        turned = wires.field_per_ampere(places, points)
        turned -= wires.field_per_ampere(places * [1, -1], points)
        per_coulomb = turned[:, :, ::-1] * np.outer([1, -1], points[:, 1] >= 0) / (mu_0 * epsilon_0)
        return np.asarray(np.einsum("sn,snip->spi", charge, per_coulomb))
