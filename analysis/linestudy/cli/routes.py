"""The commands that work on a route in three dimensions."""

import re
from pathlib import Path
from typing import Any

import click

from linefields.csv_text import csv_text
from linestudy.judging.findings import sentences

from . import designing, judging, options

_ROWS_AT_A_TIME = 100_000
_PLAIN_NAME = re.compile(r"\w[\w .+-]*")

_route = click.argument("route")
_reading = options.together(
    click.option("--loops", metavar="FILE", help="Passive loops that are in place."),
    options.number("--load-factor", "Multiplies every current.  [default: 1]"),
    click.option("--crs", metavar="EPSG:N", help="The system of the coordinates in all tables."),
    options.number("--soil-ohm-m", "Resistivity of the soil. It switches earth return on."),
    options.number("--earthing-ohm", "Earthing resistance at each end of whatever is bonded."),
    options.number("--bonded-length-m", "Distance between those two earthed ends."),
    options.reading,
)


def _csv_rows(names: list[str], fields: list[float]) -> str:
    """Rows of CSV. Those whose names need no quoting, as a map's do not, are written faster."""
    rows = zip(names, fields, strict=True)
    if all(map(_PLAIN_NAME.fullmatch, names)):
        return "".join([f"{name},{field:.8g}\n" for name, field in rows])
    return csv_text((), rows, digits=8).partition("\n")[2]


@click.command()
@_route
@click.argument("places")
@options.frequency
@_reading
def points(route: str, places: str, loops: str | None, **flags: Any) -> None:
    """Print B at each of the PLACES beside a ROUTE, as CSV.

    Both are tables (CSV, TSV or xlsx), or one of the examples: joint_bay, angle_tower,
    hillside. If a circuit may flow either way, B at each place is the worst over all directions.
    """
    from linestudy.site import cautions
    from linestudy.site.clearance import pieces_of
    from linestudy.site.joints.defects import joint_findings
    from linestudy.site.joints.pieces import as_whole
    from linestudy.site.loops_table import read_loops
    from linestudy.site.model.loops import loop_segments
    from linestudy.site.model.route import Route
    from linestudy.site.places_table import read_places
    from linestudy.site.route_table import locate
    from linestudy.tables import ReadOptions

    lines = Route.read(route, **{name: one for name, one in flags.items() if one is not None})
    reading = ReadOptions.parse(
        encoding=flags["encoding"], column=flags["column"], ignore_column=flags["ignore_column"]
    )
    findings = [*cautions.route_findings(lines, as_whole(lines).route), *joint_findings(lines)]
    laid = []
    if loops:
        loops_table = read_loops(locate(loops, "loop"), lines, reading)
        findings, laid = [*findings, *loops_table.findings], loops_table.loops
    table = read_places(places, reading, site=lines.coordinates)
    table.fit(lines, pieces_of(lines, laid))
    located = table.located(lines)
    beyond = cautions.places_beyond_the_towers(lines, table.names, located)
    options.warn(sentences([*findings, *table.findings, *beyond]))

    extra = loop_segments(lines, laid)
    click.echo("name,b_ut")
    for start in range(0, len(table.points), _ROWS_AT_A_TIME):
        block = slice(start, start + _ROWS_AT_A_TIME)
        field = 1e6 * lines.worst_field(located[block], extra)
        click.echo(_csv_rows(table.names[block].tolist(), field.tolist()), nl=False)


@click.command()
@_route
@judging.limit
@_reading
@designing.flags
@judging.project
@judging.fail_on
@click.option("--out", type=Path, metavar="DIR", help="Folder for the report and the files.")
def site(out: Path | None, fail_on: str | None, **flags: object) -> None:
    """Set a ROUTE against a limit, and write DIR/report.html, places.csv and zone.dxf.

    ROUTE is a table (CSV, TSV or xlsx), or one of the examples: joint_bay, angle_tower,
    hillside. Without --out, only the verdict is printed.
    """
    from linefields.chapters.folders import require_writable
    from linestudy.studies import site as study

    if out:
        require_writable("--out", out)
    case = study.Parameters.read(judging.parameters(flags))
    results: dict[str, Any] = (
        judging.run_into(out, "your_site", case) if out else study.results(case)
    )
    options.warn(results["warnings"])
    judging.print_verdict(results)
    designing.print_design(results)
    judging.finish(results, out, fail_on)
