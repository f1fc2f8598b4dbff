"""Which rows of a line's sections are one conductor, and the current that it carries."""

from collections import Counter

import numpy as np

from linefields.fields.arrays import Phasors
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.site.geometry import Plan, RouteLine, Station

#: Currents that differ by less than this share are the same current, typed with other rounding.
_SAME_CURRENT = 1e-4


def _key(name: str) -> str:
    return " ".join(name.split()).casefold()


def _by_name(station: Station, with_circuit: bool, matched: bool) -> dict[str, tuple[str, int]]:
    """The full name and the index of each conductor of a section, by a key for matching."""
    found: dict[str, tuple[str, int]] = {}
    for index, c in enumerate(station.section.conductors):
        name = f"{c.circuit} {c.name}".strip() if with_circuit else c.name
        if _key(name) in found:
            if matched:
                raise station.error(
                    f"{station.section_name} has two conductors named {c.name!r}. Conductors "
                    "are matched by name from station to station, so each needs its own"
                )
            name = f"{name} ({index + 1})"
        found[_key(name)] = name, index
    return found


def _phasor_text(c: Conductor) -> str:
    return f"{abs(c.phasor):.6g} A at {np.angle(c.phasor, deg=True):.5g}°" if c.phasor else "0 A"


def _require_same(
    first: Station, station: Station, name: str, was: Conductor, c: Conductor
) -> None:
    if abs(c.phasor - was.phasor) > _SAME_CURRENT * abs(was.phasor):
        raise station.error(
            f"the current of {name!r} changes along the line, from {_phasor_text(was)} in "
            f"{first.section_name} to {_phasor_text(c)} in {station.section_name}. Where the "
            "current really changes, stop the line and start another"
        )


def match(line: RouteLine) -> tuple[list[str], np.ndarray]:
    """The conductors' names, and each one's index in each section, shape (stations, conductors).

    If a section uses a name in several circuits, the circuit's name becomes part of it.
    """
    users: dict[Corridor, Station] = {}
    for station in line.stations:
        users.setdefault(station.section, station)
    repeats = any(
        max(Counter(_key(c.name) for c in section.conductors).values()) > 1 for section in users
    )
    first = line.stations[0]
    wanted = _by_name(first, repeats, len(users) > 1)
    indices = {}
    for section, station in users.items():
        found = _by_name(station, repeats, len(users) > 1)
        alone = [
            f"only {one.section_name} has "
            + ", ".join(repr(own[key][0]) for key in own if key not in other)
            for one, own, other in ((first, wanted, found), (station, found, wanted))
            if own.keys() - other.keys()
        ]
        if alone:
            raise station.error(
                "conductors are matched by name from station to station, but "
                + ", and ".join(alone)
            )
        indices[section] = [found[key][1] for key in wanted]
        for key, (name, index) in wanted.items():
            was, now = first.section.conductors[index], section.conductors[found[key][1]]
            _require_same(first, station, name, was, now)
    names = [name for name, _ in wanted.values()]
    return names, np.array([indices[station.section] for station in line.stations])


def line_currents(line: RouteLine, plan: Plan, indices: np.ndarray) -> tuple[Phasors, list[str]]:
    """Fed plus induced currents in A, split by what drives them, and the reversible circuits.

    The first row is driven by the circuits whose direction is known. Each further row is driven
    by one circuit that may flow either way. A station's section counts for half of each leg that
    touches it.
    """
    sections: dict[Corridor, tuple[np.ndarray, float]] = {}
    for station, order, weight in zip(line.stations, indices, plan.shares, strict=True):
        sections[station.section] = order, weight + sections.get(station.section, (0, 0.0))[1]

    reversible: dict[int, str] = {}
    for section, (order, _) in sections.items():
        for place, index in enumerate(order):
            c = section.conductors[index]
            if c.flow == "either" and c.current:
                reversible.setdefault(place, c.circuit)
    circuits = list(dict.fromkeys(reversible.values()))
    rows = np.zeros(indices.shape[1], dtype=int)
    rows[list(reversible)] = [1 + circuits.index(circuit) for circuit in reversible.values()]

    fed = line.stations[0].section.feeds[indices[0]]
    parts = np.zeros((1 + len(circuits), len(fed)), dtype=complex)
    for section, (order, weight) in sections.items():
        for row, part in enumerate(parts):
            feeds = np.zeros_like(fed)
            feeds[order] = np.where(rows == row, fed, 0)
            part += weight * section.total_currents(feeds)[order]
    return parts, circuits
