"""Comparisons with code and data that we did not write, for the validation page and the tests.

This needs the `dev` extra and is not part of the installed package.
"""

from typing import NamedTuple

from linefields.chapters.display import Grid


class Comparison(NamedTuple):
    """One of our values beside an outside one."""

    case: str
    ours: float
    theirs: float

    @property
    def gap(self) -> float:
        """Ours over theirs, minus one."""
        return self.ours / self.theirs - 1


def table(comparisons: list[Comparison], source: str) -> Grid:
    """Comparisons as the validation page shows them."""
    rows = [(*row, f"{round(100 * row.gap, 2) + 0.0:.2f}") for row in comparisons]
    return Grid(("Case", "Ours", source, "Gap, %"), rows)
