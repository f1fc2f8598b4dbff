"""Figures of the chapter on a reader's own line, and of its report."""

from collections.abc import Mapping

import numpy as np
from matplotlib.ticker import MaxNLocator

from linefields.fields.arrays import Real, points_at
from linefields.figures.plot import Plot
from linefields.figures.style import BLUE, GREY, INK, ORANGE, RED
from linestudy.judging.verdict import UNITS, Kind
from linestudy.section.model.corridor import Corridor
from linestudy.studies.line import LineStudy

from .cross_sections import ACROSS, FIELD, cross_section, field_map, shortened

__all__ = ["compared", "cross_section", "field_map", "places", "profiles", "remedies"]

_BAND, _MOST_PLACES = "5 to 95 % band", 15
_LABELS = {"B": FIELD, "E": "Electric field, kV/m"}


def _window(study: LineStudy) -> Real:
    """Places across the line that take in the conductors, the limits' reach and the house."""
    (x, y), settings, height = study.line.positions.T, study.settings, study.present.judged_height
    near = np.ptp(x) / 2 + 3 * np.abs(y - height).min() + 0.1
    limits = (
        *study.present.exposure_at(height, settings.magnetic_limit).distances(study.centre),
        *study.present.electric.distances(study.centre),
    )
    house = 0 if settings.house_x_m is None else abs(settings.house_x_m - study.centre)
    reach = max(near, 1.25 * max(*limits, house, *np.abs(x - study.centre)))
    # Denser towards the centre, in case the limit reaches far beyond the conductors.
    stretch = np.arcsinh(reach / near)
    return np.asarray(study.centre + near * np.sinh(stretch * np.linspace(-1, 1, 401)))


def _microtesla(line: Corridor, x: Real, height: float) -> Real:
    return 1e6 * line.worst_field(points_at(x, height)).field


def _finish(plot: Plot, study: LineStudy, panel: int, kind: Kind, limit: float) -> None:
    """Mark the house, and the limit: by a line, or in words if a line would flatten the curves."""
    ax, (unit, scale) = plot.axes[panel], UNITS[kind]
    limit *= scale
    at_places = kind == "B" and study.settings.limit_height is None
    label = "Limit of B, only at the places" if at_places else "Limit"
    if limit < 3 * ax.get_ylim()[1]:
        plot.guide(label, y=limit, panel=panel)
    elif np.isfinite(limit):
        ax.set_title(f"The limit of {limit:g} {unit} is off the scale.", loc="right", color=GREY)
    if study.settings.house_x_m is not None:
        plot.guide("House", x=study.settings.house_x_m, panel=panel)
    ax.set_ylim(bottom=0)


def _record_band(plot: Plot, label: str, low: Real, high: Real) -> None:
    plot.record(f"Band 5 % {label}", low)
    plot.record(f"Band 95 % {label}", high)


def _panel(plot: Plot, study: LineStudy, kind: Kind, heights: list[float], limit: float) -> None:
    """One field at these heights. The first has the band, and is the one that is judged."""
    x, panel, (_, scale) = _window(study), "BE".index(kind), UNITS[kind]
    label = _LABELS[kind]
    for height in dict.fromkeys(heights):
        # A height keeps its colour in both panels.
        colour, dash = (BLUE, "-") if height == study.present.judged_height else (RED, "--")
        curve = {f"At a height of {height:g} m": scale * study.present.profile(height, kind).at(x)}
        ax = plot.lines((ACROSS, x), label, curve, panel=panel, color=colour, linestyle=dash)
        if study.uncertainty and height == heights[0]:
            band = study.uncertainty.profile_at(x[::4], height, kind)
            low, high = scale * band.low, scale * band.high
            plot.record("Band x, m", x[::4])
            _record_band(plot, label, low, high)
            plot.add_key(_BAND, ax.fill_between(x[::4], low, high, color=colour, alpha=0.2, lw=0))
    if kind == "E" or study.settings.limit_height is not None:
        for stretch in study.present.profile(heights[0], kind).against(limit).exceeded:
            plot.add_key("Exceeded", ax.axvspan(*stretch, color=ORANGE, alpha=0.15, lw=0, zorder=0))
    _finish(plot, study, panel, kind, limit)


