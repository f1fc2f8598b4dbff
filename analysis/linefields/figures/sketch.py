"""Drawing tools for schematics."""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.patches import Circle, FancyArrowPatch, Polygon
from numpy.typing import ArrayLike

from . import style
from .plot import Plot

Point: TypeAlias = tuple[float, float]


class Sketch:
    """One panel without axes, at equal scale. Its lines and circles are the plotted numbers."""

    def __init__(
        self, plot: Plot, x: Point, y: Point, *, panel: int = 0, title: str = "", unit: str = "m"
    ) -> None:
        self._plot, self._panel, self._unit = plot, "abcdef"[panel], unit
        self.ax = plot.axes[panel]
        self.ax.set(xlim=x, ylim=y, aspect="equal", title=title)
        self.ax.set_axis_off()

    def _keep(self, points: ArrayLike) -> None:
        for axis, values in zip("xy", np.reshape(points, (-1, 2)).T, strict=True):
            name = f"{self._panel}_{axis}_{self._unit}"
            self._plot.numbers[name] = np.r_[self._plot.numbers.get(name, []), values]

    def line(
        self,
        points: ArrayLike,
        colour: str = style.INK,
        width: float = 1.5,
        dash: str = "-",
        layer: float = 2,
    ) -> None:
        """A polyline."""
        self._keep(points)
        self.ax.plot(
            *np.transpose(points), color=colour, linewidth=width, linestyle=dash, zorder=layer
        )

    def guide(self, *points: Point) -> None:
        """A thin construction line."""
        self.line(points, style.GREY, 0.8, "--", layer=1)

    def area(self, points: ArrayLike, colour: str = style.PALE, layer: float = 0) -> None:
        """A filled shape."""
        self.ax.add_patch(Polygon(np.asarray(points), facecolor=colour, linewidth=0, zorder=layer))

    def box(self, x: Point, y: Point, colour: str = style.PALE, layer: float = 0) -> None:
        """A filled rectangle."""
        self.area([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])], colour, layer)

    def ground(self, y: float = 0, label: str = "Ground") -> None:
        """The ground's surface, with soil below it."""
        left, right = self.ax.get_xlim()
        self.box((left, right), (self.ax.get_ylim()[0], y), style.SOIL)
        self.line([(left, y), (right, y)], style.GREY, 1.2)
        self.text((right, y), label, "below left", colour=style.GREY)

    def disc(self, at: Point, radius: float, colour: str = style.INK) -> None:
        """A solid conductor, or a point."""
        self._keep(at)
        self.ax.add_patch(Circle(at, radius, color=colour, linewidth=0, zorder=4))

    def ring(
        self, at: Point, radius: float, colour: str = style.BLUE, width: float = 2, dash: str = "-"
    ) -> None:
        """A tube, or a field line."""
        self._keep(at)
        self.ax.add_patch(
            Circle(at, radius, fill=False, color=colour, linewidth=width, linestyle=dash, zorder=3)
        )

    def text(
        self, at: Point, words: str, side: str = "", *, colour: str = style.INK, gap: float = 4
    ) -> None:
        """Words at a point, or to one `side` of it, as in "above" or "below left"."""
        dx, dy = ("right" in side) - ("left" in side), ("above" in side) - ("below" in side)
        self.ax.annotate(
            words,
            at,
            (gap * dx, gap * dy),
            textcoords="offset points",
            ha=("right", "center", "left")[dx + 1],
            va=("top", "center", "bottom")[dy + 1],
            color=colour,
            fontsize=9.5,
            zorder=6,
            annotation_clip=False,
            parse_math=True,  # a sketch holds only our own words
        )

    def arrow(
        self,
        start: Point,
        end: Point,
        colour: str = style.INK,
        heads: str = "-|>",
        width: float = 1.3,
    ) -> None:
        """An arrow."""
        look: dict[str, Any] = {"shrinkA": 0, "shrinkB": 0, "mutation_scale": 11, "zorder": 5}
        self.ax.add_patch(
            FancyArrowPatch(start, end, arrowstyle=heads, color=colour, linewidth=width, **look)
        )

    def dimension(self, start: Point, end: Point, words: str, side: str) -> None:
        """A measured length."""
        self.arrow(start, end, style.GREY, "<->", 0.9)
        self.text(((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), words, side)

    def arc(self, at: Point, radius: float, start: float, end: float) -> None:
        """The mark of an angle, from `start` to `end` in degrees."""
        angles = np.radians(np.linspace(start, end, 20))
        self.line(at + radius * np.column_stack([np.cos(angles), np.sin(angles)]), style.GREY, 0.9)
