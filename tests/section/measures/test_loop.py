"""The single loop with cores: the circuits that it suits, and what is built."""

import re

import pytest
from helpers import assert_close
from section_cases import JUNCTION, flat_cables, flat_circuit, study

from linefields.fields.arrays import points_at
from linefields.fields.inductance import self_inductance
from linefields.papers import single_loop
from linestudy.studies.line import assess


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("single_point", "both_ends"),
        (",-1.5,", ",9,"),
        ("B,1,0,-1.5", "B,1,0,-1.6"),
        ("B,1,0,-1.5", "B,1,0.1,-1.5"),
        ("-1.5,1000,0,", "-1.5,950,0,"),
        ("1000,120,", "1000,110,"),
    ],
)
def test_a_loop_needs_a_flat_even_balanced_buried_circuit(table, old, new):
    assert old in JUNCTION
    assert "needs a flat" in study(table(JUNCTION.replace(old, new))).remedies["loop"]


def test_one_bonded_shield_or_one_cable_out_of_line_rules_a_loop_out(study_rows):
    rows = flat_circuit(shield="0.03,0.0002,single_point")
    for last in (rows[2].replace("single_point", "both_ends"), rows[2].replace("-1.5", "-1.52")):
        assert "needs a flat" in study_rows([*rows[:2], last]).remedies["loop"]
    narrow = ["L,1,-0.1,-1.5,1000,-120,,,", "M,1,0,-1.52,1000,0,,,", "R,1,0.1,-1.5,1000,120,,,"]
    assert "needs a flat" in study_rows(narrow).remedies["loop"]


def test_no_loop_is_laid_above_the_ground(study_rows):
    assert "too shallow" in study_rows(flat_circuit(y=-0.25)).remedies["loop"]


def test_a_loop_is_not_needed_where_the_limit_is_met(study_rows):
    assert (
        "It is not needed" in study_rows(flat_circuit(), limit_ut=100).remedies["loop"].description
    )


@pytest.mark.parametrize(("turn", "lagging", "leading"), [(120, "1L", "1R"), (-120, "1R", "1L")])
def test_the_cores_as_described_drive_the_loop_s_current(study_rows, turn, lagging, leading):
    loop = study_rows(flat_circuit(turn=turn, lead=70)).remedies["loop"]
    words = loop.description
    cores = {
        cable: float(size) * (-1e-6 if turned else 1e-6)
        for size, cable, turned in re.findall(r"([\d.]+) µH on (\w+)( \(reversed)?", words)
    }
    length = float(re.search(r"length of ([\d.]+) m", words)[1])
    built = single_loop.Parameters(reference_height_m=2.5, loop_length_m=length)
    _, mutual, _ = single_loop.loop_circuit(built)  # the cross-pieces link no flux of the cables
    own = self_inductance(points_at([0, 0, 1.5, 1.5], 0, [0, length, length, 0]), built.loop_radius)
    circuit = (length + 1.5) * built.loop_resistance, mutual, own
    current = single_loop.induced_current(
        built, single_loop.Cores(cores[lagging], cores[leading]), passive=True, circuit=circuit
    )
    assert_close(current, single_loop.target_current(built), 2e-3)  # four digits are printed
    left, right = (c for c in loop.line.conductors if c.name == "the loop")
    assert_close([left.current, right.current], abs(current), 2e-3)
    assert f"{right.x - left.x:g} m wide and {left.y + 1.5:.3g} m above" in words


def test_reversing_the_sequence_swaps_the_cores_and_keeps_the_field(table):
    swapped = JUNCTION.replace(",-120,", ",240+,").replace(",120,", ",240,").replace("240+", "120")
    before, after = assess("junction_zone"), assess(table(swapped))
    assert_close(after["loop_b_peak_ut"], before["loop_b_peak_ut"], 1e-8)
    assert after["loop_note"] == before["loop_note"].replace("on A", "on X").replace(
        "on C", "on A"
    ).replace("on X", "on C")


@pytest.mark.parametrize("flow", ["either", "reverse"])
def test_a_loop_s_current_reverses_with_its_circuit(table, flow):
    header, *rows = flat_cables((0, 1000)).split()
    far = "wire,w,9000,10,1,0,forward"
    flowing = table("\n".join([header + ",flow", *(f"{row},{flow}" for row in rows), far]))
    negative = table(flat_cables((0, -1000)), "negative.csv")
    expected = study("junction_zone").remedies["loop"].exposure.peak
    for source in (flowing, negative):
        assert_close(study(source).remedies["loop"].exposure.peak, expected, 1e-4)


def test_only_a_loop_beside_other_currents_is_said_to_be_detuned(study_rows):
    alone, beside = (study_rows([*flat_circuit(), *more]) for more in ([], ["W,w,90,2,10,0,,,"]))
    assert "other currents" not in alone.remedies["loop"].caveat
    assert "other currents" in beside.remedies["loop"].caveat
