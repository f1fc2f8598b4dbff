"""Design passive loops and cores that keep to a limit when built, with the least loss.

The worst place over the limit gets a loop, then the worst that is left, and so on. A bay is
designed again if a later loop has disturbed it. Everything that the design reports is computed
afresh from the text of the loops table that it writes.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import count
from operator import getitem

import numpy as np

from linefields.fields.arrays import Real
from linestudy.judging.verdict import Requirement
from linestudy.site.loops_table import LoopsTable, loops_csv, parse_loops
from linestudy.site.model.loops import Loop, Lump, loop_currents, loop_segments
from linestudy.site.model.route import Route
from linestudy.site.survey import plane

from . import guesses, reasons
from .bay import Bay, Excess, Rule, Task, earth_at, nearest_cables
from .confirmation import Confirmation
from .loads import Loads
from .parameters import DesignParameters
from .results import Design
from .search import Search
from .specification import BuiltLoop
from .trench import Blank

#: The most bays of one route that get loops in one design.
MOST_BAYS = 8
_MOST_REVISIONS = 4
#: The share of the limit that is kept in hand for the rounding; the second is used if need be.
SPARES = (0.005, 0.02)
#: A more complicated design must lower the loss by this share, or else the field by the second.
_WORTH_LOSS, _WORTH_FIELD = 0.05, 0.01
#: More corners are tried for a field that is over its aim by less than this share.
_WITHIN_REACH = 0.2
#: A later loop disturbs a bay if it raises the field there by this share.
_DISTURBING = 0.003


@dataclass
class _Work:
    """A bay, and what was found for it."""

    bay: Bay
    search: Search | None = None
    #: The largest field that its loops left in any case of the loads, as a share of its limit.
    share: float = np.inf
    #: Whether the search found all the margin that it wanted.
    has_margin: bool = False
    #: Why it has no loop.
    reason: str = ""

    @property
    def loops(self) -> list[tuple[Real, Loop]]:
        """Each new loop with its sections."""
        return self.search.loops if self.search else []


def _worst_first(task: Task, points: Sequence[Real], fields: Sequence[Real]) -> list[Excess]:
    """Those of each rule's points whose field is over its limit."""
    over = [
        Excess(where[k], float(values[k]), index)
        for index, (where, values) in enumerate(zip(points, fields, strict=True))
        for k in np.flatnonzero(values > task.rules[index].limit)
    ]
    return sorted(over, key=lambda one: -round(one.field / task.rules[one.rule].limit, 6))


def _excesses(task: Task, loops: Sequence[Loop], *, worst: bool) -> list[Excess]:
    """The peaks and places over their limit: in the worst case with earth return, or as judged."""
    route = task.route if worst else task.route.normal
    extra = loop_segments(route, loops)
    points = task.judged_points(route, extra)
    fields = [route.worst_field(one, extra) + worst * earth_at(route, one) for one in points]
    return _worst_first(task, points, fields)


def _count_bays(task: Task, loops: Sequence[Loop]) -> int:
    """How many bays will need a loop. They share the builds that may fail."""
    route, extra, found = task.route, loop_segments(task.route, loops), 0
    left = [
        task.places if rule.height is None else plane.samples(route, rule.height, extra)
        for rule in task.rules
    ]
    fields = [route.worst_field(points, extra) for points in left]
    for _ in range(MOST_BAYS):
        tops = [np.argsort(one)[-1:] for one in fields]
        over = _worst_first(task, [*map(getitem, left, tops)], [*map(getitem, fields, tops)])
        if not (bay := _next_bay(task, loops, over, [])):
            break
        found += bay.stands_out
        fields = [
            np.where(bay.holds(points, rule), 0, values)
            for rule, (points, values) in enumerate(zip(left, fields, strict=True))
        ]
    return max(found, 1)


def _better(new: Search, old: Search) -> bool:
    if old.meets_aim:
        return new.meets_aim and new.loss < (1 - _WORTH_LOSS) * old.loss
    return new.meets_aim or new.share < (1 - _WORTH_FIELD) * old.share


def _simplified(search: Search) -> Search:
    """A rough optimum without the cores that gain little. Each costs leads, and work on site."""
    while (fewer := search.without_smallest_core()) and fewer.keeps_clear:
        if _better(search, fewer):
            break
        search = fewer
    return search


