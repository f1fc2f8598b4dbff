"""Figures of a reader's own site."""

import re
from itertools import zip_longest
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from linefields.csv_text import csv_text
from linefields.fields.arrays import Real, points_at
from linefields.figures.plot import Plot, log_levels
from linefields.figures.style import BLUE, GREY, INK, ORANGE, PINK, RED, SOIL
from linestudy.judging.verdict import at_height, shown
from linestudy.site.coordinates.frames import Coordinates
from linestudy.site.geometry import Plan
from linestudy.site.model.route import Route
from linestudy.site.scenario import SiteScenario
from linestudy.site.survey.contour import farthest_conductor
from linestudy.site.survey.plane import grown, site_box, within
from linestudy.studies.site import SiteStudy

FIELD = "Flux density, µT"
_MOST_NUMBERED, _MOST_BARS = 20, 15
_HALO = [withStroke(linewidth=3.2, foreground="white")]
_COORDINATE = re.compile("east|north|longitude|latitude")
_DRAWN_BEYOND = 2e4  # m of an infinite end
_GRID_POINTS = 5000
_MOST_MARGINS = 30  # the largest map, in multiples of the margin that the zone needs


class _SitePlot(Plot):
    """A figure whose numbers include map coordinates, which need more digits than a field."""

    def csv(self) -> str:
        columns = [
            [
                value if _COORDINATE.search(name) else float(f"{value:.7g}")
                for value in column.tolist()
            ]
            for name, column in self.numbers.items()
        ]
        return csv_text(list(self.numbers), zip_longest(*columns), digits=11)


