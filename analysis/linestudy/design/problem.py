"""What the search minimises, and the constraints that it must keep.

The objective is the loss. The constraints are the field at the watched points, the temperature,
the clearance and the least size of a loop; the trench and the cover are bounds of the `Unknowns`.
The field may exceed its aim by a slack that has a high price, so that a limit which cannot be met
gives the lowest field instead.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Phasors, Real

from .parameters import DesignParameters
from .spread import Spread, squared, with_margin
from .trench import ALONG, LEFT, LEFT_HEIGHT, RIGHT, RIGHT_HEIGHT
from .trials import Geometry, Trials, side_fields
from .unknowns import Unknowns

#: The least distance between knots along the line, and between the loop's two sides, in m.
SHORTEST, NARROWEST = 0.5, 0.1
#: Kept in hand for the rounding, in K.
SPARE_TEMPERATURE = 0.5
#: Prices, as shares of the loss: of cores as large as the loop's inductance, of moving a knot by
#: its own scale, and of tilting it. They settle near ties in favour of a plain loop.
_STEEL_PRICE, _MOVE_PRICE, _TILT_PRICE = 0.1, 0.005, 0.1


class Check(NamedTuple):
    """What the field must keep to at some of the watched points, in one case of the loads."""

    case: int
    #: The indices of those points.
    rows: np.ndarray
    #: For every watched point in T: the field to design for, and what earth return could add.
    aims: Real
    earth: Real
    #: In standard deviations of the field from one build to the next.
    margin: float = 0.0
    #: The share of the slack by which this field may exceed its aim.
    ease: float = 1.0


class Conductors(NamedTuple):
    """What a round takes for granted about the copper of the new loops."""

    #: In Ω/m, at the temperature that they have at the model's load.
    resistance: float
    #: Of each loop's leads and joints, in Ω and in H.
    extra_resistances: Real
    extra_inductances: Real
    #: The rise of the hottest spot at the highest load, over the largest of `Performance.rises`.
    hot_spot: float = 1.0


class Performance(NamedTuple):
    """What the currents in trial loops do. The first axis counts the trials."""

    #: In W, as the mean over the directions of flow. That is smooth, which their maximum is not.
    loss: Real
    #: The field as a share of its aim, for each row of each check.
    shares: Real
    #: The rise in temperature of each side in its worst case, in K per Ω/m of the conductor.
    rises: Real
    #: Of the new and then the given loops in A, shape (trials, cases, loops).
    currents: Phasors


@dataclass(frozen=True, eq=False)
class Problem:
    """The problem of one round of the search. Each `x` holds trials, shape (trials, N)."""

    unknowns: Unknowns
    trials: Trials
    case: DesignParameters
    conductors: Conductors
    #: The watched points, shape (P, 3), and what is asked of the field at them.
    points: Real
    checks: Sequence[Check]
    #: It is needed only if a check has a margin.
    spread: Spread | None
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

    @cached_property
    def eases(self) -> Real:
        """The `Check.ease` of each of `Performance.shares`."""
        return np.concatenate([np.full(len(check.rows), check.ease) for check in self.checks])

    def load_constraints(self, x: Real, performance: Performance) -> list[Real]:
        """The margins of the field and of the temperature. None may be negative."""
        field = 1 + self.unknowns.slack(x)[:, None] * self.eases - performance.shares
        hottest = self.case.loop_temperature_c - SPARE_TEMPERATURE
        allowed = (hottest - self.case.soil_temperature_c) / self.trials.copper.resistance(hottest)
        temperature = 1 - self.conductors.hot_spot * performance.rises / allowed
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
        return self.trials.geometry(self.unknowns.corners(x), self.points)

    def performance(self, x: Real, shapes: Geometry) -> Performance:
        """Solve for the currents, given the geometry of these trials."""
        unknowns, route, copper = self.unknowns, self.trials.route, self.conductors
        count, cores = len(unknowns.blanks), unknowns.cores(x)
        on_wire = np.eye(len(route.wires))[unknowns.core_wires] * unknowns.core_ways[:, None]
        on_loop = cores[:, None] * unknowns.on_loop.T  # trial, loop, core
        resistances = copper.resistance * shapes.lengths + copper.extra_resistances
        added = on_loop.sum(axis=-1) + copper.extra_inductances
        own, flux = self.trials.equations(shapes, resistances, added, on_loop @ on_wire)
        inverse = np.linalg.inv(own).astype(complex)
        currents = -(inverse @ flux).mT

        shares = []
        for check in self.checks:
            field = self._field(check, shapes, currents[:, check.case], on_loop, inverse)
            shares.append((field + check.earth[check.rows]) / check.aims[check.rows])
        squares = np.abs(currents[..., :count]) ** 2  # the given loops come after the new ones
        return Performance(
            loss=(squares[:, route.normal_cases].mean(axis=1) * resistances).sum(axis=1),
            shares=np.concatenate(shares, axis=1),
            rises=(squares @ shapes.heat.mT).max(axis=1),
            currents=currents,
        )

    @cached_property
    def _fixed_fields(self) -> tuple[Phasors, Real]:
        """At the watched points: of the lines in each case, and per ampere in each given loop."""
        given = [side_fields(loop.sides, self.points).sum(axis=0) for loop in self.trials.given]
        shape = len(given), len(self.points), 3
        return self.trials.route.magnetic_field(self.points), np.reshape(given, shape)

    @cached_property
    def _field_errors(self) -> list[Real]:
        return self.spread.field_errors(self.points) if self.spread else []

    def _field(
        self, check: Check, shapes: Geometry, currents: Phasors, on_loop: Real, inverse: Phasors
    ) -> Real:
        """RMS flux density in T with the check's margin, shape (trials, rows)."""
        unknowns, (bare, given), rows = self.unknowns, self._fixed_fields, check.rows
        count, per_ampere = len(unknowns.blanks), shapes.fields.take(rows, axis=2)
        field = bare[check.case, rows]
        for current, one in zip(
            currents.T, [*per_ampere.swapaxes(0, 1), *given[:, rows]], strict=True
        ):
            field = field + current[:, None, None] * one
        if not (check.margin and self.spread):
            return np.sqrt(squared(field))

        # A core's error adds flux in proportion to the net current through it.
        in_cables = self.trials.route.currents[check.case, unknowns.core_wires] * unknowns.core_ways
        net = currents[:, unknowns.core_loops] + in_cables
        of_cores = self.case.deviations.core * on_loop * net[:, None]
        flux = np.concatenate([self.spread.flux_errors(check.case, currents), of_cores], axis=-1)
        current_errors = -inverse[:, :count, :count] @ flux
        field_errors = [errors[rows] for errors in self._field_errors]
        return with_margin(
            field, per_ampere, currents[:, :count], current_errors, field_errors, check.margin
        )
