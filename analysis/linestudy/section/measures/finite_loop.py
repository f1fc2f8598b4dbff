"""The scenario after loops are laid, which is judged on their real length."""

from functools import cached_property

import numpy as np

from linefields.fields import rectangles, search
from linefields.fields.arrays import Real, points_at
from linefields.fields.phasors import resultant
from linestudy.judging.findings import Finding
from linestudy.judging.verdict import Kind

from .measure import Measure

#: Where the field is sampled around the end of a loop, as multiples of the distance to the loop.
_NEAR_AN_END = np.sinh(np.linspace(-4, 4, 25))


class LoopMeasure(Measure):
    """B is the highest along the protected length, in the middle of which the loops lie.

    Its `line` is the cross-section of infinite loops, and so are its profiles and its zone.
    """

    def _along_the_route(self, points: Real) -> Real:
        """For each point (x, y, z), the highest B at its x and y, in the worst flow case."""
        line, loops, edge = self.line, self.proposal.loops, self.settings.area_length_m / 2
        feeds = np.array([case.feeds for case in line.flow_cases[: line.flows.distinct]])
        sides = np.array([[line.conductors.index(side) for side in one.sides] for one in loops])
        currents = feeds[:, sides[:, 1]]
        feeds[:, sides] = 0
        bare = line.magnetic_field(points, feeds)[:, :, None]
        offsets = [points[:, :2] - one.centre for one in loops]

        def field(z: Real) -> Real:
            total = bare
            for one, (x, y), current in zip(
                loops, map(np.transpose, offsets), currents.T, strict=True
            ):
                size = one.half_width, one.length / 2
                per_ampere = rectangles.field_per_ampere(*size, x[:, None], y[:, None], z)
                total = total + np.multiply.outer(current, per_ampere)
            return np.asarray(resultant(total).max(axis=0))

        near_ends = [
            one.length / 2 + np.outer(np.hypot(*offset.T), _NEAR_AN_END)
            for one, offset in zip(loops, offsets, strict=True)
        ]
        z = np.column_stack([np.tile([0, edge], (len(points), 1)), *near_ends]).clip(0, edge)
        values = field(z)
        best = z[np.arange(len(z)), values.argmax(axis=1), None]
        low, high = np.where(z < best, z, 0).max(axis=1), np.where(z > best, z, edge).min(axis=1)
        return np.asarray(np.maximum(values.max(axis=1), search.zoom(field, low, high, 1, 8)[1]))

    def across(self, x: Real, height: float, kind: Kind) -> Real:
        if kind == "E":
            return super().across(x, height, kind)
        return self._along_the_route(points_at(x, self.profile(height).height, 0))

    @cached_property
    def _peaks(self) -> dict[float, float]:
        return {}

    def highest_at(self, height: float, kind: Kind) -> float:
        if kind == "E":
            return super().highest_at(height, kind)
        if height not in self._peaks:
            (x, y), level = self.line.positions.T, self.profile(height).height
            reach = 4 * np.abs(y - level).max()
            grid = search.graded(x[0] - reach, x[-1] + reach, x, y - level, share=0.2)

            def curve(at: Real) -> Real:
                return self.across(at, height, kind)

            self._peaks[height] = float(search.with_peaks(curve, grid, curve(grid), 1, 8)[1].max())
        return self._peaks[height]

    @cached_property
    def _earth_doubts(self) -> list[Finding]:
        """Those of infinite loops, because the model of the earth is a cross-section."""
        infinite = self.with_line(self.line)
        infinite._profiles = self._profiles
        return infinite._earth_doubts

    @cached_property
    def _b_at_places(self) -> Real:
        return self._along_the_route(self.worst_points("B")[0])

    def at_places(self, kind: Kind) -> Real:
        return self._b_at_places if kind == "B" else super().at_places(kind)
