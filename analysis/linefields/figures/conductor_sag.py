"""Figures of the chapter on conductor sag."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..fields.arrays import Real, points_at
from ..fields.phasors import resultant
from ..papers import conductor_sag as paper
from .explorer import Explorer, Slider
from .plot import Plot
from .sketch import Sketch
from .style import BLUE, GREEN, GREY, INK, RED

_CASE = paper.Parameters()
_ALONG, _ACROSS, _FIELD = "From mid-span z, m", "Across the line x, m", "Electric field, kV/m"
_HALF_SPAN = np.linspace(0, _CASE.span_m / 2, 76)


def _towers(s: Sketch, places: tuple[float, ...], height: float) -> None:
    for z in places:
        s.line([(z, 0), (z, height)], GREY, 3)


def problem() -> Plot:
    """The opening picture: a span and two straight substitutes, and their ground fields."""
    plot, z = Plot("problem", rows=2, height=5.2, narrow=True), np.linspace(-150, 150, 61)
    lines = {"Sagging": _CASE}
    for name, level in ("mean height", _CASE.span.mean_height), ("clearance", _CASE.clearance_m):
        lines[f"Straight, {name}"] = _CASE.but(clearance_m=level, suspension_height_m=level)
    heights = {name: case.span.height_at(z) for name, case in lines.items()}
    ax = plot.lines((_ALONG, z), "Height, m", heights, title="a) One span, from the side")
    ax.vlines([-150, 150], 0, _CASE.suspension_height_m, color=GREY, linewidth=3)
    fields = {
        name: paper.fourier_sum(case, paper.fourier_coefficients(case, 30), z) / 1e3
        for name, case in lines.items()
    }
    plot.lines((_ALONG, z), _FIELD, fields, panel=1, title="b) Field on the ground below")
    for ax in plot.axes:
        ax.set_ylim(bottom=0)
    return plot


def catenary() -> Plot:
    """Fig. 1, with a sag deep enough to part the catenary from the parabola."""
    plot = Plot("figure_1", height=3.4)
    case = _CASE.but(span_m=100.0, suspension_height_m=50.0, clearance_m=14.0)
    parameter, z = paper.catenary_parameter(case), np.linspace(-50, 50, 51)
    datum = case.clearance_m - parameter
    s = Sketch(plot, (-95, 95), (datum - 8, 62))
    s.ground()
    _towers(s, (-50, 50), 50)
    s.line(points_at(z, paper.catenary_height(case, z)), BLUE, 2.2)
    s.line(points_at(z, case.span.height_at(z)), RED, 1.2, "--")
    s.text((-36, 20), "catenary", colour=BLUE)
    s.text((-22, 36), "parabola", colour=RED)
    s.dimension((-50, 54), (50, 54), "span L", "above")
    s.guide((-50, 50), (50, 50))
    s.dimension((0, 14), (0, 50), "sag f", "right")
    s.dimension((58, 0), (58, 50), "H", "right")
    s.guide((0, 14), (30, 14))
    s.dimension((26, 0), (26, 14), "clearance h", "left")
    s.guide((-70, datum), (70, datum))
    s.guide((0, 14), (-66, 14))
    s.dimension((-62, datum), (-62, 14), "parameter p", "below left")
    s.text((20, datum), "datum of the catenary", "above", colour=GREY)
    return plot


def template() -> Plot:
    """Fig. 2, for the paper's line."""
    plot, z = Plot("figure_2", height=3.2), np.linspace(-190, 190, 77)
    wire = _CASE.clearance_m + paper.template_constant(_CASE) * z**2
    curves = {
        "1: conductor": wire,
        "2: lower by h": wire - _CASE.clearance_m,
        "3: lower by H": wire - _CASE.suspension_height_m,
    }
    ax = plot.lines((_ALONG, z), "Height, m", curves)
    plot.guide("Level ground", y=0)
    plot.add_key(
        "Towers", ax.vlines([-150, 150], 0, _CASE.suspension_height_m, color=INK, linewidth=3)
    )
    return plot


