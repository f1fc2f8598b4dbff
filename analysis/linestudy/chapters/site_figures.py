"""The figures of the chapter `your_site`."""

from linestudy.reports.figures.loops import drawing as loop_drawing
from linestudy.reports.figures.site import layout, plan

__all__ = ["layout", "loop_drawing", "plan"]
