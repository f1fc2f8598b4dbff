"""The names by which saved copies of the chapter `your_line` ask for its tables and its report."""

from ..corridor.study import Study
from ..reports.document import Block, Items
from ..reports.line_method import GENERAL_ASSUMPTIONS as ASSUMPTIONS
from ..reports.your_line import conductors, currents, limit_presets, page, summary
from ..reports.your_line import measures as comparison

__all__ = [
    "ASSUMPTIONS",
    "comparison",
    "conductors",
    "currents",
    "descriptions",
    "limit_presets",
    "page",
    "summary",
]


def descriptions(study: Study) -> Block:
    """What each measure changes. Its outcome and its caveat are in `comparison`."""
    changes = [f"{one.title}. {one.description}" for one in study.measures]
    return Items("What each measure changes", changes)
