"""Closer spacing, down to a trefoil of touching cables."""

import re
from itertools import combinations

import numpy as np
import pytest
from helpers import assert_close
from section_cases import flat_circuit, study

from linestudy.studies.line import assess

HOUSE = {"limit_ut": 1, "applies_at": "places", "house_x_m": 6}


def cables(spacing=0.25, shield="80", overall="", depths=(1.3, 1.3, 1.3)):
    header = "name,x_m,depth_m,current_a,phase,shield_diameter_mm,overall_diameter_mm"
    rows = [
        f"{name},{k * spacing},{depth},800,{name},{shield},{overall}"
        for k, name, depth in zip((-1, 0, 1), "ABC", depths, strict=True)
    ]
    return "\n".join([header, *rows])


def test_a_closer_trefoil_is_advised_before_a_loop_that_only_just_passes(table):
    found = assess(table(cables()), samples=0, **HOUSE)
    assert found["measures_advised"][:2] == ["closer", "loop"]
    assert found["recommendation"].startswith("The measure “Closer spacing” meets")
    assert (found["trefoil_verdict"], found["closer_verdict"]) == ("exceeded", "met")
    # Far from a trefoil of side s, B = √(3/2) μ0 I s / (2π d²); its centre is 1.37 m deep.
    assert_close(found["closer_b_house_ut"], np.sqrt(1.5) * 0.2 * 800 * 0.12 / (36 + 2.37**2), 0.01)
    assert found["loop_length_m"] == [29.6]
    assert 0.99 < found["loop_finite_b_judged_ut"] <= 1


@pytest.mark.parametrize(
    ("shield", "overall", "side"), [("80", "95", 0.095), ("80", "", 0.12), ("", "", 0.2)]
)
def test_the_side_is_the_cable_s_diameter_and_any_assumption_is_stated(
    table, shield, overall, side
):
    closer = study(table(cables(shield=shield, overall=overall)), **HOUSE).remedies["closer"]
    places = closer.line.positions
    assert_close([np.hypot(*(a - b)) for a, b in combinations(places, 2)], side, 1e-9)
    assert_close(places[:, 1].max(), -1.3, 1e-12)
    assert ("lacks an overall diameter" in closer.caveat) == (not overall)


def test_the_spacing_that_is_offered_just_meets_the_limit(table):
    note = study(table(cables()), **HOUSE).remedies["closer"].description
    spacing = float(re.search(r"present formation, a spacing of ([\d.]+) m", note)[1])
    verdicts = [study(table(cables(s)), **HOUSE).verdict.overall for s in (spacing, spacing + 0.01)]
    assert verdicts == ["met", "exceeded"]


def test_a_trefoil_is_offered_when_no_flat_spacing_is_enough(table):
    given = HOUSE | {"limit_ut": 0.7}
    note = study(table(cables()), **given).remedies["closer"].description
    side = float(re.search(r"In a trefoil, a side of ([\d.]+) m", note)[1])
    trefoils = [study(table(cables(s)), **given).remedies["trefoil"] for s in (side, side + 0.01)]
    assert [one.meets for one in trefoils] == [True, False]


@pytest.mark.parametrize("limit_ut", [0.1, 5])
def test_no_spacing_is_offered_if_none_is_enough_or_none_is_needed(table, limit_ut):
    closer = study(table(cables()), **HOUSE | {"limit_ut": limit_ut}).remedies["closer"]
    assert "enough" not in closer.description


def test_a_wide_trefoil_is_drawn_together_too(table):
    wide = table(cables(0.25, depths=(1.733, 1.3, 1.733)))
    found = study(wide, **HOUSE)
    assert "not yet a trefoil" in found.remedies["trefoil"]
    assert found.remedies["closer"].meets


def test_touching_cables_and_bare_wires_are_not_drawn_together(table, study_rows):
    assert "as close as" in study(table(cables(0.1)), **HOUSE).remedies["closer"]
    assert "insulation" in study_rows(flat_circuit(y=8)).remedies["closer"]


def test_the_advice_warns_where_unbalance_could_undo_it(table):
    far, near = (
        study(table(cables()), samples=200, **given).recommendation()
        for given in (HOUSE, {"limit_ut": 10})
    )
    assert ("unbalance" in far, "unbalance" in near) == (True, False)
