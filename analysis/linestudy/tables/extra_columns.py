"""Judge the columns that were not understood: notes do no harm, but numbers are a doubt."""

import re

from linefields.errors import suggestion

from . import units
from .columns import Column, label, matches, number
from .layout import is_number
from .spelling import phrases, words
from .table import Table, listed, rows_in_words
from .written import NO_HEADING, Written

_NOTE_WORDS = (
    "note|notes|comment|comments|remark|remarks|description|Bemerkung|Bemerkungen|Anmerkung|"
    "Anmerkungen|Kommentar|Hinweis|Notiz|Beschreibung|примечание|примечания|комментарий|описание|"
    "примітка|примітки|коментар|опис"
)
_OF_A_RECORD = (
    "no number nr id built installed conductor cable номер провода проводу кабеля кабелю жилы жили"
)
#: Columns that engineers keep beside the others, and that cannot change a field.
_RECORDS = (
    label(
        "record",
        "a record",
        names="date, year, revision|rev, drawing|dwg, reference|ref, source, tower|pole, project, "
        "type, material, owner, corner|vertex, Datum, Jahr, Zeichnung, Mast, Typ, Ecke|Eckpunkt, "
        "дата, год, рік, опора|опоры|опори, тип, марка, вершина",
        qualifiers=_OF_A_RECORD,
    ),
    label(
        "id",
        "an identifier",
        names="fid|oid|gid|uid|uuid|guid, ogc|orig|target|join fid, "
        "object|feature|global|asset|osm id, shape length|leng|area, "
        "structure|str no|number|nr|id|name, structure",
    ),
    number("chainage_m", "a record", names="station, Stationierung|Kilometrierung, пикет|пікет|ПК"),
    number(
        "area_mm2",
        "a record",
        symbols="size|CSA, cross section, cross sectional area, Querschnitt|Leiterquerschnitt, "
        "сечение|переріз",
        qualifiers=_OF_A_RECORD,
    ),
)
_SERIAL = label(
    "no",
    "a serial number",
    names="nr, #, number, row, index, item, pos, номер, № п/п",
    qualifiers="vertex part",
)
_FIGURES = re.compile(r"[~≈<>≤≥±]?\s*[-+−]?\d[\d\s.,/x×±*–-]*")
_ZERO = re.compile(r"0([.,]0*)?")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{2,4}")


def _holds_figures(cell: object) -> bool:
    """Whether a cell holds a number, or figures such as "4 × 450" that are not a date."""
    if not isinstance(cell, str) or is_number(cell):
        return is_number(cell)
    figures = _FIGURES.match(cell)
    if not figures or _DATE.match(cell):
        return False
    return figures.end() == len(cell) or bool(units.find(cell[figures.end() :]))


def _is_harmless(written: Written, records: tuple[Column, ...]) -> bool:
    """Whether the heading says that these are notes or records, or the rows are just counted."""
    cells = [str(cell) for cell in written.cells.values()]
    if not written.heading or written.heading.startswith("Unnamed: "):
        return cells in ([str(n + start) for n in range(len(cells))] for start in (0, 1))
    if written.heading == "#" or matches(written.heading, (_SERIAL,)):
        return len(set(cells)) == len(cells)
    notes = any(word in words(written.heading) for (word,) in phrases(_NOTE_WORDS))
    return (notes and not written.stated_unit) or bool(matches(written.heading, records))


def _remedy(written: Written, columns: tuple[Column, ...], absent: list[Column]) -> str:
    """How to settle a column of numbers. It names only columns that fit the stated unit."""
    unit = written.unit_among(columns)
    # A second current, say, may be the one that counts.
    fitting = [c for c in absent if c.takes(unit)] or [c for c in columns if c.takes(unit)]
    names = listed((column.named(unit) for column in fitting), "and", 20)
    named = f'give --column "{written.option_name}=NAME", where NAME is'
    if len(fitting) == 1:
        use = f"give {written.option(fitting[0])} if it holds the {fitting[0].meaning}"
    elif fitting:
        use = f"{named} whichever of {names} it holds"
    elif unit:
        use = "convert its numbers and put them in the column where they belong"
    else:
        use = f"{named} the name of a column, ending in the unit of your numbers"
    return f"{use}. {written.ignore_advice}"


def _doubt_swallowed_rows(table: Table, written: Written) -> None:
    swallowing = re.compile(r"\n.*?([,;\t|])\s*-?[\d.,]+\1\s*-?\d")
    if rows := [row for row, cell in written.cells.items() if swallowing.search(str(cell))]:
        table.doubt(
            "unclosed-quote",
            f"the text under {written.option_name!r} in {rows_in_words(rows)} seems to have "
            "taken in the rows below it, which are then not counted",
            "close the quotation mark in that cell",
            rows=rows,
            heading=written.title,
        )


def _refuse_misspelt(table: Table, written: Written, column: Column) -> None:
    _, unit = units.ending(words(written.heading))
    name = column.named(unit) if unit else "_".join(column.stem)
    reason = f"there is no such column; did you mean {name}?"
    table.problem_under(table.header_row, written.heading, reason)


def _refuse_unknown(table: Table, written: Written) -> None:
    names = [column.name for column in table.schema.columns]
    reason = f"there is no such column; {suggestion(written.heading, names)}"
    table.problem_under(table.header_row, written.heading, reason)


def _doubt_numbers(table: Table, written: Written, absent: list[Column]) -> None:
    table.doubt(
        "numbers-unused",
        f"the column {written.option_name!r} holds numbers but was not understood, so it is not "
        "used",
        _remedy(written, table.schema.columns, absent),
        rows=[table.header_row],
        heading=written.title,
    )


def _doubt_choices(table: Table, written: Written, column: Column) -> None:
    heading = written.option_name
    table.doubt(
        "choices-unused",
        f"the column {heading!r} seems to give the {column.meaning}, but its heading was not "
        "understood, so it is not used",
        f"give {written.option(column)} if it does. {written.ignore_advice}",
        rows=[table.header_row],
        heading=written.title,
    )


def judge_extra_columns(table: Table, extra: list[Written], named_keys: set[str]) -> set[str]:
    """Record an error or a doubt for each column that needs one, and return misspelt keys.

    `named_keys` are the meanings that the table's other columns have.
    """
    columns = table.schema.columns
    absent = [column for column in columns if column.key not in named_keys]
    named_stems = {column.stem for column in columns if column.key in named_keys}
    wanted = [column for column in absent if not column.minor and column.stem not in named_stems]
    misspelt = set()
    for written in extra:
        if table.schema.strict and written.heading:
            _refuse_unknown(table, written)
            continue
        cells = list(written.cells.values())
        _doubt_swallowed_rows(table, written)
        if written.is_stray:
            table.problem_under(min(written.cells), str(written.position + 1), NO_HEADING)
        elif _is_harmless(written, _RECORDS + table.schema.records):
            continue
        elif column := next((c for c in wanted if c.is_misspelt(written.heading)), None):
            _refuse_misspelt(table, written, column)
            misspelt.add(column.key)
        elif cells and all(_ZERO.fullmatch(str(cell)) for cell in cells):
            continue  # they say "none", as leaving the column out does
        elif any(map(_holds_figures, cells)):
            _doubt_numbers(table, written, absent)
        elif column := next((c for c in absent if any(map(c.choice, cells))), None):
            _doubt_choices(table, written, column)
        elif cells:
            table.unknown[written.option_name] = cells
    return misspelt
