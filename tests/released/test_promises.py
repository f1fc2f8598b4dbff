"""What was written against version 0.1.0, or stored by it, still works.

`samples` holds that version's notebooks without their outputs, its results at the defaults, its
claims' anchors, and a sweep that it left unfinished, of which only the JSON files are kept.
"""

import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from helpers import invoke, page_text, records
from nbclient import NotebookClient

from linefields.chapters.ledger import Ledger
from linefields.chapters.notebook import OUTPUT_ROOT
from linefields.chapters.plain import plain

SAMPLES = Path(__file__).parent / "samples"
NOTEBOOKS = sorted(SAMPLES.glob("notebooks/*.ipynb"))
RESULTS = json.loads((SAMPLES / "results.json").read_bytes())
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def assert_same_results(found, released):
    """Numbers and verdicts keep their values; sentences may be reworded."""
    assert released.keys() <= found.keys()
    for key, value in released.items():
        if key.endswith("verdict") or value in (None, []):
            assert found[key] == value, key
        elif not isinstance(value, str):
            assert found[key] == pytest.approx(value, rel=1e-6, abs=1e-15), key


@pytest.mark.slow
@each_notebook
def test_a_saved_copy_of_a_notebook_runs_and_gives_its_results(path, tmp_path, monkeypatch):
    monkeypatch.setenv(OUTPUT_ROOT, str(tmp_path))
    notebook = NotebookClient(nbformat.read(path, 4)).execute()
    assert "{glue" not in json.dumps(plain(notebook))  # so every number that it quotes exists
    if path.stem in RESULTS:
        found = json.loads((tmp_path / path.stem / "results.json").read_bytes())
        assert_same_results(found, RESULTS[path.stem])


@each_notebook
def test_the_anchors_of_figures_remain(path):
    anchors = re.compile(r":name: ([\w-]+)")
    released = set(anchors.findall(path.read_text(encoding="utf-8")))
    assert released <= set(anchors.findall(page_text(path.name)))


@pytest.mark.slow
def test_the_anchors_of_claims_remain():
    released = set((SAMPLES / "claims.txt").read_text().split())
    assert len(released) == 24
    assert released <= {claim.id for claim in Ledger.recompute().claims}


@pytest.mark.slow
def test_a_stored_sweep_resumes_and_its_unchecked_met_is_put_in_doubt(tmp_path):
    folder = shutil.copytree(SAMPLES / "sweep", tmp_path / "sweep")
    stored = {path: path.read_bytes() for path in folder.glob("out/cases/*/*")}
    before = records((folder / "out" / "results.csv").read_text(encoding="utf-8"))

    result = invoke("sweep", "your_line", folder / "cases.csv", "--out", folder / "out")
    assert result.exit_code == 0, result.stderr
    after = records((folder / "out" / "results.csv").read_text(encoding="utf-8"))
    assert {path: path.read_bytes() for path in stored} == stored
    assert [row["folder"] for row in after] == [row["folder"] for row in before]
    assert all(old.items() <= new.items() for old, new in zip(before[:3], after, strict=False))
    assert [(row["status"], row["verdict"], row["overall_verdict"]) for row in after] == [
        ("ok", "exceeded", "exceeded"),
        ("ok", "met", "undecided"),
        ("ok", "met", "undecided"),
        ("ok", "exceeded", "exceeded"),
    ]
