"""The cases with which the chapter `your_site` teaches loops: the paper's rig, and the bay."""

from copy import copy
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from linefields.fields import segments
from linefields.fields.arrays import Real, points_at
from linefields.fields.inductance import sides
from linefields.fields.phasors import resultant, three_phase
from linefields.papers import single_loop
from linestudy.design import Design, DesignParameters, design_loops
from linestudy.design.reasons import least_possible
from linestudy.judging.verdict import Requirement
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.site.geometry import RouteLine, Station
from linestudy.site.model.loops import Core, Loop, loop_currents, loop_segments
from linestudy.site.model.route import Route, Segments
from linestudy.site.survey.plane import peak

from .routes import HEIGHT, TAPER

#: The paper's rig, whose cross-section is also that of the example's bay.
RIG = single_loop.Parameters()
_DEPTH = RIG.reference_height_m - HEIGHT
_LOOP_HEIGHT = RIG.loop_height_m - _DEPTH
#: The length in m that the cross-section advises for the bay, for 10 µT along 30 m.
ADVISED_LENGTH = 33.5
#: The limit in T for which the chapter designs a loop.
LIMIT = 9e-6
#: The margins of the designs that are compared, in standard deviations, and the builds of each.
_MARGINS = (3.0, 2.3, 1.6, 0.8, 0.0)
_BUILDS = 500


def _cable(name: str, x: float, current: complex) -> Conductor:
    return Conductor(x, -_DEPTH, name, current=abs(current), phase=float(np.angle(current)))


def rig_route() -> Route:
    """The rig's line, whose cables are joined to each other at both ends."""
    half, spacing, feeds = (
        single_loop.RIG_LINE_LENGTH / 2,
        RIG.spacing_m,
        three_phase(RIG.current_a),
    )
    flat = Corridor(map(_cable, "ABC", (-spacing, 0, spacing), feeds), RIG.frequency_hz)
    lines = [RouteLine("rig", [Station(0, -half, flat), Station(0, half, flat)], (True, True))]
    for x, feed in ((-spacing, feeds[0]), (spacing, feeds[2])):
        link = Corridor([_cable("link", 0, feed)], RIG.frequency_hz)
        for ends in (((0, -half), (x, -half)), ((x, half), (0, half))):
            stations = [Station(east, north, link) for east, north in ends]
            lines.append(RouteLine(f"link {len(lines)}", stations, (True, True)))
    return Route(lines, RIG.frequency_hz)


def outline(north: Real, half_widths: Real) -> Real:
    """Map corners of a level loop at the rig's height, north along its east side and back."""
    east_side = points_at(half_widths, north, _LOOP_HEIGHT)
    return np.vstack([east_side, east_side[::-1] * [-1, 1, 1]])


def rectangle(length: float) -> Real:
    """The corners of the paper's loop, centred on the map's origin."""
    return outline(np.array([-length, length]) / 2, np.full(2, RIG.loop_half_width_m))


def following(length: float) -> Real:
    """The corners of a loop that is everywhere 1.5 times as wide as the example's cables lie."""
    stations = np.array([-5 - TAPER, -5, 5, 5 + TAPER])
    north = np.unique(np.r_[-length / 2, stations.clip(-length / 2, length / 2), length / 2])
    return outline(north, 1.5 * np.interp(north, stations, [0.1, 0.5, 0.5, 0.1]))


def papers_loop(route: Route, length: float) -> Loop:
    """The paper's rectangle, with the cores of its Eq. (7) on the route's first three cables."""
    a, c = single_loop.core_inductances(RIG.but(loop_length_m=length))
    sizes = np.full(4, 2 * RIG.loop_radius), np.full(4, RIG.loop_resistance)
    return Loop("1", route.local(rectangle(length)), *sizes, (Core(0, 2, c), Core(3, 0, -a)))


def _carrying(route: Route, corners: Real, current: complex) -> Segments:
    return Segments(*sides(route.local(corners)), np.full(len(corners), current))


def rig_factor(extra: Segments | None) -> float:
    """The shielding factor over the middle of the rig."""
    route = rig_route()
    middle = route.local([[0, 0, HEIGHT]])
    return float(route.worst_field(middle)[0] / route.worst_field(middle, extra)[0])


class Best(NamedTuple):
    """A loop's current in A that gives the lowest peak, and that peak in µT."""

    current: complex
    peak: float


