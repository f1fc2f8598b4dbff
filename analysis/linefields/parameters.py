"""Checked chapter parameters."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from .errors import InputError, suggestion
from .numerals import read_number
from .quantities import Quantity


def _optional(value: object) -> float | None:
    return None if value is None or value == "" else read_number(value)


def _word(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


Number: TypeAlias = Annotated[float, BeforeValidator(read_number)]
OptionalNumber: TypeAlias = Annotated[float | None, BeforeValidator(_optional)]
AnyCase = BeforeValidator(_word)

#: A flat object of result keys. None stands for a quantity that does not exist in this case.
Results: TypeAlias = dict[str, float | str | list[float] | list[str] | None]


def within(default: float | None, low: float, high: float) -> Any:
    """A parameter's default and its allowed range, ends included."""
    return Field(default, ge=low, le=high)


class ChapterParameters(BaseModel):
    """The inputs of one chapter. Each name carries its unit."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    #: The parameters that may name a file. A sweep looks for those beside its own table first.
    FILES: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def read(cls, values: Mapping[str, object]) -> Self:
        """Check `values`, raising InputError that names every bad parameter."""
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            problems = []
            for item in error.errors():
                name = str(item["loc"][0]) if item["loc"] else ""
                reason = item["msg"].removeprefix("Value error, ").replace("Input should", "must")
                if item["type"] == "extra_forbidden":
                    reason = f"no such parameter; {suggestion(name, cls.model_fields)}"
                elif item["type"] != "value_error":
                    reason += f", not {item['input']!r}"
                problems.append(f"{name}: {reason}" if name else reason)
            raise InputError("; ".join(problems)) from None

    @classmethod
    def quantities(cls) -> dict[str, Quantity]:
        """The description of each parameter, which is the `Quantity` in its annotation."""
        return {
            name: item
            for name, field in cls.model_fields.items()
            for item in field.metadata
            if isinstance(item, Quantity)
        }

    @classmethod
    def implied(cls, given: Mapping[str, object]) -> dict[str, object]:
        """Parameters that follow from which ones were given; a notebook cannot tell that."""
        return {}

    def but(self, **changes: object) -> Self:
        """A copy with some values changed, unchecked, for scans over a parameter."""
        return self.model_copy(update=changes)

    def files(self) -> dict[str, Path]:
        """The input files that these parameters name, by parameter."""
        return {}

    def companions(self) -> dict[str, dict[str, Path]]:
        """The files that an input file names in turn: by its parameter, then by that name."""
        return {}

    def input_files(self) -> list[Path]:
        """Every file that a run reads."""
        named = (path for paths in self.companions().values() for path in paths.values())
        return [*self.files().values(), *named]

    def limits_used(self) -> Results:
        """The result keys that record this case's limits, with the values that they must have."""
        return {}
