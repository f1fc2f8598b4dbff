"""What is open at the joints of a route, and the sites that would result from closing it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from linefields.fields import segments
from linefields.fields.arrays import Real
from linestudy.judging.findings import Finding, InputPlace, note
from linestudy.site.geometry import RouteLine
from linestudy.site.model.route import Route, Segments
from linestudy.tables.table import rows_in_words

from .balance import End, Joint, Link, Tip, ends_of, joints_of

#: A conductor may miss the next one by this much, in m, and still be joined to it.
_SLIGHTEST_GAP = 0.02
#: A loose current is followed for at least so many spans, and so many times its height or depth.
_SPANS_ONWARD, _HEIGHTS_ONWARD = 3, 30
_MOST_SPANS, _PIECES_IN_A_SPAN = 30, 16


class Defect(NamedTuple):
    """A note on a joint, which becomes a doubt if closing it could change the verdict."""

    finding: Finding
    #: The pieces that close it, if pieces can.
    links: Sequence[Link] = ()
    #: The ends from which those pieces run on, if it is a loose end.
    loose: Sequence[End] = ()


class Mending(NamedTuple):
    """One way in which the site may really be, and the defects that it closes."""

    route: Route
    extra: Segments | None
    defects: list[Defect]
    #: The ends from which some of the extra pieces run on.
    loose: list[End]

    def extended(self) -> Route:
        """The route with its lines running on from those ends, in place of the pieces."""
        return _with_ends(self.route, self.loose, stop=False) if self.loose else self.route

    def to_blame(self, point: Real) -> list[Defect]:
        """The defects whose closing does much to the field at a local point."""

        def size(defect: Defect) -> float:
            starts, ends, currents = map(np.array, zip(*defect.links, strict=True))
            return float(
                np.linalg.norm(segments.magnetic_field(starts, ends, currents[:, 0], [point]))
            )

        if not all(defect.links for defect in self.defects):
            return self.defects
        sizes = [size(defect) for defect in self.defects]
        return [one for one, own in zip(self.defects, sizes, strict=True) if own >= max(sizes) / 10]


def _note(identifier: str, ends: Iterable[End], finding: str, remedy: str) -> Finding:
    """`finding` has a pair of braces where the rows of these ends are named."""
    stations = [end.station for end in ends]
    rows = tuple(sorted({station.row for station in stations}))
    words = finding.format(rows_in_words(rows))
    return note(identifier, words, remedy, InputPlace(stations[0].title, rows))


def _onward(tip: Tip, points: Real) -> Iterator[Link]:
    """A loose current taken straight on, with its sag, until it is well past these points."""
    c, ahead = tip.conductor, np.r_[tip.end.outward, 0]
    length = max(_HEIGHTS_ONWARD * abs(c.y), 2 * ((points - tip.point) @ ahead).max(initial=1))
    along, drop = np.array([0, length]), np.zeros(2)
    if c.sag:
        spans = int(np.clip(np.ceil(length / c.span), _SPANS_ONWARD, _MOST_SPANS))
        steps = np.linspace(0, spans, spans * _PIECES_IN_A_SPAN + 1)
        along, drop = c.span * steps, 4 * c.sag * (steps % 1) * (1 - steps % 1)
    path = tip.point + np.outer(along, ahead) - np.outer(drop, [0, 0, 1])
    yield from (Link(start, end, tip.currents) for start, end in pairwise(path))


def _open_pieces(joint: Joint, points: Real) -> Iterator[Defect]:
    """The gaps between the conductors of a joint, and the currents that nothing takes up."""
    gaps = {k: float(np.linalg.norm(link.end - link.start)) for k, link in enumerate(joint.links)}
    if links := [joint.links[k] for k, gap in gaps.items() if gap > _SLIGHTEST_GAP]:
        finding = _note(
            "gap-at-joint",
            joint.ends,
            f"the lines that meet in {{}} leave up to {max(gaps.values()):.3g} m between their "
            "conductors, and the field of the connections is left out",
            "make them one line, with a row for each section at the place where they meet; at a "
            "branch, add each connection as a line of one conductor that stops at both ends",
        )
        yield Defect(finding, links)
    loose = [tip for tip in joint.loose if not tip.end.station.terminal]
    if loose and not joint.backward:
        amperes = max(abs(tip.currents[0]) for tip in loose)
        finding = _note(
            "loose-end",
            (tip.end for tip in loose),
            f"a current of up to {amperes:.4g} A stops in {{}}, and no other line takes it up. The "
            "field of whatever carries it onward is left out",
            "list the line that carries it on, until that is well past the places; if it ends "
            "there in a transformer or a substation, write terminal under end",
        )
        links = [link for tip in loose for link in _onward(tip, points)]
        yield Defect(finding, links, [tip.end for tip in loose])


def _backward(joint: Joint) -> Defect:
    return Defect(
        _note(
            "piece-drawn-backwards",
            joint.ends,
            "the currents of the lines that meet in {} oppose each other, so one of them seems to "
            "be listed against the direction of its current",
            "list the stations of every line in the direction of its current, with x to the right "
            "as seen in that direction",
        )
    )


def _running_on(route: Route) -> list[End]:
    """The infinite ends that meet another line's end, other than by lying alongside it."""
    found = []
    for one, other in combinations(ends_of(route), 2):
        if one.line != other.line and one.outward @ other.outward < 0.5 and one.meets(other):
            found += [end for end in (one, other) if not end.stops]
    return list(dict.fromkeys(found))


