"""A site set against its limit, without its loops and with them."""

from collections.abc import Iterator, Mapping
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
    Judgement,
    Requirement,
    Verdict,
    at_height,
    shown,
    verdict_lines,
)
from linestudy.section.zones.profiles import rounded_up
from linestudy.site import cautions
from linestudy.site.clearance import pieces_of, through_the_plane
from linestudy.site.model.loops import loop_currents, loop_losses
from linestudy.site.scenario import SiteScenario
from linestudy.site.survey.contour import WIDEST_MARGIN
from linestudy.site.survey.dxf import zone_dxf

from .site_settings import SiteSettings as Parameters

__all__ = ["RESULTS", "Parameters", "SiteStudy", "results", "site", "summary"]

_REACH = (
    "It is the largest distance in plan from the limit's contour to the nearest centre line, "
    "rounded up to a centimetre. It is zero if the limit is exceeded nowhere at that height, "
    "and none if the zone is too wide to trace."
)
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
    "b_peak_east_m": Quantity("East coordinate of that peak", unit="m"),
    "b_peak_north_m": Quantity("North coordinate of that peak", unit="m"),
    "b_peak_without_loops_ut": Quantity("Peak magnetic field with no loop", "B_{0,max}", "µT"),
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
#: Earth return is passed over where it changes the field by less than the map's own accuracy.
_NEGLIGIBLE = 1e-3


