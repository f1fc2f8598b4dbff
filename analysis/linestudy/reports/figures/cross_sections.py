"""Drawings to scale of a line's cross-section: its conductors, and its zone."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke

from linefields.fields.arrays import Real, points_at
from linefields.figures.plot import Plot, log_levels
from linefields.figures.style import BLUE, GREEN, GREY, INK, ORANGE, RED, SOIL
from linestudy.judging.verdict import shown
from linestudy.section.zones.profiles import rounded_up
from linestudy.section.zones.zone import Zone
from linestudy.studies.line import LineStudy

ACROSS, HEIGHT, FIELD = "Across the line x, m", "Height y, m", "Flux density, µT"
_KINDS = {"Energised": (BLUE, "o"), "Earthed": (GREY, "v"), "Loop": (GREEN, "s")}
_MOST_LABELS, _MOST_PLACES = 40, 20
#: Width over height of the zone's panel.
_ASPECT = 1.4
_HALO = [withStroke(linewidth=3, foreground="white")]


def shortened(name: str, most: int) -> str:
    """A user's name on one line, of at most so many characters."""
    text = " ".join(name.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _name(ax: Axes, places: Real, names: list[str]) -> None:
    """Name each point on the first side where the name covers no other name or point."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    spots = (places - [left, bottom]) * min(460 / (right - left), 230 / (top - bottom))  # in points
    taken = [(x, y, 5.0, 5.0) for x, y in spots]
    for place, (x, y), name in zip(places, spots, names, strict=True):
        text = shortened(name, 18)
        half = 2.9 * len(text) + 1
        offsets = [(0, -13), (0, 13), (half + 8, 0), (-half - 8, 0)]
        offsets += [
            (side * (half + 4), rise) for rise in (26, -26, 40, -40, 54, -54) for side in (0, 1, -1)
        ]
        free = (
            (dx, dy)
            for dx, dy in offsets
            if all(abs(x + dx - u) > half + w or abs(y + dy - v) > 6 + h for u, v, w, h in taken)
        )
        dx, dy = next(free, offsets[0])
        taken.append((x + dx, y + dy, half, 6.0))
        leader = {"arrowstyle": "-", "color": GREY, "linewidth": 0.6} if abs(dy) > 13 else None
        ax.annotate(
            text,
            tuple(place),
            (dx, dy),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=9,
            arrowprops=leader,
        )


def _write(ax: Axes, words: str, at: Any, offset: tuple[float, float], **look: Any) -> None:
    """Words at an offset in points, readable on any background."""
    usual: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 9, "path_effects": _HALO}
    ax.annotate(words, at, offset, textcoords="offset points", zorder=7, **(usual | look))


def _ground(ax: Axes) -> None:
    ax.axhline(0, color=INK, linewidth=0.9)
    _write(ax, "Ground", (ax.get_xlim()[0], 0), (4, -3), ha="left", va="top")


def cross_section(study: LineStudy, name: str = "cross_section") -> Plot:
    """The conductors as they were read, to scale."""
    plot, conductors = Plot(name, height=4.0), study.line.conductors
    ax, places, height = plot.axes[0], study.line.positions, study.present.judged_height
    plot.record(ACROSS, places[:, 0])
    plot.record(HEIGHT, places[:, 1])
    heights = [0, height, *places[:, 1], *(c.y for c in conductors)]
    half = max(0.36 * np.ptp(places[:, 0]), 0.66 * np.ptp(heights), 0.1)
    x, y = (places[:, 0].min() + places[:, 0].max()) / 2, (min(heights) + max(heights)) / 2
    ax.set(xlim=(x - 2 * half, x + 2 * half), ylim=(y - half, y + half), aspect="equal")
    ax.set(xlabel=ACROSS, ylabel=HEIGHT)
    ax.axhspan(y - half, 0, color=SOIL, zorder=0)
    _ground(ax)
    plot.add_key(f"Height of {height:g} m", ax.axhline(height, color=GREY, lw=1, ls="--"))
    for c in conductors:
        kind = "Loop" if c.loop else "Energised" if c.energised else "Earthed"
        colour, marker = _KINDS[kind]
        plot.add_key(kind, ax.plot(c.x, c.lowest, color=colour, marker=marker, ms=5, ls="")[0])
        if c.outer_radius:
            ax.add_patch(Circle((c.x, c.lowest), c.outer_radius, fill=False, color=INK, lw=0.7))
        if c.sag:
            (drop,) = ax.plot([c.x] * 2, [c.y, c.lowest], color=ORANGE, ls=":", lw=1.2, zorder=1)
            plot.add_key("Sag, from the tower", drop)
        if c.bonding == "both_ends":
            (ring,) = ax.plot(c.x, c.lowest, "o", color=RED, mfc="none", ms=10)
            plot.add_key("Bonded at both ends", ring)
    if len(conductors) <= _MOST_LABELS:
        _name(ax, places, [c.name for c in conductors])
    return plot


def _frame(study: LineStudy) -> tuple[Real, Real, Real]:
    """The corners of the zone's panel, and which of the highest places are near enough for it."""
    zone, line = study.zone, study.line
    held = [*line.positions, (study.centre, 0), (study.centre, study.present.judged_height)]
    if zone:
        held += [(zone.x_min, zone.bottom), (zone.x_max, zone.top)]
    low, high = np.min(held, axis=0), np.max(held, axis=0)
    size = max(*(high - low), 0.1)
    highest = study.present.places[:_MOST_PLACES]
    places = np.array([(one.x, one.height) for one in highest]).reshape(-1, 2)
    near = (np.abs(places - (low + high) / 2) < (1.5 * size, size)).all(axis=1)
    low, high = np.min([low, *places[near]], axis=0), np.max([high, *places[near]], axis=0)
    # There is room for the dimensions above the zone and beside it.
    low, high = low - size * np.array([0.14, 0.07]), high + size * np.array([0.14, 0.17])
    half = max((high - low) / (_ASPECT, 1)) / 2 * np.array([_ASPECT, 1])
    return (low + high) / 2 - half, (low + high) / 2 + half, near


def _dimensions(ax: Axes, zone: Zone, centre: float) -> None:
    """The reach to each side above the zone, and the height of its top on the right."""
    gap = 0.055 * float(np.ptp(ax.get_ylim()))
    level, side = max(zone.top, 0) + gap, max(zone.x_max, centre) + gap
    thin: dict[str, Any] = {"color": INK, "linewidth": 0.6, "linestyle": "-"}
    arrow = {"arrowstyle": "<->", "color": INK, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 0}
    ax.plot([centre] * 2, [zone.bottom, level + gap / 3], color=INK, linewidth=0.6, linestyle="-.")
    for sign, reach, (x, y, _) in zip((-1, 1), zone.distances(centre), zone.extremes, strict=False):
        if reach:
            ax.plot([x, x], [y, level + gap / 3], **thin)
            ax.annotate("", (x, level), (centre, level), arrowprops=arrow)
            words = f"{rounded_up(reach):.2f} m"
            if reach > 3.5 * gap:
                _write(ax, words, ((x + centre) / 2, level), (0, 8))
            else:  # in the middle, it would cross the centre line
                _write(
                    ax, words, (centre, level), (4 * sign, 10), ha="left" if sign > 0 else "right"
                )
    ax.plot([zone.extremes[2, 0], side + gap / 3], [zone.top] * 2, **thin)
    ax.annotate("", (side, zone.top), (side, 0), arrowprops=arrow)
    top = f"{rounded_up(zone.top):.2f} m".replace("-", "−")
    # Its figure stands at the upper end, clear of the ground and of the places on it.
    _write(ax, top, (side, max(zone.top, 0)), (-6, 3), ha="left", va="bottom")


def field_map(study: LineStudy, name: str = "field_map") -> Plot:
    """B in cross-section, with the whole zone, its dimensions and the listed places."""
    plot, (low, high, near) = Plot(name, height=4.9), _frame(study)
    x, y = np.linspace(low[0], high[0], 84), np.linspace(low[1], high[1], 60)
    field = 1e6 * study.line.worst_field(points_at(x, y[:, None])).field.reshape(len(y), -1)

    ax = plot.map((ACROSS, x), (HEIGHT, y), (FIELD, field), log_levels(field), colours="Blues")
    ax.set(xlim=x[[0, -1]], ylim=y[[0, -1]], aspect="equal")
    _ground(ax)
    if zone := study.zone:
        for outline in zone.outlines:
            (edge,) = ax.plot(*outline.T, color=RED, linestyle="-", zorder=4)
            plot.add_key(f"Edge of the zone, {shown('B', zone.limit, 12)}", edge)
        _dimensions(ax, zone, study.centre)
    dots = ax.plot(
        *study.line.positions.T, "o", mfc="white", mec=INK, mew=0.7, ms=3.5, ls="", zorder=5
    )
    plot.add_key("Conductors", dots[0])
    drawn = [(index + 1, study.present.places[index]) for index in np.flatnonzero(near)]
    if drawn:
        spots = np.array([(one.x, one.height) for _, one in drawn])
        marks = ax.plot(*spots.T, "s", mfc="white", mec=INK, ms=5, ls="", zorder=6)
        plot.add_key("Places, by rank", marks[0])
    for rank, place in drawn:
        _write(ax, str(rank), (place.x, place.height), (5, 4), ha="left", weight="bold")
    return plot
