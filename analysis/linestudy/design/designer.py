"""Design passive loops and cores that meet a limit with the least loss.

The worst place over the limit gets a loop, then the worst that is left, and so on. A bay is
designed again if a later loop has disturbed it. Everything that the design reports is computed
afresh from the text of the loops table that it writes.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from linefields.fields.arrays import Real
from linestudy.judging.verdict import Requirement
from linestudy.site.loops_table import LoopsTable, loops_csv, parse_loops
from linestudy.site.model.loops import Loop, loop_currents, loop_segments
from linestudy.site.model.route import Route
from linestudy.site.survey import plane

from . import guesses, reasons
from .bay import Bay, Excess, Rule, Task, nearest_cables
from .parameters import DesignParameters
from .results import Design
from .search import Search
from .specification import BuiltLoop, with_cores_seated
from .trench import Blank

#: The most bays of one route that get loops in one design.
MOST_BAYS = 8
_MOST_REVISIONS = 4
#: The share of the limit that is kept in hand for the rounding; the second is used if need be.
MARGINS = (0.005, 0.02)
#: A more complicated design must lower the loss by this share, or else the field by the second.
_WORTH_LOSS, _WORTH_FIELD = 0.05, 0.01
#: More corners are tried for a field that is over its aim by less than this share.
_WITHIN_REACH = 0.2


@dataclass
class _Work:
    """A bay, and what was found for it."""

    bay: Bay
    #: Each new loop with its sections.
    loops: list[tuple[Real, Loop]] = field(default_factory=list)
    clearance: float = np.inf
    #: The largest field that they left, as a share of its limit.
    share: float = np.inf
    #: Why it has no loop.
    reason: str = ""


def _excesses(task: Task, loops: Sequence[Loop]) -> list[Excess]:
    """The peak of each plane and the places that are over their limit, the worst first."""
    route, rules, places, _ = task
    extra, found = loop_segments(route, loops), []
    for index, (_, height) in enumerate(rules):
        if height is None:
            fields = route.worst_field(places, extra)
            found += [Excess(*one, index) for one in zip(places, fields.tolist(), strict=True)]
        else:
            peak = plane.peak(route, height, extra)
            found.append(Excess(np.r_[peak.place, height], peak.field, index))
    over = [one for one in found if one.field > rules[one.rule].limit]
    return sorted(over, key=lambda one: -round(one.field / rules[one.rule].limit, 6))


def _better(new: Search, old: Search) -> bool:
    if old.meets_aim:
        return new.meets_aim and new.loss < (1 - _WORTH_LOSS) * old.loss
    return new.meets_aim or new.share < (1 - _WORTH_FIELD) * old.share


def _explore(bay: Bay) -> Search | None:
    """The best of the first guesses. More corners or more loops are tried where they may help."""
    best: Search | None = None

    def attempt(blanks: Sequence[Blank]) -> None:
        nonlocal best
        search = Search(bay, blanks, bay.aims(MARGINS[0]))
        search.explore()
        if search.buildable and (best is None or _better(search, best)):
            best = search

    for blank in guesses.single_loops(bay):
        attempt([blank])
    if not (best and best.meets_aim) and (blanks := guesses.loop_per_circuit(bay)):
        attempt(blanks)
    near_miss = best and not best.meets_aim and best.share < 1 + _WITHIN_REACH
    if best and len(best.blanks) == 1 and (near_miss or guesses.irregular(bay)):
        attempt([guesses.refined(best.blanks[0])])
    return best


def _shield(bay: Bay) -> _Work:
    if not bay.stands_out:
        return _Work(bay, reason=reasons.NO_GAIN)
    rough = _explore(bay)
    if rough is None:
        return _Work(bay, reason=reasons.NO_ROOM)

    finished = []
    for margin in MARGINS:
        search = copy(rough)
        search.aims = bay.aims(margin)
        search.finish()
        if search.buildable:
            share = bay.share_of_limit([loop for _, loop in search.loops()])
            finished.append((share, search))
            # The survey of the whole plane may find a peak a little higher than the bay's own.
            if share < 0.9998 or not rough.meets_aim or bay.hopeless:
                break
    if not finished:
        return _Work(bay, reason=reasons.NO_ROOM)
    share, search = min(finished, key=lambda one: one[0])
    if share > max(1, (1 - _WORTH_FIELD) * bay.share_of_limit([])):
        return _Work(bay, reason=reasons.NO_GAIN)

    shaped = search.loops()
    currents = loop_currents(bay.route, [*(loop for _, loop in shaped), *bay.given])
    seated = [
        with_cores_seated(bay, sections, loop, current)
        for (sections, loop), current in zip(shaped, currents.T, strict=False)
    ]
    return _Work(bay, seated, search.clearance, share)


def _to_build(route: Route, loop: Loop, name: str) -> Loop:
    """A loop with its corners on the map's millimetres, and its conductor given to five digits."""
    sizes = [[float(f"{v:.5g}") for v in values] for values in (loop.diameters, loop.resistances)]
    corners = route.local(route.on_map(loop.corners).round(3))
    return Loop(name, corners, np.array(sizes[0]), np.array(sizes[1]), loop.cores)


