"""Beyond the paper's model: an equipotential conductor, the catenary and three phases."""

from typing import NamedTuple

import numpy as np
from scipy.constants import epsilon_0

from ...fields import segments
from ...fields.arrays import Real, points_at
from ...fields.charges import line_charges
from ...fields.phasors import resultant, three_phase
from ...fields.spans import Line, Span
from .model import Parameters, catenary_height


class Charged(NamedTuple):
    """A line with the paper's uniform charge, and as an equipotential of the same total, in C/m."""

    line: Line
    uniform: Real
    equipotential: Real

    def fields(self, points: Real) -> tuple[Real, Real]:
        """RMS field in V/m of the two distributions."""
        uniform, real = (
            self.line.electric_field(q, points) for q in (self.uniform, self.equipotential)
        )
        return resultant(uniform), resultant(real)


def charged(case: Parameters) -> Charged:
    """Cut the line finely enough for its clearance, and solve for its charge."""
    wanted = np.clip(case.span_m / case.clearance_m, 32, 400)
    pieces = int(min(wanted, case.span_m / (4 * case.conductor_radius_m)))
    line = Line([case.span], pieces=pieces)
    shape = line.charges([1]).real
    mean = np.average(shape, weights=line.piece_lengths)
    return Charged(
        line, np.full_like(shape, case.charge_c_per_m), shape / mean * case.charge_c_per_m
    )


def equipotential_ratio(case: Parameters) -> float:
    """Mid-span ground field of an equipotential conductor over that of a uniform charge."""
    uniform, real = charged(case).fields(points_at(0, 0, 0))
    return float(real[0] / uniform[0])


def uniform_charge_error(case: Parameters) -> float:
    """Per cent by which a uniform charge understates the mid-span ground field."""
    return 100 * (1 - 1 / equipotential_ratio(case))


def peaks_per_volt(case: Parameters) -> tuple[float, float]:
    """Mid-span ground field in V/m per volt: as the conductor hangs, and straight at clearance."""
    line, height = charged(case).line, case.clearance_m
    sagging = resultant(line.electric_field(line.charges([1]), points_at(0, 0, 0)))[0]
    straight = line_charges([[0, height]], [case.conductor_radius_m], [1])[0].real
    return float(sagging), float(straight / (np.pi * epsilon_0 * height))


def catenary_error(case: Parameters, z: Real) -> Real:
    """Per cent by which the parabola's ground field differs from the catenary's, for one span."""
    along = np.linspace(-case.span_m / 2, case.span_m / 2, 601)
    fields = []
    for heights in (case.span.height_at(along), catenary_height(case, along)):
        path = points_at(0, heights, along)
        field = segments.electric_field(path[:-1], path[1:], np.ones(600), points_at(0, 0, z))
        fields.append(resultant(field))
    return 100 * (fields[0] / fields[1] - 1)


def three_phase_fields(case: Parameters, points: Real) -> tuple[Real, Real]:
    """E in V/m and B in T of three such conductors 12 m apart, at 500 kV and 1000 A."""
    one = case.span
    line = Line(
        [Span(x, one.height, one.sag, one.length, one.radius) for x in (-12, 0, 12)], pieces=48
    )
    charges = line.charges(three_phase(500e3 / np.sqrt(3)))
    electric = line.electric_field(charges, points)
    return resultant(electric), resultant(line.magnetic_field(three_phase(1000), points))
