"""The numbers behind the ledger and the prose."""

from functools import cache
from itertools import product

import numpy as np
from scipy.constants import mu_0

from ...fields import search, wires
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
    fields,
    flat_current_ratios,
    shielding_factor,
    solve,
)

#: Where each rule of trust is closest to failing: the layout, s/r, d/s and Q.
WORST_CASES = {
    "rule_flat_close": ("flat", 4, 4, 1e3),
    "rule_flat_apart": ("flat", 10, 2, 1),
    "rule_flat_wide": ("flat", 65, 1.2, 1.5),
    "rule_trefoil_close": ("trefoil", 4, 1, 1),
    "rule_trefoil_apart": ("trefoil", 8, 1, 1e3),
}
CORE_RESISTANCE = 3e-5  # Ω/m; the chapter's assumption, as the paper gives none


def rule_error(layout: str, s_over_r: float, d_over_s: float, q: float) -> float:
    """Largest error in per cent across the line, with wire screens or with solid sheaths."""
    shield = {"shield_radius_m": 1 / s_over_r, "shield_resistance_ohm_per_m": mu_0 * 50 / q}
    case = DEEP.but(layout=layout, spacing_m=1.0, **shield)
    case = case.but(observation_height_m=case.positions[1, 1] + d_over_s)
    x = d_over_s * np.sinh(np.linspace(-5, 5, 201))
    return max(float(compact_error(case, x, filaments).max()) for filaments in (1, 32))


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
    observer, loss = points_at(0, DEEP.observation_height_m), float(solve(DEEP).losses.sum())
    bonded = float(fields(DEEP, observer)[1][0])
    closer = search.crossing(
        lambda s: fields(DEEP.but(spacing_m=s[0]), observer)[0], bonded, 0.1, 1
    )
    return {
        **{key: rule_error(*ratios) for key, ratios in WORST_CASES.items()},
        "closer_spacing": closer,
        "loss_over_cores": loss / (3 * CORE_RESISTANCE * DEEP.current_a**2),
        "tight_even": float(shielding_factor(tight)),
        "tight_tubular": float(shielding_factor(tight, 0.0, TUBE_FILAMENTS)),
        "error_at_four_radii": float(np.max(apart)),
        "error_off_centre": float(compact_error(wide, np.linspace(-5, 5, 501)).max()),
        "default_factor": float(shielding_factor(DEEP)),
        "error_at_ground": float(compact_error(at_ground, np.linspace(-5, 5, 501)).max()),
        "best_factor": float(centre_factor(DEEP, SPACINGS, RESISTANCES[:, None]).max()),
        "default_loss": loss,
    }
