"""From the bytes of a text file to its rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from ..errors import InputError

DELIMITERS = ",;\t|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{number}" for number in (1252, 1251, 1250, 866, *range(1253, 1259))]


def _code_page(raw: bytes) -> str:
    """The likeliest Windows code page. The choice can change labels, never numbers."""
    # Statistics fail on a few short labels, so the common case is settled by shape: Cyrillic
    # words lie wholly above ASCII, while accented Latin letters sit among plain ones.
    words = [word for word in re.findall(rb"[A-Za-z\xc0-\xff]+", raw) if not word.isascii()]
    upper = sum(min(word) >= 0xC0 for word in words)
    usual = "cp1251" if 2 * upper > len(words) else "cp1252"

    from charset_normalizer import from_bytes

    labels = b" ".join(
        cell for cell in re.split(rb"[,;\t\r\n]", raw[:200_000]) if not cell.isascii()
    )
    matches = from_bytes(labels, cp_isolation=_CODE_PAGES)
    best = matches.best()
    if best is None or any(usual in match.could_be_from_charset for match in matches):
        return usual
    return best.encoding if len(labels) > 30 else usual


def decode(raw: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    declared = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), encoding)
    if not declared and b"\0" in raw:
        declared = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        return raw.decode(declared or "utf-8"), None
    except LookupError:
        raise InputError(f"there is no encoding named {declared!r}") from None
    except UnicodeDecodeError as error:
        if declared:
            raise InputError(f"byte {error.start} is not valid {declared} text") from None
    guess = _code_page(raw)
    return raw.decode(guess, errors="replace"), guess


def rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with its row number, counted as a spreadsheet would show it."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error as error:
        raise InputError(f"row {number + 1} cannot be read ({error}); is a quote open?") from None
