"""Lines that only continue each other, as the features of a GIS often do, taken as one line."""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from linefields.errors import InputError
from linestudy.site.geometry import RouteLine, Station
from linestudy.site.model.currents import match
from linestudy.site.model.route import Route

from .balance import joints_of


class Whole(NamedTuple):
    """A route with its pieces joined, and the two stations at each place where they were."""

    route: Route
    seams: list[tuple[Station, Station]]


def _continues(last: Station, first: Station) -> bool:
    try:
        match(RouteLine("", [last, first]))
    except InputError:
        return False
    return not (last.terminal or first.terminal)


def _joined(one: RouteLine, other: RouteLine) -> RouteLine:
    last, first = one.stations[-1], other.stations[0]
    if last.section is first.section:
        seam = [replace(last, marked=last.marked or first.marked)]
    else:
        seam = [last, replace(first, east=last.east, north=last.north, ground=last.ground)]
    stations = [*one.stations[:-1], *seam, *other.stations[1:]]
    shift = len(stations) - len(other.stations)
    points = [point._replace(after=point.after + shift) for point in other.ground_points]
    stops = one.stops[0], other.stops[1]
    return RouteLine(one.name, stations, stops, [*one.ground_points, *points])


def as_whole(route: Route) -> Whole:
    """Join each line to the only other that starts where it stops, with the same conductors."""
    following, seams = {}, []
    for joint in joints_of(route):
        ends = sorted(joint.ends, key=lambda end: end.side)
        if [end.side for end in ends] == [-1, 0] and _continues(ends[0].station, ends[1].station):
            following[ends[0].line] = ends[1].line
            seams.append((ends[0].station, ends[1].station))
    if not seams:
        return Whole(route, [])
    lines, left = [], dict(enumerate(route.lines))
    # A chain is begun at its first piece, and a ring at any.
    for number in sorted(left, key=lambda k: k in following.values()):
        chain = []
        while number in left:
            chain.append(left.pop(number))
            number = following.get(number, -1)
        lines += [reduce(_joined, chain)] if chain else []
    try:
        return Whole(route.with_lines(lines), seams)
    except InputError:  # such as a turn that no one line could take
        return Whole(route, [])
