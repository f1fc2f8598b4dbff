"""Passive loops of any shape, and the currents that a route induces in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linefields.fields import inductance
from linefields.fields.arrays import Phasors, Real

from .route import Route, Segments


class Core(NamedTuple):
    """A lumped core round a loop and one conductor. It adds |L|·I_loop + L·I_wire to the flux."""

    #: The corner of the loop at which it stands.
    corner: int
    #: The conductor's index in `Route.wires`.
    wire: int
    #: In H: positive if the loop passes through it along that conductor's positive current.
    inductance: float


class Lump(NamedTuple):
    """A series element that has no field of its own, such as a joint or the leads to a core."""

    #: The corner of the loop at which it stands.
    corner: int
    #: In Ω and in H.
    resistance: float
    inductance: float


@dataclass(frozen=True, eq=False)
class Loop:
    """A closed conductor. Its positive current runs from each corner to the next."""

    name: str
    #: In the route's local coordinates, shape (N, 3).
    corners: Real
    #: Of the side that starts at each corner, in m and in Ω/m, shape (N,).
    diameters: Real
    resistances: Real
    cores: tuple[Core, ...] = ()
    lumps: tuple[Lump, ...] = ()

    @property
    def sides(self) -> tuple[Real, Real]:
        """Starts and ends of its straight sides."""
        return inductance.sides(self.corners)

    @property
    def side_lengths(self) -> Real:
        """In m."""
        return np.asarray(np.linalg.norm(np.subtract(*self.sides), axis=1))

    @property
    def length(self) -> float:
        """Of the conductor, all the way round, in m."""
        return float(self.side_lengths.sum())

    @property
    def radius(self) -> float:
        """Of the conductor where it is thickest, in m."""
        return float(self.diameters.max() / 2)

    @property
    def resistance(self) -> float:
        """All the way round and through its lumps, in Ω."""
        return float(self.side_lengths @ self.resistances) + self.extra_resistance

    @property
    def extra_resistance(self) -> float:
        """Of its lumps, in Ω."""
        return sum(lump.resistance for lump in self.lumps)

    @property
    def extra_inductance(self) -> float:
        """Of its lumps, in H."""
        return sum(lump.inductance for lump in self.lumps)


def loop_inductances(loops: Sequence[Loop]) -> Real:
    """Self and mutual inductances of the loops in H, with lumps but without cores."""
    matrix = np.zeros((len(loops), len(loops)))
    for row, loop in enumerate(loops):
        of_sides = inductance.self_inductance(loop.corners, loop.diameters / 2)
        matrix[row, row] = of_sides + loop.extra_inductance
        for column, other in enumerate(loops[:row]):
            mutual = inductance.mutual_inductance(loop.corners, other.corners)
            matrix[row, column] = matrix[column, row] = mutual
    return matrix


def wire_inductances(route: Route, loops: Sequence[Loop]) -> Real:
    """Flux through each loop per ampere in each wire, in H, without the cores."""
    matrix = np.zeros((len(loops), len(route.wires)))
    for column in np.flatnonzero(route.currents.any(axis=0)):
        wire = route.wires[column]
        path = wire.polyline(far=1.0)  # one more metre gives each infinite end its direction
        infinite = wire.onward[0] is not None, wire.onward[1] is not None
        matrix[:, column] = [
            inductance.path_inductance(loop.corners, path, infinite) for loop in loops
        ]
    return matrix


class Circuit:
    """Kirchhoff's equations of the loops, divided by jω: Z·I + Φ = 0."""

    def __init__(self, route: Route, loops: Sequence[Loop]) -> None:
        self.route, self.loops = route, list(loops)
        resistances = np.diag([loop.resistance for loop in loops])
        self._own = loop_inductances(loops) + resistances / (2j * np.pi * route.frequency)
        self._coupling = wire_inductances(route, loops)
        #: Every core, with the index of its loop.
        self.cores = [(row, core) for row, loop in enumerate(loops) for core in loop.cores]

    def equations(self, scales: ArrayLike = 1.0) -> tuple[Phasors, Phasors]:
        """Z in H, shape (loops, loops), and the lines' flux Φ in Wb, shape (flow cases, loops).

        `scales` multiplies the inductance of all the cores, or of each.
        """
        own, coupling = self._own.astype(complex), self._coupling.copy()
        each = np.broadcast_to(scales, len(self.cores))
        for (row, core), scale in zip(self.cores, each, strict=True):
            own[row, row] += abs(scale * core.inductance)
            coupling[row, core.wire] += scale * core.inductance
        return own, self.route.currents @ coupling.T

    def currents(self, scales: ArrayLike = 1.0) -> Phasors:
        """In A, shape (flow cases, loops)."""
        own, flux = self.equations(scales)
        return np.asarray(-np.linalg.solve(own, flux.T).T, dtype=complex)

    def segments(self, scales: ArrayLike = 1.0) -> Segments:
        """The sides of all the loops with their currents."""
        starts, ends = map(np.vstack, zip(*(loop.sides for loop in self.loops), strict=True))
        counts = [len(loop.corners) for loop in self.loops]
        return Segments(starts, ends, np.repeat(self.currents(scales), counts, axis=1))


def loop_currents(route: Route, loops: Sequence[Loop]) -> Phasors:
    """The induced currents in A, shape (flow cases, loops)."""
    return Circuit(route, loops).currents()


def loop_losses(route: Route, loops: Sequence[Loop]) -> Real:
    """The heat in each loop in W, in the flow case that is worst for it."""
    currents = np.abs(loop_currents(route, loops)).max(axis=0)
    return np.asarray(currents**2 * [loop.resistance for loop in loops])


def loop_segments(route: Route, loops: Sequence[Loop]) -> Segments | None:
    """The sides of all the loops with their currents, to add to the route's field."""
    return Circuit(route, loops).segments() if loops else None
