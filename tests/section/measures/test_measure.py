"""What holds for every measure: its losses, the room that it needs and its verdict."""

import re

import pytest
from helpers import assert_close
from section_cases import JUNCTION, double_circuit, doubt_ids, flat_circuit, study

from linefields.papers import bonded_shields, single_loop
from linestudy.studies.line import assess


def test_the_remedies_match_their_chapters():
    found = assess("junction_zone", height_m=0.5, house_x_m=0)
    flat, loop = (
        bonded_shields.results(bonded_shields.Parameters()),
        single_loop.results(single_loop.Parameters()),
    )
    assert_close(found["bonding_b_house_ut"], flat["field_bonded_ut"], 1e-10)
    assert_close(found["bonding_added_loss_w_per_m"], flat["shield_loss_w_per_m"], 1e-10)
    assert_close(found["b_house_ut"] / found["loop_b_house_ut"], loop["shielding_factor"], 1e-10)
    assert_close(found["loop_added_loss_w_per_m"], loop["loop_loss_w_per_m"], 1e-10)
    assert found["phase_order_b_peak_ut"] is None


def test_a_measure_adds_only_the_losses_that_were_not_there_before(study_rows):
    found = study_rows(flat_circuit(shield="0.03,0.0002,both_ends"))
    trefoil, deeper = found.remedies["trefoil"], found.remedies["distance"]
    before, after = (
        sum(row["loss_w_per_m"] for row in one.line.currents()) for one in (found, trefoil)
    )
    assert after < before
    assert_close(trefoil.added_loss, after - before, 1e-9)
    assert abs(deeper.added_loss) < 1e-9 * before


def test_a_remedy_with_no_room_says_so(table):
    found = assess(table(JUNCTION + "pipe,,0.75,-1.2,,,,,,\n"))
    assert found["loop_b_peak_ut"] is None
    assert "no room" in found["loop_note"]


def test_a_measure_that_would_pass_through_a_place_does_not_apply(table):
    tunnel = table("name,x_m,height_m\nTunnel,0,-2.5\n", "places.csv")
    assert "through “Tunnel”" in study("junction_zone", places=tunnel).remedies["distance"]


@pytest.mark.slow
def test_a_measure_that_leaves_the_electric_field_too_high_does_not_pass(table):
    line = table(double_circuit("forward", "forward", kilovolts=500))
    found = study(line, limit_ut=100, limit_kv_per_m=2)
    assert [one.outcome for one in found.measures] == ["exceeded"] * 2
    assert all(one.caveat.startswith("The electric field") for one in found.measures)
    step = float(re.search(r"([\d.]+) m more height would meet", found.recommendation())[1])
    raised = [
        study(line, limit_ut=100, limit_kv_per_m=2, extra_distance_m=s).remedies["distance"].meets
        for s in (step, step - 0.01)
    ]
    assert raised == [True, False]


def test_no_measure_passes_while_the_input_is_in_doubt():
    found = study("junction_zone", frequency_hz=60)
    loop = found.remedies["loop"]
    assert loop.verdict.share < 1
    assert (loop.outcome, loop.meets) == ("undecided", False)
    assert doubt_ids(loop.findings()) == ["limit-of-other-frequency"]
    assert "doubts about the input" in loop.caveat
    assert found.recommendation().startswith("None of the measures")
