"""How fast each discretised solver approaches its limit."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.constants import mu_0

from linefields.fields import induced, segments
from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant
from linefields.fields.spans import Line
from linefields.figures.plot import Plot
from linefields.papers import conductor_sag, shielded_busduct


class Study(NamedTuple):
    """Relative errors at each count, and what they are measured against."""

    solver: str
    reference: str
    counts: Real
    errors: Real

    @property
    def order(self) -> float:
        """The power of the count with which the error falls, over the last doubling."""
        return float(np.log2(self.errors[-2] / self.errors[-1]))


def _filaments(count: int) -> float:
    case = shielded_busduct.Parameters()
    solution = shielded_busduct.lone_tube(case, count, sheet=True)
    facing = shielded_busduct.densities(case, solution, count)[0, count // 2]
    return float(abs(facing / shielded_busduct.thin_wall_density(case, np.pi) - 1))


def _layers(count: int) -> float:
    case = shielded_busduct.Parameters(wall_thickness_m=0.06, spacing_m=300)
    resistance = 1 / (case.conductivity_s_per_m * 2 * np.pi * case.shield_radius_m * 0.06)
    tube = induced.Tube(0, 0, case.shield_radius_m, resistance, None, 96, 0.06, count)
    solution = induced.solve([tube], [[-300, 0]], [case.current_a], frequency=case.frequency_hz)
    return float(abs(solution.losses[0] / shielded_busduct.thick_wall_loss(case) - 1))


def _polygon(count: int) -> float:
    angles = np.linspace(0, 2 * np.pi, count + 1)
    ring = points_at(np.cos(angles), np.sin(angles), 0)
    field = segments.magnetic_field(ring[:-1], ring[1:], np.ones(count), [[0, 0, 0]])
    return float(abs(field[0, 2] / (mu_0 / 2) - 1))


def _held_at_potential(count: int) -> float:
    line = Line([conductor_sag.Parameters().span], pieces=count)
    return float(resultant(line.electric_field(line.charges([1]), [[0, 0, 0]]))[0])


def _study(solver: str, reference: str, error: Callable[[int], float], first: int) -> Study:
    counts = first * 2 ** np.arange(4)
    return Study(solver, reference, counts.astype(float), np.array([error(int(n)) for n in counts]))


@cache
def studies() -> list[Study]:
    """One study per discretisation."""
    fine = _held_at_potential(512)
    return [
        _study("Filaments around a tube", "the thin-wall series", _filaments, 16),
        _study("Layers through a 60 mm wall", "the Bessel solution", _layers, 2),
        _study("Segments of a ring", "the field of a circle", _polygon, 16),
        _study(
            "Pieces of a charged span",
            "512 pieces",
            lambda n: abs(_held_at_potential(n) / fine - 1),
            16,
        ),
    ]


def figure() -> Plot:
    """Errors against counts."""
    plot = Plot("convergence", height=3.4)
    for study in studies():
        counts, errors = (f"{study.solver} count", study.counts), {study.solver: study.errors}
        plot.lines(counts, "Relative error", errors, log="xy", marker="o").set_xlabel("Count")
    return plot
