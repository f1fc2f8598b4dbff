"""The field of the currents that a line induces in the soil, or that return through it."""

from collections.abc import Sequence

import numpy as np

from linefields.fields.arrays import Phasors, Real
from linestudy.section.model.soil import Soil
from linestudy.site.geometry import ConductorPath, Plan, RouteLine
from linestudy.site.ground import Legs


def _mean_position(wire: ConductorPath, plan: Plan) -> tuple[Real, float]:
    """A conductor's x and height averaged along its line, and its share of the line's length."""
    positions = [(c.x, c.shape().mean_height) for c in wire.conductors]
    weights = plan.shares[wire.stations] + 1e-12
    return np.average(positions, axis=0, weights=weights), plan.shares[
        np.unique(wire.stations)
    ].sum()


def earth_field(
    soil: Soil,
    line: RouteLine,
    plan: Plan,
    wires: Sequence[ConductorPath],
    currents: Phasors,
    points: Real,
) -> Phasors:
    """What the soil adds in T, at local places with their heights above the ground, (P, 3).

    The earth's currents spread over hundreds of metres, so they follow neither sag nor bays. They
    are those of an infinite line along the nearest leg, with the line's mean cross-section, and
    they fade past an end that stops as the field of a current at the depth of return would.
    """
    positions, shares = map(np.array, zip(*(_mean_position(w, plan) for w in wires), strict=True))
    legs = Legs.of(plan, (False, False))
    along = legs.nearest(points)[0]
    leg = np.maximum(np.searchsorted(legs.along, along, side="right") - 1, 0)
    right = legs.directions[leg][:, ::-1] * [1, -1]
    x = ((points[:, :2] - legs.starts[leg]) * right).sum(axis=1)
    # A cross-section's own z points against the direction of travel.
    across = -soil.magnetic_field(positions, shares * currents, np.column_stack([x, points[:, 2]]))

    distance, fading = np.hypot(x, soil.return_depth), np.zeros(len(points))
    for stops, to_end in zip(line.stops, (along, plan.along[-1] - along), strict=True):
        fading += to_end / np.hypot(to_end, distance) / 2 if stops else 0.5
    return np.asarray(fading[:, None] * np.column_stack([across[:, :1] * right, across[:, 1]]))
