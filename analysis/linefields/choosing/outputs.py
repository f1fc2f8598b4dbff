"""The chapter's results: every measure at the size that the parameters give it."""

from typing import Any

from ..parameters import Results
from ..quantities import Quantity
from .inputs import Parameters
from .measures import MEASURES, apply, given_sizes
from .sizing import added_loss

_QUANTITIES = {
    "b_ut": ("peak field", "µT"),
    "ampacity_a": ("ampacity", "A"),
    "added_loss_w_per_m": ("added losses", "W/m"),
    "metal_kg_per_m": ("added metal", "kg/m"),
}
_NOTES = {
    "none_b_ut": "Fields and losses are at the given current, with the resistances of full load.",
    "bonding_b_ut": "With the cable's own shields.",
    "plain_loops_b_ut": "The layer reaches past the outer cables by their depth.",
    "cored_loop_b_ut": "The loop is three spacings wide, and cancels the β field above the centre "
    "cable. It has no results if no passive cores can induce that current.",
    "cored_loop_metal_kg_per_m": "The copper, without the steel of the cores.",
}
RESULTS = {
    key: Quantity(f"{measure.title}: {words}", unit=unit, note=_NOTES.get(key, ""))
    for name, measure in MEASURES.items()
    for ending, (words, unit) in _QUANTITIES.items()
    for key in [f"{name}_{ending}"]
}


def results(case: Parameters) -> Results:
    """The chapter's result keys."""
    found: Results = dict.fromkeys(RESULTS)
    for name, size in given_sizes(case).items():
        rated = apply(case, name, size)
        values = rated.peak_ut(), rated.ampacity, added_loss(rated), rated.layout.metal
        found |= {f"{name}_{end}": value for end, value in zip(_QUANTITIES, values, strict=True)}
    return found


def summary(case: Parameters, results: Results) -> str:
    """The result in a few sentences."""
    found: dict[str, Any] = results
    ampacity = {name: found[f"{name}_ampacity_a"] for name in given_sizes(case)}
    meeting = [name for name in ampacity if found[f"{name}_b_ut"] <= case.limit_ut]
    meeting.sort(key=lambda name: -ampacity[name])
    limit = f"the limit of {case.limit_ut:g} µT"
    words = (
        f"As it is, the line has an ampacity of {ampacity['none']:.0f} A, and its peak field at "
        f"{case.current_a:g} A is {found['none_b_ut']:.3g} µT. "
    )
    if not meeting:
        return words + f"At the given sizes, no measure meets {limit}."
    if "none" in meeting:
        meeting, words = ["none"], words + f"It meets {limit} without any measure."
    else:
        listed = ", ".join(f"{MEASURES[n].title.lower()} ({ampacity[n]:.0f} A)" for n in meeting)
        words += f"At the given sizes, these measures meet {limit}, in order of ampacity: {listed}."
    if ampacity[meeting[-1]] < case.current_a:
        words += f" With an ampacity below {case.current_a:g} A, that current overheats the cables."
    return words
