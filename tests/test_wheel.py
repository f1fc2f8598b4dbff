"""The wheel, unpacked away from the checkout as an installer would unpack it."""

import json
import os
import zipfile
from importlib import metadata

import pytest
from helpers import python

from linefields.resources import CHAPTERS, ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = python("-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    assert build.returncode == 0, build.stderr
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def python_with(installed, *arguments, cwd):
    run = python(*arguments, cwd=cwd, env=os.environ | {"PYTHONPATH": str(installed)})
    assert run.returncode == 0, run.stderr
    return run


def files_in(folder):
    found = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix() for path in found if path.is_file()}


def test_a_wheel_holds_both_packages_and_the_chapters(installed):
    assert {path.name for path in installed.glob("*/") if not path.suffix} == {
        "linefields",
        "linestudy",
    }
    for package in ("linefields", "linestudy"):
        assert "py.typed" in files_in(installed / package)
        assert files_in(ROOT / "analysis" / package) <= files_in(installed / package)
    assert {f"{name}.ipynb" for name in CHAPTERS} <= files_in(installed / "linefields" / "book")


def test_a_plain_install_gives_the_command(installed, tmp_path):
    (distribution,) = metadata.distributions(path=[str(installed)])
    (command,) = distribution.entry_points
    assert (command.group, command.name, command.extras) == ("console_scripts", "linefields", [])

    script = (  # what an installer writes, and a line that tells which copy is running
        f"import sys, {command.module} as module; print(module.__file__, file=sys.stderr); "
        f"sys.exit(module.{command.attr}())"
    )
    arguments = "assess", "junction_zone", "--limit-ut", "10"
    run = python_with(installed, "-c", script, *arguments, cwd=tmp_path)
    assert run.stderr.startswith(str(installed))
    assert "exceeded" in run.stdout


def test_a_wheel_reruns_a_chapter_away_from_the_checkout(installed, tmp_path):
    arguments = "reproduce", "shielded_busduct", "--out", "out"
    run = python_with(installed, "-m", "linefields", *arguments, cwd=tmp_path)
    assert "shielded-busduct-images" in run.stdout
    assert "1/1" in run.stderr  # the progress bar
    # Only the wheel's copy, not the checkout, has no commit to report.
    assert (
        json.loads((tmp_path / "out/shielded_busduct/provenance.json").read_bytes())["commit"]
        is None
    )
