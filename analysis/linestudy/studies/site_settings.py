"""The parameters of the chapter `your_site`, and the tables that they name."""

from pathlib import Path
from typing import Annotated, ClassVar, NamedTuple, Self

from pydantic import model_validator

from linefields.errors import InputError
from linefields.parameters import ChapterParameters, Number, within
from linefields.quantities import Quantity
from linestudy.design import DesignParameters
from linestudy.judging.limits import Limit
from linestudy.judging.project import Project, Text
from linestudy.section.settings import SoilParameters
from linestudy.site.clearance import along_the_plane, pieces_of
from linestudy.site.loops_table import LoopsTable, read_loops
from linestudy.site.model.route import Route
from linestudy.site.places_table import SitePlaces, read_places
from linestudy.site.route_table import example_file, locate
from linestudy.site.survey.plane import Plane
from linestudy.tables.parameters import Reading

#: A report lists every place, so a site takes fewer of them than `linefields points` does.
MAX_SITE_PLACES = 5000


class Inputs(NamedTuple):
    """A site's tables, read and checked against each other."""

    route: Route
    places: SitePlaces | None
    loops: LoopsTable | None


class _Tables(ChapterParameters):
    route: Annotated[Text, Quantity("Path of a route table, or the name of an example")] = (
        "joint_bay"
    )
    loops: Annotated[Text, Quantity("Table of passive loops that are in place")] = ""
    load_factor: Annotated[Number, Quantity("Factor on all currents")] = within(1.0, 0, 1000)
    crs: Annotated[
        Text,
        Quantity(
            "Coordinate system of the tables, such as EPSG:25832",
            note="Distances are then true on the ground, and the results come back in it.",
        ),
    ] = ""


class SiteSettings(Project, Reading, DesignParameters, Limit, SoilParameters, _Tables):
    """A route, the limit, and the loops. An example route brings its own places."""

    FILES: ClassVar[tuple[str, ...]] = ("route", "places", "loops", "preset_file")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self.inputs()
        return self

    def _route(self) -> Route:
        if not self.route:
            raise InputError("route: give the path of a route table, or the name of an example")
        return Route.read(
            self.route,
            frequency_hz=self.frequency_hz,
            encoding=self.encoding,
            sheet=self.sheet,
            column=self.column,
            ignore_column=self.ignore_column,
            load_factor=self.load_factor,
            crs=self.crs,
            soil_ohm_m=self.soil_ohm_m,
            earthing_ohm=self.earthing_ohm,
            bonded_length_m=self.bonded_length_m,
        )

    def inputs(self) -> Inputs:
        """Read the tables. Raises InputError if one is bad, or if they do not fit together."""
        route, files, options = self._route(), self.files(), self.read_options
        loops = read_loops(files["loops"], route, options) if self.loops else None
        pieces, places = pieces_of(route, loops.loops if loops else ()), None
        if "places" in files:
            places = read_places(files["places"], options, MAX_SITE_PLACES, route.coordinates)
            places.fit(route, pieces)
        for height in {self.height_m, self.zone_height}:
            if title := along_the_plane(pieces, route.ground, height):
                raise InputError(f"height_m: the plane at {height:g} m runs along inside {title}")
            Plane(route, height)  # which refuses a route that is too long to search
        return Inputs(route, places, loops)

    def files(self) -> dict[str, Path]:
        found = super().files() | {"route": locate(self.route)}
        if self.places:
            found["places"] = locate(self.places, "places")
        elif own := example_file(self.route, "places"):
            found["places"] = own
        if self.loops:
            found["loops"] = locate(self.loops, "loop")
        return found

    def companions(self) -> dict[str, dict[str, Path]]:
        table = self._route().table
        return {"route": table.files if table else {}}
