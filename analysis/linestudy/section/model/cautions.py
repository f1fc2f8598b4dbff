"""What the model of a cross-section leaves out, in sentences for the reader.

A doubt is something that could make a result too low. A warning is anything else worth knowing.
"""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linestudy.section.table.phases import three_phase_sets

from .earthing import groups

if TYPE_CHECKING:
    from .corridor import Corridor


def _title(circuit: str) -> str:
    return f"Circuit {circuit!r}" if circuit else "The conductors with no circuit name"


def _currents(line: "Corridor") -> Iterator[str]:
    joined = groups(line.conductors)
    sizes = Counter(joined.values())
    for label, members in line.circuits.items():
        feeds = line.feeds[members]
        if abs(feeds.sum()) > 0.01 * np.abs(feeds).max():
            outcome = (
                "The rest is taken to return through the earth and any bonded conductors."
                if line.soil
                else "Earth return is not modelled, so the magnetic field far away is unreliable."
            )
            fed = {i: line.conductors[i] for i in members if line.conductors[i].current}
            if len(fed) % 3 == 0 and not three_phase_sets(fed):
                outcome = "Their phases are not 120° apart."
            yield (
                f"{_title(label)}: the currents do not sum to zero but to "
                f"{abs(feeds.sum()):.4g} A. {outcome}"
            )
        if not line.soil and sizes["shield", label] == 1:
            yield (
                f"{_title(label)}: only one shield is bonded at both ends, "
                "so it has no return path."
            )
    if not line.soil and (bare := [i for i in joined if line.conductors[i].earth_return]):
        names = ", ".join(repr(line.conductors[i].name) for i in bare)
        yield (
            f"No soil is given, so no current can return through the earth from {names}. "
            "To settle this, give the soil's resistivity with --soil-ohm-m."
        )


def _earthing(line: "Corridor") -> Iterator[str]:
    earthing, bonded = line.earthing, any(c.bonding == "both_ends" for c in line.conductors)
    if earthing.earthing_ohm is not None and not bonded:
        yield "The earthing resistance has no effect, because nothing is bonded at both ends."
    elif earthing.bonded_length_m and earthing.earthing_ohm is None:
        yield (
            "The bonded length has no effect, because no earthing resistance is given. "
            "To settle this, give --earthing-ohm."
        )
    elif line.soil and bonded and (earthing.bonded_length_m or np.inf) < line.soil.return_depth:
        yield (
            f"The bonded length of {earthing.bonded_length_m:g} m is less than the depth of "
            f"{line.soil.return_depth:.0f} m at which current returns in this soil. The model is "
            "that of an infinite line, so the current in the earth is only an estimate."
        )


def _idle_wires(line: "Corridor") -> Iterator[str]:
    idle = [c for c in line.conductors if c.exposed and not (c.energised or c.loop or c.bonding)]
    if line.soil and line.feeds.any() and idle:
        yield (
            f"No current is induced in {', '.join(repr(c.name) for c in idle)}, because no bonding "
            "is given. An earth wire that is earthed at the towers does carry current. To settle "
            "this, give such a wire the bonding both_ends, a resistance and a diameter."
        )


def warnings(line: "Corridor") -> Iterator[str]:
    """What the reader should know before trusting the results."""
    yield from _currents(line)
    yield from _earthing(line)
    yield from _idle_wires(line)
    live = any(c.exposed and c.potential for c in line.conductors)
    for c in line.conductors:
        if live and c.exposed and c not in line.charged:
            yield f"{c.name!r} has no diameter or lies on the ground, so E leaves it out."
        if c.resistance and not (c.loop or c.earth_return):
            yield f"{c.name!r} has a resistance but no loop name, so nothing is induced in it."


def doubts(line: "Corridor") -> Iterator[str]:
    """The options, as opposed to the table, that could make a result too low."""
    if line.load_factor == 0:
        yield (
            "The load factor is 0, so the line carries no current and has no magnetic field. "
            "To settle this, give a --load-factor above 0."
        )
