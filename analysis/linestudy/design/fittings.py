"""What a loop gets besides its sides: a seat for each core, the leads to it, and the joints."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Phasors, Real
from linestudy.site.geometry import ConductorPath, distances
from linestudy.site.model.loops import Core, Loop, Lump
from linestudy.site.model.route import Route

from .bay import Bay
from .materials import JOINT_RESISTANCE, USUAL_CABLE, Steel, size_core, warming
from .trench import ALONG, BEYOND, is_buried

#: The room in m that a core's window leaves beside the cable and the loop's conductor.
_FITTING = 0.01
#: A station within this many m of a section gets no corners of its own for a core.
_AT_SECTION = 0.05
#: The points on each side of a loop at which its temperature is found.
_SIDE_SAMPLES = 9
#: Copper melts at about this temperature in °C, so a loop that runs away is followed no further.
_MELTING = 1085.0


class _Seat(NamedTuple):
    """A corner at which a core could stand. Seats compare field by field, and the least is best."""

    #: The room that the ring lacks there, in whole cm, and the length of its leads, to 1 cm in m.
    lacking: float
    lead: float
    #: A tie goes to the first section, so that cores stand together.
    section: int
    corner: int


def nearest_points(wire: ConductorPath, points: Real) -> Real:
    """The point on a wire's axis that is nearest to each of some points (P, 3)."""
    path = wire.polyline(far=BEYOND)
    k = distances(path[:-1], path[1:], points).argmin(axis=1)
    step = path[k + 1] - path[k]
    share = ((points - path[k]) * step).sum(axis=1) / (step**2).sum(axis=1)
    return np.asarray(path[k] + share.clip(0, 1)[:, None] * step)


def _cable_radius(wire: ConductorPath) -> float:
    return max(wire.radius, USUAL_CABLE / 2)


def lead_ends(route: Route, wire: int, corners: Real) -> Real:
    """Where the leads from each of some corners reach the surface of a cable."""
    to_axis = nearest_points(route.wires[wire], corners) - corners
    inside = _cable_radius(route.wires[wire]) / np.linalg.norm(to_axis, axis=1, keepdims=True)
    return np.asarray(corners + to_axis * np.maximum(1 - inside, 0))


def room_for_core(route: Route, wire: int, corners: Real) -> Real:
    """Beside each of some corners, the distance in m from a wire's axis to the next cable."""
    seats = nearest_points(route.wires[wire], corners)
    room = [
        np.linalg.norm(nearest_points(other, seats) - seats, axis=1) - _cable_radius(other)
        for index, other in enumerate(route.wires)
        if index != wire and is_buried(other)
    ]
    return np.asarray(np.min([np.full(len(corners), np.inf), *room], axis=0))


def steel_of(bay: Bay, core: Core, currents: Phasors) -> Steel:
    """A core's steel for the highest load, given its loop's current in each case."""
    net = currents + np.sign(core.inductance) * bay.route.currents[:, core.wire]
    window = 2 * (_cable_radius(bay.route.wires[core.wire]) + bay.copper.outer_radius) + _FITTING
    return size_core(abs(core.inductance), bay.route.highest * float(np.abs(net).max()), window)


def lead_length(bay: Bay, loop: Loop, core: Core) -> float:
    """From a core's corner to its cable, in m."""
    corner = loop.corners[[core.corner]]
    return float(np.linalg.norm(lead_ends(bay.route, core.wire, corner) - corner))


def turn_length(bay: Bay, steel: Steel) -> float:
    """Of the loop's conductor where it passes once round the steel, in m."""
    return 4 * (steel.side + 2 * bay.copper.outer_radius)


def _seat(bay: Bay, loop: Loop, currents: Phasors) -> tuple[Loop, float]:
    """Give each core the nearest free corner at which it fits; also return the cm that it lacks."""
    seated: list[Core] = []
    lacking, corners = 0.0, loop.corners
    for core in sorted(loop.cores, key=lambda core: -abs(core.inductance)):
        radius = steel_of(bay, core, currents).outer_radius
        short = np.ceil(100 * np.maximum(radius - room_for_core(bay.route, core.wire, corners), 0))
        leads = np.linalg.norm(lead_ends(bay.route, core.wire, corners) - corners, axis=1).round(2)
        free = set(range(len(corners))) - {one.corner for one in seated}
        best = min(_Seat(short[k], leads[k], min(k, len(corners) - 1 - k), k) for k in free)
        seated.append(core._replace(corner=best.corner))
        lacking += best.lacking
    return replace(loop, cores=tuple(sorted(seated))), lacking


