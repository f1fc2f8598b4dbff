"""Schematics of the chapter on the single loop with two cores."""

import numpy as np

from ..papers import single_loop as paper
from .plot import Plot
from .sketch import Sketch
from .style import BLUE, GREEN, GREY, INK, ORANGE, RED

_RIG = paper.Parameters()
_CORE_TEXT = "#8A5F00"


def close_coupled() -> Plot:
    """Fig. 1: the earlier kind of loop, which lies on the cables."""
    plot = Plot("figure_1", height=2.3)
    s = Sketch(plot, (-0.6, 7.6), (-1.15, 1.25))
    for x, name in zip((0.5, 0, -0.5), "CBA", strict=True):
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
    """Fig. 2: the loop from above and from the side, and one core."""
    plot = Plot("figure_2", 2, height=3.9)
    plot.axes[0].get_gridspec().set_width_ratios([2.7, 1])  # type: ignore[union-attr]
    s = Sketch(plot, (-0.9, 9.3), (-5.3, 2.9), title="a) The loop", unit="arbitrary")
    s.text((-0.9, 2.5), "From above", "right", colour=GREY, gap=0)
    for x, name in zip((-1, 0, 1), "ABC", strict=True):
        s.line([(0, x), (9.2, x)], INK, 3)
        s.text((0, x), name, "left")
    half = np.array([(0.6, 1.16), (2.1, 1.16), (3, 1.6), (8.4, 1.6)])
    s.line([*half, *half[::-1] * [1, -1], half[0]], BLUE, 2.2, layer=3)
    corners = {"P₁": (3, -1.6), "P₂": (8.4, -1.6), "P₃": (8.4, 1.6), "P₄": (3, 1.6)}
    for name, corner in corners.items():
        s.disc(corner, 0.09, BLUE)
        s.text(corner, name, "above" if corner[1] > 0 else "below", colour=BLUE, gap=5)
    for sign, name, side in ((-1, "core A", "below"), (1, "core C", "above")):
        s.box((1.15, 1.55), (0.7 * sign, 1.45 * sign), ORANGE, 4)
        s.text((1.35, 1.45 * sign), name, side, colour=_CORE_TEXT)
    s.dimension((3, 2.4), (8.4, 2.4), "length ℓ", "above")

    s.text((-0.9, -3.1), "From the side", "right", colour=GREY, gap=0)
    s.line([(0, -4.7), (9.2, -4.7)], INK, 3)
    s.text((5.7, -4.7), "cables", "below")
    s.line([(0.6, -4.54), (2.1, -4.54), (3, -3.8), (8.4, -3.8)], BLUE, 2.2, layer=3)
    for z, names in ((3, "P₁, P₄"), (8.4, "P₂, P₃")):
        s.disc((z, -3.8), 0.09, BLUE)
        s.text((z, -3.8), names, "above", colour=BLUE, gap=5)
    s.box((1.15, 1.55), (-5, -4.25), ORANGE, 4)
    s.dimension((5.7, -4.65), (5.7, -3.85), "height H", "right")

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


