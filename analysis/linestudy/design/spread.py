"""How far the field scatters from one build of some loops to the next, to first order.

The search keeps a margin of some standard deviations of this scatter. It is only a guide to where
the margin is needed: `builds` measures how many builds really pass, and so sets the margin's size.
"""

from collections.abc import Sequence

import numpy as np

from linefields.fields.arrays import Phasors, Real
from linestudy.site.model.loops import Loop

from .trials import Trials, side_fields

#: The steps in m of the differences of the inductances, and of the field.
_INDUCTANCE_STEP, _FIELD_STEP = 1e-3, 1e-6


class Spread:
    """The effect of an error of one standard deviation in each coordinate of each new corner.

    It is found for the loops with which a round of the search starts, and kept during that round.
    """

    def __init__(self, trials: Trials, loops: Sequence[Loop], deviation: float) -> None:
        self._loops, self._deviation = loops, deviation
        corners = np.vstack([loop.corners for loop in loops])
        steps = _INDUCTANCE_STEP * np.eye(corners.size).reshape(-1, *corners.shape)
        moved = np.concatenate([corners[None], corners + steps, corners - steps])
        firsts = np.cumsum([len(loop.corners) for loop in loops])[:-1]
        shapes = trials.geometry(np.split(moved, firsts, axis=1), np.empty((0, 3)))

        def change(values: np.ndarray) -> np.ndarray:
            ahead, behind = np.split(values[1:], 2)
            return np.asarray((ahead - behind) * deviation / (2 * _INDUCTANCE_STEP))

        #: For each error, the change of `Geometry.inductances` and of `Geometry.flux`.
        self._inductances, self._flux = change(shapes.inductances), change(shapes.flux)

    def flux_errors(self, case: int, currents: Phasors) -> Phasors:
        """What each error adds to the flux in Wb, shape (trials, new loops, errors).

        `currents` are those of all the loops in this case, shape (trials, loops).
        """
        return np.asarray(np.inner(currents, self._inductances) + self._flux[:, case]).mT

    def field_errors(self, points: Real) -> list[Real]:
        """For each loop, what its errors add to its field in T per ampere, shape (P, 3, errors)."""
        found = []
        for loop in self._loops:
            starts, ends = loop.sides
            before, changes = side_fields((starts, ends), points), []
            for step in _FIELD_STEP * np.eye(3):
                # A corner is the start of its own side, and the end of the one before.
                leaving = side_fields((starts + step, ends), points) - before
                arriving = side_fields((starts, ends + step), points) - before
                changes.append(leaving + np.roll(arriving, 1, axis=0))
            each = np.stack(changes, axis=1).reshape(loop.corners.size, -1, 3)
            found.append(np.moveaxis(each, 0, -1) * self._deviation / _FIELD_STEP)
        return found


def with_margin(
    field: Phasors,
    per_ampere: Real,
    currents: Phasors,
    current_errors: Phasors,
    field_errors: Sequence[Real],
    margin: float,
) -> Real:
    """The RMS flux density in T with `margin` standard deviations of its scatter, (trials, P).

    With the error δ, its square is |B|² + 2·Re(B*·δ) + |δ|². The last term matters where the loops
    have cancelled all that they can, since any error in their currents then raises the field.

    Parameters
    ----------
    field, per_ampere
        The whole field (trials, P, 3), and that of each new loop (trials, loops, P, 3).
    currents, current_errors
        Of the new loops (trials, loops), and each error's effect on them (trials, loops, errors).
        The errors of the corners come first.
    field_errors
        As `Spread.field_errors` gives them.
    """
    from ._kernel import over_errors

    parts = np.stack([current_errors.real, current_errors.imag], axis=2)
    owners = np.repeat(range(len(field_errors)), [one.shape[-1] for one in field_errors])
    arrays = field, per_ampere, currents, parts, np.concatenate(field_errors, axis=-1), owners
    variance = np.empty(field.shape[:2])
    over_errors(*map(np.ascontiguousarray, arrays), variance)
    deviation = np.sqrt(variance)

    covariance = (current_errors @ current_errors.conj().mT).real
    weighted = (covariance @ per_ampere.reshape(*currents.shape, -1)).reshape(per_ampere.shape)
    second_order = np.einsum("tlpk,tlpk->tp", weighted, per_ampere)
    return np.asarray(np.sqrt(squared(field) + 2 * margin * deviation + margin**2 * second_order))


def squared(field: Phasors) -> Real:
    """The square of the resultant of each vector of phasors."""
    parts = np.ascontiguousarray(field).view(float)  # the real and imaginary parts in turn
    return np.asarray(np.einsum("...k,...k->...", parts, parts))
