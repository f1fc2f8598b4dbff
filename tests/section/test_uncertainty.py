from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0

from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor
from linestudy.section.model.earthing import Earthing
from linestudy.section.table.conductor import Conductor
from linestudy.section.uncertainty.bands import Tolerances, Uncertainty, random_errors
from linestudy.section.uncertainty.ensemble import Ensemble, error_counts
from linestudy.section.uncertainty.reach import reach
from linestudy.section.zones.profiles import exposure
from linestudy.section.zones.zone import zone

NONE = Tolerances(0, 0, 0, 0, 0, 1)
CABLE = Corridor.read("junction_zone")
EARTHED = Corridor([replace(c, bonding="both_ends") for c in CABLE.as_listed], 50, Earthing(30))
WIRE = Corridor([Conductor(0, 10, current=1000)], 50)
PHASES = [
    Conductor(side * x, y, circuit=str(side), current=current, phase=side * phase, flow="either")
    for side, current in ((-1, 900), (1, 600))
    for x, y, phase in ((5, 20, -2 * np.pi / 3), (7, 27, 0), (5, 34, 2 * np.pi / 3))
]
EARTH_WIRES = [
    Conductor(x, 41, diameter=0.016, resistance=3e-4, bonding="both_ends") for x in (-3, 3)
]
TOWER = Corridor([*PHASES, *EARTH_WIRES], 50, Earthing(100))
SAGGING = TOWER.with_conductors(replace(c, sag=9, span=350) for c in TOWER.conductors)


def rebuilt(line, samples=3, **tolerances):
    """Random versions of a line, and each of them as an ordinary line of its own."""
    count = sum(error_counts(line).values())
    versions = Ensemble(
        line, Tolerances(**tolerances), np.vstack([np.zeros(count), random_errors(count, 50, 1)])
    )
    lines = [
        line.with_conductors(
            replace(
                c,
                x=c.x + dx,
                y=c.y + dy,
                sag=c.sag * versions.sag_factors[i],
                current=c.current * abs(factor),
                phase=c.phase + np.angle(factor),
            )
            for c, (dx, dy), factor in zip(
                line.conductors, versions.shifts[i], versions.current_factors[i], strict=True
            )
        ).with_soil(line.soil and line.soil.resistivity * versions.soil_factors[i])
        for i in range(samples + 1)
    ]
    return versions, lines


@pytest.mark.parametrize(
    ("line", "error"),
    [
        (CABLE, 1e-10),
        (EARTHED, 1e-3),  # the earth's part ignores shifts of 0.1 m in a skin depth of 400 m
        (TOWER, 1e-3),
        pytest.param(
            SAGGING, 5e-3, marks=pytest.mark.slow
        ),  # the curve's part is linear in the sag
    ],
)
def test_each_version_has_the_field_of_a_line_built_with_its_inputs(line, error):
    versions, lines = rebuilt(line)
    for z in {0, line.half_span}:
        points = points_at([-150, -20, 0, 6, 60], [1, 5, 1, 1, -3], z)
        found = versions.field(points[:, :2], z)[: len(lines)]
        expected = [one.worst_field(points).field for one in lines]
        np.testing.assert_allclose(found[0], expected[0], rtol=1e-10)
        np.testing.assert_allclose(found, expected, rtol=error)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "limit"),
    [
        (CABLE, 0.4e-6),
        (CABLE, 2e-3),
        (EARTHED, 3e-6),
        (TOWER, 1e-6),
        (TOWER, 1e-4),
        (SAGGING, 3e-6),
    ],
)
def test_each_version_has_the_zone_of_a_line_built_with_its_inputs(line, limit):
    versions, lines = rebuilt(line, 2)
    zones = [zone(one, limit) for one in lines]
    width = zones[0].x_max - zones[0].x_min
    for angle, expected in (
        (0, [z.x_max for z in zones]),
        (np.pi, [-z.x_min for z in zones]),
        (np.pi / 2, [z.top for z in zones]),
    ):
        found = reach(versions, limit, angle)[: len(lines)]
        assert np.abs(found - expected).max() < 0.003 * width


@pytest.mark.parametrize("percent", [5, 45])
def test_the_reach_of_one_wire_follows_its_current_however_far_that_varies(percent):
    """At 45 % some versions lie outside the points at which a ray is sampled first."""
    versions, _ = rebuilt(WIRE, 0, **vars(replace(NONE, current_percent=percent)))
    radii = mu_0 * 1000 * np.abs(versions.current_factors[:, 0]) / (2 * np.pi * 1e-5)
    assert_close(reach(versions, 1e-5, 0), radii, 1e-9)


@pytest.mark.parametrize("line", [CABLE, TOWER])
def test_a_version_s_field_does_not_depend_on_how_many_are_computed_with_it(line):
    errors = random_errors(sum(error_counts(line).values()), 1000, 0)
    points = points_at(np.linspace(-30, 30, 50), 1)
    together = Ensemble(line, Tolerances(), errors).field(points)
    alone = Ensemble(line, Tolerances(), errors[[0, 500, -1]]).field(points[[0, 20, -1]])
    assert_close(together[np.ix_([0, 500, -1], [0, 20, -1])], alone, 1e-12)


