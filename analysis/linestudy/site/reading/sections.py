"""The conductor tables that a route table names."""

import os
from dataclasses import replace
from pathlib import Path

from linefields.errors import InputError
from linefields.resources import DATA
from linestudy.section.model.corridor import Corridor
from linestudy.section.model.earthing import Earthing
from linestudy.section.table import reading as conductor_table
from linestudy.tables import ReadOptions, Table, sheet_names


class Sections:
    """Finds and reads each section of a route table once."""

    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        frequency: float,
        factor: float,
        earthing: Earthing,
    ) -> None:
        self._table, self._options = table, options
        self._frequency, self._load_factor, self._earthing = frequency, factor, earthing
        self._sheets = {name.strip().casefold(): name for name in sheet_names(table.path)}
        self._read: dict[str, Corridor | None] = {}
        self.files: dict[str, Path] = {}

    def _find(self, name: str) -> tuple[Path | str, str | None] | None:
        """The table and its sheet. A sheet comes before a file, and a file before an example."""
        if name.casefold() in self._sheets:
            return self._table.path, self._sheets[name.casefold()]
        for ending in ("", ".csv", ".tsv", ".xlsx"):
            path = self._table.path.parent / (name + ending).replace("\\", "/")
            if os.path.isfile(path):
                self.files[name + ending] = path
                return path, None
        if name in conductor_table.EXAMPLES:
            return DATA / "examples" / f"{name}.csv", None
        return None

    def get(self, row: int) -> Corridor | None:
        """The section of a row, or None after recording what is wrong with it."""
        name, table = self._table.rows[row]["section"], self._table
        if name in self._read:
            return self._read[name]
        self._read[name] = None
        if not (found := self._find(name)):
            sheets = ", nor a sheet of this workbook" if self._sheets else ""
            reason = f"{name!r} is not a file beside this one{sheets}, nor one of the examples"
            table.problem(row, "section", f"{reason} ({', '.join(conductor_table.EXAMPLES)})")
            return None
        options = replace(self._options, sheet=found[1])
        try:
            self._read[name] = Corridor.of_table(
                found[0], options, self._frequency, self._load_factor, self._earthing
            )
        except InputError as error:
            table.problems.setdefault(row, []).append(str(error))
        return self._read[name]
