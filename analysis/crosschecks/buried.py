"""The ampacity of buried cables, and the currents in a plate, by quadratic finite elements.

Neither problem uses line sources, images or strips. The cables have their layers, and the plate
has its thickness.
"""

from itertools import pairwise

import numpy as np
import skfem
from scipy import sparse
from scipy.constants import mu_0
from scipy.sparse.linalg import spsolve
from scipy.spatial import Delaunay
from skfem.helpers import dot, grad
from skfem.models.poisson import laplace, mass, unit_load

from linefields.choosing import Parameters, Rated, conductor_resistance
from linefields.fields import wires
from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant, three_phase

#: Thermal conductivities in W/(m·K).
_COPPER, _ALUMINIUM = 400.0, 230.0
_SHIELD_WALL = 0.8e-3  # m
_AROUND = 64  # nodes around a cable
_FAR = 300.0  # m


def _axis(marks: list[float], step: float, high: float = _FAR) -> Real:
    """Grid lines through all the marks, `step` apart between them and ever wider outside."""
    ends = np.unique(marks)
    inner = [np.linspace(a, b, int(np.ceil((b - a) / step)) + 1) for a, b in pairwise(ends)]
    outward = np.geomspace(step, _FAR, 22)
    lines = np.unique(np.concatenate([ends[0] - outward, *inner, ends[-1] + outward]))
    return np.asarray(lines[lines <= high])


def _plate_faces(case: Parameters) -> Real:
    middle = case.plate_lift_m - case.depth_m
    return np.asarray(middle + case.plate_thickness_mm / 2e3 * np.array([-1, 1]))


def _soil_mesh(case: Parameters, cables: Real, radii: Real) -> skfem.MeshTri:
    """A grid with a row for the plate, in which rings of nodes replace those near each cable."""
    edge, deepest = case.plate_width_m / 2, cables[:, 1].min() - 0.3
    x = _axis([-edge, edge, cables[0, 0] - 0.3, cables[2, 0] + 0.3], 0.08)
    grid = points_at(x, _axis([deepest, *_plate_faces(case), 0], 0.08, high=0)[:, None])
    rings = np.r_[radii[0] / 2, np.geomspace(radii[0], radii[1], 5), radii[2:]]
    rings = np.r_[rings, case.radius * np.array([1.1, 1.3, 1.6, 2, 2.6, 3.3])]
    circles = np.outer(rings, np.exp(2j * np.pi * np.arange(_AROUND) / _AROUND)).ravel()
    nodes = [cables, grid[wires.distances(grid, cables).min(axis=1) > 1.2 * rings[-1]]]
    for index, centre in enumerate(cables):
        local = centre + points_at(circles.real, circles.imag)
        reach = wires.distances(local, cables)
        nodes.append(local[reach[:, index] < np.delete(reach, index, axis=1).min(axis=1) - 1e-6])
    points = np.vstack(nodes)
    return skfem.MeshTri(points.T.copy(), Delaunay(points).simplices.T.copy())


