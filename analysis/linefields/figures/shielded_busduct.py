"""Figures of the chapter on the shielded busduct."""

import numpy as np
from matplotlib.patches import Circle

from ..fields.arrays import Real, points_at
from ..fields.phasors import resultant
from ..papers import shielded_busduct as paper
from .explorer import Explorer, Slider
from .plot import Plot
from .sketch import Sketch
from .style import BLUE, GREEN, GREY, INK, ORANGE, RED

_CASE = paper.Parameters()
_ANGLE, _DENSITY, _THICKNESS = "Angle θ, °", "Current density |J|, kA/m", "Wall thickness, mm"


def problem() -> Plot:
    """The opening picture: where the eddy currents of three isolated tubes flow."""
    plot, theta = Plot("problem", height=1.9, narrow=True), np.linspace(0, 2 * np.pi, 121)
    s = Sketch(plot, (-1.5, 1.5), (-0.65, 0.6))
    sizes, radius = np.abs(paper.isolated_densities(_CASE, theta)), _CASE.shield_radius_m
    for (x, y), size in zip(_CASE.bars, sizes, strict=True):
        reach = radius + 0.17 * size / sizes.max()
        s.area(points_at(x + reach * np.cos(theta), reach * np.sin(theta)), ORANGE)
        s.area(points_at(x + radius * np.cos(theta), radius * np.sin(theta)), "white", 1)
        s.ring((x, y), radius, BLUE, 3)
        s.disc((x, y), 0.05)
    s.text((-1, 0.05), "bar", "above")
    s.guide((1.3, 0), (1, 0), (1.1, 0.28))
    s.arc((1, 0), 0.13, 0, 70)
    s.text((1.17, 0.1), "θ")
    s.text((-1.25, 0.27), "tube", "above left", colour=BLUE)
    s.arrow((0.5, 0.42), (0.41, 0.08), width=0.9)
    s.text((0.5, 0.42), f"eddy currents, up to {sizes.max() / 1e3:.1f} kA/m", "above")
    s.dimension((-1, -0.47), (0, -0.47), "1 m", "below")
    return plot


def three_bars() -> Plot:
    """Fig. 1: the right bar's field, which is external to the other two tubes."""
    plot = Plot("figure_1", height=2.8)
    s = Sketch(plot, (-1.7, 1.7), (-0.65, 0.65))
    for (x, y), name in zip(_CASE.bars, "123", strict=True):
        s.disc((x, y), 0.05)
        s.ring((x, y), _CASE.shield_radius_m, BLUE, 3)
        s.text((x, y), name, "right", gap=10)
    for radius in (0.19, 0.41):
        s.ring((1, 0), radius, GREEN, 1.1, "--")
        s.arrow((1.03, radius), (0.95, radius), GREEN)
    s.text((1, 0.43), "own field of bar 3", "above", colour=GREEN)
    for radius in (1.0, 1.5):
        angles = np.linspace(-1, 1, 31) * np.arcsin(0.45 / radius)
        arc = points_at(1 - radius * np.cos(angles), radius * np.sin(angles))
        s.line(arc, RED, 1.1, "--")
        s.arrow(tuple(arc[2]), tuple(arc[0]), RED)
    s.text((-0.25, 0.45), "external field at tubes 1 and 2", "above", colour=RED)
    s.text((-1.3, 0.2), "tube", "above left", colour=BLUE)
    s.dimension((-1, -0.5), (0, -0.5), "spacing a", "below")
    return plot


def images() -> Plot:
    """Fig. 2: the image construction, for a = 2R."""
    plot, theta = Plot("figure_2", height=3.3), np.radians(62)
    s = Sketch(plot, (-2.8, 2.2), (-1.5, 1.65), unit="arbitrary")
    point = (float(np.cos(theta)), float(np.sin(theta)))
    s.ring((0, 0), 1, BLUE, 3)
    s.guide((-2, 0), (1.4, 0))
    for x, name, colour in ((-2, "$+I$", INK), (-0.5, "$-I$", RED), (0, "$+I$", RED)):
        s.disc((x, 0), 0.09 if colour == INK else 0.055, colour)
        s.text((x, 0), name, "below", colour=colour, gap=7)
        s.line([(x, 0), point], GREY, 0.9)
    s.text((-2, 0.1), "conductor", "above left")
    s.text((-1.2, 0.3), "c", "above")
    s.text((-0.08, 0.42), "c₁", "left")
    s.text((0.27, 0.45), "R", "right")
    s.arc((0, 0), 0.25, 0, 62)
    s.text((0.25, 0.13), "θ", "right")
    s.disc(point, 0.045)
    s.text(point, "P", "right", gap=9)
    for (dx, dy), name, side in (
        (point, "normal field", "right"),
        ((-point[1], point[0]), "tangential field", "left"),
    ):
        tip = (point[0] + 0.65 * dx, point[1] + 0.65 * dy)
        s.arrow(point, tip, GREEN)
        s.text(tip, name, side, colour=GREEN)
    s.dimension((-0.5, -0.45), (0, -0.45), "b", "below")
    s.dimension((-2, -1.2), (0, -1.2), "a", "below")
    s.guide((-2, -0.3), (-2, -1.25))
    s.guide((0, -0.3), (0, -1.25))
    s.text((0.8, -0.65), "ideal tube", "right", colour=BLUE, gap=6)
    return plot


