"""Figures with which the chapter `your_site` teaches. None depends on the reader's site."""

import numpy as np

from linefields.fields.arrays import points_at
from linefields.figures import style
from linefields.figures.plot import Plot
from linefields.figures.sketch import Sketch
from linestudy.reports.figures.site import FIELD

from . import routes

_ERROR = "Error of the cross-section, %"
_LEVELS = (-50, -20, -5, -1, 1, 5, 20, 50)


def bay() -> Plot:
    """The joint bay from above and in section."""
    plot = Plot("bay", rows=2, height=4.4, narrow=True)
    top = Sketch(plot, (-13, 13), (-5.5, 5.5), title="From above, widths drawn 5 times too large")
    north = [-12, -8, -5, 5, 8, 12]
    for side, name, colour in zip((1, 0, -1), "ABC", style.COLOURS, strict=False):
        across = 5 * side * np.array([0.1, 0.1, 0.5, 0.5, 0.1, 0.1])
        top.line(np.c_[north, across], colour, 2)
        top.box((-1.2, 1.2), (2.5 * side - 0.3, 2.5 * side + 0.3), colour, layer=3)
        top.text((0, 2.5 * side + 0.3), f"Joint {name}", "above", colour=colour, gap=1)
    top.dimension((-5, -3.8), (5, -3.8), "Bay, 10 m", "below")
    top.dimension((5, -3.8), (8, -3.8), "3 m", "below")
    top.text((-10.3, 0.6), "Trench", "above")
    top.arrow((9, 3), (12, 3), style.GREY)
    top.text((10.5, 3), "North", "above", colour=style.GREY)

    cut = Sketch(plot, (-1.6, 1.6), (-2.2, 0.9), panel=1, title="Section through the bay")
    cut.ground()
    cut.line([(-1.6, 0.5), (1.6, 0.5)], style.ORANGE, 1.4, ":")
    cut.text((0, 0.5), "Field judged at 0.5 m", "above")
    for x, colour in zip((-0.5, 0, 0.5), style.COLOURS, strict=False):
        cut.disc((x, -1.5), 0.08, colour)
    cut.dimension((0, -1.75), (0.5, -1.75), "0.5 m", "below")
    cut.dimension((-0.9, 0), (-0.9, -1.5), "1.5 m", "right")
    return plot


def piece() -> Plot:
    """The vectors in the law for one straight piece."""
    plot = Plot("piece", height=1.9)
    sketch = Sketch(plot, (-2, 9), (-0.7, 2.9))
    start, end, point = (0.0, 0.0), (7.0, 0.0), (4.6, 2.4)
    sketch.line([start, end], style.BLUE, 3)
    sketch.arrow((2.8, 0), (3.8, 0), style.BLUE, width=3)
    sketch.text((3.3, 0), "Current I", "below", colour=style.BLUE, gap=7)
    for origin, name, side in ((start, "a", "above left"), (end, "b", "above right")):
        sketch.arrow(origin, point)
        sketch.text(((origin[0] + point[0]) / 2, point[1] / 2), name, side)
    sketch.guide(point, (point[0], 0))
    sketch.text((point[0], 1.0), "ρ", "left")
    sketch.guide(end, (8.6, 0))
    for origin, name, radius in ((start, r"$\theta_a$", 1.3), (end, r"$\theta_b$", 0.5)):
        angle = np.arctan2(point[1], point[0] - origin[0])
        sketch.arc(origin, radius, 0, float(np.degrees(angle)))
        label = origin[0] + (radius + 0.35) * np.cos(angle / 2), (radius + 0.35) * np.sin(angle / 2)
        sketch.text(label, name)
    sketch.disc(point, 0.07, style.RED)
    sketch.text(point, "Point at which B is wanted", "above", colour=style.RED)
    sketch.text(start, "Start", "left")
    sketch.text(end, "End", "below")
    return plot


def bay_profiles() -> Plot:
    """The field of the real bay beside those of its two cross-sections."""
    plot, (trench, wide) = Plot("bay_profiles", columns=2), routes.bay_sections()
    route, north, east = (
        routes.bay_route(trench, wide),
        np.linspace(-20, 20, 161),
        np.geomspace(1, 100, 81),
    )
    for panel, (axis, x, y, title, log) in enumerate(
        [
            (("North, m", north), 0 * north, north, "Along the route", ""),
            (
                ("Distance to the side, m", east),
                east,
                0 * east,
                "Across the middle of the bay",
                "xy",
            ),
        ]
    ):
        curves = {
            "The real route": route.b_ut(points_at(x, y, routes.HEIGHT)),
            "Cross-section of the bay": routes.section_ut(wide, x),
            "Cross-section of the trench": routes.section_ut(trench, x),
        }
        plot.lines(axis, FIELD, curves, panel=panel, title=title, log=log)
    plot.axes[0].set_ylim(0, 46)
    return plot


def validity() -> Plot:
    """Where a cross-section is too high or too low: beside a bay, and inside a bend."""
    plot = Plot("validity", columns=2, height=3.7)
    lengths, distances = np.geomspace(1, 100, 36), np.geomspace(0.3, 100, 40)
    turns, before = np.linspace(0, 120, 41), np.linspace(0, 40, 41)
    maps = [
        (
            ("Length of the bay, m", lengths),
            ("Distance to the side, m", distances),
            routes.bay_errors(lengths, distances),
            "xy",
            "Beside the middle of a bay",
        ),
        (
            ("Angle of the bend, °", turns),
            ("Distance from the bisector, m", before),
            routes.bend_errors(turns, before),
            "",
            "10 m inside a bend",
        ),
    ]
    for panel, (x, y, errors, log, title) in enumerate(maps):
        z = (_ERROR, errors.round(6))
        plot.map(x, y, z, _LEVELS, panel=panel, log=log, title=title, colours="RdBu", bar=panel > 0)
        plot.outline(x[1], y[1], errors, -5, "5 % too low", panel=panel)
        plot.outline(x[1], y[1], errors, 5, "5 % too high", panel=panel, dashed=True)
    return plot
