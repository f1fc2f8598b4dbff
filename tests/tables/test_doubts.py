"""A slip that could lower a result is a doubt that can be settled, and a clean table has none."""

import re
import shlex

import pytest
from helpers import invoke

from linefields.errors import InputError
from linestudy.section.table.places import read_places
from linestudy.section.table.reading import EXAMPLES, read_conductors
from linestudy.tables import ReadOptions

LINE = {
    "x_m": (-9, 0, 9),
    "y_m": 12,
    "current_a": 1200,
    "phase_deg": (0, -120, 120),
    "voltage_kv": 400,
    "diameter_mm": 30,
}
CABLES = {
    "x_m": (-0.3, 0, 0.3),
    "y_m": -1.4,
    "current_a": 900,
    "phase_deg": (0, -120, 120),
    "shield_radius_mm": 35,
    "shield_resistance_ohm_per_m": 1.8e-4,
    "bonding": "both_ends",
}
SECOND = LINE | {"x_m": (31, 40, 49)}
EARTH_WIRE = {"x_m": (0,), "y_m": 20, "diameter_mm": 11}


def text(*parts):
    """A table of several parts. In each, a tuple gives a value per row, and None drops a column."""
    headings = list(dict.fromkeys(k for part in parts for k, v in part.items() if v is not None))
    rows = [headings]
    for part in parts:
        count = max(len(value) for value in part.values() if isinstance(value, tuple))
        columns = [part.get(heading) for heading in headings]
        rows += [[c[i] if isinstance(c, tuple) else c for c in columns] for i in range(count)]
    return "".join(",".join("" if c is None else str(c) for c in row) + "\n" for row in rows)


def doubts(table, content, **flags):
    return read_conductors(table(content), ReadOptions.parse(**flags), frequency=50).doubts


