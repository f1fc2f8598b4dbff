"""The currents that a designed loop has to serve, and those of a network with other phases."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linefields.fields import segments
from linefields.fields.arrays import Phasors
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.site.clearance import meeting_lines
from linestudy.site.model.route import Route, Segments


class Outage(NamedTuple):
    """A circuit that is switched off, on lines that continue one another."""

    lines: tuple[str, ...]
    circuit: str

    def __str__(self) -> str:
        names = [f"circuit {self.circuit}"] * bool(self.circuit)
        names += [f"line {self.lines[0]}"] * bool(self.lines[0])
        return " of ".join(names) or "the unnamed circuit"


def _changed(route: Route, change: Callable[[str, Conductor], Conductor]) -> Route:
    """The same route with other conductors. `change` is given the name of each one's line."""

    @cache
    def section(line: str, old: Corridor) -> Corridor:
        return old.with_conductors(change(line, c) for c in old.as_listed)

    lines = []
    for line in route.lines:
        stations = [replace(s, section=section(line.name, s.section)) for s in line.stations]
        lines.append(replace(line, stations=stations))
    return Route(lines, route.frequency, route.table, like=route)


def with_other_phase_order(route: Route) -> Route:
    """The route with every phase that leads another made to lag it."""
    return _changed(route, lambda _, c: replace(c, phase=-c.phase))


def _outages(route: Route) -> list[Outage]:
    """Each circuit that can be switched off while another stays in service."""
    joined: dict[str, tuple[str, ...]] = {line.name: (line.name,) for line in route.lines}
    for pair in sorted(meeting_lines(route)):
        one, other = (joined[route.lines[number].name] for number in pair)
        together = tuple(dict.fromkeys(one + other))
        joined |= dict.fromkeys(together, together)
    fed = [(wire.line, wire.conductors[0]) for wire in route.wires if wire.conductors[0].current]
    found = list(dict.fromkeys(Outage(joined[line], c.circuit) for line, c in fed))
    return found if len(found) > 1 else []


def _switched_off(route: Route, outage: Outage) -> Route:
    # A conductor's circuit is the one that it has at the first station of its line.
    off = {
        (wire.line, c)
        for wire in route.wires
        if wire.line in outage.lines and wire.conductors[0].circuit == outage.circuit
        for c in wire.conductors
    }
    return _changed(route, lambda line, c: replace(c, current=0.0) if (line, c) in off else c)


class Loads(Route):
    """A route whose cases are its directions of flow, and then those with each circuit off.

    A circuit that is off carries no current in its phases. Its bonded shields still do.
    """

    def __init__(self, route: Route) -> None:
        vars(self).update(vars(route))
        #: The route with every circuit in service, and its cases.
        self.normal, self.normal_cases = route, range(len(route.currents))
        others = {outage: _switched_off(route, outage).currents for outage in _outages(route)}
        self.currents = np.vstack([route.currents, *others.values()])
        #: What is switched off in each case after the normal ones.
        self.outages = [outage for outage, cases in others.items() for _ in cases]
        # The field is linear, so it is computed for only a few sets of currents that span them all.
        weights, sizes, parts = np.linalg.svd(self.currents, full_matrices=False)
        needed = sizes >= 1e-12 * sizes[0]
        self._weights, self._spanning = (weights * sizes)[:, needed], parts[needed]

        load_factor = route.lines[0].stations[0].section.load_factor
        #: The highest currents over those of the model. A load factor below 1 gives only a mean.
        self.highest = 1 / load_factor if 0 < load_factor < 1 else 1.0

    def magnetic_field(self, points: ArrayLike, extra: Segments | None = None) -> Phasors:
        """Flux density in T at local points (P, 3), shape (cases, P, 3)."""
        if not self.outages:
            return super().magnetic_field(points, extra)
        where = np.asarray(points, dtype=float)
        fields = np.tensordot(self._weights, [self.field_of(i, where) for i in self._spanning], 1)
        if extra is not None:
            for field, currents in zip(fields, extra.currents, strict=True):
                field += segments.magnetic_field(extra.starts, extra.ends, currents, where)
        return fields
