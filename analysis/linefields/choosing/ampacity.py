"""The steady ampacity of three buried cables after IEC 60287, with any metal that lies near."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..fields import induced, search, wires
from ..fields.arrays import Phasors, Real, points_at
from ..fields.phasors import resultant, three_phase
from .inputs import TOUCHING, Parameters

_SHIELD_FILAMENTS = 16
#: An error of 1 K in the shields' temperature changes the ampacity by 0.03 % or less.
_SETTLED_K, _MOST_PASSES = 1.0, 20


@dataclass(frozen=True)
class Layout:
    """A cross-section to be rated."""

    #: (x, y) of the three cables in m; y = 0 is the ground.
    cables: Real
    bonded: bool = False
    #: The shields' cross-section, as a multiple of the cable's own.
    shield_scale: float = 1.0
    #: Conductors in which the line induces currents.
    passive: tuple[induced.Wire, ...] = ()
    #: Conductors whose currents are set by cores, each with its current per ampere of the line.
    driven: tuple[tuple[induced.Wire, complex], ...] = ()
    #: What the measure adds, in kg/m.
    metal: float = 0.0
    #: If `passive` holds the strips of a plate: its thermal conductivity times thickness, in W/K.
    spreading: float = 0.0

    @property
    def others(self) -> list[induced.Wire]:
        """Every conductor that is not part of a cable."""
        return [*self.passive, *(wire for wire, _ in self.driven)]


@dataclass(frozen=True)
class Rated:
    """A layout's ampacity in A, and its state at `current_a` with the resistances of full load."""

    case: Parameters
    layout: Layout
    ampacity: float
    #: In each cable's conductor and shield, and then in each of the layout's `others`, in W/m.
    losses: Real
    #: (x, y) of every line current in m, and those currents in A.
    positions: Real
    currents: Phasors

    def field_ut(self, x: ArrayLike) -> Real:
        """RMS flux density across the line, at the height of the limit."""
        points = points_at(x, self.case.height_m)
        return 1e6 * resultant(wires.magnetic_field(self.positions, self.currents, points))

    def peak_ut(self) -> float:
        """The highest field anywhere across the line."""
        x, y = self.positions.T
        below = self.case.height_m - y
        reach = np.abs(x).max() + 2 * below.max()
        grid = search.graded(-reach, reach, x, below, 0.2)
        return float(search.with_peaks(self.field_ut, grid, self.field_ut(grid), 4)[1].max())

    def house_ut(self) -> float:
        """The field at the house, on whichever side of the line it is higher."""
        return float(self.field_ut(self.case.house_distance_m * np.array([-1, 1])).max())


def conductor_resistance(case: Parameters, spacing: float) -> float:
    """AC resistance at the highest temperature in Ω/m, with skin and proximity effect."""
    warming = 1 + case.conductor_alpha_per_k * (case.conductor_limit_c - 20)
    direct = 1e-3 * case.conductor_ohm_per_km * warming
    square = 8e-7 * np.pi * case.frequency_hz / direct
    xs, xp = np.sqrt(square * np.array([case.skin_coefficient, case.proximity_coefficient]))
    skin, near = (x**4 / (192 + 0.8 * x**4) for x in (xs, xp))
    if xs > 2.8:
        skin = 0.354 * xs - 0.733 if xs > 3.8 else 0.0563 * xs**2 - 0.0177 * xs - 0.136
    closeness = (1e-3 * case.conductor_diameter_mm / spacing) ** 2
    proximity = near * closeness * (0.312 * closeness + 1.18 / (near + 0.27))
    return float(direct * (1 + skin + proximity))


def outer_resistances(case: Parameters, cables: Real) -> Real:
    """Temperature rise of each shield (rows) per W/m that leaves each cable: T3 and T4.

    The cables are line sources with images, except in touching trefoil. There the standard's own
    formulas take over, which give the three cables one temperature.
    """
    if wires.distances(cables, cables).max() > 2 * case.radius + TOUCHING:
        return case.jacket_k_m_per_w * np.eye(3) + case.soil(cables, cables)
    u = -cables[:, 1].mean() / case.radius
    soil = 1.5 / np.pi * case.soil_k_m_per_w * (np.log(2 * u) - 0.630)
    return np.full((3, 3), (1.6 * case.jacket_k_m_per_w + soil) / 3)


