"""Sagging conductors by adaptive quadrature, against many straight pieces."""

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given, settings
from hypothesis import strategies as st

from linefields.fields import arcs, segments
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant, three_phase


def by_chords(starts, ends, sags, currents, points, pieces=1500):
    """Richardson's extrapolation of two polylines, whose error falls as the square."""

    def polyline(count):
        t = np.linspace(0, 1, count + 1)[:, None, None]
        droop = 4 * t * (1 - t) * np.multiply.outer(sags, [0, 0, 1])
        paths = ((1 - t) * starts + t * ends - droop).swapaxes(0, 1)
        first, last = paths[:, :-1].reshape(-1, 3), paths[:, 1:].reshape(-1, 3)
        return segments.magnetic_field(first, last, np.repeat(currents, count), points)

    return (4 * polyline(2 * pieces) - polyline(pieces)) / 3


def worst_error(span, points, pieces=1500):
    exact = by_chords(*span, points, pieces)
    found = arcs.magnetic_field(*span, points, np.zeros(len(span[0])))
    return (resultant(found - exact) / resultant(exact)).max()


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_any_span_is_right_near_and_far(seed):
    rng = np.random.default_rng(seed)
    length = rng.uniform(20, 1000)
    starts = points_at([-4, 0, 4], 0, 30)
    ends = starts + np.array([rng.uniform(-1, 1), 1, rng.uniform(-0.5, 0.5)]) * length
    span = starts, ends, np.full(3, rng.uniform(0, 0.5) * length), three_phase(1000)
    for distance in length * np.array([0.03, 0.3, 3, 30, 300]):  # each in a block of its own
        point = starts[1] + rng.uniform() * (ends[1] - starts[1]) + distance * rng.normal(size=3)
        assert worst_error(span, point[None]) < 1e-4  # a tenth of what a map promises


def test_fields_that_nearly_cancel_are_right_too():
    # Two circuits in opposite order: far away, a ten-thousandth of one conductor's field is left.
    starts = points_at(np.repeat([-4, 4], 3), 0, np.tile([20, 26, 32], 2))
    currents = np.r_[three_phase(1000), three_phase(1000)[::-1]]
    span = starts, starts + np.array([0, 300, 0]), np.full(6, 9.0), currents
    for x in np.geomspace(1, 3000, 12):
        assert worst_error(span, points_at(x, [150, 400], 1)) < 1e-4


def test_a_centimetre_from_the_conductor():
    span = np.array([[0, 0, 20.0]]), np.array([[0, 300, 20.0]]), [9.0], [1000]
    assert worst_error(span, np.array([[0.01, 150.3, 11.0]]), pieces=100_000) < 1e-5


@pytest.mark.parametrize("shape", [(40, 40), (1, 900), (900, 1)])
def test_the_order_of_the_points_does_not_matter(shape):
    span = np.array([[0, 0, 20.0]]), np.array([[0, 300, 25.0]]), [9.0], [1000j], [0]
    points = points_at(np.linspace(-80, 80, shape[0])[:, None], np.linspace(0, 300, shape[1]), 1)
    order = np.random.default_rng(0).permutation(len(points))
    shuffled = arcs.magnetic_field(*span[:4], points[order], span[4])
    assert_close(shuffled, by_chords(*span[:4], points, pieces=200)[order], 1e-5)


def test_a_point_on_the_arc_spoils_no_other():
    span = np.array([[0, 0, 20.0]]), np.array([[0, 300, 20.0]]), [9.0], [1000]
    field = arcs.magnetic_field(*span, [[0, 150, 11], [5, 150, 1]], [0])
    assert_close(field[1], by_chords(*span, [[5, 150, 1]])[0], 1e-5)


def test_impossible_arcs_are_refused():
    for end, sag in (([0, 0, 5], 1), ([0, 9, 5], -1)):
        with pytest.raises(ValueError, match="two different ends"):
            arcs.magnetic_field([[0, 0, 5]], [end], [sag], [1], [[1, 1, 1]], [0])
