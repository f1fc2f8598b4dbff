"""A slip that could lower a result is a doubt that can be settled, and a clean table has none."""

import re
import shlex
from typing import NamedTuple

import pytest
from helpers import invoke
from table_cases import CABLES, EARTH_WIRE, LINE, SECOND, text

from linefields.errors import InputError
from linestudy.judging.findings import doubts_among
from linestudy.section.table.places import read_places
from linestudy.section.table.reading import EXAMPLES, read_conductors
from linestudy.tables import ReadOptions


def findings(table, content, **flags):
    return read_conductors(table(content), ReadOptions.parse(**flags), frequency=50).findings


def doubts(table, content, **flags):
    return doubts_among(findings(table, content, **flags))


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
    "the kind of ground": text(LINE | {"Ground": "clay", "Terrain": "flat", "Level": "upper"}),
    "identifiers": text(LINE | {"fid": 7, "Structure Number": 12, "Station (ft)": 1148}),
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
FIRST_SET, SECOND_SET, HEADER = (2, 3, 4), (5, 6, 7), (1,)


class Slip(NamedTuple):
    """A table with a slip, and the identifier and the place of its first doubt."""

    content: str
    id: str
    rows: tuple[int, ...] = ()
    heading: str = ""
    #: Values, rows and names that the doubt must quote, in whatever words.
    quotes: tuple[str, ...] = ()


