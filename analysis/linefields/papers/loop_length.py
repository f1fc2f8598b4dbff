"""Grinchenko: how long a shielding loop must be. Eqs. (1)–(7) are rebuilt; see the chapter."""

from functools import cache
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import mu_0
from scipy.optimize import minimize_scalar

from ..fields import search, segments, wires
from ..fields.arrays import Phasors, Real, points_at
from ..fields.phasors import beta_current, resultant, three_phase
from ..parameters import ChapterParameters, Number, Results, within

PAPER_SLOPE = 5 / 6
NOT_NEEDED = "no loop is needed"
NEVER_ENOUGH = "no length is enough"


class Parameters(ChapterParameters):
    """A flat line, a loop with a given current, and an area beside them."""

    current_a: Number = within(1000.0, 1e-3, 1e6)
    spacing_m: Number = within(0.5, 1e-3, 100)
    loop_half_width_m: Number = within(0.75, 1e-3, 100)
    loop_current_a: Number = within(577.35, 0, 1e6)
    loop_phase_deg: Number = within(-90.0, -360, 360)
    distance_m: Number = within(10.0, 1e-2, 1e4)
    area_length_m: Number = within(30.0, 1e-2, 1e5)
    limit_ut: Number = within(0.5, 1e-6, 1e6)
    line_depth_m: Number = within(2.0, 0, 1000)
    loop_depth_m: Number = within(1.7, 0, 1000)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.distance_m <= max(self.spacing_m, self.loop_half_width_m):
            raise ValueError(
                "distance_m must exceed spacing_m and loop_half_width_m: "
                "the area has to lie beside the line and the loop"
            )
        return self

    @property
    def loop_current(self) -> complex:
        """Phasor in the loop's side at +x, in A."""
        return complex(self.loop_current_a * np.exp(1j * np.radians(self.loop_phase_deg)))


class Length(NamedTuple):
    """A loop length in m, None if there is none, and the outcome in words."""

    metres: float | None
    outcome: str


def gamma_paper(u: ArrayLike) -> Real:
    """Share of an endless loop's field that a loop with overhang u = c/b gives, Eq. (3)."""
    u = np.asarray(u, dtype=float)
    return np.asarray((1 + u * (2 + u**2) / (1 + u**2) ** 1.5) / 2)


def gamma_closed(u: ArrayLike) -> Real:
    """As `gamma_paper`, with the loop's near end included."""
    return np.asarray((1 + np.divide(u, np.hypot(1, u))) / 2)


def gamma_fit(u: ArrayLike, slope: float = PAPER_SLOPE) -> Real:
    """The paper's broken-line fit, Eq. (6), or one of another slope."""
    return np.asarray(np.minimum(1, 0.5 + slope * np.asarray(u)))


def _moments(case: Parameters) -> tuple[complex, complex, float]:
    """a1·I1, a2·I2, and the most that Eq. (4) allows of their sum, in A·m."""
    allowed = np.pi * case.distance_m**2 * case.limit_ut * 1e-6 / mu_0
    line = case.spacing_m * beta_current(case.current_a)
    return line, case.loop_half_width_m * case.loop_current, allowed


def required_gamma(case: Parameters) -> float | None:
    """Eq. (5): the least γ that meets the limit; 0 if the bare line does, None if no γ does."""
    line, loop, allowed = _moments(case)
    excess, opposition = abs(line) ** 2 - allowed**2, -(line * loop.conjugate()).real
    if excess <= 0:
        return 0.0
    discriminant = opposition**2 - abs(loop) ** 2 * excess
    if opposition <= 0 or discriminant < 0:
        return None
    return float(excess / (opposition + np.sqrt(discriminant)))


def paper_length(case: Parameters) -> Length:
    """The paper's rule: c from Eq. (7), then l + 3c."""
    gamma = required_gamma(case)
    if gamma is None:
        return Length(None, NEVER_ENOUGH)
    if gamma == 0:
        return Length(0.0, NOT_NEEDED)
    if gamma < 0.5:
        return Length(None, "γ is below ½, where the rule does not apply")
    length = case.area_length_m + 3 * case.distance_m * (min(gamma, 1) - 0.5) / PAPER_SLOPE
    if gamma > gamma_paper(np.sqrt(2)):
        return Length(length, f"{NEVER_ENOUGH}: γ is beyond Eq. (3), and Eq. (7) gives its cap")
    return Length(length, "the rule gives a length")


