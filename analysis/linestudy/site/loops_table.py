"""The loops table: a row for each corner of each loop, in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from linefields.csv_text import csv_text
from linestudy.judging.findings import Examined, Finding
from linestudy.section.table.columns import CONDUCTORS
from linestudy.section.table.places import PLACE_HEIGHT
from linestudy.tables import Given, ReadOptions, Schema, Table, label, number, read_table
from linestudy.tables.table import listed

from . import loop_checks
from .coordinates.columns import (
    IN_DEGREES,
    POSITION,
    in_range_of_degrees,
    map_places,
    refuse_geometry_as_text,
)
from .model.loops import Core, Loop, Lump
from .model.route import Route
from .route_table import ROUTES, locate

MAX_LOOPS, MAX_CORNERS = 50, 2000
COLUMNS = (
    *("loop", "east_m", "north_m", "height_m", "diameter_mm", "resistance_ohm_per_m"),
    *("core_on", "core_inductance_h"),
)
LUMP_COLUMNS = ("extra_resistance_ohm", "extra_inductance_h")
_CORE = "core|Kern|сердечник|сердечника|осердя"
_EXTRA = "extra|additional|series|lead|leads"
_DIAMETER = CONDUCTORS["diameter"]
LOOPS = Schema(
    "loops",
    (
        replace(CONDUCTORS["loop"], meaning="loop", names=f"{CONDUCTORS['loop'].names}, name"),
        *POSITION,
        PLACE_HEIGHT,
        replace(CONDUCTORS["depth"], instead_of="height"),
        number(
            "diameter_mm",
            "conductor diameter",
            names=_DIAMETER.names,
            symbols=_DIAMETER.symbols,
            qualifiers=f"{_DIAMETER.qualifiers} loop",
            low=1e-5,
            high=1,
            plausible=(1e-3, 0.15),
        ),
        CONDUCTORS["radius"],
        replace(CONDUCTORS["resistance"], zero=False),
        label(
            "core_on",
            "conductor that carries the core",
            names=f"{_CORE}, {_CORE} on|auf|на, {_CORE} conductor|cable|phase",
        ),
        number(
            "core_inductance_h",
            "core inductance",
            names="inductance|Induktivität|Kerninduktivität|индуктивность|індуктивність",
            symbols="L",
            qualifiers=_CORE,
            low=-100,
            high=100,
            plausible=(-5e-3, 5e-3),
        ),
        number(
            "extra_resistance_ohm",
            "extra resistance",
            names=f"{_EXTRA}|joint|joints resistance",
            low=0,
            high=1e6,
            plausible=(0, 1),
        ),
        number(
            "extra_inductance_h",
            "extra inductance",
            names=f"{_EXTRA} inductance",
            low=0,
            high=100,
            plausible=(0, 5e-3),
        ),
        ROUTES["line"],
    ),
    MAX_CORNERS,
    companion=True,
    marks=("diameter", "radius", "resistance", "loop"),
)
Rows = dict[int, dict[str, Any]]


@dataclass(frozen=True)
class LoopsTable(Examined):
    """The loops of a table, in its order, and how they were read."""

    loops: list[Loop]
    findings: list[Finding]
    source: str
    given: list[Given]


def _key(name: str) -> str:
    """A name as it is compared. An apostrophe in front only marks text for a spreadsheet."""
    return " ".join(name.lstrip("'").split()).casefold()


def _grouped(table: Table) -> dict[str, Rows]:
    """The rows of each loop by its name. A row with no name continues the loop above it."""
    groups: dict[str, Rows] = {}
    spellings: dict[str, str] = {}
    name = "1"
    for row, values in table.rows.items():
        name = values.get("loop", name).removeprefix("'")
        groups.setdefault(spellings.setdefault(_key(name), name), {})[row] = values
        if len(groups) > MAX_LOOPS:
            table.problem(row, "loop", f"a table is limited to {MAX_LOOPS} loops")
            table.check()
    return groups


def _each_side(table: Table, name: str, rows: Rows, key: str) -> list[float]:
    """A value for each row. Empty cells share the loop's value, if it has only one."""
    given = {values[key] for values in rows.values() if values.get(key)}
    empty = [row for row, values in rows.items() if not values.get(key)]
    meaning = LOOPS[key].meaning
    if not given:
        table.problem(empty[0], key, f"loop {name!r} needs its {meaning}")
    elif empty and len(given) > 1:
        reason = f"the {meaning} changes along loop {name!r}, so each of its rows needs a value"
        table.problem(empty[0], key, reason)
    return [values.get(key) or max(given, default=np.nan) for values in rows.values()]


