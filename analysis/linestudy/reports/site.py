"""The report on a site, and the parts of it that the chapter `your_site` shows."""

import math
from functools import partial

from linestudy.design import DesignParameters
from linestudy.judging.verdict import at_height, shown
from linestudy.site.cautions import sections
from linestudy.site.scenario import SiteScenario
from linestudy.studies.site import SiteStudy

from . import inputs, loops, site_method, site_tables
from . import summary as first_page
from .document import Block, Figure, Group, Paragraph, Report, Run, Section
from .figures import site as figures
from .wording import counted, exact, field, reach, without_folder

_NO_BAND = (
    "No uncertainty band is computed for a site. Every field is proportional to the currents, and "
    "close to a conductor it depends strongly on that conductor's position."
)
_BUILDS = (
    " The simulated builds of the design cover the errors in the loops' corners and cores, but not "
    "those in the cables' positions or currents."
)


def _condition(study: SiteStudy) -> str:
    if study.design and study.design.added:
        return "This result includes the passive loops designed here, which are yet to be built."
    return "This result includes the listed passive loops." if study.loops else ""


def _peak(study: SiteStudy) -> str:
    height, limit = study.after.height, study.after.limit
    top = study.after.peak(height)
    words = (
        f"The magnetic field {at_height(height)} peaks at {field('B', top.field, limit)} µT, at "
        f"{site_tables.position(study, top.place)}."
    )
    if study.loops:
        without = field("B", study.before.peak(height).field, limit)
        words += f" With no loop, its peak would be {without} µT."
    return words


def _extent(scenario: SiteScenario) -> str:
    if math.isinf(scenario.reach):
        return "out to kilometres from the line, which is too far to trace"
    if not scenario.zone.outlines:
        other = scenario.peaks_on_other_ground(scenario.height)
        return "nowhere over the ground of the route" if other else "nowhere"
    return f"up to {reach(scenario.reach)} m from the nearest centre line"


def _zone(study: SiteStudy) -> str:
    after = study.after
    words = f"The level of {shown('B', after.limit, 12)} {at_height(after.height)} is exceeded "
    words += f"{_extent(after)}."
    if study.loops:
        words += f" With no loop, it would be exceeded {_extent(study.before)}."
    if study.settings.limit_height is None:
        words += " As a limit, it applies only at the listed places."
    return words


def _findings(study: SiteStudy) -> list[Block]:
    paragraphs = {
        "Recommendation": study.recommendation(),
        "Peak": _peak(study),
        "Zone": f"{_zone(study)} {study.verdict.condition('peak-not-judged')}".strip(),
        "Places": first_page.over_the_limit(study.after),
        "Load": first_page.load(study.verdict),
    }
    return [Paragraph(text, lead) for lead, text in paragraphs.items() if text]


def summary(study: SiteStudy) -> Group:
    """The first page, with each doubt in full."""
    return first_page.for_the_notebook(study.verdict, _findings(study), _condition(study))


def places(study: SiteStudy) -> Block:
    """The listed places in order of rank."""
    return site_tables.places(study) if study.places else Paragraph("No places were listed.")


def _inputs(study: SiteStudy) -> list[Block]:
    settings, route = study.settings, study.route
    axes = (
        "Each line is a list of stations, and each station names a cross-section. In a "
        "cross-section, x points to the right as seen in the order of the stations. Heights are "
        f"measured from the ground, and currents are RMS values. {route.coordinates.description}"
    )
    caption = "The site, in plan and in elevation."
    blocks: list[Block] = [
        Paragraph(axes),
        Figure("layout", partial(figures.layout, study), caption),
    ]
    tables = [
        ("The stations", route.table),
        *(("A cross-section", section.table) for section in sections(route)),
        ("The places", study.places_table),
        ("The loops in place", study.loops_table),
    ]
    for title, table in tables:
        blocks += inputs.given(title, table, settings) if table else []
    omit = ["design_loop", *([] if study.design else DesignParameters.model_fields)]
    height = "Height of the plane above ground", f"{exact(settings.height_m)} m"
    return [*blocks, inputs.settings(settings, omit, {"height_m": height}), *inputs.rule(settings)]


def page(study: SiteStudy, run: Run) -> str:
    """The report, as one HTML file."""
    settings, route = study.settings, study.route
    caption = "The magnetic field in plan, with the contour of the limit."
    caption += " Places are numbered by rank." * bool(study.places)
    in_plan = [
        Figure("plan", partial(figures.plan, study), caption),
        Paragraph(f"{_peak(study)} {_zone(study)}"),
    ]
    at_places: list[Block] = []
    if study.places:
        caption = "The magnetic field at the places of the highest ranks."
        at_places = [places(study), Figure("ranking", partial(figures.ranking, study), caption)]
    across: list[Block] = [site_tables.against_distance(study)]
    if any(section.passive for section in sections(route)):
        across.append(site_tables.currents(study))
    designed = bool(study.design and study.design.added)
    parts = [
        first_page.cautions(study.verdict),
        Section("Inputs", _inputs(study)),
        Section("Zone", in_plan),
        Section("Field against distance", across),
        Section("Places", at_places),
        Section("Mitigation by passive loops", loops.blocks_of(study)),
        Section("Uncertainty", [Paragraph(_NO_BAND + _BUILDS * designed)]),
        Section("Method", site_method.steps_of(study)),
        Section("Assumptions", [site_method.assumptions(study)]),
        Section("Record of the calculation", inputs.record(run.provenance())),
    ]
    stations = counted(sum(len(line.stations) for line in route.lines), "station")
    subject = (
        f"A site with {counted(len(route.lines), 'line')} and {stations} at "
        f"{exact(settings.frequency_hz)} Hz"
    )
    subject += f", from {without_folder(route.table.source)}" if route.table else ""
    return Report(
        "Assessment of the magnetic field at a site",
        first_page.particulars(settings, subject),
        [*first_page.opening(study.verdict, _condition(study)), *_findings(study)],
        parts,
    ).html(run)
