"""Each doubt about a table says which rows and which heading it is about."""

import pytest
from section_cases import CABLES, places

from linestudy.judging.findings import InputPlace
from linestudy.section.table.places import read_places
from linestudy.section.table.reading import read_conductors
from linestudy.tables import ReadOptions

#: The headings are an author's own, so that a place cannot give the documented name instead.
LINE = {
    "X (m)": (-9, 0, 9),
    "Y (m)": 12,
    "Current (A)": 1200,
    "Angle (deg)": (0, -120, 120),
    "Voltage (kV)": 400,
    "Diameter (mm)": 30,
}
SECOND = {"X (m)": (31, 40, 49)}
BURIED = {"Y (m)": -1.4, "Voltage (kV)": "", "Diameter (mm)": ""}
BONDED = BURIED | {
    "shield_radius_mm": 35,
    "shield_resistance_ohm_per_m": 2e-4,
    "bonding": "both_ends",
}
FIRST_ROWS, ALL_ROWS = (2, 3, 4), (2, 3, 4, 5, 6, 7)


def text(*changes):
    """A circuit like LINE for each set of changes. A tuple gives each phase its own value."""
    circuits = [LINE | change for change in changes]
    rows = [list(circuits[0])] + [
        [value[k] if isinstance(value, tuple) else value for value in circuit.values()]
        for circuit in circuits
        for k in range(3)
    ]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def place_of(identifier, read):
    (found,) = (one for one in read.findings if one.id == identifier)
    return found.place


CASES = [
    ("wrong-phases", text({"Angle (deg)": (0, 0, 120)}), FIRST_ROWS, "Angle (deg)"),
    ("wrong-phases", "x_m,y_m,current_a,Phase\n0,9,90,A\n1,9,90,B\n", (2, 3), "Phase"),
    ("unlikely-spacing", text({"X (m)": (-300, 0, 300)}), FIRST_ROWS, "X (m)"),
    ("voltage-may-be-kilovolts", text({"Voltage (kV)": 0.4}), FIRST_ROWS, "Voltage (kV)"),
    ("current-may-be-kiloamperes", text({"Current (A)": 2}), FIRST_ROWS, "Current (A)"),
    ("flow-reversed-twice", text({"Current (A)": -900, "Flow": "reverse"}), FIRST_ROWS, "Flow"),
    (
        "flow-without-circuit",
        text({"Flow": "either"}, SECOND | {"Flow": "either"}),
        ALL_ROWS,
        "circuit",
    ),
    ("circuit-partly-named", text({"Circuit": ("North", "", "")}), (3, 4), "Circuit"),
    (
        "voltage-turned-round",
        text({}, SECOND | {"Angle (deg)": (180, 60, 300)}),
        (2, 5),
        "Angle (deg)",
    ),
    ("no-current", text({"Current (A)": 0}), (), "Current (A)"),
    ("bonding-without-shield", text({"Bonding": "single_point"}), FIRST_ROWS, "Bonding"),
    ("span-without-sag", text({"Span (m)": 300}), FIRST_ROWS, "sag_m"),
    ("too-thin-for-voltage", text({"Diameter (mm)": (30, 1.2, 30)}), (3,), "Diameter (mm)"),
    (
        "resistance-without-bonding",
        "x_m,y_m,current_a,Resistance (ohm/m)\n0,9,90,\n1,9,,0.001\n",
        (3,),
        "Resistance (ohm/m)",
    ),
    (
        "circuits-not-named",
        text(BONDED | {"Feeder": "North"}, BONDED | SECOND | {"Feeder": "South"}),
        ALL_ROWS,
        "circuit",
    ),
    ("value-not-repeated", text({"Current (A)": (1200, "", "")}), (3, 4), "Current (A)"),
    (
        "bundle-sizes-disagree",
        text({"subconductors": 4, "bundle_diameter_m": 0.6, "Bundle spacing (m)": ("", 0.2, "")}),
        (3,),
        "Bundle spacing (m)",
    ),
    (
        "clearance-disagrees",
        text({"sag_m": 3, "span_m": 300, "Ground clearance (m)": (9, 9, 7)}),
        (4,),
        "Ground clearance (m)",
    ),
    ("side-not-used", text({"X (m)": (9, 3, 6), "Side": ("left", "left", "right")}), (), "Side"),
    ("stated-load-factor", "Load factor: 1.5\n" + text({}), (1,), ""),
    ("stated-current", "Emergency rating: 1.8 kA\n" + text({}), (1,), ""),
    ("stated-second-circuit", "Double-circuit tower\n" + text({}), (1,), ""),
    ("value-outside-columns", "Sag: 10 m\n" + text({}), (1,), ""),
    ("stated-frequency", text({}) + "# railway; 16.7Hz\n", (5,), ""),
    ("stated-frequency", text({"f (Hz)": ("", 60, "")}), (3,), "f (Hz)"),
]


@pytest.mark.parametrize(
    ("identifier", "content", "rows", "heading"), CASES, ids=[case[0] for case in CASES]
)
def test_a_doubt_about_conductors_has_its_place(table, identifier, content, rows, heading):
    read = read_conductors(table(content), frequency=50)
    assert place_of(identifier, read) == InputPlace("line.csv", rows, heading)


@pytest.mark.parametrize("heading", ["Voltage (kV)", "voltage_to_ground_kv"])
def test_the_doubt_about_ions_is_placed_at_the_voltage_of_the_bare_conductors(table, heading):
    content = text({}, SECOND | BURIED).replace("Voltage (kV)", heading)
    read = read_conductors(table(content), frequency=0.01)
    assert place_of("direct-current-ions", read) == InputPlace("line.csv", FIRST_ROWS, heading)


def test_a_current_per_subconductor_is_placed_at_the_bundles(table):
    heading, bundle = "I per wire (A)", {"subconductors": (2, 1, 2), "bundle_spacing_m": 0.4}
    path = table(text(bundle).replace("Current (A)", heading))
    read = read_conductors(path, ReadOptions.parse(column=f"{heading}=current_a"))
    assert place_of("current-per-subconductor", read) == InputPlace("line.csv", (2, 4), heading)


@pytest.mark.parametrize(
    ("identifier", "rows", "heading"),
    [("place-far-away", (3,), "x_m"), ("heights-above-sea-level", (2, 3), "height_m")],
)
def test_a_doubt_about_places_has_its_place(table, identifier, rows, heading):
    read = read_places(table(places("Roof,3,91", "Yard,3500,85"), "places.csv"), beside=CABLES)
    assert place_of(identifier, read) == InputPlace("places.csv", rows, heading)
