"""Each measure at the size that just meets a limit, above the line or at the house."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from .ampacity import Rated
from .inputs import Parameters
from .measures import MEASURES, apply, size_ranges

#: The two places at which a limit applies.
PLACES = {"above": "Above the line", "house": "At the house"}


def limit_at(case: Parameters, place: str) -> float:
    """The limit at one of `PLACES`, in µT."""
    return {"above": case.limit_ut, "house": case.house_limit_ut}[place]


def field_at(rated: Rated, place: str) -> float:
    """The field that is judged at one of `PLACES`, in µT."""
    return {"above": rated.peak_ut, "house": rated.house_ut}[place]()


class Sized(NamedTuple):
    """A measure at the mildest size that meets a limit, or else at that of its lowest field."""

    size: float
    meets: bool
    field: float
    rated: Rated


@lru_cache(maxsize=256)
def size_to_limit(case: Parameters, name: str, place: str = "above") -> Sized:
    """Go through a measure's sizes until the limit is met, and then find the exact size."""
    sizes, limit = size_ranges(case)[name], limit_at(case, place)
    whole = name == "plain_loops"

    def field(size: float) -> float:
        return field_at(apply(case, name, size), place)

    step = next((index for index, size in enumerate(sizes) if field(size) <= limit), None)
    if step is None:  # the field may still dip below the limit between two steps
        step = int(np.argmin([field(size) for size in sizes]))
        if not whole and 0 < step < len(sizes) - 1:
            bounds = sorted(sizes[[step - 1, step + 1]])
            sizes[step] = minimize_scalar(field, bounds=bounds, method="bounded").x
    size = float(sizes[step])
    meets = field(size) <= limit
    if meets and step > 0 and not whole:
        size = brentq(lambda size: field(size) - limit, sizes[step - 1], size, rtol=1e-7)
    return Sized(size, meets, field(size), apply(case, name, size))


def added_loss(rated: Rated) -> float:
    """Losses at `current_a` beyond those of the line as it is, in W/m."""
    return float(rated.losses.sum() - apply(rated.case, "none", rated.case.spacing_m).losses.sum())


def comparison(case: Parameters, place: str) -> tuple[list[str], list[list[str]]]:
    """A table's header and rows: the measures that meet a limit by ampacity, and then the rest."""
    header = ["Measure", "Size", "Field, µT", "Ampacity, A", "Added loss, W/m", "Metal, kg/m"]

    def row(name: str, size: str, rated: Rated) -> list[str]:
        costs = f"{round(added_loss(rated), 1) + 0.0:.1f}", f"{rated.layout.metal:.1f}"
        field = f"{field_at(rated, place):.3g}"
        return [MEASURES[name].title, size, field, f"{rated.ampacity:.0f}", *costs]

    bare = apply(case, "none", case.spacing_m)
    if field_at(bare, place) <= limit_at(case, place):
        return header, [row("none", "already meets the limit", bare)]
    rows = [row("none", "as it is", bare)]
    found = {name: size_to_limit(case, name, place) for name in size_ranges(case)}
    for name in sorted(found, key=lambda n: (not found[n].meets, -found[n].rated.ampacity)):
        size = MEASURES[name].size_format.format(found[name].size)
        words = size if found[name].meets else f"misses the limit; best is {size}"
        rows.append(row(name, words, found[name].rated))
    return header, rows
