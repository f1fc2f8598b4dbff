"""What a mitigation measure returns."""

from collections.abc import Sequence
from typing import NamedTuple

from linestudy.section.table.conductor import Conductor


class FiniteLoop(NamedTuple):
    """A level, rectangular loop: its left and right sides, and its length in m."""

    sides: Sequence[Conductor]
    length: float

    @property
    def centre(self) -> tuple[float, float]:
        """(x, y) in m."""
        return (self.sides[0].x + self.sides[1].x) / 2, self.sides[0].y

    @property
    def half_width(self) -> float:
        """In m."""
        return (self.sides[1].x - self.sides[0].x) / 2


class Proposal(NamedTuple):
    """The changed conductors, what was done, and any heat beyond the induced currents', in W/m."""

    conductors: Sequence[Conductor]
    description: str
    extra_loss: float = 0.0
    #: What must be read together with the result.
    caveat: str = ""
    #: False if what can be built may leave more field than this cross-section does.
    sure: bool = True
    #: How far the measure must be taken to meet the limits, if that is known.
    enough: str = ""
    #: The loops whose sides are among the conductors.
    loops: Sequence[FiniteLoop] = ()


class NotApplicable(Exception):
    """The measure does not suit this line; the message says why."""


def circuit_prefix(label: str) -> str:
    """The start of a sentence about one circuit."""
    return f"Circuit {label}: " if label else ""
