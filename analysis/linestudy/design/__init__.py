"""Passive loops and cores that meet a limit with the least loss.

`designer` finds each `bay` that is over the limit, and takes first `guesses` at its loop in the
coordinates of its `trench`. A `search` changes their `unknowns` to solve the `problem`, which holds
the objective and the constraints and has `trials` as its model. The loop's `specification`, from
the `materials`, goes into the `results`, with the `reasons` for any failure.
"""

from .designer import design_loops
from .parameters import DesignParameters
from .results import RESULTS, Design, design_results
from .specification import BuiltLoop

__all__ = ["RESULTS", "BuiltLoop", "Design", "DesignParameters", "design_loops", "design_results"]
