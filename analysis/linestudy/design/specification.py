"""A designed loop as it is to be built: its dimensions, its cores and its heat."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Phasors, Real
from linestudy.site.model.loops import Core, Loop

from . import fittings
from .bay import Bay
from .materials import COPPER_DENSITY, GAPS, Steel
from .search import Search
from .trench import ALONG, HEIGHTS, LEFT, OFFSETS, RIGHT, SAME_LENGTH, Cable, is_buried

#: The points along each cable at which its temperature is found.
_CABLE_SAMPLES = 101
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


class BuiltCore(NamedTuple):
    """A core with its steel. Lengths are in m, and the inductance is in H."""

    conductor: str
    #: The loop's corner at which it stands, counted from 1.
    corner: int
    #: Negative if the loop passes through against the conductor's positive current.
    inductance: float
    steel: Steel
    #: Its cable in words: where that lies, and how its current is timed against a neighbour's.
    position: str
    phase: str
    #: From the loop's corner to the cable, which a close pair of leads has to bridge.
    lead: float
    #: Whether the ring fits between its cable and the next.
    fits: bool

    @property
    def direction(self) -> str:
        """The way in which the loop passes through it, beside the conductor's current."""
        return "with the current" if self.inductance > 0 else "against the current"

    @property
    def description(self) -> str:
        """Where it goes and what it is, in sentences."""
        steel = self.steel
        return (
            f"At corner {self.corner}, a core of {1e6 * abs(self.inductance):.4g} µH goes on cable "
            f"{self.conductor}. That is {self.position}, and its current {self.phase}. The loop "
            f"passes through {self.direction}. The core has {1e4 * steel.area:.0f} cm² of steel "
            f"and {GAPS} air gaps of {1e3 * steel.gap:.2f} mm in all."
        ) + " The cables may have to be spread to make room for it." * (not self.fits)


def _rank(cable: Cable, cables: Sequence[Cable]) -> str:
    """Which of the cables of a cross-section this is, looking along the line."""
    across, upwards = np.ptp([(one.x, one.y) for one in cables], axis=0)
    stacked = upwards > 2 * across
    order = sorted(cables, key=lambda one: -one.y if stacked else one.x)
    index, (first, last) = order.index(cable), ("top", "bottom") if stacked else ("left", "right")
    if len(cables) == 3:
        return f"the {(first, 'middle', last)[index]} cable"
    ordinal = _ORDINALS[index] if index < len(_ORDINALS) else f"number {index + 1}"
    return f"the {ordinal} cable from the {first}"


def _cable_in_words(bay: Bay, wire: int, along: float) -> tuple[str, str]:
    """A cable's position here, and whether it leads or lags the middle one of its circuit."""
    wires, numbers = bay.route.wires, [cable.wire for cable in bay.cables]
    (cut,) = bay.cuts(np.array([along]), numbers).tolist()
    cables = [Cable(number, *place) for number, place in zip(numbers, cut, strict=True)]
    cable = cables[numbers.index(wire)]
    aside = f"{abs(cable.x):.2f} m {'left' if cable.x < 0 else 'right'} of" if cable.x else "on"
    position = f"{_rank(cable, cables)}, {aside} the centre line and {-cable.y:.2f} m deep"

    def circuit(one: Cable) -> tuple[str, str]:
        return wires[one.wire].line, wires[one.wire].conductors[0].circuit

    def lead(one: Cable) -> int:
        ratio = wires[wire].conductors[0].phasor / wires[one.wire].conductors[0].phasor
        return round(float(np.angle(ratio, deg=True)))

    own = [one for one in cables if circuit(one) == circuit(cable)]
    middle = np.mean([(one.x, one.y) for one in own], axis=0)
    others = [one for one in own if lead(one) % 180]
    if not others:
        return position, "neither leads nor lags another cable of its circuit"
    other = min(others, key=lambda one: round(float(np.hypot(*(one[1:] - middle))), 2))
    timing = "leads" if lead(other) > 0 else "lags"
    return position, f"{timing} {_rank(other, cables)} by {abs(lead(other))}°"


