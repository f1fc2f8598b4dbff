"""The dimensioned drawing of a designed loop."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from linefields.fields.arrays import Real
from linefields.figures.plot import Plot
from linefields.figures.sketch import Point, Sketch
from linefields.figures.style import BLUE, GREY, INK, ORANGE, SOIL
from linestudy.design import BuiltLoop, Design
from linestudy.design.trench import (
    ALONG,
    HEIGHTS,
    LEFT,
    LEFT_HEIGHT,
    LEFT_X,
    RIGHT,
    RIGHT_HEIGHT,
    RIGHT_X,
)

_CORE_TEXT = "#8A5F00"
#: No stretch between two corners takes less of the drawing's width than this share.
_LEAST_SHARE = 0.09


def _write(s: Sketch, at: Point, words: str, side: str = "", **look: Any) -> None:
    """Small text that is never read as mathematics, since it may hold a reader's names."""
    s.text(at, words, side, colour=look.pop("color", INK), gap=look.pop("gap", 4))
    s.ax.texts[-1].set(**{"fontsize": 8.5, "parse_math": False} | look)


def _measure(s: Sketch, start: Point, end: Point, length: float, side: str) -> None:
    s.arrow(start, end, GREY, "<->", 0.8)
    middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    _write(s, middle, f"{length:.2f}".replace("-", "−"), side, gap=6 if side == "right" else 2)


class _Sheet:
    """The loop and its cables, with the line drawn straight and short stretches drawn longer."""

    def __init__(self, built: BuiltLoop) -> None:
        self.built, self.sections, bay = built, built.sections, built.bay
        along = self.sections[:, ALONG]
        drawn = np.r_[0, np.cumsum(np.maximum(np.diff(along) / built.span, _LEAST_SHARE))]
        #: Where each section is drawn, from 0 to 1.
        self.at: Real = drawn / drawn[-1]
        beyond = 0.06 * min(built.span, 10 * bay.depth)
        scale = np.r_[along[0] - beyond, along, along[-1] + beyond], np.r_[-0.06, self.at, 1.06]
        stations = bay.axis.stations.clip(scale[0][0], scale[0][-1])
        cuts = np.unique(np.r_[scale[0], stations - 1e-3, stations + 1e-3])
        paths: dict[int, list[tuple[float, float, float]]] = {c.wire: [] for c in bay.cables}
        for cut, at in zip(cuts, np.interp(cuts, *scale), strict=True):
            for wire, x, y in bay.axis.cables(cut):
                paths.get(wire, []).append((at, x, y))
        #: For each cable, rows of the drawn distance, x and height.
        self.cables = {wire: np.array(rows) for wire, rows in paths.items() if rows}
        self.lowest = min(
            self.sections[:, HEIGHTS].min(), *(p[:, 2].min() for p in self.cables.values())
        )
        x = np.r_[bay.trench, *(path[:, 1] for path in self.cables.values())]
        self.left, self.right = float(x.min()), float(x.max())

    def plan(self, plot: Plot) -> None:
        """From above, with travel to the right, so that x points down the page."""
        width, count = self.right - self.left, len(self.at)
        across = (self.right + 0.64 * width, self.left - 0.32 * width)
        title = "a) From above, with each corner's number and its offset from the centre line"
        s = Sketch(plot, (-0.07, 1.07), across, title=title)
        s.ax.set_aspect("auto")
        s.box((-0.06, 1.06), self.built.bay.trench, SOIL)
        for path in self.cables.values():
            s.line(path[:, :2], INK, 1.4)
        at, x = (
            np.r_[self.at, self.at[::-1]],
            np.r_[self.sections[:, RIGHT_X], self.sections[::-1, LEFT_X]],
        )
        s.line(np.column_stack([at, x])[[*range(len(x)), 0]], BLUE, 2.4, layer=3)
        longest = int(np.diff(self.at).round(6).argmax())
        for k in (longest, 2 * count - 2 - longest):
            tail, head = (
                (np.interp(k + t, range(2 * count), at), np.interp(k + t, range(2 * count), x))
                for t in (0.4, 0.55)
            )
            s.arrow(tail, head, BLUE, width=3)
        for corner, point in enumerate(zip(at, x, strict=True)):
            edge, side = (self.right, "below") if corner < count else (self.left, "above")
            s.guide(point, (point[0], edge))
            offset = f"{point[1] + 0.0:+.2f}".replace("-", "−")
            _write(s, (point[0], edge), f"No. {corner + 1}\n{offset}", side, color=BLUE)
        labels: dict[Point, list[str]] = {}  # cores on cables in tiers fall on one spot
        for core, built in zip(self.built.loop.cores, self.built.cores, strict=True):
            path = self.cables[core.wire]
            seat = at[core.corner], float(np.interp(at[core.corner], path[:, 0], path[:, 1]))
            s.line([(seat[0], x[core.corner]), seat], BLUE, 1.2, layer=3)
            s.ax.plot(*seat, "s", color=ORANGE, ms=8, zorder=4)
            words = f"{built.conductor}: {1e6 * built.inductance:+.4g} µH".replace(": -", ": −")
            labels.setdefault((seat[0], round(seat[1], 2)), []).append(words)
        for seat, lines in labels.items():
            side, box = "right" if seat[0] < 0.6 else "left", {"fc": SOIL, "lw": 0, "pad": 1}
            _write(s, seat, "\n".join(lines), side, color=_CORE_TEXT, gap=8, bbox=box)

        chain, whole = self.right + 0.45 * width, self.right + 0.62 * width
        for (start, end), step in zip(
            pairwise(self.at), np.diff(self.sections[:, ALONG]), strict=True
        ):
            _measure(s, (start, chain), (end, chain), step, "above")
        _measure(s, (0, whole), (1, whole), self.built.span, "above")

    def elevation(self, plot: Plot) -> None:
        """From the side, at the same distances along the line as the plan."""
        level = np.allclose(
            self.sections[:, LEFT_HEIGHT], self.sections[:, RIGHT_HEIGHT], rtol=0, atol=0.005
        )
        title = "b) From the side, with the depth of each corner"
        title += "" if level else " (the lower corner number on top)"
        heights = (1.12 * self.lowest, -self.lowest * (0.22 if level else 0.5))
        s = Sketch(plot, (-0.07, 1.07), heights, panel=1, title=title)
        s.ax.set_aspect("auto")
        s.box((-0.06, 1.06), (1.12 * self.lowest, 0), SOIL)
        s.line([(-0.06, 0), (1.06, 0)], GREY, 1.2)
        for path in self.cables.values():
            s.line(path[:, [0, 2]], INK, 1.4)
        for column in HEIGHTS:
            s.line(np.column_stack([self.at, self.sections[:, column]]), BLUE, 2.4, layer=3)
        for at, pair in zip(self.at, self.sections[:, HEIGHTS[::-1]], strict=True):
            s.line([(at, pair[0]), (at, pair[1])], BLUE, 2.4 if at in (0, 1) else 0)
            s.arrow((at, 0), (at, pair.max()), GREY, "<->", 0.8)
            depths = "\n".join(f"{-one:.2f}" for one in pair[: 1 if level else 2])
            _write(s, (at, 0), depths, "above", gap=2)

    def section(self, plot: Plot) -> None:
        """Across the line where the loop is widest, to scale."""
        bay, widest = self.built.bay, int(self.built.widths.round(2).argmax())
        row = self.sections[widest]
        along, left, right = row[ALONG], tuple(row[LEFT]), tuple(row[RIGHT])
        corners = widest + 1, 2 * len(self.at) - widest
        title = f"c) Section at corners {corners[0]} and {corners[1]}, looking along the line"
        middle, bottom = (self.left + self.right) / 2, 1.25 * self.lowest
        half = max(0.6 * (self.right - self.left), -1.9 * bottom)
        s = Sketch(
            plot, (middle - half, middle + half), (bottom, -0.14 * bottom), panel=2, title=title
        )
        s.box(bay.trench, (bottom, 0), SOIL)
        s.line([(middle - half, 0), (middle + half, 0)], GREY, 1.2)
        _write(s, (middle + half, 0), "Ground", "below left", color=GREY)
        _measure(
            s,
            (bay.trench[0], -0.03 * bottom),
            (bay.trench[1], -0.03 * bottom),
            np.ptp(bay.trench),
            "above",
        )
        s.guide((0, 0), (0, self.lowest))
        upright = abs(row[RIGHT_HEIGHT] - row[LEFT_HEIGHT]) > abs(row[RIGHT_X] - row[LEFT_X])
        for wire, x, y in bay.axis.cables(along):
            if wire in self.cables:
                s.disc((x, y), -0.025 * bottom)
                _write(s, (x, y), bay.route.wires[wire].name, "left" if upright else "below", gap=6)
        _measure(s, left, right, self.built.widths[widest], "right" if upright else "above right")
        for point, corner, side in ((right, corners[0], "right"), (left, corners[1], "left")):
            s.disc(point, -0.02 * bottom, BLUE)
            _write(s, point, str(corner), side, color=BLUE, gap=6)