def _explore(bay: Bay) -> Search | None:
    """The best of the first guesses. More corners or more loops are tried where they may help."""
    best: Search | None = None

    def attempt(blanks: Sequence[Blank]) -> None:
        nonlocal best
        search = Search(bay, blanks, SPARES[0])
        search.explore()
        if search.keeps_clear and (best is None or _better(search, best)):
            best = search

    for blank in guesses.single_loops(bay):
        attempt([blank])
    if blanks := guesses.loop_per_circuit(bay):
        attempt(blanks)
    near_miss = best and not best.meets_aim and best.share < 1 + _WITHIN_REACH
    if best and len(best.blanks) == 1 and (near_miss or guesses.irregular(bay)):
        attempt([guesses.refined(best.blanks[0])])
    if best:
        best.fall_back()
    return best and _simplified(best)


def _shield(bay: Bay) -> _Work:
    if not bay.stands_out:
        return _Work(bay, reason=reasons.NO_GAIN)
    if not bay.is_level:
        return _Work(bay, reason=reasons.ON_A_SLOPE)
    rough = _explore(bay)
    if rough is None:
        return _Work(bay, reason=reasons.NO_ROOM)

    finished = []
    for spare in SPARES:
        search = copy(rough)
        search.spare = spare
        search.finish()
        if search.buildable:
            share = bay.share_of_limit(search.every_loop)
            finished.append((share, search))
            # The survey of the whole plane may find a peak a little higher than the bay's own.
            if share < 0.9998 or not rough.as_built:
                break
    if not finished:
        return _Work(bay, reason=reasons.NO_ROOM)
    share, search = min(finished, key=lambda one: one[0])
    if share > max(1, (1 - _WORTH_FIELD) * bay.share_of_limit(bay.given)):
        return _Work(bay, reason=reasons.NO_GAIN)
    worst = bay.share_of_limit(search.every_loop, worst=True)
    return _Work(bay, search, worst, rough.as_built and rough.meets_aim)


def _to_build(route: Route, loop: Loop, name: str) -> Loop:
    """A loop with its corners to about a millimetre, and few digits in its other values."""

    def short(value: float, digits: int) -> float:
        return float(f"{value:.{digits}g}")

    site, heights = route.coordinates, route.ground.flattened(loop.corners)[:, 2]
    plan = site.from_own(site.own(loop.corners).round(site.axes.decimals + 1))
    diameters, resistances = (
        np.array([short(value, 5) for value in values])
        for values in (loop.diameters, loop.resistances)
    )
    lumps = tuple(
        Lump(corner, short(ohms, 3), short(henries, 3)) for corner, ohms, henries in loop.lumps
    )
    corners = route.ground.lift(plan, heights.round(3))
    return Loop(name, corners, diameters, resistances, loop.cores, lumps)


def _written(route: Route, given: Sequence[Loop], works: Sequence[_Work]) -> LoopsTable:
    """The given loops and those of the bays, as their table reads back."""
    taken = {loop.name for loop in given}
    names = (str(number) for number in count(1) if str(number) not in taken)
    new = [_to_build(route, loop, next(names)) for work in works for _, loop in work.loops]
    if not given and not new:
        return LoopsTable([], [], "", [])
    return parse_loops(loops_csv([*given, *new], route), route)


def _disturbed(loops: Sequence[Loop], works: Sequence[_Work]) -> int | None:
    """The index of a bay that has lost margin to other loops, or could gain what it lacked."""
    for index, work in enumerate(works if len(works) > 1 else ()):
        if work.loops and not work.bay.hopeless:
            change = work.bay.share_of_limit(loops, worst=True) / work.share - 1
            if change > _DISTURBING or (change < -_WORTH_FIELD and not work.has_margin):
                return index
    return None


def _work_on(excess: Excess, works: Sequence[_Work]) -> _Work | None:
    return next((one for one in works if one.bay.holds(excess.point[None], excess.rule)), None)


def _next_bay(
    task: Task, loops: Sequence[Loop], over: Iterable[Excess], works: Sequence[_Work]
) -> Bay | None:
    """The bay of the worst excess that lies by buried cables and has not been worked on."""
    for excess in over:
        if not _work_on(excess, works) and (cables := nearest_cables(task, excess)):
            return Bay(task, loops, excess, *cables)
    return None


