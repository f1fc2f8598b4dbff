"""More depth or height, and how much of it would meet the limits."""

import re
from dataclasses import replace

import pytest
from helpers import assert_close
from section_cases import flat_circuit, study

from linestudy.section.model.corridor import Corridor
from linestudy.section.zones.profiles import exposure
from linestudy.studies.line import LineStudy, Parameters


def test_cables_go_down_and_wires_go_up_and_each_has_its_caveat(study_rows):
    mixed = study_rows(
        [*flat_circuit(), *flat_circuit("2", x=9, y=8)], extra_distance_m=2
    ).remedies["distance"]
    assert [c.y for c in mixed.line.conductors] == [-3.5] * 3 + [10] * 3
    assert ("Deeper" in mixed.caveat, "towers" in mixed.caveat) == (True, True)
    assert "towers" not in study_rows(flat_circuit()).remedies["distance"].caveat
    low = study_rows([*flat_circuit(), *flat_circuit("2", x=9, y=0.4)])
    assert "towards the profile" in low.remedies["distance"]


@pytest.mark.parametrize(
    ("heights", "direction"), [([-1.5], "depth"), ([8], "height"), ([-1.5, 8], "depth or height")]
)
def test_a_cable_needs_depth_and_an_overhead_line_needs_height(study_rows, heights, direction):
    rows = [row for y in heights for row in flat_circuit(str(y), y=y)]
    found = study_rows(rows, limit_ut=0.3)
    assert found.remedies["distance"].title == f"More {direction}"
    assert f" m more {direction} would meet" in found.recommendation()


def test_the_depth_that_is_offered_just_meets_the_limit():
    study = LineStudy(Parameters(limit_ut=10))
    step = float(re.search(r"([\d.]+) m would meet", study.remedies["distance"].description)[1])
    peaks = [
        exposure(Corridor([replace(c, y=c.y - s) for c in study.line.conductors], 50), 1, 1).peak
        for s in (step, step - 0.01)
    ]
    assert peaks[0] <= 10e-6 < peaks[1]


@pytest.mark.slow
def test_the_depth_that_is_offered_follows_the_rule():
    def offered(**given):
        note = study("junction_zone", **given).remedies["distance"].description
        return float(re.search(r"([\d.]+) m would meet", note)[1])

    assert_close(offered(preset="ukraine_urban"), offered(limit_ut=10) + 0.5, 1e-9)
    assert offered(preset="netherlands", house_x_m=20) < offered(limit_ut=0.4) - 10
    assert "Even 50 m" in study("junction_zone", limit_ut=0.01).remedies["distance"].description


def test_without_places_the_depth_is_offered_for_the_profile():
    notes = [
        study("junction_zone", **given).remedies["distance"].description
        for given in ({"preset": "italy_quality"}, {"limit_ut": 3})
    ]
    assert notes[0] == notes[1]
    assert "would meet the limit everywhere" in notes[0]


def test_a_depth_that_falls_just_short_is_not_offered(study_rows):
    at_most = study_rows(flat_circuit(y=-51.5)).present.exposure.peak
    note = study_rows(flat_circuit(), limit_ut=0.9e6 * at_most).remedies["distance"].description
    assert "Even 50 m would not meet" in note
