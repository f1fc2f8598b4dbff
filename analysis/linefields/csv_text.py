"""CSV that a spreadsheet opens without running anything."""

import csv
import io
import json
from collections.abc import Iterable, Sequence


def _cell(value: object, digits: int | None) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, str):
        # A spreadsheet would take these for the start of a formula; the apostrophe marks text.
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, float) and digits:
        return f"{value + 0.0:.{digits}g}"
    return json.dumps(value, ensure_ascii=False)


def csv_text(
    header: Sequence[str], rows: Iterable[Iterable[object]], digits: int | None = None
) -> str:
    """Rows as CSV. None and NaN are empty cells, and a list is written as JSON."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerows([_cell(value, digits) for value in row] for row in (header, *rows))
    return buffer.getvalue()
