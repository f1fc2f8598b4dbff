"""Designs as they would be built: unlike bays, their doubts, and what the fitter is told."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import rebuilt
from helpers import assert_close, invoke, records

from linefields.fields.arrays import points_at
from linestudy import Route, SiteSettings, SiteStudy
from linestudy.design import materials
from linestudy.lessons import loops as lessons
from linestudy.site.model.loops import Circuit, loop_currents
from linestudy.site.survey.plane import peak

pytestmark = pytest.mark.slow

HEADER = "name,circuit,x_m,y_m,current_a,phase_deg,diameter_mm"
SHIELDS = ",shield_radius_m,shield_resistance_ohm_per_m,bonding", ",0.057,4e-4,both_ends"
TREFOIL, FLAT = [(-0.06, -1.4), (0, -1.296), (0.06, -1.4)], [(-0.6, -1.6), (0, -1.6), (0.6, -1.6)]
STRAIGHT = [(0, -40), (0, -10), (0, -6), (0, 6), (0, 10), (0, 40)]
HOUSE = "name,east_m,north_m,height_m\nsouth,7,-5,1\nmiddle,7,0,1\nnorth,7,5,1\nbedroom,7,0,4\n"
PLANE = {"limit_ut": 10, "height_m": 0.5}


def section(*circuits, current=900, more=("", "")):
    rows = [
        f"{name}{number},{number},{x},{y},{current},{phase},110{more[1]}"
        for number, places in enumerate(circuits, 1)
        for name, phase, (x, y) in zip("ABC", (0, -120, 120), places, strict=True)
    ]
    return "\n".join([HEADER + more[0], *rows, ""])


def both_sides(places, shift):
    return [[(round(x + side, 3), y) for x, y in places] for side in (-shift, shift)]


SINGLE = section(TREFOIL), section(FLAT)
WIDE_APART = both_sides([(-0.5, -1.8), (0, -1.8), (0.5, -1.8)], 1)
DEEPER = both_sides([(x, y - 0.1) for x, y in TREFOIL], 0.4)
#: The trench and the bay, the stations, and the settings.
BAYS = {
    "single": (SINGLE, STRAIGHT, PLANE),
    "double": ((section(*DEEPER, current=700), section(*WIDE_APART, current=700)), STRAIGHT, PLANE),
    "bonded": (
        (section(TREFOIL, more=SHIELDS), section(FLAT, more=SHIELDS)),
        STRAIGHT,
        {"limit_ut": 14, "height_m": 0.5, "soil_ohm_m": 100},
    ),
    "bend": (SINGLE, [(0, -40), (0, -10), (0, -6), (0, 6), (1.5, 9.7), (13, 38)], PLANE),
    "house": (SINGLE, STRAIGHT, {"preset": "switzerland", "places": True}),
    "mean load": (SINGLE, STRAIGHT, {"preset": "netherlands", "places": True, "load_factor": 0.3}),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Write one of the bays, and return its settings. `levels` are those of its ground."""

    def written(name, levels=None):
        (trench, bay), stations, settings = BAYS[name]
        folder, kinds = (
            tmp_path_factory.mktemp("bay"),
            ["trench"] * 2 + ["bay"] * 2 + ["trench"] * 2,
        )
        rows = [f"{e},{n},{kind}.csv" for (e, n), kind in zip(stations, kinds, strict=True)]
        rows = ["east_m,north_m,section", *rows]
        if levels:
            rows = [f"{row},{z}" for row, z in zip(rows, ["ground_m", *levels], strict=True)]
        texts = {"trench": trench, "bay": bay, "route": "\n".join(rows), "house": HOUSE}
        for stem, text in texts.items():
            (folder / f"{stem}.csv").write_text(text)
        places = {"places": str(folder / "house.csv")} if "places" in settings else {}
        return {"route": str(folder / "route.csv"), **settings, **places}

    return written


