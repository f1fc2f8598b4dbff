"""The numbers behind the ledger and the prose: the fit, and both rules at real limits."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ...fields import search
from ...fields.arrays import Real
from ...fields.phasors import beta_current
from .exact import exact_length, field, infinite_loop_field, worst_field
from .model import (
    Length,
    Parameters,
    corrected_length,
    dipole_field,
    filament_field,
    gamma_closed,
    gamma_fit,
    gamma_paper,
    paper_length,
    paper_overhang,
    required_gamma,
)

#: The areas for which the ledger tries the paper's rule: their distance and length, in m.
RULE_CASES = {f"at_{b}_m": (b, 30) for b in (13, 10, 8, 6)}
RULE_CASES |= {"for_long_area": (12, 100), "for_short_area": (10, 10)}


class ErrorMap(NamedTuple):
    """Both rules against the exact length; the tables have a row per limit."""

    distances: Real
    limits_ut: Real
    gammas: Real
    #: Per cent by which each rule is longer than needed; NaN where a length does not exist.
    paper: Real
    corrected: Real


def _lengths_by(rule: Callable[[Parameters], Length], cases: list[Parameters]) -> Real:
    """A rule's length for each case in m, with NaN where it gives none."""
    return np.array([rule(case).metres for case in cases], dtype=float)


def _lengths_for_limits(case: Parameters, limits_ut: Real) -> Real:
    """`exact_length` for many limits, read from one curve of field against length.

    It is for loops that are about as long as the area, or longer. NaN marks a limit that needs
    no loop, or that no length meets.
    """
    lengths = case.area_length_m + 2 * case.distance_m * np.sinh(np.linspace(-1, 4, 141))
    lengths = np.r_[0, lengths[lengths > 0]]
    lowest_so_far = np.minimum.accumulate(1e6 * worst_field(case, lengths))
    fields, first = np.unique(lowest_so_far, return_index=True)
    found = np.interp(np.log(limits_ut), np.log(fields), lengths[first], left=np.nan, right=np.nan)
    return np.asarray(found)


@cache
def error_map() -> ErrorMap:
    """The chapter's example at other distances, and at limits that are in use."""
    distances, limits = np.geomspace(3, 20, 56), np.geomspace(0.2, 5, 56)
    columns = []
    for distance in distances:
        case = Parameters().but(distance_m=distance)
        cases = [case.but(limit_ut=limit) for limit in limits]
        gammas = np.array([required_gamma(one) for one in cases], dtype=float)
        needed = np.where(gammas >= 0.5, _lengths_for_limits(case, limits), np.nan)
        rules = (_lengths_by(rule, cases) for rule in (paper_length, corrected_length))
        columns.append([gammas, *(100 * (lengths / needed - 1) for lengths in rules)])
    return ErrorMap(distances, limits, *np.transpose(columns, (1, 2, 0)))


def best_slopes() -> tuple[float, float]:
    """Slopes of the least-squares and the minimax fit of the form of Eq. (6), for u ≥ 0."""
    from scipy.optimize import minimize_scalar  # slow to load, and not needed to study a line

    u = np.linspace(0, 1, 2001)  # beyond the knee the gap does not depend on the slope

    def squares(slope: float) -> float:
        return float(np.trapezoid((gamma_fit(u, slope) - gamma_paper(u)) ** 2, u))

    fits = [
        minimize_scalar(cost, bounds=(0.6, 1), options={"xatol": 1e-8}) for cost in (squares, _gap)
    ]
    return float(fits[0].x), float(fits[1].x)


def _gap(slope: float) -> float:
    """Largest gap between a fit and Eq. (3) up to the fit's knee."""
    u = np.linspace(0, 0.5 / slope, 2001)
    return float(np.abs(gamma_fit(u, slope) - gamma_paper(u)).max())


def _fit_evidence() -> dict[str, float]:
    place, peak = search.zoom(gamma_paper, np.array([1.0]), np.array([3.0]), passes=12)
    u = np.linspace(0, 5, 5001)
    gaps = gamma_fit(u) - gamma_paper(u)
    return {
        "gamma_far": float(gamma_paper(1e6)),
        "gamma_peak": float(peak[0]),
        "shortfall_place": float(place[0]),
        "worst_gap_place": float(u[np.abs(gaps).argmax()]),
        "gap_at_peak": float(gaps.min()),
        "gap_at_knee": float(gaps.max()),
    }


