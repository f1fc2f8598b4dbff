"""Figures of the chapter on bonded shields."""

from itertools import pairwise

import numpy as np

from ..fields.arrays import Real, points_at
from ..papers import bonded_shields as paper
from .explorer import Explorer, Slider
from .plot import Plot
from .sketch import Sketch
from .style import BLUE, GREY, INK, PALE, RED

_RESISTANCE, _SPACING = "Shield resistance R*, mΩ/m", "Spacing s, m"
_ACROSS, _FIELD = "Across the line x, m", "Flux density, µT"
_LINES = {
    f"{name.capitalize()}, s = {spacing:g} m": paper.DEEP.but(layout=name, spacing_m=spacing)
    for name, spacing in (("flat", 0.5), ("flat", 0.2), ("trefoil", 0.2), ("trefoil", 0.1))
}


def problem() -> Plot:
    """The opening picture: a buried line, and the field above it."""
    plot = Plot("problem", rows=2, height=5.2, narrow=True)
    case, x = paper.DEEP, np.linspace(-5, 5, 101)
    s = Sketch(plot, (-2.6, 2.6), (-1.9, 0.9), title="a) A buried three-phase line")
    s.ground()
    for at in map(tuple, case.positions):
        s.disc(at, 0.06)
        s.ring(at, 0.16)
    s.arrow((-1.05, -0.95), (-0.55, -1.45), width=0.9)
    s.text((-1.05, -0.95), "core", "above")
    s.arrow((1.05, -0.95), (0.63, -1.37), BLUE, width=0.9)
    s.text((1.05, -0.95), "metal shield", "above", colour=BLUE)
    s.line([(-2.6, 0.5), (2.6, 0.5)], GREY, 1, ":")
    s.text((0, 0.5), "the field is checked here", "above")
    plot.numbers.clear()  # the drawing's coordinates are no data
    bare, bonded = paper.fields(case, points_at(x, case.observation_height_m))
    curves = {"Shields open": 1e6 * bare, "Shields bonded at both ends": 1e6 * bonded}
    ax = plot.lines((_ACROSS, x), _FIELD, curves, panel=1, title="b) 0.5 m above ground")
    ax.set_ylim(bottom=0)
    return plot


def bonding() -> Plot:
    """Fig. 1: the bonds, and the directions taken as positive."""
    plot = Plot("figure_1", 2, height=2.7)
    for panel, title in enumerate(("a) Shields joined at both ends", "b) Positive directions")):
        s = Sketch(plot, (-0.6, 6.4), (-1.4, 3.1), panel=panel, title=title, unit="arbitrary")
        for number, y in enumerate((2.4, 1.2, 0), 1):
            s.line([(0, y), (6.2, y)], INK, 2)
            s.text((0, y), str(number), "left")
            s.box((0.6, 5.6), (y - 0.17, y + 0.17), "#CFE4F2")
            for side in (-0.17, 0.17):
                s.line([(0.6, y + side), (5.6, y + side)], BLUE, 1.2)
            if panel:
                s.arrow((1.3, y), (2.3, y), INK, width=2.5)
                s.text((1.8, y + 0.15), f"I{'₁₂₃'[number - 1]} (core)", "above")
                s.arrow((3.7, y + 0.17), (4.7, y + 0.17), BLUE, width=2.5)
                s.text((4.2, y + 0.15), f"J{'₁₂₃'[number - 1]} (shield)", "above", colour=BLUE)
            for x in (0.8, 5.4):
                s.disc((x, y - 0.17), 0.08, BLUE)
        for x in (0.8, 5.4):
            s.line([(x, 2.23), (x, -0.7)], BLUE, 1.2)
            for step, half in enumerate((0.3, 0.2, 0.1)):
                s.line([(x - half, -0.7 - 0.12 * step), (x + half, -0.7 - 0.12 * step)], BLUE, 1.2)
        s.dimension(
            (1.3, -0.7), (4.9, -0.7), "one voltage drop U" if panel else "bonded length ℓ", "below"
        )
    return plot


