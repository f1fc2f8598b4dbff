"""Compare words however they were typed: in any case, spacing, accent or look-alike alphabet."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

# Cyrillic letters that look like Latin ones are mixed freely with them, as in "кV".
_LOOK_ALIKES = str.maketrans("авсенкмортхуі⌀∅", "abcehkmoptxyiøø")
_DEGREES = str.maketrans("º˚", "°°")
_IN = re.compile(r"(?<=\w) [ву] (?=\w)")  # as in "Ток в А"
_CAMEL_CASE = re.compile(r"(?<=[a-z]{3})(?=[A-Z])")
_ON_THE_LINE = "0123456789()+-−abcdefghijklmnoprstuvwxyz"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁺⁻⁻ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
#: What is raised is a footnote mark, except for the power in a unit such as mm².
_FOOTNOTE_MARK = re.compile(rf"(?!(?<=[mм])[²³])[{_RAISED}*†‡][{_RAISED}*†‡,]*")


def raised(text: str) -> str:
    """A text in superscript characters. A small raised circle is a degree sign."""
    if text.strip() in ("o", "0", "о"):
        return "°"
    return text.lower().translate(str.maketrans(_ON_THE_LINE, _RAISED))


def unmarked(text: str) -> str:
    """A number without the footnote mark after it. That of "10³" may be a power, so it stays."""
    found = _FOOTNOTE_MARK.search(text)
    if not found or found.end() < len(text) or re.fullmatch("10[⁻²³⁴-⁹].?", text):
        return text
    return text[: found.start()].rstrip()


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """The words of a text in the one form in which they are compared. A slash is "per"."""
    text = _FOOTNOTE_MARK.sub(" ", text.translate(_DEGREES))
    spaced = _CAMEL_CASE.sub(" ", _IN.sub(" in ", text))
    letters = unicodedata.normalize("NFKD", spaced).casefold().replace("/", " per ")
    plain = "".join(c for c in letters if not unicodedata.combining(c)).translate(_LOOK_ALIKES)
    return tuple(re.findall(r"[^\W_]+|[°%#]", plain))


def squashed(text: str) -> str:
    """The words of a text run together, so that "Mid-span" and "midspan" are equal."""
    return "".join(words(text))


def phrases(listing: str) -> Iterator[tuple[str, ...]]:
    """The phrases of a list such as "sag, shield|screen radius", where "|" means "or"."""
    for phrase in filter(str.strip, listing.split(",")):
        for choice in product(*(word.split("|") for word in phrase.split())):
            yield words(" ".join(choice))


def is_slip(typed: str, meant: str) -> bool:
    """Whether one letter is missing, added, wrong or swapped with its neighbour.

    Another first letter makes another word, as in "power" and "tower".
    """
    if abs(len(typed) - len(meant)) > 1 or typed[1:] == meant[1:] or len(meant) < 4:
        return False
    pairs = enumerate(zip(typed, meant, strict=False))
    first = next((i for i, (a, b) in pairs if a != b), min(len(typed), len(meant)))
    a, b = typed[first:], meant[first:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
