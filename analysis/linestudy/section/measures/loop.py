"""Fit the single loop with two cores to the flat, buried circuits of a line."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.constants import mu_0

from linefields.errors import InputError
from linefields.fields.arrays import Real, points_at
from linefields.papers import loop_length, single_loop
from linestudy.section.scenario import SectionScenario
from linestudy.section.table.conductor import Conductor

from .phasing import three_phase_circuits
from .proposal import FiniteLoop, NotApplicable, Proposal, circuit_prefix

#: For points (x, y), the field in T that one looped circuit may leave there.
Allowance = Callable[[Real], Real]

ONLY_IF_UNIFORM = (
    "The loop protects only the stated length of route, and the shortest loop leaves no margin at "
    "the ends of that length. This advice holds only if the "
    "cross-section continues unchanged past both ends of the loop. Where the cables close up "
    "again, as they do around a joint bay, the loop overcompensates and can raise the field, so "
    "the site must be studied in three dimensions (linefields site)."
)


class _Target(NamedTuple):
    """Lines parallel to the cables, along which a loop must hold the limit."""

    where: str
    #: A row for each: its distance to the side of the circuit and its height in m, and the field
    #: that is allowed there in T.
    lines: Real


def _is_flat(cables: list[Conductor]) -> bool:
    """Buried side by side at equal steps, balanced, and with no shield currents."""
    left, centre, right = cables
    tolerance, feeds = 0.01 * (right.x - left.x), np.array([c.phasor for c in cables])
    return bool(
        all(c.y < 0 and c.bonding != "both_ends" for c in cables)
        and np.ptp([c.y for c in cables]) < tolerance
        and abs(left.x + right.x - 2 * centre.x) < 2 * tolerance
        and max(abs(feeds.sum()), np.ptp(np.abs(feeds))) < 0.02 * abs(centre.current)
    )


def _targets(present: SectionScenario, centre: Conductor, allowance: Allowance) -> list[_Target]:
    """Everywhere that the limit is judged; then the listed places alone, as a second best."""
    settings, found = present.settings, []
    if present.listed:
        x, y = present.points.T
        lines = np.column_stack([np.abs(x - centre.x), y, allowance(present.points)])
        found.append(_Target("at the listed places" if settings.places else "at the house", lines))
    if settings.limit_height is not None or not found:
        height = settings.height_m if settings.limit_height is None else settings.limit_height
        offsets = (height - centre.y) * np.linspace(0, 3, 13)
        sides = [allowance(points_at(centre.x + sign * offsets, height)) for sign in (-1, 1)]
        lines = points_at(offsets, height, np.minimum(*sides))
        where = " and ".join(["across the route", *(one.where for one in found)])
        found.insert(0, _Target(where, np.vstack([lines, *(one.lines for one in found)])))
    return found


def _seen_from(model: loop_length.Parameters, height: float) -> loop_length.Parameters:
    """`model` has depths below ground, and the paper measures them from the observer."""
    return model.but(
        line_depth_m=model.line_depth_m + height, loop_depth_m=model.loop_depth_m + height
    )


def _worst_failing(
    model: loop_length.Parameters, lines: Real, length: float
) -> loop_length.Parameters | None:
    """The case of the line along which this length is furthest over the limit, if there is one."""
    offsets, heights, allowed = lines.T
    edge, shares = model.area_length_m / 2, np.empty(len(lines))
    for height in np.unique(heights).tolist():  # first roughly, for all lines at once
        case, level = _seen_from(model, height), heights == height
        scales = np.hypot(offsets[level, None], case.loop_depth_m)
        near_end = length / 2 + scales * np.sinh(np.linspace(-4, 4, 41))
        z = np.column_stack([0 * scales, near_end, 0 * scales + edge]).clip(0, edge)
        fields = loop_length.field(case, length, offsets[level, None], z)
        shares[level] = fields.max(axis=1) / allowed[level]
    for index in np.argsort(-shares)[: np.count_nonzero(shares > 0.98)]:
        offset, height, limit = lines[index].tolist()
        case = _seen_from(model, height).but(distance_m=offset, limit_ut=1e6 * limit)
        if shares[index] > 1 or loop_length.worst_field(case, length) > limit:
            return case
    return None


def _next_length(case: loop_length.Parameters, too_short: float) -> float | None:
    """The first length after `too_short`, in steps of 0.1 m, that holds the limit on one line."""
    scale = np.hypot(case.distance_m, case.loop_depth_m)
    beyond = case.area_length_m + scale * np.geomspace(0.1, 1e4, 30)
    tenths = np.ceil(10 * np.append(np.linspace(0, case.area_length_m, 6), beyond))
    failed, enough = round(10 * too_short), np.inf
    while len(tenths := np.unique(tenths[(failed < tenths) & (tenths < enough)])):
        holds = loop_length.worst_field(case, tenths / 10) <= 1e-6 * case.limit_ut
        enough = tenths[holds].min(initial=enough)
        if enough == np.inf:  # it may still hold in a narrow window, which the paper's model finds
            exact = loop_length.exact_length(case).metres or 0
            return float(np.ceil(10 * exact) / 10) if exact > too_short else None
        failed = tenths[tenths < enough].max(initial=failed)
        tenths = np.linspace(failed, enough, 34).round()
    return float(enough / 10) if enough < np.inf else None


def _shortest(model: loop_length.Parameters, target: _Target) -> float | None:
    """The shortest length that holds the limit along every line at once, if there is one."""
    if (target.lines[:, 2] <= 0).any():
        return None
    # A longer loop can overcompensate, so each new length is checked along all lines again.
    length = 0.0
    for _ in range(30):
        if (failing := _worst_failing(model, target.lines, length)) is None:
            return length
        if (longer := _next_length(failing, length)) is None:
            break
        length = longer
    return None


def _length(
    design: single_loop.Parameters,
    centre: Conductor,
    present: SectionScenario,
    allowance: Allowance,
) -> tuple[float, str, bool]:
    """A length for the loop over one circuit, the reason for it, and whether it is enough."""
    area, targets = present.settings.area_length_m, _targets(present, centre, allowance)
    model = single_loop.as_rectangle(design).but(
        area_length_m=area, line_depth_m=-centre.y, loop_depth_m=-centre.y - design.loop_height_m
    )
    for target in targets:
        length, sure, where = _shortest(model, target), target is targets[0], target.where
        if length:
            reason = f"A length of {length:.1f} m holds the limit {where} along {area:g} m. For it"
            return length, reason, sure
        if length == 0:
            return area, f"It is not needed for the limit {where}. For a loop of {area:g} m", sure
    return area, f"No length is sure to meet the limit {where}. For a loop of {area:g} m", False


def _closed(design: single_loop.Parameters, length: float) -> single_loop.Parameters:
    """The case for which to size the cores of a closed loop of this length.

    The paper counts only the long sides. They are given a thinner, poorer conductor here, so that
    they have the inductance and the resistance of the whole rectangle.
    """
    case, width = design.but(loop_length_m=length), 2 * design.loop_half_width_m
    if length < width / 10:
        raise NotApplicable("The length to be protected is too short for a loop.")
    sides, diagonal = np.array([length, width]), np.hypot(length, width)
    logarithms = np.log(2 * length * width / (case.loop_radius * (sides + diagonal)))
    rectangle = mu_0 / np.pi * (sides @ (logarithms - 7 / 4) + 2 * diagonal)  # of solid, round wire
    of_the_ends = rectangle - single_loop.loop_circuit(case)[2]
    thinner = float(np.exp(-2 * np.pi * of_the_ends / (mu_0 * length)))
    return case.but(
        loop_cross_section_mm2=thinner * case.loop_cross_section_mm2,
        conductivity_s_per_m=case.conductivity_s_per_m / (thinner * (1 + width / length)),
    )


def _loop_over(
    label: str, cables: list[Conductor], present: SectionScenario, allowance: Allowance
) -> Proposal:
    (left, centre, right), settings = cables, present.settings
    spacing = (right.x - left.x) / 2
    width, lift = 1.5 * spacing, 0.6 * spacing  # the paper's proportions
    try:
        design = single_loop.Parameters.read(
            {
                "spacing_m": spacing,
                "reference_height_m": settings.height_m - centre.y,
                "loop_half_width_m": width,
                "loop_height_m": lift,
                "frequency_hz": settings.frequency_hz,
                "current_a": abs(centre.current),
                "loop_cross_section_mm2": settings.loop_cross_section_mm2,
            }
        )
    except InputError as error:
        raise NotApplicable(f"The paper's loop does not fit ({error}).") from None
    too_shallow = NotApplicable("The cables are too shallow for a loop of the paper's proportions.")
    if centre.y + lift >= 0:
        raise too_shallow
    length, verdict, sure = _length(design, centre, present, allowance)
    if (cores := single_loop.passive_cores(_closed(design, length))) is None:
        raise too_shallow

    current = -single_loop.current_ratio(design) * (right.phasor - left.phasor) / 2
    sides = [
        Conductor(
            x=centre.x + sign * width,
            y=centre.y + lift,
            name="the loop",
            current=abs(current),
            phase=float(np.angle(sign * current)),
            diameter=2 * design.loop_radius,
        )
        for sign in (-1, 1)
    ]
    if centre.flow == "either":  # the loop's current is induced, so it reverses with the circuit
        sides = [replace(side, circuit=label, flow="either") for side in sides]
    lagging, leading = (left, right) if (left.phasor / centre.phasor).imag < 0 else (right, left)
    fitted = " and ".join(
        f"{1e6 * abs(value):.4g} µH on {cable.name}{' (reversed)' if value < 0 else ''}"
        for value, cable in zip(cores, (lagging, leading), strict=True)
    )
    words = (
        f"{circuit_prefix(label)}A copper loop of {design.loop_cross_section_mm2:g} mm², "
        f"{2 * width:.3g} m wide and {lift:.3g} m above the cables, carrying {abs(current):.4g} A. "
        f"{verdict}, the cores are {fitted}."
    )
    return Proposal(
        sides,
        words,
        2 * single_loop.loop_loss(design),
        sure=sure,
        loops=[FiniteLoop(sides, length)],
    )


def loop(present: SectionScenario) -> Proposal:
    """Lay a loop over each circuit that suits one."""
    line = present.line
    circuits = three_phase_circuits(line)
    cables = {label: [line.conductors[i] for i in members] for label, members in circuits.items()}
    flat = [label for label in circuits if _is_flat(cables[label])]
    if not flat:
        raise NotApplicable(
            "It needs a flat, even, balanced, buried circuit with no shield currents."
        )
    looped = {index for label in flat for index in circuits[label]}
    others = line.with_conductors(
        replace(c, current=0.0) if index in looped else c for index, c in enumerate(line.conductors)
    )

    def allowance(points: Real) -> Real:
        # Fields add at worst in step, so equal shares of what the other circuits leave are safe.
        return (present.settings.magnetic_limit - others.worst_field(points).field) / len(flat)

    loops = [_loop_over(label, cables[label], present, allowance) for label in flat]
    words, caveats = [one.description for one in loops], [ONLY_IF_UNIFORM]
    detuned = sum(bool(c.current or c.loop) for c in line.conductors) > 3
    if detuned:
        words.append("Cores are sized for each circuit alone; the other currents will detune them.")
        caveats.insert(
            0, "The other currents change the loop's current, so this field is not sure."
        )
    if not (long_enough := all(one.sure for one in loops)):
        caveats.insert(
            0, "The field is that of the stated length, and no length is sure to meet the limit."
        )
    return Proposal(
        [*line.conductors, *(side for one in loops for side in one.conductors)],
        " ".join(words),
        sum(one.extra_loss for one in loops),
        " ".join(caveats),
        sure=long_enough and not detuned,
        loops=[laid for one in loops for laid in one.loops],
    )
