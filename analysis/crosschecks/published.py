"""The cases of `data/outside_cases.toml`, through the same model as a reader's table."""

import tomllib
from typing import Any

import numpy as np

from linefields.corridor import Corridor
from linefields.corridor.conductor import Conductor
from linefields.papers import bonded_shields
from linefields.resources import DATA

from . import Comparison

_PHASES = np.radians([-120, 0, 120])


def _case(name: str) -> dict[str, Any]:
    return dict(tomllib.loads((DATA / "outside_cases.toml").read_text(encoding="utf-8"))[name])


def cigre() -> list[Comparison]:
    """Sheath loss factors, for the cable with the lagging phase."""
    case, rows = _case("cigre"), []
    for layout in ("trefoil", "flat"):
        places = bonded_shields.Parameters.read(
            {"layout": layout, "spacing_m": case["spacing_m"]}
        ).positions
        cables = [
            Conductor(
                x,
                y,
                current=1,
                phase=phase,
                shield_radius=case["sheath_diameter_m"] / 2,
                shield_resistance=case[layout]["sheath_resistance_ohm_per_m"],
                bonding="both_ends",
            )
            for (x, y), phase in zip(places, _PHASES, strict=True)
        ]
        loss = float(Corridor(cables, case["frequency_hz"]).currents()[0]["loss_w_per_m"])
        ours = loss / case["conductor_resistance_ohm_per_m"]
        rows.append(Comparison(f"TB 880, {layout}: loss factor", ours, case[layout]["loss_factor"]))
    return rows


def overhead(name: str) -> list[Comparison]:
    """Fields of `line_525kv` or `measured_400kv`. Nothing is induced, so frequency is moot."""
    case = _case(name)
    count = case["subconductors"]
    conductors = [
        Conductor(
            x,
            case["y_m"],
            current=case["current_a"],
            phase=phase,
            voltage=1e3 * (case.get("voltage_kv") or np.sqrt(3) * case["voltage_to_ground_kv"]),
            diameter=case["diameter_m"],
            subconductors=count,
            bundle_diameter=case["subconductor_spacing_m"] / np.sin(np.pi / count),
        )
        for x, phase in zip(case["x_m"], _PHASES, strict=True)
    ]
    if earth := case.get("earth_wires"):
        conductors += [
            Conductor(x, earth["y_m"], diameter=earth["diameter_m"]) for x in earth["x_m"]
        ]
    line = Corridor(conductors, 50)
    return [
        Comparison(
            f"{label} at x = {point['x_m']} m, y = {point['y_m']} m",
            float(line.profile(point["x_m"], height_m=point["y_m"])[column][0]),
            point["value"],
        )
        for column, label in (("b_ut", "B, µT,"), ("e_kv_per_m", "E, kV/m,"))
        for point in case[column]
    ]
