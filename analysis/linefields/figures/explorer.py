"""A figure with sliders: every state is computed here, and the page only switches between them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..fields.arrays import Real
from . import style
from .plot import Plot


class Slider(NamedTuple):
    """A label with its unit, the values offered, and the one to start at."""

    label: str
    values: Sequence[float]
    start: float


def _widths(count: int) -> list[float]:
    """Later curves are thinner, so that one cannot hide another that it matches."""
    return [float(width) for width in np.linspace(5, 1.6, count)] if count > 1 else [2.5]


@dataclass(frozen=True)
class Explorer:
    """Curves over a fixed x, as a function of one value per slider."""

    x_label: str
    x: Real
    y_label: str
    sliders: Sequence[Slider]
    curves: Callable[..., Mapping[str, Real]]
    #: A sentence with the numbers that matter in a state.
    readout: Callable[..., str] | None = None
    log_y: bool = False

    def still(self) -> Plot:
        """The starting state, for notebooks and print."""
        plot = Plot("explore")
        title = ";  ".join(s.label.replace(",", f" {s.start:g}") for s in self.sliders)
        curves = self.curves(*(slider.start for slider in self.sliders))
        log = "y" if self.log_y else ""
        ax = plot.lines((self.x_label, self.x), self.y_label, curves, title=title, log=log)
        for line, width in zip(ax.lines, _widths(len(curves)), strict=True):
            line.set_linewidth(0.75 * width)
        if not self.log_y:
            ax.set_ylim(bottom=min(0, np.nanmin(list(curves.values()))))
        return plot

    def _y_range(self, values: Real) -> list[float]:
        """One range for all states, so that a slider moves the curves and not the axis."""
        if self.log_y:
            exponents = np.log10(values[values > 0])
            return [float(exponents.min()) - 0.05, float(exponents.max()) + 0.05]
        return [1.03 * min(0.0, float(np.nanmin(values))), 1.03 * float(np.nanmax(values))]

    def data(self) -> dict[str, Any]:
        """All states for the page; the last slider varies fastest."""
        settings = list(product(*(slider.values for slider in self.sliders)))
        states = [self.curves(*values) for values in settings]
        values = np.array([list(state.values()) for state in states], dtype=float)
        return {
            "xLabel": self.x_label,
            "yLabel": self.y_label,
            "x": np.round(self.x, 6).tolist(),
            "yType": "log" if self.log_y else "linear",
            "yRange": self._y_range(values),
            "colours": style.COLOURS,
            "widths": _widths(len(states[0])),
            "names": list(states[0]),
            "sliders": [
                {"label": s.label, "values": list(s.values), "start": s.values.index(s.start)}
                for s in self.sliders
            ],
            "readouts": [self.readout(*one) if self.readout else "" for one in settings],
            "states": [
                [[float(f"{y:.4g}") if np.isfinite(y) else None for y in curve] for curve in state]
                for state in values
            ],
        }
