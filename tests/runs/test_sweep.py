import json
import signal
import subprocess
import sys
import time

import psutil
import pytest
from helpers import assert_close, invoke, records

from linefields.errors import InputError
from linefields.papers import shielded_busduct
from linestudy.runs import pools
from linestudy.runs.runner import JobOutput, run
from linestudy.runs.sweep import read_cases
from linestudy.studies.line import assess

CASES = "case;spacing_m\n=near;0,7\nmiddle;1\nfar;2\n"


def results(out):
    return records((out / "results.csv").read_text(encoding="utf-8"))


@pytest.fixture
def ran(monkeypatch):
    """Stand in for papermill: record each spacing, and fail at 1 m the first time."""
    spacings = []

    def fake(job, alone):
        spacing = job.parameters["spacing_m"]
        spacings.append(spacing)
        if spacing == 1 and spacings.count(1) == 1:
            return JobOutput({}, "MemoryError")
        return JobOutput({"results.json": json.dumps({"twice": [2 * spacing]}).encode()})

    monkeypatch.setattr(pools, "run", fake)
    return spacings


def test_a_failure_is_recorded_and_only_it_and_new_rows_are_run_again(table, tmp_path, ran):
    out = tmp_path / "out"
    assert invoke("sweep", "shielded_busduct", table(CASES), "--out", out).exit_code == 1
    assert [(r["case"], r["status"], r["twice"], r["error"]) for r in results(out)] == [
        ("'=near", "ok", "[1.4]", ""),
        ("middle", "failed", "", "MemoryError"),
        ("far", "ok", "[4.0]", ""),
    ]
    edited = table("Spacing_m\n3\n2.0\n1\n0.7\n3\n")
    assert invoke("sweep", "shielded_busduct", edited, "--out", out).exit_code == 0
    assert sorted(ran) == [0.7, 1, 1, 2, 3]
    assert [row["twice"] for row in results(out)] == ["[6.0]", "[4.0]", "[2.0]", "[1.4]", "[6.0]"]


def test_every_row_is_checked_before_any_runs(table, tmp_path, ran):
    result = invoke(
        "sweep", "shielded_busduct", table("spacing_m\n1\n0.1\nwide\n"), "--out", tmp_path / "out"
    )
    assert "row 3: spacing_m" in result.stderr
    assert "row 4, column spacing_m" in result.stderr
    assert not ran
    assert not (tmp_path / "out").exists()
    misspelt = invoke(
        "sweep", "shielded_busduct", table("spacng_m\n1\n"), "--out", tmp_path / "out"
    )
    assert "did you mean spacing_m" in misspelt.stderr


def test_a_heading_may_give_another_unit_but_not_none(table):
    plain, spelled = (
        read_cases("shielded_busduct", table(text))[0][0]
        for text in ("spacing_m\n0.7\n", "Spacing (mm)\n700\n")
    )
    assert spelled == plain
    with pytest.raises(InputError, match="unit is missing"):
        read_cases("shielded_busduct", table("spacing\n700\n"))


def test_another_sweeps_folder_is_left_alone(table, tmp_path, ran):
    invoke("sweep", "shielded_busduct", table(CASES), "--out", tmp_path / "out")
    before = results(tmp_path / "out")
    assert (
        "another sweep"
        in invoke("sweep", "loop_length", table(CASES), "--out", tmp_path / "out").stderr
    )
    assert results(tmp_path / "out") == before


def test_stored_sweeps_keep_their_keys(table):
    """Format 1: a different key would orphan every sweep that users have stored."""
    assert read_cases("shielded_busduct", table(CASES))[0][0].key == "dcdf8842e13b6ed2"
    table("x_m,y_m\n0,10\n", "one.csv")
    assert (
        read_cases("your_line", table("table,limit_ut\none.csv,1\n"))[0][0].key
        == "61be514827119272"
    )
    table("x_m,y_m\n0,11\n", "one.csv")
    assert (
        read_cases("your_line", table("table,limit_ut\none.csv,1\n"))[0][0].key
        != "61be514827119272"
    )


