"""The currents, field, heat and clearances of many trial loops at once, for the search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..fields import inductance, segments
from ..fields.arrays import Phasors, Real
from ..fields.proximity import gaps
from .design_materials import Copper, warming
from .loops import Circuit, Loop, wire_inductances
from .model import Route

#: Wires within this many m of the trial loops are followed piece by piece. The flux of the rest
#: hardly depends on a loop's shape, so it is computed only between the rounds of a search.
_NEAR = 15.0
#: At each watched point, only this many of the worst flow cases are followed.
_CASES = 4


class Surroundings(NamedTuple):
    """Straight pieces of wire near the site. An `infinite` one runs on past its end."""

    starts: Real
    ends: Real
    infinite: np.ndarray
    #: From start to end in A, shape (flow cases, S).
    currents: Phasors


def _near(pieces: tuple[Real, Real], site: tuple[Real, Real]) -> np.ndarray:
    return np.asarray(gaps(pieces, site).min(axis=1) < _NEAR)


def surroundings(route: Route, site: tuple[Real, Real]) -> Surroundings:
    """The buried pieces near the sides of `site`, and the infinite ends of their wires."""
    rows = []
    for wire, currents in zip(route.wires, route.currents.T, strict=True):
        if wire.corners[:, 2].min() >= 0:
            continue
        starts, ends = wire.corners[:-1], wire.corners[1:]
        near = _near((starts, ends), site)
        rows += [(a, b, False, currents) for a, b in zip(starts[near], ends[near], strict=True)]
        for tip, onward, sign in zip(wire.corners[[0, -1]], wire.onward, (-1, 1), strict=True):
            if onward is not None:
                rows.append((tip, tip + onward, True, sign * currents))
    starts, ends, infinite, currents = map(np.array, zip(*rows, strict=True))
    return Surroundings(starts, ends, infinite, currents.T)


def obstacles(
    route: Route, loops: Sequence[Loop], places: Real, site: tuple[Real, Real]
) -> tuple[tuple[Real, Real], Real]:
    """The pieces near `site` that a new loop must keep clear of, and their radii."""
    paths = [(wire.polyline(tolerance=0.02, far=1e4), wire.radius) for wire in route.wires]
    rows = [(path[:-1], path[1:], radius) for path, radius in paths]
    rows += [(*loop.sides, loop.radius) for loop in loops] + [(places, places, 0.0)]
    starts, ends = (np.vstack([row[part] for row in rows]) for part in (0, 1))
    radii = np.concatenate([np.full(len(row[0]), row[2]) for row in rows])
    near = _near((starts, ends), site) & (np.minimum(starts[:, 2], ends[:, 2]) < _NEAR / 3)
    return (starts[near], ends[near]), radii[near]


class Geometry(NamedTuple):
    """All that follows from the shapes alone. The first axis counts the trials."""

    #: Between each new loop and each loop, the new ones first, in H.
    inductances: Real
    #: Of the lines through each new loop in Wb, shape (trials, flow cases, new loops).
    flux: Phasors
    lengths: Real
    #: At each watched point in T per ampere in each new loop, shape (trials, new loops, P, 3).
    fields: Real
    #: At the middle of each new side in K per W/m in each new loop.
    heat: Real
    #: Of each new side and corner from the surface of what is nearest, in m.
    clearances: Real


class Model:
    """New loops among a route and its given loops. `trial` is a first guess at them."""

    def __init__(
        self,
        route: Route,
        given: Sequence[Loop],
        trial: Sequence[Loop],
        places: Real,
        copper: Copper,
    ) -> None:
        self.route, self.given, self.copper = route, list(given), copper
        #: Which new loop each new side belongs to, shape (sides, new loops).
        self.owner = self._owners(trial)
        site = self._sides([loop.corners for loop in trial])
        self._near = surroundings(route, site)
        self._obstacles, self._radii = obstacles(route, given, places, site)
        self._given_circuit = Circuit(route, given).equations()
        self._far_flux: Phasors = np.zeros((len(route.currents), len(trial)), dtype=complex)

    @staticmethod
    def _owners(loops: Sequence[Loop]) -> Real:
        return np.repeat(np.eye(len(loops)), [len(loop.corners) for loop in loops], axis=0)

    @staticmethod
    def _sides(corners: Sequence[Real]) -> tuple[Real, Real]:
        starts, ends = zip(*map(inductance.sides, corners), strict=True)
        return np.concatenate(starts, axis=-2), np.concatenate(ends, axis=-2)

    def _near_flux(self, sides: tuple[Real, Real]) -> Phasors:
        starts, ends, infinite, currents = self._near
        partial = inductance.partial_inductances(sides, (starts, ends), infinite=infinite)
        return np.asarray(currents @ partial.mT @ self.owner, dtype=complex)

    def _unit_field(self, corners: Real) -> Real:
        ones = np.ones(len(corners))
        return segments.magnetic_field(*inductance.sides(corners), ones, self._points).real

    def watch(self, points: Real, trial: Sequence[Loop], currents: Phasors) -> None:
        """Follow the field at these points, and be exact for the loops of `trial`.

        `currents` are those that the new and then the given loops carry with them.
        """
        exact = self.route.currents @ wire_inductances(self.route, trial).T
        self._far_flux = exact - self._near_flux(self._sides([loop.corners for loop in trial]))
        self._points = points
        units = np.array([self._unit_field(loop.corners) for loop in (*trial, *self.given)])
        bare = self.route.magnetic_field(points)
        sizes = np.linalg.norm(bare + np.tensordot(currents, units, 1), axis=-1)
        self._cases = np.argsort(-sizes, axis=0, kind="stable")[:_CASES]
        self._bare = np.take_along_axis(bare, self._cases[..., None], axis=0)
        self._given_fields = units[len(trial) :]

    def clearances(self, corners: Sequence[Real]) -> Real:
        """From each side, then each corner, to the surface of the nearest obstacle or new loop."""
        starts, ends = sides = self._sides(corners)
        # A side that runs along a cable has no one nearest point, so its ends count separately.
        parts = np.concatenate([starts, starts], axis=-2), np.concatenate([ends, starts], axis=-2)
        nearest = (gaps(parts, self._obstacles) - self._radii).min(axis=-1, initial=_NEAR)
        if len(corners) > 1:
            own = np.tile(self.owner @ self.owner.T, (2, 1)) > 0
            others = np.where(own, np.inf, gaps(parts, sides)).min(axis=-1)
            nearest = np.minimum(nearest, others - self.copper.outer_radius)
        return np.asarray(nearest - self.copper.outer_radius)

    def geometry(self, corners: Sequence[Real]) -> Geometry:
        """For each new loop, `corners` has the shape (trials, N, 3)."""
        starts, ends = sides = self._sides(corners)
        mean_radius = inductance.SOLID_WIRE * self.copper.radius * self.owner @ self.owner.T
        blocks = [inductance.partial_inductances(sides, sides, mean_radius + 1e-12) @ self.owner]
        for loop in self.given:
            partial = inductance.partial_inductances(sides, loop.sides)
            blocks.append(partial.sum(axis=-1, keepdims=True))
        fields = [[self._unit_field(one) for one in trials] for trials in corners]
        soil = warming(sides, (starts + ends) / 2, self.copper.outer_radius) @ self.owner
        return Geometry(
            inductances=self.owner.T @ np.concatenate(blocks, axis=-1),
            flux=self._near_flux(sides) + self._far_flux,
            lengths=np.linalg.norm(ends - starts, axis=-1) @ self.owner,
            fields=np.swapaxes(fields, 0, 1),
            heat=soil + self.copper.insulation * self.owner,
            clearances=self.clearances(corners),
        )

    def currents(self, shapes: Geometry, resistance: float, added: Real, coupled: Real) -> Phasors:
        """Of the new and then the given loops in A, shape (trials, flow cases, loops).

        The cores add the inductance `added` (trials, new loops), and couple each new loop to each
        wire by `coupled` (trials, new loops, wires). `resistance` is in Ω/m.
        """
        trials, new, total = shapes.inductances.shape
        own = np.zeros((trials, total, total), dtype=complex)
        flux = np.zeros((trials, total, len(self.route.currents)), dtype=complex)
        own[:, :new], own[:, :, :new] = shapes.inductances, shapes.inductances.mT
        own[:, new:, new:], flux[:, new:] = self._given_circuit[0], self._given_circuit[1].T
        series = added + resistance * shapes.lengths / (2j * np.pi * self.route.frequency)
        own[:, range(new), range(new)] += series
        flux[:, :new] = shapes.flux.mT + coupled @ self.route.currents.T
        return np.asarray(-np.linalg.solve(own, flux).mT, dtype=complex)

    def field(self, shapes: Geometry, currents: Phasors) -> Real:
        """RMS flux density in T, shape (trials, followed flow cases, watched points)."""
        units = [*np.swapaxes(shapes.fields, 0, 1)[:, :, None], *self._given_fields]
        total = self._bare
        for loop, unit in enumerate(units):
            total = total + currents[:, self._cases, loop, None] * unit
        parts = np.ascontiguousarray(total).view(float)
        return np.asarray(np.sqrt(np.einsum("...k,...k->...", parts, parts)))
