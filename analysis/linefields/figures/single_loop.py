"""Figures of the chapter on the single loop with two cores."""

import numpy as np
from matplotlib.patches import Rectangle

from ..fields.arrays import Real
from ..papers import single_loop as paper
from .explorer import Explorer, Slider
from .plot import Plot
from .sketch import Sketch
from .style import BLUE, GREY, INK, ORANGE, RED

_RIG = paper.Parameters()
_ACROSS, _FIELD, _FACTOR = "Across the line x, m", "Flux density, µT", "Shielding factor"
_CORE_TEXT = "#8A5F00"


def close_coupled() -> Plot:
    """Fig. 1: the earlier kind of loop, which lies on the cables."""
    plot = Plot("figure_1", height=2.3)
    s = Sketch(plot, (-0.6, 7.6), (-1.15, 1.25))
    for x, name in zip((0.5, 0, -0.5), "ABC", strict=True):
        s.line([(0, x), (7, x)], INK, 4)
        s.text((0, x), name, "left")
        s.line([(0.8, x + 0.1), (6.2, x + 0.1)], BLUE, 2.5, layer=3)
        s.box((1.4, 1.7), (x - 0.12, x + 0.22), ORANGE, 4)
    for z in (0.8, 6.2):
        s.line([(z, -0.4), (z, 0.6)], BLUE, 2.5, layer=3)
    s.text((1.55, 0.75), "a core on each cable", "above", colour=_CORE_TEXT)
    s.text((4.8, 0.65), "shield conductors touch the cables", "above", colour=BLUE)
    s.dimension((3, -0.85), (4, -0.85), "1 m", "below")
    return plot


def design() -> Plot:
    """Fig. 2: the loop in oblique view, and one core."""
    plot = Plot("figure_2", 2, height=3.0)
    plot.axes[0].get_gridspec().set_width_ratios([2.4, 1])  # type: ignore[union-attr]
    s = Sketch(plot, (-1.6, 9.3), (-2, 3.7), title="a) The loop", unit="arbitrary")

    def seen(x: float, y: float, z: float) -> tuple[float, float]:
        return z + 0.5 * x, y + 0.75 * x

    for x, name in zip((1, 0, -1), "ABC", strict=True):
        s.line([seen(x, 0, -0.5), seen(x, 0, 8.5)], INK, 3)
        s.text(seen(x, 0, -0.5), name, "left")
    corners = {
        "P₁": (1.5, 1.5, 3.6),
        "P₂": (1.5, 1.5, 7.5),
        "P₃": (-1.5, 1.5, 7.5),
        "P₄": (-1.5, 1.5, 3.6),
    }
    dip = [(-1, 0.16, 2.6), (-1, 0.16, 0.4), (1, 0.16, 0.4), (1, 0.16, 2.6)]
    path = [*corners.values(), *dip, corners["P₁"]]
    s.line([seen(*corner) for corner in path], BLUE, 2.2, layer=3)
    for (name, corner), side in zip(
        corners.items(), ("above", "above", "right", "left"), strict=True
    ):
        s.text(seen(*corner), name, side, colour=BLUE, gap=6)
    s.guide(*(seen(x, y, 7.5) for x, y in ((1.5, 1.5), (1.5, 0), (-1.5, 0), (-1.5, 1.5))))
    s.text(seen(1.5, 0.75, 7.5), "H", "right")
    for x, name, side in ((1, "core A", "above left"), (-1, "core C", "below")):
        z, y = seen(x, 0, 0.95)
        s.box((z - 0.17, z + 0.17), (y - 0.25, y + 0.42), ORANGE, 4)
        s.text((z + 0.1, y + (0.4 if x > 0 else -0.25)), name, side, colour=_CORE_TEXT)
    s.dimension((4.8, 2.95), (7.8, 2.95), "length l", "above")

    s = Sketch(plot, (-1.5, 1.5), (-1.9, 1.7), panel=1, title="b) A split core", unit="arbitrary")
    s.ring((0, 0), 1, ORANGE, 16)
    s.line([(-1.3, 0), (1.3, 0)], "white", 2.5, layer=3.5)
    s.disc((0, -0.3), 0.42)
    s.disc((0, 0.42), 0.24, BLUE)
    s.text((0, -0.3), "cable", colour="white")
    s.line([(0, 0.42), (0.9, 1.3)], BLUE, 0.8, layer=5)
    s.text((0.9, 1.3), "loop", "above", colour=BLUE, gap=1)
    s.text((0, -1.25), "steel, in two halves", "below", colour=_CORE_TEXT)
    return plot


