"""Builds of a loops table, by a calculation that shares no code with the designer or `Circuit`.

Only the paths and the net currents of the cables come from the route. The inner one of Neumann's
integrals is in closed form, the outer one is by Gauss's rule, and the field is by the two cosines.
"""

from itertools import pairwise

import numpy as np
from helpers import records

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)
NINE_IN_TEN = 1.645


def closed(corners):
    return np.vstack([corners, corners[:1]])


def neumann(first, second, radius=1e-6):
    steps = np.diff(first, axis=0)
    points = first[:-1, None] + (NODES[:, None] + 1) / 2 * steps[:, None]
    sizes = np.linalg.norm(np.diff(second, axis=0), axis=1)
    units = np.diff(second, axis=0) / sizes[:, None]
    offsets = points[:, :, None] - second[:-1]
    along = (offsets * units).sum(axis=-1)
    beside = np.hypot(np.linalg.norm(offsets - along[..., None] * units, axis=-1), radius)
    inner = np.arcsinh(along / beside) + np.arcsinh((sizes - along) / beside)
    return 1e-7 * np.einsum("ant,n,at->", inner, WEIGHTS / 2, steps @ units.T)


def field(path, points):
    total = np.zeros(points.shape)
    for start, end in pairwise(path):
        unit = (end - start) / np.linalg.norm(end - start)
        a, b = points - start, points - end
        cosines = a @ unit / np.linalg.norm(a, axis=1) - b @ unit / np.linalg.norm(b, axis=1)
        round_it = np.cross(unit, a)
        total += 1e-7 * round_it * (cosines / (round_it**2).sum(axis=1))[:, None]
    return total


def column(rows, *names):
    return np.array([[float(row[name] or 0) for name in names] for row in rows])


def peaks(text, route, cases, points, count, position=0.05, core=0.1):
    """The largest field in T of each build, over local points and over rows of cable currents."""
    random, rows = np.random.default_rng(99), records(text)
    loops = [
        [r for r in rows if r["loop"] == name] for name in dict.fromkeys(r["loop"] for r in rows)
    ]
    drawn = [route.local(column(loop, "east_m", "north_m", "height_m")) for loop in loops]
    cables, names = [w.polyline(far=1e4) for w in route.wires], [w.name for w in route.wires]
    bare = np.tensordot(cases, [field(cable, points) for cable in cables], 1)
    found = []
    for _ in range(count):
        paths = [closed(c + random.normal(0, position / NINE_IN_TEN, c.shape)) for c in drawn]
        gmr = np.exp(-0.25) * float(rows[0]["diameter_mm"]) / 2e3
        own = np.array([[neumann(a, b, gmr) for b in paths] for a in paths], dtype=complex)
        coupling = np.array([[neumann(path, cable) for cable in cables] for path in paths])
        for k, (loop, path) in enumerate(zip(loops, paths, strict=True)):
            ohms, henries = column(loop, "extra_resistance_ohm", "extra_inductance_h").sum(axis=0)
            ohms += (
                np.linalg.norm(np.diff(path, axis=0), axis=1)
                @ column(loop, "resistance_ohm_per_m")[:, 0]
            )
            own[k, k] += henries + ohms / (2j * np.pi * route.frequency)
            for row in (row for row in loop if row["core_on"]):
                size = float(row["core_inductance_h"]) * random.normal(1, core / NINE_IN_TEN)
                own[k, k] += abs(size)
                coupling[k, names.index(row["core_on"])] += size
        currents = -np.linalg.solve(own, coupling @ np.transpose(cases)).T
        total = bare + np.tensordot(currents, [field(path, points) for path in paths], 1)
        found.append(np.linalg.norm(total, axis=-1).max())
    return np.array(found)
