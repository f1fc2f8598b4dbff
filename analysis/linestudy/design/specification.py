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

#: The room in m that a core's window leaves beside the cable and the loop's conductor.
_FITTING = 0.01
_HEAT_SAMPLES = 101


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


def _nearest_point(wire: ConductorPath, point: Real) -> Real:
    path = wire.polyline(far=1e4)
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
        if index != wire and other.corners[:, 2].min() < 0
    ]
    return float(np.linalg.norm(seat - corner)), min(room, default=np.inf)


def _steel(bay: Bay, core: Core, currents: Phasors) -> tuple[Steel, float]:
    """A core's steel and the diameter of its window, given the loop's current in each flow case."""
    net = currents + np.sign(core.inductance) * bay.route.currents[:, core.wire]
    window = 2 * (_cable_radius(bay.route.wires[core.wire]) + bay.copper.outer_radius) + _FITTING
    return size_core(abs(core.inductance), float(np.abs(net).max()), window), window


def _seat(bay: Bay, loop: Loop, currents: Phasors) -> tuple[Loop, float]:
    """Give each core the nearest free corner at which it fits; also return the cm that it lacks."""
    seated: list[Core] = []
    lacking = 0.0
    for core in sorted(loop.cores, key=lambda core: -abs(core.inductance)):
        steel, window = _steel(bay, core, currents)
        options = []
        for index in set(range(len(loop.corners))) - {one.corner for one in seated}:
            lead, room = _site(bay.route, core.wire, loop.corners[index])
            short = np.ceil(100 * max(window / 2 + np.sqrt(steel.area) - room, 0))
            section = min(index, len(loop.corners) - 1 - index)  # so that cores stand together
            options.append((short, round(lead, 2), section, index))
        seated.append(core._replace(corner=min(options)[-1]))
        lacking += min(options)[0]
    return replace(loop, cores=tuple(sorted(seated))), lacking


def _with_section(sections: Real, loop: Loop, along: float) -> tuple[Real, Loop]:
    """The same loop with a further pair of corners on its sides."""
    count, k = len(sections), int(np.searchsorted(sections[:, 0], along))
    share = (along - sections[k - 1, 0]) / (sections[k, 0] - sections[k - 1, 0])

    def divided(rows: Real) -> Real:
        return np.insert(rows, k, (1 - share) * rows[k - 1] + share * rows[k], axis=0)

    right, left = divided(loop.corners[:count]), divided(loop.corners[: count - 1 : -1])
    sizes = (np.full(2 * count + 2, values[0]) for values in (loop.diameters, loop.resistances))
    corners = np.vstack([right, left[::-1]])
    return divided(sections), Loop(loop.name, corners, next(sizes), next(sizes), loop.cores)


def with_cores_seated(bay: Bay, sections: Real, loop: Loop, currents: Phasors) -> tuple[Real, Loop]:
    """Put the cores where the cables have room for them, on new corners if need be."""
    seated, lacking = _seat(bay, loop, currents)
    best = sections, seated
    stations, along = np.unique(bay.axis.stations.round(1)), sections[:, 0]
    for station in stations[(stations > along[0]) & (stations < along[-1])]:
        if lacking and np.abs(along - station).min() > 0.05:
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
        return np.asarray(np.linalg.norm(self.sections[:, 3:] - self.sections[:, 1:3], axis=1))

    @property
    def span(self) -> float:
        """Its length along the line, in m."""
        return float(np.ptp(self.sections[:, 0]))

    @cached_property
    def cores(self) -> list[BuiltCore]:
        """In the order of the loop's corners."""
        route, built = self.bay.route, []
        for core in self.loop.cores:
            steel, window = _steel(self.bay, core, self.currents[:, self.index])
            lead, room = _site(route, core.wire, self.loop.corners[core.corner])
            wire = route.wires[core.wire]
            name = f"{wire.name} of {wire.line}" if len(route.lines) > 1 else wire.name
            fits = bool(window / 2 + np.sqrt(steel.area) <= room)
            sizes = steel.area, steel.gap, window, lead
            built.append(BuiltCore(name, core.corner + 1, core.inductance, *sizes, fits))
        return built

    @cached_property
    def temperature(self) -> float:
        """Of its conductor where that is hottest, in °C."""
        starts, ends = self.loop.sides
        points = (starts + np.linspace(0, 1, 9)[:, None, None] * (ends - starts)).reshape(-1, 3)
        soil = _rises(self.loops, self.currents, points, self.bay.copper.outer_radius).max()
        insulation = self.bay.copper.insulation * self.loss / self.loop.length
        return float(self.bay.case.soil_temperature_c + soil + insulation)

    @cached_property
    def cable_heating(self) -> float:
        """What the site's loops add to the temperature of the warmest cable near it, in K."""
        along = self.sections[0, 0] + np.linspace(0, self.span, _HEAT_SAMPLES)
        middles = self.bay.axis.place(along, self.sections[:, [1, 3]].mean(), self.bay.cables[0].y)
        buried = [wire for wire in self.bay.route.wires if wire.corners[:, 2].min() < 0]
        points = np.array([_nearest_point(wire, middle) for wire in buried for middle in middles])
        return float(_rises(self.loops, self.currents, points, self.bay.copper.radius).max())

    def corner_rows(self) -> list[tuple[float, ...]]:
        """For each corner: its number, distance along the line, x, height, east and north."""
        right, left = self.sections[:, [0, 3, 4]], self.sections[::-1, :3]
        on_map = self.bay.route.on_map(self.loop.corners)[:, :2]
        rows = np.column_stack([np.vstack([right, left]), on_map]).round(3) + 0.0
        return [(number, *row) for number, row in enumerate(rows.tolist(), 1)]

    @property
    def shape(self) -> str:
        """Its dimensions, in sentences."""
        start, depths = self.sections[0, 0], -self.sections[:, [2, 4]]
        line = f"line {self.bay.axis.name}" if self.bay.axis.name else "the line"
        deep = f"{depths.min():.2f} m"
        if np.ptp(depths) > 0.005:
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
