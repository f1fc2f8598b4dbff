"""A reader's own line: its table, its fields, its limit distances and its remedies.

Only the table and the model load here, so that `linefields profile` starts quickly.
"""

from .model import Corridor

__all__ = ["Corridor"]
