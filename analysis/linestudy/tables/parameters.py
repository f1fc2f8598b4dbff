"""The parameters of a chapter that say how its tables are to be read."""

from typing import Annotated

from linefields.parameters import ChapterParameters
from linefields.quantities import Quantity
from linestudy.judging.project import Entries, Text

from .options import ReadOptions


class Reading(ChapterParameters):
    """How to read the tables."""

    encoding: Annotated[
        str, Quantity("Code page of a table that is not Unicode; empty guesses it")
    ] = ""
    sheet: Annotated[Text, Quantity("Sheet of a workbook to read")] = ""
    column: Annotated[
        Entries,
        Quantity(
            "What a column means, where its heading is not understood",
            note="Write HEADING=NAME, with a semicolon between several.",
        ),
    ] = ""
    ignore_column: Annotated[
        Entries,
        Quantity("Heading of a column to leave out", note="Put a semicolon between several."),
    ] = ""

    @property
    def read_options(self) -> ReadOptions:
        """These parameters as the table readers take them."""
        return ReadOptions.parse(
            encoding=self.encoding,
            sheet=self.sheet,
            column=self.column,
            ignore_column=self.ignore_column,
        )
