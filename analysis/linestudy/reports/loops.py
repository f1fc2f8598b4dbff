"""What a report says about the loops of a site, whether they were given or designed."""

from functools import partial

import numpy as np

from linestudy.design import BuiltLoop, Design
from linestudy.design.confirmation import REQUIRED
from linestudy.design.results import BEARINGS, NOT_CLEARED
from linestudy.site.model.loops import loop_currents, loop_losses
from linestudy.studies.site import SiteStudy

from .document import Block, Figure, Group, Numeral, Paragraph, ReportTable, VerdictCell
from .figures.loops import drawing
from .method import SINGLE_LOOP
from .wording import (
    MEETS,
    NONE,
    capital,
    exact,
    field,
    fixed,
    one_line,
    reach,
    significant,
)


def _caveat(study: SiteStudy) -> str:
    design, sentences = study.design, []
    if design and design.added:
        sentences.append("The result depends on building within the stated tolerances.")
    elif any(loop.cores for loop in study.loops):
        sentences.append(
            "The result depends on the cores' stated inductances and on the phase order."
        )
    if study.after.outcome == "undecided":
        sentences.append("The doubts apply to this result too.")
    return " ".join([*sentences, "The heat of a loop lowers the ampacity of the cables near it."])


def comparison(study: SiteStudy) -> ReportTable:
    """The site with its loops and without, the better first, each with its caveat."""
    limit, rows = study.settings.magnetic_limit, []
    loss = significant(float(loop_losses(study.route, study.loops).sum()), 3)
    options = [
        ("With the loops" if len(study.loops) > 1 else "With the loop", study.after, loss),
        ("With no loop", study.before, NONE),
    ]
    for title, scenario, lost in options:
        judged = [one.value for one in scenario.magnetic if one.requirement.limit == limit]
        highest = max((value for value in judged if value is not None), default=np.nan)
        cells = VerdictCell(MEETS[scenario.outcome]), field("B", highest, limit)
        caveat = _caveat(study) if scenario.loops else ""
        rank = list(MEETS).index(scenario.outcome), highest
        rows.append((rank, [title, *cells, reach(scenario.reach), lost, caveat]))
    header = ("Option, by rank", "Meets the limits", "Highest B, µT", "Reach of the zone, m")
    caption = "The site with and without loops. B is the highest field where the limit is judged."
    ranked = [row for _, row in sorted(rows, key=lambda one: one[0])]
    return ReportTable(caption, (*header, "Loss, W", "Caveat"), ranked)


def in_place(study: SiteStudy) -> ReportTable:
    """Every loop in place, with its current and its loss."""
    designed = {one.loop.name for one in study.design.added} if study.design else set()
    amperes = np.abs(loop_currents(study.route, study.loops)).max(axis=0)
    losses = loop_losses(study.route, study.loops)
    rows = [
        (
            one_line(loop.name),
            "designed" if loop.name in designed else "given",
            *(fixed(loop.length, 1), Numeral(len(loop.cores))),
            *(significant(current), significant(loss, 3)),
        )
        for loop, current, loss in zip(study.loops, amperes, losses, strict=True)
    ]
    header = ("Loop", "Origin", "Length without leads, m", "Cores", "Current, A", "Loss, W")
    return ReportTable("The passive loops.", header, rows)


def corners(built: BuiltLoop) -> ReportTable:
    """Where to lay a designed loop."""
    loop, axes = built.loop, built.bay.route.coordinates.axes
    decimals = (3, 3, 3, axes.decimals + 1, axes.decimals + 1)
    rows = [
        (Numeral(number), *map(fixed, values, decimals)) for number, *values in built.corner_rows()
    ]
    header = (
        "Corner",
        "Along the line, m",
        "Across the line, m",
        "Height, m",
        *(f"{capital(name)}, {axes.symbol}" for name in axes.names),
    )
    caption = (
        f"The corners of loop {loop.name}, in order. Its conductor has a diameter of "
        f"{exact(1e3 * loop.diameters[0])} mm and a resistance of "
        f"{exact(1e3 * loop.resistances[0])} Ω/km. Its leads and joints add "
        f"{significant(1e3 * loop.extra_resistance, 3)} mΩ and "
        f"{significant(1e6 * loop.extra_inductance, 3)} µH."
    )
    return ReportTable(caption, header, rows)