def corrected_length(case: Parameters) -> Length:
    """Our hand rule for a closed loop: invert `gamma_closed`, then allow for the far end."""
    gamma, b, area = required_gamma(case), case.distance_m, case.area_length_m
    if gamma == 0:
        return Length(0.0, NOT_NEEDED)
    if gamma is None or gamma >= 1:
        return Length(None, NEVER_ENOUGH)

    def overhang(share: float) -> float:
        return float(b * (share - 0.5) / np.sqrt(share * (1 - share)))

    raised = gamma + 1 - float(gamma_closed((area + overhang(gamma)) / b))
    if raised >= 1 or area + 2 * overhang(raised) <= 0:
        return Length(None, "the area is too short for the hand rule; use the exact length")
    return Length(area + 2 * overhang(raised), "the rule gives a length")


def line_field(case: Parameters, points: Real) -> Phasors:
    """Flux density of the three endless cables in T, at points (x, y, z)."""
    cables = points_at(case.spacing_m * np.array([-1, 0, 1]), -case.line_depth_m)
    field = np.zeros((len(points), 3), dtype=complex)
    field[:, :2] = wires.magnetic_field(cables, three_phase(case.current_a), points[:, :2])
    return field


def field(case: Parameters, length: ArrayLike, x: ArrayLike, z: ArrayLike) -> Real:
    """RMS flux density in T on the reference plane, with a closed, centred rectangular loop.

    `length`, `x` and `z` are in m and broadcast together.
    """
    half, across, along = np.broadcast_arrays(np.divide(length, 2), x, z)
    # A rectangle is the difference of two endless hairpins, closed at its two ends. Moving the
    # observer instead of the hairpin lets one call serve every length.
    a, y = case.loop_half_width_m, -case.loop_depth_m
    hairpin = np.array([[a, y, -1e9], [a, y, 0], [-a, y, 0], [-a, y, -1e9]])
    seen_from = points_at(across, 0, np.stack([along - half, along + half]))
    both = segments.magnetic_field(hairpin[:-1], hairpin[1:], [case.loop_current] * 3, seen_from)
    total = both[: half.size] - both[half.size :] + line_field(case, seen_from[: half.size])
    return resultant(total).reshape(half.shape)


def worst_field(case: Parameters, lengths: ArrayLike) -> Real:
    """Highest flux density in T along the area's near edge, for each loop length."""
    column = np.reshape(lengths, (-1, 1))
    edge, scale = case.area_length_m / 2, np.hypot(case.distance_m, case.loop_depth_m)
    near_end = np.clip(column / 2 + scale * np.sinh(np.linspace(-3, 3, 17)), 0, edge)
    z = np.column_stack([np.zeros_like(column), near_end, np.full_like(column, edge, dtype=float)])

    def along(places: Real) -> Real:
        return field(case, column, case.distance_m, places)

    values = along(z)
    best = z[np.arange(len(z)), values.argmax(axis=1), None]
    low, high = np.where(z < best, z, 0).max(axis=1), np.where(z > best, z, edge).min(axis=1)
    tops = search.zoom(along, low, high, passes=3)[1]
    return np.asarray(np.maximum(tops, values.max(axis=1))).reshape(np.shape(lengths))


def exact_length(case: Parameters) -> Length:
    """The shortest closed loop that meets the limit along the whole near edge."""
    limit, scale = case.limit_ut * 1e-6, np.hypot(case.distance_m, case.loop_depth_m)

    def margin(lengths: Real) -> Real:
        return 1 - worst_field(case, lengths) / limit

    around_area = case.area_length_m + 2 * scale * np.sinh(np.linspace(-5, 9, 43))
    lengths = np.unique(np.r_[np.linspace(0, case.area_length_m, 6), around_area[around_area > 0]])
    margins = margin(lengths)
    if margins[0] >= 0:
        return Length(0.0, NOT_NEEDED)
    # A loop that overcompensates meets the limit only in a window, which a scan can step over.
    stop = int(np.argmax(margins >= 0)) + 1 if (margins >= 0).any() else len(lengths)
    lengths, margins = search.with_peaks(margin, lengths[:stop], margins[:stop])
    if not (margins >= 0).any():
        return Length(None, NEVER_ENOUGH)
    first = int(np.argmax(margins >= 0))
    length = search.crossing(margin, 0, lengths[first - 1], lengths[first])
    return Length(length, "a loop of this length meets the limit")


