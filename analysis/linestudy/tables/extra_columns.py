"""Judge the columns that were not understood: notes do no harm, but numbers are a doubt."""

import re

from . import units
from .columns import Column, label, matches, number
from .layout import is_number
from .shape import Written
from .spelling import phrases, squashed, words
from .table import Table, listed, rows_in_words
from .units import Unit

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
    number("chainage_m", "a record", names="Stationierung|Kilometrierung, пикет|пікет|ПК"),
    number(
        "area_mm2",
        "a record",
        symbols="size|CSA, cross section, cross sectional area, Querschnitt|Leiterquerschnitt, "
        "сечение|переріз",
        qualifiers=_OF_A_RECORD,
    ),
)
_SERIAL = label("no", "a serial number", names="nr, #, number, row, index, item, pos, номер, № п/п")
_PLACEHOLDERS = ("-", "--", "–", "—", "−", "n/a", "n.a.")
_FIGURES = re.compile(r"[~≈<>≤≥±]?\s*[-+−]?\d[\d\s.,/x×±*–-]*")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{2,4}")


def is_placeholder(cell: object) -> bool:
    """Whether a cell only says that it is empty."""
    return isinstance(cell, str) and cell.lower() in _PLACEHOLDERS


def quoted(written: Written) -> str:
    """A column's heading in a form that can stand between the quotes of an option."""
    safe = " ".join(re.sub(r'["$`\\;=!]', " ", written.heading).split())
    return safe if squashed(safe) else f"column {written.position + 1}"


def own_unit(written: Written) -> Unit | None:
    """The unit that a column states in brackets, at the end of its heading, or under it."""
    heading = re.sub(r"\brms\b", "", written.heading, flags=re.IGNORECASE)
    bracketed = re.findall(r"[(\[]([^)\]]+)", heading)
    after_comma = re.findall(r"(?:,|\bin )([^,]+)$", heading)
    stated = [units.find(text) for text in (written.unit_below, *bracketed, *after_comma)]
    # The "kV" of "Sag of the 400 kV line" is not its unit, and the "H" of "Tower H" is none.
    parts = words(re.sub(r"\b\d+\s*\w+", "", heading))
    stem, last = units.ending(parts)
    if "_" in heading or len("".join(parts[len(stem) :]).replace("in", "")) > 1:
        stated.append(last)
    stated += [units.find(word) for word in parts if word in "°%" or (word[1:] and word != "in")]
    return next(filter(None, stated), None)


def _holds_figures(cell: object) -> bool:
    """Whether a cell holds a number, or figures such as "4 × 450" that are not a date."""
    if not isinstance(cell, str) or is_number(cell):
        return is_number(cell)
    figures = _FIGURES.match(cell)
    if not figures or _DATE.match(cell):
        return False
    return figures.end() == len(cell) or bool(units.find(cell[figures.end() :]))


def _is_harmless(written: Written) -> bool:
    """Whether the heading says that these are notes or records, or the rows are just counted."""
    cells = [str(cell) for cell in written.cells.values()]
    if not written.heading or written.heading.startswith("Unnamed: "):
        return cells in ([str(n + start) for n in range(len(cells))] for start in (0, 1))
    if written.heading == "#" or matches(written.heading, (_SERIAL,)):
        return len(set(cells)) == len(cells)
    notes = any(word in words(written.heading) for (word,) in phrases(_NOTE_WORDS))
    return (notes and not own_unit(written)) or bool(matches(written.heading, _RECORDS))


def _remedy(written: Written, absent: list[Column]) -> str:
    """How to settle a column of numbers. It names only columns that fit the stated unit."""
    heading, unit = quoted(written), own_unit(written)
    ignore = f'give --ignore-column "{heading}" if it does not matter'
    fitting = [column.named(unit) for column in absent if column.takes(unit)]
    if unit and not fitting:
        return f"{ignore}, or else convert its numbers and put them in the column where they belong"
    if len(fitting) == 1:
        meaning = next(column.meaning for column in absent if column.takes(unit))
        return f'{ignore}, or --column "{heading}={fitting[0]}" if it holds the {meaning}'
    names = (
        f"whichever of {listed(fitting, 'and', 20)} it holds, if any"
        if fitting
        else "the name of a column, ending in the unit of your numbers"
    )
    return f'{ignore}, or else --column "{heading}=NAME", where NAME is {names}'


def _doubt_swallowed_rows(table: Table, written: Written) -> None:
    swallowing = re.compile(r"\n.*?([,;\t|])\s*-?[\d.,]+\1\s*-?\d")
    if rows := [row for row, cell in written.cells.items() if swallowing.search(str(cell))]:
        table.doubt(
            "unclosed-quote",
            f"the text under {quoted(written)!r} in {rows_in_words(rows)} seems to have taken in "
            "the rows below it, which are then not counted",
            "close the quotation mark in that cell",
            rows=rows,
            heading=written.heading,
        )


def judge_unused(table: Table, unused: list[Written], keys: set[str], first: int) -> set[str]:
    """Record an error, a doubt or a note for each column, and return the keys of misspelt ones.

    `keys` are those that the table has. Its first heading is at the position `first`.
    """
    absent = [column for column in table.schema.columns if column.key not in keys]
    stems = {column.stem for column in table.schema.columns if column.key in keys}
    wanted = [column for column in absent if not column.minor and column.stem not in stems]
    misspelt, passed = set(), []
    for written in unused:
        heading, cells = quoted(written), list(written.cells.values())
        _doubt_swallowed_rows(table, written)
        chosen = [c for c in absent if any(c.choice(cell) for cell in cells)]
        if not written.heading and written.position > first:
            reason = "this cell has no heading; is there a stray separator or decimal comma?"
            table.problem_under(min(written.cells), str(written.position + 1), reason)
        elif _is_harmless(written):
            passed.append(written)
        elif column := next((c for c in wanted if c.is_misspelt(written.heading)), None):
            unit = units.ending(words(written.heading))[1]
            name = column.named(unit) if unit else "_".join(column.stem)
            reason = f"there is no such column; did you mean {name}?"
            table.problem_under(table.header_row, written.heading, reason)
            misspelt.add(column.key)
        elif any(map(_holds_figures, cells)):
            table.doubt(
                "numbers-unused",
                f"the column {heading!r} holds numbers but was not understood, so it is not used",
                _remedy(written, absent),
                heading=heading,
            )
        elif chosen:
            table.doubt(
                "heading-not-understood",
                f"the column {heading!r} seems to give the {chosen[0].meaning}, but its heading "
                "was not understood, so it is not used",
                f'give --column "{heading}={chosen[0].name}" if it does, or else '
                f'--ignore-column "{heading}"',
                heading=heading,
            )
        else:
            passed.append(written)
            table.unknown |= {heading: cells} if cells else {}
    if headings := [repr(written.heading) for written in passed if written.heading]:
        table.note("columns-unused", f"these columns are not used: {listed(headings, most=30)}")
    return misspelt