def cores(built: BuiltLoop) -> ReportTable:
    """The cores of a designed loop."""
    rows = [
        (
            Numeral(core.corner),
            f"{one_line(core.conductor)}\n{capital(core.position)}. Its current {core.phase}."
            + " The cables may have to be spread to make room for the core." * (not core.fits),
            *(capital(core.direction), exact(1e6 * abs(core.inductance))),
            *(fixed(1e4 * core.steel.area, 0), fixed(1e3 * core.steel.window, 0)),
            *(fixed(1e3 * core.steel.gap), fixed(core.lead)),
        )
        for core in built.cores
    ]
    header = (
        *("Corner", "On cable", "The loop passes", "Inductance, µH", "Steel area, cm²"),
        *("Window, mm", "Air gap, mm", "Leads, m"),
    )
    caption = (
        f"The cores of loop {built.loop.name}. Each is a split ring of square cross-section, and "
        "its air gap is the sum of two equal ones. The window is its inner diameter. Its two "
        "leads are to be twisted together."
    )
    return ReportTable(caption, header, rows)


def _for_building(design: Design) -> list[Block]:
    """A drawing, the tables and the test of each designed loop."""
    blocks: list[Block] = []
    if design.phase_order:
        blocks.append(Paragraph(f"{design.phase_order} {BEARINGS}", "Phase order"))
    for index, (built, test) in enumerate(zip(design.added, design.tests, strict=True)):
        caption = f"Loop {built.loop.name}, with its dimensions."
        blocks += [
            Paragraph(f"{built.shape} {built.conductor}", "Shape and conductor"),
            Figure(f"loop_{index + 1}", partial(drawing, design, index), caption),
            corners(built),
            cores(built) if built.cores else Paragraph("It needs no cores."),
            Paragraph(test.text, "Commissioning"),
        ]
    return blocks


def blocks_of(study: SiteStudy) -> list[Block]:
    """The loops and their effect, and all that is needed to build the designed ones."""
    design, blocks = study.design, list[Block]()
    if design:
        withheld = design.added and study.after.outcome != "met"
        blocks.append(Paragraph(design.outcome + f" {NOT_CLEARED}" * bool(withheld), "Design"))
    if study.loops:
        blocks += [comparison(study), in_place(study)]
    return blocks + (_for_building(design) if design else [])


def loops(study: SiteStudy) -> Group | None:
    """The loops and their effect, if there are any. The chapter shows their drawings itself."""
    blocks = [block for block in blocks_of(study) if not isinstance(block, Figure)]
    return Group(blocks) if blocks else None


def steps_of(study: SiteStudy) -> list[Block]:
    """How the loops are computed and designed."""
    steps: list[Block] = []
    if study.loops:
        loops = (
            "The current in each loop follows from its resistance, and from the self and mutual "
            "inductances of the real paths of all loops and conductors. A steel core is a lumped "
            "inductance that couples a loop with one conductor. Leads and joints are lumped "
            "series elements, where the loop has them."
        )
        steps.append(Paragraph(loops, "Passive loops", [SINGLE_LOOP]))
    if study.design and study.design.added:
        design = (
            "The corners and the cores are varied to find the least loss within the stated "
            "clearance, cover, trench width and temperature. The field is held below the limit in "
            "every direction of flow and with any one circuit switched off, with room for currents "
            "in the earth and for the tolerances. The results are then computed afresh from the "
            "rounded dimensions, and so are new builds with random errors. These must show, with "
            f"95 % confidence, that at least {100 * REQUIRED:g} % of builds stay within the limit."
        )
        steps.append(Paragraph(design, "Design"))
    return steps
