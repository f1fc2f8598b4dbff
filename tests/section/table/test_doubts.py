"""A slip is doubted when only part of a table has it, and from the size at which it is unlikely."""

import numpy as np
import pytest
from section_cases import doubt_ids

from linestudy.judging.findings import doubts_among
from linestudy.section.table.reading import read_conductors

HEADER = "circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm,bonding,sag_m,span_m,flow"


def circuit(name="1", x=0, *, gap=9, y=12, amperes=(900,) * 3, turn=0, kv=400, mm=30, rest=",,,"):
    return [
        f"{name},{x + k * gap},{y},{current},{turn + 120 * k},{kv},{mm},{rest}"
        for k, current in enumerate(amperes)
    ]


def cables(name="c", x=50, **given):
    return circuit(name, x, **{"gap": 0.3, "y": -1.5, "mm": "", **given})


@pytest.fixture
def doubts(table):
    def read(*rows, frequency=50):
        path = table("\n".join([HEADER, *rows]))
        return doubt_ids(read_conductors(path, frequency=frequency).findings)

    return read


def test_the_ions_of_a_direct_line_are_doubted_beside_an_earth_wire_but_not_for_cables(doubts):
    assert "direct-current-ions" in doubts(*circuit(), ",9,20,,,,11,,,,", frequency=0.01)
    assert doubts(*cables(), frequency=0.01) == []


def test_a_bonding_that_hides_the_electric_field_is_doubted_only_above_ground(doubts):
    assert "bonding-without-shield" in doubts(*circuit(rest="single_point,,,"))
    assert doubts(*cables(rest="single_point,,,")) == []


def test_one_live_wire_without_its_partners_is_doubted_beside_a_return_wire(table):
    # The currents balance, but a voltage between phases is divided by √3 as if there were three.
    path = table("\n".join([HEADER, "1,0,8,300,0,25,12,,,,", "1,1,8,-300,0,0,12,,,,"]))
    (found,) = doubts_among(read_conductors(path).findings)
    assert (found.id, found.place.rows) == ("wrong-phases", (2, 3))
    assert "voltage_to_ground_kv" in found.remedy


def test_opposed_angles_are_doubted_only_where_they_lower_an_electric_field(doubts):
    assert "voltage-turned-round" in doubts(*circuit(), *circuit("2", 40, turn=180))
    assert doubts(*cables(), *cables("d", 60, turn=180)) == []
    assert doubts(*circuit(), *circuit("2", 40, turn=180, kv=220)) == []


def test_a_reversed_flow_cancels_only_if_every_current_is_negative(doubts):
    assert doubts("1,0,-1,100,0,,,,,,reverse", "1,0.1,-1,-100,0,,,,,,reverse") == []


@pytest.mark.parametrize(("factor", "doubted"), [(0.97, False), (1.03, True)])
def test_a_wire_is_too_thin_from_a_surface_field_of_six_megavolts_per_metre(
    doubts, factor, doubted
):
    radius, height = 0.005, 12
    kilovolts = factor * 6e3 * radius * np.arccosh(height / radius) * np.sqrt(3)
    found = doubts(*circuit(kv=f"{kilovolts:.1f}", y=height, mm=2e3 * radius))
    assert ("too-thin-for-voltage" in found) == doubted


@pytest.mark.parametrize(("factor", "doubted"), [(0.97, False), (1.03, True)])
@pytest.mark.parametrize("sign", [1, -1])
def test_phases_are_too_close_if_touching_wires_would_carry_ten_amperes_per_square_millimetre(
    doubts, factor, doubted, sign
):
    amperes = round(sign * factor * 10 * np.pi * 5**2)
    found = doubts(*cables(gap=0.01, amperes=(amperes,) * 3))
    assert ("unlikely-spacing" in found) == doubted


@pytest.mark.parametrize(("amperes", "doubted"), [(4.9, True), (5, False)])
def test_less_than_five_amperes_may_be_kiloamperes(doubts, amperes, doubted):
    assert ("current-may-be-kiloamperes" in doubts(*circuit(amperes=(amperes,) * 3))) == doubted


def test_a_unit_in_one_cell_confirms_only_that_cell(doubts):
    assert "current-may-be-kiloamperes" in doubts(*circuit(amperes=("2 A", 2, 2)))
