"""A heading is a quantity and a unit, in every kind of table."""

import re
from math import pi, radians

import pytest

from linefields.errors import InputError
from linefields.resources import BOOK
from linestudy.section.table.columns import CONDUCTORS
from linestudy.section.table.places import Place, read_places
from linestudy.section.table.reading import read_conductors
from linestudy.tables import ReadOptions, Schema, degrees, label, number, parameter, read_table
from linestudy.tables.columns import matches
from linestudy.tables.spelling import is_slip, phrases

#: Headings, the key that each fills, and the SI value of a cell that holds 2.
KNOWN = [
    ("Load (A); Rating (A); NormAmps; Phase Current (Amp); Strom (A); Ток, А; I/A", "current", 2),
    ("Струм, кА; Current I [kA]; kA; Strom in kA; Ток в кA; Current (kA rms)", "current", 2e3),
    ("kV LL; Un (kV); Tension (kV); U, кВ; Nennspannung (kV); Напруга, кВ", "voltage", 2e3),
    ("Line-to-line voltage (V); Voltage phase-to-phase [V]; Напряжение, В", "voltage", 2),
    (
        "Phase voltage (kV); kV L-N; U0 (kV); U phase (kV); Фазна напруга, кВ",
        "voltage_to_ground",
        2e3,
    ),
    ("φ (°); Angle (deg); Phasenwinkel (Grad); Кут, град; Фаза, º", "phase", radians(2)),
    ("phase_rad; Угол, рад", "phase", 2),
    ("Mid-span sag (m); Max sag, m; Durchhang [m]; Стріла провисання f, м; f, м", "sag", 2),
    ("Span (km); Spannweite in km; Длина пролёта, км", "span", 2e3),
    ("Ground clearance (ft); Min. clearance to ground (feet)", "ground_clearance", 0.6096),
    ("d (mm); Ø, мм; Seildurchmesser (mm); Діаметр проводу, мм", "diameter", 2e-3),
    ("Diameter in; Diameter (inches)", "diameter", 0.0508),
    ("r (in); Conductor radius in inches", "diameter", 0.1016),
    ("Shield diameter (cm); Diameter of screen (cm); Диаметр экрана, см", "shield_radius", 0.01),
    ("Bundle spacing (in); Teilleiterabstand (Zoll)", "bundle_spacing", 0.0508),
    ("Conductors per bundle; No. of sub-conductors; Проводів у фазі, шт", "subconductors", 2),
    ("Rs (Ω/km); Schirmwiderstand (mΩ/m); Опір екрана, Ом/км", "shield_resistance", 2e-3),
    ("R (ohm/mile); Resistance [Ω/mi]", "resistance", 2 / 1609.344),
    ("R (ohms/1000 ft)", "resistance", 2 / 304.8),
]
LINE = "x_m,y_m,{},phase_deg\n-9,12,{v},0\n0,12,{v},-120\n9,12,{v},120\n"


def read(table, content, **flags):
    return read_conductors(table(content), ReadOptions.parse(**flags))


@pytest.mark.parametrize(("headings", "key", "value"), KNOWN, ids=[row[1] for row in KNOWN])
def test_usual_headings_are_understood(table, headings, key, value):
    for heading in headings.split("; "):
        (row,) = read_table(table(f"x_m;y_m;{heading}\n0;1;2\n"), CONDUCTORS).rows.values()
        assert row.get(key) == pytest.approx(value, rel=1e-14, abs=0), heading


@pytest.mark.parametrize(
    "heading",
    ["Peak current (A)", "Load (MVA)", "Load (%)", "Tension (kN)", "Max height (m)", "d", "Load"],
)
def test_a_heading_that_may_mean_something_else_is_not_read(table, heading):
    read = read_table(table(f"x_m;y_m;{heading}\n0;1;2\n"), CONDUCTORS)
    assert list(read.given) == ["x", "y"]
    (doubt,) = read.findings
    assert (doubt.id, doubt.is_doubt, doubt.place.heading) == ("numbers-unused", True, heading)


@pytest.mark.slow
def test_no_name_stands_for_two_columns_of_one_dimension():
    for column in CONDUCTORS.columns:
        unit = column.unit.symbol if column.unit else ""
        for name in (column.stem, *phrases(f"{column.names}, {column.symbols}")):
            found = matches(f"{' '.join(name)} ({unit})", CONDUCTORS.columns)
            assert {m.column for m in found if bool(m.column.unit) == bool(unit)} == {column}, name


