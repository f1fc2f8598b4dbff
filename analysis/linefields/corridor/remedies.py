"""Ways to lower the magnetic field, each applied alone to the line as it is."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..fields import search, wires
from ..fields.arrays import Real
from ..papers import loop_length, single_loop
from ..papers.bonded_shields import TREFOIL
from .conductor import Conductor, faults
from .limits import exposure
from .model import Corridor
from .phasing import MAX_CIRCUITS, best_phase_order, three_phase_circuits
from .settings import Settings


class Change(NamedTuple):
    """The changed conductors, what was done, and any heat beyond the induced currents', in W/m."""

    conductors: Sequence[Conductor]
    description: str
    extra_loss: float = 0.0


class NotApplicable(Exception):
    """The remedy does not suit this line; the message says why."""


def _prefix(label: str) -> str:
    return f"Circuit {label}: " if label else ""


def phase_order(line: Corridor, settings: Settings) -> Change:
    """Reconnect the phases of each circuit."""
    circuits = three_phase_circuits(line)
    if len(circuits) < 2:
        raise NotApplicable("It needs two or more named circuits of three conductors each.")
    best = best_phase_order(line, settings.height_m).conductors
    changes = [
        _prefix(label)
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
        for index, (x, y) in zip(members, shape + np.array([places[:, 0].mean(), base]), strict=True):
            changed[index] = replace(changed[index], x=float(x), y=float(y))
        done.append(f"{_prefix(label)}Side {sides.min():.3g} m, lower pair at y = {base:.3g} m.")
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
        raise NotApplicable("It needs shields, with radius and resistance, that are not yet so bonded.")
    return Change(changed, "The added heat lowers the cables' current rating.")


def distance(line: Corridor, settings: Settings) -> Change:
    """Bury cables deeper and hang conductors higher."""
    height, limit, most = settings.height_m, settings.magnetic_limit, 50.0
    if any((c.lowest > height) != (c.y >= 0) for c in line.conductors):
        raise NotApplicable("It would move some conductors towards the profile.")

    def moved(step: float) -> list[Conductor]:
        return [replace(c, y=c.y + (step if c.y >= 0 else -step)) for c in line.conductors]

    def peaks(steps: Real) -> Real:
        return np.array([exposure(Corridor(moved(s), line.frequency), height, np.inf).peak for s in steps])

    words = f"Every conductor {settings.extra_distance_m:g} m further from the ground surface."
    now, far = peaks(np.array([0, most]))
    if far > limit:
        words += f" Even {most:g} m would not meet the limit everywhere."
    elif now > limit:
        needed = np.ceil(100 * search.crossing(peaks, limit, 0, most)) / 100
        words += f" {needed:.2f} m would meet the limit everywhere."
    return Change(moved(settings.extra_distance_m), words)


def _is_flat(cables: list[Conductor]) -> bool:
    """Buried side by side at equal steps, balanced, and with no shield currents."""
    left, centre, right = cables
    tolerance, feeds = 0.01 * (right.x - left.x), np.array([c.phasor for c in cables])
    return bool(
        all(c.y < 0 and c.bonding != "both_ends" and abs(c.y - centre.y) < tolerance for c in cables)
        and abs(left.x + right.x - 2 * centre.x) < 2 * tolerance
        and max(abs(feeds.sum()), np.ptp(np.abs(feeds))) < 0.02 * centre.current
    )


def _loop_length(design: single_loop.Parameters, centre: float, settings: Settings) -> tuple[float, str]:
    """A length for the loop over one circuit, and the reason for it."""
    offsets, where = design.reference_height_m * np.linspace(0, 3, 13), "everywhere"
    if settings.house_x_m is not None:
        offsets, where = np.array([abs(settings.house_x_m - centre)]), "at the house"
    area = settings.area_length_m
    model = single_loop.as_rectangle(design).but(area_length_m=area, limit_ut=1e6 * settings.magnetic_limit)
    lengths = [loop_length.exact_length(model.but(distance_m=b)).metres for b in offsets]
    if None in lengths:
        return area, f"No length meets the limit {where}. For a loop of {area:g} m"
    if not (longest := float(np.ceil(10 * max(filter(None, lengths), default=0)) / 10)):
        return area, f"No loop is needed to meet the limit {where}. For a loop of {area:g} m"
    return longest, f"A length of {longest:.1f} m meets the limit {where} along {area:g} m of route. For it"


def _loop_over(label: str, cables: list[Conductor], line: Corridor, settings: Settings) -> Change:
    left, centre, right = cables
    spacing = (right.x - left.x) / 2
    width, lift = 1.5 * spacing, 0.6 * spacing  # the paper's proportions
    try:
        design = single_loop.Parameters.read(
            {
                "spacing_m": spacing,
                "reference_height_m": settings.height_m - centre.y,
                "loop_half_width_m": width,
                "loop_height_m": lift,
                "frequency_hz": line.frequency,
                "current_a": centre.current,
                "loop_cross_section_mm2": settings.loop_cross_section_mm2,
            }
        )
    except InputError as error:
        raise NotApplicable(f"The paper's loop does not fit ({error}).") from None
    length, verdict = _loop_length(design, centre.x, settings)
    cores = single_loop.passive_cores(design.but(loop_length_m=length))
    if cores is None or centre.y + lift >= 0:
        raise NotApplicable("The cables are too shallow for a loop of the paper's proportions.")

    current = -single_loop.current_ratio(design) * (right.phasor - left.phasor) / 2
    sides = [
        Conductor(
            x=centre.x + sign * width,
            y=centre.y + lift,
            name="the loop",
            current=abs(current),
            phase=float(np.angle(sign * current)),
            diameter=2 * design.loop_radius,
        )
        for sign in (-1, 1)
    ]
    lagging, leading = (left, right) if (left.phasor / centre.phasor).imag < 0 else (right, left)
    fitted = " and ".join(
        f"{1e6 * abs(value):.3g} µH on {cable.name}{' (reversed)' if value < 0 else ''}"
        for value, cable in zip(cores, (lagging, leading), strict=True)
    )
    words = (
        f"{_prefix(label)}A copper loop of {design.loop_cross_section_mm2:g} mm², {2 * width:.3g} m "
        f"wide and {lift:.3g} m above the cables, carrying {abs(current):.4g} A. "
        f"{verdict}, the cores are {fitted}."
    )
    return Change(sides, words, 2 * single_loop.loop_loss(design))


def loop(line: Corridor, settings: Settings) -> Change:
    """Lay the single loop with two cores over each flat, buried circuit."""
    circuits = {k: [line.conductors[i] for i in m] for k, m in three_phase_circuits(line).items()}
    loops = [_loop_over(k, cables, line, settings) for k, cables in circuits.items() if _is_flat(cables)]
    if not loops:
        raise NotApplicable("It needs a flat, evenly spaced, balanced, buried circuit with no shield currents.")
    words = [one.description for one in loops]
    if sum(bool(c.current or c.loop) for c in line.conductors) > 3:
        words.append("Lengths and cores are for each circuit alone: other currents will detune them.")
    added = [side for one in loops for side in one.conductors]
    return Change([*line.conductors, *added], " ".join(words), sum(one.extra_loss for one in loops))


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
