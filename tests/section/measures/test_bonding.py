"""Bonding the shields of a circuit at both ends."""

import pytest
from helpers import assert_close
from section_cases import JUNCTION, flat_circuit, study


@pytest.mark.slow
def test_the_measures_keep_the_soil_and_the_load(table):
    given = {"soil_ohm_m": 1, "load_factor": 0.5, "house_x_m": 200}
    bonded = study(table(JUNCTION.replace("single_point", "both_ends")), **given).present
    assert_close(
        study("junction_zone", **given).remedies["bonding"].at_house, bonded.at_house, 1e-9
    )
    in_free_space = study("junction_zone", load_factor=0.5, house_x_m=200).remedies["bonding"]
    assert abs(in_free_space.at_house / bonded.at_house - 1) > 0.1


def test_shields_of_unknown_resistance_are_not_bonded(study_rows):
    assert (
        "with radius and resistance"
        in study_rows(flat_circuit(shield="0.03,,")).remedies["bonding"]
    )
