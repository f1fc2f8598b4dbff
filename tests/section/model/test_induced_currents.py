"""The currents that are induced in bonded shields and in loops."""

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
    LOOP,
    RIG,
    induced_currents,
    note_ids,
)

from linefields.papers import bonded_shields, single_loop
from linestudy.section.model.corridor import Corridor
from linestudy.section.model.earthing import Earthing
from linestudy.section.table.conductor import Conductor


def test_bonded_shields_match_their_chapter():
    line, expected = (
        Corridor(BONDED_CABLES, 50),
        bonded_shields.results(bonded_shields.Parameters()),
    )
    assert_close(
        [row["induced_current_a"] for row in line.currents()], expected["shield_currents_a"], 1e-12
    )
    assert_close(line.loss, expected["shield_loss_w_per_m"], 1e-12)
    assert_close(line.profile(0, height_m=0.5)["b_ut"], expected["field_bonded_ut"], 1e-12)


def test_a_passive_loop_matches_the_papers_fluxes():
    rows = Corridor([*CABLES, *LOOP], 50).currents()
    current = abs(single_loop.induced_current(RIG, single_loop.Cores(0, 0)))
    assert_close([row["induced_current_a"] for row in rows], [0, 0, 0, current, current], 1e-12)


def test_shields_are_bonded_only_within_their_circuit():
    far = [replace(c, x=c.x + 1e4, circuit="idle", current=0) for c in BONDED_CABLES]
    currents = [row["induced_current_a"] for row in Corridor([*BONDED_CABLES, *far], 50).currents()]
    assert max(currents[3:]) < 1e-6 * min(currents[:3])


@pytest.mark.parametrize("gmr", [0, 0.004])
def test_a_loop_of_two_wires_carries_the_current_of_the_textbook_circuit(gmr):
    source = Conductor(0, 10, current=1000)
    sides = [Conductor(x, 10, loop="L", diameter=0.02, resistance=1e-4, gmr=gmr) for x in (1, 4)]
    reactance = 2 * np.pi * 50 * mu_0 / (2 * np.pi)  # per unit of a logarithm, in Ω/m
    own = 2 * np.log(3 / (gmr or 0.01 * np.exp(-0.25)))
    expected = 1000 * reactance * np.log(4) / abs(2e-4 + 1j * reactance * own)
    fed, *rows = Corridor([source, *sides], 50).currents()
    assert_close([row["induced_current_a"] for row in rows], expected, 1e-9)
    assert_close([row["loss_w_per_m"] for row in rows], 1e-4 * expected**2, 1e-9)
    assert (fed["induced_current_a"], fed["loss_w_per_m"]) == (0, 0)


def test_a_loop_of_twin_bundles_acts_as_one_of_wires_with_the_bundle_s_mean_radius():
    def induced(**size):
        sides = [Conductor(x, 10, loop="L", resistance=1e-4, **size) for x in (2, 6)]
        return Corridor([Conductor(0, 10, current=1000), *sides], 50).currents()[1]

    twin = induced(diameter=0.02, gmr=0.008, subconductors=2, bundle_diameter=0.4)
    single = induced(diameter=2 * np.sqrt(0.01 * 0.4), gmr=np.sqrt(0.008 * 0.4))
    assert_close(twin["induced_current_a"], single["induced_current_a"], 1e-9)


def test_a_loop_is_never_earthed():
    loop = [replace(EARTH_WIRE, x=x, bonding="", loop="L") for x in (-9, 3)]
    currents = induced_currents(Corridor([FED_WIRE, *loop], 50, Earthing(100)))
    assert_close(currents[0], -currents[2], 1e-12)


def test_without_a_soil_bare_conductors_return_through_each_other_or_their_shields():
    pair = [replace(EARTH_WIRE, x=x, circuit=name) for x, name in ((-9, "left"), (3, "right"))]
    as_loop = [replace(c, bonding="", loop="L") for c in pair]
    line = Corridor([FED_WIRE, *pair], 50)
    assert_close(
        induced_currents(line), induced_currents(Corridor([FED_WIRE, *as_loop], 50)), 1e-12
    )
    assert note_ids(line.findings)[-1] == "no-soil"

    beside = replace(EARTH_WIRE, x=1, y=-1.5, circuit=BONDED_CABLES[0].circuit)
    currents = induced_currents(Corridor([*BONDED_CABLES, beside], 50))
    assert_close(currents[3], -currents[:3].sum(), 1e-12)


def test_induction_along_sagging_spans_is_that_of_the_mean_heights():
    # The flux through the loop is averaged along the span here, with no use of a mean height.
    # Tower heights would give a current that is a fifth lower.
    phase = replace(FED_WIRE, y=22, sag=6, span=300)
    loop = [replace(EARTH_WIRE, x=x, y=4, bonding="", loop="L") for x in (0, 40)]
    above = phase.shape().height_at(np.linspace(0, 150, 2001)) - 4
    mutual = np.log(np.hypot(40, above) / above).mean()
    own = 2 * np.log(40 / (0.01 * np.exp(-0.25)))
    expected = 100 * mutual / abs(own + 6e-4 / (1j * mu_0 * 50))
    found = Corridor([phase, *loop], 50).currents()[1]["induced_current_a"]
    assert_close(found, expected, 0.01)  # the logarithm's curvature over the span
