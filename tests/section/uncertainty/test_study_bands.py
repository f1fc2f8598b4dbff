"""The bands that a study reports, and the limits that lie inside them."""

import numpy as np
import pytest
from helpers import assert_close
from section_cases import overhead, places, study, verdict, wire_field

from linestudy.section.model.corridor import Corridor
from linestudy.studies.line import assess

ONLY_CURRENT = {
    "tolerance_current_percent": 10,
    "tolerance_position_m": 0,
    "tolerance_spacing_percent": 0,
    "tolerance_unbalance_percent": 0,
}


def test_the_band_is_that_of_the_height_at_which_the_rule_applies():
    found = study("junction_zone", preset="ukraine_urban", height_m=2, samples=20)
    (at_half_a_metre,) = Corridor.read("junction_zone").profile([0], height_m=0.5)["b_ut"]
    assert found.present.judged_height == 0.5
    assert_close(1e6 * found.present.governing_band.nominal, at_half_a_metre, 1e-6)


def test_a_tolerance_on_the_current_alone_scales_the_field_of_each_place(table):
    listed = table(places("Far,30,1", "Near,5,1"), "places.csv")
    found = study(
        "junction_zone", preset="netherlands", places=listed, samples=2000, **ONLY_CURRENT
    )
    results = found.results()
    low, value, high = (np.array(results[f"place_b_{end}ut"]) for end in ("low_", "", "high_"))
    assert_close(low / value, 0.9, 0.01)
    assert_close(high / value, 1.1, 0.01)
    assert results["b_judged_band_ut"] == [low[0], high[0]]
    assert_close(1e6 * np.array(found.verdict.judgements[0].band), [low[0], high[0]], 1e-12)


@pytest.mark.slow
def test_the_bands_of_one_wire_s_peak_and_zone_scale_with_its_current(table):
    # Its field is 2 µT at the ground and meets the limit on a circle of 0.5 m.
    wire = table("x_m,y_m,current_a\n3,10,100\n")
    given = {"height_m": 0, "limit_ut": 40, "samples": 2000, **ONLY_CURRENT}
    bands = study(wire, **given).uncertainty
    for band in (bands.zone_left, bands.zone_right):
        assert_close([band.low, band.high], [0.45, 0.55], 0.005)
    assert_close(np.array([bands.zone_top.low, bands.zone_top.high]) - 10, [0.45, 0.55], 0.005)
    assert_close([bands.peak.low, bands.peak.high], [1.8e-6, 2.2e-6], 0.005)


@pytest.mark.slow
def test_the_band_of_the_peak_is_that_of_the_highest_of_many_humps(table):
    rows = [f"{k},{100 * k},4,{100 + k}" for k in range(12)]
    line = table("\n".join(["circuit,x_m,y_m,current_a", *rows]))
    exact = ONLY_CURRENT | {"tolerance_current_percent": 0}
    found = study(line, limit_ut=10, samples=20000, **exact)
    band = found.uncertainty.peak
    assert_close([band.low, band.high], found.present.exposure.peak, 1e-6)


def test_the_band_of_the_zone_s_top_follows_the_field_above_a_pair_of_wires(table):
    pair = table("circuit,x_m,y_m,current_a\n1,-0.3,10,100\n1,0.3,10,100\n")
    top = study(pair, limit_ut=40, samples=2000, **ONLY_CURRENT).uncertainty.zone_top
    # Above wires at x = ±a, B is at its limit where y² + a² = 2ry; r is one wire's reach.
    reach = 0.5 * np.array([0.9, 1.1])
    assert_close(np.array([top.low, top.high]) - 10, reach + np.sqrt(reach**2 - 0.3**2), 0.005)


def test_the_tolerances_and_the_seed_reach_the_bands():
    fixed = {f"tolerance_{name}": 0 for name in ("position_m", "unbalance_percent")}
    found = assess("junction_zone", tolerance_current_percent=20, house_x_m=9, **fixed)
    assert_close(found["b_judged_band_ut"], found["b_judged_ut"] * np.array([0.8, 1.2]), 1e-3)
    assert found["main_uncertainty"] == "current"
    # The zone of a balanced line grows nearly as the root of its current.
    assert_close(found["zone_left_band_m"], found["zone_left_m"] * np.sqrt([0.8, 1.2]), 0.005)
    bands = [verdict("junction_zone", samples=99, seed=s).judgements[0].band for s in (1, 1, 2)]
    assert bands[0] == bands[1] != bands[2]
    assert verdict("junction_zone").results()["limit_in_band"] is None


def test_a_limit_inside_the_band_is_said_beside_the_verdict_and_is_no_doubt():
    near, far = (assess("junction_zone", limit_ut=limit) for limit in (28, 40))
    assert [(one["overall_verdict"], one["limit_in_band"]) for one in (near, far)] == [
        ("met", "yes"),
        ("met", "no"),
    ]
    assert near["b_judged_band_ut"][0] < near["b_judged_ut"] < 28 < near["b_judged_band_ut"][1]
    assert "inside the uncertainty band" in near["judgements"][-1]
    assert "margin is smaller" in near["recommendation"]
    assert far["recommendation"] == "No mitigation is needed."


def test_the_electric_limit_can_lie_inside_its_band_too(table):
    given = {"table": table(overhead()), "limit_ut": 100, "house_x_m": 9, "samples": 200}
    *_, on_profile, at_house = verdict(**given, limit_kv_per_m=100).judgements
    for one in (on_profile, at_house):
        assert 0.8 * one.value < one.band[0] < one.value < one.band[1] < 1.2 * one.value
    close = verdict(**given, limit_kv_per_m=1.001e-3 * on_profile.value)
    assert close.overall == "met"
    assert "the electric field at 1 m above ground is between" in " ".join(close.sentences())


def test_a_tolerance_on_the_voltage_alone_scales_the_electric_field_and_not_the_magnetic(table):
    exact = ONLY_CURRENT | {"tolerance_current_percent": 0, "tolerance_voltage_percent": 8}
    found = verdict(table(overhead()), limit_ut=99, limit_kv_per_m=5, samples=2000, **exact)
    magnetic, electric = (np.divide(one.band, one.value) for one in found.judgements)
    assert_close(magnetic, [1, 1], 1e-6)
    assert_close(electric, [0.92, 1.08], 1e-3)


def test_a_bare_conductor_without_sag_varies_in_height_and_a_cable_does_not(table):
    only_sag = ONLY_CURRENT | {"tolerance_current_percent": 0, "tolerance_position_m": 1e-9}

    def band(y, more="", **given):
        path = table(f"x_m,y_m,current_a,shield_radius_m\n0,{y},100,{more}\n")
        return verdict(path, limit_ut=99, samples=2000, **only_sag | given).judgements[0].band

    # The sag is taken as 6 m, and 15 % of that is 0.9 m. The profile is 11 m below the wire.
    assert_close(band(12), wire_field(100, np.array([11.9, 10.1])), 1e-3)
    for fixed in (band(12, "0.03"), band(-10), band(12, tolerance_sag_percent=0)):
        assert_close(fixed, wire_field(100, 11), 1e-6)


def test_the_measured_line_does_not_pass_in_silence_a_limit_that_its_reading_exceeds(table):
    """Under this line 8.5 µT was measured, and we compute 7.7 µT."""
    rows = [f"{10.55 * k},12.58,456,{120 * k}" for k in (-1, 0, 1)]
    path = table("\n".join(["x_m,y_m,current_a,phase_deg", *rows]))
    assert assess(path, limit_ut=8.3)["limit_in_band"] == "yes"
