"""The numbers behind the ledger and the prose."""

from functools import cache

import numpy as np
from scipy.constants import mu_0
from scipy.optimize import brentq, minimize_scalar

from ...fields import induced, wires
from ...fields.arrays import points_at
from ...fields.phasors import resultant
from .model import (
    Parameters,
    ideal_density,
    ideal_error,
    image_currents,
    image_offset,
    leakage,
    peak,
    thick_wall_loss,
    thin_wall_density,
)
from .tubes import FILAMENTS, bar_forces, superposed_error, three_tubes, tube_at, unshielded

COPPER = 5.8e7  # S/m


def _thickness_for_leakage(case: Parameters, share: float) -> float:
    """The wall in m that lets this share of the field reach the axis."""
    return float(brentq(lambda t: leakage(case.but(wall_thickness_m=t)) - share, 1e-3, 0.05))


def _outside(case: Parameters, solution: induced.Solution) -> float:
    """Flux density one spacing above the centre bar, in T."""
    return float(resultant(solution.magnetic_field([[0, case.spacing_m]]))[0])


@cache
def evidence() -> dict[str, float]:
    """Recomputed values for the claims, in the units of the ledger."""
    case = Parameters()
    a, radius, b = case.spacing_m, case.shield_radius_m, image_offset(case)
    theta = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    cosine, sine = np.cos(theta), np.sin(theta)
    h_x, h_y = (
        wires.magnetic_field(*image_currents(case), radius * points_at(cosine, sine)).T / mu_0
    )
    density = ideal_density(case, theta)
    tube = tube_at(case, 0, False, FILAMENTS, sheet=False)
    own = [
        _outside(case, induced.solve(tubes, [[0, 0]], [1], frequency=case.frequency_hz))
        for tubes in ([tube], [])
    ]
    # Eqs. (4) and (8) with b in place of a, as the paper's text directs.
    near, image = (d**2 + radius**2 + 2 * d * radius * cosine for d in (a, b))
    three_terms = (radius + a * cosine) / near - (radius + b * cosine) / image + 1 / radius
    copper = case.but(conductivity_s_per_m=COPPER)
    close = case.but(spacing_m=2.2 * radius)
    uniform_peak = close.current_a / (np.pi * close.spacing_m)
    return {
        "normal_field": peak(h_x * cosine + h_y * sine) / peak(density),
        "density_gap": peak(h_y * cosine - h_x * sine - density) / peak(density),
        "net_current": abs(float(density.mean())) / peak(density),
        "ideal_peak": peak(density),
        "printed_sides": peak((b / image) / (a / near)),
        "printed_density_gap": peak(case.current_a / (2 * np.pi) * three_terms - density)
        / peak(density),
        "own_field_ratio": own[0] / own[1],
        "bonded_field_ratio": _outside(case, three_tubes(case, bonded=True))
        / _outside(case, unshielded(case)),
        "thin_wall_ratio": peak(thin_wall_density(case, theta)) / peak(density),
        "leakage": 100 * leakage(case),
        "copper_ratio": peak(thin_wall_density(copper, theta)) / peak(density),
        "copper_wall": 1e3 * _thickness_for_leakage(copper, 0.05),
        "copper_wall_narrow": 1e3 * _thickness_for_leakage(copper.but(shield_radius_m=0.15), 0.05),
        "aluminium_wall": 1e3 * _thickness_for_leakage(case, 0.05),
        "uniform_field_error": 100 * (1 - uniform_peak / peak(ideal_density(close, theta))),
        "force_ratio": peak(bar_forces(three_tubes(case, bonded=False)))
        / peak(bar_forces(unshielded(case))),
    }


def findings() -> dict[str, float]:
    """Numbers that the chapter quotes beyond the paper."""
    case = Parameters()
    isolated, bonded = three_tubes(case, bonded=False), three_tubes(case, bonded=True)
    radius, depth = case.shield_radius_m, case.skin_depth
    least_wall = case.but(wall_thickness_m=case.wall_thickness_m * 8 / case.wall_number)

    def loss(thickness: float) -> float:
        return thick_wall_loss(case.but(wall_thickness_m=thickness))

    best = minimize_scalar(loss, bounds=(depth, 2 * depth), options={"xatol": 1e-9}).x
    return {
        "default_wall_number": case.wall_number,
        "skin_depth_mm": 1e3 * case.skin_depth,
        "loss_isolated": float(isolated.losses.sum()),
        "loss_bonded": float(bonded.losses.sum()),
        "isolated_field_ratio": _outside(case, isolated) / _outside(case, unshielded(case)),
        "force_unshielded": float(bar_forces(unshielded(case)).max()),
        "force_isolated": float(bar_forces(isolated).max()),
        "force_bonded": float(bar_forces(bonded).max()),
        "least_loss_mm": round(1e3 * float(best), 1),
        "loss_fall": 100 * (1 - loss(best) / loss(depth)),
        "rule_error_one": ideal_error(least_wall.but(spacing_m=2.2 * radius)),
        "rule_error_three": superposed_error(case.but(spacing_m=4.5 * radius)),
        "rule_error_seven": superposed_error(least_wall.but(spacing_m=7 * radius)),
        "error_superposed": superposed_error(case),
    }
