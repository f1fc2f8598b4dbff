"""The commands that print a cross-section's fields and currents."""

from typing import TYPE_CHECKING, Any

import click

from linefields.errors import InputError

from . import options

if TYPE_CHECKING:
    from linestudy.section.model.corridor import Corridor


#: The options that `Corridor.read` takes, apart from the frequency.
line_options = options.together(
    options.reading,
    options.number("--soil-ohm-m", "Resistivity of the soil. It switches earth return on."),
    options.number("--earthing-ohm", "Earthing resistance at each end of whatever is bonded."),
    options.number("--bonded-length-m", "Distance between those two earthed ends."),
    options.number("--load-factor", "Multiplies every current.  [default: 1]"),
)


def _corridor(table: str, given: dict[str, Any]) -> "Corridor":
    from linestudy.section.model.corridor import Corridor

    line = Corridor.read(table, **{k: value for k, value in given.items() if value is not None})
    options.warn([*line.doubts(), *line.warnings()])
    return line


@click.command()
@options.table
@options.frequency
@options.height
@options.number("--from-m", "First x.", -50)
@options.number("--to-m", "Last x.", 50)
@options.number("--step-m", "Step in x.", 1)
@line_options
def profile(
    table: str, height_m: float, from_m: float, to_m: float, step_m: float, **given: Any
) -> None:
    """Print B and E across the line as CSV; at mid-span where conductors sag.

    If a circuit may flow either way, B at each point is the worst over all directions.
    """
    import numpy as np

    from linestudy.section.model.corridor import MAX_POINTS, PROFILE_COLUMNS

    if step_m <= 0:
        raise InputError(f"--step-m must be positive, not {step_m:g}")
    if to_m < from_m:
        raise InputError("--to-m must not be less than --from-m")
    steps = (to_m - from_m) / step_m + 1e-6  # so that rounding does not drop the last point
    if steps >= MAX_POINTS:
        raise InputError(f"--step-m gives more than {MAX_POINTS} points, the limit")
    line = _corridor(table, given)
    x = np.round(from_m + step_m * np.arange(int(steps) + 1), 12).astype(float) + 0.0
    line.require_clear(x, height_m)
    click.echo(",".join(PROFILE_COLUMNS))
    peaks = []
    for start in range(0, len(x), 20_000):
        columns = line.profile(x[start : start + 20_000], height_m=height_m)
        block = np.column_stack([*columns.values()])
        peaks.append((columns["b_ut"].max(), columns["x_m"][columns["b_ut"].argmax()]))
        click.echo(
            ("%.12g,%.8g,%.8g,%.8g,%.8g\n" * len(block)) % tuple(block.ravel().tolist()), nl=False
        )
    if line.flows.distinct > 1:
        _, peak_x = max(peaks)
        governing = line.flow_cases[line.worst_field(np.array([[peak_x, height_m]])).case[0]]
        click.echo(
            "Note: B at each point is the worst over all directions of flow. "
            f"Its highest value arises with {governing.label}.",
            err=True,
        )


@click.command()
@options.table
@options.frequency
@line_options
def currents(table: str, **given: Any) -> None:
    """Print the current induced in each shield, earth wire or loop, and its loss, as CSV.

    If a circuit may flow either way, each row is the worst over all directions.
    """
    from linefields.csv_text import csv_text

    line = _corridor(table, given)
    rows = line.currents()
    click.echo(csv_text(list(rows[0]), (row.values() for row in rows), digits=8), nl=False)
    if line.flows.distinct > 1 and line.passive:
        click.echo("Note: each row is the worst over all directions of flow.", err=True)
