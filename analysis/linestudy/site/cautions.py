"""What the model of a route leaves out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant
from linestudy.judging.findings import Finding, InputPlace, doubt, note
from linestudy.judging.verdict import at_height, shown
from linestudy.section.earth_doubt import earth_variants
from linestudy.section.model.corridor import Corridor
from linestudy.section.zones.profiles import exposure
from linestudy.tables.table import listed

from . import towers
from .clearance import collisions, stopped_ends, title_of
from .geometry import Station
from .model.route import Route

_FARTHEST_OFFSET = 100.0  # m; a section that lies farther aside has its own origin


def sections(route: Route) -> dict[Corridor, str]:
    """Every section that the route uses, with its name."""
    return {s.section: s.section_name for line in route.lines for s in line.stations}


def _of_sections(route: Route) -> Iterator[Finding]:
    """Each finding once, with the sections that it is about unless it names its table itself."""
    names: dict[Finding, list[str]] = {}
    for section, name in sections(route).items():
        for finding in section.findings:
            names.setdefault(finding, []).append(name)
    for finding, found in names.items():
        table = finding.place.table or listed(found, most=4)
        # A route takes no soil, so that advice would lead nowhere.
        remedy = "" if finding.id == "no-soil" else finding.remedy
        yield replace(finding, place=finding.place._replace(table=table), remedy=remedy)


def _loose_ends(route: Route) -> Iterator[Finding]:
    ends = stopped_ends(route)
    for number, end, place, reach in ends:
        if sum(np.linalg.norm(place - other[2]) < reach + other[3] for other in ends) == 1:
            station = route.lines[number].stations[end]
            yield note(
                "loose-end",
                f"a line stops in row {station.row}, and no other line meets it. The field of "
                "whatever carries its current onward is left out",
                place=station.place,
            )


def route_findings(route: Route) -> Iterator[Finding]:
    """The findings in the tables, ends that stop in mid-air, and lines that cross each other."""
    yield from route.table.findings if route.table else ()
    yield from _of_sections(route)
    yield from _loose_ends(route)
    yield from towers.findings(route)
    for section, name in sections(route).items():
        if (offset := min(abs(c.x) for c in section.conductors)) > _FARTHEST_OFFSET:
            yield doubt(
                "section-off-route",
                f"every conductor is at least {offset:g} m to the side of the route",
                "measure the section's x from the line of the stations",
                InputPlace(name),
            )
    for one, other in collisions(route):
        yield doubt(
            "lines-collide",
            f"the path of {title_of(one)} runs through {title_of(other)}, so a height, a depth or "
            "a station is probably wrong",
            "correct it, or let the lines stop where they really end",
            InputPlace(route.lines[0].stations[0].title),
        )


def _sagging_ends(route: Route) -> Iterator[tuple[Station, Real, Real, Real]]:
    """Each last tower before an infinite end: its foot, and unit vectors outward and along x."""
    for line, plan in zip(route.lines, route.plans, strict=True):
        for end, sign in ((0, -1), (-1, 1)):
            tower, ahead = line.stations[end], plan.directions[plan.lengths > 0][end]
            if not line.stops[end] and any(c.sag and c.current for c in tower.section.conductors):
                foot = np.r_[plan.places[end], plan.ground(plan.along)[end]]
                yield tower, foot, sign * ahead, np.array([ahead[1], -ahead[0]])


def _no_sag(tower: Station, outcome: str) -> Finding:
    return doubt(
        "no-sag-beyond-tower",
        f"the conductors beyond the tower in row {tower.row} are taken to run on without sag. "
        f"{outcome}",
        "add the next towers to the route, or let the line stop",
        tower.place,
    )


def places_beyond_the_towers(
    route: Route, names: Sequence[str] | np.ndarray, points: Real, room: Real | None = None
) -> Iterator[Finding]:
    """Doubts about local points beside an infinite end, where real conductors hang lower.

    If `room` says how far each point is below its limit, in T, only those that sag could bring
    over it count.
    """
    for tower, foot, outward, right in _sagging_ends(route):
        section, offset = tower.section, points[:, :2] - foot[:2]
        # Ten times the height away, sag changes the field by about 1 %.
        near = np.abs(offset @ right) < 10 * max(c.y for c in section.conductors)
        beside = np.flatnonzero(near & (offset @ outward > 1))
        if room is not None and beside.size:
            across = points_at(offset[beside] @ right, points[beside, 2] - foot[2])
            level = section.with_conductors(replace(c, sag=0) for c in section.conductors)
            rise = section.worst_field(across).field - level.worst_field(across).field
            beside = beside[~(rise <= room[beside])]
        if beside.size:
            others = f" and {beside.size - 1} more places" if beside.size > 1 else ""
            yield _no_sag(tower, f"This lowers the field at “{names[beside[0]]}”{others}")


def peaks_beyond_the_towers(route: Route, height: float, limit: float) -> Iterator[Finding]:
    """Doubts about infinite ends whose own section, with its sag, is over a limit in T."""
    for tower, *_ in _sagging_ends(route):
        if (top := exposure(tower.section, height, np.inf).peak) > limit:
            outcome = f"With the sag of its section, the field would reach {shown('B', top)}"
            yield _no_sag(tower, f"{outcome} {at_height(height)}")


def earth_return_margin(route: Route, points: Real) -> Real:
    """An estimate of the most that currents in the earth could add at local points, in T.

    Each line counts as an infinite one with its longest section, over each soil worth trying, and
    with any earth wire that has no bonding both as it is and bonded at both ends.
    """
    margin, heights = np.zeros(len(points)), route.ground.flattened(points)[:, 2]
    for line, plan in zip(route.lines, route.plans, strict=True):
        lengths: dict[Corridor, float] = {}
        for station, length in zip(line.stations, plan.shares, strict=True):
            lengths[station.section] = lengths.get(station.section, 0) + length
        section = max(lengths, key=lengths.__getitem__)
        x = route.distance_from(line.name, points[:, :2])
        across = points_at(np.array([x, -x]), heights)
        parts = section.flows.parts
        plain, largest = section.magnetic_field(across, parts), np.zeros(len(points))
        for earthed, _ in earth_variants(section):
            change = resultant(earthed.magnetic_field(across, parts) - plain).sum(axis=0)
            largest = np.fmax(largest, np.fmax(*change.reshape(2, -1)))
        margin += largest
    return margin
