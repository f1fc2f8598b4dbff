"""A site with one set of loops in place: its peaks, its zone and its field at the places."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from linefields.fields.arrays import Real
from linefields.fields.phasors import resultant
from linestudy.judging.findings import Finding, InputPlace, note
from linestudy.judging.limits import Limit
from linestudy.judging.scenario import Scenario
from linestudy.judging.verdict import Kind, Requirement, at_height
from linestudy.section.model.voltages import no_voltage, without_voltage
from linestudy.section.zones.profiles import rounded_up

from . import cautions, towers
from .clearance import pieces_of, through_the_plane
from .electric import ElectricField
from .geometry import FAR
from .joints.defects import Mending, joint_findings, mendings
from .joints.pieces import Whole, as_whole
from .model.loops import Loop, loop_segments
from .model.route import Route, Segments
from .places_table import SitePlaces
from .survey.contour import TOLERANCE, WIDEST_MARGIN, Contour, contour, window
from .survey.plane import Peak, peak, site_box

#: The share by which the peak over the ground of the route may fall short of the true one.
_NEGLIGIBLE = 1e-3


class SiteScenario(Scenario):
    """A route with these loops, and what was found in them. Coordinates are local."""

    def __init__(
        self,
        route: Route,
        places: SitePlaces | None,
        limits: Limit,
        load_factor: float,
        loops: Sequence[Loop] = (),
        loop_findings: Sequence[Finding] = (),
    ) -> None:
        super().__init__(limits, places.names.tolist() if places else [], load_factor)
        self.route, self.loops = route, list(loops)
        self.points = places.located(route) if places else np.empty((0, 3))
        self._heights = places.points[:, 2] if places else np.empty(0)
        self._own_ground = places.own_ground(route) if places else np.empty((0, 3))
        self._table_findings = [*(places.findings if places else []), *loop_findings]
        #: The plane and the level of the contour.
        self.height, self.limit = limits.zone_height, limits.magnetic_limit
        self.extra = loop_segments(route, loops)
        self._peaks: dict[float, Peak] = {}

    def field(self, points: Real) -> Real:
        """The field at points (P, 3)."""
        return self.route.worst_field(points, self.extra)

    def peak(self, height: float) -> Peak:
        """The true peak at this height above the route's ground, or above a place's own."""
        if height not in self._peaks:
            top, points = (
                peak(self.route, height, self.extra),
                self._own_ground + np.array([0, 0, height]),
            )
            if len(points) and (fields := self.field(points)).max() > top.field * (1 + _NEGLIGIBLE):
                point = points[fields.argmax()]
                top = Peak(float(fields.max()), point[:2], float(point[2]))
            self._peaks[height] = top
        return self._peaks[height]

    def peaks_on_other_ground(self, height: float) -> bool:
        """Whether the peak lies above a listed place's own ground, which the map does not show."""
        top = self.peak(height)
        return bool(abs(self.route.ground.flattened(top.point)[2] - height) > 1e-6)

    def highest_at(self, height: float, kind: Kind) -> float:
        if kind == "B":
            return self.peak(height).field
        points = self._own_ground + np.array([0, 0, height])
        on_own_ground = self._electric.by_line(points, np.full(len(points), height))
        return max(self._electric.peak(height), float(on_own_ground.max(initial=0)))

    @cached_property
    def _b_at_places(self) -> Real:
        return self.field(self.points)

    @cached_property
    def _electric(self) -> ElectricField:
        return ElectricField(self.route)

    def at_places(self, kind: Kind) -> Real:
        if kind == "B":
            return self._b_at_places
        return np.asarray(self._electric.by_line(self.points, self._heights).max(axis=0, initial=0))

    @property
    def live(self) -> bool:
        """Whether any bare conductor has a voltage, and so makes an electric field."""
        return bool(self._electric.lines)

    @property
    def why_no_electric_field(self) -> str:
        unknown = not self.live and without_voltage(cautions.sections(self.route))
        return "the table gives no voltage" if unknown else ""

    def flows(self, points: Real) -> list[str]:
        """The flow case that governs at each point, in words; empty if there is only one."""
        if len(self.route.currents) == 1:
            return [""] * len(points)
        sizes = resultant(self.route.magnetic_field(points, self.extra))
        cases = np.argmax(sizes >= sizes.max(axis=0) * (1 - 1e-9), axis=0)  # the first of equals
        return [self.route.describe_flow(case) for case in cases]

    @cached_property
    def zone(self) -> Contour:
        """The contour of the limit. If it was traced, it is empty only if the limit is met.

        It is drawn over the route's ground, and so misses an excess over a place's own.
        """
        box, top = window(self.route, self.height, self.limit, self.extra), self.peak(self.height)
        if box is None:
            return Contour([], site_box(self.route, self.extra), traced=False)
        if top.field <= self.limit:
            return Contour([], box)
        plane = self.route, self.height, self.limit, self.extra
        if (found := contour(*plane, box, top.place)).outlines:
            return found
        # The field passes the limit only far out along an infinite end.
        wider = np.array([np.minimum(box[0], top.place - 1), np.maximum(box[1], top.place + 1)])
        return contour(*plane, wider, top.place)

    @cached_property
    def reach(self) -> float:
        """The largest distance in plan from the contour to the nearest centre line, in m.

        It is infinite if the zone is too wide to trace.
        """
        if not self.zone.outlines:
            return 0.0 if self.zone.traced else np.inf
        vertices, lines = np.vstack(self.zone.outlines), self.route.lines
        nearest = np.min([self.route.distance_from(line.name, vertices) for line in lines], axis=0)
        return float(nearest.max()) + TOLERANCE  # it may bulge so far between vertices

    def zone_extent(self) -> str:
        if not 0 < self.reach < np.inf:
            return ""
        distance = f"{rounded_up(self.reach):.2f} m from the nearest centre line"
        return f"{distance}, {at_height(self.height)}"

    def _judged_points(self, requirement: Requirement) -> tuple[Real, Real]:
        """The points that decide a magnetic requirement, and the field at them."""
        if requirement.height is None:
            return self.points, self._b_at_places
        top = self.peak(requirement.height)
        return top.point[None], np.array([top.field])

    @property
    def governing_flow(self) -> str:
        points, fields = self._judged_points(self.requirements[0])
        return self.flows(points[[fields.argmax()]])[0] if fields.size else ""

    def input_findings(self) -> list[Finding]:
        return [*cautions.route_findings(self.route, self._whole.route), *self._table_findings]

    def model_doubts(self) -> Iterator[Finding]:
        yield from self._electric_doubts()
        yield from (replace(one, severity="doubt") for one in self._tipping_joints)
        for requirement, limit in self._kept_limits:
            yield from self._left_out(requirement, limit)

    @property
    def _kept_limits(self) -> list[tuple[Requirement, float]]:
        """The magnetic limits that the field is within, each with its value for the model."""
        kept = (one.requirement for one in self.magnetic if one.outcome == "met")
        return [(one, one.model_limit) for one in kept if one.model_limit]

    def _electric_doubts(self) -> Iterator[Finding]:
        if not self.limits.electric_limit:
            return
        if circuits := without_voltage(cautions.sections(self.route)):
            yield no_voltage(circuits)
        for requirement in (one for one in self.requirements if one.field == "E"):
            if self.judge(requirement).outcome == "met":
                yield from self._electric.overlap_doubts(requirement, self.points, self._heights)

    def _excess(
        self,
        route: Route,
        extra: Segments | None,
        requirement: Requirement,
        places: Real | None = None,
    ) -> Real | None:
        """The worst point at which another version of this site is over a limit, if it is."""
        points = self.points if places is None else places
        if (height := requirement.height) is not None:
            points = np.vstack(
                [peak(route, height, extra).point, self._own_ground + np.array([0, 0, height])]
            )
        fields = requirement.load_scale * route.worst_field(points, extra)
        return (
            np.asarray(points[fields.argmax()])
            if requirement.is_exceeded_by(fields.max())
            else None
        )

    def _places_to_try(self, mending: Mending) -> list[Real]:
        """The places, and also as they would lie if a loose end were taken on over their ground."""
        if not (mending.loose and self.route.has_ground):
            return [self.points]
        moved = cautions.as_if_followed(mending.extended(), self.points, self._heights)
        return [self.points, moved]

    @cached_property
    def _tipping_joints(self) -> list[Finding]:
        """The defects of joints whose closing would take the field over a limit."""
        found = []
        for requirement, _ in self._kept_limits:
            watched = self.points if requirement.height is None else self._own_ground
            for mending in mendings(self.route, watched):
                loops = loop_segments(mending.route, self.loops)
                extra = mending.extra.joined(loops) if mending.extra else loops
                places = np.vstack(self._places_to_try(mending))
                if (point := self._excess(mending.route, extra, requirement, places)) is not None:
                    found += [defect.finding for defect in mending.to_blame(point)]
        return list(dict.fromkeys([*found, *self._electric_joints()]))

    def _electric_joints(self) -> Iterator[Finding]:
        """The same for the electric field at the places. Its peak is that of a span anyway."""
        at_places = (one for one in self.requirements if one.field == "E" and one.height is None)
        for requirement in (one for one in at_places if self.judge(one).outcome == "met"):
            for mending in mendings(self.route, self.points):
                field, tried = ElectricField(mending.extended()), self._places_to_try(mending)
                fields = np.vstack([field.by_line(points, self._heights) for points in tried])
                worst = fields.max(axis=0, initial=0)
                if requirement.is_exceeded_by(worst.max()):
                    blamed = mending.to_blame(self.points[worst.argmax()])
                    yield from (defect.finding for defect in blamed)

    @cached_property
    def _whole(self) -> Whole:
        return as_whole(self.route)

    def _left_out(self, requirement: Requirement, limit: float) -> Iterator[Finding]:
        """What the model leaves out, if it could bring a field that is within its limit over it."""
        route, (points, fields) = self.route, self._judged_points(requirement)
        if requirement.height is None:
            room = limit - fields
            yield from cautions.places_beyond_the_towers(route, self.place_names, points, room)
            names, heights = self.place_names, self._heights
            yield from cautions.places_off_the_profile(route, names, points, heights, room)
        else:
            yield from cautions.peaks_beyond_the_towers(route, requirement.height, limit)
        whole, seams = self._whole
        yield from towers.short_spans(whole, points, fields, limit, requirement.height)
        yield from cautions.earth_return(whole, points, limit - fields, requirement)
        if cautions.lacks_bonded_length(route):
            long = route.with_lines(route.lines, bonded_length=FAR)
            if self._excess(long, loop_segments(long, self.loops), requirement) is not None:
                yield cautions.unknown_bonded_length(requirement)
        bonded = [seam for seam in seams if all(one.section.passive for one in seam)]
        if bonded and any(map(cautions.has_varying_induction, whole.lines)):
            long = whole.with_lines(whole.lines, route.earthing.bonded_length_m or FAR)
            if self._excess(long, self.extra, requirement) is not None:
                yield cautions.bonded_in_pieces(bonded)

    def model_notes(self) -> Iterator[Finding]:
        yield from (one for one in joint_findings(self.route) if one not in self._tipping_joints)
        pieces = pieces_of(self.route, self.loops)
        for height in dict.fromkeys((self.limits.height_m, self.height)):
            if titles := through_the_plane(pieces, self.route.ground, height):
                yield note(
                    "plane-pierced",
                    f"the plane {at_height(height)} is pierced by {titles[0]}, so the peak at "
                    "that height is the field at a conductor's surface",
                    place=InputPlace(parameter="height_m"),
                )
            if self.peaks_on_other_ground(height):
                yield note(
                    "peak-on-other-ground",
                    f"the peak {at_height(height)} lies above the ground of a listed place. The "
                    "map and the contour follow the ground of the route, and do not show it",
                )
        if not self.zone.traced:
            yield note(
                "zone-too-wide",
                f"the limit is still exceeded {WIDEST_MARGIN / 1e3:g} km from the site, so its "
                "contour is not drawn",
            )
