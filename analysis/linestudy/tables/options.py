"""What a user can say about how a table is to be read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from linefields.errors import InputError


def _items(given: str | Iterable[str] | None) -> list[str]:
    """The entries of a repeated flag, or of one text that has semicolons between them."""
    texts = [given] if isinstance(given, str) else given or ()
    return [item.strip() for text in texts for item in re.split("[;\n]", text) if item.strip()]


@dataclass(frozen=True)
class ReadOptions:
    """The options --encoding, --sheet, --column and --ignore-column.

    `columns` holds pairs of a heading in the table and the column that it stands for. `shared`
    says that the options serve several tables, so that a heading may be missing from this one.
    """

    encoding: str | None = None
    sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    ignored: tuple[str, ...] = ()
    shared: bool = False

    @classmethod
    def parse(
        cls,
        *,
        encoding: str | None = None,
        sheet: str | None = None,
        column: str | Iterable[str] | None = None,
        ignore_column: str | Iterable[str] | None = None,
    ) -> Self:
        """The options from the texts of their flags or parameters. Empty text means none."""
        pairs = []
        for item in _items(column):
            heading, _, name = (part.strip() for part in item.rpartition("="))
            if not heading or not name:
                raise InputError(
                    f'--column {item!r} must have the form "HEADING=NAME", such as "Load=current_a"'
                )
            pairs.append((heading, name))
        return cls(encoding or None, sheet or None, tuple(pairs), tuple(_items(ignore_column)))
