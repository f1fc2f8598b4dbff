"""The electric field of a route's overhead lines, from a cross-section for each span.

Each span counts as an infinite line at its least ground clearance, which gives nearly the field at
its lowest point. Further aside a higher line gives more, so a place takes the worst of several.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant
from linestudy.judging.findings import Finding, InputPlace, doubt
from linestudy.judging.verdict import Requirement, shown
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import Profile

from .geometry import FAR, distances
from .ground import Legs
from .model.route import Route

#: A sagging line gave up to 2 % more than these straight ones in trials, so this much is added.
ALLOWANCE = 0.03
#: The cross-sections of a span that a place is judged by, from its lowest to its highest.
_LEVELS = 7
#: A span counts for a place if it is at most this much further away than the nearest one, in m.
_NEARBY = 100.0
#: Steps along and across a line, in m, at which its field is added to that of a neighbour.
_STEP_ALONG, _STEP_ACROSS = 10.0, 2.0


class _Span(NamedTuple):
    """A leg or an infinite end in plan, with its bare conductors straight and at their lowest."""

    line: int
    start: Real
    end: Real
    conductors: tuple[Conductor, ...]
    #: How much higher above the ground each conductor may be elsewhere in the span, in m.
    rises: tuple[float, ...]

    def distance(self, places: Real) -> Real:
        return distances(self.start[None], self.end[None], places)[:, 0]

    def offsets(self, places: Real) -> Real:
        """x of each place, twice. One beyond the span's ends is taken to lie to either side."""
        step, distance = self.end - self.start, self.distance(places)
        x = (places - self.start) @ [step[1], -step[0]] / np.hypot(*step)
        beside = np.abs(x) > distance - 1e-6
        return np.where(beside, x, [distance, -distance])


def _straight(c: Conductor, height: float) -> Conductor:
    return replace(c, y=float(np.floor(round(100 * height, 6)) / 100), sag=0.0, span=0.0)


def _spans(route: Route, number: int) -> Iterator[_Span]:
    line, plan = route.lines[number], route.plans[number]
    heights: dict[tuple[int, Conductor], tuple[float, float]] = {}
    for wire in (wire for wire in route.wires if wire.line == line.name):
        for k in np.flatnonzero(wire.clearances > wire.radius).tolist():
            leg = int(wire.stations[k])
            first, last = plan.along[leg : leg + 2]
            lowest_ground = plan.ground(plan.profile[:, 0].clip(first, last)).min()
            highest = wire.corners[k : k + 2, 2].max() - lowest_ground
            heights |= {(leg, c): (wire.clearances[k], highest) for c in wire.conductors[k : k + 2]}

    # Each stretch is a leg's index, its two ends, and the stations whose sections it may have.
    legs = np.flatnonzero(plan.lengths).tolist()
    stretches = [(k, plan.places[k], plan.places[k + 1], line.stations[k : k + 2]) for k in legs]
    first, last = plan.places[[0, -1]]
    if not line.stops[0]:
        stretches.append((-1, first - FAR * plan.directions[legs[0]], first, line.stations[:1]))
    if not line.stops[1]:
        stretches.append((-1, last, last + FAR * plan.directions[legs[-1]], line.stations[-1:]))
    for leg, start, end, stations in stretches:
        for section in dict.fromkeys(station.section for station in stations):
            if section.electrodes.live:
                ranges = {c: heights.get((leg, c), (c.lowest, c.y)) for c in section.charged}
                lowest = tuple(_straight(c, low) for c, (low, _) in ranges.items())
                yield _Span(number, start, end, lowest, tuple(b - a for a, b in ranges.values()))


