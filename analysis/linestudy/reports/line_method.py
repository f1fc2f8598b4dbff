"""How a cross-section is computed, and what its model assumes."""

from linestudy.studies.line import LineStudy

from .document import Block, Paragraph, ReportTable
from .method import (
    BONDED_SHIELDS,
    BOOK,
    CARSON,
    EITHER_WAY,
    LIMITS,
    LOOP_LENGTH,
    RESULTANT,
    SAG,
    SINGLE_LOOP,
    STEADY,
    SURROUNDINGS,
    assumed,
)
from .wording import exact, significant

_INDUCED = (
    "The currents in shields and earth wires that are bonded at both ends, and in passive loops, "
    "follow from Kirchhoff's laws with the resistances and the self and mutual inductances of all "
    "conductors. Their fields are included."
)
_STRAIGHT = (
    "Route",
    "It is straight and infinitely long. Bends, joint bays and towers are left out.",
)
#: What holds for every cross-section.
GENERAL_ASSUMPTIONS = assumed([_STRAIGHT, STEADY, SURROUNDINGS, LIMITS])


def steps_of(study: LineStudy) -> list[Block]:
    """The method, with only the steps that this line needs."""
    line = study.line
    field = (
        "A long, straight conductor with the current I makes the flux density B = μ₀I/(2πd) at "
        f"the distance d, and the fields of all conductors are added as vectors. {RESULTANT}"
    )
    steps = [Paragraph(field, "Magnetic field", [BOOK])]
    if line.half_span:
        sag = (
            "A sagging conductor is a parabola that repeats from span to span, and the "
            "Biot–Savart law is integrated along it. Profiles lie at mid-span, where the "
            "conductors are lowest. The zone and the field at each place are the largest along "
            "the span."
        )
        steps.append(Paragraph(sag, "Sag", [SAG]))
    if study.present.electric.peak:
        charges = (
            "The charges on the bare overhead conductors are those that give each its potential, "
            "with the ground as a perfect conductor (the method of images). A bundle is one "
            "conductor of equivalent radius, and earth wires are at zero potential."
        )
        steps.append(Paragraph(charges, "Electric field", [BOOK]))
    if line.passive:
        steps.append(Paragraph(_INDUCED, "Induced currents", [BONDED_SHIELDS]))
    if line.soil:
        earth = (
            "Current in the earth changes both the impedances and the magnetic field. It is "
            "computed with Carson's integral for overhead conductors and Pollaczek's for buried "
            f"ones. In this soil it acts as if it flowed {significant(line.soil.return_depth, 2)} "
            "m deep."
        )
        steps.append(Paragraph(earth, "Earth return", [CARSON]))
    if line.flows.distinct > 1:
        steps.append(Paragraph(EITHER_WAY, "Load cases"))
    zone = (
        "The zone is the part of the whole cross-section, above and below ground, in which the "
        "magnetic field exceeds its limit. Its edges are found by a search that needs no grid, "
        "and are rounded outwards to a centimetre."
    )
    steps.append(Paragraph(zone, "Zone"))
    if bands := study.uncertainty:
        sampling = (
            f"The calculation is repeated for {bands.samples} random sets of input errors (a Latin "
            f"hypercube with the seed {bands.seed}). The errors are independent and normally "
            "distributed. The band runs from the 5th to the 95th percentile of the results. The "
            "verdict uses the stated inputs and not the band."
        )
        steps.append(Paragraph(sampling, "Uncertainty"))
    if study.measures:
        measures = "Each measure is applied alone, and the changed line is judged in the same way."
        if any(one.key == "loop" for one in study.measures):
            measures += (
                " A loop is judged as a closed rectangle of its stated length, in the middle of "
                "the length that it protects."
            )
        works = {"bonding": [BONDED_SHIELDS], "loop": [SINGLE_LOOP, LOOP_LENGTH]}
        cites = [work for one in study.measures for work in works.get(one.key, [])]
        steps.append(Paragraph(measures, "Mitigation measures", cites))
    return [*steps]


def _earth(study: LineStudy) -> str:
    earthing = study.line.earthing
    if earthing.soil_ohm_m is None:
        return (
            "No resistivity was given for the soil, so no current flows in the earth. Several "
            "soils were tried as a check, and a doubt is stated if one would change the verdict."
        )
    words = f"The soil is uniform to a great depth, with {exact(earthing.soil_ohm_m)} Ω·m."
    if not any(c.bonding == "both_ends" for c in study.line.conductors):
        return words
    if earthing.earthing_ohm:
        return f"{words} Whatever is bonded at both ends has the stated earthing resistance."
    return f"{words} Whatever is bonded at both ends is at earth potential."


def assumptions(study: LineStudy) -> ReportTable:
    """What the model of this line assumes."""
    conductors = study.line.conductors
    rows = [_STRAIGHT, STEADY, ("Earth", _earth(study)), SURROUNDINGS]
    if any(c.shielded for c in conductors):
        shields = (
            "The current is uniform around each. Shields that are cross-bonded, or earthed at a "
            "single point, carry none. A shielded or buried cable has no electric field outside."
        )
        rows.append(("Shields", shields))
    if any(c.exposed and not (c.energised or c.loop) for c in conductors):
        rows.append(("Earth wires", "Only those that are bonded, or form a loop, carry current."))
    if study.line.half_span:
        rows.append(("Sag", "All spans are equal. Induced currents use the mean heights."))
    measures = "Their cost, and their effect on ampacity and insulation, are not checked."
    return assumed([*rows, LIMITS, ("Mitigation measures", measures)])