def _with_ends(route: Route, ends: Sequence[End], *, stop: bool) -> Route:
    """The route with these ends stopped, or else running on."""
    stops = [list(line.stops) for line in route.lines]
    for end in ends:
        stops[end.line][end.side] = stop
    pairs = zip(route.lines, stops, strict=True)
    return route.with_lines(replace(line, stops=(first, last)) for line, (first, last) in pairs)


def _listed_backwards(line: RouteLine) -> RouteLine:
    """The same stations in the other order, which also mirrors their sections."""
    legs = len(line.stations) - 1
    points = [point._replace(after=legs - 1 - point.after) for point in line.ground_points]
    return RouteLine(line.name, line.stations[::-1], line.stops[::-1], points)


def _fed_backwards(line: RouteLine) -> RouteLine:
    """The same conductors with their currents reversed."""
    turned = {
        section: section.with_conductors(replace(c, current=-c.current) for c in section.as_listed)
        for section in {station.section for station in line.stations}
    }
    stations = [replace(station, section=turned[station.section]) for station in line.stations]
    return replace(line, stations=stations)


def _opposed_lines(joints: Sequence[Joint]) -> tuple[set[int], set[int]]:
    """Two sets of lines, either of which could be turned round to mend every backward joint."""
    turned: dict[int, bool] = {}
    for start in (joint.backward[0].line for joint in joints if joint.backward):
        waiting = [(start, True)]
        while waiting:
            line, is_turned = waiting.pop()
            if line in turned:
                continue
            turned[line] = is_turned
            for joint in joints:
                odd = {end.line: end in joint.backward[:1] for end in joint.ends}
                if line in odd:
                    waiting += [(other, is_turned ^ odd[line] ^ odd[other]) for other in odd]
    return {k for k in turned if turned[k]}, {k for k in turned if not turned[k]}


def _turned_round(route: Route, joints: Sequence[Joint]) -> Iterator[Route]:
    """The route with its currents in agreement, in each possible way."""
    for side in filter(None, _opposed_lines(joints)):
        for turn in (_listed_backwards, _fed_backwards):
            yield route.with_lines(
                turn(one) if k in side else one for k, one in enumerate(route.lines)
            )


def _segments(links: Sequence[Link]) -> Segments | None:
    """These links as pieces to add to a route's field."""
    if not links:
        return None
    starts, ends, currents = map(np.array, zip(*links, strict=True))
    return Segments(starts, ends, currents.T)


def _closed(route: Route, defects: list[Defect]) -> Mending:
    extra = _segments([link for one in defects for link in one.links])
    return Mending(route, extra, defects, [end for one in defects for end in one.loose])


def _open_defects(joints: Sequence[Joint], points: Real) -> list[Defect]:
    return [one for joint in joints for one in _open_pieces(joint, points)]


def _one_way(defects: Sequence[Defect]) -> Iterator[list[Defect]]:
    """The defects without the loose ends that point one way, and without those that point back.

    Two ends that face each other are taken on over the same ground, where they might cancel.
    """
    loose = [one for one in defects if one.loose]
    if loose:
        ahead = [one.loose[0].outward @ loose[0].loose[0].outward > 0 for one in loose]
        for way in (True, False) if not all(ahead) else ():
            gaps = [one for one in defects if not one.loose]
            yield gaps + [one for one, own in zip(loose, ahead, strict=True) if own == way]


def mendings(route: Route, points: Real) -> Iterator[Mending]:
    """The sites that result from closing what is open, for fields at these local points."""
    unstopped = []
    if ends := _running_on(route):
        finding = _note(
            "end-runs-on",
            ends,
            "a line ends in {} where another one does, but it is taken to run straight on",
            "write stops under end in both rows if the one line continues as the other, and "
            "otherwise add a station further along",
        )
        route, unstopped = _with_ends(route, ends, stop=True), [Defect(finding)]
    joints = joints_of(route)
    defects = _open_defects(joints, points)
    for closing in (defects, *_one_way(defects)) if unstopped or defects else ():
        yield _closed(route, closing)._replace(defects=unstopped or closing)
    backward = [_backward(joint) for joint in joints if joint.backward]
    for turned in _turned_round(route, joints):
        closed = _closed(turned, _open_defects(joints_of(turned), points))
        yield closed._replace(defects=[*unstopped, *backward])


def joint_findings(route: Route) -> list[Finding]:
    """A note on each defect, whatever it may do to a verdict."""
    found = (
        one.finding for mending in mendings(route, np.empty((0, 3))) for one in mending.defects
    )
    return list(dict.fromkeys(found))
