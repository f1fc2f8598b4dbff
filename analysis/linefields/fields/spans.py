"""Infinite lines of repeating, sagging spans: their shape, their charge and their fields."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import epsilon_0

from . import segments
from .arrays import Phasors, Real, checked, require_positive
from .charges import require_clear

_FAR = 1e9  # where an infinite line ends, in m


@dataclass(frozen=True)
class Span:
    """A conductor at `x`, attached at `height` every `length` metres, hanging in a parabola.

    Mid-span is at z = 0. `radius` matters only for its charge. All in m.
    """

    x: float
    height: float
    sag: float
    length: float
    radius: float = 0.0

    def __post_init__(self) -> None:
        checked("(x, height, sag, radius)", [self.x, self.height, self.sag, self.radius], (4,))
        require_positive(length=self.length)
        if self.sag < 0:
            raise ValueError(f"sag must not be negative, not {self.sag}")

    @property
    def mean_height(self) -> float:
        """Height averaged along the route, in m."""
        return self.height - 2 * self.sag / 3

    def height_at(self, z: ArrayLike) -> Real:
        """Height above ground at any distance along the line, in m."""
        phase = np.asarray(z, dtype=float) / self.length
        return np.asarray(self.height - self.sag * (1 - 4 * (phase - np.round(phase)) ** 2))


class Line:
    """Parallel conductors cut into straight pieces.

    Each has `pieces` per half-span over the central span and `neighbours` spans on each side,
    and runs on to infinity at its mean height. Ask for fields within the central span.
    Conductors with different span lengths share a mid-span at z = 0, and each one's charge
    repeats with its own span, which is an approximation away from that point.
    """

    def __init__(self, spans: Sequence[Span], *, pieces: int = 32, neighbours: int = 2) -> None:
        require_positive(pieces=pieces, **{"the number of conductors": len(spans)})
        if neighbours < 0:
            raise ValueError(f"neighbours must not be negative, not {neighbours}")
        self.spans, self.pieces = tuple(spans), pieces
        reach = pieces * (2 * neighbours + 1)
        steps = np.arange(-reach, reach + 1)
        paths = []
        for span in spans:
            z = steps * span.length / (2 * pieces)
            # A chord lies above its arc. Lowering it to the same mean height removes the
            # leading error of the polyline.
            y = span.height_at(z) - span.sag / (6 * pieces**2)
            beyond = np.array([z[-1] + span.length / 3, _FAR])
            level = [span.mean_height] * 2
            paths.append(
                np.stack(
                    np.broadcast_arrays(
                        span.x, np.r_[level, y, level], np.r_[-beyond[::-1], z, beyond]
                    ),
                    axis=-1,
                )
            )
        self._paths = np.array(paths)
        self._starts = self._paths[:, :-1].reshape(-1, 3)
        self._ends = self._paths[:, 1:].reshape(-1, 3)
        self._half_span = slice(reach + 2, reach + 3 + pieces)

        # Every piece repeats one of the first half-span's; the far ends take their mean.
        turn = steps[:-1] % (2 * pieces)
        twin = np.eye(pieces)[np.minimum(turn, 2 * pieces - 1 - turn)]
        far = np.full((2, pieces), 1 / pieces)
        self._repeat = np.vstack([far, twin, far])

    @property
    def piece_lengths(self) -> Real:
        """Length of each piece from mid-span to the tower in m, shape (conductors, pieces)."""
        steps = np.diff(self._paths[:, self._half_span], axis=1)
        return np.asarray(np.linalg.norm(steps, axis=-1))

    def charges(self, potentials: ArrayLike) -> Phasors:
        """Charge in C/m that holds each conductor at its potential, in V to ground.

        The result has shape (conductors, pieces) and runs from mid-span to the tower. Pieces
        should be several radii long. Towers are not modelled.
        """
        voltages = checked("potentials", potentials, (len(self.spans),), complex)
        radii = np.array([span.radius for span in self.spans])
        for z in np.linspace(0, max(span.length for span in self.spans) / 2, 9):
            require_clear(np.array([[span.x, span.height_at(z)] for span in self.spans]), radii)

        half = self._paths[:, self._half_span]
        targets = ((half[:, :-1] + half[:, 1:]) / 2).reshape(-1, 3)
        owner = np.repeat(np.arange(len(radii)), self.pieces)
        columns = []
        for index, path in enumerate(self._paths):
            surface = np.where(owner == index, radii[index], 0.0)
            direct = _potentials(path, targets, surface)
            image = _potentials(path * [1, -1, 1], targets, np.zeros(len(targets)))
            columns.append((direct - image) @ self._repeat)
        right = np.repeat(np.column_stack([voltages.real, voltages.imag]), self.pieces, axis=0)
        solved = np.linalg.solve(np.hstack(columns), right) @ np.array([1, 1j])
        return np.asarray(solved.reshape(len(radii), self.pieces), dtype=complex)

    def electric_field(self, charges: ArrayLike, points: ArrayLike) -> Phasors:
        """Field in V/m at `points` (P, 3), of `charges` shaped as `Line.charges` returns them."""
        density = checked("charges", charges, (len(self.spans), self.pieces), complex)
        every = np.einsum("cp,sp->cs", density, self._repeat)  # too small to be worth BLAS threads
        return segments.electric_field(self._starts, self._ends, every.ravel(), points)

    def magnetic_field(self, currents: ArrayLike, points: ArrayLike) -> Phasors:
        """Flux density in T at `points` (P, 3), of one current in A along +z per conductor."""
        each = checked("currents", currents, (len(self.spans),), complex)
        return segments.magnetic_field(
            self._starts, self._ends, np.repeat(each, len(self._repeat)), points
        )

    def field_per_ampere(self, points: ArrayLike) -> Real:
        """`magnetic_field` of one ampere in each conductor alone, shape (conductors, P, 3)."""
        unit = np.ones(len(self._repeat))
        fields = [
            segments.magnetic_field(path[:-1], path[1:], unit, points) for path in self._paths
        ]
        return np.array(fields).real


def fitted_line(shapes: list[Span]) -> Line:
    """Pieces about half a clearance long, within a bound on the size of the charge problem."""
    wanted = max(s.length / (s.height - s.sag) for s in shapes if s.sag)
    thin = min(s.length / (4 * s.radius) if s.radius else np.inf for s in shapes)
    return Line(shapes, pieces=int(max(2, min(max(32, wanted), 200, 2000 / len(shapes), thin))))


def _potentials(path: Real, targets: Real, radii: Real) -> Real:
    """Potential at each target per C/m on each piece of a path that lies in a plane x = const.

    A target on the path itself is moved to the conductor's surface by its entry in `radii`.
    """
    rise, run = np.diff(path[:, 1]), np.diff(path[:, 2])
    length = np.hypot(rise, run)
    dy, dz = targets[:, 1:2] - path[:, 1], targets[:, 2:] - path[:, 2]
    from_start = (dy[:, :-1] * rise + dz[:, :-1] * run) / length
    from_end = (dy[:, 1:] * rise + dz[:, 1:] * run) / length
    across = (dy[:, :-1] * run - dz[:, :-1] * rise) / length
    aside = (targets[:, 0] - path[0, 0]) ** 2 + radii**2
    # On a piece's extension the distance is zero and drops out of the difference below.
    distance = np.maximum(np.sqrt(across**2 + aside[:, None]), 1e-12)
    logarithm = np.arcsinh(from_start / distance) - np.arcsinh(from_end / distance)
    return np.asarray(logarithm / (4 * np.pi * epsilon_0))
