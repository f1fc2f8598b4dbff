"""The first line of a verdict, and the status with which a command ends."""

import pytest
from helpers import invoke

from linestudy.judging.verdict import IN_THE_BAND

FLAGS = {
    "met": ["--limit-ut", 100],
    "undecided": ["--preset", "icnirp_2010", "--height-m", 9],
    "exceeded": ["--limit-ut", 10],
}


@pytest.mark.parametrize("command", [("assess", "junction_zone"), ("site", "joint_bay")])
@pytest.mark.parametrize("verdict", FLAGS)
def test_a_script_can_fail_on_a_verdict_or_a_worse_one(command, verdict):
    failing = {(): [], ("--fail-on", "exceeded"): ["exceeded"]}
    failing["--fail-on", "undecided"] = ["exceeded", "undecided"]
    for flag, verdicts in failing.items():
        result = invoke(*command, *FLAGS[verdict], *flag)
        assert result.stdout.startswith(f"Verdict: {verdict}.")
        assert result.exit_code == (3 if verdict in verdicts else 0)


@pytest.mark.parametrize(("limit", "inside"), [(41, True), (42, True), (60, False)])
def test_a_limit_inside_the_band_is_said_in_the_first_line(limit, inside):
    result = invoke("assess", "junction_zone", "--limit-ut", limit, "--height-m", 0.5)
    assert (IN_THE_BAND in result.stdout.splitlines()[0]) == inside
