"""A site set against its limit, without its loops and with them."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from linefields.csv_text import csv_text
from linefields.fields.arrays import Real
from linefields.parameters import Results
from linefields.quantities import Quantity
from linestudy import design
from linestudy.judging.limits import LIMIT_RESULTS
from linestudy.judging.verdict import (
    VERDICT_RESULTS,
    Verdict,
    at_height,
    shown,
    verdict_lines,
)
from linestudy.section.zones.profiles import rounded_up
from linestudy.site.coordinates.frames import DEGREES, METRES
from linestudy.site.model.loops import loop_currents, loop_losses
from linestudy.site.scenario import SiteScenario
from linestudy.site.survey.dxf import zone_dxf

from .site_settings import SiteSettings as Parameters

__all__ = ["RESULTS", "Parameters", "SiteStudy", "results", "site", "summary"]

_REACH = (
    "It is the largest distance in plan from the limit's contour to the nearest centre line, "
    "rounded up to a centimetre. It is zero if the limit is exceeded nowhere at that height, "
    "and none if the zone is too wide to trace."
)
_IN_METRES = "On a site that is given in degrees, it is measured from the first station."
RESULTS = {
    **VERDICT_RESULTS,
    "verdict": Quantity(
        "The magnetic limit at the given height alone",
        note="It is “met” or “exceeded”, whatever the limit's rule and the doubts.",
    ),
    **LIMIT_RESULTS,
    "b_peak_ut": Quantity(
        "Peak magnetic field at the given height",
        "B_{max}",
        "µT",
        "Every loop is in place, whether it was given or designed.",
    ),
    "b_peak_east_m": Quantity("East coordinate of that peak", unit="m", note=_IN_METRES),
    "b_peak_north_m": Quantity("North coordinate of that peak", unit="m", note=_IN_METRES),
    "b_peak_position": Quantity(
        "That peak in the site's own coordinates",
        note="They are east and north in the unit of the route, or longitude and latitude.",
    ),
    "coordinates": Quantity("How the coordinates were taken"),
    "b_peak_without_loops_ut": Quantity("Peak magnetic field with no loop", "B_{0,max}", "µT"),
    "e_peak_kv_per_m": Quantity(
        "Peak electric field at the given height",
        "E_{max}",
        "kV/m",
        "It is that of the worst span, taken as an infinite line at its least ground clearance, "
        "plus 3 %. It is none if the bare conductors have no voltage.",
    ),
    "worst_place": Quantity("Listed place with the highest field"),
    "b_worst_place_ut": Quantity("Magnetic field at that place", "B", "µT"),
    "places_over_limit": Quantity("Number of listed places that are over the limit"),
    "zone_height_m": Quantity("Height of the limit's contour", unit="m"),
    "zone_reach_m": Quantity("Reach of the zone over the limit", unit="m", note=_REACH),
    "zone_reach_without_loops_m": Quantity("Reach of that zone with no loop", unit="m"),
    "governing_flow": Quantity(
        "Directions of flow that give the judged field",
        note="It is none unless a circuit may flow either way.",
    ),
    "loop_names": Quantity("Loops in place"),
    "loop_currents_a": Quantity("Current in each loop", "I", "A"),
    "loop_loss_w": Quantity("Loss in all loops", "P", "W"),
    **design.RESULTS,
    "warnings": Quantity("Warnings"),
}
#: The advice when the limits are met, by the verdict on the same site with no loop.
_GIVEN_LOOPS = {
    "met": "No mitigation is needed.",
    "undecided": "The given loops are enough, provided that they are built as listed. They should "
    "be kept, because without them it could not be stated that the limits are met.",
    "exceeded": "The given loops are needed and are enough, provided that they are built as "
    "listed.",
}


class SitePlaceFields(NamedTuple):
    """A place in the user's coordinates, with its field in T with every loop and with none."""

    name: str
    east: float
    north: float
    height: float
    b: float
    b_without_loops: float
    #: The directions of flow that give `b`, in words; empty if they are all known.
    flow: str


