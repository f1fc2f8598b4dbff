"""Times and peak memory, and the two units in which the benchmarks state their ratios."""

import subprocess
import sys
import time

import nbformat
import numpy as np

PYTHON = [sys.executable]
LINEFIELDS = [*PYTHON, "-m", "linefields"]
PAPERMILL = [*PYTHON, "-m", "papermill"]
# A child inherits its parent's peak memory, so a small process in between does the measuring.
METER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"""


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


def imports():
    """The unit for quick commands: starting Python with NumPy and SciPy."""
    return command(*PYTHON, "-c", "import numpy, scipy.linalg")


def empty_notebook(folder):
    """The unit for reruns: papermill on a notebook that only imports the libraries."""
    empty = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell("import numpy, scipy, matplotlib.pyplot")],
        metadata={
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}
        },
    )
    nbformat.write(empty, folder / "empty.ipynb")
    return command(*PAPERMILL, folder / "empty.ipynb", folder / "out.ipynb")
