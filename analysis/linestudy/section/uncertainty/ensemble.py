"""The fields of many slightly different versions of one line, all computed together."""

from dataclasses import replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from linefields.fields import wires
from linefields.fields.arrays import Phasors, Real, points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor
from linestudy.section.model.soil import Soil

from .tolerances import Tolerances

#: A tolerance is this many standard deviations, so that it holds in nine cases out of ten.
COVERAGE = NormalDist().inv_cdf(0.95)
#: No error is larger than this many tolerances.
LARGEST_ERROR = 2.0
_VALUES_PER_BLOCK = 2**16
#: B is computed in tiles of versions and points whose work arrays stay in the processor's cache.
_VERSIONS_PER_TILE, _VALUES_PER_TILE = 400, 2**14


def error_counts(line: Corridor) -> dict[str, int]:
    """How many independent errors each input has, in the order of an `Ensemble`'s columns."""
    return {
        "position": 4 + 2 * len(line.conductors),
        "sag": 1,
        "current": len(line.circuits),
        "unbalance": 2 * len(line.conductors),
        "soil": 1,
        "voltage": 1,
    }


def _play(line: Corridor, tolerances: Tolerances) -> Real:
    """How far each conductor may move by itself, in m."""
    apart = wires.distances(line.positions, line.positions)
    nearest = np.min(apart, axis=1, where=apart > 0, initial=1e9)
    return np.asarray(np.minimum(tolerances.position_m, tolerances.spacing_percent / 100 * nearest))


def _interpolation_weights(nodes: Real, at: Real) -> Real:
    """The weight of each node (columns) in the polynomial through them all, at each place."""
    powers = [np.polynomial.chebyshev.chebvander(x, len(nodes) - 1) for x in (nodes, at)]
    return np.asarray(np.linalg.solve(powers[0].T, powers[1].T).T, dtype=float)


def _slices(count: int, step: int) -> list[slice]:
    step = max(1, step)
    return [slice(start, start + step) for start in range(0, count, step)]


def _real_and_imaginary(phasors: Phasors) -> Real:
    """The two parts on a new second axis. A wire's field per ampere is real, so they never mix."""
    return np.stack([phasors.real, phasors.imag], axis=1)


