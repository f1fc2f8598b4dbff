"""The line, its cable, and the size of each mitigation measure."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator
from scipy.constants import mu_0

from ..fields import wires
from ..fields.arrays import Real, points_at
from ..numerals import read_number
from ..parameters import AnyCase, ChapterParameters, Number, within
from ..quantities import Quantity

#: Surfaces that are closer than this touch, in m.
TOUCHING = 1e-6
#: A plate that needs more strips than this would take too much time and memory.
MOST_STRIPS = 1200
_GAP = Quantity(
    "Clear gap between the cables when closer or in trefoil",
    unit="mm",
    note="With 0 they touch. They are never moved further apart than they are.",
)
_SPREADING = Quantity(
    "Thermal conductivity of the plate",
    unit="W/(m·K)",
    note="With 0 the plate is only a source of heat, which is cautious. Aluminium has about 230.",
)
_SHIELD_TYPE = Quantity(
    "Type of shield: tube or wires", note="Only a tube carries eddy currents. Wires are helical."
)
_JACKET = Quantity(
    "Thermal resistance of the jacket", "T_3", "K·m/W", "Without the factor for touching trefoil."
)


class Parameters(ChapterParameters):
    """A flat line with shields bonded at one point. The default cable is that of CIGRE TB 880."""

    spacing_m: Annotated[Number, Quantity("Distance between cable axes", "s", "m")] = within(
        0.5, 0.01, 5
    )
    depth_m: Annotated[Number, Quantity("Depth of the cable axes", "L", "m")] = within(1.5, 0.1, 50)
    current_a: Annotated[Number, Quantity("RMS current for the comparison", "I", "A")] = within(
        1000.0, 0.001, 100000.0
    )
    height_m: Annotated[Number, Quantity("Height at which limits apply", "h", "m")] = within(
        0.5, 0, 100
    )
    limit_ut: Annotated[Number, Quantity("Limit above the line", unit="µT")] = within(
        10.0, 0.001, 100000.0
    )
    house_distance_m: Annotated[Number, Quantity("From the centre cable to a house", unit="m")] = (
        within(10.0, 0, 1000)
    )
    house_limit_ut: Annotated[Number, Quantity("Limit at the house", unit="µT")] = within(
        0.5, 0.001, 100000.0
    )
    soil_k_m_per_w: Annotated[Number, Quantity("Thermal resistivity of soil", "ρ", "K·m/W")] = (
        within(1.0, 0.1, 10)
    )
    ambient_c: Annotated[Number, Quantity("Temperature of the soil", "θ_a", "°C")] = within(
        20.0, -50, 250
    )
    plate_width_m: Annotated[Number, Quantity("Width of the plate", unit="m")] = within(
        2.0, 0.05, 20
    )
    plate_thickness_mm: Annotated[Number, Quantity("Thickness of the plate", "t", "mm")] = within(
        3.0, 0.01, 100
    )
    plate_lift_m: Annotated[Number, Quantity("From cable axes up to the plate", unit="m")] = within(
        0.3, 0, 50
    )
    plate_ms_per_m: Annotated[Number, Quantity("Conductivity of the plate", "σ", "MS/m")] = within(
        35.0, 1, 100
    )
    plate_w_per_m_k: Annotated[Number, _SPREADING] = within(0.0, 0, 500)
    loop_area_mm2: Annotated[Number, Quantity("Cross-section of a loop conductor", unit="mm²")] = (
        within(240.0, 10, 2500)
    )
    loop_lift_m: Annotated[Number, Quantity("From cable axes up to the loops", unit="m")] = within(
        0.3, 0, 50
    )
    loop_ms_per_m: Annotated[Number, Quantity("Conductivity of the loops", unit="MS/m")] = within(
        50.0, 1, 100
    )
    plain_loop_count: Annotated[
        int, BeforeValidator(read_number), Quantity("Number of plain loops")
    ] = within(4, 1, 12)
    closer_gap_mm: Annotated[Number, _GAP] = within(24.5, 0, 5000)
    extra_depth_m: Annotated[Number, Quantity("Depth added when laid deeper", unit="m")] = within(
        2.7, 0, 50
    )
    frequency_hz: Annotated[Number, Quantity("Frequency", "f", "Hz")] = within(50.0, 1, 400)
    conductor_limit_c: Annotated[Number, Quantity("Highest conductor temperature", "θ", "°C")] = (
        within(90.0, 0, 250)
    )
    conductor_diameter_mm: Annotated[Number, Quantity("Conductor diameter", "d_c", "mm")] = within(
        30.3, 1, 200
    )
    conductor_ohm_per_km: Annotated[
        Number, Quantity("Conductor DC resistance at 20 °C", "R_0", "Ω/km")
    ] = within(0.0283, 0.001, 10)
    conductor_alpha_per_k: Annotated[
        Number, Quantity("Conductor temperature coefficient", "α", "1/K")
    ] = within(0.00393, 0, 0.01)
    skin_coefficient: Annotated[Number, Quantity("Coefficient of skin effect", "k_s")] = within(
        1.0, 0, 1
    )
    proximity_coefficient: Annotated[Number, Quantity("Coefficient of proximity effect", "k_p")] = (
        within(1.0, 0, 1)
    )
    shield_type: Annotated[Literal["tube", "wires"], AnyCase, _SHIELD_TYPE] = "tube"
    shield_diameter_mm: Annotated[Number, Quantity("Mean shield diameter", "d", "mm")] = within(
        67.7, 1, 300
    )
    shield_ohm_per_km: Annotated[Number, Quantity("Shield resistance at 20 °C", unit="Ω/km")] = (
        within(0.166913, 0.01, 100)
    )
    shield_alpha_per_k: Annotated[
        Number, Quantity("Shield temperature coefficient", unit="1/K")
    ] = within(0.00403, 0, 0.01)
    cable_diameter_mm: Annotated[Number, Quantity("Overall diameter", "D", "mm")] = within(
        75.5, 1, 300
    )
    dielectric_loss_w_per_m: Annotated[
        Number, Quantity("Dielectric loss per cable", "W_d", "W/m")
    ] = within(0.38514, 0, 100)
    insulation_k_m_per_w: Annotated[
        Number, Quantity("Thermal resistance of the insulation", "T_1", "K·m/W")
    ] = within(0.419871, 0, 10)
    jacket_k_m_per_w: Annotated[Number, _JACKET] = within(0.0542, 0, 10)

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if not self.conductor_diameter_mm < self.shield_diameter_mm < self.cable_diameter_mm:
            raise ValueError(
                "shield_diameter_mm must lie between conductor_diameter_mm and cable_diameter_mm"
            )
        if self.spacing_m < 2 * self.radius - TOUCHING:
            raise ValueError("spacing_m is less than cable_diameter_mm, so the cables overlap")
        if self.depth_m <= self.closer_spacing / np.sqrt(3) + self.radius:
            raise ValueError(
                "depth_m leaves a cable above the ground, either as the line is or in trefoil "
                "with this cable_diameter_mm and closer_gap_mm"
            )
        for name, lift, reach in (
            ("plate", self.plate_lift_m, self.plate_thickness_mm / 2e3),
            ("loop", self.loop_lift_m, self.loop_radius),
        ):
            if lift - reach < self.radius - TOUCHING:
                raise ValueError(f"{name}_lift_m is so small that the {name} cuts through a cable")
            if lift + reach >= self.depth_m:
                raise ValueError(f"{name}_lift_m puts the {name} above the ground at this depth_m")
        if self.plain_loop_count > self.most_plain_loops:
            raise ValueError("plain_loop_count is so high that loops of this loop_area_mm2 overlap")
        return self

    @model_validator(mode="after")
    def _can_be_rated(self) -> Self:
        skin_mm = 1 / np.sqrt(np.pi * self.frequency_hz * mu_0 * self.plate_ms_per_m)
        if self.plate_thickness_mm > skin_mm:
            raise ValueError(
                f"plate_thickness_mm is more than the skin depth, {skin_mm:.3g} mm at this "
                "frequency_hz and plate_ms_per_m, but the plate is modelled as a thin sheet"
            )
        if self.plate_width_m > MOST_STRIPS * self.strip_width:
            raise ValueError(
                "plate_width_m is too wide to compute for a plate_lift_m that lies this close "
                "to the cables or to height_m"
            )
        if self.ambient_c >= self.conductor_limit_c:
            raise ValueError("ambient_c is not below conductor_limit_c, so no heat can leave")
        own = self.insulation_k_m_per_w / 2 + self.jacket_k_m_per_w
        idle = self.dielectric_loss_w_per_m * (own + self.soil(self.cables, self.cables)[1].sum())
        if self.ambient_c + idle >= self.conductor_limit_c:
            raise ValueError(
                "dielectric_loss_w_per_m alone heats the cables from ambient_c to "
                "conductor_limit_c in this soil_k_m_per_w, so they can carry no current"
            )
        return self

    @property
    def radius(self) -> float:
        """Outer radius of a cable, in m."""
        return self.cable_diameter_mm / 2e3

    @property
    def cables(self) -> Real:
        """(x, y) of the cables as they are; y = 0 is the ground."""
        return points_at(self.spacing_m * np.array([-1, 0, 1]), -self.depth_m)

    @property
    def closer_spacing(self) -> float:
        """Distance between the axes of cables that are laid closer or in trefoil, in m."""
        return min(self.spacing_m, 2 * self.radius + self.closer_gap_mm / 1e3)

    @property
    def strip_width(self) -> float:
        """The mean width of a plate's strips in m, at which they act as a continuous sheet."""
        span = self.depth_m + self.height_m
        return min(self.plate_lift_m / 3, (span - self.plate_lift_m) / 3, span / 18)

    @property
    def loop_radius(self) -> float:
        """Radius of a loop's conductor, in m."""
        return float(np.sqrt(1e-6 * self.loop_area_mm2 / np.pi))

    @property
    def layer_half_width(self) -> float:
        """Half the width of the outermost plain loop, in m."""
        return self.spacing_m + self.depth_m

    @property
    def most_plain_loops(self) -> int:
        """How many plain loops fit side by side."""
        return int(self.layer_half_width / (2 * self.loop_radius))

    def soil(self, sources: Real, cables: Real) -> Real:
        """Temperature rise of each cable's surface (rows) per W/m of each source, in K·m/W."""
        spread = wires.image_logarithms(sources, self.radius, cables)
        return self.soil_k_m_per_w / (2 * np.pi) * spread
