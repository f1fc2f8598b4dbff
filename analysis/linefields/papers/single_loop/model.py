"""The inputs and the paper's equations, with cores that can be built."""

from typing import Annotated, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy.constants import mu_0

from ...fields import wires
from ...fields.arrays import Real, points_at
from ...fields.phasors import beta_current, resultant, three_phase
from ...parameters import ChapterParameters, Number, within
from ...quantities import Quantity

#: Height of the paper's reference plane above ground, in m.
PLANE_ABOVE_GROUND = 0.5
#: Our assumption: the peak flux density up to which the steel may be worked, in T.
SATURATION = 1.5
#: R in Ω, and M and L in H, of Eqs. (5) and (6).
Circuit = tuple[float, float, float]


class Parameters(ChapterParameters):
    """A flat line and a loop above it. Heights are measured from the cables."""

    spacing_m: Annotated[Number, Quantity("Distance between neighbouring cables", "a_1", "m")] = (
        within(0.5, 1e-3, 100)
    )
    reference_height_m: Annotated[
        Number,
        Quantity(
            "Height of the reference plane above the cables",
            "h_1",
            "m",
            "The reference plane is 0.5 m above ground, so this is the cables' depth plus 0.5 m.",
        ),
    ] = within(2.0, 1e-2, 1000)
    loop_half_width_m: Annotated[Number, Quantity("Half the width of the loop", "a_2", "m")] = (
        within(0.75, 1e-3, 100)
    )
    loop_height_m: Annotated[Number, Quantity("Height of the loop above the cables", "H", "m")] = (
        within(0.3, 0, 1000)
    )
    loop_length_m: Annotated[Number, Quantity("Length of the loop", "ℓ", "m")] = within(
        10.0, 1e-2, 1e6
    )
    frequency_hz: Annotated[Number, Quantity("Frequency", "f", "Hz")] = within(50.0, 1e-3, 1e4)
    current_a: Annotated[Number, Quantity("RMS cable current", "I", "A")] = within(
        1000.0, 1e-3, 1e6
    )
    loop_cross_section_mm2: Annotated[
        Number, Quantity("Cross-section of the loop conductor", "πr^2", "mm²")
    ] = within(120.0, 1e-2, 1e5)
    conductivity_s_per_m: Annotated[
        Number,
        Quantity(
            "Conductivity of the loop conductor",
            "σ",
            "S/m",
            "The default is that of copper at 20 °C.",
        ),
    ] = within(5.8e7, 1e3, 1e12)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.loop_height_m + self.loop_radius >= self.reference_height_m:
            raise ValueError("loop_height_m puts the loop at or above reference_height_m")
        if wires.first_overlap(self.positions, self.loop_radius * np.array([0, 0, 0, 1, 1])):
            raise ValueError(
                "loop_half_width_m and loop_height_m make a loop cable of this "
                "loop_cross_section_mm2 overlap a power cable or the other side of the loop"
            )
        if abs(current_ratio(self) - 1) < 1e-9:
            raise ValueError(
                "loop_half_width_m and loop_height_m ask for a loop current equal to the line's "
                "β current, which needs infinite cores: Eq. (7) is singular"
            )
        return self

    @property
    def loop_radius(self) -> float:
        """Radius of the loop's conductor, in m."""
        return float(np.sqrt(1e-6 * self.loop_cross_section_mm2 / np.pi))

    @property
    def loop_resistance(self) -> float:
        """Of one side of the loop, in Ω/m."""
        return 1e6 / (self.conductivity_s_per_m * self.loop_cross_section_mm2)

    @property
    def positions(self) -> Real:
        """(x, y) of cables A, B, C and the loop's two sides; y = 0 is the reference plane."""
        a1, a2, lift = self.spacing_m, self.loop_half_width_m, self.loop_height_m
        heights = np.array([0, 0, 0, lift, lift]) - self.reference_height_m
        return points_at([-a1, 0, a1, -a2, a2], heights)


class Cores(NamedTuple):
    """Inductances of the cores on cables A and C, in H."""

    a: float
    c: float


def alpha_beta_fields(case: Parameters) -> tuple[float, float]:
    """RMS flux densities of the α and the β currents at the origin in T, Eq. (2)."""
    a1, h1 = case.spacing_m, case.reference_height_m
    common = mu_0 * case.current_a / (2 * np.pi) * a1 / (a1**2 + h1**2)
    return float(common * a1 / h1), float(common * np.sqrt(3))


def best_shielding_factor(*, spacing: ArrayLike, reference_height: ArrayLike) -> Real:
    """Shielding factor over the centre cable once the β field is cancelled, Eq. (3)."""
    return np.asarray(np.sqrt(1 + 3 * np.divide(reference_height, spacing) ** 2))


def current_ratio(case: Parameters) -> float:
    """−I2/I1 that cancels the β field at the origin, Eq. (4)."""
    a1, a2, h1 = case.spacing_m, case.loop_half_width_m, case.reference_height_m
    return a1 / a2 * (a2**2 + (h1 - case.loop_height_m) ** 2) / (a1**2 + h1**2)


