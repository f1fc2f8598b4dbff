"""The magnetic field of any number of lines, each a list of stations."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from linefields.fields import arcs, segments
from linefields.fields.arrays import Phasors, Real, checked
from linestudy.section.model.earthing import Earthing
from linestudy.section.model.soil import Soil
from linestudy.site.coordinates.frames import Coordinates
from linestudy.site.geometry import FAR, ConductorPath, RouteLine, plan_of, wire_of
from linestudy.site.ground import Ground, Legs
from linestudy.site.route_table import RouteTable, read_route
from linestudy.tables import ReadOptions

from .currents import line_currents, runs_of
from .earth import earth_field

#: Circuits that may flow either way. Each one doubles the number of flow cases.
MAX_REVERSIBLE = 8
#: Legs times conductors, over all lines.
MAX_PIECES = 50_000
_CHUNK = 250_000  # points at a time, which bounds the memory


class Segments(NamedTuple):
    """Straight pieces besides the lines' own, such as the sides of loops, in local coordinates."""

    starts: Real
    ends: Real
    #: In A from start to end, shape (flow cases, S), or (S,) if it is the same in every case.
    currents: Phasors

    def joined(self, other: "Segments | None") -> "Segments":
        """These pieces and those others. Both must give their currents for each flow case."""
        if other is None:
            return self
        starts, ends = np.vstack([self.starts, other.starts]), np.vstack([self.ends, other.ends])
        return Segments(starts, ends, np.hstack([self.currents, other.currents]))


class _Pieces(NamedTuple):
    """Every leg and infinite end of every wire. `spans` numbers those that lie side by side."""

    starts: Real
    ends: Real
    sags: Real
    wires: np.ndarray
    spans: np.ndarray


