"""Current that returns through the earth, and the soils that are tried if none is given."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0
from section_cases import (
    BONDED_CABLES,
    CABLES,
    EARTH_WIRE,
    FED_WIRE,
    IDLE_WIRE,
    LEVEL_PHASES,
    WIDE_X,
    induced_currents,
    note_ids,
)

from crosschecks import quadrature
from linefields.fields.arrays import points_at
from linestudy.section.model.corridor import SOILS_OHM_M, Corridor
from linestudy.section.model.earthing import Earthing
from linestudy.section.model.soil import Soil

OMEGA = 2 * np.pi * 50
BONDED_WIRE = replace(IDLE_WIRE, bonding="both_ends", resistance=3e-4)


@pytest.mark.parametrize(("earthing", "gmr"), [(None, 0), (5, 0), (None, 0.002)])
def test_an_earth_wire_obeys_the_integrals_summed_directly(earthing, gmr):
    line = Corridor(
        [FED_WIRE, replace(EARTH_WIRE, gmr=gmr)], 50, Earthing(30, earthing, earthing and 4000)
    )
    soil = Soil(30, 50)
    mutual = quadrature.direct(soil, 12, np.array([4.0]), 25)[0][0]
    # The loop of wire and earth, taken from the wire's surface to 1 m below it and on from there.
    own = quadrature.direct(soil, 25.5, np.array([0.0]), 24.5)[0][0]
    own += mu_0 / (2 * np.pi) * np.log(1 / (gmr or 0.01 * np.exp(-0.25)))
    resistance = 3e-4 + 2 * (earthing or 0) / 4000
    current = -100j * OMEGA * mutual / (resistance + 1j * OMEGA * own)
    assert_close(induced_currents(line)[1], current, 1e-6)
    assert_close(line.loss, 3e-4 * abs(current) ** 2, 1e-6)

    expected = 100 * quadrature.direct(soil, 12, WIDE_X, 1)[1]
    expected += current * quadrature.direct(soil, 25, WIDE_X - 4, 1)[1]
    assert_close(line.magnetic_field(points_at(WIDE_X, 1)), expected, 1e-6)


def test_a_shield_without_resistance_carries_the_whole_return_current():
    core = replace(BONDED_CABLES[0], shield_resistance=1e-9)
    line = Corridor([core], 50, Earthing(100))
    assert_close(induced_currents(line), -line.feeds, 1e-5)
    assert note_ids(line.findings) == ["residual-in-earth"]
    assert not induced_currents(line.with_soil(None)).any()


def test_badly_earthed_shields_act_as_if_there_were_no_earth():
    second = [replace(c, x=c.x + 3, circuit="2", current=300) for c in BONDED_CABLES]
    isolated = Corridor([*BONDED_CABLES, *second], 50)
    poor, good = (Corridor(isolated.as_listed, 50, Earthing(1e4, ohm, 1e3)) for ohm in (1e7, 0))
    assert_close(induced_currents(poor), induced_currents(isolated), 1e-6)
    assert abs(induced_currents(good)[:3].sum()) > 1


@pytest.mark.slow
def test_far_from_a_sagging_line_the_earth_cancels_the_same_field():
    sagging = Corridor([replace(FED_WIRE, y=22, sag=9, span=30)], 50, Earthing(1))
    level = sagging.with_conductors([replace(FED_WIRE, y=16)])
    far = points_at(600, 1)
    assert_close(sagging.magnetic_field(far), level.magnetic_field(far), 2e-3)


def test_soils_are_tried_only_where_they_can_matter():
    def soils(conductors, earthing=None):
        variants = Corridor(conductors, 50, earthing).soil_variants()
        return [line.earthing.soil_ohm_m for line in variants]

    assert soils(CABLES) == [1, 10]
    assert soils(BONDED_CABLES) == soils([FED_WIRE]) == [1, 10, 100, 1000, 10000]
    assert soils(BONDED_CABLES, Earthing(100)) == soils([EARTH_WIRE]) == []


@pytest.mark.parametrize(
    ("conductors", "soils"),
    [
        (LEVEL_PHASES, 2),
        ([*LEVEL_PHASES, IDLE_WIRE], 2),
        ([*LEVEL_PHASES, BONDED_WIRE], 5),
        ([*LEVEL_PHASES[:2], replace(LEVEL_PHASES[2], current=790), IDLE_WIRE], 5),
        ([*LEVEL_PHASES, replace(IDLE_WIRE, current=50, circuit="other", flow="either")], 5),
        ([replace(c, current=0) for c in LEVEL_PHASES], 0),
    ],
)
def test_every_soil_is_tried_if_any_current_can_return_through_it(conductors, soils):
    variants = Corridor(conductors, 50).soil_variants()
    assert tuple(one.earthing.soil_ohm_m for one in variants) == SOILS_OHM_M[:soils]
