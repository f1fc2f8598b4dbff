"""Tikhno: eddy currents in the tubular shields of a busduct.

The angle θ runs around a tube, from the side that faces away from the conductor.
"""

from functools import cache, lru_cache
from itertools import permutations
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import mu_0
from scipy.optimize import brentq, minimize_scalar

from ..fields import induced, wall, wires
from ..fields.arrays import Phasors, Real, points_at
from ..fields.phasors import resultant, three_phase
from ..parameters import ChapterParameters, Number, Results, within
from ..quantities import Quantity

FILAMENTS, MOST_LAYERS = 96, 6
ORDERS = np.arange(1, 57)  # neighbouring tubes keep R/a at or below ½, and 2⁻⁵⁶ is rounding
HALF_TURN = np.linspace(0, np.pi, 181)
COPPER = 5.8e7  # S/m


class Parameters(ChapterParameters):
    """Three bars in a row, each in a tube of this mean radius."""

    current_a: Annotated[Number, Quantity("RMS bar current", "I", "A")] = within(10000.0, 1e-3, 1e7)
    spacing_m: Annotated[Number, Quantity("Distance between neighbouring bars", "a", "m")] = within(
        1.0, 1e-3, 1000
    )
    shield_radius_m: Annotated[Number, Quantity("Mean radius of a tube", "R", "m")] = within(
        0.3, 1e-4, 10
    )
    wall_thickness_m: Annotated[Number, Quantity("Thickness of the wall", "t", "m")] = within(
        0.005, 1e-6, 1
    )
    conductivity_s_per_m: Annotated[
        Number, Quantity("Conductivity of the wall", "σ", "S/m", "The metal must be non-magnetic.")
    ] = within(3.5e7, 1, 1e14)
    frequency_hz: Annotated[Number, Quantity("Frequency", "f", "Hz")] = within(50.0, 1e-3, 1e6)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.wall_thickness_m >= 2 * self.shield_radius_m:
            raise ValueError("wall_thickness_m must be less than twice shield_radius_m")
        if self.spacing_m < 2 * self.shield_radius_m + self.wall_thickness_m - 1e-12:
            raise ValueError(
                "spacing_m is less than twice shield_radius_m plus wall_thickness_m: "
                "neighbouring shields overlap"
            )
        return self

    @property
    def bars(self) -> Real:
        """(x, y) of the three bars, in m."""
        return points_at(self.spacing_m * np.array([-1, 0, 1]), 0)

    @property
    def wall_number(self) -> float:
        """p = ω·μ0·σ·t·R/2; the wall is ideal to harmonic n if p is far above n."""
        sheet = self.conductivity_s_per_m * self.wall_thickness_m
        return float(np.pi * self.frequency_hz * mu_0 * sheet * self.shield_radius_m)

    @property
    def skin_depth(self) -> float:
        """In m."""
        return float((np.pi * self.frequency_hz * mu_0 * self.conductivity_s_per_m) ** -0.5)


def image_offset(case: Parameters) -> float:
    """Distance of the image current from the tube's axis in m, Eq. (5)."""
    return case.shield_radius_m**2 / case.spacing_m


def ideal_density(case: Parameters, theta: ArrayLike) -> Real:
    """Current per metre of circumference in an ideal tube, in A/m, Eq. (11)."""
    a, radius, cosine = case.spacing_m, case.shield_radius_m, np.cos(theta)
    density = (radius + a * cosine) / (a**2 + radius**2 + 2 * a * radius * cosine)
    return np.asarray(case.current_a / np.pi * density)


def image_currents(case: Parameters) -> tuple[Real, Real]:
    """Positions and currents of the conductor and its two images; the tube is at the origin."""
    positions = points_at([-case.spacing_m, -image_offset(case), 0], 0)
    return positions, case.current_a * np.array([1.0, -1, 1])


def ideal_potential(case: Parameters, points: Real) -> Real:
    """Vector potential above that of the ideal tube, in Wb/m. Its contours are field lines."""
    positions, currents = image_currents(case)
    wall_and_points = np.vstack([[case.shield_radius_m, 0], points])
    potential = wires.inductances(positions, 1e-9, wall_and_points) @ currents
    return np.where(np.hypot(*points.T) > case.shield_radius_m, potential[1:] - potential[0], 0)


def _series(case: Parameters, theta: ArrayLike, radius: float, weights: Phasors) -> Phasors:
    """Eq. (11) as a Fourier series on a circle of `radius`, with each harmonic weighted."""
    harmonics = -case.current_a / (np.pi * radius) * (-radius / case.spacing_m) ** ORDERS * weights
    return np.asarray(np.cos(np.multiply.outer(theta, ORDERS)) @ harmonics, dtype=complex)


def thin_wall_density(case: Parameters, theta: ArrayLike) -> Phasors:
    """Current density in a thin resistive wall in A/m, Eq. (C)."""
    jp = 1j * case.wall_number
    return _series(case, theta, case.shield_radius_m, jp / (ORDERS + jp))


@lru_cache(maxsize=4)
def _wall(case: Parameters) -> tuple[float, Phasors, Phasors]:
    """Outer radius, reflections and transmissions of the real wall."""
    return case.shield_radius_m + case.wall_thickness_m / 2, *wall.wall_response(
        radius=case.shield_radius_m,
        thickness=case.wall_thickness_m,
        conductivity=case.conductivity_s_per_m,
        frequency=case.frequency_hz,
        harmonics=len(ORDERS),
    )