def ampacity(rated: Rated, *, plate_conducts: bool = False) -> float:
    """The ampacity in A from the heat equation, with the losses that `rated` has found.

    With `plate_conducts`, the plate of the parameters also carries heat sideways.
    """
    case, cables = rated.case, rated.layout.cables
    shield = case.shield_diameter_mm / 2e3 + _SHIELD_WALL / 2 * np.array([-1, 1])
    radii = np.r_[case.conductor_diameter_mm / 2e3, shield, case.radius]
    mesh = _soil_mesh(case, cables, radii)
    basis = skfem.Basis(mesh, skfem.ElementTriP2())

    # Layers 0 to 3 are the conductor, insulation, shield and jacket, and layer 4 is the soil.
    corners = mesh.p[:, mesh.t].T
    furthest = wires.distances(corners, cables).max(axis=1)
    owner, layer = furthest.argmin(axis=1), np.searchsorted(radii + 1e-9, furthest.min(axis=1))
    insulation = np.log(radii[1] / radii[0]) / (2 * np.pi * case.insulation_k_m_per_w)
    jacket = np.log(radii[3] / radii[2]) / (2 * np.pi * case.jacket_k_m_per_w)
    conductivity = np.array([_COPPER, insulation, _ALUMINIUM, jacket, 1 / case.soil_k_m_per_w])[
        layer
    ]
    if plate_conducts:
        (x, y), (low, high) = corners.mean(axis=1).T, _plate_faces(case)
        conductivity[(np.abs(x) < case.plate_width_m / 2) & (low < y) & (y < high)] = _ALUMINIUM

    def one_watt(cable: int, part: int) -> Real:
        cells = np.flatnonzero((owner == cable) & (layer == part))
        load = unit_load.assemble(basis.with_elements(cells))
        return np.asarray(load / load.sum())

    spacing = float(np.linalg.norm(cables[1] - cables[0]))
    in_conductor = conductor_resistance(case, spacing) * case.current_a**2
    by_current = sum(
        in_conductor * one_watt(n, 0) + (rated.losses[n] - in_conductor) * one_watt(n, 2)
        for n in range(3)
    )
    for wire, loss in zip(rated.layout.others, rated.losses[3:], strict=True):
        by_current += loss * basis.point_source(np.array([wire.x, wire.y]))
    by_voltage = case.dielectric_loss_w_per_m * sum(one_watt(n, 1) for n in range(3))

    conduction = skfem.BilinearForm(lambda u, v, w: w.k * dot(grad(u), grad(v)))
    matrix = conduction.assemble(basis, k=conductivity[:, None]).tocsr()
    free = basis.complement_dofs(basis.get_dofs())  # the boundary stays at the soil's temperature
    rises = spsolve(matrix[free][:, free].tocsc(), np.column_stack([by_current, by_voltage])[free])
    loaded, idle = rises[:3].T  # the first three nodes are the cables' axes
    headroom = case.conductor_limit_c - case.ambient_c - idle
    return float(case.current_a * np.sqrt((headroom / loaded).min()))


def plate(case: Parameters, x: Real) -> tuple[Real, float]:
    """The field in µT at `x` on the level of the limit, and the plate's loss in W/m."""
    edge, (low, high) = case.plate_width_m / 2, _plate_faces(case)
    near_edge = edge + np.array([-0.04, -0.015, -0.005, 0, 0.005, 0.015, 0.04])
    beside_faces = [low - 0.02, low - 0.005, high + 0.005, high + 0.02]
    mesh = skfem.MeshTri.init_tensor(
        _axis([*near_edge, *-near_edge, *case.cables[:, 0]], 0.08),
        _axis([-case.depth_m, *np.linspace(low, high, 4), *beside_faces], 0.05),
    )
    space = skfem.Basis(mesh, skfem.ElementTriP2())
    metal = space.with_elements(lambda p: (np.abs(p[0]) < edge) & (low < p[1]) & (p[1] < high))
    currents, sigma = three_phase(case.current_a), 1e6 * case.plate_ms_per_m
    j_omega = 2j * np.pi * case.frequency_hz

    # The last unknown is the voltage along the plate, which its zero net current fixes.
    share = sigma * unit_load.assemble(metal)[:, None]
    field = laplace.assemble(space) / mu_0 + j_omega * sigma * mass.assemble(metal)
    system = sparse.bmat([[field, -share], [-j_omega * share.T, [[share.sum()]]]], format="csr")
    load = np.r_[space.probes(case.cables.T).T @ currents, 0]
    free = np.setdiff1d(np.arange(len(load)), space.get_dofs().all())
    solved = np.zeros_like(load)
    solved[free] = spsolve(system[free][:, free].tocsc(), load[free])

    density = sigma * (solved[-1] - j_omega * np.asarray(metal.interpolate(solved[:-1])))
    places = np.vstack([case.cables, np.asarray(metal.global_coordinates()).reshape(2, -1).T])
    total = np.r_[currents, (density * metal.dx).ravel()]
    flux_density = wires.magnetic_field(places, total, points_at(x, case.height_m))
    return 1e6 * resultant(flux_density), float((np.abs(density) ** 2 * metal.dx).sum() / sigma)
