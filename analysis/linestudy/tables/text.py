"""From the bytes of a text file to its rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from linefields.errors import InputError

DELIMITERS = ",;\t|"
_END = "\uffff"  # not a character, so no file holds it
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [*(f"cp{n}" for n in (*range(1250, 1259), 866, 932, 949, 950)), "gbk"]
_SIGNS = re.compile(r"[°№²³µ±×·«»“”‘’–—…\u00a0]")


def _plausible(text: str, cyrillic: bool) -> bool:
    """Whether the words look like Cyrillic, or like Latin with a few accents."""
    words = [
        w for w in re.findall(r"[A-Za-z\x80-\uffff]+", _SIGNS.sub(" ", text)) if not w.isascii()
    ]
    letters = "[A-Za-zА-яЁёІіЇїЄєҐґ]+" if cyrillic else "[A-Za-zÀ-ÿŒœ]+"
    shapely = all(re.fullmatch(letters, word) for word in words)
    unmixed = sum(not re.search("[A-Za-z]", word) for word in words)
    return shapely and (2 * unmixed > len(words)) == cyrillic


def _code_page(raw: bytes) -> str:
    """The likeliest code page. The choice can change labels, never numbers."""
    cells = re.split(rb"[,;\t\r\n]", raw[:200_000])
    labels = b" ".join(cell for cell in cells if not cell.isascii())
    salvaged = labels.decode("utf-8", errors="replace")
    if sum(not c.isascii() for c in salvaged) > 3 * salvaged.count("\ufffd"):
        return "utf-8"  # with a stray byte
    # Statistics fail on a few short labels, so the two common cases are settled by shape.
    for page in ("cp1252", "cp1251"):
        if _plausible(labels.decode(page, errors="replace"), cyrillic=page == "cp1251"):
            return page

    from charset_normalizer import from_bytes

    best = from_bytes(labels, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def decode(raw: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    declared = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), encoding)
    if not declared and 5 * raw.count(0) > len(raw):
        declared = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    guess = None
    try:
        text = raw.decode(declared or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding named {declared!r}") from None
    except UnicodeDecodeError as error:
        if declared:
            raise InputError(f"byte {error.start} is not valid {declared} text") from None
        guess = _code_page(raw)
        text = raw.decode(guess, errors="replace")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a NUL byte; the file is damaged or is not text")
    return text, guess


def rows(text: str, delimiter: str, *, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
    """Each record with its row number, counted as a spreadsheet would show it.

    A quote that is never closed swallows all later rows; if `strict`, that is an error.
    """
    lines = io.StringIO(f"{text}\n{_END}", newline="")
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
        ):
            if cells == [_END]:
                return
            if strict and cells and cells[-1].endswith(_END):
                raise InputError(f"row {number}, column {len(cells)}: a quote is never closed")
            yield number, cells
    except csv.Error as error:
        raise InputError(f"row {number + 1} cannot be read ({error}); is a quote open?") from None