class ElectricField:
    """Fields are RMS resultants in V/m, and places are local."""

    def __init__(self, route: Route) -> None:
        self._route = route
        self._spans = [span for k in range(len(route.lines)) for span in _spans(route, k)]
        #: The indices of the lines that have a field.
        self.lines = sorted({span.line for span in self._spans})

    def _section(self, conductors: Iterable[Conductor]) -> Corridor:
        return Corridor(conductors, self._route.frequency)

    @cached_property
    def _sections(self) -> list[Corridor]:
        return [self._section(one) for one in {span.conductors for span in self._spans}]

    def peak(self, height: float) -> float:
        """The highest field that any one span gives at a height above its ground."""
        peaks = (Profile(one, max(height, 0), "E").peak for one in self._sections)
        return (1 + ALLOWANCE) * max(peaks, default=0.0)

    def _of_span(self, span: _Span, places: Real, heights: Real, mound: float) -> Real:
        """The worst field of a span at places whose ground is `mound` m above the route's."""
        points, found = points_at(span.offsets(places), heights.clip(0)), np.zeros(len(places))
        for share in np.linspace(0, 1, _LEVELS):
            conductors = (
                replace(c, y=max(c.y + share * rise - mound, 2 * c.outer_radius))
                for c, rise in zip(span.conductors, span.rises, strict=True)
            )
            field = resultant(self._section(conductors).electric_field(points))
            found = np.maximum(found, field.reshape(2, -1).max(axis=0))
        return (1 + ALLOWANCE) * found

    def by_line(self, points: Real, heights: Real) -> Real:
        """The field of each of the `lines` alone at local points, shape (lines, P).

        `heights` are those above each point's own ground. Where that ground is higher than the
        route's, it is also tried as if it reached under the line.
        """
        places, above_route = points[:, :2], self._route.ground.flattened(points)[:, 2]
        mounds = np.ceil(np.round(10 * (above_route - heights), 3)) / 10
        found = np.zeros((len(self.lines), len(points)))
        nearest = [self._route.distance_from(self._route.lines[k].name, places) for k in self.lines]
        for span in self._spans:
            row = self.lines.index(span.line)
            near = span.distance(places) <= nearest[row] + _NEARBY
            trials = [(near, np.maximum(above_route, heights), 0.0)]
            raised = np.unique(mounds[near & (mounds > 0)])
            trials += [(near & (mounds == mound), heights, mound) for mound in raised]
            for which, level, mound in (trial for trial in trials if trial[0].any()):
                field = self._of_span(span, places[which], level[which], mound)
                found[row, which] = np.maximum(found[row, which], field)
        return found

    def _added_up(self, points: Real, heights: Real) -> Real:
        """The fields of all lines as if they were in step. None counts past an end that stops."""
        total = np.zeros(len(points))
        for k, field in zip(self.lines, self.by_line(points, heights), strict=True):
            line, plan = self._route.lines[k], self._route.plans[k]
            along = Legs.of(plan, (False, False)).nearest(points)[0]
            before, after = (along <= 0) & line.stops[0], (along >= plan.along[-1]) & line.stops[1]
            total += np.where(before | after, 0, field)
        return total

    def _between_lines(self, height: float) -> Real:
        """Local points at a height, under and beside each line where another one is near."""
        route, found = self._route, [np.empty((0, 2))]
        for span in self._spans:
            step = span.end - span.start
            length, right = float(np.hypot(*step)), step[::-1] * [1, -1] / np.hypot(*step)
            if length > FAR / 2:
                continue
            centres = np.linspace(span.start, span.end, int(length / _STEP_ALONG) + 2)
            others = [route.lines[k].name for k in self.lines if k != span.line]
            apart = np.min([route.distance_from(name, centres) for name in others], axis=0)
            reach = max(abs(c.x) + c.y for c in span.conductors)
            x = np.arange(-reach, reach, _STEP_ACROSS)
            near = centres[apart < reach + _NEARBY]
            found.append((near[:, None] + np.outer(x, right)).reshape(-1, 2))
        return route.ground.lift(np.vstack(found), height)

    def overlap_doubts(
        self, requirement: Requirement, points: Real, heights: Real
    ) -> Iterator[Finding]:
        """A doubt if several lines together could pass a limit. `points` are the listed places."""
        if len(self.lines) < 2:
            return
        if requirement.height is not None:
            points = self._between_lines(requirement.height)
            heights = np.full(len(points), requirement.height)
        total = float(self._added_up(points, heights).max(initial=0))
        if requirement.is_exceeded_by(total):
            yield doubt(
                "electric-fields-overlap",
                "the electric field is computed for each line alone. Together, the lines could "
                f"give up to {shown('E', total, 3)} {requirement.where}, which would pass the "
                "limit",
                "put lines that run side by side into one section. Where lines cross, have the "
                "electric field measured or computed in three dimensions, and give this site only "
                "its magnetic limit, as a number",
                InputPlace(parameter="limit_kv_per_m"),
            )
