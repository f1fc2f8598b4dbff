"""Rozov, Grinchenko, Yerisov and Dobrodeyev: one passive loop driven by two cores."""

from functools import cache
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import mu_0

from ..fields import induced, wires
from ..fields.arrays import Real, points_at
from ..fields.phasors import beta_current, resultant, three_phase
from ..parameters import ChapterParameters, Number, Results, within
from . import loop_length

#: Height of the paper's reference plane above ground, in m.
PLANE_ABOVE_GROUND = 0.5
#: Our assumptions: the soil's thermal resistivity in K·m/W, and the steel's working limit in T.
SOIL_RESISTIVITY, SATURATION = 1.0, 1.5


class Parameters(ChapterParameters):
    """A flat line and a loop above it. Heights are measured from the cables."""

    spacing_m: Number = within(0.5, 1e-3, 100)
    reference_height_m: Number = within(2.0, 1e-2, 1000)
    loop_half_width_m: Number = within(0.75, 1e-3, 100)
    loop_height_m: Number = within(0.3, 0, 1000)
    loop_length_m: Number = within(10.0, 1e-2, 1e6)
    frequency_hz: Number = within(50.0, 1e-3, 1e4)
    current_a: Number = within(1000.0, 1e-3, 1e6)
    loop_cross_section_mm2: Number = within(120.0, 1e-2, 1e5)
    conductivity_s_per_m: Number = within(5.8e7, 1e3, 1e12)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.loop_height_m + self.loop_radius >= self.reference_height_m:
            raise ValueError("loop_height_m puts the loop at or above reference_height_m")
        if wires.first_overlap(self.positions, self.loop_radius * np.array([0, 0, 0, 1, 1])):
            raise ValueError(
                "loop_half_width_m and loop_height_m make a loop cable of this "
                "loop_cross_section_mm2 overlap a power cable or the other side of the loop"
            )
        if abs(current_ratio(self) - 1) < 1e-9:
            raise ValueError(
                "loop_half_width_m and loop_height_m ask for a loop current equal to the line's "
                "β current, which needs infinite cores: Eq. (7) is singular"
            )
        return self

    @property
    def loop_radius(self) -> float:
        """Radius of the loop's conductor, in m."""
        return float(np.sqrt(1e-6 * self.loop_cross_section_mm2 / np.pi))

    @property
    def loop_resistance(self) -> float:
        """Of one side of the loop, in Ω/m."""
        return 1e6 / (self.conductivity_s_per_m * self.loop_cross_section_mm2)

    @property
    def positions(self) -> Real:
        """(x, y) of cables A, B, C and the loop's two sides; y = 0 is the reference plane."""
        a1, a2, lift = self.spacing_m, self.loop_half_width_m, self.loop_height_m
        heights = np.array([0, 0, 0, lift, lift]) - self.reference_height_m
        return points_at([-a1, 0, a1, -a2, a2], heights)


class Cores(NamedTuple):
    """Inductances of the cores on cables A and C, in H."""

    a: float
    c: float


def best_shielding_factor(*, spacing: ArrayLike, reference_height: ArrayLike) -> Real:
    """Shielding factor over the centre cable once the β field is cancelled, Eq. (3)."""
    return np.asarray(np.sqrt(1 + 3 * np.divide(reference_height, spacing) ** 2))


def current_ratio(case: Parameters) -> float:
    """−I2/I1 that cancels the β field at the origin, Eq. (4)."""
    a1, a2, h1 = case.spacing_m, case.loop_half_width_m, case.reference_height_m
    return a1 / a2 * (a2**2 + (h1 - case.loop_height_m) ** 2) / (a1**2 + h1**2)


def target_current(case: Parameters) -> complex:
    """The loop current of Eq. (4), in A."""
    return -current_ratio(case) * beta_current(case.current_a)


def _circuit(case: Parameters) -> tuple[float, float, float]:
    """R in Ω, and M and L in H, of Eqs. (5) and (6)."""
    a1, a2, lift = case.spacing_m, case.loop_half_width_m, case.loop_height_m
    mutual = np.log(np.hypot(a1 + a2, lift) / np.hypot(a1 - a2, lift))
    own = 0.25 + np.log(2 * a2 / case.loop_radius)
    scale = case.loop_length_m * mu_0 / np.pi
    return case.loop_length_m * case.loop_resistance, scale * mutual, scale * own


