"""Regrouping a circuit of cables into a trefoil."""

from itertools import combinations

import numpy as np
import pytest
from helpers import assert_close
from section_cases import flat_circuit

from linestudy.studies.line import assess


def test_a_trefoil_has_the_far_field_of_a_flat_line_over_root_two():
    found = assess("junction_zone", house_x_m=1e4)
    assert_close(found["b_house_ut"] / found["trefoil_b_house_ut"], np.sqrt(2), 1e-3)


@pytest.mark.parametrize(("y", "nearest"), [(-1.5, max), (3, min)])
def test_a_trefoil_keeps_the_spacing_and_comes_no_nearer_to_the_ground(study_rows, y, nearest):
    found = study_rows(flat_circuit(x=4, y=y, slope=0.2, shield="0.03,0.0002,cross"))
    before, after = found.line.positions, found.remedies["trefoil"].line.positions
    assert_close([np.hypot(*(a - b)) for a, b in combinations(after, 2)], np.hypot(0.5, 0.2), 1e-9)
    assert_close(nearest(after[:, 1]), nearest(before[:, 1]), 1e-12)
    assert_close(after[:, 0].mean(), 4, 1e-12)


def test_bare_wires_are_not_regrouped_into_a_trefoil(study_rows):
    assert "three cables" in study_rows(flat_circuit(y=8)).remedies["trefoil"]
