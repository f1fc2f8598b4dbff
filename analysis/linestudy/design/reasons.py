"""Why a limit could not be met."""

from collections.abc import Sequence

import numpy as np

from linefields.fields.arrays import Real
from linefields.fields.phasors import major_axis, resultant
from linestudy.judging.verdict import shown
from linestudy.site.model.route import Route
from linestudy.tables.table import listed

from .search import SPARE_CLEARANCE
from .specification import BuiltLoop
from .trench import HEIGHTS, OFFSETS

NO_CABLES = (
    "That place is not above a buried cable, and only buried loops with cores on the cables are "
    "designed."
)
NO_ROOM = "The cover, the clearance and the width of the trench leave no room for a loop there."
ON_A_SLOPE = (
    "The ground slopes along that bay, and loops are designed only under level ground. If the bay "
    "will be levelled, give its rows one ground level; otherwise draw a loop in a loops table."
)
NO_GAIN = "No loop that fits in the trench lowers the field there by as much as 1 %."


def line_too_strong(floor: float) -> str:
    """The reason when the field is over the limit along the line itself."""
    return (
        f"The line itself gives {shown('B', floor)} along its ordinary course, and a loop lowers "
        "the field only near its own length. The line's cross-section has to change."
    )


def close_to_the_line(floor: float) -> str:
    """The reason when the limit is hardly above the field of the line itself."""
    return (
        f"The line itself gives {shown('B', floor)} along its ordinary course, which leaves too "
        "little room for the field at the ends of a loop."
    )


def too_many(bays: int) -> str:
    """The reason when a route has more bays than one design treats."""
    return (
        f"One design treats at most {bays} bays. To treat more, design again with this design's "
        "loops in place."
    )


def least_possible(route: Route, points: Real) -> float:
    """The field in T that one loop of any shape must leave at the worst of some local points.

    A loop's field keeps one direction, so it cannot shorten the minor axis of the field ellipse.
    """
    field = route.magnetic_field(points)
    return float(np.sqrt(np.maximum(resultant(field) ** 2 - major_axis(field) ** 2, 0)).max())


def rotating_field(least: float) -> str:
    """The reason when `least_possible` is over the limit."""
    return (
        "The field of the lines rotates, and a loop can cancel it in one direction only. "
        f"One loop of any shape therefore leaves at least {shown('B', least)}."
    )


def bounds_reached(built: Sequence[BuiltLoop]) -> str:
    """The reason when the best loops of a bay are as large, close or hot as they may be."""
    bay, case = built[0].bay, built[0].bay.case
    sections = np.vstack([one.sections for one in built])
    x, (left, right) = sections[:, OFFSETS], bay.trench
    hot = max(one.temperature for one in built) > case.loop_temperature_c - 2
    reached = {
        f"the conductor temperature of {case.loop_temperature_c:g} °C": hot,
        f"the trench's width of {right - left:.3g} m": min(x.min() - left, right - x.max())
        < bay.copper.outer_radius + 0.035,
        f"the cover of {case.loop_cover_m:g} m": sections[:, HEIGHTS].max() > bay.top - 0.005,
        f"the clearance of {case.loop_clearance_m:g} m": built[0].search.clearance
        < case.loop_clearance_m + 2 * SPARE_CLEARANCE,
    }
    words = []
    if bounds := [name for name, active in reached.items() if active]:
        words.append(f"The best loop is held back by {listed(bounds)}.")
    if hot:
        words.append("A thicker conductor could carry more current.")
    if len(bay.route.normal_cases) > 1:
        words.append("The same cores have to serve every direction of the power flow.")
    shape = "A loop's field has another shape than that of the cables, so it cancels only a part."
    return " ".join(words) or shape