SLIPS = [
    Slip(text(LINE | {"Winter": 1500}), "numbers-unused", HEADER, "Winter"),
    Slip(text(LINE | {"Bund": "4 x 450 mm"}), "numbers-unused", HEADER, "Bund"),
    Slip(text(LINE | {"No.": 4}), "numbers-unused", HEADER, "No."),
    Slip(text({"": 4} | LINE), "numbers-unused", HEADER, "column 1"),
    Slip(
        text(CABLES | {"bonding": None, "Ends": "both ends"}),
        "choices-unused",
        HEADER,
        "Ends",
        ("Ends=bonding",),
    ),
    Slip(
        text(CABLES | {"bonding": None, "Earthing": "yes"}),
        "column-unreadable",
        HEADER,
        "Earthing",
        ("both_ends",),
    ),
    Slip(
        text(LINE | {"Ground clearance": 8}),
        "column-without-unit",
        HEADER,
        "Ground clearance",
    ),
    Slip(
        text(LINE | {"Rating (A)": 2000}), "rival-columns", HEADER, "Rating (A)", ("'current_a'",)
    ),
    Slip(text(CABLES | {"depth_m": 0.9}), "columns-disagree", FIRST_SET, "depth_m", ("'y_m'",)),
    Slip(
        text(LINE | {"sag_m": 3, "span_m": 300, "ground_clearance_m": 7}),
        "clearance-disagrees",
        (2,),
        quotes=("9 m",),
    ),
    Slip(
        text(LINE | {"subconductors": 4, "bundle_diameter_m": 0.45, "bundle_spacing_m": 0.45}),
        "bundle-sizes-disagree",
        (2,),
    ),
    Slip(
        text(LINE | {"current_a": ("", "", 1200)}),
        "value-not-repeated",
        (2, 3),
        "current_a",
        ("row 4",),
    ),
    Slip(
        text(CABLES | {"current_a": ("", 900, 900)}),
        "value-not-repeated",
        (2,),
        "current_a",
        ("rows 3 and 4",),
    ),
    Slip(
        text(LINE | {"subconductors": (2, "", ""), "bundle_diameter_m": (0.4, "", "")}),
        "value-not-repeated",
        (3, 4),
        "subconductors",
        ("row 2",),
    ),
    Slip(
        text(CABLES | {"bonding": ("both_ends", "", "")}),
        "value-not-repeated",
        (3, 4),
        "bonding",
        ("row 2",),
    ),
    Slip(
        text(LINE | {"circuit": ("North", "", "")}),
        "circuit-partly-named",
        (3, 4),
        quotes=("row 2",),
    ),
    Slip(
        text(LINE, SECOND | {"voltage_kv": None}),
        "value-not-repeated",
        SECOND_SET,
        "voltage_kv",
        ("rows 2 to 4",),
    ),
    Slip(
        text(LINE | {"diameter_mm": None, "Diameter in": 1}),
        "unit-may-be-cut-off",
        HEADER,
        "Diameter in",
    ),
    Slip(
        text(LINE | {"circuit": 1, "sag_m": 3, "span_m": 300}, SECOND | {"circuit": 2}),
        "value-not-repeated",
        SECOND_SET,
        "sag_m",
        ("rows 2 to 4",),
    ),
    Slip(
        text(LINE, SECOND | {"current_a": None}),
        "value-not-repeated",
        SECOND_SET,
        "current_a",
        ("rows 2 to 4",),
    ),
    Slip(
        "400 kV line; load factor: 1.5\n" + text(LINE),
        "stated-load-factor",
        rows=(1,),
        quotes=("1.5",),
    ),
    Slip("Коэффициент нагрузки,120 %\n" + text(LINE), "stated-load-factor", (1,), quotes=("1.2",)),
    Slip(text(LINE) + "# Lastfaktor = 1.3\n", "stated-load-factor", (5,), quotes=("1.3",)),
    Slip("Emergency rating: 1.8 kA\n" + text(LINE), "stated-current", (1,), quotes=("1800 A",)),
    Slip('"Current 1,250 A"\n' + text(LINE), "stated-current", (1,), quotes=("1250 A",)),
    Slip(
        "Double-circuit tower\n" + text(LINE),
        "stated-second-circuit",
        quotes=("'Double-circuit'",),
    ),
    Slip(
        text(LINE | {"Direction": "in"}, SECOND | {"Direction": "out"}),
        "column-unreadable",
        HEADER,
        "Direction",
        ("forward",),
    ),
    Slip(
        text(LINE | {"x_m": (9, 3, 6), "Side": ("left", "left", "right")}),
        "side-not-used",
        heading="Side",
    ),
    Slip(
        "Current (A),1800\n" + text(LINE), "value-outside-columns", (1,), quotes=("'Current (A)'",)
    ),
    Slip(text(LINE | {"span_m": 300}), "span-without-sag", FIRST_SET),
    Slip(
        text(LINE | {"phase_deg": (0, -2.094, 2.094)}),
        "wrong-phases",
        FIRST_SET,
        quotes=("phase_rad",),
    ),
    Slip(
        text(CABLES | {"phase_deg": (0, -120, 12)}),
        "wrong-phases",
        FIRST_SET,
        quotes=("0°, -120° and 12°",),
    ),
    Slip(
        text(CABLES | {"phase_deg": (0, 180, 0)}),
        "wrong-phases",
        FIRST_SET,
        quotes=("0°, 180° and 0°",),
    ),
    Slip(
        text(CABLES | {"current_a": (900, 900, -900)}),
        "wrong-phases",
        FIRST_SET,
        quotes=("120° reversed",),
    ),
    Slip(
        text(LINE, SECOND | {"phase_deg": (0, 120, 120)}),
        "wrong-phases",
        SECOND_SET,
        quotes=("0°, 120° and 120°",),
    ),
    Slip(
        "".join(text(CABLES).splitlines(True)[:3]),
        "wrong-phases",
        (2, 3),
        quotes=("0° and -120°",),
    ),
    Slip(text(LINE, SECOND | {"phase_deg": (180, 60, 300)}), "voltage-turned-round", (2, 5)),
    Slip(text(LINE | {"current_a": -900, "flow": "reverse"}), "flow-reversed-twice", FIRST_SET),
    Slip(
        text(LINE | {"flow": "either"}, SECOND | {"flow": "either"}),
        "flow-without-circuit",
        FIRST_SET + SECOND_SET,
    ),
    Slip(text(LINE | {"current_a": 0}), "no-current"),
    Slip(
        text(LINE | {"current_a": 2}),
        "current-may-be-kiloamperes",
        FIRST_SET,
        "current_a",
        ("2 A",),
    ),
    Slip(
        text(LINE | {"voltage_kv": None, "voltage_v": 400}),
        "voltage-may-be-kilovolts",
        heading="voltage_v",
        quotes=("400 V",),
    ),
    Slip(text(LINE | {"diameter_mm": 1.18}), "too-thin-for-voltage", FIRST_SET),
    Slip(
        text(CABLES | {"shield_resistance_ohm_per_m": 0.18}),
        "unlikely-value",
        FIRST_SET,
        "shield_resistance_ohm_per_m",
    ),
    Slip(text(CABLES | {"y_m": -140}), "unlikely-value", FIRST_SET, "y_m", ("-140 m",)),
    Slip(
        "x_mm,y_m,current_a,phase\n-9,12,1200,A\n0,12,1200,B\n9,12,1200,C\n",
        "unlikely-spacing",
        heading="x_mm",
        quotes=("0.009 m",),
    ),
    Slip(
        text(CABLES | {"x_m": (-300, 0, 300)}), "unlikely-spacing", heading="x_m", quotes=("300 m",)
    ),
    Slip(
        text(LINE, EARTH_WIRE | {"resistance_ohm_per_m": 4e-4}), "resistance-without-bonding", (5,)
    ),
    Slip(
        text(CABLES | {"Feeder": "North"}, CABLES | {"Feeder": "South", "x_m": (1, 1.3, 1.6)}),
        "circuits-not-named",
        FIRST_SET + SECOND_SET,
        quotes=("'Feeder'",),
    ),
    Slip("-9,8,1200,0,400,30\n" + text(LINE), "numbers-above-header", (1,)),
    Slip("Sag: 10 m\n" + text(LINE), "value-outside-columns", (1,), quotes=("'Sag'",)),
    Slip("Owner,Frequency\nGrid,60\n" + text(LINE), "stated-frequency", (1,), quotes=("60 Hz",)),
    Slip(text(LINE) + "# railway; 16.7Hz\n", "stated-frequency", (5,), quotes=("16.7 Hz",)),
    Slip(text(LINE | {"f (Hz)": 60}), "stated-frequency", (2,), quotes=("60 Hz",)),
    Slip(
        text(LINE | {"Notes": ""}, SECOND | {"Notes": ('"as built', "", 'checked"')}),
        "unclosed-quote",
        (5,),
        "Notes",
    ),
]
#: A table that earns one note, the options with which it is read, and the note and its place.
NOTED = [
    (text(LINE | {"Owner": "Grid"}), {}, ("columns-unused", HEADER, "Owner")),
    (text({"": (0, 1, 2)} | LINE), {}, ("columns-unused", HEADER, "column 1")),
    (text(LINE | {"fid": (7, 9, 4), "OBJECTID": 12}), {}, ("columns-unused", HEADER, "")),
    (f"Title\n{text(LINE)}# checked\n", {}, ("text-taken-as-remark", (1, 6), "")),
    (text(LINE | {"Owner": "Grid", "Notes": "new"}), {}, ("columns-unused", HEADER, "")),
    (text(LINE | {"Winter": 5}), {"ignore_column": "Winter"}, ("column-ignored", HEADER, "Winter")),
    (
        text(LINE | {"Winter": 1500}),
        {"column": "Winter=current_a"},
        ("column-superseded", HEADER, "current_a"),
    ),
    (text(LINE).replace("\n", "\n1,2,3,4,5,6\n", 1), {}, ("column-numbering-skipped", (2,), "")),
    (
        text(LINE) + "\nDrawn by A. N. Other\nfor the owner\n",
        {},
        ("text-taken-as-remark", (6, 7), ""),
    ),
]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_have_no_doubt(name):
    assert read_conductors(name, frequency=50).doubts == []


