"""Passive loops and cores that keep to a limit when they are built, with the least loss.

`designer` finds each `bay` that is over the limit under any of the `loads`, and takes first
`guesses` at its loop in the coordinates of its `trench`. A `search` has the `solver` change their
`unknowns` to solve the `problem`, which holds the objective and the constraints. Its model is in
`trials`, the leads and the heat are in `fittings`, and the margin follows the field's `spread`.
Sampled `builds` set the size of that margin, and fresh ones give the `confirmation`. The loop's
`specification`, from the `materials`, goes into the `results`, with its `commissioning` test and
the `reasons` for any failure.
"""

from .designer import design_loops
from .parameters import DesignParameters
from .results import RESULTS, Design, design_results
from .specification import BuiltLoop

__all__ = ["RESULTS", "BuiltLoop", "Design", "DesignParameters", "design_loops", "design_results"]
