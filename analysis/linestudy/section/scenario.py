"""One line, as it is or after a mitigation measure, set against the limits."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Real, points_at
from linestudy.judging.findings import Finding, InputPlace, doubt
from linestudy.judging.scenario import Scenario
from linestudy.judging.verdict import Kind, Requirement, at_height

from .earth_doubt import earth_doubt, earth_variants
from .model.corridor import Corridor
from .model.voltages import no_voltage, without_voltage
from .settings import LineSettings
from .table.conductor import Conductor
from .table.places import SectionPlaces
from .uncertainty.bands import Band, Uncertainty
from .zones.profiles import Exposure, Profile, along_span, centre_of, rounded_up
from .zones.zone import Zone, zone

#: A field this many times its limit is taken to be over it, whatever the earth does.
_FAR_OVER = 2.0


class SectionPlaceFields(NamedTuple):
    """The fields at a listed place in T and V/m, each the highest along the span."""

    name: str
    x: float
    height: float
    b: float
    e: float
    #: The directions of flow that give this B; empty if the line has only one case.
    flow: str
    #: How far from mid-span B is highest, in m.
    z: float


class SectionScenario(Scenario):
    """A cross-section, with the places of a table and the house."""

    key, title, description, added_loss = "", "As it is", "", 0.0

    def __init__(
        self, line: Corridor, settings: LineSettings, places_table: SectionPlaces | None
    ) -> None:
        self.line, self.settings, self.places_table = line, settings, places_table
        self.listed = [*(places_table.places if places_table else []), *settings.house]
        super().__init__(settings, [place.name for place in self.listed], settings.load_factor)
        self._profiles: dict[tuple[float, Kind], Profile] = {}
        self._along_span: dict[Kind, tuple[Real, Real]] = {}

    def with_line(self, line: Corridor) -> "SectionScenario":
        """Another line against the same limits."""
        return SectionScenario(line, self.settings, self.places_table)

    def with_conductors(self, conductors: Iterable[Conductor]) -> "SectionScenario":
        """Other conductors under the same conditions."""
        return self.with_line(self.line.with_conductors(conductors))

    def profile(self, height: float, kind: Kind = "B") -> Profile:
        """The field at a height."""
        if (height, kind) not in self._profiles:
            self._profiles[height, kind] = Profile(self.line, height, kind)
        return self._profiles[height, kind]

    def highest_at(self, height: float, kind: Kind) -> float:
        return self.profile(height, kind).peak if kind == "B" or self.live else 0.0

    def across(self, x: Real, height: float, kind: Kind) -> Real:
        """A field as it is judged, at these places on a profile."""
        return self.profile(height, kind).at(x)

    def highest_judged(self, kind: Kind) -> float:
        """The highest field where its main limit is judged, or else the peak of the profile."""
        height = next(one.height for one in self.requirements if one.field == kind)
        found = [float(self.at_places(kind).max())] if self.listed else []
        if height is not None or not found:
            found.append(
                self.highest_at(self.settings.height_m if height is None else height, kind)
            )
        return max(found)

    @cached_property
    def to_lower(self) -> list[Kind]:
        """The fields that are over a limit, or else B. Mitigation is about these."""
        over = [one.requirement.field for one in self.judgements() if one.outcome == "exceeded"]
        return list(dict.fromkeys(over)) or ["B"]

    def exposure_at(self, height: float, limit: float) -> Exposure:
        """B at any height, set against a limit in T."""
        return self.profile(height).against(limit)

    @cached_property
    def centre(self) -> float:
        """Midway between the outermost energised conductors, in m."""
        return centre_of(self.line)

    @cached_property
    def electric(self) -> Exposure:
        """E at the height of the profile, set against its limit if it has one."""
        if not self.live:
            return Exposure(0.0, self.centre, [])
        profile = self.profile(self.settings.height_m, "E")
        return profile.against(self.settings.electric_limit or np.inf)

    @cached_property
    def exposure(self) -> Exposure:
        """B at the height of the profile, set against its limit."""
        return self.exposure_at(self.settings.height_m, self.settings.magnetic_limit)

    @cached_property
    def at_house(self) -> float | None:
        """B at the house in T, at mid-span."""
        if (house := self.settings.house_x_m) is None:
            return None
        return float(self.line.worst_field(points_at(house, self.settings.height_m)).field[0])

    @cached_property
    def zone(self) -> Zone | None:
        """Where B exceeds its limit, at any height."""
        return zone(self.line, self.settings.magnetic_limit)

    def zone_extent(self) -> str:
        if self.zone is None:
            return ""
        left, right = map(rounded_up, self.zone.distances(self.centre))
        return f"{left:.2f} m to the left and {right:.2f} m to the right of the line's centre"

    @property
    def live(self) -> bool:
        """Whether any bare conductor has a voltage, and so makes an electric field."""
        return any(c.potential for c in self.line.charged)

    @cached_property
    def without_voltage(self) -> str:
        """In words, the bare circuits that carry current but have no voltage, not even a 0."""
        return without_voltage([self.line])

    @property
    def why_no_electric_field(self) -> str:
        return "the table gives no voltage" if not self.live and self.without_voltage else ""

    @cached_property
    def points(self) -> Real:
        """(x, y) of each listed place, in m."""
        return np.array([(place.x, place.height) for place in self.listed]).reshape(-1, 2)

    def worst_points(self, kind: Kind) -> tuple[Real, Real]:
        """For each listed place in turn, its worst point along the span and the field there."""
        if kind not in self._along_span:
            self._along_span[kind] = along_span(self.line, self.points, kind)
        return self._along_span[kind]

    def at_places(self, kind: Kind) -> Real:
        return self.worst_points(kind)[1]

    @cached_property
    def places(self) -> list[SectionPlaceFields]:
        """The listed places, from the highest B to the lowest."""
        if not self.listed:
            return []
        (points, b), (_, e) = self.worst_points("B"), self.worst_points("E")
        flows = self.flows_at(points)
        found = [
            SectionPlaceFields(
                place.name,
                place.x,
                place.height,
                float(b[i]),
                float(e[i]),
                flows[i],
                float(points[i, 2]),
            )
            for i, place in enumerate(self.listed)
        ]
        # Equal fields, as at mirrored places, keep the table's order whatever the rounding.
        return sorted(found, key=lambda one: -float(f"{one.b:.9g}"))

    def flows_at(self, points: Real) -> list[str]:
        """For each point, the directions of flow that give the highest B there."""
        return [self.line.flow_cases[case].label for case in self.line.worst_field(points).case]

    @cached_property
    def governing(self) -> tuple[float, Real]:
        """The highest B in T where the magnetic limit is judged, and its point (x, y, z).

        If that limit applies only at places and none is listed, this is the peak of the profile.
        """
        height = self.settings.limit_height
        found: list[tuple[float, Real]] = []
        if self.listed:
            points, values = self.worst_points("B")
            found.append((float(values.max()), points[values.argmax()]))
        if height is not None or not found:
            height = self.settings.height_m if height is None else height
            profile = self.profile(height)
            found.append((profile.peak, np.array([profile.peak_x, profile.height, 0])))
        return max(found, key=lambda one: one[0])

    @cached_property
    def governing_flow(self) -> str:
        if self.line.flows.distinct == 1:
            return ""
        return self.flows_at(self.governing[1][None])[0]

    @property
    def zone_flow(self) -> str:
        """The directions that give the zone's greater reach; empty if they cannot matter."""
        if self.line.flows.distinct == 1 or self.zone is None:
            return ""
        side = int(np.argmax(np.round(self.zone.distances(self.centre), 4)))
        return self.flows_at(self.zone.extremes[[side]])[0]

    @property
    def judged_height(self) -> float:
        """Where the magnetic limit is judged in m, or the profile's height if only at places."""
        height = self.settings.limit_height
        return self.settings.height_m if height is None else height

    @cached_property
    def uncertainty(self) -> Uncertainty | None:
        """The bands of B. Its peak is at `judged_height`; its places follow `places`."""
        settings, zone = self.settings, self.zone
        if not settings.samples:
            return None
        return Uncertainty(
            self.line,
            height=self.profile(self.judged_height).height,
            limit=settings.magnetic_limit,
            places=[(place.x, place.height, place.z) for place in self.places],
            zone=(*zone.distances(self.centre), zone.top) if zone else None,
            tolerances=settings.tolerances,
            samples=settings.samples,
            seed=settings.seed,
        )

    @property
    def governing_band(self) -> Band[float] | None:
        """The band of B at the point that decides the magnetic limit."""
        if (bands := self.uncertainty) is None:
            return None
        at_places = bands.places[:1]
        on_profile = [] if at_places and self.settings.limit_height is None else [bands.peak]
        return max([*on_profile, *at_places], key=lambda band: band.nominal)

    def band(self, requirement: Requirement) -> tuple[float, float] | None:
        kind, height, bands = requirement.field, requirement.height, self.uncertainty
        if bands is None:
            return None
        if height is None:
            found = bands.places if kind == "B" else bands.at(self.worst_points(kind)[0], kind)
        elif (kind, height) == ("B", self.judged_height):
            found = [bands.peak]
        else:
            found = [bands.peak_at(height, kind=kind)]
        # With the errors, another place may be the highest.
        return max(one.low for one in found), max(one.high for one in found)

    def input_findings(self) -> list[Finding]:
        return [*self.line.findings, *(self.places_table.findings if self.places_table else [])]

    def model_doubts(self) -> Iterator[Finding]:
        if self.settings.electric_limit and (names := self.without_voltage):
            yield no_voltage(names)
        yield from self._below_ground_doubts()
        heights = {one.height for one in self.requirements if one.limit}
        sagging = [c.lowest for c in self.line.conductors if c.sag and c.energised]
        lowest = min(sagging, default=np.inf)
        if above := sorted(h for h in heights if h is not None and h > lowest):
            yield doubt(
                "profile-above-sag",
                f"the profile {at_height(above[-1])} is at mid-span, where a conductor sags to "
                f"{lowest:g} m, so the field at that height may be higher nearer the towers",
                "keep --height-m below the conductors and list the higher places with --places, "
                "which judges each along the whole span",
                InputPlace(parameter="height_m"),
            )
        yield from self._earth_doubts

    def _below_ground_doubts(self) -> Iterator[Finding]:
        """A doubt if E is judged below ground level, where the model has none."""
        if (
            not (self.settings.electric_limit and self.live)
            or self.settings.below_ground == "indoors"
        ):
            return
        heights = [one.height for one in self.requirements if one.field == "E"]
        below = [at_height(height) for height in heights if height is not None and height < 0]
        names = [place.name for place in self.listed if place.height < 0]
        if names:
            others = f" and {len(names) - 1} more of the places" * (len(names) > 1)
            below.append(f"at “{names[0]}”{others}")
        if below:
            yield doubt(
                "place-below-ground",
                f"the electric field {' and '.join(below)} was taken as zero, because that is "
                "below ground level. This holds in a cellar, but not on open ground further down "
                "a slope",
                "give --below-ground indoors if all of them are cellars or tunnels. Assess open "
                "ground by itself, with the heights of the places and of the conductors measured "
                "from that ground",
                InputPlace(parameter="below_ground"),
            )

    @cached_property
    def _earth_doubts(self) -> list[Finding]:
        """A doubt, if some soil or some bonding of the earth wires takes B across a limit."""
        share = max(one.share for one in self.magnetic)
        if not 0 < share < _FAR_OVER:
            return []
        margin = min((1 - one.share) * (one.requirement.model_limit or 0) for one in self.magnetic)
        for variant, bonded in earth_variants(self.line, margin):
            rough = self._rough_share(variant)
            surely_the_same = rough > 1 if share > 1 else rough < 0.98
            if surely_the_same:
                continue
            worst = max(self.with_line(variant).magnetic, key=lambda one: one.share)
            if (share > 1) != (worst.share > 1):
                return [earth_doubt(self.line, variant, bonded, worst)]
        return []

    def _rough_share(self, variant: Corridor) -> float:
        """A variant's B as a fraction of its limit, at points that were chosen for this line.

        It is never too high, and the spacing of the points keeps it within about 1 % of the truth.
        """
        points, limits = [], []
        for one in (judgement.requirement for judgement in self.magnetic if judgement.value):
            if one.height is None:
                points.append(self.worst_points("B")[0])
            else:
                profile = self.profile(one.height)
                points.append(points_at(profile.near, profile.height, 0))
            limits.append(np.full(len(points[-1]), one.model_limit))
        return float((variant.worst_field(np.vstack(points)).field / np.concatenate(limits)).max())
