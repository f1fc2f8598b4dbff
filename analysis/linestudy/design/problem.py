"""What the search minimises, and the constraints that it must keep.

The objective is the loss. The constraints are the field at the watched points, the temperature,
the clearance and the least size of a loop; the trench and the cover are bounds of the `Unknowns`.
The field may exceed its aim by a slack that has a high price, so that a limit which cannot be met
gives the lowest field instead.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Real

from .parameters import DesignParameters
from .trench import ALONG, LEFT, LEFT_HEIGHT, RIGHT, RIGHT_HEIGHT
from .trials import Geometry, Trials
from .unknowns import Unknowns

#: The least distance between knots along the line, and between the loop's two sides, in m.
SHORTEST, NARROWEST = 0.5, 0.1
#: Kept in hand for the rounding, in K.
SPARE_TEMPERATURE = 0.5
#: Prices, as shares of the loss: of cores as large as the loop's inductance, of moving a knot by
#: its own scale, and of tilting it. They settle near ties in favour of a plain loop.
_STEEL_PRICE, _MOVE_PRICE, _TILT_PRICE = 0.1, 0.005, 0.1


class Performance(NamedTuple):
    """What the currents in trial loops do. The first axis counts the trials."""

    #: In W, as the mean over the flow cases. That is smooth, which their maximum is not.
    loss: Real
    #: The field as a share of its aim, for each watched point and followed flow case.
    shares: Real
    #: The rise in temperature of each side in its worst flow case, in K per Ω/m of the conductor.
    rises: Real


@dataclass(frozen=True, eq=False)
class Problem:
    """The problem of one round of the search. Each `x` holds trials, shape (trials, N)."""

    unknowns: Unknowns
    trials: Trials
    case: DesignParameters
    #: The field to design for at each watched point, in T.
    aims: Real
    #: Of the conductor at the temperature that this round assumes, in Ω/m.
    resistance: float
    #: The loss in W that counts as one in the objective, and what a slack of one adds to that.
    loss_scale: float
    slack_price: float
    #: Kept in hand for the rounding, in m.
    spare_clearance: float

    def objective(self, x: Real, performance: Performance) -> Real:
        """The scaled loss, with the prices of the slack and of a loop that is not plain."""
        moves = self.unknowns.moves(x)
        tilts = moves[..., LEFT_HEIGHT] - moves[..., RIGHT_HEIGHT]
        return np.asarray(
            performance.loss / self.loss_scale
            + self.slack_price * self.unknowns.slack(x)
            + _STEEL_PRICE * x[:, self.unknowns.is_core].sum(axis=1)
            + _MOVE_PRICE * (moves**2).sum(axis=(1, 2))
            + _TILT_PRICE * (tilts**2).sum(axis=1)
        )

    def load_constraints(self, x: Real, performance: Performance) -> list[Real]:
        """The margins of the field and of the temperature. None may be negative."""
        field = 1 + self.unknowns.slack(x)[:, None] - performance.shares
        hottest = self.case.loop_temperature_c - SPARE_TEMPERATURE
        allowed = (hottest - self.case.soil_temperature_c) / self.trials.copper.resistance(hottest)
        temperature = 1 - performance.rises / allowed
        return [field, temperature]

    def shape_constraints(self, x: Real, shapes: Geometry) -> list[Real]:
        """The margins in m of the clearance and of each loop's size. None may be negative."""
        margins = [shapes.clearances - self.case.loop_clearance_m - self.spare_clearance]
        for blank, knots in zip(self.unknowns.blanks, self.unknowns.knots(x), strict=True):
            spacings = np.diff(knots[..., ALONG])
            widths = (knots[..., RIGHT] - knots[..., LEFT]) @ blank.facing
            margins += [spacings - SHORTEST, widths - NARROWEST]
        return margins

    def evaluate(self, x: Real, fixed: Geometry | None) -> Real:
        """A row for each trial: the objective, and then the margin of every constraint.

        If no knot may move, `fixed` is the geometry that all the trials share.
        """
        shapes = self.geometry(x) if fixed is None else fixed.repeated(len(x))
        performance = self.performance(x, shapes)
        margins = self.load_constraints(x, performance)
        if fixed is None:
            margins += self.shape_constraints(x, shapes)
        return np.column_stack([self.objective(x, performance), *margins])

    def geometry(self, x: Real) -> Geometry:
        """All that follows from the knots alone."""
        return self.trials.geometry(self.unknowns.corners(x))

    def performance(self, x: Real, shapes: Geometry) -> Performance:
        """Solve for the currents, given the geometry of these trials."""
        unknowns, trials = self.unknowns, self.trials
        count, cores = len(unknowns.blanks), unknowns.cores(x)
        on_loop = np.eye(count)[unknowns.core_loops]
        on_wire = np.eye(len(trials.route.wires))[unknowns.core_wires] * unknowns.core_ways[:, None]
        coupled = np.einsum("tc,cl,cw->tlw", cores, on_loop, on_wire)  # trial, core, loop, wire
        currents = trials.currents(shapes, self.resistance, cores @ on_loop, coupled)
        squares = np.abs(currents[..., :count]) ** 2  # the given loops come after the new ones
        return Performance(
            loss=self.resistance * (squares.mean(axis=1) * shapes.lengths).sum(axis=1),
            shares=(trials.field(shapes, currents) / self.aims).reshape(len(x), -1),
            rises=(squares @ shapes.heat.mT).max(axis=1),
        )
