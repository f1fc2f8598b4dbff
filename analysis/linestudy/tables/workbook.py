"""From the bytes of an xlsx workbook to its rows, as a stream.

openpyxl cannot do this job. Its streaming mode hides merged cells and hidden rows, gives either a
formula or its value, and loads the texts of every sheet. Its other mode builds every cell.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from linefields.errors import InputError

from . import number_formats
from .cell_kinds import Failed, Uncalculated, address
from .spelling import raised

MAX_UNPACKED_BYTES = 100_000_000
MAX_COLUMNS = 256
_TRUE = ("1", "true")


class Row(NamedTuple):
    """A row's number, its cells, and how it is set aside: "hidden", "struck through" or not."""

    number: int
    cells: list[Any]
    aside: str = ""
    #: Whether a part of a cell's text is struck through, and has been left out.
    is_amended: bool = False

    @property
    def filled(self) -> list[Any]:
        """Its cells that are not empty."""
        return [cell for cell in self.cells if cell is not None]


class Block(NamedTuple):
    """Merged cells: their first and last row number, and their first and last column index."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Appearance:
    """What a sheet does to its cells. It is complete once all its rows have been read."""

    merged: list[Block] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    #: The name of the first filled cell beyond the last column that is read, if there is one.
    far_cell: str = ""


class _Style(NamedTuple):
    number_format: str = ""
    is_struck: bool = False


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways, deep in its parsers
        raise InputError(f"it is not a readable xlsx workbook ({error})") from None


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_hidden(line: Element, size: str) -> bool:
    """Whether a row or a column is hidden, or has a height or a width of nothing."""
    return line.get("hidden") in _TRUE or float(line.get(size, 1)) == 0


def _is_struck(font: Element) -> bool:
    return any(line.get("val", "1") in _TRUE for line in font.iterfind("{*}strike"))


def _text(item: Element, is_cell_struck: bool) -> tuple[str, str]:
    """The text of a cell that stands, and that which is struck through. Neither is phonetic."""
    texts = {False: "", True: ""}
    for run in (item, *(part for part in item if _tag(part) == "r")):
        parts = {_tag(part): part for part in run}
        text, font = (parts["t"].text or "") if "t" in parts else "", parts.get("rPr")
        text = re.sub("_x(00[0-9A-Fa-f]{2})_", lambda code: chr(int(code[1], 16)), text)
        is_struck = is_cell_struck if font is None else _is_struck(font)
        shift = None if font is None else font.find("{*}vertAlign")
        script = "" if shift is None else shift.get("val")
        # A lowered digit belongs to a symbol such as U0, but it is no digit of a number.
        if script == "superscript" or (script == "subscript" and texts[is_struck][-1:].isdigit()):
            text = raised(text)
        texts[is_struck] += text
    return texts[False], texts[True]


def _part_name(path: str) -> str:
    """A path inside the archive, in the one form in which paths are compared."""
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()


def _address(reference: str) -> tuple[int, int]:
    """The row number and the column index of a cell such as "B7"."""
    letters = reference.rstrip("0123456789")
    column = sum(26**place * (ord(c) - 64) for place, c in enumerate(reversed(letters.upper())))
    return int(reference[len(letters) :] or 0), column - 1


class Workbook:
    """An open workbook. `sheets` maps each name to whether the sheet is visible."""

    def __init__(self, raw: bytes) -> None:
        with _damage_reported():
            self._archive = zipfile.ZipFile(io.BytesIO(raw))
            if sum(item.file_size for item in self._archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB, the limit")
            self._names = {_part_name(name): name for name in self._archive.namelist()}
            if "content.xml" in self._names:
                raise InputError("it is an OpenDocument file; save it as xlsx or CSV")
            main = dict(self._links("").values())["officeDocument"]
            book, links = fromstring(self._read(main)), self._links(main)
            self._parts = dict(links.values())
            self.sheets: dict[str, bool] = {}
            self._paths: dict[str, str] = {}
            for sheet in book.iterfind("{*}sheets/{*}sheet"):
                link = next((v for k, v in sheet.items() if k.endswith("}id")), "")
                kind, path = links[link] if link else ("", "")  # an old macro sheet has no part
                if kind == "worksheet":
                    self.sheets[sheet.attrib["name"]] = sheet.get("state", "visible") == "visible"
                    self._paths[sheet.attrib["name"]] = path
        settings = {k: v for e in book if _tag(e) in ("calcPr", "workbookPr") for k, v in e.items()}
        self._never_calculated = settings.get("fullCalcOnLoad") in _TRUE
        self._epoch = datetime(
            *(1904, 1, 1) if settings.get("date1904") in _TRUE else (1899, 12, 30)
        )
        #: Whether the saved values of formulas may be out of date.
        self.stale = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in (
            "0",
            "false",
        )

    def _name(self, part: str) -> str:
        """The name under which the archive holds a part."""
        if part not in self._names:
            raise InputError(f"it is not a readable xlsx workbook (its part {part} is missing)")
        return self._names[part]

    def _read(self, part: str) -> bytes:
        return self._archive.read(self._name(part))

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        listing = fromstring(self._read(posixpath.join(folder, "_rels", f"{name}.rels")))
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                _part_name(posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))),
            )
            for link in listing
        }

    @cached_property
    def _strings(self) -> list[bytes]:
        """The XML of each shared text. Most belong to other sheets, so they are not parsed yet."""
        xml = self._read(self._parts["sharedStrings"])
        if xml.startswith((b"\xff\xfe", b"\xfe\xff")):
            xml = xml.decode("utf-16").encode()
        prefix = re.findall(rb"<(\w+:|)sst\b", xml[:2000])[0]
        return xml.split(b"<" + prefix + b"si")[1:]

    def _string(self, index: int) -> Element:
        item = re.sub(rb"(</?)\w+:", rb"\1", b"<si" + self._strings[index])
        return fromstring(item.partition(b"</si>")[0] + b"</si>" if b"</si>" in item else b"<si/>")

    @cached_property
    def _styles(self) -> dict[str, _Style]:
        if "styles" not in self._parts:
            return {}
        styles = fromstring(self._read(self._parts["styles"]))
        codes = number_formats.BUILT_IN | {
            int(custom.attrib["numFmtId"]): custom.get("formatCode", "")
            for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
        struck = {index for index, font in fonts if _is_struck(font)}
        return {
            str(index): _Style(
                codes.get(int(style.get("numFmtId", 0)), ""), int(style.get("fontId", 0)) in struck
            )
            for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }

    def _is_uncalculated(self, kind: str, parts: dict[str, Element]) -> bool:
        """Programs that write workbooks store nothing, or 0, and ask Excel to calculate."""
        if "f" not in parts or "is" in parts:
            return False
        if "v" not in parts:
            return True
        if stored := parts["v"].text:
            return self._never_calculated and stored == "0" != parts["f"].text and kind != "s"
        return self._never_calculated or kind != "str"  # a formula may well give an empty text

    def _number(self, stored: str, code: str) -> float | datetime:
        number = int(stored) if stored.lstrip("-").isdigit() else float(stored)
        if code and number_formats.shows_date(code):
            return self._epoch + timedelta(days=min(abs(number), 2e6))
        return number_formats.shown(number, code) if code else number

    def _value(self, cell: Element, style: _Style) -> Any:
        """The value of a cell. For a text that may have several runs, it is their element."""
        parts = {_tag(part): part for part in cell}
        kind, stored = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        if self._is_uncalculated(kind, parts):
            return Uncalculated(f"={parts['f'].text or ''}")
        if "is" in parts or stored is None:
            return parts.get("is")
        match kind:
            case "n":
                return self._number(stored, style.number_format)
            case "s":
                return self._string(int(stored))
            case "b":
                return stored in _TRUE
            case "d":
                return datetime.fromisoformat(stored if "-" in stored else f"1899-12-30T{stored}")
            case "e":
                return Failed(stored)
        return stored

    def _row(self, number: int, row: Element, appearance: Appearance) -> Row:
        values, is_struck, is_amended, index = {}, False, False, -1
        for cell in row:
            index = _address(cell.attrib["r"])[1] if "r" in cell.attrib else index + 1
            style = self._styles.get(cell.get("s", "0"), _Style())
            value = self._value(cell, style) if len(cell) else None
            if isinstance(value, Element):
                standing, struck = _text(value, style.is_struck)
                value = standing if standing.strip() else struck
                is_struck |= bool(struck.strip() and not standing.strip())
                is_amended |= bool(struck.strip() and standing.strip())
            else:
                is_struck |= style.is_struck and value is not None
            if value is not None and index < MAX_COLUMNS:
                values[index] = value
            elif value not in (None, ""):
                appearance.far_cell = appearance.far_cell or cell.get("r", address(number, index))
        cells = [values.get(index) for index in range(max(values, default=-1) + 1)]
        aside = "hidden" if _is_hidden(row, "ht") else "struck through" if is_struck else ""
        return Row(number, cells, aside, is_amended)

    def rows(self, sheet: str, appearance: Appearance | None = None) -> Iterator[Row]:
        """The rows of a sheet. The file is unpacked only as far as they are asked for."""
        number, appearance = 0, appearance or Appearance()
        with _damage_reported(), self._archive.open(self._name(self._paths[sheet])) as stream:
            for _, element in iterparse(stream):
                tag = _tag(element)
                if tag == "row":
                    number = int(element.get("r", number + 1))
                    yield self._row(number, element, appearance)
                    element.clear()
                elif tag == "mergeCell":
                    corners = [_address(corner) for corner in element.attrib["ref"].split(":")]
                    appearance.merged.append(Block(*corners[0], *corners[-1]))
                elif tag == "col" and _is_hidden(element, "width"):
                    first, last = int(element.attrib["min"]), int(element.attrib["max"])
                    appearance.hidden_columns.update(range(first - 1, min(last, MAX_COLUMNS)))