def _wire(route: Route, name: str, line: str) -> int:
    """The index of the conductor that a core names. ValueError says why there is none."""
    lines = [one.name for one in route.lines]
    if line and _key(line) not in map(_key, lines):
        known = f"its lines are {listed(map(repr, lines))}" if any(lines) else "it names no lines"
        raise ValueError(f"the route has no line {line!r}; {known}")
    wires = {k: w for k, w in enumerate(route.wires) if not line or _key(w.line) == _key(line)}
    found = [
        k for k, w in wires.items() if _key(name) in (_key(w.name), _key(w.conductors[0].name))
    ]
    if not found:
        names = listed(dict.fromkeys(repr(wire.name) for wire in wires.values()), "or", most=12)
        owner = f"line {line!r}" if line else "the route"
        raise ValueError(f"{owner} has no conductor {name!r}; choose {names}")
    if len(owners := dict.fromkeys(wires[k].line for k in found)) > 1:
        raise ValueError(
            f"the lines {listed(map(repr, owners))} each have a conductor {name!r}; name one of "
            "them in a column called line"
        )
    found = [k for k in found if _key(wires[k].name) == _key(name)] or found
    if len(found) > 1:
        names = listed((repr(wires[k].name) for k in found), "or")
        raise ValueError(f"several conductors are named {name!r}; write {names}")
    return found[0]


def _cores(table: Table, route: Route, rows: Rows) -> tuple[Core, ...]:
    cores = []
    for corner, (row, values) in enumerate(rows.items()):
        name, inductance = values.get("core_on", ""), values.get("core_inductance")
        if name in ("-", "–", "—") and not inductance:
            continue
        if name and inductance is None:
            table.problem(row, "core_inductance", f"the core on {name!r} needs its inductance")
        elif inductance and not name:
            table.problem(row, "core_on", "a core needs the name of the conductor that it is on")
        elif name and inductance is not None:
            try:
                cores.append(Core(corner, _wire(route, name, values.get("line", "")), inductance))
            except ValueError as error:
                table.problem(row, "core_on", str(error))
    return tuple(core for core in cores if core.inductance)


def _lumps(rows: Rows) -> tuple[Lump, ...]:
    lumps = (
        Lump(corner, values.get("extra_resistance", 0.0), values.get("extra_inductance", 0.0))
        for corner, values in enumerate(rows.values())
    )
    return tuple(lump for lump in lumps if lump.resistance or lump.inductance)


def _loop(table: Table, route: Route, name: str, rows: Rows) -> Loop:
    plan = map_places(replace(table, rows=rows), route.coordinates)
    corners = np.column_stack([plan, [row["height"] for row in rows.values()]])
    in_metres = "east" in table.given
    if in_metres and in_range_of_degrees(plan).all() and 0 < np.ptp(plan, axis=0).max() < 0.01:
        table.problem(next(iter(rows)), None, IN_DEGREES)
    diameters, resistances = (
        np.array(_each_side(table, name, rows, key)) for key in ("diameter", "resistance")
    )
    cores = _cores(table, route, rows)
    return Loop(name, route.local(corners), diameters, resistances, cores, _lumps(rows))


def read_loops(path: str | Path, route: Route, options: ReadOptions | None = None) -> LoopsTable:
    """Read the loops on a route, or those of an example. InputError lists what is wrong."""
    table = read_table(locate(path, "loop"), LOOPS, options, check=False)
    refuse_geometry_as_text(table)
    loops: list[Loop] = []
    for name, rows in _grouped(table).items():
        if not rows.keys() <= table.sound_rows.keys():
            continue
        loop, numbers = _loop(table, route, name, rows), list(rows)
        if table.problems.keys() & rows.keys():
            continue
        if fault := next(loop_checks.faults(route, loop, numbers, loops), None):
            table.problem(numbers[fault.corner], None, fault.finding)
            continue
        loop_checks.doubt_loop(table, route, loop, numbers)
        loops.append(loop)
    table.check()
    return LoopsTable(loops, table.findings, table.source, list(table.given.values()))


def parse_loops(text: str, route: Route) -> LoopsTable:
    """Read the text of a loops table, exactly as if it were the file loops.csv."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "loops.csv"
        path.write_text(text, encoding="utf-8")
        return read_loops(path, route)


def _names_one(route: Route, wire: int) -> bool:
    """Whether a conductor's name identifies it without the name of its line."""
    try:
        return _wire(route, route.wires[wire].name, "") == wire
    except ValueError:
        return False


def loops_csv(loops: Sequence[Loop], route: Route) -> str:
    """The text of a loops table in the route's coordinates, with the columns that it needs."""
    with_line = not all(_names_one(route, core.wire) for loop in loops for core in loop.cores)
    lump_columns = LUMP_COLUMNS if any(loop.lumps for loop in loops) else ()
    site, rows = route.coordinates, []
    header = (COLUMNS[0], *site.axes.columns, *COLUMNS[3:], *lump_columns, *["line"] * with_line)
    for loop in loops:
        cores = {
            core.corner: (route.wires[core.wire].name, core.inductance, route.wires[core.wire].line)
            for core in loop.cores
        }
        lumps = {corner: values for corner, *values in loop.lumps}
        plan = site.own(loop.corners).round(site.axes.decimals + 4) + 0.0
        heights = route.ground.flattened(loop.corners)[:, 2].round(6)
        numbers = np.column_stack([plan, heights, 1e3 * loop.diameters, loop.resistances]).tolist()
        for corner, values in enumerate(numbers):
            *core, line = cores.get(corner, [None] * 3)
            lump = lumps.get(corner, [None] * len(lump_columns))
            rows.append([loop.name, *values, *core, *lump, line][: len(header)])
    return csv_text(header, rows, digits=14)
