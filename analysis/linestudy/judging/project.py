"""The parameters that are a user's own words, such as the head of a report."""

from typing import Annotated, TypeAlias

from pydantic import BeforeValidator

from linefields.parameters import ChapterParameters
from linefields.quantities import Quantity


def _text(value: object) -> str:
    """Papermill's -p turns "1.10" into a number, from which the text cannot be recovered."""
    if isinstance(value, bool | float):
        raise ValueError(
            f"it must be text, not {value!r}; put it in quotes, or pass it to papermill with -r"
        )
    return "" if value is None else str(value)


def _entries(value: object) -> str:
    return "; ".join(map(str, value)) if isinstance(value, list | tuple) else _text(value)


Text: TypeAlias = Annotated[str, BeforeValidator(_text)]
#: Several entries with ";" between them, or a list.
Entries: TypeAlias = Annotated[str, BeforeValidator(_entries)]


class Project(ChapterParameters):
    """The head of the report, printed exactly as given."""

    project: Annotated[Text, Quantity("Project, for the report")] = ""
    author: Annotated[Text, Quantity("Author, for the report")] = ""
    date: Annotated[Text, Quantity("Date, for the report")] = ""
