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
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from linefields.errors import InputError

MAX_UNPACKED_BYTES = 100_000_000
_MAX_COLUMNS = 256
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_TRUE = ("1", "true")


class Uncalculated(str):
    """A formula whose value the workbook does not hold."""


class Row(NamedTuple):
    """A row's number, its cells, and how it is set aside: "hidden", "struck through" or not."""

    number: int
    cells: list[Any]
    aside: str = ""

    @property
    def filled(self) -> list[Any]:
        """Its cells that are not empty."""
        return [cell for cell in self.cells if cell is not None]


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


def _text(item: Element) -> str:
    """The text of a cell, which may be in several runs, without its phonetic guide."""
    pieces = item.findall("{*}t") + item.findall("{*}r/{*}t")
    text = "".join(piece.text or "" for piece in pieces)
    return re.sub("_x(00[0-9A-Fa-f]{2})_", lambda code: chr(int(code[1], 16)), text)


def _address(reference: str) -> tuple[int, int]:
    """The row number and the column index of a cell such as "B7"."""
    letters = reference.rstrip("0123456789")
    column = sum(26**place * (ord(c) - 64) for place, c in enumerate(reversed(letters.upper())))
    return int(reference[len(letters) :] or 0), column - 1


def address(row: int, index: int) -> str:
    """The name of a cell, such as "B7"."""
    return (chr(64 + index // 26) if index >= 26 else "") + f"{chr(65 + index % 26)}{row}"


class Workbook:
    """An open workbook. `sheets` maps each name to whether the sheet is visible."""

    def __init__(self, raw: bytes) -> None:
        with _damage_reported():
            self._archive = zipfile.ZipFile(io.BytesIO(raw))
            if sum(item.file_size for item in self._archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB, the limit")
            if "content.xml" in self._archive.namelist():
                raise InputError("it is an OpenDocument file; save it as xlsx or CSV")
            main = dict(self._links("").values())["officeDocument"]
            book, links = fromstring(self._archive.read(main)), self._links(main)
            self._parts = dict(links.values())
            self.sheets: dict[str, bool] = {}
            self._paths: dict[str, str] = {}
            for sheet in book.iterfind("{*}sheets/{*}sheet"):
                kind, path = links[next(v for k, v in sheet.items() if k.endswith("}id"))]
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
        #: For each sheet read to its end: the first row, last row and column of each merged run.
        self.merged: dict[str, list[tuple[int, int, int]]] = {}

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        listing = fromstring(self._archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in listing
        }

    @cached_property
    def _strings(self) -> list[bytes]:
        """The XML of each shared text. Most belong to other sheets, so they are not parsed yet."""
        xml = self._archive.read(self._parts["sharedStrings"])
        if xml.startswith((b"\xff\xfe", b"\xfe\xff")):
            xml = xml.decode("utf-16").encode()
        prefix = re.findall(rb"<(\w+:|)sst\b", xml[:2000])[0]
        return xml.split(b"<" + prefix + b"si")[1:]

    def _string(self, index: int) -> str:
        item = re.sub(rb"(</?)\w+:", rb"\1", b"<si" + self._strings[index])
        return _text(fromstring(item.partition(b"</si>")[0] + b"</si>")) if b"</si>" in item else ""

    @cached_property
    def _styles(self) -> dict[str, tuple[bool, bool]]:
        """For each style, whether it shows a date and whether it strikes through."""
        if "styles" not in self._parts:
            return {}
        styles = fromstring(self._archive.read(self._parts["styles"]))
        dates = dict.fromkeys(_DATE_FORMATS, True)
        for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
            code = re.sub(r'"[^"]*"|\[[^]]*]|[\\_*].', "", custom.get("formatCode", ""))
            dates[int(custom.attrib["numFmtId"])] = bool(re.search("[dmyhs]", code, re.IGNORECASE))
        struck = {
            index
            for index, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
            if any(line.get("val", "1") in _TRUE for line in font.iterfind("{*}strike"))
        }
        return {
            str(index): (
                dates.get(int(style.get("numFmtId", 0)), False),
                int(style.get("fontId", 0)) in struck,
            )
            for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }

    def _value(self, cell: Element, is_date: bool) -> Any:
        parts = {_tag(part): part for part in cell}
        kind, stored = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        if "f" in parts and kind == "n":
            # Programs that write workbooks store nothing, or 0, and ask Excel to calculate.
            formula = parts["f"].text or ""
            if stored is None or (self._never_calculated and stored == "0" != formula):
                return Uncalculated(f"={formula}")
        if "is" in parts:
            return _text(parts["is"])
        if stored is None:
            return None
        if kind == "s":
            return self._string(int(stored))
        if kind == "b":
            return stored in _TRUE
        if kind != "n":
            return stored
        number = int(stored) if stored.lstrip("-").isdigit() else float(stored)
        return self._epoch + timedelta(days=min(abs(number), 2e6)) if is_date else number

    def _row(self, number: int, row: Element) -> Row:
        values, struck, index = {}, False, -1
        for cell in row:
            index = _address(cell.attrib["r"])[1] if "r" in cell.attrib else index + 1
            if len(cell) and index < _MAX_COLUMNS:
                is_date, is_struck = self._styles.get(cell.get("s", "0"), (False, False))
                values[index] = self._value(cell, is_date)
                struck |= is_struck and values[index] is not None
        hidden = row.get("hidden") in _TRUE or float(row.get("ht", 1)) == 0
        cells = [values.get(index) for index in range(max(values, default=-1) + 1)]
        return Row(number, cells, "hidden" if hidden else "struck through" if struck else "")

    def rows(self, sheet: str) -> Iterator[Row]:
        """The rows of a sheet. The file is unpacked only as far as they are asked for."""
        number, merged = 0, []
        with _damage_reported(), self._archive.open(self._paths[sheet]) as stream:
            for _, element in iterparse(stream):
                if _tag(element) == "row":
                    number = int(element.get("r", number + 1))
                    yield self._row(number, element)
                    element.clear()
                elif _tag(element) == "mergeCell":
                    corners = [_address(corner) for corner in element.attrib["ref"].split(":")]
                    (top, left), (bottom, right) = corners[0], corners[-1]
                    if left == right:
                        merged.append((top, bottom, left))
        self.merged[sheet] = merged
