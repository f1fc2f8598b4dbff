"""The objects through which a notebook reads its parameters, shows its work and saves it."""

import os
from base64 import b64encode
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..figures.plot import Plot
from ..parameters import ChapterParameters, Results
from ..resources import BOOK_CHAPTERS, chapter_module
from . import provenance
from .display import Described, glue, quote
from .findings import computed
from .folders import PROVENANCE, RESULTS, json_bytes, require_writable, write_files
from .ledger import ChapterClaims, Ledger

#: If this variable names a folder, a notebook with no `output_dir` saves in a subfolder of it.
OUTPUT_ROOT = "LINEFIELDS_OUTPUT_ROOT"


def _default_folder(name: str) -> Path | None:
    return Path(root, name) if (root := os.environ.get(OUTPUT_ROOT)) else None


def _output_folder(given: object) -> Path:
    """papermill's -p turns 2026_03 into 202603 and 1.10 into 1.1, and the name is then lost."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(
            f"output_dir: the name arrived as the value {given!r}, which may not be what you "
            "typed; pass it as text, with -r output_dir NAME or -p output_dir ./NAME"
        )
    folder = Path(given).expanduser()
    require_writable("output_dir", folder)
    return folder


class Page:
    """One run of a notebook: the figures that it has shown and the files that it will save."""

    def __init__(self, name: str) -> None:
        self.name, self._folder = name, _default_folder(name)
        self._case: ChapterParameters | None = None
        self._files: dict[str, bytes] = {}
        self._pictures: dict[str, bytes] = {}

    def show(self, plot: Plot, *, keep: bool = True) -> None:
        """Display a figure, under its name for the book's captions.

        One that is not to `keep` illustrates the book's own example, so it stays out of a
        reader's `output_dir`.
        """
        picture = self._pictures[plot.name] = plot.png()
        bundle = {"image/png": b64encode(picture).decode(), "text/plain": f"<{plot.name}>"}
        glue(plot.name, bundle, visible=True)
        if self._folder and (keep or self._folder == _default_folder(self.name)):
            self._files[f"{plot.name}.png"] = picture
            self._files[f"{plot.name}.pdf"] = plot.pdf()
            self._files[f"{plot.name}.csv"] = plot.csv().encode()

    def picture(self, name: str) -> bytes:
        """The PNG of a figure that has been shown; KeyError if it has not."""
        return self._pictures[name]

    def attach(self, name: str, text: str) -> None:
        """Add a file to those that `save` writes."""
        self._files[name] = text.encode()

    def provenance(self) -> dict[str, Any]:
        """The record of this run."""
        return provenance.record(self.name, self._case)

    def save(self) -> None:
        """Write everything, if there is a folder to write to. Nothing is written earlier."""
        if self._folder:
            files = self._files | {PROVENANCE: json_bytes(self.provenance())}
            write_files(self._folder, files, sparing=self._case.input_files() if self._case else ())


class Chapter(Page):
    """A page with parameters. Make it in the cell just before the one tagged `parameters`."""

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        super().__init__(name)
        self._module = chapter_module(name)
        self._namespace, self._before = namespace, set(namespace)

    def parameters(self) -> Any:
        """Check the parameters as the notebook and papermill have set them.

        papermill only warns of a misspelt name, but it does define it, so any name that is new
        since this object was made must be a parameter. Later calls, in a live notebook whose
        other cells have run, look at the known names only.
        """
        model = self._module.Parameters
        fresh = set() if self._case else self._namespace.keys() - self._before - {"output_dir"}
        values = {
            name: value
            for name, value in self._namespace.items()
            if (name in model.model_fields or name in fresh)
            and value is not self
            and not name.startswith(("_", "PAPERMILL_"))
        }
        self._case = model.read(values)
        self._folder = _default_folder(self.name)
        if (folder := self._namespace.get("output_dir")) not in (None, ""):
            self._folder = _output_folder(folder)
        return self._case

    def save(self) -> None:
        """Give the prose its numbers, and write everything.

        The numbers come last because papermill checks all earlier outputs again at every cell.
        """
        if self.name in BOOK_CHAPTERS:
            quote(computed(self.name))
        super().save()

    def inputs(self) -> Described:
        """The parameters as they were read."""
        return Described("Input", dict(self._case or {}), self._module.Parameters.quantities())

    def claims(self) -> Ledger:
        """This chapter's rows of the ledger, shown as a count of their verdicts."""
        ledger = ChapterClaims.recompute(self.name)
        self.attach("claims.json", ledger.to_json())
        return ledger

    def results(self, results: Results) -> Described:
        """Keep the result keys for `save`, and return them as a sentence and a list."""
        self._files[RESULTS] = json_bytes(results)
        sentence = self._module.summary(self._case, results)
        return Described("Result", results, self._module.RESULTS, sentence)
