"""`linefields site --design-loop` on the example's joint bay."""

import json

from meter import LINEFIELDS, command, empty_notebook, fastest, megabytes


def measure(folder):
    """The whole run for 9 µT, with its report, and the same run without a design."""
    site = [*LINEFIELDS, "site", "joint_bay", "--limit-ut", "9", "--height-m", "0.5", "--out"]
    design = [*site, folder / "design", "--design-loop"]
    calls = command(*design), command(*site, folder / "plain"), empty_notebook(folder)
    ours, plain, base = fastest(*calls, repeats=3)
    results = json.loads((folder / "design" / "results.json").read_text(encoding="utf-8"))
    print(
        f"site with a designed loop ({results['b_peak_ut']:.2f} µT, and "
        f"{results['design_pass_percent']:.1f} % of builds pass): {ours / base:.1f} times an "
        f"empty notebook ({base:.2f} s), {megabytes(*design):.0f} MB; without the design, "
        f"{plain / base:.1f} times"
    )
