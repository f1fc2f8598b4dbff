"""The currents, field, heat and clearances of many trial loops at once, for the search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.constants import mu_0

from linefields.fields import inductance
from linefields.fields.arrays import Phasors, Real
from linefields.fields.proximity import gaps
from linestudy.site.model.loops import Circuit, Loop, wire_inductances
from linestudy.site.model.route import Route

from .materials import Copper, warming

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


def side_fields(sides: tuple[Real, Real], points: Real) -> Real:
    """The field in T per ampere of each side alone, shape (sides, P, 3), at points clear of them.

    `fields.segments` gives only the sum over all sides, which the search could not reuse.
    """
    a, b = (points.T[:, None] - ends.T[:, :, None] for ends in sides)
    to_start, to_end = np.sqrt((a * a).sum(axis=0)), np.sqrt((b * b).sum(axis=0))
    product = to_start * to_end
    scale = (to_start + to_end) / np.maximum(product * (product + (a * b).sum(axis=0)), 1e-30)
    turned = [a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)]
    return np.stack([mu_0 / (4 * np.pi) * scale * part for part in turned], axis=-1)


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


class Trials:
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
        """What each side adds to the flux of its loop, shape (sides, flow cases)."""
        starts, ends, infinite, currents = self._near
        partial = inductance.partial_inductances(sides, (starts, ends), infinite=infinite)
        return np.asarray(partial @ currents.T, dtype=complex)

    def watch(self, points: Real, trial: Sequence[Loop], currents: Phasors) -> None:
        """Follow the field at these points, and be exact for the loops of `trial`.

        `currents` are those that the new and then the given loops carry with them.
        """
        exact = self.route.currents @ wire_inductances(self.route, trial).T
        near = self._near_flux(self._sides([loop.corners for loop in trial]))
        self._far_flux = exact - near.T @ self.owner
        self._points = points
        units = np.array([side_fields(one.sides, points).sum(0) for one in (*trial, *self.given)])
        bare = self.route.magnetic_field(points)
        sizes = np.linalg.norm(bare + np.tensordot(currents, units, 1), axis=-1)
        self._cases = np.argsort(-sizes, axis=0, kind="stable")[:_CASES]
        self._bare = np.take_along_axis(bare, self._cases[..., None], axis=0)
        self._given_fields = units[len(trial) :]

    def _clearances(self, sides: tuple[Real, Real]) -> Real:
        """From each side, and from its start, to the nearest obstacle, shape (sides, 2).

        A side that runs along a cable has no one nearest point, so its ends count separately.
        """
        starts, ends = sides
        parts = np.stack([starts, starts], axis=1), np.stack([ends, starts], axis=1)
        nearest = (gaps(parts, self._obstacles) - self._radii).min(axis=-1, initial=_NEAR)
        return np.asarray(nearest - self.copper.outer_radius)

    def geometry(self, corners: Sequence[Real]) -> Geometry:
        """For each new loop, `corners` has the shape (trials, N, 3).

        A trial differs from the first in a few sides only, and the others are not computed again.
        """
        starts, ends = self._sides(corners)
        moved = (
            np.abs(starts - starts[0]).max(axis=-1) + np.abs(ends - ends[0]).max(axis=-1) > 1e-10
        )
        moved[0] = True
        trial, side = np.nonzero(moved)
        sides, company = (starts[moved], ends[moved]), (starts[trial], ends[trial])
        # For each side of each trial, its row among the sides that are computed.
        row = np.where(moved, np.cumsum(moved).reshape(moved.shape) - 1, np.arange(moved.shape[1]))
        totals = self.owner.T @ np.eye(len(trial))[row]  # which adds those rows up for each loop

        same_loop = (self.owner @ self.owner.T)[side, None]
        mean_radius = inductance.SOLID_WIRE * self.copper.radius * same_loop + 1e-12
        alone = sides[0][:, None], sides[1][:, None]
        partial = inductance.partial_inductances(alone, company, mean_radius)[:, 0]
        pairs = partial[row]
        pairs[trial, :, side] = partial
        blocks = [self.owner.T @ pairs @ self.owner]
        for loop in self.given:
            blocks.append(
                totals @ inductance.partial_inductances(sides, loop.sides).sum(-1)[:, None]
            )

        clearances = self._clearances(sides)[row]
        if len(corners) > 1:
            radii = np.where(self.owner @ self.owner.T, -np.inf, self.copper.outer_radius)
            between = (gaps((starts, ends), (starts, ends)) - radii).min(axis=-1, keepdims=True)
            clearances = np.concatenate([clearances, between - self.copper.outer_radius], axis=-1)
        soil = warming((starts, ends), (starts + ends) / 2, self.copper.outer_radius) @ self.owner
        return Geometry(
            inductances=np.concatenate(blocks, axis=-1),
            flux=(totals @ self._near_flux(sides)).mT + self._far_flux,
            lengths=np.linalg.norm(ends - starts, axis=-1) @ self.owner,
            fields=np.tensordot(totals, side_fields(sides, self._points), 1),
            heat=soil + self.copper.insulation * self.owner,
            clearances=clearances.reshape(len(starts), -1),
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
