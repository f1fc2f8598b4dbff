"""The numbers behind the ledger and the prose, all for the paper's rig or a variant of it."""

from functools import cache

import numpy as np

from ...fields.phasors import beta_current, resultant, three_phase
from ...fields.wires import magnetic_field
from .bay import bay_profiles
from .ends import FAR, finite_loop_error, finite_loop_factor, joined_line_factor, trusted_length
from .heat import cable_heating, close_coupled_heating, close_coupled_share, loop_loss
from .model import (
    SATURATION,
    Cores,
    Parameters,
    best_shielding_factor,
    core_fluxes,
    core_inductances,
    coreless_current,
    current_ratio,
    factor_with_errors,
    field,
    induced_current,
    least_factor,
    passive_cores,
    shielding_factor,
    target_current,
)

#: The length of the rig's line, in m. The paper does not give that of its loop.
RIG_LINE_LENGTH = 10.0
#: Usual cross-sections of a copper cable, in mm².
_STANDARD_AREAS = (50, 70, 95, 120, 150, 185, 240)


def _clarke_evidence(rig: Parameters) -> dict[str, float]:
    beta, phases = beta_current(1), three_phase(1)
    beta_part = beta * np.array([-1, 0, 1])
    angles, cables = np.linspace(0, np.pi, 37), rig.positions[:3]
    two_widths = cables[1] + 4 * rig.spacing_m * np.column_stack([np.cos(angles), np.sin(angles)])
    of_beta, of_alpha = (
        resultant(magnetic_field(cables, part, two_widths))
        for part in (beta_part, phases - beta_part)
    )
    return {
        "beta_size": abs(beta),
        "beta_shift": float(np.angle(phases[2] / beta, deg=True)),
        "beta_over_alpha": float((of_beta / of_alpha).min()),
    }


def _core_evidence(rig: Parameters) -> dict[str, float]:
    from scipy.optimize import brentq  # slow to load, and a study of a line does not need it

    def cores_with(area: float) -> tuple[float, float]:
        return core_inductances(rig.but(loop_cross_section_mm2=area))

    def reversed_as_printed(area: float) -> tuple[float, float]:
        """Error of the loop current in per cent, and the shielding factor."""
        thin = rig.but(loop_cross_section_mm2=area)
        current = induced_current(thin, core_inductances(thin), passive=True)
        return 100 * abs(current / target_current(thin) - 1), float(shielding_factor(thin, current))

    gap, factor = reversed_as_printed(35)
    return {
        "current_gap": abs(induced_current(rig, core_inductances(rig)) / target_current(rig) - 1),
        "core_ratio": float(np.divide(*cores_with(rig.loop_cross_section_mm2))),
        "core_ratio_most": max(abs(a / c) for a, c in map(cores_with, _STANDARD_AREAS)),
        "reversal_area": float(brentq(lambda area: cores_with(area)[1], 10, 120, xtol=1e-10)),
        "reversed_current_gap": gap,
        "reversed_factor": factor,
        "reversed_factor_50": reversed_as_printed(50)[1],
        "reversed_density": abs(target_current(rig)) / 35,
    }


def _trade_off_evidence(rig: Parameters) -> dict[str, float]:
    """Ratios to the rig, for a loop that is brought halfway to the outer cables."""
    closer = rig.but(
        loop_height_m=rig.loop_height_m / 2,
        loop_half_width_m=(rig.loop_half_width_m + rig.spacing_m) / 2,
    )
    heating, closer_heating = cable_heating(rig) or 0.0, cable_heating(closer) or 0.0
    return {
        "least_factor": least_factor(rig),
        "closer_current": current_ratio(closer) / current_ratio(rig),
        "closer_heating": closer_heating / heating,
        "closer_least_factor": least_factor(closer) / least_factor(rig),
        "side_loss": loop_loss(rig),
        "heating": heating,
        "close_coupled_ratio": (close_coupled_heating(rig) or 0.0) / heating,
    }


@cache
def evidence() -> dict[str, float]:
    """Recomputed values for the claims, in the units of the ledger."""
    rig = Parameters()
    best = best_shielding_factor(spacing=rig.spacing_m, reference_height=rig.reference_height_m)
    factors = {
        "rig_factor": float(shielding_factor(rig, induced_current(rig, core_inductances(rig)))),
        "rig_factor_formula": float(best),
        "rig_factor_finite": float(finite_loop_factor(rig, rig.loop_length_m)),
        "rig_factor_joined": joined_line_factor(rig, RIG_LINE_LENGTH),
        "rig_induced_joined": joined_line_factor(rig, RIG_LINE_LENGTH, induced=True),
        "rig_induced_infinite": joined_line_factor(rig, 2 * FAR, induced=True),
        "junction_field": 1e6 * float(field(rig, 0)),
        "junction_current": rig.current_a * 40e-6 / float(field(rig, 0)),
    }
    return factors | _clarke_evidence(rig) | _core_evidence(rig) | _trade_off_evidence(rig)


def _bay_findings(rig: Parameters) -> dict[str, float]:
    """Peaks in µT over the real bay, with no loop and with rectangles of 10 to 24 m."""
    lengths = np.r_[0, 10, 24, np.arange(13, 16, 0.25)]
    peaks = 1e6 * bay_profiles(rig, lengths, np.arange(0, 16, 0.2)).max(axis=1)
    keys = "bay_bare", "bay_short", "bay_long", "bay_best", "bay_best_length"
    values = *peaks[:3], peaks.min(), lengths[peaks.argmin()]
    return dict(zip(keys, map(float, values), strict=True))


def findings() -> dict[str, float]:
    """Numbers that the chapter, or a saved copy of it, quotes beyond the paper."""
    rig = Parameters()
    cores = core_inductances(rig)
    errors = [factor_with_errors(rig, a, c) for a in (0.9, 1, 1.1) for c in (0.9, 1, 1.1)]
    mapped = [rig.but(reference_height_m=height) for height in np.linspace(1, 4, 7)]
    # The other phase order is this one's mirror image, so there the cores would change places.
    swapped = induced_current(rig, Cores(cores.c, cores.a))
    thin = rig.but(loop_cross_section_mm2=35)
    corrected = induced_current(thin, passive_cores(thin) or Cores(0, 0), passive=True)
    return _bay_findings(rig) | {
        "reversed_factor_corrected": float(shielding_factor(thin, corrected)),
        "factor_swapped_cores": float(shielding_factor(rig, swapped)),
        "factor_at_10_m": float(shielding_factor(rig, target_current(rig), 10)),
        "factor_coreless": float(shielding_factor(rig, coreless_current(rig))),
        "factor_worst_cores": min(errors),
        "core_a_area": 1e4 * float(core_fluxes(rig, cores)[0]) / SATURATION,
        "close_coupled_current": close_coupled_share(rig) * rig.current_a,
        "rig_trusted_length": trusted_length(rig),
        "error_long_loop": max(float(finite_loop_error(c, trusted_length(c))) for c in mapped),
    }
