"""The tables of results of a site, for its report and for the chapter `your_site`."""

import numpy as np

from linefields.fields.arrays import Real
from linestudy.design import BuiltLoop
from linestudy.judging.verdict import at_height
from linestudy.site.geometry import distances
from linestudy.site.model.loops import loop_currents, loop_losses
from linestudy.studies.site import SiteStudy

from .document import Numeral, ReportTable, VerdictCell
from .wording import (
    MEETS,
    NONE,
    capital,
    exact,
    field,
    fixed,
    one_line,
    percent,
    reach,
    round_distances,
    significant,
)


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
            points = np.column_stack([foot + sign * np.outer(away, right), 0 * away + height])
            columns[f"B{title}, {side}, µT"] = [
                field("B", b, limit) for b in scenario.field(points)
            ]
    east, north = map(fixed, study.route.on_map(foot))
    caption = (
        f"The magnetic field {at_height(height)}, at right angles to "
        f"{f'“{one_line(name)}”' if name else 'the line'} through the peak. Distances are from "
        f"its centre line at east {east} m and north {north} m. Left and right are as seen in "
        "the order of its stations."
    )
    caption += " The field of the other lines is included." * (len(study.route.lines) > 1)
    return ReportTable.of_columns(caption, columns)


def places(study: SiteStudy) -> ReportTable:
    """The listed places, from the highest B to the lowest."""
    ranked, limit = study.places, study.settings.magnetic_limit
    columns: dict[str, list[str]] = {
        "Rank": [Numeral(rank) for rank in range(1, len(ranked) + 1)],
        "Place": [one_line(place.name) for place in ranked],
        "East, m": [fixed(place.east) for place in ranked],
        "North, m": [fixed(place.north) for place in ranked],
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


def _caveat(study: SiteStudy) -> str:
    design, sentences = study.design, []
    if design and design.added:
        sentences.append(design.outcome)
    elif any(loop.cores for loop in study.loops):
        sentences.append("The result depends on the cores having their stated inductances.")
    if study.after.outcome == "undecided":
        sentences.append("The doubts apply to this result too.")
    return " ".join([*sentences, "The heat of a loop lowers the ampacity of the cables near it."])


def measures(study: SiteStudy) -> ReportTable:
    """The site with its loops and without, the better first, each with its caveat."""
    limit, rows = study.settings.magnetic_limit, []
    loss = significant(float(loop_losses(study.route, study.loops).sum()), 3)
    options = [
        ("With the loops" if len(study.loops) > 1 else "With the loop", study.after, loss),
        ("With no loop", study.before, NONE),
    ]
    for title, scenario, lost in options:
        judged = [one.value for one in scenario.magnetic if one.requirement.limit == limit]
        highest = max((value for value in judged if value is not None), default=np.nan)
        cells = VerdictCell(MEETS[scenario.outcome]), field("B", highest, limit)
        caveat = _caveat(study) if scenario.loops else ""
        rank = list(MEETS).index(scenario.outcome), highest
        rows.append((rank, [title, *cells, reach(scenario.reach), lost, caveat]))
    header = ("Option, by rank", "Meets the limits", "Highest B, µT", "Reach of the zone, m")
    caption = "The site with and without loops. B is the highest field where the limit is judged."
    ranked = [row for _, row in sorted(rows, key=lambda one: one[0])]
    return ReportTable(caption, (*header, "Loss, W", "Caveat"), ranked)


def loops(study: SiteStudy) -> ReportTable:
    """Every loop in place, with its current and its loss."""
    designed = {one.loop.name for one in study.design.added} if study.design else set()
    amperes = np.abs(loop_currents(study.route, study.loops)).max(axis=0)
    losses = loop_losses(study.route, study.loops)
    rows = [
        (
            one_line(loop.name),
            "designed" if loop.name in designed else "given",
            *(fixed(loop.length, 1), Numeral(len(loop.cores))),
            *(significant(current), significant(loss, 3)),
        )
        for loop, current, loss in zip(study.loops, amperes, losses, strict=True)
    ]
    header = ("Loop", "Origin", "Length of conductor, m", "Cores", "Current, A", "Loss, W")
    return ReportTable("The passive loops.", header, rows)


def corners(built: BuiltLoop) -> ReportTable:
    """Where to lay a designed loop."""
    loop = built.loop
    rows = [
        (Numeral(number), *(fixed(value, 3) for value in values))
        for number, *values in built.corner_rows()
    ]
    header = (
        "Corner",
        "Along the line, m",
        "Across the line, m",
        "Height, m",
        "East, m",
        "North, m",
    )
    caption = (
        f"The corners of loop {loop.name}, in order. Its conductor has a diameter of "
        f"{exact(1e3 * loop.diameters[0])} mm and a resistance of "
        f"{exact(1e3 * loop.resistances[0])} Ω/km."
    )
    return ReportTable(caption, header, rows)


def cores(built: BuiltLoop) -> ReportTable:
    """The cores of a designed loop."""
    rows = [
        (
            *(Numeral(core.corner), one_line(core.conductor), capital(core.direction)),
            exact(1e6 * abs(core.inductance)),
            *(fixed(1e4 * core.steel_area, 0), fixed(1e3 * core.air_gap)),
        )
        for core in built.cores
    ]
    header = ("Corner", "On conductor", "The loop passes", "Inductance, µH", "Steel area, cm²")
    return ReportTable(f"The cores of loop {built.loop.name}.", (*header, "Air gap, mm"), rows)
