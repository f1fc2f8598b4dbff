"""Bands of uncertainty on the fields of a line, from the tolerances of its inputs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import ceil, floor
from statistics import NormalDist
from typing import Any, Generic, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linefields.errors import InputError
from linefields.fields import search
from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor
from linestudy.section.zones.profiles import sample_places

from .ensemble import COVERAGE, LARGEST_ERROR, Ensemble, error_counts
from .reach import reach
from .tolerances import RANGES, Stated, Tolerances

__all__ = ["MAX_SAMPLES", "RANGES", "Band", "Stated", "Tolerances", "Uncertainty"]

MAX_SAMPLES = 100_000
#: The most samples times conductors, which bounds the memory.
_MAX_SAMPLED_CONDUCTORS = 2_000_000
#: The most steps in which the linearised estimate tries the errors of one input.
_MAX_STEPS = 64
_VALUES_PER_BLOCK = 2**21

Kind = Literal["B", "E"]
Value = TypeVar("Value", float, Real)


@dataclass(frozen=True)
class Band(Generic[Value]):
    """A result with the stated inputs, and its 5th, 50th and 95th percentiles.

    `linear_low` and `linear_high` estimate the same band without sampling: each error is applied
    alone, and the changes that they cause are added as a root of squares. `shares` holds each
    input's share of the variance, from those same changes and their curvature.
    """

    nominal: Value
    low: Value
    median: Value
    high: Value
    linear_low: Value
    linear_high: Value
    shares: dict[str, Value]

    @property
    def main_input(self) -> str:
        """The input that matters most, or empty text if nothing varies."""
        totals = {name: round(float(np.sum(share)), 9) for name, share in self.shares.items()}
        return max(totals, key=totals.__getitem__) if any(totals.values()) else ""

    def contains(self, limit: float) -> bool:
        """Whether the band runs from within this limit to above it, anywhere."""
        return bool(np.any((self.low <= limit) & (limit < self.high)))


@lru_cache(maxsize=2)
def random_errors(count: int, samples: int, seed: int) -> Real:
    """Normal errors in units of the tolerances, one row per sample, as a Latin hypercube.

    Each column holds the same evenly spaced quantiles in a random order of its own. That needs far
    fewer samples than independent draws when one input dominates.
    """
    quantiles = np.array([NormalDist().inv_cdf((i + 0.5) / samples) for i in range(samples)])
    errors = np.tile((quantiles / COVERAGE).clip(-LARGEST_ERROR, LARGEST_ERROR), (count, 1))
    return np.random.default_rng(seed).permuted(errors, axis=1).T


def _steps(counts: Iterable[int]) -> Real:
    """A row for each error alone, at its tolerance, given the number of errors of each input.

    A very large table has too many errors for that. Those of conductors that are far apart then
    share a row, with random signs, which leaves the sum of squares right on average.
    """
    rows: list[int] = []
    for count in counts:
        first = max(rows, default=-1) + 1
        rows += [first + index % _MAX_STEPS for index in range(count)]
    signs = np.random.default_rng(0).choice([-1.0, 1.0], len(rows))
    return np.asarray(signs * np.equal.outer(range(max(rows) + 1), rows))


def _percentiles(samples: Real, percents: Iterable[float]) -> Iterator[Real]:
    """Hazen's percentiles along the first axis. `np.percentile` takes several times as long."""
    ordered, last = np.sort(samples, axis=0), len(samples) - 1
    for percent in percents:
        rank = min(max(percent / 100 * len(samples) - 0.5, 0), last)
        below, above = ordered[floor(rank)], ordered[ceil(rank)]
        yield below + rank % 1 * (above - below)


