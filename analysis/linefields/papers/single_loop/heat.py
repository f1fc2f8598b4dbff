"""The loop's losses, and how much they warm the cables."""

import numpy as np

from ...fields import wires
from ...fields.arrays import Real, points_at
from ...fields.phasors import resultant, three_phase
from .model import PLANE_ABOVE_GROUND, Parameters, shielding_factor, target_current

#: Our assumption: the soil's thermal resistivity, in K·m/W.
SOIL_RESISTIVITY = 1.0
#: Our assumption: how far the conductors of a close-coupled shield are from the cable axes, in m.
CLOSE_COUPLED_LIFT = 0.06


def loop_loss(case: Parameters) -> float:
    """Loss in each side of the loop at the current (4), in W/m."""
    return abs(target_current(case)) ** 2 * case.loop_resistance


def _temperature_rise(case: Parameters, sources: Real, loss: float) -> float | None:
    """At the warmest cable in K, from conductors that each lose `loss` W/m; None if not buried.

    They are steady line sources in uniform soil whose surface stays at one temperature.
    """
    buried, cables = (
        xy + np.array([0, PLANE_ABOVE_GROUND]) for xy in (sources, case.positions[:3])
    )
    if buried[:, 1].max() + case.loop_radius >= 0:
        return None
    spread = wires.image_logarithms(buried, case.loop_radius, cables).sum(axis=1).max()
    return float(SOIL_RESISTIVITY * loss / (2 * np.pi) * spread)


def cable_heating(case: Parameters) -> float | None:
    """Steady temperature that the loop adds at the warmest cable in K; None if it is not buried."""
    return _temperature_rise(case, case.positions[3:], loop_loss(case))


def close_coupled_share(case: Parameters, lift: float = CLOSE_COUPLED_LIFT) -> float:
    """The share of each cable's current that a conductor `lift` m above it must return.

    With that share, the three conductors shield the origin as well as the single loop does.
    """
    from scipy.optimize import brentq  # slow to load, and a study of a line does not need it

    cables, origin = case.positions[:3], points_at(0, 0)
    line, shield = (
        wires.magnetic_field(xy, three_phase(case.current_a), origin)[0]
        for xy in (cables, cables + np.array([0, lift]))
    )
    allowed = resultant(line) / shielding_factor(case, target_current(case))
    best = np.vdot(shield, line).real / resultant(shield) ** 2
    return float(brentq(lambda share: resultant(line - share * shield) - allowed, 0, best))


def close_coupled_heating(case: Parameters, lift: float = CLOSE_COUPLED_LIFT) -> float | None:
    """As `cable_heating`, for a close-coupled shield of the same conductor and shielding factor."""
    loss = (close_coupled_share(case, lift) * case.current_a) ** 2 * case.loop_resistance
    return _temperature_rise(case, case.positions[:3] + np.array([0, lift]), loss)