def cross_section() -> Plot:
    """Fig. 3, at the rig's dimensions."""
    plot = Plot("figure_3", height=3.2)
    s = Sketch(plot, (-3, 3), (-2.6, 0.45))
    s.ground(-paper.PLANE_ABOVE_GROUND)
    s.line([(-3, 0), (2.6, 0)], GREY, 1, "-.")
    s.arrow((2.5, 0), (2.9, 0))
    s.text((2.9, 0), "x", "above")
    s.arrow((0, 0), (0, 0.42))
    s.text((0, 0.35), "y", "left")
    s.text((-2.1, 0), "reference plane", "above")
    s.text((0, 0), "origin", "above right", colour=RED)
    s.guide((0, 0), (0, -2))
    for index, place in enumerate(_RIG.positions):
        s.disc(place, 0.06 if index < 3 else 0.05, INK if index < 3 else BLUE)
    s.disc((0, 0), 0.06, RED)
    for (x, y), name in zip(_RIG.positions[:3], "ABC", strict=True):
        s.text((x, y), name, "below", gap=7)
    s.text((-0.75, -1.7), "loop, −I₂", "left", colour=BLUE, gap=7)
    s.text((0.75, -1.7), "+I₂", "above right", colour=BLUE)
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
        for y, name in zip((-1, 0, 1), "ABC", strict=True):
            s.line([(0, y), (4.5, y)], INK, 3)
            s.arrow((4.4, y), (5, y), INK, width=3)
            s.text((0, y), name, "left")
        for y in (1, -1):
            s.box((1.8, 2.3), (y - 0.4, y + 0.4), ORANGE, 1)
        past_a = [(5, -1.6), (3.4, -1.6), (3, -1.22), (0.8, -1.22)]
        past_c = [(0.8, 1.22), (3, 1.22), (3.4, 1.6), (5, 1.6)]
        if panel:
            past_c = [(0.8, 0.4), (2.9, 0.4), (2.9, 1.22), (1.3, 1.22), (1.3, 1.6), (5, 1.6)]
        s.line(past_a + past_c, BLUE, 2.2, layer=3)
        s.arrow((4.8, -1.6), (3.9, -1.6), BLUE, width=2.2)
        s.arrow((3.9, 1.6), (4.8, 1.6), BLUE, width=2.2)
        s.arrow((2.6, -1.22), (1.35, -1.22), BLUE, width=2.2)
        s.arrow((2.05, 1.22), (1.4 if panel else 2.7, 1.22), BLUE, width=2.2)
        s.text((4.3, 1.6), "I₂", "above", colour=BLUE)
        s.text((2.05, -1.4), "core A", "below", colour=_CORE_TEXT)
        s.text((2.05, 1.6), "core C", "above", colour=_CORE_TEXT)
    return plot


def draw_rig(plot: Plot) -> None:
    """The rig to scale, in the first panel."""
    half = paper.RIG_LINE_LENGTH / 2
    s = Sketch(plot, (-5.9, 8.9), (-3.1, 0.9), title="a) From the side, and from the end")
    s.line([(-half, -2), (half, -2)], INK, 3)
    s.line([(-half, -2), (-half, -1.7), (half, -1.7)], BLUE, 2)
    s.box((-half - 0.1, -half + 0.2), (-2.2, -1.8), ORANGE, 4)
    s.line([(-half, 0), (8.4, 0)], GREY, 1, "-.")
    s.disc((0, 0), 0.09, RED)
    s.text((0, 0), "origin", "above", colour=RED)
    s.text((-half, -1.7), "cores", "above", colour=_CORE_TEXT)
    s.text((2.5, -1.7), "loop, 0.3 m above the cables", "above", colour=BLUE)
    s.dimension((-half, -2.45), (half, -2.45), "line, 10 m", "below")
    s.dimension((-2.5, 0), (-2.5, -2), "2 m", "left")
    for index, (x, y) in enumerate(_RIG.positions):
        s.disc((7.3 + x, y), 0.09, INK if index < 3 else BLUE)
    s.disc((7.3, 0), 0.09, RED)
    s.dimension((6.55, -1.35), (8.05, -1.35), "1.5 m", "above")
    s.dimension((7.3, -2.45), (7.8, -2.45), "0.5 m", "below")


def draw_joint_bay(plot: Plot) -> None:
    """A joint bay in plan, with its width stretched, under a short and a long rectangle."""
    s = Sketch(plot, (-16, 16), (-0.9, 1.35), title="a) The joint bay from above")
    s.ax.set_aspect("auto")
    x, z = paper.bay_course(_RIG)
    for side in (-1, 0, 1):
        s.line(np.column_stack([z.clip(-16, 16), side * x]), INK, 1.5)
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    for length, colour, dash in ((24, GREEN, "-."), (10, RED, "--")):
        s.line(corners * [length / 2, _RIG.loop_half_width_m], colour, 2, dash, layer=3)
        s.text((length / 2, _RIG.loop_half_width_m), f"{length} m", "above left", colour=colour)
    s.text((-16, 0.1), "trench", "above right", gap=1)
