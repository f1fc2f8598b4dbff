"""Whether current in the earth, which the input leaves open, could change a verdict."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from linefields.fields.arrays import points_at
from linestudy.judging.verdict import Judgement, shown

from .model.corridor import Corridor
from .table.conductor import Conductor, faults

if TYPE_CHECKING:
    from .scenario import SectionScenario

#: Ω/m and m of an earth wire for which the table gives none: one that conducts well.
_EARTH_WIRE_RESISTANCE, _EARTH_WIRE_DIAMETER = 2e-4, 0.015
#: A field this many times its limit is taken to be over it, whatever the earth does.
_FAR_OVER = 2.0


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


def earth_variants(line: Corridor) -> Iterator[tuple[Corridor, bool]]:
    """The line as it might be, and whether its earth wires were bonded for that."""
    yield from ((variant, False) for variant in line.soil_variants())
    wires = [_bonded(c) for c in line.conductors]
    if wires != line.conductors and not any(True for _ in faults(wires)):
        bonded = line.with_conductors(wires)
        yield from ((variant, True) for variant in bonded.soil_variants() or [bonded])


def _rough_share(scenario: "SectionScenario", variant: Corridor) -> float:
    """A variant's B as a fraction of its limit, at points that were chosen for the line itself.

    It is never too high, and the spacing of the points keeps it within about 1 % of the truth.
    """
    points, limits = [], []
    for one in (judgement.requirement for judgement in scenario.magnetic if judgement.value):
        if one.height is None:
            points.append(scenario.at_places("B")[0])
        else:
            profile = scenario.profile(one.height)
            points.append(points_at(profile.near, profile.height, 0))
        limits.append(np.full(len(points[-1]), one.limit))
    return float((variant.worst_field(np.vstack(points)).field / np.concatenate(limits)).max())


def _sentences(line: Corridor, variant: Corridor, bonded: bool, found: Judgement) -> str:
    missing, assumed, remedies = [], [], []
    if not line.soil:
        missing.append("the soil")
        assumed.append(f"a soil of {variant.earthing.soil_ohm_m:g} Ω·m")
        remedies.append("the soil's resistivity with --soil-ohm-m")
    if bonded:
        missing.append("the bonding of the earth wires")
        assumed.append("the earth wires bonded at both ends")
        remedies.append(
            "each earth wire a bonding in the table: both_ends with its resistance, or "
            "single_point if it is insulated"
        )
    return (
        f"The input leaves out {' and '.join(missing)}, and earth return could change the verdict. "
        f"With {' and '.join(assumed)}, the magnetic field {found.where} would be "
        f"{shown('B', found.value or 0)}, which is {'over' if found.share > 1 else 'within'} the "
        f"limit. To settle this, give {', and give '.join(remedies)}."
    )


def earth_doubts(scenario: "SectionScenario") -> list[str]:
    """A doubt, if some soil or some bonding of the earth wires takes B across one of its limits."""
    share = max(one.share for one in scenario.magnetic)
    if not 0 < share < _FAR_OVER:
        return []
    for variant, bonded in earth_variants(scenario.line):
        rough = _rough_share(scenario, variant)
        if (rough > 1) if share > 1 else (rough < 0.98):
            continue
        worst = max(scenario.with_line(variant).magnetic, key=lambda one: one.share)
        if (share > 1) != (worst.share > 1):
            return [_sentences(scenario.line, variant, bonded, worst)]
    return []
