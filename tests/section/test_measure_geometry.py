"""What each mitigation measure builds, and that it does not depend on the origin of x."""

import re
from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np
import pytest
from helpers import assert_close
from section_cases import doubt_ids

from linefields.errors import InputError
from linefields.papers import loop_length, single_loop
from linestudy.section.measures import loop as loop_design
from linestudy.section.measures import phasing
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import Profile
from linestudy.studies.line import LineStudy, Parameters

HEADER = "name,circuit,x_m,y_m,current_a,phase_deg,shield_radius_m,shield_resistance_ohm_per_m"
HEADER += ",bonding"


def circuit(name="1", x=0, y=-1.5, amperes=1000, turn=120, shield=",,", slope=0, lead=0):
    return [
        f"{name}{letter},{name},{x + k / 2},{y + k * slope},{amperes},{lead + turn * k},{shield}"
        for k, letter in zip((-1, 0, 1), "LMR", strict=True)
    ]


@pytest.fixture
def study(table):
    def read(rows, **given):
        path = table("\n".join([HEADER, *rows]))
        return LineStudy(Parameters.read({"table": path, "samples": 0, "limit_ut": 10, **given}))

    return read


@pytest.mark.slow
@pytest.mark.parametrize("given", [{}, {"applies_at": "places", "limit_ut": 1}])
def test_moving_the_origin_changes_only_the_positions(study, given):
    here, there = (
        study(circuit(x=x, shield="0.03,0.0002,cross"), house_x_m=x + 7, **given).results()
        for x in (0, -40)
    )
    assert "A length of" in here["loop_note"]
    for key, value in here.items():
        if key.endswith("x_m"):
            assert_close(there[key], np.subtract(value, 40), 1e-5)
        elif value and isinstance(value, float):
            assert_close(there[key], value, 1e-5)
        elif isinstance(value, str):
            assert there[key] == value


@pytest.mark.parametrize(("y", "nearest"), [(-1.5, max), (3, min)])
def test_a_trefoil_keeps_the_spacing_and_comes_no_nearer_to_the_ground(study, y, nearest):
    found = study(circuit(x=4, y=y, slope=0.2, shield="0.03,0.0002,cross"))
    before, after = found.line.positions, found.remedies["trefoil"].line.positions
    assert_close([np.hypot(*(a - b)) for a, b in combinations(after, 2)], np.hypot(0.5, 0.2), 1e-9)
    assert_close(nearest(after[:, 1]), nearest(before[:, 1]), 1e-12)
    assert_close(after[:, 0].mean(), 4, 1e-12)


def test_a_measure_adds_only_the_losses_that_were_not_there_before(study):
    found = study(circuit(shield="0.03,0.0002,both_ends"))
    trefoil, deeper = found.remedies["trefoil"], found.remedies["distance"]
    before, after = (
        sum(row["loss_w_per_m"] for row in one.line.currents()) for one in (found, trefoil)
    )
    assert after < before
    assert_close(trefoil.added_loss, after - before, 1e-9)
    assert abs(deeper.added_loss) < 1e-9 * before


def test_shields_of_unknown_resistance_are_not_bonded(study):
    assert "with radius and resistance" in study(circuit(shield="0.03,,")).remedies["bonding"]


def test_cables_go_down_and_wires_go_up_and_each_has_its_caveat(study):
    mixed = study([*circuit(), *circuit("2", x=9, y=8)], extra_distance_m=2).remedies["distance"]
    assert [c.y for c in mixed.line.conductors] == [-3.5] * 3 + [10] * 3
    assert ("Deeper" in mixed.caveat, "towers" in mixed.caveat) == (True, True)
    assert "towers" not in study(circuit()).remedies["distance"].caveat
    low = study([*circuit(), *circuit("2", x=9, y=0.4)])
    assert "towards the profile" in low.remedies["distance"]


def test_a_profile_or_a_place_inside_a_cable_is_refused(study, table):
    rows = circuit(x=20, shield="0.03,0.0002,cross")
    with pytest.raises(InputError, match="passes through '1L'"):
        study(rows, height_m=-1.48)
    with pytest.raises(InputError, match="inside the conductor '1M'"):
        study(rows, places=table("name,x_m,height_m\nDuct,20.02,-1.5\n", "places.csv"))


def test_a_loop_that_holds_the_limit_only_at_the_house_does_not_pass(study):
    # The wire alone is over the limit beside the route, and the loop cannot help that.
    loop = study([*circuit(), "W,w,4,2,100,0,,,"], house_x_m=-3).remedies["loop"]
    assert "holds the limit at the house" in loop.description
    assert "measure-not-sure" in doubt_ids(loop.findings())
    assert "no length is sure" in loop.caveat


@pytest.mark.slow
def test_every_loop_must_have_a_length_that_is_sure(study):
    rows = [*circuit(), *circuit("2", x=900), "W,w,904,2,100,0,,,"]
    loop = study(rows, limit_ut=16).remedies["loop"]
    assert re.search("A length of.*No length is sure", loop.description)
    assert "measure-not-sure" in doubt_ids(loop.findings())
    assert "no length is sure" in loop.caveat


