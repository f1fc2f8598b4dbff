"""Figures of the chapter on the single loop with two cores."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ..fields.arrays import Real
from ..papers import single_loop as paper
from .explorer import Explorer, Slider
from .plot import Plot
from .single_loop_sketches import close_coupled as close_coupled
from .single_loop_sketches import cross_section as cross_section
from .single_loop_sketches import design as design
from .single_loop_sketches import draw_joint_bay, draw_rig
from .single_loop_sketches import orientations as orientations
from .style import INK, RED, SOIL

_RIG = paper.Parameters()
_ACROSS, _FIELD, _FACTOR = "Across the line x, m", "Flux density, µT", "Shielding factor"
#: The limit for urban areas that the paper works to, in µT.
_URBAN_LIMIT = 10
_GROUND = "#D9B382"


def _profiles(case: paper.Parameters, x: Real) -> dict[str, Real]:
    currents = {
        "No loop": 0j,
        "Loop with cores": paper.target_current(case),
        "Loop without cores": paper.coreless_current(case),
    }
    return {name: 1e6 * paper.field(case, current, x) for name, current in currents.items()}


def rig() -> Plot:
    """Fig. 5: the rig to scale, and the field that we compute for it."""
    plot = Plot("figure_5", rows=2, height=5.6)
    draw_rig(plot)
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


def _mark_ground(ax: Axes) -> None:
    """Hatch the soil, and name its surface and the reference plane on the picture itself."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    ground = -paper.PLANE_ABOVE_GROUND

    def name(words: str, y: float, shift: float, side: str, paper_colour: str) -> None:
        box = {"facecolor": paper_colour, "linewidth": 0, "pad": 1.5}
        place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": side}
        ax.annotate(words, (0, y), (0, shift), size=9, bbox=box, **place)

    if ground > bottom:
        soil = Rectangle((left, bottom), right - left, ground - bottom, fill=False, hatch="///")
        soil.set(edgecolor=SOIL, linewidth=0, alpha=0.35, zorder=1.5)
        ax.add_patch(soil)
        ax.axhline(ground, color=_GROUND, linewidth=3, zorder=1.6)
        name("Ground", ground, -5, "top", SOIL)
    ax.axhline(0, color="white", linewidth=1.3, linestyle="--", zorder=1.6)
    name("Reference plane", 0, 4, "bottom", "white")
    ax.set(xlim=(left, right), ylim=(bottom, top))


def field_picture(case: paper.Parameters, name: str = "your_field", height: float = 2.7) -> Plot:
    """The field in cross-section without and with the loop, in two panels of this `height`."""
    plot, depth = Plot(name, rows=2, height=2 * height, narrow=True), case.reference_height_m
    reach = max(2.4 * depth, 2 * case.loop_half_width_m, 2 * case.spacing_m)
    x, y = reach * np.linspace(-1, 1, 80), reach * np.linspace(-0.25, 0.95, 56) - depth
    fields = {}
    for words, current in (("a) No loop", 0j), ("b) With the loop", paper.target_current(case))):
        title = f"{words}: {1e6 * paper.field(case, current):.3g} µT at x = y = 0"
        fields[title] = 1e6 * paper.field(case, current, x, y[:, None])
    plot.compare((_ACROSS, x), ("Height y, m", y), _FIELD, fields)
    for panel, field in enumerate(fields.values()):
        plot.outline(x, y, field, _URBAN_LIMIT, f"{_URBAN_LIMIT} µT", panel=panel)
        _mark_ground(plot.axes[panel])
        plot.dots(case.positions[:3], "Cables", panel=panel)
    plot.dots(case.positions[3:], "Loop", panel=1, marker="s")
    return plot


