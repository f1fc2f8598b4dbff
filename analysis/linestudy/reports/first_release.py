"""The names by which saved copies of the chapter `your_line` ask for its tables and its report."""

from linestudy.studies.line import LineStudy

from .document import Block, Items
from .line import conductors, currents, limit_presets, page, summary
from .line import measures as comparison
from .line_method import GENERAL_ASSUMPTIONS as ASSUMPTIONS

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


def descriptions(study: LineStudy) -> Block:
    """What each measure changes. Its outcome and its caveat are in `comparison`."""
    changes = [f"{one.title}. {one.description}" for one in study.measures]
    return Items("What each measure changes", changes)
