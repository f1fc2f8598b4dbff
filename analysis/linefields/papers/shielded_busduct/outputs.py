"""The chapter's results."""

import numpy as np

from ...parameters import Results
from ...quantities import Quantity
from .model import (
    HALF_TURN,
    Parameters,
    ideal_density,
    image_offset,
    peak,
    thick_wall_density,
    thick_wall_loss,
    thin_wall_density,
)
from .tubes import MOST_LAYERS, bar_forces, layers_needed, three_tubes, unshielded

_ROW = ("left", "centre", "right")
RESULTS = {
    "image_offset_m": Quantity("Offset of the image current", "b", "m"),
    "peak_density_ideal_a_per_m": Quantity("Peak current density, one ideal tube", "|J|", "A/m"),
    "peak_density_thin_wall_a_per_m": Quantity("Peak current density, one thin wall", "|J|", "A/m"),
    "peak_density_thick_wall_a_per_m": Quantity(
        "Peak current density, one wall of any thickness",
        "|J|",
        "A/m",
        "The step in the tangential field across the wall, from Bessel functions.",
    ),
    "wall_number": Quantity("Wall number", "p", note="A wall is nearly ideal if this is large."),
    "loss_one_tube_w_per_m": Quantity("Loss in one tube beside one bar", unit="W/m"),
    "losses_isolated_w_per_m": Quantity("Losses in three isolated tubes", unit="W/m", parts=_ROW),
    "losses_bonded_w_per_m": Quantity("Losses in three bonded tubes", unit="W/m", parts=_ROW),
    "forces_unshielded_n_per_m": Quantity("Peak forces on bare bars", unit="N/m", parts=_ROW),
    "forces_isolated_n_per_m": Quantity(
        "Peak forces on bars in isolated tubes", unit="N/m", parts=_ROW
    ),
    "forces_bonded_n_per_m": Quantity(
        "Peak forces on bars in bonded tubes", unit="N/m", parts=_ROW
    ),
    "outcome_wall": Quantity(
        "Accuracy for three tubes",
        note="The filaments resolve a wall of up to one and a half skin depths.",
    ),
}


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    isolated, bonded = three_tubes(case, bonded=False), three_tubes(case, bonded=True)
    return {
        "image_offset_m": image_offset(case),
        "peak_density_ideal_a_per_m": peak(ideal_density(case, HALF_TURN)),
        "peak_density_thin_wall_a_per_m": peak(thin_wall_density(case, HALF_TURN)),
        "peak_density_thick_wall_a_per_m": peak(thick_wall_density(case, HALF_TURN)),
        "wall_number": case.wall_number,
        "loss_one_tube_w_per_m": thick_wall_loss(case),
        "losses_isolated_w_per_m": isolated.losses.tolist(),
        "losses_bonded_w_per_m": bonded.losses.tolist(),
        "forces_unshielded_n_per_m": bar_forces(unshielded(case)).tolist(),
        "forces_isolated_n_per_m": bar_forces(isolated).tolist(),
        "forces_bonded_n_per_m": bar_forces(bonded).tolist(),
        "outcome_wall": "the three-phase results resolve the wall"
        if layers_needed(case) <= MOST_LAYERS
        else "the wall is too thick for the three-phase results, which are rough",
    }


def summary(case: Parameters, results: Results) -> str:
    """The result in words."""
    found = {key: np.asarray(value) for key, value in results.items()}
    rough = " The wall is too thick for our filaments, so these three-phase results are rough."
    return (
        f"Three isolated tubes lose {found['losses_isolated_w_per_m'].sum():.1f} W/m in all, and "
        "change the largest force on a bar from "
        f"{found['forces_unshielded_n_per_m'].max():.2f} N/m to "
        f"{found['forces_isolated_n_per_m'].max():.2f} N/m. Bonded at both ends, they lose "
        f"{found['losses_bonded_w_per_m'].sum():.1f} W/m, and the force is "
        f"{found['forces_bonded_n_per_m'].max():.2f} N/m."
    ) + rough * (layers_needed(case) > MOST_LAYERS)
