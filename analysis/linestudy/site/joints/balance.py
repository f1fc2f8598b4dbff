"""The ends of lines that meet, and how the currents of their conductors pass between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from linefields.fields.arrays import Phasors, Real
from linestudy.section.table.conductor import Conductor
from linestudy.site.geometry import Station
from linestudy.site.model.route import Route

#: A current is passed over if it is less than this share of the largest at its joint.
_NEGLIGIBLE = 0.02
#: Currents belong to one phase if they are in line to this angle. Other phases are 60° off.
_SAME_PHASE = np.radians(30)
#: Ends meet if their sections come this close in plan, in m, each side of the gap.
_LEEWAY = 1.0


@dataclass(frozen=True, eq=False)
class End:
    """The first or the last station of a line."""

    #: The index of the line, and 0 for its start or −1 for its end.
    line: int
    side: int
    station: Station
    stops: bool
    #: In the local plan, with the unit vector that points away from the line.
    place: Real
    outward: Real

    @property
    def reach(self) -> float:
        """How far from its station it can meet another end, in m."""
        return max(abs(c.x) + c.outer_radius for c in self.station.section.conductors) + _LEEWAY

    def meets(self, other: "End") -> bool:
        """Whether the two stand together."""
        return bool(np.linalg.norm(self.place - other.place) < self.reach + other.reach)


def ends_of(route: Route) -> Iterator[End]:
    """Both ends of every line."""
    for number, (line, plan) in enumerate(zip(route.lines, route.plans, strict=True)):
        for side, sign in ((0, -1), (-1, 1)):
            outward = sign * plan.directions[plan.lengths > 0][side]
            station, place = line.stations[side], plan.places[side]
            yield End(number, side, station, line.stops[side], place, outward)


class Tip(NamedTuple):
    """Where a conductor stops, and the fed current in A that leaves it, in each flow case."""

    end: End
    conductor: Conductor
    point: Real
    currents: Phasors


class Link(NamedTuple):
    """A straight piece that would carry a current from one tip to another."""

    start: Real
    end: Real
    currents: Phasors


class Joint(NamedTuple):
    """One end that stops, or several that meet."""

    ends: list[End]
    links: list[Link]
    #: The currents that no other conductor takes up.
    loose: list[Tip]
    #: The ends of which any one, if it were turned round, would leave no current loose.
    backward: list[End]


def _tips(route: Route, end: End) -> Iterator[Tip]:
    line, leaving = route.lines[end.line], 1 if end.side else -1
    last = end.side % len(line.stations)
    for wire in route.wires:
        c = wire.conductors[end.side]
        if wire.line == line.name and wire.stations[end.side] == last and c.current:
            reverses = any(one.flow == "either" for one in wire.conductors)
            signs = [
                -1 if reverses and (line.name, c.circuit) in route.reversed_circuits(case) else 1
                for case in range(len(route.currents))
            ]
            yield Tip(end, c, wire.corners[end.side], leaving * c.phasor * np.array(signs))


def _pass_on(tips: Sequence[Tip], case: int) -> tuple[list[Link], list[Tip]]:
    """Link the nearest tips whose currents are opposed in a flow case, and keep what is left."""
    left, links = [tip.currents for tip in tips], []
    least = _NEGLIGIBLE * max((abs(currents[case]) for currents in left), default=0)
    pairs = [(a, b) for a, b in combinations(range(len(tips)), 2) if tips[a].end is not tips[b].end]
    for pair in sorted(pairs, key=lambda p: np.linalg.norm(tips[p[0]].point - tips[p[1]].point)):
        weak, strong = sorted(pair, key=lambda k: abs(left[k][case]))
        if abs(left[weak][case]) <= least:
            continue
        if abs(np.angle(-left[weak][case] / left[strong][case])) < _SAME_PHASE:
            links.append(Link(tips[weak].point, tips[strong].point, left[weak]))
            left[weak], left[strong] = 0 * left[weak], left[strong] + left[weak]
    remaining = (tip._replace(currents=currents) for tip, currents in zip(tips, left, strict=True))
    return links, [tip for tip in remaining if abs(tip.currents[case]) > least]


def _best_balance(tips: Sequence[Tip]) -> tuple[list[Link], list[Tip]]:
    """As `_pass_on`, in the flow case that leaves the fewest currents loose."""
    _, cases = np.unique([tip.currents for tip in tips], axis=1, return_index=True)
    return min((_pass_on(tips, case) for case in sorted(cases)), key=lambda found: len(found[1]))


def _turned(tips: Sequence[Tip], end: End) -> list[Tip]:
    return [tip._replace(currents=-tip.currents) if tip.end is end else tip for tip in tips]


def joints_of(route: Route) -> list[Joint]:
    """Every place at which a fed current stops."""
    stopped, joints = [end for end in ends_of(route) if end.stops], []
    if not stopped:
        return []
    meeting = [[a.line != b.line and a.meets(b) for a in stopped] for b in stopped]
    count, labels = connected_components(np.array(meeting))
    for label in range(count):
        ends = [end for end, own in zip(stopped, labels, strict=True) if own == label]
        if tips := [tip for end in ends for tip in _tips(route, end)]:
            links, loose = _best_balance(tips)
            backward = [end for end in ends if loose and not _best_balance(_turned(tips, end))[1]]
            joints.append(Joint(ends, links, loose, backward))
    return joints
