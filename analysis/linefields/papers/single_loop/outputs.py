"""The chapter's results."""

from typing import Any

from ...parameters import Results
from ...quantities import Quantity, printed
from .ends import finite_loop_factor
from .heat import cable_heating, loop_loss
from .model import (
    SATURATION,
    Parameters,
    core_fluxes,
    core_inductances,
    coreless_current,
    field,
    induced_current,
    passive_cores,
    shielding_factor,
    workable_half_widths,
)

_CORES = ("core A", "core C")
RESULTS = {
    "field_without_loop_ut": Quantity(
        "Field at the origin without the loop",
        unit="µT",
        note="The origin is on the reference plane, above the centre cable.",
    ),
    "shielding_factor": Quantity(
        "Shielding factor with the loop's ends neglected",
        "SF",
        note="At the origin, from the cores of Eq. (7) and five infinite conductors.",
    ),
    "shielding_factor_finite_loop": Quantity(
        "Shielding factor with the field of the ends",
        note="Above the middle of a closed rectangle of the given length, which lies over "
        "an infinite line and carries the current of Eq. (4).",
    ),
    "shielding_factor_without_cores": Quantity("Shielding factor without cores"),
    "loop_current_a": Quantity("RMS loop current", "|I_2|", "A"),
    "loop_current_density_a_per_mm2": Quantity("Current density in the loop", unit="A/mm²"),
    "core_a_inductance_h": Quantity("Inductance of core A by Eq. (7)", "L_A", "H"),
    "core_c_inductance_h": Quantity("Inductance of core C by Eq. (7)", "L_C", "H"),
    "outcome_cores": Quantity("Outcome for the cores"),
    "passive_core_inductances_h": Quantity(
        "Inductances to build",
        unit="H",
        note="They equal those of Eq. (7) unless one is negative. A negative value is "
        "a core through which the loop passes the other way.",
        parts=_CORES,
    ),
    "core_areas_cm2": Quantity(
        "Least cross-section of steel",
        "S",
        "cm²",
        f"It keeps the peak flux density at {SATURATION:g} T.",
        _CORES,
    ),
    "loop_loss_w_per_m": Quantity("Losses in both sides of the loop", "2p", "W/m"),
    "cable_heating_k": Quantity(
        "Temperature added at the warmest cable",
        "ΔT",
        "K",
        "In the steady state, in soil of 1 K·m/W. There is no value if the loop is not buried.",
    ),
}


def _rounded(value: float, digits: int = 3) -> str:
    """To so many significant digits, without an exponent for values such as 12000."""
    return printed(float(f"{value:.{digits}g}"))


def _advice(case: Parameters) -> str:
    """How to bring the current (4) below the line's β current."""
    narrowest, widest = workable_half_widths(case)
    if widest < 1.02 * narrowest:
        return "raise the loop"
    return f"choose a half-width between {_rounded(narrowest)} and {_rounded(widest)} m"


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    cores, built = core_inductances(case), passive_cores(case)
    current = induced_current(case, cores)
    if built is None:
        outcome = f"no passive cores give this current; {_advice(case)}"
    elif built == cores:
        outcome = "both cores are as Eq. (7) gives them"
    else:
        reversed_cores = "both cores are" if built.a < 0 else "a core is"
        outcome = f"{reversed_cores} reversed; build the passive values, not those of Eq. (7)"
    return {
        "field_without_loop_ut": 1e6 * float(field(case, 0)),
        "shielding_factor": float(shielding_factor(case, current)),
        "shielding_factor_finite_loop": float(finite_loop_factor(case, case.loop_length_m)),
        "shielding_factor_without_cores": float(shielding_factor(case, coreless_current(case))),
        "loop_current_a": abs(current),
        "loop_current_density_a_per_mm2": abs(current) / case.loop_cross_section_mm2,
        "core_a_inductance_h": cores.a,
        "core_c_inductance_h": cores.c,
        "outcome_cores": outcome,
        "passive_core_inductances_h": list(built) if built else None,
        "core_areas_cm2": (1e4 * core_fluxes(case, built) / SATURATION).tolist() if built else None,
        "loop_loss_w_per_m": 2 * loop_loss(case),
        "cable_heating_k": cable_heating(case),
    }


def summary(case: Parameters, results: Results) -> str:
    """The result in a few sentences."""
    found: dict[str, Any] = results
    current = f"{_rounded(found['loop_current_a'], 4)} A"
    if found["passive_core_inductances_h"] is None:
        return (
            f"This loop would have to carry {current}, which is more than the line's β current, "
            f"and no passive cores can induce that. To need less current, {_advice(case)}."
        )
    cores = " and ".join(
        f"{_rounded(1e6 * abs(value), 4)} µH on cable {name}{' (reversed)' if value < 0 else ''}"
        for value, name in zip(found["passive_core_inductances_h"], "AC", strict=True)
    )
    before, factor = found["field_without_loop_ut"], found["shielding_factor_finite_loop"]
    words = (
        f"With cores of {cores}, the loop carries {current}. Above its middle, it changes the "
        f"field from {_rounded(before)} µT to {_rounded(before / factor)} µT, a shielding factor "
        f"of {_rounded(factor)} ({_rounded(found['shielding_factor'])} if its ends are neglected)."
    )
    if (heating := found["cable_heating_k"]) is not None:
        words += f" In soil of 1 K·m/W it warms the cables by {_rounded(heating)} K."
    width = 2 * case.loop_half_width_m
    if (ends := 100 * width / (width + case.loop_length_m)) > 5:
        words += (
            f" The loop's ends make up {ends:.0f} % of its conductor. Their impedance is left "
            "out, so these cores induce a somewhat different current in a real loop."
        )
    return words