def _heat_paths(case: Parameters, layout: Layout) -> tuple[Real, Real]:
    """Temperature rise of each shield per W/m in each cable, and in each other conductor."""
    places = np.reshape([(wire.x, wire.y) for wire in layout.others], (-1, 2))
    outer, from_others = outer_resistances(case, layout.cables), case.soil(places, layout.cables)
    if not layout.spreading:
        return outer, from_others
    # A strip gives the soil its own loss, less what it conducts to its cooler neighbours.
    differences = np.diff(np.eye(len(places)), axis=0)
    sideways = differences.T * layout.spreading / np.abs(np.diff(places[:, 0])) @ differences
    logarithms = wires.image_logarithms(places, [wire.gmr for wire in layout.others], places)
    among_strips = case.soil_k_m_per_w / (2 * np.pi) * logarithms
    spread = from_others @ np.linalg.inv(np.eye(len(places)) + sideways @ among_strips)
    return outer - spread @ sideways @ from_others.T, spread


def _one_ampere(case: Parameters, layout: Layout, shield_c: float) -> induced.Solution:
    """The currents and losses that 1 A induces, with the shields at this temperature."""
    warming = 1 + case.shield_alpha_per_k * (shield_c - 20)
    resistance = 1e-3 * case.shield_ohm_per_km * warming / layout.shield_scale
    group = "shields" if layout.bonded else None
    filaments = _SHIELD_FILAMENTS if case.shield_type == "tube" else 1
    shields = [
        induced.Tube(x, y, case.shield_diameter_mm / 2e3, resistance, group, filaments)
        for x, y in layout.cables
    ]
    sources = [*layout.cables, *((wire.x, wire.y) for wire, _ in layout.driven)]
    currents = [*three_phase(1), *(current for _, current in layout.driven)]
    conductors: list[induced.Wire | induced.Tube] = [*shields, *layout.passive]
    return induced.solve(conductors, sources, currents, frequency=case.frequency_hz)


def rate(case: Parameters, layout: Layout) -> Rated:
    """Find the current at which the hottest conductor reaches its limit."""
    cables, insulation = layout.cables, case.insulation_k_m_per_w
    resistance = conductor_resistance(case, float(np.linalg.norm(cables[1] - cables[0])))
    outer, from_others = _heat_paths(case, layout)
    driven_losses = [wire.resistance * abs(current) ** 2 for wire, current in layout.driven]
    idle = case.dielectric_loss_w_per_m * (insulation / 2 + outer.sum(axis=1))
    headroom = np.maximum(case.conductor_limit_c - case.ambient_c - idle, 0)

    def at_full_load(in_cables: Real, in_others: Real) -> tuple[float, float]:
        """The square of the ampacity and the shields' temperature, for these losses at 1 A."""
        rise = resistance * insulation + outer @ in_cables + from_others @ in_others
        square = float((headroom / rise).min())
        crossing = square * resistance + case.dielectric_loss_w_per_m / 2
        return square, max(case.conductor_limit_c - crossing * insulation, case.ambient_c)

    _, shield_c = at_full_load(np.full(3, resistance), np.zeros(len(layout.others)))
    for _ in range(_MOST_PASSES):
        assumed_c, unit = shield_c, _one_ampere(case, layout, shield_c)
        in_cables, in_others = resistance + unit.losses[:3], np.r_[unit.losses[3:], driven_losses]
        square, shield_c = at_full_load(in_cables, in_others)
        if abs(shield_c - assumed_c) < _SETTLED_K:
            break
    losses = case.current_a**2 * np.r_[in_cables, in_others]
    return Rated(case, layout, square**0.5, losses, unit.positions, case.current_a * unit.currents)
