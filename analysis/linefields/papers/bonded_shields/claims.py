"""The numbers behind the ledger and the prose."""

from functools import cache
from itertools import product

import numpy as np

from ...fields import wires
from ...fields.arrays import points_at
from ...fields.phasors import beta_current, resultant, three_phase
from .model import (
    DEEP,
    RESISTANCES,
    SHALLOW,
    SPACINGS,
    TUBE_FILAMENTS,
    Parameters,
    centre_factor,
    compact_error,
    error_table,
    flat_current_ratios,
    shielding_factor,
    solve,
)


@cache
def evidence() -> dict[str, float]:
    """Recomputed values for the claims, in the units of the ledger."""
    cases = [
        DEEP.but(shield_resistance_ohm_per_m=r, spacing_m=s)
        for r, s in product(RESISTANCES[::5], SPACINGS[::6])
    ]

    def circuit_gap(case: Parameters, order: int) -> float:
        cores = three_phase(1)[::order]
        ratios = solve(case, currents=cores).net_currents / cores
        return float(np.abs(flat_current_ratios(case)[::order] / ratios - 1).max())

    trefoil = [compact_error(case.but(layout="trefoil"), [-5, 0, 1]) for case in cases]
    one_spacing_above = points_at(np.linspace(-5, 5, 101), DEEP.spacing_m - DEEP.depth_m)
    whole, beta = (
        resultant(wires.magnetic_field(DEEP.positions, currents, one_spacing_above))
        for currents in (three_phase(1), beta_current(1) * np.array([-1, 0, 1]))
    )
    return {
        "beta_share": 100 * float((beta / whole).min()) ** 2,
        "trefoil_gap": float(np.max(trefoil)) / 100,
        "flat_currents_gap": max(circuit_gap(case, 1) for case in cases),
        "reversed_sequence_gap": max(circuit_gap(case, -1) for case in cases),
        "error_shallow": float(error_table(SHALLOW, RESISTANCES, SPACINGS).max()),
        "error_deep": float(error_table(DEEP, RESISTANCES, SPACINGS).max()),
    }


def findings() -> dict[str, float]:
    """Numbers that the chapter quotes beyond the paper."""
    tight = DEEP.but(layout="trefoil", spacing_m=0.07, shield_resistance_ohm_per_m=1e-4)
    apart = [
        error_table(DEEP.but(layout=layout), RESISTANCES[::5], np.array([0.12]), 48)
        for layout in ("flat", "trefoil")
    ]
    wide = SHALLOW.but(spacing_m=1.0, shield_resistance_ohm_per_m=1e-4)
    at_ground = wide.but(shield_radius_m=0.03, observation_height_m=0.0)
    return {
        "tight_even": float(shielding_factor(tight)),
        "tight_tubular": float(shielding_factor(tight, 0.0, TUBE_FILAMENTS)),
        "error_at_four_radii": float(np.max(apart)),
        "error_off_centre": float(compact_error(wide, np.linspace(-5, 5, 501)).max()),
        "default_factor": float(shielding_factor(DEEP)),
        "error_at_ground": float(compact_error(at_ground, np.linspace(-5, 5, 501)).max()),
        "best_factor": float(centre_factor(DEEP, SPACINGS, RESISTANCES[:, None]).max()),
        "default_loss": float(solve(DEEP).losses.sum()),
    }
