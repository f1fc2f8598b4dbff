import mpmath as mp
import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import epsilon_0, mu_0
from scipy.spatial.transform import Rotation

from linefields.fields import segments, wires
from linefields.fields.arrays import points_at

BOTH = [segments.magnetic_field, segments.electric_field]


def exact(start, end, point):
    """B per ampere and free-space E per C/m, by the textbook angles in 50 digits."""
    with mp.workdps(50):
        start, end, point = (np.array([mp.mpf(float(c)) for c in v]) for v in (start, end, point))
        length = mp.sqrt((end - start) @ (end - start))
        tangent = (end - start) / length
        along = (point - start) @ tangent
        normal = point - start - tangent * along
        square = normal @ normal
        near, far = mp.sqrt(along**2 + square), mp.sqrt((along - length) ** 2 + square)
        sweep = (along / near - (along - length) / far) / square if square else 0
        magnetic = np.cross(tangent, normal) * sweep
        electric = normal * sweep + tangent * (1 / far - 1 / near)
        return magnetic.astype(float) * mu_0 / (4 * np.pi), electric.astype(float) / (
            4 * np.pi * epsilon_0
        )


SKEW = np.array([0.36, 0.48, 0.8])
ASIDE = np.array([0.8, -0.6, 0])
HIGH = np.array([3.3, 6000.7, -9.1])
HARD = {
    "1 mm from a 20 km wire": ([0, 10, -1e4], [0, 10, 1e4], [1e-3, 10, 17.3]),
    "the same, skew": (HIGH - 1e4 * SKEW, HIGH + 1e4 * SKEW, HIGH + 4321 * SKEW + 1e-3 * ASIDE),
    "1 mm from its end": (HIGH - 1e4 * SKEW, HIGH + 1e4 * SKEW, HIGH + 1e4 * SKEW + 1e-3 * ASIDE),
    "just off the extension": ([0, 5, 0], [0, 5, 1], [1e-9, 5, 3]),
    "just off the extension, behind": ([0, 5, 0], [0, 5, 1], [1e-9, 5, -1e-2]),
    "off a skew extension": (HIGH, HIGH + SKEW, HIGH + 3 * SKEW + 1e-4 * ASIDE),
    "far from a short one": ([0, 900, 0], [0, 900, 1e-3], [700, 800, 300]),
}


@pytest.mark.parametrize("case", HARD)
def test_hard_places_are_right_to_eight_digits(case):
    start, end, point = HARD[case]
    magnetic, electric = exact(start, end, point)
    image = exact(np.multiply(start, [1, -1, 1]), np.multiply(end, [1, -1, 1]), point)[1]
    assert_close(segments.magnetic_field([start], [end], [1], [point])[0], magnetic, 1e-8)
    assert_close(segments.electric_field([start], [end], [1], [point])[0], electric - image, 1e-8)


def test_on_the_extension_there_is_no_b_but_there_is_e():
    start, end, point = [0, 5, 0], [0, 5, 1], [0, 5, 3]
    assert not segments.magnetic_field([start], [end], [1], [point]).any()
    expected = exact(start, end, point)[1] - exact([0, -5, 0], [0, -5, 1], point)[1]
    assert_close(segments.electric_field([start], [end], [1], [point])[0], expected, 1e-12)


@pytest.mark.parametrize("field", BOTH)
def test_a_repeated_vertex_changes_nothing(field):
    path, point = np.array([[0, 5, 0], [1, 6, 1], [1, 6, 1], [3, 5, 2.0]]), [[2, 1, 0]]
    clean = np.delete(path, 1, axis=0)
    assert_close(
        field(path[:-1], path[1:], [1] * 3, point),
        field(clean[:-1], clean[1:], [1] * 2, point),
        1e-14,
    )


@pytest.mark.parametrize("field", BOTH)
@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_a_point_on_a_wire_is_nan_and_spoils_no_other(field, share):
    values = field([HIGH], [HIGH + 7 * SKEW], [1], [HIGH + share * 7 * SKEW, [0, 1, 0]])
    assert np.isnan(values[0]).all()
    assert np.isfinite(values[1]).all()


@pytest.mark.parametrize("field", BOTH)
@pytest.mark.parametrize("argument", range(4))
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_input_that_is_not_finite_is_refused(field, argument, bad):
    arguments = [np.array(a, dtype=float) for a in ([[0, 1, 0]], [[0, 1, 1]], [1], [[1, 1, 1]])]
    arguments[argument].flat[0] = bad
    with pytest.raises(ValueError, match="not finite"):
        field(*arguments)


def test_shapes_and_the_ground_are_checked():
    with pytest.raises(ValueError, match="points must have shape"):
        segments.magnetic_field([[0, 1, 0]], [[0, 1, 1]], [1], [1, 1, 1])
    with pytest.raises(ValueError, match="below ground"):
        segments.electric_field([[0, 1, 0]], [[0, -1, 1]], [1], [[1, 1, 1]])
    assert segments.magnetic_field([[0, 1, 0]], [[0, 1, 1]], [1], np.empty((0, 3))).shape == (0, 3)


@pytest.mark.parametrize(
    ("field", "flat"), list(zip(BOTH, (wires.magnetic_field, wires.electric_field), strict=True))
)
def test_a_long_segment_is_an_endless_wire(field, flat):
    points = points_at(np.linspace(-9, 9, 301), 1, 0)  # not a whole number of blocks
    values = field([[2, 8, -1e7]], [[2, 8, 1e7]], [3 - 4j], points)
    assert_close(values[:, :2], flat([[2, 8]], [3 - 4j], points[:, :2]), 1e-10)


@given(st.integers(0, 10**6))
def test_rotation_splitting_and_relabelling(seed):
    rng = np.random.default_rng(seed)
    starts, ends, points = (
        rng.normal(size=(6, 3)),
        rng.normal(size=(6, 3)),
        3 * rng.normal(size=(9, 3)),
    )
    currents, turn = (
        rng.normal(size=(6, 2)) @ [1, 1j],
        Rotation.from_rotvec(rng.normal(size=3)).as_matrix(),
    )
    field = segments.magnetic_field(starts, ends, currents, points)
    assert_close(
        segments.magnetic_field(starts @ turn, ends @ turn, currents, points @ turn),
        field @ turn,
        1e-10,
    )
    middles = (starts + ends) / 2
    halves = np.vstack([middles, starts]), np.vstack([ends, middles]), np.tile(currents, 2)
    assert_close(segments.magnetic_field(*halves, points), field, 1e-10)
    # Alone, most points take the kernel's path for distant blocks; together, the other.
    alone = [segments.magnetic_field(starts, ends, currents, [point])[0] for point in points]
    assert_close(alone, field, 1e-12)
