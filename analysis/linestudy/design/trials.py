"""The inductances, field, heat and clearances of many trial loops at once, for the search."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.constants import mu_0

from linefields.fields import inductance
from linefields.fields.arrays import Phasors, Real
from linefields.fields.proximity import gaps
from linestudy.site.model.loops import Circuit, Loop, wire_inductances
from linestudy.site.model.route import Route

from .loads import Loads
from .materials import Copper, warming
from .trench import BEYOND, is_buried

#: The starts and the ends of straight pieces.
Pieces: TypeAlias = tuple[Real, Real]

#: Wires within this many m of the trial loops are followed piece by piece. The flux of the rest
#: hardly depends on a loop's shape, so it is computed only between the rounds of a search.
_NEAR = 15.0
#: What lies wholly above this height in m over the site is no obstacle to a buried loop.
_OVERHEAD = 5.0
#: A side whose ends differ from those of the first trial by less than this, in m, has not moved.
_UNMOVED = 1e-10
#: The mean radius in m between sides of different loops, which keeps their integral finite.
_FILAMENT = 1e-12


class Surroundings(NamedTuple):
    """Straight pieces of wire near the site. An `infinite` one runs on past its end."""

    starts: Real
    ends: Real
    infinite: np.ndarray
    #: From start to end in A, shape (flow cases, S).
    currents: Phasors


def _near(pieces: Pieces, site: Pieces) -> np.ndarray:
    return np.asarray(gaps(pieces, site).min(axis=1) < _NEAR)


def surroundings(route: Route, site: Pieces) -> Surroundings:
    """The buried pieces near the sides of `site`, and the infinite ends of their wires."""
    rows = []
    for wire, currents in zip(route.wires, route.currents.T, strict=True):
        if not is_buried(wire):
            continue
        starts, ends = wire.corners[:-1], wire.corners[1:]
        near = _near((starts, ends), site)
        rows += [(a, b, False, currents) for a, b in zip(starts[near], ends[near], strict=True)]
        for tip, onward, sign in zip(wire.corners[[0, -1]], wire.onward, (-1, 1), strict=True):
            if onward is not None:
                rows.append((tip, tip + onward, True, sign * currents))
    starts, ends, infinite, currents = map(np.array, zip(*rows, strict=True))
    return Surroundings(starts, ends, infinite, currents.T)


def flux_of_sides(near: Surroundings, sides: Pieces) -> Phasors:
    """What each side adds to the flux of its loop in Wb, shape (..., sides, flow cases)."""
    starts, ends, infinite, currents = near
    partial = inductance.partial_inductances(sides, (starts, ends), infinite=infinite)
    return np.asarray(partial @ currents.T, dtype=complex)


def obstacles(
    route: Route, loops: Sequence[Loop], places: Real, site: Pieces
) -> tuple[Pieces, Real]:
    """The pieces near `site` that a new loop must keep clear of, and their radii."""
    paths = [wire.polyline(tolerance=0.02, far=BEYOND) for wire in route.wires]
    groups = [(p[:-1], p[1:], wire.radius) for p, wire in zip(paths, route.wires, strict=True)]
    groups += [(*loop.sides, loop.radius) for loop in loops]
    groups.append((places, places, 0.0))  # a place is a piece of no length
    all_starts, all_ends, group_radii = zip(*groups, strict=True)
    starts, ends = np.vstack(all_starts), np.vstack(all_ends)
    radii = np.repeat(group_radii, [len(group) for group in all_starts])
    lowest = np.minimum(starts[:, 2], ends[:, 2]) - route.ground.at(site[0][0])
    near = _near((starts, ends), site) & (lowest < _OVERHEAD)
    return (starts[near], ends[near]), radii[near]


def path_fields(sides: Pieces, points: Real) -> Real:
    """The field in T per ampere of many paths, shape (paths, P, 3), at points clear of them.

    Their `sides` have the shape (paths, S, 3). The points are the same for all, (P, 3), or each
    path's own, (paths, P, 3). `fields.segments` sums one path in a call, which is too slow here.
    """
    from ._kernel import over_paths

    where = points if points.ndim == 3 else points[None]
    sums = np.zeros((len(sides[0]), 3, where.shape[1]))
    over_paths(*(np.array(one, dtype=float, order="C") for one in (*sides, where.mT)), sums)
    return np.asarray(np.multiply(sums.mT, mu_0 / (4 * np.pi), order="C"))


def side_fields(sides: Pieces, points: Real) -> Real:
    """The field in T per ampere of each side alone, shape (sides, P, 3)."""
    return path_fields((sides[0][:, None], sides[1][:, None]), points)


class Geometry(NamedTuple):
    """All that follows from the shapes alone. The first axis counts the trials."""

    #: Between each new loop and each loop, the new ones first, in H.
    inductances: Real
    #: Of the lines through each new loop in Wb, shape (trials, flow cases, new loops).
    flux: Phasors
    #: Of each new loop, in m.
    lengths: Real
    #: At each watched point in T per ampere in each new loop, shape (trials, new loops, P, 3).
    fields: Real
    #: At the middle of each new side in K per W/m in each new loop.
    heat: Real
    #: Of each new side and corner from the surface of what is nearest, in m.
    clearances: Real

    def repeated(self, trials: int) -> "Geometry":
        """The geometry of one trial, as that of several which all have its shapes."""
        return Geometry._make(np.broadcast_to(part, (trials, *part.shape[1:])) for part in self)


class _Distinct(NamedTuple):
    """The sides that have to be computed: all those of the first trial, and any that moved."""

    sides: Pieces
    #: For each of them, its trial and its number among the sides of that trial.
    trial: np.ndarray
    number: np.ndarray
    #: For each side of each trial, the one of them that stands for it, shape (trials, sides).
    stand_in: np.ndarray
    #: The matrices that sum a value over each loop, shape (trials, new loops, distinct sides).
    loop_sums: Real


class Trials:
    """New loops among a route and its given loops. `trial` is a first guess at them."""

    def __init__(
        self,
        route: Loads,
        given: Sequence[Loop],
        trial: Sequence[Loop],
        places: Real,
        copper: Copper,
    ) -> None:
        self.route, self.given, self.copper = route, list(given), copper
        #: Which new loop each new side belongs to, shape (sides, new loops).
        self.owner = np.repeat(np.eye(len(trial)), [len(loop.corners) for loop in trial], axis=0)
        #: One for two sides of the same loop and otherwise zero, shape (sides, sides).
        self._same_loop = self.owner @ self.owner.T
        site = self._sides([loop.corners for loop in trial])
        self._level = float(route.ground.at(site[0][0]))
        self._near = surroundings(route, site)
        self._obstacles, self._radii = obstacles(route, given, places, site)
        self._given_inductances, self._given_flux = Circuit(route, given).equations()
        self._far_flux: Phasors = np.zeros((len(route.currents), len(trial)), dtype=complex)

    @staticmethod
    def _sides(corners: Sequence[Real]) -> Pieces:
        starts, ends = zip(*map(inductance.sides, corners), strict=True)
        return np.concatenate(starts, axis=-2), np.concatenate(ends, axis=-2)

    def make_exact(self, trial: Sequence[Loop]) -> None:
        """Take the flux of the distant wires from these new loops."""
        exact = self.route.currents @ wire_inductances(self.route, trial).T
        near = flux_of_sides(self._near, self._sides([loop.corners for loop in trial]))
        self._far_flux = exact - near.T @ self.owner

    def geometry(self, corners: Sequence[Real], points: Real) -> Geometry:
        """For each new loop, `corners` has the shape (trials, N, 3).

        A trial differs from the first in a few sides only, and the others are not computed again.
        """
        sides = starts, ends = self._sides(corners)
        distinct = self._distinct(sides)
        near_flux = flux_of_sides(self._near, distinct.sides)
        soil = (
            warming(sides, (starts + ends) / 2, self.copper.outer_radius, self._level) @ self.owner
        )
        return Geometry(
            inductances=self._inductances(sides, distinct),
            flux=(distinct.loop_sums @ near_flux).mT + self._far_flux,
            lengths=np.linalg.norm(ends - starts, axis=-1) @ self.owner,
            fields=np.tensordot(distinct.loop_sums, side_fields(distinct.sides, points), 1),
            heat=soil + self.copper.insulation * self.owner,
            clearances=self._clearances(sides, distinct).reshape(len(starts), -1),
        )

    def _distinct(self, sides: Pieces) -> _Distinct:
        starts, ends = sides
        shifts = np.abs(starts - starts[0]).max(axis=-1) + np.abs(ends - ends[0]).max(axis=-1)
        computed = shifts > _UNMOVED
        computed[0] = True
        trial, number = np.nonzero(computed)
        own_index = np.cumsum(computed).reshape(computed.shape) - 1
        stand_in = np.where(computed, own_index, own_index[0])  # or else as in the first trial
        loop_sums = self.owner.T @ np.eye(len(trial))[stand_in]
        return _Distinct((starts[computed], ends[computed]), trial, number, stand_in, loop_sums)

    def _inductances(self, sides: Pieces, distinct: _Distinct) -> Real:
        """Sum the partial inductances of all pairs of sides, for each pair of loops."""
        (starts, ends), (distinct_starts, distinct_ends) = sides, distinct.sides
        each_alone = distinct_starts[:, None], distinct_ends[:, None]
        its_trial = starts[distinct.trial], ends[distinct.trial]
        same_loop = self._same_loop[distinct.number, None]
        mean_radius = inductance.SOLID_WIRE * self.copper.radius * same_loop + _FILAMENT
        partial = inductance.partial_inductances(each_alone, its_trial, mean_radius)[:, 0]
        # A side that moved changes both its row and its column in the matrix of its trial.
        pairs = partial[distinct.stand_in]
        pairs[distinct.trial, :, distinct.number] = partial
        blocks = [self.owner.T @ pairs @ self.owner]
        for loop in self.given:
            with_loop = inductance.partial_inductances(distinct.sides, loop.sides).sum(axis=-1)
            blocks.append(distinct.loop_sums @ with_loop[:, None])
        return np.concatenate(blocks, axis=-1)

    def _clearances(self, sides: Pieces, distinct: _Distinct) -> Real:
        """For each side: of itself and of its start from the obstacles, and from other new loops.

        A side that runs along a cable has no one nearest point, so its ends count separately.
        """
        starts, ends = distinct.sides
        side_and_start = np.stack([starts, starts], axis=1), np.stack([ends, starts], axis=1)
        to_obstacles = gaps(side_and_start, self._obstacles) - self._radii
        from_axis = to_obstacles.min(axis=-1, initial=_NEAR)[distinct.stand_in]
        if not self._same_loop.all():
            radii = np.where(self._same_loop, -np.inf, self.copper.outer_radius)
            to_other_loops = (gaps(sides, sides) - radii).min(axis=-1, keepdims=True)
            from_axis = np.concatenate([from_axis, to_other_loops], axis=-1)
        return np.asarray(from_axis - self.copper.outer_radius)

    def equations(
        self, shapes: Geometry, resistances: Real, added: Real, coupled: Real
    ) -> tuple[Phasors, Phasors]:
        """Z (trials, loops, loops) and Φ (trials, loops, cases) of `Circuit`, the new loops first.

        Each new loop has its resistance and an `added` inductance, both of shape (trials, new
        loops). Its cores couple it to each wire by `coupled` (trials, new loops, wires).
        """
        trials, new, total = shapes.inductances.shape
        own = np.zeros((trials, total, total), dtype=complex)
        flux = np.zeros((trials, total, len(self.route.currents)), dtype=complex)
        own[:, :new], own[:, :, :new] = shapes.inductances, shapes.inductances.mT
        own[:, new:, new:], flux[:, new:] = self._given_inductances, self._given_flux.T
        # The equations are divided by jω, so a resistance counts as an imaginary inductance.
        own[:, range(new), range(new)] += added + resistances / (2j * np.pi * self.route.frequency)
        flux[:, :new] = shapes.flux.mT + coupled @ self.route.currents.T
        return own, flux
