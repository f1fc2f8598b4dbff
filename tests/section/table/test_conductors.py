"""The phases of a table's conductors, and the rows that cannot be built."""

from dataclasses import replace

import pytest
from section_cases import IDLE_WIRE, LEVEL_PHASES, SAGGING_PHASES

from linefields.errors import InputError
from linestudy.section.table.conductor import faults
from linestudy.section.table.phases import three_phase_sets
from linestudy.section.table.reading import read_conductors


def test_a_bare_zero_among_phase_letters_needs_no_unit(table):
    path = table("x_m,y_m,current_a,phase\n0,9,100,0\n1,9,100,B\n2,9,100,C\n")
    assert read_conductors(path).conductors[0].phase == 0


def test_a_weak_neutral_does_not_take_the_place_of_a_phase():
    phases = [replace(c, voltage=0) for c in LEVEL_PHASES]
    neutral = replace(phases[0], x=9, current=40)
    (found,) = three_phase_sets(dict(enumerate([neutral, *phases])))
    assert sorted(found) == [1, 2, 3]


@pytest.mark.parametrize(
    ("heading", "cell"), [("current_a", 50), ("voltage_kv", 10), ("bonding", "both_ends")]
)
def test_a_loop_with_one_side_fed_or_bonded_is_refused(table, heading, cell):
    header = f"x_m,y_m,loop,resistance_ohm_per_m,diameter_mm,{heading}"
    with pytest.raises(InputError, match="must be empty for a loop conductor"):
        read_conductors(table(f"{header}\n0,5,L,0.001,10,{cell}\n1,5,L,0.001,10,\n"))


def test_one_live_wire_on_the_ground_is_refused(table):
    header = "x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm"
    rows = ["0,12,900,0,400,30", "9,12,900,120,400,30", "18,0.01,900,240,400,30"]
    with pytest.raises(InputError, match="touches the ground"):
        read_conductors(table("\n".join([header, *rows])))


def test_a_wire_that_sags_through_another_is_a_fault():
    below = replace(IDLE_WIRE, x=0, y=17)
    assert not list(faults([SAGGING_PHASES[1], replace(below, y=11)]))
    assert len(list(faults([SAGGING_PHASES[1], below]))) == 1
    resting = replace(below, y=11.99)
    assert len(list(faults([SAGGING_PHASES[1], resting]))) == 1
