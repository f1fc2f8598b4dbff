"""How each kind of study is computed and what it assumes, with the works that it rests on."""

from .. import __version__
from ..corridor.study import Study
from ..route.cautions import sections
from ..route.study import Study as Site
from .document import Block, Paragraph, Table
from .wording import exact, significant

BOOK = (
    f"The linefields developers, linefields, version {__version__}. Its book derives the "
    "equations, and compares the results with other programs and with measurements."
)
BONDED_SHIELDS = (
    "V. Yu. Rozov, O. O. Tkachenko, A. V. Yerisov and V. S. Grinchenko, “Analytical calculation "
    "of magnetic field of three-phase cable lines with two-point bonded shields” (in Russian)."
)
SINGLE_LOOP = (
    "V. Yu. Rozov, V. S. Grinchenko, A. V. Yerisov and P. N. Dobrodeyev, “Efficient shielding of "
    "three-phase cable line magnetic field by passive loop under limited thermal effect on power "
    "cables”, Electrical Engineering & Electromechanics, 2019, no. 6, pp. 50–54, "
    "doi:10.20998/2074-272X.2019.6.07."
)
LOOP_LENGTH = (
    "V. S. Grinchenko, “Length estimation for loop shielding system when decreasing cable line "
    "magnetic field” (in Ukrainian)."
)
SAG = (
    "I. V. Belitsyn and A. V. Makarov, “The influence of the sag of an overhead line's conductor "
    "on the parameters of the electromagnetic field” (in Russian; the title is translated)."
)
CARSON = (
    "J. R. Carson, “Wave propagation in overhead wires with ground return”, Bell System Technical "
    "Journal, vol. 5, 1926, pp. 539–554. Only its abstract was consulted; the program's integrals "
    "are derived independently."
)

RESULTANT = (
    "Currents and fields are phasors. Every field in this report is the resultant, that is, the "
    "root of the sum of the squares of its RMS components, which is what a meter with three axes "
    "reads."
)
INDUCED = (
    "The currents in shields and earth wires that are bonded at both ends, and in passive loops, "
    "follow from Kirchhoff's laws with the resistances and the self and mutual inductances of all "
    "conductors. Their fields are included."
)
EITHER_WAY = (
    "Where a circuit may carry power either way, every combination of directions is computed, "
    "and each result is the worst of them."
)
STEADY = (
    "Currents",
    "They are steady and sinusoidal, and as the inputs give them. Harmonics, faults and other "
    "sources of field nearby are not included.",
)
SURROUNDINGS = (
    "Surroundings",
    "The ground is level. Steel, pipes, buildings, trees and people are left out. They change "
    "the electric field much more than the magnetic field.",
)
LIMITS = (
    "Limits",
    "Each is compared with the resultant. Whether the stated rule is the one that binds this "
    "project is not part of the calculation.",
)


def assumed(rows: list[tuple[str, str]]) -> Table:
    """A table of assumptions."""
    return Table("", ("Subject", "What is assumed or left out"), rows)


STRAIGHT = (
    "Route",
    "It is straight and infinitely long. Bends, joint bays and towers are left out.",
)
#: What holds for every cross-section.
GENERAL_ASSUMPTIONS = assumed([STRAIGHT, STEADY, SURROUNDINGS, LIMITS])


def of_a_line(study: Study) -> list[Block]:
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
    if study.electric.peak:
        charges = (
            "The charges on the bare overhead conductors are those that give each its potential, "
            "with the ground as a perfect conductor (the method of images). A bundle is one "
            "conductor of equivalent radius, and earth wires are at zero potential."
        )
        steps.append(Paragraph(charges, "Electric field", [BOOK]))
    if line.passive:
        steps.append(Paragraph(INDUCED, "Induced currents", [BONDED_SHIELDS]))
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
        works = {"bonding": [BONDED_SHIELDS], "loop": [SINGLE_LOOP, LOOP_LENGTH]}
        cites = [work for one in study.measures for work in works.get(one.key, [])]
        steps.append(Paragraph(measures, "Mitigation measures", cites))
    return [*steps]


def _earth(study: Study) -> str:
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


def assumptions_of_a_line(study: Study) -> Table:
    """What the model of this line assumes."""
    conductors = study.line.conductors
    rows = [STRAIGHT, STEADY, ("Earth", _earth(study)), SURROUNDINGS]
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


def of_a_site(study: Site) -> list[Block]:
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
            "Their mean, weighted by length, flows along the whole line."
        )
        steps.append(Paragraph(induced, "Induced currents", [BONDED_SHIELDS]))
    if len(route.currents) > 1:
        steps.append(Paragraph(EITHER_WAY, "Load cases"))
    peak = (
        "The peak is searched for over the whole plane, and is not read from the map. The reach "
        "of the zone is the greatest distance from the limit's contour to the nearest centre "
        "line, rounded up to a centimetre."
    )
    steps.append(Paragraph(peak, "Peak and zone"))
    if study.loops:
        loops = (
            "The current in each loop follows from its resistance, and from the self and mutual "
            "inductances of the real paths of all loops and conductors. A steel core is a lumped "
            "inductance that couples a loop with one conductor."
        )
        steps.append(Paragraph(loops, "Passive loops", [SINGLE_LOOP]))
    if study.design and study.design.added:
        design = (
            "The corners and the cores are varied to find the least loss that meets the limit "
            "within the stated clearance, cover, trench width and temperature. The results are "
            "then computed afresh from the rounded dimensions."
        )
        steps.append(Paragraph(design, "Design"))
    return [*steps]


def assumptions_of_a_site(study: Site) -> Table:
    """What the model of this site assumes."""
    route = (
        "At a bend, the cross-section stands on the bisector. Beyond its first and last stations "
        "a line runs straight on to infinity, unless it is listed as stopping there."
    )
    earth = (
        "No current flows in the earth. A doubt is stated if such a current could take the field "
        "over the limit."
    )
    rows = [("Route", route), STEADY, ("Earth", earth), SURROUNDINGS]
    if any(wire.sags.any() for wire in study.route.wires):
        rows.append(("Sag", "It grows with the square of the length of a span."))
    if len(study.route.lines) > 1:
        rows.append(
            ("Lines", "One line induces no current in the shields or earth wires of another.")
        )
    rows += [
        ("Electric field", "It is not computed for a site with bare overhead conductors."),
        LIMITS,
    ]
    if study.design and study.design.assumptions:
        rows.append(("Design", " ".join(study.design.assumptions)))
    return assumed(rows)