def short(name: str, most: int = 28) -> str:
    """A name on one line, cut to a length that a figure has room for."""
    text = " ".join(name.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _box(seen: Real, margin: float) -> Real:
    """A box around some places, which is neither very wide nor very tall."""
    size = np.ptp(seen, axis=0) + 2 * margin
    half, middle = (
        np.maximum(size, size[::-1] / [1.3, 2.2]) / 2,
        seen.min(axis=0) + seen.max(axis=0),
    )
    return np.array([middle / 2 - half, middle / 2 + half])


def _view(study: SiteStudy) -> Real:
    """The box of the plan: around the peaks, loops, closed zones and nearby places.

    If the zone runs along the whole route and nothing marks a part of it, it shows the whole.
    If the zone would then be too thin to see, it shows the surroundings of the worst point.
    """
    states, window = (study.before, study.after), study.before.zone.window
    outlines = [line for scenario in states for line in scenario.zone.outlines]
    marked = [line for line in outlines if (line[0] == line[-1]).all()]
    marked += [loop.corners[:, :2] for loop in study.loops]
    places = study.points[:, :2]
    marked += list(places[within(grown(window, np.ptp(window, axis=0).max() / 4), places)])
    peaks = np.clip([scenario.peak(scenario.height).place for scenario in states], *window)
    depth = farthest_conductor(study.route, study.after.height)
    reach = study.before.reach if study.before.zone.traced else 0
    margin = max(2 * depth, 1.3 * reach)
    if marked:
        box = _box(np.vstack([*marked, peaks]), margin)
    else:
        box = _box(np.vstack([grown(site_box(study.route), depth), *outlines]), 0)
    if np.ptp(box, axis=0).max() < _MOST_MARGINS * margin:
        return box
    at_a_place = study.settings.limit_height is None and study.places
    worst = places[[study.after.at_places("B").argmax()]] if at_a_place else peaks[-1:]
    return _box(worst, 5 * margin)


def _own_box(site: Coordinates, box: Real) -> Real:
    """A box in the user's coordinates that holds a local one, which may be turned against it."""
    corners = site.own(points_at(box[:, :1], box[:, 1]))
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _frame(ax: Axes, site: Coordinates, local: Real) -> None:
    """Show a local box in the user's coordinates, with one scale on the ground for both axes."""
    box, (across, up) = _own_box(site, local), site.axes.titles
    middle, *steps = site.from_own(box.mean(axis=0) + 1e-3 * np.eye(3, 2, -1))
    east, north = np.linalg.norm(np.subtract(steps, middle), axis=1)
    ax.set(xlim=box[:, 0], ylim=box[:, 1], aspect=round(north / east, 3), xlabel=across, ylabel=up)
    ax.ticklabel_format(style="plain", useOffset=False)
    if site.projection or np.abs(box[:, 0]).max() >= 1e4:  # map coordinates need room
        ax.xaxis.set_major_locator(MaxNLocator(4))
        ax.tick_params(axis="x", labelrotation=40)
        for label in ax.get_xticklabels():
            label.set(horizontalalignment="right", rotation_mode="anchor")


def _draw_profile(plot: Plot, ax: Axes, route: Route, plan: Plan, height: float) -> None:
    """The ground along one line, and the height of the map above it."""
    along = np.unique(np.r_[plan.along, plan.profile[:, 0]])
    levels = route.datum + plan.ground(along)
    plot.add_key("Ground", ax.plot(along, levels, "-", color=GREY, linewidth=1.2)[0])
    above = ax.plot(along, levels + height, ":", color=ORANGE, linewidth=1.4)[0]
    plot.add_key("Height of the map", above)


def _draw_lines(plot: Plot, ax: Axes, study: SiteStudy, colour: str, loops: bool) -> None:
    route = study.route
    for wire in route.wires:
        path = route.coordinates.own(wire.polyline(tolerance=np.inf, far=_DRAWN_BEYOND))
        ax.plot(*path[:, :2].T, "-", color=colour, linewidth=0.5)
    for loop in study.loops if loops else ():
        corners = route.coordinates.own(np.vstack([loop.corners, loop.corners[:1]]))
        plot.add_key("Loop", ax.plot(*corners[:, :2].T, "-", color=PINK, linewidth=1.3)[0])


def _draw_places(plot: Plot, panel: int, study: SiteStudy) -> None:
    """Mark the places, and number the worst ones by their rank."""
    if study.places:
        spots = np.array([(place.east, place.north) for place in study.places])
        plot.dots(spots, "Place, with its rank", panel=panel, marker="s")
        for rank, spot in enumerate(spots[:_MOST_NUMBERED].tolist(), 1):
            plot.axes[panel].annotate(
                str(rank), spot, (5, 5), textcoords="offset points", path_effects=_HALO
            )


def _draw_zone(
    plot: Plot, ax: Axes, study: SiteStudy, scenario: SiteScenario, label: str, old: bool
) -> None:
    look: dict[str, Any] = {"color": INK, "ls": "--"} if old else {"color": RED, "ls": "-"}
    for outline in scenario.zone.outlines:
        x, y = study.route.coordinates.own(outline).T
        ax.plot(x, y, linewidth=1.6, path_effects=_HALO, **look)
        plot.add_key(label, Line2D([], [], **look))


def layout(study: SiteStudy) -> Plot:
    """The lines, stations, loops and places as they were read, in plan and in elevation."""
    route, view = study.route, _view(study)
    whole = np.vstack([site_box(route, study.after.extra), view])
    site, box = route.coordinates, _box(whole, 0.05 * np.ptp(whole, axis=0).max())
    width, depth = np.ptp(box, axis=0)
    beside = depth > 0.7 * width
    height = 3.9 if beside else 2.9 + 5.5 * depth / width
    plot = _SitePlot("layout", columns=1 + beside, rows=2 - beside, height=height)
    top, side = plot.axes
    if not beside and (grid := top.get_gridspec()):
        grid.set_height_ratios([5.5 * depth / width, 1.4])
    _draw_lines(plot, top, study, BLUE, loops=True)
    stations = site.own(np.vstack([plan.places for plan in route.plans]))
    for title, values in zip(site.axes.titles, stations.T, strict=True):
        plot.record(f"Station {title}", values)
    plot.add_key("Conductor", Line2D([], [], color=BLUE, linestyle="-", linewidth=1))
    plot.add_key("Station", top.plot(*stations.T, "o", color=INK, ms=3, linestyle="")[0])
    _draw_places(plot, 0, study)
    mapped = _own_box(site, view)
    corner, size = mapped[0].tolist(), np.ptp(mapped, axis=0)
    frame = Rectangle(corner, size[0], size[1], color=SOIL, zorder=0)
    plot.add_key("Area of the map", top.add_patch(frame))
    _frame(top, site, box)
    top.set_title("Plan")

    for line, plan in zip(route.lines, route.plans, strict=True):
        t = np.linspace(0, 1, 17)
        for wire in (wire for wire in route.wires if wire.line == line.name):
            z, along = route.datum + wire.corners[:, 2:], wire.along[:, None]
            levels = z[:-1] + t * np.diff(z, axis=0) - 4 * wire.sags[:, None] * t * (1 - t)
            distances = along[:-1] + t * np.diff(along, axis=0)
            side.plot(distances.ravel(), levels.ravel(), "-", color=BLUE, linewidth=0.8)
        _draw_profile(plot, side, route, plan, study.after.height)
    upward = "Level, m" if route.has_ground else "Height, m"
    side.set(xlabel="Distance along each line, m", ylabel=upward, title="Elevation")
    side.margins(y=0.15)
    return plot


def plan(study: SiteStudy, name: str = "plan") -> Plot:
    """The field in plan with the limit's contour, without the loops and with them."""
    box = _view(study)
    width, depth = np.ptp(box, axis=0)
    site = study.route.coordinates
    own = _own_box(site, box)
    x, y = (
        np.linspace(own[0, axis], own[1, axis], round(np.sqrt(_GRID_POINTS * ratio)))
        for axis, ratio in enumerate((width / depth, depth / width))
    )
    points = study.route.ground.lift(site.from_own(points_at(x, y[:, None])), study.after.height)
    states = {"Without loops": study.before, "With loops": study.after}
    if not study.loops:
        states = {"The field": study.before}
    fields = [1e6 * scenario.field(points).reshape(len(y), -1) for scenario in states.values()]
    columns = len(states) if depth > 0.6 * width else 1
    rows = len(states) // columns
    height = min(0.55 + rows * (0.7 + (5.2, 2.4)[columns - 1] * depth / width), 3.4 + 1.8 * rows)
    plot = _SitePlot(name, columns=columns, rows=rows, height=height)

    levels, limit = log_levels(*fields), shown("B", study.after.limit, 12)
    for panel, ((title, scenario), field) in enumerate(zip(states.items(), fields, strict=True)):
        ax = plot.map(
            (site.axes.titles[0], x),
            (site.axes.titles[1], y),
            (FIELD, field),
            levels,
            panel=panel,
            title=f"{title}, {at_height(scenario.height)}",
            bar=rows > 1 or panel == columns - 1,
        )
        _draw_lines(plot, ax, study, "white", loops=bool(scenario.loops))
        if scenario.loops:
            _draw_zone(plot, ax, study, study.before, f"{limit} without loops", old=True)
        _draw_zone(plot, ax, study, scenario, f"Limit, {limit}", old=False)
        top = site.own(scenario.peak(scenario.height).place)
        plot.dots(top[None], "Peak", panel=panel, marker="^")
        _draw_places(plot, panel, study)
        _frame(ax, site, box)
    return plot


def ranking(study: SiteStudy, name: str = "ranking") -> Plot:
    """The field at the worst places, against the limit. It is empty if no places are listed."""
    places = study.places[:_MOST_BARS]
    plot = Plot(name, height=1.3 + 0.32 * max(len(places), 2))
    ax, rows = plot.axes[0], np.arange(len(places))
    bars = {"With loops" if study.loops else "At the place": [1e6 * one.b for one in places]}
    if study.loops:
        bars["Without loops"] = [1e6 * one.b_without_loops for one in places]
    thickness = 0.8 / len(bars)
    for index, (label, values) in enumerate(bars.items()):
        plot.record(f"{label} {FIELD}", values)
        middles = rows + (index - (len(bars) - 1) / 2) * thickness
        drawn = ax.barh(middles, values, 0.9 * thickness, color=(BLUE, "#BBBBBB")[index])
        ax.bar_label(drawn, fmt="%.3g", padding=3, fontsize=8.5, path_effects=_HALO)
        if study.loops and places:
            plot.add_key(label, drawn)
    limit = 1e6 * study.settings.magnetic_limit
    if limit < 3 * max((value for values in bars.values() for value in values), default=np.inf):
        plot.guide(f"Limit, {limit:g} µT", x=limit)
    ax.set_yticks(rows, [f"{rank}. {short(one.name)}" for rank, one in enumerate(places, 1)])
    ax.set(xlabel=FIELD, ylim=(max(len(places), 1) - 0.4, -0.6))
    ax.margins(x=0.08)
    if not places:
        ax.text(0.5, 0.5, "No places were listed.", ha="center", transform=ax.transAxes)
    return plot
