"""A designed loop as it is to be built: its dimensions, its cores and its heat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Phasors, Real
from linestudy.site.geometry import ConductorPath, distances
from linestudy.site.model.loops import Core, Loop
from linestudy.site.model.route import Route

from .bay import Bay
from .materials import COPPER_DENSITY, USUAL_CABLE, Steel, size_core, warming
from .trench import ALONG, BEYOND, HEIGHTS, LEFT, OFFSETS, RIGHT, SAME_LENGTH, is_buried

#: The room in m that a core's window leaves beside the cable and the loop's conductor.
_FITTING = 0.01
#: A station within this many m of a section gets no corners of its own for a core.
_AT_SECTION = 0.05
#: The points at which the temperature is found: on each side of a loop, and along each cable.
_SIDE_SAMPLES, _CABLE_SAMPLES = 9, 101


class BuiltCore(NamedTuple):
    """A core with its steel. Lengths are in m, the area in m² and the inductance in H."""

    conductor: str
    #: The loop's corner at which it stands, counted from 1.
    corner: int
    #: Negative if the loop passes through against the conductor's positive current.
    inductance: float
    steel_area: float
    air_gap: float
    window: float
    #: From the loop's corner to the cable, which a close pair of leads has to bridge.
    lead: float
    #: Whether the ring fits between its cable and the next.
    fits: bool

    @property
    def direction(self) -> str:
        """The way in which the loop passes through it, beside the conductor's current."""
        return "with the current" if self.inductance > 0 else "against the current"


class _Seat(NamedTuple):
    """A corner at which a core could stand. Seats compare field by field, and the least is best."""

    #: The room that the ring lacks there, in whole cm, and the length of its leads, to 1 cm in m.
    lacking: float
    lead: float
    #: A tie goes to the first section, so that cores stand together.
    section: int
    corner: int


def _nearest_point(wire: ConductorPath, point: Real) -> Real:
    path = wire.polyline(far=BEYOND)
    k = int(distances(path[:-1], path[1:], point[None]).argmin())
    step = path[k + 1] - path[k]
    return np.asarray(path[k] + np.clip((point - path[k]) @ step / (step @ step), 0, 1) * step)


def _cable_radius(wire: ConductorPath) -> float:
    return max(wire.radius, USUAL_CABLE / 2)


def _site(route: Route, wire: int, corner: Real) -> tuple[float, float]:
    """From a corner to a wire, and from that wire's axis to the surface of the next, in m."""
    seat = _nearest_point(route.wires[wire], corner)
    room = [
        float(np.linalg.norm(_nearest_point(other, seat) - seat)) - _cable_radius(other)
        for index, other in enumerate(route.wires)
        if index != wire and is_buried(other)
    ]
    return float(np.linalg.norm(seat - corner)), min(room, default=np.inf)


def _steel(bay: Bay, core: Core, currents: Phasors) -> tuple[Steel, float]:
    """A core's steel and the diameter of its window, given the loop's current in each flow case."""
    net = currents + np.sign(core.inductance) * bay.route.currents[:, core.wire]
    window = 2 * (_cable_radius(bay.route.wires[core.wire]) + bay.copper.outer_radius) + _FITTING
    return size_core(abs(core.inductance), float(np.abs(net).max()), window), window


def _ring_radius(steel: Steel, window: float) -> float:
    """The outer radius in m of a ring with a square cross-section."""
    return float(window / 2 + np.sqrt(steel.area))


def _seat(bay: Bay, loop: Loop, currents: Phasors) -> tuple[Loop, float]:
    """Give each core the nearest free corner at which it fits; also return the cm that it lacks."""
    seated: list[Core] = []
    lacking = 0.0
    for core in sorted(loop.cores, key=lambda core: -abs(core.inductance)):
        radius, seats = _ring_radius(*_steel(bay, core, currents)), []
        for corner in set(range(len(loop.corners))) - {one.corner for one in seated}:
            lead, room = _site(bay.route, core.wire, loop.corners[corner])
            short = np.ceil(100 * max(radius - room, 0))
            section = min(corner, len(loop.corners) - 1 - corner)
            seats.append(_Seat(short, round(lead, 2), section, corner))
        best = min(seats)
        seated.append(core._replace(corner=best.corner))
        lacking += best.lacking
    return replace(loop, cores=tuple(sorted(seated))), lacking


def _with_section(sections: Real, loop: Loop, along: float) -> tuple[Real, Loop]:
    """The same loop with a further pair of corners on its sides."""
    known = sections[:, ALONG]
    k = int(np.searchsorted(known, along))
    share = (along - known[k - 1]) / (known[k] - known[k - 1])

    def divided(rows: Real) -> Real:
        return np.insert(rows, k, (1 - share) * rows[k - 1] + share * rows[k], axis=0)

    right, left_backwards = np.split(loop.corners, 2)
    corners = np.vstack([divided(right), divided(left_backwards[::-1])[::-1]])
    diameters = np.full(len(corners), loop.diameters[0])
    resistances = np.full(len(corners), loop.resistances[0])
    return divided(sections), Loop(loop.name, corners, diameters, resistances, loop.cores)


def with_cores_seated(bay: Bay, sections: Real, loop: Loop, currents: Phasors) -> tuple[Real, Loop]:
    """Put the cores where the cables have room for them, on new corners if need be."""
    seated, lacking = _seat(bay, loop, currents)
    best = sections, seated
    stations, along = np.unique(bay.axis.stations.round(1)), sections[:, ALONG]
    for station in stations[(stations > along[0]) & (stations < along[-1])]:
        if lacking and np.abs(along - station).min() > _AT_SECTION:
            more, divided = _with_section(sections, loop, station)
            seated, short = _seat(bay, divided, currents)
            if short < lacking:
                best, lacking = (more, seated), short
    return best


