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


@dataclass(frozen=True)
class Explorer:
    """Curves over a fixed x, as a function of one value per slider."""

    x_label: str
    x: Real
    y_label: str
    sliders: Sequence[Slider]
    curves: Callable[..., Mapping[str, Real]]

    def still(self) -> Plot:
        """The starting state, for notebooks and print."""
        plot = Plot("explore")
        title = ";  ".join(s.label.replace(",", f" {s.start:g}") for s in self.sliders)
        curves = self.curves(*(slider.start for slider in self.sliders))
        plot.lines((self.x_label, self.x), self.y_label, curves, title=title).set_ylim(bottom=0)
        return plot

    def data(self) -> dict[str, Any]:
        """All states for the page; the last slider varies fastest."""
        states = [self.curves(*values) for values in product(*(s.values for s in self.sliders))]
        return {
            "xLabel": self.x_label,
            "yLabel": self.y_label,
            "x": np.round(self.x, 6).tolist(),
            "colours": style.COLOURS,
            "names": list(states[0]),
            "sliders": [
                {"label": s.label, "values": list(s.values), "start": s.values.index(s.start)}
                for s in self.sliders
            ],
            "states": [
                [[float(f"{y:.4g}") for y in curve] for curve in s.values()] for s in states
            ],
        }
