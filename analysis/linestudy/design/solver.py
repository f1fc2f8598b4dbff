"""One round of the search: sequential quadratic programming from a given start."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from linefields.fields.arrays import Real

from .unknowns import Unknowns

#: Of the differences, for knots and for the other unknowns. A smaller step of a knot would meet
#: the rounding error of almost parallel pieces.
_KNOT_DIFFERENCE, _CORE_DIFFERENCE = 1e-3, 1e-5
#: In a row that is evaluated.
_OBJECTIVE, _CONSTRAINTS = 0, slice(1, None)
#: At a kink of a constraint the solver goes round in circles. It is stopped after this many calls
#: that find no better point.
_PATIENCE = 15


class _StalledError(Exception):
    """The solver makes no progress."""


class Precision(NamedTuple):
    """When to stop: a round at this change in the objective, and all rounds at this overshoot."""

    objective: float
    #: The share of its aim by which the highest hump may exceed the field that is allowed.
    overshoot: float
    #: Whether slopes are central differences, which cost twice as much as forward ones.
    central: bool
    #: The most in one round.
    iterations: int


ROUGH = Precision(1e-4, 2e-3, central=False, iterations=40)
COARSE = Precision(2e-3, 2e-3, central=False, iterations=25)
FINE = Precision(1e-10, 1e-6, central=True, iterations=80)
NEAR = FINE._replace(overshoot=1e-4)


def minimise(
    evaluate: Callable[[Real], Real],
    x: Real,
    unknowns: Unknowns,
    free: np.ndarray,
    precision: Precision,
    penalty: float,
) -> tuple[Real, bool]:
    """The optimum near `x` when only the `free` unknowns change, and whether the solver converged.

    The solver can stop at a point that is worse than one it has passed, or than `x`. Unless it
    has converged, the best point that it tried is therefore taken. Points are compared by their
    objective plus `penalty` times the largest breach of a constraint.
    """
    sizes = np.where(unknowns.is_knot, _KNOT_DIFFERENCE, _CORE_DIFFERENCE)
    step = np.diag(sizes)[free]
    # `x` itself is the first trial, so that each of the others moves only a few of its sides.
    steps = np.vstack([np.zeros_like(x), step, *[-step] * precision.central])
    merits: dict[bytes, float] = {}

    # The solver asks for the objective and the constraints in turn. One evaluation gives both, so
    # the last is kept, under the bytes of the free unknowns.
    def whole(values: bytes) -> Real:
        changed = x.copy()
        changed[free] = np.frombuffer(values)
        return np.clip(changed, unknowns.low, unknowns.high)

    @lru_cache(1)
    def value(values: bytes) -> Real:
        row = evaluate(whole(values)[None])[0]
        merit = row[_OBJECTIVE] - penalty * row[_CONSTRAINTS].min(initial=0)
        merits[values] = np.nan_to_num(merit, nan=np.inf)
        return np.asarray(row)

    @lru_cache(1)
    def slope(values: bytes) -> Real:
        here, ahead, behind = np.split(evaluate(whole(values) + steps), [1, 1 + len(step)])
        change = (ahead - behind) / 2 if precision.central else ahead - here
        return np.ascontiguousarray(change.T / sizes[free])

    def objective(free_values: Real) -> float:
        if len(merits) - np.argmin([*merits.values()]) > _PATIENCE:
            raise _StalledError
        return float(value(free_values.tobytes())[_OBJECTIVE])

    start = x[free].tobytes()
    value(start)
    with suppress(_StalledError):
        found = minimize(
            objective,
            x[free],
            jac=lambda v: slope(v.tobytes())[_OBJECTIVE],
            method="SLSQP",
            bounds=np.column_stack([unknowns.low, unknowns.high])[free],
            constraints={
                "type": "ineq",
                "fun": lambda v: value(v.tobytes())[_CONSTRAINTS],
                "jac": lambda v: slope(v.tobytes())[_CONSTRAINTS],
            },
            options={"maxiter": precision.iterations, "ftol": precision.objective},
        )
        end, allowed = found.x.tobytes(), merits[start] + penalty * precision.objective
        if found.success and merits.get(end, np.inf) <= allowed:
            return whole(end), True
    return whole(min(merits, key=merits.__getitem__)), False