def _rises(loops: Sequence[Loop], currents: Phasors, points: Real, radius: float) -> Real:
    """What these loops add to the soil's temperature in K, shape (flow cases, P)."""
    total = np.zeros((len(currents), len(points)))
    for loop, current in zip(loops, currents.T, strict=True):
        per_square_ampere = warming(loop.sides, points, radius) @ loop.resistances
        total += np.outer(np.abs(current) ** 2, per_square_ampere)
    return total


@dataclass(frozen=True, eq=False)
class BuiltLoop:
    """One designed loop among all those of the site."""

    bay: Bay
    #: Its shape in the line's coordinates: a row of `trench` for each pair of corners.
    sections: Real
    #: Every loop of the site, their currents in A (flow cases, loops), and this one's place.
    loops: Sequence[Loop]
    currents: Phasors
    index: int

    @property
    def loop(self) -> Loop:
        """As the loops table gives it."""
        return self.loops[self.index]

    @property
    def current(self) -> float:
        """In A, in the worst flow case."""
        return float(np.abs(self.currents[:, self.index]).max())

    @property
    def loss(self) -> float:
        """In its copper, in W."""
        return self.current**2 * self.loop.resistance

    @property
    def copper_mass(self) -> float:
        """In kg."""
        return COPPER_DENSITY * self.bay.copper.area * self.loop.length

    @property
    def widths(self) -> Real:
        """Between its two sides at each section, in m."""
        across = self.sections[:, RIGHT] - self.sections[:, LEFT]
        return np.asarray(np.linalg.norm(across, axis=1))

    @property
    def span(self) -> float:
        """Its length along the line, in m."""
        return float(np.ptp(self.sections[:, ALONG]))

    @cached_property
    def cores(self) -> list[BuiltCore]:
        """In the order of the loop's corners."""
        route, built = self.bay.route, []
        for core in self.loop.cores:
            steel, window = _steel(self.bay, core, self.currents[:, self.index])
            lead, room = _site(route, core.wire, self.loop.corners[core.corner])
            wire = route.wires[core.wire]
            name = f"{wire.name} of {wire.line}" if len(route.lines) > 1 else wire.name
            built.append(
                BuiltCore(
                    conductor=name,
                    corner=core.corner + 1,
                    inductance=core.inductance,
                    steel_area=steel.area,
                    air_gap=steel.gap,
                    window=window,
                    lead=lead,
                    fits=_ring_radius(steel, window) <= room,
                )
            )
        return built

    @cached_property
    def temperature(self) -> float:
        """Of its conductor where that is hottest, in °C."""
        starts, ends = self.loop.sides
        shares = np.linspace(0, 1, _SIDE_SAMPLES)[:, None, None]
        points = (starts + shares * (ends - starts)).reshape(-1, 3)
        soil = _rises(self.loops, self.currents, points, self.bay.copper.outer_radius).max()
        insulation = self.bay.copper.insulation * self.loss / self.loop.length
        return float(self.bay.case.soil_temperature_c + soil + insulation)

    @cached_property
    def cable_heating(self) -> float:
        """What the site's loops add to the temperature of the warmest cable near it, in K."""
        along = self.sections[0, ALONG] + np.linspace(0, self.span, _CABLE_SAMPLES)
        x, height = self.sections[:, OFFSETS].mean(), self.bay.cables[0].y
        middles = self.bay.axis.place(along, x, height)
        buried = [wire for wire in self.bay.route.wires if is_buried(wire)]
        points = np.array([_nearest_point(wire, middle) for wire in buried for middle in middles])
        return float(_rises(self.loops, self.currents, points, self.bay.copper.radius).max())

    def corner_rows(self) -> list[tuple[float, ...]]:
        """For each corner: its number, distance along the line, x, height, east and north."""
        along = self.sections[:, ALONG]
        right, left = (np.column_stack([along, self.sections[:, side]]) for side in (RIGHT, LEFT))
        on_map = self.bay.route.on_map(self.loop.corners)[:, :2]
        rows = np.column_stack([np.vstack([right, left[::-1]]), on_map]).round(3) + 0.0  # no −0.0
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
    def description(self) -> str:
        """All that has to be built, in sentences."""
        words = [
            self.shape,
            f"It takes {self.loop.length:.1f} m of {1e6 * self.bay.copper.area:g} mm² copper "
            f"conductor, which is {self.copper_mass:.0f} kg. It carries {self.current:.0f} A, "
            f"loses {self.loss:.3g} W, runs at {self.temperature:.0f} °C and adds "
            f"{self.cable_heating:.1f} K to the warmest cable.",
        ]
        if self.cores:
            words.append("Its own direction is that of the rising numbers of its corners.")
        for core in self.cores:
            words.append(
                f"At corner {core.corner}, it passes through a core of "
                f"{1e6 * abs(core.inductance):.4g} µH on conductor {core.conductor}, "
                f"{core.direction}. This core has {1e4 * core.steel_area:.0f} cm² of steel and "
                f"a total air gap of {1e3 * core.air_gap:.2f} mm."
            )
            if not core.fits:
                words.append("The cables may have to be spread to make room for it.")
        return " ".join(words if self.cores else [*words, "It needs no cores."])
