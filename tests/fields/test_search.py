import numpy as np
import pytest
from helpers import assert_close

from linefields.fields import search


def test_roots_are_found_together_however_curved_the_function():
    powers = np.array([1, 2, 9, 0.1])
    found = search.roots(lambda x: x**powers - 2, np.zeros(4), np.array([5, 5, 5, 5e3]), 1e-10)
    np.testing.assert_allclose(found, 2 ** (1 / powers), rtol=1e-9)


def test_a_bracket_without_a_root_gives_its_nearer_end():
    found = search.roots(lambda x: x**2 - 4, np.array([3.0, 0, 0]), np.array([5.0, 1, 3]), 1e-10)
    assert_close(found, [3, 1, 2], 1e-9)


@pytest.mark.parametrize("zoom", [(), (4, 16), (2, 256)])
def test_the_top_of_a_hump_between_samples_is_added(zoom):
    grid = np.arange(9.0)
    places, values = search.with_peaks(np.sin, grid, np.sin(grid), *zoom)
    assert_close(places[values > 0.9999], [np.pi / 2], 2e-5)
    assert_close(values.max(), 1, 1e-9)


def test_graded_steps_follow_the_nearest_source():
    places = search.graded(-100, 100, np.array([0.0, 50]), np.array([1.0, -0.01]), share=0.1)
    nearest = np.minimum(np.hypot(places, 1), np.hypot(places - 50, 0.01))
    np.testing.assert_allclose(np.diff(places), 0.1 * nearest[:-1], rtol=1e-9)
    assert places[0] == -100
    assert places[-2] < 100 <= places[-1]


@pytest.mark.parametrize("seed", range(5))
def test_graded_steps_follow_the_nearest_of_many_sources_in_any_order(seed):
    # Whole numbers give sources one behind another, mirrored ones, and some that are never nearest.
    along, aside = np.random.default_rng(seed).integers(-6, 7, (2, 25)) + np.array([[0], [0.5]])
    places = search.graded(-50, 50, along, aside, share=0.3)
    nearest = np.hypot(places[:, None] - along, aside).min(axis=1)
    assert_close(np.diff(places), 0.3 * nearest[:-1], 1e-9)