def _field_evidence() -> dict[str, float]:
    """Largest errors of Eq. (4) at P for overhangs up to 2b, in per cent of the line's field."""
    case = Parameters()
    u, b, area = np.linspace(0, 2, 201), case.distance_m, case.area_length_m
    estimates = np.abs([dipole_field(case, gamma) for gamma in gamma_paper(u)])
    references = {
        "estimate_against_filaments": np.abs(filament_field(case, u * b)),
        "estimate_against_closed_loop": field(case, area + 2 * u * b, b, area / 2),
    }
    unshielded = float(field(case, 0, b, 0))
    return {
        key: float(100 * np.abs(estimates - reference).max() / unshielded)
        for key, reference in references.items()
    }


def _rule_evidence() -> dict[str, float]:
    """Per cent by which the rule's length and overhang are short, and the field left in µT."""
    found = {}
    for name, (distance, area) in RULE_CASES.items():
        case = Parameters().but(distance_m=distance, area_length_m=area)
        ruled, needed = paper_length(case).metres or 0.0, exact_length(case).metres or 0.0
        found[f"short_{name}"] = 100 * (1 - ruled / needed)
        found[f"overhang_short_{name}"] = 100 * (needed - ruled) / (needed - area)
        if case == Parameters():
            found |= {"rule_length": ruled, "needed_length": needed}
        key = "rule_field" if case == Parameters() else f"rule_field_{name}"
        found[key] = 1e6 * float(worst_field(case, ruled))
    closest = Parameters().but(distance_m=4)
    left = worst_field(closest, paper_length(closest).metres or 0.0)
    return found | {"rule_field_at_4_m": 1e6 * float(left)}


@cache
def evidence() -> dict[str, float]:
    """Recomputed values for the claims, in the units of the ledger."""
    beta = {"beta_peak": float(np.sqrt(2) * beta_current(1).imag)}
    return beta | _fit_evidence() | _field_evidence() | _rule_evidence()


def _corrected_excess() -> float:
    """Per cent by which our rule leaves too much field, in the worst trusted case that we found."""
    case = Parameters(spacing_m=1, loop_half_width_m=1, line_depth_m=0, loop_depth_m=0)
    case = case.but(area_length_m=1480, loop_current_a=865.97, loop_phase_deg=-89.525)
    case = case.but(limit_ut=4.0001e6 * infinite_loop_field(case))
    left = 1e6 * worst_field(case, corrected_length(case).metres or 0.0)
    return float(100 * (left / case.limit_ut - 1))


def _reach(lengths: Real) -> float:
    """The distance in m from which the best of these loops protects the example's area."""

    def lowest(distance: Real) -> Real:
        return np.array([1e6 * worst_field(Parameters(distance_m=distance[0]), lengths).min()])

    return search.crossing(lowest, Parameters().limit_ut, 4, 25)


def findings() -> dict[str, float]:
    """Numbers that the chapter, or a saved copy of it, quotes beyond the paper."""
    case, errors = Parameters(), error_map()
    squares, minimax = best_slopes()
    moderate = errors.corrected[errors.gammas <= 0.87]
    b, area, gamma = case.distance_m, case.area_length_m, required_gamma(case) or 0.0
    u, corrected = np.linspace(0, 3, 3001), corrected_length(case).metres or 0.0
    return {
        "corrected_length": corrected,
        "corrected_field": 1e6 * float(worst_field(case, corrected)),
        "corrected_excess": _corrected_excess(),
        "reach_unshielded": _reach(np.zeros(1)),
        "reach_closest": _reach(np.linspace(area, 2 * area, 151)),
        "field_unshielded": 1e6 * float(worst_field(case, 0.0)),
        "field_no_overhang": 1e6 * float(worst_field(case, area)),
        "field_infinite_at_4_m": 1e6 * infinite_loop_field(case.but(distance_m=4)),
        "needed_factor": (evidence()["needed_length"] - area) / (2 * b * paper_overhang(gamma)),
        "cross_piece_most": float((gamma_paper(u) - gamma_closed(u)).max()),
        "slope_squares": squares,
        "slope_minimax": minimax,
        "gap_squares": _gap(squares),
        "gap_minimax": _gap(minimax),
        "paper_shortest": -float(np.nanmin(errors.paper)),
        "ours_least": float(np.nanmin(moderate)),
        "ours_most": float(np.nanmax(moderate)),
        "ours_shortest": -float(np.nanmin(errors.corrected)),
    }