CLEAN = {
    "an earth wire": text(LINE, EARTH_WIRE),
    "an earth wire with zeros": text(LINE, EARTH_WIRE | {"current_a": 0, "phase_deg": 0}),
    "an earth wire with a given current": text(
        LINE | {"sag_m": 3, "span_m": 300}, EARTH_WIRE | {"current_a": 40, "phase_deg": 115}
    ),
    "a bonded earth wire": text(
        LINE, EARTH_WIRE | {"bonding": "both_ends", "resistance_ohm_per_m": 4e-3}
    ),
    "a line above cables": text(LINE, CABLES),
    "a bundled line beside a plain one": text(
        LINE | {"subconductors": 2, "bundle_spacing_mm": 400}, SECOND
    ),
    "a circuit shifted by 30°": text(LINE, SECOND | {"phase_deg": (30, 270, 150)}),
    "a reversed circuit": text(LINE, SECOND | {"current_a": -500}),
    "an idle circuit": text(LINE | {"circuit": 1}, SECOND | {"circuit": 2, "current_a": 0}),
    "an unbalanced load and its neutral": (
        "x_m,y_m,current_a,phase_deg\n0,8,200,-5\n0.3,8,120,-128\n0.6,8,90,124\n0.9,8,95,160\n"
    ),
    "a single-phase pair": "x_m,y_m,current_a\n0,-1,100\n0.1,-1,-100\n",
    "a rail that returns a part": "x_m,y_m,current_a,phase_deg\n0,6,500,0\n0.7,0,300,180\n",
    "an empty cell for 0°": text(LINE | {"phase_deg": ("", -120, 120)}),
    "notes": text(LINE | {"Notes": ("see 12", 2019, ""), "Status": "in service", "No.": (1, 2, 3)}),
    "records": text(LINE | {"Conductor type": "240/40", "Checked": "2024-03-01", "Tower no": 17}),
    "names with a hash": text({"name": ("#1", "#2", "# 3")} | LINE),
    "an index column": text({"": (0, 1, 2)} | LINE),
    "remarks": f"400 kV line; 50 Hz\n{text(LINE)}# checked, twice\n\nDrawn by A. N. Other\n",
    "a title that repeats the current": "Current: 1200 A\n" + text(LINE),
    "a lower load in the title": "Load factor 0.7; mean 840 A; dwg 12-4471A\n" + text(LINE),
    "a fault current in the title": "Short-circuit current 40 kA\n" + text(LINE),
    "both circuits of a double line": "Double circuit\n" + text(LINE, SECOND),
    "sides beside signed positions": text(LINE | {"Side": ("left", "centre", "right")}),
    "a cable's data": text(CABLES | {"Querschnitt [mm²]": 630, "Chainage (m)": 50, "№ опоры": 3}),
    "a note with no blank row": text(LINE) + "Note: at mid-span, 75 °C\nChecked,AB,Date,2026\n",
    "either frequency": "Rated 50/60 Hz\n" + text(LINE),
    "a depth in thousandths": text(
        CABLES
        | {"y_m": -1.125, "x_m": (0, 1, 2), "bonding": None, "shield_resistance_ohm_per_m": None}
    ).replace(",", "\t"),
    "a size confirmed in its cell": text(CABLES | {"y_m": "-70 m", "current_a": "1.5 A"}),
    "a sag of 0 typed out": text(LINE | {"sag_m": (3, 0, 0), "span_m": 300}),
}
DOUBTED = {
    "'Winter' holds numbers": text(LINE | {"Winter": 1500}),
    "'Bund' holds numbers": text(LINE | {"Bund": "4 x 450 mm"}),
    "'No.' holds numbers": text(LINE | {"No.": 4}),
    "'column 1' holds numbers": text({"": 4} | LINE),
    "'Ends' seems to give the bonding": text(CABLES | {"bonding": None, "Ends": "both ends"}),
    "'Earthing' may give the bonding": text(CABLES | {"bonding": None, "Earthing": "yes"}),
    "'Ground clearance' may give the height": text(LINE | {"Ground clearance": 8}),
    r"both 'current_a' and 'Rating \(A\)'": text(LINE | {"Rating (A)": 2000}),
    "'y_m' and 'depth_m' disagree": text(CABLES | {"depth_m": 0.9}),
    "leave 9 m at mid-span": text(LINE | {"sag_m": 3, "span_m": 300, "ground_clearance_m": 7}),
    "diameter and its spacing disagree": text(
        LINE | {"subconductors": 4, "bundle_diameter_m": 0.45, "bundle_spacing_m": 0.45}
    ),
    "current in row 4 but not in rows 2 and 3": text(LINE | {"current_a": ("", "", 1200)}),
    "current in rows 3 and 4 but not in row 2": text(CABLES | {"current_a": ("", 900, 900)}),
    "subconductors in row 2 but not": text(
        LINE | {"subconductors": (2, "", ""), "bundle_diameter_m": (0.4, "", "")}
    ),
    "bonding in row 2 but not": text(CABLES | {"bonding": ("both_ends", "", "")}),
    "named in row 2 but not in rows 3 and 4": text(LINE | {"circuit": ("North", "", "")}),
    "voltage between phases in rows 2 to 4 but not in rows 5 to 7": text(
        LINE, SECOND | {"voltage_kv": None}
    ),
    "'Diameter in' is read as ending in inches": text(
        LINE | {"diameter_mm": None, "Diameter in": 1}
    ),
    "the line has its sag in rows 2 to 4 but not in rows 5 to 7": text(
        LINE | {"circuit": 1, "sag_m": 3, "span_m": 300}, SECOND | {"circuit": 2}
    ),
    "the line has its current in rows 2 to 4 but": text(LINE, SECOND | {"current_a": None}),
    "row 1 gives a load factor of 1.5": "400 kV line; load factor: 1.5\n" + text(LINE),
    "row 1 gives a load factor of 1.2": "Коэффициент нагрузки,120 %\n" + text(LINE),
    "row 5 gives a load factor of 1.3": text(LINE) + "# Lastfaktor = 1.3\n",
    "row 1 gives a current of 1800 A": "Emergency rating: 1.8 kA\n" + text(LINE),
    "row 1 gives a current of 1250 A": '"Current 1,250 A"\n' + text(LINE),
    "'Double-circuit', but only 3 rows": "Double-circuit tower\n" + text(LINE),
    "'Direction' may give the direction": text(
        LINE | {"Direction": "in"}, SECOND | {"Direction": "out"}
    ),
    "'Side' seems to put some rows on the left": text(
        LINE | {"x_m": (9, 3, 6), "Side": ("left", "left", "right")}
    ),
    r"'Current \(A\)' is given in row 1": "Current (A),1800\n" + text(LINE),
    "a span but no sag": text(LINE | {"span_m": 300}),
    "cannot be three-phase.*phase_rad": text(LINE | {"phase_deg": (0, -2.094, 2.094)}),
    r"\(0°, -120° and 12°\) cannot": text(CABLES | {"phase_deg": (0, -120, 12)}),
    r"\(0°, 180° and 0°\) cannot": text(CABLES | {"phase_deg": (0, 180, 0)}),
    "120° reversed": text(CABLES | {"current_a": (900, 900, -900)}),
    r"rows 5 to 7 \(0°, 120° and 120°\)": text(LINE, SECOND | {"phase_deg": (0, 120, 120)}),
    r"\(0° and -120°\) cannot": "".join(text(CABLES).splitlines(True)[:3]),
    "180° apart": text(LINE, SECOND | {"phase_deg": (180, 60, 300)}),
    "the two cancel": text(LINE | {"current_a": -900, "flow": "reverse"}),
    "reversed only all at once": text(LINE | {"flow": "either"}, SECOND | {"flow": "either"}),
    "no conductor has a current": text(LINE | {"current_a": 0}),
    "only 2 A.*may be in kA": text(LINE | {"current_a": 2}),
    "400 V.*may be in kV": text(LINE | {"voltage_kv": None, "voltage_v": 400}),
    "too thin for their voltage": text(LINE | {"diameter_mm": 1.18}),
    "unlikely shield resistance": text(CABLES | {"shield_resistance_ohm_per_m": 0.18}),
    "-140 m under 'y_m'": text(CABLES | {"y_m": -140}),
    "0.009 m apart": "x_mm,y_m,current_a,phase\n-9,12,1200,A\n0,12,1200,B\n9,12,1200,C\n",
    "300 m apart": text(CABLES | {"x_m": (-300, 0, 300)}),
    "neither a loop nor a bonding": text(LINE, EARTH_WIRE | {"resistance_ohm_per_m": 4e-4}),
    "'Feeder' may name their circuits": text(
        CABLES | {"Feeder": "North"}, CABLES | {"Feeder": "South", "x_m": (1, 1.3, 1.6)}
    ),
    "row 1 stand above the header": "-9,8,1200,0,400,30\n" + text(LINE),
    "'Sag' is given in row 1": "Sag: 10 m\n" + text(LINE),
    "row 1 gives a frequency of 60 Hz": "Owner,Frequency\nGrid,60\n" + text(LINE),
    "row 5 gives a frequency of 16.7 Hz": text(LINE) + "# railway; 16.7Hz\n",
    "row 2 gives a frequency of 60 Hz": text(LINE | {"f (Hz)": 60}),
    "taken in the rows below": text(
        LINE | {"Notes": ""}, SECOND | {"Notes": ('"as built', "", 'checked"')}
    ),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_have_no_doubt(name):
    assert read_conductors(name, frequency=50).doubts == []


@pytest.mark.parametrize("kind", CLEAN)
def test_a_clean_table_has_no_doubt(table, kind):
    assert doubts(table, CLEAN[kind]) == []


@pytest.mark.parametrize("finding", DOUBTED)
def test_a_slip_is_a_doubt_that_names_its_place_and_its_remedy(table, finding):
    first = doubts(table, DOUBTED[finding])[0]
    assert re.search(finding, first)
    assert re.fullmatch(r"In line\.csv, .*\. To settle this, .*\.", first)
    assert "--" not in first.partition("To settle this")[0]  # a report prints only the finding


@pytest.mark.parametrize("heading", ["Winter", 'Winter; "new" = $5', "", "???"])
def test_the_advised_option_settles_a_column_as_typed(table, heading):
    content = text({'"' + heading.replace('"', '""') + '"': 1500} | LINE)
    (doubt,) = doubts(table, content)
    option = shlex.split(re.search(r'--ignore-column "[^"]*"', doubt)[0])
    assert doubts(table, content, ignore_column=option[1]) == []
    assert "To settle this" in invoke("currents", table(content)).stderr
    assert "To settle this" not in invoke("currents", table(content), *option).stderr


def test_a_load_in_the_title_is_settled_by_the_load_factor(table):
    path = table("Load factor 1.5, which gives 1800 A\n" + text(LINE))
    assert "--load-factor 1.5" in invoke("currents", path).stderr
    assert invoke("currents", path, "--load-factor", "1.5").stderr == ""


def test_the_current_of_one_subconductor_is_not_taken_for_the_bundles(table):
    bundle = {"current_a": None, "I per wire (A)": 600, "subconductors": 2, "bundle_spacing_m": 0.4}
    (doubt,) = doubts(table, text(LINE | bundle), column="I per wire (A)=current_a")
    assert "whole bundle" in doubt


@pytest.mark.parametrize(
    ("rows", "finding"),
    [
        ("House,3500,1", "another origin or unit"),
        ("House,3,85.4", "from sea level"),
        ("House,3500 m,1", None),
        ("Roof,3,85.4\nYard,3,1", None),
    ],
)
def test_places_that_are_measured_from_elsewhere_are_in_doubt(table, rows, finding):
    cables = read_conductors("junction_zone").conductors
    found = read_places(table(f"name,x_m,height_m\n{rows}\n"), beside=cables).doubts
    assert [finding in doubt for doubt in found] == ([True] if finding else [])


def test_a_starred_place_that_lacks_its_height_is_no_footnote(table):
    with pytest.raises(InputError, match=r"row 3.*needs its height"):
        read_places(table("name,x_m,height_m\nHouse,13,1\n* School,2,\n"))


def test_a_place_on_the_left_needs_a_sign(table):
    places = "Receptor,Side,Offset (m),Height (m)\nSchool,left,{},1\n"
    assert "on the left" in read_places(table(places.format(25))).doubts[0]
    read = read_places(table(places.format(-25)))
    assert (read.places, read.doubts) == ([("School", -25, 1)], [])


@pytest.mark.parametrize(
    "head",
    [
        "Назва;Відстань від осі, м;Висота, м;Струм, А;Кут, град\n1;2;3;4;5",
        "Фаза;Координаты, м;;Ток, А;Угол, град\nФаза;X;Y;Ток, А;Угол, град\n1;2;3;4;5",
        ";Coordinates (m);;Current;\nName;X;Y;Magnitude (A);Angle (°)",
        "Leiter;Abstand zur Trassenachse (m);Höhe über GOK (m);Strom (A);Winkel (°)",
    ],
)
def test_the_headers_of_reports_give_the_same_three_conductors(table, head):
    read = read_conductors(table(f"{head}\nA;-9;12;800;0\nB;0;12;800;-120\nC;9;12;800;120\n"))
    assert [(c.x, c.y, c.current) for c in read.conductors] == [(x, 12, 800) for x in (-9, 0, 9)]
    assert read.doubts == []


def test_a_named_column_takes_the_place_of_the_usual_one(table):
    path = table(text(LINE | {"Winter": 1500}))
    read = read_conductors(path, ReadOptions.parse(column=["Winter=current_a"]))
    assert ({c.current for c in read.conductors}, read.doubts) == ({1500}, [])