@pytest.mark.parametrize("samples", [1, 7, 20, 333])
def test_a_band_holds_hazen_s_percentiles_of_the_samples(samples):
    bands = Uncertainty(CABLE, height=1, limit=1e-5, x=[0, 4], samples=samples).profile
    errors = random_errors(sum(error_counts(CABLE).values()), samples, 0)
    fields = Ensemble(CABLE, Tolerances(), errors).field(points_at([0, 4], 1))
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
        tolerances=replace(NONE, current_percent=10),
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
        WIRE, height=1, limit=1e-5, zone=(20, 20, 30), tolerances=replace(NONE, position_m=0.5)
    )
    assert_close([found.zone_left.low, found.zone_right.high], [19.5, 20.5], 1e-4)
    assert_close([found.zone_top.low, found.zone_top.high], [29.5, 30.5], 1e-4)
    # The peak goes sideways with the wire, so only the height counts.
    assert_close([found.peak.low, found.peak.high], 2e-4 / np.array([9.5, 8.5]), 1e-3)


def test_unbalance_far_away_is_the_rayleigh_distribution_of_the_residual_current():
    tolerances = replace(NONE, unbalance_percent=2)
    (band,) = Uncertainty(CABLE, height=1, limit=1, tolerances=tolerances, samples=20_000).at(
        [(1e5, 0)]
    )
    deviation = np.sqrt(3) * 0.02 / 1.6449 * CABLE.conductors[0].current
    expected = 2e-7 / 1e5 * deviation * np.sqrt(-2 * np.log([0.95, 0.5, 0.05]))
    assert_close([band.low, band.median, band.high], expected, 0.015)  # three standard errors


@pytest.mark.slow
@pytest.mark.parametrize("line", [EARTHED, SAGGING])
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
        (CABLE, {"position_m": 0.1}, "position"),
        pytest.param(SAGGING, {"sag_percent": 5}, "sag", marks=pytest.mark.slow),
        (CABLE, {"unbalance_percent": 5}, "unbalance"),
        (TOWER, {"soil_factor": 3}, "soil"),
    ],
)
def test_the_input_that_matters_most_is_named(line, tolerance, name):
    tolerances = replace(NONE, current_percent=0.001, **tolerance)
    found = Uncertainty(line, height=1, limit=1, tolerances=tolerances, samples=20)
    assert found.peak.main_input == name


def test_without_tolerances_or_without_current_nothing_varies():
    found = Uncertainty(TOWER, height=1, limit=1e-6, zone=(50, 40, 70), tolerances=NONE, samples=9)
    assert_close([found.peak.low, found.peak.high], found.peak.nominal, 1e-12)
    assert_close([found.zone_left.low, found.zone_left.high], 50, 1e-12)
    assert found.peak.main_input == found.zone_top.main_input == ""
    idle = Uncertainty(Corridor(EARTH_WIRES, 50), height=1, limit=1e-6, x=[0], zone=(0, 0, 0))
    assert (idle.peak.high, idle.profile.high[0], idle.zone_left) == (0, 0, None)


def test_the_seed_fixes_the_band_whatever_the_order_of_the_rows():
    def peak(line, seed):
        return Uncertainty(line, height=1, limit=1, samples=200, seed=seed).peak

    assert peak(CABLE, 3) == peak(CABLE.with_conductors(CABLE.as_listed[::-1]), 3)
    assert peak(CABLE, 3).high != peak(CABLE, 4).high


def test_tolerances_are_checked_and_say_where_they_come_from():
    with pytest.raises(InputError, match="soil_factor"):
        Tolerances(soil_factor=0.5)
    with pytest.raises(InputError, match="samples"):
        Uncertainty(CABLE, height=1, limit=1, samples=0)
    rows = {row.key: row for row in Tolerances(current_percent=1).described(CABLE)}
    assert [key for key, row in rows.items() if not row.used] == ["sag_percent", "soil_factor"]
    assert rows["current_percent"].basis.startswith("As given")
    assert rows["position_m"].basis.startswith("Assumed")


@pytest.mark.slow
@pytest.mark.parametrize("sagging", [False, True])
def test_each_version_has_the_electric_field_of_a_line_built_with_its_inputs(sagging):
    line = Corridor.read("overhead_500kv")
    if not sagging:
        line = line.with_conductors(replace(c, sag=0) for c in line.conductors)
    versions, lines = rebuilt(line, 2, unbalance_percent=0)  # which would turn the voltages too
    points = points_at([-30, -12, 0, 15, 0], [1, 1, 1, 4, -1])
    expected = np.array([resultant(one.electric_field(points)) for one in lines])
    found = versions.electric_field(points)[: len(lines)]
    assert_close(found[0], expected[0], 1e-12)
    # With sag, the change is that of straight wires, which differs by the slope of the span.
    assert_close(found - found[0], expected - expected[0], 0.03 if sagging else 1e-9)
    peak = Uncertainty(line, height=1, limit=1, samples=50).peak_at(1, kind="E")
    assert_close(peak.nominal, exposure(line, 1, np.inf, "E").peak, 1e-8)
    assert peak.main_input == ("sag" if sagging else "position")
    assert Uncertainty(CABLE, height=1, limit=1).at([(0, 1)], "E")[0].high == 0


@pytest.mark.slow
def test_a_large_table_keeps_its_linearised_estimate_and_bounds_its_samples():
    rows = [replace(c, x=c.x + 3 * k, circuit=str(k)) for k in range(40) for c in CABLE.conductors]
    line, small = Corridor(rows, 50), replace(NONE, unbalance_percent=0.1)
    (band,) = Uncertainty(line, height=1, limit=1, tolerances=small).at([(60, 1)])
    # The sampled width has a standard error of 3 %, and sharing steps adds about as much.
    assert_close(band.linear_high - band.linear_low, band.high - band.low, 0.12)
    with pytest.raises(InputError, match="from 1 to 16666 for this table"):
        Uncertainty(line, height=1, limit=1, samples=20_000)