def core_inductances(case: Parameters) -> Cores:
    """The cores of Eq. (7). Either may come out negative."""
    resistance, mutual, own = _circuit(case)
    ratio = current_ratio(case)
    difference = np.sqrt(3) * resistance * ratio / (np.pi * case.frequency_hz)
    total = (ratio * own - mutual) / (1 - ratio)
    return Cores(float(total + difference) / 2, float(total - difference) / 2)


def passive_cores(case: Parameters) -> Cores | None:
    """Cores that give the current (4) when a negative value is built as a reversed core.

    Reversing a core flips its coupling to the cable but not the self-inductance that it adds,
    whereas Eq. (6) flips both. The two agree while both cores are positive. None means that no
    passive cores will do, as when Eq. (4) asks for more than the line's β current.
    """
    ratio = current_ratio(case)
    if ratio >= 1:
        return None
    paper = core_inductances(case)
    if paper.c >= 0:
        return paper
    _, mutual, own = _circuit(case)
    difference = paper.a - paper.c
    total = ratio * (own + difference) - mutual
    if total < -difference:  # both cores are reversed
        total = (ratio * own - mutual) / (1 + ratio)
    return Cores((total + difference) / 2, (total - difference) / 2)


def induced_current(case: Parameters, cores: Cores, *, passive: bool = False) -> complex:
    """Loop current in A that these cores produce, Eqs. (5) and (6).

    With `passive`, a negative value is a reversed core, as in `passive_cores`.
    """
    resistance, mutual, own = _circuit(case)
    left, _, right = three_phase(case.current_a)
    j_omega = 2j * np.pi * case.frequency_hz
    flux = mutual * beta_current(case.current_a) - cores.a * left + cores.c * right
    added = abs(cores.a) + abs(cores.c) if passive else cores.a + cores.c
    return complex(-j_omega * flux / (2 * resistance + j_omega * (own + added)))


def coreless_current(case: Parameters) -> complex:
    """Loop current in A with no cores, from the general solver."""
    sides = [
        induced.Wire(x, y, case.loop_radius, case.loop_resistance, "loop")
        for x, y in case.positions[3:]
    ]
    cables = case.positions[:3], three_phase(case.current_a)
    return complex(induced.solve(sides, *cables, frequency=case.frequency_hz).net_currents[1])


def field(case: Parameters, loop_current: complex, x: ArrayLike = 0.0, y: ArrayLike = 0.0) -> Real:
    """RMS flux density of the five endless conductors, in T."""
    currents = np.r_[three_phase(case.current_a), -loop_current, loop_current]
    total = wires.magnetic_field(case.positions, currents, points_at(x, y))
    return resultant(total).reshape(np.broadcast_shapes(np.shape(x), np.shape(y)))


def shielding_factor(case: Parameters, loop_current: complex, x: ArrayLike = 0.0) -> Real:
    """Field without the loop over field with it, on the reference plane."""
    return field(case, 0, x) / field(case, loop_current, x)


def as_rectangle(case: Parameters) -> loop_length.Parameters:
    """The same line and loop, carrying the current (4), for the three-dimensional model."""
    current = target_current(case)
    return loop_length.Parameters().but(
        current_a=case.current_a,
        spacing_m=case.spacing_m,
        loop_half_width_m=case.loop_half_width_m,
        loop_current_a=abs(current),
        loop_phase_deg=float(np.angle(current, deg=True)),
        line_depth_m=case.reference_height_m,
        loop_depth_m=case.reference_height_m - case.loop_height_m,
    )


def finite_loop_factor(case: Parameters, length: ArrayLike) -> Real:
    """Shielding factor over the middle of a closed loop on an endless line."""
    return field(case, 0) / loop_length.field(as_rectangle(case), length, 0, 0)


def finite_loop_error(case: Parameters, length: ArrayLike) -> Real:
    """Per cent by which Eq. (3) overstates `finite_loop_factor`."""
    best = best_shielding_factor(spacing=case.spacing_m, reference_height=case.reference_height_m)
    return 100 * (best / finite_loop_factor(case, length) - 1)


def loop_loss(case: Parameters) -> float:
    """Heat in each side of the loop at the current (4), in W/m."""
    return abs(target_current(case)) ** 2 * case.loop_resistance


