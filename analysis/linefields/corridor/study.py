"""A line set against its limit, with the remedies side by side."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ..fields.arrays import points_at
from ..fields.phasors import resultant
from ..parameters import Results
from . import remedies
from .change import NotApplicable
from .limits import Exposure, centre_of, exposure
from .model import Corridor
from .presets import presets
from .settings import Settings as Parameters

__all__ = ["Parameters", "Study", "assess"]


@dataclass(frozen=True)
class Option:
    """The line as it is, or after one remedy. Fields are in T and the loss in W/m."""

    title: str
    description: str
    line: Corridor
    exposure: Exposure
    at_house: float | None
    added_loss: float


class Study:
    """Everything that the chapter `your_line` and its report show."""

    def __init__(self, settings: Parameters) -> None:
        self.settings = settings
        self.line = settings.corridor()
        self.centre = centre_of(self.line)
        self.present = self._option("As it is", "", self.line)
        limit = settings.electric_limit
        self.electric = exposure(self.line, settings.height_m, limit or np.inf, "E")

    def _option(self, title: str, description: str, line: Corridor, loss: float = 0.0) -> Option:
        height, house = self.settings.height_m, self.settings.house_x_m
        at_house = None
        if house is not None:
            at_house = float(resultant(line.magnetic_field(points_at(house, height)))[0])
        found = exposure(line, height, self.settings.magnetic_limit)
        return Option(title, description, line, found, at_house, loss + line.loss - self.line.loss)

    @cached_property
    def remedies(self) -> dict[str, Option | str]:
        """Each remedy's outcome, or the reason why it does not apply."""
        found: dict[str, Option | str] = {}
        for key, (title, _) in remedies.REMEDIES.items():
            try:
                line, change = remedies.apply(key, self.line, self.settings)
                found[key] = self._option(title, change.description, line, change.extra_loss)
            except NotApplicable as reason:
                found[key] = str(reason)
        return found

    @property
    def options(self) -> list[Option]:
        """The line as it is, then the remedies that apply."""
        return [self.present, *(one for one in self.remedies.values() if isinstance(one, Option))]

    @property
    def limit_source(self) -> str:
        """Where the magnetic limit comes from."""
        preset = presets()[self.settings.preset]
        return "given as a number" if self.settings.limit_ut else f"{preset.source}; {preset.scope}"

    def warnings(self) -> list[str]:
        """The line's warnings, and any about the limit."""
        found, settings = self.line.warnings(), self.settings
        meant_for = presets()[settings.preset].frequency_hz
        if not settings.limit_ut and meant_for != settings.frequency_hz:
            found.append(f"The preset is for {meant_for:g} Hz, not {settings.frequency_hz:g} Hz.")
        return found

    def _measures(self, option: Option) -> Results:
        left, right = option.exposure.distances(self.centre)
        return {
            "b_peak_ut": 1e6 * option.exposure.peak,
            "b_house_ut": None if option.at_house is None else 1e6 * option.at_house,
            "limit_distance_left_m": left,
            "limit_distance_right_m": right,
        }

    def results(self) -> Results:
        """The chapter's result keys."""
        magnetic, electric_limit = self.present.exposure, self.settings.electric_limit
        edges = [edge for stretch in magnetic.exceeded for edge in stretch]
        e_distances = self.electric.distances(self.centre) if electric_limit else (None, None)
        results: Results = {
            "verdict": "exceeded" if edges else "met",
            "limit_ut": float(f"{1e6 * self.settings.magnetic_limit:.12g}"),
            "limit_source": self.limit_source,
            **self._measures(self.present),
            "b_peak_x_m": magnetic.peak_x,
            "centre_x_m": self.centre,
            "limit_crossings_x_m": edges,
            "e_verdict": ("exceeded" if self.electric.exceeded else "met")
            if electric_limit
            else None,
            "limit_kv_per_m": electric_limit and float(f"{electric_limit / 1e3:.12g}"),
            "e_peak_kv_per_m": self.electric.peak / 1e3,
            "e_limit_distance_left_m": e_distances[0],
            "e_limit_distance_right_m": e_distances[1],
            "induced_loss_w_per_m": self.line.loss,
            "warnings": self.warnings(),
        }
        blank: Results = dict.fromkeys([*self._measures(self.present), "added_loss_w_per_m"])
        for key, one in self.remedies.items():
            if isinstance(one, str):
                found = blank | {"note": f"Does not apply. {one}"}
            else:
                found = self._measures(one)
                found |= {"added_loss_w_per_m": one.added_loss, "note": one.description}
            results |= {f"{key}_{name}": value for name, value in found.items()}
        return results


def assess(table: str | Path, **parameters: object) -> Results:
    """The result keys of `your_line` for a table and any of that chapter's parameters."""
    return Study(Parameters.read({"table": table, **parameters})).results()
