import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0

from linefields.fields import segments
from linefields.fields.rectangles import field_per_ampere


@pytest.mark.slow
def test_it_matches_four_segments_even_in_line_with_a_side():
    corners = np.array([[1, 0, -2], [1, 0, 2], [-1, 0, 2], [-1, 0, -2]])
    in_line = [[1, 0, 5], [-1, 0, -2.1], [4, 0, 2], [4, 1e-9, -2], [1, 0.5, 2]]
    points = np.vstack([np.random.default_rng(0).normal(0, 3, (50, 3)), in_line])
    expected = segments.magnetic_field(corners, np.roll(corners, -1, axis=0), [1] * 4, points)
    for found, reference in zip(field_per_ampere(1, 2, *points.T), expected, strict=True):
        assert_close(found, reference, 1e-12)


def test_far_away_it_is_a_dipole():
    point, moment = np.array([3e3, 4e3, -2e3]), np.array([0, -8.0, 0])
    distance = np.linalg.norm(point)
    dipole = (3 * point * (moment @ point) / distance**2 - moment) / distance**3
    assert_close(field_per_ampere(1, 2, *point), mu_0 / (4 * np.pi) * dipole, 1e-6)


def test_a_loop_of_no_length_has_no_field_and_a_point_on_the_conductor_has_none_defined():
    assert not field_per_ampere(1, 0, [0, 3], 1, 0).any()
    assert np.isnan(field_per_ampere(1, 2, [1, 0, 1], 0, [0, 2, 2])).any(axis=-1).all()
