"""The commands that print a cross-section's fields and currents."""

from typing import TYPE_CHECKING

import click

from ..errors import InputError
from . import options

if TYPE_CHECKING:
    from ..corridor import Corridor


def _corridor(table: str, frequency_hz: float, encoding: str | None) -> "Corridor":
    from ..corridor import Corridor

    line = Corridor.read(table, frequency_hz=frequency_hz, encoding=encoding)
    options.warn(line.warnings())
    return line


@click.command()
@options.table
@options.frequency
@options.height
@options.number("--from-m", "First x.", -50)
@options.number("--to-m", "Last x.", 50)
@options.number("--step-m", "Step in x.", 1)
@options.encoding
def profile(
    table: str,
    frequency_hz: float,
    height_m: float,
    from_m: float,
    to_m: float,
    step_m: float,
    encoding: str | None,
) -> None:
    """Print B and E across the line as CSV; at mid-span where conductors sag."""
    import numpy as np

    from ..corridor.model import MAX_POINTS, PROFILE_COLUMNS

    if step_m <= 0:
        raise InputError(f"--step-m must be positive, not {step_m:g}")
    if to_m < from_m:
        raise InputError("--to-m must not be less than --from-m")
    steps = (to_m - from_m) / step_m + 1e-6  # so that rounding does not drop the last point
    if steps >= MAX_POINTS:
        raise InputError(f"--step-m gives more than {MAX_POINTS} points, the limit")
    line = _corridor(table, frequency_hz, encoding)
    x = np.round(from_m + step_m * np.arange(int(steps) + 1), 12).astype(float) + 0.0
    line.require_clear(x, height_m)
    click.echo(",".join(PROFILE_COLUMNS))
    for start in range(0, len(x), 20_000):
        block = np.column_stack(
            [*line.profile(x[start : start + 20_000], height_m=height_m).values()]
        )
        click.echo(
            ("%.12g,%.8g,%.8g,%.8g,%.8g\n" * len(block)) % tuple(block.ravel().tolist()), nl=False
        )


@click.command()
@options.table
@options.frequency
@options.encoding
def currents(table: str, frequency_hz: float, encoding: str | None) -> None:
    """Print the current induced in each shield or loop conductor, and its loss, as CSV."""
    from ..tables.writing import csv_text

    rows = _corridor(table, frequency_hz, encoding).currents()
    click.echo(csv_text(list(rows[0]), (row.values() for row in rows), digits=8), nl=False)
