"""The chapter's results."""

import numpy as np

from ...fields.arrays import points_at
from ...parameters import Results
from ...quantities import Quantity
from .model import (
    Parameters,
    effective_height,
    fourier_coefficients,
    harmonic_mean_height,
    template_constant,
)
from .variants import charged

RESULTS = {
    "fourier_kv_per_m": Quantity(
        "Fourier coefficients of the ground field",
        "a_n",
        "kV/m",
        "The mean field is half of the first.",
        parts=("a₀", "a₁", "a₂", "a₃", "a₄"),
    ),
    "effective_height_m": Quantity(
        "Effective height",
        "H_{eff}",
        "m",
        "A straight conductor at this height gives the same mean field on the ground.",
    ),
    "harmonic_mean_height_m": Quantity("Harmonic mean height", "H_{harm}", "m"),
    "mean_height_m": Quantity("Mean height", "H − 2f/3", "m"),
    "template_constant_per_m": Quantity("Constant of the parabola", "k", "m⁻¹"),
    "midspan_field_kv_per_m": Quantity("Ground field at mid-span, uniform charge", "E", "kV/m"),
    "equipotential_field_ratio": Quantity(
        "Equipotential field ratio",
        note="The ground field at mid-span under an equipotential conductor, over that under a "
        "uniform charge of the same total.",
    ),
}


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    coefficients = fourier_coefficients(case)
    uniform, real = charged(case).fields(points_at(0, 0, 0))
    return {
        "fourier_kv_per_m": (coefficients / 1e3).tolist(),
        "effective_height_m": effective_height(case, coefficients[0]),
        "harmonic_mean_height_m": harmonic_mean_height(case),
        "mean_height_m": case.span.mean_height,
        "template_constant_per_m": template_constant(case),
        "midspan_field_kv_per_m": float(uniform[0]) / 1e3,
        "equipotential_field_ratio": float(real[0] / uniform[0]),
    }


def summary(case: Parameters, results: Results) -> str:
    """The result in words."""
    found = {key: np.asarray(value) for key, value in results.items()}
    midspan = found["midspan_field_kv_per_m"]
    return (
        f"At mid-span the field on the ground is {midspan:.4g} kV/m with a uniform charge, and "
        f"{midspan * found['equipotential_field_ratio']:.4g} kV/m for an equipotential conductor. "
        f"With a uniform charge, the mean along the span is {found['fourier_kv_per_m'][0] / 2:.4g} "
        "kV/m, which a straight conductor would give at a height of "
        f"{found['effective_height_m']:.4g} m (the mean height is {found['mean_height_m']:.4g} m)."
    )
