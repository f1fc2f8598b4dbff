"""How a line's shields, earth wires and loops are connected to each other and to the earth."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from linefields.errors import InputError
from linefields.fields import charges, induced
from linefields.fields.arrays import Real
from linestudy.section.table.conductor import Conductor

from .soil import Soil


def _require_within(name: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {value:g}")


@dataclass(frozen=True)
class Earthing:
    """The soil, and how well the bonded conductors are connected to it.

    Without a soil, no current flows in the earth. With one, each bonded group is earthed through
    `earthing_ohm` at each of its two ends, which are `bonded_length_m` apart.
    """

    soil_ohm_m: float | None = None
    earthing_ohm: float | None = None
    bonded_length_m: float | None = None

    def __post_init__(self) -> None:
        _require_within("soil_ohm_m", self.soil_ohm_m, 0.01, 1e6)
        _require_within("earthing_ohm", self.earthing_ohm, 0, 1e9)
        _require_within("bonded_length_m", self.bonded_length_m, 1, 1e7)
        if self.earthing_ohm is not None and self.soil_ohm_m is None:
            raise InputError(
                "earthing_ohm needs soil_ohm_m, because without a soil no current flows in the "
                "earth. Give --soil-ohm-m as well."
            )
        if self.earthing_ohm and self.bonded_length_m is None:
            raise InputError(
                "earthing_ohm needs bonded_length_m, the distance between the two earthed ends. "
                "Give --bonded-length-m as well."
            )

    @property
    def resistance(self) -> float:
        """The earthing resistance of both ends, spread along the line, in Ω/m."""
        return 2 * (self.earthing_ohm or 0) / (self.bonded_length_m or 1)

    def soil(self, frequency: float) -> Soil | None:
        """The earth at this frequency in Hz, if there is one."""
        return None if self.soil_ohm_m is None else Soil(self.soil_ohm_m, frequency)


def equivalent_radius(c: Conductor, each: float | None = None) -> float:
    """Radius of the one conductor that stands for a bundle whose members have radius `each`."""
    return charges.bundle_radius(
        radius=c.diameter / 2 if each is None else each,
        count=max(1, int(c.subconductors)),
        circle_radius=c.bundle_diameter / 2,
    )


def groups(conductors: Sequence[Conductor]) -> dict[int, tuple[str, str]]:
    """For the index of each conductor that can carry induced current, what it is joined to.

    Shields are joined within their circuit, and a bare bonded conductor joins the shields of its
    circuit. All other bare bonded conductors are joined to each other, as by the towers.
    """
    shielded = {c.circuit for c in conductors if c.bonding == "both_ends" and c.shielded}
    found = {}
    for index, c in enumerate(conductors):
        if c.loop:
            found[index] = ("loop", c.loop)
        elif c.bonding == "both_ends":
            found[index] = ("shield", c.circuit) if c.circuit in shielded else ("bare", "")
    return found


def mean_positions(conductors: Sequence[Conductor]) -> Real:
    """(x, y) of each conductor in m, with y averaged along the route."""
    return np.array([(c.x, c.shape().mean_height) for c in conductors], dtype=float)


def network(
    conductors: Sequence[Conductor], frequency: float, earthing: Earthing
) -> induced.Network:
    """The conductors of `groups`. Induction is averaged along the route, so at mean heights."""
    places = mean_positions(conductors)
    soil = earthing.soil(frequency)
    parts: list[induced.Wire | induced.Tube] = []
    earthed: dict[Hashable, float] = {}
    for index, group in groups(conductors).items():
        c, y = conductors[index], float(places[index, 1])
        if c.loop or c.earth_return:
            gmr = c.gmr and equivalent_radius(c, c.gmr)
            parts.append(induced.Wire(c.x, y, equivalent_radius(c), c.resistance, group, gmr))
        else:
            parts.append(induced.Tube(c.x, y, c.shield_radius, c.shield_resistance, group))
        if soil and not c.loop:
            earthed[group] = earthing.resistance
    return induced.Network(parts, places, frequency=frequency, soil=soil, earthed=earthed)
