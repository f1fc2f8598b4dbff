"""The length at which a loop with cores is sure to hold the limit."""

import re

import numpy as np
import pytest
from helpers import assert_close
from section_cases import doubt_ids, flat_cables, flat_circuit, study

from linefields.fields import segments
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linefields.papers import loop_length, single_loop
from linestudy.section.measures import loop as loop_design
from linestudy.studies.line import assess


def lengths(measure):
    return [float(text) for text in re.findall(r"length of ([\d.]+) m", measure.description)]


def built_loop_field(found, length, points):
    """B with the measure's loop closed at this length, from straight pieces in space."""
    left, right = (c for c in found.remedies["loop"].line.conductors if c.name == "the loop")
    ends = [(right, -1), (right, 1), (left, 1), (left, -1), (right, -1)]
    path = np.array([(c.x, c.y, sign * length / 2) for c, sign in ends])
    loop = segments.magnetic_field(path[:-1], path[1:], [right.phasor] * 4, points)
    return resultant(loop + found.line.magnetic_field(points)).max()


def test_the_loop_that_is_offered_meets_the_limit_at_the_house():
    note = assess("junction_zone", height_m=0.5, house_x_m=-10, limit_ut=0.6)["loop_note"]
    length = float(re.search(r"length of ([\d.]+) m", note)[1])
    fields = loop_length.worst_field(
        single_loop.as_rectangle(single_loop.Parameters()), [length, length - 0.1]
    )
    assert fields[0] <= 0.6e-6 < fields[1]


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
    pair = study(table(flat_cables((0, 1000), (900, 1000))), limit_ut=16).remedies["loop"]
    alone = [
        lengths(study(table(flat_cables((0, 1000))), limit_ut=limit).remedies["loop"])[0]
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
    both = study(table(flat_cables((0, 1000)) + wire), limit_ut=0.8, **given).remedies["loop"]
    alone = [
        lengths(study(table(flat_cables((0, 1000))), limit_ut=limit, **given).remedies["loop"])
        for limit in (0.6, 0.8)
    ]
    assert lengths(both) == alone[0] != alone[1]


@pytest.mark.parametrize("place", [None, (-7, 4), (0.3, 0.2)])
def test_the_loop_is_judged_on_the_field_of_the_length_that_is_advised(table, place):
    given, (x, height) = {"limit_ut": 10, "height_m": 0.5}, place or (np.linspace(-4, 4, 161), 0.5)
    if place:
        listed = table(f"name,x_m,height_m\nA,{x},{height}\n", "places.csv")
        given = {"limit_ut": 1 if x < 0 else 20, "applies_at": "places", "places": listed}
    found = study("junction_zone", **given)
    results = found.results()
    (length,) = results["loop_length_m"]
    points = points_at(np.reshape(x, (-1, 1)), height, np.linspace(0, 15, 151))
    assert_close(
        results["loop_finite_b_judged_ut"], 1e6 * built_loop_field(found, length, points), 1e-3
    )
    assert results["loop_finite_b_judged_ut"] > 1.1 * results["loop_b_judged_ut"]


def test_a_loop_whose_ends_raise_the_field_over_the_limit_does_not_pass(table):
    # The line needs no loop. An infinite one would pass too, but a real one has cross-pieces.
    rows = [f"{0.6 * k},-0.85,1000,{120 * k}" for k in (-1, 0, 1)]
    path = table("\n".join(["x_m,y_m,current_a,phase_deg", *rows]))
    found = study(path, limit_ut=210, height_m=0)
    loop = found.remedies["loop"]
    assert found.verdict.overall == "met"
    assert loop.exposure.peak < 210e-6
    assert built_loop_field(found, 30, points_at(0, 0, np.linspace(0, 15, 151))) > 210e-6
    assert loop.outcome == "exceeded"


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


def test_a_loop_that_is_over_the_limit_by_a_hair_is_too_short():
    model = loop_length.Parameters().but(area_length_m=200.0, loop_current_a=900.0)
    highest = loop_length.field(model.but(distance_m=1), 202, 1, np.linspace(90, 100, 4001)).max()
    line = np.array([[1, 0, (1 - 1e-6) * highest]])
    assert loop_design._worst_failing(model, line, 202) is not None


def test_the_loop_s_advice_is_limited_to_a_section_that_continues():
    found = assess("junction_zone", limit_ut=10, height_m=0.5, samples=0)
    for words in ("length of 33.5 m", "continues unchanged past both ends", "linefields site"):
        assert words in found["loop_note"]


@pytest.mark.slow
def test_a_loop_for_which_no_length_is_sure_does_not_pass(table):
    # The two looped circuits partly cancel, but nothing ensures that near the loops' ends.
    alone = study(table(flat_cables((0, 1000))), limit_ut=10).remedies["loop"]
    assert alone.meets
    found = study("double_circuit_cable", limit_ut=1)
    loop = found.remedies["loop"]
    assert loop.exposure.peak < 1e-6
    assert "No length is sure" in loop.description
    assert (loop.outcome, found.results()["loop_verdict"]) == ("exceeded", "exceeded")
    assert "measure-not-sure" in doubt_ids(loop.findings())
    assert "no length is sure" in loop.caveat


def test_a_loop_that_holds_the_limit_only_at_the_house_does_not_pass(study_rows):
    # The wire alone is over the limit beside the route, and the loop cannot help that.
    loop = study_rows([*flat_circuit(), "W,w,4,2,100,0,,,"], house_x_m=-3).remedies["loop"]
    assert "holds the limit at the house" in loop.description
    assert "measure-not-sure" in doubt_ids(loop.findings())
    assert "no length is sure" in loop.caveat


@pytest.mark.slow
def test_every_loop_must_have_a_length_that_is_sure(study_rows):
    rows = [*flat_circuit(), *flat_circuit("2", x=900), "W,w,904,2,100,0,,,"]
    loop = study_rows(rows, limit_ut=16).remedies["loop"]
    assert re.search("A length of.*No length is sure", loop.description)
    assert "measure-not-sure" in doubt_ids(loop.findings())
    assert "no length is sure" in loop.caveat
