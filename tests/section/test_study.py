import re
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0

from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linefields.papers import bonded_shields, loop_length, single_loop
from linefields.resources import DATA
from linestudy.judging.findings import notes_among
from linestudy.section.measures.phasing import best_phase_order
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import Exposure, exposure, rounded_up
from linestudy.studies.line import LineStudy, Parameters, assess

JUNCTION = (DATA / "examples" / "junction_zone.csv").read_text()


def circuit(label, x, y, current, **more):
    return [
        Conductor(x + 0.2 * k, y, f"{label}{k}", label, current, 2 * np.pi / 3 * k, **more)
        for k in (-1, 0, 1)
    ]


@pytest.mark.parametrize("limit", [5e-6, 1e-7, 1e-12])
def test_one_wire_meets_its_limit_on_a_circle(limit):
    found = exposure(Corridor([Conductor(40, 11, current=500)], 50), 1, limit)
    reach = np.sqrt((mu_0 * 500 / (2 * np.pi * limit)) ** 2 - 100)
    assert_close(found.exceeded, [(40 - reach, 40 + reach)], 1e-9)
    assert_close([found.peak * 1e6, found.peak_x], [10, 40], 1e-4)


def test_every_hump_is_found_even_a_narrow_distant_one():
    line = Corridor([*circuit("a", 0, -2, 900), *circuit("b", 700, 0.7, 12)], 50)
    found = exposure(line, 1, 5e-6)
    x = np.arange(-20, 720, 0.002)
    edges = x[np.flatnonzero(np.diff(line.profile(x)["b_ut"] > 5))]
    assert len(edges) == 4
    np.testing.assert_allclose(np.ravel(found.exceeded), edges, rtol=0, atol=0.002)


def test_the_limit_distances_reach_the_outermost_of_several_stretches():
    found = Exposure(1, 0, [(-9, -7), (-1, 2), (20, 23)])
    assert [found.distances(centre) for centre in (1, -10, 30)] == [(10, 22), (0, 33), (39, 0)]
    line = Corridor([Conductor(x, 4, current=sign * 100) for x, sign in ((0, 1), (9e4, -1))], 50)
    assert_close(np.subtract(exposure(line, 1, 4e-6).distances(4.5e4), 4.5e4), [4, 4], 1e-3)


def test_a_dip_below_the_limit_between_two_samples_is_found():
    line = Corridor([Conductor(x, 3, current=100) for x in (-6, 6)], 50)
    dip = line.profile([0])["b_ut"][0] * 1e-6
    assert len(exposure(line, 1, dip * (1 + 1e-7)).exceeded) == 2
    assert len(exposure(line, 1, dip * (1 - 1e-7)).exceeded) == 1


def test_a_distance_is_rounded_up_to_a_centimetre():
    assert [rounded_up(metres) for metres in (0, 1.1, 1.1001, -1.109)] == [0, 1.1, 1.11, -1.1]


def test_a_limit_just_under_the_peak_is_exceeded_and_one_just_over_is_not():
    peak = assess("double_circuit_cable")["b_peak_ut"]
    assert assess("double_circuit_cable", limit_ut=peak * (1 - 1e-7))["verdict"] == "exceeded"
    met = assess("double_circuit_cable", limit_ut=peak * (1 + 1e-7))
    assert (met["verdict"], met["limit_crossings_x_m"], met["limit_distance_left_m"]) == (
        "met",
        [],
        0,
    )


def test_a_line_with_no_current_has_no_field_and_is_undecided(table):
    found = assess(table("x_m,y_m\n3,10\n"), limit_ut=1e-6)
    assert found["overall_verdict"] == "undecided"
    assert (found["verdict"], found["b_peak_ut"], found["b_peak_x_m"]) == ("met", 0, 3)


@pytest.mark.slow
def test_presets_give_both_limits_and_a_number_overrides_them():
    given = {"table": "overhead_500kv", "preset": "ICNIRP_2010", "frequency_hz": 60}
    found = assess(**given)
    assert (found["verdict"], found["e_verdict"], found["limit_ut"]) == ("met", "exceeded", 200)
    (warning,) = notes_among(LineStudy(Parameters.read(given | {"samples": 0})).verdict.findings)
    assert (warning.id, warning.place.parameter) == ("preset-frequency", "preset")
    assert found["warnings"] == [warning.sentence]
    assert assess("overhead_500kv", preset="icnirp_2010", limit_ut=3)["limit_ut"] == 3


