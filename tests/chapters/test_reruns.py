"""Chapters as readers rerun them: by papermill from another folder, and by `assess`."""

import hashlib
import json
import re

import pytest
from helpers import invoke, python

from linefields.chapters.folders import write_files
from linefields.resources import BOOK, ROOT, chapter_module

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
    pairs = [word for name, value in parameters.items() for word in ("-p", name, value)]
    return python(
        "-m",
        "papermill",
        BOOK / f"{chapter}.ipynb",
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
    assert '"stderr"' not in (tmp_path / "out.ipynb").read_text(encoding="utf-8")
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
    assert re.search(r"loop-length-rule +not reproduced", result.stdout)
    for path in (saved / "loop_length").iterdir():
        assert path.read_bytes() == (tmp_path / "loop_length" / path.name).read_bytes(), path.name


def test_assess_writes_a_self_contained_report_in_which_names_stay_text(table, tmp_path):
    names = ["<script>alert(1)</script>", r"$\frac{$", "相 Ж"]
    rows = [f"{name},{x},9,500,{120 * x},110,20" for x, name in enumerate(names)]
    path = table(
        "\n".join(["name,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm", *rows]), "лінія 1.csv"
    )
    out = tmp_path / "out"
    result = invoke("assess", path, "--limit-ut", "0,5", "--house-x-m", 12, "--out", out)
    assert result.exit_code == 0, result.stderr
    assert "0.5 µT is exceeded" in result.stdout

    report = (out / "report.html").read_text(encoding="utf-8")
    assert "<script" not in report
    assert "&lt;script&gt;alert(1)" in report
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)', report))
    assert report.count("<img") == 4

    text = (out / "provenance.json").read_text(encoding="utf-8")
    record = json.loads(text)
    assert record["parameters"]["table"] == "лінія 1.csv"
    assert record["inputs"]["table"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert {"numpy", "scipy", "python"} <= set(record["libraries"])
    for local in (str(tmp_path), str(ROOT)):
        assert local not in text + report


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