def cable_heating(case: Parameters) -> float | None:
    """Steady temperature that the loop adds at the warmest cable in K; None if it is not buried.

    The loop's sides are line sources in even soil whose surface stays at one temperature.
    """
    buried = case.positions + np.array([0, PLANE_ABOVE_GROUND])
    if buried[-1, 1] + case.loop_radius >= 0:
        return None
    spread = wires.image_logarithms(buried[3:], case.loop_radius, buried[:3]).sum(axis=1).max()
    return float(SOIL_RESISTIVITY * loop_loss(case) / (2 * np.pi) * spread)


def core_fluxes(case: Parameters, cores: Cores) -> Real:
    """Peak flux in each of two passive cores, in Wb. Divide by a cross-section for its density."""
    left, _, right = three_phase(case.current_a)
    loop = induced_current(case, cores, passive=True)
    linked = [cores.a * left - abs(cores.a) * loop, cores.c * right + abs(cores.c) * loop]
    return np.asarray(np.sqrt(2) * np.abs(linked))


def factor_with_errors(case: Parameters, scale_a: float, scale_c: float) -> float:
    """Shielding factor at the origin when the cores of Eq. (7) are off by these factors."""
    cores = core_inductances(case)
    current = induced_current(case, Cores(cores.a * scale_a, cores.c * scale_c))
    return float(shielding_factor(case, current))


def least_factor(case: Parameters) -> float:
    """Lowest shielding factor within 10 m of the line, at the current (4)."""
    return float(shielding_factor(case, target_current(case), np.linspace(0, 10, 201)).min())


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    cores, built = core_inductances(case), passive_cores(case)
    current = induced_current(case, cores)
    outcome = "no passive cores give this current; move or widen the loop"
    if built:
        outcome = "both cores are as Eq. (7) gives them"
        if built != cores:
            outcome = "a core is reversed; build the passive values, not those of Eq. (7)"
    return {
        "shielding_factor": float(shielding_factor(case, current)),
        "shielding_factor_finite_loop": float(finite_loop_factor(case, case.loop_length_m)),
        "shielding_factor_without_cores": float(shielding_factor(case, coreless_current(case))),
        "loop_current_a": abs(current),
        "core_a_inductance_h": cores.a,
        "core_c_inductance_h": cores.c,
        "outcome_cores": outcome,
        "passive_core_inductances_h": list(built) if built else None,
        "core_areas_cm2": (1e4 * core_fluxes(case, built) / SATURATION).tolist() if built else None,
        "loop_loss_w_per_m": 2 * loop_loss(case),
        "cable_heating_k": cable_heating(case),
    }


@cache
def evidence() -> dict[str, float]:
    """Recomputed values for the claims, in the units of the ledger."""
    rig = Parameters()
    thin = rig.but(loop_cross_section_mm2=35.0)
    current = induced_current(rig, core_inductances(rig))
    reversed_current = induced_current(thin, core_inductances(thin), passive=True)
    return {
        "rig_factor": float(shielding_factor(rig, current)),
        "rig_factor_formula": float(
            best_shielding_factor(spacing=rig.spacing_m, reference_height=rig.reference_height_m)
        ),
        "rig_factor_finite": float(finite_loop_factor(rig, rig.loop_length_m)),
        "current_gap": abs(current / target_current(rig) - 1),
        "reversed_current_gap": 100 * abs(reversed_current / target_current(thin) - 1),
        "reversed_factor": float(shielding_factor(thin, reversed_current)),
        "least_factor": least_factor(rig),
        "junction_field": 1e6 * float(field(rig, 0)),
        "side_loss": loop_loss(rig),
        "heating": cable_heating(rig) or 0.0,
    }


def findings() -> dict[str, float]:
    """Numbers that the chapter quotes beyond the paper."""
    rig = Parameters()
    cores = core_inductances(rig)
    errors = [factor_with_errors(rig, a, c) for a in (0.9, 1, 1.1) for c in (0.9, 1, 1.1)]
    heights = np.linspace(1, 4, 7)
    return {
        "factor_at_10_m": float(shielding_factor(rig, target_current(rig), 10)),
        "factor_coreless": float(shielding_factor(rig, coreless_current(rig))),
        "factor_worst_cores": min(errors),
        "core_a_area": 1e4 * float(core_fluxes(rig, cores)[0]) / SATURATION,
        "error_long_loop": max(
            float(
                finite_loop_error(rig.but(reference_height_m=h), 3 * h * np.sqrt(h / rig.spacing_m))
            )
            for h in heights
        ),
    }
