"""What a designed loop must respect."""

from typing import Annotated, NamedTuple, Self

from pydantic import model_validator

from linefields.parameters import ChapterParameters, Number, OptionalNumber, within
from linefields.quantities import Quantity

#: A normal error stays within this many standard deviations in nine cases out of ten.
_NINE_IN_TEN = 1.6448536269514722


class Deviations(NamedTuple):
    """Standard deviations: of each coordinate of a corner in m, and of a core as a share of it."""

    position: float
    core: float


class DesignParameters(ChapterParameters):
    """Whether to design a loop, its conductor, the room that it has, and its tolerances."""

    design_loop: Annotated[bool, Quantity("Design a passive loop that meets the limit")] = False
    loop_cross_section_mm2: Annotated[
        Number,
        Quantity(
            "Cross-section of the designed loop's copper conductor",
            "q",
            "mm²",
            "A thicker conductor always loses less, so give the largest that you would lay.",
        ),
    ] = within(240.0, 1, 3000)
    loop_clearance_m: Annotated[
        Number,
        Quantity(
            "Least clearance between the designed loop and any cable",
            unit="m",
            note="It is measured between their surfaces, or from the axis of a cable whose table "
            "gives no size. It also holds for other loops and for the listed places.",
        ),
    ] = within(0.25, 0.01, 10)
    loop_cover_m: Annotated[
        Number, Quantity("Least depth of soil above the designed loop", unit="m")
    ] = within(0.6, 0.01, 100)
    trench_width_m: Annotated[
        OptionalNumber,
        Quantity(
            "Width of the trench that the designed loop must fit in",
            unit="m",
            note="The trench is centred on the cables. If no width is given, it reaches 0.5 m "
            "beyond the axes of the outer cables where they are farthest apart.",
        ),
    ] = within(None, 0.3, 100)
    loop_temperature_c: Annotated[
        Number,
        Quantity(
            "Highest temperature allowed for the designed loop's conductor",
            "θ_{max}",
            "°C",
            "The default suits XLPE insulation.",
        ),
    ] = within(90.0, -50, 250)
    soil_temperature_c: Annotated[
        Number,
        Quantity(
            "Temperature of the soil near the loaded cables",
            "θ_0",
            "°C",
            "This is the temperature that the loop would have with no current of its own. The "
            "default allows 25 K for the heat of the cables, in soil of 20 °C.",
        ),
    ] = within(45.0, -50, 200)
    loop_position_tolerance_m: Annotated[
        Number,
        Quantity(
            "Tolerance of each coordinate of each corner of the designed loop",
            unit="m",
            note="The errors are independent and normal, and within the tolerance in nine cases "
            "out of ten. The default is our assumption for a conductor laid by hand.",
        ),
    ] = within(0.05, 0, 1)
    core_tolerance_percent: Annotated[
        Number,
        Quantity(
            "Tolerance of the inductance of each designed core",
            unit="%",
            note="It has the same meaning as that of the corners. If both are zero, the design "
            "keeps no margin for errors of building.",
        ),
    ] = within(10.0, 0, 50)

    @property
    def deviations(self) -> Deviations:
        """Those of the errors that the two tolerances describe."""
        position, core = self.loop_position_tolerance_m, self.core_tolerance_percent / 100
        return Deviations(position / _NINE_IN_TEN, core / _NINE_IN_TEN)

    @model_validator(mode="after")
    def _loop_may_warm_up(self) -> Self:
        if self.loop_temperature_c < self.soil_temperature_c + 1:
            raise ValueError(
                "loop_temperature_c must be at least 1 K above soil_temperature_c, since any "
                "current warms the loop"
            )
        return self
