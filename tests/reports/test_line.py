"""The report on a cross-section."""

import hashlib
import json
import re
from symtable import symtable

import nbformat
import numpy as np
import pytest
from helpers import assert_close, invoke
from section_cases import LINE_220KV

from linefields.resources import BOOK, ROOT
from linestudy import line_figures
from linestudy.judging.presets import presets
from linestudy.reports import line as your_line
from linestudy.studies.line import LineStudy, Parameters

pytestmark = pytest.mark.slow

IN_DOUBT = "name,x_m,y_m,current_a,phase_deg,Winter\n" + "".join(
    f"{name},{4 * k},18,300,{120 * k},900\n" for k, name in enumerate("ABC")
)


def study(**parameters):
    return LineStudy(Parameters.read({"samples": 50} | parameters))


def number(cell):
    return float(cell.replace("−", "-"))


@pytest.fixture(scope="module")
def cable(read):
    return read(your_line, study(project="Bay 7", author="O. Koval", date="3 May 2027"))


@pytest.fixture(scope="module")
def overhead(tower):
    return study(**tower)


@pytest.fixture(scope="module")
def double(read, overhead):
    return read(your_line, overhead)


@pytest.fixture
def doubted(read, table):
    return read(your_line, study(table=table(IN_DOUBT), limit_ut=5))


def test_the_first_page_has_the_particulars_then_the_verdict_with_field_height_and_rule(cable):
    order = ["Bay 7", "O. Koval", "3 May 2027", "Verdict: exceeded", "magnetic field"]
    order += ["0.5 m above ground", "41.18 µT", "10 µT", "Ukraine", "Recommendation.", "Signature"]
    positions = [cable.summary.index(words) for words in order]
    assert positions == sorted(positions)
    assert cable.table("Outcome")[1]["Outcome"] == "not assessed: no limit was given"


def test_no_date_or_author_is_made_up(double):
    assert "Project Author Date Subject" in double.summary


def test_an_undecided_report_leads_with_its_doubts_and_never_says_met(doubted):
    assert doubted.summary.index("Verdict: undecided") < doubted.summary.index("'Winter'")
    assert doubted.summary.index("'Winter'") < doubted.summary.index("Highest value")
    assert not re.search(r"\b(met|meets)\b", doubted.summary)
    assert {row["Meets the limits"] for row in doubted.table("Caveat")} == {"not sure"}


@pytest.mark.parametrize("name", ["cable", "double", "doubted"])
def test_there_are_no_variable_names_flags_or_folders(name, request):
    text = request.getfixturevalue(name).text.replace("junction_zone.csv", "")
    assert not re.findall(r"\w*_\w*|--\w+|`|To settle|\bpreset|\bNone\b(?! of)|\bnan\b", text)
    assert not re.findall(r"\S*[/\\]\w+\.csv", text)


def test_only_the_chosen_preset_is_named(cable, double, doubted):
    sources = {preset.source.split()[0].strip(",") for preset in presets().values()}
    named = [{one for one in sources if one in page.text} for page in (cable, double, doubted)]
    assert named == [{"Ukraine"}, {"Italy"}, set()]


def test_the_tables_are_printed_in_the_users_own_units(double):
    first = double.table("Current, kA")[0]
    assert (first["Horizontal position, ft"], first["Current, kA"]) == ("−22", "1.25")
    assert double.table("Conductor diameter, in")[0]["Conductor diameter, in"] == "1.24"
    wire = double.table("Conductor resistance, Ω/km")[-1]
    assert {"Earth wire", "both ends", "0.31"} <= set(wire.values())
    *_, (header, *places) = (t for t in double.tables if "Height above ground, ft" in t[0])
    assert [row[header.index("Height above ground, ft")] for row in places] == ["3", "25", "3"]


def test_every_number_that_was_set_can_be_read_back(read, table):
    """Two circuits of flat cables take every measure, and the sagging wire uses the last input."""
    rows = ["circuit,x_m,y_m,current_a,phase_deg,diameter_mm,R (ohm/km),bonding,sag_m,span_m"]
    rows += [f"{c},{3 * c + k / 2},-2,500,{120 * k},,,,," for c in (1, 2) for k in range(3)]
    rows.append(",9,20,,,12,0.3,both_ends,4,200")
    values = {"frequency_hz": 51.5, "height_m": 1.234, "limit_ut": 7.89, "limit_kv_per_m": 4.56}
    values |= {"house_x_m": 17.25, "load_factor": 0.875, "soil_ohm_m": 137, "earthing_ohm": 3.75}
    values |= {"bonded_length_m": 2345, "area_length_m": 12.75, "extra_distance_m": 0.625}
    values |= {"loop_cross_section_mm2": 185, "samples": 43, "seed": 9876}
    tolerances = [key for key in Parameters.model_fields if key.startswith("tolerance_")]
    values |= {key: 1.111 + index for index, key in enumerate(tolerances)}
    assert values.keys() == {k for k, v in Parameters() if not isinstance(v, str)}
    text = read(your_line, study(table=table("\n".join(rows)), **values)).text
    assert not [key for key, value in values.items() if f"{value:g}" not in text]


