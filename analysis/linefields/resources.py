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

TITLES = {
    "bonded_shields": "Bonded shields",
    "single_loop": "A single loop with two cores",
    "loop_length": "The length of a loop",
    "shielded_busduct": "A shielded busduct",
    "conductor_sag": "Conductor sag",
}
PAPERS = tuple(TITLES)
#: The chapters that teach from a worked example: the papers', and the closing one that has none.
BOOK_CHAPTERS = (*PAPERS, "choosing")
#: The tool's chapters. Their modules are loaded by name, and only when one of them is run.
_STUDIES = {"your_line": "linestudy.studies.line", "your_site": "linestudy.studies.site"}
CHAPTERS = (*BOOK_CHAPTERS, *_STUDIES)


def chapter_module(name: str) -> ModuleType:
    """The module that holds a chapter's `Parameters`, `results`, `RESULTS` and `summary`."""
    if name not in CHAPTERS:
        raise InputError(f"there is no chapter {name!r}; {suggestion(name, CHAPTERS)}")
    package = "linefields.papers" if name in PAPERS else "linefields"
    return import_module(_STUDIES.get(name, f"{package}.{name}"))
