"""Made-up tables, each of which stands for one way in which a table can be misread."""

from pathlib import Path

import numpy as np
import pytest
from helpers import assert_close, invoke

from linefields.errors import InputError
from linestudy.judging.findings import doubts_among, notes_among
from linestudy.section.model.corridor import Corridor

SAMPLES = Path(__file__).parent / "samples"
X = np.linspace(-20, 20, 401)
#: The peaks of B in µT and of E in kV/m at a height of 1 m, to four digits.
READ = {
    "clean.csv": (20.48, 3.548),
    "depth.csv": (11.39, 0),
    "heading_amps.csv": (20.48, 3.548),
    "heading_bonding.csv": (11.39, 0),
    "heading_bundle.csv": (20.48, 5.815),
    "heading_conductor.csv": (20.48, 0),
    "heading_sag.csv": (20.40, 3.546),
    "heading_voltage.csv": (20.48, 3.548),
    "kiloamps.csv": (20.48, 0),
    "merged_columns.xlsx": (26.82, 0),
    "natural_sheet.csv": (19.25, 0),
    "ohm_per_km.csv": (11.39, 0),
    "reverse_flow.csv": (9.395, 3.403),
}
#: The identifier of the first doubt, its rows and its heading.
DOUBTED = {
    "bonding_on_bare_line.csv": ("bonding-without-shield", (2, 3, 4), "bonding"),
    "commented_rows.csv": ("commented-rows-counted", (5, 6, 7), ""),
    "dc_bipole.csv": ("wrong-phases", (2, 3), "phase_deg"),
    "frequency_in_title.csv": ("stated-frequency", (1,), ""),
    "hidden_rows.xlsx": ("hidden-rows-counted", (2, 3, 4), ""),
    "metres_in_mm_column.csv": ("unlikely-value", (2, 3, 4), "diameter_mm"),
    "no_phase.csv": ("no-phase-given", (2, 3, 4), "phase_deg"),
    "phase_numbers.csv": ("wrong-phases", (2, 3, 4), "phase_deg"),
    "sag_typed_once.csv": ("value-not-repeated", (3, 4), "sag_m"),
    "thousands_point.tsv": ("point-may-separate-thousands", (2, 3, 4), "current_a"),
    "two_sheets.xlsx": ("several-sheets", (), ""),
    "voltage_typed_once.csv": ("value-not-repeated", (3, 4), "voltage_kv"),
}
#: The values, names and options that it must quote, in whatever words.
QUOTED = {
    "dc_bipole.csv": ("voltage_to_ground_kv",),
    "frequency_in_title.csv": ("60 Hz", "--frequency-hz"),
    "metres_in_mm_column.csv": ("0.03 mm",),
    "phase_numbers.csv": ("1°, 2° and 3°", "L1, L2 and L3"),
    "sag_typed_once.csv": ("row 2",),
    "thousands_point.tsv": ("'1.200'",),
    "two_sheets.xlsx": ("sheet 'existing'", "'proposed'", "--sheet"),
    "voltage_typed_once.csv": ("row 2",),
}
REFUSED = {
    "formula_saved_as_zero.xlsx": "row 2, column current_a: the formula in cell D2",
    "transposed.csv": "conductors go in rows",
    "two_blocks.csv": "row 8: a second table begins here, below the one in row 2",
}


def assert_peaks(line, b, e):
    found = line.profile(X)
    peaks = [found["b_ut"].max(), found["e_kv_per_m"].max()]
    np.testing.assert_allclose(peaks, [b, e], rtol=5e-4)  # half a unit of the fourth digit


def induced(line):
    return [row["induced_current_a"] for row in line.currents()]


def test_every_sample_is_tested():
    tested = {*READ, *DOUBTED, *REFUSED, "separate_neutral.csv"}
    assert {path.name for path in SAMPLES.iterdir()} == tested


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * ("sag" in n)) for n in READ]
)
def test_it_is_read_with_no_doubt(name):
    line = Corridor.read(SAMPLES / name)
    assert_peaks(line, *READ[name])
    assert line.findings == []


@pytest.mark.parametrize("name", DOUBTED)
def test_it_is_in_doubt(name):
    doubts = doubts_among(Corridor.read(SAMPLES / name).findings)
    first = doubts[0]
    assert (first.id, first.place.rows, first.place.heading) == DOUBTED[name]
    assert [quote for quote in QUOTED.get(name, ()) if quote not in first.sentence] == []
    assert all(doubt.place.table.endswith(name) and doubt.remedy for doubt in doubts)


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused(name):
    with pytest.raises(InputError, match=REFUSED[name]):
        Corridor.read(SAMPLES / name)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["clean.csv", *DOUBTED, *REFUSED])
def test_only_a_table_that_was_understood_meets_a_generous_limit(name):
    result = invoke("assess", SAMPLES / name, "--limit-ut", 1000, "--samples", 0)
    verdict = result.stdout.partition("\n")[0].lower()
    assert ("undecided" in verdict) == (name in DOUBTED)
    assert (result.exit_code == 1) == (name in REFUSED)


@pytest.mark.parametrize("name", ["heading_bonding.csv", "ohm_per_km.csv", "depth.csv"])
def test_the_shields_carry_their_currents(name):
    assert np.round(induced(Corridor.read(SAMPLES / name))).tolist() == [558, 501, 645]


@pytest.mark.parametrize(
    ("name", "names"),
    [("heading_conductor.csv", ["A", "B", "C"]), ("natural_sheet.csv", ["L1", "L2", "L3"])],
)
def test_the_names_are_found(name, names):
    assert [row["name"] for row in Corridor.read(SAMPLES / name).currents()] == names


def test_wrong_phases_are_not_blamed_on_the_earth():
    (note,) = notes_among(Corridor.read(SAMPLES / "phase_numbers.csv").findings)
    assert note.id == "phases-not-even"


def test_the_frequency_of_the_title_settles_its_doubt():
    assert Corridor.read(SAMPLES / "frequency_in_title.csv", frequency_hz=60).doubts() == []


@pytest.mark.parametrize(("sheet", "height"), [("existing", 18), ("Proposed", 10)])
def test_a_sheet_can_be_chosen(sheet, height):
    line = Corridor.read(SAMPLES / "two_sheets.xlsx", sheet=sheet)
    assert ({c.y for c in line.conductors}, line.doubts()) == ({height}, [])


def test_a_dc_line_is_pointed_to_the_voltage_to_ground(table):
    with pytest.raises(InputError, match=r"ion fields.*voltage_to_ground_kv"):
        Corridor.read(SAMPLES / "dc_bipole.csv", frequency_hz=0)
    poles = table((SAMPLES / "dc_bipole.csv").read_text().replace("voltage", "voltage_to_ground"))
    assert Corridor.read(poles).doubts() == []
    static = Corridor.read(poles, frequency_hz=0.001)
    assert_peaks(static, 22.15, 5.285)
    (doubt,) = doubts_among(static.findings)
    assert doubt.id == "direct-current-ions"


@pytest.mark.parametrize(("gmr", "expected"), [("", [14.82, 63.44]), (0.01113, [14.86, 63.17])])
def test_a_separate_neutral_shares_the_return_with_the_tape(table, gmr, expected):
    # The modified Carson equations give these for a solid neutral and for a stranded one.
    header, cable, neutral = (SAMPLES / "separate_neutral.csv").read_text().splitlines()
    path = table(f"{header},gmr_ft\n{cable},\n{neutral},{gmr}\n")
    line = Corridor.read(path, frequency_hz=60, soil_ohm_m=100)
    assert_close(induced(line), expected, 5e-4)
    assert line.doubts() == []
