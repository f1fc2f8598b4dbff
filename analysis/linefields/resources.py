"""Where the chapters and the data are, installed or in a checkout."""

from importlib import import_module
from pathlib import Path
from types import ModuleType

from .errors import InputError, suggestion

_PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (_PACKAGE / "book").is_dir()
ROOT = _PACKAGE.parents[1] if IN_CHECKOUT else _PACKAGE
BOOK = ROOT / "book"
DATA = ROOT / "data"

PAPERS = ("bonded_shields", "loop_length", "single_loop", "shielded_busduct", "conductor_sag")
CHAPTERS = (*PAPERS, "your_line")


def chapter_module(name: str) -> ModuleType:
    """The module that holds a chapter's `Parameters`."""
    if name not in CHAPTERS:
        raise InputError(f"there is no chapter {name!r}; {suggestion(name, CHAPTERS)}")
    return import_module(
        f"linefields.papers.{name}" if name in PAPERS else "linefields.corridor.study"
    )
