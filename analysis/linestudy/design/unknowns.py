"""The knots and cores of some loops, as the one vector `x` that an optimiser can change."""

from collections.abc import Sequence

import numpy as np

from linefields.fields.arrays import Real
from linefields.fields.inductance import self_inductance
from linestudy.site.model.loops import Core, Loop

from .bay import Bay
from .trench import ALONG, COLUMNS, Blank

#: The kind of a knot's unknown is its column. These are the two other kinds.
CORE, SLACK = COLUMNS, COLUMNS + 1
#: A core's inductance is at most this many times its loop's.
_LARGEST_CORE = 10.0
#: The knots of a long loop move along the line on a scale of its length divided by this.
_MOVES_PER_LENGTH = 20


class Unknowns:
    """The layout of `x`: the knots of each blank row by row, then the cores, and last the slack.

    Each unknown is divided by its scale, so that a change of one matters about as much in all.
    Except in `loops`, `x` may hold many trials at once, shape (trials, N).
    """

    def __init__(self, bay: Bay, blanks: Sequence[Blank]) -> None:
        self.blanks, self.copper = blanks, bay.copper
        knots = np.vstack([blank.knots for blank in blanks])
        counts = [len(blank.knots) for blank in blanks]
        self._splits, self._knots_end = np.cumsum(counts)[:-1], knots.size

        # Each wire has two cores of zero or more, one for each way through.
        cores = [(k, w, way) for k, b in enumerate(blanks) for w in b.wires for way in (1, -1)]
        self.core_loops, self.core_wires, self.core_ways = np.array(cores).T
        #: One where a core is on a loop and otherwise zero, shape (cores, loops).
        self.on_loop = np.eye(len(blanks))[self.core_loops]
        #: Of each first guess without its cores, in H. It is the scale of that loop's cores.
        self.loop_inductances = np.array(
            [self_inductance(b.corners(b.sections(b.knots)), bay.copper.radius) for b in blanks]
        )
        knot_scales = np.full(knots.shape, bay.depth / 2)
        knot_scales[:, ALONG] = max(bay.depth, np.ptp(knots[:, ALONG]) / _MOVES_PER_LENGTH)

        def joined(for_knots: Real, for_cores: Real | float, for_slack: float) -> Real:
            for_each_core = np.broadcast_to(for_cores, len(cores))
            return np.concatenate([for_knots.ravel(), for_each_core, [for_slack]])

        low = np.repeat([blank.low for blank in blanks], counts, axis=0)
        high = np.repeat([blank.high for blank in blanks], counts, axis=0)
        self.kinds = joined(np.tile(range(COLUMNS), len(knots)), CORE, SLACK)
        self.is_knot, self.is_core = self.kinds < COLUMNS, self.kinds == CORE
        self.scales = joined(knot_scales, self.loop_inductances[self.core_loops], 1)
        #: The first guess, and the bounds that keep the loops in their trench and under cover.
        self.start = joined(knots / knot_scales, 0, 0)
        self.low = joined(low / knot_scales, 0, 0)
        self.high = joined(high / knot_scales, _LARGEST_CORE, np.inf)

    def _rows(self, values: Real) -> Real:
        return values[..., : self._knots_end].reshape(*values.shape[:-1], -1, COLUMNS)

    def knots(self, x: Real) -> list[Real]:
        """Each blank's knots, in m."""
        return np.split(self._rows(x * self.scales), self._splits, axis=-2)

    def moves(self, x: Real) -> Real:
        """A row for each knot: how far it is from its first guess, in units of its scale."""
        return self._rows(x - self.start)

    def corners(self, x: Real) -> list[Real]:
        """Each loop's corners, in local coordinates."""
        return [b.corners(b.sections(k)) for b, k in zip(self.blanks, self.knots(x), strict=True)]

    def cores(self, x: Real) -> Real:
        """The inductance of each core in H, without the sign of its way through."""
        return (x * self.scales)[..., self.is_core]

    @staticmethod
    def slack(x: Real) -> Real:
        """The share by which the field may exceed its aim."""
        return x[..., -1]

    def loops(self, x: Real, resistance: float) -> list[Loop]:
        """The loops of one trial, of `resistance` Ω/m, with all their cores at the first corner."""
        signed, loops = self.cores(x) * self.core_ways, []
        for index, corners in enumerate(self.corners(x)):
            used = np.flatnonzero((self.core_loops == index) & (signed != 0))
            cores = tuple(Core(0, int(self.core_wires[k]), float(signed[k])) for k in used)
            diameters = np.full(len(corners), 2 * self.copper.radius)
            loops.append(Loop("", corners, diameters, np.full(len(corners), resistance), cores))
        return loops

    def rounded(self, x: Real, chosen: np.ndarray, step: float) -> Real:
        """`x` with the chosen unknowns at whole multiples of `step`, which is in m or H."""
        return np.where(chosen, np.round(x * self.scales / step) * step / self.scales, x)
