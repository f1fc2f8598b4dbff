"""Figures of the chapter on a reader's own line."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from ..corridor.study import Study
from ..fields.arrays import Real, points_at
from ..fields.phasors import resultant
from .plot import Plot, log_levels
from .style import BLUE, GREEN, GREY, INK, ORANGE, RED, SOIL

_ACROSS, _HEIGHT, _FIELD = "Across the line x, m", "Height y, m", "Flux density, µT"
_KINDS = {"Fed or live": (BLUE, "o"), "Earthed": (GREY, "v"), "Loop": (GREEN, "s")}
_MOST_LABELS = 40


def _window(study: Study) -> Real:
    """Places across the line that take in the conductors, the limit's reach and the house."""
    (x, y), settings = study.line.positions.T, study.settings
    near = np.ptp(x) / 2 + 3 * np.abs(y - settings.height_m).min() + 0.1
    limits = (
        *study.present.exposure.distances(study.centre),
        *study.electric.distances(study.centre),
    )
    house = 0 if settings.house_x_m is None else abs(settings.house_x_m - study.centre)
    reach = max(near, 1.25 * max(*limits, house, *np.abs(x - study.centre)))
    # Denser towards the centre, in case the limit reaches far beyond the conductors.
    stretch = np.arcsinh(reach / near)
    return np.asarray(study.centre + near * np.sinh(stretch * np.linspace(-1, 1, 401)))


def _label(ax: Axes, places: Real, names: list[str]) -> None:
    """Name each point on the first side where the name covers no other name or point."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    spots = (places - [left, bottom]) * min(460 / (right - left), 230 / (top - bottom))  # in points
    taken = [(x, y, 5.0, 5.0) for x, y in spots]
    for place, (x, y), name in zip(places, spots, names, strict=True):
        text = " ".join(name.split())
        text = text if len(text) <= 18 else text[:17] + "…"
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


def cross_section(study: Study) -> Plot:
    """The conductors as they were read, to scale."""
    plot, conductors = Plot("cross_section", height=4.0), study.line.conductors
    ax, places, height = plot.axes[0], study.line.positions, study.settings.height_m
    plot.record(_ACROSS, places[:, 0])
    plot.record(_HEIGHT, places[:, 1])
    heights = [0, height, *places[:, 1], *(c.y for c in conductors)]
    half = max(0.36 * np.ptp(places[:, 0]), 0.66 * np.ptp(heights), 0.1)
    x, y = (places[:, 0].min() + places[:, 0].max()) / 2, (min(heights) + max(heights)) / 2
    ax.set(
        xlim=(x - 2 * half, x + 2 * half),
        ylim=(y - half, y + half),
        aspect="equal",
        xlabel=_ACROSS,
        ylabel=_HEIGHT,
    )
    ax.axhspan(y - half, 0, color=SOIL, zorder=0)
    plot.guide("Profile", y=height)
    for c in conductors:
        kind = "Loop" if c.loop else "Fed or live" if c.current or c.voltage else "Earthed"
        colour, marker = _KINDS[kind]
        plot.add_key(kind, ax.plot(c.x, c.lowest, color=colour, marker=marker, ms=5, ls="")[0])
        if c.outer_radius:
            ax.add_patch(
                Circle((c.x, c.lowest), c.outer_radius, fill=False, color=INK, linewidth=0.7)
            )
        if c.sag:
            plot.add_key(
                "Sag, from the tower",
                ax.plot([c.x] * 2, [c.y, c.lowest], color=ORANGE, ls=":", lw=1.2, zorder=1)[0],
            )
        if c.bonding == "both_ends":
            plot.add_key(
                "Bonded shield", ax.plot(c.x, c.lowest, "o", color=RED, mfc="none", ms=10)[0]
            )
    if len(conductors) <= _MOST_LABELS:
        _label(ax, places, [c.name for c in conductors])
    return plot


def _mark_house(plot: Plot, study: Study, panel: int = 0) -> None:
    if study.settings.house_x_m is not None:
        plot.guide("House", x=study.settings.house_x_m, panel=panel)


def profiles(study: Study, name: str = "profiles") -> Plot:
    """B across the line, and E if there is any."""
    x, settings = _window(study), study.settings
    columns = study.line.profile(x, height_m=settings.height_m)
    panels = [(_FIELD, "b_ut", "b_max_ut", 1e6 * settings.magnetic_limit, study.present.exposure)]
    if study.electric.peak:
        limit = (settings.electric_limit or np.inf) / 1e3
        panels.append(
            ("Electric field, kV/m", "e_kv_per_m", "e_max_kv_per_m", limit, study.electric)
        )
    plot = Plot(name, rows=len(panels), height=1.2 + 1.9 * len(panels))
    for panel, (label, plain, major, limit, found) in enumerate(panels):
        ax = plot.lines(
            (_ACROSS, x),
            label,
            {"Resultant": columns[plain], "Major axis": columns[major]},
            panel=panel,
        )
        if limit < 3 * columns[plain].max():
            plot.guide("Limit", y=limit, panel=panel)
        for stretch in found.exceeded:
            plot.add_key("Exceeded", ax.axvspan(*stretch, color=ORANGE, alpha=0.15, linewidth=0))
        _mark_house(plot, study, panel)
        ax.set_ylim(bottom=0)
    return plot


def field_map(study: Study) -> Plot:
    """B in cross-section, with the limit's contour."""
    plot, window, limit = (
        Plot("field_map", height=3.8),
        _window(study),
        1e6 * study.settings.magnetic_limit,
    )
    heights = [study.settings.height_m, 0, *study.line.positions[:, 1]]
    margin = 0.22 * np.ptp(window)
    x, y = (
        np.linspace(window[0], window[-1], 90),
        np.linspace(min(heights) - margin, max(heights) + margin, 60),
    )
    field = 1e6 * resultant(study.line.magnetic_field(points_at(x, y[:, None]))).reshape(len(y), -1)
    ax = plot.map((_ACROSS, x), (_HEIGHT, y), (_FIELD, field), log_levels(field))
    plot.outline(x, y, field, limit, f"Limit, {limit:g} µT")
    ax.axhline(0, color="white", linewidth=1)
    plot.dots(study.line.positions, "Conductors")
    return plot


def remedies(study: Study) -> Plot:
    """B across the line with each remedy."""
    plot, x = Plot("remedies"), _window(study)
    points = points_at(x, study.settings.height_m)
    curves = {one.title: 1e6 * resultant(one.line.magnetic_field(points)) for one in study.options}
    ax = plot.lines((_ACROSS, x), _FIELD, curves)
    if study.settings.magnetic_limit < 3 * study.present.exposure.peak:
        plot.guide("Limit", y=1e6 * study.settings.magnetic_limit)
    _mark_house(plot, study)
    ax.set_ylim(bottom=0)
    return plot