def needing(gamma: float, case: Parameters) -> Parameters:
    """The same case with the limit that Eq. (4) gives at this γ."""
    line, loop, allowed = _moments(case)
    return case.but(limit_ut=case.limit_ut * abs(line + gamma * loop) / allowed)


def rule_errors(case: Parameters, gammas: Real, distances: Real) -> tuple[Real, Real]:
    """Per cent by which the paper's rule and ours exceed the exact length; a row per γ.

    NaN marks cases in which either length does not exist.
    """
    cases = [needing(g, case.but(distance_m=b)) for g in gammas for b in distances]
    paper, ours, exact = (
        np.array([rule(one).metres for one in cases], dtype=float).reshape(len(gammas), -1)
        for rule in (paper_length, corrected_length, exact_length)
    )
    return 100 * (paper / exact - 1), 100 * (ours / exact - 1)


@cache
def error_map() -> tuple[Real, Real, Real, Real]:
    """The distances and values of γ that the chapter maps, and `rule_errors` over them."""
    distances, gammas = np.geomspace(4, 30, 9), np.linspace(0.51, 0.95, 12)
    return distances, gammas, *rule_errors(Parameters(), gammas, distances)


def best_slopes() -> tuple[float, float]:
    """Slopes of the least-squares and the minimax fit of the form of Eq. (6), for u ≥ 0."""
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


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    paper, ours, exact = paper_length(case), corrected_length(case), exact_length(case)
    left = None if paper.metres is None else 1e6 * float(worst_field(case, paper.metres))
    return {
        "gamma": required_gamma(case),
        "field_without_loop_ut": 1e6 * float(worst_field(case, 0.0)),
        "field_endless_loop_ut": 1e6 * float(field(case, 1e7, case.distance_m, 0)),
        "length_paper_m": paper.metres,
        "field_at_paper_length_ut": left,
        "outcome_paper": paper.outcome,
        "length_corrected_m": ours.metres,
        "outcome_corrected": ours.outcome,
        "length_exact_m": exact.metres,
        "outcome_exact": exact.outcome,
    }


@cache
def evidence() -> dict[str, float]:
    """Recomputed values for the claims, in the units of the ledger."""
    case = Parameters()
    place, peak = search.zoom(gamma_paper, np.array([1.0]), np.array([3.0]), passes=12)
    u = np.linspace(0, 5, 5001)
    gaps = gamma_fit(u) - gamma_paper(u)
    lengths = np.array([paper_length(case).metres, exact_length(case).metres], dtype=float)
    return {
        "gamma_far": float(gamma_paper(1e6)),
        "gamma_peak": float(peak[0]),
        "shortfall_place": float(place[0]),
        "worst_gap_place": float(u[np.abs(gaps).argmax()]),
        "gap_at_peak": float(gaps.min()),
        "gap_at_knee": float(gaps.max()),
        "rule_field": 1e6 * float(worst_field(case, lengths[0])),
        "rule_length": float(lengths[0]),
        "needed_length": float(lengths[1]),
    }


def findings() -> dict[str, float]:
    """Numbers that the chapter quotes beyond the paper."""
    squares, minimax = best_slopes()
    _, gammas, paper, ours = error_map()
    safe = ours[gammas <= 0.88]
    return {
        "slope_squares": squares,
        "slope_minimax": minimax,
        "gap_squares": _gap(squares),
        "gap_minimax": _gap(minimax),
        "paper_shortest": -float(np.nanmin(paper)),
        "ours_least": float(safe.min()),
        "ours_most": float(safe.max()),
        "ours_shortest": -float(np.nanmin(ours)),
    }
