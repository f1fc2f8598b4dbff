"""What the number format of a workbook's cell makes of its value: a unit, a scale or a date."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from . import units
from .cell_kinds import Formatted

#: The formats that a workbook names only by number, as far as they change what a cell means.
BUILT_IN = dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "d")
BUILT_IN |= {9: "0%", 10: "0.00%"}

_TOKEN = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].|general|e[+-]|.', re.IGNORECASE)
_DIGITS = ("0", "#", "?", "@", "general")
_CONDITION = re.compile(r"\[(<>|[<>]=?|=)\s*(-?\d+\.?\d*)]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_SIGNS = str.maketrans("", "", "()+-−–")


class _Section(NamedTuple):
    """One of the parts of a format, which semicolons separate."""

    condition: tuple[str, str] | None
    has_digits: bool
    scale: float
    #: The text before, among and after the digits.
    before: str
    among: str
    after: str
    is_coloured: bool


def _literal(tokens: list[str]) -> str:
    """The text that these tokens print. Colours, conditions and padding print none."""
    printed = []
    for token in tokens:
        if token.startswith("[$"):  # a currency, and then perhaps a locale
            printed.append(token[2:-1].partition("-")[0])
        elif token[0] in '"\\':
            printed.append(token[1:-1] if token[0] == '"' else token[1:])
        elif token[0] not in "[_*.," and token.lower() not in (*_DIGITS, "e+", "e-", "/"):
            printed.append(token)
    return "".join(printed)


def _section(tokens: list[str]) -> _Section:
    digits = [index for index, token in enumerate(tokens) if token.lower() in _DIGITS]
    first, end = (digits[0], digits[-1] + 1) if digits else (0, 0)
    # Each comma that follows the last digit divides by 1000.
    thousands = next(n for n, token in enumerate([*tokens[end:], ""]) if token != ",")
    conditions = [(found[1], found[2]) for found in map(_CONDITION.fullmatch, tokens) if found]
    return _Section(
        next(iter(conditions), None),
        bool(digits),
        100.0 ** tokens.count("%") / 1000.0**thousands,
        before=_literal(tokens[:first]),
        among=_literal(tokens[first:end]),
        after=_literal(tokens[end:]),
        is_coloured=any(re.match(r"\[[A-Za-z]", token) for token in tokens),
    )


@lru_cache(maxsize=256)
def _sections(code: str) -> list[_Section]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    if len(parts) > 1 and "@" in parts[-1]:
        parts.pop()  # it is for cells that hold text
    return [_section(tokens) for tokens in parts[:3]]


@lru_cache(maxsize=256)
def shows_date(code: str) -> bool:
    """Whether a format shows a date or a time."""
    return any(token.lower() in tuple("dmyhs") for token in _TOKEN.findall(code))


def _section_for(number: float, sections: list[_Section]) -> tuple[_Section, bool]:
    """The section that shows a number, and whether it then looks negative."""
    if any(section.condition for section in sections):
        for section in sections:
            sign, bound = section.condition or ("<", "inf")
            if _COMPARISONS[sign](number, float(bound)):
                break
        return section, number < 0
    has_own_sign = number < 0 and len(sections) > 1
    section = sections[1] if has_own_sign else sections[0]
    around = section.before + section.after
    has_minus = bool(re.search("[-−–]", around))
    if has_own_sign:
        return section, has_minus or "(" in around or section.is_coloured
    return section, has_minus or number < 0


def shown(number: float, code: str) -> float:
    """A number as this format shows it, with all its digits. It is `Formatted` if that matters."""
    section, looks_negative = _section_for(number, _sections(code))
    before, after = (text.translate(_SIGNS) for text in (section.before, section.after))
    is_faithful = (
        section.has_digits and looks_negative == (number < 0) and not section.among.strip(" +'’")
    )
    if not number or (is_faithful and section.scale == 1 and not (before + after).strip()):
        return number
    result = Formatted(f"{number * section.scale:.15g}")
    result.before, result.after = before.lstrip(), after.rstrip()
    if not is_faithful or result.before or (result.after and not units.find(after)):
        result.puzzling_format = code
    return result
