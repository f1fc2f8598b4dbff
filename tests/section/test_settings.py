"""The settings of a study that are kept as given, and those that are refused."""

import pytest
from helpers import assert_close
from section_cases import flat_circuit, places

from linefields.errors import InputError
from linestudy.studies.line import LineStudy, Parameters


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"samples": 5}, "at least 20"),
        ({"phase_objective": "places"}, "give --places"),
        ({"project": 1.10}, "must be text"),
        ({"frequency_hz": 0}, "DC lines"),
        ({"earthing_ohm": 5}, "needs soil_ohm_m"),
    ],
)
def test_impossible_settings_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        Parameters.read(given)


def test_the_head_of_the_report_is_kept_as_given():
    given = {"project": " 007 <b>", "author": "=Ö", "date": "01.03.2026"}
    assert Parameters.read(given).model_dump(exclude_unset=True) == given


def test_a_place_inside_a_conductor_is_refused_by_its_row(table):
    rooms = table(places("Room,30,1", "Nest,12,20"), "places.csv")
    with pytest.raises(InputError, match="row 3: the place 'Nest' lies inside the conductor 'C'"):
        Parameters.read({"table": "overhead_500kv", "places": rooms})


def test_a_profile_or_a_place_inside_a_cable_is_refused(study_rows, table):
    rows = flat_circuit(x=20, shield="0.03,0.0002,cross")
    with pytest.raises(InputError, match="passes through '1L'"):
        study_rows(rows, height_m=-1.48)
    with pytest.raises(InputError, match="inside the conductor '1M'"):
        study_rows(rows, places=table("name,x_m,height_m\nDuct,20.02,-1.5\n", "places.csv"))


def test_a_file_with_the_name_of_an_example_is_read_in_its_place(table, monkeypatch):
    monkeypatch.chdir(table("x_m,y_m,current_a\n7,11,500\n", "junction_zone").parent)
    assert_close(LineStudy(Parameters()).present.exposure.peak, 10e-6, 1e-8)
