"""What in a conductor table is possible, but may be a slip that makes the results too low."""

from collections.abc import Callable
from itertools import combinations
from math import degrees, isclose, log, pi, tau

import numpy as np

from linestudy.tables import Table
from linestudy.tables.table import listed, rows_in_words

from .conductor import Conductor
from .empty_cells import Rows, circuit_in_words, typed_for_some_circuits, typed_on_some_rows
from .phases import is_near, three_phase_sets
from .titles import doubt_statements

_SMALLEST_LOAD = 5.0  # A; a line's current in kA is less than this
_DENSEST_CURRENT = 1e7  # A/m², which would overheat any conductor
_STRONGEST_SURFACE_FIELD = 6e6  # V/m, about three times what air withstands
_LOW_VOLTAGE = 1200.0  # V; a line's voltage in kV is less than this
_CONFIRM = "correct the numbers or the unit; if they are right, write the unit in these cells too"


def _unconfirmed(table: Table, rows: Rows, key: str) -> bool:
    """Whether these rows leave the unit of a value to the heading alone."""
    keys = [column.key for column in table.schema.givers(table.schema[key])]
    return not all(any((number, k) in table.confirmed for k in keys) for number in rows)


def _phase_heading(table: Table) -> str:
    """The heading of the angles, or that of the phase letters if they stand in for the angles."""
    by_letters = "phase_letter" in table.given and "phase" not in table.given
    return table.heading("phase_letter" if by_letters else "phase")


def _is_unbalanced(circuit: Rows, sets: list[list[int]]) -> bool:
    """Whether the conductors outside the sets upset a circuit, as no neutral or return would."""
    loaded = any(c.current for c in circuit.values())
    phasors = {n: c.phasor if loaded else c.potential for n, c in circuit.items()}
    largest, total = max(map(abs, phasors.values())), abs(sum(phasors.values()))
    in_sets = abs(sum(phasors[number] for numbers in sets for number in numbers))
    first = next(iter(circuit.values()))
    single_phase = all(is_near(c.phase, first.phase, pi) for c in circuit.values())
    allowed = largest * (0.9 if single_phase else 0.25)
    return len(circuit) > 1 and total > max(allowed, 1.001 * in_sets)


def _phases(table: Table, label: str, circuit: Rows, sets: list[list[int]]) -> None:
    rest = {n: c for n, c in circuit.items() if not any(n in numbers for numbers in sets)}
    between_phases = any(c.exposed and c.voltage for c in rest.values())
    if not rest or not (between_phases or _is_unbalanced(circuit, sets)):
        return
    angles = listed(
        f"{degrees(c.phase):.4g}°" + " reversed" * (c.current < 0) for c in rest.values()
    )
    where = f"{circuit_in_words(label)} in {rows_in_words(rest)}"
    if any("phase" in table.rows[number] for number in circuit):
        identifier = "wrong-phases"
        finding = f"the phases of {where} ({angles}) cannot be three-phase"
    else:
        identifier = "no-phase-given"
        finding = f"no phase is given for {where}, so the line cannot be three-phase"
    remedy = (
        "give each phase as a letter in a column phase, or as its angle, such as 0°, −120°, 120°"
    )
    if len(rest) > 2 and 0 < max(abs(degrees(c.phase)) for c in rest.values()) < 7:
        remedy = (
            "call their column phase and write L1, L2 and L3 if the numbers count the phases, or "
            "call it phase_rad if they are radians"
        )
    elif between_phases and len(rest) < 3:
        remedy += (
            ". If the line is not three-phase, give voltage_to_ground_kv in place of the voltage "
            "between phases, which is divided by √3. The ion fields of DC lines are not modelled"
        )
    elif not between_phases:
        remedy += ". If the currents are meant to return elsewhere, give each its own circuit name"
    table.doubt(identifier, finding, remedy, rows=rest, heading=_phase_heading(table))


def _spacing(table: Table, phases: Rows) -> None:
    """Doubt phases that are too close for their current, or too far apart for their voltage."""
    conductors = list(phases.values())
    places = np.array([complex(c.x, c.y) for c in conductors])
    turns = np.array([np.exp(1j * c.phase) * (-1 if c.current < 0 else 1) for c in conductors])
    unlike = np.abs(turns[:, None] - turns) > 0.5
    if not unlike.any():
        return
    gaps = np.where(unlike, np.abs(places[:, None] - places), np.inf).min(axis=1)
    gap, c = gaps.min(), conductors[gaps.argmin()]
    apart = f"the phases in {rows_in_words(phases)} are {gap:.3g} m apart"
    crowded = abs(c.current) > _DENSEST_CURRENT * pi * gap**2 / 4
    if (crowded or gap > 100) and _unconfirmed(table, phases, "x"):
        table.doubt(
            "unlikely-spacing",
            f"{apart}, which is unlikely for a line of {abs(c.current):g} A, so "
            f"{table.heading('x')!r} may have the wrong unit",
            _CONFIRM,
            rows=phases,
            heading=table.heading("x"),
        )
    low_voltage = c.exposed and 0 < c.voltage < _LOW_VOLTAGE
    if low_voltage and gap > 0.8 and _unconfirmed(table, phases, "voltage"):
        table.doubt(
            "voltage-may-be-kilovolts",
            f"{apart}, which is unlikely for a line of {c.voltage:g} V, so "
            f"{table.heading('voltage')!r} may be in kV",
            _CONFIRM,
            rows=phases,
            heading=table.heading("voltage"),
        )