def _section(s: Sketch, radius: float) -> None:
    for index, (x, y) in enumerate(_RIG.positions):
        s.disc((x, y), radius if index < 3 else 0.8 * radius, INK if index < 3 else BLUE)
    s.disc((0, 0), radius, RED)


def cross_section() -> Plot:
    """Fig. 3, at the rig's dimensions."""
    plot = Plot("figure_3", height=3.2)
    s = Sketch(plot, (-3, 3), (-2.6, 0.45))
    s.ground(-paper.PLANE_ABOVE_GROUND)
    s.line([(-3, 0), (3, 0)], GREY, 1, "-.")
    s.text((-2.1, 0), "reference plane", "above")
    s.text((0, 0), "origin", "above right", colour=RED)
    s.guide((0, 0), (0, -2))
    _section(s, 0.06)
    for (x, y), name in zip(_RIG.positions[:3], "ABC", strict=True):
        s.text((x, y), name, "below", gap=7)
    s.text((-0.75, -1.7), "loop", "above left", colour=BLUE)
    s.dimension((-0.75, -1.4), (0, -1.4), "a₂", "above")
    s.dimension((0, -2.35), (0.5, -2.35), "a₁", "below")
    s.guide((-0.5, -2), (-1.9, -2))
    s.dimension((-1.8, 0), (-1.8, -2), "h₁", "left")
    s.guide((0.75, -1.7), (1.7, -1.7))
    s.guide((0.5, -2), (1.7, -2))
    s.dimension((1.6, 0), (1.6, -1.7), "h₂", "right")
    s.dimension((1.6, -1.7), (1.6, -2), "H", "right")
    return plot


def orientations() -> Plot:
    """Fig. 4: the way through the cores, in plan."""
    plot = Plot("figure_4", 2, height=2.8)
    for panel, title in enumerate(("a) Both cores positive", "b) Core C reversed")):
        s = Sketch(plot, (-0.5, 5.2), (-2.2, 2.2), panel=panel, title=title, unit="arbitrary")
        for y, name in zip((1, 0, -1), "ABC", strict=True):
            s.line([(0, y), (5, y)], INK, 3)
            s.text((0, y), name, "left")
        for y in (1, -1):
            s.box((1.8, 2.3), (y - 0.4, y + 0.4), ORANGE, 1)
        upper = [(5, 1.6), (3.4, 1.6), (3, 1.22), (0.8, 1.22)]
        lower = [(0.8, -1.22), (3, -1.22), (3.4, -1.6), (5, -1.6)]
        if panel:
            lower = [(0.8, -0.4), (2.9, -0.4), (2.9, -1.22), (1.3, -1.22), (1.3, -1.6), (5, -1.6)]
        s.line(upper + lower, BLUE, 2.2, layer=3)
        s.arrow((4.8, 1.6), (3.9, 1.6), BLUE, width=2.2)
        s.arrow((3.9, -1.6), (4.8, -1.6), BLUE, width=2.2)
        s.arrow((2.6, 1.22), (1.35, 1.22), BLUE, width=2.2)
        s.arrow((2.05, -1.22), (1.4 if panel else 2.7, -1.22), BLUE, width=2.2)
        s.text((4.3, -1.6), "I₂", "below", colour=BLUE)
        s.text((2.05, 1.4), "core A", "above", colour=_CORE_TEXT)
        s.text((2.05, -1.6), "core C", "below", colour=_CORE_TEXT)
    return plot


def _profiles(
    case: paper.Parameters, x: Real, scale_a: float = 1, scale_c: float = 1
) -> dict[str, Real]:
    cores = paper.core_inductances(case)
    currents = {
        "No loop": 0j,
        "Loop with cores": paper.induced_current(
            case, paper.Cores(scale_a * cores.a, scale_c * cores.c)
        ),
        "Loop without cores": paper.coreless_current(case),
    }
    return {name: 1e6 * paper.field(case, current, x) for name, current in currents.items()}


