"""The mitigation measures, each applied alone to the line as it is."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from linefields.errors import InputError
from linefields.fields import search
from linefields.fields.arrays import Real
from linestudy.judging.verdict import Requirement
from linestudy.section.scenario import SectionScenario
from linestudy.section.settings import HOUSE, struck_conductor
from linestudy.section.table.conductor import Conductor, faults
from linestudy.section.zones.profiles import rounded_up

from . import phasing, sizing
from .finite_loop import LoopMeasure
from .formation import closer, trefoil
from .loop import loop
from .measure import Measure
from .phasing import three_phase_circuits
from .proposal import NotApplicable, Proposal, circuit_prefix

#: The most extra depth or height that is searched, in m.
_MOST_DISTANCE = 50.0


def _objective(present: SectionScenario) -> tuple[phasing.Objective, str]:
    """What the phase order minimises, and that in words."""
    settings = present.settings
    wanted, height = settings.phase_objective, settings.limit_height
    if wanted == "zone":
        return phasing.narrowest_zone(settings.magnetic_limit), "the narrowest zone"
    if wanted == "places" or (wanted == "auto" and height is None and settings.places):
        return phasing.lowest_at(present.points), "the lowest field at the listed places"
    if wanted == "auto" or height is None:
        height = settings.height_m
    return phasing.lowest_peak(height), "the lowest peak"


def phase_order(present: SectionScenario) -> Proposal:
    """Reconnect the phases of each circuit."""
    line = present.line
    circuits = three_phase_circuits(line)
    if len(circuits) < 2:
        raise NotApplicable("It needs two or more named circuits of three conductors each.")
    objective, aim = _objective(present)
    best = phasing.best_phase_order(line, objective).conductors
    changes = [
        circuit_prefix(label)
        + ", ".join(f"{best[i].name} at {np.degrees(best[i].phase):.4g}°" for i in members)
        + "."
        for label, members in circuits.items()
        if any(best[i] != line.conductors[i] for i in members)
    ] or [f"The present order already has {aim}."]
    if len(circuits) > (varied := len(phasing.varied_circuits(line))):
        changes.append(f"Only the {varied} most loaded circuits were varied.")
    if line.flows.distinct > 1:
        caveat = f"This order gives {aim} in the worst of the directions of flow."
    else:
        caveat = (
            f"This order gives {aim} for the given directions of flow only. If one circuit "
            "reverses, it can raise the field."
        )
    if "E" in present.to_lower:
        caveat = (
            f"The order was chosen for the magnetic field, and not for the electric one. {caveat}"
        )
    return Proposal(best, " ".join(changes), caveat=caveat)


def bonding(present: SectionScenario) -> Proposal:
    """Join each circuit's shields at both ends."""
    line = present.line
    changed = list(line.conductors)
    for members in line.circuits.values():
        shielded = [i for i in members if changed[i].shield_radius and changed[i].shield_resistance]
        for index in shielded if len(shielded) > 1 else []:
            changed[index] = replace(changed[index], bonding="both_ends")
    if changed == line.conductors:
        raise NotApplicable(
            "It needs shields, with radius and resistance, that are not yet so bonded."
        )
    caveat = "The shields and their bonds must be able to carry the induced current continuously."
    return Proposal(changed, "The added heat lowers the cables' current rating.", caveat=caveat)


def _moved(present: SectionScenario, step: float) -> list[Conductor]:
    return [replace(c, y=c.y + (step if c.y >= 0 else -step)) for c in present.line.conductors]


def _enough_distance(present: SectionScenario) -> tuple[str, str] | None:
    """How much more depth or height would meet every limit, as a distance and its outcome."""
    needs = sizing.needs(present)
    over = [one for one in needs if present.judge(one).share > 1]
    if not over:
        return None
    where = over[0].where if over[0].height is None else f"everywhere {over[0].where}"
    if over[0].field != over[-1].field:
        where += ", and that of the electric field"
    limit = "the limit" if over[0].field == "B" else "the limit of the electric field"

    def share(step: float, of: list[Requirement]) -> float:
        scenario = present.with_conductors(_moved(present, step)) if step else present
        return sizing.share(scenario, of)

    def margin(steps: Real) -> Real:
        # A balanced line's field falls as the square of the distance, so this is nearly straight.
        return np.array([max(share(float(steps[0]), over), 1e-12) ** -0.5 - 1])

    (root,) = search.roots(margin, np.zeros(1), np.array([_MOST_DISTANCE]), 1e-3)
    needed = rounded_up(root)
    if share(needed, needs) <= 1:
        return f"{needed:.2f} m", f"would meet {limit} {where}."
    if share(_MOST_DISTANCE, needs) > 1:
        return f"Even {_MOST_DISTANCE:g} m", f"would not meet {limit} {where}."
    return None  # the conductors would come nearer to a listed place on their way


def _direction(present: SectionScenario) -> str:
    """In a word, what takes these conductors further from the ground surface."""
    words = {"depth" if c.y < 0 else "height" for c in present.line.conductors}
    return " or ".join(sorted(words))


def distance(present: SectionScenario) -> Proposal:
    """Bury cables deeper and hang conductors higher."""
    settings, conductors = present.settings, present.line.conductors
    if any((c.lowest > settings.height_m) != (c.y >= 0) for c in conductors):
        raise NotApplicable("It would move some conductors towards the profile.")
    step, enough = settings.extra_distance_m, _enough_distance(present)
    direction = _direction(present)
    way = {"depth": "deeper", "height": "higher"}.get(direction, "further from the ground surface")
    words, advice = f"Every conductor {step:g} m {way}.", ""
    if enough:
        amount, outcome = enough
        words += f" {amount} {outcome}"
        advice = f"{amount} more {direction} {outcome}"
    zone = ", and the zone moves up without narrowing" * ("B" in present.to_lower)
    caveats = {
        "depth": "Deeper cables are cooled less, so their ampacity must be checked.",
        "height": f"Higher conductors need taller towers{zone}.",
    }
    caveat = " ".join(caveats[word] for word in direction.split(" or "))
    return Proposal(_moved(present, step), words, caveat=caveat, enough=advice)


#: From the simplest measure to the most elaborate, which is the order in which they are advised.
REMEDIES: dict[str, tuple[str, Callable[[SectionScenario], Proposal]]] = {
    "phase_order": ("Best phase order", phase_order),
    "closer": ("Closer spacing", closer),
    "trefoil": ("Trefoil", trefoil),
    "distance": ("More {direction}", distance),
    "bonding": ("Bonding at both ends", bonding),
    "loop": ("Single loop with cores", loop),
}


def title(key: str, present: SectionScenario) -> str:
    """What a measure is called for this line."""
    return REMEDIES[key][0].format(direction=_direction(present))


def apply(key: str, present: SectionScenario) -> Measure:
    """The line after one measure. Raises NotApplicable if it cannot be built."""
    change = REMEDIES[key][1](present)
    for fault in faults(change.conductors):
        raise NotApplicable(f"There is no room for it: {fault.reason}.")
    measure = (LoopMeasure if change.loops else Measure)(key, title(key, present), change, present)
    try:
        measure.line.require_clear(measure.line.positions[:, 0], present.settings.height_m)
    except InputError:
        raise NotApplicable("It would put a conductor at the height of the profile.") from None
    for place in present.listed:
        if place.name != HOUSE and struck_conductor(measure.line, place) is not None:
            raise NotApplicable(f"It would put a conductor through “{place.name}”.")
    return measure
