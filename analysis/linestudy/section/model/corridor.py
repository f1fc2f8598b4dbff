"""The fields and induced currents of a set of conductors."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linefields.errors import InputError
from linefields.fields import induced, wires
from linefields.fields.arrays import Phasors, Real, checked, points_at
from linefields.fields.phasors import major_axis, resultant
from linefields.fields.spans import Line, fitted_line
from linestudy.judging.findings import Finding, doubts_among, notes_among, sentences
from linestudy.judging.frequency import require_alternating
from linestudy.section.table.conductor import Conductor
from linestudy.section.table.reading import ConductorTable, read_conductors
from linestudy.tables.options import ReadOptions

from . import cautions
from .earthing import Earthing, groups, mean_positions, network
from .electric import Electrodes
from .flows import FlowCase, Flows

MAX_POINTS = 10_000_000
PROFILE_COLUMNS = ("x_m", "b_ut", "b_max_ut", "e_kv_per_m", "e_max_kv_per_m")
#: Resistivities in Ω·m, a decade apart, that are tried when no soil is given.
SOILS_OHM_M = (1.0, 10.0, 100.0, 1e3, 1e4)
_VALUES_PER_BLOCK = 100_000


class Worst(NamedTuple):
    """At each point, the largest resultant of B in T, and the index of its flow case."""

    field: Real
    case: NDArray[np.intp]


def _in_space(points: Real) -> Real:
    """Points (x, y, z), where points (x, y) lie at mid-span."""
    return points if points.shape[1] == 3 else points_at(*points.T, 0)


class Corridor:
    """The cross-section of a route, at mid-span where conductors sag. Make one with `read`."""

    def __init__(
        self,
        conductors: Iterable[Conductor],
        frequency: float,
        earthing: Earthing | None = None,
        *,
        table: ConductorTable | None = None,
        load_factor: float = 1.0,
    ) -> None:
        require_alternating(frequency)
        self.frequency, self.earthing = frequency, earthing or Earthing()
        self.soil = self.earthing.soil(frequency)
        #: What was read, and the factor that the currents of `conductors` already include.
        self.table, self.load_factor = table, load_factor
        self.as_listed = list(conductors)
        # One fixed order makes every result independent of the table's, to the last bit.
        self.conductors = sorted(self.as_listed, key=lambda c: (c.x, c.y))
        self.positions = np.array([(c.x, c.lowest) for c in self.conductors])
        self.feeds = np.array([c.phasor for c in self.conductors])
        self.flows = Flows(self.conductors)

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
        soil_ohm_m: float | None = None,
        earthing_ohm: float | None = None,
        bonded_length_m: float | None = None,
        load_factor: float = 1.0,
    ) -> Self:
        """Read a conductor table, or an example by its name. Raises InputError if it is bad.

        The keywords are the flags of `linefields profile`. `column` and `ignore_column` take one
        text or several. `earthing_ohm` is the resistance at each end of the bonded length.
        """
        require_alternating(frequency_hz)
        earthing = Earthing(soil_ohm_m, earthing_ohm, bonded_length_m)
        options = ReadOptions.parse(
            encoding=encoding, sheet=sheet, column=column, ignore_column=ignore_column
        )
        return cls.of_table(table, options, frequency_hz, load_factor, earthing)

    @classmethod
    def of_table(
        cls,
        table: str | Path,
        options: ReadOptions,
        frequency: float,
        load_factor: float,
        earthing: Earthing | None = None,
    ) -> Self:
        """As `read`, with the options already parsed."""
        if not 0 <= load_factor <= 1000:
            raise InputError(f"load_factor must be from 0 to 1000, not {load_factor:g}")
        read = read_conductors(table, options, frequency=frequency, load_factor=load_factor)
        loaded = [replace(c, current=load_factor * c.current) for c in read.conductors]
        return cls(loaded, frequency, earthing, table=read, load_factor=load_factor)

    def with_conductors(self, conductors: Iterable[Conductor]) -> Self:
        """The same line with these conductors, whose currents are not scaled again."""
        return self._changed(conductors, self.earthing)

    def with_soil(self, soil_ohm_m: float | None) -> Self:
        """The same line over another soil, or with no earth return at all."""
        earthing = replace(self.earthing, soil_ohm_m=soil_ohm_m) if soil_ohm_m else Earthing()
        return self._changed(self.as_listed, earthing)

    def _changed(self, conductors: Iterable[Conductor], earthing: Earthing) -> Self:
        return type(self)(
            conductors, self.frequency, earthing, table=self.table, load_factor=self.load_factor
        )

    def soil_variants(self) -> list[Self]:
        """The line over each soil worth trying, if it has been given none.

        Balanced currents with nothing bonded induce only eddy currents in the earth. Those are
        strongest in soil that conducts well, so two soils then suffice.
        """
        if self.soil or not self.feeds.any():
            return []
        bonded = any(c.bonding == "both_ends" for c in self.conductors)
        residual = np.abs(self.flows.parts.sum(axis=1)).max() > 1e-3 * np.abs(self.feeds).max()
        return [self.with_soil(soil) for soil in SOILS_OHM_M[: None if bonded or residual else 2]]

    def profile(self, x_m: ArrayLike, *, height_m: float = 1.0) -> dict[str, Real]:
        """The columns of `linefields profile`, at these places across the line.

        If a circuit may flow either way, each value of B is the worst over all directions.
        """
        x = np.atleast_1d(np.asarray(x_m, dtype=float))
        self.require_clear(x, height_m)
        columns = np.empty((4, len(x)))
        for block in self._blocks(len(x)):
            points = points_at(x[block], height_m)
            b, e = 1e6 * self._case_fields(points), self.electric_field(points) / 1e3
            columns[:2, block] = resultant(b).max(axis=0), major_axis(b).max(axis=0)
            columns[2:, block] = resultant(e), major_axis(e)
        return dict(zip(PROFILE_COLUMNS, (x, *columns), strict=True))

    def currents(self) -> list[dict[str, str | float]]:
        """The rows of `linefields currents`, in the table's order.

        If a circuit may flow either way, each row is the worst over all directions.
        """
        currents = np.abs([one.net_currents for one in self._solutions]).max(axis=0)
        losses = np.max([one.losses for one in self._solutions], axis=0)
        passive = [self.conductors[index] for index in self.passive]
        found = dict(zip(passive, zip(currents, losses, strict=True), strict=True))
        rows: list[dict[str, str | float]] = []
        for c in self.as_listed:
            current, loss = found.get(c, (0, 0))
            rows.append(
                {"name": c.name, "induced_current_a": float(current), "loss_w_per_m": float(loss)}
            )
        return rows

    def warnings(self) -> list[str]:
        """What the reader should know before trusting the results, apart from the doubts."""
        return sentences(notes_among(self.findings))

    def doubts(self) -> list[str]:
        """Anything in the input that could make the results too low, and how to settle it."""
        return sentences(doubts_among(self.findings))

    @cached_property
    def findings(self) -> list[Finding]:
        """The doubts and notes about the table, and about what the model leaves out."""
        return [
            *(self.table.findings if self.table else []),
            *cautions.load(self.load_factor),
            *cautions.currents(self.conductors, self.soil),
            *cautions.earthing(self.conductors, self.earthing, self.soil),
            *cautions.idle_conductors(self.conductors, self.charged, self.soil),
        ]

    @cached_property
    def flow_cases(self) -> list[FlowCase]:
        """Every combination of directions of the circuits that may flow either way."""
        return self.flows.cases()

    @cached_property
    def circuits(self) -> dict[str, list[int]]:
        """Indices of the conductors of each circuit, circuits from left to right."""
        members: dict[str, list[int]] = {}
        for index, c in enumerate(self.conductors):
            members.setdefault(c.circuit, []).append(index)
        return members

    @cached_property
    def loss(self) -> float:
        """Heat of the currents induced in all conductors, in W/m, in the worst flow case."""
        return max(float(one.losses.sum()) for one in self._solutions) if self.passive else 0.0

    @cached_property
    def half_span(self) -> float:
        """Distance from mid-span to the furthest tower in m, or 0 if nothing sags."""
        return max(c.span / 2 if c.sag else 0.0 for c in self.conductors)

    def require_clear(self, x: Real, height: float) -> None:
        """Raise InputError unless these are few enough finite points, all outside conductors."""
        if x.ndim != 1 or len(x) > MAX_POINTS:
            raise InputError(f"x_m must be a flat list of at most {MAX_POINTS} points")
        if not (np.abs(x).max(initial=0) <= 1e8 and abs(height) <= 1e8):
            raise InputError("x_m and height_m must be finite, and at most 1e8 m in size")
        for c in self.conductors:
            reach = max(c.outer_radius, 1e-6)
            if (
                abs(c.lowest - height) < reach
                and (np.hypot(x - c.x, c.lowest - height) < reach).any()
            ):
                raise InputError(f"height_m: at {height:g} m the profile passes through {c.name!r}")

    @cached_property
    def passive(self) -> list[int]:
        """Indices of the conductors that can carry induced current, in their shields or bare."""
        return list(groups(self.conductors))

    @cached_property
    def network(self) -> induced.Network:
        """The circuit of the `passive` conductors."""
        return network(self.conductors, self.frequency, self.earthing)

    @cached_property
    def _solutions(self) -> list[induced.Solution]:
        return [self.network.solve(case.feeds) for case in self.flow_cases]

    @cached_property
    def mean_positions(self) -> Real:
        """(x, y) of each conductor in m, with y averaged along the route."""
        return mean_positions(self.conductors)

    def total_currents(self, feeds: Phasors) -> Phasors:
        """Fed plus induced current at each conductor in A, for feeds of shape (N,) or (K, N)."""
        total = feeds.astype(complex)
        if self.passive:
            total[..., self.passive] += feeds @ self.network.response[len(self.conductors) :].T
        return total

    @cached_property
    def sagging(self) -> tuple[list[int], Line | None]:
        """Indices of the conductors that sag, and their paths in space."""
        indices = [i for i, c in enumerate(self.conductors) if c.sag]
        return indices, fitted_line(
            [self.conductors[i].shape() for i in indices]
        ) if indices else None

    def magnetic_field(self, points: Real, feeds: Phasors | None = None) -> Phasors:
        """B in T, which is linear in the `feeds`. These default to the table's own currents.

        Points (x, y) lie at mid-span, where Bz vanishes by symmetry, and give (Bx, By). Points
        (x, y, z), with z measured from mid-span, give (Bx, By, Bz). Feeds of shape (K, N) give K
        fields at once.
        """
        currents = self.total_currents(self.feeds if feeds is None else feeds)
        fields = self._fields_of(np.atleast_2d(currents), points)
        return fields.reshape(*currents.shape[:-1], *points.shape)

    @cached_property
    def _straight(self) -> NDArray[np.intp]:
        return np.flatnonzero([not c.sag for c in self.conductors])

    def _fields_of(self, sets: Phasors, points: Real) -> Phasors:
        """B of K sets of total currents, shape (K, *points.shape)."""
        across, size = checked("points", points[:, :2], (None, 2)), points.shape[1]
        (sagging, line), straight = self.sagging, self._straight
        fields = np.zeros((len(sets), *points.shape), dtype=complex)
        for field, one in zip(fields, sets, strict=True):
            if not np.count_nonzero(one):
                continue
            positions = self.positions[straight]
            field[:, :2] = wires.unchecked_magnetic_field(positions, one[straight], across)
            if line:
                field += line.magnetic_field(one[sagging], _in_space(points))[:, :size]
        if self.soil:
            # The earth's currents spread over hundreds of metres, so they do not follow the sag.
            used = sets.any(axis=0)
            fields[..., :2] += self.soil.magnetic_field(
                self.mean_positions[used], sets[:, used], across
            )
        return fields

    def _blocks(self, count: int) -> list[slice]:
        step = _VALUES_PER_BLOCK // self.flows.distinct
        return [slice(start, start + step) for start in range(0, count, step)]

    @cached_property
    def _part_currents(self) -> Phasors:
        return self.total_currents(self.flows.parts)

    def _case_fields(self, points: Real) -> Phasors:
        parts = self._fields_of(self._part_currents, points)
        if len(parts) == 1:
            return parts
        return np.tensordot(self.flows.signs[: self.flows.distinct], parts, 1)

    @cached_property
    def _is_plain(self) -> bool:
        """Straight wires in free space, with one flow case. Searches spend most time on these."""
        return len(self.flows.parts) == 1 and not (self.half_span or self.soil)

    def worst_field(self, points: Real) -> Worst:
        """The resultant of B at points (x, y) or (x, y, z), in the worst of the `flow_cases`."""
        if self._is_plain and self.feeds.any() and np.isfinite(points).all():
            currents = self._part_currents[0]
            field = wires.unchecked_magnetic_field(self.positions, currents, points[:, :2])
            return Worst(resultant(field), np.zeros(len(points), dtype=np.intp))
        worst = Worst(np.empty(len(points)), np.zeros(len(points), dtype=np.intp))
        for block in self._blocks(len(points)):
            sizes = resultant(self._case_fields(points[block]))
            if len(sizes) == 1:
                worst.field[block] = sizes[0]
                continue
            worst.field[block] = largest = sizes.max(axis=0)
            worst.case[block] = np.argmax(sizes >= largest * (1 - 1e-9), axis=0)  # first of equals
        return worst

    @cached_property
    def electrodes(self) -> Electrodes:
        """The part of the line that shapes the electric field."""
        return Electrodes(self.conductors)

    @property
    def charged(self) -> list[Conductor]:
        """The conductors of `electrodes`."""
        return self.electrodes.conductors

    def electric_field(self, points: Real) -> Phasors:
        """E in V/m at points as in `magnetic_field`; zero inside the ground, which conducts."""
        return self.electrodes.field(_in_space(points))[:, : points.shape[1]]
