"""The limits of a study, and the rules that say where each applies."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, ClassVar, Literal, Self

from pydantic import field_validator, model_validator

from linefields.errors import suggestion
from linefields.numerals import read_number
from linefields.parameters import (
    AnyCase,
    ChapterParameters,
    Number,
    OptionalNumber,
    Results,
    within,
)
from linefields.quantities import Quantity
from linestudy.judging.findings import (
    Finding,
    InputPlace,
    doubt,
    note,
)

from .frequency import require_alternating
from .presets import Preset, own_presets, presets
from .project import Text
from .verdict import Requirement, at_height

DEFAULT_PRESET = "ukraine_urban"
AS_A_NUMBER = "given as a number"
#: The greatest height in m that stands for a person on the ground.
_HEAD_HEIGHT = 2.0


#: The result keys of `Limit.limits_used`, and `limit_source`.
LIMIT_RESULTS = {
    "limit_ut": Quantity("Limit of the magnetic field", "B_{lim}", "µT"),
    "limit_source": Quantity("Source of that limit"),
    "limit_height_m": Quantity(
        "Height at which that limit is judged",
        unit="m",
        note="It is none if the limit applies only at the listed places.",
    ),
    "limit_kv_per_m": Quantity("Limit of the electric field", "E_{lim}", "kV/m"),
}


class Limit(ChapterParameters):
    """A limit, from a preset or as a number, and where it applies."""

    FILES: ClassVar[tuple[str, ...]] = ("preset_file", "places")

    frequency_hz: Annotated[Number, Quantity("Frequency", "f", "Hz")] = within(50.0, 1e-3, 1e4)
    height_m: Annotated[
        Number,
        Quantity(
            "Height above ground",
            "h",
            "m",
            "The fields are computed at this height. A limit is judged here too, unless its "
            "preset names another height or applies only at places.",
        ),
    ] = within(1.0, -1000, 1000)
    preset: Annotated[str, AnyCase, Quantity("Name of a published limit")] = DEFAULT_PRESET
    limit_ut: Annotated[
        OptionalNumber,
        Quantity("Limit of the magnetic field in place of the preset", "B_{lim}", "µT"),
    ] = within(None, 1e-6, 1e6)
    limit_kv_per_m: Annotated[
        OptionalNumber,
        Quantity("Limit of the electric field in place of the preset", "E_{lim}", "kV/m"),
    ] = within(None, 1e-6, 1e4)
    applies_at: Annotated[
        Literal["auto", "preset", "height", "places"],
        AnyCase,
        Quantity(
            "Where the magnetic limit applies: auto, preset, height or places",
            note="With “preset” the preset's rule decides. With “height” the limit applies "
            "everywhere at the given height and at any listed places, and with “places” only at "
            "those places. “auto” means “preset”, but “height” if a number replaces the default "
            "preset.",
        ),
    ] = "auto"
    preset_file: Annotated[Text, Quantity("File with presets of your own, in TOML")] = ""
    places: Annotated[Text, Quantity("Table of places to judge, each at its own height")] = ""

    @field_validator("frequency_hz", mode="before")
    @classmethod
    def _not_direct(cls, frequency: object) -> object:
        if read_number(frequency) == 0:
            require_alternating(0)
        return frequency

    @model_validator(mode="after")
    def _known(self) -> Self:
        if self.preset not in (known := presets(self.preset_file)):
            hint = suggestion(self.preset, known)
            raise ValueError(f"preset: there is no preset {self.preset!r}; {hint}")
        own = own_presets(self.preset_file) if self.preset_file else {}
        if own and self.preset == DEFAULT_PRESET and DEFAULT_PRESET not in own:
            raise ValueError(
                f"preset: preset_file is given, so name the preset in it that applies "
                f"({', '.join(own)}), or leave preset_file out"
            )
        return self

    @classmethod
    def implied(cls, given: Mapping[str, object]) -> dict[str, object]:
        """Whoever names the default preset beside a number has chosen its rule."""
        named = str(given.get("preset", "")).strip().lower() == DEFAULT_PRESET
        both = named and given.get("limit_ut") not in (None, "")
        return {"applies_at": "preset"} if both and "applies_at" not in given else {}

    @property
    def chosen_preset(self) -> Preset | None:
        """The preset, or None if the user gave only a number.

        A notebook passes every parameter, so the default preset beside a number was not chosen,
        unless `applies_at` says that it was.
        """
        if self.limit_ut and self.preset == DEFAULT_PRESET and self.applies_at != "preset":
            return None
        return presets(self.preset_file)[self.preset]

    @property
    def _preset(self) -> Preset:
        """The chosen preset, or one that holds nothing but the user's number."""
        return self.chosen_preset or Preset(source=AS_A_NUMBER, limit_ut=self.limit_ut or 0)

    @property
    def magnetic_limit(self) -> float:
        """In T."""
        return 1e-6 * (self.limit_ut or self._preset.limit_ut)

    @property
    def electric_limit(self) -> float | None:
        """In V/m, if there is one."""
        limit = self.limit_kv_per_m or self._preset.limit_kv_per_m
        return 1e3 * limit if limit else None

    @property
    def limit_source(self) -> str:
        """Where the magnetic limit comes from."""
        return AS_A_NUMBER if self.limit_ut else self._preset.title

    @property
    def limit_height(self) -> float | None:
        """The height in m at which the magnetic limit is judged, or None if only at places."""
        if self.applies_at in ("height", "places"):
            return self.height_m if self.applies_at == "height" else None
        preset = self._preset
        if preset.applies_at == "places":
            return None
        return self.height_m if preset.height_m is None else preset.height_m

    @property
    def zone_height(self) -> float:
        """The height in m at which the magnetic limit is judged, or else that of the study."""
        return self.height_m if self.limit_height is None else self.limit_height

    def requirements(self, *, with_places: bool, load_factor: float = 1.0) -> list[Requirement]:
        """Everything to judge. The first is the magnetic limit; E is listed even with no limit."""
        preset, height, electric = self._preset, self.limit_height, self.electric_limit
        found = [Requirement("B", self.magnetic_limit, height, self.limit_source)]
        if with_places and height is not None:
            found.append(Requirement("B", self.magnetic_limit, None, self.limit_source))
        if preset.accessible_limit_ut:
            rule = f"{preset.source}; limit wherever people can be"
            # This limit is on the highest current, which no load factor may lower.
            scale = 1 / load_factor if 0 < load_factor < 1 else 1.0
            rule += ", at the table's currents without the load factor" * (scale > 1)
            limit = 1e-6 * preset.accessible_limit_ut
            found.append(Requirement("B", limit, self.height_m, rule, scale))
        rule = AS_A_NUMBER if self.limit_kv_per_m else preset.source
        from_preset = electric and not self.limit_kv_per_m
        level = height if from_preset and height is not None else self.height_m
        found.append(Requirement("E", electric, level, rule))
        if with_places and electric:
            found.append(Requirement("E", electric, None, rule))
        return found

    def findings(self, *, with_places: bool) -> Iterator[Finding]:
        """What keeps this limit from being judged as its rule says."""
        preset = self._preset
        if self.limit_height is None and not with_places:
            where = preset.where if preset.applies_at == "places" else ""
            yield doubt(
                "no-places-listed",
                f"the magnetic limit applies {where or 'at listed places'}, but no such place was "
                "listed",
                "give --places with a table of the nearest ones",
                InputPlace(parameter="places"),
            )
        published = [
            one.height
            for one in self.requirements(with_places=False)
            if one.limit and one.rule != AS_A_NUMBER and one.height != preset.height_m
        ]
        if self.height_m in published and not 0 <= self.height_m <= _HEAD_HEIGHT:
            yield doubt(
                "judged-away-from-ground",
                f"the limits of {preset.source} also apply where people stand on the ground, but "
                f"they were judged {at_height(self.height_m)}",
                "leave --height-m out, and list any higher or lower places with --places",
                InputPlace(parameter="height_m"),
            )
        in_use = not self.limit_ut or (preset.limit_kv_per_m and not self.limit_kv_per_m)
        if in_use and preset.frequency_hz not in (None, self.frequency_hz):
            yield doubt(
                "limit-of-other-frequency",
                f"the limits of {preset.source} are those for {preset.frequency_hz:g} Hz, and may "
                f"be lower at {self.frequency_hz:g} Hz",
                "choose a preset for that frequency, or give the limits as numbers",
                InputPlace(parameter="preset"),
            )
            if not self.limit_ut:
                yield note(
                    "preset-frequency",
                    f"the preset is for {preset.frequency_hz:g} Hz, not {self.frequency_hz:g} Hz",
                    place=InputPlace(parameter="preset"),
                )

    @property
    def is_for_highest_current(self) -> bool:
        """Whether the magnetic limit is a preset's own, and its rule names the highest current."""
        return self._preset.current_is == "highest" and not self.limit_ut

    @property
    def assumed_current(self) -> str:
        """In words, the current that the rule assumes, which only the user can supply."""
        return self._preset.current

    def limits_used(self) -> Results:
        electric = self.electric_limit
        return {
            "limit_ut": float(f"{1e6 * self.magnetic_limit:.12g}"),
            "limit_height_m": self.limit_height,
            "limit_kv_per_m": electric and float(f"{electric / 1e3:.12g}"),
        }

    def files(self) -> dict[str, Path]:
        named = {"preset_file": self.preset_file, "places": self.places}
        return {name: Path(path).expanduser() for name, path in named.items() if path}
