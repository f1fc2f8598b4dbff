"""The compiled kernels run wherever the package is installed, and from any kind of pool."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from helpers import python

import linefields

pytestmark = pytest.mark.slow

# Large enough for both kernels to start their threads.
FIELDS = """
import numpy as np
from linefields.fields import arcs, segments

def fields(_=None):
    rng = np.random.default_rng(1)
    starts, points = rng.normal(size=(60, 3)), 30 + rng.normal(size=(20_000, 3))
    ones = np.ones(60)
    straight = segments.magnetic_field(starts, starts + 1, ones, points)
    return np.r_[straight, arcs.magnetic_field(starts, starts + 1, ones, ones, points, ones)]
"""
POOLS = """
import hashlib, multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

first = fields()
for pool in ThreadPoolExecutor(4), ProcessPoolExecutor(2, multiprocessing.get_context("fork")):
    with pool:
        assert all(np.array_equal(first, again) for again in pool.map(fields, range(6)))
print(hashlib.sha256(first.tobytes()).hexdigest())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
def test_pools_and_any_number_of_threads_give_the_same_bits():
    runs = [
        python("-c", FIELDS + POOLS, env=os.environ | {"NUMBA_NUM_THREADS": count}, timeout=300)
        for count in "13"
    ]
    assert [run.returncode for run in runs] == [0, 0], runs[0].stderr + runs[1].stderr
    assert runs[0].stdout == runs[1].stdout


def test_no_folder_for_the_cache_is_needed(tmp_path):
    # A file stands where each cache folder would go, which stops an administrator too.
    copy, blocked = tmp_path / "linefields", tmp_path / "home"
    package = Path(linefields.__file__).parent
    shutil.copytree(package, copy, ignore=shutil.ignore_patterns("__pycache__"))
    for path in (blocked, copy / "fields" / "__pycache__"):
        path.touch()
    folders = ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "LOCALAPPDATA")
    environment = os.environ | dict.fromkeys(folders, str(blocked)) | {"PYTHONPATH": str(tmp_path)}
    script = FIELDS + "print(arcs.__file__, np.isfinite(fields()).all())"
    run = python("-c", script, env=environment, cwd=tmp_path)
    assert run.stdout.strip() == f"{copy / 'fields' / 'arcs.py'} True", run.stderr
    assert not list(tmp_path.rglob("*.nbi"))