class SiteStudy:
    """Everything that the chapter `your_site`, its files and its report show."""

    def __init__(self, settings: Parameters) -> None:
        self.settings = settings
        self.route, self.places_table, self.loops_table = settings.inputs()
        site = self.route, self.places_table, settings, settings.load_factor
        #: The site with no loop, and with every loop. They are one object if there is no loop.
        self.before = self.after = SiteScenario(*site)
        self.names, self.points = self.before.place_names, self.before.points
        self.loops = list(self.loops_table.loops) if self.loops_table else []
        findings = list(self.loops_table.findings) if self.loops_table else []
        self.design = None
        if settings.design_loop:
            self.design = design.design_loops(
                self.route, self.loops, settings, self.before.requirements, self.points
            )
            self.loops = list(self.design.loops)
            findings += self.design.findings
        if self.loops:
            self.after = SiteScenario(*site, self.loops, findings)

    @cached_property
    def _own_points(self) -> Real:
        """Each place in the user's coordinates, with its height in m above its own ground."""
        site = self.route.coordinates
        heights = self.places_table.points[:, 2] if self.places_table else np.empty(0)
        return np.column_stack([site.own(self.points).round(site.axes.decimals + 4) + 0.0, heights])

    @cached_property
    def places(self) -> list[SitePlaceFields]:
        """The listed places, the highest field first."""
        coordinates = self._own_points.tolist()
        fields = self.after.at_places("B").tolist(), self.before.at_places("B").tolist()
        columns = self.names, coordinates, *fields, self.after.flows(self.points)
        found = [
            SitePlaceFields(name, *at, *rest) for name, at, *rest in zip(*columns, strict=True)
        ]
        return sorted(found, key=lambda place: -float(f"{place.b:.9g}"))

    @property
    def verdict(self) -> Verdict:
        """That of the site with every loop in place."""
        return self.after.verdict

    def warnings(self) -> list[str]:
        """What the reader should know before trusting the results, apart from the doubts."""
        return self.verdict.warnings

    def recommendation(self) -> str:
        """What to do next, in a few sentences."""
        outcome, design = self.after.outcome, self.design
        if outcome == "undecided":
            return "The points in doubt should be settled before this result is relied on."
        if outcome == "exceeded":
            if design:
                return f"Other mitigation is needed. {design.outcome}"
            more = "Further mitigation" if self.loops else "Mitigation"
            return f"{more} is needed. No loop was designed in this study."
        if design and design.added:
            which = "loop" if len(design.added) == 1 else "loops"
            return f"The {which} described in this report should be built. {design.outcome}"
        return _GIVEN_LOOPS[self.before.outcome]

    def results(self) -> Results:
        """The chapter's result keys."""
        settings, worst = self.settings, self.places[0] if self.places else None
        top, site = self.after.peak(settings.height_m), self.route.coordinates
        east, north = (self.route.on_map(top.place).round(2) + 0.0).tolist()
        over = sum(self.after.is_over("B", place.b) for place in self.places)
        unknown = self.after.why_no_electric_field
        electric = None if unknown else self.after.highest_at(settings.height_m, "E")
        currents, loss = [], 0.0
        if self.loops:
            currents = np.abs(loop_currents(self.route, self.loops)).max(axis=0).tolist()
            loss = float(loop_losses(self.route, self.loops).sum())
        found: Results = {
            **self.verdict.results(),
            "verdict": self.after.at_study_height("B").outcome,
            **settings.limits_used(),
            "limit_source": settings.limit_source,
            "b_peak_ut": 1e6 * top.field,
            "b_peak_east_m": east,
            "b_peak_north_m": north,
            "b_peak_position": (site.own(top.place).round(site.axes.decimals) + 0.0).tolist(),
            "coordinates": site.description,
            "b_peak_without_loops_ut": 1e6 * self.before.peak(settings.height_m).field,
            "e_peak_kv_per_m": None if electric is None else electric / 1e3,
            "worst_place": worst.name if worst else None,
            "b_worst_place_ut": 1e6 * worst.b if worst else None,
            "places_over_limit": over if worst else None,
            "zone_height_m": settings.zone_height,
            "zone_reach_m": _reach(self.after.reach),
            "zone_reach_without_loops_m": _reach(self.before.reach),
            "governing_flow": self.after.governing_flow or None,
            "loop_names": [loop.name for loop in self.loops],
            "loop_currents_a": currents,
            "loop_loss_w": loss,
            **design.design_results(self.design),
            "warnings": self.warnings(),
        }
        return {key: found[key] for key in RESULTS}

    def places_csv(self) -> str:
        """The listed places in order of rank. A site in feet has its own coordinates last."""
        axes, rows = self.route.coordinates.axes, []
        in_feet = axes not in (METRES, DEGREES)
        position = (METRES if in_feet else axes).columns
        header = ["rank", "name", *position, "height_m", "b_ut", "b_without_loops_ut", "verdict"]
        header += ["governing_flow", *(axes.columns if in_feet else ())]
        for rank, (name, *own, height, b, without_loops, flow) in enumerate(self.places, 1):
            where = [round(value * axes.size, 6) for value in own] if in_feet else own
            fields = [float(f"{1e6 * field:.8g}") for field in (b, without_loops)]
            outcome = "exceeded" if self.after.is_over("B", b) else "met"
            rows.append([rank, name, *where, height, *fields, outcome, flow, *own][: len(header)])
        return "\N{BYTE ORDER MARK}" + csv_text(header, rows)  # by which Excel knows UTF-8

    def files(self) -> dict[str, str]:
        """The text of zone.dxf and places.csv, and of loops.csv if a design gives any loop."""
        scenario, site = self.after, self.route.coordinates
        title = f"{shown('B', scenario.limit, 12)} {at_height(scenario.height)}"
        outlines = [site.own(outline) for outline in scenario.zone.outlines]
        drawing = zone_dxf(
            outlines, scenario.height, title, self.names, self._own_points, site.axes
        )
        found = {"zone.dxf": drawing, "places.csv": self.places_csv()}
        return found | ({"loops.csv": self.design.csv} if self.design and self.design.csv else {})


def _reach(metres: float) -> float | None:
    return rounded_up(metres) if np.isfinite(metres) else None


def results(case: Parameters) -> Results:
    """The result keys of `your_site`."""
    return SiteStudy(case).results()


def summary(case: Parameters, results: Mapping[str, Any]) -> str:
    """The verdict, what was judged and the doubts, in sentences."""
    return " ".join(verdict_lines(results))


def site(route: str | Path, **parameters: object) -> Results:
    """The result keys of `your_site` for a route and any of that chapter's parameters."""
    return results(Parameters.read({"route": route, **parameters} | Parameters.implied(parameters)))
