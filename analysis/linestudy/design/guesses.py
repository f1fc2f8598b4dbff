"""First guesses at the loops of a bay, from which the search starts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linefields.fields.arrays import Real

from .bay import ROOM, Bay
from .trench import ALONG, ALONG_STEP, Blank, inwards

#: A core of a usual size needs about this distance between the axes of cables, in m.
_CORE_ROOM = 0.19
#: Evenly placed knots, as distances from the middle of the excess in units of its length.
_EVEN_KNOTS = np.array([-0.75, -0.5, 0.5, 0.75])
#: A field that stays above this share of its peak does not show where the cables spread.
_FLAT = 0.9
#: The shares of the field's rise that mark the foot and the shoulder of a hump.
_FOOT, _SHOULDER = 0.15, 0.85
#: How far in m the knots are set outwards from those marks, so that no two of them coincide.
_OUTWARDS = np.array([-0.6, -0.3, 0.3, 0.6])
#: In m: what a guess keeps in hand from the trench's walls, and beyond the least clearance.
_SPARE_AT_WALL, _SPARE_AT_CABLE = 0.001, 0.02
#: A guess reaches this share of the cables' spread to each side of their middle, or this many m.
_HALF_SPREAD, _LEAST_HALF = 0.75, 0.1
#: A cable changes its course where its slope changes by more than this.
_KINK = 0.02
#: A knot is added only between two that are this many m apart, which leaves it room to move.
_ROOM_FOR_A_KNOT = 1.2
#: The direction (x, height) from the left side to the right, in a level and in an upright loop.
_LEVEL, _UPRIGHT = (1, 0), (0, 1)


def _knots_along(bay: Bay) -> list[Real]:
    """Four knots where the cables spread and close again, or evenly round the excess."""
    (first, last), (along, field) = bay.stretch, bay.profile
    even = (first + last) / 2 + max(last - first, 2 * bay.depth) * _EVEN_KNOTS
    if field.min() > _FLAT * field.max():
        return [even]
    rise = (field - field.min()) / np.ptp(field)
    foot, shoulder = along[rise > _FOOT], along[rise > _SHOULDER]
    spread = np.array([foot[0], shoulder[0], shoulder[-1], foot[-1]]) + _OUTWARDS
    return [spread] if bay.planes else [spread, even]


def _core_wires(bay: Bay, along: Real, wires: Sequence[int]) -> tuple[int, ...]:
    """Those of these wires that have room for a core somewhere, or all if fewer than two have."""
    every = [cable.wire for cable in bay.cables]
    cuts = bay.cuts(along, every)
    apart = np.linalg.norm(cuts[:, :, None] - cuts[:, None], axis=-1)
    to_next_cable = np.where(np.eye(len(every)), np.inf, apart).min(axis=2)
    room = to_next_cable.max(axis=0)  # at the best place along the line
    roomy = tuple(wire for wire in wires if room[every.index(wire)] >= _CORE_ROOM)
    return roomy if len(roomy) > 1 else tuple(wires)


def _bounds(bay: Bay, stray: float, below_cables: float) -> tuple[Real, Real]:
    """The least and the greatest knot, for a line that strays by `stray` m between its bends."""
    (left_wall, right_wall), (start, end) = bay.trench, bay.window
    spare = bay.copper.outer_radius + stray + _SPARE_AT_WALL
    left, right = -inwards(-left_wall - spare), inwards(right_wall - spare)
    bottom = -inwards(ROOM - min(below_cables, bay.top))
    # The field of the loop's ends must stay within the window.
    before, after = np.minimum(np.abs(np.subtract(bay.window, bay.stretch)) / 2, 2 * bay.depth)
    first, last = -inwards(-start - before, ALONG_STEP), inwards(end - after, ALONG_STEP)
    low, high = [first, left, bottom, left, bottom], [last, right, bay.top, right, bay.top]
    return np.array(low), np.array(high)


def _blanks(bay: Bay, along: Real, wires: Sequence[int]) -> list[Blank]:
    """A level loop over these wires, and an upright one on each side if they lie in tiers."""
    cuts = bay.cuts(along, wires)
    (leftmost, lowest), (rightmost, highest) = cuts.min(axis=1).T, cuts.max(axis=1).T
    x, y = (leftmost + rightmost) / 2, (lowest + highest) / 2
    half_x = np.maximum(_HALF_SPREAD * (rightmost - leftmost), _LEAST_HALF)
    half_y = np.maximum(_HALF_SPREAD * (highest - lowest), _LEAST_HALF)
    radius = max(bay.route.wires[wire].radius for wire in wires)
    clear = bay.case.loop_clearance_m + bay.copper.outer_radius + radius + _SPARE_AT_CABLE
    above, below = highest + clear, lowest - clear
    bends, stray = bay.axis.bends(*bay.window)
    low, high = _bounds(bay, stray, below.min())
    cored = _core_wires(bay, along, wires)

    def blank(facing: tuple[int, int], left: tuple[Real, Real], right: tuple[Real, Real]) -> Blank:
        knots = np.clip(np.column_stack([along, *left, *right]), low, high)
        return Blank(bay.axis, knots, low, high, np.array(facing, float), bends, cored)

    level = (above + bay.top) / 2 if above.max() <= bay.top else below
    found = [blank(_LEVEL, left=(x - half_x, level), right=(x + half_x, level))]
    in_tiers = (half_y > np.maximum(half_x / 2, _LEAST_HALF)).any()
    if in_tiers:
        for beside in (leftmost - clear, rightmost + clear):
            found.append(blank(_UPRIGHT, left=(beside, y - half_y), right=(beside, y + half_y)))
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
    along = _knots_along(bay)[0]
    level_loops = [_blanks(bay, along, wires)[0] for wires in circuits.values()]
    return level_loops if len(level_loops) > 1 else []


def irregular(bay: Bay) -> bool:
    """Whether the cables change their course at more stations than a plain loop has knots."""
    along = np.unique(bay.axis.stations.clip(*bay.stretch).round(2))
    cuts = bay.cuts(along, [cable.wire for cable in bay.cables])
    slopes = np.diff(cuts, axis=0) / np.diff(along)[:, None, None]
    kinked = (np.abs(np.diff(slopes, axis=0)) > _KINK).any(axis=(1, 2))
    return bool(kinked.sum() > len(_EVEN_KNOTS))


def refined(blank: Blank) -> Blank:
    """The same guess, with a knot added half way between each two that leave room for one."""
    knots = blank.knots
    wide = np.flatnonzero(np.diff(knots[:, ALONG]) > _ROOM_FOR_A_KNOT)
    middles = (knots[wide] + knots[wide + 1]) / 2
    return replace(blank, knots=np.insert(knots, wide + 1, middles, axis=0))
