"""The validation page's comparisons, held to their stated tolerances."""

import pytest
from helpers import assert_close

from crosschecks import (
    convergence,
    finite_elements,
    impedances,
    measured,
    peers,
    published,
    quadrature,
    sampling,
)


@pytest.mark.slow
def test_three_dimensional_fields_match_both_peers():
    assert max(peers.gaps().values()) < 1e-9


@pytest.mark.slow
def test_eddy_currents_match_finite_elements():
    assert max(abs(row.gap) for row in finite_elements.comparisons()) < 0.005


def test_sheath_losses_match_tb_880():
    # The source takes μ0 as 4π·10⁻⁷ and prints ten digits.
    assert max(abs(row.gap) for row in published.cigre()) < 1e-8


def test_the_525_kv_line_matches_to_its_stated_one_per_cent():
    assert max(abs(row.gap) for row in published.overhead("line_525kv")) < 0.01


def test_the_measured_line_is_missed_as_the_page_says():
    b, e, found = measured.readings("B"), measured.readings("E"), measured.findings()
    assert len(published.overhead("measured_400kv")) == found["measured_count"] == 43
    assert found["b_inside"] + found["b_above"] == found["b_count"]
    assert (b.gaps[b.x <= found["b_above_until"]] < 0).all()
    assert (e.measured[e.x >= found["e_far_x"]] == 100).all()
    # These two gaps were found independently when the measurements were transcribed.
    assert [round(found[key]) for key in ("b_most_low", "e_near_gap")] == [19, 21]
    assert found["e_centre_low"] == found["e_near_gap"]
    assert e.measured[0] > e.band.high[0]
    assert b.holds[b.x < found["b_above_from"]].all()
    assert found["b_near_inside_if_rigid"] == 0


@pytest.mark.slow
def test_earth_return_matches_the_integrals_summed_directly():
    assert max(max(gaps) for gaps in quadrature.worst_gaps().values()) < 1e-6


@pytest.mark.parametrize("name", ["601", "606"])
def test_the_ieee_impedances_match_to_a_unit_of_their_last_digit(name):
    first, full = (impedances.ours(name, full=full) for full in (False, True))
    assert impedances.largest_difference(first, impedances.printed(name)) < 1e-4
    assert impedances.largest_difference(full, impedances.by_opendss(name)) < 1e-4


def test_currents_in_earth_wires_match_opendss():
    # OpenDSS also has the capacitance, and it cuts Carson's series after a few terms.
    assert max(abs(row.gap) for row in impedances.earth_wire_currents()) < 1e-4


@pytest.mark.slow
def test_enels_zones_round_to_the_other_programs_and_a_profile_falls_short():
    lines = published.enel()
    assert (
        [line.rounded for line in lines] == [line.theirs for line in lines] == [22, 32, 5.1, None]
    )
    assert all(line.at_one_metre < line.reach for line in lines)
    assert lines[-1].at_one_metre == 0


@pytest.mark.slow
def test_sampled_and_linearised_bands_agree_but_far_from_the_cables():
    *close, (_, far, _) = sampling.bands()
    for _, band, _ in close:
        assert_close(band.high - band.low, band.linear_high - band.linear_low, 0.1)
    assert far.main_input == "unbalance"
    assert far.high - far.nominal > 2 * (far.nominal - far.low)


@pytest.mark.slow
def test_each_solver_converges_at_its_theoretical_order():
    assert [study.order for study in convergence.studies()] == pytest.approx([3, 2, 2, 2], abs=0.35)
