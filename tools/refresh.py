"""Rewrite what the tests compare against: recorded values, stored outputs and figure data.

With names of pages as arguments, only those are refreshed.
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from linefields.chapters.findings import OwnFindings
from linefields.chapters.folders import json_bytes
from linefields.chapters.notebook import OUTPUT_ROOT
from linefields.chapters.reference import parameters_cell
from linefields.resources import BOOK, CHAPTERS, DATA, PAPERS, chapter_module

#: What the link that unfolds a cell calls it, by one of its tags or by words in its code.
_FOLDED = {
    "parameters": "the parameters",
    "solution": "the solution",
    " = Chapter(": "the set-up",
    "chapter.parameters()": "how the parameters are read",
    ".show(": "the drawing code",
}


def _write_generated_parts(notebook: Any, name: str) -> None:
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        tags = cell.metadata.get("tags", ())
        if "parameters" in tags:
            cell.source = parameters_cell(name)
        marks = (m for m in _FOLDED if (m in tags if m.isalpha() else m in cell.source))
        if mark := next(marks, None):
            cell.metadata["mystnb"] = {
                f"code_prompt_{verb}": f"{verb.title()} {_FOLDED[mark]}"
                for verb in ("hide", "show")
            }


def execute(path: Path, root: Path) -> Any:
    """Run a notebook, saving its files under `root`, and return it with its outputs."""
    notebook = nbformat.read(path, as_version=4)
    _write_generated_parts(notebook, path.stem)
    client = NotebookClient(notebook, record_timing=False, coalesce_streams=True)
    client.execute(env=os.environ | {OUTPUT_ROOT: str(root)})
    notebook.metadata.language_info = {"name": "python"}  # without this machine's version
    return notebook


def figure_tables(root: Path) -> list[Path]:
    """The plotted numbers under `root`, as relative paths."""
    return sorted(pdf.with_suffix(".csv").relative_to(root) for pdf in root.glob("*/*.pdf"))


def _record(names: list[str]) -> None:
    recorded = json.loads((DATA / "recorded.json").read_bytes())
    for name in (name for name in CHAPTERS if name in names):
        evidence = dict(chapter_module(name).evidence()) if name in PAPERS else {}
        for finding in OwnFindings.recompute(name).findings:
            evidence |= {check.key: check.value for check in finding.checks}
        if evidence:
            recorded[name] = {key: float(f"{round(v, 12):.9g}") for key, v in evidence.items()}
    (DATA / "recorded.json").write_bytes(json_bytes(recorded))


def main(names: list[str]) -> None:
    """Stored notebooks and figure data change only once every notebook has run."""
    names = names or sorted(path.stem for path in BOOK.glob("*.ipynb"))
    _record(names)
    with tempfile.TemporaryDirectory() as scratch:
        root, executed = Path(scratch), {}
        for name in names:
            print(name, flush=True)
            executed[name] = execute(BOOK / f"{name}.ipynb", root)
        for name, notebook in executed.items():
            nbformat.write(notebook, BOOK / f"{name}.ipynb")
            shutil.rmtree(DATA / "figures" / name, ignore_errors=True)
        for table in figure_tables(root):
            (DATA / "figures" / table).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / table, DATA / "figures" / table)


if __name__ == "__main__":
    main(sys.argv[1:])
