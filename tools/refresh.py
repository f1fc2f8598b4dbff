"""Rewrite what the tests compare against: recorded values, stored outputs and figure data."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from linefields.chapters.folders import json_bytes
from linefields.chapters.notebook import OUTPUT_ROOT
from linefields.resources import BOOK, DATA, PAPERS, chapter_module


def execute(path: Path, root: Path) -> Any:
    """Run a notebook, saving its files under `root`, and return it with its outputs."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False).execute(env=os.environ | {OUTPUT_ROOT: str(root)})
    notebook.metadata.language_info = {"name": "python"}  # without this machine's version
    return notebook


def figure_tables(root: Path) -> list[Path]:
    """The plotted numbers under `root`, as relative paths."""
    return sorted(pdf.with_suffix(".csv").relative_to(root) for pdf in root.glob("*/*.pdf"))


def main() -> None:
    """Stored notebooks and figure data change only once every notebook has run."""
    recorded = {
        name: {
            key: float(f"{round(value, 12):.9g}")
            for key, value in chapter_module(name).evidence().items()
        }
        for name in PAPERS
    }
    (DATA / "recorded.json").write_bytes(json_bytes(recorded))
    with tempfile.TemporaryDirectory() as scratch:
        root, executed = Path(scratch), {}
        for path in sorted(BOOK.glob("*.ipynb")):
            print(path.name, flush=True)
            executed[path] = execute(path, root)
        for path, notebook in executed.items():
            nbformat.write(notebook, path)
        shutil.rmtree(DATA / "figures", ignore_errors=True)
        for table in figure_tables(root):
            (DATA / "figures" / table).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / table, DATA / "figures" / table)


if __name__ == "__main__":
    main()
