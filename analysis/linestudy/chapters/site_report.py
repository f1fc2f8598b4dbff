"""The text and tables of the chapter `your_site`, and its whole report."""

from linestudy.reports.loops import loops
from linestudy.reports.site import page, places, summary

__all__ = ["loops", "page", "places", "summary"]
