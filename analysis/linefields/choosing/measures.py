"""The mitigation measures. Each turns the line and one size into a cross-section."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..fields.arrays import Real, points_at
from ..fields.induced import Wire
from ..fields.phasors import beta_current
from ..papers import single_loop
from .ampacity import Layout, Rated, rate
from .inputs import MOST_STRIPS, Parameters

#: Densities in kg/m³. Loops are of copper; plates and shields are of aluminium.
COPPER, ALUMINIUM = 8890.0, 2700.0
#: Thermal conductivity of aluminium.
ALUMINIUM_W_PER_M_K = 230.0
#: Resistivity of an aluminium shield at 20 °C, in Ω·m.
_SHIELD_RESISTIVITY = 2.84e-8
#: The paper's half-width of a loop with cores, in cable spacings.
_CORED_HALF_WIDTH = 1.5
_STEPS = 12


def flat(case: Parameters, spacing: float) -> Layout:
    """The flat line at another spacing."""
    return Layout(case.but(spacing_m=spacing).cables)


def trefoil(case: Parameters, spacing: float) -> Layout:
    """A triangle with its apex up, and its centre at the line's depth."""
    heights = spacing / np.sqrt(12) * np.array([-1, 2, -1])
    return Layout(points_at(spacing / 2 * np.array([-1, 0, 1]), heights - case.depth_m))


def deeper(case: Parameters, depth: float) -> Layout:
    """The flat line at another depth."""
    return Layout(case.but(depth_m=depth).cables)


def bonded(case: Parameters, scale: float) -> Layout:
    """Shields bonded at both ends, with `scale` times the cross-section of the cable's own."""
    own_area = _SHIELD_RESISTIVITY / (1e-3 * case.shield_ohm_per_km)
    metal = 3 * (scale - 1) * own_area * ALUMINIUM
    return Layout(case.cables, bonded=True, shield_scale=scale, metal=metal)


def _loop(case: Parameters, half_width: float) -> list[Wire]:
    y, resistance = case.loop_lift_m - case.depth_m, 1 / (case.loop_ms_per_m * case.loop_area_mm2)
    return [Wire(x, y, case.loop_radius, resistance, half_width) for x in (-half_width, half_width)]


def plain_loops(case: Parameters, count: float) -> Layout:
    """Loops without cores, one inside another in a level layer, with evenly spaced sides."""
    half_widths = case.layer_half_width * np.arange(1, count + 1) / count
    sides = tuple(side for half_width in half_widths for side in _loop(case, half_width))
    return Layout(case.cables, passive=sides, metal=len(sides) * 1e-6 * case.loop_area_mm2 * COPPER)


def as_single_loop(case: Parameters) -> single_loop.Parameters:
    """The loop with cores, in the terms of its own chapter."""
    return single_loop.Parameters().but(
        spacing_m=case.spacing_m,
        reference_height_m=case.depth_m + case.height_m,
        loop_half_width_m=_CORED_HALF_WIDTH * case.spacing_m,
        loop_height_m=case.loop_lift_m,
        frequency_hz=case.frequency_hz,
        current_a=case.current_a,
        loop_cross_section_mm2=case.loop_area_mm2,
        conductivity_s_per_m=1e6 * case.loop_ms_per_m,
    )


def cored_loop(case: Parameters, share: float) -> Layout:
    """The paper's loop, with cores that make it return a `share` of the line's β current."""
    left, right = _loop(case, _CORED_HALF_WIDTH * case.spacing_m)
    driven = (left, share * beta_current(1)), (right, -share * beta_current(1))
    return Layout(case.cables, driven=driven, metal=2e-6 * case.loop_area_mm2 * COPPER)


def plate(case: Parameters, width: float) -> Layout:
    """A thin plate with no net current, cut into strips that narrow towards its edges.

    With a radius of their width over 2π, a row of wires has the inductance of a continuous sheet.
    """
    y, thickness = case.plate_lift_m - case.depth_m, 1e-3 * case.plate_thickness_mm
    count = max(32, round(width / case.strip_width))
    angles = np.pi * (np.arange(count) + 0.5) / count
    widths = width * np.sin(angles) / np.sin(angles).sum()
    conductance = 1e6 * case.plate_ms_per_m * thickness
    strips = tuple(
        Wire(x, y, across / 2, 1 / (conductance * across), "plate", across / (2 * np.pi))
        for x, across in zip(width / 2 * np.cos(angles), widths, strict=True)
    )
    metal, spreading = width * thickness * ALUMINIUM, case.plate_w_per_m_k * thickness
    return Layout(case.cables, passive=strips, metal=metal, spreading=spreading)


class Measure(NamedTuple):
    """A measure's title, how to word its size, and how to build it."""

    title: str
    size_format: str
    build: Callable[[Parameters, float], Layout]


MEASURES = {
    "none": Measure("No measure", "as it is", flat),
    "closer": Measure("Closer spacing", "{:.3f} m apart", flat),
    "trefoil": Measure("Trefoil", "{:.3f} m apart", trefoil),
    "deeper": Measure("More depth", "{:.1f} m deep", deeper),
    "bonding": Measure("Bonding at both ends", "{:.1f} times the shield", bonded),
    "plain_loops": Measure("Plain loops", "{:.0f} in a layer", plain_loops),
    "cored_loop": Measure("Loop with cores", "{:.2f} of the β current", cored_loop),
    "plate": Measure("Aluminium plate", "{:.2f} m wide", plate),
}


def given_sizes(case: Parameters) -> dict[str, float]:
    """The size that the parameters give each measure. A loop that no cores can drive has none."""
    share = single_loop.current_ratio(as_single_loop(case))
    return {
        "none": case.spacing_m,
        "closer": case.closer_spacing,
        "trefoil": case.closer_spacing,
        "deeper": case.depth_m + case.extra_depth_m,
        "bonding": 1.0,
        "plain_loops": case.plain_loop_count,
        **({"cored_loop": share} if share < 1 else {}),
        "plate": case.plate_width_m,
    }


def size_ranges(case: Parameters) -> dict[str, Real]:
    """The sizes that we try for each measure, from the mildest to the strongest."""
    touching = 2 * case.radius
    widest_plate = min(2 * case.spacing_m + 5, MOST_STRIPS * case.strip_width)
    widest_buried = max(case.closer_spacing, case.depth_m - touching)
    return {
        "closer": np.geomspace(case.spacing_m, touching, _STEPS),
        "trefoil": np.geomspace(min(case.spacing_m, widest_buried), touching, _STEPS),
        "deeper": np.geomspace(case.depth_m, case.depth_m + 10, _STEPS),
        "bonding": np.geomspace(1, 6, _STEPS),
        "plain_loops": np.arange(1.0, min(case.most_plain_loops, 12) + 1),
        "cored_loop": np.linspace(0, 0.9, 19),
        "plate": widest_plate * np.geomspace(1 / 30, 1, 16),
    }


@lru_cache(maxsize=1024)
def apply(case: Parameters, name: str, size: float) -> Rated:
    """Rate the line with one measure of one size."""
    return rate(case, MEASURES[name].build(case, size))
