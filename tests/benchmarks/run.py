"""`make bench`: speed as ratios to a peer in the same run, and peak memory. Needs Linux.

It reports and does not fail: timings depend on the machine and on what else it is doing.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import numpy as np

from crosschecks import peers
from linefields.corridor import Corridor
from linefields.corridor.phasing import best_phase_order
from linefields.fields import segments
from linefields.resources import BOOK, CHAPTERS

PYTHON = [sys.executable]
# A child inherits its parent's peak memory, so a small process in between does the measuring.
METER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"""
TEN_TIMES = """import sys, numpy as np
from linefields.fields import segments
from linefields.fields.arrays import points_at
points = points_at(np.linspace(-50, 50, 200)[:, None], 1, np.linspace(-150, 150, 2000))
segments.magnetic_field(*np.load(sys.argv[1]).values(), points)"""


def fastest(*calls, repeats):
    """The best time of each call. They take turns, so that all meet the same conditions."""
    best = np.full(len(calls), np.inf)
    for _ in range(repeats):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def command(*words):
    return lambda: subprocess.run(
        words, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


def megabytes(*words):
    """Peak memory of the largest process that a command starts."""
    return float(subprocess.check_output([*PYTHON, "-c", METER, *words]))


def kernel(folder):
    problem = (*peers.sagging_line(), peers.ground_points(200, 200))
    field = segments.magnetic_field(*problem)
    for name, peer, repeats in (("cfsem", peers.by_cfsem, 15), ("magpylib", peers.by_magpylib, 2)):
        gap = peers.worst_gap(field, peer(*problem))
        ours, theirs = fastest(
            lambda: segments.magnetic_field(*problem),
            lambda peer=peer: peer(*problem),
            repeats=repeats,
        )
        print(f"3-D field: {theirs / ours:.1f} times {name} ({theirs:.3f} s), gap {gap:.0e}")
    np.savez(folder / "line.npz", *problem[:3])
    memory = megabytes(*PYTHON, "-c", TEN_TIMES, folder / "line.npz")
    print(f"3-D field, 400,000 points: {memory:.0f} MB")


def chapters(folder):
    empty = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell("import numpy, scipy, matplotlib.pyplot")],
        metadata={
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}
        },
    )
    nbformat.write(empty, folder / "empty.ipynb")
    papermill = [*PYTHON, "-m", "papermill"]
    for name in CHAPTERS:
        rerun = [
            *papermill,
            BOOK / f"{name}.ipynb",
            folder / "out.ipynb",
            "-p",
            "output_dir",
            folder / name,
        ]
        ours, base = fastest(
            command(*rerun),
            command(*papermill, folder / "empty.ipynb", folder / "out.ipynb"),
            repeats=3,
        )
        print(
            f"{name}: {ours / base:.1f} times an empty notebook ({base:.2f} s), "
            f"{megabytes(*rerun):.0f} MB"
        )


def circuits(folder, count):
    rows = [
        f"{k},{9 * k + 2 * p},{12 + k % 3 + p},{400 + 70 * k},{120 * p},110,20"
        for k in range(count)
        for p in range(3)
    ]
    path = folder / f"{count}.csv"
    path.write_text(
        "\n".join(["circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm", *rows])
    )
    return path


def corridor(folder):
    def profile(points):
        span = ["--from-m", "0", "--to-m", "100", "--step-m", str(100 / (points - 1))]
        return [*PYTHON, "-m", "linefields", "profile", circuits(folder, 10), *span]

    ours, base = fastest(
        command(*profile(10_000)), command(*PYTHON, "-c", "import numpy, scipy.linalg"), repeats=9
    )
    print(f"profile, 10,000 points: {ours / base:.2f} times the imports ({base:.2f} s)")
    for points in (100_000, 1_000_000):
        (seconds,) = fastest(command(*profile(points)), repeats=3)
        print(
            f"profile, {points:,} points: {seconds / base:.1f} times, "
            f"{megabytes(*profile(points)):.0f} MB"
        )
    path = circuits(folder, 5)
    (seconds,) = fastest(lambda: best_phase_order(Corridor.read(path), 1), repeats=3)
    print(f"best phase order of five circuits: {seconds / base:.2f} times ({seconds:.3f} s)")


if __name__ == "__main__":
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        for part in (kernel, corridor, chapters):
            part(Path(scratch))
