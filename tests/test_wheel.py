import json
import os
import zipfile

import pytest
from helpers import python

from linefields.resources import CHAPTERS, ROOT


@pytest.mark.slow
def test_a_wheel_reruns_a_chapter_away_from_the_checkout(tmp_path):
    build = python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    assert build.returncode == 0, build.stderr
    installed = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {f"linefields/book/{name}.ipynb" for name in CHAPTERS} <= set(wheel.namelist())
        wheel.extractall(installed)

    environment = os.environ | {"PYTHONPATH": str(installed)}
    run = python(
        "-m",
        "linefields",
        "reproduce",
        "shielded_busduct",
        "--out",
        "out",
        cwd=tmp_path,
        env=environment,
    )
    assert run.returncode == 0, run.stderr
    assert "shielded-busduct-images" in run.stdout
    assert "1/1" in run.stderr  # the progress bar
    # Only the wheel's copy, not the checkout, has no commit to report.
    assert (
        json.loads((tmp_path / "out/shielded_busduct/provenance.json").read_bytes())["commit"]
        is None
    )
