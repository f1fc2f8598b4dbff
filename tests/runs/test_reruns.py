"""Chapters as readers rerun them: by papermill from another folder, and by `assess`."""

import hashlib
import json
import re
import sys
from pathlib import Path

import nbformat
import pytest
from helpers import invoke, python

from linefields.chapters.folders import write_files
from linefields.resources import BOOK, ROOT, chapter_module
from linestudy.runs.plain import plain

pytestmark = pytest.mark.slow
OTHER_CASES = {
    "bonded_shields": {
        "layout": "Trefoil",
        "spacing_m": "0,07",
        "shield_resistance_ohm_per_m": "1e-4",
    },
    "loop_length": {"loop_phase_deg": "90"},
    "single_loop": {"loop_half_width_m": "0.2", "frequency_hz": "60"},
    "shielded_busduct": {"wall_thickness_m": "0.002", "spacing_m": "0.61"},
    "conductor_sag": {"suspension_height_m": "8", "span_m": "120"},
}


def papermill(chapter, folder, **parameters):
    """Rerun a chapter as the site offers it for download."""
    pairs = [word for name, value in parameters.items() for word in ("-p", name, value)]
    downloaded = plain(json.loads((BOOK / f"{chapter}.ipynb").read_bytes()))
    (folder / "downloaded.ipynb").write_text(json.dumps(downloaded))
    return python(
        "-m",
        "papermill",
        "downloaded.ipynb",
        "out.ipynb",
        *pairs,
        "-p",
        "output_dir",
        "new/out",
        cwd=folder,
    )


@pytest.mark.parametrize("chapter", OTHER_CASES)
def test_parameters_change_your_case_and_nothing_of_the_paper(chapter, tmp_path, saved):
    run = papermill(chapter, tmp_path, **OTHER_CASES[chapter])
    assert run.returncode == 0, run.stderr
    out, module = tmp_path / "new" / "out", chapter_module(chapter)
    expected = module.results(module.Parameters.read(OTHER_CASES[chapter]))
    assert json.loads((out / "results.json").read_bytes()) == expected
    cells = nbformat.read(tmp_path / "out.ipynb", 4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert not any(output.get("name") == "stderr" for output in outputs)
    sentence = module.summary(module.Parameters.read(OTHER_CASES[chapter]), expected)
    assert any(sentence in output.get("data", {}).get("text/plain", "") for output in outputs)
    for path in [*out.glob("*.csv"), out / "claims.json"]:
        same = path.read_bytes() == (saved / chapter / path.name).read_bytes()
        assert same != path.name.startswith("your_"), path.name


@pytest.mark.parametrize(
    ("name", "value"), [("spacng_m", "1"), ("current_a", "1,000"), ("spacing_m", "0.01")]
)
def test_a_bad_parameter_stops_the_run_and_leaves_earlier_results(name, value, tmp_path):
    write_files(tmp_path / "new" / "out", {"results.json": b"earlier"})
    run = papermill("bonded_shields", tmp_path, **{name: value})
    assert run.returncode != 0
    assert name in run.stderr.strip().splitlines()[-1]
    assert [path.read_bytes() for path in (tmp_path / "new" / "out").iterdir()] == [b"earlier"]


def test_two_runs_give_the_same_bytes(tmp_path, saved):
    result = invoke("reproduce", "loop_length", "--out", tmp_path)
    assert result.exit_code == 0
    assert re.search(r"loop-length-rule +reproduced in part", result.stdout)
    for path in (saved / "loop_length").iterdir():
        assert path.read_bytes() == (tmp_path / "loop_length" / path.name).read_bytes(), path.name


def test_provenance_names_a_table_by_its_hash_and_holds_no_local_path(table, tmp_path):
    path = table("x_m,y_m,current_a,phase_deg\n0,10,500,0\n2,10,500,180\n", "лінія 1.csv")
    result = invoke("assess", path, "--limit-ut", "0,5", "--out", tmp_path / "out")
    assert result.exit_code == 0, result.stderr
    record = json.loads((tmp_path / "out" / "provenance.json").read_bytes())
    assert record["parameters"]["table"] == "лінія 1.csv"
    assert record["inputs"]["table"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert {"numpy", "scipy", "python"} <= set(record["libraries"])
    for name in ("provenance.json", "results.json", "report.html", "your_line.ipynb"):
        text = (tmp_path / "out" / name).read_text(encoding="utf-8")
        assert not any(local in text for local in (str(tmp_path), str(ROOT), "{glue")), name


def test_commands_use_their_own_python_whatever_kernel_is_called_python3(tmp_path, monkeypatch):
    other = {
        "argv": ["no-such-python", "{connection_file}"],
        "display_name": "",
        "language": "python",
    }
    write_files(tmp_path / "kernels" / "python3", {"kernel.json": json.dumps(other).encode()})
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    result = invoke("reproduce", "shielded_busduct", "--out", tmp_path / "out")
    assert result.exit_code == 0, result.stderr
    executed = json.loads((tmp_path / "out/shielded_busduct/shielded_busduct.ipynb").read_bytes())
    assert executed["metadata"]["kernelspec"]["name"] == "python3"


def test_a_folder_name_that_papermill_turned_into_a_number_is_refused(tmp_path):
    notebook = BOOK / "bonded_shields.ipynb"
    run = python(
        "-m", "papermill", notebook, "out.ipynb", "-p", "output_dir", "2026_03", cwd=tmp_path
    )
    assert run.returncode != 0
    assert "-r output_dir" in run.stderr.strip().splitlines()[-1]
    assert [path.name for path in tmp_path.iterdir()] == ["out.ipynb"]


@pytest.mark.skipif(sys.platform == "win32", reason="reads POSIX rights")
def test_output_is_staged_in_a_folder_with_ordinary_rights(tmp_path, monkeypatch):
    rights, replace = [], Path.replace

    def noting(path, target):
        rights.append(path.parent.stat().st_mode)
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", noting)
    write_files(tmp_path / "out", {"results.json": b"{}"})
    assert rights == [(tmp_path / "out").stat().st_mode]
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["results.json"]


def test_assess_checks_before_it_writes(table, tmp_path):
    bad = invoke("assess", table("x_m\n1\n"), "--limit-ut", 1, "--out", tmp_path / "out")
    assert (bad.exit_code, bad.stderr.count("\n")) == (1, 1)
    assert (
        "--limit-ut or --preset"
        in invoke("assess", "junction_zone", "--out", tmp_path / "out").stderr
    )
    assert (
        "is a file" in invoke("assess", "junction_zone", "--limit-ut", 1, "--out", table("")).stderr
    )
    assert not (tmp_path / "out").exists()


def test_an_output_never_replaces_an_input(table, tmp_path):
    content = "x_m,y_m,current_a,phase_deg\n0,10,500,0\n2,10,500,180\n"
    (tmp_path / "new" / "out").mkdir(parents=True)
    path = table(content, "new/out/profiles.csv")
    by_command = invoke("assess", path, "--limit-ut", 1, "--out", path.parent)
    for errors in (by_command.stderr, papermill("your_line", tmp_path, table=path).stderr):
        assert "would replace it" in errors
    assert [file.read_text() for file in path.parent.iterdir()] == [content]