def layout(name: str) -> Plot:
    """Figs. 2 and 3: the two layouts, with the radius enlarged."""
    plot = Plot("figure_2" if name == "trefoil" else "figure_3", height=2.9)
    case = paper.Parameters.read(
        {"layout": name, "spacing_m": 0.7, "shield_radius_m": 0.13, "depth_m": 1.1}
    )
    s = Sketch(plot, (-2.3, 2.3), (-1.6, 0.55))
    s.ground()
    radius, (left, middle, right) = case.shield_radius_m, map(tuple, case.positions)
    for number, at in enumerate((left, middle, right), 1):
        s.disc(at, 0.045)
        s.ring(at, radius)
        s.text((at[0] - 0.08, at[1] + 0.08), str(number), "above left")
    stops = (left, right) if name == "trefoil" else (left, middle, right)
    for first, second in pairwise(stops):
        s.dimension((first[0], -1.35), (second[0], -1.35), "s", "below")
    if name == "trefoil":
        s.guide(left, middle, right, left)
    s.guide(left, (-1.4, left[1]))
    s.dimension((-1.3, 0), (-1.3, left[1]), "depth h", "left")
    s.arrow((right[0] + 0.45, right[1] + 0.3), (right[0] + 0.11, right[1] + 0.07), BLUE, width=0.9)
    s.text((right[0] + 0.45, right[1] + 0.3), "shield of radius r", "right", colour=BLUE)
    s.disc((0, 0.35), 0.04, RED)
    s.text((0.05, 0.35), "observer", "right", colour=RED)
    s.line([(0, 0), (0, 0.35)], GREY, 0.8, "--")
    s.guide((0, 0.35), (-1.05, 0.35))
    s.guide(middle, (-1.05, middle[1]))
    s.dimension((-1.0, 0.35), (-1.0, middle[1]), "", "left")
    s.text((-1.0, -0.25), "d", "right")
    return plot


def factors() -> Plot:
    """The shielding factor itself, against the shield's resistance."""
    plot, resistances = Plot("factor", height=3.2), np.geomspace(3e-5, 1e-3, 60)
    curves = {
        label: paper.centre_factor(case, case.spacing_m, resistances)
        for label, case in _LINES.items()
    }
    ax = plot.lines((_RESISTANCE, 1e3 * resistances), "Shielding factor SF", curves, log="x")
    ax.set_ylim(bottom=1)
    plot.add_key("The paper's range", ax.axvspan(0.1, 0.5, color=PALE, alpha=0.5, lw=0, zorder=0))
    return plot


def error_curves(number: int) -> Plot:
    """Figs. 4 to 7: the error of Eq. (10) against resistance (4, 6) or spacing (5, 7)."""
    plot, case = Plot(f"figure_{number}", height=3.0), paper.SHALLOW if number < 6 else paper.DEEP
    if number % 2:
        chosen = paper.RESISTANCES[::5]
        errors, x = paper.error_table(case, chosen, paper.SPACINGS), (_SPACING, paper.SPACINGS)
        labels = [f"R* = {1e3 * r:.1f} mΩ/m" for r in chosen]
    else:
        chosen = np.array([0.1, 0.3, 0.5, 0.7, 1])
        errors = paper.error_table(case, paper.RESISTANCES, chosen).T
        x, labels = (_RESISTANCE, 1e3 * paper.RESISTANCES), [f"s = {s:g} m" for s in chosen]
    plot.lines(x, "Error ε, %", dict(zip(labels, errors, strict=True))).set_ylim(0, 5.3)
    plot.guide("Claimed bound", y=5)
    return plot


def _profiles(case: paper.Parameters, x: Real) -> dict[str, Real]:
    points = points_at(x, case.observation_height_m)
    bare, bonded = paper.fields(case, points)
    compact = bare / paper.compact_factor(case)
    return {
        "Shields open": 1e6 * bare,
        "Bonded, circuit": 1e6 * bonded,
        "Bonded, compact formula": 1e6 * compact,
    }


def _reach(case: paper.Parameters) -> float:
    return case.depth_m + case.observation_height_m + case.spacing_m


