"""The soil and the bonded length of a route."""

import numpy as np
import pytest
from helpers import assert_close
from route_cases import csv, studied, written

from linestudy import Corridor, Route

HEADER = "east_m,north_m,section"
COLUMNS = "name,x_m,y_m,current_a,phase,diameter_mm,resistance_ohm_per_km,bonding"
PHASES = list(zip("ABC", (-1, 0, 1), strict=True))
CABLES = [(name, k / 4, -1.3, 800, name, 35, None, None) for name, k in PHASES]
WIRES = [(name, 7 * k, 20 + 2 * k, 800, name, 30, None, None) for name, k in PHASES]
SECTIONS = {
    "continuity conductor": [*CABLES, ("ECC", 0.15, -1.2, None, None, 18, 0.08, "both_ends")],
    "earth wire": [*WIRES, ("E", -5, 28, None, None, 12, 0.2, "both_ends")],
    "residual current": WIRES[:2],
}


@pytest.mark.parametrize("soil", [1, 100, 10_000])
@pytest.mark.parametrize("name", SECTIONS)
def test_a_straight_route_over_a_soil_has_the_field_of_its_section(table, name, soil):
    section = Corridor.read(table(csv(COLUMNS, SECTIONS[name]), "one.csv"), soil_ohm_m=soil)
    ahead, right = np.array([0.6, 0.8]), np.array([0.8, -0.6])
    rows = [(*(ahead * along), "one") for along in (0, 40, 300)]
    route = Route.read(written(table, csv(HEADER, rows)), soil_ohm_m=soil)
    x = np.array([-600, -90, -13, 2, 13, 90, 600.0])
    along = np.linspace(-900, 900, len(x))
    places = np.column_stack([np.outer(x, right) + np.outer(along, ahead), np.ones(len(x))])
    np.testing.assert_allclose(route.b_ut(places), section.profile(x)["b_ut"], rtol=1e-4)


def test_a_line_in_two_pieces_has_the_earth_currents_of_the_whole(table):
    table(csv(COLUMNS, SECTIONS["earth wire"]), "one.csv")
    whole = csv(HEADER, [(0, -200, "one"), (0, 200, "one")])
    ends = [("a", -200, None), ("a", 0, "stops"), ("b", 0, "stops"), ("b", 200, None)]
    pieces = csv(f"line,{HEADER},end", [(name, 0, at, "one", end) for name, at, end in ends])
    places = [(150, north, 1) for north in (-500, 0, 80)]
    found = [Route.read(written(table, one), soil_ohm_m=30).b_ut(places) for one in (whole, pieces)]
    assert_close(*found, 1e-6)


def bonded(table, reach, **parameters):
    """A bay in a trefoil whose shields are bonded, listed to `reach` m on either side."""
    header = "name,x_m,y_m,current_a,phase,shield_diameter_mm,shield_resistance_ohm_per_km,bonding"
    layouts = {
        "bay": [(k / 2, -1.5) for k in (-1, 0, 1)],
        "trench": [(-0.06, -1.4), (0, -1.296), (0.06, -1.4)],
    }
    for name, spots in layouts.items():
        rows = [(p, *at, 800, p, 90, 0.2, "both_ends") for p, at in zip("ABC", spots, strict=True)]
        table(csv(header, rows), f"{name}.csv")
    half = [(reach, "trench"), (8, "trench"), (5, "bay")]
    rows = [(0, -at, name) for at, name in half] + [(0, at, name) for at, name in half[::-1]]
    return studied(table, csv(HEADER, rows), height_m=0.5, **parameters)


def test_with_a_bonded_length_it_does_not_matter_how_much_trench_is_listed(table):
    whole = bonded(table, 300).route.currents
    for reach in np.random.default_rng(5).uniform(9, 300, 5):
        assert_close(bonded(table, reach, bonded_length_m=600).route.currents, whole, 1e-12)


def test_the_mean_shield_current_is_close_to_that_of_the_sections_in_series(table):
    study = bonded(table, 20, bonded_length_m=600)
    trench, bay = (study.route.lines[0].stations[k].section for k in (0, 2))
    shields, cores = np.zeros((3, 3), complex), np.zeros((3, 3), complex)
    for section, length in ((trench, 587), (bay, 13)):
        apart = np.linalg.norm(section.positions[:, None] - section.positions, axis=2)
        reactance = 2j * np.pi * 50 * 2e-7 * np.log(1 / (apart + 0.045 * np.eye(3)))
        cores += length * reactance
        shields += length * (reactance + 2e-4 * np.eye(3))
    system = np.block([[shields, -np.ones((3, 1))], [np.ones(3), 0]])
    induced = np.linalg.solve(system, np.append(-cores @ bay.feeds, 0))[:3]
    # A mean of currents is an approximation, and the manual states this 1 %.
    assert_close(study.route.currents[0], bay.feeds + induced, 0.01)


@pytest.mark.parametrize(
    ("given", "overall", "kinds"),
    [
        ({"limit_ut": 30}, "undecided", ["bonded-length-unknown"]),
        ({"limit_ut": 30, "bonded_length_m": 600}, "exceeded", []),
        ({"limit_ut": 30, "bonded_length_m": 40}, "met", []),
        ({"limit_ut": 34}, "met", []),
        ({"limit_ut": 34, "bonded_length_m": 30}, "undecided", ["longer-than-bonded"]),
    ],
)
def test_an_unknown_bonded_length_is_a_doubt_only_if_it_matters(table, given, overall, kinds):
    verdict = bonded(table, 20, **given).verdict
    assert (verdict.overall, [one.id for one in verdict.findings]) == (overall, kinds)
