"""Fields of power cables and overhead lines, and how to shield them.

The public interface is what the book's API page lists. Everything else may change.
"""

from . import _forwarding

__version__ = "0.3.0"

_forwarding.install()
