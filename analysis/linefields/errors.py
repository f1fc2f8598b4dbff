"""The one exception for mistakes that a user can put right."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A bad parameter, table or option. The message names it and gives the reason."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likeliest one, or else all of them."""
    names = list(known)
    close = get_close_matches(name.lower(), names, n=1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(names)}"