def test_a_loop_is_not_needed_where_the_limit_is_met(study):
    assert "It is not needed" in study(circuit(), limit_ut=100).remedies["loop"].description


def test_the_phase_order_allows_for_a_wire_that_cannot_be_reconnected():
    rng = np.random.default_rng(3)
    fixed = Conductor(2, 9, circuit="rail", current=400, phase=1.0)
    sets = [
        [
            Conductor(*rng.uniform([-9, 9], [9, 25]), circuit=name, current=900, phase=2.09 * k)
            for k in range(3)
        ]
        for name in "ab"
    ]
    line = Corridor([fixed, *sets[0], *sets[1]], 50)
    for spots in rng.uniform([-20, 0], [20, 5], (3, 2, 2)):
        every = []
        for orders in product(permutations(range(3)), repeat=2):
            pairs = zip([*sets[0], *sets[1]], np.ravel(orders), strict=True)
            moved = [replace(c, phase=2.09 * k) for c, k in pairs]
            every.append(Corridor([fixed, *moved], 50).worst_field(spots).field.max())
        best = phasing.best_phase_order(line, phasing.lowest_at(spots))
        assert_close(best.worst_field(spots).field.max(), min(every), 1e-9)


@pytest.mark.parametrize(("turn", "lagging", "leading"), [(120, "1L", "1R"), (-120, "1R", "1L")])
def test_the_cores_as_described_drive_the_loop_s_current(study, turn, lagging, leading):
    loop = study(circuit(turn=turn, lead=70)).remedies["loop"]
    words = loop.description
    cores = {
        cable: float(size) * (-1e-6 if turned else 1e-6)
        for size, cable, turned in re.findall(r"([\d.]+) µH on (\w+)( \(reversed)?", words)
    }
    length = float(re.search(r"length of ([\d.]+) m", words)[1])
    built = single_loop.Parameters(reference_height_m=2.5, loop_length_m=length)
    current = single_loop.induced_current(
        built, single_loop.Cores(cores[lagging], cores[leading]), passive=True
    )
    assert_close(current, single_loop.target_current(built), 2e-3)  # four digits are printed
    left, right = (c for c in loop.line.conductors if c.name == "the loop")
    assert_close([left.current, right.current], abs(current), 2e-3)
    assert f"{right.x - left.x:g} m wide and {left.y + 1.5:.3g} m above" in words


def test_no_loop_is_laid_above_the_ground(study):
    assert "too shallow" in study(circuit(y=-0.25)).remedies["loop"]


def test_one_bonded_shield_or_one_cable_out_of_line_rules_a_loop_out(study):
    rows = circuit(shield="0.03,0.0002,single_point")
    for last in (rows[2].replace("single_point", "both_ends"), rows[2].replace("-1.5", "-1.52")):
        assert "needs a flat" in study([*rows[:2], last]).remedies["loop"]
    narrow = ["L,1,-0.1,-1.5,1000,-120,,,", "M,1,0,-1.52,1000,0,,,", "R,1,0.1,-1.5,1000,120,,,"]
    assert "needs a flat" in study(narrow).remedies["loop"]


def test_bare_wires_are_not_regrouped_into_a_trefoil(study):
    assert "three cables" in study(circuit(y=8)).remedies["trefoil"]


def test_a_depth_that_falls_just_short_is_not_offered(study):
    at_most = study(circuit(y=-51.5)).present.exposure.peak
    note = study(circuit(), limit_ut=0.9e6 * at_most).remedies["distance"].description
    assert "Even 50 m would not meet" in note


@pytest.mark.parametrize(("objective", "height"), [("peak", 0.5), ("auto", 14)])
def test_the_phase_order_lowers_the_peak_at_the_height_that_its_objective_names(
    study, objective, height
):
    spots = np.random.default_rng(0).uniform([-6, 4], [6, 12], (6, 2)).round(1)
    rows = [f"w{k},{k // 3},{x},{y},900,{120 * (k % 3)},,," for k, (x, y) in enumerate(spots)]
    found = study(rows, preset="ukraine_living", height_m=14, phase_objective=objective)
    peaks = {
        level: Profile(phasing.best_phase_order(found.line, level), height).peak
        for level in (0.5, 14)
    }
    assert max(peaks.values()) > 1.01 * peaks[height]
    assert_close(found.remedies["phase_order"].profile(height).peak, peaks[height], 1e-9)


def test_a_loop_that_is_over_the_limit_by_a_hair_is_too_short():
    model = loop_length.Parameters().but(area_length_m=200.0, loop_current_a=900.0)
    highest = loop_length.field(model.but(distance_m=1), 202, 1, np.linspace(90, 100, 4001)).max()
    line = np.array([[1, 0, (1 - 1e-6) * highest]])
    assert loop_design._worst_failing(model, line, 202) is not None


def test_only_a_loop_beside_other_currents_is_said_to_be_detuned(study):
    alone, beside = (study([*circuit(), *more]) for more in ([], ["W,w,90,2,10,0,,,"]))
    assert "other currents" not in alone.remedies["loop"].caveat
    assert "other currents" in beside.remedies["loop"].caveat
