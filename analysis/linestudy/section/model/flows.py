"""The directions in which the circuits of a line may carry power."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from linefields.errors import InputError
from linefields.fields.arrays import Phasors, Real
from linestudy.section.table.conductor import Conductor

#: The most circuits whose flow may be "either". They make 256 cases.
MAX_REVERSIBLE = 8


class FlowCase(NamedTuple):
    """One direction for every circuit. The label is empty if the line has no other case."""

    label: str
    feeds: Phasors
    #: The circuits that flow against the table's currents.
    reversed: tuple[str, ...]


class Flows:
    """Every case as a signed sum of a few parts, so that each part's field is computed once."""

    def __init__(self, conductors: Sequence[Conductor]) -> None:
        #: Indices of the fed conductors of each circuit that may flow either way.
        self.reversible: dict[str, list[int]] = {}
        for index, c in enumerate(conductors):
            if c.flow == "either" and c.current:
                self.reversible.setdefault(c.circuit, []).append(index)
        if len(self.reversible) > MAX_REVERSIBLE:
            raise InputError(
                f"The flow is 'either' for {len(self.reversible)} circuits, and at most "
                f"{MAX_REVERSIBLE} can be tried in every combination. Give circuits that always "
                "reverse together one circuit name, or give some of them a fixed direction."
            )
        feeds = np.array([c.phasor for c in conductors])
        masks = [np.isin(range(len(feeds)), members) for members in self.reversible.values()]
        fixed = np.where(np.any(masks, axis=0), 0, feeds)
        #: The currents with a fixed direction, then those of each reversible circuit; shape (K, N).
        self.parts: Phasors = np.array([fixed, *(np.where(mask, feeds, 0) for mask in masks)])
        #: The sign of each part in each case, shape (C, K). The first case is the table's own.
        self.signs: Real = np.array([(1.0, *rest) for rest in product((1, -1), repeat=len(masks))])
        #: How many cases differ in size. Reversing every current at once changes only the sign.
        self.distinct = len(self.signs) if fixed.any() else max(1, len(self.signs) // 2)

    def cases(self) -> list[FlowCase]:
        """Every combination of directions."""
        found = []
        for signs in self.signs:
            backwards = dict(zip(self.reversible, signs[1:] < 0, strict=True))
            label = ", ".join(
                f"{f'circuit {name}' if name else 'the unnamed circuit'} "
                f"{'reversed' if back else 'forward'}"
                for name, back in backwards.items()
            )
            names = tuple(name for name, back in backwards.items() if back)
            found.append(FlowCase(label, signs @ self.parts, names))
        return found