@pytest.mark.parametrize(
    "content",
    [
        "X (cm),Depth (mm),I (kA),Angle (rad)\n50,1500,1.25,3.141592653589793\n",
        "X,Depth,I,Angle\n[cm],mm,(kA),°\n50,1500,1.25,180\n",
        "Name,X,Глибина,Струм,Фаза\n-,м,м,А,град\nA,0.5,1.5,1250,180\n",
        "X;Depth;Current;Phase\n50 cm;1,5 m;1,25kA;180°\n",
        "x_m,y_m,current_a,phase_deg\n500 mm,-1.5,1.25 kA,180\n",
        "Position,,,\nx (m),y (m),Current (A),Angle (°)\n0.5,-1.5,1250,180\n",
    ],
    ids=["heading", "row", "row in Ukrainian", "cell", "cell over heading", "two tiers"],
)
def test_the_unit_may_be_in_the_heading_the_row_under_it_or_the_cell(table, content):
    found = read(table, content)
    (c,) = found.conductors
    assert (c.x, c.y, c.current, c.phase) == pytest.approx((0.5, -1.5, 1250, pi), rel=1e-15)
    assert found.doubts == []


def test_a_group_above_the_headings_completes_them(table):
    content = ",,Conductor,Shield,\nx_m,y_m,Diameter (mm),Diameter (mm),R (Ω/km)\n0,-1,30,70,0.2\n"
    (c,) = read(table, content).conductors
    assert (c.diameter, c.shield_radius, c.shield_resistance) == pytest.approx((0.03, 0.035, 2e-4))


@pytest.mark.parametrize(
    "letters", ["A B C", "r s t", "U V W", "L1 L2 L3", "А В С", "Ж З К", "R Y B", "A2 B2 C2"]
)
def test_phase_letters_stand_for_their_angles(table, letters):
    rows = "".join(f"{x},9,100,{letter}\n" for x, letter in enumerate(letters.split()))
    found = read(table, f"x_m,y_m,current_a,Фаза\n{rows}5,9,,PE\n")
    assert [c.phase for c in found.conductors] == [radians(a) for a in (0, -120, 120, 0)]
    assert found.doubts == []


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("y_m,Ground clearance (m)", "22,12"),
        ("sag_m,Ground clearance (m)", "10,12"),
        ("y_m,sag_m,Ground clearance (m)", "22,10,12"),
    ],
)
def test_two_of_height_sag_and_clearance_give_the_third(table, headings, cells):
    found = read(table, f"x_m,current_a,span_m,{headings}\n0,100,300,{cells}\n")
    assert [(c.y, c.sag) for c in found.conductors] == [(22, 10)]
    assert found.doubts == []


@pytest.mark.parametrize(("count", "circle"), [(2, 0.4), (4, 0.4 * 2**0.5), (6, 0.8)])
def test_the_bundle_spacing_is_between_neighbours(table, count, circle):
    (c,) = read(table, f"x_m,y_m,subconductors,bundle_spacing_m\n0,9,{count},0.4\n").conductors
    assert c.bundle_diameter == pytest.approx(circle, rel=1e-15)


def test_reversing_the_flow_leaves_the_voltage(table):
    rows = "".join(f"{{}},{x},9,{{}},{p},110,20,{{}}\n" for x, p in enumerate("ABC"))
    header = "circuit,x_m,y_m,current_a,phase,voltage_kv,diameter_mm,flow\n"
    forward, negative, reverse = (
        read(table, header + rows.format(1, i, flow, 1, i, "", 1, i, "")).conductors
        for i, flow in ((100, ""), (-100, ""), (100, "Reversed"))
    )
    for other in (negative, reverse):
        assert [c.phasor for c in other] == [-c.phasor for c in forward]
        assert [c.potential for c in other] == [c.potential for c in forward]


