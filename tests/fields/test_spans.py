import numpy as np
import pytest
from helpers import assert_close
from scipy.constants import mu_0
from scipy.integrate import quad_vec

from linefields.fields import charges, wires
from linefields.fields.arrays import points_at
from linefields.fields.phasors import three_phase
from linefields.fields.spans import Line, Span

PLACES = np.array([[-9, 14], [0, 20], [7, 15.0]])
POINTS = points_at([-300, -5, 0, 12], 1, [0, 40, -100, 10])


def test_without_sag_a_line_is_straight_wires():
    line, voltages = Line([Span(x, y, 0, 300, 0.1) for x, y in PLACES]), three_phase(1e5)
    even = charges.line_charges(PLACES, [0.1] * 3, voltages)
    found = line.charges(voltages)
    assert_close(found, np.tile(even[:, None], line.pieces), 1e-9)
    assert_close(
        line.electric_field(found, POINTS)[:, :2],
        wires.electric_field(PLACES, even, POINTS[:, :2]),
        1e-9,
    )
    assert_close(
        line.magnetic_field(voltages, POINTS)[:, :2],
        wires.magnetic_field(PLACES, voltages, POINTS[:, :2]),
        1e-9,
    )


@pytest.mark.parametrize("z", [2, 60, 130])
def test_the_field_integrates_to_each_potential_all_along_the_span(z):
    spans, voltages = [Span(-6, 25, 15, 300, 0.1), Span(5, 30, 9, 300, 0.02)], [1e5, 5e4j]
    line = Line(spans, pieces=128)
    found = line.charges(voltages)
    for span, voltage in zip(spans, voltages, strict=True):
        slant = np.hypot(1, 8 * span.sag * z / 300**2)  # the surface is this many radii below
        top = float(span.height_at(z))
        heights = (top - np.geomspace(slant * span.radius, top, 4001)).clip(min=0)
        vertical = line.electric_field(found, points_at(span.x, heights, z))[:, 1]
        assert_close(np.trapezoid(vertical, heights), voltage, 2e-3)  # about radius / spacing


def test_the_magnetic_field_matches_biot_savart_along_the_true_curve():
    span, point = Span(0, 25, 17, 300), np.array([6, 1, 40])

    def element(z, centre):
        offset = point - [0, 8 + 17 * (z / 150) ** 2, centre + z]
        return np.cross([0, 34 * z / 150**2, 1], offset) / np.linalg.norm(offset) ** 3

    total = sum(quad_vec(element, -150, 150, args=(300 * i,))[0] for i in range(-30, 31))
    assert_close(Line([span]).magnetic_field([1], [point])[0], mu_0 / (4 * np.pi) * total, 2e-4)


@pytest.mark.parametrize(
    ("spans", "message"),
    [
        ([Span(0, 10, 10, 300, 0.1)], "clear the ground"),
        ([Span(0, 20, 5, 300)], "positive radius"),
        ([Span(0, 20, 5, 300, 0.1), Span(0, 15, 0, 300, 0.1)], "overlap"),
    ],
)
def test_impossible_lines_are_refused(spans, message):
    with pytest.raises(ValueError, match=message):
        Line(spans).charges([1] * len(spans))
