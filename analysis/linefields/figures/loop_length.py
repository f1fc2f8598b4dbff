"""Figures of the chapter on the length of a loop."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ..fields.arrays import Real
from ..papers import loop_length as paper
from .explorer import Explorer, Slider
from .plot import Plot, log_levels
from .sketch import Sketch
from .style import BLUE, GREY, INK, RED

_FIELD, _ALONG, _OVERHANG = "Flux density, µT", "Along the line z, m", "Overhang u = c/b"
_ACROSS, _DISTANCE = "Across the line x, m", "Distance to the area b, m"


def cross_section() -> Plot:
    """Fig. 1, at the default dimensions."""
    plot, case = Plot("figure_1", height=3.3), paper.Parameters()
    a1, a2, h1, h2 = case.spacing_m, case.loop_half_width_m, case.line_depth_m, case.loop_depth_m
    s = Sketch(plot, (-3, 3), (-2.6, 0.6))
    s.ground(-0.5)
    s.arrow((-2.8, 0), (2.8, 0))
    s.arrow((0, -0.1), (0, 0.5))
    s.text((2.8, 0), "x", "right")
    s.text((0, 0.5), "y", "right")
    s.text((1.5, 0), "reference plane", "above")
    s.guide((0, 0), (0, -h1))
    for x, name in zip((-a1, 0, a1), "ABC", strict=True):
        s.disc((x, -h1), 0.06)
        s.text((x, -h1), name, "left", gap=6)
    for x, name in ((-a2, "−I₂"), (a2, "+I₂")):
        s.disc((x, -h2), 0.05, BLUE)
        s.text((x, -h2), name, "above " + ("left" if x < 0 else "right"), colour=BLUE)
    s.dimension((0, -h1 - 0.2), (a1, -h1 - 0.2), "a₁", "below")
    s.dimension((0, -h2 + 0.3), (a2, -h2 + 0.3), "a₂", "above")
    s.guide((-a1 - 0.25, -h1), (-1.9, -h1))
    s.dimension((-1.8, 0), (-1.8, -h1), "h₁", "left")
    s.guide((a2, -h2), (1.7, -h2))
    s.dimension((1.6, 0), (1.6, -h2), "h₂", "right")
    return plot


def plan() -> Plot:
    """Fig. 2: the plan, and the filaments that stand for it."""
    plot = Plot("figure_2", rows=2, height=5.2)
    s = Sketch(plot, (-7.5, 7.5), (-1.9, 3.7), title="a) Plan", unit="arbitrary")
    for x in (-0.3, 0, 0.3):
        s.line([(-6, x), (6, x)])
    s.line([(-4.5, -0.7), (4.5, -0.7), (4.5, 0.7), (-4.5, 0.7), (-4.5, -0.7)], BLUE, 2)
    s.box((-2.5, 2.5), (2.4, 3.5))
    s.text((0, 3.1), "protected area")
    s.dimension((-2.5, 2.2), (2.5, 2.2), "ℓ", "below")
    s.disc((2.5, 2.4), 0.1, RED)
    s.text((2.5, 2.4), "P", "above right", colour=RED)
    s.guide((2.5, 2.4), (2.5, 0.7))
    s.guide((4.5, 0.7), (4.5, 1.5))
    s.dimension((2.5, 1.2), (4.5, 1.2), "c", "above")
    s.guide((-2.5, 2.4), (-5.6, 2.4))
    s.dimension((-5.4, 0), (-5.4, 2.4), "b", "left")
    s.dimension((-4.5, -1.1), (4.5, -1.1), "loop length ℓ₂ = ℓ + 2c", "below")
    s.text((6, 0), "cables", "right")
    s.text((-3.5, 0.7), "loop", "above", colour=BLUE)
    s.arrow((5.8, 2), (7, 2))
    s.arrow((5.8, 2), (5.8, 3.2))
    s.text((7, 2), "z", "right")
    s.text((5.8, 3.2), "x", "above")

    s = Sketch(
        plot, (-7.5, 7.5), (-1.9, 3.7), panel=1, title="b) The paper's filaments", unit="arbitrary"
    )
    for x, sign in ((0.35, "+"), (-0.35, "−")):
        s.line([(-6, x), (6, x)])
        s.text((6, x), f"{sign}I₁", "right")
        s.line([(-6, 3 * x), (4.5, 3 * x)], BLUE, 2)
        s.text((-6, 3 * x), f"{sign}I₂", "left", colour=BLUE)
        s.guide((2.5, 3), (4.5, 3 * x))
    s.arc((4.5, 1.05), 0.45, 136, 180)
    s.arc((4.5, -1.05), 0.45, 116, 180)
    s.text((3.8, 1.33), "φ")
    s.text((3.85, -0.72), "ψ")
    s.disc((2.5, 3), 0.1, RED)
    s.text((2.5, 3), "P", "above right", colour=RED)
    s.text((-3.5, 1.05), "infinite to the left", "above", colour=BLUE)
    s.text((4.5, -1.05), "no cross-piece", "below right", colour=GREY)
    return plot


def gamma() -> Plot:
    """Fig. 3, with the closed loop's curve added."""
    plot, u = Plot("figure_3"), np.linspace(0, 4, 161)
    curves = {"Eq. (3)": paper.gamma_paper(u), "Fit, Eq. (6)": paper.gamma_fit(u)}
    plot.lines((_OVERHANG, u), "γ", curves | {"Closed loop, Eq. (A)": paper.gamma_closed(u)})
    return plot


