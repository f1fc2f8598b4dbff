"""Whether the towers of a route are where its table says, and its lines agree on the ground."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linestudy.judging.findings import Finding, InputPlace, doubt, note
from linestudy.tables.table import rows_in_words

from .geometry import GroundPoint, Plan, RouteLine, Station
from .ground import Legs
from .model.route import Route
from .survey.plane import peak

#: Two legs that come to less than this many of their section's spans are probably one span.
#: Up to the second number they may be, which matters only if the limit would then be exceeded.
_PROBABLY_ONE_SPAN, _POSSIBLY_ONE_SPAN = 1.2, 1.5
#: A line that turns by more than this many degrees must have a tower there.
_SLIGHTEST_BEND = 3.0
#: Conductors pass over a point that lies within this many m of their centre line.
_FARTHEST_ASIDE = 5.0
#: A step in m between the grounds of two lines that is worth a note, and one that is a doubt.
_LOW_STEP, _HIGH_STEP = 0.5, 10.0
_STEEPEST = 2.0  # the slope that is allowed for between two lines
_SAMPLES = 40_000  # along all lines, at which their grounds are compared


def _unmarked(route: Route, most_spans: float) -> Iterator[Station]:
    """The stations that may be mere points in a span which is at most so many usual ones long."""
    for line, plan in zip(route.lines, route.plans, strict=True):
        cosines = (plan.directions[:-1] * plan.directions[1:]).sum(axis=1)
        for k in (1 + np.flatnonzero(cosines > np.cos(np.radians(_SLIGHTEST_BEND)))).tolist():
            before, station, after = line.stations[k - 1 : k + 2]
            span = max(c.span if c.sag and c.current else 0 for c in station.section.conductors)
            is_short = plan.lengths[k - 1 : k + 1].sum() < most_spans * span
            is_plain = not station.marked and station.section in (before.section, after.section)
            if is_short and is_plain and _could_be_missing(line, plan, k):
                yield station


def _may_be_no_tower(stations: Sequence[Station]) -> Finding:
    rows = tuple(sorted(station.row for station in stations))
    return doubt(
        "point-may-be-no-tower",
        f"a tower is taken to stand in {rows_in_words(rows)}, but the line runs straight on there "
        "and the legs are short for its section. If it is only a point within a span, the "
        "conductors hang lower than computed",
        "write yes or no for each of these rows in a column tower. Lines that meet at a point "
        "that is no tower must be made one line",
        InputPlace(stations[0].title, rows),
    )


def _without(line: RouteLine, rows: set[int]) -> RouteLine:
    """The line with the stations in these rows as ground points."""
    kept = np.cumsum([0, *(station.row not in rows for station in line.stations)]) - 1
    points = [point._replace(after=int(kept[point.after + 1])) for point in line.ground_points]
    points += [
        GroundPoint(one.east, one.north, one.ground, int(after), one.row)
        for one, after in zip(line.stations, kept[1:], strict=True)
        if one.row in rows
    ]
    stations = [station for station in line.stations if station.row not in rows]
    return replace(line, stations=stations, ground_points=points)


def short_spans(
    route: Route, points: Real, fields: Real, limit: float, height: float | None
) -> Iterator[Finding]:
    """A doubt if the limit in T would be passed without a tower that could be a mere point.

    `points` and `fields` are those that are judged: the places, or the peak at `height`.
    """
    if not route.table or any(_unmarked(route, _PROBABLY_ONE_SPAN)):
        return
    suspects = list(_unmarked(route, _POSSIBLY_ONE_SPAN))
    # Two neighbours cannot both be missing, as the span would then be too long.
    for group in filter(None, (suspects[::2], suspects[1::2])):
        rows = {station.row for station in group}
        lines = [_without(line, rows) for line in route.lines]
        other = route.with_lines(lines)
        if height is None:
            reached = fields + other.worst_field(points) - route.worst_field(points)
        else:
            reached = fields + peak(other, height).field - peak(route, height).field
        if (reached > limit).any():
            yield _may_be_no_tower(group)


def _could_be_missing(line: RouteLine, plan: Plan, k: int) -> bool:
    """Whether the conductors would stay above the ground without the tower with this index."""
    levels = plan.ground(plan.along[k - 1 : k + 2])
    towers = [replace(line.stations[k + n], ground=levels[n + 1]) for n in (-1, 0, 1)]
    points = [
        point._replace(after=point.after - k + 1, ground=float(plan.ground(along)))
        for point, along in zip(line.ground_points, plan.passed[:, 0], strict=True)
        if k - 1 <= point.after <= k
    ]
    try:
        Route([_without(RouteLine("", towers, (True, True), points), {towers[1].row})])
    except InputError:
        return False
    return True


def _points_aside(route: Route) -> Iterator[Finding]:
    for line, plan in zip(route.lines, route.plans, strict=True):
        aside = zip(line.ground_points, plan.passed[:, 1], strict=True)
        if rows := tuple(point.row for point, gap in aside if gap > _FARTHEST_ASIDE):
            yield doubt(
                "bend-without-tower",
                f"the route has no tower in {rows_in_words(rows)}, but lies more than "
                f"{_FARTHEST_ASIDE:g} m from the straight line between its towers there. The "
                "conductors are taken to follow that straight line",
                "give a section and yes under tower if the line bends there, and otherwise give "
                "the point of the centre line",
                InputPlace(line.stations[0].title, rows),
            )


def _steps_between_lines(route: Route) -> Iterator[Finding]:
    """Where two lines cross or meet, and give different levels for the same ground."""
    if route.ground.is_level or len(route.lines) < 2:
        return
    earlier = np.empty((0, 3))
    for line, plan in zip(route.lines, route.plans, strict=True):
        along, apart = Legs.of(plan, (True, True)).nearest(earlier)
        step = (np.abs(plan.ground(along) - earlier[:, 2]) - _STEEPEST * apart).max(initial=0)
        if step > _LOW_STEP:
            yield (doubt if step > _HIGH_STEP else note)(
                "lines-disagree-on-ground",
                f"the ground of line {line.name!r} differs by {step:.1f} m or more from that of a "
                "line beside it, and each place takes the ground of the nearer line",
                "give all levels above one datum, and give both lines a row where they cross",
                line.stations[0].place,
            )
        along = np.linspace(0, plan.along[-1], _SAMPLES // len(route.lines))
        places = [np.interp(along, plan.along, part) for part in plan.places.T]
        earlier = np.vstack([earlier, np.column_stack([*places, plan.ground(along)])])


def _ending_conductors(route: Route) -> Iterator[Finding]:
    lines = {line.name: line for line in route.lines}
    for wire in route.wires:
        stations = lines[wire.line].stations
        inner = [stations[k] for k in wire.stations[[0, -1]] if 0 < k < len(stations) - 1]
        if inner and not any(c.current for c in wire.conductors):
            rows = tuple(station.row for station in inner)
            yield note(
                "conductor-ends",
                f"{wire.name!r}, which has no current of its own, ends in {rows_in_words(rows)}",
                place=InputPlace(inner[0].title, rows),
            )


def findings(route: Route, whole: Route) -> Iterator[Finding]:
    """Towers that are probably none, bends that lack one, steps and earth wires that end."""
    if route.table and (suspects := list(_unmarked(whole, _PROBABLY_ONE_SPAN))):
        yield _may_be_no_tower(suspects)
    yield from _points_aside(route)
    yield from _steps_between_lines(route)
    yield from _ending_conductors(route)
