"""What the model of a route leaves out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant
from linestudy.judging.findings import Finding, InputPlace, doubt
from linestudy.judging.verdict import Requirement, at_height, shown
from linestudy.section.earth_doubt import earth_remedy, earth_variants
from linestudy.section.model.corridor import Corridor
from linestudy.section.zones.profiles import exposure
from linestudy.tables.table import listed, rows_in_words

from . import towers
from .clearance import collisions, title_of
from .geometry import RouteLine, Station
from .ground import Legs
from .model.route import Route

#: Earth return is passed over where it changes the field by less than the map's own accuracy.
_NEGLIGIBLE = 1e-3
_FARTHEST_OFFSET = 100.0  # m; a section that lies farther aside has its own origin
_STEEP = 0.5  # the slope that the ground may have along a route where no row gives it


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
        if finding.id != "length-without-earthing":  # on a route, that length has its own effect
            table = finding.place.table or listed(found, most=4)
            yield replace(finding, place=finding.place._replace(table=table))


def _long_lines(route: Route) -> Iterator[Finding]:
    length = route.earthing.bonded_length_m
    for line, plan in zip(route.lines, route.plans, strict=True):
        if length and plan.along[-1] > 1.01 * length and has_varying_induction(line):
            yield doubt(
                "longer-than-bonded",
                f"the line that starts in row {line.stations[0].row} is longer than the bonded "
                f"length of {length:g} m, and its induced currents are averaged over all of it",
                "make each bonded length a line of its own, and write terminal where they meet",
                line.stations[0].place,
            )


def has_varying_induction(line: RouteLine) -> bool:
    """Whether the induced currents of a line depend on how much there is of each section."""
    return len({s.section for s in line.stations if s.section.passive}) > 1


def route_findings(route: Route, whole: Route | None = None) -> Iterator[Finding]:
    """The findings in the tables and the towers, and lines that cross each other.

    `whole` is the route with its pieces joined, since a piece may end within a span.
    """
    yield from route.table.findings if route.table else ()
    yield from _of_sections(route)
    yield from _long_lines(route)
    yield from towers.findings(route, whole or route)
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
            "correct it, or write stops under end where the one line continues as the other",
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
        "add the next towers to the route, until they are well past the places. If the spans "
        "beyond hang less than its section says, give the last tower a section with their sag",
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


def as_if_followed(route: Route, points: Real, heights: Real) -> Real:
    """Local points as they would lie to the nearest line, if it followed their ground.

    A cable may do so between its rows, and any line beyond its last station.
    """
    levels = points[:, 2] - heights
    rises, nearest = np.zeros(len(points)), np.full(len(points), np.inf)
    for line, plan in zip(route.lines, route.plans, strict=True):
        along, apart = Legs.of(plan, line.stops).nearest(points)
        within = along.clip(0, plan.along[-1])
        unknown = np.abs(along - within)
        if any(c.y <= 0 and c.current for one in line.stations for c in one.section.conductors):
            unknown += KDTree(plan.profile[:, :1]).query(within[:, None])[0]
        rise = (levels - plan.ground(within)).clip(-_STEEP * unknown, _STEEP * unknown)
        rises, nearest = np.where(apart < nearest, rise, rises), np.minimum(apart, nearest)
    return points - np.outer(rises, [0, 0, 1])


def places_off_the_profile(
    route: Route, names: Sequence[str], points: Real, heights: Real, room: Real
) -> Iterator[Finding]:
    """A doubt if a line that followed the ground of a place could use up its `room` in T."""
    moved = as_if_followed(route, points, heights)
    if not route.has_ground or np.abs(moved - points).max() < 1e-6:
        return
    added = route.worst_field(moved) - route.worst_field(points)
    if (tipping := np.flatnonzero(~(added <= room))).size:
        others = f" and {tipping.size - 1} more places" if tipping.size > 1 else ""
        yield doubt(
            "ground-not-listed",
            f"the route has no row near “{names[tipping[0]]}”{others}, where the ground is at "
            "another level. If the line follows that ground, the field would pass the limit",
            "add a row with the level of the ground above the cable beside each such place, or "
            "the next towers of an overhead line",
            InputPlace(route.lines[0].stations[0].title),
        )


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


def earth_return(
    route: Route, points: Real, room: Real, requirement: Requirement
) -> Iterator[Finding]:
    """A doubt if currents in the earth could use up the `room` in T that some points have."""
    margin = earth_return_margin(route, points)
    tipping = (margin > room) & (margin > _NEGLIGIBLE * (requirement.model_limit or 0))
    if not tipping.any():
        return
    unbonded = any(bonded for one in sections(route) for _, bonded in earth_variants(one))
    yield doubt(
        "earth-return",
        "the input leaves open what current flows in the earth. That could add up to "
        f"{shown('B', margin[tipping].max(), 2)} {requirement.where}, which would pass the limit",
        earth_remedy(has_soil=bool(route.soil), unbonded=unbonded),
        InputPlace(heading="bonding") if route.soil else InputPlace(parameter="soil_ohm_m"),
    )


def lacks_bonded_length(route: Route) -> bool:
    """Whether any induced current depends on how much of an infinite line is listed."""
    open_lines = (line for line in route.lines if not all(line.stops))
    return not route.earthing.bonded_length_m and any(map(has_varying_induction, open_lines))


def unknown_bonded_length(requirement: Requirement) -> Finding:
    """The doubt when a limit would be exceeded if the bonded ends were far apart."""
    return doubt(
        "bonded-length-unknown",
        "the induced currents are those of the listed stretch alone. If the bonded ends are "
        f"further apart, the field {requirement.where} may pass the limit",
        "give the distance between the bonded ends with --bonded-length-m",
        InputPlace(parameter="bonded_length_m"),
    )


def bonded_in_pieces(seams: Sequence[tuple[Station, Station]]) -> Finding:
    """The doubt when a limit would be exceeded if induced currents ran on through these seams."""
    rows = tuple(sorted(station.row for seam in seams for station in seam))
    return doubt(
        "bonded-in-pieces",
        f"the lines that meet in {rows_in_words(rows)} are each taken as a bonded length of its "
        "own. If their induced currents run on from one to the next, the field may pass the limit",
        "make them one line, except where their shields or earth wires are bonded and earthed; "
        "there, write terminal under end",
        InputPlace(seams[0][0].title, rows),
    )
