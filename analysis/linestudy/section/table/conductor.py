"""One row of a conductor table, and what makes a set of rows impossible."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from linefields.fields.spans import Span

MAX_OVERHEAD_WITH_SAG = 100
#: Cables that touch may seem this close, in overall diameters, once their positions are rounded.
_TOUCHING = 0.9
_CORES = (
    "if they are cores of one three-core cable, give a shield only where each core has its own, "
    "and leave a common shield, its bonding and the cable's overall diameter empty, which neglects "
    "the slight shielding that it gives"
)


@dataclass(frozen=True)
class Conductor:
    """A conductor or a bundle, in SI units and radians. Zero and empty text mean none.

    `phase` is the angle of the voltage. A negative `current` reverses the current and leaves the
    voltage as it is, and so does a `flow` of "reverse". A `flow` of "either" counts as forward
    here; it asks a study to try both directions.
    """

    x: float
    y: float
    name: str = ""
    circuit: str = ""
    current: float = 0.0
    phase: float = 0.0
    voltage: float = 0.0
    diameter: float = 0.0
    subconductors: float = 0.0
    bundle_diameter: float = 0.0
    sag: float = 0.0
    span: float = 0.0
    shield_radius: float = 0.0
    shield_resistance: float = 0.0
    bonding: str = ""
    loop: str = ""
    resistance: float = 0.0
    flow: str = "forward"
    gmr: float = 0.0
    voltage_to_ground: float = 0.0
    #: Of a cable, over its outer jacket.
    overall_diameter: float = 0.0

    @property
    def phasor(self) -> complex:
        """The current fed into it, in A."""
        direction = -1 if self.flow == "reverse" else 1
        return complex(direction * self.current * np.exp(1j * self.phase))

    @property
    def potential(self) -> complex:
        """Its voltage to ground, in V."""
        size = self.voltage_to_ground or self.voltage / np.sqrt(3)
        return complex(size * np.exp(1j * self.phase))

    @property
    def energised(self) -> bool:
        """Whether it is given a current or a voltage."""
        return bool(self.current or self.voltage or self.voltage_to_ground)

    @property
    def shielded(self) -> bool:
        """Whether it is given a shield."""
        return bool(self.shield_radius or self.shield_resistance)

    @property
    def earth_return(self) -> bool:
        """Whether it is an earth wire, neutral or continuity conductor bonded at both ends."""
        return self.bonding == "both_ends" and not (self.shielded or self.energised)

    @property
    def lowest(self) -> float:
        """Height at mid-span, in m."""
        return self.y - self.sag

    @property
    def outer_radius(self) -> float:
        """Radius of the circle that holds all of it, in m."""
        circle = self.bundle_diameter if self.subconductors > 1 else 0
        return max(self.shield_radius, (circle + max(self.diameter, self.overall_diameter)) / 2)

    @property
    def exposed(self) -> bool:
        """Whether it is overhead and unshielded, and so shapes the electric field."""
        return self.y >= 0 and not self.shielded and not (self.bonding and self.energised)

    def shape(self, default_span: float = 1.0, radius: float = 0.0) -> Span:
        """Its path along the line."""
        return Span(self.x, self.y, self.sag, self.span if self.sag else default_span, radius)


class ConductorFault(NamedTuple):
    """Which conductor is impossible, which of its fields is to blame, and why."""

    conductor: int
    field: str
    reason: str


def _own_faults(c: Conductor) -> Iterator[tuple[str, str]]:
    def missing(need: str, *fields: str) -> Iterator[tuple[str, str]]:
        yield from ((name, f"{need} needs a value here") for name in fields if not getattr(c, name))

    if c.subconductors != int(c.subconductors):
        yield "subconductors", "must be a whole number"
    if c.subconductors > 1 and (c.diameter or c.bundle_diameter):
        if not c.bundle_diameter:
            yield "bundle_diameter", "a bundle needs its circle's diameter, or bundle_spacing_m"
        if 0 < c.bundle_diameter * np.sin(np.pi / c.subconductors) < c.diameter - 1e-9:
            yield "bundle_diameter", "the subconductors overlap on so small a circle"
    if c.bundle_diameter > c.diameter:
        yield from missing("a bundle", "subconductors")
    if c.sag:
        yield from missing("a sagging conductor", "span")
        if c.lowest <= c.outer_radius:
            yield "sag", f"a sag of {c.sag:g} m from a height of {c.y:g} m reaches the ground"
        if c.sag > c.span / 2 > 0:
            yield "sag", "the sag is over half the span; are the two swapped?"
    if c.voltage and c.voltage_to_ground:
        yield "voltage_to_ground", "give the voltage between phases or to ground, but not both"
    if c.exposed and c.potential:
        yield from missing("an overhead conductor with a voltage", "diameter")
        if c.y <= c.outer_radius and not c.sag:
            yield "y", "a bare conductor with a voltage touches the ground"
    if 0 < c.shield_radius < c.diameter / 2:
        yield "shield_radius", "the shield is smaller than the conductor inside it"
    if 0 < c.overall_diameter < max(c.diameter, 2 * c.shield_radius):
        yield "overall_diameter", "the cable is smaller than the conductor or the shield inside it"
    if c.gmr > c.diameter / 2 > 0:
        yield "gmr", "the geometric mean radius cannot be larger than the conductor's radius"
    if c.earth_return and not (c.resistance or c.diameter or c.loop):
        yield (
            "shield_radius",
            "bonding at both ends needs a shield's radius and resistance, or a bare conductor's "
            "diameter and resistance",
        )
    elif c.earth_return:
        yield from missing("a bare conductor bonded at both ends", "resistance", "diameter")
    elif c.bonding == "both_ends" and not c.shielded and c.resistance:
        yield (
            "shield_radius",
            "a cable bonded at both ends needs its shield's radius and resistance; a bare "
            "conductor bonded at both ends must have no current or voltage, as those are induced",
        )
    elif c.bonding == "both_ends":
        yield from missing("a shield bonded at both ends", "shield_radius", "shield_resistance")
    if c.loop:
        yield from missing("a loop conductor", "resistance", "diameter")
        for name in ("current", "voltage", "voltage_to_ground", "bonding"):
            if getattr(c, name):
                yield name, "must be empty for a loop conductor, whose current is induced"


def _overlaps(conductors: Sequence[Conductor]) -> Iterator[ConductorFault]:
    squeezed = [replace(c, overall_diameter=_TOUCHING * c.overall_diameter) for c in conductors]
    x, radii = np.array([(c.x, c.outer_radius) for c in squeezed]).T
    z = np.linspace(
        0, max(c.span for c in conductors) / 2, 65 if any(c.sag for c in conductors) else 1
    )
    heights = np.array([c.shape().height_at(z) for c in conductors])
    for second in range(1, len(conductors)):
        gaps = heights[:second] - heights[second]
        crosses = gaps.min(axis=1) * gaps.max(axis=1) < 0
        apart = np.hypot(x[:second] - x[second], np.where(crosses, 0, np.abs(gaps).min(axis=1)))
        touching = apart < np.maximum(radii[:second] + radii[second] - 1e-9, 1e-9)
        for first in np.flatnonzero(touching)[:1]:
            other = conductors[int(first)]
            where = f"{other.name!r} at x = {other.x:g} m, y = {other.y:g} m"
            reason = f"{conductors[second].name!r} overlaps {where}"
            is_inside = apart[first] < radii[first] and (other.shielded or other.overall_diameter)
            if is_inside and apart[first] > 0:
                reason += f"; {_CORES}"
            yield ConductorFault(second, "x", reason)


def faults(
    conductors: Sequence[Conductor], loops: Iterable[str] | None = None
) -> Iterator[ConductorFault]:
    """Everything that is wrong with these conductors.

    `loops` is the loop's name for every row of their table, if they are only some of its rows.
    """
    sizes = Counter((c.loop for c in conductors) if loops is None else loops)
    sound = {}
    for index, conductor in enumerate(conductors):
        own = [ConductorFault(index, *fault) for fault in _own_faults(conductor)]
        yield from own
        if not own:
            sound[index] = conductor
        if conductor.loop and sizes[conductor.loop] == 1:
            yield ConductorFault(
                index, "loop", f"loop {conductor.loop!r} has no second row to close it"
            )
    overhead = [index for index, c in enumerate(conductors) if c.y >= 0]
    if len(overhead) > MAX_OVERHEAD_WITH_SAG and any(c.sag for c in conductors):
        reason = f"a table with sag is limited to {MAX_OVERHEAD_WITH_SAG} overhead conductors"
        yield ConductorFault(overhead[MAX_OVERHEAD_WITH_SAG], "sag", reason)
    if sound:
        indices = list(sound)
        for fault in _overlaps(list(sound.values())):
            yield fault._replace(conductor=indices[fault.conductor])
