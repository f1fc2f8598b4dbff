"""The phase order of several circuits that gives the lowest peak magnetic field."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from ..fields import search
from ..fields.arrays import Real, points_at
from ..fields.phasors import resultant
from .limits import sample_places
from .model import Corridor

MAX_CIRCUITS = 8
_ORDERS = [list(order) for order in permutations(range(3))]


def three_phase_circuits(corridor: Corridor) -> dict[str, list[int]]:
    """The fed conductors of each circuit that has exactly three."""
    fed = {
        label: [i for i in members if corridor.conductors[i].current]
        for label, members in corridor.circuits.items()
    }
    return {label: members for label, members in fed.items() if len(members) == 3}


def best_phase_order(corridor: Corridor, height: float) -> Corridor:
    """The best of all 6ⁿ orders of the (at most eight) most loaded three-phase circuits.

    The field at any one place is a lower bound on an order's peak. So: take the order with the
    lowest bound, find its true peak, and raise every order's bound by its field at that place.
    When no bound is below the best peak so far, that one is the optimum.
    """
    circuits = sorted(
        three_phase_circuits(corridor).values(), key=lambda m: -abs(corridor.feeds[m]).sum()
    )
    circuits = circuits[:MAX_CIRCUITS]
    moved = [index for members in circuits for index in members]
    fixed = corridor.feeds.copy()
    fixed[moved] = 0
    units = np.eye(len(fixed), dtype=complex)
    grid = sample_places(corridor, height)

    def sources(choice: int) -> list[int]:
        """For each conductor, the one whose phase it takes."""
        taken = np.arange(len(fixed))
        for members, order in zip(
            circuits, np.unravel_index(choice, (6,) * len(circuits)), strict=True
        ):
            taken[members] = np.array(members)[_ORDERS[order]]
        return list(taken)

    def peak(choice: int) -> tuple[float, float]:
        feeds = corridor.feeds[sources(choice)]

        def curve(x: Real) -> Real:
            return resultant(corridor.magnetic_field(points_at(x, height), feeds))

        x, values = search.with_peaks(curve, grid, curve(grid))
        return float(values.max()), float(x[values.argmax()])

    def every_order_at(x: float) -> Real:
        point = points_at(x, height)
        total = corridor.magnetic_field(point, fixed)
        for members in circuits:
            per_ampere = np.vstack([corridor.magnetic_field(point, units[i]) for i in members])
            total = (total[:, None] + corridor.feeds[members][_ORDERS] @ per_ampere).reshape(-1, 2)
        return resultant(total)

    bounds = np.zeros(6 ** len(circuits))
    best, lowest, choice = 0, np.inf, 0
    while bounds[choice] < lowest * (1 - 1e-6):
        value, place = peak(choice)
        if value < lowest * (1 - 1e-6):
            best, lowest = choice, value
        bounds = np.maximum(bounds, every_order_at(place))
        choice = int(np.argmax(bounds <= bounds.min() * (1 + 1e-9)))  # the first of equals

    donors = [corridor.conductors[index] for index in sources(best)]
    rephased = [
        replace(c, current=donor.current, phase=donor.phase, voltage=donor.voltage)
        for c, donor in zip(corridor.conductors, donors, strict=True)
    ]
    return Corridor(rephased, corridor.frequency)
