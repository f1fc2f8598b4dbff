"""The figures of a line's report."""

import numpy as np
import pytest
from helpers import assert_close

from linefields.figures.style import RED
from linestudy.reports.figures import line as figures
from linestudy.studies.line import LineStudy, Parameters

pytestmark = pytest.mark.slow


def study(**parameters):
    return LineStudy(Parameters.read({"samples": 50} | parameters))


def words(plot):
    return [text.get_text() for text in plot.axes[0].texts if text.get_text()]


@pytest.mark.parametrize(("limit", "islands"), [(0.01, 1), (10, 1), (1500, 2), (2e4, 6)])
def test_the_whole_zone_is_drawn_with_every_island_and_its_dimensions(limit, islands):
    found = study(table="double_circuit_cable", limit_ut=limit)
    plot = figures.field_map(found)
    ax = plot.axes[0]
    edges = [line.get_xydata() for line in ax.lines if line.get_color() == RED]
    assert len(edges) == islands
    assert all(np.array_equal(edge[0], edge[-1]) for edge in edges)
    corners = np.array([ax.get_xlim(), ax.get_ylim()]).T
    drawn = np.vstack(
        [line.get_xydata() for line in ax.lines if line.get_color() == RED]
        + [t.xy for t in ax.texts[1:]]
    )
    assert ((corners[0] < drawn) & (drawn < corners[1])).all()

    ground, *dimensions = words(plot)
    assert ground == "Ground"
    printed = np.array([float(text[:-2].replace("−", "-")) for text in dimensions])
    excess = printed - [*found.zone.distances(found.centre), found.zone.top]
    assert ((excess >= 0) & (excess <= 0.01)).all()


def test_places_are_numbered_by_rank_and_a_far_one_does_not_shrink_the_zone(table):
    places = table("name,x_m,height_m\nFar,900,1\nFence,-6,0\nPorch,3,2\n", "places.csv")
    plot = figures.field_map(study(table="double_circuit_cable", limit_ut=3, places=places))
    ranks = {t.get_text(): t.xy for t in plot.axes[0].texts if t.get_text().isdigit()}
    assert ranks == {"1": (3, 2), "2": (-6, 0)}
    assert plot.axes[0].get_xlim()[1] < 20


def test_the_profile_is_drawn_at_the_height_of_the_rule_and_inside_its_band():
    numbers = figures.profiles(study(preset="ukraine_urban", load_factor=0.35)).numbers
    judged = numbers["at_a_height_of_0.5_m_flux_density_ut"]
    assert_close(
        [judged.max(), numbers["at_a_height_of_1_m_flux_density_ut"].max()], [14.41, 9.39], 1e-3
    )
    assert np.array_equal(numbers["band_x_m"], numbers["across_the_line_x_m"][::4])
    assert (numbers["band_5_percent_flux_density_ut"] < judged[::4]).all()
    assert (judged[::4] < numbers["band_95_percent_flux_density_ut"]).all()


def test_the_curve_of_a_line_that_may_flow_either_way_is_the_worst_case(tower):
    found = study(**tower)
    numbers = figures.remedies(found).numbers
    x = numbers["across_the_line_x_m"]
    cases = [case.scenario.line.profile(x)["b_ut"] for case in found.load_cases]
    assert_close(numbers["as_it_is_flux_density_ut"], np.max(cases, axis=0), 1e-9)
