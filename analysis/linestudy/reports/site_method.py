"""How a site is computed, and what its model assumes."""

from linestudy.site.cautions import sections
from linestudy.site.electric import ALLOWANCE
from linestudy.studies.site import SiteStudy

from . import loops
from .document import Block, Paragraph, ReportTable
from .method import (
    BONDED_SHIELDS,
    BOOK,
    EITHER_WAY,
    LIMITS,
    RESULTANT,
    STEADY,
    SURROUNDINGS,
    assumed,
)


def steps_of(study: SiteStudy) -> list[Block]:
    """The method, with only the steps that this site needs."""
    route = study.route
    field = (
        "Each conductor runs straight from station to station, or along a parabola where it sags. "
        "The Biot–Savart law is integrated along these paths in three dimensions, to 0.1 %, and "
        f"the fields of all conductors are added as vectors. {RESULTANT}"
    )
    steps = [Paragraph(field, "Magnetic field", [BOOK])]
    if any(section.passive for section in sections(route)):
        induced = (
            "The currents in bonded shields and earth wires are computed for each cross-section. "
            "Their mean, weighted by length, flows along the whole line. Any bonded length that "
            "the stations do not cover is taken to lie beyond the line's infinite ends."
        )
        steps.append(Paragraph(induced, "Induced currents", [BONDED_SHIELDS]))
    if route.soil:
        earth = (
            "The currents in the earth follow from Carson's integrals, for an infinite line along "
            "the nearest leg with the line's mean cross-section. Their field is added to that of "
            "the conductors. It is only an estimate near a bend or an end."
        )
        steps.append(Paragraph(earth, "Earth return"))
    if study.after.live:
        electric = (
            "Each span is taken as an infinite line at its least ground clearance, over level "
            f"ground that conducts, and {100 * ALLOWANCE:g} % is added for its curve. A listed "
            "place takes the worst of the nearby spans, each tried from its lowest height to its "
            "highest."
        )
        steps.append(Paragraph(electric, "Electric field", [BOOK]))
    if len(route.currents) > 1:
        steps.append(Paragraph(EITHER_WAY, "Load cases"))
    peak = (
        "The peak is searched for over the whole plane, and is not read from the map. The reach "
        "of the zone is the greatest distance from the limit's contour to the nearest centre "
        "line, rounded up to a centimetre."
    )
    steps.append(Paragraph(peak, "Peak and zone"))
    return [*steps, *loops.steps_of(study)]


def assumptions(study: SiteStudy) -> ReportTable:
    """What the model of this site assumes."""
    route = (
        "At a bend, the cross-section stands on the bisector. Beyond its first and last stations "
        "a line runs straight on to infinity, unless it is listed as stopping there. A doubt is "
        "stated if closing a gap between lines, or a loose end, would take the field over a limit."
    )
    earth = (
        "No current flows in the earth. A doubt is stated if such a current could take the field "
        "over the limit."
    )
    if soil := study.route.earthing.soil_ohm_m:
        earth = f"The soil is uniform, with a resistivity of {soil:g} Ω·m."
    ground = "It is level."
    if not study.route.ground.is_level:
        ground = (
            "It is linear between the rows of the route, and level across it and beyond its ends. "
            "The peak and the zone follow it. A place that gives its own ground stands on that."
        )
    rows = [("Route", route), ("Ground", ground), STEADY, ("Earth", earth), SURROUNDINGS]
    if any(wire.sags.any() for wire in study.route.wires):
        rows.append(("Sag", "It grows with the square of the length of a span."))
    if len(study.route.lines) > 1:
        rows.append(
            ("Lines", "One line induces no current in the shields or earth wires of another.")
        )
    if study.after.live:
        electric = (
            "The cross-sections do not bound it beside a bare conductor that comes down towards "
            "the ground, inside a sharp bend, or on a roof, a mast or a steep bank."
        )
        rows.append(("Electric field", electric))
    rows.append(LIMITS)
    if study.design and study.design.assumptions:
        rows.append(("Design", " ".join(study.design.assumptions)))
    return assumed(rows)
