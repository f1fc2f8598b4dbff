"""The figures of the chapter `your_line`."""

from linestudy.reports.figures.cross_sections import cross_section, field_map
from linestudy.reports.figures.line import compared, places, profiles, remedies

__all__ = ["compared", "cross_section", "field_map", "places", "profiles", "remedies"]
