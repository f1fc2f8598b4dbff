"""Numbers and sentences as a signed document prints them."""

import math
import re
from collections.abc import Iterable

import numpy as np

from linefields.fields.arrays import Real
from linestudy.judging.findings import Finding
from linestudy.judging.verdict import UNITS, Kind
from linestudy.section.zones.profiles import rounded_up

from .document import Numeral

NONE = Numeral("–")
#: The answer to "does it meet the limits?" for each verdict, from the best to the worst.
MEETS = {"met": "yes", "undecided": "not sure", "exceeded": "no"}
_ROUND_NUMBERS = [m * 10.0**e for e in range(-3, 8) for m in (1, 1.5, 2, 3, 4, 5, 7.5)]
_MOST_DISTANCES = 20


def statements(findings: Iterable[Finding]) -> list[str]:
    """What was found, without the advice on how to run the program."""
    return list(dict.fromkeys(one.statement for one in findings))


def without_folder(source: str) -> str:
    """A table's file and sheet. The folder belongs to one machine, so a report leaves it out."""
    return re.split(r"[\\/]", source)[-1]


def one_line(text: str) -> str:
    """A user's name without its line breaks."""
    return " ".join(text.split())


def round_distances(scale: float, zone: float) -> Real:
    """Distances in m for a table, from inside a line of this size to well past its zone."""
    zone = min(zone, 1e4)  # a site's zone may be too wide to have been traced
    ladder = [one for one in _ROUND_NUMBERS if scale / 8 < one < 3 * max(3 * scale, zone)]
    return np.array([0, *ladder[:: -(-len(ladder) // _MOST_DISTANCES)]])


def capital(text: str) -> str:
    """The text with a capital first letter, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    """As in "1 place" and "3 places"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def fixed(value: float, decimals: int = 2) -> Numeral:
    """A number to so many decimals, with a true minus sign."""
    if not math.isfinite(value):
        return NONE
    return Numeral(f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−"))


def reach(metres: float) -> Numeral:
    """An extent of a zone, rounded up to a centimetre so that the limit holds at that figure."""
    return fixed(rounded_up(metres)) if math.isfinite(metres) else NONE


def significant(value: float, digits: int = 4) -> Numeral:
    """A result to so many significant digits, and never with an exponent."""
    if not math.isfinite(value) or abs(value) < 1e-9:
        return Numeral("0") if math.isfinite(value) else NONE
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return fixed(value, max(0, digits - 1 - exponent))


def exact(value: float) -> Numeral:
    """An input with every digit that was typed."""
    text = fixed(value, max(0, 11 - math.floor(math.log10(abs(value) or 1))))
    return Numeral(text.rstrip("0").rstrip(".") if "." in text else text)


def field(kind: Kind, value: float, limit: float | None = None, digits: int = 4) -> Numeral:
    """A field in T or V/m as µT or kV/m. One over its limit is never rounded down to it."""
    scale = UNITS[kind][1]
    while limit and value > limit and digits < 12:
        if float(significant(scale * value, digits)) > float(exact(scale * limit)):
            break
        digits += 1
    return significant(scale * value, digits)


def percent(share: float) -> Numeral:
    """A fraction of a limit in per cent, rounded up so that only a value within it reads 100."""
    return Numeral(math.ceil(100 * share) if share > 1 else math.ceil(100 * share - 1e-9))