@pytest.mark.parametrize("kind", CLEAN)
def test_a_clean_table_has_no_doubt(table, kind):
    assert doubts(table, CLEAN[kind]) == []


@pytest.mark.parametrize("slip", SLIPS, ids=lambda slip: slip.id)
def test_a_slip_is_a_doubt_that_names_its_place_and_its_remedy(table, slip):
    first, *_ = doubts(table, slip.content)
    assert (first.id, first.place.table) == (slip.id, "line.csv")
    if slip.rows:
        assert first.place.rows == slip.rows
    if slip.heading:
        assert first.place.heading == slip.heading
    assert [quote for quote in slip.quotes if quote not in first.sentence] == []
    assert first.remedy
    assert "--" not in first.statement  # a report prints only the finding


def test_a_stored_doubt_keeps_its_form(table):
    read = read_conductors(table(text(LINE | {"Winter": 1500})))
    (doubt,) = read.findings
    assert read.doubts == [f"In line.csv, {doubt.finding}. To settle this, {doubt.remedy}."]


@pytest.mark.parametrize(("content", "flags", "expected"), NOTED, ids=[n[0] for *_, n in NOTED])
def test_what_is_passed_over_without_harm_is_a_note(table, content, flags, expected):
    (note,) = findings(table, content, **flags)
    assert (note.id, note.place.rows, note.place.heading) == expected
    assert not note.is_doubt