class SitePlaceFields(NamedTuple):
    """A listed place in map coordinates, with its field in T with every loop and with none."""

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
        table = self.places_table
        self.names: list[str] = table.names.tolist() if table else []
        self.points = self.route.local(table.points) if table else np.empty((0, 3))
        self.requirements = settings.requirements(with_places=bool(table))
        self.loops = list(self.loops_table.loops) if self.loops_table else []
        self.design = None
        if settings.design_loop:
            places = self.points if table else None
            self.design = design.design_loops(
                self.route, self.loops, settings, self.requirements, places
            )
            self.loops = list(self.design.loops)
        plane = settings.zone_height, settings.magnetic_limit
        #: The site with no loop, and with every loop. They are one object if there is no loop.
        self.before = SiteScenario(self.route, [], self.points, *plane)
        self.after = (
            SiteScenario(self.route, self.loops, self.points, *plane) if self.loops else self.before
        )

    @cached_property
    def places(self) -> list[SitePlaceFields]:
        """The listed places, the highest field first."""
        coordinates = self.places_table.points.tolist() if self.places_table else []
        fields = self.after.at_places.tolist(), self.before.at_places.tolist()
        columns = self.names, coordinates, *fields, self.after.flows(self.points)
        found = [
            SitePlaceFields(name, *at, *rest) for name, at, *rest in zip(*columns, strict=True)
        ]
        return sorted(found, key=lambda place: -float(f"{place.b:.9g}"))

    def _judged_points(self, requirement: Requirement) -> tuple[Real, Real]:
        """The local points that decide a magnetic requirement, and the field at them."""
        if requirement.height is None:
            return self.points, self.after.at_places
        top = self.after.peak(requirement.height)
        return np.array([[*top.place, requirement.height]]), np.array([top.field])

    @property
    def _overhead(self) -> bool:
        """Whether any conductor could make an electric field in the air."""
        return any(c.exposed and c.energised for w in self.route.wires for c in w.conductors)

    def _judge(self, requirement: Requirement) -> Judgement:
        if requirement.field == "E":
            if self._overhead:
                return Judgement(requirement, None, reason="a route gives only the magnetic field")
            return Judgement(requirement, 0.0)  # the soil and the shields screen it
        if requirement.height is not None:
            return Judgement(requirement, self.after.peak(requirement.height).field)
        if not self.places:
            return Judgement(requirement, None, reason="no places were listed")
        return Judgement(requirement, self.places[0].b, self.places[0].name)

    def _doubts(self) -> Iterator[str]:
        yield from cautions.doubts(self.route)
        for table in (self.places_table, self.loops_table, self.design):
            yield from table.doubts if table else ()
        yield from self.settings.limit_doubts(with_places=bool(self.places))
        if self._overhead and self.settings.electric_limit:
            yield (
                "There is a limit on the electric field, which a route does not give, and the "
                "route has bare overhead conductors. To settle this, judge their cross-section "
                "with linefields assess, and give this site its magnetic limit as a number."
            )
        for requirement in self.requirements:
            if requirement.field == "B" and requirement.limit:
                yield from self._model_doubts(requirement, requirement.limit)

    def _model_doubts(self, requirement: Requirement, limit: float) -> Iterator[str]:
        """What the model leaves out, if it could bring a field that is within its limit over it."""
        points, fields = self._judged_points(requirement)
        if not fields.size or fields.max() > limit:
            return
        if requirement.height is None:
            on_map, room = self.route.on_map(points), limit - fields
            yield from cautions.places_beyond_the_towers(self.route, self.names, on_map, room)
        else:
            yield from cautions.peaks_beyond_the_towers(self.route, requirement.height, limit)
        margin = cautions.earth_return_margin(self.route, points)
        tipping = (fields + margin > limit) & (margin > _NEGLIGIBLE * limit)
        if tipping.any():
            yield (
                "A route leaves out currents in the earth. In some soils they could add up to "
                f"{shown('B', margin[tipping].max(), 2)} {requirement.where}, which would pass "
                "the limit. To settle this, judge the nearest cross-section with linefields "
                "assess and --soil-ohm-m."
            )

    @cached_property
    def verdict(self) -> Verdict:
        """Each limit judged with every loop in place, and the doubts."""
        judgements = [self._judge(requirement) for requirement in self.requirements]
        return Verdict(judgements, self._doubts(), self.settings.limit_notes())

    @property
    def governing_flow(self) -> str:
        """The directions of flow that give the judged field; empty if they are all known."""
        points, fields = self._judged_points(self.requirements[0])
        return self.after.flows(points[[fields.argmax()]])[0] if fields.size else ""

    def warnings(self) -> list[str]:
        """What the reader should know before trusting the results, apart from the doubts."""
        found = list(cautions.warnings(self.route))
        for table in (self.places_table, self.loops_table):
            found += table.notes if table else []
        pieces = pieces_of(self.route, self.loops)
        for height in dict.fromkeys((self.settings.height_m, self.settings.zone_height)):
            if titles := through_the_plane(pieces, height):
                found.append(
                    f"The plane {at_height(height)} is pierced by {titles[0]}, so the peak at "
                    "that height is the field at a conductor's surface."
                )
        if not self.after.zone.traced:
            found.append(
                f"The limit is still exceeded {WIDEST_MARGIN / 1e3:g} km from the site, so its "
                "contour is not drawn."
            )
        return list(dict.fromkeys(found))

    def results(self) -> Results:
        """The chapter's result keys."""
        settings, worst = self.settings, self.places[0] if self.places else None
        top, limit = self.after.peak(settings.height_m), settings.magnetic_limit
        east, north = (self.route.on_map(top.place).round(2) + 0.0).tolist()
        currents, loss = [], 0.0
        if self.loops:
            currents = np.abs(loop_currents(self.route, self.loops)).max(axis=0).tolist()
            loss = float(loop_losses(self.route, self.loops).sum())
        found: Results = {
            **self.verdict.results(),
            "verdict": "met" if top.field <= limit else "exceeded",
            **settings.limits_used(),
            "limit_source": settings.limit_source,
            "b_peak_ut": 1e6 * top.field,
            "b_peak_east_m": east,
            "b_peak_north_m": north,
            "b_peak_without_loops_ut": 1e6 * self.before.peak(settings.height_m).field,
            "worst_place": worst.name if worst else None,
            "b_worst_place_ut": 1e6 * worst.b if worst else None,
            "places_over_limit": sum(place.b > limit for place in self.places) if worst else None,
            "zone_height_m": settings.zone_height,
            "zone_reach_m": _reach(self.after.reach),
            "zone_reach_without_loops_m": _reach(self.before.reach),
            "governing_flow": self.governing_flow or None,
            "loop_names": [loop.name for loop in self.loops],
            "loop_currents_a": currents,
            "loop_loss_w": loss,
            **design.design_results(self.design),
            "warnings": self.warnings(),
        }
        return {key: found[key] for key in RESULTS}

    def places_csv(self) -> str:
        """The listed places in order of rank."""
        limit = self.settings.magnetic_limit
        header = ("rank", "name", "east_m", "north_m", "height_m", "b_ut", "b_without_loops_ut")
        rows = []
        for rank, (*where, b, without_loops, flow) in enumerate(self.places, 1):
            fields = [float(f"{1e6 * field:.8g}") for field in (b, without_loops)]
            rows.append([rank, *where, *fields, "met" if b <= limit else "exceeded", flow])
        return csv_text((*header, "verdict", "governing_flow"), rows)

    def files(self) -> dict[str, str]:
        """The text of zone.dxf and places.csv, and of loops.csv if a design gives any loop."""
        scenario = self.after
        title = f"{shown('B', scenario.limit, 12)} {at_height(scenario.height)}"
        outlines = [self.route.on_map(outline) for outline in scenario.zone.outlines]
        drawing = zone_dxf(
            outlines, scenario.height, title, self.names, self.route.on_map(self.points)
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
