"""Each random version of a line acts as a line that is built with its inputs."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0
from section_cases import CABLE_LINE, EARTHED_LINE, NO_TOLERANCES, SAGGING_TOWER, TOWER, WIRE

from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor
from linestudy.section.uncertainty.bands import Tolerances, Uncertainty, random_errors
from linestudy.section.uncertainty.ensemble import Ensemble, error_counts
from linestudy.section.uncertainty.reach import reach
from linestudy.section.zones.profiles import exposure
from linestudy.section.zones.zone import zone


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
                voltage=c.voltage * versions.voltage_factors[i],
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
        (CABLE_LINE, 1e-10),
        (EARTHED_LINE, 1e-3),  # the earth's part ignores shifts of 0.1 m in a skin depth of 400 m
        (TOWER, 1e-3),
        pytest.param(
            SAGGING_TOWER, 5e-3, marks=pytest.mark.slow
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
        (CABLE_LINE, 0.4e-6),
        (CABLE_LINE, 2e-3),
        (EARTHED_LINE, 3e-6),
        (TOWER, 1e-6),
        (TOWER, 1e-4),
        (SAGGING_TOWER, 3e-6),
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
    assert peak.main_input == "sag"  # which a level conductor is also taken to have
    assert Uncertainty(CABLE_LINE, height=1, limit=1).at([(0, 1)], "E")[0].high == 0


@pytest.mark.parametrize("percent", [5, 45])
def test_the_reach_of_one_wire_follows_its_current_however_far_that_varies(percent):
    """At 45 % some versions lie outside the points at which a ray is sampled first."""
    versions, _ = rebuilt(WIRE, 0, **vars(replace(NO_TOLERANCES, current_percent=percent)))
    radii = mu_0 * 1000 * np.abs(versions.current_factors[:, 0]) / (2 * np.pi * 1e-5)
    assert_close(reach(versions, 1e-5, 0), radii, 1e-9)


@pytest.mark.parametrize("line", [CABLE_LINE, TOWER])
def test_a_version_s_field_does_not_depend_on_how_many_are_computed_with_it(line):
    errors = random_errors(sum(error_counts(line).values()), 1000, 0)
    points = points_at(np.linspace(-30, 30, 50), 1)
    together = Ensemble(line, Tolerances(), errors).field(points)
    alone = Ensemble(line, Tolerances(), errors[[0, 500, -1]]).field(points[[0, 20, -1]])
    assert_close(together[np.ix_([0, 500, -1], [0, 20, -1])], alone, 1e-12)