class Uncertainty:
    """The 5 to 95 % bands of a line's magnetic field, in the worst flow case.

    Fields are in T and lengths in m. Each band is computed when it is first asked for, and the
    same seed always gives the same bands. The methods also give bands of the electric field in
    V/m, which depends only on the positions, the sag and the voltage.

    Parameters
    ----------
    height, x
        Where the profile lies.
    limit
        The field whose contour bounds the zone.
    places
        Rows of (x, y) at mid-span, or of (x, y, z) with z measured from mid-span.
    zone
        The zone's reach to the left and to the right, and its top, with the stated inputs.
    """

    def __init__(
        self,
        line: Corridor,
        *,
        height: float,
        limit: float,
        x: ArrayLike = (),
        places: ArrayLike = (),
        zone: tuple[float, float, float] | None = None,
        tolerances: Tolerances | None = None,
        samples: int = 1000,
        seed: int = 0,
    ) -> None:
        most = min(MAX_SAMPLES, _MAX_SAMPLED_CONDUCTORS // len(line.conductors))
        if not 1 <= samples <= most:
            raise InputError(f"samples must be from 1 to {most} for this table, not {samples}")
        if seed < 0:
            raise InputError(f"seed must not be negative, not {seed}")
        self.line, self.height, self.limit = line, height, limit
        self.tolerances, self.samples, self.seed = tolerances or Tolerances(), samples, seed
        self.x: Real = np.atleast_1d(np.asarray(x, dtype=float))
        self._places, self._zone = places, zone if line.feeds.any() else None

        # The versions are the line as stated, then each error alone at plus and at minus its
        # tolerance, and then the random samples.
        counts = error_counts(line)
        self._counts = {name: min(count, _MAX_STEPS) for name, count in counts.items()}
        alone = _steps(counts.values())
        sampled = random_errors(alone.shape[1], samples, seed)
        errors = np.vstack([np.zeros(alone.shape[1]), alone, -alone, sampled])
        self._versions = Ensemble(line, self.tolerances, errors)
        self._points_per_block = max(1, min(500, _VALUES_PER_BLOCK // len(errors)))

    @cached_property
    def profile(self) -> Band[Real]:
        """The band at each of `x`."""
        return self.profile_at(self.x, self.height)

    @cached_property
    def peak(self) -> Band[float]:
        """The band of the profile's highest value, wherever that lies."""
        return self.peak_at(self.height)

    @cached_property
    def places(self) -> list[Band[float]]:
        """The band at each place."""
        return self.at(self._places)

    @cached_property
    def zone_left(self) -> Band[float] | None:
        """The band of the zone's reach to the left, if there is a zone."""
        return self._reach(np.pi, self._zone[0], least=0) if self._zone else None

    @cached_property
    def zone_right(self) -> Band[float] | None:
        """The band of the zone's reach to the right, if there is a zone."""
        return self._reach(0, self._zone[1], least=0) if self._zone else None

    @cached_property
    def zone_top(self) -> Band[float] | None:
        """The band of the zone's top, if there is a zone."""
        return self._reach(np.pi / 2, self._zone[2], least=-np.inf) if self._zone else None

    def profile_at(self, x: ArrayLike, height: float, kind: Kind = "B") -> Band[Real]:
        """The band of any profile at mid-span."""
        return self._band(self._fields(points_at(x, height, 0), kind))

    def at(self, points: ArrayLike, kind: Kind = "B") -> list[Band[float]]:
        """The band at each of any points, which are given like `places`."""
        spots = np.asarray(points, dtype=float)
        if not spots.size or spots.shape[1] == 2:
            spots = points_at(*spots.reshape(-1, 2).T, 0)
        return [self._band(numbers) for numbers in self._fields(spots, kind).T.tolist()]

    def peak_at(self, height: float, z: float = 0.0, kind: Kind = "B") -> Band[float]:
        """The band of the highest value at any height, at `z` from mid-span."""

        def curve(x: Real) -> Real:
            points = points_at(x, height, z)
            if kind == "E":
                return resultant(self.line.electric_field(points))
            return self.line.worst_field(points).field

        grid = sample_places(self.line, height)
        x, stated = search.with_peaks(curve, grid, curve(grid), 4, 16)
        near = points_at(x[stated >= 0.6 * stated.max()], height)
        peaks = [self._values(block, z, kind).max(axis=1) for block in self._in_blocks(near)]
        return self._band(self._statistics(np.max(peaks, axis=0)).clip(0).tolist())

    def _reach(self, angle: float, stated: float, least: float) -> Band[float]:
        """The stated reach of the zone in one direction, plus each version's change in it."""
        reaches = reach(self._versions, self.limit, angle)
        values = np.maximum(stated + (reaches - reaches[0]), least)
        return self._band(self._statistics(values).tolist())

    def _in_blocks(self, items: NDArray[Any]) -> list[NDArray[Any]]:
        return np.split(items, range(self._points_per_block, len(items), self._points_per_block))

    def _values(self, points: Real, z: float, kind: Kind) -> Real:
        if kind == "E":
            return self._versions.electric_field(points, z)
        return self._versions.field(points, z)

    def _fields(self, points: Real, kind: Kind) -> Real:
        """`_statistics` of the field, with a column for each point (x, y, z)."""
        found = np.empty((6 + len(self._counts), len(points)))
        for z in np.unique(points[:, 2]):
            for block in self._in_blocks(np.flatnonzero(points[:, 2] == z)):
                found[:, block] = self._statistics(self._values(points[block, :2], z, kind))
        return found.clip(0)

    def _statistics(self, values: Real) -> Real:
        """A row for each number of a `Band`, from values with a row for each version."""
        count = sum(self._counts.values())
        (nominal,), up, down, sampled = np.split(values, [1, 1 + count, 1 + 2 * count])
        slope, bend = (up - down) / 2, (up + down) / 2 - nominal
        half_width = np.linalg.norm(slope, axis=0)
        # A field at right angles to the main one has no first-order effect, so curvature counts.
        variances = slope**2 + 2 * (bend / COVERAGE) ** 2
        variances[variances < (1e-9 * nominal) ** 2] = 0  # rounding is no cause
        by_input = np.add.reduceat(variances, np.cumsum([0, *self._counts.values()])[:-1])
        shares = by_input / np.maximum(by_input.sum(axis=0), np.finfo(float).tiny)
        percentiles = _percentiles(sampled, (5, 50, 95))
        linear = nominal - half_width, nominal + half_width
        return np.array([nominal, *percentiles, *linear, *shares])

    def _band(self, numbers: Iterable[Any]) -> Band[Any]:
        nominal, low, median, high, linear_low, linear_high, *shares = numbers
        by_input = dict(zip(self._counts, shares, strict=True))
        return Band(nominal, low, median, high, linear_low, linear_high, by_input)