def test_a_tolerance_that_was_switched_off_is_still_listed(read):
    page = read(your_line, study(table="double_circuit_cable", tolerance_current_percent=0))
    listed = {row["Input"]: row["Tolerance"] for row in page.table("Tolerance")}
    assert listed["Current"] == "±0 %"
    assert "Sag" not in listed


def test_a_declared_column_and_an_ignored_one_are_stated_in_words(read, table):
    told = {"column": "Winter=current_a", "ignore_column": "current_a"}
    page = read(your_line, study(table=table(IN_DOUBT), limit_ut=5, **told))
    assert "“Winter” was declared to hold the current" in page.text
    assert page.table("Current, A")[0]["Current, A"] == "900"
    assert {"Quantity": "Heading of a column to leave out", "Value": "current_a"} in page.table(
        "Value"
    )


def test_the_table_of_distances_agrees_with_amperes_law(read, table):
    """One wire at x = 100 m, 2 m deep, and its return 1 m to the right of it and 3 m deep."""
    pair = table("x_m,y_m,current_a,phase_deg\n100,-2,500,0\n101,-3,500,180\n")
    rows = read(your_line, study(table=pair, limit_ut=3, height_m=1)).table("Distance, m")
    distances = np.array([number(row["Distance, m"]) for row in rows])
    assert distances[0] == 0
    assert distances[-1] > np.sqrt(0.2 * 500 * np.sqrt(2) / 3)  # the radius of the zone
    for side, sign in (("left", -1), ("right", 1)):
        points = 100.5 + sign * distances + 1j
        exact = 0.2 * 500 * np.abs(1 / (points - (100 - 2j)) - 1 / (points - (101 - 3j)))
        printed = [number(row[f"B at a height of 1 m, {side}, µT"]) for row in rows]
        assert_close(printed / exact, np.ones(len(rows)), 5e-4)


def test_zone_places_load_cases_and_bands_are_those_of_the_results(double, overhead):
    results = overhead.results()
    reaches = re.search(
        r"reaches (\S+) m to the left and (\S+) m .* top is (\S+) m", double.summary
    )
    for printed, key in zip(reaches.groups(), ("left", "right", "top"), strict=True):
        assert -1e-3 < float(printed) - results[f"zone_{key}_m"] < 0.011

    places = double.table("Share of the limit, %")
    assert [row["Place"] for row in places] == ["Bedroom", "Kitchen", "Nursery"]
    assert_close([number(row["B, µT"]) for row in places], results["place_b_ut"], 5e-4)
    assert [row["Over a limit"] for row in places] == ["yes, B", "yes, B", "no"]
    assert "Of the 3 listed places, 2 are over" in double.summary

    (governing,) = [row for row in double.table("Governs") if row["Governs"] == "yes"]
    assert governing["Directions of flow"] == "Circuit East reversed"
    assert (governing["Case"], governing["Highest B, µT"]) == (
        places[0]["Load case"],
        places[0]["B, µT"],
    )

    bands = [row for row in double.table("95 %") if row["Result"].startswith("B at “")]
    assert_close([number(row["95 %"]) for row in bands], results["place_b_high_ut"], 5e-4)


def test_the_first_page_says_when_the_limit_is_inside_a_band(read, cable):
    close = read(your_line, study(table="double_circuit_cable", limit_ut=15.5, height_m=1))
    assert close.table("95 %")[0]["Limit inside the band"] == "yes"
    assert "The limit lies inside the band of B at 1 m above ground" in close.summary
    assert "inside the band" not in cable.summary


def test_measures_are_ranked_and_each_row_has_its_outcome_and_its_caveat(cable):
    *measures, present = cable.table("Caveat")
    assert [row["Meets the limits"] for row in measures] == ["yes", "yes", "no", "no", "no"]
    fields = [number(row["Highest B, µT"]) for row in (*measures, present)]
    assert fields == sorted(fields)
    assert 9.8 < fields[1] <= 10  # an infinite loop would leave 6 µT
    assert all(len(row["Caveat"]) > 30 for row in measures)
    assert "continues unchanged past both ends" in measures[1]["Caveat"]
    assert "linefields site" in measures[1]["Caveat"]