def _step_weights(case: Parameters) -> Phasors:
    """For each harmonic, the step in tangential H across the real wall over an ideal wall's."""
    outer, reflection, transmission = _wall(case)
    inside = transmission * (1 - case.wall_thickness_m / outer) ** (ORDERS - 1)
    return np.asarray((1 - reflection - inside) / 2)


def thick_wall_density(case: Parameters, theta: ArrayLike) -> Phasors:
    """The step in tangential H across a wall of any thickness, in A/m."""
    return _series(case, theta, _wall(case)[0], _step_weights(case))


def thick_wall_loss(case: Parameters) -> float:
    """Loss in a wall of any thickness in W/m: the Poynting flux through its outer surface."""
    outer, reflection, _ = _wall(case)
    shares = -reflection.imag * (outer / case.spacing_m) ** (2 * ORDERS) / ORDERS
    return float(mu_0 * case.frequency_hz * case.current_a**2 * shares.sum())


def leakage(case: Parameters) -> float:
    """Share of the conductor's field that reaches the tube's axis."""
    return float(abs(_wall(case)[2][0]))


def peak(density: Real | Phasors) -> float:
    """Largest magnitude around the wall."""
    return float(np.abs(density).max())


def ideal_error(case: Parameters) -> float:
    """Error of Eq. (11)'s peak against a wall of any thickness, in per cent."""
    real = peak(thick_wall_density(case, HALF_TURN[::10]))
    return 100 * abs(peak(ideal_density(case, np.pi)) / real - 1)


def _layers_needed(case: Parameters) -> int:
    step = 2 * np.pi * case.shield_radius_m / FILAMENTS
    return int(np.ceil(case.wall_thickness_m / min(case.skin_depth / 4, step)))


def _tube(case: Parameters, x: float, bonded: bool, filaments: int, sheet: bool) -> induced.Tube:
    area = 2 * np.pi * case.shield_radius_m * case.wall_thickness_m
    resistance = 1 / (case.conductivity_s_per_m * area)
    wall = (0.0, 1) if sheet else (case.wall_thickness_m, min(_layers_needed(case), MOST_LAYERS))
    return induced.Tube(x, 0, case.shield_radius_m, resistance, bonded or None, filaments, *wall)


def lone_tube(
    case: Parameters, filaments: int = FILAMENTS, *, sheet: bool = False
) -> induced.Solution:
    """The paper's problem with a real wall, or a thin `sheet`, split into filaments."""
    tube, conductor = _tube(case, 0, False, filaments, sheet), [[-case.spacing_m, 0]]
    return induced.solve([tube], conductor, [case.current_a], frequency=case.frequency_hz)


@lru_cache(maxsize=4)
def three_tubes(
    case: Parameters, *, bonded: bool, filaments: int = FILAMENTS, sheet: bool = False
) -> induced.Solution:
    """All three phases, with the tubes isolated or joined at both ends."""
    tubes = [_tube(case, x, bonded, filaments, sheet) for x in case.bars[:, 0]]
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
    (outer, reflection, _), orders = _wall(case), ORDERS[:24]
    applied = wall.applied_harmonics(
        case.bars[:, 0], three_phase(case.current_a), outer, reflection[: len(orders)]
    )
    harmonics = -orders * applied * _step_weights(case)[: len(orders)] / (np.pi * outer)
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
        if _layers_needed(case) <= MOST_LAYERS
        else "the wall is too thick for the three-phase results, which are rough",
    }


def summary(case: Parameters, results: Results) -> str:
    """The result in words."""
    found = {key: np.asarray(value) for key, value in results.items()}
    rough = " The wall is too thick for our filaments, so these three-phase results are rough."
    return (
        f"Three isolated tubes lose {found['losses_isolated_w_per_m'].sum():.4g} W/m in all, and "
        "change the largest force on a bar from "
        f"{found['forces_unshielded_n_per_m'].max():.3g} N/m to "
        f"{found['forces_isolated_n_per_m'].max():.3g} N/m. Bonded at both ends, they lose "
        f"{found['losses_bonded_w_per_m'].sum():.4g} W/m, and the force is "
        f"{found['forces_bonded_n_per_m'].max():.3g} N/m."
    ) + rough * (_layers_needed(case) > MOST_LAYERS)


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
    tube = _tube(case, 0, False, FILAMENTS, sheet=False)
    own = [
        _outside(case, induced.solve(tubes, [[0, 0]], [1], frequency=case.frequency_hz))
        for tubes in ([tube], [])
    ]
    # Eqs. (4) and (8) with b in place of a, as the paper's text directs.
    near, image = (d**2 + radius**2 + 2 * d * radius * cosine for d in (a, b))
    three_terms = (radius + a * cosine) / near - (radius + b * cosine) / image + 1 / radius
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
        "copper_wall": 1e3 * _thickness_for_leakage(case.but(conductivity_s_per_m=COPPER), 0.05),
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
        "force_unshielded": float(bar_forces(unshielded(case)).max()),
        "force_isolated": float(bar_forces(isolated).max()),
        "force_bonded": float(bar_forces(bonded).max()),
        "least_loss_mm": round(1e3 * float(best), 1),
        "loss_fall": 100 * (1 - loss(best) / loss(depth)),
        "rule_error_one": ideal_error(least_wall.but(spacing_m=2.2 * radius)),
        "rule_error_three": superposed_error(case.but(spacing_m=4.5 * radius)),
        "error_superposed": superposed_error(case),
    }
