"""Figures of a reader's own site."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from linefields.fields.arrays import Real, points_at
from linefields.figures.plot import Plot, log_levels
from linefields.figures.style import BLUE, GREY, INK, ORANGE, PINK, RED, SOIL
from linestudy.judging.verdict import at_height, shown
from linestudy.site.geometry import FAR
from linestudy.site.scenario import SiteScenario
from linestudy.site.survey.plane import grown, site_box, within
from linestudy.studies.site import SiteStudy

EAST, NORTH, FIELD = "East, m", "North, m", "Flux density, µT"
_MOST_NUMBERED, _MOST_BARS = 20, 15
_HALO = [withStroke(linewidth=3.2, foreground="white")]
_GRID_POINTS = 5000
_MOST_MARGINS = 30  # the largest map, in multiples of the margin that the zone needs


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
    depth = max(np.abs(w.corners[:, 2] - study.after.height).max() for w in study.route.wires)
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


def _frame(ax: Axes, box: Real) -> None:
    ax.set(xlim=box[:, 0], ylim=box[:, 1], aspect="equal", xlabel=EAST, ylabel=NORTH)
    ax.ticklabel_format(style="plain")
    if np.abs(box[:, 0]).max() >= 1e4:  # map coordinates need room
        ax.xaxis.set_major_locator(MaxNLocator(4))


def _draw_lines(plot: Plot, ax: Axes, study: SiteStudy, colour: str, loops: bool) -> None:
    route = study.route
    for wire in route.wires:
        path = route.on_map(wire.polyline(tolerance=np.inf, far=FAR / 1e3))
        ax.plot(*path[:, :2].T, "-", color=colour, linewidth=0.5)
    for loop in study.loops if loops else ():
        corners = route.on_map(np.vstack([loop.corners, loop.corners[:1]]))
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
        x, y = study.route.on_map(outline).T
        ax.plot(x, y, linewidth=1.6, path_effects=_HALO, **look)
        plot.add_key(label, Line2D([], [], **look))


def layout(study: SiteStudy) -> Plot:
    """The lines, stations, loops and places as they were read, in plan and in elevation."""
    route, view = study.route, _view(study)
    whole = np.vstack([site_box(route, study.after.extra), view])
    box = route.on_map(_box(whole, 0.05 * np.ptp(whole, axis=0).max()))
    width, depth = np.ptp(box, axis=0)
    beside = depth > 0.7 * width
    height = 3.9 if beside else 2.9 + 5.5 * depth / width
    plot = Plot("layout", columns=1 + beside, rows=2 - beside, height=height)
    top, side = plot.axes
    if not beside and (grid := top.get_gridspec()):
        grid.set_height_ratios([5.5 * depth / width, 1.4])
    _draw_lines(plot, top, study, BLUE, loops=True)
    stations = route.on_map(np.vstack([plan.places for plan in route.plans]))
    plot.record(f"Station {EAST}", stations[:, 0])
    plot.record(f"Station {NORTH}", stations[:, 1])
    plot.add_key("Conductor", Line2D([], [], color=BLUE, linestyle="-", linewidth=1))
    plot.add_key("Station", top.plot(*stations.T, "o", color=INK, ms=3, linestyle="")[0])
    _draw_places(plot, 0, study)
    corner, size = route.on_map(view[0]).tolist(), np.ptp(view, axis=0)
    frame = Rectangle(corner, size[0], size[1], color=SOIL, zorder=0)
    plot.add_key("Area of the map", top.add_patch(frame))
    _frame(top, box)
    top.set_title("Plan")

    for line, plan in zip(route.lines, route.plans, strict=True):
        along, t = np.r_[0, plan.lengths.cumsum()], np.linspace(0, 1, 17)
        for wire in (wire for wire in route.wires if wire.line == line.name):
            z = wire.corners[:, 2:]
            heights = z[:-1] + t * np.diff(z, axis=0) - 4 * wire.sags[:, None] * t * (1 - t)
            distances = along[:-1, None] + t * plan.lengths[:, None]
            side.plot(distances.ravel(), heights.ravel(), "-", color=BLUE, linewidth=0.8)
    plot.add_key("Ground", side.axhline(0, color=GREY, linewidth=1.2))
    plane = side.axhline(study.after.height, color=ORANGE, linestyle=":", linewidth=1.4)
    plot.add_key("Height of the map", plane)
    side.set(xlabel="Distance along each line, m", ylabel="Height, m", title="Elevation")
    side.margins(y=0.15)
    return plot


def plan(study: SiteStudy, name: str = "plan") -> Plot:
    """The field in plan with the limit's contour, without the loops and with them."""
    box = _view(study)
    width, depth = np.ptp(box, axis=0)
    x, y = (
        np.linspace(box[0, axis], box[1, axis], round(np.sqrt(_GRID_POINTS * ratio)))
        for axis, ratio in enumerate((width / depth, depth / width))
    )
    points = points_at(x, y[:, None], study.after.height)
    states = {"Without loops": study.before, "With loops": study.after}
    if not study.loops:
        states = {"The field": study.before}
    fields = [1e6 * scenario.field(points).reshape(len(y), -1) for scenario in states.values()]
    columns = len(states) if depth > 0.6 * width else 1
    rows = len(states) // columns
    height = min(0.55 + rows * (0.7 + (5.2, 2.4)[columns - 1] * depth / width), 3.4 + 1.8 * rows)
    plot = Plot(name, columns=columns, rows=rows, height=height)

    east, north = x + study.route.origin[0], y + study.route.origin[1]
    levels, limit = log_levels(*fields), shown("B", study.after.limit, 12)
    for panel, ((title, scenario), field) in enumerate(zip(states.items(), fields, strict=True)):
        ax = plot.map(
            (EAST, east),
            (NORTH, north),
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
        top = study.route.on_map(scenario.peak(scenario.height).place)
        plot.dots(top[None], "Peak", panel=panel, marker="^")
        _draw_places(plot, panel, study)
        _frame(ax, study.route.on_map(box))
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