@pytest.mark.parametrize("seed", range(3))
def test_the_best_phase_order_equals_brute_force(seed):
    rng = np.random.default_rng(seed)
    shield = {"shield_radius": 0.03, "shield_resistance": 1e-4, "bonding": "both_ends"}
    conductors = [
        c
        for k in range(3)
        for c in circuit(
            str(k),
            k + rng.uniform(0, 0.3),
            rng.uniform(-2, -1),
            rng.uniform(300, 900),
            **(shield if k else {}),
        )
    ]
    line, points = Corridor(conductors, 50), points_at(np.linspace(-5, 7, 1201), 1)
    orders = product(*(permutations(members) for members in line.circuits.values()))
    lowest = min(
        resultant(line.magnetic_field(points, line.feeds[np.ravel(order)])).max()
        for order in orders
    )
    assert_close(exposure(best_phase_order(line, 1), 1, 1).peak, lowest, 1e-4)  # the scan's step


def test_an_order_that_is_already_best_is_kept():
    best = best_phase_order(Corridor.read("double_circuit_cable"), 1)
    assert best_phase_order(best, 1).conductors == best.conductors


def test_the_remedies_match_their_chapters():
    found = assess("junction_zone", height_m=0.5, house_x_m=0)
    flat, loop = (
        bonded_shields.results(bonded_shields.Parameters()),
        single_loop.results(single_loop.Parameters()),
    )
    assert_close(found["bonding_b_house_ut"], flat["field_bonded_ut"], 1e-10)
    assert_close(found["bonding_added_loss_w_per_m"], flat["shield_loss_w_per_m"], 1e-10)
    assert_close(found["b_house_ut"] / found["loop_b_house_ut"], loop["shielding_factor"], 1e-10)
    assert_close(found["loop_added_loss_w_per_m"], loop["loop_loss_w_per_m"], 1e-10)
    assert found["phase_order_b_peak_ut"] is None


def test_a_trefoil_has_the_far_field_of_a_flat_line_over_root_two():
    found = assess("junction_zone", house_x_m=1e4)
    assert_close(found["b_house_ut"] / found["trefoil_b_house_ut"], np.sqrt(2), 1e-3)


def test_the_depth_that_is_offered_just_meets_the_limit():
    study = LineStudy(Parameters(limit_ut=10))
    step = float(re.search(r"([\d.]+) m would meet", study.remedies["distance"].description)[1])
    peaks = [
        exposure(Corridor([replace(c, y=c.y - s) for c in study.line.conductors], 50), 1, 1).peak
        for s in (step, step - 0.01)
    ]
    assert peaks[0] <= 10e-6 < peaks[1]


def test_the_loop_that_is_offered_meets_the_limit_at_the_house():
    note = assess("junction_zone", height_m=0.5, house_x_m=-10, limit_ut=0.6)["loop_note"]
    length = float(re.search(r"length of ([\d.]+) m", note)[1])
    fields = loop_length.worst_field(
        single_loop.as_rectangle(single_loop.Parameters()), [length, length - 0.1]
    )
    assert fields[0] <= 0.6e-6 < fields[1]


def test_reversing_the_sequence_swaps_the_cores_and_keeps_the_field(table):
    swapped = JUNCTION.replace(",-120,", ",240+,").replace(",120,", ",240,").replace("240+", "120")
    before, after = assess("junction_zone"), assess(table(swapped))
    assert_close(after["loop_b_peak_ut"], before["loop_b_peak_ut"], 1e-8)
    assert after["loop_note"] == before["loop_note"].replace("on A", "on X").replace(
        "on C", "on A"
    ).replace("on X", "on C")


def test_a_remedy_with_no_room_says_so(table):
    found = assess(table(JUNCTION + "pipe,,0.75,-1.2,,,,,,\n"))
    assert found["loop_b_peak_ut"] is None
    assert "no room" in found["loop_note"]


def test_row_order_changes_no_result(table):
    header, *rows = (DATA / "examples" / "double_circuit_cable.csv").read_text().splitlines()
    assert assess(table("\n".join([header, *rows[::-1]]))) == assess("double_circuit_cable")


def test_the_electric_keys_are_those_of_the_profile(table):
    rows = [f"{x},12,500,{phase},400,30" for x, phase in ((-6, 0), (0, 120), (9, 240))]
    path = table("\n".join(["x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm", *rows]))
    found, line = assess(path, limit_ut=99, limit_kv_per_m=1, samples=0), Corridor.read(path)
    dense = line.profile(np.linspace(-30, 30, 6001))["e_kv_per_m"]
    assert_close(found["e_peak_kv_per_m"], dense.max(), 1e-6)
    edges = [1.5 - found["e_limit_distance_left_m"], 1.5 + found["e_limit_distance_right_m"]]
    assert_close(line.profile(edges)["e_kv_per_m"], [1, 1], 1e-8)
    assert (found["e_verdict"], found["limit_kv_per_m"], found["centre_x_m"]) == (
        "exceeded",
        1,
        1.5,
    )


def test_a_file_with_the_name_of_an_example_is_read_in_its_place(table, monkeypatch):
    monkeypatch.chdir(table("x_m,y_m,current_a\n7,11,500\n", "junction_zone").parent)
    assert_close(LineStudy(Parameters()).present.exposure.peak, 10e-6, 1e-8)
