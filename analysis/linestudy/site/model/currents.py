"""Which rows of a line's sections are one conductor, and the current that it carries."""

from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Phasors, Real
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


def _require_matched(
    before: Station,
    station: Station,
    was: dict[str, tuple[str, int]],
    now: dict[str, tuple[str, int]],
) -> None:
    """Refuse a conductor that only one of two neighbouring sections has, unless it may end.

    One with no fed current may, but not where it seems only to have changed its name.
    """
    alone = [
        {own[key][0]: one.section.conductors[own[key][1]] for key in own if key not in other}
        for one, own, other in ((before, was, now), (station, now, was))
    ]
    ending, beginning = ({c.y > 0 for c in side.values()} for side in alone)
    if ending & beginning or any(c.current for side in alone for c in side.values()):
        lists = [
            f"only {one.section_name} has {', '.join(map(repr, names))}"
            for one, names in zip((before, station), alone, strict=True)
            if names
        ]
        raise station.error(
            f"conductors are matched by name from station to station, but {', and '.join(lists)}"
        )


def match(line: RouteLine) -> tuple[list[str], np.ndarray]:
    """The conductors' names, and each one's index in each section, shape (stations, conductors).

    The index is −1 where a section lacks the conductor. If a section uses a name in several
    circuits, the circuit's name becomes part of it.
    """
    users: dict[Corridor, Station] = {}
    for station in line.stations:
        users.setdefault(station.section, station)
    repeats = any(
        max(Counter(_key(c.name) for c in section.conductors).values()) > 1 for section in users
    )
    found = {one: _by_name(station, repeats, len(users) > 1) for one, station in users.items()}
    for before, station in pairwise(line.stations):
        if before.section is not station.section:
            _require_matched(before, station, found[before.section], found[station.section])

    firsts: dict[str, tuple[str, Station, Conductor]] = {}
    for section, station in users.items():
        for key, (name, index) in found[section].items():
            c = section.conductors[index]
            name, first, was = firsts.setdefault(key, (name, station, c))
            _require_same(first, station, name, was, c)
    indices = {one: [own.get(key, ("", -1))[1] for key in firsts] for one, own in found.items()}
    names = [name for name, _, _ in firsts.values()]
    return names, np.array([indices[station.section] for station in line.stations])


class Run(NamedTuple):
    """A stretch of one conductor along which one current flows."""

    name: str
    #: The index of its first station, and its own index in the section of each from there on.
    start: int
    indices: list[int]
    #: Its stations that decide its induced current. The top of a cable's riser is not one.
    inducing: range

    def conductors(self, line: RouteLine) -> list[Conductor]:
        """Its row in the section of each of its stations."""
        stations = enumerate(self.indices, self.start)
        return [line.stations[k].section.conductors[index] for k, index in stations]


def _kind(section: Corridor, index: int) -> str:
    """Whether a conductor is absent, is overhead with no shield, or is anything else."""
    if index < 0:
        return "absent"
    c = section.conductors[index]
    return "overhead" if c.exposed and c.energised and c.y > 0 else "other"


def runs_of(line: RouteLine) -> list[Run]:
    """Each conductor where it is present. A bonded cable is apart from its overhead line.

    The current of its shield flows only along the cable, up to the top of its riser.
    """
    runs, last = [], len(line.stations) - 1
    names, indices = match(line)
    for name, column in zip(names, indices.T.tolist(), strict=True):
        rows = [(s.section, index) for s, index in zip(line.stations, column, strict=True)]
        bonded = any(index in section.passive for section, index in set(rows))
        kinds = [_kind(*row) if bonded or row[1] < 0 else "other" for row in rows]
        titles: Counter[str] = Counter()
        for kind, group in groupby(range(last + 1), kinds.__getitem__):
            own = list(group)
            start, end = own[0], own[-1]
            if kind == "other":
                start -= start > 0 and kinds[start - 1] == "overhead"
                end += end < last and kinds[end + 1] == "overhead"
            runs_on = (start == 0 and not line.stops[0]) or (end == last and not line.stops[1])
            if kind != "absent" and (end > start or runs_on):
                title = f"{name} (overhead)" if kind == "overhead" else name
                titles[title] += 1
                title += f" ({titles[title]})" if titles[title] > 1 else ""
                runs.append(Run(title, start, column[start : end + 1], range(own[0], own[-1] + 1)))
    return runs


def _weights(line: RouteLine, plan: Plan, run: Run, bonded_length: float | None) -> Real:
    """The length in m for which each station counts in a conductor's induced current.

    It is half of each leg that touches the station. What the listed stations lack of the bonded
    length lies beyond the infinite ends, in equal parts.
    """
    lengths, last = plan.along[-1] * plan.shares[run.inducing], len(line.stations) - 1
    open_ends = [
        side
        for side, station in ((0, 0), (-1, last))
        if run.inducing[side] == station and not line.stops[side]
    ]
    unlisted = max((bonded_length or 0) - lengths.sum(), 0)
    for side in open_ends:
        lengths[side] += unlisted / len(open_ends)
    return np.asarray(lengths)


def line_currents(
    line: RouteLine, plan: Plan, runs: list[Run], bonded_length: float | None
) -> tuple[Phasors, list[str]]:
    """Fed plus induced currents in A, split by what drives them, and the reversible circuits.

    The first row is driven by the circuits whose direction is known. Each further row is driven
    by one circuit that may flow either way.
    """
    conductors = [run.conductors(line) for run in runs]
    either = [
        next((c for c in own if c.flow == "either" and c.current), None) for own in conductors
    ]
    circuits = list(dict.fromkeys(c.circuit for c in either if c))

    feeds = {
        section: np.zeros((1 + len(circuits), len(section.conductors)), dtype=complex)
        for section in {station.section for station in line.stations}
    }
    for run, own, c in zip(runs, conductors, either, strict=True):
        row, fed = 1 + circuits.index(c.circuit) if c else 0, own[0].phasor
        for k, index in enumerate(run.indices, run.start):
            feeds[line.stations[k].section][:, index] = 0
            feeds[line.stations[k].section][row, index] = fed
    totals = {section: section.total_currents(fed) for section, fed in feeds.items()}

    parts = []
    for run in runs:
        each = [
            totals[line.stations[k].section][:, run.indices[k - run.start]] for k in run.inducing
        ]
        weights = _weights(line, plan, run, bonded_length)
        parts.append(np.average(each, axis=0, weights=weights if weights.any() else None))
    return np.transpose(parts), circuits
