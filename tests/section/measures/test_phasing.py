"""The best order of the phases, for each objective."""

import re
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from helpers import assert_close
from section_cases import close_circuit, double_circuit, study

from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linestudy.section.measures import phasing
from linestudy.section.measures.phasing import best_phase_order
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import Profile, centre_of, exposure
from linestudy.section.zones.zone import zone


def every_order(line):
    for orders in product(*(permutations(members) for members in line.circuits.values())):
        donors = dict(zip(np.ravel(list(line.circuits.values())), np.ravel(orders), strict=True))
        yield line.with_conductors(
            replace(c, phase=line.conductors[donors[i]].phase)
            for i, c in enumerate(line.conductors)
        )


@pytest.mark.parametrize("seed", range(3))
def test_the_best_phase_order_equals_brute_force(seed):
    rng = np.random.default_rng(seed)
    shield = {"shield_radius": 0.03, "shield_resistance": 1e-4, "bonding": "both_ends"}
    conductors = [
        c
        for k in range(3)
        for c in close_circuit(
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


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "flow"), [(0, "forward"), (1, "either")])
def test_the_best_phase_order_equals_brute_force_for_each_objective(seed, flow):
    rng = np.random.default_rng(seed)
    conductors = [
        Conductor(*rng.uniform([-9, 9], [9, 25]), f"{k}{p}", str(k), amperes, 2.09 * p, flow=flow)
        for k, amperes in enumerate((900, -600))
        for p in range(3)
    ]
    line, spots = Corridor(conductors, 50), np.array([[30.0, 6], [-25, 1]])
    for objective, measure in (
        (phasing.lowest_peak(1), lambda one: Profile(one, 1).peak),
        (phasing.lowest_at(spots), lambda one: one.worst_field(spots).field.max()),
        (phasing.narrowest_zone(1e-6), lambda one: max(zone(one, 1e-6).distances(centre_of(one)))),
    ):
        values = [measure(one) for one in every_order(line)]
        assert max(values) > 1.02 * min(values)
        assert_close(measure(phasing.best_phase_order(line, objective)), min(values), 1e-5)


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


def test_an_order_that_is_already_best_is_kept():
    best = best_phase_order(Corridor.read("double_circuit_cable"), 1)
    assert best_phase_order(best, 1).conductors == best.conductors


@pytest.mark.slow
def test_each_objective_of_the_phase_order_wins_by_its_own_measure(table):
    line = table(double_circuit("forward", "forward", order=(120, 0, 240)))
    rooms = table("name,x_m,height_m\nGantry,0.5,12\n", "places.csv")
    found = {
        objective: study(line, limit_ut=1, places=rooms, phase_objective=objective).remedies[
            "phase_order"
        ]
        for objective in ("peak", "zone", "places")
    }
    assert found["zone"].zone.x_max < 0.9 * found["places"].zone.x_max
    assert found["places"].places[0].b < 0.9 * found["zone"].places[0].b
    assert found["peak"].exposure.peak == min(one.exposure.peak for one in found.values())
    by_rule = study(line, preset="switzerland", places=rooms).remedies["phase_order"]
    assert by_rule.description == found["places"].description


@pytest.mark.parametrize(("objective", "height"), [("peak", 0.5), ("auto", 14)])
def test_the_phase_order_lowers_the_peak_at_the_height_that_its_objective_names(
    study_rows, objective, height
):
    spots = np.random.default_rng(0).uniform([-6, 4], [6, 12], (6, 2)).round(1)
    rows = [f"w{k},{k // 3},{x},{y},900,{120 * (k % 3)},,," for k, (x, y) in enumerate(spots)]
    found = study_rows(rows, preset="ukraine_living", height_m=14, phase_objective=objective)
    peaks = {
        level: Profile(phasing.best_phase_order(found.line, level), height).peak
        for level in (0.5, 14)
    }
    assert max(peaks.values()) > 1.01 * peaks[height]
    assert_close(found.remedies["phase_order"].profile(height).peak, peaks[height], 1e-9)


def test_fewer_circuits_are_varied_when_their_flows_multiply_the_cases():
    conductors = [
        Conductor(3 * k + p, 12, circuit=str(k), current=100 + k, phase=2.09 * p)
        for k in range(9)
        for p in range(3)
    ]
    assert len(phasing.varied_circuits(Corridor(conductors, 50))) == 8
    reversible = [replace(c, flow="either") if c.circuit == "0" else c for c in conductors]
    varied = phasing.varied_circuits(Corridor(reversible, 50))
    assert [members[0] for members in varied] == [24, 21, 18, 15, 12, 9, 6]


@pytest.mark.slow
def test_the_phase_order_names_the_circuits_to_change_and_the_flows_it_holds_for(table):
    fixed = study(table(double_circuit("forward", "forward")), limit_ut=1)
    best = fixed.remedies["phase_order"]
    pairs = zip(fixed.line.conductors, best.line.conductors, strict=True)
    changed = {new.circuit for old, new in pairs if old != new}
    assert changed
    assert set(re.findall(r"Circuit (\d):", best.description)) == changed
    for c in (c for c in best.line.conductors if c.circuit in changed):
        assert f"{c.name} at {np.degrees(c.phase):.0f}°" in best.description
    assert "given directions of flow only" in best.caveat

    either = study(table(double_circuit("forward", "either")), limit_ut=1).remedies["phase_order"]
    assert "worst of the directions" in either.caveat
    reverse = study(table(double_circuit("forward", "reverse")), limit_ut=1).remedies["phase_order"]
    assert reverse.description == "The present order already has the lowest peak."