def _with_section(sections: Real, loop: Loop, along: float) -> tuple[Real, Loop]:
    """The same loop with a further pair of corners on its sides."""
    known = sections[:, ALONG]
    k = int(np.searchsorted(known, along))
    share = (along - known[k - 1]) / (known[k] - known[k - 1])

    def divided(rows: Real) -> Real:
        return np.insert(rows, k, (1 - share) * rows[k - 1] + share * rows[k], axis=0)

    right, left_backwards = np.split(loop.corners, 2)
    corners = np.vstack([divided(right), divided(left_backwards[::-1])[::-1]])
    diameters = np.full(len(corners), loop.diameters[0])
    resistances = np.full(len(corners), loop.resistances[0])
    return divided(sections), Loop(loop.name, corners, diameters, resistances, loop.cores)


def _lumps(bay: Bay, loop: Loop, currents: Phasors) -> tuple[Lump, ...]:
    """The joint that closes a loop, and for each core a pair of leads, a turn and two joints."""
    ohms, henries = np.zeros((2, len(loop.corners)))
    ohms[0] = JOINT_RESISTANCE
    for core in loop.cores:
        lead, turn = lead_length(bay, loop, core), turn_length(bay, steel_of(bay, core, currents))
        ohms[core.corner] += (2 * lead + turn) * loop.resistances[0] + 2 * JOINT_RESISTANCE
        henries[core.corner] = lead * bay.copper.pair_inductance + bay.copper.turn_inductance(turn)
    return tuple(Lump(k, ohms[k], henries[k]) for k in np.flatnonzero(ohms).tolist())


def fitted(bay: Bay, sections: Real, loop: Loop, currents: Phasors) -> tuple[Real, Loop]:
    """Put the cores where the cables have room, on new corners if need be, and add their leads."""
    best, lacking = _seat(bay, loop, currents)
    best_sections = sections
    stations, along = np.unique(bay.axis.stations.round(1)), sections[:, ALONG]
    for station in stations[(stations > along[0]) & (stations < along[-1])]:
        if lacking and np.abs(along - station).min() > _AT_SECTION:
            more, divided = _with_section(sections, loop, station)
            seated, short = _seat(bay, divided, currents)
            if short < lacking:
                best_sections, best, lacking = more, seated, short
    return best_sections, replace(best, lumps=_lumps(bay, best, currents))


def _heat_sources(route: Route, loop: Loop) -> tuple[Real, Real, Real]:
    """The starts, ends and Ω/m of a loop's sides, and of the pairs of leads that it has."""
    rows = list(zip(*loop.sides, loop.resistances, strict=True))
    for corner, wire, _ in loop.cores if loop.lumps else ():
        (end,) = lead_ends(route, wire, loop.corners[[corner]])
        rows.append((loop.corners[corner], end, 2 * loop.resistances[corner]))
    starts, ends, resistances = map(np.array, zip(*rows, strict=True))
    return starts, ends, resistances


def soil_rises(bay: Bay, loops: Sequence[Loop], currents: Phasors, points: Real) -> Real:
    """What these loops add to the soil's temperature in K, shape (cases, P)."""
    total = np.zeros((len(currents), len(points)))
    for loop, current in zip(loops, currents.T, strict=True):
        starts, ends, resistances = _heat_sources(bay.route, loop)
        per_watt = warming((starts, ends), points, bay.copper.outer_radius, bay.level)
        total += np.outer(np.abs(current) ** 2, per_watt @ resistances)
    return total


def hottest_rise(bay: Bay, loops: Sequence[Loop], currents: Phasors, index: int) -> float:
    """Of one new loop or its leads at the highest load, in K per Ω/m of its conductor."""
    loop = loops[index]
    starts, ends, _ = _heat_sources(bay.route, loop)
    shares = np.linspace(0, 1, _SIDE_SAMPLES)[:, None, None]
    points = (starts + shares * (ends - starts)).reshape(-1, 3)
    soil = soil_rises(bay, loops, currents, points).max(axis=1) / loop.resistances[0]
    insulation = bay.copper.insulation * np.abs(currents[:, index]) ** 2
    return float(bay.route.highest**2 * (soil + insulation).max())


def steady_temperature(bay: Bay, rise: float) -> float:
    """In °C, for a rise in K per Ω/m. The resistance grows with the temperature that it causes."""
    temperature = soil = bay.case.soil_temperature_c
    for _ in range(30):
        temperature = min(soil + rise * bay.copper.resistance(temperature), _MELTING)
    return temperature
