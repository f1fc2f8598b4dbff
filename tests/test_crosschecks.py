"""The validation page's comparisons, held to their stated tolerances."""

import pytest

from crosschecks import convergence, finite_elements, peers, published


def test_three_dimensional_fields_match_both_peers():
    assert max(peers.gaps().values()) < 1e-9


def test_eddy_currents_match_finite_elements():
    assert max(abs(row.gap) for row in finite_elements.comparisons()) < 0.005


def test_sheath_losses_match_tb_880():
    # The source takes μ0 as 4π·10⁻⁷ and prints ten digits.
    assert max(abs(row.gap) for row in published.cigre()) < 1e-8


def test_the_525_kv_line_matches_to_its_stated_one_per_cent():
    assert max(abs(row.gap) for row in published.overhead("line_525kv")) < 0.01


def test_the_measured_line_is_missed_as_the_page_says():
    gaps = [row.gap for row in published.overhead("measured_400kv")]
    assert all(-0.2 < gap < 0 for gap in gaps[:6])
    assert all(abs(gap) < 0.25 for gap in gaps[6:9])
    assert 0.8 < gaps[9] < 1


def test_each_solver_converges_at_its_theoretical_order():
    assert [study.order for study in convergence.studies()] == pytest.approx([3, 2, 2, 2], abs=0.35)
