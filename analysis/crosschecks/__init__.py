"""Comparisons with code and data that we did not write, for the validation page and the tests.

This needs the `dev` extra and is not part of the installed package.
"""

import tomllib
from typing import Any, NamedTuple

from linefields.chapters.display import Grid
from linefields.resources import DATA


def outside_case(name: str) -> dict[str, Any]:
    """One case of `data/outside_cases.toml`."""
    return dict(tomllib.loads((DATA / "outside_cases.toml").read_text(encoding="utf-8"))[name])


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
