"""Each chapter under papermill, and sweeps with and without their notebooks."""

import numpy as np
from meter import LINEFIELDS, PAPERMILL, command, empty_notebook, fastest, megabytes

from linefields.resources import BOOK, CHAPTERS

#: For each chapter to sweep, the parameter that varies and its range.
SWEPT = {"bonded_shields": ("spacing_m", 0.1, 1), "your_line": ("load_factor", 0.5, 1)}


def chapters(folder):
    for name in CHAPTERS:
        notebooks = BOOK / f"{name}.ipynb", folder / "out.ipynb"
        rerun = [*PAPERMILL, *notebooks, "-p", "output_dir", folder / name]
        ours, base = fastest(command(*rerun), empty_notebook(folder), repeats=3)
        memory = megabytes(*rerun)
        print(f"{name}: {ours / base:.1f} times an empty notebook ({base:.2f} s), {memory:.0f} MB")


def sweep(folder, chapter, count, *flags):
    """Cases per second, and kilobytes per case."""
    parameter, low, high = SWEPT[chapter]
    cases, out = folder / "cases.csv", folder / f"{chapter}-{count}"
    cases.write_text("\n".join([parameter, *(f"{v:.6f}" for v in np.linspace(low, high, count))]))
    run = command(*LINEFIELDS, "sweep", chapter, cases, "--out", out, *flags)
    (seconds,) = fastest(run, repeats=1)
    return count / seconds, sum(p.stat().st_size for p in out.glob("cases/*/*")) / count / 1e3


def measure(folder):
    chapters(folder)
    for chapter in SWEPT:
        slow, large = sweep(folder, chapter, 6)
        quick, small = sweep(folder, chapter, 1000, "--results-only")
        print(
            f"sweep of {chapter}, results only: {quick / slow:.0f} times the cases per second "
            f"({quick:.0f}), {small:.1f} kB a case in place of {large:.0f}"
        )
