import mpmath as mp
import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import mu_0

from linefields.fields import wall
from linefields.fields.induced import Tube, Wire, solve

SOURCES, CURRENTS = np.array([[0, 0], [1, 0.2]]), np.array([800, -800 + 0j])
MIXED = [
    Tube(0, 0, 0.1, 1e-4, "sheaths", 24),
    Tube(1, 0.2, 0.05, 2e-4, "sheaths"),
    Tube(0.5, -0.6, 0.2, 3e-5, None, 32, 0.004, 2),
    Wire(-0.4, 0.5, 0.01, 1e-4, "loop"),
    Wire(1.5, 0.6, 0.008, 2e-4, "loop"),
]


def test_no_group_has_a_net_current():
    net = solve(MIXED, SOURCES, CURRENTS, frequency=50).net_currents
    assert np.abs(net[[0, 3]]).min() > 10
    assert np.abs([net[0] + net[1], net[2], net[3] + net[4]]).max() < 1e-9


def test_the_sources_supply_the_heat():
    solution = solve(MIXED, SOURCES, CURRENTS, frequency=50)
    distances = np.linalg.norm(SOURCES[:, None] - solution.positions[2:], axis=-1)
    distances[distances == 0] = 0.05  # inside an even tube, the potential is that at its wall
    voltages = -1j * 50 * mu_0 * np.log(distances) @ solution.currents[2:]
    assert_close(solution.losses.sum(), (voltages @ CURRENTS.conj()).real, 1e-10)


def test_a_two_wire_loop_has_the_textbook_impedance():
    loop = [Wire(x, 0, 0.005, 2e-4, "loop") for x in (1, 3)]
    impedance = 4e-4 + 1j * 100 * mu_0 * (0.25 + np.log(2 / 0.005))
    expected = -1j * 50 * mu_0 * np.log(3) * 100 / impedance
    assert_close(solve(loop, [[0, 0]], [100], frequency=50).net_currents[0], expected, 1e-12)


@given(st.permutations(range(5)), st.floats(0.1, 10))
def test_relabelling_and_scaling(order, scale):
    """Neither size alone, nor resistance and frequency together, change any current."""
    changed = [
        type(c)(
            **vars(c)
            | {
                k: scale * v
                for k, v in vars(c).items()
                if k not in ("group", "filaments", "layers")
            }
        )
        for c in (MIXED[i] for i in order)
    ]
    before, after = (
        solve(MIXED, SOURCES, CURRENTS, frequency=50),
        solve(changed, scale * SOURCES, CURRENTS, frequency=50 * scale),
    )
    assert_close(after.net_currents, before.net_currents[order], 1e-9)
    assert_close(after.losses, scale * before.losses[order], 1e-9)


def test_perfect_bonded_tubes_keep_the_field_in():
    tubes = [Tube(x, y, 0.2, 1e-14, "bond", 32) for x, y in SOURCES]
    assert_close(solve(tubes, SOURCES, CURRENTS, frequency=50).net_currents, -CURRENTS, 1e-8)


@pytest.mark.parametrize(
    ("conductor", "message"),
    [
        (Wire(0, 1, -1, 1), "radius"),
        (Wire(0, 1, 1, np.nan), "resistance"),
        (Wire(np.inf, 1, 1, 1), "not finite"),
        (Tube(0, 1, 0.1, 1, None, 0), "filaments"),
        (Tube(0, 1, 0.1, 1, None, 8, 0.3), "thickness"),
        (Tube(0, 1, 0.1, 1, None, 8, 0, 2), "thickness"),
    ],
)
def test_a_bad_conductor_is_refused(conductor, message):
    with pytest.raises(ValueError, match=message):
        solve([conductor], SOURCES, CURRENTS, frequency=50)


def response(thickness, frequency, harmonics=200):
    return wall.wall_response(
        radius=0.3,
        thickness=thickness,
        conductivity=3.5e7,
        frequency=frequency,
        harmonics=harmonics,
    )


@pytest.mark.parametrize(
    ("thickness", "frequency"), [(0.005, 50), (0.1, 50), (0.005, 1e-3), (0.02, 5e3)]
)
@pytest.mark.parametrize("n", [1, 4, 200])
def test_the_wall_matches_its_boundary_conditions_solved_in_many_digits(thickness, frequency, n):
    with mp.workdps(50):
        k = mp.sqrt(2j * mp.pi * frequency * mu_0 * 3.5e7)
        inner, outer = k * (0.3 - thickness / 2), k * (0.3 + thickness / 2)

        def face(z):
            """A and r·dA/dr of the two Bessel solutions."""
            i, k_n = mp.besseli(n, z), mp.besselk(n, z)
            return (i, k_n), (z * mp.besseli(n - 1, z) - n * i, -z * mp.besselk(n - 1, z) - n * k_n)

        (i, k_n), (di, dk) = face(inner)
        mix = np.array([dk - n * k_n, n * i - di])  # so that r·dA/dr = n·A inside
        value, slope = (mix @ part for part in face(outer))
        applied = (value + slope / n) / 2
        expected = (
            complex(value / applied - 1),
            complex(mix @ (i, k_n) * (outer / inner) ** n / applied),
        )
    for ours, theirs in zip(response(thickness, frequency), expected, strict=True):
        assert_close(ours[n - 1], theirs, 1e-8)


def test_a_wall_of_ten_thousand_skin_depths_is_ideal():
    reflection, transmission = response(0.2, 2e7, harmonics=5)
    assert_close(reflection, -np.ones(5), 1e-3)
    assert not transmission.any()
