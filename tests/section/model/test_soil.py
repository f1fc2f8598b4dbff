import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0

from crosschecks import quadrature
from linefields.fields import induced, wires
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.soil import Soil

WET, USUAL = Soil(1, 400), Soil(100, 50)


def field(soil, source_y, points):
    source = [[0, source_y]]
    return wires.magnetic_field(source, [1], points) + soil.magnetic_field(source, [1], points)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source_y", "y"),
    [(60, 0), (5, 80), (20, 1), (8, -40), (-1.5, 1), (-40, 30), (-1.5, -5), (-30, -2)],
)
def test_the_whole_stated_range_matches_direct_summation(source_y, y):
    # Only f/ρ matters. The distances include both sides of each change of method.
    x = np.r_[-300, 0, np.geomspace(0.3, 100, 6), 170, 185, 300, 480, 500]
    for resistivity, frequency in [(1, 400), (1, 150), (1, 50), (10, 50), (1e3, 60), (1e4, 16.7)]:
        assert max(quadrature.gaps(Soil(resistivity, frequency), source_y, x, y)) < 1e-4


def test_a_buried_wire_matches_empymod():
    # H in A/m as computed by empymod, to the six digits that were kept.
    found = resultant(field(USUAL, -1.5, points_at([10, 100, 500], 1))) / mu_0
    np.testing.assert_allclose(found, [0.0154043, 0.00158755, 0.000309038], rtol=5e-6)


@pytest.mark.parametrize("soil", [WET, USUAL])
@pytest.mark.parametrize("source_y", [12, 0, -2])
def test_the_field_is_continuous_through_the_surface(soil, source_y):
    for x in (0.5, 30, 400):
        above, below = field(soil, source_y, points_at(x, [1e-9, -1e-9]))
        assert_close(below, above, 1e-6)


def test_mutual_inductances_are_reciprocal():
    places = np.array([(0, 20), (7, 9), (3, -1), (250, -6), (-40, 0)])
    matrix = WET.inductances(places, places)
    assert_close(matrix.T, matrix, 1e-12)


@pytest.mark.parametrize("source_y", [15, -2])
def test_the_whole_current_returns_through_the_earth(source_y):
    # By Ampère's law, B then has no circulation round a circle much larger than the skin depth.
    # A wire in free space gives μ0, and what is left falls as one over the radius.
    angles = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    radius, tangent = 1e5, np.column_stack([-np.sin(angles), np.cos(angles)])
    along = field(WET, source_y, radius * tangent[:, ::-1] * [1, -1]) * tangent
    assert abs(2 * np.pi * radius * along.sum(axis=1).mean()) < 1e-3 * mu_0


def test_an_earth_that_conducts_perfectly_is_a_mirror():
    points = points_at([0, 10, 50], 1)
    mirrored = wires.magnetic_field([[0, 20], [0, -20]], [1, -1], points)
    assert_close(field(Soil(1e-9, 1e4), 20, points), mirrored, 1e-4)


@pytest.mark.parametrize("y", [10, 0, -1])
def test_in_dry_soil_the_earth_is_one_wire_at_the_return_depth(y):
    soil, place = Soil(1e6, 16.7), [[0, y]]
    impedance = 2j * np.pi * 16.7 * soil.inductances(place, place)[0, 0]
    assert_close(impedance.real, np.pi**2 * 16.7 * 1e-7, 1e-3)
    assert_close(impedance.imag, mu_0 * 16.7 * np.log(soil.return_depth), 1e-4)
    assert_close(soil.return_depth, 658.9 * np.sqrt(1e6 / 16.7), 1e-4)


def test_very_distant_and_very_deep_points_stay_finite():
    points = points_at(np.array([[0], [1e8]]), [1e8, 1, -1, -1e8])
    for soil in (Soil(0.01, 1e4), Soil(1e6, 1e-3)):
        for source_y in (1e4, -1e4):
            alone = resultant(wires.magnetic_field([[0, source_y]], [1], points))
            assert (resultant(field(soil, source_y, points)) < 2.01 * alone).all()


def test_bad_soils_and_earthing_without_a_soil_are_refused():
    with pytest.raises(ValueError, match="resistivity"):
        Soil(0, 50)
    with pytest.raises(ValueError, match="need a soil"):
        induced.Network(
            [induced.Wire(0, 9, 0.01, 1e-4, "g")], [[0, 5]], frequency=50, earthed={"g": 0}
        )
