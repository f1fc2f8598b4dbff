"""The fields of a cross-section, with sag, shields and any order of its rows."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st
from section_cases import (
    CABLES,
    EITHER_FLOW,
    IDLE_WIRE,
    LEVEL_PHASES,
    LINE_500KV,
    MIXED,
    SAGGING_PHASES,
    WIDE_X,
)

from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linefields.papers import conductor_sag
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import along_span

X = np.linspace(-30, 30, 13)


@pytest.mark.slow
def test_a_sagging_conductor_matches_its_chapter():
    case = conductor_sag.Parameters()
    charged = conductor_sag.charged(case)
    volts = charged.equipotential[0, 0] / charged.line.charges([1])[0, 0].real
    line = Corridor(
        [Conductor(0, 25, voltage=np.sqrt(3) * volts, diameter=0.3, sag=17, span=300)], 50
    )
    found = conductor_sag.results(case)
    expected = found["midspan_field_kv_per_m"] * found["equipotential_field_ratio"]
    assert_close(line.profile(0, height_m=0)["e_kv_per_m"], expected, 1e-6)


@pytest.mark.slow
def test_on_very_long_spans_mid_span_is_a_straight_line_at_the_lowest_height():
    # Also with unequal spans, and with one earth wire that does not sag.
    spans = [replace(c, span=8000 + 500 * i) for i, c in enumerate(LINE_500KV[:4])]
    spans.append(replace(LINE_500KV[4], sag=0))
    straight = [replace(c, y=c.lowest, sag=0) for c in spans]
    found, expected = (Corridor(conductors, 50).profile(X) for conductors in (spans, straight))
    for column in expected:
        assert_close(found[column], expected[column], 2e-3)


@pytest.mark.slow
def test_at_the_tower_of_very_long_spans_the_fields_are_those_of_the_attachment_heights():
    line = Corridor([replace(c, span=40_000) for c in LINE_500KV], 50)
    level = Corridor([replace(c, sag=0) for c in LINE_500KV], 50)
    tower = points_at(X, 1, line.half_span)
    assert_close(line.magnetic_field(tower), level.magnetic_field(tower), 5e-3)
    assert_close(line.electric_field(tower), level.electric_field(tower), 2e-2)


@pytest.mark.slow
def test_a_distant_straight_wire_leaves_the_fields_of_a_sagging_line_as_they_are():
    alone, beside = (
        Corridor(SAGGING_PHASES, 50),
        Corridor([*SAGGING_PHASES, replace(IDLE_WIRE, x=2000)], 50),
    )
    points = np.array([[7.0, 1], [10, 20]])
    for kind in "BE":
        where, values = along_span(beside, points, kind)
        assert_close(values / along_span(alone, points, kind)[1], 1, 1e-4)
        assert 100 < where[1, 2] < 150  # the upper place is nearest the conductors by a tower


def test_straight_layouts_have_the_electric_field_of_the_line_itself():
    lines = [Corridor([replace(c, y=y) for c in [*LEVEL_PHASES, IDLE_WIRE]], 50) for y in (9, 14)]
    points = np.array([[-8.0, 1], [3, 5], [20, 0], [1, -1]])
    found = lines[0].electrodes.field_if_straight(np.array([k.positions for k in lines]), points)
    assert_close(found, [line.electric_field(points) for line in lines], 1e-9)


def test_buried_and_shielded_conductors_give_no_electric_field():
    raised = [replace(c, y=5) for c in CABLES]
    assert not Corridor([*CABLES, *raised], 50).profile(X)["e_kv_per_m"].any()
    assert not Corridor(LINE_500KV, 50).profile(X, height_m=-0.5)["e_kv_per_m"].any()


def test_a_shield_hides_the_voltage_even_if_only_its_radius_is_given():
    cables = [replace(c, shield_radius=0.04) for c in LEVEL_PHASES]
    assert not Corridor(cables, 50).profile([0, 7])["e_kv_per_m"].any()


@pytest.mark.parametrize("count", [2, 4])
def test_a_profile_through_a_bundle_is_refused(count):
    line = Corridor(
        [replace(c, subconductors=count, bundle_diameter=0.6) for c in LEVEL_PHASES], 50
    )
    with pytest.raises(InputError, match="passes through"):
        line.profile([0], height_m=14.31)
    assert line.profile([0], height_m=14.32)["b_ut"] > 0


@pytest.mark.slow
@given(st.permutations(MIXED))
def test_row_order_changes_nothing(shuffled):
    found, expected = Corridor(shuffled, 50), Corridor(MIXED, 50)
    np.testing.assert_equal(found.profile(X), expected.profile(X))
    assert dict(zip(shuffled, found.currents(), strict=True)) == dict(
        zip(MIXED, expected.currents(), strict=True)
    )


def test_a_changed_line_keeps_its_soil_and_its_load(table):
    options = {"soil_ohm_m": 30, "earthing_ohm": 2, "bonded_length_m": 5000, "load_factor": 0.5}
    line = Corridor.read(table(EITHER_FLOW), frequency_hz=60, **options)
    for same in (line.with_conductors(line.conductors), line.with_soil(7).with_soil(30)):
        np.testing.assert_equal(same.profile(WIDE_X), line.profile(WIDE_X))
    full = Corridor.read(table(EITHER_FLOW), frequency_hz=60, **options | {"load_factor": 1})
    assert_close(line.profile(WIDE_X)["b_ut"], full.profile(WIDE_X)["b_ut"] / 2, 1e-12)
    assert_close(line.loss, full.loss / 4, 1e-12)
