"""The bands that the tolerances give to a field and to a zone."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0
from section_cases import (
    CABLE_LINE,
    EARTHED_LINE,
    NO_TOLERANCES,
    SAGGING_TOWER,
    TOWER,
    TOWER_EARTH_WIRES,
    WIRE,
)

from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linestudy.section.model.corridor import Corridor
from linestudy.section.uncertainty.bands import Band, Tolerances, Uncertainty, random_errors
from linestudy.section.uncertainty.ensemble import Ensemble, error_counts


@pytest.mark.parametrize("samples", [1, 7, 20, 333])
def test_a_band_holds_hazen_s_percentiles_of_the_samples(samples):
    bands = Uncertainty(CABLE_LINE, height=1, limit=1e-5, x=[0, 4], samples=samples).profile
    errors = random_errors(sum(error_counts(CABLE_LINE).values()), samples, 0)
    fields = Ensemble(CABLE_LINE, Tolerances(), errors).field(points_at([0, 4], 1))
    expected = np.percentile(fields, [5, 50, 95], axis=0, method="hazen")
    assert_close([bands.low, bands.median, bands.high], expected, 1e-12)


def test_a_tolerance_on_current_alone_is_the_band():
    reach = mu_0 * 1000 / (2 * np.pi * 1e-5)
    found = Uncertainty(
        WIRE,
        height=1,
        limit=1e-5,
        x=[0, 30],
        places=[(5, 4)],
        zone=(reach, reach, 10 + reach),
        tolerances=replace(NO_TOLERANCES, current_percent=10),
    )
    for band in (found.profile, found.peak, *found.places, found.zone_left, found.zone_right):
        expected = np.multiply.outer([0.9, 1, 1.1], band.nominal)
        assert_close([band.low, band.median, band.high], expected, 1e-4)
        assert_close([band.linear_low, band.linear_high], expected[::2], 1e-4)
        assert band.main_input == "current"
    assert_close(found.zone_top.high, 10 + 1.1 * reach, 1e-4)
    assert_close(found.peak.nominal, mu_0 * 1000 / (2 * np.pi * 9), 1e-9)
    assert found.peak.contains(1.09 * found.peak.nominal)
    assert not found.peak.contains(1.11 * found.peak.nominal)
    assert not found.peak.contains(0.89 * found.peak.nominal)


def test_a_tolerance_on_position_alone_moves_the_zone_by_that_much():
    found = Uncertainty(
        WIRE,
        height=1,
        limit=1e-5,
        zone=(20, 20, 30),
        tolerances=replace(NO_TOLERANCES, position_m=0.5),
    )
    assert_close([found.zone_left.low, found.zone_right.high], [19.5, 20.5], 1e-4)
    assert_close([found.zone_top.low, found.zone_top.high], [29.5, 30.5], 1e-4)
    # The peak goes sideways with the wire, so only the height counts.
    assert_close([found.peak.low, found.peak.high], 2e-4 / np.array([9.5, 8.5]), 1e-3)


def test_unbalance_far_away_is_the_rayleigh_distribution_of_the_residual_current():
    tolerances = replace(NO_TOLERANCES, unbalance_percent=2)
    (band,) = Uncertainty(CABLE_LINE, height=1, limit=1, tolerances=tolerances, samples=20_000).at(
        [(1e5, 0)]
    )
    deviation = np.sqrt(3) * 0.02 / 1.6449 * CABLE_LINE.conductors[0].current
    expected = 2e-7 / 1e5 * deviation * np.sqrt(-2 * np.log([0.95, 0.5, 0.05]))
    assert_close([band.low, band.median, band.high], expected, 0.015)  # three standard errors


@pytest.mark.slow
@pytest.mark.parametrize("line", [EARTHED_LINE, SAGGING_TOWER])
def test_with_small_tolerances_sampling_agrees_with_the_linearised_estimate(line):
    small = Tolerances(0.001, 0.05, 0.15, 0.05, 0.02, 1.01)
    found = Uncertainty(
        line, height=1, limit=3e-6, places=[(12, 3)], zone=(9, 9, 9), tolerances=small, samples=4000
    )
    for band in (*found.places, found.zone_left, found.zone_right, found.zone_top):
        # The width of a band of 4000 samples has a standard error of 1.4 %.
        assert_close(band.high - band.low, band.linear_high - band.linear_low, 0.05)
        assert_close(sum(band.shares.values()), 1, 1e-12)


@pytest.mark.parametrize(
    ("line", "tolerance", "name"),
    [
        (CABLE_LINE, {"position_m": 0.1}, "position"),
        pytest.param(SAGGING_TOWER, {"sag_percent": 5}, "sag", marks=pytest.mark.slow),
        (CABLE_LINE, {"unbalance_percent": 5}, "unbalance"),
        (TOWER, {"soil_factor": 3}, "soil"),
    ],
)
def test_the_input_that_matters_most_is_named(line, tolerance, name):
    tolerances = replace(NO_TOLERANCES, current_percent=0.001, **tolerance)
    found = Uncertainty(line, height=1, limit=1, tolerances=tolerances, samples=20)
    assert found.peak.main_input == name


def test_without_tolerances_or_without_current_nothing_varies():
    found = Uncertainty(
        TOWER, height=1, limit=1e-6, zone=(50, 40, 70), tolerances=NO_TOLERANCES, samples=9
    )
    assert_close([found.peak.low, found.peak.high], found.peak.nominal, 1e-12)
    assert_close([found.zone_left.low, found.zone_left.high], 50, 1e-12)
    assert found.peak.main_input == found.zone_top.main_input == ""
    idle = Uncertainty(Corridor(TOWER_EARTH_WIRES, 50), height=1, limit=1e-6, x=[0], zone=(0, 0, 0))
    assert (idle.peak.high, idle.profile.high[0], idle.zone_left) == (0, 0, None)


def test_the_seed_fixes_the_band_whatever_the_order_of_the_rows():
    def peak(line, seed):
        return Uncertainty(line, height=1, limit=1, samples=200, seed=seed).peak

    assert peak(CABLE_LINE, 3) == peak(CABLE_LINE.with_conductors(CABLE_LINE.as_listed[::-1]), 3)
    assert peak(CABLE_LINE, 3).high != peak(CABLE_LINE, 4).high


def test_tolerances_are_checked_and_say_where_they_come_from():
    with pytest.raises(InputError, match="soil_factor"):
        Tolerances(soil_factor=0.5)
    with pytest.raises(InputError, match="samples"):
        Uncertainty(CABLE_LINE, height=1, limit=1, samples=0)
    rows = {row.key: row for row in Tolerances(current_percent=1).described(CABLE_LINE)}
    assert [key for key, row in rows.items() if not row.used] == [
        "sag_percent",
        "soil_factor",
        "voltage_percent",
    ]
    assert rows["current_percent"].basis.startswith("As given")
    assert rows["position_m"].basis.startswith("Assumed")


@pytest.mark.slow
def test_a_large_table_keeps_its_linearised_estimate_and_bounds_its_samples():
    rows = [
        replace(c, x=c.x + 3 * k, circuit=str(k)) for k in range(40) for c in CABLE_LINE.conductors
    ]
    line, small = Corridor(rows, 50), replace(NO_TOLERANCES, unbalance_percent=0.1)
    (band,) = Uncertainty(line, height=1, limit=1, tolerances=small).at([(60, 1)])
    # The sampled width has a standard error of 3 %, and sharing steps adds about as much.
    assert_close(band.linear_high - band.linear_low, band.high - band.low, 0.12)
    with pytest.raises(InputError, match="from 1 to 16666 for this table"):
        Uncertainty(line, height=1, limit=1, samples=20_000)


def test_a_band_along_a_profile_contains_a_limit_that_it_spans_at_any_one_point():
    nominal = np.array([1.0, 5.0])
    low, high = 0.8 * nominal, 1.2 * nominal
    band = Band(
        nominal=nominal,
        median=nominal,
        low=low,
        high=high,
        linear_low=low,
        linear_high=high,
        shares={},
    )
    assert [band.contains(limit) for limit in (0.5, 1, 3, 5, 7)] == [0, 1, 0, 1, 0]