def sector() -> Plot:
    """Fig. 3: Ampère's law around a piece of the wall."""
    plot = Plot("figure_3", height=2.5)
    s = Sketch(plot, (-3.2, 3.2), (3.1, 5.3), unit="arbitrary")

    def arc(radius: float, half: float) -> Real:
        angles = np.linspace(half, -half, 21)
        return points_at(radius * np.sin(angles), radius * np.cos(angles))

    s.area(np.vstack([arc(4.4, 0.45), arc(3.9, 0.45)[::-1]]), "#CFE4F2")
    outer, inner = arc(4.55, 0.18), arc(3.75, 0.18)
    s.line(np.vstack([outer, inner[::-1], outer[:1]]), RED, 1.2, "--")
    s.arrow(tuple(outer[8]), tuple(outer[12]), RED)
    s.arrow(tuple(inner[12]), tuple(inner[8]), RED)
    s.ring((0, 4.15), 0.12, BLUE, 1.3)
    s.disc((0, 4.15), 0.04, BLUE)
    s.text((0.12, 4.15), "J·dℓ", "right", colour=BLUE)
    s.text((0, 4.6), "outside: tangential H along dℓ", "above")
    s.text((0, 3.65), "inside: H = 0", "below")
    s.text((-1.85, 3.75), "wall", "left", colour=BLUE, gap=8)
    s.text((0.85, 4.35), "no normal H on the short sides", "right", gap=12)
    return plot


def field_lines() -> Plot:
    """Field lines of the conductor and its images."""
    plot = Plot("field_lines", height=3.4)
    x, y = np.linspace(-1.5, 1, 76), np.linspace(-0.7, 0.7, 44)
    potential = 1e3 * paper.ideal_potential(_CASE, points_at(x, y[:, None])).reshape(len(y), -1)
    for label, values in zip(
        ("x, m", "y, m", "Vector potential, mWb/m"), (*np.meshgrid(x, y), potential), strict=True
    ):
        plot.record(label, values)
    ax = plot.axes[0]
    ax.contour(x, y, potential, np.arange(-1.9, 5, 0.2), colors=GREY, linewidths=0.8)
    ax.add_patch(Circle((0, 0), _CASE.shield_radius_m, fc="white", ec=BLUE, lw=3, zorder=2))
    ax.set(xlabel="x, m", ylabel="y, m", aspect="equal")
    plot.dots(_CASE.bars[:1], "Conductor")
    positions, _ = paper.image_currents(_CASE)
    for at, marker, label in (
        (1, "X", "Image with opposite current"),
        (2, "o", "Image on the axis"),
    ):
        plot.add_key(label, ax.plot(*positions[at], marker, color=RED, ms=7, zorder=3)[0])
    return plot


def _densities(case: paper.Parameters, theta: Real) -> dict[str, Real]:
    models = {
        "Ideal, Eq. (11)": paper.ideal_density,
        "Thin wall": paper.thin_wall_density,
        "Any thickness": paper.thick_wall_density,
    }
    return {name: np.abs(model(case, theta)) / 1e3 for name, model in models.items()}


def density(case: paper.Parameters) -> Plot:
    """The reader's J(θ)."""
    plot, degrees = Plot("your_density", height=3.0), np.linspace(0, 360, 181)
    ax = plot.lines((_ANGLE, degrees), _DENSITY, _densities(case, np.radians(degrees)))
    ax.set(xticks=np.arange(0, 361, 45), ylim=(0, None))
    return plot


