"""Bare circuits whose voltage is not given, so that their electric field is unknown."""

from collections.abc import Iterable

from linestudy.judging.findings import Finding, InputPlace, doubt

from .corridor import Corridor


def without_voltage(sections: Iterable[Corridor]) -> str:
    """In words, the bare circuits that carry current but have no voltage, not even a 0."""
    bare = []
    for line in sections:
        stated = {c.circuit for c in line.conductors if c.potential}
        if table := line.table:
            for column in (one for one in table.given if one.field.startswith("voltage")):
                rows = zip(table.conductors, column.values, strict=True)
                stated |= {c.circuit for c, value in rows if value is not None}
        bare += [c for c in line.conductors if c.exposed and c.current and c.circuit not in stated]
    names = [f"circuit {c.circuit!r}" if c.circuit else "the overhead conductors" for c in bare]
    return " and ".join(dict.fromkeys(names))


def no_voltage(circuits: str) -> Finding:
    """The doubt when the electric field has a limit, and these circuits are `without_voltage`."""
    return doubt(
        "no-voltage",
        f"the electric field has a limit, but the table gives no voltage for {circuits}",
        "add the voltage and the diameter of each bare conductor",
        InputPlace(heading="voltage_kv"),
    )
