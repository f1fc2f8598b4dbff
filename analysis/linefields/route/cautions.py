"""What the model of a route leaves out, in sentences for the reader.

A doubt is something that could make a result too low. A warning is anything else worth knowing.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..corridor import Corridor
from ..fields.arrays import Real, points_at
from ..fields.phasors import resultant
from ..tables.table import listed
from .clearance import collisions, stopped_ends, title_of
from .model import Route


def sections(route: Route) -> dict[Corridor, str]:
    """Every section that the route uses, with its name."""
    return {s.section: s.section_name for line in route.lines for s in line.stations}


def _of_sections(route: Route, remarks: Callable[[Corridor], list[str]]) -> Iterator[str]:
    """Each remark once, with the sections that it is about unless it names its table itself."""
    names: dict[str, list[str]] = {}
    for section, name in sections(route).items():
        for text in remarks(section):
            # A route takes no soil, so that advice would lead nowhere.
            names.setdefault(text.partition(" To settle this, give the soil")[0], []).append(name)
    for text, found in names.items():
        yield text if text.startswith("In ") else f"In {listed(found, most=4)}: {text}"


def warnings(route: Route) -> Iterator[str]:
    """The notes on the tables, and the ends at which a current stops in mid-air."""
    yield from route.table.notes if route.table else ()
    yield from _of_sections(route, Corridor.warnings)
    ends = stopped_ends(route)
    for number, end, place, reach in ends:
        if sum(np.linalg.norm(place - other[2]) < reach + other[3] for other in ends) == 1:
            yield (
                f"A line stops in {route.lines[number].stations[end].where}, and no other line "
                "meets it. The field of whatever carries its current onward is left out."
            )


def doubts(route: Route) -> Iterator[str]:
    """The doubts about the tables, and lines that run through each other."""
    yield from route.table.doubts if route.table else ()
    yield from _of_sections(route, Corridor.doubts)
    for one, other in collisions(route):
        yield (
            f"The path of {title_of(one)} runs through {title_of(other)}, so a height, a depth or "
            "a station is probably wrong. To settle this, correct it, or let the lines stop where "
            "they really end."
        )


def beyond_the_towers(
    route: Route, names: Sequence[str] | np.ndarray, points: Real
) -> Iterator[str]:
    """A doubt for each sagging line that has a point on the map beside an infinite end.

    There the conductors run on at the height of the last tower, and real ones hang lower.
    """
    for line, plan in zip(route.lines, route.plans, strict=True):
        for end, sign in ((0, -1), (-1, 1)):
            sagging = [c for c in line.stations[end].section.conductors if c.sag and c.current]
            if line.stops[end] or not sagging:
                continue
            outward = sign * plan.directions[plan.lengths > 0][end]
            offset = points[:, :2] - route.on_map(plan.places[end])
            along, aside = offset @ outward, offset @ [outward[1], -outward[0]]
            # Ten times the height away, sag changes the field by about 1 %.
            beside = np.flatnonzero((along > 1) & (abs(aside) < 10 * max(c.y for c in sagging)))
            if beside.size:
                others = f" and {beside.size - 1} more" if beside.size > 1 else ""
                yield (
                    f"Beyond the tower in {line.stations[end].where}, the conductors are taken to "
                    f"run on without sag, which lowers the field at “{names[beside[0]]}”{others}. "
                    "To settle this, add the next towers to the route."
                )


def earth_return_margin(route: Route, points: Real) -> Real:
    """An estimate of the most that currents in the earth could add at local points, in T.

    Each line counts as an infinite one with its longest section, over each soil worth trying.
    """
    margin = np.zeros(len(points))
    for line, plan in zip(route.lines, route.plans, strict=True):
        lengths: dict[Corridor, float] = {}
        for station, length in zip(line.stations, plan.shares, strict=True):
            lengths[station.section] = lengths.get(station.section, 0) + length
        section = max(lengths, key=lengths.__getitem__)
        x = route.distance_from(line.name, points[:, :2])
        across = points_at(np.array([x, -x]), points[:, 2])
        parts = section.flows.parts
        plain, largest = section.magnetic_field(across, parts), np.zeros(len(points))
        for earthed in section.soil_variants():
            change = resultant(earthed.magnetic_field(across, parts) - plain).sum(axis=0)
            largest = np.fmax(largest, np.fmax(*change.reshape(2, -1)))
        margin += largest
    return margin
