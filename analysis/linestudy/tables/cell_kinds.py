"""The cells of a spreadsheet that are neither a plain number nor a plain text."""

import re

#: "#REF!", "#NAME?", "#N/A" and LibreOffice's "Err:502", in the language of any spreadsheet.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/.]*[!?]|#\w/\w|#NV|#YOK|#HIÁNYZIK|#GETTING_DATA")
_NUMBERED_ERROR = re.compile(r"(Err|Fehler|Ошибка|Помилка):\d{3}")


class Unreadable(str):
    """A cell that stands for a value which the file does not hold."""


class Uncalculated(Unreadable):
    """A formula that was saved without its value."""


class Failed(Unreadable):
    """A spreadsheet's error value, such as #N/A."""


def is_error_text(text: str) -> bool:
    """Whether a text is an error value, as a spreadsheet exports or pastes it."""
    if text.startswith("#"):
        return text.isupper() and bool(_ERROR.fullmatch(text))
    return text[-4:-3] == ":" and bool(_NUMBERED_ERROR.fullmatch(text))


class Formatted(float):
    """A number as its number format shows it, but not rounded."""

    #: What the format writes before and after it.
    before = ""
    after = ""
    #: The format, if it shows anything other than this number and a unit.
    puzzling_format = ""

    def __str__(self) -> str:
        return f"{self.before}{float(self):.15g}{self.after}"

    def __repr__(self) -> str:
        return repr(str(self))


def address(row: int, index: int) -> str:
    """The name of a cell, such as "B7"."""
    return (chr(64 + index // 26) if index >= 26 else "") + f"{chr(65 + index % 26)}{row}"


def why_unreadable(cell: Unreadable, row: int, index: int) -> str:
    """The error message for such a cell."""
    if isinstance(cell, Failed):
        return f"cell {address(row, index)} shows the spreadsheet error {cell}; correct its formula"
    return (
        f"the formula in cell {address(row, index)} has not been calculated; open the workbook, "
        "recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it"
    )
