"""A figure that keeps the numbers it draws."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike
from PIL import Image

from ..csv_text import csv_text
from ..fields.arrays import Real
from . import style

#: An axis label, as "Quantity, unit", and the values along that axis.
Labelled: TypeAlias = tuple[str, ArrayLike]
ERROR_LEVELS = (0.5, 1, 2, 5, 10, 20)
_SPELLED = {
    "µ": "u",
    "Ω": "ohm",
    "%": "percent",
    "/": " per ",
    "°": "deg",
    "γ": "gamma",
    "ε": "",
    "θ": "theta",
    "²": "2",
    "₁": "1",
    "₂": "2",
    "−": "minus ",
}


def _column(label: str) -> str:
    plain = label.translate(str.maketrans(_SPELLED)).lower()
    return re.sub(r"[^a-z0-9.]+|\.(?!\d)", "_", plain).replace("__", "_").strip("_")


def _plain(value: float, _position: object = None) -> str:
    return f"{value:g}".replace("-", "−")


def _log_ticks(axis: Axis) -> None:
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 500 * low else (1,)))
    axis.set_major_formatter(FuncFormatter(_plain))
    axis.set_minor_locator(NullLocator())  # laying out minor ticks doubles the time to draw


def log_levels(*values: ArrayLike) -> list[float]:
    """Levels of 1, 2, 5, 10 … over the bulk of these values."""
    pooled = np.concatenate([np.ravel(part) for part in values])
    pooled = pooled[np.isfinite(pooled) & (pooled > 0)]
    low, high = np.percentile(pooled, [1, 99]) if pooled.size else (1, 10)
    ladder = [float(f"{m}e{e}") for e in range(-30, 30) for m in (1, 2, 5)]
    return [step for step in ladder if low / 2.6 < step < high * 2.6][-12:]


class Plot:
    """A named figure of one or more panels, which can give its PNG, its PDF and its numbers."""

    def __init__(
        self, name: str, columns: int = 1, rows: int = 1, height: float = 3.4, narrow: bool = False
    ) -> None:
        """A `narrow` figure can be read on a phone without being enlarged."""
        style.apply()
        self.name, width = name, style.NARROW_INCHES if narrow else style.WIDTH_INCHES
        self.figure = Figure((width, height), style.DPI, layout="constrained")
        self.axes: list[Axes] = list(self.figure.subplots(rows, columns, squeeze=False).flat)
        self.numbers: dict[str, Real] = {}
        self._key: dict[str, Any] = {}

    def record(self, label: str, values: ArrayLike, panel: int = 0) -> None:
        """Keep a column of numbers. One that differs between panels gets the panel's letter."""
        name, column = _column(label), np.ravel(values).astype(float)
        if name in self.numbers and not np.array_equal(self.numbers[name], column, equal_nan=True):
            self.numbers[f"a_{name}"] = self.numbers.pop(name)
            name = f"{'abcdef'[panel]}_{name}"
        self.numbers[name] = column

    def _frame(self, panel: int, x: str, y: str, log: str, title: str) -> None:
        ax = self.axes[panel]
        ax.set(xlabel=x, ylabel=y, title=title)
        for letter, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
            if letter in log:
                ax.set(**{f"{letter}scale": "log"})
                _log_ticks(axis)

    def add_key(self, label: str, handle: Any) -> None:
        """Add an entry to the legend, which stands above the panels."""
        self._key.setdefault(label, handle)

    def lines(
        self,
        x: Labelled,
        y_label: str,
        curves: Mapping[str, ArrayLike],
        *,
        panel: int = 0,
        log: str = "",
        title: str = "",
        own_legend: bool = False,
        **line: Any,
    ) -> Axes:
        """Curves over one x. `log` names the logarithmic axes, as in "xy"."""
        ax = self.axes[panel]
        self.record(*x, panel)
        for label, values in curves.items():
            self.record(f"{label} {y_label}", values, panel)
            (handle,) = ax.plot(x[1], values, label=label, **line)
            if label and not own_legend:
                self.add_key(label, handle)
        if own_legend:
            ax.legend()
        ax.grid(True)
        ax.set_axisbelow(True)
        self._frame(panel, x[0], y_label, log, title)
        return ax

    def guide(self, label: str, *, x: float | None = None, y: float = 0, panel: int = 0) -> None:
        """A thin reference line, named in the legend."""
        ax = self.axes[panel]
        look: dict[str, Any] = {
            "color": style.GREY,
            "linewidth": 1.1,
            "linestyle": "-" if x is None else ":",
        }
        self.add_key(label, ax.axhline(y, **look) if x is None else ax.axvline(x, **look))

    def map(
        self,
        x: Labelled,
        y: Labelled,
        z: Labelled,
        levels: Sequence[float],
        *,
        panel: int = 0,
        log: str = "",
        title: str = "",
        colours: str = "viridis",
        bar: bool = True,
    ) -> Axes:
        """Filled contours of z, which has a row per y. NaN shows as grey."""
        ax = self.axes[panel]
        for label, values in zip((x[0], y[0], z[0]), (*np.meshgrid(x[1], y[1]), z[1]), strict=True):
            self.record(label, values, panel)
        norm = BoundaryNorm(list(levels), 256, extend="both")
        filled = ax.contourf(
            x[1], y[1], z[1], levels=levels, norm=norm, cmap=colormaps[colours], extend="both"
        )
        ax.set_facecolor(style.PALE)
        if bar:
            self.figure.colorbar(
                filled, ax=ax, label=z[0], ticks=levels, format=FuncFormatter(_plain)
            )
        self._frame(panel, x[0], y[0], log, title)
        return ax

    def compare(self, x: Labelled, y: Labelled, label: str, fields: Mapping[str, Real]) -> None:
        """A map per titled field, all on one logarithmic scale."""
        levels = log_levels(*fields.values())
        for panel, (title, field) in enumerate(fields.items()):
            last = panel == len(fields) - 1
            self.map(x, y, (label, field), levels, panel=panel, title=title, bar=last)

    def outline(
        self,
        x: ArrayLike,
        y: ArrayLike,
        z: ArrayLike,
        level: float,
        label: str,
        *,
        panel: int = 0,
        dashed: bool = False,
    ) -> None:
        """One bold contour, named in the legend, if z crosses that level."""
        values = np.asarray(z, dtype=float)
        if np.nanmin(values) < level < np.nanmax(values):
            colour, dash = (style.INK, "--") if dashed else (style.RED, "-")
            line = self.axes[panel].contour(
                x, y, z, [level], colors=colour, linestyles=dash, linewidths=1.8
            )
            line.set_path_effects([withStroke(linewidth=3.6, foreground="white")])
            self.add_key(label, Line2D([], [], color=colour, ls=dash))

    def error_map(
        self, x: Labelled, y: Labelled, errors: Real, *, panel: int = 0, **options: Any
    ) -> Axes:
        """A map of an error in per cent, with its 5 % contour."""
        last = panel == len(self.axes) - 1
        ax = self.map(x, y, ("Error, %", errors), ERROR_LEVELS, panel=panel, bar=last, **options)
        self.outline(x[1], y[1], errors, 5, "5 % error", panel=panel)
        return ax

    def dots(self, places: Real, label: str, *, panel: int = 0, marker: str = "o") -> None:
        """Mark points, such as conductors, on a panel."""
        look: dict[str, Any] = {"mfc": "white", "mec": style.INK, "ms": 6, "ls": ""}
        self.add_key(label, self.axes[panel].plot(*places.T, marker=marker, **look)[0])

    def _place_key(self) -> None:
        """Put the legend above the panels, in as few rows as fit the figure's width."""
        key, self._key = self._key, {}
        for rows in range(1, len(key) + 1):
            ncols = -(-len(key) // rows)
            legend = self.figure.legend(key.values(), key, loc="outside upper center", ncols=ncols)
            if ncols == 1 or legend.get_window_extent().width <= self.figure.bbox.width:
                return
            legend.remove()

    def _render(self, kind: str, **options: Any) -> bytes:
        buffer = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", "Glyph .* missing|Matplotlib currently does not support"
            )
            if engine := self.figure.get_layout_engine():  # lay out once, for every format
                self._place_key()
                engine.execute(self.figure)
                self.figure.set_layout_engine(None)
            self.figure.savefig(buffer, format=kind, dpi=style.DPI, **options)
        return buffer.getvalue()

    def png(self) -> bytes:
        """The picture, with a palette of its own: a third of the size, which notebooks need."""
        pixels = self._render("rgba")
        width = round(self.figure.get_figwidth() * style.DPI)
        image = Image.frombytes("RGBA", (width, len(pixels) // (4 * width)), pixels).convert("RGB")
        buffer = io.BytesIO()
        small = image.quantize(256, Image.Quantize.FASTOCTREE)
        # Averaging tints the background; put it back to white.
        small.putpalette([255 if level > 251 else level for level in small.getpalette() or []])
        small.save(buffer, "png")
        return buffer.getvalue()

    def pdf(self) -> bytes:
        """The picture as vectors, without a date, so that reruns give the same bytes."""
        return self._render("pdf", metadata={"CreationDate": None})

    def csv(self) -> str:
        """The plotted numbers. A column ends where its curve does."""
        columns = (column.tolist() for column in self.numbers.values())
        return csv_text(list(self.numbers), zip_longest(*columns), digits=7)