class Ensemble:
    """Versions of a line, one for each row of `errors`, which are in units of the tolerances.

    The induced currents are solved anew for each version, and the field is that of straight wires
    at its positions. Two small and smooth parts of the field are computed for the stated positions
    only. What the curve of a span adds is scaled with the sag, and what the earth adds is
    interpolated between a few soils. Without errors, the result is that of the line itself.
    """

    def __init__(self, line: Corridor, tolerances: Tolerances, errors: Real) -> None:
        self.line, self._tolerances = line, tolerances
        edges = np.cumsum([*error_counts(line).values()])[:-1]
        position, sag, current, unbalance, soil, voltage = np.split(errors, edges, axis=1)
        pairs = position.reshape(len(errors), -1, 2)
        buried = [int(c.y < 0) for c in line.conductors]
        circuit = [list(line.circuits).index(c.circuit) for c in line.conductors]

        #: How far each conductor has moved in each version, in m, shape (S, N, 2).
        self.shifts: Real = tolerances.position_m * pairs[:, buried]
        self.shifts += _play(line, tolerances)[:, None] * pairs[:, 2:]
        self.shifts[..., 1] -= tolerances.sag_percent / 100 * sag * tolerances.unstated_sags(line)
        #: The factor on every sag, shape (S,).
        self.sag_factors: Real = 1 + tolerances.sag_percent / 100 * sag[:, 0]
        load = 1 + tolerances.current_percent / 100 * current[:, circuit]
        alone = tolerances.unbalance_percent / 100 * (unbalance[:, ::2] + 1j * unbalance[:, 1::2])
        #: The complex factor on each fed current, shape (S, N).
        self.current_factors: Phasors = np.asarray(load * (1 + alone), dtype=complex)
        #: The factor on the resistivity, shape (S,).
        self.soil_factors: Real = tolerances.soil_factor ** soil[:, 0]
        #: The factor on every voltage, shape (S,).
        self.voltage_factors: Real = 1 + tolerances.voltage_percent / 100 * voltage[:, 0]
        self._soils, self._soil_weights = self._spread_of_soils(soil[:, 0])
        self._parts = np.flatnonzero(line.flows.parts.any(axis=1))

    def _spread_of_soils(self, errors: Real) -> tuple[list[Soil], Real]:
        """A few soils that span the errors, and the weight of each in each version."""
        if (soil := self.line.soil) is None:
            return [], np.empty((len(errors), 0))
        widest = self._tolerances.soil_factor**LARGEST_ERROR
        nodes = np.polynomial.chebyshev.chebpts1(2 * int(np.ceil(np.log(widest) / 1.2)) + 1)
        soils = [replace(soil, resistivity=soil.resistivity * widest**node) for node in nodes]
        return soils, _interpolation_weights(nodes, errors / LARGEST_ERROR)

    def _blocks(self, values_each: int) -> list[slice]:
        return _slices(len(self.shifts), _VALUES_PER_BLOCK // values_each)

    def _moved(self, stated: Real) -> Real:
        """Each version of these positions, which lie below the attachments by part of the sag."""
        drop = np.array([c.y for c in self.line.conductors]) - stated[:, 1]
        moved = stated + self.shifts
        moved[..., 1] -= np.outer(self.sag_factors - 1, drop)
        return moved

    def stated_positions(self, z: float) -> Real:
        """(x, y) of each conductor of the line itself, at `z` from mid-span."""
        if not self.line.half_span:
            return self.line.positions.astype(float)
        return np.array([(c.x, c.shape().height_at(z)) for c in self.line.conductors])

    def positions(self, z: float) -> Real:
        """(x, y) of each conductor in each version, at `z` from mid-span, shape (S, N, 2)."""
        return self._moved(self.stated_positions(z))

    @cached_property
    def _currents(self) -> Phasors:
        """Fed plus induced currents of each version and each part of the flow, shape (S, K, N)."""
        line = self.line
        currents = self.current_factors[:, None] * line.flows.parts[self._parts]
        if not line.passive:
            return currents
        network, count = line.network, len(line.conductors)
        places = self._moved(line.mean_positions)[:, [*range(count), *line.passive]]
        earth = [s.inductances(network.positions, network.positions[count:]) for s in self._soils]
        for block in self._blocks(network.nearest.size):
            in_air = wires.inductances(places[block], network.nearest, places[block, count:])
            coupling = in_air.astype(complex)
            if earth:
                coupling += np.tensordot(self._soil_weights[block], earth, 1)
            # Each part of the flow acts as a single source, whose coupling is its flux.
            fluxes = np.matmul(coupling[..., :count], currents[block].swapaxes(1, 2))
            induced = network.induced(np.concatenate([fluxes, coupling[..., count:]], axis=2))
            currents[block, :, line.passive] += induced.swapaxes(1, 2)
        return currents

    def _smooth_parts(self, points: Real, z: float) -> tuple[Phasors, Real]:
        """Per ampere, what each soil and the curve of the spans add, shape (P, 3, M·N), and the
        weight of each of these M parts in each version."""
        line, weights = self.line, self._soil_weights
        sagging, spans = line.sagging
        shape = (len(self._soils) + bool(spans), len(line.conductors), 3, len(points))
        parts = np.zeros(shape, dtype=complex)
        for part, soil in zip(parts, self._soils, strict=False):
            part[:, :2] = soil.field_per_ampere(line.mean_positions, points).swapaxes(1, 2)
        if spans:
            parts[-1, sagging] = spans.field_per_ampere(points_at(*points.T, z)).swapaxes(1, 2)
            parts[-1, sagging, :2] -= wires.field_per_ampere(
                self.stated_positions(z)[sagging], points
            )
            weights = np.column_stack([weights, self.sag_factors])
        by_point = np.nan_to_num(parts).transpose(3, 2, 0, 1)
        return by_point.reshape(len(points), 3, shape[0] * shape[1]), weights

    def field(self, points: Real, z: float = 0.0, follow: int | None = None) -> Real:
        """The resultant of B in T, in the worst flow case, for each version and point (x, y).

        If `follow` is the index of a conductor, the points move with that conductor.
        """
        squares = np.zeros((len(points), len(self.shifts)))
        if not self._parts.size:
            return squares.T
        positions = self.positions(z)
        if follow is not None:
            positions -= (positions[:, follow] - self.stated_positions(z)[follow])[:, None]
        smooth, weights = self._smooth_parts(points, z)
        flows = self.line.flows
        signs = flows.signs[: flows.distinct, self._parts]
        values_each = _VERSIONS_PER_TILE * max(len(self.line.conductors), len(signs))
        for some in _slices(len(self.shifts), _VERSIONS_PER_TILE):
            # The versions go on the last axis, which NumPy runs along fastest.
            layouts = np.ascontiguousarray(positions[some].T)
            currents = np.ascontiguousarray(self._currents[some].transpose(1, 2, 0))
            weighted = weights[some].T[:, None] * currents[:, None]
            weighted = weighted.reshape(len(currents), -1, currents.shape[-1])
            amperes = _real_and_imaginary(currents)
            for near in _slices(len(points), _VALUES_PER_TILE // values_each):
                fields = wires.field_of_layouts(layouts, amperes, points[near])
                if smooth.size:
                    added = _real_and_imaginary(np.matmul(smooth[near], weighted[:, None]))
                    added[..., :2, :] += fields
                    fields = added
                cases = np.tensordot(signs, fields, 1) if len(fields) > 1 else fields
                squares[near, some] = np.einsum("crpis,crpis->cps", cases, cases).max(axis=0)
        return np.sqrt(squares).T

    def electric_field(self, points: Real, z: float = 0.0) -> Real:
        """The resultant of E in V/m, for each version and point (x, y).

        It is the field of the line itself, plus the change that straight wires would show.
        """
        electrodes, found = self.line.electrodes, np.zeros((len(self.shifts), len(points)))
        if not electrodes.live:
            return found
        curve = electrodes.field(points_at(*points.T, z))
        curve[:, :2] -= electrodes.field_if_straight(self.stated_positions(z)[None], points)[0]
        positions, count = self.positions(z), len(electrodes.indices)
        for block in self._blocks(count * max(count, len(points))):
            across = resultant(
                electrodes.field_if_straight(positions[block], points) + curve[:, :2]
            )
            found[block] = np.hypot(across, np.abs(curve[:, 2]))
        return found * self.voltage_factors[:, None]
