"""How far the inputs of a cross-section may be from their stated values."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linefields.errors import InputError
from linefields.fields.arrays import Real
from linestudy.section.model.corridor import Corridor

#: The values that each tolerance may take.
RANGES = {
    "position_m": (0.0, 10.0),
    "spacing_percent": (0.0, 25.0),
    "sag_percent": (0.0, 50.0),
    "current_percent": (0.0, 50.0),
    "unbalance_percent": (0.0, 50.0),
    "soil_factor": (1.0, 100.0),
    "voltage_percent": (0.0, 25.0),
}
#: For each tolerance: its name in words, its unit, and how it is applied.
_WORDS = {
    "position_m": (
        "Position of the line",
        "m",
        "The overhead conductors move together, sideways and vertically, and so do the buried ones",
    ),
    "spacing_percent": (
        "Position of each conductor",
        "%",
        "Each conductor also moves alone by this share of the distance to its nearest neighbour, "
        "but by no more than the tolerance of the line's position",
    ),
    "sag_percent": ("Sag", "%", "All conductors sag more or less together, as with temperature"),
    "current_percent": ("Current", "%", "The load of each circuit varies independently"),
    "unbalance_percent": (
        "Unbalance",
        "%",
        "The current of each phase varies alone, in step with itself and at right angles to "
        "itself, so a small residual current appears",
    ),
    "soil_factor": (
        "Resistivity of the soil",
        "times",
        "The resistivity is multiplied or divided by up to this factor",
    ),
    "voltage_percent": ("Voltage", "%", "All voltages rise and fall together"),
}


class Stated(NamedTuple):
    """One tolerance as a report shows it. `used` is false if it has nothing to vary."""

    key: str
    words: str
    value: float
    unit: str
    basis: str
    used: bool


@dataclass(frozen=True)
class Tolerances:
    """Each input stays within its tolerance in nine cases out of ten.

    The errors are independent and normally distributed; for the soil, that of the logarithm is.
    The defaults are assumptions for a line known from its drawings, and come from no standard.
    A tolerance of 0, or a `soil_factor` of 1, holds that input fixed.
    """

    position_m: float = 0.1
    spacing_percent: float = 5.0
    sag_percent: float = 15.0
    current_percent: float = 5.0
    unbalance_percent: float = 2.0
    soil_factor: float = 3.0
    #: The highest voltage of a network is some 5 to 12 % above the nominal one.
    voltage_percent: float = 5.0

    def __post_init__(self) -> None:
        for key, (low, high) in RANGES.items():
            if not low <= (value := getattr(self, key)) <= high:
                raise InputError(
                    f"the tolerance {key} must be from {low:g} to {high:g}, not {value:g}"
                )

    def unstated_sags(self, line: Corridor) -> Real:
        """For each bare overhead conductor that is given no sag, the sag in m that it may have.

        Such a conductor does sag, so its height is as uncertain as that sag. Real sags run from a
        small part of the ground clearance, between poles, to more than all of it, between tall
        towers. We assume half the height of the lowest energised one, unless positions are exact.
        """
        level = np.array([c.exposed and not c.sag for c in line.conductors])
        heights = line.positions[level & [c.energised for c in line.conductors], 1]
        return np.where(level, min(heights, default=0.0) / 2 if self.position_m else 0.0, 0.0)

    def described(self, line: Corridor) -> list[Stated]:
        """Every tolerance in words, with where its value comes from."""
        unstated = float(self.unstated_sags(line).max())
        unused = {
            "spacing_percent": not self.position_m,
            "sag_percent": not (line.half_span or unstated),
            "soil_factor": line.soil is None,
            "voltage_percent": not line.electrodes.live,
        }
        rows = []
        for key, (words, unit, how) in _WORDS.items():
            value = getattr(self, key)
            origin = "Assumed" if value == getattr(Tolerances, key) else "As given"
            used = value != RANGES[key][0] and not unused.get(key)
            if key == "sag_percent" and unstated:
                how += (
                    f". Bare conductors that are given no sag are taken to have one of "
                    f"{unstated:.3g} m, so their height varies by ±{unstated * value / 100:.2g} m"
                )
            rows.append(Stated(key, words, value, unit, f"{origin}. {how}.", used))
        return rows