def geometry() -> Plot:
    """Fig. 3: a span, its image and a field point. Heights are stretched threefold."""
    plot, z = Plot("figure_3", height=3.4), np.linspace(-150, 150, 41)
    s = Sketch(plot, (-200, 200), (-88, 95), unit="arbitrary")
    s.ground()
    heights = 3 * _CASE.span.height_at(z)
    _towers(s, (-150, 150), 75)
    s.line(points_at(z, heights), BLUE, 2.2)
    s.line(points_at(z, -heights), BLUE, 1.4, "--")
    point = (-100.0, 14.0)
    for sign, charge, name, side in ((1, "+dq", "r₁", "above"), (-1, "−dq", "r₂", "below")):
        source = (float(z[16]), float(sign * heights[16]))
        s.disc(source, 3, RED)
        s.text(source, charge, side, colour=RED, gap=6)
        s.arrow(source, point, GREY, width=1)
        s.text((source[0] - 40, source[1] + 0.57 * (point[1] - source[1])), name, "below")
    s.disc(point, 2.5, GREEN)
    s.text(point, "M (x, y, z)", "above left", colour=GREEN)
    s.arrow((0, 0), (0, 75))
    s.text((0, 75), "y", "above")
    s.arrow((0, 0), (185, 0))
    s.text((185, 0), "z", "above")
    s.text((95, 55), "conductor", "above left", colour=BLUE)
    s.text((95, -55), "image", "below left", colour=BLUE)
    return plot


def _at_head_height(x: Real | float, z: Real | float) -> Real:
    return resultant(paper.span_field(_CASE, points_at(x, paper.HEAD_HEIGHT, z))) / 1e3


def along() -> Plot:
    """Fig. 4."""
    plot, z = Plot("figure_4", height=3.2), np.linspace(-150, 150, 101)
    curves = {f"x = {x} m": _at_head_height(x, z) for x in range(0, 51, 10)}
    plot.lines((_ALONG, z), _FIELD, curves).set_ylim(bottom=0)
    return plot


def across() -> Plot:
    """Fig. 5."""
    plot, x = Plot("figure_5", height=3.2), np.linspace(0, 50, 101)
    curves = {f"z = {z} m": _at_head_height(x, z) for z in range(0, 151, 30)}
    plot.lines((_ACROSS, x), _FIELD, curves).set_ylim(bottom=0)
    return plot


def span_counts() -> Plot:
    """Fig. 6."""
    plot, z = Plot("figure_6", height=3.1), np.linspace(-150, 150, 101)
    curves = {
        f"{n} span{'s' * (n > 1)}": paper.ground_field(_CASE, z, n) / 1e3 for n in (1, 3, 5, 21)
    }
    plot.lines((_ALONG, z), _FIELD, curves).set_ylim(bottom=0)
    return plot


def truncation() -> Plot:
    """Fig. 7."""
    plot, x = Plot("figure_7", 2, height=3.0), (_ALONG, _HALF_SPAN)
    one, three, five = paper.truncation_errors(_CASE, _HALF_SPAN, (1, 3, 5))
    plot.lines(x, "Error, %", {"1 span": one}, title="a) One span")
    plot.guide("5 %", y=5)
    # Each count keeps the colour and the dashes that it has in Fig. 6.
    for label, errors, colour, dash in (
        ("3 spans", three, RED, "--"),
        ("5 spans", five, GREEN, "-."),
    ):
        look: dict[str, Any] = {"title": "b) With neighbours", "color": colour, "ls": dash}
        ax = plot.lines(x, "Error, %", {label: errors}, panel=1, **look)
    ax.set_ylim(bottom=0)
    return plot


def fourier(printed: Sequence[float | None]) -> Plot:
    """The series (28) against the field, and its coefficients against the `printed`, in kV/m."""
    published = np.array([value for value in printed if value is not None])
    plot, ours = Plot("fourier", 2, height=3.2), paper.sampled_coefficients(_CASE) / 1e3
    curves = {
        "Field of 21 spans": paper.ground_field(_CASE, _HALF_SPAN, paper.REFERENCE_SPANS) / 1e3,
        "Two terms": paper.fourier_sum(_CASE, ours[:2], _HALF_SPAN),
        "The paper's five terms": paper.fourier_sum(_CASE, published, _HALF_SPAN),
    }
    plot.lines((_ALONG, _HALF_SPAN), _FIELD, curves, title="a) The series")
    orders, label = ("Order n", np.arange(5)), "Size of coefficient, kV/m"
    look: dict[str, Any] = {"ls": "", "color": INK, "mfc": "none", "ms": 9}
    look |= {"panel": 1, "log": "y", "title": "b) The coefficients"}
    plot.lines(orders, label, {"Published": np.abs(published)}, marker="o", **look)
    ax = plot.lines(orders, label, {"Recomputed": np.abs(ours)}, marker="+", **look)
    ax.set(xticks=orders[1], xlim=(-0.4, 4.4), ylim=(0.03, 40))
    return plot


