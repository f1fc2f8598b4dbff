"""The closing chapter: what each mitigation measure costs in ampacity, losses and metal."""

from .ampacity import Layout, Rated, conductor_resistance, outer_resistances, rate
from .inputs import Parameters
from .measures import MEASURES, apply, given_sizes, plate, size_ranges
from .outputs import RESULTS, results, summary
from .quoted import findings
from .sizing import PLACES, added_loss, comparison, field_at, limit_at, size_to_limit

__all__ = [
    "MEASURES",
    "PLACES",
    "RESULTS",
    "Layout",
    "Parameters",
    "Rated",
    "added_loss",
    "apply",
    "comparison",
    "conductor_resistance",
    "field_at",
    "findings",
    "given_sizes",
    "limit_at",
    "outer_resistances",
    "plate",
    "rate",
    "results",
    "size_ranges",
    "size_to_limit",
    "summary",
]
