"""The examples, figures and solvers with which the chapter `your_site` teaches."""

from linestudy.site.loops_table import read_loops
from linestudy.site.model.loops import loop_currents
from linestudy.site.survey.plane import peak

from .loop_figures import loops_along_the_bay, margin_cost, taper_gain
from .loops import bay_design
from .loops import findings as loop_numbers
from .route_figures import bay, bay_profiles, piece, validity
from .routes import bay_route, bay_sections, deeper
from .routes import findings as route_numbers

__all__ = [
    "bay",
    "bay_design",
    "bay_profiles",
    "bay_route",
    "bay_sections",
    "deeper",
    "loop_currents",
    "loop_numbers",
    "loops_along_the_bay",
    "margin_cost",
    "peak",
    "piece",
    "read_loops",
    "route_numbers",
    "taper_gain",
    "validity",
]