def designed(settings, **changes):
    return SiteStudy(SiteSettings(**settings | {"design_loop": True} | changes))


@pytest.fixture(scope="module")
def study(site):
    return cache(lambda name: designed(site(name)))


def doubts(found):
    return {one.id: one for one in found.verdict.findings if one.is_doubt}


@pytest.mark.parametrize("name", BAYS)
def test_nineteen_builds_in_twenty_pass_when_the_file_is_rebuilt_independently(study, name):
    found = study(name)
    route, text, results = found.route, found.files()["loops.csv"], found.results()
    assert results["overall_verdict"] == "met"
    assert results["design_pass_percent"] >= 95

    cases, points = route.currents, found.points
    if name == "double":
        cases = cases * [[w.name[1] in on for w in route.wires] for on in ("12", "1", "2")]
    if not len(points):
        east, north = np.arange(-2, 3.5, 0.25)[:, None], np.arange(-12, 12.1, 0.25)
        points = route.local(points_at(east + 0.01, north, 0.5))
    count, limit = 300, 1e-6 * results["limit_ut"]
    peaks = rebuilt.peaks(text, route, cases, points, count)
    assert (peaks <= limit).mean() >= 0.95 - 2 * np.sqrt(0.95 * 0.05 / count)
    # The grid can miss a peak by 1 %, and so small a sample knows its 95 % point to about 1 %.
    assert_close(1e6 * np.quantile(peaks, 0.95), results["design_field_as_built_ut"], 0.02)
    assert np.quantile(peaks, 0.95) > 0.96 * limit  # more margin would cost a needless loss
    (drawn,) = rebuilt.peaks(text, route, route.currents, points, 1, 0, 0)
    assert_close(1e6 * drawn, results["design_field_ut"], 0.01)


def test_tolerances_of_zero_remove_the_margin_and_most_real_builds_then_fail(site, study):
    exact = designed(site("house"), loop_position_tolerance_m=0, core_tolerance_percent=0)
    results = exact.results()
    assert (results["overall_verdict"], results["design_pass_percent"]) == ("met", 100)
    assert results["design_field_as_built_ut"] == pytest.approx(results["design_field_ut"])
    assert results["design_field_ut"] > 0.97  # all but the room for earth return
    assert results["design_loss_w"] < study("house").results()["design_loss_w"]
    peaks = rebuilt.peaks(exact.design.csv, exact.route, exact.route.currents, exact.points, 200)
    assert (peaks <= 1e-6).mean() < 0.7


def test_each_remedy_for_too_few_passing_builds_leads_to_met(site):
    settings = site("house") | {"loop_position_tolerance_m": 0.3, "core_tolerance_percent": 50}
    found = designed(settings, limit_ut=0.6)
    assert found.verdict.overall == "undecided"
    said = " ".join([found.design.outcome, found.recommendation()])
    assert not re.search(r"\b(met|meets|should be built)\b", said)
    remedy = doubts(found)["design-tolerances"].remedy
    position, core, limit = map(float, re.findall(r"(?:-m|-percent|limit of) ([\d.]*\d)", remedy))
    assert designed(settings, limit_ut=limit).verdict.overall == "met"
    tighter = {"loop_position_tolerance_m": position, "core_tolerance_percent": core}
    assert designed(settings, limit_ut=0.6, **tighter).verdict.overall == "met"