def _currents(table: Table, label: str, circuit: Rows) -> None:
    loaded = {number: c for number, c in circuit.items() if c.current}
    if not loaded:
        return
    largest = max(abs(c.current) for c in loaded.values())
    if largest < _SMALLEST_LOAD and _unconfirmed(table, loaded, "current"):
        table.doubt(
            "current-may-be-kiloamperes",
            f"{circuit_in_words(label)} carries only {largest:g} A ({rows_in_words(loaded)}), so "
            f"the numbers under {table.heading('current')!r} may be in kA",
            _CONFIRM,
            rows=loaded,
            heading=table.heading("current"),
        )
    flow = next(iter(loaded.values())).flow
    if flow == "reverse" and all(c.current < 0 for c in loaded.values()):
        table.doubt(
            "flow-reversed-twice",
            f"{circuit_in_words(label)} has both negative currents and a reversed flow "
            f"({rows_in_words(loaded)}), and the two cancel",
            "keep only one of the two if the flow is reversed, and neither if it is not",
            rows=loaded,
            heading=table.heading("flow"),
        )
    if flow == "either" and not label and len(loaded) > 3:
        table.doubt(
            "flow-without-circuit",
            f"the conductors in {rows_in_words(loaded)} have no circuit name, so their flow is "
            "reversed only all at once",
            "name each row's circuit in a column circuit",
            rows=loaded,
            heading=table.heading("circuit"),
        )


def _whole_circuits(table: Table, lone: Rows) -> None:
    """Doubt rows that are alone in their circuits and have no phase: each may be a circuit."""
    if rows := [n for n, c in lone.items() if c.current and "phase" not in table.rows[n]]:
        table.doubt(
            "one-row-for-a-circuit",
            f"a circuit with one row and no phase ({rows_in_words(rows)}) is taken as a single "
            "conductor whose current returns far away, but the row may stand for all its phases",
            "give one row per conductor, each with its own position and its phase, so that a "
            "three-phase circuit has three rows. If it is a single conductor, give its phase",
            rows=rows,
            heading=table.heading("circuit"),
        )


def _circuits(table: Table, conductors: Rows) -> None:
    circuits: dict[str, Rows] = {}
    for number, c in conductors.items():
        if not c.loop and not c.earth_return and (c.energised or c.phase):
            circuits.setdefault(c.circuit, {})[number] = c
    lone = [
        number for label, rows in circuits.items() if label and len(rows) == 1 for number in rows
    ]
    if lone and len(unnamed := circuits.get("", {})) > 1 and not three_phase_sets(unnamed):
        table.doubt(
            "circuit-partly-named",
            f"a circuit is named in {rows_in_words(lone)} but not in {rows_in_words(unnamed)}, "
            "and rows without a name form a circuit of their own",
            "name the circuit in every row",
            rows=unnamed,
            heading=table.heading("circuit"),
        )
        return
    _whole_circuits(table, {number: conductors[number] for number in lone})
    for label, circuit in circuits.items():
        # A first phase at 0° whose current and voltage were left out still belongs to its set.
        idle = {
            number: c
            for number, c in conductors.items()
            if c.circuit == label and "phase" in table.rows[number] and not c.loop
        }
        tried = circuit if three_phase_sets(circuit) and not len(circuit) % 3 else idle | circuit
        sets = three_phase_sets(tried)
        phases = {n: tried[n] for n in sorted(n for numbers in sets for n in numbers)} or circuit
        typed_on_some_rows(table, label, phases)
        if energised := {number: c for number, c in circuit.items() if c.energised}:
            _phases(table, label, energised, sets)
            _currents(table, label, energised)
            _spacing(table, {n: c for n, c in phases.items() if c.energised})
    members = {number: c for rows in circuits.values() for number, c in rows.items()}
    typed_for_some_circuits(table, members)
    _turned_round(table, {n: c for n, c in members.items() if c.exposed and c.voltage})


