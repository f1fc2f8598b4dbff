"""Figures of the primer."""

import numpy as np

from ..fields import wires
from ..fields.arrays import Phasors, Real, points_at
from ..fields.phasors import beta_current, major_axis, resultant, three_phase
from .plot import Plot
from .sketch import Point, Sketch
from .style import BLUE, GREEN, GREY, INK, RED

#: The primer's line: three cables 0.5 m apart and 1.5 m deep, carrying 1000 A.
_CABLES, _CURRENT = points_at([-0.5, 0, 0.5], -1.5), 1000.0
_PHASES = {"A": BLUE, "B": RED, "C": GREEN}


def _instants(phasors: Phasors, angles: Real) -> Real:
    """Values over a cycle, with a row for each angle ωt."""
    return np.asarray(np.sqrt(2) * np.outer(np.exp(1j * angles), phasors).real)


def line() -> Plot:
    """The example line, with the book's axes."""
    plot = Plot("line", height=3.1, narrow=True)
    s = Sketch(plot, (-2.1, 2.5), (-2.15, 1.0))
    s.ground()
    for name, (x, y) in zip(_PHASES, _CABLES, strict=True):
        s.disc((x, y), 0.05, _PHASES[name])
        s.ring((x, y), 0.12, INK, 1.2)
        s.text((x, y + 0.12), name, "above", colour=_PHASES[name])
    s.arrow((0, 0), (0.9, 0))
    s.text((0.9, 0), "x", "above")
    s.arrow((0, 0), (0, 0.9))
    s.text((0, 0.9), "y", "left")
    s.dimension((0, -1.8), (0.5, -1.8), "0.5 m", "below")
    s.guide((-0.65, -1.5), (-1.5, -1.5))
    s.dimension((-1.4, 0), (-1.4, -1.5), "1.5 m", "left")
    s.disc((0, 0.5), 0.05, INK)
    s.text((0.06, 0.5), "observer, 0.5 m above ground", "right")
    s.text((0.75, -1.5), "z points at the reader", "right", colour=GREY)
    return plot


def phasors() -> Plot:
    """Three currents over a cycle, and the same as phasors."""
    plot, currents = Plot("phasors", 2, height=3.1), three_phase(_CURRENT)
    angles = np.linspace(0, 2 * np.pi, 81)
    curves = dict(zip((f"Phase {n}" for n in _PHASES), _instants(currents, angles).T, strict=True))
    time = ("Time t, ms", 20 * angles / (2 * np.pi))
    plot.lines(time, "Current, A", curves, title="a) One cycle at 50 Hz")
    s = Sketch(plot, (-1.5, 1.7), (-1.3, 1.3), panel=1, title="b) The phasors", unit="arbitrary")
    s.guide((-1.3, 0), (1.3, 0))
    s.guide((0, -1.2), (0, 1.2))
    s.text((1.3, 0), "real", "right", colour=GREY)
    s.text((0, 1.15), "imaginary", "right", colour=GREY)
    for (name, colour), tip, side in zip(
        _PHASES.items(), currents / _CURRENT, ("below left", "above", "above left"), strict=True
    ):
        s.arrow((0, 0), (tip.real, tip.imag), colour, width=2.2)
        s.text((tip.real, tip.imag), name, side, colour=colour)
    s.arc((0, 0), 0.3, 0, 120)
    s.text((0.17, 0.26), "120°", "above right", gap=1)
    return plot


def ellipse() -> Plot:
    """The path of the field vector over one cycle, near the line and further off."""
    plot = Plot("ellipse", 2, height=3.6)
    places = {"a) At 0.3 m above the cables": (0.0, -1.2), "b) At the observer": (0.0, 0.5)}
    for panel, (title, place) in enumerate(places.items()):
        field = 1e6 * wires.magnetic_field(_CABLES, three_phase(_CURRENT), [place])[0]
        b_x, b_y = _instants(field, np.linspace(0, 2 * np.pi, 97)).T
        path = {"Tip of the field vector": b_y}
        ax = plot.lines(("Horizontal B, µT", b_x), "Vertical B, µT", path, panel=panel, title=title)
        longest = int(np.hypot(b_x, b_y)[:48].argmax())
        (axis,) = ax.plot([0, b_x[longest]], [0, b_y[longest]], color=RED, ls="-")
        plot.add_key("√2 times the major axis", axis)
        reach = 1.1 * np.sqrt(2) * float(resultant(field))
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
        sizes = f"resultant {resultant(field):.3g} µT, major axis {major_axis(field):.3g} µT"
        ax.set_title(f"{title}:\n{sizes}")
    return plot


