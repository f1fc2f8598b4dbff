"""The copper and the steel of a designed loop, and its heat in the soil."""

from typing import NamedTuple

import numpy as np
from scipy.constants import mu_0
from scipy.optimize import brentq
from scipy.special import ive

from linefields.fields.arrays import Real
from linefields.fields.inductance import SOLID_WIRE
from linefields.papers import single_loop
from linefields.papers.single_loop import SATURATION
from linefields.papers.single_loop.heat import SOIL_RESISTIVITY

#: Copper at 20 °C: conductivity in S/m, temperature coefficient in 1/K and density in kg/m³.
CONDUCTIVITY = single_loop.Parameters().conductivity_s_per_m
TEMPERATURE_COEFFICIENT, COPPER_DENSITY = 3.93e-3, 8890.0
#: Our assumptions for the loop's insulation: thickness in m and thermal resistivity in K·m/W.
INSULATION, INSULATION_RESISTIVITY = 2e-3, 3.5
#: Our assumptions for a core: the steel's relative permeability, and the least air gap in m.
PERMEABILITY, SMALLEST_GAP = 5000.0, 2e-4
#: A core is split to fit round its cable, so its air gap is the sum of this many equal ones.
GAPS = 2
#: Our assumption for the resistance of one compression joint, in Ω.
JOINT_RESISTANCE = 1e-5
#: The outer diameter in m that a core's window allows for a cable whose table gives none.
USUAL_CABLE = 0.12
#: Turns a buried point into its image above the ground.
_MIRROR = np.array([1.0, 1.0, -1.0])


class Copper(NamedTuple):
    """A round conductor of `area` m², at `frequency` Hz."""

    area: float
    frequency: float

    @property
    def radius(self) -> float:
        """Of the bare metal, in m."""
        return float(np.sqrt(self.area / np.pi))

    @property
    def outer_radius(self) -> float:
        """Over the insulation, in m."""
        return self.radius + INSULATION

    def resistance(self, temperature: float) -> float:
        """In Ω/m at a temperature in °C, with the skin effect."""
        conductivity = CONDUCTIVITY / (1 + TEMPERATURE_COEFFICIENT * (temperature - 20))
        ka = self.radius * np.sqrt(2j * np.pi * self.frequency * mu_0 * conductivity)
        skin_factor = (ka / 2 * ive(0, ka) / ive(1, ka)).real  # AC over DC resistance
        return float(skin_factor / (conductivity * self.area))

    @property
    def insulation(self) -> float:
        """Thermal resistance of the insulation, in K·m/W."""
        return float(INSULATION_RESISTIVITY / (2 * np.pi) * np.log(self.outer_radius / self.radius))

    @property
    def pair_inductance(self) -> float:
        """Of two such conductors that touch and carry opposite currents, in H/m."""
        return float(mu_0 / np.pi * np.log(2 * self.outer_radius / (SOLID_WIRE * self.radius)))

    def turn_inductance(self, length: float) -> float:
        """Of a circular turn of this length in m, in air, in H."""
        ring = length / (2 * np.pi)
        return float(mu_0 * ring * (np.log(8 * ring / (SOLID_WIRE * self.radius)) - 2))


def _potentials(starts: Real, ends: Real, points: Real, radius: float) -> Real:
    """The integral of 1/distance along each piece from each point, shape (..., P, S)."""
    step = (ends - starts)[..., None, :, :]
    length = np.linalg.norm(step, axis=-1)
    offset = points[..., :, None, :] - starts[..., None, :, :]
    along = (offset * step).sum(axis=-1) / np.where(length > 0, length, 1)
    beside = np.sqrt(np.maximum((offset**2).sum(axis=-1) - along**2, 0) + radius**2)
    return np.asarray(np.arcsinh(along / beside) + np.arcsinh((length - along) / beside))


def warming(sides: tuple[Real, Real], points: Real, radius: float, level: float = 0.0) -> Real:
    """Steady rise in K at each buried point per W/m in each side, shape (..., P, S).

    These are the line sources of `single_loop.cable_heating`, with their real lengths: the soil is
    uniform, and an image above the ground keeps its surface at one temperature. A point on a
    side gets the temperature at `radius` m from it. The ground is level, at `level` m.
    """
    starts, ends = sides
    direct = _potentials(starts, ends, points, radius)
    image = _potentials(starts, ends, points * _MIRROR + [0, 0, 2 * level], radius)
    return np.asarray(SOIL_RESISTIVITY / (4 * np.pi) * np.maximum(direct - image, 0))


class Steel(NamedTuple):
    """A split ring of square cross-section: its area in m², and its lengths in m."""

    area: float
    #: The sum of its air gaps.
    gap: float
    #: Its inner diameter.
    window: float

    @property
    def side(self) -> float:
        """Of its cross-section."""
        return float(np.sqrt(self.area))

    @property
    def midline(self) -> float:
        """The length of the flux's path round it."""
        return np.pi * (self.window + self.side)

    @property
    def outer_radius(self) -> float:
        """The room that it takes from the axis of its cable."""
        return self.window / 2 + self.side

    @property
    def fringing(self) -> float:
        """How many times more flux crosses a gap than passes between its two faces.

        Conformal mapping gives the permeance per metre of edge, for a gap g between two limbs of
        length h, as μ0/π·(1 + ln(πh/2g)). A limb reaches half way to the next gap.
        """
        each, limb = self.gap / GAPS, self.midline / (2 * GAPS)
        per_edge = (1 + np.log(np.pi * limb / (2 * each))) / np.pi
        return float(1 + 4 * each / self.side * per_edge)

    @property
    def inductance(self) -> float:
        """What it adds for one turn, in H."""
        return float(mu_0 * self.area / (self.gap / self.fringing + self.midline / PERMEABILITY))


def size_core(inductance: float, current: float, window: float) -> Steel:
    """The smallest gapped ring that has this inductance in H and does not saturate.

    `current` is the highest net RMS current through it in A, and `window` its inner diameter in m.
    The area is rounded up to a whole cm², and the gap is then set to give the inductance.
    """
    # The peak flux, √2·L·I, must fit in the steel at its highest flux density.
    size = max(1, int(np.ceil(1e4 * np.sqrt(2) * inductance * current / SATURATION)))
    # With little net current, the gap would be too thin to set, so the ring grows instead.
    while (ring := Steel(1e-4 * size, SMALLEST_GAP, window)).inductance < inductance:
        size += 1

    def surplus(gap: float) -> float:
        return ring._replace(gap=gap).inductance - inductance

    return ring._replace(gap=brentq(surplus, SMALLEST_GAP, 2 * ring.midline))