def rig() -> Plot:
    """Fig. 5: the rig to scale, and the field that we compute for it."""
    plot, half = Plot("figure_5", rows=2, height=5.6), _RIG.loop_length_m / 2
    s = Sketch(plot, (-5.9, 8.9), (-3.1, 0.9), title="a) From the side, and from the end")
    s.line([(-half, -2), (half, -2)], INK, 3)
    s.line([(-half, -2), (-half, -1.7), (half, -1.7)], BLUE, 2)
    s.box((-half - 0.1, -half + 0.2), (-2.2, -1.8), ORANGE, 4)
    s.line([(-half, 0), (8.4, 0)], GREY, 1, "-.")
    s.disc((0, 0), 0.09, RED)
    s.text((0, 0), "field point", "above", colour=RED)
    s.text((-half, -1.7), "cores", "above", colour=_CORE_TEXT)
    s.text((2.5, -1.7), "loop, 0.3 m above the cables", "above", colour=BLUE)
    s.dimension((-half, -2.45), (half, -2.45), "10 m", "below")
    s.dimension((-2.5, 0), (-2.5, -2), "2 m", "left")
    for index, (x, y) in enumerate(_RIG.positions):
        s.disc((7.3 + x, y), 0.09, INK if index < 3 else BLUE)
    s.disc((7.3, 0), 0.09, RED)
    s.dimension((6.55, -1.35), (8.05, -1.35), "1.5 m", "above")
    s.dimension((7.3, -2.45), (7.8, -2.45), "0.5 m", "below")

    x = np.linspace(-6, 6, 121)
    curves = _profiles(_RIG, x)
    ax = plot.lines(
        (_ACROSS, x), _FIELD, curves, panel=1, title="b) Computed at 1000 A", own_legend=True
    )
    top, bottom = curves["No loop"][60], curves["Loop with cores"][60]
    ax.annotate("", (0, bottom), (0, top), arrowprops={"arrowstyle": "->", "color": INK})
    ax.text(0.12, 0.4 * top, f"÷ {top / bottom:.2f}")
    ax.set_ylim(bottom=0)
    return plot


def across(case: paper.Parameters) -> Plot:
    """The reader's field and shielding factor across the line."""
    plot = Plot("your_profile", 2, height=3.1)
    x = max(case.reference_height_m, case.loop_half_width_m) * np.linspace(-5, 5, 201)
    curves = _profiles(case, x)
    plot.lines((_ACROSS, x), _FIELD, curves, title="a) Field").set_ylim(bottom=0)
    factors = {name: curves["No loop"] / field for name, field in curves.items()}
    plot.lines((_ACROSS, x), _FACTOR, factors, panel=1, title="b) Shielding factor").set_ylim(
        bottom=0
    )
    return plot


def field_picture(case: paper.Parameters, name: str = "your_field", height: float = 3.3) -> Plot:
    """The field in cross-section, without and with the loop."""
    plot, depth = Plot(name, 2, height=height), case.reference_height_m
    reach = max(2.4 * depth, 2 * case.loop_half_width_m, 2 * case.spacing_m)
    x, y = reach * np.linspace(-1, 1, 80), reach * np.linspace(-0.45, 1.05, 56) - depth
    maps = [
        1e6 * paper.field(case, current, x, y[:, None])
        for current in (0j, paper.target_current(case))
    ]
    fields = {"a) No loop": maps[0], "b) Loop with cores": maps[1]}
    plot.compare((_ACROSS, x), ("Height y, m", y), _FIELD, fields)
    for panel in (0, 1):
        plot.outline(x, y, maps[panel], 10, "10 µT", panel=panel)
        plot.axes[panel].axhline(0, color="white", linewidth=1)
        plot.dots(case.positions[:3], "Cables", panel=panel)
    plot.dots(case.positions[3:], "Loop", panel=1, marker="s")
    return plot