def _ground_fields(case: paper.Parameters, z: Real) -> dict[str, Real]:
    uniform, real = paper.charged(case).fields(points_at(0, 0, z))
    mean = paper.fourier_coefficients(case, 1)[0] / 2
    return {
        "Uniform charge": uniform / 1e3,
        "Equipotential": real / 1e3,
        "Straight at effective height": np.full_like(z, mean / 1e3),
    }


def ground_profile(case: paper.Parameters) -> Plot:
    """The reader's ground field along one span."""
    plot, z = Plot("your_profile", height=3.0), case.span_m * np.linspace(-0.5, 0.5, 101)
    plot.lines((_ALONG, z), _FIELD, _ground_fields(case, z)).set_ylim(bottom=0)
    return plot


def validity() -> Plot:
    """Errors of the uniform charge, and of the usual mean height."""
    plot, sags, clearances = Plot("validity", 2), np.geomspace(1, 20, 9), np.geomspace(6, 20, 6)
    cases = [
        [_CASE.but(clearance_m=h, suspension_height_m=h + f) for f in sags] for h in clearances
    ]
    uniform = np.array([[paper.uniform_charge_error(case) for case in row] for row in cases])
    usual = np.array([[paper.mean_height_error(case) for case in row] for row in cases])
    for panel, (errors, title) in enumerate(
        ((uniform, "a) Uniform charge: peak field"), (usual, "b) H − 2f/3: mean field"))
    ):
        plot.error_map(
            ("Sag f, m", sags), ("Clearance h, m", clearances), errors, panel=panel, title=title
        )
        plot.dots(np.array([[_CASE.span.sag, _CASE.clearance_m]]), "The paper's line", panel=panel)
    return plot


def parabola() -> Plot:
    """What the parabola changes, against the catenary."""
    plot, x = Plot("parabola", 2, height=2.7), (_ALONG, _HALF_SPAN)
    gap = _CASE.span.height_at(_HALF_SPAN) - paper.catenary_height(_CASE, _HALF_SPAN)
    plot.lines(x, "Parabola higher by, cm", {"": 100 * gap}, title="a) Height")
    change = paper.catenary_error(_CASE, _HALF_SPAN)
    plot.lines(x, "Change in field, %", {"": change}, panel=1, title="b) Ground field")
    return plot


def plan() -> Plot:
    """A three-phase line's fields at head height."""
    plot = Plot("plan", rows=2, height=4.8)
    z, x = np.linspace(-150, 150, 51), np.linspace(-40, 40, 65)
    points = points_at(x[:, None], paper.HEAD_HEIGHT, z)
    electric, magnetic = paper.three_phase_fields(_CASE, points)
    for panel, (label, values, levels, title) in enumerate(
        (
            (_FIELD, electric / 1e3, (1, 2, 3, 5, 8, 11, 14), "a) Electric"),
            ("Flux density, µT", 1e6 * magnetic, (3, 5, 10, 16, 22, 28), "b) Magnetic"),
        )
    ):
        field = values.reshape(len(x), -1)
        plot.map((_ALONG, z), ("Across x, m", x), (label, field), levels, panel=panel, title=title)
        plot.outline(z, x, field, (5, 10)[panel], "5 kV/m, and 10 µT", panel=panel)
    return plot


def explorer() -> Explorer:
    """The ground field along a span, with sliders."""
    share = np.linspace(-0.5, 0.5, 61)

    def line(sag: float, clearance: float, span: float) -> paper.Parameters:
        return _CASE.but(span_m=span, clearance_m=clearance, suspension_height_m=clearance + sag)

    def curves(*values: float) -> dict[str, Real]:
        case = line(*values)
        return _ground_fields(case, share * case.span_m)

    def readout(*values: float) -> str:
        case = line(*values)
        return paper.summary(case, paper.results(case))

    sliders = [
        Slider("Sag, m", (0, 3, 6, 10, 14, 17, 22), 10),
        Slider("Clearance, m", (6, 8, 10, 14, 20), 8),
        Slider("Span, m", (100, 200, 300, 450), 300),
    ]
    return Explorer("From mid-span, in spans", share, _FIELD, sliders, curves, readout=readout)
