"""Load cases, the best phase order, the loop's length, and the ranking of the measures."""

import re
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from helpers import assert_close
from section_cases import doubt_ids

from linefields.fields import segments
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linefields.papers import loop_length, single_loop
from linefields.resources import DATA
from linestudy.section.measures import loop as loop_design
from linestudy.section.measures import phasing
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import Profile, centre_of
from linestudy.section.zones.zone import zone
from linestudy.studies.line import LineStudy, Parameters, assess

JUNCTION = (DATA / "examples" / "junction_zone.csv").read_text()


def double_circuit(*flows, kilovolts=220, order=(0, 120, 240)):
    rows = ["circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm,flow"]
    for label, x, amperes, phases in ((1, -4, 900, (0, 120, 240)), (2, 5, 700, order)):
        for y, phase in zip((10, 15, 20), phases, strict=True):
            rows.append(f"{label},{x},{y},{amperes},{phase},{kilovolts},30,{flows[label - 1]}")
    return "\n".join(rows)


def cables(*circuits):
    """Flat circuits, each given as its x and its current."""
    rows = [
        f"{k}{p},{k},{x + 0.5 * p},-1.5,{amperes},{120 * p}"
        for k, (x, amperes) in enumerate(circuits)
        for p in (-1, 0, 1)
    ]
    return "\n".join(["name,circuit,x_m,y_m,current_a,phase_deg", *rows])


def study(table, **parameters):
    return LineStudy(Parameters.read({"table": table, "samples": 0, **parameters}))


def lengths(measure):
    return [float(text) for text in re.findall(r"length of ([\d.]+) m", measure.description)]


@pytest.mark.slow
def test_either_gives_the_worst_of_the_directions_and_names_it(table):
    given = {"limit_ut": 0.4, "house_x_m": 0.5, "height_m": 22, "samples": 0}
    given["applies_at"] = "places"
    same, opposed, either = (
        assess(table(double_circuit("forward", flow)), **given)
        for flow in ("forward", "reverse", "either")
    )
    for key in ("b_peak_ut", "b_house_ut", "zone_left_m", "zone_top_m", "limit_distance_right_m"):
        assert_close(either[key], max(same[key], opposed[key]), 1e-9)
    assert same["e_peak_kv_per_m"] == opposed["e_peak_kv_per_m"]
    # Opposed flows raise the field between the circuits, and equal ones widen the zone.
    assert opposed["b_house_ut"] > same["b_house_ut"]
    assert either["governing_flow"] == "circuit 2 reversed"
    assert either["zone_flow"] == "circuit 2 forward"
    assert "circuit 2 reversed" in either["judgements"][-1]
    assert (same["governing_flow"], same["zone_flow"]) == (None, None)

    cases = study(table(double_circuit("forward", "either")), **given).load_cases
    assert_close(
        [1e6 * one.value for one in cases], [same["b_house_ut"], opposed["b_house_ut"]], 1e-9
    )
    assert [one.governs for one in cases] == [False, True]


def every_order(line):
    for orders in product(*(permutations(members) for members in line.circuits.values())):
        donors = dict(zip(np.ravel(list(line.circuits.values())), np.ravel(orders), strict=True))
        yield line.with_conductors(
            replace(c, phase=line.conductors[donors[i]].phase)
            for i, c in enumerate(line.conductors)
        )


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


def test_the_measures_are_ranked_and_each_is_judged_by_the_preset_s_rule():
    found = study("junction_zone", preset="ukraine_urban", load_factor=0.5)
    assert [(one.key, one.outcome) for one in found.measures] == [
        ("loop", "met"),
        ("distance", "met"),
        ("trefoil", "exceeded"),
        ("bonding", "exceeded"),
    ]
    assert found.remedies["trefoil"].exposure.peak < 10e-6  # at 1 m, where the rule does not apply
    assert all(one.caveat for one in found.measures)
    assert list(found.not_applicable) == ["Best phase order"]
    assert found.recommendation().startswith("The measure “Single loop with cores” meets every")
    assert "so does “More depth or height”" in found.recommendation()


