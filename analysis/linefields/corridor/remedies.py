"""Ways to lower the magnetic field, each applied alone to the line as it is."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..fields import search, wires
from ..fields.arrays import Real
from ..papers.bonded_shields import TREFOIL
from .change import Change, NotApplicable, circuit_prefix
from .conductor import Conductor, faults
from .limits import exposure
from .loop_design import loop
from .model import Corridor
from .phasing import MAX_CIRCUITS, best_phase_order, three_phase_circuits
from .settings import Settings


def phase_order(line: Corridor, settings: Settings) -> Change:
    """Reconnect the phases of each circuit."""
    circuits = three_phase_circuits(line)
    if len(circuits) < 2:
        raise NotApplicable("It needs two or more named circuits of three conductors each.")
    best = best_phase_order(line, settings.height_m).conductors
    changes = [
        circuit_prefix(label)
        + ", ".join(f"{best[i].name} at {np.degrees(best[i].phase):.4g}°" for i in members)
        + "."
        for label, members in circuits.items()
        if any(best[i] != line.conductors[i] for i in members)
    ] or ["The present order already has the lowest peak."]
    if len(circuits) > MAX_CIRCUITS:
        changes.append(f"Only the {MAX_CIRCUITS} most loaded circuits were varied.")
    return Change(best, " ".join(changes))


def trefoil(line: Corridor, settings: Settings) -> Change:
    """Regroup cable circuits into triangles, no closer together and no shallower than before."""
    changed, done = list(line.conductors), []
    for label, members in three_phase_circuits(line).items():
        cables, places = [line.conductors[i] for i in members], line.positions[members]
        sides = wires.distances(places, places)[np.triu_indices(3, 1)]
        if any(c.exposed or c.sag for c in cables) or sides.max() < 1.05 * sides.min():
            continue
        shape, heights = sides.min() * TREFOIL, places[:, 1]
        base = heights.max() - shape[1, 1] if heights.max() < 0 else heights.min()
        for index, (x, y) in zip(
            members, shape + np.array([places[:, 0].mean(), base]), strict=True
        ):
            changed[index] = replace(changed[index], x=float(x), y=float(y))
        done.append(
            f"{circuit_prefix(label)}Side {sides.min():.3g} m, lower pair at y = {base:.3g} m."
        )
    if not done:
        raise NotApplicable("It needs a circuit of three cables that is not yet a trefoil.")
    return Change(changed, " ".join(done))


def bonding(line: Corridor, settings: Settings) -> Change:
    """Join each circuit's shields at both ends."""
    changed = list(line.conductors)
    for members in line.circuits.values():
        shielded = [i for i in members if changed[i].shield_radius and changed[i].shield_resistance]
        for index in shielded if len(shielded) > 1 else []:
            changed[index] = replace(changed[index], bonding="both_ends")
    if changed == line.conductors:
        raise NotApplicable(
            "It needs shields, with radius and resistance, that are not yet so bonded."
        )
    return Change(changed, "The added heat lowers the cables' current rating.")


def distance(line: Corridor, settings: Settings) -> Change:
    """Bury cables deeper and hang conductors higher."""
    height, limit, most = settings.height_m, settings.magnetic_limit, 50.0
    if any((c.lowest > height) != (c.y >= 0) for c in line.conductors):
        raise NotApplicable("It would move some conductors towards the profile.")

    def moved(step: float) -> list[Conductor]:
        return [replace(c, y=c.y + (step if c.y >= 0 else -step)) for c in line.conductors]

    def peaks(steps: Real) -> Real:
        return np.array(
            [exposure(Corridor(moved(s), line.frequency), height, np.inf).peak for s in steps]
        )

    words = f"Every conductor {settings.extra_distance_m:g} m further from the ground surface."
    now, far = peaks(np.array([0, most]))
    if far > limit:
        words += f" Even {most:g} m would not meet the limit everywhere."
    elif now > limit:
        needed = np.ceil(100 * search.crossing(peaks, limit, 0, most)) / 100
        words += f" {needed:.2f} m would meet the limit everywhere."
    return Change(moved(settings.extra_distance_m), words)


REMEDIES: dict[str, tuple[str, Callable[[Corridor, Settings], Change]]] = {
    "phase_order": ("Best phase order", phase_order),
    "trefoil": ("Trefoil", trefoil),
    "bonding": ("Bonding at both ends", bonding),
    "distance": ("More depth or height", distance),
    "loop": ("Single loop with cores", loop),
}


def apply(key: str, line: Corridor, settings: Settings) -> tuple[Corridor, Change]:
    """The line after one remedy. Raises NotApplicable if it cannot be built."""
    change = REMEDIES[key][1](line, settings)
    for fault in faults(change.conductors):
        raise NotApplicable(f"There is no room for it: {fault.reason}.")
    changed = Corridor(change.conductors, line.frequency)
    try:
        changed.require_clear(changed.positions[:, 0], settings.height_m)
    except InputError:
        raise NotApplicable("It would put a conductor at the height of the profile.") from None
    return changed, change