def test_an_excess_that_only_a_circuit_off_leaves_is_a_doubt_with_a_limit_that_would_do(site):
    """Two overhead lines far from the bay cancel each other at a shed, unless one is off."""
    settings = site("single")
    route = Path(settings["route"])
    for name, current in (("near", 900), ("far", -900)):
        rows = f"A,0,8,900,{90 - current / 10}\nB,1,8,900,{90 + current / 10}\n"
        route.with_name(f"{name}.csv").write_text(f"name,x_m,y_m,current_a,phase_deg\n{rows}")
    header, *rows = route.read_text().splitlines()
    rows = [f"{row},cable" for row in rows]
    for name, east in (("near", 200), ("far", 200.3)):
        rows += [f"{east},{north},{name}.csv,{name}" for north in (-40, 40)]
    route.write_text("\n".join([f"{header},line", *rows]))
    places = route.with_name("house.csv")
    places.write_text("name,east_m,north_m,height_m\nhouse,7,0,1\nshed,200,0,1\n")
    settings |= {"places": str(places), "applies_at": "places", "limit_ut": 2}

    found = designed(settings)
    assert found.verdict.overall == "undecided"
    (limit,) = re.findall(r"limit of ([\d.]+)", doubts(found)["design-circuit-off"].remedy)
    # Two wires 1 m apart and 7 m overhead give about 2e-7·I·d/h² alone.
    assert_close(float(limit), 0.2 * 900 / 7**2, 0.05)
    assert designed(settings, limit_ut=float(limit)).verdict.overall == "met"


def test_cables_without_circuits_are_a_doubt_until_the_circuits_are_named(site):
    settings = site("house") | {"preset": "ukraine_urban", "applies_at": "places", "limit_ut": 2}
    folder, named = (
        Path(settings["route"]).parent,
        dict(zip(("trench", "bay"), BAYS["double"][0], strict=True)),
    )
    for stem, text in named.items():
        (folder / f"{stem}.csv").write_text(re.sub(r"(?m)^(\w+),\w+,", r"\1,", text))
    assert list(doubts(designed(settings))) == ["design-circuits-unnamed"]
    for stem, text in named.items():
        (folder / f"{stem}.csv").write_text(text)
    assert designed(settings).verdict.overall == "met"


def test_a_design_with_no_room_for_earth_return_is_met_once_the_soil_is_given(site):
    """A continuity conductor returns its current through the earth, which no loop can cancel."""
    settings = site("house") | {"preset": "ukraine_urban", "applies_at": "places", "limit_ut": 1}
    for stem, places in (("trench", TREFOIL), ("bay", FLAT)):
        text = section(places, more=(",bonding,resistance_ohm_per_km", ",,"))
        path = Path(settings["route"]).with_name(f"{stem}.csv")
        path.write_text(f"{text}ECC,1,0.3,-1.45,,,18,both_ends,0.08\n")
    assert "design-earth-return" in doubts(designed(settings))
    assert designed(settings, soil_ohm_m=100, bonded_length_m=600).verdict.overall == "met"


def test_steel_and_temperature_are_sized_for_the_tables_own_currents(study):
    found = study("mean load")
    (built,), full = found.design.added, Route.read(found.settings.route)
    current = loop_currents(full, found.loops)[0, 0]
    for core, made in zip(built.loop.cores, built.cores, strict=True):
        net = abs(current + np.sign(core.inductance) * full.currents[0, core.wire])
        assert 1.3 < np.sqrt(2) * abs(core.inductance) * net / made.steel.area <= 1.5
    # An infinite conductor at its least depth is cooler than the loop at its leads.
    soil = np.log(2 * 0.6 / built.bay.copper.outer_radius) / (2 * np.pi)
    assert built.temperature - 45 > soil * abs(current) ** 2 * built.loop.resistances[0]


def test_the_cores_are_named_by_position_and_phase_and_the_other_order_is_stated(table):
    design = lessons.bay_design()
    right, left = design.added[0].cores
    assert right.position.startswith("the right cable, 0.50 m right")
    assert (right.phase, left.phase) == tuple(
        f"{w} the middle cable by 120°" for w in ("leads", "lags")
    )
    for name, s in (("trench.csv", 0.1), ("bay.csv", 0.5)):
        rows = f"A,{-s},-1.5,1000,A\nB,0,-1.5,1000,B\nC,{s},-1.5,1000,C\n"
        table(f"name,x_m,y_m,current_a,phase\n{rows}", name)
    stations = "0,-20,trench.csv\n0,-8,trench.csv\n0,-5,bay.csv\n0,5,bay.csv\n0,8,trench.csv\n"
    lettered = Route.read(table(f"east_m,north_m,section\n{stations}"))
    wrong = peak(lettered, 0.5, Circuit(lettered, design.loops).segments()).field
    assert_close(design.field_with_other_order, wrong, 1e-4)
    assert wrong > 1.9 * design.field


