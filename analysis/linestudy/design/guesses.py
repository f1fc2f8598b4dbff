"""First guesses at the loops of a bay, from which the search starts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linefields.fields.arrays import Real

from .bay import ROOM, Bay
from .trench import Blank, inwards

#: A core of a usual size needs about this distance between the axes of cables, in m.
_CORE_ROOM = 0.19


def _knots_along(bay: Bay) -> list[Real]:
    """Four knots where the cables spread and close again, or evenly round the excess."""
    (first, last), (along, field) = bay.stretch, bay.profile
    even = (first + last) / 2 + max(last - first, 2 * bay.depth) * np.array([-3, -2, 2, 3]) / 4
    if field.min() > 0.9 * field.max():
        return [even]
    rise = (field - field.min()) / np.ptp(field)
    outer, inner = (along[rise > share][[0, -1]] for share in (0.15, 0.85))
    spread = np.r_[outer[0], inner, outer[1]] + [-0.6, -0.3, 0.3, 0.6]
    return [spread] if bay.planes else [spread, even]


def _core_wires(bay: Bay, along: Real, wires: Sequence[int]) -> tuple[int, ...]:
    """Those of these wires that have room for a core somewhere, or all if fewer than two have."""
    every = [cable.wire for cable in bay.cables]
    cuts = bay.cuts(along, every)
    apart = np.linalg.norm(cuts[:, :, None] - cuts[:, None], axis=-1)
    room = np.where(np.eye(len(every)), np.inf, apart).min(axis=2).max(axis=0)
    roomy = tuple(wire for wire in wires if room[every.index(wire)] >= _CORE_ROOM)
    return roomy if len(roomy) > 1 else tuple(wires)


def _blanks(bay: Bay, along: Real, wires: Sequence[int]) -> list[Blank]:
    """A level loop over these wires, and an upright one on each side if they lie in tiers."""
    bends, stray = bay.axis.bends(*bay.window)
    spare = bay.copper.outer_radius + stray + 0.001
    left, right = -inwards(-bay.trench[0] - spare), inwards(bay.trench[1] - spare)
    cuts = bay.cuts(along, wires)
    least, most = cuts.min(axis=1), cuts.max(axis=1)
    radius = max(bay.route.wires[wire].radius for wire in wires)
    clear = bay.case.loop_clearance_m + bay.copper.outer_radius + radius + 0.02
    bottom = -inwards(ROOM - min(least[:, 1].min() - clear, bay.top))
    # The field of the loop's ends must stay within the window.
    before, after = np.minimum(np.abs(np.subtract(bay.window, bay.stretch)) / 2, 2 * bay.depth)
    low = np.array([-inwards(-bay.window[0] - before, 0.1), left, bottom, left, bottom])
    high = np.array([inwards(bay.window[1] - after, 0.1), right, bay.top, right, bay.top])

    cored = _core_wires(bay, along, wires)

    def blank(facing: tuple[int, int], *columns: Real) -> Blank:
        knots = np.clip(np.column_stack([along, *columns]), low, high)
        return Blank(bay.axis, knots, low, high, np.array(facing, float), bends, cored)

    (x, y), (half_x, half_y) = (least + most).T / 2, np.maximum(0.75 * (most - least), 0.1).T
    above, below = most[:, 1] + clear, least[:, 1] - clear
    level = (above + bay.top) / 2 if above.max() <= bay.top else below
    found = [blank((1, 0), x - half_x, level, x + half_x, level)]
    if (half_y > np.maximum(half_x / 2, 0.1)).any():
        for beside in (least[:, 0] - clear, most[:, 0] + clear):
            found.append(blank((0, 1), beside, y - half_y, beside, y + half_y))
    return found


def single_loops(bay: Bay) -> list[Blank]:
    """The guesses that have one loop for all the cables of the trench."""
    wires = [cable.wire for cable in bay.cables]
    return [one for along in _knots_along(bay) for one in _blanks(bay, along, wires)]


def loop_per_circuit(bay: Bay) -> list[Blank]:
    """One guess with a loop for each circuit; it is empty if there is only one circuit."""
    circuits: dict[tuple[str, str], list[int]] = {}
    for cable in bay.cables:
        wire = bay.route.wires[cable.wire]
        circuits.setdefault((wire.line, wire.conductors[0].circuit), []).append(cable.wire)
    blanks = [_blanks(bay, _knots_along(bay)[0], wires)[0] for wires in circuits.values()]
    return blanks if len(blanks) > 1 else []


def irregular(bay: Bay) -> bool:
    """Whether the cables change their course at more stations than a plain loop has knots."""
    along = np.unique(bay.axis.stations.clip(*bay.stretch).round(2))
    cuts = bay.cuts(along, [cable.wire for cable in bay.cables])
    slopes = np.diff(cuts, axis=0) / np.diff(along)[:, None, None]
    return bool((np.abs(np.diff(slopes, axis=0)) > 0.02).any(axis=(1, 2)).sum() > 4)


def refined(blank: Blank) -> Blank:
    """The same guess, with a knot added half way between each two that leave room for one."""
    knots = blank.knots
    wide = np.flatnonzero(np.diff(knots[:, 0]) > 1.2)
    return replace(blank, knots=np.insert(knots, wide + 1, (knots[wide] + knots[wide + 1]) / 2, 0))