def problem() -> Plot:
    """A real joint bay from above, and the field along it with a short and a long rectangle."""
    plot, z = Plot("problem", rows=2, height=4.8, narrow=True), np.linspace(-16, 16, 129)
    plot.axes[0].get_gridspec().set_height_ratios([1, 2.2])  # type: ignore[union-attr]
    lengths = {"No loop": 0, "10 m loop": 10, "24 m loop": 24}
    curves = dict(zip(lengths, 1e6 * paper.bay_profiles(_RIG, lengths.values(), z), strict=True))
    title = "b) The highest field 0.5 m above ground"
    ax = plot.lines(("Along the line z, m", z), _FIELD, curves, panel=1, title=title)
    ax.set(xlim=(z[0], z[-1]), ylim=(0, None))
    ax.axhline(_URBAN_LIMIT, color=INK, linewidth=0.8)
    ax.text(0, _URBAN_LIMIT + 1, "Limit", ha="center")
    draw_joint_bay(plot)
    return plot


def validity() -> Plot:
    """Error of Eq. (3) for a loop of finite length."""
    plot = Plot("validity", height=3.3)
    lengths, heights = np.geomspace(8, 60, 40), np.linspace(1, 4, 25)
    cases = [_RIG.but(reference_height_m=height) for height in heights]
    errors = np.array([paper.finite_loop_error(case, lengths) for case in cases])
    ax = plot.error_map(
        ("Loop length ℓ, m", lengths), ("Reference height h₁, m", heights), errors, log="x"
    )
    rule = [paper.trusted_length(case) for case in cases]
    ax.plot(rule, heights, color="white", linewidth=3.6, linestyle="-")
    ax.plot(rule, heights, color=INK, linestyle="--")
    ax.set_xlim(lengths[0], lengths[-1])
    plot.add_key("Shortest length by Eq. (B)", Line2D([], [], color=INK, linestyle="--"))
    plot.dots(np.array([[_RIG.loop_length_m, _RIG.reference_height_m]]), "Our example")
    return plot


def trade_off() -> Plot:
    """Reach of the shielding, and heating, against the loop's proportions."""
    plot, widths, lifts = Plot("trade_off", 2), np.linspace(1, 2.6, 25), np.linspace(0.2, 1.4, 19)
    a1 = _RIG.spacing_m
    cases = [
        [_RIG.but(loop_half_width_m=w * a1, loop_height_m=h * a1) for w in widths] for h in lifts
    ]
    factors, rises = (2, 2.5, 3, 4, 5, 6, 6.5), (4, 6, 8, 10, 15, 20, 30, 40)
    panels = {
        "a) Shielding": (paper.least_factor, "Lowest factor within 10 m", factors),
        "b) Heating": (paper.cable_heating, "Added temperature, K", rises),
    }
    axes = ("Half-width a₂/a₁", widths), ("Height H/a₁", lifts)
    for panel, (title, (measure, label, levels)) in enumerate(panels.items()):
        values = np.array([[measure(case) for case in row] for row in cases], dtype=float)
        ax = plot.map(*axes, (label, values), levels, panel=panel, title=title)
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

    def state(width: float, percent_a: float, percent_c: float) -> tuple[paper.Parameters, complex]:
        case = _RIG.but(loop_half_width_m=width)
        a, c = paper.core_inductances(case)
        cores = paper.Cores(a * percent_a / 100, c * percent_c / 100)
        return case, paper.induced_current(case, cores)

    def curves(*sliders: float) -> dict[str, Real]:
        case, current = state(*sliders)
        currents = {
            "No loop": 0j,
            "Cores as designed": paper.target_current(case),
            "Cores as set": current,
        }
        return {name: 1e6 * paper.field(case, value, x) for name, value in currents.items()}

    def readout(*sliders: float) -> str:
        case, current = state(*sliders)
        return (
            f"The loop carries {abs(current):.0f} A at {np.angle(current, deg=True):.0f}°, where "
            f"it should carry {abs(paper.target_current(case)):.0f} A at -90°. The shielding "
            f"factor above the line is {paper.shielding_factor(case, current):.2f}."
        ).replace("-", "−")

    shares = (0, 25, 50, 75, 100, 150, 200)
    sliders = [
        Slider("Loop half-width, m", (0.5, 0.75, 1, 1.5), 0.75),
        Slider("Core A, % of design", shares, 50),
        Slider("Core C, % of design", shares, 100),
    ]
    return Explorer(_ACROSS, x, _FIELD, sliders, curves, readout)
