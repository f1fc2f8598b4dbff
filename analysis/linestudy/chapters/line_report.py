"""The text and tables of the chapter `your_line`, and its whole report."""

from linestudy.reports.line import (
    assumptions,
    conductors,
    currents,
    limit_presets,
    measures,
    page,
    places_and_load_cases,
    preset_sources,
    summary,
    uncertainty,
)

__all__ = [
    "assumptions",
    "conductors",
    "currents",
    "limit_presets",
    "measures",
    "page",
    "places_and_load_cases",
    "preset_sources",
    "summary",
    "uncertainty",
]