def test_the_inputs_are_kept_as_given(table):
    found = read(table, "Title\nX (ft),Depth,Sag (m),Notes\n1,50 cm,,a\n\n2,1.5 m,,b\n")
    assert found.rows == [3, 5]
    assert [tuple(given) for given in found.given] == [
        ("x", "X (ft)", "horizontal position", "ft", [1, 2]),
        ("depth", "Depth", "depth below ground", "cm", [50, 150]),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y_m\n1,1", "row 1, column x: the unit is missing"),
        ("x_m,Depth\n1,1", "row 1, column y_m: this required column is missing"),
        ("x_m,y_m,Strom\n0,1,1.2", "row 1, column Strom: the unit is missing.*A or kA"),
        ("x_m,y_m,Angle\n0,1,120", "column Angle: the unit is missing.*° or rad"),
        ("x_m,Height\n0,1 m\n1,2", "row 3, column Height: '2' has no unit"),
        ("x_m,y_m\n0,12 kV", "row 2, column y_m: '12 kV' is not in a unit of"),
        ("x_m,y_m\nm,ft\n0,12", "column y_m: 'ft' under the heading contradicts it"),
        ("x_m,y_m,Current\nm,m,MVA\n0,12,5", "'MVA' under the heading is no unit of the current"),
        ("x_m,y_m,Load (A),Rating (A)\n0,1,5,6", r"Rating \(A\): it repeats Load \(A\)"),
        ("x_m,depth_m\n0,-1.4", "column depth_m: -1.4 is outside the range 0 to"),
        ("x_m,y_m,Curent (kA)\n0,1,1.2", r"did you mean current_ka\?"),
        ("x_m,y_m,current_a,phase\n0,1,9,Q", "row 2, column phase: 'Q' is not a phase"),
        ("x_m,y_m,bundle_spacing_mm\n0,9,400", "column subconductors: a bundle needs"),
        ("x_m,y_m,Ground clearance (m)\n0,20,8", "column span_m: a sagging conductor needs"),
        ("x_m,y_m,voltage_kv,voltage_to_ground_kv\n0,-1,9,9", "but not both"),
        ("x_m,y_m,diameter_mm,gmr_mm\n0,9,10,6", "column gmr_mm: .*cannot be larger"),
        ("x_m,y_m,diameter_mm,bonding\n0,9,10,both ends", "column resistance_ohm_per_m: a bare"),
        ("x_m,y_m,current_a,flow\n0,9,9,forward\n1,9,9,reverse", "a circuit has one flow"),
        ("x_m,y_m,current_a,flow\n0,9,9,either\n1,9,9,\n2,9,9,\n3,9,9,", "name each row's circuit"),
        ("name,x_m,y_m\nA,0,1\n\nB 30 8", "row 4: it has no horizontal position"),
        ("name,x_m,y_m\nA,0,1\nLine 2\nB,1,1", "row 3: .*if it is a remark, begin it with #"),
    ],
)
def test_what_cannot_be_known_is_refused(table, content, message):
    with pytest.raises(InputError, match=message):
        read(table, content)


def test_an_error_comes_with_the_doubt_that_may_explain_it(table):
    path = table("x_m,y_m,diameter_mm,subconductors,Gap (mm)\n0,9,20,2,400")
    (doubt,) = read_table(path, CONDUCTORS).findings
    assert (doubt.id, doubt.place.heading) == ("numbers-unused", "Gap (mm)")
    with pytest.raises(InputError, match=f"or bundle_spacing_m\n{re.escape(doubt.sentence)}"):
        read_conductors(path)


def test_all_problems_are_reported_at_once(table):
    content = "x_m,y_m,current_a,sag_m,span_m\nleft,9,lots,,\n1,9,5,12,300\n2,9,5,,\n2,9,5,,\n"
    with pytest.raises(InputError) as cells:
        read(table, content)
    places = [line.split(", ", 1)[1].partition(":")[0] for line in str(cells.value).splitlines()]
    assert places == [
        "row 2, column x_m",
        "row 2, column current_a",
        "row 3, column sag_m",
        "row 5, column x_m",
    ]
    with pytest.raises(InputError, match=r"(?s)column X:.*curent_a.*row 2, column y_m"):
        read(table, "X,y_m,curent_a\n1,high,5\n")
    with pytest.raises(InputError, match=r"row 30, .*\nThere are 71 more problems.$"):
        read(table, "x_m,y_m\n" + "0,high\n" * 100)


@pytest.mark.parametrize(
    ("heading", "value", "option"),
    [
        ("Winter", 1200, "Winter=current_a"),
        ("Winter", 1.2, "winter = Current (kA)"),
        ("Winter (kA)", 1.2, "Winter (kA)=current"),
        ("Winter (kA)", 1.2, "Winter (kA)=current_a"),
        ("Winter kA", 1.2, "Winter kA=current_a"),
        ("Feeder H", 1200, "Feeder H=current_a"),
        ("Load of 400 kV line", 1200, "Load of 400 kV line=current_a"),
    ],
)
def test_a_column_can_be_named_and_keeps_the_unit_that_the_table_states(
    table, heading, value, option
):
    found = read(table, LINE.format(heading, v=value), column=option)
    assert ([c.current for c in found.conductors], found.doubts) == ([1200] * 3, [])


