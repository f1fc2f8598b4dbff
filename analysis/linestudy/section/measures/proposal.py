"""What a mitigation measure returns."""

from collections.abc import Sequence
from typing import NamedTuple

from linestudy.section.table.conductor import Conductor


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


class NotApplicable(Exception):
    """The measure does not suit this line; the message says why."""


def circuit_prefix(label: str) -> str:
    """The start of a sentence about one circuit."""
    return f"Circuit {label}: " if label else ""