def clarke() -> Plot:
    """The two patterns of current, and how their fields fall with distance."""
    plot, beta = Plot("clarke", 2, height=3.3), beta_current(_CURRENT)
    s = Sketch(plot, (-1.9, 1.6), (-1.7, 1.7), title="a) The two patterns", unit="arbitrary")
    rows = {"α": (0.85, RED, (-0.5, 1, -0.5)), "β": (-0.85, GREEN, (-0.87, 0, 0.87))}
    labels = {"α": ("$-I/2$", "$I$", "$-I/2$"), "β": ("$-I_β$", "$0$", "$+I_β$")}
    for name, (y, colour, sizes) in rows.items():
        s.text((-1.7, y), name, colour=colour)
        s.guide((-1.4, y), (1.4, y))
        for x, size, label in zip((-1, 0, 1), sizes, labels[name], strict=True):
            s.disc((x, y), 0.07)
            if size:
                s.arrow((x, y), (x, y + 0.7 * size), colour, width=2.2)
            s.text((x, y), label, "above" if size <= 0 else "below", gap=7)
    distances = np.geomspace(0.5, 20, 41)
    points = points_at(0, distances - 1.5)
    patterns = {
        "Whole field": three_phase(_CURRENT),
        "α part": _CURRENT * np.array([-0.5, 1, -0.5]),
        "β part": np.array([-beta, 0, beta]),
    }
    curves = {
        name: 1e6 * resultant(wires.magnetic_field(_CABLES, currents, points))
        for name, currents in patterns.items()
    }
    height = ("Height above the centre cable, m", distances)
    ax = plot.lines(height, "Flux density, µT", curves, panel=1, log="xy", title="b) Their fields")
    ax.lines[0].set(linewidth=5, alpha=0.35)  # the β part lies on top of it
    return plot


def images() -> Plot:
    """Two overhead conductors, their images, and the distances that set a potential."""
    plot = Plot("images", height=3.3, narrow=True)
    s = Sketch(plot, (-2.3, 2.3), (-1.7, 1.7), unit="arbitrary")
    s.ground()
    for x, y, name in (-1.2, 0.8, "i"), (0.9, 1.2, "k"):
        s.disc((x, y), 0.07, BLUE)
        s.text((x, y), f"$+τ_{name}$", "above", colour=BLUE, gap=7)
        s.ring((x, -y), 0.07, RED, 1.5)
        s.text((x, -y), f"image, $-τ_{name}$", "below", colour=RED, gap=7)
    s.dimension((-1.2, 0.8), (0.9, 1.2), "$s_{ik}$", "above")
    s.dimension((-1.2, 0.8), (0.9, -1.2), "$s'_{ik}$", "below left")
    s.dimension((0.9, 0), (0.9, 1.2), "$y_k$", "right")
    return plot


def _earth(s: Sketch, top: Point) -> None:
    """A bond across the three shields, from the highest one down to an earth symbol."""
    s.line([top, (top[0], -0.45)], GREY, 1.2)
    for y in (0, 0.6, 1.2):
        s.disc((top[0], y), 0.06, INK)
    for step, half in enumerate((0.24, 0.16, 0.08)):
        s.line(
            [(top[0] - half, -0.45 - 0.1 * step), (top[0] + half, -0.45 - 0.1 * step)], GREY, 1.2
        )


def bonding() -> Plot:
    """The three ways to earth the shields of a cable line."""
    plot = Plot("bonding", rows=3, height=5.0)
    titles = (
        "a) Single-point bonding: no closed path, so no current",
        "b) Bonding at both ends: the induced voltages drive a current",
        "c) Cross-bonding: each path passes all three phases, and its voltages cancel",
    )
    for panel, title in enumerate(titles):
        s = Sketch(plot, (-1.3, 9.4), (-0.75, 1.4), panel=panel, title=title, unit="arbitrary")
        crossed = panel == 2
        for lane, (name, colour) in enumerate(_PHASES.items()):
            s.text((-0.1, 1.2 - 0.6 * lane), f"Shield {name}", "left")
            lanes = (lane + np.array([0, 0, 1, 1, 2, 2]) * crossed) % 3
            x = [0, 2.7, 3.15, 5.85, 6.3, 9]
            s.line(np.column_stack([x, 1.2 - 0.6 * lanes]), colour, 2.4)
        _earth(s, (0.15, 1.2))
        if panel:
            _earth(s, (8.85, 1.2))
        else:
            s.text((9, -0.05), "open ends", "below left", colour=GREY)
        for x_joint in (2.92, 6.07) if crossed else ():
            s.text((x_joint, -0.05), "joint", "below", colour=GREY)
    return plot