@pytest.mark.slow
def test_a_measure_that_leaves_the_electric_field_too_high_does_not_pass(table):
    line = table(double_circuit("forward", "forward", kilovolts=500))
    found = study(line, limit_ut=100, limit_kv_per_m=2)
    assert [one.outcome for one in found.measures] == ["exceeded"] * 2
    assert all(one.caveat.startswith("The electric field") for one in found.measures)
    step = float(
        re.search(r"([\d.]+) m more depth or height would meet", found.recommendation())[1]
    )
    raised = [
        study(line, limit_ut=100, limit_kv_per_m=2, extra_distance_m=s).remedies["distance"].meets
        for s in (step, step - 0.01)
    ]
    assert raised == [True, False]


@pytest.mark.slow
def test_the_depth_that_is_offered_follows_the_rule():
    def offered(**given):
        note = study("junction_zone", **given).remedies["distance"].description
        return float(re.search(r"([\d.]+) m would meet", note)[1])

    assert_close(offered(preset="ukraine_urban"), offered(limit_ut=10) + 0.5, 1e-9)
    assert offered(preset="netherlands", house_x_m=20) < offered(limit_ut=0.4) - 10
    assert "Even 50 m" in study("junction_zone", limit_ut=0.01).remedies["distance"].description


def test_no_measure_passes_while_the_input_is_in_doubt():
    found = study("junction_zone", frequency_hz=60)
    loop = found.remedies["loop"]
    assert loop.verdict.share < 1
    assert (loop.outcome, loop.meets) == ("undecided", False)
    assert doubt_ids(loop.findings()) == ["limit-of-other-frequency"]
    assert "doubts about the input" in loop.caveat
    assert found.recommendation().startswith("None of the measures")


@pytest.mark.slow
def test_the_measures_keep_the_soil_and_the_load(table):
    given = {"soil_ohm_m": 1, "load_factor": 0.5, "house_x_m": 200}
    bonded = study(table(JUNCTION.replace("single_point", "both_ends")), **given).present
    assert_close(
        study("junction_zone", **given).remedies["bonding"].at_house, bonded.at_house, 1e-9
    )
    in_free_space = study("junction_zone", load_factor=0.5, house_x_m=200).remedies["bonding"]
    assert abs(in_free_space.at_house / bonded.at_house - 1) > 0.1


def test_a_measure_that_would_pass_through_a_place_does_not_apply(table):
    tunnel = table("name,x_m,height_m\nTunnel,0,-2.5\n", "places.csv")
    assert "through “Tunnel”" in study("junction_zone", places=tunnel).remedies["distance"]


@pytest.mark.slow
def test_a_loop_for_which_no_length_is_sure_does_not_pass(table):
    # The two looped circuits partly cancel, but nothing ensures that near the loops' ends.
    alone = study(table(cables((0, 1000))), limit_ut=10).remedies["loop"]
    assert alone.meets
    found = study("double_circuit_cable", limit_ut=1)
    loop = found.remedies["loop"]
    assert loop.exposure.peak < 1e-6
    assert "No length is sure" in loop.description
    assert (loop.outcome, found.results()["loop_verdict"]) == ("undecided", "undecided")
    assert "measure-not-sure" in doubt_ids(loop.findings())
    assert "no length is sure" in loop.caveat


def test_the_loop_s_advice_is_limited_to_a_section_that_continues():
    found = assess("junction_zone", limit_ut=10, height_m=0.5, samples=0)
    for words in ("length of 33.5 m", "continues unchanged past both ends", "linefields site"):
        assert words in found["loop_note"]


def built_loop_field(found, length, points):
    """B with the measure's loop closed at this length, from straight pieces in space."""
    left, right = (c for c in found.remedies["loop"].line.conductors if c.name == "the loop")
    ends = [(right, -1), (right, 1), (left, 1), (left, -1), (right, -1)]
    path = np.array([(c.x, c.y, sign * length / 2) for c, sign in ends])
    loop = segments.magnetic_field(path[:-1], path[1:], [right.phasor] * 4, points)
    return resultant(loop + found.line.magnetic_field(points)).max()


@pytest.mark.parametrize(
    ("given", "x", "height"),
    [
        ({"preset": "ukraine_urban"}, np.linspace(-6, 6, 25), 0.5),
        ({"limit_ut": 15, "area_length_m": 8}, np.linspace(-6, 6, 25), 1),
        ({"limit_ut": 1, "applies_at": "places"}, np.array([-7]), 4),
    ],
)
def test_the_loop_s_length_is_the_least_that_holds_the_limit_where_it_is_judged(
    table, given, x, height
):
    if len(x) == 1:
        given = {**given, "places": table("name,x_m,height_m\nA,30,1\nB,-7,4\n", "places.csv")}
    found = study("junction_zone", **given)
    (length,) = lengths(found.remedies["loop"])
    points = points_at(x[:, None], height, np.linspace(0, found.settings.area_length_m / 2, 61))
    fields = [built_loop_field(found, one, points) for one in (length, length - 0.1)]
    assert fields[0] <= found.settings.magnetic_limit < fields[1]
    assert found.remedies["loop"].meets


