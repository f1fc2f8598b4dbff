"""The published presets, and a user's own file of them."""

import pytest
from section_cases import overhead, verdict

from linefields.errors import InputError
from linestudy.judging.presets import presets
from linestudy.studies.line import LineStudy, Parameters


def test_every_preset_says_where_it_applies_what_it_assumes_and_how_it_was_checked():
    assert all(p.where and p.current and p.checked and p.frequency_hz for p in presets().values())
    assumed = verdict("junction_zone", preset="italy_quality").conditions[-1]
    assert (assumed.id, assumed.place.parameter) == ("assumed-current", "preset")
    assert "rated current" in assumed.finding  # the preset's own words


def test_a_user_s_own_presets_are_read_from_a_file(table):
    own = table('[Mine]\nlimit_ut = 50\nheight_m = 0\nsource = "Our rule"\n', "own.toml")
    case = Parameters.read({"preset": "mine", "preset_file": own})
    assert case.limits_used() == {"limit_ut": 50, "limit_height_m": 0, "limit_kv_per_m": None}
    assert case.files()["preset_file"] == own
    assert LineStudy(case).verdict.sentences()[0].endswith("50 µT is exceeded (Our rule).")
    assert presets(own).keys() == {"mine", *presets()}
    own.write_text("[mine]\nlimit_ut = 99\n")
    assert verdict("junction_zone", preset="mine", preset_file=own).overall == "met"
    with pytest.raises(InputError, match=r"name the preset in it that applies \(mine\)"):
        Parameters.read({"preset_file": own})


def test_a_preset_s_height_holds_for_its_electric_limit_but_not_for_a_number(table):
    own = table("[mine]\nlimit_ut = 99\nlimit_kv_per_m = 0.8\nheight_m = 6", "own.toml")
    given = {"table": table(overhead()), "preset": "mine", "preset_file": own}
    assert verdict(**given).judgements[1].where == "at 6 m above ground"
    assert verdict(**given).overall == "exceeded"
    assert verdict(**given, limit_kv_per_m=0.8).overall == "met"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[a]\nlimit_ut = 1\nhieght_m = 0", "did you mean height_m"),
        ("[a]\nheight_m = 1\n[b]\nlimit_ut = -1", r"\[a\] needs limit_ut.*\[b\] limit_ut: must"),
        ('[a]\nlimit_ut = 1\napplies_at = "places"\nheight_m = 1', "their own heights"),
        ("[a]\nlimit_ut = 1\n[A]\nlimit_ut = 2", "given twice"),
        ("limit_ut = 1", "names its preset"),
        ("[a]\nlimit_ut = 1,5", "not a TOML file"),
        ("", "holds no preset"),
        ("[b]\nlimit_ut = 1", "there is no preset 'a'"),
        (None, "cannot be read"),
    ],
)
def test_a_bad_file_of_presets_is_refused_with_the_reason(table, tmp_path, content, words):
    path = tmp_path / "absent.toml" if content is None else table(content, "own.toml")
    with pytest.raises(InputError, match=words):
        Parameters.read({"preset": "a", "preset_file": path})
