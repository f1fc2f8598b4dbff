"""The cases with which the chapter `your_site` shows when a cross-section is enough."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from linefields.fields.arrays import Real, points_at
from linestudy.section.model.corridor import Corridor
from linestudy.site.geometry import RouteLine, Station
from linestudy.site.model.route import Route
from linestudy.site.survey.plane import peak

#: The height of the plane, and the length over which the cables spread, in m.
HEIGHT, TAPER = 0.5, 3.0


def bay_sections() -> tuple[Corridor, Corridor]:
    """The sections of the example `joint_bay`: the trench, and the bay itself."""
    stations = Route.read("joint_bay").lines[0].stations
    return stations[0].section, stations[2].section


def bay_route(trench: Corridor, bay: Corridor, length: float = 10.0) -> Route:
    """A straight route to the north, with a bay of this length in m at the map's origin."""
    north = np.array([-1, -1, 1, 1]) * length / 2 + [-TAPER, 0, 0, TAPER]
    sections = (trench, bay, bay, trench)
    return Route([RouteLine("", [Station(0, *one) for one in zip(north, sections, strict=True)])])


def deeper(section: Corridor, extra: float) -> Corridor:
    """A section with every conductor `extra` m lower."""
    return section.with_conductors(replace(c, y=c.y - extra) for c in section.conductors)


def section_ut(section: Corridor, x: ArrayLike, height: float = HEIGHT) -> Real:
    """The field of a cross-section alone, in µT."""
    return 1e6 * section.worst_field(points_at(x, height)).field


def bay_errors(lengths: Real, distances: Real) -> Real:
    """The error in % of the bay's cross-section, at distances to the side of a bay's middle.

    There is a row for each distance and a column for each length of bay, both in m.
    """
    trench, bay = bay_sections()
    places = points_at(distances, 0, HEIGHT)
    real = np.array([bay_route(trench, bay, length).b_ut(places) for length in lengths])
    return np.asarray(100 * (section_ut(bay, distances) / real - 1).T)


def bend_errors(turns: Real, before: Real, aside: float = 10.0) -> Real:
    """The error in % of the trench's cross-section, `aside` m from it on the inside of a bend.

    There is a row for each distance in m `before` the bend's bisector, measured along the first
    leg, and a column for each angle of turn in degrees.
    """
    trench, errors = bay_sections()[0], []
    for turn in np.radians(turns):
        corners = ((0, -1), (0, 0), (np.sin(turn), np.cos(turn)))
        route = Route([RouteLine("", [Station(east, north, trench) for east, north in corners])])
        places = points_at(aside, -aside * np.tan(turn / 2) - before, HEIGHT)
        errors.append(100 * (section_ut(trench, aside) / route.b_ut(places) - 1))
    return np.transpose(errors)


def findings() -> dict[str, float]:
    """The numbers that the chapter's text quotes about the joint bay, in µT and %."""
    trench, bay = bay_sections()
    route = bay_route(trench, bay)
    errors = bay_errors(np.geomspace(1, 100, 201), np.array([0.0]))
    turns = bend_errors(np.array([30.0, 90.0]), np.zeros(1))
    return {
        "bay_peak_ut": 1e6 * peak(route, HEIGHT).field,
        "bay_section_ut": float(section_ut(bay, 0)[0]),
        "trench_section_ut": float(section_ut(trench, 0)[0]),
        "house_ut": float(route.b_ut([[10, 0, HEIGHT]])[0]),
        "house_section_ut": float(section_ut(bay, 10)[0]),
        "largest_shortfall_percent": float(-errors.min()),
        "bend_30_shortfall_percent": float(-turns[0, 0]),
        "bend_90_shortfall_percent": float(-turns[0, 1]),
    }