def drawing(design: Design, index: int = 0, name: str = "") -> Plot:
    """One designed loop with its dimensions in m."""
    built, plot = design.added[index], Plot(name or f"loop_{index + 1}", rows=3, height=7.0)
    plot.axes[0].get_gridspec().set_height_ratios([2.4, 1.15, 1.45])  # type: ignore[union-attr]
    sheet = _Sheet(built)
    sheet.plan(plot)
    sheet.elevation(plot)
    sheet.section(plot)
    copper = f"Loop {built.loop.name}, {1e6 * built.bay.copper.area:g} mm² of copper"
    plot.add_key(copper, Line2D([], [], color=BLUE, linewidth=2.4))
    plot.add_key("Cables", Line2D([], [], color=INK, linewidth=1.4))
    if built.cores:
        plot.add_key("Core", Line2D([], [], color=ORANGE, marker="s", linestyle=""))
    start = built.sections[0, ALONG]
    plot.figure.supxlabel(
        f"Dimensions are in metres. Corner 1 lies {abs(start):.2f} m "
        f"{'after' if start >= 0 else 'before'} the first station of the line.\n"
        "In a) and b) the line runs to the right. It is drawn straight, and not to scale.",
        fontsize=8.5,
        color=GREY,
    )
    plot.numbers.clear()
    labels = ("Corner", "Along, m", "x, m", "Height, m")  # loops.csv has the map coordinates
    for label, column in zip(labels, np.transpose(built.corner_rows()), strict=False):
        plot.record(label, column)
    return plot