def profiles(study: LineStudy, name: str = "profiles") -> Plot:
    """B across the line, also at the limit's own height, and E if there is any."""
    settings, rows = study.settings, 2 if study.present.electric.peak else 1
    plot = Plot(name, rows=rows, height=1.3 + 1.9 * rows)
    _panel(
        plot, study, "B", [study.present.judged_height, settings.height_m], settings.magnetic_limit
    )
    if rows == 2:
        _panel(plot, study, "E", [settings.height_m], settings.electric_limit or np.inf)
    return plot


def places(study: LineStudy, name: str = "places") -> Plot:
    """B at the places of the highest ranks, each with its band."""
    ranked, limit = study.present.places[:_MOST_PLACES], 1e6 * study.settings.magnetic_limit
    plot = Plot(name, height=1.2 + 0.3 * len(ranked))
    ax, rows, values = plot.axes[0], np.arange(len(ranked)), 1e6 * np.array([p.b for p in ranked])
    plot.record("Rank", rows + 1)
    plot.record(FIELD, values)
    if bands := study.uncertainty:
        low, high = 1e6 * np.array([(one.low, one.high) for one in bands.places[: len(rows)]]).T
        _record_band(plot, FIELD, low, high)
        plot.add_key(_BAND, ax.hlines(rows, low, high, color=BLUE, alpha=0.35, lw=8, ls="-"))
    plot.add_key("With the stated inputs", ax.plot(values, rows, "o", color=INK, ms=4, ls="")[0])
    if limit < 10 * values.max():
        plot.add_key("Limit", ax.axvline(limit, color=RED, lw=1.4, ls="-"))
    ax.set_yticks(
        rows, [f"{shortened(one.name, 28)} ({rank})" for rank, one in enumerate(ranked, 1)]
    )
    ax.set(xlabel=FIELD, xlim=(0, None), ylim=(len(rows) - 0.4, -0.6))
    ax.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    ax.grid(True, axis="x")
    ax.set_axisbelow(True)
    return plot


def remedies(study: LineStudy) -> Plot:
    """The fields that must be lowered, with each measure, at the heights where they are judged."""
    present, kinds, x = study.present, study.present.to_lower, _window(study)
    plot = Plot(
        "remedies",
        rows=len(kinds),
        height=1.0 + 0.12 * len(study.measures) + 2.2 * len(kinds),
        narrow=True,
    )
    for panel, kind in enumerate(kinds):
        requirement, scale = (
            next(r for r in present.requirements if r.field == kind),
            UNITS[kind][1],
        )
        height = present.judged_height if requirement.height is None else requirement.height
        curves = {
            one.title: scale * one.across(x, height, kind) for one in (present, *study.measures)
        }
        title = f"At a height of {height:g} m"
        ax = plot.lines(
            (ACROSS, x), _LABELS[kind], curves, panel=panel, title=title, own_legend=True
        )
        ax.legend().remove()
        _finish(plot, study, panel, kind, requirement.limit or np.inf)
    # The titles are too long for more than two columns of a narrow figure.
    plot.figure.legend(
        *plot.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2
    )
    return plot


def compared(name: str, lines: Mapping[str, Corridor], reach: float, height: float = 1.0) -> Plot:
    """B of several versions of a line on a logarithmic scale, out to x = `reach` in m."""
    plot, x = Plot(name, height=3.0), reach * np.linspace(0, 1, 120) ** 2
    curves = {label: _microtesla(line, x, height) for label, line in lines.items()}
    plot.lines((ACROSS, x), FIELD, curves, log="y")
    return plot
