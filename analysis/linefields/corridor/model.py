"""The fields and induced currents of a set of conductors."""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..fields import charges, induced, wires
from ..fields.arrays import Phasors, Real, points_at
from ..fields.phasors import major_axis, resultant
from ..fields.spans import Line, Span
from .conductor import Conductor
from .table import read_conductors

MAX_POINTS = 10_000_000
PROFILE_COLUMNS = ("x_m", "b_ut", "b_max_ut", "e_kv_per_m", "e_max_kv_per_m")


def _radius(c: Conductor) -> float:
    """Radius of the single conductor that stands for a bundle."""
    return charges.bundle_radius(
        radius=c.diameter / 2,
        count=max(1, int(c.subconductors)),
        circle_radius=c.bundle_diameter / 2,
    )


def _line(shapes: list[Span]) -> Line:
    """Pieces about half a clearance long, within a bound on the size of the charge problem."""
    wanted = max(s.length / (s.height - s.sag) for s in shapes if s.sag)
    thin = min(s.length / (4 * s.radius) if s.radius else np.inf for s in shapes)
    return Line(shapes, pieces=int(max(2, min(max(32, wanted), 200, 2000 / len(shapes), thin))))


class Corridor:
    """The cross-section of a route, at mid-span where conductors sag. Make one with `read`."""

    def __init__(
        self, conductors: Iterable[Conductor], frequency: float, notes: Iterable[str] = ()
    ) -> None:
        if not 1e-3 <= frequency <= 1e4:
            raise InputError(f"frequency_hz must be from 0.001 to 10000, not {frequency:g}")
        self.frequency, self._notes, self._as_listed = frequency, list(notes), list(conductors)
        # One fixed order makes every result independent of the table's, to the last bit.
        self.conductors = sorted(self._as_listed, key=lambda c: (c.x, c.y))
        self.positions = np.array([(c.x, c.lowest) for c in self.conductors])
        self.feeds = np.array([c.phasor for c in self.conductors])

    @classmethod
    def read(
        cls, table: str | Path, *, frequency_hz: float = 50.0, encoding: str | None = None
    ) -> Self:
        """Read a conductor table, or an example by its name. Raises InputError if it is bad."""
        conductors, notes = read_conductors(table, encoding)
        return cls(conductors, frequency_hz, notes)

    def profile(self, x_m: ArrayLike, *, height_m: float = 1.0) -> dict[str, Real]:
        """The columns of `linefields profile`, at these places across the line."""
        x = np.atleast_1d(np.asarray(x_m, dtype=float))
        self.require_clear(x, height_m)
        columns = np.empty((4, len(x)))
        for start in range(0, len(x), 100_000):
            block = slice(start, start + 100_000)
            points = points_at(x[block], height_m)
            b, e = 1e6 * self.magnetic_field(points), self.electric_field(points) / 1e3
            columns[:, block] = resultant(b), major_axis(b), resultant(e), major_axis(e)
        return dict(zip(PROFILE_COLUMNS, (x, *columns), strict=True))

    def currents(self) -> list[dict[str, str | float]]:
        """The rows of `linefields currents`, in the table's order."""
        solution = self._network.solve(self.feeds)
        found = dict(
            zip(
                self._passive, zip(solution.net_currents, solution.losses, strict=True), strict=True
            )
        )
        rows: list[dict[str, str | float]] = []
        for c in self._as_listed:
            current, loss = found.get(c, (0, 0))
            rows.append(
                {
                    "name": c.name,
                    "induced_current_a": float(abs(current)),
                    "loss_w_per_m": float(loss),
                }
            )
        return rows

    def warnings(self) -> list[str]:
        """What the reader should know before trusting the results."""
        found = list(self._notes)
        for label, members in self.circuits.items():
            title = f"Circuit {label!r}" if label else "The conductors with no circuit name"
            feeds = self.feeds[members]
            if abs(feeds.sum()) > 0.01 * np.abs(feeds).max():
                found.append(
                    f"{title}: the currents do not sum to zero but to {abs(feeds.sum()):.4g} A. "
                    "Earth return is not modelled, so the magnetic field far away is unreliable."
                )
            if sum(self.conductors[i].bonding == "both_ends" for i in members) == 1:
                found.append(
                    f"{title}: only one shield is bonded at both ends, so it has no return path."
                )
        live = any(c.exposed and c.voltage for c in self.conductors)
        for c in self.conductors:
            if live and c.exposed and c not in self._charged:
                found.append(
                    f"{c.name!r} has no diameter or lies on the ground, so E leaves it out."
                )
            if c.resistance and not c.loop:
                found.append(
                    f"{c.name!r} has a resistance but no loop name, so nothing is induced in it."
                )
        return found

    @cached_property
    def circuits(self) -> dict[str, list[int]]:
        """Indices of the conductors of each circuit, circuits from left to right."""
        members: dict[str, list[int]] = {}
        for index, c in enumerate(self.conductors):
            members.setdefault(c.circuit, []).append(index)
        return members

    @cached_property
    def loss(self) -> float:
        """Heat of all induced currents, in W/m."""
        return float(self._network.solve(self.feeds).losses.sum())

    def require_clear(self, x: Real, height: float) -> None:
        """Raise InputError unless these are few enough finite points, all outside conductors."""
        if x.ndim != 1 or len(x) > MAX_POINTS:
            raise InputError(f"x_m must be a flat list of at most {MAX_POINTS} points")
        if not (np.abs(x).max(initial=0) <= 1e8 and abs(height) <= 1e8):
            raise InputError("x_m and height_m must be finite, and at most 1e8 m in size")
        for c in self.conductors:
            reach = max(c.outer_radius, 1e-6)
            if (
                abs(c.lowest - height) < reach
                and (np.hypot(x - c.x, c.lowest - height) < reach).any()
            ):
                raise InputError(f"height_m: at {height:g} m the profile passes through {c.name!r}")

    @cached_property
    def _passive(self) -> dict[Conductor, int]:
        return {c: i for i, c in enumerate(self.conductors) if c.loop or c.bonding == "both_ends"}

    @cached_property
    def _network(self) -> induced.Network:
        """Shields and loops. Induction is averaged along the route, so it uses mean heights."""
        heights = [c.shape().mean_height for c in self.conductors]
        parts = [
            induced.Wire(c.x, heights[i], _radius(c), c.resistance, ("loop", c.loop))
            if c.loop
            else induced.Tube(
                c.x, heights[i], c.shield_radius, c.shield_resistance, ("shield", c.circuit)
            )
            for c, i in self._passive.items()
        ]
        places = points_at(self.positions[:, 0], heights)
        return induced.Network(parts, places, frequency=self.frequency)

    def total_currents(self, feeds: Phasors) -> Phasors:
        """Fed plus induced current at each conductor, in A."""
        total = feeds.astype(complex)
        total[list(self._passive.values())] += self._network.response[len(feeds) :] @ feeds
        return total

    @cached_property
    def _sagging(self) -> tuple[list[int], Line | None]:
        indices = [i for i, c in enumerate(self.conductors) if c.sag]
        return indices, _line([self.conductors[i].shape() for i in indices]) if indices else None

    def magnetic_field(self, points: Real, feeds: Phasors | None = None) -> Phasors:
        """(Bx, By) in T at points (x, y). At mid-span Bz vanishes by symmetry."""
        currents = self.total_currents(self.feeds if feeds is None else feeds)
        sagging, line = self._sagging
        straight = np.delete(np.arange(len(currents)), sagging)
        field = wires.magnetic_field(self.positions[straight], currents[straight], points)
        if line:
            field += line.magnetic_field(currents[sagging], points_at(*points.T, 0))[:, :2]
        return field

    @cached_property
    def _charged(self) -> list[Conductor]:
        return [
            c for c in self.conductors if c.exposed and c.diameter and c.lowest > c.outer_radius
        ]

    @cached_property
    def _electric(self) -> Callable[[Real], Phasors]:
        bare = self._charged
        potentials = np.array([c.voltage / np.sqrt(3) * np.exp(1j * c.phase) for c in bare])
        if not potentials.any():
            return lambda points: np.zeros(points.shape, dtype=complex)
        if longest := max(c.span if c.sag else 0 for c in bare):
            line = _line([c.shape(longest, _radius(c)) for c in bare])
            along = line.charges(potentials)
            return lambda points: line.electric_field(along, points_at(*points.T, 0))[:, :2]
        places = [(c.x, c.y) for c in bare]
        even = charges.line_charges(places, [_radius(c) for c in bare], potentials)
        return lambda points: wires.electric_field(places, even, points)

    def electric_field(self, points: Real) -> Phasors:
        """(Ex, Ey) in V/m at points (x, y); zero inside the ground, which conducts."""
        field = np.zeros(points.shape, dtype=complex)
        above = points[:, 1] >= 0
        field[above] = self._electric(points[above])
        return field