def profile(case: paper.Parameters) -> Plot:
    """The reader's line at the observer's height."""
    plot, x = Plot("your_profile", height=3.0), _reach(case) * np.linspace(-3, 3, 121)
    plot.lines((_ACROSS, x), _FIELD, _profiles(case, x)).set_ylim(bottom=0)
    return plot


def field_picture(case: paper.Parameters) -> Plot:
    """The reader's line in cross-section, open and bonded."""
    plot, reach = Plot("your_field", 2, height=3.3), _reach(case)
    x, y = reach * np.linspace(-1, 1, 50), reach * np.linspace(-0.6, 1.2, 46) - case.depth_m
    maps = [1e6 * b.reshape(len(y), -1) for b in paper.fields(case, points_at(x, y[:, None]))]
    fields = {"a) Shields open": maps[0], "b) Bonded at both ends": maps[1]}
    plot.compare((_ACROSS, x), ("Height y, m", y), _FIELD, fields)
    for panel in (0, 1):
        plot.axes[panel].axhline(0, color="white", linewidth=1)
        plot.dots(case.positions, "Cables", panel=panel)
    return plot


def validity() -> Plot:
    """Error of the compact formulas when the shields are solid tubes."""
    plot = Plot("validity", 2)
    spacings, resistances = np.geomspace(0.063, 1, 13), np.geomspace(2e-5, 5e-4, 7)
    for panel, (name, title) in enumerate((("trefoil", "a) Trefoil"), ("flat", "b) Flat"))):
        errors = paper.error_table(paper.DEEP.but(layout=name), resistances, spacings, 24)
        plot.error_map(
            (_SPACING, spacings),
            (_RESISTANCE, 1e3 * resistances),
            errors,
            panel=panel,
            log="xy",
            title=title,
        )
    return plot


def off_centre() -> Plot:
    """Error of Eq. (10) away from the centre line."""
    plot, x, spacings = Plot("off_centre", 2), np.linspace(-5, 5, 51), np.linspace(0.1, 1.5, 29)
    for panel, case in enumerate((paper.SHALLOW, paper.DEEP)):
        cases = (case.but(spacing_m=s, shield_resistance_ohm_per_m=1e-4) for s in spacings)
        errors = np.array([paper.compact_error(one, x) for one in cases])
        title = f"{'ab'[panel]}) Depth {case.depth_m:g} m"
        plot.error_map((_ACROSS, x), (_SPACING, spacings), errors, panel=panel, title=title)
    return plot


def price() -> Plot:
    """Shield loss against shielding factor, as the shield's resistance falls."""
    plot, resistances = Plot("price", height=3.2), np.geomspace(1e-5, 2e-3, 80)
    for label, case in _LINES.items():
        scan = case, case.spacing_m, resistances
        ax = plot.lines(
            (f"{label} shielding factor", paper.centre_factor(*scan)),
            "Loss in three shields, W/m",
            {label: paper.shield_loss(*scan)},
        )
    ax.set(xlabel="Shielding factor SF", xlim=(1, 4), ylim=(0, None))
    return plot


def explorer() -> Explorer:
    """The profile of a flat line, with sliders."""
    x = np.linspace(-6, 6, 61)

    def line(spacing: float, resistance: float, depth: float) -> paper.Parameters:
        return paper.DEEP.but(
            spacing_m=spacing, shield_resistance_ohm_per_m=resistance / 1e3, depth_m=depth
        )

    def readout(*values: float) -> str:
        case = line(*values)
        scan = case, case.spacing_m, case.shield_resistance_ohm_per_m
        return (
            f"Over the centre cable the shielding factor is {paper.centre_factor(*scan):.2f}, and "
            f"the compact formula gives {paper.compact_factor(case):.2f}. "
            f"The shields dissipate {paper.shield_loss(*scan):.0f} W/m."
        )

    sliders = [
        Slider("Spacing, m", (0.2, 0.3, 0.5, 0.7, 1), 0.7),
        Slider("Shield resistance, mΩ/m", (0.05, 0.1, 0.2, 0.3, 0.5), 0.1),
        Slider("Depth, m", (0.7, 1, 1.5), 0.7),
    ]
    return Explorer(
        _ACROSS, x, _FIELD, sliders, lambda *values: _profiles(line(*values), x), readout=readout
    )
