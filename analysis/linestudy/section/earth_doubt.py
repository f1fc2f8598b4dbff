"""Whether current in the earth, which the input leaves open, could change a verdict."""

from collections.abc import Iterator
from dataclasses import replace

from linestudy.judging.findings import Finding, InputPlace, doubt
from linestudy.judging.verdict import Judgement, shown

from .model.corridor import Corridor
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


def earth_variants(line: Corridor) -> Iterator[tuple[Corridor, bool]]:
    """The line as it might be, and whether its earth wires were bonded for that."""
    yield from ((variant, False) for variant in line.soil_variants())
    wires = [_bonded(c) for c in line.conductors]
    if wires != line.conductors and not any(True for _ in faults(wires)):
        bonded = line.with_conductors(wires)
        yield from ((variant, True) for variant in bonded.soil_variants() or [bonded])


def earth_doubt(line: Corridor, variant: Corridor, bonded: bool, found: Judgement) -> Finding:
    """The doubt when one of the `earth_variants` is judged otherwise than the line itself."""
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
    return doubt(
        "earth-return",
        f"the input leaves out {' and '.join(missing)}, and earth return could change the verdict. "
        f"With {' and '.join(assumed)}, the magnetic field {found.where} would be "
        f"{shown('B', found.value or 0)}, which is {'over' if found.share > 1 else 'within'} the "
        "limit",
        f"give {', and give '.join(remedies)}",
        InputPlace(heading="bonding") if line.soil else InputPlace(parameter="soil_ohm_m"),
    )
