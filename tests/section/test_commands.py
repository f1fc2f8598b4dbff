"""The commands that print a cross-section's profile, currents and verdict."""

import re

import numpy as np
import pytest
from helpers import assert_close, invoke, python, records
from section_cases import EITHER_FLOW, LINE_500KV

from linestudy.judging.findings import doubts_among
from linestudy.section.model.corridor import Corridor
from linestudy.studies.line import Parameters


@pytest.mark.slow
def test_profile_prints_both_ends_and_the_models_numbers():
    rows = records(
        invoke("profile", "overhead_500kv", "--from-m", 0, "--to-m", "0,3", "--step-m", 0.1).stdout
    )
    assert [row["x_m"] for row in rows] == ["0", "0.1", "0.2", "0.3"]
    assert list(rows[0]) == ["x_m", "b_ut", "b_max_ut", "e_kv_per_m", "e_max_kv_per_m"]
    for column, values in Corridor(LINE_500KV, 50).profile([0, 0.1, 0.2, 0.3]).items():
        assert_close([float(row[column]) for row in rows], values, 1e-7)


def test_the_commands_pass_every_option_on_and_name_the_governing_case(table):
    path = table(EITHER_FLOW.replace("current_a", "Ladung"))
    flags = ["--soil-ohm-m", 30, "--earthing-ohm", "0,5", "--bonded-length-m", 9000]
    flags += ["--load-factor", 0.8, "--column", "Ladung=current_a"]
    result, currents = invoke("profile", path, *flags), invoke("currents", path, *flags)
    line = Corridor.read(
        table(EITHER_FLOW), soil_ohm_m=30, earthing_ohm=0.5, bonded_length_m=9000, load_factor=0.8
    )
    expected = line.profile(np.arange(-50, 51))["b_ut"]
    assert_close([float(row["b_ut"]) for row in records(result.stdout)], expected, 1e-7)
    assert "circuit 1 forward, circuit 2 reversed" in result.stderr
    assert "Warning" not in result.stderr
    assert_close(
        [float(row["induced_current_a"]) for row in records(currents.stdout)],
        [row["induced_current_a"] for row in line.currents()],
        1e-7,
    )


@pytest.mark.parametrize("command", ["profile", "currents"])
def test_doubts_are_printed_as_warnings_until_they_are_settled(table, command):
    path = table("x_m,y_m,current_a,phase_deg,Kennzahl\n0,9,50,0,300\n1,9,50,180,400\n")
    (unused,) = doubts_among(Corridor.read(path).findings)
    assert (unused.id, unused.place.heading) == ("numbers-unused", "Kennzahl")
    assert f"Warning: {unused.sentence}" in invoke(command, path).stderr
    assert unused.sentence not in invoke(command, path, "--ignore-column", "Kennzahl").stderr


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--step-m", 0, "--step-m"),
        ("--step-m", 1e-6, "more than 10000000 points"),
        ("--to-m", -60, "--to-m"),
        ("--height-m", "nan", "--height-m"),
        ("--height-m", -1.5, "passes through 'B'"),
        ("--frequency-hz", 0, "frequency"),
    ],
)
def test_bad_options_are_named(option, value, message):
    result = invoke("profile", "junction_zone", option, value)
    assert result.exit_code != 0
    assert message in result.stderr
    assert not result.stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--frequency-hz", 0], "ion fields.*not modelled.*voltage_to_ground_kv"),
        (["--soil-ohm-m", 0], "soil_ohm_m must be from"),
        (["--load-factor", -1], "load_factor must be from"),
        (["--earthing-ohm", 1, "--bonded-length-m", 500], "needs soil_ohm_m"),
        (["--soil-ohm-m", 100, "--earthing-ohm", 1], "needs bonded_length_m"),
        (["--soil-ohm-m", 100, "--earthing-ohm", -1, "--bonded-length-m", 9], "earthing_ohm must"),
    ],
)
def test_bad_options_are_refused_with_their_cause(flags, message):
    result = invoke("currents", "junction_zone", *flags)
    assert result.exit_code != 0
    assert re.search(message, result.stderr)


@pytest.mark.slow
def test_profile_loads_no_plotting_notebook_or_jit_code():
    imports = python(
        "-X", "importtime", "-m", "linefields", "profile", "junction_zone", check=True
    ).stderr
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in imports.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "numba", "papermill", "IPython", "pydantic", "openpyxl"}


def test_every_flag_of_assess_is_a_parameter_and_the_reverse():
    from linestudy.cli.assess import assess as command

    assert {one.name for one in command.params} == {"out", "fail_on", *Parameters.model_fields}


@pytest.mark.slow
def test_the_verdict_alone_loads_nothing_slow_and_writes_nothing(tmp_path):
    flags = ["assess", "double_circuit_cable", "--limit-ut", "1"]
    done = python("-X", "importtime", "-m", "linefields", *flags, cwd=tmp_path)
    assert done.stdout.startswith("Verdict: exceeded.\nThe magnetic field at 1 m above ground")
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "linestudy.studies.line" in loaded
    slow = {
        "matplotlib",
        "numba",
        "scipy.optimize",
        "papermill",
        "linestudy.section.measures.catalogue",
    }
    assert not loaded & slow
    assert not list(tmp_path.iterdir())