def target_current(case: Parameters) -> complex:
    """The loop current of Eq. (4), in A."""
    return -current_ratio(case) * beta_current(case.current_a)


def loop_circuit(case: Parameters) -> Circuit:
    """R, M and L as the paper gives them, for the loop's long sides alone."""
    a1, a2, lift = case.spacing_m, case.loop_half_width_m, case.loop_height_m
    mutual = np.log(np.hypot(a1 + a2, lift) / np.hypot(a1 - a2, lift))
    own = 0.25 + np.log(2 * a2 / case.loop_radius)
    scale = case.loop_length_m * mu_0 / np.pi
    return case.loop_length_m * case.loop_resistance, scale * mutual, scale * own


def core_inductances(case: Parameters) -> Cores:
    """The cores of Eq. (7). Either may come out negative."""
    resistance, mutual, own = loop_circuit(case)
    ratio = current_ratio(case)
    difference = np.sqrt(3) * resistance * ratio / (np.pi * case.frequency_hz)
    total = (ratio * own - mutual) / (1 - ratio)
    return Cores(float(total + difference) / 2, float(total - difference) / 2)


def workable_half_widths(case: Parameters) -> tuple[float, float]:
    """The half-widths in m between which Eq. (4) asks for less than the line's β current."""
    a1, h1 = case.spacing_m, case.reference_height_m
    h2, middle = h1 - case.loop_height_m, (a1**2 + h1**2) / (2 * a1)
    widest = middle + float(np.sqrt(max(middle**2 - h2**2, 0)))
    return h2**2 / widest, widest


def passive_cores(case: Parameters) -> Cores | None:
    """Cores that give the current (4) when a negative value is built as a reversed core.

    Reversing a core flips its coupling to the cable but not the self-inductance that it adds,
    whereas Eq. (6) flips both. The two agree while both cores are positive. None means that no
    passive cores will do, as when Eq. (4) asks for more than the line's β current.
    """
    ratio = current_ratio(case)
    if ratio >= 1:
        return None
    paper = core_inductances(case)
    if paper.c >= 0:
        return paper
    _, mutual, own = loop_circuit(case)
    difference = paper.a - paper.c
    total = ratio * (own + difference) - mutual
    if total < -difference:  # both cores are reversed
        total = (ratio * own - mutual) / (1 + ratio)
    return Cores((total + difference) / 2, (total - difference) / 2)


def induced_current(
    case: Parameters, cores: Cores, *, passive: bool = False, circuit: Circuit | None = None
) -> complex:
    """Loop current in A that these cores produce, Eqs. (5) and (6).

    With `passive`, a negative value is a reversed core, as in `passive_cores`. A `circuit` takes
    the place of the paper's `loop_circuit`.
    """
    resistance, mutual, own = circuit or loop_circuit(case)
    left, _, right = three_phase(case.current_a)
    j_omega = 2j * np.pi * case.frequency_hz
    flux = mutual * beta_current(case.current_a) - cores.a * left + cores.c * right
    added = abs(cores.a) + abs(cores.c) if passive else cores.a + cores.c
    return complex(-j_omega * flux / (2 * resistance + j_omega * (own + added)))


def coreless_current(case: Parameters) -> complex:
    """Loop current in A with no cores."""
    return induced_current(case, Cores(0, 0))


def field(case: Parameters, loop_current: complex, x: ArrayLike = 0.0, y: ArrayLike = 0.0) -> Real:
    """RMS flux density of the five infinite conductors, in T."""
    currents = np.r_[three_phase(case.current_a), -loop_current, loop_current]
    total = wires.magnetic_field(case.positions, currents, points_at(x, y))
    return resultant(total).reshape(np.broadcast_shapes(np.shape(x), np.shape(y)))


def shielding_factor(case: Parameters, loop_current: complex, x: ArrayLike = 0.0) -> Real:
    """Field without the loop over field with it, on the reference plane."""
    return field(case, 0, x) / field(case, loop_current, x)


def core_fluxes(case: Parameters, cores: Cores) -> Real:
    """Peak flux in each of two passive cores, in Wb. Divide by a cross-section for its density."""
    left, _, right = three_phase(case.current_a)
    loop = induced_current(case, cores, passive=True)
    linked = [cores.a * left - abs(cores.a) * loop, cores.c * right + abs(cores.c) * loop]
    return np.asarray(np.sqrt(2) * np.abs(linked))


def factor_with_errors(case: Parameters, scale_a: float, scale_c: float) -> float:
    """Shielding factor at the origin when the cores of Eq. (7) are off by these factors."""
    cores = core_inductances(case)
    current = induced_current(case, Cores(cores.a * scale_a, cores.c * scale_c))
    return float(shielding_factor(case, current))


def least_factor(case: Parameters) -> float:
    """Lowest shielding factor within 10 m of the line, at the current (4)."""
    return float(shielding_factor(case, target_current(case), np.linspace(0, 10, 201)).min())
