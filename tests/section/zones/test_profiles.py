"""The peak of a field at one height, and the stretches in which it exceeds a limit."""

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0
from section_cases import SAGGING_PHASES, close_circuit, wire_field

from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.zones.profiles import Exposure, Profile, along_span, exposure, rounded_up


@pytest.mark.parametrize("limit", [5e-6, 1e-7, 1e-12])
def test_one_wire_meets_its_limit_on_a_circle(limit):
    found = exposure(Corridor([Conductor(40, 11, current=500)], 50), 1, limit)
    reach = np.sqrt((mu_0 * 500 / (2 * np.pi * limit)) ** 2 - 100)
    assert_close(found.exceeded, [(40 - reach, 40 + reach)], 1e-9)
    assert_close([found.peak * 1e6, found.peak_x], [10, 40], 1e-4)


@pytest.mark.parametrize("limit", [1e-10, 1e-12])
def test_a_wire_far_from_the_origin_meets_a_tiny_limit_on_a_circle(limit):
    found = Profile(Corridor([Conductor(5e5, 2, current=100)], 50), 1).against(limit)
    assert_close(found.distances(5e5), wire_field(100, 1) / limit, 1e-6)


def test_every_hump_is_found_even_a_narrow_distant_one():
    line = Corridor([*close_circuit("a", 0, -2, 900), *close_circuit("b", 700, 0.7, 12)], 50)
    found = exposure(line, 1, 5e-6)
    x = np.arange(-20, 720, 0.002)
    edges = x[np.flatnonzero(np.diff(line.profile(x)["b_ut"] > 5))]
    assert len(edges) == 4
    np.testing.assert_allclose(np.ravel(found.exceeded), edges, rtol=0, atol=0.002)


def test_a_narrow_hump_is_found_at_a_height_far_above_the_ground():
    wires = [Conductor(0, 110, current=1000), Conductor(7.3, 100.001, current=0.5)]
    line = Corridor(wires, 50)
    dense = line.worst_field(points_at(np.linspace(7.29, 7.31, 4001), 100)).field.max()
    assert dense > 3 * wire_field(1000, 10)
    assert_close(Profile(line, 100).peak, dense, 1e-4)


def test_a_profile_that_cuts_a_conductor_passes_over_its_top():
    # The other wire is above, so the fields add on the upper surface and not on the lower.
    cut, other = Conductor(0, 1, current=100, diameter=0.2), Conductor(0, 2, current=-100)
    peak = Profile(Corridor([cut, other], 50), 1.02).peak
    assert_close(peak, wire_field(100, 0.1) + wire_field(100, 0.9), 1e-9)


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


@pytest.mark.slow
def test_the_electric_field_at_an_upper_floor_is_the_highest_along_the_span():
    line, z = Corridor(SAGGING_PHASES, 50), np.linspace(0, 150, 301)
    dense = resultant(line.electric_field(points_at(10, 17, z)))
    assert dense.max() > 1.2 * dense[0]
    assert_close(along_span(line, np.array([[10.0, 17]]), "E")[1], dense.max(), 1e-4)
