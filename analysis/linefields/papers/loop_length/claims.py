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

#: Distances in m at which the ledger judges the paper's rule, at the paper's own limit.
JUDGED_DISTANCES = (4, 6, 8, 10, 13)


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
    from scipy.optimize import (
        minimize_scalar,
    )  # slow to load, and a study of a line does not need it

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
    closest, *others = (Parameters().but(distance_m=b) for b in JUDGED_DISTANCES)
    ruled, needed = _lengths_by(paper_length, others), _lengths_by(exact_length, others)
    found = {
        f"short_at_{case.distance_m}_m": float(100 * (1 - ours / exact))
        for case, ours, exact in zip(others, ruled, needed, strict=True)
    }
    example = JUDGED_DISTANCES[1:].index(10)
    short_area = [Parameters().but(area_length_m=10)]
    share = _lengths_by(paper_length, short_area) / _lengths_by(exact_length, short_area)
    return found | {
        "short_for_short_area": float(100 * (1 - share[0])),
        "rule_field_at_4_m": 1e6
        * float(worst_field(closest, _lengths_by(paper_length, [closest])[0])),
        "rule_field": 1e6 * float(worst_field(others[example], ruled[example])),
        "rule_length": float(ruled[example]),
        "needed_length": float(needed[example]),
    }


@cache
def evidence() -> dict[str, float]:
    """Recomputed values for the claims, in the units of the ledger."""
    beta = {"beta_peak": float(np.sqrt(2) * beta_current(1).imag)}
    return beta | _fit_evidence() | _field_evidence() | _rule_evidence()


def findings() -> dict[str, float]:
    """Numbers that the chapter, or a saved copy of it, quotes beyond the paper."""
    case, errors = Parameters(), error_map()
    squares, minimax = best_slopes()
    moderate = errors.corrected[errors.gammas <= 0.87]
    b, area, gamma = case.distance_m, case.area_length_m, required_gamma(case) or 0.0
    u = np.linspace(0, 3, 3001)
    return {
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
