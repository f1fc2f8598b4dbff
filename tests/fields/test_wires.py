import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import epsilon_0, mu_0

from linefields.fields import charges, phasors, search, wires
from linefields.fields.arrays import points_at

ANGLES = np.linspace(0, 2 * np.pi, 400, endpoint=False)
OUTWARD = points_at(np.cos(ANGLES), np.sin(ANGLES))
seeds = st.integers(0, 10**6)


def scatter(seed):
    rng = np.random.default_rng(seed)
    return rng.uniform(1, 2, (5, 2)), rng.normal(size=(5, 2)) @ [1, 1j], rng.uniform(3, 9, (7, 2))


def test_ampere_law_counts_only_the_enclosed_current():
    field = wires.magnetic_field([[0.3, -0.2], [3, 0]], [5 + 2j, 100], OUTWARD)
    along = field[:, 1] * OUTWARD[:, 0] - field[:, 0] * OUTWARD[:, 1]
    assert_close(2 * np.pi * along.mean(), mu_0 * (5 + 2j), 1e-12)


def test_gauss_law_counts_only_the_enclosed_charge():
    field = wires.electric_field([[0.2, 5], [4, 5]], [3e-6, 1e-5], OUTWARD + np.array([0, 5]))
    assert_close(2 * np.pi * (field * OUTWARD).sum(axis=1).mean(), 3e-6 / epsilon_0, 1e-12)


@given(seeds, st.floats(0.01, 100))
def test_scaling_mirroring_and_relabelling(seed, scale):
    places, currents, points = scatter(seed)
    field = wires.magnetic_field(places, currents, points)
    assert_close(
        wires.magnetic_field(scale * places, currents, scale * points), field / scale, 1e-12
    )
    assert_close(wires.magnetic_field(places[::-1], currents[::-1], points), field, 1e-12)
    mirrored = wires.magnetic_field(places * [-1, 1], currents, points * [-1, 1])
    assert_close(mirrored, field * [1, -1], 1e-12)


@given(seeds)
def test_resultant_and_major_axis_match_a_sampled_cycle(seed):
    field = wires.magnetic_field(*scatter(seed))
    cycle = np.sqrt(2) * (field * np.exp(1j * ANGLES)[:, None, None]).real
    size = np.linalg.norm(cycle, axis=-1)
    assert_close(phasors.resultant(field), np.sqrt((size**2).mean(axis=0)), 1e-12)
    assert_close(phasors.major_axis(field), size.max(axis=0) / np.sqrt(2), ANGLES[1] ** 2)


def test_charges_hold_each_conductor_at_its_potential():
    places, potentials = np.array([[-4, 10], [5, 14.0]]), np.array([1e5, -3e4j])
    found = charges.line_charges(places, [0.01, 0.02], potentials)
    for (x, y), radius, potential in zip(places, (0.01, 0.02), potentials, strict=True):
        heights = y - np.geomspace(radius, y, 20001).clip(max=y)
        vertical = wires.electric_field(places, found, points_at(x, heights))[:, 1]
        # The neighbour's potential changes across one radius by about radius / distance.
        assert_close(np.trapezoid(vertical, heights), potential, 1e-3)


@pytest.mark.parametrize("count", [2, 3, 6])
def test_a_bundle_holds_the_charge_of_its_subconductors(count):
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    places = points_at(0.25 * turns.real, 20 + 0.25 * turns.imag)
    each = charges.line_charges(places, [0.015] * count, [1] * count)
    radius = charges.bundle_radius(radius=0.015, count=count, circle_radius=0.25)
    assert_close(charges.line_charges([[0, 20]], [radius], [1]), each.sum(), (0.25 / 20) ** 2)


def test_a_point_on_a_wire_is_nan_and_spoils_no_other():
    field = wires.magnetic_field([[0, 0]], [1], [[0, 0], [1, 0]])
    assert np.isnan(field[0]).all()
    assert np.isfinite(field[1]).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: wires.magnetic_field([[0, np.nan]], [1], [[1, 1]]),
            r"positions\[0\] is not finite",
        ),
        (lambda: wires.magnetic_field([[0, 0]], [1, 2], [[1, 1]]), "currents must have shape"),
        (lambda: wires.electric_field([[0, 1]], [1], [[1, -1]]), r"points\[0\] is below ground"),
        (lambda: charges.line_charges([[0, 5], [0.1, 5]], [0.1, 0.1], [1, 1]), "overlap"),
        (lambda: charges.line_charges([[0, 0.05]], [0.1], [1]), "clear the ground"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_hump_between_samples_is_found():
    grid = np.linspace(0, 3, 5)
    x, values = search.with_peaks(np.sin, grid, np.sin(grid))
    assert values.max() == pytest.approx(1, rel=1e-9)
    assert x[values.argmax()] == pytest.approx(np.pi / 2, rel=1e-4)
