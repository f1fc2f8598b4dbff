"""Every doubt about a table can be settled, and following its advice gives the right verdict.

Where a slip can hide an exceedance, the limit lies between the field as read and the true field.
"""

import pytest
from openpyxl.styles import Font
from remedies import Outcome, Remedy, advised, assert_all_covered, assert_settled
from section_cases import study
from table_cases import CABLES, EARTH_WIRE, LINE, SECOND, saved, text, written


def line(content, limit_ut=25, **more):
    """A study of this table. `LINE` gives 20.5 µT and 3.5 kV/m, and `CABLES` gives 11 µT."""
    return {"line.csv": content, "table": "line.csv", "limit_ut": limit_ut, **more}


def typed(*parts, **more):
    return {"line.csv": text(*parts), **more}


def houses(rows, heading="name,x_m,height_m"):
    return {"places.csv": f"{heading}\n{rows}\n"}


def beside(places, limit_ut=5):
    return line(text(CABLES), limit_ut, places="places.csv", applies_at="places") | places


def rows_of(*parts):
    return [row.split(",") for row in text(*parts).splitlines()]


def book(*parts, change=lambda sheet: None):
    return saved(lambda book: change(book["line"]), line=rows_of(*parts))


def hide(dimensions, keys):
    for key in keys:
        dimensions[key].hidden = True


def strike(sheet):
    for cell in ("A5", "A6", "A7"):
        sheet[cell].font = Font(strike=True)


def format_currents(code):
    def change(sheet):
        for cell in ("C2", "C3", "C4"):
            sheet[cell], sheet[cell].number_format = 1200, code

    return change


LOADED = LINE | {"current_a": 1800}
LOW = LINE | {"x_m": (-5, 0, 5), "y_m": 6}
SAGGING = LINE | {"sag_m": 3, "span_m": 300}
BUNDLED = LINE | {"subconductors": 4}
OPEN = {key: CABLES[key] for key in ("x_m", "y_m", "current_a", "phase_deg")}
NEXT_CABLES = CABLES | {"x_m": (1, 1.3, 1.6)}
NO_HEIGHT, NO_CURRENT = {"y_m": None}, {"current_a": None}
POLES = {"x_m": (-6, 6), "y_m": 12, "current_a": 1000, "phase_deg": (0, 180), "diameter_mm": 30}
ONE, TWO = {"circuit": 1}, {"circuit": 2}
OPPOSED = LINE | {"x_m": (-9.5, 0.5, 9.5), "y_m": 13, "voltage_kv": None, "diameter_mm": None}
UNCHARGED = LINE | {"voltage_kv": None, "diameter_mm": None}
E_LIMIT = {"limit_kv_per_m": 3}