def _turned_round(table: Table, live: Rows) -> None:
    """Doubt a circuit whose flow seems to be reversed by adding 180°, which turns its voltage."""
    leads = [numbers[0] for numbers in three_phase_sets(live)]
    for first, second in combinations(sorted(leads), 2):
        a, b = live[first], live[second]
        if isclose(a.voltage, b.voltage) and is_near(a.phase, b.phase + pi, tau / 3):
            table.doubt(
                "voltage-turned-round",
                f"the circuits of rows {first} and {second} are 180° apart, which turns the "
                "voltage round as well as the current, and may lower the electric field",
                "give both the same angles, and reverse a flow with a negative current. If the "
                "voltages really are opposed, give voltage_to_ground_kv",
                rows=(first, second),
                heading=_phase_heading(table),
            )
            return


def _rows(table: Table, conductors: Rows) -> None:
    def where(condition: Callable[[Conductor], object]) -> Rows:
        return {number: c for number, c in conductors.items() if condition(c)}

    def surface_field(c: Conductor) -> float:
        radius = c.diameter / 2
        return abs(c.potential) / (max(1, c.subconductors) * radius * log(2 * c.y / radius))

    if not where(lambda c: c.current):
        table.doubt(
            "no-current",
            "no conductor has a current, so there is no magnetic field",
            "give the currents in a column current_a",
            heading=table.heading("current"),
        )
    if rows := where(lambda c: c.y >= 0 and c.potential and c.bonding and not c.shielded):
        table.doubt(
            "bonding-without-shield",
            f"the conductors in {rows_in_words(rows)} have a bonding but no shield, so they are "
            "taken as cables and give no electric field",
            "empty the bonding if they are bare, or give the shield's radius if they are cables",
            rows=rows,
            heading=table.heading("bonding"),
        )
    spanned = where(lambda c: c.y > 0 and c.span and c.energised)
    if spanned and not any("sag" in table.rows[number] for number in spanned):
        table.doubt(
            "span-without-sag",
            f"the conductors in {rows_in_words(spanned)} have a span but no sag, so they are taken "
            "as straight",
            "give the sag, or a sag of 0 if the height is already that at mid-span",
            rows=spanned,
            heading=table.heading("sag"),
        )
    rows = where(lambda c: c.exposed and c.potential and c.diameter >= 1e-3)
    thin = {n: c for n, c in rows.items() if surface_field(c) > _STRONGEST_SURFACE_FIELD}
    if thin and _unconfirmed(table, thin, "diameter"):
        table.doubt(
            "too-thin-for-voltage",
            f"the conductors in {rows_in_words(thin)} are too thin for their voltage, so "
            f"{table.heading('diameter', min(thin))!r} may have the wrong unit",
            _CONFIRM,
            rows=thin,
            heading=table.heading("diameter", min(thin)),
        )
    if rows := where(lambda c: c.resistance and not (c.loop or c.bonding or c.energised)):
        table.doubt(
            "resistance-without-bonding",
            f"the conductors in {rows_in_words(rows)} have a resistance but neither a loop nor a "
            "bonding, so no current is induced in them",
            "give a loop's name, or the bonding both_ends or single_point",
            rows=rows,
            heading=table.heading("resistance"),
        )
    shields = where(lambda c: c.bonding == "both_ends")
    cables = any(c.shielded for c in shields.values())
    if cables and len(shields) > 3 and table.unknown and "circuit" not in table.given:
        options = (f'--column "{heading}=circuit"' for heading in table.unknown)
        table.doubt(
            "circuits-not-named",
            f"the shields in {rows_in_words(shields)} are all taken as bonded together, although "
            f"{listed(map(repr, table.unknown), 'or')} may name their circuits",
            f"give {listed(options, 'or')} if so. If they are all one circuit, give it a name in a "
            "column circuit",
            rows=shields,
            heading=table.heading("circuit"),
        )


def doubt_conductors(
    table: Table, conductors: Rows, frequency: float | None, load_factor: float
) -> None:
    """Record in `table` the doubts about its conductors, for a study at this frequency in Hz."""
    _circuits(table, conductors)
    _rows(table, conductors)
    doubt_statements(table, conductors, frequency, load_factor)
    live = {number: c for number, c in conductors.items() if c.exposed and c.potential}
    if frequency and frequency < 1 and live:
        heading = table.heading("voltage" if live[min(live)].voltage else "voltage_to_ground")
        table.doubt(
            "direct-current-ions",
            f"a bare line is computed at {frequency:g} Hz, as if for DC, but the ion fields of DC "
            "lines are not modelled and can make the electric field several times as strong",
            f'judge only the magnetic field here, with --ignore-column "{heading}" and no limit '
            "on the electric field, and assess the electric field by other means. The field "
            "without ions needs each pole's voltage in voltage_to_ground_kv",
            rows=live,
            heading=heading,
        )
