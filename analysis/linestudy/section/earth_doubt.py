"""Whether current in the earth, which the input leaves open, could change a verdict."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.constants import mu_0

from linestudy.judging.findings import Finding, InputPlace, doubt
from linestudy.judging.verdict import Judgement, shown
from linestudy.section.model.soil import Soil

from .model.corridor import SOILS_OHM_M, Corridor
from .table.conductor import Conductor, faults

#: Ω/m and m of an earth wire for which the table gives none: one that conducts well.
_EARTH_WIRE_RESISTANCE, _EARTH_WIRE_DIAMETER = 2e-4, 0.015


def _bonded(c: Conductor) -> Conductor:
    """An overhead wire that is connected to nothing, as it would be if bonded at both ends."""
    if c.energised or c.loop or c.bonding or not c.exposed:
        return c
    return replace(
        c,
        bonding="both_ends",
        resistance=c.resistance or _EARTH_WIRE_RESISTANCE,
        diameter=c.diameter or _EARTH_WIRE_DIAMETER,
    )


def most_added_by_soil(line: Corridor) -> float:
    """A bound in T on what any soil that is tried adds to B, anywhere; infinite if unknown.

    With the soil's propagation constant γ, the earth's field is of the order of |γ| times the net
    current, plus |γ|² times the currents' moment and a logarithm that stays below 10.
    """
    if line.passive:  # the soil would change their currents too
        return np.inf
    gamma, parts = abs(Soil(min(SOILS_OHM_M), line.frequency).gamma), line.flows.parts
    arms = np.hypot(*(line.mean_positions - line.mean_positions.mean(axis=0)).T)
    net, moment = np.abs(parts.sum(axis=1)).sum(), (np.abs(parts) @ arms).sum()
    return float(mu_0 / (2 * np.pi) * (2 * gamma * net + 10 * gamma**2 * moment))


def earth_variants(line: Corridor, margin: float = 0.0) -> Iterator[tuple[Corridor, bool]]:
    """The line as it might be, and whether its earth wires were bonded for that.

    Soils alone are left out if they cannot raise B by as much as the `margin`, in T.
    """
    if most_added_by_soil(line) >= margin:
        yield from ((variant, False) for variant in line.soil_variants())
    wires = [_bonded(c) for c in line.conductors]
    if wires != line.conductors and not any(True for _ in faults(wires)):
        bonded = line.with_conductors(wires)
        yield from ((variant, True) for variant in bonded.soil_variants() or [bonded])


def earth_remedy(*, has_soil: bool, unbonded: bool) -> str:
    """What to give so that earth return is known. `unbonded` says if an earth wire lacks that."""
    lacking = [] if has_soil else ["the soil's resistivity with --soil-ohm-m"]
    if unbonded:
        lacking.append(
            "each earth wire a bonding in the table: both_ends with its resistance, or "
            "single_point if it is insulated"
        )
    return f"give {', and give '.join(lacking)}"


def earth_doubt(line: Corridor, variant: Corridor, bonded: bool, found: Judgement) -> Finding:
    """The doubt when one of the `earth_variants` is judged otherwise than the line itself."""
    missing, assumed = [], []
    if not line.soil:
        missing.append("the soil")
        assumed.append(f"a soil of {variant.earthing.soil_ohm_m:g} Ω·m")
    if bonded:
        missing.append("the bonding of the earth wires")
        assumed.append("the earth wires bonded at both ends")
    return doubt(
        "earth-return",
        f"the input leaves out {' and '.join(missing)}, and earth return could change the verdict. "
        f"With {' and '.join(assumed)}, the magnetic field {found.where} would be "
        f"{shown('B', found.value or 0)}, which is {'over' if found.share > 1 else 'within'} the "
        "limit",
        earth_remedy(has_soil=bool(line.soil), unbonded=bonded),
        InputPlace(heading="bonding") if line.soil else InputPlace(parameter="soil_ohm_m"),
    )
