"""Earth return that the input leaves open is a doubt if it could change the verdict."""

import re

import numpy as np
import pytest
from section_cases import LINE_220KV, doubt_ids, overhead, places, study, verdict

from linefields.fields.phasors import resultant
from linestudy.judging.findings import InputPlace, doubts_among
from linestudy.section.earth_doubt import most_added_by_soil
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor


def test_earth_return_that_could_change_the_verdict_is_a_doubt(table):
    # An earth wire bonded at both ends drives a current round the earth, whose field falls slowly.
    line = table(overhead(more="Earth wire,,-5,15,,,,12"))
    given = {"house_x_m": 60, "applies_at": "places"}
    free = verdict(line, limit_ut=1, **given)
    assert free.overall == "met"
    close = verdict(line, limit_ut=1.3e6 * free.judgements[0].value, **given)
    assert close.overall == "undecided"
    (earth,) = doubts_among(close.findings)
    assert (earth.id, earth.place.parameter) == ("earth-return", "soil_ohm_m")
    assert "both_ends" in earth.remedy
    assert " over " in earth.finding
    # A soil alone does not settle it, since the wire would still carry nothing.
    given |= {"limit_ut": 1.3e6 * free.judgements[0].value, "soil_ohm_m": 100}
    (earth,) = doubts_among(verdict(line, **given).findings)
    assert (earth.id, earth.place) == ("earth-return", InputPlace(heading="bonding"))
    header, *rows, wire = line.read_text().split("\n")
    for bonding, overall in (("single_point,", "met"), ("both_ends,0.0002", "exceeded")):
        text = [header + ",bonding,resistance_ohm_per_m", *rows, f"{wire},{bonding}"]
        found = verdict(table("\n".join(text)), **given)
        assert (found.overall, found.doubts) == (overall, [])


def test_an_idle_wire_with_no_room_to_be_an_earth_wire_is_left_alone(table):
    assert verdict(table(overhead(more="Thread,,0.012,12,,,,")), limit_ut=7).overall == "met"


@pytest.mark.slow
@pytest.mark.parametrize("height", [1, 30])
@pytest.mark.parametrize("factor", [0.9, 0.995, 1.005, 1.1])
def test_the_doubt_about_soil_arises_exactly_when_a_soil_changes_the_verdict(table, factor, height):
    given = {"table": table(overhead().replace("500,240", "380,240")), "height_m": height}
    peak = verdict(**given, limit_ut=1).judgements[0].value
    given["limit_ut"] = 1e6 * peak * factor
    outcomes = {
        verdict(**given, soil_ohm_m=soil).judgements[0].outcome
        for soil in (None, 1, 10, 100, 1e3, 1e4)
    }
    doubted = "earth-return" in doubt_ids(verdict(**given).findings)
    assert doubted == (len(outcomes) == 2)


@pytest.mark.parametrize(
    ("x", "overall", "word"), [(-150.0, "undecided", "over"), (150.0, "exceeded", "within")]
)
def test_the_soil_is_in_doubt_if_it_takes_the_worst_place_across_the_limit(table, x, overall, word):
    # The current in a bonded earth wire raises the field on one side and lowers it on the other.
    header, *rows = LINE_220KV.split()
    wire = "5,14,,,,20,both_ends,0.0001"
    line = table("\n".join([f"{header},bonding,resistance_ohm_per_m", *rows, wire]))
    spots = np.array([[x, 1], [6 * x, 1]])
    without, with_soil = (
        1e6 * Corridor.read(line, soil_ohm_m=soil).worst_field(spots).field.max()
        for soil in (None, 1)
    )
    listed = table(places(f"Near,{x},1", f"Far,{6 * x},1"), "places.csv")
    limit = (without + with_soil) / 2
    verdict = study(line, limit_ut=limit, applies_at="places", places=listed).verdict
    (earth,) = doubts_among(verdict.findings)
    assert verdict.overall == overall
    assert (earth.id, earth.place.parameter) == ("earth-return", "soil_ohm_m")
    assert re.search(rf"{with_soil:.4g} µT.*\b{word}\b", earth.finding)
    assert "both_ends" not in earth.remedy


@pytest.mark.parametrize("diameter", ["", "15"])
def test_an_earth_wire_that_could_take_a_place_over_the_limit_is_in_doubt(table, diameter):
    header, *rows = LINE_220KV.split()
    header += ",bonding,resistance_ohm_per_m"
    bonded = table("\n".join([header, *rows, "5,14,,,,15,both_ends,0.0002"]), "bonded.csv")
    unstated = table("\n".join([header, *rows, f"5,14,,,,{diameter},,"]))
    (without,) = Corridor.read(unstated).profile([-150])["b_ut"]
    (with_wire,) = Corridor.read(bonded, soil_ohm_m=1).profile([-150])["b_ut"]
    limit = (without + with_wire) / 2
    verdict = study(unstated, limit_ut=limit, applies_at="places", house_x_m=-150).verdict
    assert verdict.overall == "undecided"
    (earth,) = doubts_among(verdict.findings)
    assert earth.id == "earth-return"
    assert "both_ends" in earth.remedy
    assert f" {with_wire:.4g} µT" in earth.finding


@pytest.mark.parametrize("frequency", [16.7, 50, 400])
def test_no_soil_adds_more_than_the_bound_that_spares_trying_them(frequency):
    rng = np.random.default_rng(0)
    for _ in range(12):
        size, level = 10 ** rng.uniform(-1.5, 1), rng.choice([-1, 1]) * 10 ** rng.uniform(-0.5, 1.6)
        spots = size * rng.uniform(-1, 1, (3, 2)) + [0, level]
        amperes = rng.choice([[1000, 1000, 1000], [1000, 900, 1000], [1000, 0, 0]])
        wires = zip(spots, amperes, np.radians([0, 120, 240]), strict=True)
        line = Corridor([Conductor(*at, current=i, phase=p) for at, i, p in wires], frequency)
        points = spots[0] + rng.normal(size=(30, 2)) * np.geomspace(1e-3, 1e3, 30)[:, None]
        for variant in line.soil_variants():
            added = variant.magnetic_field(points) - line.magnetic_field(points)
            assert 0 < resultant(added).max() < most_added_by_soil(line)
