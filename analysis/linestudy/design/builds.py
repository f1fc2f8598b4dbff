"""Builds of some loops with random errors in their corners and cores, each solved in full."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linefields.fields import inductance
from linefields.fields.arrays import Phasors, Real
from linestudy.site.model.loops import Circuit, Loop
from linestudy.site.model.route import Route

from .bay import Spots
from .parameters import Deviations
from .trials import flux_of_sides, path_fields, surroundings

#: Builds at a time, which bounds the memory.
_BLOCK = 100
#: A spot is searched only if it reaches this share of the peak in one of the first block of builds.
_HIGH = 0.9
#: In each build, the surroundings of this many of the highest spots are searched closely.
_TOPS = 4
#: Those surroundings, in steps of the spots' grid.
_CLOSELY = np.stack(np.meshgrid(*[np.linspace(-0.5, 0.5, 5)] * 2), axis=-1).reshape(-1, 2)


class Builds(NamedTuple):
    """What some builds give. The first axis counts them."""

    #: For each rule, the largest field in T in any case: as it is, and with earth return added.
    fields: Real
    with_earth: Real
    #: In each loop in the first case, in A.
    currents: Real


class _Laid(NamedTuple):
    """Each loop's corners (builds, N, 3), and the currents in A (builds, cases, loops)."""

    corners: list[Real]
    currents: Phasors

    def field(self, builds: slice, points: Real, bare: Phasors) -> Real:
        """The largest RMS flux density over the cases, shape (builds, P).

        The points are (P, 3) or (builds, P, 3), and the lines alone give `bare` there in each case.
        """
        each = [path_fields(inductance.sides(one[builds]), points) for one in self.corners]
        per_ampere = np.stack(each, axis=1).reshape(len(each[0]), len(each), -1)
        largest = np.zeros(each[0].shape[:2])
        for currents, lines in zip(self.currents[builds].swapaxes(0, 1), bare, strict=True):
            squares = np.zeros_like(largest)
            for part in (np.real, np.imag):
                total = (part(currents)[:, None] @ per_ampere).reshape(each[0].shape) + part(lines)
                squares += np.einsum("bpk,bpk->bp", total, total)
            largest = np.maximum(largest, squares)
        return np.sqrt(largest)


def _misplaced(loop: Loop, errors: Real) -> Real:
    """Corners with errors along, across and above the first side, whichever way that runs."""
    east, north, _ = loop.corners[1] - loop.corners[0]
    cos, sin = np.array([east, north]) / np.hypot(east, north)
    return np.asarray(loop.corners + errors @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]))


def _changes(
    route: Route, loops: Sequence[Loop], corners: Sequence[Real], new: Sequence[int]
) -> tuple[Phasors, Phasors]:
    """How the terms of `Circuit.equations` change when the new loops have these corners."""
    count = len(corners[0]) + 1  # the loops as they are drawn come first
    each = [np.concatenate([a.corners[None], b]) for a, b in zip(loops, corners, strict=True)]
    own = np.zeros((count, len(loops), len(loops)), dtype=complex)
    flux = np.zeros((count, len(route.currents), len(loops)), dtype=complex)
    for k in new:
        loop, sides = loops[k], inductance.sides(each[k])
        resistance = np.linalg.norm(np.subtract(*sides), axis=-1) @ loop.resistances
        own[:, k, k] = inductance.self_inductance(each[k], loop.diameters / 2)
        own[:, k, k] += resistance / (2j * np.pi * route.frequency)
        for other in range(len(loops)):
            if other < k or other not in new:
                mutual = inductance.mutual_inductance(each[k], each[other])
                own[:, k, other] = own[:, other, k] = mutual
        # The flux of distant wires hardly changes when a corner moves by centimetres.
        flux[..., k] = flux_of_sides(surroundings(route, loop.sides), sides).sum(axis=-2)
    return own[1:] - own[0], flux[1:] - flux[0]


def _lay(
    route: Route,
    loops: Sequence[Loop],
    new: Sequence[int],
    deviations: Deviations,
    count: int,
    seed: int,
) -> _Laid:
    random, circuit = np.random.default_rng(seed), Circuit(route, loops)
    corners = [np.broadcast_to(loop.corners, (count, *loop.corners.shape)) for loop in loops]
    for k in new:
        corners[k] = _misplaced(loops[k], random.normal(0, deviations.position, corners[k].shape))
    is_new = [row in new for row, _ in circuit.cores]
    errors = random.normal(0, deviations.core, (len(is_new), count)).T * is_new
    equations = [circuit.equations(scales) for scales in np.maximum(1 + errors, 0)]
    own, flux = map(np.array, zip(*equations, strict=True))
    for start in range(0, count, _BLOCK):
        block = slice(start, start + _BLOCK)
        more_own, more_flux = _changes(route, loops, [one[block] for one in corners], new)
        own[block] += more_own
        flux[block] += more_flux
    return _Laid(corners, -np.linalg.solve(own, flux.mT).mT)


def _peaks(route: Route, laid: _Laid, spots: Spots) -> Real:
    """For each build, the largest field at or between some spots, without and with earth return."""
    count, bare = len(laid.currents), route.magnetic_field(spots.points)
    first = laid.field(slice(_BLOCK), spots.points, bare)
    high = np.zeros(len(spots.points), dtype=bool)
    for fields in (first, first + spots.earth):
        high |= (fields >= _HIGH * fields.max(axis=1, keepdims=True)).any(axis=0)
    points, earth, steps, bare = (
        spots.points[high],
        spots.earth[high],
        spots.steps[high],
        bare[:, high],
    )

    close = points[:, None] + _CLOSELY @ steps
    close_bare = route.magnetic_field(close.reshape(-1, 3)).reshape(-1, *close.shape)
    peaks = np.empty((count, 2))
    for start in range(0, count, _BLOCK):
        block = slice(start, start + _BLOCK)
        fields = laid.field(block, points, bare)
        if steps.any():
            tops = np.argsort(fields, axis=1)[:, -_TOPS:]
            shape = len(tops), -1, 3
            near = close[tops].reshape(shape), close_bare[:, tops].reshape(len(bare), *shape)
            highest = laid.field(block, *near).reshape(*tops.shape, -1).max(axis=2)
            np.put_along_axis(fields, tops, highest, axis=1)
        peaks[block] = np.column_stack([fields.max(axis=1), (fields + earth).max(axis=1)])
    return peaks


def sample_builds(
    route: Route,
    loops: Sequence[Loop],
    new: Sequence[int],
    spots: Sequence[Spots],
    deviations: Deviations,
    *,
    count: int,
    seed: int,
) -> Builds:
    """Build the loops with the indices `new` again and again. The others stay as they are.

    `spots` says for each rule where to look for the largest field.
    """
    laid = _lay(route, loops, new, deviations, count if any(deviations) else 1, seed)
    nowhere = np.zeros((len(laid.currents), 2))
    peaks = np.array([_peaks(route, laid, one) if len(one.points) else nowhere for one in spots])
    return Builds(peaks[..., 0].T, peaks[..., 1].T, np.abs(laid.currents[:, 0]))
