"""Figures of the closing chapter, which sets the mitigation measures side by side."""

from typing import Any

import numpy as np

from .. import choosing
from ..choosing import MEASURES, Parameters, apply, size_to_limit
from ..choosing.measures import ALUMINIUM_W_PER_M_K
from ..fields.arrays import Real
from . import style
from .explorer import Explorer, Slider
from .plot import Plot
from .sketch import Sketch

_LINE = Parameters()
_AMPACITY, _FIELD = "Ampacity, A", "Flux density, µT"
#: Each measure keeps its colour and its dashes in every figure.
_LOOKS: dict[str, dict[str, Any]] = {
    "closer": {"color": style.ORANGE, "linestyle": "--"},
    "trefoil": {"color": style.PINK, "linestyle": "-."},
    "deeper": {"color": style.GREY, "linestyle": ":"},
    "bonding": {"color": style.INK, "linestyle": "--"},
    "plain_loops": {"color": style.GREEN, "linestyle": "-."},
    "cored_loop": {"color": style.RED, "linestyle": "-"},
    "plate": {"color": style.BLUE, "linestyle": "-"},
}


def answer() -> Plot:
    """The ampacity that each measure gives up to meet the limit above the line."""
    plot, found = Plot("answer", height=3.1, narrow=True), choosing.findings()
    names = sorted(_LOOKS, key=lambda name: -found[f"above_{name}_derating"])
    lost, metal = ([found[f"above_{n}_{key}"] for n in names] for key in ("derating", "metal"))
    plot.record("Derating, %", lost)
    ax, colours = plot.axes[0], [_LOOKS[name]["color"] for name in names]
    bars = ax.barh([MEASURES[name].title for name in names], lost, color=colours)
    labels = [f"{a:.1f} %, {b:.0f} kg/m" for a, b in zip(lost, metal, strict=True)]
    ax.bar_label(bars, labels, padding=3, size=9)
    ax.set(xlabel="Ampacity lost, %", xlim=(0, 2 * max(lost)), xticks=[0, 10, 20, 30])
    return plot


def cross_sections() -> Plot:
    """Each measure to scale, at the size that meets the limit above the line."""
    plot = Plot("measures", columns=3, rows=2, height=4.4)
    for panel, name in enumerate(name for name in _LOOKS if name != "bonding"):
        size, _, _, rated = size_to_limit(_LINE, name)
        sketch = Sketch(plot, (-2.3, 2.3), (-3.9, 0.1), panel=panel, title=MEASURES[name].title)
        sketch.ground(label="")
        for x, y in rated.layout.cables:
            sketch.disc((x, y), 0.05)
        for wire in rated.layout.others:
            sketch.disc((wire.x, wire.y), 0.05, _LOOKS[name]["color"])
        sketch.text((0, -2.4), MEASURES[name].size_format.format(size))
    return plot


def trade_off(case: Parameters = _LINE, name: str = "trade_off") -> Plot:
    """Field against ampacity. Each curve follows a measure's size as far as its lowest field."""
    plot, bare = Plot(name, rows=2, height=7.2), apply(case, "none", case.spacing_m)
    for panel, (place, title) in enumerate(choosing.PLACES.items()):
        for measure, sizes in choosing.size_ranges(case).items():
            states = [apply(case, measure, size) for size in sizes]
            fields = [choosing.field_at(rated, place) for rated in states]
            end, label = int(np.argmin(fields)) + 1, MEASURES[measure].title
            plot.record(f"{title} {label} size", sizes[:end])
            x = (f"{label} {_AMPACITY}", [rated.ampacity for rated in states[:end]])
            look = {"marker": "o", "markersize": 2.5, "log": "y", **_LOOKS[measure]}
            ax = plot.lines(x, _FIELD, {label: fields[:end]}, panel=panel, **look)
        plot.dots(
            np.array([[bare.ampacity, choosing.field_at(bare, place)]]), "No measure", panel=panel
        )
        ax.axhline(limit := choosing.limit_at(case, place), color=style.GREY, linewidth=1.1)
        ax.set(xlabel=_AMPACITY, title=f"{'ab'[panel]}) {title}, where the limit is {limit:g} µT")
    return plot


def metal() -> Plot:
    """Ampacity against added metal, for plates and loops that all meet the limit."""
    plot, thicknesses = Plot("metal", height=3.6), (0.7, 1, 2, 3, 5)
    spreading = _LINE.but(plate_w_per_m_k=ALUMINIUM_W_PER_M_K)
    for title, line, name, values in (
        ("Loop with cores", _LINE, "cored_loop", (120, 240, 400, 630)),
        ("Plain loops", _LINE, "plain_loops", (120, 240, 400)),
        ("Plate", _LINE, "plate", thicknesses),
        ("Plate that also spreads heat", spreading, "plate", thicknesses),
    ):
        key, unit = ("plate_thickness_mm", "mm") if name == "plate" else ("loop_area_mm2", "mm²")
        sizes = {value: size_to_limit(_LINE.but(**{key: value}), name).size for value in values}
        states = [apply(line.but(**{key: value}), name, size) for value, size in sizes.items()]
        kilograms, amperes = np.array([(s.layout.metal, s.ampacity) for s in states]).T
        look: dict[str, Any] = _LOOKS[name] | ({"linestyle": ":"} if line is spreading else {})
        x = (f"{title} metal, kg/m", kilograms)
        ax = plot.lines(x, _AMPACITY, {title: amperes}, log="x", marker="o", markersize=4, **look)
        side = {"ha": "right", "va": "bottom"} if name == "cored_loop" else {"va": "top"}
        for value, kg, a in zip(values, kilograms, amperes, strict=True):
            if line is _LINE:
                ax.text(kg, a, f"  {value} {unit} ", side, size=8, color=look["color"])
    ax.axhline(bare := choosing.findings()["bare_ampacity"], color=style.GREY, linewidth=1.1)
    ax.text(1.5, bare - 1, "No measure", size=9, va="top")
    ax.set(xlabel="Added metal, kg/m", xlim=(1.4, 62))
    return plot


def explorer() -> Explorer:
    """The field across the line with three of the measures, and their ampacities."""
    x = np.linspace(-10, 10, 101)

    def states(spacing: float, area: float, width: float) -> dict[str, choosing.Rated]:
        share = choosing.given_sizes(_LINE)["cored_loop"]
        return {
            "No measure": apply(_LINE, "none", _LINE.spacing_m),
            "Trefoil": apply(_LINE, "trefoil", spacing),
            "Loop with cores": apply(_LINE.but(loop_area_mm2=area), "cored_loop", share),
            "Aluminium plate": apply(_LINE, "plate", width),
        }

    def curves(*sliders: float) -> dict[str, Real]:
        return {title: rated.field_ut(x) for title, rated in states(*sliders).items()}

    def readout(*sliders: float) -> str:
        return " ".join(
            f"{title}: ampacity {rated.ampacity:.0f} A, with {rated.layout.metal:.1f} kg/m added."
            for title, rated in states(*sliders).items()
        )

    sliders = [
        Slider("Trefoil spacing, m", (0.1, 0.15, 0.2, 0.3, 0.5), 0.2),
        Slider("Loop conductor, mm²", (120, 240, 400, 630), 240),
        Slider("Plate width, m", (1, 1.5, 2, 3, 4), 2),
    ]
    return Explorer("Across the line x, m", x, _FIELD, sliders, curves, readout)
