"""Currents induced in long parallel wires and tubes, isolated or bonded in groups."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from . import wires
from .arrays import Phasors, Real, checked, require_positive


@dataclass(frozen=True)
class Wire:
    """A solid round wire without skin effect. Lengths in m, resistance in Ω/m.

    Conductors with the same `group` are joined at both ends; None means isolated. `gmr` is
    the geometric mean radius of a stranded or magnetic wire; 0 takes that of a solid one.
    """

    x: float
    y: float
    radius: float
    resistance: float
    group: Hashable = None
    gmr: float = 0.0


@dataclass(frozen=True)
class Tube:
    """A tube of mean `radius`, split into `filaments` around its wall.

    With one filament the current is even around the wall, as in a helical wire screen. With
    more, it also carries eddy currents; the error falls as the cube of their number. They then lie
    in `layers` across the wall's `thickness`, where 0 is a thin sheet; keep a layer thinner than
    the filament spacing and a quarter of the skin depth. The other fields are as in `Wire`.
    """

    x: float
    y: float
    radius: float
    resistance: float
    group: Hashable = None
    filaments: int = 1
    thickness: float = 0.0
    layers: int = 1


@dataclass(frozen=True)
class Solution:
    """What `solve` found. Filaments run anticlockwise from +x, inner layer first."""

    #: (x, y) of every source, then of every filament, in m.
    positions: Real
    #: The current at each of `positions`, in A.
    currents: Phasors
    #: For each conductor, its filaments' currents, in A.
    filament_currents: list[Phasors]
    #: For each conductor, its net current, in A.
    net_currents: Phasors
    #: For each conductor, its heat, in W/m.
    losses: Real

    def magnetic_field(self, points: ArrayLike) -> Phasors:
        """Flux density of sources and induced currents together, in T, shape (P, 2).

        Valid outside one-filament tubes, and a few filament spacings from any other wall.
        """
        return wires.magnetic_field(self.positions, self.currents, points)


def _filaments(conductor: Wire | Tube) -> tuple[Real, Real]:
    """Rows of x, y and resistance, and the geometric mean distances between those rows."""
    require_positive(radius=conductor.radius, resistance=conductor.resistance)
    x, y = checked("a conductor's (x, y)", [conductor.x, conductor.y], (2,))
    if isinstance(conductor, Wire) or conductor.filaments == 1:
        own = conductor.radius
        if isinstance(conductor, Wire):
            own = conductor.gmr or own * np.exp(-0.25)
            require_positive(gmr=own)
        return np.array([[x, y, conductor.resistance]]), np.array([[own]])
    count, layers, thickness = conductor.filaments, conductor.layers, conductor.thickness
    for name, value in (("filaments", count), ("layers", layers)):
        if not isinstance(value, int | np.integer) or value < 1:
            raise ValueError(f"{name} must be a whole number, at least 1, not {value}")
    if not 0 <= thickness < 2 * conductor.radius or (layers > 1 and not thickness):
        raise ValueError("thickness must be below twice the radius, and above 0 to have layers")

    radii = conductor.radius + thickness * ((np.arange(layers) + 0.5) / layers - 0.5)
    ring = np.outer(radii, np.exp(2j * np.pi * np.arange(count) / count)).ravel()
    resistances = np.repeat(conductor.resistance * count * radii.sum() / radii, count)
    # From a point on radius b, the distances to n filaments on radius a multiply to bⁿ − aⁿ,
    # where a true ring gives bⁿ. Stretching the one distance at the same angle puts that right;
    # for a = b it becomes a/n. The exponential averages a layer over its own thickness, and is
    # capped where it would make the finest ripple's inductance negative.
    inner, outer = np.minimum.outer(radii, radii), np.maximum.outer(radii, radii)
    aligned = (outer - inner) / (1 - (inner / outer) ** count + np.eye(layers))
    aligned += np.diag(
        radii / count * np.exp(np.minimum(count * thickness / (6 * layers * radii), 1))
    )
    return np.column_stack([x + ring.real, y + ring.imag, resistances]), np.kron(
        aligned, np.eye(count)
    )


class Earth(Protocol):
    """A soil in which currents flow."""

    def inductances(self, positions: ArrayLike, points: ArrayLike) -> Phasors:
        """What it adds to `wires.inductances`, in H/m."""


class Network:
    """Passive conductors at one frequency, solved once for any currents at given positions.

    With a `soil`, the currents in the earth take part. `earthed` then names the groups that are
    connected to it, each with the resistance of its connections spread along the line, in Ω/m.
    """

    def __init__(
        self,
        conductors: Sequence[Wire | Tube],
        positions: ArrayLike,
        *,
        frequency: float,
        soil: Earth | None = None,
        earthed: Mapping[Hashable, float] | None = None,
    ) -> None:
        require_positive(frequency=frequency)
        if earthed and soil is None:
            raise ValueError("earthed groups need a soil")
        sources = checked("positions", positions, (None, 2))
        parts = [_filaments(conductor) for conductor in conductors]
        table = np.vstack([np.empty((0, 3)), *(rows for rows, _ in parts)])
        places, self._resistances = table[:, :2], table[:, 2]
        self._owner = np.repeat(np.arange(len(parts)), [len(rows) for rows, _ in parts])
        radii = np.concatenate([[], *(np.diag(own) for _, own in parts)])
        nearest = np.maximum.outer(radii, radii)
        for index, (_, own) in enumerate(parts):
            nearest[np.ix_(self._owner == index, self._owner == index)] = own
        self._count = len(parts)
        self.positions = np.vstack([sources, places])

        labels: dict[Hashable, int] = {}
        groups = [
            labels.setdefault(object() if conductor.group is None else conductor.group, len(labels))
            for conductor in conductors
        ]
        self._member = np.equal.outer(np.array(groups, dtype=int)[self._owner], range(len(labels)))
        self._earthing = np.array([(earthed or {}).get(label, np.inf) for label in labels])
        self._frequency = frequency
        #: Distance below which the coupling of a filament (row) to a position (column) is level.
        self.nearest: Real = np.hstack([np.repeat(radii[:, None], len(sources), 1), nearest])

        coupling = wires.inductances(self.positions, self.nearest, places).astype(complex)
        if soil is not None:
            coupling += soil.inductances(self.positions, places)
        #: Current at each of `positions` (rows) per ampere in each source (columns).
        self.response: Phasors = np.vstack([np.eye(len(sources)), self.induced(coupling)])

    def induced(self, coupling: Phasors) -> Phasors:
        """Current in each filament (rows) per ampere in each source (columns).

        `coupling` holds the inductances in H/m from each filament to any number of sources, and
        then to each filament. Leading axes, such as random samples of the geometry, are kept.
        """
        member, earthing = self._member, self._earthing
        count, sources = len(member), coupling.shape[-1] - len(member)
        reactance = 2j * np.pi * self._frequency * coupling
        # Each group has one unknown voltage drop. If it is isolated, its currents sum to zero.
        # If it is earthed, their sum causes that drop in the earthing resistance.
        isolated = np.isinf(earthing)
        size = count + len(earthing)
        system = np.zeros((*coupling.shape[:-2], size, size), dtype=complex)
        system[..., :count, :count] = np.diag(self._resistances) + reactance[..., sources:]
        system[..., :count, count:] = member
        system[..., count:, :count] = np.where(isolated, 1, earthing)[:, None] * member.T
        system[..., count:, count:] = np.diag(np.where(isolated, 0, -1))
        drive = np.zeros((*system.shape[:-1], sources), dtype=complex)
        drive[..., :count, :] = -reactance[..., :sources]
        response = np.linalg.solve(system, drive)[..., :count, :]
        no_return = member[:, isolated & (member.sum(axis=0) == 1)].any(axis=1)
        response[..., no_return, :] = 0
        return np.asarray(response, dtype=complex)

    def solve(self, currents: ArrayLike) -> Solution:
        """The state with these source currents."""
        sources = checked("currents", currents, (self.response.shape[1],), complex)
        total = self.response @ sources
        induced = total[len(sources) :]
        filaments = [induced[self._owner == index] for index in range(self._count)]
        heat = self._resistances * np.abs(induced) ** 2
        return Solution(
            positions=self.positions,
            currents=total,
            filament_currents=filaments,
            net_currents=np.array([part.sum() for part in filaments], dtype=complex),
            losses=np.bincount(self._owner, heat, self._count).astype(float),
        )


def solve(
    conductors: Sequence[Wire | Tube],
    positions: ArrayLike,
    currents: ArrayLike,
    *,
    frequency: float,
) -> Solution:
    """Currents that given line currents induce in passive conductors, with no earth return.

    Parameters
    ----------
    conductors
        Any wires and tubes. Tubes may enclose sources and each other.
    positions, currents
        The sources: (x, y) in m, shape (N, 2), and phasors in A, shape (N,).
    frequency
        In Hz.
    """
    return Network(conductors, positions, frequency=frequency).solve(currents)
