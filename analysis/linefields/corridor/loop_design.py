"""Fit the single loop with two cores to the flat, buried circuits of a line."""

from collections.abc import Callable

import numpy as np

from ..errors import InputError
from ..fields.arrays import Real, points_at
from ..fields.phasors import resultant
from ..papers import loop_length, single_loop
from .change import Change, NotApplicable, circuit_prefix
from .conductor import Conductor
from .model import Corridor
from .phasing import three_phase_circuits
from .settings import Settings

#: For places x, the field in T that one looped circuit may leave there.
Allowance = Callable[[Real], Real]


def _is_flat(cables: list[Conductor]) -> bool:
    """Buried side by side at equal steps, balanced, and with no shield currents."""
    left, centre, right = cables
    tolerance, feeds = 0.01 * (right.x - left.x), np.array([c.phasor for c in cables])
    return bool(
        all(c.y < 0 and c.bonding != "both_ends" for c in cables)
        and np.ptp([c.y for c in cables]) < tolerance
        and abs(left.x + right.x - 2 * centre.x) < 2 * tolerance
        and max(abs(feeds.sum()), np.ptp(np.abs(feeds))) < 0.02 * centre.current
    )


def _length(
    design: single_loop.Parameters, centre: float, settings: Settings, allowance: Allowance
) -> tuple[float, str]:
    """A length for the loop over one circuit, and the reason for it."""
    if (house := settings.house_x_m) is None:
        offsets, where = design.reference_height_m * np.linspace(0, 3, 13), "across the route"
        allowed = np.minimum(allowance(centre - offsets), allowance(centre + offsets))
    else:
        offsets, where = np.array([abs(house - centre)]), "at the house"
        allowed = allowance(np.array([house]))
    area = settings.area_length_m
    model = single_loop.as_rectangle(design).but(area_length_m=area)
    longest = 0.0
    for offset, limit in zip(offsets, 1e6 * allowed, strict=True):
        case = model.but(distance_m=offset, limit_ut=limit)
        needed = loop_length.exact_length(case).metres if limit > 0 else None
        if needed is None:
            return area, f"No length is sure to meet the limit {where}. For a loop of {area:g} m"
        longest = max(longest, float(np.ceil(10 * needed) / 10))
    if not longest:
        return area, f"It is not needed for the limit {where}. For a loop of {area:g} m"
    return longest, f"A length of {longest:.1f} m holds the limit {where} along {area:g} m. For it"


def _loop_over(
    label: str, cables: list[Conductor], settings: Settings, allowance: Allowance
) -> Change:
    left, centre, right = cables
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
                "current_a": centre.current,
                "loop_cross_section_mm2": settings.loop_cross_section_mm2,
            }
        )
    except InputError as error:
        raise NotApplicable(f"The paper's loop does not fit ({error}).") from None
    length, verdict = _length(design, centre.x, settings, allowance)
    cores = single_loop.passive_cores(design.but(loop_length_m=length))
    if cores is None or centre.y + lift >= 0:
        raise NotApplicable("The cables are too shallow for a loop of the paper's proportions.")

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
    return Change(sides, words, 2 * single_loop.loop_loss(design))


def loop(line: Corridor, settings: Settings) -> Change:
    """Lay a loop over each circuit that suits one."""
    circuits = three_phase_circuits(line)
    cables = {label: [line.conductors[i] for i in members] for label, members in circuits.items()}
    flat = [label for label in circuits if _is_flat(cables[label])]
    if not flat:
        raise NotApplicable(
            "It needs a flat, even, balanced, buried circuit with no shield currents."
        )
    others = line.feeds.copy()
    others[[index for label in flat for index in circuits[label]]] = 0

    def allowance(x: Real) -> Real:
        # Fields add at worst in step, so equal shares of what the other circuits leave are safe.
        rest = resultant(line.magnetic_field(points_at(x, settings.height_m), others))
        return (settings.magnetic_limit - rest) / len(flat)

    loops = [_loop_over(label, cables[label], settings, allowance) for label in flat]
    words = [one.description for one in loops]
    if sum(bool(c.current or c.loop) for c in line.conductors) > 3:
        words.append("Cores are sized for each circuit alone; the other currents will detune them.")
    added = [side for one in loops for side in one.conductors]
    return Change([*line.conductors, *added], " ".join(words), sum(one.extra_loss for one in loops))
