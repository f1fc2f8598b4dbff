"""The chapter's results."""

import numpy as np

from ...fields.arrays import points_at
from ...parameters import Results
from ...quantities import Quantity
from .model import TUBE_FILAMENTS, Parameters, compact_factor, fields, shielding_factor, solve

RESULTS = {
    "shielding_factor": Quantity(
        "Shielding factor at the observer", "SF", note="From the circuit, Eqs. (1) to (5)."
    ),
    "shielding_factor_compact": Quantity(
        "Shielding factor by the compact formula",
        "SF^{(β)}",
        note="Eq. (10) for a flat line, and Eq. (7) for a trefoil.",
    ),
    "shielding_factor_tubular": Quantity(
        "Shielding factor with solid sheaths", note="Includes the eddy currents in each sheath."
    ),
    "shield_currents_a": Quantity(
        "RMS shield currents", "|J_k|", "A", parts=("left", "centre", "right")
    ),
    "shield_loss_w_per_m": Quantity("Loss in the three shields", "P", "W/m"),
    "shield_loss_tubular_w_per_m": Quantity("Loss in three solid sheaths", unit="W/m"),
    "field_open_ut": Quantity("Flux density at the observer, shields open", "|B_0|", "µT"),
    "field_bonded_ut": Quantity("Flux density at the observer, shields bonded", "|B|", "µT"),
}


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    uniform, tubular = solve(case), solve(case, TUBE_FILAMENTS)
    bare, bonded = fields(case, points_at(0, case.observation_height_m))
    return {
        "shielding_factor": float(bare[0] / bonded[0]),
        "shielding_factor_compact": compact_factor(case),
        "shielding_factor_tubular": float(shielding_factor(case, 0.0, TUBE_FILAMENTS)),
        "shield_currents_a": np.abs(uniform.net_currents).tolist(),
        "shield_loss_w_per_m": float(uniform.losses.sum()),
        "shield_loss_tubular_w_per_m": float(tubular.losses.sum()),
        "field_open_ut": 1e6 * float(bare[0]),
        "field_bonded_ut": 1e6 * float(bonded[0]),
    }


def summary(case: Parameters, results: Results) -> str:
    """The result in words."""
    found = {key: value for key, value in results.items() if isinstance(value, float)}
    return (
        f"Bonding the shields of this {case.layout} line at both ends changes the flux density "
        f"at the observer from {found['field_open_ut']:.4g} µT to {found['field_bonded_ut']:.4g} "
        f"µT, a shielding factor of {found['shielding_factor']:.3f} (the compact formula gives "
        f"{found['shielding_factor_compact']:.3f}). The three shields then dissipate "
        f"{found['shield_loss_w_per_m']:.4g} W per metre of line."
    )
