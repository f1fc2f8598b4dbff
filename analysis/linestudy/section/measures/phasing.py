"""The phase order of several circuits that gives the least magnetic field."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple, TypeAlias

import numpy as np

from linefields.fields.arrays import Real
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor
from linestudy.section.zones.profiles import Profile, along_span, centre_of
from linestudy.section.zones.zone import zone

MAX_CIRCUITS = 8
#: The most pairs of an order and a flow case: those of eight circuits with fixed flows.
_MOST_CASES = 6**MAX_CIRCUITS
_ORDERS = [list(order) for order in permutations(range(3))]


class Score(NamedTuple):
    """How good an order is, and a point (x, y, z) that shows it.

    No order that has `field` or more at that point can have a lower `value`.
    """

    value: float
    point: Real
    field: float


Objective: TypeAlias = Callable[[Corridor], Score]


def lowest_peak(height: float) -> Objective:
    """The peak of B at a height."""

    def score(line: Corridor) -> Score:
        profile = Profile(line, height)
        return Score(profile.peak, np.array([profile.peak_x, profile.height, 0]), profile.peak)

    return score


def lowest_at(places: Real) -> Objective:
    """The highest B at any of these points (x, y)."""

    def score(line: Corridor) -> Score:
        points, values = along_span(line, places)
        return Score(float(values.max()), points[values.argmax()], float(values.max()))

    return score


def narrowest_zone(limit: float) -> Objective:
    """The greater of the two reaches of the zone of a limit in T."""

    def score(line: Corridor) -> Score:
        if (found := zone(line, limit)) is None:
            return Score(0.0, np.array([0, line.positions[:, 1].max() + 1e3, 0]), 0.0)
        reaches = found.distances(centre_of(line))
        return Score(max(reaches), found.extremes[int(np.argmax(reaches))], limit)

    return score


def three_phase_circuits(corridor: Corridor) -> dict[str, list[int]]:
    """The fed conductors of each circuit that has exactly three."""
    fed = {
        label: [i for i in members if corridor.conductors[i].current]
        for label, members in corridor.circuits.items()
    }
    return {label: members for label, members in fed.items() if len(members) == 3}


def varied_circuits(corridor: Corridor) -> list[list[int]]:
    """The most loaded three-phase circuits, as many as can be tried in every order and flow."""
    circuits = sorted(
        three_phase_circuits(corridor).values(), key=lambda m: -abs(corridor.feeds[m]).sum()
    )
    while 6 ** len(circuits) * corridor.flows.distinct > _MOST_CASES:
        circuits.pop()
    return circuits


def _reordered(corridor: Corridor, circuits: list[list[int]], choice: int) -> Corridor:
    """The line with its phases in one of the 6ⁿ orders."""
    changed = list(corridor.conductors)
    orders = np.unravel_index(choice, (6,) * len(circuits))
    for members, order in zip(circuits, orders, strict=True):
        for index, source in zip(members, _ORDERS[order], strict=True):
            donor = corridor.conductors[members[source]]
            changed[index] = replace(
                changed[index],
                current=donor.current,
                phase=donor.phase,
                voltage=donor.voltage,
                voltage_to_ground=donor.voltage_to_ground,
            )
    return corridor.with_conductors(changed)


def _every_order_at(corridor: Corridor, circuits: list[list[int]], point: Real) -> Real:
    """B at one point in each of the 6ⁿ orders, in the worst flow case of each."""
    units = np.eye(len(corridor.feeds), dtype=complex)
    moved = [index for members in circuits for index in members]
    where = point[None] if corridor.half_span else point[None, :2]
    per_ampere = corridor.magnetic_field(where, units[moved])[:, 0].reshape(len(circuits), 3, -1)
    worst = np.zeros(6 ** len(circuits))
    for case in corridor.flow_cases[: corridor.flows.distinct]:
        fixed = case.feeds.copy()
        fixed[moved] = 0
        total = corridor.magnetic_field(where, fixed)
        for members, fields in zip(circuits, per_ampere, strict=True):
            total = (total[:, None] + case.feeds[members][_ORDERS] @ fields).reshape(-1, where.size)
        worst = np.maximum(worst, resultant(total))
    return worst


def best_phase_order(corridor: Corridor, objective: Objective | float) -> Corridor:
    """The best of all 6ⁿ orders of the `varied_circuits`. A number is a height for the peak.

    Scoring one order gives a point at which its field is too high. The field of every order at
    that point is cheap, and rules out all that are no lower there. The most promising of the rest
    is scored next. When none is left, the best so far is the optimum over all directions of flow.
    """
    score = objective if callable(objective) else lowest_peak(objective)
    if not (circuits := varied_circuits(corridor)):
        return corridor
    bounds = np.zeros(6 ** len(circuits))
    best, choice = corridor, 0
    lowest, ceiling = np.inf, np.inf
    while bounds[choice] < ceiling * (1 - 1e-6):
        line = _reordered(corridor, circuits, choice)
        found = score(line)
        if found.value < lowest * (1 - 1e-6):
            best, lowest, ceiling = line, found.value, found.field
        bounds = np.maximum(bounds, _every_order_at(corridor, circuits, found.point))
        bounds[choice] = np.inf
        choice = int(np.argmax(bounds <= bounds.min() * (1 + 1e-9)))  # the first of equals
    return best
