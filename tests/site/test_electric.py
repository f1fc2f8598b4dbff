"""The electric field of a route is never less than that of its sagging conductors."""

from itertools import pairwise

import numpy as np
import pytest
from helpers import assert_close
from route_cases import TOWER, csv, studied
from scipy.constants import epsilon_0

from linefields.fields import segments
from linefields.fields.phasors import resultant
from linestudy import assess
from linestudy.site.electric import ALLOWANCE

HEADER, PLACES = "east_m,north_m,section", "name,east_m,north_m,height_m"


def towers(section="tower", span=350, east=0):
    return [(east, span * k, section) for k in range(-2, 4)]


def electric(study):
    """The judged fields in kV/m: at the height of the study, and then at the places."""
    return [j.value / 1e3 for j in study.verdict.judgements if j.requirement.field == "E"]


def test_a_line_well_within_both_limits_is_met(table):
    study = studied(table, csv(HEADER, towers()), limit_ut=None, preset="icnirp_2010")
    assert (study.verdict.overall, study.verdict.findings) == ("met", [])


def random_line(random):
    gap, clearance, sag = random.uniform(4, 12), random.uniform(7, 16), random.uniform(3, 14)
    span, top = random.uniform(200, 450), clearance + sag
    flat = [(gap * k, top) for k in (-1, 0, 1)]
    upright = [(gap / 2, top + gap * k) for k in range(3)]
    rows = [
        (name, x, y, 500, name, 380, 30, 3, 0.4, sag, span)
        for name, (x, y) in zip("ABC", (flat, upright)[random.integers(2)], strict=True)
    ]
    rows.append(("E", 0, rows[-1][2] + 7, None, None, None, 12, None, None, 0.8 * sag, span))
    header = "name,x_m,y_m,current_a,phase,voltage_kv,diameter_mm,subconductors,bundle_spacing_m"
    return csv(f"{header},sag_m,span_m", rows), span


@pytest.mark.parametrize("seed", range(10))
def test_it_is_at_least_that_of_the_sagging_line_and_close_to_its_peak(table, seed):
    random = np.random.default_rng(seed)
    text, span = random_line(random)
    spots = np.column_stack([random.uniform(-60, 60, 12), random.uniform(0, span, 12), [1.5] * 12])
    places = csv(PLACES, [(f"p{k}", *spot) for k, spot in enumerate(spots)])
    section = table(text, "line.csv")
    study = studied(table, csv(HEADER, towers("line", span)), places, limit_kv_per_m=50)

    peak = assess(section, limit_ut=100, samples=0)["e_peak_kv_per_m"]
    assert peak <= electric(study)[0] < 1.1 * peak
    sagging = study.route.lines[0].stations[0].section
    real = resultant(sagging.electric_field(spots[:, [0, 2, 1]] - [0, 0, span / 2]))
    assert (study.after.at_places("E") >= real).all()


def equipotential_field(route, points):
    """E of a route's real paths over level ground, each cut into pieces of uniform charge."""
    paths = [wire.polyline(tolerance=0.02, far=0) for wire in route.wires]
    starts, ends = np.array([pair for path in paths for pair in pairwise(path)]).swapaxes(0, 1)
    counts = [len(path) - 1 for path in paths]
    volts = np.repeat([wire.conductors[0].potential for wire in route.wires], counts)
    surface = (starts + ends) / 2 + [0, 0, 0.015]
    lengths, mirror = np.linalg.norm(ends - starts, axis=1), np.array([1, 1, -1])

    def potentials(a, b):
        reach = sum(np.linalg.norm(surface[:, None] - one, axis=2) for one in (a, b))
        return np.log((reach + lengths) / (reach - lengths)) / (4 * np.pi * epsilon_0)

    matrix = potentials(starts, ends) - potentials(starts * mirror, ends * mirror)
    charges = np.linalg.solve(matrix, volts)
    field = segments.electric_field(starts, ends, charges, points)
    return resultant(
        field - segments.electric_field(starts * mirror, ends * mirror, charges, points)
    )


def test_it_bounds_a_solution_in_three_dimensions_with_unequal_spans_and_a_bend(table):
    rows = [(0, -650), (0, -300), (0, 0), (130, 380), (200, 585), (300, 877)]
    grid = [(x, y, 1) for x in range(-40, 161, 8) for y in range(-200, 401, 25)]
    grid += [(65 + x, 190 - x * 13 / 38, 1) for x in range(-15, 16)]  # across the longest span
    places = csv(PLACES, [(f"p{k}", *spot) for k, spot in enumerate(grid)])
    study = studied(table, csv(HEADER, [(*row, "tower") for row in rows]), places, limit_kv_per_m=5)
    real, bound = equipotential_field(study.route, study.points), study.after.at_places("E")
    assert real.max() <= 1e3 * electric(study)[0] < 1.1 * real.max()
    assert (bound >= real)[real > 0.1 * real.max()].all()


def test_a_knoll_in_a_span_counts_as_less_clearance(table):
    rows = [(*row, 100) for row in towers()]
    rows.insert(3, (0, 175, None, 104))
    study = studied(table, csv(f"{HEADER},ground_m", rows), limit_kv_per_m=5)
    low = table(TOWER.replace(",22,", ",8,").replace(",10,350", ",0,350"), "low.csv")
    straight = assess(low, limit_ut=100, samples=0)["e_peak_kv_per_m"]
    assert_close(electric(study), (1 + ALLOWANCE) * straight, 1e-6)


def test_a_place_on_a_bank_or_below_ground_is_not_screened(table):
    route = csv(f"{HEADER},ground_m", [(*row, 100) for row in towers()])
    spots = [("level", 8, 175, 1, 100), ("bank", 8, 175, 1, 104), ("terrace", 8, 175, -1, 100)]
    study = studied(table, route, csv(f"{PLACES},ground_m", spots), limit_kv_per_m=5)
    level, bank, terrace = study.after.at_places("E")
    assert bank > 1.5 * level > 1.5 * terrace > level
    assert 1e3 * electric(study)[0] >= bank


@pytest.mark.parametrize(("apart", "doubts"), [(22, ["electric-fields-overlap"]), (200, [])])
def test_lines_that_are_within_the_limit_alone_may_be_over_it_together(table, apart, doubts):
    rows = [("a", *row) for row in towers()] + [("b", *row) for row in towers(east=apart)]
    study = studied(table, csv(f"line,{HEADER}", rows), limit_kv_per_m=2.5)
    assert [one.id for one in study.verdict.findings] == doubts


def test_two_pieces_of_one_line_are_not_added_up(table):
    rows = [("a", *row, None) for row in towers()[:2]] + [("a", 0, 0, "tower", "stops")]
    rows += [("b", 0, 0, "tower", "stops")] + [("b", *row, None) for row in towers()[3:]]
    assert (
        studied(table, csv(f"line,{HEADER},end", rows), limit_kv_per_m=2).verdict.overall == "met"
    )
