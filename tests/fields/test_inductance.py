"""Inductances of paths in space, against closed forms, quadrature and magpylib."""

import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

from crosschecks.loops import handbook_rectangle, kirchhoff_ring, magpylib_flux, maxwell_rings, ring
from linefields.fields import inductance
from linefields.fields.proximity import gaps

WARPED = np.array([[0, 0, 0], [2, 0.1, 0.3], [2.2, 3, -0.2], [1, 4, 0.5], [-0.3, 2.5, 0.1]])
BENT = np.array([[-3, -9, -1], [0.2, -1, -0.8], [0.4, 2, -1.1], [6, 7, -0.7]])


def rectangle(width, length, height=0.0):
    signs = np.array([[1, -1], [1, 1], [-1, 1], [-1, -1]])
    return np.column_stack([signs * [width / 2, length / 2], np.full(4, height)])


def test_ring_has_kirchhoffs_inductance():
    # The polygon differs from the circle by about (π / 200)².
    assert_close(inductance.self_inductance(ring(2), 0.01), kirchhoff_ring(2, 0.01), 3e-4)


@pytest.mark.parametrize(("a", "b"), [(1.5, 13), (4, 4), (0.2, 100)])
def test_rectangle_has_the_handbook_inductance(a, b):
    # The handbook drops terms of the order of the radius beside the perimeter.
    ours = inductance.self_inductance(rectangle(a, b), 1e-3)
    assert_close(ours, handbook_rectangle(a, b, 1e-3), 1e-3 / (a + b))


def test_coaxial_rings_have_maxwells_mutual_inductance():
    ours = inductance.mutual_inductance(ring(1), ring(0.6, 0.4))
    assert_close(ours, maxwell_rings(1, 0.6, 0.4), 1e-6)


@pytest.mark.parametrize("angle", [0, 1e-12, 9e-8, 1.1e-7, 1e-5, 1e-2, 1, 2.5, np.pi - 1e-6, np.pi])
@pytest.mark.parametrize("lift", [0, 0.2])
def test_two_pieces_match_quadrature_at_every_angle(angle, lift):
    start, step = np.array([1.0, 0.3, lift]), 4 * np.array([np.cos(angle), np.sin(angle), 0])

    def potential(t):
        x, y, z = start + t * step
        return np.arcsinh(x / np.hypot(y, z)) + np.arcsinh((3 - x) / np.hypot(y, z))

    expected = mu_0 / (4 * np.pi) * step[0] * quad(potential, 0, 1, epsrel=1e-11)[0]
    turn = Rotation.from_rotvec([0.3, -1.1, 0.7])
    ends = turn.apply([[0, 0, 0], [3, 0, 0], start, start + step])[:, None]
    # The two formulas meet at an angle of 1e-7, where each is wrong by about that much.
    assert_close(inductance.partial_inductances(ends[:2], ends[2:]), expected, 3e-7)


def test_mutual_inductance_is_reciprocal():
    other = Rotation.from_rotvec([0.4, 0.2, 1]).apply(rectangle(1, 7)) + np.array([1, 1, 1.5])
    assert_close(
        inductance.mutual_inductance(WARPED, other),
        inductance.mutual_inductance(other, WARPED),
        1e-11,
    )


def test_cutting_turning_and_moving_a_loop_change_nothing():
    starts, ends = inductance.sides(WARPED)
    cut = np.stack([starts, starts, 0.3 * starts + 0.7 * ends], axis=1).reshape(-1, 3)
    moved = Rotation.from_rotvec([1, 2, 3]).apply(cut) + np.array([5e5, 6e6, 0])
    # Map coordinates are rounded to about 1e-9 m, and the wire's radius is 5e-3 m.
    assert_close(
        inductance.self_inductance(moved[::-1], 5e-3),
        inductance.self_inductance(WARPED, 5e-3),
        2e-7,
    )


def test_long_loop_has_the_inductance_of_a_two_wire_line():
    longer, shorter = inductance.self_inductance([rectangle(1.5, 2e4), rectangle(1.5, 1e4)], 6e-3)
    # The ends cancel in the difference; what is left is of the order of (radius / width)².
    assert_close((longer - shorter) / 1e4, mu_0 / np.pi * (np.log(1.5 / 6e-3) + 0.25), 2e-5)


def test_infinite_line_gives_the_flux_of_amperes_law():
    loop, line = rectangle(1.5, 13, 0.3), [[0.5, -1, 0], [0.5, 2, 0]]
    expected = 13 * mu_0 / (2 * np.pi) * np.log(np.hypot(1.25, 0.3) / np.hypot(0.25, 0.3))
    assert_close(inductance.path_inductance(loop, line, (True, True)), expected, 1e-8)


@pytest.mark.parametrize(
    ("line", "infinite"),
    [([[0.5, 0, 0], [0.5, 1, 0]], (False, True)), ([[0.5, -1, 0], [0.5, 0, 0]], (True, False))],
)
def test_semi_infinite_line_from_the_middle_gives_half_the_flux(line, infinite):
    loop = rectangle(1.5, 13, 0.3)
    whole = inductance.path_inductance(loop, line, (True, True))
    assert_close(inductance.path_inductance(loop, line, infinite), whole / 2, 1e-8)


def test_flux_of_a_bent_path_matches_magpylib():
    assert_close(inductance.path_inductance(WARPED, BENT), magpylib_flux(WARPED, BENT), 1e-8)


def test_distant_loop_sees_a_uniform_field():
    flux = inductance.path_inductance(rectangle(2, 3), [[1e4, 0, 0], [1e4, 1, 0]], (True, True))
    assert_close(flux, 6 * mu_0 / (2 * np.pi * 1e4), 1e-7)  # the square of size over distance


def test_sides_of_different_thickness_add_their_own_inductance():
    thin, thick = (inductance.self_inductance(rectangle(4, 4), r) for r in (1e-3, 5e-3))
    mixed = inductance.self_inductance(rectangle(4, 4), [1e-3, 5e-3, 1e-3, 5e-3])
    assert_close(mixed, (thin + thick) / 2, 1e-9)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="radius must be positive"):
        inductance.self_inductance(WARPED, 0)
    with pytest.raises(ValueError, match="corners must have shape"):
        inductance.self_inductance(WARPED[:, :2], 0.01)
    with pytest.raises(ValueError, match="two different points"):
        inductance.path_inductance(WARPED, [[0, 0, 1], [0, 0, 1]])


def test_gaps_match_a_dense_search():
    ends = np.random.default_rng(1).normal(size=(4, 6, 3))
    ends[1, 0] = ends[0, 0]  # a point
    ends[3, 1] = ends[2, 1] + 0.5 * (ends[1, 1] - ends[0, 1])  # two parallel pieces
    share = np.linspace(0, 1, 101)[:, None, None]
    first, second = (a + share * (b - a) for a, b in (ends[:2], ends[2:]))
    dense = np.linalg.norm(first[:, None, :, None] - second[None, :, None], axis=-1).min((0, 1))
    exact = gaps(ends[:2], ends[2:])
    assert (exact <= dense + 1e-12).all()
    assert_close(exact, dense, 1e-2)  # the step of the search


def test_infinite_tails_are_the_limit_of_long_ones():
    long = BENT.copy()
    long[[0, -1]] += 1e4 * (BENT[[0, -1]] - BENT[[1, -2]])
    # What lies beyond 1e4 legs adds about (1e-4)² of the flux.
    assert_close(
        inductance.path_inductance(WARPED, BENT, (True, True)),
        inductance.path_inductance(WARPED, long),
        1e-7,
    )
