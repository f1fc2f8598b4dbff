"""Numbers as people type them."""

import math
import re

_SPACES = " \u00a0\u2009\u202f'’"
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(
    rf"[+-]?[1-9]\d{{0,2}}([.,{_SPACES}])\d{{3}}(?:\1\d{{3}})*(?:(?!\1)[.,]\d+)?", re.ASCII
)


def _tidy(text: str) -> str:
    return text.strip().replace("−", "-").replace("–", "-")


def is_numeral(value: object) -> bool:
    """Whether this is a number, or a text that is one with either decimal mark."""
    if isinstance(value, str):
        return bool(_PLAIN.fullmatch(_tidy(value)) or _GROUPED.fullmatch(_tidy(value)))
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_ambiguous(value: object) -> bool:
    """Whether this is a text such as "1.250", whose mark may also separate thousands."""
    return isinstance(value, str) and bool(_AMBIGUOUS.fullmatch(_tidy(value)))


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this text proves its writer to use, if it proves one."""
    text = _tidy(text)
    if _PLAIN.fullmatch(text) and not _AMBIGUOUS.fullmatch(text):
        return next((mark for mark in ".," if mark in text), None)
    return None


def read_number(value: object, decimal: str | None = ".") -> float:
    """Read a finite number, or raise ValueError saying why not.

    "0,5", "1e-3" and "1 250,5" have one meaning and are always read. "1,250" and "1.250" have
    two, and are read only if their mark is the known `decimal` mark.
    """
    if isinstance(value, str):
        text = _tidy(value)
        if (doubt := _AMBIGUOUS.fullmatch(text)) and doubt[1] != decimal:
            whole, fraction = text.replace(doubt[1], ""), text.replace(",", ".") + "0"
            raise ValueError(f"{value!r} is ambiguous: write {whole} or {fraction}")
        if not _PLAIN.fullmatch(text):
            if not (grouped := _GROUPED.fullmatch(text)):
                raise ValueError(f"{value!r} is not a finite number")
            text = text.replace(grouped[1], "")
        number = float(text.replace(",", "."))
    elif isinstance(value, bool) or not hasattr(value, "__float__"):
        raise ValueError(f"{value!r} is not a number")
    else:
        try:
            number = float(value)
        except (OverflowError, TypeError):
            raise ValueError(f"{value!r} is not a finite number") from None
    if not math.isfinite(number):
        raise ValueError(f"{value!r} is not a finite number")
    return number
