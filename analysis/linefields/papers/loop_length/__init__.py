"""Grinchenko: how long a shielding loop must be. Eqs. (1)–(7) are rebuilt; see the chapter."""

from .claims import best_slopes, error_map, evidence, findings
from .exact import exact_length, field, infinite_loop_field, worst_field, worst_field_in_area
from .model import (
    PAPER_SLOPE,
    Length,
    Parameters,
    closed_overhang,
    corrected_length,
    dipole_field,
    filament_field,
    gamma_closed,
    gamma_fit,
    gamma_paper,
    paper_length,
    paper_overhang,
    required_gamma,
)
from .outputs import RESULTS, results, summary, unmet_conditions

__all__ = [
    "PAPER_SLOPE",
    "RESULTS",
    "Length",
    "Parameters",
    "best_slopes",
    "closed_overhang",
    "corrected_length",
    "dipole_field",
    "error_map",
    "evidence",
    "exact_length",
    "field",
    "filament_field",
    "findings",
    "gamma_closed",
    "gamma_fit",
    "gamma_paper",
    "infinite_loop_field",
    "paper_length",
    "paper_overhang",
    "required_gamma",
    "results",
    "summary",
    "unmet_conditions",
    "worst_field",
    "worst_field_in_area",
]
