"""Circuits whose current may flow either way."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from section_cases import EITHER_FLOW, FED_WIRE, WIDE_X

from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linestudy.section.model.corridor import Corridor


def fixed_directions(line):
    """Each flow case as a line of its own, by negative currents."""
    for case in line.flow_cases:
        signs = [-1 if c.circuit in case.reversed else 1 for c in line.as_listed]
        yield line.with_conductors(
            replace(c, flow="forward", current=sign * c.current)
            for c, sign in zip(line.as_listed, signs, strict=True)
        )


@pytest.mark.parametrize("extra", [[], [replace(FED_WIRE, x=30, circuit="3")]])
def test_either_flow_gives_the_worst_of_the_lines_with_fixed_directions(table, extra):
    line = Corridor.read(table(EITHER_FLOW), soil_ohm_m=100)
    line = line.with_conductors([*line.as_listed, *extra])
    each = list(fixed_directions(line))
    assert [case.label for case in line.flow_cases][:2] == [
        "circuit 1 forward, circuit 2 forward",
        "circuit 1 forward, circuit 2 reversed",
    ]
    assert len(each) == 4
    for column in ("b_ut", "b_max_ut"):
        worst = np.max([one.profile(WIDE_X)[column] for one in each], axis=0)
        np.testing.assert_allclose(line.profile(WIDE_X)[column], worst, rtol=1e-10)
    fields = np.array([resultant(one.magnetic_field(points_at(WIDE_X, 1))) for one in each])
    found = line.worst_field(points_at(WIDE_X, 1))
    np.testing.assert_allclose(
        fields[found.case, range(len(WIDE_X))], fields.max(axis=0), rtol=1e-9
    )
    assert_close(found.field, fields.max(axis=0), 1e-10)
    assert_close(line.loss, max(one.loss for one in each), 1e-10)
    for column in ("induced_current_a", "loss_w_per_m"):
        worst = np.max([[row[column] for row in one.currents()] for one in each], axis=0)
        assert_close([row[column] for row in line.currents()], worst, 1e-10)


def test_too_many_reversible_circuits_are_refused():
    circuits = [replace(FED_WIRE, x=i, circuit=str(i), flow="either") for i in range(9)]
    assert len(Corridor(circuits[:8], 50).flow_cases) == 256
    with pytest.raises(InputError, match="at most 8"):
        Corridor(circuits, 50)
