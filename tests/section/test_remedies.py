"""Each doubt about the model of a cross-section can be settled, and its advice is safe."""

import re

import pytest
from helpers import assert_close
from remedies import Outcome, Remedy, advised, assert_all_covered, assert_settled
from section_cases import JUNCTION, LINE_220KV, doubt_ids, flat_cables, places, study

from linestudy import assess_site

NO_VOLTAGE = "x_m,y_m,current_a,phase_deg\n-6,10,800,-120\n0,10,800,0\n6,10,800,120\n"
SAGGING = "x_m,y_m,current_a,phase_deg,sag_m,span_m\n" + "".join(
    f"{6 * k},20,800,{120 * k},10,300\n" for k in (-1, 0, 1)
)
IDLE_WIRE = (
    "x_m,y_m,current_a,phase_deg,diameter_mm,bonding,resistance_ohm_per_km\n"
    "-5,12,1000,0,,,\n-5,18,1000,120,,,\n-5,24,1000,240,,,\n0,30,,,15,,\n"
)
BONDED_WIRE = IDLE_WIRE.replace("15,,", "15,both_ends,0.2")
FAR_AWAY = {"house_x_m": 300, "applies_at": "places", "limit_ut": 0.025}
ELECTRIC = {"limit_ut": 100, "limit_kv_per_m": 5}
LOW_PLACE = {"line.csv": LINE_220KV, "p.csv": places("Low,30,-3"), "places": "p.csv", **ELECTRIC}

REMEDIES = [
    Remedy(
        "no-load",
        {"line.csv": JUNCTION, "limit_ut": 10, "load_factor": 0},
        {"load_factor": 1},
        "exceeded",
    ),
    Remedy(
        "no-load",
        {"line.csv": JUNCTION, "limit_ut": 30, "load_factor": 0},
        {"load_factor": 1},
        "met",
    ),
    Remedy("no-voltage", {"line.csv": NO_VOLTAGE, **ELECTRIC}, {"line.csv": LINE_220KV}, "met"),
    Remedy(
        "no-voltage",
        {"line.csv": NO_VOLTAGE, **ELECTRIC, "limit_kv_per_m": 1},
        {"line.csv": LINE_220KV},
        "exceeded",
    ),
    # A floor at 19 m is 9 m above the conductors at mid-span, but level with them near the towers.
    Remedy(
        "profile-above-sag",
        {"line.csv": SAGGING, "limit_ut": 30, "height_m": 19},
        {"height_m": 1, "p.csv": places("Floor,9,19"), "places": "p.csv"},
        "exceeded",
    ),
    Remedy(
        "profile-above-sag",
        {"line.csv": SAGGING, "limit_ut": 30, "height_m": 19},
        {"height_m": 1, "p.csv": places("Floor,20,19"), "places": "p.csv"},
        "met",
    ),
    Remedy(
        "earth-return",
        {"line.csv": IDLE_WIRE, **FAR_AWAY},
        {"line.csv": BONDED_WIRE, "soil_ohm_m": 100},
        "exceeded",
    ),
    Remedy(
        "earth-return",
        {"line.csv": IDLE_WIRE, **FAR_AWAY},
        {"line.csv": IDLE_WIRE.replace("15,,", "15,single_point,"), "soil_ohm_m": 100},
        "met",
    ),
    Remedy("place-below-ground", LOW_PLACE, advised("--below-ground"), "met"),
    # The same place as a terrace 4 m down the slope, with a person's 1 m above it.
    Remedy(
        "place-below-ground",
        LOW_PLACE,
        {"line.csv": LINE_220KV.replace(",10,", ",14,"), "p.csv": places("Low,30,1")},
        "met",
    ),
    Remedy(
        "place-below-ground",
        {"line.csv": LINE_220KV, **ELECTRIC, "limit_kv_per_m": 1, "height_m": -3},
        {"line.csv": LINE_220KV.replace(",10,", ",14,"), "height_m": 1},
        "exceeded",
    ),
]


def assessed(parameters):
    found = study("line.csv", **parameters).verdict
    return Outcome(found.overall, found.findings, [one.value for one in found.judgements])


@pytest.mark.parametrize("case", REMEDIES, ids=lambda case: f"{case.id}-{case.verdict}")
def test_following_the_remedy_gives_the_right_verdict(case, tmp_path):
    assert_settled(case, assessed, tmp_path)


def test_every_doubt_has_such_a_test():
    parts = (
        "scenario.py",
        "settings.py",
        "earth_doubt.py",
        "measures",
        "model",
        "uncertainty",
        "zones",
    )
    sources = [f"section/{part}" for part in parts]
    # The first three are notes, and the doubt about a measure is settled by the test below.
    others = ["phases-not-even", "residual-in-earth", "residual-current", "measure-not-sure"]
    assert_all_covered(REMEDIES, *sources, other_texts=others)


@pytest.mark.parametrize(
    ("line", "limits"), [(JUNCTION, ELECTRIC), (LINE_220KV, {"limit_ut": 100})], ids=["cable", "B"]
)
def test_a_place_below_ground_is_no_doubt_unless_an_electric_field_is_judged(table, line, limits):
    cellar = table(places("Cellar,30,-3"), "places.csv")
    assert doubt_ids(study(table(line), places=cellar, **limits).verdict.findings) == []


@pytest.mark.slow
@pytest.mark.parametrize(("limit_ut", "right"), [(2.05, "met"), (1.95, "exceeded")])
def test_a_loop_that_is_not_sure_is_settled_as_a_site(table, limit_ut, right):
    """A second circuit detunes the loop. It is weak and far, so both studies must nearly agree."""
    section = table(
        flat_cables((0, 1000), (-60, 10)).replace("\n1-1,1,-60.5,-1.5", "\n1-1,1,-60.5,-1.7")
    )
    loop = study(section, limit_ut=2, applies_at="places", house_x_m=7).remedies["loop"]
    assert (loop.outcome, doubt_ids(loop.findings())) == ("undecided", ["measure-not-sure"])

    (laid,) = loop.proposal.loops
    left, right_core = (f"{size}e-6" for size in re.findall(r"([\d.]+) µH", loop.description))
    end, wire = laid.length / 2, "-1.2,12.361,0.00014368"
    corners = [
        "loop,east_m,north_m,height_m,diameter_mm,resistance_ohm_per_m,core_on,core_inductance_h",
        f"1,0.75,{-end},{wire},01,{right_core}",
        f"1,0.75,{end},{wire},,",
        f"1,-0.75,{end},{wire},0-1,-{left}",
        f"1,-0.75,{-end},{wire},,",
    ]
    found = assess_site(
        table(f"east_m,north_m,section\n0,-500,{section.name}\n0,500,{section.name}", "route.csv"),
        loops=str(table("\n".join(corners), "loops.csv")),
        places=str(table("name,east_m,north_m,height_m\nEnd of the house,7,15,1", "places.csv")),
        applies_at="places",
        limit_ut=limit_ut,
    )
    assert found["overall_verdict"] == right
    assert_close(found["b_worst_place_ut"], 1e6 * loop.highest_judged("B"), 2e-3)
