"""The parameters of the chapter `your_line`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, field_validator, model_validator

from linefields.parameters import AnyCase, ChapterParameters, Number, OptionalNumber, within
from linefields.quantities import Quantity
from linestudy.judging.limits import Limit
from linestudy.judging.project import Project
from linestudy.tables.parameters import Reading

from .model.corridor import Corridor
from .model.earthing import Earthing
from .table.places import Place, SectionPlaces, read_places
from .table.reading import locate
from .uncertainty.bands import MAX_SAMPLES, RANGES, Tolerances

HOUSE = "House"


class _Table(ChapterParameters):
    table: Annotated[
        str, BeforeValidator(str), Quantity("Path of a conductor table, or the name of an example")
    ] = "junction_zone"


class _Line(ChapterParameters):
    house_x_m: Annotated[
        OptionalNumber,
        Quantity(
            "Position of a house across the line",
            "x",
            "m",
            "It counts as a listed place, at the height of the profile.",
        ),
    ] = within(None, -1e7, 1e7)
    below_ground: Annotated[
        Literal["unknown", "indoors"],
        AnyCase,
        Quantity(
            "What the places below ground level are: unknown or indoors",
            note="The ground screens a cellar or a tunnel from the electric field. It does not "
            "screen open ground further down a slope, so “unknown” is a doubt beside an overhead "
            "line if the electric field has a limit.",
        ),
    ] = "unknown"
    load_factor: Annotated[Number, Quantity("Factor on all currents")] = within(1.0, 0, 1000)


class SoilParameters(ChapterParameters):
    """The soil, and how the bonded conductors are earthed in it."""

    soil_ohm_m: Annotated[
        OptionalNumber,
        Quantity("Resistivity of the soil", "ρ", "Ω·m", "Giving it switches earth return on."),
    ] = within(None, 0.01, 1e6)
    earthing_ohm: Annotated[
        OptionalNumber,
        Quantity(
            "Earthing resistance at each bonded end",
            "R_e",
            "Ω",
            "Without it, whatever is bonded at both ends is at earth potential.",
        ),
    ] = within(None, 0, 1e9)
    bonded_length_m: Annotated[
        OptionalNumber, Quantity("Length between the bonded ends", unit="m")
    ] = within(None, 1, 1e7)


class _Measures(ChapterParameters):
    phase_objective: Annotated[
        Literal["auto", "peak", "zone", "places"],
        AnyCase,
        Quantity(
            "What the best phase order minimises: auto, peak, zone or places",
            note="These are the peak at the height where the limit is judged, the greater of the "
            "zone's two reaches, and the highest field at any listed place. “auto” takes the "
            "places if the limit applies only there and a table of them is given, and otherwise "
            "the peak of the profile.",
        ),
    ] = "auto"
    area_length_m: Annotated[
        Number, Quantity("Length of route that a loop must protect", unit="m")
    ] = within(30.0, 1e-2, 1e5)
    extra_distance_m: Annotated[Number, Quantity("More depth or height to try", unit="m")] = within(
        1.0, 1e-3, 100
    )
    loop_cross_section_mm2: Annotated[
        Number, Quantity("Copper cross-section of the loop to try", unit="mm²")
    ] = within(120.0, 1e-2, 1e5)


def _tolerance(key: str) -> Any:
    return within(getattr(Tolerances, key), *RANGES[key])


_HOLDS = "The true value lies within it in nine cases out of ten. The default is an assumption."


class _Sampling(ChapterParameters):
    tolerance_position_m: Annotated[
        Number, Quantity("Tolerance on the position of the line", unit="m", note=_HOLDS)
    ] = _tolerance("position_m")
    tolerance_spacing_percent: Annotated[
        Number, Quantity("Tolerance on the spacing of the conductors", unit="%", note=_HOLDS)
    ] = _tolerance("spacing_percent")
    tolerance_sag_percent: Annotated[
        Number,
        Quantity(
            "Tolerance on the sag",
            unit="%",
            note=f"{_HOLDS} Bare overhead conductors that are given no sag are taken to have one "
            "of half the height of the lowest. Give 0 for rigid busbars.",
        ),
    ] = _tolerance("sag_percent")
    tolerance_current_percent: Annotated[
        Number, Quantity("Tolerance on the current of each circuit", unit="%", note=_HOLDS)
    ] = _tolerance("current_percent")
    tolerance_unbalance_percent: Annotated[
        Number, Quantity("Tolerance on the balance of the phases", unit="%", note=_HOLDS)
    ] = _tolerance("unbalance_percent")
    tolerance_soil_factor: Annotated[
        Number, Quantity("Factor by which the soil's resistivity may be off", note=_HOLDS)
    ] = _tolerance("soil_factor")
    tolerance_voltage_percent: Annotated[
        Number, Quantity("Tolerance on the voltage", unit="%", note=_HOLDS)
    ] = _tolerance("voltage_percent")
    samples: Annotated[
        int, Quantity("Random samples for the uncertainty band; 0 leaves the band out")
    ] = within(1000, 0, MAX_SAMPLES)
    seed: Annotated[int, Quantity("Seed of those samples")] = within(0, 0, 2**32)

    @field_validator("samples")
    @classmethod
    def _enough(cls, samples: int) -> int:
        if 0 < samples < 20:
            raise ValueError("a band from 5 to 95 % needs at least 20 samples; give 0 for no band")
        return samples

    @property
    def tolerances(self) -> Tolerances:
        """The tolerances as the sampling takes them."""
        return Tolerances(**{key: getattr(self, f"tolerance_{key}") for key in RANGES})


# pydantic lists the fields of the last base first.
class LineSettings(Project, Reading, _Sampling, _Measures, SoilParameters, _Line, Limit, _Table):
    """A table, where to look, and the limit. A limit given as a number overrides the preset's."""

    FILES = ("table", *Limit.FILES)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        corridor, table = self.corridor(), self.places_table()
        corridor.require_clear(corridor.positions[:, 0], self.height_m)
        for place, row in zip(table.places, table.rows, strict=True) if table else ():
            if table and (name := struck_conductor(corridor, place)) is not None:
                raise ValueError(
                    f"{table.source}, row {row}: the place {place.name!r} lies inside the "
                    f"conductor {name!r}. Check its position and its height."
                )
        if self.phase_objective == "places" and not table and self.house_x_m is None:
            raise ValueError("phase_objective: to minimise the field at places, give --places")
        return self

    def corridor(self) -> Corridor:
        """The line that the table describes."""
        earthing = Earthing(self.soil_ohm_m, self.earthing_ohm, self.bonded_length_m)
        # A heading that is named in the options may belong to the table of places.
        options = replace(self.read_options, shared=bool(self.places))
        return Corridor.of_table(self.table, options, self.frequency_hz, self.load_factor, earthing)

    def places_table(self) -> SectionPlaces | None:
        """The table of places, if there is one."""
        if not self.places:
            return None
        return read_places(self.files()["places"], self.read_options, self.corridor().conductors)

    @property
    def house(self) -> list[Place]:
        """The house as a listed place, if there is one."""
        return [] if self.house_x_m is None else [Place(HOUSE, self.house_x_m, self.height_m)]

    def files(self) -> dict[str, Path]:
        return {"table": locate(self.table)} | super().files()


def struck_conductor(line: Corridor, place: Place) -> str | None:
    """The name of the conductor that passes through a place, anywhere along the span."""
    for c in line.conductors:
        rise = max(c.lowest - place.height, place.height - c.y, 0)
        if abs(complex(place.x - c.x, rise)) < max(c.outer_radius, 1e-6):
            return c.name
    return None
