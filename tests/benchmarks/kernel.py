"""The sum over straight segments, against two other libraries."""

import numpy as np
from meter import PYTHON, fastest, megabytes

from crosschecks import peers
from linefields.fields import segments

TEN_TIMES = """import sys, numpy as np
from linefields.fields import segments
from linefields.fields.arrays import points_at
points = points_at(np.linspace(-50, 50, 200)[:, None], 1, np.linspace(-150, 150, 2000))
segments.magnetic_field(*np.load(sys.argv[1]).values(), points)"""


def measure(folder):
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