def best_current(route: Route, corners: Real) -> Best:
    """The best that any cores could make of a loop with these map corners in the example's bay.

    The bay is symmetric, so a quarter of the plane is enough, and the best current is opposite
    in phase to the β current.
    """
    north = np.arange(0, corners[:, 1].max() + 8, 0.1)
    points = route.local(points_at(np.arange(0, 3, 0.1)[:, None], np.r_[north, 1e3], HEIGHT))
    bare = route.magnetic_field(points)[0]
    unit = segments.magnetic_field(*_carrying(route, corners, -1j), points)
    found = minimize_scalar(
        lambda size: 1e6 * resultant(bare + size * unit).max() + 1e-6 * size,
        bounds=(0, 1000),
        method="bounded",
    )
    return Best(-1j * found.x, 1e6 * float(resultant(bare + found.x * unit).max()))


@cache
def best_peaks() -> tuple[Real, Real, Real]:
    """Lengths in m, and the lowest peak in µT of a rectangle and of a tapered loop of each."""
    route, lengths = Route.read("joint_bay"), np.r_[np.arange(8, 20, 0.25), 20:35]
    plain, tapered = (
        np.array([best_current(route, shape(length)).peak for length in lengths])
        for shape in (rectangle, following)
    )
    return lengths, plain, tapered


@cache
def bay_design() -> Design:
    """The loop that is designed for the example's bay."""
    rule = Requirement("B", LIMIT, HEIGHT, "")
    return design_loops(Route.read("joint_bay"), [], DesignParameters(), [rule])


@cache
def margin_costs() -> tuple[Real, Real]:
    """The loss in W of designs for the bay with a growing margin, and the % of builds that pass."""
    search, rows = copy(bay_design().added[0].search), []
    for margin in _MARGINS:
        search.with_margin(margin)
        rows.append((search.loss, 100 * (search.builds(_BUILDS).fields[:, 0] <= LIMIT).mean()))
    losses, shares = np.array(rows[::-1]).T
    return losses.round(), shares.round()


def profiles(north: Real) -> dict[str, Real]:
    """The largest field across the line in µT at each north in m, for each loop of the chapter."""
    route, (lengths, plain, _) = Route.read("joint_bay"), best_peaks()
    best = rectangle(lengths[plain.argmin()])
    extras = {
        "No loop": None,
        f"Advised rectangle, {ADVISED_LENGTH:g} m": loop_segments(
            route, [papers_loop(route, ADVISED_LENGTH)]
        ),
        "Best rectangle": _carrying(route, best, best_current(route, best).current),
        "Designed loop": loop_segments(route, bay_design().loops),
    }
    points = route.local(points_at(np.arange(0, 3, 0.05), north[:, None], HEIGHT))
    return {
        name: 1e6 * route.worst_field(points, extra).reshape(len(north), -1).max(axis=1)
        for name, extra in extras.items()
    }


def findings() -> dict[str, float]:
    """The numbers that the chapter's text quotes about loops, in m, A, W and µT."""
    rig, bay, (lengths, plain, tapered) = rig_route(), Route.read("joint_bay"), best_peaks()
    on_rig, advised = [papers_loop(rig, RIG.loop_length_m)], [papers_loop(bay, ADVISED_LENGTH)]
    target, (losses, shares) = single_loop.target_current(RIG), margin_costs()
    confirmation = bay_design().confirmation
    assert confirmation is not None
    found = {
        "rig_target_a": abs(target),
        "rig_current_a": float(abs(loop_currents(rig, on_rig)[0, 0])),
        "rig_whole_factor": rig_factor(loop_segments(rig, on_rig)),
        "rig_target_factor": rig_factor(_carrying(rig, rectangle(RIG.loop_length_m), target)),
        "rig_infinite_factor": float(single_loop.finite_loop_factor(RIG, RIG.loop_length_m)),
        "advised_length_m": ADVISED_LENGTH,
        "advised_section_ut": 1e6 * float(single_loop.field(RIG, target)),
        "advised_peak_ut": 1e6 * peak(bay, HEIGHT, loop_segments(bay, advised)).field,
        "rectangle_length_m": float(lengths[plain.argmin()]),
        "rectangle_peak_ut": float(plain.min()),
        "tapered_peak_ut": float(tapered.min()),
        "least_possible_ut": 1e6 * least_possible(bay, bay.local([[0, 0, HEIGHT]])),
        "designed_loss_w": bay_design().added[0].loss,
        "designed_pass_percent": 100 * float(confirmation.passes.mean()),
        "designed_wrong_order_ut": 1e6 * (bay_design().field_with_other_order or 0.0),
        "no_margin_loss_w": float(losses[0]),
        "no_margin_pass_percent": float(shares[0]),
        "designed_cores_off_ut": 1e6 * (bay_design().field_with_cores_off or 0.0),
    }
    # A searched peak is not sure of its fifth digit on every machine.
    return {key: float(f"{value:.4g}") for key, value in found.items()}
