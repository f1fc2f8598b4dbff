"""Tables that version 0.1.0 read correctly give the numbers that it gave."""

import numpy as np
import pytest

from linestudy.section.model.corridor import Corridor

#: Each table, and what that version computed: B in µT and E in kV/m at x = -7 m and 2 m, and the
#: largest induced current in A.
RELEASED = {
    "feet, inches and a bundle": (
        "NAME,X (ft),Y (ft),Current (A),Phase (deg),Voltage (kV),Diameter (in),subconductors,"
        "bundle_diameter_in\n"
        "a,-28,45,950,240,345,1.2,2,18\n"
        "b,0,47.5,950,0,345,1.2,2,18\n"
        "c,28,45,950,120,345,1.2,2,18\n"
        "g,0,70,0,0,0,0.4,1,\n",
        [11.3497203, 12.46819182, 2.731513903, 1.361548002, 0.0],
    ),
    "phase labels that differ from the angles": (
        "phase,circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm\n"
        "A,1,-4,14,600,-120,110,21\n"
        "B,1,0,14,600,,110,21\n"
        "C,1,4,14,600,120,110,21\n"
        "4,,0,19,,,,9\n",
        [3.703747674, 4.482239873, 0.4134758301, 0.1823268587, 0.0],
    ),
    "a tower height and a rating beside the columns": (
        "x_m,y_m,Height (m),current_a,Rating (A),phase_deg\n"
        "-5,11,30,400,900,0\n"
        "0,11,30,400,900,-120\n"
        "5,11,30,400,900,120\n",
        [4.469163813, 5.650044767, 0.0, 0.0, 0.0],
    ),
    "new names that are only notes": (
        "x_m,y_m,current_a,phase_deg,Depth,Flow,GMR,Frequency,Tension\n"
        "-0.2,-1.2,700,0,1.1,north,9,50,25\n"
        "0,-1.2,700,-120,1.1,north,9,50,25\n"
        "0.2,-1.2,700,120,1.1,north,9,50,25\n",
        [0.9014301149, 5.487854332, 0.0, 0.0, 0.0],
    ),
    "shields, a loop and decimal commas": (
        "Trench 4\n"
        "\n"
        ";name;circuit;x_mm;y_m;current_a;phase_deg;shield_radius_mm;shield_resistance_ohm_pe"
        "r_m;bonding;loop;resistance_ohm_per_m;diameter_mm\n"
        "0;A;North;-300;-1,250;1 250;0;35;0,00018;Both ends;;;\n"
        "1;B;NORTH;0;-1,250;1 250;-120;35;0,00018;both-ends;;;\n"
        "2;C;north;300;-1,250;1 250;120;35;0,00018;both_ends;;;\n"
        "3;#1;;-750;-0,9;;;;;;L;1,5e-4;12\n"
        "4;#2;;750;-0,9;;;;;;l;1,5e-4;12\n",
        [1.284330858, 7.540393715, 0.0, 0.0, 882.5424909],
    ),
    "a header that is a remark": (
        "# x_m\ty_m\tcurrent_a\tphase_deg\n-0.125\t-1.125\t500\t0\n0.125\t-1.125\t500\t180\n",
        [0.4672666832, 2.93544876, 0.0, 0.0, 0.0],
    ),
}


@pytest.mark.parametrize("kind", RELEASED)
def test_the_numbers_are_as_released(table, kind):
    content, expected = RELEASED[kind]
    line = Corridor.read(table(content))
    profile = line.profile([-7, 2])
    induced = max(row["induced_current_a"] for row in line.currents())
    found = [*profile["b_ut"], *profile["e_kv_per_m"], induced]
    np.testing.assert_allclose(found, expected, rtol=1e-9)