def _written(route: Route, given: Sequence[Loop], works: Sequence[_Work]) -> LoopsTable:
    """The given loops and those of the bays, as their table reads back."""
    taken = {loop.name for loop in given}
    names = (str(number) for number in count(1) if str(number) not in taken)
    new = [_to_build(route, loop, next(names)) for work in works for _, loop in work.loops]
    if not given and not new:
        return LoopsTable([], [], "", [])
    return parse_loops(loops_csv([*given, *new], route), route)


def _disturbed(over: Sequence[Excess], works: Sequence[_Work]) -> int | None:
    """The index of a bay that is over its limit, and no longer has the field of its design."""
    for index, work in enumerate(works):
        shares = [one.field / work.bay.limits[one.rule] for one in over if work.bay.holds(one)]
        changed = shares and (work.share < 1 or abs(max(shares) / work.share - 1) > _WORTH_FIELD)
        if len(works) > 1 and work.loops and changed and not work.bay.hopeless:
            return index
    return None


def _next_bay(
    task: Task, loops: Sequence[Loop], over: Sequence[Excess], works: Sequence[_Work]
) -> Bay | None:
    """The bay of the worst excess that lies by buried cables and has not been worked on."""
    for excess in over:
        fresh = not any(work.bay.holds(excess) for work in works)
        if fresh and (cables := nearest_cables(task, excess)):
            return Bay(task, loops, excess, *cables)
    return None


def _why(task: Task, excess: Excess, works: Sequence[_Work], design: Design) -> str:
    """The reason for the worst excess that is left."""
    work = next((one for one in works if one.bay.holds(excess)), None)
    if work is None:
        return reasons.too_many(MOST_BAYS) if nearest_cables(task, excess) else reasons.NO_CABLES
    limit, floor = work.bay.limits[excess.rule], work.bay.floors[excess.rule]
    words = [reasons.line_too_strong(floor)] if floor >= limit else []
    if excess.field <= 1.02 * floor:
        return " ".join(words) or reasons.close_to_the_line(floor)
    points, rules, _ = work.bay.humps([])
    least = reasons.least_possible(
        task.route, np.vstack([excess.point, points[rules == excess.rule]])
    )
    if least > limit and len(design.loops) <= 1:
        words.append(reasons.rotating_field(least))
        if least > 0.98 * excess.field:
            return " ".join(words)
    built = [one for one in design.added if one.bay is work.bay]
    words.append(reasons.bounds_reached(built, work.clearance) if built else work.reason)
    return " ".join(words)


def design_loops(
    route: Route,
    loops: Sequence[Loop],
    case: DesignParameters,
    requirements: Sequence[Requirement],
    places: Real | None = None,
) -> Design:
    """Add loops to the given ones, so that every limit of the magnetic field is met if it can be.

    `places` are the listed places in local coordinates, shape (P, 3). A requirement with no
    height applies there.
    """
    points = np.empty((0, 3)) if places is None else np.asarray(places, dtype=float)
    rules = [
        Rule(one.model_limit, one.height)
        for one in requirements
        if one.field == "B" and one.model_limit and (one.height is not None or len(points))
    ]
    task, works, revisions = Task(route, rules, points, case), list[_Work](), 0
    table = at_first = _written(route, loops, works)
    while over := _excesses(task, table.loops):
        if len(works) < MOST_BAYS and (bay := _next_bay(task, table.loops, over, works)):
            works.append(_shield(bay))
        elif revisions < _MOST_REVISIONS and (index := _disturbed(over, works)) is not None:
            old, others = (
                works[index].bay,
                _written(route, loops, works[:index] + works[index + 1 :]),
            )
            works[index] = _shield(Bay(task, others.loops, old.excess, old.axis, old.cables))
            revisions += 1
        else:
            break
        table = _written(route, loops, works)

    every = table.loops
    findings = [one for one in table.findings if one not in at_first.findings]
    currents = loop_currents(route, every)
    shapes = [(work.bay, sections) for work in works for sections, _ in work.loops]
    added = [BuiltLoop(*one, every, currents, k) for k, one in enumerate(shapes, len(loops))]
    design = Design(task, every, added, loops_csv(every, route) if every else "", findings)
    if not over:
        return design
    return replace(design, left=over[0], reason=_why(task, over[0], works, design))