@dataclass(frozen=True, eq=False)
class BuiltLoop:
    """One designed loop among all those of the site."""

    #: The finished search that shaped it.
    search: Search
    #: Its shape in the line's coordinates: a row of `trench` for each pair of corners.
    sections: Real
    #: Every loop of the site, their currents in A (load cases, loops), and this one's place.
    loops: Sequence[Loop]
    currents: Phasors
    index: int

    @property
    def bay(self) -> Bay:
        """The stretch of line that it shields."""
        return self.search.bay

    @property
    def loop(self) -> Loop:
        """As the loops table gives it."""
        return self.loops[self.index]

    @property
    def current(self) -> float:
        """In A, in the worst direction of flow with every circuit in service."""
        return float(np.abs(self.currents[self.bay.route.normal_cases, self.index]).max())

    @property
    def highest_current(self) -> float:
        """In A, at the highest load and in the worst case."""
        return self.bay.route.highest * float(np.abs(self.currents[:, self.index]).max())

    @property
    def loss(self) -> float:
        """In its copper, its leads and its joints, in W."""
        return self.current**2 * self.loop.resistance

    @property
    def copper_length(self) -> float:
        """Of its conductor in m, with the leads and the turns through the cores."""
        turns = sum(fittings.turn_length(self.bay, core.steel) for core in self.cores)
        return self.loop.length + turns + 2 * sum(core.lead for core in self.cores)

    @property
    def copper_mass(self) -> float:
        """In kg."""
        return COPPER_DENSITY * self.bay.copper.area * self.copper_length

    @property
    def widths(self) -> Real:
        """Between its two sides at each section, in m."""
        across = self.sections[:, RIGHT] - self.sections[:, LEFT]
        return np.asarray(np.linalg.norm(across, axis=1))

    @property
    def span(self) -> float:
        """Its length along the line, in m."""
        return float(np.ptp(self.sections[:, ALONG]))

    def _built(self, core: Core) -> BuiltCore:
        bay, wire = self.bay, self.bay.route.wires[core.wire]
        steel = fittings.steel_of(bay, core, self.currents[:, self.index])
        (room,) = fittings.room_for_core(bay.route, core.wire, self.loop.corners[[core.corner]])
        section = min(core.corner, len(self.loop.corners) - 1 - core.corner)
        position, phase = _cable_in_words(bay, core.wire, self.sections[section, ALONG])
        return BuiltCore(
            conductor=f"{wire.name} of {wire.line}" if len(bay.route.lines) > 1 else wire.name,
            corner=core.corner + 1,
            inductance=core.inductance,
            steel=steel,
            position=position,
            phase=phase,
            lead=fittings.lead_length(bay, self.loop, core),
            fits=steel.outer_radius <= room,
        )

    @cached_property
    def cores(self) -> list[BuiltCore]:
        """In the order of the loop's corners."""
        return [self._built(core) for core in self.loop.cores]

    @cached_property
    def temperature(self) -> float:
        """Of its conductor where that is hottest, at the highest load, in °C."""
        rise = fittings.hottest_rise(self.bay, self.loops, self.currents, self.index)
        return fittings.steady_temperature(self.bay, rise)

    @cached_property
    def cable_heating(self) -> float:
        """What the site's loops add to the warmest cable near it at the highest load, in K."""
        bay = self.bay
        along = self.sections[0, ALONG] + np.linspace(0, self.span, _CABLE_SAMPLES)
        middles = bay.axis.place(along, self.sections[:, OFFSETS].mean(), bay.cables[0].y)
        near = np.vstack([middles, self.loop.corners])
        points = [fittings.nearest_points(one, near) for one in bay.route.wires if is_buried(one)]
        rise = fittings.soil_rises(bay, self.loops, self.currents, np.vstack(points)).max()
        hotter = bay.copper.resistance(self.temperature) / self.loop.resistances[0]
        return float(rise * bay.route.highest**2 * hotter)

    def corner_rows(self) -> list[tuple[float, ...]]:
        """For each corner: its number, distance along the line, x, height and own coordinates."""
        along, site = self.sections[:, ALONG], self.bay.route.coordinates
        right, left = (np.column_stack([along, self.sections[:, side]]) for side in (RIGHT, LEFT))
        own = site.own(self.loop.corners).round(site.axes.decimals + 1)
        rows = np.column_stack([np.vstack([right, left[::-1]]).round(3), own]) + 0.0  # no −0.0
        return [(number, *row) for number, row in enumerate(rows.tolist(), 1)]

    @property
    def shape(self) -> str:
        """Its dimensions, in sentences."""
        start, depths = self.sections[0, ALONG], -self.sections[:, HEIGHTS]
        line = f"line {self.bay.axis.name}" if self.bay.axis.name else "the line"
        deep = f"{depths.min():.2f} m"
        if np.ptp(depths) > SAME_LENGTH:
            deep = f"between {deep} and {depths.max():.2f} m"
        return (
            f"Loop {self.loop.name} has {len(self.loop.corners)} corners and is {self.span:.1f} m "
            f"long. It starts {abs(start):.1f} m {'after' if start >= 0 else 'before'} the first "
            f"station of {line}. It is {self.widths.max():.2f} m wide at its widest, "
            f"{self.widths[0]:.2f} m at its start and {self.widths[-1]:.2f} m at its end, and it "
            f"lies {deep} deep."
        )

    @property
    def conductor(self) -> str:
        """Its copper, its current and its heat, in sentences."""
        with_leads = " with its leads" * bool(self.cores)
        hardest = "It"
        if self.highest_current > 1.005 * self.current:
            route = self.bay.route
            causes = ["at the table's full currents"] * (route.highest > 1)
            causes += ["with any one circuit switched off"] * bool(route.outages)
            hardest = f"It is sized for {self.highest_current:.0f} A, the most that it carries "
            hardest += f"{' and '.join(causes)}. It then"
        return (
            f"It takes {self.copper_length:.1f} m of {1e6 * self.bay.copper.area:g} mm² copper "
            f"conductor{with_leads}, which is {self.copper_mass:.0f} kg. It carries "
            f"{self.current:.0f} A and loses {float(f'{self.loss:.3g}'):g} W. {hardest} runs at up "
            f"to {self.temperature:.0f} °C, and adds up to {self.cable_heating:.1f} K to a cable."
        )

    @property
    def description(self) -> str:
        """All that has to be built, in sentences."""
        cores = [core.description for core in self.cores] or ["It needs no cores."]
        return " ".join([self.shape, self.conductor, *cores])
