"""What a remedy returns."""

from collections.abc import Sequence
from typing import NamedTuple

from .conductor import Conductor


class Change(NamedTuple):
    """The changed conductors, what was done, and any heat beyond the induced currents', in W/m."""

    conductors: Sequence[Conductor]
    description: str
    extra_loss: float = 0.0


class NotApplicable(Exception):
    """The remedy does not suit this line; the message says why."""


def circuit_prefix(label: str) -> str:
    """The start of a sentence about one circuit."""
    return f"Circuit {label}: " if label else ""
