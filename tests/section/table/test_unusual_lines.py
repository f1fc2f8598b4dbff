"""Lines that a table cannot hold as they are typed get advice, and the advice gives their field."""

from pathlib import Path

import pytest
from section_cases import doubt_ids, study

from linefields.errors import InputError
from linestudy.section.table.places import read_places
from linestudy.section.table.reading import read_conductors
from linestudy.tables import ReadOptions

SAMPLES = Path(__file__).parent / "samples"


def lines_of(name):
    return (SAMPLES / name).read_text().splitlines()


def peak_ut(path, **parameters):
    verdict = study(path, limit_ut=100, **parameters).verdict
    assert doubt_ids(verdict.findings) == []
    return 1e6 * verdict.judgements[0].value


def test_a_column_z_is_in_doubt_and_as_a_level_needs_the_ground(table):
    path, as_level = SAMPLES / "z_section.csv", "Z (m)=above_datum_m"
    verdict = study(path, limit_ut=10).verdict
    assert (verdict.overall, doubt_ids(verdict.findings)) == ("undecided", ["height-or-level"])
    with pytest.raises(InputError, match="ground_m"):
        study(path, column=as_level)
    header, *rows = lines_of("z_section.csv")
    with_ground = table("\n".join([f"{header},ground_m", *(f"{row},12.4" for row in rows)]))
    assert peak_ut(with_ground, column=as_level) == pytest.approx(16.92, abs=0.005)


def test_levels_in_a_cross_section_need_one_ground(table):
    with pytest.raises(InputError, match="row 3, column ground_m"):
        read_places(table("x_m,above_datum_m,ground_m\n0,13,12\n9,15,14\n"))


@pytest.mark.parametrize("options", [{}, {"frequency_hz": 16.7}, {"ignore_column": "frequency_hz"}])
def test_no_option_adds_two_frequencies_as_phasors(options):
    with pytest.raises(InputError, match=r"16\.7 Hz and 50 Hz.*--frequency-hz"):
        study(SAMPLES / "rail_and_grid.csv", limit_ut=4, **options)


def test_the_advised_sum_of_shares_finds_the_two_lines_over_a_limit_that_each_meets(table):
    header, *rows = lines_of("rail_and_grid.csv")
    grid = peak_ut(table("\n".join([header, *rows[:3]])))
    rail = peak_ut(table("\n".join([header, *rows[3:]])), frequency_hz=16.7)
    assert max(grid, rail) < 5 < grid + rail  # as phasors they would add to 2.2 µT


def test_a_title_with_two_frequencies_is_in_doubt_at_either(table):
    path = table("Grid at 50 Hz and railway at 16.7 Hz\nx_m,y_m,current_a\n0,9,100\n")
    for frequency in (50, 16.7):
        assert doubt_ids(read_conductors(path, frequency=frequency).findings) == [
            "stated-frequency"
        ]


def test_a_row_for_each_circuit_is_asked_for_its_conductors():
    read = read_conductors(SAMPLES / "row_per_circuit.csv")
    assert doubt_ids(read.findings) == ["one-row-for-a-circuit"]


def test_a_three_core_cable_is_told_to_leave_out_its_common_shield(table):
    with pytest.raises(InputError, match="three-core"):
        read_conductors(SAMPLES / "three_core.csv")
    header, *rows = lines_of("three_core.csv")
    cores = [row.rsplit(",", 3)[0] + ",,," for row in rows]
    assert peak_ut(table("\n".join([header, *cores]))) == pytest.approx(0.747, abs=5e-4)


def test_a_subscript_is_not_taken_for_a_unit():
    options = ReadOptions.parse(column=["n_t=subconductors", "a (m)=bundle_spacing_m"])
    read = read_conductors(SAMPLES / "n_t.csv", options)
    assert {(c.subconductors, c.bundle_diameter) for c in read.conductors} == {(2, 0.4)}
    assert read.findings == []


@pytest.mark.parametrize(
    ("typed", "bonding"),
    [("Two-sided", "both_ends"), ("multi-grounded", "both_ends"), ("One-sided", "single_point")],
)
def test_other_words_for_a_bonding(table, typed, bonding):
    path = table(f"x_m,y_m,shield_radius_mm,Rs (Ω/km),bonding\n0,-1,30,0.2,{typed}\n")
    assert read_conductors(path).conductors[0].bonding == bonding


def trefoil(heading, overall_mm):
    """Cables of 75.5 mm that touch, with their positions rounded to millimetres."""
    rows = (f"{x},{depth},68,{overall_mm}" for x, depth in ((0, 956), (-38, 1021), (38, 1021)))
    return "\n".join([f"x_mm,depth_mm,shield_diameter_mm,{heading}", *rows])


@pytest.mark.parametrize("heading", ["overall_diameter_mm", "OD (mm)", "Außendurchmesser [mm]"])
def test_the_overall_diameter_is_the_size_of_a_cable(table, heading):
    conductors = read_conductors(table(trefoil(heading, 75.5))).conductors
    assert [c.outer_radius for c in conductors] == pytest.approx([0.03775] * 3, rel=1e-12)


@pytest.mark.parametrize(("overall_mm", "message"), [(90, "overlaps"), (60, "smaller than")])
def test_an_impossible_overall_diameter_is_refused(table, overall_mm, message):
    with pytest.raises(InputError, match=message):
        read_conductors(table(trefoil("OD (mm)", overall_mm)))
