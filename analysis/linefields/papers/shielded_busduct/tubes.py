"""Tubes divided into filaments, and the three tubes of a busduct."""

from functools import lru_cache
from itertools import permutations

import numpy as np

from ...fields import induced, wall, wires
from ...fields.arrays import Phasors, Real
from ...fields.phasors import three_phase
from .model import HALF_TURN, ORDERS, Parameters, ideal_density, peak, real_wall, step_weights

FILAMENTS, MOST_LAYERS = 96, 6


def layers_needed(case: Parameters) -> int:
    """How many layers of filaments resolve the wall."""
    step = 2 * np.pi * case.shield_radius_m / FILAMENTS
    return int(np.ceil(case.wall_thickness_m / min(case.skin_depth / 4, step)))


def tube_at(case: Parameters, x: float, bonded: bool, filaments: int, sheet: bool) -> induced.Tube:
    """The case's tube with its axis at `x`, in layers or as a thin `sheet`."""
    area = 2 * np.pi * case.shield_radius_m * case.wall_thickness_m
    resistance = 1 / (case.conductivity_s_per_m * area)
    wall = (0.0, 1) if sheet else (case.wall_thickness_m, min(layers_needed(case), MOST_LAYERS))
    return induced.Tube(x, 0, case.shield_radius_m, resistance, bonded or None, filaments, *wall)


def lone_tube(
    case: Parameters, filaments: int = FILAMENTS, *, sheet: bool = False
) -> induced.Solution:
    """The paper's problem with a real wall, or a thin `sheet`, split into filaments."""
    tube, conductor = tube_at(case, 0, False, filaments, sheet), [[-case.spacing_m, 0]]
    return induced.solve([tube], conductor, [case.current_a], frequency=case.frequency_hz)


@lru_cache(maxsize=4)
def three_tubes(
    case: Parameters, *, bonded: bool, filaments: int = FILAMENTS, sheet: bool = False
) -> induced.Solution:
    """All three phases, with the tubes isolated or joined at both ends."""
    tubes = [tube_at(case, x, bonded, filaments, sheet) for x in case.bars[:, 0]]
    return induced.solve(tubes, case.bars, three_phase(case.current_a), frequency=case.frequency_hz)


def densities(case: Parameters, solution: induced.Solution, filaments: int = FILAMENTS) -> Phasors:
    """Current density in A/m, summed through the wall: a row per tube, anticlockwise from +x."""
    currents = np.array(
        [tube.reshape(-1, filaments).sum(axis=0) for tube in solution.filament_currents]
    )
    return np.asarray(currents * filaments / (2 * np.pi * case.shield_radius_m))


def isolated_densities(case: Parameters, theta: Real) -> Phasors:
    """`thick_wall_density` for three isolated tubes: a row per tube, with θ measured from +x.

    It keeps 24 harmonics, which give the peak within 0.1 % if a ≥ 2.2·R and t ≤ R/25.
    """
    (outer, reflection, _), orders = real_wall(case), ORDERS[:24]
    applied = wall.applied_harmonics(
        case.bars[:, 0], three_phase(case.current_a), outer, reflection[: len(orders)]
    )
    harmonics = -orders * applied * step_weights(case)[: len(orders)] / (np.pi * outer)
    return np.asarray(harmonics @ np.cos(np.outer(orders, theta)))


def superposed_densities(case: Parameters, theta: Real) -> Phasors:
    """Eq. (11) added up over the two other bars: a row per tube, with θ measured from +x."""
    total = np.zeros((3, len(theta)), dtype=complex)
    for tube, bar in permutations(range(3), 2):
        pair = case.but(spacing_m=abs(tube - bar) * case.spacing_m)
        away = theta if tube > bar else np.pi - theta
        total[tube] += three_phase(1)[bar] * ideal_density(pair, away)
    return total


def superposed_error(case: Parameters) -> float:
    """Error in per cent of the peak of `superposed_densities`, on the worst of the three tubes."""
    added, solved = (
        np.abs(model(case, HALF_TURN[::3])).max(axis=1)
        for model in (superposed_densities, isolated_densities)
    )
    return 100 * peak(added / solved - 1)


def unshielded(case: Parameters) -> induced.Solution:
    """The three bars with no tubes."""
    return induced.solve([], case.bars, three_phase(case.current_a), frequency=case.frequency_hz)


def bar_forces(solution: induced.Solution) -> Real:
    """Peak sideways force on each bar over a cycle, in N/m."""
    forces = []
    for bar in range(3):
        others = np.arange(len(solution.currents)) != bar
        positions, currents = solution.positions[others], solution.currents[others]
        vertical = wires.magnetic_field(positions, currents, solution.positions[[bar]])[0, 1]
        mean = solution.currents[bar] * vertical.conjugate()
        forces.append(abs(mean.real) + abs(mean))
    return np.array(forces)
