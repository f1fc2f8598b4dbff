"""However a line on a hillside is cut into pieces, a place that is over its limit is not "met"."""

from itertools import pairwise

import numpy as np
import pytest
from route_cases import csv, studied, worst_ut

from linestudy.judging.findings import doubts_among

#: x and height of each phase of an overhead line that is not symmetric, and of a cable.
POSITIONS = {"mast": [(6, 20), (4, 26), (-5, 23)], "duct": [(0.2, -1.2), (0.5, -1.2), (0.9, -1.5)]}
SPAN, SAG, AMPERES = 300, 8, 1000
PHASORS = AMPERES * np.exp(1j * np.radians([0, -120, 120]))


def summed_ut(section, norths, levels, point):
    """The Biot–Savart law over short pieces of the real line, which runs north."""
    beyond = np.geomspace(1, 1e6, 500)
    s = np.r_[norths[0] - beyond[::-1], np.arange(norths[0], norths[-1], 0.1), norths[-1] + beyond]
    z, field = np.interp(s, norths, levels), np.zeros(3, dtype=complex)
    for first, last in pairwise(norths) if section == "mast" else ():
        z -= 4 * SAG / SPAN**2 * np.maximum((s - first) * (last - s), 0)
    for (x, y), current in zip(POSITIONS[section], PHASORS, strict=True):
        path = np.column_stack([x + 0 * s, s, z + y])
        to_point = point - (path[1:] + path[:-1]) / 2
        each = np.cross(np.diff(path, axis=0), to_point)
        field += 0.1 * current * (each / np.linalg.norm(to_point, axis=1)[:, None] ** 3).sum(0)
    return np.linalg.norm(field)


def in_pieces(random, section, norths, levels):
    """Rows of three pieces, of which one may be missing, and any may be backwards or not stop.

    The last is never backwards, because nothing reveals that all of a line is.
    """
    cuts = [0, *sorted(random.choice(range(1, len(norths) - 1), 2, replace=False)), len(norths) - 1]
    missing, rows = random.integers(6), []
    for number, (first, last) in enumerate(pairwise(cuts)):
        backwards = random.random() < 0.3 and number < (1 if missing == 2 else 2)
        own = range(first, last + 1)[:: -1 if backwards else 1]
        for k in own if number != missing else ():
            stops = k in cuts[1:3] and random.random() < 0.8
            rows.append(
                (f"p{number}", 0, norths[k], levels[k], section, "stops" if stops else None)
            )
    return csv("line,east_m,north_m,ground_m,section,end", rows)


# With the seeds 12, 30 and 36, an overhead line goes downhill beyond a loose end.
@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(13), 30, 36])
@pytest.mark.parametrize("section", POSITIONS)
def test_no_way_of_listing_it_hides_an_excess(table, section, seed):
    random, overhead = np.random.default_rng(seed), section == "mast"
    rows = [
        (name, x, y, AMPERES, name, SAG if overhead else None, SPAN if overhead else None)
        for name, (x, y) in zip("ABC", POSITIONS[section], strict=True)
    ]
    table(csv("name,x_m,y_m,current_a,phase,sag_m,span_m", rows), f"{section}.csv")
    norths = (SPAN if overhead else 40) * np.arange(7)
    levels = 100 + np.cumsum(random.uniform(-1, 1, 7)) * (12 if overhead else 3)
    east = random.choice([-1, 1]) * random.uniform(2, 25 if overhead else 8)
    north = random.uniform(norths[1], norths[-2])
    ground = np.interp(north, norths, levels)
    real = summed_ut(section, norths, levels, np.array([east, north, ground + 1.5]))
    places = csv("east_m,north_m,height_m,ground_m", [(east, north, 1.5, ground)])
    route = in_pieces(random, section, norths, levels)
    study = studied(table, route, places, 0.97 * real)
    doubts = doubts_among([*study.after.input_findings(), *study.after.model_doubts()])
    assert worst_ut(study) > 0.97 * real or doubts


@pytest.mark.parametrize("heading", ["Line ID", "Circuit", "Route name", "Feeder no"])
def test_two_lines_are_kept_apart_under_other_headings(table, heading):
    rows = [(name, east, north, "cable") for name, east in ("K0", "L9") for north in (0, 50)]
    study = studied(table, csv(f"{heading},east_m,north_m,section", rows))
    assert [line.name for line in study.route.lines] == ["K", "L"]