def three_phase_density(case: paper.Parameters) -> Plot:
    """The reader's three tubes."""
    plot = Plot("your_tubes", 2, height=3.0)
    for panel, title in enumerate(("a) Isolated", "b) Bonded")):
        values = np.abs(paper.densities(case, paper.three_tubes(case, bonded=bool(panel)))) / 1e3
        curves = {
            f"{name} tube": np.r_[row, row[0]]
            for name, row in zip(("Left", "Centre", "Right"), values, strict=True)
        }
        angles = ("Angle from +x, °", np.linspace(0, 360, values.shape[1] + 1))
        plot.lines(angles, _DENSITY, curves, panel=panel, title=title).set(
            xticks=np.arange(0, 361, 90)
        )
    top = max(ax.get_ylim()[1] for ax in plot.axes)
    for ax in plot.axes:
        ax.set_ylim(0, 1.05 * top)
    return plot


def outside_field(case: paper.Parameters) -> Plot:
    """The reader's field around the three tubes."""
    plot = Plot("your_field", 2, height=3.3)
    x, y = case.spacing_m * np.linspace(-2.5, 2.5, 66), case.spacing_m * np.linspace(-2.5, 2.5, 66)
    points = points_at(x, y[:, None])
    ducts = (paper.three_tubes(case, bonded=bonded) for bonded in (False, True))
    maps = [1e6 * resultant(duct.magnetic_field(points)).reshape(len(y), -1) for duct in ducts]
    fields = {"a) Isolated": maps[0], "b) Bonded": maps[1]}
    plot.compare(("x, m", x), ("y, m", y), "Flux density, µT", fields)
    for ax in plot.axes:
        for bar in case.bars:
            ax.add_patch(
                Circle(tuple(bar), case.shield_radius_m, fill=False, color=INK, linewidth=1.5)
            )
    return plot


def wall_thickness() -> Plot:
    """Loss and leakage against the thickness of the wall."""
    plot, thicknesses = Plot("wall", 2, height=3.0), np.geomspace(0.1, 60, 61)
    cases = [_CASE.but(wall_thickness_m=t / 1e3) for t in thicknesses]
    losses = {
        "Any thickness": [paper.thick_wall_loss(case) for case in cases],
        "Thin wall": [paper.lone_tube(case, 32, sheet=True).losses[0] for case in cases],
    }
    wall = (_THICKNESS, thicknesses)
    plot.lines(wall, "Loss, W/m", losses, log="xy", title="a) Loss")
    leaks = {"Any thickness": [100 * paper.leakage(case) for case in cases]}
    plot.lines(wall, "Field on the axis, %", leaks, panel=1, log="xy", title="b) Leakage")
    for panel in (0, 1):
        plot.guide("Skin depth δ", x=1e3 * _CASE.skin_depth, panel=panel)
    return plot


def validity() -> Plot:
    """Error of Eq. (11), for one tube and for three."""
    plot = Plot("validity", 2)
    thicknesses, ratios = np.geomspace(0.8, 15, 13), np.geomspace(2.2, 10, 11)
    cases = [
        [
            _CASE.but(wall_thickness_m=t / 1e3, spacing_m=r * _CASE.shield_radius_m)
            for t in thicknesses
        ]
        for r in ratios
    ]
    for panel, (error, title) in enumerate(
        ((paper.ideal_error, "a) One tube"), (paper.superposed_error, "b) Worst tube of three"))
    ):
        errors = np.array([[error(case) for case in row] for row in cases])
        plot.error_map(
            (_THICKNESS, thicknesses),
            ("Spacing a/R", ratios),
            errors,
            panel=panel,
            log="x",
            title=title,
        )
    return plot


def explorer() -> Explorer:
    """J(θ), with sliders."""
    degrees = np.linspace(0, 360, 91)

    def duct(thickness: float, spacing: float) -> paper.Parameters:
        return _CASE.but(wall_thickness_m=thickness / 1e3, spacing_m=spacing)

    def curves(*values: float) -> dict[str, Real]:
        return _densities(duct(*values), np.radians(degrees))

    def readout(*values: float) -> str:
        case = duct(*values)
        return (
            f"The wall number p is {case.wall_number:.1f}. The peak of Eq. (11) is in error by "
            f"{paper.ideal_error(case):.1f} %, and {100 * paper.leakage(case):.1f} % of the field "
            f"reaches the axis. The tube loses {paper.thick_wall_loss(case):.0f} W/m."
        )

    sliders = [
        Slider("Wall thickness, mm", (0.2, 0.5, 1, 2, 3, 5, 10, 20, 40), 1),
        Slider("Spacing, m", (0.8, 0.9, 1, 1.2, 1.5, 2), 0.9),
    ]
    return Explorer(_ANGLE, degrees, _DENSITY, sliders, curves, readout=readout)
