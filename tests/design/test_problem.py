"""The search's own model, objective and constraints, checked by the model of the site."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close

from linestudy.design import DesignParameters, guesses
from linestudy.design.bay import Bay, Excess, Rule, Spots, Task, nearest_cables
from linestudy.design.builds import sample_builds
from linestudy.design.loads import Loads
from linestudy.design.problem import NARROWEST, SHORTEST, Check, Conductors, Problem
from linestudy.design.spread import Spread
from linestudy.design.trench import ALONG, HEIGHTS, LEFT_HEIGHT, LEFT_X, RIGHT_X
from linestudy.design.trials import Trials
from linestudy.design.unknowns import SLACK, Unknowns
from linestudy.site.model.loops import loop_losses, loop_segments
from linestudy.site.model.route import Route

ROUTE = Loads(Route.read("joint_bay"))
POINTS = ROUTE.local([[0, 0, 0.5], [1, 6, 0.5], [-2, -9, 0.5]])
AIM, RESISTANCE = 9e-6, 8e-5


def exact_at(problem, x):
    loops = problem.unknowns.loops(x, RESISTANCE)
    problem.trials.make_exact(loops)
    return loops


@pytest.fixture(scope="module")
def problem():
    """Two loops in the example bay, of which the second lies 0.4 m below the first."""
    task = Task(ROUTE, [Rule(AIM, 0.5)], np.empty((0, 3)), DesignParameters())
    excess = Excess(POINTS[0], float(ROUTE.worst_field(POINTS)[0]), 0)
    bay = Bay(task, [], excess, *nearest_cables(task, excess))
    upper = guesses.single_loops(bay)[0]
    lower = replace(upper, knots=upper.knots.copy())
    lower.knots[:, HEIGHTS] -= 0.4
    unknowns = Unknowns(bay, [upper, lower])
    trials = Trials(ROUTE, [], unknowns.loops(unknowns.start, RESISTANCE), task.places, bay.copper)
    prices = {"loss_scale": 128.0, "slack_price": 50.0, "spare_clearance": 0.0}
    checks = [Check(0, np.arange(3), np.full(3, AIM), np.zeros(3))]
    copper = Conductors(RESISTANCE, np.zeros(2), np.zeros(2))
    return Problem(unknowns, trials, task.case, copper, POINTS, checks, None, **prices)


@pytest.fixture
def x(problem):
    """The first guess, with unlike cores on every wire."""
    unknowns = problem.unknowns
    x = unknowns.start.copy()
    x[unknowns.is_core] = np.random.default_rng(0).uniform(0, 0.2, unknowns.is_core.sum())
    exact_at(problem, x)
    return x


def test_the_loss_and_the_field_are_those_of_the_sites_own_model(problem, x):
    loops = exact_at(problem, x)
    found = problem.performance(x[None], problem.geometry(x[None]))
    assert_close(found.loss[0], loop_losses(ROUTE, loops).sum(), 1e-6)
    field = ROUTE.worst_field(POINTS, loop_segments(ROUTE, loops))
    assert_close(AIM * found.shares[0], field, 1e-6)


def test_a_small_margin_adds_its_share_of_the_standard_deviation_of_sampled_builds(problem, x):
    loops, deviations = exact_at(problem, x), problem.case.deviations
    spread = Spread(problem.trials, loops, deviations.position)
    wary = replace(problem, spread=spread, checks=[problem.checks[0]._replace(margin=0.01)])
    plain, raised = (one.performance(x[None], one.geometry(x[None])) for one in (problem, wary))
    spots = [Spots(point[None], np.zeros(1), np.zeros((1, 2, 3))) for point in POINTS]
    builds = sample_builds(ROUTE, loops, [0, 1], spots, deviations, count=1000, seed=0)
    # So many builds know their standard deviation to about 2 %.
    assert_close(AIM * (raised.shares - plain.shares)[0] / 0.01, builds.fields.std(axis=0), 0.07)


def test_trials_that_share_most_of_their_sides_give_what_each_gives_alone(problem, x):
    trials = np.vstack([x, x + 0.05 * np.eye(len(x))[::7]])
    alone = np.vstack([problem.evaluate(trial[None], None) for trial in trials])
    assert_close(problem.evaluate(trials, None), alone, 1e-6)


def test_slack_eases_only_the_field_and_costs_its_price(problem, x):
    eased = np.where(problem.unknowns.kinds == SLACK, 0.1, x)
    without, with_slack = problem.evaluate(np.vstack([x, eased]), None)
    objective, field, others = np.split(with_slack - without, [1, 1 + len(POINTS)])
    assert_close(objective[0], 0.1 * problem.slack_price, 1e-9)
    assert_close(field, np.full(len(POINTS), 0.1), 1e-9)
    assert np.abs(others).max() < 1e-12


def test_the_margins_of_size_are_measured_between_the_loops_corners(problem, x):
    *_, spacings, widths = problem.shape_constraints(x[None], problem.geometry(x[None]))
    right, left_backwards = np.split(problem.unknowns.corners(x)[-1], 2)
    assert_close(widths[0] + NARROWEST, np.linalg.norm(right - left_backwards[::-1], axis=1), 1e-9)
    assert_close(spacings[0] + SHORTEST, np.diff(right[:, 1]), 1e-9)  # the line runs north


@pytest.mark.parametrize(
    ("column", "moved_corners", "direction"),
    [
        (ALONG, range(8), (0, 1, 0)),
        (RIGHT_X, range(4), (1, 0, 0)),
        (LEFT_X, range(4, 8), (1, 0, 0)),
        (LEFT_HEIGHT, range(4, 8), (0, 0, 1)),
    ],
)
def test_each_column_moves_the_side_that_it_names(problem, x, column, moved_corners, direction):
    unknowns = problem.unknowns
    one_metre = (unknowns.kinds == column) / unknowns.scales
    expected = np.zeros((8, 3))
    expected[moved_corners] = direction
    shifts = unknowns.corners(x + one_metre)[0] - unknowns.corners(x)[0]
    assert np.abs(shifts - expected).max() < 1e-9
