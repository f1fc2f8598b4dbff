"""The findings on what the model of a cross-section leaves out."""

from dataclasses import replace

import pytest
from helpers import invoke
from section_cases import BONDED_CABLES, CABLES, IDLE_WIRE, LEVEL_PHASES, MIXED

from linestudy.judging.findings import doubts_among, notes_among
from linestudy.section.model.corridor import Corridor
from linestudy.section.model.earthing import Earthing


def test_the_load_factor_leaves_the_voltage_alone_and_zero_is_a_doubt():
    full, idle = (Corridor.read("overhead_500kv", load_factor=factor) for factor in (1, 0))
    assert [c.potential for c in idle.conductors] == [c.potential for c in full.conductors]
    assert full.doubts() == []
    assert [(one.id, one.place.parameter) for one in doubts_among(idle.findings)] == [
        ("no-load", "load_factor")
    ]


def test_currents_that_do_not_sum_to_zero_are_warned_of(table):
    assert Corridor(MIXED, 50).warnings() == []
    path = table("x_m,y_m,current_a,circuit\n0,10,500,North\n")
    (residual,) = notes_among(Corridor.read(path).findings)
    assert residual.id == "residual-current"
    assert "'North'" in residual.finding
    result = invoke("profile", path)
    assert result.exit_code == 0
    assert residual.sentence in result.stderr


@pytest.mark.parametrize(
    ("conductors", "earthing", "identifier", "parameter"),
    [
        (CABLES, Earthing(100, 1, 5000), "earthing-without-bonding", "earthing_ohm"),
        (BONDED_CABLES, Earthing(100, None, 5000), "length-without-earthing", "bonded_length_m"),
        (BONDED_CABLES, Earthing(100, 1, 300), "short-bonded-length", "bonded_length_m"),
    ],
)
def test_earthing_that_has_no_effect_or_is_too_short_is_warned_of(
    conductors, earthing, identifier, parameter
):
    (warning,) = notes_among(Corridor(conductors, 50, earthing).findings)
    assert (warning.id, warning.place.parameter) == (identifier, parameter)
    assert ("932 m" in warning.finding) == (identifier == "short-bonded-length")  # the return depth
    assert Corridor(BONDED_CABLES, 50, Earthing(100, 1, 5000)).warnings() == []


def test_an_earth_wire_that_is_not_bonded_is_pointed_out_once_a_soil_is_given():
    line = Corridor.read("overhead_500kv")
    assert line.warnings() == []
    (warning,) = notes_among(line.with_soil(100).findings)
    assert warning.id == "earth-wire-not-bonded"
    assert all((repr(c.name) in warning.finding) != c.energised for c in line.conductors)


def test_a_wire_that_the_electric_field_leaves_out_is_named():
    line = Corridor([*LEVEL_PHASES, replace(IDLE_WIRE, name="pilot", diameter=0)], 50)
    (warning,) = notes_among(line.findings)
    assert warning.id == "left-out-of-electric-field"
    assert "'pilot'" in warning.finding