@pytest.mark.slow
def test_a_notebook_that_fails_reports_its_error(table):
    job = read_cases("shielded_busduct", table(CASES))[0][0].job
    job.parameters["spacing_m"] = -1
    outcome = run(job)
    assert outcome.error.startswith("InputError: spacing_m")
    assert "results.json" not in outcome.files


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.slow
@pytest.mark.parametrize("stop", ["SIGTERM", "SIGHUP"])
def test_an_interrupted_sweep_resumes(table, tmp_path, stop):
    out = tmp_path / "out"
    arguments = ["sweep", "shielded_busduct", str(table(CASES)), "--out", str(out)]
    with subprocess.Popen(
        [sys.executable, "-m", "linefields", *arguments, "--jobs", "1"]
    ) as process:
        while not (done := list(out.glob("cases/*/results.json"))) and process.poll() is None:
            time.sleep(0.05)
        assert "another sweep is running" in invoke(*arguments).stderr
        started = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(getattr(signal, stop))
    assert process.returncode == 1
    assert all(not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in started)
    assert [row["status"] for row in results(out)] == ["ok", "pending", "pending"]
    written = done[0].stat().st_mtime_ns

    assert invoke(*arguments, "--results-only").exit_code == 0
    assert done[0].stat().st_mtime_ns == written
    expected = [
        shielded_busduct.thick_wall_loss(shielded_busduct.Parameters(spacing_m=s))
        for s in (0.7, 1, 2)
    ]
    assert_close([float(row["loss_one_tube_w_per_m"]) for row in results(out)], expected, 1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--results-only"]])
def test_a_cluster_needs_no_shared_disk(table, tmp_path, monkeypatch, flags):
    from distributed import LocalCluster

    line = table("x_m,y_m,current_a,phase_deg\n0,10,500,0\n2,10,500,180\n", "pair.csv")
    expected = assess(line, limit_ut=1e-5)["limit_distance_left_m"]
    cases = table("table,limit_ut\npair.csv,0.00001\njunction_zone,50\n", "cases.csv")

    def without_the_file(jobs, address, start=pools._cluster):
        line.unlink()  # from here on, a worker can only have it from its task
        return start(jobs, address)

    monkeypatch.setattr(pools, "_cluster", without_the_file)
    with LocalCluster(
        host="127.0.0.1", n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0"
    ) as cluster:
        result = invoke(
            "sweep",
            "your_line",
            cases,
            "--out",
            tmp_path / "out",
            "--scheduler",
            cluster.scheduler_address,
            *flags,
        )
    assert result.exit_code == 0, result.stderr
    first, second = results(tmp_path / "out")
    assert_close(float(first["limit_distance_left_m"]), expected, 1e-9)
    assert second["verdict"] == "met"
    assert (tmp_path / "out" / first["folder"] / "report.html").exists() == (not flags)


@pytest.mark.slow
def test_a_cluster_without_workers_is_reported_and_waited_for(table, tmp_path):
    from distributed import LocalCluster

    with LocalCluster(host="127.0.0.1", n_workers=0, dashboard_address="127.0.0.1:0") as cluster:
        command = [sys.executable, "-m", "linefields", "sweep", "shielded_busduct", table(CASES)]
        command += ["--out", tmp_path, "--results-only", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            assert any("has no workers" in line for line in process.stderr)
            cluster.scale(1)
            process.communicate()
    assert [row["status"] for row in results(tmp_path)] == ["ok"] * 3


@pytest.mark.slow
def test_results_only_gives_the_same_table_from_a_few_kilobytes(table, tmp_path):
    cases, out = table("spacing_m\n0.7\n"), tmp_path / "out"
    assert invoke("sweep", "shielded_busduct", cases, "--out", out, "--results-only").exit_code == 0
    (quick,) = results(out)
    folder = out / quick["folder"]
    assert sorted(path.name for path in folder.iterdir()) == ["provenance.json", "results.json"]
    assert sum(path.stat().st_size for path in folder.iterdir()) < 5000

    assert invoke("sweep", "shielded_busduct", cases, "--out", out).exit_code == 0
    assert (folder / "shielded_busduct.ipynb").exists()
    assert results(out) == [quick]


@pytest.mark.slow
def test_a_case_is_stopped_at_its_time_limit_and_tried_again_later(table, tmp_path):
    arguments = ["sweep", "shielded_busduct", table(CASES), "--out", tmp_path, "--jobs", 1]
    before = set(psutil.Process().children())
    assert invoke(*arguments, "--time-limit-s", 0.01).exit_code == 1
    assert [row["error"] for row in results(tmp_path)] == [
        "stopped at the time limit of 0.01 s"
    ] * 3
    assert set(psutil.Process().children()) <= before
    assert invoke(*arguments, "--results-only").exit_code == 0
    assert "--time-limit-s must be" in invoke(*arguments, "--time-limit-s", 0).stderr


@pytest.mark.slow
@pytest.mark.parametrize("key", ["limit_ut", "limit_kv_per_m", "limit_height_m"])
def test_a_case_whose_limit_has_changed_is_run_again_and_the_old_one_kept(table, tmp_path, key):
    cases = table(
        "table,preset,samples\njunction_zone,icnirp_2010,0\njunction_zone,ukraine_urban,0\n"
    )
    arguments = ["sweep", "your_line", cases, "--out", tmp_path / "out", "--results-only"]
    assert "1 exceeded, 0 undecided, 1 met" in invoke(*arguments).stdout
    before = results(tmp_path / "out")
    assert list(before[0])[:4] == ["case", "status", "overall_verdict", "doubts"]
    changed, same = (tmp_path / "out" / row["folder"] / "results.json" for row in before)
    earlier = json.dumps(json.loads(changed.read_bytes()) | {key: 1234.0})
    changed.write_text(earlier)
    written = same.stat().st_mtime_ns

    assert invoke(*arguments).exit_code == 0
    assert results(tmp_path / "out") == before
    assert same.stat().st_mtime_ns == written
    assert [p.read_text() for p in tmp_path.glob("out/superseded/*/results.json")] == [earlier]
