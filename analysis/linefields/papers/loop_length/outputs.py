"""The chapter's results, and the conditions under which the corrected rule can be trusted."""

import math
from typing import Any

from ...parameters import Results
from ...quantities import Quantity
from .exact import exact_length, infinite_loop_field, worst_field, worst_field_in_area
from .model import Length, Parameters, corrected_length, moments, paper_length, required_gamma

#: A field that is this close to the limit is on it; the search for the length leaves less.
_ON_THE_LIMIT = 1 + 1e-4

RESULTS = {
    "gamma": Quantity(
        "Required share of an infinite loop's field",
        "γ",
        note="From Eq. (5). It is 0 if no loop is needed, and none if no share meets the limit.",
    ),
    "field_without_loop_ut": Quantity("Field at the area without a loop", unit="µT"),
    "field_endless_loop_ut": Quantity("Field that an infinite loop would leave", "B_∞", "µT"),
    "length_paper_m": Quantity("Loop length by the paper's rule", "ℓ + 3c_0", "m"),
    "field_at_paper_length_ut": Quantity(
        "Highest field with the paper's length",
        unit="µT",
        note="On the near edge of the area, by the exact model.",
    ),
    "outcome_paper": Quantity("Outcome of the paper's rule"),
    "length_corrected_m": Quantity("Loop length by the corrected rule", unit="m"),
    "field_at_corrected_length_ut": Quantity(
        "Highest field with the corrected length",
        unit="µT",
        note="On the near edge of the area, by the exact model.",
    ),
    "outcome_corrected": Quantity("Outcome of the corrected rule"),
    "outcome_conditions": Quantity("Conditions for trusting the corrected rule"),
    "length_exact_m": Quantity(
        "Loop length by the exact model",
        "ℓ_2",
        "m",
        "The shortest closed, centred rectangle that meets the limit along the whole near edge "
        "of the area, on the reference plane.",
    ),
    "field_in_area_ut": Quantity(
        "Highest field in the area with the exact length",
        unit="µT",
        note="On the reference plane, from the near edge out to 20 times its distance.",
    ),
    "outcome_exact": Quantity("Outcome of the exact model"),
}


def unmet_conditions(case: Parameters) -> list[str]:
    """Which conditions of the chapter's box on the corrected rule this case breaks, in words."""
    a1, b, gamma = case.spacing_m, case.distance_m, required_gamma(case)
    lift = case.line_depth_m - case.loop_depth_m
    line, loop = moments(case)
    too_strong = abs(loop) > (1 + 1e-12) * abs(line)  # equality is allowed, to within rounding
    conditions = {
        "the loop's half-width is not between one and two cable spacings": a1
        <= case.loop_half_width_m
        <= 2 * a1,
        "the loop is below the cables or more than one spacing above them": 0 <= lift <= a1,
        "the loop's field is stronger than the line's far away": not too_strong,
        "the area is closer than ten cable spacings": b >= 10 * a1,
        "the area is closer than three times the depth of the cables": b >= 3 * case.line_depth_m,
        "the area is shorter than its distance from the line": case.area_length_m >= b,
        "γ is not between ½ and 1": gamma is not None and 0.5 <= gamma < 1,
        "an infinite loop would leave more than a quarter of the limit": 1e6
        * infinite_loop_field(case)
        <= case.limit_ut / 4,
    }
    return [breach for breach, holds in conditions.items() if not holds]


def _exceeds(case: Parameters, field_ut: float | None) -> bool:
    return field_ut is not None and field_ut > _ON_THE_LIMIT * case.limit_ut


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    paper, ours, exact = paper_length(case), corrected_length(case), exact_length(case)

    def field_left(length: Length) -> float | None:
        return None if length.metres is None else 1e6 * float(worst_field(case, length.metres))

    in_area = None if exact.metres is None else 1e6 * worst_field_in_area(case, exact.metres)
    outcome = exact.outcome
    if _exceeds(case, in_area):
        outcome = "the limit holds on the near edge, but is exceeded further from the line"
    unmet = unmet_conditions(case)
    return {
        "gamma": required_gamma(case),
        "field_without_loop_ut": 1e6 * float(worst_field(case, 0.0)),
        "field_endless_loop_ut": 1e6 * infinite_loop_field(case),
        "length_paper_m": paper.metres,
        "field_at_paper_length_ut": field_left(paper),
        "outcome_paper": paper.outcome,
        "length_corrected_m": ours.metres,
        "field_at_corrected_length_ut": field_left(ours),
        "outcome_corrected": ours.outcome,
        "outcome_conditions": f"not met: {'; '.join(unmet)}" if unmet else "all are met",
        "length_exact_m": exact.metres,
        "field_in_area_ut": in_area,
        "outcome_exact": outcome,
    }


def summary(case: Parameters, results: Results) -> str:
    """The result in a few sentences."""
    found: dict[str, Any] = results
    limit, needed = f"the limit of {case.limit_ut:g} µT", found["length_exact_m"]
    if needed is None:
        sentences = [
            f"No length of this loop meets {limit}. The field at the area is "
            f"{found['field_without_loop_ut']:.3g} µT without a loop, and "
            f"{found['field_endless_loop_ut']:.3g} µT with an infinite one."
        ]
    elif needed == 0:
        sentences = [
            f"No loop is needed at the near edge of the area: the field there is "
            f"{found['field_without_loop_ut']:.3g} µT, within {limit}."
        ]
    else:
        rounded_up = math.ceil(100 * needed) / 100
        sentences = [
            f"A loop of {rounded_up:.2f} m meets {limit} along the near edge of the area, "
            "on the reference plane."
        ]
    if _exceeds(case, found["field_in_area_ut"]):
        sentences.append(
            "However, the limit is exceeded further from the line, where the field reaches "
            f"{found['field_in_area_ut']:.3g} µT."
        )
    if found["length_paper_m"]:
        sentences.append(
            f"The paper's rule gives {found['length_paper_m']:.2f} m, which leaves "
            f"{found['field_at_paper_length_ut']:.3g} µT."
        )
    return " ".join(sentences)
