"""The tables of results of a site, for its report and for the chapter `your_site`."""

import numpy as np

from linefields.fields.arrays import Real
from linestudy.judging.verdict import at_height
from linestudy.site.coordinates.frames import DEGREES
from linestudy.site.geometry import distances
from linestudy.studies.site import SiteStudy

from .document import Numeral, ReportTable, VerdictCell
from .wording import (
    exact,
    field,
    fixed,
    one_line,
    percent,
    round_distances,
    significant,
)


def position(study: SiteStudy, place: Real) -> str:
    """A local place in the user's coordinates, such as "east 1.00 m and north 2.00 m"."""
    site = study.route.coordinates
    unit = "°" if site.axes == DEGREES else f" {site.axes.symbol}"
    pairs = zip(site.axes.names, site.own(place).tolist(), strict=True)
    return " and ".join(f"{name} {fixed(value, site.axes.decimals)}{unit}" for name, value in pairs)


def _transect(study: SiteStudy) -> tuple[str, Real, Real]:
    """The line nearest to the peak, its point nearest to it, and the unit vector to its right."""
    route, top = study.route, study.after.peak(study.after.height).place
    name = min(
        (line.name for line in route.lines),
        key=lambda name: round(float(route.distance_from(name, top[None])[0]), 3),
    )
    path = route.centre_line(name)
    path = path[np.r_[True, np.diff(path, axis=0).any(axis=1)]]
    leg = int(distances(path[:-1], path[1:], top[None]).round(3).argmin())
    start, step = path[leg], path[leg + 1] - path[leg]
    length = float(np.hypot(*step))
    along = step / length
    foot = start + np.clip((top - start) @ along, 0, length) * along
    return name, foot, np.array([along[1], -along[0]])


def against_distance(study: SiteStudy) -> ReportTable:
    """B on both sides of the line, at right angles to it through the peak."""
    (name, foot, right), height, limit = _transect(study), study.after.height, study.after.limit
    wires = [wire for wire in study.route.wires if wire.line == name]
    scale = min(abs(c.lowest - height) + abs(c.x) for wire in wires for c in wire.conductors)
    away = round_distances(max(scale, 0.1), max(study.before.reach, study.after.reach))
    states = {" with loops": study.after, " without loops": study.before}
    columns = {"Distance, m": list(map(exact, away))}
    for title, scenario in states.items() if study.loops else [("", study.before)]:
        for side, sign in (("left", -1), ("right", 1)):
            points = study.route.ground.lift(foot + sign * np.outer(away, right), height)
            columns[f"B{title}, {side}, µT"] = [
                field("B", b, limit) for b in scenario.field(points)
            ]
    caption = (
        f"The magnetic field {at_height(height)}, at right angles to "
        f"{f'“{one_line(name)}”' if name else 'the line'} through the peak. Distances are from "
        f"its centre line at {position(study, foot)}. Left and right are as seen in "
        "the order of its stations."
    )
    caption += " The field of the other lines is included." * (len(study.route.lines) > 1)
    return ReportTable.of_columns(caption, columns)


def places(study: SiteStudy) -> ReportTable:
    """The listed places, from the highest B to the lowest."""
    ranked, limit = study.places, study.settings.magnetic_limit
    axes = study.route.coordinates.axes
    columns: dict[str, list[str]] = {
        "Rank": [Numeral(rank) for rank in range(1, len(ranked) + 1)],
        "Place": [one_line(place.name) for place in ranked],
        axes.titles[0]: [fixed(place.east, axes.decimals) for place in ranked],
        axes.titles[1]: [fixed(place.north, axes.decimals) for place in ranked],
        "Height, m": [fixed(place.height) for place in ranked],
        "B, µT": [field("B", place.b, limit) for place in ranked],
        "Share of the limit, %": [percent(place.b / limit) for place in ranked],
    }
    if study.loops:
        columns["B without loops, µT"] = [field("B", one.b_without_loops, limit) for one in ranked]
    if any(place.flow for place in ranked):
        columns["Worst directions of flow"] = [one_line(place.flow) for place in ranked]
    columns["Over the limit"] = [
        VerdictCell("yes" if study.after.is_over("B", place.b) else "no") for place in ranked
    ]
    caption = "The listed places, each at its own height, ranked by the magnetic field."
    return ReportTable.of_columns(caption, columns)


def currents(study: SiteStudy) -> ReportTable:
    """The current of each conductor of the route, induced currents included."""
    route = study.route
    rows = [
        (one_line(wire.line), one_line(wire.name), significant(current))
        for wire, current in zip(route.wires, np.abs(route.currents).max(axis=0), strict=True)
    ]
    skipped = int(len(route.lines) == 1)
    caption = "The net current along each conductor, with any that is induced in it or its shield."
    header = ("Line", "Conductor", "Current, A")
    return ReportTable(caption, header[skipped:], [row[skipped:] for row in rows])
