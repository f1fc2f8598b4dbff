"""Inductances and loop currents against closed forms and magpylib."""

from itertools import pairwise

import magpylib
import numpy as np
from scipy.constants import mu_0
from scipy.special import ellipe, ellipk

from linefields.fields import inductance
from linefields.fields.arrays import Real, points_at
from linestudy.site.loops_table import read_loops
from linestudy.site.model.loops import loop_currents
from linestudy.site.model.route import Route

from . import Comparison


def ring(radius: float, height: float = 0.0, count: int = 200) -> Real:
    """A polygon with the area of a circle."""
    angles, reach = 2 * np.pi * np.arange(count) / count, radius / np.sqrt(np.sinc(2 / count))
    return points_at(reach * np.cos(angles), reach * np.sin(angles), height)


def kirchhoff_ring(radius: float, wire_radius: float) -> float:
    """Self-inductance of a ring with a uniform current, in H."""
    return float(mu_0 * radius * (np.log(8 * radius / wire_radius) - 1.75))


def maxwell_rings(a: float, b: float, apart: float) -> float:
    """Mutual inductance of two coaxial rings, in H."""
    m = 4 * a * b / ((a + b) ** 2 + apart**2)
    return float(mu_0 * np.sqrt(a * b / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m)))


def handbook_rectangle(a: float, b: float, wire_radius: float) -> float:
    """Self-inductance of a rectangle with a uniform current, in H."""
    sides = (p * (np.log(2 * p / wire_radius) - np.arcsinh(p / q)) for p, q in ((a, b), (b, a)))
    return float(mu_0 / np.pi * (sum(sides) + 2 * np.hypot(a, b) - 1.75 * (a + b)))


def magpylib_flux(corners: Real, path: Real, order: int = 40) -> float:
    """Flux per ampere along a path, in H: magpylib's field over a fan of triangles in a loop."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    u, v = np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2)
    source, flux = magpylib.current.Polyline(current=1, vertices=path - corners[0]), 0.0
    for second, third in pairwise(corners[1:] - corners[0]):
        points = u[..., None] * (second + v[..., None] * (third - second))
        density = source.getB(points) @ np.cross(second, third)
        flux += (np.outer(weights, weights) / 4 * u * density).sum()
    return float(flux)


def _bay_current() -> Comparison:
    """The example's loop, with no inductance of ours on the other side."""
    route = Route.read("joint_bay")
    (loop,) = read_loops("joint_bay", route).loops
    flux = [magpylib_flux(loop.corners, wire.polyline(far=1e3), 60) for wire in route.wires]
    width, length = np.ptp(loop.corners[:, :2], axis=0)
    own = handbook_rectangle(width, length, loop.radius)
    for core in loop.cores:
        own += abs(core.inductance)
        flux[core.wire] += core.inductance
    j_omega = 2j * np.pi * route.frequency
    theirs = j_omega * (route.currents[0] @ flux) / (loop.resistance + j_omega * own)
    ours = loop_currents(route, [loop])[0, 0]
    return Comparison("Current in the joint bay's loop with two cores, A", abs(ours), abs(theirs))


def comparisons() -> list[Comparison]:
    """Ours beside a closed form, or beside the flux that magpylib's field gives."""
    rectangle = points_at([0, 1.5, 1.5, 0], [0, 0, 13, 13], 0)
    warped = np.array([[0, 0, 0], [2, 0.1, 0.3], [2.2, 3, -0.2], [1, 4, 0.5], [-0.3, 2.5, 0.1]])
    path = np.array([[-3, -9, -1], [0.2, -1, -0.8], [0.4, 2, -1.1], [6, 7, -0.7]])
    rows = {
        "Ring of 2 m radius (Kirchhoff's formula), µH": (
            inductance.self_inductance(ring(2), 0.01),
            kirchhoff_ring(2, 0.01),
        ),
        "Rectangle of 13 m by 1.5 m (closed form), µH": (
            inductance.self_inductance(rectangle, 0.006),
            handbook_rectangle(1.5, 13, 0.006),
        ),
        "Two coaxial rings (Maxwell's formula), µH": (
            inductance.mutual_inductance(ring(1), ring(0.6, 0.4)),
            maxwell_rings(1, 0.6, 0.4),
        ),
        "Warped loop beside a bent cable (magpylib), µH": (
            inductance.path_inductance(warped, path),
            magpylib_flux(warped, path),
        ),
    }
    found = [Comparison(case, 1e6 * float(a), 1e6 * b) for case, (a, b) in rows.items()]
    return [*found, _bay_current()]
