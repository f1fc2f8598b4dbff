"""Belitsyn and Makarov: the electric field under a sagging conductor.

The paper's X (along the line) and Z (across it) are z and x here, as everywhere in the package.
"""

from .claims import evidence, findings
from .model import (
    HEAD_HEIGHT,
    REFERENCE_SPANS,
    Parameters,
    catenary_height,
    catenary_parameter,
    charge_elements,
    effective_height,
    fourier_coefficients,
    fourier_sum,
    ground_field,
    harmonic_mean_height,
    line_field,
    mean_height_error,
    sampled_coefficients,
    span_field,
    template_constant,
    truncation_errors,
)
from .outputs import RESULTS, results, summary
from .variants import (
    catenary_error,
    charged,
    equipotential_ratio,
    peaks_per_volt,
    three_phase_fields,
    uniform_charge_error,
)

__all__ = [
    "HEAD_HEIGHT",
    "REFERENCE_SPANS",
    "RESULTS",
    "Parameters",
    "catenary_error",
    "catenary_height",
    "catenary_parameter",
    "charge_elements",
    "charged",
    "effective_height",
    "equipotential_ratio",
    "evidence",
    "findings",
    "fourier_coefficients",
    "fourier_sum",
    "ground_field",
    "harmonic_mean_height",
    "line_field",
    "mean_height_error",
    "peaks_per_volt",
    "results",
    "sampled_coefficients",
    "span_field",
    "summary",
    "template_constant",
    "three_phase_fields",
    "truncation_errors",
    "uniform_charge_error",
]