class Route:
    """Lines in three dimensions.

    Make one with `read`. All methods but `b_ut` take local coordinates: true metres east and north
    of the first station, and the level above `datum`. `ground` relates levels to heights, and
    `coordinates` relates local places to the user's.
    """

    def __init__(
        self,
        lines: Iterable[RouteLine],
        frequency: float = 50.0,
        table: RouteTable | None = None,
        *,
        like: "Route | None" = None,
        bonded_length: float | None = None,
    ) -> None:
        """It has the local frame of the route that it is `like`, if there is one.

        A `bonded_length` in m replaces that of the sections' earthing.
        """
        self.lines, self.frequency, self.table = list(lines), frequency, table
        first = self.lines[0].stations[0]
        #: How the bonded conductors of every section are earthed.
        self.earthing = first.section.earthing
        self.soil = self.earthing.soil(frequency)
        bonded_length = bonded_length or self.earthing.bonded_length_m
        place = np.array([first.east, first.north], dtype=float)
        framed = like or table
        self.coordinates: Coordinates = framed.coordinates if framed else Coordinates(place)
        levels = [row.ground for row in self.lines[0].rows if row.ground is not None]
        #: Whether the route gives the ground, and the user's level at the local level zero.
        self.has_ground = bool(levels)
        self.datum: float = like.datum if like else (*levels, 0.0)[0]
        self.plans = [plan_of(line, self.coordinates, self.datum) for line in self.lines]
        self.ground = Ground(self.lines, self.plans)
        self.wires: list[ConductorPath] = []
        #: The line and the name of each circuit that may flow either way.
        self.reversible: list[tuple[str, str]] = []
        blocks, size = [], 0
        for line, plan in zip(self.lines, self.plans, strict=True):
            runs = runs_of(line)
            size += sum(len(run.indices) - 1 for run in runs)
            if size > MAX_PIECES:
                reason = f"legs times conductors come to more than {MAX_PIECES}, the limit"
                raise line.stations[-1].error(reason)
            parts, circuits = line_currents(line, plan, runs, bonded_length)
            rows = np.r_[0, 1 + len(self.reversible) + np.arange(len(circuits))].astype(int)
            blocks.append((np.ix_(rows, len(self.wires) + np.arange(len(runs))), parts))
            self.reversible += [(line.name, circuit) for circuit in circuits]
            if len(self.reversible) > MAX_REVERSIBLE:
                reason = f"more than {MAX_REVERSIBLE} circuits may flow either way, the limit"
                raise line.stations[0].error(reason)
            self.wires += [wire_of(line, plan, r.name, r.conductors(line), r.start) for r in runs]

        # The field is linear, so a few parts with signs give all the flow cases.
        self._parts = np.zeros((1 + len(self.reversible), len(self.wires)), dtype=complex)
        for block, parts in blocks:
            self._parts[block] = parts
        signs = np.array(list(product((1.0, -1.0), repeat=len(self._parts))))
        # Reversing every current changes nothing, so one direction is held fixed.
        held = 1 if self._parts[0].any() or not self.reversible else 2
        self._signs = signs[(signs[:, :held] > 0).all(axis=1)]
        #: Fed plus induced current of each wire in A, shape (flow cases, wires).
        self.currents: Phasors = self._signs @ self._parts

    @classmethod
    def read(
        cls,
        table: str | Path,
        *,
        frequency_hz: float = 50.0,
        encoding: str | None = None,
        sheet: str | None = None,
        column: str | Iterable[str] | None = None,
        ignore_column: str | Iterable[str] | None = None,
        load_factor: float = 1.0,
        crs: str | None = None,
        soil_ohm_m: float | None = None,
        earthing_ohm: float | None = None,
        bonded_length_m: float | None = None,
    ) -> Self:
        """Read a route table and its sections, or an example. Raises InputError if one is bad.

        The keywords are the flags of `linefields points`.
        """
        options = ReadOptions.parse(
            encoding=encoding, sheet=sheet, column=column, ignore_column=ignore_column
        )
        earthing = Earthing(soil_ohm_m, earthing_ohm, bonded_length_m)
        read = read_route(
            table,
            options,
            frequency=frequency_hz,
            load_factor=load_factor,
            earthing=earthing,
            crs=crs,
        )
        return cls(read.lines, frequency_hz, read)

    def with_lines(self, lines: Iterable[RouteLine], bonded_length: float | None = None) -> Self:
        """Other lines in the same local frame."""
        return type(self)(lines, self.frequency, self.table, like=self, bonded_length=bonded_length)

    def b_ut(self, places: ArrayLike, ground_m: ArrayLike | None = None) -> Real:
        """RMS flux density in µT at rows of east, north and height above the ground.

        East and north are in m, or in the unit of `crs` if that was given. For a route in degrees
        they are the longitude and the latitude. `ground_m` is the level of each place's own
        ground; without it, that of the nearest point of the route is taken.
        """
        given, site = checked("places", places, (None, 3)), self.coordinates
        plan = site.from_own(given[:, :2]) if site.projection else site.local(given[:, :2])
        levels = self.ground.at(plan) if ground_m is None else np.subtract(ground_m, self.datum)
        return 1e6 * self.worst_field(np.column_stack([plan, levels + given[:, 2]]))

    @property
    def origin(self) -> Real:
        """The first station, in map coordinates."""
        return self.coordinates.origin

    def local(self, points: ArrayLike) -> Real:
        """Map coordinates in m, with or without a height above the ground, as local ones."""
        moved = np.array(points, dtype=float)
        moved[..., :2] = self.coordinates.local(moved[..., :2])
        if moved.shape[-1] == 3:
            moved[..., 2] += self.ground.at(moved)
        return moved

    def on_map(self, points: ArrayLike) -> Real:
        """The inverse of `local`. `coordinates.own` gives the user's own feet or degrees."""
        moved = np.array(points, dtype=float)
        if moved.shape[-1] == 3:
            moved = self.ground.flattened(moved)
        moved[..., :2] = self.coordinates.on_map(moved[..., :2])
        return moved

    def reversed_circuits(self, case: int) -> Sequence[tuple[str, str]]:
        """The line and the name of each circuit that flows backwards in this flow case."""
        signs = self._signs[case, 1:]
        return [one for one, sign in zip(self.reversible, signs, strict=True) if sign < 0]

    def describe_flow(self, case: int) -> str:
        """The direction of each circuit that may flow either way, in words."""
        backwards, words = self.reversed_circuits(case), []
        for line, circuit in self.reversible:
            names = [f"circuit {circuit}"] * bool(circuit) + [line] * bool(line)
            direction = "reversed" if (line, circuit) in backwards else "forward"
            words.append(f"{' of '.join(names) or 'the circuit'} {direction}")
        return ", ".join(words)

    def centre_line(self, name: str, far: float = FAR) -> Real:
        """A line's stations in plan, shape (V, 2). An infinite end adds a piece `far` m long."""
        number = [line.name for line in self.lines].index(name)
        plan, (start_stops, end_stops) = self.plans[number], self.lines[number].stops
        first, last = plan.directions[plan.lengths > 0][[0, -1]]
        before = [] if start_stops else [plan.places[0] - far * first]
        after = [] if end_stops else [plan.places[-1] + far * last]
        return np.vstack([*before, plan.places, *after])

    def distance_from(self, name: str, places: Real) -> Real:
        """The distance in m from local places (P, 2) to a line's centre line."""
        number = [line.name for line in self.lines].index(name)
        legs = Legs.of(self.plans[number], self.lines[number].stops)
        return np.asarray(legs.nearest(places)[1])

    @cached_property
    def _pieces(self) -> _Pieces:
        rows = []
        lines = {line.name: number for number, line in enumerate(self.lines)}
        for index, wire in enumerate(self.wires):
            corners, sags, (before, after) = wire.corners, wire.sags, wire.onward
            if before is not None:
                corners, sags = np.vstack([corners[0] + FAR * before, corners]), np.r_[0, sags]
            if after is not None:
                corners, sags = np.vstack([corners, corners[-1] + FAR * after]), np.r_[sags, 0]
            spans = lines[wire.line] * 2 * MAX_PIECES + np.arange(len(sags))
            rows.append((corners[:-1], corners[1:], sags, np.full(len(sags), index), spans))
        return _Pieces(*map(np.concatenate, zip(*rows, strict=True)))

    def field_of(self, currents: Phasors, points: Real) -> Phasors:
        """Flux density (P, 3) in T at local points, for any one current per wire."""
        starts, ends, sags, wires, spans = self._pieces
        each = currents[wires]
        straight = (each != 0) & (sags == 0)
        field = segments.magnetic_field(starts[straight], ends[straight], each[straight], points)
        hanging = np.flatnonzero((each != 0) & (sags > 0))
        if hanging.size:
            k = hanging[np.argsort(spans[hanging], kind="stable")]
            field += arcs.magnetic_field(starts[k], ends[k], sags[k], each[k], points, spans[k])
        if self.soil and len(points):
            field += self._earth_field(self.soil, currents, self.ground.flattened(points))
        return field

    def _earth_field(self, soil: Soil, currents: Phasors, points: Real) -> Phasors:
        field = np.zeros(points.shape, dtype=complex)
        for line, plan in zip(self.lines, self.plans, strict=True):
            own = [k for k, wire in enumerate(self.wires) if wire.line == line.name and currents[k]]
            if own:
                wires = [self.wires[k] for k in own]
                field += earth_field(soil, line, plan, wires, currents[own], points)
        return field

    def magnetic_field(self, points: ArrayLike, extra: Segments | None = None) -> Phasors:
        """Flux density in T at local points (P, 3), shape (flow cases, P, 3)."""
        where = checked("points", points, (None, 3))
        parts = np.array([self.field_of(part, where) for part in self._parts])
        fields = np.tensordot(self._signs, parts, 1) if self.reversible else parts
        if extra is not None:
            each = np.broadcast_to(extra.currents, (len(fields), len(extra.starts)))
            for field, currents in zip(fields, each, strict=True):
                field += segments.magnetic_field(extra.starts, extra.ends, currents, where)
        return fields

    def worst_field(self, points: ArrayLike, extra: Segments | None = None) -> Real:
        """RMS flux density in T at local points (P, 3), the largest over the flow cases."""
        where = checked("points", points, (None, 3))
        worst, chunk = np.empty(len(where)), _CHUNK // len(self.currents)
        for start in range(0, len(where), chunk):
            parts = self.magnetic_field(where[start : start + chunk], extra).view(float)
            worst[start : start + chunk] = np.einsum("cpk,cpk->cp", parts, parts).max(axis=0)
        return np.sqrt(worst)
