"""Phase letters, and which conductors make up sets of three phases."""

import re
from collections.abc import Iterable, Mapping
from math import radians, remainder, tau

from linefields.numerals import is_numeral, read_number
from linestudy.tables import units
from linestudy.tables.spelling import squashed, words

from .conductor import Conductor

_ANGLES = (0, -120, 120)
_SETS = ("A B C", "R S T", "U V W", "L1 L2 L3", "Ж З К")  # the last: yellow, green, red
_COLOURS = ("R Y B", "red yellow blue")
_WORD_PHASE = {squashed(word) for word in ("phase", "ph", "фаза", "ф")}
#: How far a phase may be from its place in a set. Unbalanced loads shift currents by some degrees.
_TOLERANCE = radians(20)


def _letter(text: str) -> str:
    """The letter in a label such as "Phase A", "A1" or "2L3", without the circuit's number."""
    label = "".join(word for word in words(text) if word not in _WORD_PHASE)
    parts = re.fullmatch(r"\d*(l[123]|[^\W\dl]+|yellow|blue)\d*", label)
    return parts[1] if parts else label


def angle_of(text: str, circuit: Iterable[str]) -> float:
    """The angle in radians of a phase letter, or of an angle with its unit, among its circuit's.

    Raises ValueError with the reason if it is neither.
    """
    numeral, unit = units.split(text)
    if unit and unit.dimension == "angle":
        return read_number(numeral) * unit.size
    if is_numeral(text):
        if not read_number(text):
            return 0.0
        raise ValueError(
            f"{text!r} has no unit; if it counts the phases, write L1, L2 or L3, and if it is an "
            "angle in degrees, did you mean phase_deg as the heading?"
        )
    # B is the second phase of A, B, C, but the third of red, yellow, blue.
    letters = set(map(_letter, circuit))
    sets = _COLOURS if letters & {"y", "yellow"} else _SETS
    for names in sets:
        if _letter(text) in words(names):
            return radians(_ANGLES[words(names).index(_letter(text))])
    raise ValueError(
        f"{text!r} is not a phase; write A, B or C (or R, S, T; U, V, W; L1, L2, L3), or an angle "
        "with its unit, such as 120°"
    )


def is_near(angle: float, other: float, period: float = tau) -> bool:
    """Whether two angles in radians are about the same, apart from whole periods."""
    return abs(remainder(angle - other, period)) <= _TOLERANCE


def three_phase_sets(circuit: Mapping[int, Conductor]) -> list[list[int]]:
    """The keys of each three conductors that are 120° apart and flow the same way.

    The strongest are matched first, so that a neutral does not take the place of a phase.
    """
    left = sorted(
        circuit, key=lambda k: (-round(abs(circuit[k].potential)), -abs(circuit[k].current))
    )
    sets = []
    while left:
        first = left.pop(0)
        lead = circuit[first]
        alike = [k for k in left if circuit[k].current * lead.current >= 0]
        partners = [
            next((k for k in alike if is_near(circuit[k].phase, lead.phase + shift)), None)
            for shift in (tau / 3, -tau / 3)
        ]
        found = [key for key in partners if key is not None]
        if len(found) == 2:
            sets.append([first, *found])
            left = [key for key in left if key not in found]
    return sets
