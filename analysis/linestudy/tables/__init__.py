"""Reading tables: CSV, TSV and xlsx as people save them.

A kind of table is a `Schema` of columns. `read_table` finds the table in a file (`layout`), sorts
out the rows around its header (`shape`), gives each heading a column and a unit (`headings`),
judges the columns left over (`extra_columns`), and converts the cells (`reading`).
"""

from .columns import Column, Schema, label, number, parameter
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
    "label",
    "number",
    "parameter",
    "read_table",
    "sheet_names",
]
