"""The parameters of the chapter `your_line`."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import BeforeValidator, field_validator, model_validator

from ..errors import suggestion
from ..parameters import AnyCase, ChapterParameters, Number, OptionalNumber, within
from .model import Corridor
from .presets import presets
from .table import locate


class Settings(ChapterParameters):
    """A table, where to look, and the limit. A limit given as a number overrides the preset's."""

    table: Annotated[str, BeforeValidator(str)] = "junction_zone"
    frequency_hz: Number = within(50.0, 1e-3, 1e4)
    height_m: Number = within(1.0, -1000, 1000)
    preset: Annotated[str, AnyCase] = "ukraine_urban"
    limit_ut: OptionalNumber = within(None, 1e-6, 1e6)
    limit_kv_per_m: OptionalNumber = within(None, 1e-6, 1e4)
    house_x_m: OptionalNumber = within(None, -1e7, 1e7)
    area_length_m: Number = within(30.0, 1e-2, 1e5)
    extra_distance_m: Number = within(1.0, 1e-3, 100)
    loop_cross_section_mm2: Number = within(120.0, 1e-2, 1e5)
    encoding: str = ""

    @field_validator("preset")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in presets():
            raise ValueError(f"there is no preset {name!r}; {suggestion(name, presets())}")
        return name

    @model_validator(mode="after")
    def _possible(self) -> Self:
        corridor = self.corridor()
        corridor.require_clear(corridor.positions[:, 0], self.height_m)
        return self

    def corridor(self) -> Corridor:
        """The line that the table describes."""
        return Corridor.read(
            self.table, frequency_hz=self.frequency_hz, encoding=self.encoding or None
        )

    def files(self) -> dict[str, Path]:
        return {"table": locate(self.table)}

    @property
    def magnetic_limit(self) -> float:
        """In T."""
        return 1e-6 * (self.limit_ut or presets()[self.preset].limit_ut)

    @property
    def electric_limit(self) -> float | None:
        """In V/m, if there is one."""
        limit = self.limit_kv_per_m or presets()[self.preset].limit_kv_per_m
        return 1e3 * limit if limit else None