def fits() -> Plot:
    """Gaps of three fits from Eq. (3)."""
    plot, u = Plot("fits", height=3.0), np.linspace(0, 2.5, 501)
    slopes = zip(
        ("Paper", "Least squares", "Minimax"),
        (paper.PAPER_SLOPE, *paper.best_slopes()),
        strict=True,
    )
    gaps = {name: paper.gamma_fit(u, slope) - paper.gamma_paper(u) for name, slope in slopes}
    plot.lines((_OVERHANG, u), "Fit minus Eq. (3)", gaps)
    return plot


def against_length(case: paper.Parameters) -> Plot:
    """The reader's worst field against the loop's length."""
    plot = Plot("your_lengths", height=3.2)
    rules = {
        "Paper's rule": paper.paper_length,
        "Corrected rule": paper.corrected_length,
        "Exact": paper.exact_length,
    }
    found = {name: length for name, rule in rules.items() if (length := rule(case).metres)}
    longest = max([case.area_length_m + 4 * case.distance_m, *(1.2 * v for v in found.values())])
    lengths = np.linspace(0, longest, 101)
    worst = {"": 1e6 * paper.worst_field(case, lengths)}
    ax = plot.lines(("Loop length, m", lengths), "Highest flux density, µT", worst)
    plot.guide("Limit", y=case.limit_ut)
    for (name, length), marker in zip(found.items(), "sDo", strict=False):
        point = np.array([[length, 1e6 * float(paper.worst_field(case, length))]])
        plot.dots(point, f"{name}, {length:.1f} m", marker=marker)
    ax.set_ylim(bottom=0)
    return plot


def _mark_plan(plot: Plot, ax: Axes, case: paper.Parameters, length: float) -> None:
    """Draw the loop and the protected area on a map of the field in plan."""
    half, b, area = case.loop_half_width_m, case.distance_m, case.area_length_m
    loop = Rectangle((-length / 2, -half), length, 2 * half, fill=False, color=INK, linewidth=1.6)
    ax.add_patch(loop)
    plot.add_key("Loop", Line2D([], [], color=INK, linestyle="-"))
    ax.add_patch(Rectangle((-area / 2, b), area, 0.9 * b, fill=False, color="white", linewidth=1.6))
    ax.text(0, 1.55 * b, "Protected area", color="white", ha="center", va="center", size=9)


def _plan_grid(case: paper.Parameters, length: float) -> tuple[Real, Real]:
    """Places along and across the line that cover the loop and the area."""
    reach = max(length, case.area_length_m) / 2 + 1.5 * case.distance_m
    return reach * np.linspace(-1, 1, 90), case.distance_m * np.linspace(-0.41, 2.2, 56)


