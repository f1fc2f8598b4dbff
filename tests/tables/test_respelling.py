"""However a table is respelt or one heading is damaged, no other result comes without a doubt.

A limit is met only if nothing is in doubt, so this rules out a different "met".
"""

import csv
import io
import random
from collections import Counter
from math import pi
from typing import NamedTuple

import numpy as np
import pytest
import xlsxwriter

from linefields.errors import InputError
from linestudy.section.model.corridor import Corridor

LENGTHS = {"m": 1, "м": 1, "mm": 1e-3, "cm": 1e-2, "ft": 0.3048, "in": 0.0254}
PER_LENGTH = {"ohm/m": 1, "Ω/km": 1e-3, "Ом/км": 1e-3, "ohm/mile": 1 / 1609.344}
#: The names and the units of each quantity. They are listed apart from the reader's own.
SPELLINGS = {
    "name": ("name; Conductor; Назва; Bezeichnung", {}),
    "circuit": ("circuit; Circuit no.; Цепь; Stromkreis", {}),
    "x": ("x; Offset; Horizontal position; Х", LENGTHS),
    "y": ("y; Height; Висота; Höhe", LENGTHS),
    "depth": ("depth; Burial depth; Глубина; Tiefe", LENGTHS),
    "current": ("current; I; Load; Струм; Ток; Strom", {"A": 1, "Amps": 1, "kA": 1e3, "кА": 1e3}),
    "angle": ("phase; Angle; φ; Кут; Phasenwinkel", {"deg": 1, "°": 1, "rad": 180 / pi}),
    "letter": ("phase; Фаза", {}),
    "flow": ("flow; Power flow; Lastfluss", {}),
    "voltage": ("voltage; Un; Напруга; Nennspannung", {"V": 1, "kV": 1e3, "кВ": 1e3}),
    "diameter": ("diameter; Ø; Діаметр; Seildurchmesser", LENGTHS),
    "subconductors": ("subconductors; Conductors per bundle; Teilleiter", {}),
    "spacing": ("bundle spacing; Шаг расщепления; Teilleiterabstand", LENGTHS),
    "sag": ("sag; Max sag; Стрела провеса; Durchhang", LENGTHS),
    "span": ("span; Span length; Прогін; Spannweite", LENGTHS),
    "shield": ("shield diameter; Screen diameter; Діаметр екрана", LENGTHS),
    "shield R": ("shield resistance; Rs; Schirmwiderstand", PER_LENGTH),
    "bonding": ("bonding; Sheath bonding; Earthing; Заземлення", {}),
    "loop": ("loop; Контур; Schleife", {}),
    "R": ("resistance; R; Опір", PER_LENGTH),
}


def circuit(label, x, step, **values):
    return [
        {"name": f"{letter} {label}", "circuit": label, "x": x + i * step, "angle": angle} | values
        for i, (letter, angle) in enumerate(zip("ABC", (0, -120, 120), strict=True))
    ]


BARE = {"current": 850, "voltage": 220e3, "diameter": 0.0275, "sag": 6.5, "span": 320}
BARE |= {"subconductors": 2, "spacing": 0.4}
CABLE = {"y": -1.4, "shield": 0.07, "shield R": 1.8e-4, "bonding": "both ends"}
LINES = [
    [
        *circuit("West", -14, 5.5, y=21, **BARE),
        *circuit("East", 3, 5.5, y=23, flow="either", **BARE),
        {"name": "Earth", "x": 0, "y": 31, "diameter": 0.011, "bonding": "both ends", "R": 4e-4},
    ],
    [
        *circuit("North", -1, 0.3, current=900, **CABLE),
        *circuit("South", 0.4, 0.3, current=-640, **CABLE),
        *({"x": x, "y": -0.9, "diameter": 0.012, "loop": "L", "R": 1.5e-4} for x in (-1.2, 1.2)),
    ],
]


class Spelt(NamedTuple):
    """A column as someone might write it."""

    heading: str
    below: str
    cells: list


def equivalent(rows, chance):
    """The same line, perhaps with depths for heights and letters for angles, in another order."""
    rows = [dict(row) for row in chance.sample(rows, len(rows))]
    depths, letters = chance.random() < 0.5, chance.choice(["", "", "A B C", "L1 L2 L3", "R S T"])
    for row in rows:
        if depths and row["y"] < 0:
            row["depth"] = -row.pop("y")
        if letters and "angle" in row:
            row["letter"] = letters.split()[(0, -120, 120).index(row.pop("angle"))]
    return rows


