"""Tikhno: eddy currents in the tubular shields of a busduct.

The angle θ runs around a tube, from the side that faces away from the conductor.
"""

from .claims import evidence, findings
from .model import (
    Parameters,
    ideal_density,
    ideal_error,
    ideal_potential,
    image_currents,
    image_offset,
    leakage,
    thick_wall_density,
    thick_wall_loss,
    thin_wall_density,
)
from .outputs import RESULTS, results, summary
from .tubes import (
    FILAMENTS,
    bar_forces,
    densities,
    isolated_densities,
    lone_tube,
    superposed_densities,
    superposed_error,
    three_tubes,
    unshielded,
)

__all__ = [
    "FILAMENTS",
    "RESULTS",
    "Parameters",
    "bar_forces",
    "densities",
    "evidence",
    "findings",
    "ideal_density",
    "ideal_error",
    "ideal_potential",
    "image_currents",
    "image_offset",
    "isolated_densities",
    "leakage",
    "lone_tube",
    "results",
    "summary",
    "superposed_densities",
    "superposed_error",
    "thick_wall_density",
    "thick_wall_loss",
    "thin_wall_density",
    "three_tubes",
    "unshielded",
]