def test_a_gap_that_keeps_the_current_in_its_range_keeps_the_field_within_the_limit():
    design = lessons.bay_design()
    (test,), circuit = design.tests, Circuit(design.route, design.loops)
    steel, chosen = test.core.steel, np.array([c is test.core for c in design.added[0].cores])
    for wanted in (test.lowest, test.highest):
        gap = steel.gap + 1e-4 * (wanted - test.expected) / test.change
        scales = np.where(chosen, steel._replace(gap=gap).inductance / steel.inductance, 1)
        assert_close(abs(circuit.currents(scales)[0, 0]), wanted, 0.015)
        assert peak(design.route, 0.5, circuit.segments(scales)).field < 9e-6


def test_level_ground_at_any_level_gives_the_same_loop_and_a_slope_none(site, study):
    flat = designed(site("house", [100] * 6)).results()
    assert flat["design_loss_w"] == pytest.approx(study("house").results()["design_loss_w"])
    sloping = designed(site("house", [100, 103, 103.4, 104.6, 105, 108]))
    assert (sloping.design.added, sloping.verdict.overall) == ([], "exceeded")
    assert "The ground slopes" in sloping.design.outcome


def test_a_design_in_degrees_on_a_terrace_is_written_in_degrees_and_read_back(site, study, table):
    settings = site("single")
    folder = SiteSettings(**settings).files()["route"].parent
    rows = [(-400, "trench", 100), *((n, "trench", 120) for n in (-40, -10))]
    rows += [(-6, "bay", 120), (6, "bay", 120), (10, "trench", 120)]
    lines = [f"{50 + north / 111229:.10f},8,{kind}.csv,{z}" for north, kind, z in rows]
    (folder / "route.csv").write_text("\n".join(["latitude,longitude,section,ground_m", *lines]))
    terrace = designed(settings)
    found, level, text = terrace.results(), study("single").results(), terrace.design.csv
    for key in ("design_loop_temperature_c", "design_field_as_built_ut", "design_field_ut"):
        assert_close(found[key], level[key], 0.02)
    # The search is local, and its result is rounded, so it finds the least loss only this closely.
    assert_close(found["design_loss_w"], level["design_loss_w"], 0.05)
    assert abs(float(records(text)[0]["latitude"]) - 50) < 1e-3
    again = SiteStudy(SiteSettings(**settings, loops=str(table(text, "loops.csv")))).results()
    assert_close(again["b_peak_ut"], found["b_peak_ut"], 1e-9)


def test_the_console_gives_the_field_before_and_after_and_the_design(site):
    settings = site("house")
    flags = ["--preset", "switzerland", "--places", settings["places"], "--design-loop"]
    output = invoke("site", settings["route"], *flags, "--core-tolerance-percent", 5).stdout
    assert output.startswith("Verdict: met.")
    for words in ("from 2.704 µT to", "Loop 1 has", "lags the middle cable", "and accept"):
        assert words in output


@pytest.mark.parametrize(("inductance", "current"), [(1.5e-6, 1100), (2e-5, 800), (3e-6, 3000)])
def test_a_core_with_its_fringing_has_the_inductance_that_finite_elements_give(inductance, current):
    from crosschecks.gapped_core import core_inductance

    steel = materials.size_core(inductance, current, 0.15)
    meshed = core_inductance(steel.window, steel.side, steel.gap / 2, materials.PERMEABILITY)
    # The formula treats each edge as infinite, so it leaves out the four corners of a gap.
    assert_close(meshed, inductance, 0.02)
    assert steel.fringing > 1.03