def spelt(key, values, chance, unit_row, mark):
    names, units = SPELLINGS[key]
    heading, below = chance.choice(names.split("; ")), ""
    heading = chance.choice([str, str, str.upper, str.lower, str.title])(heading)
    if units:
        unit = chance.choice(list(units))
        numerals = [v if v == "" else f"{v / units[unit]:.12e}" for v in values]
        numerals = [n and np.format_float_positional(float(n), min_digits=4) for n in numerals]
        values = [numeral.replace(".", mark) for numeral in numerals]
        if chance.random() < 0.2:
            values = [value and f"{value}{chance.choice(['', ' '])}{unit}" for value in values]
        elif unit_row:
            below = chance.choice(["{}", "[{}]"]).format(unit)
        else:
            form = chance.choice(["{} ({})", "{} [{}]", "{}, {}", "{}_{}", "{} in {}"])
            heading = form.format(heading, unit)
    return Spelt(heading, below, values)


def respelt(rows, chance):
    """The columns of a table, and the separator of its file, or "xlsx"."""
    rows, form = equivalent(rows, chance), chance.choice([",", ";", "\t", "xlsx"])
    mark, unit_row = chance.choice(".," if form in ";\t" else "."), chance.random() < 0.3
    keys = list(dict.fromkeys(key for row in rows for key in row))
    columns = [spelt(k, [row.get(k, "") for row in rows], chance, unit_row, mark) for k in keys]
    if chance.random() < 0.3:
        columns.append(Spelt("Remarks", "", [chance.choice(["", "as built", 2019]) for _ in rows]))
    return chance.sample(columns, len(columns)), form


def garbled(heading, chance):
    at = chance.randrange(len(heading))
    words = heading.replace("_", " ").split()
    return chance.choice(
        [
            "",
            "Column7",
            heading[:at],
            heading[:at] + heading[at + 1 :],
            heading[:at] + chance.choice("aekmx?") + heading[at + 1 :],
            heading[:at] + heading[at : at + 2][::-1] + heading[at + 2 :],
            " ".join(words[1:]),
            " ".join(words[:-1]),
            f"{heading} new",
            heading.encode().decode("latin-1"),
        ]
    )


def saved(columns, form, chance):
    grid = [
        list(row) for row in zip(*([c.heading, c.below, *c.cells] for c in columns), strict=True)
    ]
    grid = chance.choice([[], [["Line 7, as built"], []]]) + grid
    if form != "xlsx":
        text = io.StringIO()
        csv.writer(text, delimiter=form).writerows(grid)
        return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"strings_to_numbers": True, "in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(grid):
            sheet.write_row(index, 0, row)
    return buffer.getvalue()


def sources(line):
    """All that the fields depend on: places, sizes, voltages, and the currents of each flow."""
    sizes = [
        [c.x, c.y, c.sag, c.span, c.diameter, c.subconductors, c.bundle_diameter, c.potential]
        for c in line.conductors
    ]
    currents = [line.total_currents(case.feeds) for case in line.flow_cases]
    returns = [c.resistance * c.earth_return for c in line.conductors]  # for when there is soil
    return np.concatenate([np.ravel(sizes), np.ravel(currents), returns])


def is_same(line, expected):
    found = sources(line)
    return found.shape == expected.shape and np.allclose(found, expected, rtol=1e-9, atol=0)


@pytest.fixture
def expected(table):
    """The `sources` of each line, read from a table with plain headings."""
    found = []
    for rows in LINES:
        keys = list(dict.fromkeys(key for row in rows for key in row))
        header = [
            f"{SPELLINGS[k][0].split(';')[0]} {next(iter(SPELLINGS[k][1]), '')}" for k in keys
        ]
        grid = [header, *([str(row.get(key, "")) for key in keys] for row in rows)]
        found.append(sources(Corridor.read(table("\n".join(map(",".join, grid))))))
    return found


@pytest.mark.slow
def test_a_respelt_table_gives_the_same_result_and_no_doubt(table, expected):
    for seed in range(100):
        chance = random.Random(seed)
        content = saved(*respelt(LINES[seed % 2], chance), chance)
        line = Corridor.read(table(content))
        assert line.doubts() == [], seed
        assert is_same(line, expected[seed % 2]), seed


@pytest.mark.slow
def test_a_damaged_heading_gives_the_same_result_a_doubt_or_an_error(table, expected):
    outcomes = Counter()
    for seed in range(300):
        chance = random.Random(seed)
        (first, *others), form = respelt(LINES[seed % 2], chance)
        others.insert(
            chance.randrange(len(others)), first._replace(heading=garbled(first.heading, chance))
        )
        try:
            line = Corridor.read(table(saved(others, form, chance)))
        except InputError:
            outcomes["refused"] += 1
            continue
        outcomes["in doubt" if line.doubts() else "same"] += 1
        assert line.doubts() or is_same(line, expected[seed % 2]), seed
    assert min(outcomes[kind] for kind in ("refused", "in doubt", "same")) > 15
