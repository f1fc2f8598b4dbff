"""The numbers that the chapter and the ledger quote."""

from dataclasses import replace
from functools import cache

from scipy.optimize import brentq

from ..papers import single_loop
from .ampacity import rate
from .inputs import Parameters
from .measures import ALUMINIUM_W_PER_M_K, apply, as_single_loop, size_ranges, trefoil
from .sizing import PLACES, added_loss, size_to_limit

#: Our assumption: the mean circumference of a core in m, times the density of steel in kg/m³.
_CORE_KG_PER_M2 = 0.5 * 7650


def _brochure_ratings() -> dict[str, float]:
    """The cases of TB 880. With both ends bonded, the standard leaves out the eddy currents."""
    case = Parameters(depth_m=1)
    one_point = trefoil(case, 2 * case.radius)
    both_ends = replace(one_point, bonded=True)
    return {
        "tb880_one_point": rate(case, one_point).ampacity,
        "tb880_both_ends": rate(case.but(shield_type="wires"), both_ends).ampacity,
        "tb880_both_ends_with_eddies": rate(case, both_ends).ampacity,
        "tb880_just_apart": rate(case, trefoil(case, 2 * case.radius + 1e-5)).ampacity,
    }


def _loop_against_plate(case: Parameters) -> dict[str, float]:
    """The loop with cores that meets the limit with as much ampacity as the plate has."""
    plate = size_to_limit(case, "plate")
    target = plate.rated.ampacity
    share = size_to_limit(case, "cored_loop").size  # the same for any cross-section
    area = brentq(
        lambda mm2: apply(case.but(loop_area_mm2=mm2), "cored_loop", share).ampacity - target,
        *(100, 2000),
    )
    loop = as_single_loop(case)
    cores = single_loop.core_inductances(loop)
    steel_area = single_loop.core_fluxes(loop, cores).sum() / single_loop.SATURATION
    spreading = apply(case.but(plate_w_per_m_k=ALUMINIUM_W_PER_M_K), "plate", plate.size)
    bare = apply(case, "none", case.spacing_m)
    return {
        "spreading_plate_ampacity": spreading.ampacity,
        "spreading_plate_derating": 100 * (1 - spreading.ampacity / bare.ampacity),
        "matching_loop_area": area,
        "matching_loop_metal": apply(case.but(loop_area_mm2=area), "cored_loop", 0).layout.metal,
        "core_steel": float(steel_area) * _CORE_KG_PER_M2 / loop.loop_length_m,
    }


@cache
def findings() -> dict[str, float]:
    """For the default line; a key such as `house_plate_ampacity` is for the limit just met."""
    case = Parameters()
    bare, bonded = apply(case, "none", case.spacing_m), apply(case, "bonding", 1)
    found = {
        "bare_field": bare.peak_ut(),
        "bare_house_field": bare.house_ut(),
        "bare_ampacity": bare.ampacity,
        "bare_loss": float(bare.losses.sum()),
        "bare_current_at_limit": case.current_a * case.limit_ut / bare.peak_ut(),
        "bonded_field": bonded.peak_ut(),
        "bonded_derating": 100 * (1 - bonded.ampacity / bare.ampacity),
        "trench_ampacity": apply(case, "closer", case.closer_spacing).ampacity,
    }
    for place in PLACES:
        for name in size_ranges(case):
            size, _, field, rated = size_to_limit(case, name, place)
            values = {
                "size": size,
                "field": field,
                "ampacity": rated.ampacity,
                "derating": 100 * (1 - rated.ampacity / bare.ampacity),
                "loss": added_loss(rated),
                "metal": rated.layout.metal,
            }
            found |= {f"{place}_{name}_{key}": value for key, value in values.items()}
    return found | _brochure_ratings() | _loop_against_plate(case)