OF_HEADINGS = [
    Remedy(
        "numbers-unused",
        line(text(LINE | {"Winter (kA)": 1.8})),
        advised("--column"),
        "exceeded",
        plain=typed(LOADED),
    ),
    Remedy(
        "numbers-unused",
        line(text(LINE | {"Weight (kg/m)": 1.8})),
        advised("--ignore-column"),
        "met",
        plain=typed(LINE),
    ),
    Remedy(
        "choices-unused",
        line(text(CABLES | {"bonding": None, "Ends": "both ends"}), 12),
        advised("--column"),
        "met",
        plain=typed(CABLES),
    ),
    Remedy(
        "rival-columns",
        line(text(LINE | {"Rating (A)": 1800})),
        advised("--ignore-column", "current_a"),
        "exceeded",
        plain=typed(LOADED),
    ),
    Remedy(
        "rival-columns",
        line(text(OPEN | NO_HEIGHT | {"depth_m": 1.4, "Elevation (m)": 11})),
        advised("--ignore-column", "Elevation"),
        "met",
        plain=typed(OPEN),
    ),
    Remedy(
        "column-without-unit",
        line(text(LINE | {"span_m": 300, "Ground clearance": 9})),
        typed(LINE | {"span_m": 300, "Ground clearance (m)": 9}),
        "exceeded",
        plain=typed(SAGGING),
    ),
    Remedy(
        "column-unreadable",
        line(text(CABLES | {"bonding": None, "Earthing": "yes"}), 12),
        typed(CABLES | {"bonding": None, "Earthing": "both_ends"}),
        "met",
    ),
    Remedy(
        "unit-may-be-cut-off",
        line(text(LINE | {"diameter_mm": None, "Diameter in": 1.2})),
        typed(LINE | {"diameter_mm": None, "Diameter (in)": 1.2}),
        "met",
    ),
    Remedy(
        "height-or-level",
        line(text(LINE | NO_HEIGHT | {"Z (ft)": 40})),
        advised("--column", "=y_"),
        "met",
        plain=typed(LINE | {"y_m": 12.192}),
    ),
    Remedy(
        "height-or-level",
        line(text(OPEN | NO_HEIGHT | {"Level (m)": 11}), 10),
        advised(
            "--column", "datum", **typed(OPEN | NO_HEIGHT | {"Level (m)": 11, "ground_m": 12.4})
        ),
        "exceeded",
        plain=typed(OPEN),
    ),
    Remedy(
        "ground-not-used",
        line(text(OPEN | {"y_m": 11, "Ground level (m)": 12.4}), 10),
        typed(OPEN | NO_HEIGHT | {"above_datum_m": 11, "Ground level (m)": 12.4}),
        "exceeded",
        plain=typed(OPEN),
    ),
    Remedy(
        "current-per-subconductor",
        line(
            text(BUNDLED | NO_CURRENT | {"Per wire (A)": 450, "bundle_spacing_m": 0.4}),
            column="Per wire (A)=current_a",
        ),
        typed(BUNDLED | LOADED | {"bundle_spacing_m": 0.4}, column=""),
        "exceeded",
    ),
    Remedy(
        "circuits-not-named",
        line(text(CABLES | {"Feeder": "N"}, NEXT_CABLES | {"Feeder": "S"})),
        advised("--column"),
        "met",
        plain=typed(CABLES | ONE, NEXT_CABLES | TWO),
    ),
    Remedy(
        "circuits-not-named",
        line(text(CABLES | {"Duct": "N"}, NEXT_CABLES | {"Duct": "S"})),
        typed(CABLES | ONE | {"Duct": "N"}, NEXT_CABLES | ONE | {"Duct": "S"}),
        "met",
    ),
]
OF_CELLS = [
    Remedy(
        "point-may-separate-thousands",
        line(text(LINE | {"current_a": "1.800"}).replace(",", "\t")),
        typed(LOADED),
        "exceeded",
    ),
    Remedy("unlikely-value", line(text(OPEN | {"y_m": -140}), 10), typed(OPEN), "exceeded"),
    Remedy(
        "unlikely-value", line(text(OPEN | {"y_m": -70})), typed(OPEN | {"y_m": "-70 m"}), "met"
    ),
    Remedy(
        "columns-disagree",
        line(text(OPEN | {"y_m": -3, "depth_m": 1.4}), 10),
        typed(OPEN | {"y_m": "", "depth_m": 1.4}),
        "exceeded",
        plain=typed(OPEN),
    ),
    Remedy(
        "clearance-disagrees",
        line(text(SAGGING | {"sag_m": 0.5, "ground_clearance_m": 9})),
        typed(SAGGING | {"sag_m": "", "ground_clearance_m": 9}),
        "exceeded",
        plain=typed(SAGGING),
    ),
    Remedy(
        "bundle-sizes-disagree",
        line(
            text(BUNDLED | {"bundle_diameter_m": 0.1, "bundle_spacing_m": 0.45}), limit_kv_per_m=5
        ),
        typed(BUNDLED | {"bundle_diameter_m": "", "bundle_spacing_m": 0.45}),
        "exceeded",
    ),
    Remedy(
        "value-not-repeated",
        line(text(SAGGING | {"sag_m": (3, "", "")}), 28),
        typed(SAGGING),
        "exceeded",
    ),
    Remedy(
        "value-not-repeated",
        line(text(LINE, SECOND | NO_CURRENT)),
        typed(LINE, SECOND | {"current_a": 0}),
        "met",
    ),
    Remedy(
        "unclosed-quote",
        line(text(LINE | {"Notes": ("", "", '"new')}, LOW | {"Notes": ("", "", 'old"')}), 40),
        typed(LINE | {"Notes": ("", "", '"new"')}, LOW | {"Notes": ("", "", "old")}),
        "exceeded",
        plain=typed(LINE, LOW),
    ),
]
OF_ROWS_AND_SHEETS = [
    Remedy(
        "numbers-above-header",
        line(text(LOW).partition("\n")[2] + text(LINE)),
        typed(LINE, LOW),
        "exceeded",
    ),
    Remedy(
        "commented-rows-counted",
        line(text({"name": "new"} | UNCHARGED, {"name": "# old"} | OPPOSED | {"current_a": -900})),
        typed({"name": "new"} | UNCHARGED, limit_ut=15),
        "exceeded",
    ),
    Remedy(
        "hidden-rows-counted",
        line(
            book(
                UNCHARGED,
                OPPOSED | {"current_a": -900},
                change=lambda sheet: hide(sheet.row_dimensions, (5, 6, 7)),
            ),
            15,
        ),
        {"line.csv": book(UNCHARGED)},
        "exceeded",
    ),
    Remedy(
        "struck-rows-counted",
        line(book(UNCHARGED, OPPOSED | {"current_a": -900}, change=strike), 15),
        {"line.csv": book(UNCHARGED)},
        "exceeded",
    ),
    Remedy(
        "hidden-column-counted",
        line(book(CABLES, change=lambda sheet: hide(sheet.column_dimensions, "EFG")), 12),
        {"line.csv": book(OPEN)},
        "exceeded",
    ),
    Remedy(
        "format-not-understood",
        line(book(LINE, change=format_currents('"about "0'))),
        {"line.csv": book(LINE, change=format_currents("General"))},
        "met",
        plain=typed(LINE),
    ),
    Remedy(
        "several-sheets",
        line(saved(old=rows_of(LINE), new=rows_of(LOADED))),
        {"sheet": "new"},
        "exceeded",
        plain=typed(LOADED),
    ),
    Remedy(
        "several-sheets",
        line(saved(upper=rows_of(LINE), lower=rows_of(LOW))),
        {"line.csv": book(LINE, LOW)},
        "exceeded",
    ),
    Remedy(
        "calculation-off",
        line(written(lambda book, _: book.set_calc_mode("manual"))),
        {"line.csv": written()},
        "met",
    ),
]
OF_TITLES = [
    Remedy(
        "stated-load-factor",
        line("Load factor: 1.5\n" + text(LINE)),
        advised("--load-factor"),
        "exceeded",
        plain=typed(LOADED),
    ),
    Remedy(
        "stated-current",
        line("Rated for 1800 A\n" + text(LINE)),
        {"line.csv": "Rated for 1800 A\n" + text(LOADED)},
        "exceeded",
    ),
    Remedy(
        "stated-second-circuit",
        line("Double circuit\n" + text(LINE)),
        {"line.csv": "Double circuit\n" + text(LINE, LOW)},
        "exceeded",
    ),
    Remedy("value-outside-columns", line("Sag: 3 m\n" + text(LINE)), typed(SAGGING), "exceeded"),
    Remedy(
        "stated-frequency",
        line("Railway supply at 16.7 Hz\n" + text(CABLES), 12),
        advised("--frequency-hz"),
        "exceeded",
        plain=typed(CABLES, frequency_hz=16.7),
    ),
    Remedy(
        "frequency-of-some-circuits",
        line(text(LINE | ONE | {"frequency_hz": 16.7}, SECOND | TWO), frequency_hz=16.7),
        typed(LINE | ONE | {"frequency_hz": 16.7}, SECOND | TWO | {"frequency_hz": 16.7}),
        "met",
    ),
]
OF_CIRCUITS = [
    Remedy(
        "no-phase-given",
        line(text(OPEN | {"phase_deg": None})),
        typed(OPEN | {"phase_deg": None, "phase": ("A", "B", "C")}),
        "met",
        plain=typed(OPEN),
    ),
    Remedy(
        "wrong-phases",
        line(text(OPEN | {"phase_deg": (1, 2, 3)})),
        typed(OPEN | {"phase_deg": None, "phase": ("L1", "L2", "L3")}),
        "met",
        plain=typed(OPEN),
    ),
    Remedy(
        "wrong-phases",
        line(text(POLES | {"voltage_kv": 132}), limit_kv_per_m=1),
        typed(POLES | {"voltage_to_ground_kv": 132}),
        "exceeded",
    ),
    Remedy(
        "wrong-phases",
        line(text(OPEN | {"phase_deg": (0, 0, 120)})),
        typed(OPEN | {"phase_deg": (0, 0, 120), "circuit": (1, 2, 3)}),
        "exceeded",
    ),
    Remedy(
        "one-row-for-a-circuit",
        line(text(ONE | {"x_m": (0,), "y_m": -1.4, "current_a": 900})),
        typed(OPEN | ONE),
        "met",
    ),
    Remedy(
        "one-row-for-a-circuit",
        line(text(ONE | {"x_m": (0,), "y_m": -1.4, "current_a": 900})),
        typed(ONE | {"x_m": (0,), "y_m": -1.4, "current_a": 900, "phase": "A"}),
        "exceeded",
    ),
    Remedy(
        "circuit-partly-named",
        line(text(CABLES | {"circuit": (1, "", "")}), 12),
        typed(CABLES | ONE),
        "met",
    ),
    Remedy(
        "voltage-turned-round",
        line(text(LINE, SECOND | {"phase_deg": (180, 60, 300)})),
        typed(LINE, SECOND | {"current_a": -1200}),
        "met",
    ),
    Remedy(
        "flow-reversed-twice",
        line(text(UNCHARGED | ONE, OPPOSED | TWO | {"current_a": -1200, "flow": "reverse"})),
        typed(UNCHARGED | ONE, OPPOSED | TWO | {"flow": "reverse"}),
        "met",
    ),
    Remedy(
        "flow-without-circuit",
        line(text(UNCHARGED | {"flow": "either"}, OPPOSED | {"current_a": -900, "flow": "either"})),
        typed(
            UNCHARGED | ONE | {"flow": "either"},
            OPPOSED | TWO | {"current_a": -900, "flow": "either"},
        ),
        "exceeded",
    ),
    Remedy("no-current", line(text(LINE | NO_CURRENT)), typed(LOADED), "exceeded"),
    Remedy(
        "current-may-be-kiloamperes",
        line(text(LINE | {"current_a": 1.8})),
        typed(LINE | NO_CURRENT | {"current_ka": 1.8}),
        "exceeded",
        plain=typed(LOADED),
    ),
    Remedy(
        "current-may-be-kiloamperes",
        line(text(LINE | {"current_a": 1.8})),
        typed(LINE | {"current_a": "1.8 A"}),
        "met",
    ),
    Remedy(
        "voltage-may-be-kilovolts",
        line(text(LINE | {"voltage_kv": None, "voltage_v": 400}), **E_LIMIT),
        typed(LINE),
        "exceeded",
    ),
    Remedy(
        "unlikely-spacing",
        line(text(OPEN | {"x_m": None, "x_mm": (-0.3, 0, 0.3)}), 10),
        typed(OPEN),
        "exceeded",
    ),
    Remedy(
        "too-thin-for-voltage",
        line(text(LINE | {"diameter_mm": 1.18}), **E_LIMIT),
        typed(LINE | {"diameter_mm": None, "diameter_in": 1.18}),
        "exceeded",
    ),
    Remedy(
        "bonding-without-shield",
        line(text(LINE | {"bonding": "single_point"}), **E_LIMIT),
        typed(LINE | {"bonding": ""}),
        "exceeded",
    ),
    Remedy("span-without-sag", line(text(LINE | {"span_m": 300})), typed(SAGGING), "exceeded"),
    Remedy(
        "span-without-sag", line(text(LINE | {"span_m": 300})), typed(SAGGING | {"sag_m": 0}), "met"
    ),
    Remedy(
        "resistance-without-bonding",
        line(text(LINE, EARTH_WIRE | {"resistance_ohm_per_m": 4e-4})),
        typed(LINE, EARTH_WIRE | {"resistance_ohm_per_m": 4e-4, "bonding": "both_ends"}),
        "met",
    ),
    Remedy(
        "direct-current-ions",
        line(text(POLES | {"voltage_to_ground_kv": 250}), frequency_hz=0.001, limit_kv_per_m=10),
        advised("--ignore-column", limit_kv_per_m=None),
        "met",
    ),
]
FLOORS = "name,x_m,height_m,Floor"
OF_PLACES = [
    Remedy(
        "height-below-floor",
        beside(houses("Flat,15,1,3", FLOORS), 20) | typed(LINE),
        houses("Flat,15,10,3", FLOORS),
        "exceeded",
    ),
    Remedy(
        "height-below-floor",
        beside(houses("Shop,9,1,1", FLOORS)),
        houses("Shop,9,1,0", FLOORS),
        "met",
    ),
    Remedy("place-far-away", beside(houses("House,1500,1")), houses("House,1.5,1"), "exceeded"),
    Remedy("place-far-away", beside(houses("House,1500,1")), houses("House,1500 m,1"), "met"),
    Remedy(
        "heights-above-sea-level", beside(houses("House,1,85")), houses("House,1,1"), "exceeded"
    ),
    Remedy(
        "heights-above-sea-level",
        beside(houses("Top floor,9,85")),
        houses("Top floor,9,85\nGround floor,9,1"),
        "met",
    ),
    Remedy(
        "height-or-level",
        beside(houses("House,1,13.4", "name,x_m,Z (m)")),
        advised("--column", "datum", **houses("House,1,13.4,12.4", "name,x_m,Z (m),ground_m")),
        "exceeded",
        plain=houses("House,1,1"),
    ),
    Remedy(
        "side-not-used",
        beside(houses("House,9,1,left", "name,x_m,height_m,Side"))
        | typed(CABLES | {"x_m": (-9.3, -9, -8.7)}),
        houses("House,-9,1,left", "name,x_m,height_m,Side"),
        "exceeded",
    ),
]
REMEDIES = [*OF_HEADINGS, *OF_CELLS, *OF_ROWS_AND_SHEETS, *OF_TITLES, *OF_CIRCUITS, *OF_PLACES]


def assess(parameters):
    verdict = study(**parameters).verdict
    values = [judgement.value for judgement in verdict.judgements]
    return Outcome(verdict.overall, verdict.findings, values)


def marked(case):
    marks = [pytest.mark.slow] * ("span_m" in str(case))  # sag needs the compiled kernels
    return pytest.param(case, id=f"{case.id}, {case.verdict}", marks=marks)


@pytest.mark.parametrize("case", [marked(case) for case in REMEDIES])
def test_the_remedy_leads_to_the_right_verdict(case, tmp_path):
    assert_settled(case, assess, tmp_path)


def test_every_doubt_has_its_remedy_followed():
    encodings = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    assert_all_covered(REMEDIES, "tables", "section/table", other_texts=encodings)