def _why(task: Task, excess: Excess, works: Sequence[_Work], design: Design) -> str:
    """The reason for the worst excess that is left."""
    work = _work_on(excess, works)
    if work is None and not nearest_cables(task, excess):
        return reasons.NO_CABLES
    if work is None:
        if len(works) == MOST_BAYS:
            return reasons.too_many(MOST_BAYS)
        work = works[0]  # it is the trench beyond a bay
    limit, floor = work.bay.limits[excess.rule], work.bay.floors[excess.rule]
    words = [reasons.line_too_strong(floor)] if floor >= limit else []
    if excess.field <= 1.02 * floor:
        return " ".join(words) or reasons.close_to_the_line(floor)
    points, rules = work.bay.humps(work.bay.shares(work.bay.given))
    least = reasons.least_possible(
        task.route.normal, np.vstack([excess.point, points[rules == excess.rule]])
    )
    if least > limit and len(design.loops) <= 1 and work.bay.is_level:
        words.append(reasons.rotating_field(least))
        if least > 0.98 * excess.field:
            return " ".join(words)
    built = [one for one in design.added if one.bay is work.bay]
    words.append(reasons.bounds_reached(built) if built else work.reason)
    return " ".join(words)


def _shield_bays(task: Task, given: Sequence[Loop]) -> list[_Work]:
    route, works, revisions = task.route.normal, list[_Work](), 0
    while True:
        loops = _written(route, given, works).loops
        # A circuit that is off may leave an excess that no loop can mend, and that hides another.
        over = (one for worst in (True, False) for one in _excesses(task, loops, worst=worst))
        if len(works) < MOST_BAYS and (bay := _next_bay(task, loops, over, works)):
            works.append(_shield(bay))
        elif revisions < _MOST_REVISIONS and (index := _disturbed(loops, works)) is not None:
            old, others = works[index].bay, works[:index] + works[index + 1 :]
            loops = _written(route, given, others).loops
            works[index] = _shield(Bay(task, loops, old.excess, old.axis, old.cables))
            revisions += 1
        else:
            return works


def _design(task: Task, given: Sequence[Loop], works: Sequence[_Work], seed: int) -> Design:
    """The design as its table reads back, and what fresh builds of it give."""
    route = task.route.normal
    table, known = _written(route, given, works), _written(route, given, []).findings
    every, findings = table.loops, [one for one in table.findings if one not in known]
    currents = loop_currents(task.route, every)
    shapes = [
        (work.search, sections) for work in works if work.search for sections, _ in work.loops
    ]
    added = [BuiltLoop(*one, every, currents, k) for k, one in enumerate(shapes, len(given))]
    over = _excesses(task, every, worst=False)
    confirmation = Confirmation(task, added, seed) if added else None
    if confirmation and not over:
        findings += confirmation.doubts()
    csv = loops_csv(every, route) if every else ""
    design = Design(task, every, added, csv, findings, confirmation)
    if not over:
        return design
    return replace(design, left=over[0], reason=_why(task, over[0], works, design))


def design_loops(
    route: Route,
    loops: Sequence[Loop],
    case: DesignParameters,
    requirements: Sequence[Requirement],
    places: Real | None = None,
) -> Design:
    """Add loops to the given ones, so that their builds keep to every limit on B if they can.

    `places` are the listed places in local coordinates, shape (P, 3). A requirement with no
    height applies there.
    """
    points = np.empty((0, 3)) if places is None else np.asarray(places, dtype=float)
    rules = [
        Rule(one.model_limit, one.height, one.load_scale)
        for one in requirements
        if one.field == "B" and one.model_limit and (one.height is not None or len(points))
    ]
    task = Task(Loads(route), rules, points, case)
    task = task._replace(failing=task.failing / _count_bays(task, loops))
    works = _shield_bays(task, loops)
    design = _design(task, loops, works, seed=1)
    unlucky = design.confirmation and not design.confirmation.holds
    if unlucky and any(case.deviations) and all(work.has_margin for work in works):
        # The margin came from a sample, which may have made it too small. Fresh builds judge again.
        task = task._replace(failing=task.failing / 2)
        return _design(task, loops, _shield_bays(task, loops), seed=2)
    return design
