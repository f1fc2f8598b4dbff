"""Reading tables: CSV, TSV and xlsx as people save them.

A kind of table is a `Schema` of columns. `reading.read_table` takes a file through these stages in
turn. No stage runs another, and each from the second on records its errors and findings in the
`Table`.

1. `layout` finds the sheet or the separator, and the header. It gives a `Layout` of rows.
2. `shape` sets units and remarks apart from the rows of values. It gives `Written` columns.
3. `headings` gives each column a meaning and a unit, which makes it `Bound`, or leaves it extra.
4. `selection` keeps one readable column for each meaning.
5. `extra_columns` judges the columns that have no meaning: is each harmless, a doubt or an error?
6. `cells` converts the cells of the selected columns to values.
7. `accounting` names whatever is left, so that every cell is read, refused or named as unused.

After the fifth stage and the sixth, `required` reports the columns and the cells that are missing.
The stages look names up in `columns`, `units` and `spelling`, which know nothing of any file.
"""

from .columns import Column, Schema, degrees, label, number, parameter
from .layout import sheet_names
from .options import ReadOptions
from .reading import read_table
from .table import Given, Table

__all__ = [
    "Column",
    "Given",
    "ReadOptions",
    "Schema",
    "Table",
    "degrees",
    "label",
    "number",
    "parameter",
    "read_table",
    "sheet_names",
]
