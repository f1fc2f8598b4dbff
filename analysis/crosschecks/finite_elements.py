"""Eddy currents in tubes of real thickness, by quadratic finite elements (scikit-fem).

It solves −∇²A/μ0 = J for the vector potential, with J = σ(U − jωA) in the walls. Each group of
tubes has one U, fixed by its zero net current. It shares no code with the filament solver.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import skfem
from scipy import sparse
from scipy.constants import mu_0
from scipy.sparse.linalg import spsolve
from scipy.spatial import Delaunay
from skfem.models.poisson import laplace, mass, unit_load

from linefields.fields import induced, wires
from linefields.fields.arrays import Phasors, Real
from linefields.fields.phasors import resultant, three_phase
from linefields.papers import bonded_shields, shielded_busduct

from . import Comparison

_AROUND = 192  # nodes around a wall


@dataclass(frozen=True)
class Tubes:
    """Equal tubes, all in one group, centred at complex positions x + jy. SI units."""

    centres: Phasors
    radius: float
    thickness: float
    conductivity: float
    layers: int = 2


def _rings(radii: Real, count: int) -> Phasors:
    # Without a slight scatter, the triangulation has ties that rounding would settle differently
    # on different machines.
    steps = np.arange(count) + np.random.default_rng(0).uniform(0, 0.01, (len(radii), count))
    return np.asarray(radii[:, None] * np.exp(2j * np.pi * steps / count), dtype=complex).ravel()


def _mesh(tubes: Tubes, sources: Phasors) -> skfem.MeshTri:
    """Rings of nodes around each centre, kept where that centre is the nearest, out to 3 km."""
    inner, outer = tubes.radius - tubes.thickness / 2, tubes.radius + tubes.thickness / 2
    wall = _rings(np.linspace(inner, outer, tubes.layers + 1), _AROUND)
    skin = _rings(np.array([inner * 0.97, outer * 1.03]), _AROUND)
    air = _rings(
        np.r_[np.geomspace(inner / 8, inner * 0.9, 12), np.geomspace(outer * 1.1, 3000, 70)], 48
    )
    centres = np.unique(np.r_[tubes.centres, sources])
    nodes = [centres]
    for index, centre in enumerate(centres):
        local = centre + np.r_[wall, skin, air]
        reach = np.abs(local[:, None] - centres)
        nodes.append(local[reach[:, index] < np.delete(reach, index, axis=1).min(axis=1) - 1e-6])
    places = np.concatenate(nodes)
    points = np.column_stack([places.real, places.imag])
    return skfem.MeshTri(points.T.copy(), Delaunay(points).simplices.T.copy())


def solve(
    tubes: Tubes, sources: Phasors, currents: Phasors, frequency: float
) -> tuple[Real, Phasors, float]:
    """Positions and currents of all sources and wall elements, and the loss in W/m."""
    mesh, element, j_omega = _mesh(tubes, sources), skfem.ElementTriP2(), 2j * np.pi * frequency
    corners = (mesh.p[0] + 1j * mesh.p[1])[mesh.t]

    def cells(centres: Phasors, low: float, high: float) -> skfem.Basis:
        reach = np.abs(corners[..., None] - centres)
        inside = ((reach > low - 1e-9) & (reach < high + 1e-9)).all(axis=0).any(axis=1)
        return skfem.Basis(mesh, element, elements=np.flatnonzero(inside))

    inner = tubes.radius - tubes.thickness / 2
    wall, space = cells(tubes.centres, inner, inner + tubes.thickness), skfem.Basis(mesh, element)
    load = np.zeros(space.N + 1, dtype=complex)
    for source, current in zip(sources, currents, strict=True):
        core = unit_load.assemble(cells(np.array([source]), 0, inner / 4))
        load[:-1] += current * core / core.sum()

    sigma = tubes.conductivity
    share = sigma * unit_load.assemble(wall)[:, None]
    field = laplace.assemble(space) / mu_0 + j_omega * sigma * mass.assemble(wall)
    system = sparse.bmat([[field, -share], [-j_omega * share.T, [[share.sum()]]]], format="csr")
    free = np.setdiff1d(np.arange(len(load)), space.get_dofs().all())  # A = 0 on the far boundary
    solved = np.zeros_like(load)
    solved[free] = spsolve(system[free][:, free].tocsc(), load[free])

    potential = np.asarray(wall.interpolate(solved[:-1]))
    density = sigma * (solved[-1] - j_omega * potential)
    places = np.asarray(wall.global_coordinates()).reshape(2, -1).T
    return (
        np.vstack([np.column_stack([sources.real, sources.imag]), places]),
        np.r_[currents, (density * wall.dx).ravel()],
        float((np.abs(density) ** 2 * wall.dx).sum() / sigma),
    )


def _trefoil() -> list[Comparison]:
    case = bonded_shields.Parameters(
        layout="trefoil", spacing_m=0.07, shield_resistance_ohm_per_m=1e-4
    )
    sigma, radius = 3.5e7, case.shield_radius_m
    thickness = 1 / (sigma * 2 * np.pi * radius * case.shield_resistance_ohm_per_m)
    centres, cores = case.positions @ np.array([1, 1j]), three_phase(case.current_a)
    places, currents, loss = solve(
        Tubes(centres, radius, thickness, sigma), centres, cores, case.frequency_hz
    )
    observer = [[0, case.observation_height_m]]
    bare = resultant(wires.magnetic_field(case.positions, cores, observer))[0]
    factor = bare / resultant(wires.magnetic_field(places, currents, observer))[0]
    resistance = case.shield_resistance_ohm_per_m
    sheaths = [
        induced.Tube(x, y, radius, resistance, "bonded", 96, thickness, 2)
        for x, y in case.positions
    ]
    ours = induced.solve(sheaths, case.positions, cores, frequency=case.frequency_hz)
    return [
        Comparison(
            "Touching trefoil, filaments: shielding factor",
            bare / resultant(ours.magnetic_field(observer))[0],
            factor,
        ),
        Comparison("Touching trefoil, filaments: loss, W/m", float(ours.losses.sum()), loss),
    ]


def _busduct(millimetres: int, layers: int) -> list[Comparison]:
    case = shielded_busduct.Parameters(wall_thickness_m=millimetres / 1e3)
    tube = Tubes(
        np.array([0j]),
        case.shield_radius_m,
        case.wall_thickness_m,
        case.conductivity_s_per_m,
        layers,
    )
    bar, current = np.array([-case.spacing_m + 0j]), np.array([case.current_a + 0j])
    places, currents, loss = solve(tube, bar, current, case.frequency_hz)
    inside, bare = (
        resultant(wires.magnetic_field(places[:n], currents[:n], [[0, 0]]))[0] for n in (None, 1)
    )
    title = f"Busduct, {millimetres} mm wall"
    rows = [
        Comparison(f"{title}, Bessel: loss, W/m", shielded_busduct.thick_wall_loss(case), loss),
        Comparison(
            f"{title}, Bessel: field on the axis, %",
            100 * shielded_busduct.leakage(case),
            100 * inside / bare,
        ),
    ]
    if case.wall_thickness_m < case.skin_depth:
        ours = float(shielded_busduct.lone_tube(case).losses[0])
        rows.append(Comparison(f"{title}, filaments: loss, W/m", ours, loss))
    return rows


@cache
def comparisons() -> list[Comparison]:
    """A touching tubular trefoil, and a busduct shield with a thin wall and a thick one."""
    return [*_trefoil(), *_busduct(5, 2), *_busduct(30, 8)]
