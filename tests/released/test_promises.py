"""What was written against a release, or stored by it, still works.

`samples` has a folder for each release: its API page, its notebooks without their outputs, its
results at the defaults, its claims' anchors, and a sweep that it left unfinished, with the tables
that the sweep reads. Of each finished case, only the JSON files are kept.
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
from linestudy.runs.plain import plain

SAMPLES = Path(__file__).parent / "samples"
NOTEBOOKS = sorted(SAMPLES.glob("*/notebooks/*.ipynb"))
each_notebook = pytest.mark.parametrize(
    "path", NOTEBOOKS, ids=lambda path: f"{path.parents[1].name}-{path.stem}"
)


def assert_same_results(found, released):
    """Numbers and verdicts keep their values; sentences may be reworded."""
    assert released.keys() <= found.keys()
    for key, value in released.items():
        if key.endswith("verdict") or value in (None, []):
            assert found[key] == value, key
        elif not isinstance(value[0] if isinstance(value, list) else value, str):
            assert found[key] == pytest.approx(value, rel=1e-6, abs=1e-15), key


@pytest.mark.slow
@each_notebook
def test_a_saved_copy_of_a_notebook_runs_and_gives_its_results(path, tmp_path, monkeypatch):
    monkeypatch.setenv(OUTPUT_ROOT, str(tmp_path))
    notebook = NotebookClient(nbformat.read(path, 4)).execute()
    assert "{glue" not in json.dumps(plain(notebook))  # so every number that it quotes exists
    released = json.loads((path.parents[1] / "results.json").read_bytes())
    if path.stem in released:
        found = json.loads((tmp_path / path.stem / "results.json").read_bytes())
        assert_same_results(found, released[path.stem])


@each_notebook
def test_the_anchors_of_figures_remain(path):
    anchors = re.compile(r":name: ([\w-]+)")
    released = set(anchors.findall(path.read_text(encoding="utf-8")))
    assert released <= set(anchors.findall(page_text(path.name)))


@pytest.mark.slow
def test_the_anchors_of_claims_remain():
    released = {name for path in SAMPLES.glob("*/claims.txt") for name in path.read_text().split()}
    assert len(released) == 40
    assert released <= {claim.id for claim in Ledger.recompute().claims}


def resumed(release, chapter, tmp_path):
    """The rows of a release's unfinished sweep, before it is resumed and after."""
    folder = shutil.copytree(SAMPLES / release / "sweep", tmp_path / "sweep")
    stored = {path: path.read_bytes() for path in folder.glob("out/cases/*/*")}
    before = records((folder / "out" / "results.csv").read_text(encoding="utf-8"))

    result = invoke("sweep", chapter, folder / "cases.csv", "--out", folder / "out")
    assert result.exit_code == 0, result.stderr
    after = records((folder / "out" / "results.csv").read_text(encoding="utf-8"))
    assert {path: path.read_bytes() for path in stored} == stored
    assert [row["folder"] for row in after] == [row["folder"] for row in before]
    for old, new in zip(before, after, strict=True):
        assert old["status"] == "pending" or old.items() <= new.items()
    return before, after


def verdicts(rows):
    return [(row["status"], row["verdict"], row["overall_verdict"]) for row in rows]


@pytest.mark.slow
def test_a_stored_sweep_resumes_and_its_unchecked_met_is_put_in_doubt(tmp_path):
    _, after = resumed("0.1.0", "your_line", tmp_path)
    assert verdicts(after) == [
        ("ok", "exceeded", "exceeded"),
        ("ok", "met", "undecided"),
        ("ok", "met", "undecided"),
        ("ok", "exceeded", "exceeded"),
    ]


@pytest.mark.slow
def test_a_stored_sweep_of_sites_resumes_with_its_tables_and_its_presets(tmp_path):
    before, after = resumed("0.2.0", "your_site", tmp_path)
    assert [row["status"] for row in before] == ["ok", "ok", "pending", "pending"]
    assert verdicts(after) == [("ok", word, word) for word in ("exceeded", "met") * 2]
    # The release computed the second row, and today's code the third, with the same loops table.
    assert float(after[2]["b_peak_ut"]) == pytest.approx(float(before[1]["b_peak_ut"]), rel=1e-6)


def test_the_tables_and_the_presets_of_a_release_give_its_results():
    from linefields.route.study import site

    folder = SAMPLES / "0.2.0" / "sweep"
    files = {"places": "places.csv", "loops": "loop.csv", "preset_file": "presets.toml"}
    paths = {name: str(folder / file) for name, file in files.items()}
    found = site(folder / "route.csv", preset="works", height_m=0.5, **paths)
    stored = records((folder / "out" / "results.csv").read_text(encoding="utf-8"))[1]["folder"]
    assert_same_results(found, json.loads((folder / "out" / stored / "results.json").read_bytes()))
