"""Each limit is judged at the current that its rule names."""

import numpy as np
import pytest
from helpers import assert_close

from linestudy import LineSettings, LineStudy, SiteSettings, SiteStudy

HEAVY = "name,x_m,depth_m,current_a,phase\nA,-0.7,1.2,2500,A\nB,0,1.2,2500,B\nC,0.7,1.2,2500,C"


@pytest.fixture(params=["section", "site"])
def verdict(request, table):
    """The verdict on a heavily loaded cable with a house 9 m from it."""
    section = table(HEAVY, "cable.csv")
    if request.param == "section":
        given = {"table": section, "places": table("name,x_m,height_m\nhouse,9,1", "at.csv")}
        return lambda **more: LineStudy(LineSettings.read(given | more | {"samples": 40})).verdict
    given = {
        "route": table("east_m,north_m,section\n0,0,cable.csv\n0,90,cable.csv", "route.csv"),
        "places": table("name,east_m,north_m,height_m\nhouse,9,40,1", "at.csv"),
    }
    return lambda **more: SiteStudy(SiteSettings.read(given | more)).verdict


def test_the_italian_limit_of_exposure_is_not_judged_at_half_load(verdict):
    found = verdict(preset="italy_attention", load_factor=0.5)
    at_house, anywhere = found.judgements[:2]
    assert (found.overall, at_house.outcome) == ("exceeded", "met")
    assert round(1e6 * anywhere.value, 1) == 115.6


def test_a_load_factor_lowers_the_mean_field_and_never_the_highest(verdict):
    mean, highest = verdict(preset="italy_attention").judgements[:2]
    for factor in np.random.default_rng(6).uniform(0.05, 2, 6):
        scaled = verdict(preset="italy_attention", load_factor=factor).judgements
        assert_close(scaled[0].value, factor * mean.value, 1e-6)
        assert_close(scaled[1].value, max(factor, 1) * highest.value, 1e-4)
        if highest.band:
            assert_close(scaled[1].band, max(factor, 1) * np.array(highest.band), 1e-6)


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"preset": "icnirp_1998"}, True),
        ({"preset": "icnirp_2010"}, False),
        ({"limit_ut": 100}, False),
    ],
)
def test_a_limit_on_the_highest_current_that_holds_only_by_a_load_factor_is_named(
    verdict, given, said
):
    found = verdict(load_factor=0.5, **given)
    assert found.overall == "met"
    assert ("load-below-highest" in [one.id for one in found.conditions]) == said


def test_the_electric_limit_at_60_hz_is_not_above_the_guideline_s():
    assert 0.999 < LineSettings(preset="icnirp_2010_60hz").electric_limit / (250e3 / 60) <= 1