@pytest.mark.parametrize("heading", ["Winter", 'Winter; "new" = $5', "", "???"])
def test_the_advised_option_settles_a_column_as_typed(table, heading):
    content = text({'"' + heading.replace('"', '""') + '"': 1500} | LINE)
    (doubt,) = doubts(table, content)
    assert (doubt.id, doubt.place.heading) == ("numbers-unused", heading or "column 1")
    option = shlex.split(re.search(r'--ignore-column "[^"]*"', doubt.remedy)[0])
    assert doubts(table, content, ignore_column=option[1]) == []
    assert doubt.sentence in invoke("currents", table(content)).stderr
    (note,) = findings(table, content, ignore_column=option[1])
    (line,) = invoke("currents", table(content), *option).stderr.splitlines()
    assert note.sentence in line


def test_a_load_in_the_title_is_settled_by_the_load_factor(table):
    path = table("Load factor 1.5, which gives 1800 A\n" + text(LINE))
    assert "--load-factor 1.5" in invoke("currents", path).stderr
    assert read_conductors(path, load_factor=1.5).doubts == []


def test_the_current_of_one_subconductor_is_not_taken_for_the_bundles(table):
    bundle = {"current_a": None, "I per wire (A)": 600, "subconductors": 2, "bundle_spacing_m": 0.4}
    (doubt,) = doubts(table, text(LINE | bundle), column="I per wire (A)=current_a")
    assert (doubt.id, doubt.place.heading) == ("current-per-subconductor", "I per wire (A)")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("House,3500,1", ["place-far-away"]),
        ("House,3,85.4", ["heights-above-sea-level"]),
        ("House,3500 m,1", []),
        ("Roof,3,85.4\nYard,3,1", []),
    ],
)
def test_places_that_are_measured_from_elsewhere_are_in_doubt(table, rows, expected):
    cables = read_conductors("junction_zone").conductors
    found = read_places(table(f"name,x_m,height_m\n{rows}\n"), beside=cables).findings
    assert [doubt.id for doubt in doubts_among(found)] == expected


def test_a_starred_place_that_lacks_its_height_is_no_footnote(table):
    with pytest.raises(InputError, match=r"row 3.*needs its height"):
        read_places(table("name,x_m,height_m\nHouse,13,1\n* School,2,\n"))


def test_a_row_of_totals_among_places_is_named(table):
    (note,) = read_places(table("name,x_m,height_m\nHouse,13,1\nSchool,2,4\nTotal,15,5\n")).findings
    assert (note.id, note.place.rows) == ("totals-counted", (4,))


def test_a_place_on_the_left_needs_a_sign(table):
    places = "Receptor,Side,Offset (m),Height (m)\nSchool,left,{},1\n"
    (doubt,) = doubts_among(read_places(table(places.format(25))).findings)
    assert (doubt.id, doubt.place.heading) == ("side-not-used", "Side")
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
