"""A line whose conductors differ: some sag, some are bonded, and some carry nothing."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0

from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linestudy.judging.findings import notes_among
from linestudy.section.model.corridor import SOILS_OHM_M, Corridor
from linestudy.section.table.conductor import Conductor, faults
from linestudy.section.table.phases import three_phase_sets
from linestudy.section.zones.profiles import Profile, along_span
from linestudy.section.zones.zone import zone

PHASES = [
    Conductor(6 * k, 14, current=800, phase=k * 2 * np.pi / 3, voltage=220e3, diameter=0.03)
    for k in (-1, 0, 1)
]
SAGGING = [replace(c, y=22, sag=10, span=300) for c in PHASES]
IDLE = Conductor(2, 30, diameter=0.012)
BONDED = replace(IDLE, bonding="both_ends", resistance=3e-4)


def wire_field(amperes, metres):
    return mu_0 * amperes / (2 * np.pi * metres)


@pytest.mark.slow
def test_a_distant_straight_wire_leaves_the_fields_of_a_sagging_line_as_they_are():
    alone, beside = Corridor(SAGGING, 50), Corridor([*SAGGING, replace(IDLE, x=2000)], 50)
    points = np.array([[7.0, 1], [10, 20]])
    for kind in "BE":
        where, values = along_span(beside, points, kind)
        assert_close(values / along_span(alone, points, kind)[1], 1, 1e-4)
        assert 100 < where[1, 2] < 150  # the upper place is nearest the conductors by a tower


@pytest.mark.parametrize(
    ("conductors", "soils"),
    [
        (PHASES, 2),
        ([*PHASES, IDLE], 2),
        ([*PHASES, BONDED], 5),
        ([*PHASES[:2], replace(PHASES[2], current=790), IDLE], 5),
        ([*PHASES, replace(IDLE, current=50, circuit="other", flow="either")], 5),
        ([replace(c, current=0) for c in PHASES], 0),
    ],
)
def test_every_soil_is_tried_if_any_current_can_return_through_it(conductors, soils):
    variants = Corridor(conductors, 50).soil_variants()
    assert tuple(one.earthing.soil_ohm_m for one in variants) == SOILS_OHM_M[:soils]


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


def test_a_profile_that_cuts_a_conductor_passes_over_its_top():
    # The other wire is above, so the fields add on the upper surface and not on the lower.
    cut, other = Conductor(0, 1, current=100, diameter=0.2), Conductor(0, 2, current=-100)
    peak = Profile(Corridor([cut, other], 50), 1.02).peak
    assert_close(peak, wire_field(100, 0.1) + wire_field(100, 0.9), 1e-9)


def test_a_narrow_hump_is_found_at_a_height_far_above_the_ground():
    wires = [Conductor(0, 110, current=1000), Conductor(7.3, 100.001, current=0.5)]
    line = Corridor(wires, 50)
    dense = line.worst_field(points_at(np.linspace(7.29, 7.31, 4001), 100)).field.max()
    assert dense > 3 * wire_field(1000, 10)
    assert_close(Profile(line, 100).peak, dense, 1e-4)


@pytest.mark.parametrize("limit", [1e-10, 1e-12])
def test_a_wire_far_from_the_origin_meets_a_tiny_limit_on_a_circle(limit):
    found = Profile(Corridor([Conductor(5e5, 2, current=100)], 50), 1).against(limit)
    assert_close(found.distances(5e5), wire_field(100, 1) / limit, 1e-6)


def test_straight_layouts_have_the_electric_field_of_the_line_itself():
    lines = [Corridor([replace(c, y=y) for c in [*PHASES, IDLE]], 50) for y in (9, 14)]
    points = np.array([[-8.0, 1], [3, 5], [20, 0], [1, -1]])
    found = lines[0].electrodes.field_if_straight(np.array([k.positions for k in lines]), points)
    assert_close(found, [line.electric_field(points) for line in lines], 1e-9)


@pytest.mark.slow
def test_the_drawn_zone_of_a_sagging_wire_has_straight_sides():
    # The zone is a circle that slides up with the wire, so its side is one radius from the wire.
    line = Corridor([Conductor(0, 30, current=100, sag=16, span=400)], 50)
    (outline,) = zone(line, wire_field(100, 1)).outlines
    side = outline[(outline[:, 1] > 15) & (outline[:, 1] < 27)]
    assert len(side) > 20
    assert_close(np.abs(side[:, 0]), 1, 0.02)


@pytest.mark.slow
def test_the_electric_field_at_an_upper_floor_is_the_highest_along_the_span():
    line, z = Corridor(SAGGING, 50), np.linspace(0, 150, 301)
    dense = resultant(line.electric_field(points_at(10, 17, z)))
    assert dense.max() > 1.2 * dense[0]
    assert_close(along_span(line, np.array([[10.0, 17]]), "E")[1], dense.max(), 1e-4)


def test_a_wire_that_the_electric_field_leaves_out_is_named():
    line = Corridor([*PHASES, replace(IDLE, name="pilot", diameter=0)], 50)
    (warning,) = notes_among(line.findings)
    assert warning.id == "left-out-of-electric-field"
    assert "'pilot'" in warning.finding


def test_a_weak_neutral_does_not_take_the_place_of_a_phase():
    phases = [replace(c, voltage=0) for c in PHASES]
    neutral = replace(phases[0], x=9, current=40)
    (found,) = three_phase_sets(dict(enumerate([neutral, *phases])))
    assert sorted(found) == [1, 2, 3]


def test_a_shield_hides_the_voltage_even_if_only_its_radius_is_given():
    cables = [replace(c, shield_radius=0.04) for c in PHASES]
    assert not Corridor(cables, 50).profile([0, 7])["e_kv_per_m"].any()


@pytest.mark.parametrize("count", [2, 4])
def test_a_profile_through_a_bundle_is_refused(count):
    line = Corridor([replace(c, subconductors=count, bundle_diameter=0.6) for c in PHASES], 50)
    with pytest.raises(InputError, match="passes through"):
        line.profile([0], height_m=14.31)
    assert line.profile([0], height_m=14.32)["b_ut"] > 0


def test_a_wire_that_sags_through_another_is_a_fault():
    below = replace(IDLE, x=0, y=17)
    assert not list(faults([SAGGING[1], replace(below, y=11)]))
    assert len(list(faults([SAGGING[1], below]))) == 1
    resting = replace(below, y=11.99)
    assert len(list(faults([SAGGING[1], resting]))) == 1


def test_a_loop_of_twin_bundles_acts_as_one_of_wires_with_the_bundle_s_mean_radius():
    def induced(**size):
        sides = [Conductor(x, 10, loop="L", resistance=1e-4, **size) for x in (2, 6)]
        return Corridor([Conductor(0, 10, current=1000), *sides], 50).currents()[1]

    twin = induced(diameter=0.02, gmr=0.008, subconductors=2, bundle_diameter=0.4)
    single = induced(diameter=2 * np.sqrt(0.01 * 0.4), gmr=np.sqrt(0.008 * 0.4))
    assert_close(twin["induced_current_a"], single["induced_current_a"], 1e-9)