def validity() -> Plot:
    """Error of Eq. (3) for a loop of finite length."""
    plot, lengths, heights = (
        Plot("validity", height=3.3),
        np.geomspace(4, 60, 40),
        np.linspace(1, 4, 25),
    )
    errors = np.abs(
        [paper.finite_loop_error(_RIG.but(reference_height_m=h), lengths) for h in heights]
    )
    plot.error_map(
        ("Loop length, m", lengths), ("Reference height h₁, m", heights), errors, log="x"
    )
    plot.dots(np.array([[_RIG.loop_length_m, _RIG.reference_height_m]]), "The rig")
    return plot


def trade_off() -> Plot:
    """Reach of the shielding, and heating, against the loop's proportions."""
    plot, widths, lifts = Plot("trade_off", 2), np.linspace(1, 2.6, 25), np.linspace(0.2, 1.4, 19)
    a1 = _RIG.spacing_m
    cases = [
        [_RIG.but(loop_half_width_m=w * a1, loop_height_m=h * a1) for w in widths] for h in lifts
    ]
    for panel, (measure, label, levels, title) in enumerate(
        (
            (
                paper.least_factor,
                "Lowest factor within 10 m",
                (2, 2.5, 3, 4, 5, 6, 6.5),
                "a) Shielding",
            ),
            (
                paper.cable_heating,
                "Added temperature, K",
                (4, 6, 8, 10, 15, 20, 30, 40),
                "b) Heating",
            ),
        )
    ):
        values = np.array([[measure(case) for case in row] for row in cases], dtype=float)
        ax = plot.map(
            ("Half-width a₂/a₁", widths),
            ("Height H/a₁", lifts),
            (label, values),
            levels,
            panel=panel,
            title=title,
        )
        advice = Rectangle((1.48, 0.4), 0.04, 0.2, facecolor=RED, edgecolor="white")
        plot.add_key("The paper's advice", ax.add_patch(advice))
    return plot


def core_design() -> Plot:
    """Tolerance of the cores, and their size against saturation."""
    plot, errors = Plot("cores", 2, height=3.1), np.linspace(-10, 10, 41)
    factors = {
        "Core A": [paper.factor_with_errors(_RIG, 1 + e / 100, 1) for e in errors],
        "Core C": [paper.factor_with_errors(_RIG, 1, 1 + e / 100) for e in errors],
    }
    plot.lines(("Error in one inductance, %", errors), _FACTOR, factors, title="a) Tolerance")
    areas = np.linspace(15, 150, 55)
    fluxes = paper.core_fluxes(_RIG, paper.core_inductances(_RIG))
    densities = {name: 1e4 * flux / areas for name, flux in zip(factors, fluxes, strict=True)}
    ax = plot.lines(
        ("Core cross-section, cm²", areas),
        "Peak flux density, T",
        densities,
        panel=1,
        title="b) Size",
    )
    ax.set_ylim(0, 3)
    plot.guide(f"Working limit of steel, {paper.SATURATION:g} T", y=paper.SATURATION, panel=1)
    return plot


def heating() -> Plot:
    """Added cable temperature against the loop's cross-section."""
    plot, areas = Plot("temperature", height=2.9), np.geomspace(50, 1000, 40)
    curves = {
        f"{current} A": np.array(
            [
                paper.cable_heating(_RIG.but(current_a=current, loop_cross_section_mm2=a))
                for a in areas
            ],
            dtype=float,
        )
        for current in (1000, 700, 400)
    }
    plot.lines(("Loop cross-section, mm²", areas), "Added temperature, K", curves, log="xy")
    return plot


def explorer() -> Explorer:
    """The rig's profile, with sliders."""
    x = np.linspace(-6, 6, 61)

    def curves(width: float, scale_a: float, scale_c: float) -> dict[str, Real]:
        return _profiles(_RIG.but(loop_half_width_m=width), x, scale_a / 100, scale_c / 100)

    shares = (25, 50, 75, 100, 150, 200)
    sliders = [
        Slider("Loop half-width, m", (0.5, 0.75, 1, 1.5), 0.75),
        Slider("Core A, % of design", shares, 50),
        Slider("Core C, % of design", shares, 100),
    ]
    return Explorer(_ACROSS, x, _FIELD, sliders, curves)
