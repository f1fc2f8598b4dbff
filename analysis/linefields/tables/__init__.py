"""Tables in and out: CSV, TSV and xlsx as people save them, and CSV that is safe to open."""

from .options import ReadOptions

__all__ = ["ReadOptions"]