@pytest.mark.parametrize(
    ("heading", "flags", "message"),
    [
        ("Load (MVA)", {"column": "Load (MVA)=current_a"}, "another unit"),
        ("Load %", {"column": "Load %=current_a"}, "another unit"),
        ("Current (kA)", {"column": "Current (kA)=current_a"}, "another unit"),
        ("Winter (A)", {"column": "Winter (A)=current_ka"}, "another unit"),
        ("Winter", {"column": "Winter=current"}, "the unit is missing"),
        ("Winter", {"column": "Winter=amperes_x"}, "none of name, circuit"),
        ("Winter", {"column": "Summer=current_a"}, "names 'Summer', but the headings are"),
        ("Winter", {"ignore_column": "Summer"}, "--ignore-column names 'Summer'"),
        ("Winter", {"column": "Winter"}, "HEADING=NAME"),
        ("Winter", {"sheet": "One"}, "text file, which has no sheets"),
    ],
)
def test_an_option_that_would_mislead_is_refused(table, heading, flags, message):
    with pytest.raises(InputError, match=message):
        read(table, LINE.format(heading, v=800), **flags)


def test_advice_names_only_columns_that_fit_the_unit(table):
    advice = {
        unit: read(table, LINE.format(f"Winter ({unit})", v=1.2)).findings[0].remedy
        for unit in ("kA", "MVA", "mm")
    }
    assert "current_ka" in advice["kA"]
    assert "current_a" not in advice["kA"]
    assert "--column" not in advice["MVA"]
    assert "diameter_mm" in advice["mm"]
    assert "current" not in advice["mm"]


def test_a_slip_is_one_letter():
    assert all(is_slip(t, "current") for t in ("curent", "currrent", "currant", "crurent"))
    assert not any(is_slip(t, "current") for t in ("current", "curnt", "circuit", "", "crurnet"))


def test_places_are_read_like_conductors(table):
    found = read_places(table("Ort;Offset (ft);Höhe\nSchule;10;4,5 m\n;-20;100 cm\n"))
    assert found.places == [Place("Schule", 3.048, 4.5), Place("place 2", -6.096, 1)]
    assert found.doubts == []
    with pytest.raises(InputError, match=r"row 1, column height_m: .*missing"):
        read_places(table("name,x_m\nSchool,10\n"))


def test_a_parameter_comes_back_in_the_unit_of_its_name(table):
    names = ("spacing_m", "limit_ut", "limit_kv_per_m", "soil_ohm_m", "area_mm2", "load_factor")
    schema = Schema("cases", (label("case", "label"), *map(parameter, names)), 9, strict=True)
    expected = [0.35, 0.1 + 0.2, 4.17, 100, 120.7, 1.1]
    for header, cells in (
        (",".join(names), ",".join(map(repr, expected))),
        (
            "Spacing (mm),Limit (µT),Limit (V/m),Soil (Ω·m),Area (cm²),Load factor",
            "350,0.30000000000000004,4170,100,1.207,1.1",
        ),
    ):
        (row,) = read_table(table(f"{header}\n{cells}\n"), schema).rows.values()
        assert row == dict(zip(names, expected, strict=True))


SURVEY = Schema(
    "points",
    (degrees("latitude", "latitude", low=-90, high=90), number("east_m", "east coordinate")),
    9,
    records=(number("line_angle_deg", "a record"),),
)


@pytest.mark.parametrize("heading", ["Latitude", "Latitude (°)", "latitude_deg"])
@pytest.mark.parametrize("foot", ["ftUS", "US survey feet", "US ft"])
def test_a_survey_has_degrees_survey_feet_and_records(table, heading, foot):
    read = read_table(table(f"{heading},East ({foot}),Line angle (deg)\n52.5°,3937,12\n"), SURVEY)
    assert read.rows[2] == pytest.approx({"latitude": 52.5, "east": 1200}, rel=1e-15)
    assert read.doubts == []


def test_the_page_lists_every_column_and_only_spellings_that_work():
    page = (BOOK / "tables.md").read_text(encoding="utf-8")
    assert all(f"`{column.name}`" in page for column in CONDUCTORS.columns)
    listing = page.partition("| Other ways to write it |")[2].partition("\n\n")[0]
    rows = re.findall(r"\| `(\w+)` \| (.*) \|", listing)
    assert len(rows) > 10
    for name, headings in rows:
        for heading in headings.split("; "):
            assert [m.column.name for m in matches(heading, CONDUCTORS.columns)] == [name], heading