@pytest.mark.slow
def test_looped_circuits_share_the_limit_equally(table):
    pair = study(table(cables((0, 1000), (900, 1000))), limit_ut=16).remedies["loop"]
    alone = [
        lengths(study(table(cables((0, 1000))), limit_ut=limit).remedies["loop"])[0]
        for limit in (8, 16)
    ]
    assert lengths(pair) == [alone[0]] * 2
    assert alone[0] > alone[1] + 1
    assert not pair.meets  # each circuit's current detunes the other's cores
    assert_close(
        pair.added_loss,
        4 * single_loop.loop_loss(single_loop.Parameters(reference_height_m=2.5)),
        1e-9,
    )


@pytest.mark.slow
def test_a_loop_leaves_room_for_the_field_of_other_lines(table):
    given = {"house_x_m": 10, "applies_at": "places"}
    wire = "\nwire,w,10,101,100,0"  # 0.2 µT at the house
    both = study(table(cables((0, 1000)) + wire), limit_ut=0.8, **given).remedies["loop"]
    alone = [
        lengths(study(table(cables((0, 1000))), limit_ut=limit, **given).remedies["loop"])
        for limit in (0.6, 0.8)
    ]
    assert lengths(both) == alone[0] != alone[1]


@pytest.mark.parametrize("flow", ["either", "reverse"])
def test_a_loop_s_current_reverses_with_its_circuit(table, flow):
    header, *rows = cables((0, 1000)).split()
    far = "wire,w,9000,10,1,0,forward"
    flowing = table("\n".join([header + ",flow", *(f"{row},{flow}" for row in rows), far]))
    negative = table(cables((0, -1000)), "negative.csv")
    expected = study("junction_zone").remedies["loop"].exposure.peak
    for source in (flowing, negative):
        assert_close(study(source).remedies["loop"].exposure.peak, expected, 1e-4)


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


def test_without_places_the_depth_is_offered_for_the_profile():
    notes = [
        study("junction_zone", **given).remedies["distance"].description
        for given in ({"preset": "italy_quality"}, {"limit_ut": 3})
    ]
    assert notes[0] == notes[1]
    assert "would meet the limit everywhere" in notes[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("single_point", "both_ends"),
        (",-1.5,", ",9,"),
        ("B,1,0,-1.5", "B,1,0,-1.6"),
        ("B,1,0,-1.5", "B,1,0.1,-1.5"),
        ("-1.5,1000,0,", "-1.5,950,0,"),
        ("1000,120,", "1000,110,"),
    ],
)
def test_a_loop_needs_a_flat_even_balanced_buried_circuit(table, old, new):
    assert old in JUNCTION
    assert "needs a flat" in study(table(JUNCTION.replace(old, new))).remedies["loop"]


def test_a_loop_shorter_than_the_area_is_checked_beyond_its_ends(table):
    # Barely any shielding is needed, so the loop may stop just short of the area's edge.
    found = study("junction_zone", limit_ut=25)
    (length,) = lengths(found.remedies["loop"])
    points = points_at(np.linspace(0, 4, 9)[:, None], 1, np.linspace(0, 15, 151))
    fields = [built_loop_field(found, one, points) for one in (length, length - 0.1)]
    assert length < 30
    assert fields[0] <= 25e-6 < fields[1]


def test_a_long_area_is_checked_near_the_ends_of_the_loop():
    # Just inside its end, the loop's cross-piece adds to a field that is already overcompensated.
    model = loop_length.Parameters().but(area_length_m=200.0, loop_current_a=900.0)
    z = np.linspace(0, 100, 4001)
    along = loop_length.field(model.but(distance_m=1), 202, 1, z)
    assert along.max() > 1.03 * max(along[0], along[-1])
    for factor, fails in ((0.999, True), (1.001, False)):
        line = np.array([[1, 0, factor * along.max()]])
        assert (loop_design._worst_failing(model, line, 202) is not None) == fails