def problem() -> Plot:
    """The example in plan, with a loop as long as the building and with one that is long enough."""
    plot, case = Plot("problem", rows=2, height=5.4, narrow=True), paper.Parameters()
    lengths = case.area_length_m, paper.exact_length(case).metres or 0.0
    z, x = _plan_grid(case, case.area_length_m)
    fields = {
        f"{letter}) Loop of {length:.1f} m": 1e6 * paper.field(case, length, x[:, None], z)
        for letter, length in zip("ab", lengths, strict=True)
    }
    plot.compare((_ALONG, z), (_ACROSS, x), _FIELD, fields)
    for panel, (field, length) in enumerate(zip(fields.values(), lengths, strict=True)):
        plot.outline(z, x, field, case.limit_ut, f"Limit, {case.limit_ut:g} µT", panel=panel)
        _mark_plan(plot, plot.axes[panel], case, length)
    return plot


def plan_field(case: paper.Parameters) -> Plot:
    """The reader's field in plan, for the exact length if there is one."""
    plot, exact = Plot("your_field", height=3.6), paper.exact_length(case).metres
    length = case.area_length_m + 2 * case.distance_m if exact is None else exact
    z, x = _plan_grid(case, length)
    field = 1e6 * paper.field(case, length, x[:, None], z)
    title = f"Loop of {length:.1f} m" if length else "No loop"
    ax = plot.map((_ALONG, z), (_ACROSS, x), (_FIELD, field), log_levels(field), title=title)
    plot.outline(z, x, field, case.limit_ut, f"Limit, {case.limit_ut:g} µT")
    _mark_plan(plot, ax, case, length)
    return plot


def validity() -> Plot:
    """Both rules against the exact length, at limits that are in use."""
    plot, found = Plot("validity", 2, height=3.7), paper.error_map()
    levels = (-20, -10, -5, -2, 0, 2, 5, 10, 20)
    rules = {"a) The paper's rule": found.paper, "b) The corrected rule": found.corrected}
    for panel, (title, errors) in enumerate(rules.items()):
        ax = plot.map(
            (_DISTANCE, found.distances),
            ("Limit, µT", found.limits_ut),
            ("Longer than needed by, %", errors),
            levels,
            panel=panel,
            log="xy",
            title=title,
            colours="RdBu",
            bar=panel == 1,
        )
        axes = found.distances, found.limits_ut
        plot.outline(*axes, errors, 0, "Exactly long enough", panel=panel, dashed=True)
        plot.guide("The paper's limit, 0.5 µT", y=0.5, panel=panel)
        ax.text(0.04, 0.04, "No length\nis enough", transform=ax.transAxes, size=9)
        lenient = "γ is below ½,\nor no loop\nis needed"
        ax.text(0.96, 0.96, lenient, transform=ax.transAxes, size=9, ha="right", va="top")
        ax.set_xticks([3, 5, 10, 20])
    return plot


def explorer() -> Explorer:
    """The field along the area's edge, with sliders."""
    z, example = np.linspace(-15, 15, 61), paper.Parameters()

    def curves(length: float, distance: float, current: float) -> dict[str, Real]:
        case = example.but(loop_current_a=current)
        return {
            "With the loop": 1e6 * paper.field(case, length, distance, z),
            "Without": 1e6 * paper.field(case, 0, distance, z),
            "Limit": np.full_like(z, case.limit_ut),
        }

    def readout(length: float, distance: float, current: float) -> str:
        case = example.but(loop_current_a=current, distance_m=distance)
        highest = 1e6 * float(paper.worst_field(case, length))
        side = "above" if highest > case.limit_ut else "within"
        return f"The highest field on the edge is {highest:.3f} µT, which is {side} the limit."

    sliders = [
        Slider("Loop length, m", (20, 26, 30, 34, 38, 42, 50, 70), 38),
        Slider("Distance, m", (8, 10, 12, 14), 10),
        Slider("Loop current, A", (400, 500, 577, 650, 750), 577),
    ]
    return Explorer(_ALONG, z, _FIELD, sliders, curves, readout)