def test_a_loop_with_no_sure_length_is_not_shown_as_passing(read):
    rows = read(your_line, study(table="double_circuit_cable", limit_ut=1)).table("Caveat")
    (loop,) = [row for row in rows if "Single loop" in row["Measure, by rank"]]
    assert number(loop["Highest B, µT"]) > 1
    assert loop["Meets the limits"] == "no"
    assert "no length is sure" in loop["Caveat"]


@pytest.mark.parametrize(("limit_ut", "kinds"), [(100, ["E"]), (5, ["B", "E"])])
def test_the_table_and_the_figure_of_measures_show_the_exceeded_fields(
    read, table, limit_ut, kinds
):
    found = study(table=table(LINE_220KV), limit_ut=limit_ut, limit_kv_per_m=1)
    higher, present = read(your_line, found).table("Caveat")
    assert sorted(heading[8] for heading in present if heading.startswith("Highest")) == kinds
    assert higher["Measure, by rank"].startswith("1. More height")
    axes = line_figures.remedies(found).axes
    assert len(axes) == len(kinds)
    for curve, row in zip(axes[-1].lines, (present, higher), strict=False):
        assert_close(curve.get_ydata().max(), number(row["Highest E, kV/m"]), 1e-3)


def test_the_method_has_only_the_steps_that_were_used_and_cites_every_reference(cable, double):
    for step in ("Earth return.", "Load cases.", "Electric field.", "Induced currents."):
        assert step in double.sections["Method"]
        assert step not in cable.sections["Method"]
    for page in (cable, double):
        cited = set(re.findall(r"\[(\d+)\]", page.sections["Method"]))
        assert cited == set(re.findall(r'id="reference-(\d+)"', page.html)) != set()


@pytest.mark.parametrize(
    "options", [{"load_factor": 0}, {"samples": 0}, {"preset": "netherlands"}, {"limit_ut": 1e6}]
)
def test_a_report_with_little_to_say_is_still_whole(read, options):
    page = read(your_line, study(table="double_circuit_cable", **options))
    assert {"Inputs", "Field against distance", "Zone", "Uncertainty", "Assumptions"} < set(
        page.sections
    )
    assert not re.findall(r"\b(?:nan|inf)\b", page.text)


def test_the_lessons_do_not_disturb_the_readers_parameters():
    cells = nbformat.read(BOOK / "your_line.ipynb", 4).cells
    lessons = [c for c in cells if c.cell_type == "code" and "lesson" in c.metadata.get("tags", ())]
    names = symtable("\n".join(cell.source for cell in lessons), "lessons", "exec").get_symbols()
    bound = {name.get_name() for name in names if name.is_assigned() or name.is_imported()}
    assert "tower" in bound
    assert not bound & {*Parameters.model_fields, "case", "chapter", "figures", "report", "study"}


def test_assess_writes_one_file_in_which_names_stay_text_and_only_the_users_figures(
    table, tmp_path
):
    names = ["<script>alert(1)</script>", r"$\frac{$", "相 Ж"]
    rows = [f"{name},{x},9,500,{120 * x},110,20" for x, name in enumerate(names)]
    header = "name,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm"
    path = table("\n".join([header, *rows]), "лінія 1.csv")
    places = table(f"name,x_m,height_m\n{names[0]},9,4\n{names[1]},-7,1\n", "places.csv")
    out, project = tmp_path / "out", '"}</style><script>'
    flags = ["--limit-ut", "0,5", "--places", places, "--project", project, "--date", "1.10"]
    result = invoke("assess", path, *flags, "--out", out)
    assert result.exit_code == 0, result.stderr

    report = (out / "report.html").read_text(encoding="utf-8")
    assert "<script" not in report
    assert report.count("</style>") == 1
    assert "&lt;script&gt;alert(1)" in report
    assert "<dd>1.10</dd>" in report
    assert all(
        link[0] == "#" or link[:5] == "data:"
        for link in re.findall(r'(?:src|href)="([^"]*)', report)
    )
    drawn = {"cross_section", "profiles", "field_map", "places", "remedies"}
    assert {file.stem for file in out.glob("*.png")} == drawn
    assert report.count("<img") == len(drawn)

    text = (out / "provenance.json").read_text(encoding="utf-8")
    record, digest = json.loads(text), hashlib.sha256(path.read_bytes()).hexdigest()
    assert (record["parameters"]["table"], record["inputs"]["table"]) == ("лінія 1.csv", digest)
    assert {"numpy", "scipy", "python"} <= set(record["libraries"])
    assert digest in report
    for local in (str(tmp_path), str(ROOT)):
        assert local not in text + report
