"""The text and tables of the chapter `your_site`, and its whole report."""

from linestudy.reports.site import loops, page, places, summary

__all__ = ["loops", "page", "places", "summary"]
