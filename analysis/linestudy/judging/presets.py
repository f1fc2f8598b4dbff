"""Published exposure limits with their rules, and a user's own."""

import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from linefields.errors import InputError
from linefields.parameters import AnyCase, ChapterParameters, Number, OptionalNumber, within
from linefields.resources import DATA


class Preset(ChapterParameters):
    """An exposure limit and its rule. `data/limits.toml` explains each key."""

    source: str
    scope: str = ""
    frequency_hz: OptionalNumber = within(None, 1e-3, 1e4)
    limit_ut: Number = Field(ge=1e-6, le=1e6)
    applies_at: Annotated[Literal["height", "places"], AnyCase] = "height"
    height_m: OptionalNumber = within(None, -1000, 1000)
    where: str = ""
    current: str = ""
    current_is: Annotated[Literal["", "highest", "mean"], AnyCase] = ""
    accessible_limit_ut: OptionalNumber = within(None, 1e-6, 1e6)
    limit_kv_per_m: OptionalNumber = within(None, 1e-6, 1e4)
    checked: str = ""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if self.applies_at == "places" and self.height_m is not None:
            raise ValueError("height_m: leave it out, because places have their own heights")
        return self

    @property
    def title(self) -> str:
        """The source and the scope."""
        return f"{self.source}; {self.scope}" if self.scope else self.source


@lru_cache(maxsize=16)
def _parse(content: bytes, file_name: str) -> dict[str, Preset]:
    try:
        entries = tomllib.loads(content.decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{file_name} is not a TOML file in UTF-8: {error}") from None
    found, problems = {}, []
    for name, entry in entries.items():
        key = name.strip().lower()
        if not isinstance(entry, dict):
            problems.append(f"{name} must come after a line that names its preset, such as [mine]")
        elif key in found:
            problems.append(f"[{name}] is given twice; upper and lower case count as the same")
        elif "limit_ut" not in entry:
            problems.append(f"[{name}] needs limit_ut, the limit of the magnetic field in µT")
        else:
            try:
                found[key] = Preset.read({"source": name, **entry})
            except InputError as error:
                problems.append(f"[{name}] {error}")
    if problems or not found:
        raise InputError(f"{file_name}: {'; '.join(problems) or 'it holds no preset'}")
    return found


def own_presets(file: str | Path) -> dict[str, Preset]:
    """The presets of one file, by name."""
    path = Path(file).expanduser()
    try:
        return _parse(path.read_bytes(), path.name)
    except OSError as error:
        raise InputError(f"the presets in {path} cannot be read: {error.strerror}") from None


@cache
def _published() -> dict[str, Preset]:
    """Our own presets. A study asks for them about a hundred times, so they are read once."""
    return own_presets(DATA / "limits.toml")


def presets(own: str | Path = "") -> dict[str, Preset]:
    """The presets by name. Those in the user's `own` file are added, and win over ours."""
    return _published() | (own_presets(own) if own else {})
