"""The inductance of a split ring core with its air gaps, by finite elements in three dimensions.

A straight conductor lies on the ring's axis. Outside it, H = −∇Ω, and the scalar potential Ω rises
by a quarter of the current from the middle of a gap to the middle of a half ring. It shares no code
with the designer's formula for the fringing.
"""

import numpy as np
import skfem
from scipy.constants import mu_0

from linefields.fields.arrays import Real

#: The air is followed to this many outer radii from the ring.
_FAR = 8.0


def _graded(length: float, first: float, count: int) -> Real:
    """Distances from an edge of the steel, where the field is singular, up to `length`."""
    return np.append(0.0, np.geomspace(first, length, count))


def _mesh(inner: float, side: float, gap: float, count: int) -> tuple[skfem.MeshHex, np.ndarray]:
    """An eighth of the space in radius, angle and height, and which of its cells are steel."""
    outer, first = inner + side, gap / count
    within, air = _graded(side / 2, first, count), _graded(_FAR * outer, first, 2 * count)
    hole = _graded(0.95 * inner, first, count)
    radii = np.unique(np.r_[inner - hole, inner + within, outer - within, outer + air].round(12))
    heights = np.unique(np.r_[side / 2 - within, side / 2 + air].round(12))
    # A third coordinate runs from −1 to 0 across half a gap, and from 0 to 1 along the steel.
    along = np.r_[-1, -0.3, _graded(1, first / outer, 2 * count)]
    box = skfem.MeshHex.init_tensor(radii, along, heights)
    r, t, z = box.p[:, box.t].mean(axis=1)
    steel = (r > inner) & (r < outer) & (t > 0) & (z < side / 2)

    r, t, z = box.p
    face = np.arcsin(gap / 2 / r.clip(inner, outer))  # which makes the gap's faces parallel
    angle = face + t * np.where(t < 0, face, np.pi / 2 - face)
    return skfem.MeshHex(np.array([r, angle, z]), box.t), steel


def core_inductance(
    window: float, side: float, gap: float, permeability: float, fineness: int = 6
) -> float:
    """What a ring of square cross-section adds to the inductance of the conductor, in H.

    `window` is its inner diameter, and `gap` the length of each of its two gaps, in m.
    """
    mesh, steel = _mesh(window / 2, side, gap, fineness)

    @skfem.BilinearForm
    def energy(u, v, w):  # type: ignore[no-untyped-def]
        (ur, ua, uz), (vr, va, vz), r = u.grad, v.grad, w.x[0]
        return r * (ur * vr + uz * vz) + ua * va / r

    element = skfem.ElementHex1()
    in_air = energy.assemble(skfem.Basis(mesh, element, intorder=3))
    ring = skfem.Basis(mesh, element, intorder=3, elements=np.flatnonzero(steel))
    with_ring = in_air + (permeability - 1) * energy.assemble(ring)

    angle = mesh.p[1]
    bare = angle / (2 * np.pi)  # Ω of one ampere with no ring
    ends = np.flatnonzero((angle < 1e-12) | (angle > np.pi / 2 - 1e-12))
    potential = skfem.solve(*skfem.condense(with_ring, x=bare.copy(), D=ends))
    return float(8 * mu_0 * (potential @ with_ring @ potential - bare @ in_air @ bare))
