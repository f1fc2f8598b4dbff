"""A site with one set of loops in place: its peaks, its zone and its field at the places."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linefields.fields.arrays import Real
from linefields.fields.phasors import resultant

from .model.loops import Loop, loop_segments
from .model.route import Route
from .survey.contour import TOLERANCE, Contour, contour, window
from .survey.plane import Peak, peak, site_box


class SiteScenario:
    """Fields are in T, the worst over the flow cases, and coordinates are local."""

    def __init__(
        self, route: Route, loops: Sequence[Loop], places: Real, height: float, limit: float
    ) -> None:
        self.route, self.loops, self.places = route, list(loops), places
        #: The plane and the level of the contour.
        self.height, self.limit = height, limit
        self.extra = loop_segments(route, loops)
        self._peaks: dict[float, Peak] = {}

    def field(self, points: Real) -> Real:
        """The field at points (P, 3)."""
        return self.route.worst_field(points, self.extra)

    def peak(self, height: float) -> Peak:
        """The true peak on the plane at this height."""
        if height not in self._peaks:
            self._peaks[height] = peak(self.route, height, self.extra)
        return self._peaks[height]

    @cached_property
    def at_places(self) -> Real:
        """The field at each listed place, in the table's order."""
        return self.field(self.places)

    def flows(self, points: Real) -> list[str]:
        """The flow case that governs at each point, in words; empty if there is only one."""
        if len(self.route.currents) == 1:
            return [""] * len(points)
        sizes = resultant(self.route.magnetic_field(points, self.extra))
        cases = np.argmax(sizes >= sizes.max(axis=0) * (1 - 1e-9), axis=0)  # the first of equals
        return [self.route.describe_flow(case) for case in cases]

    @cached_property
    def zone(self) -> Contour:
        """The contour of the limit. If it was traced, it is empty only if the limit is met."""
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
