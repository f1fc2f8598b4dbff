"""What a report says about the loops of a site, whether they were given or designed."""

from functools import partial

import numpy as np

from linestudy.design import BuiltLoop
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
        sentences.append(design.outcome)
    elif any(loop.cores for loop in study.loops):
        sentences.append("The result depends on the cores having their stated inductances.")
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
    header = ("Loop", "Origin", "Length of conductor, m", "Cores", "Current, A", "Loss, W")
    return ReportTable("The passive loops.", header, rows)


def corners(built: BuiltLoop) -> ReportTable:
    """Where to lay a designed loop."""
    loop = built.loop
    rows = [
        (Numeral(number), *(fixed(value, 3) for value in values))
        for number, *values in built.corner_rows()
    ]
    header = (
        "Corner",
        "Along the line, m",
        "Across the line, m",
        "Height, m",
        "East, m",
        "North, m",
    )
    caption = (
        f"The corners of loop {loop.name}, in order. Its conductor has a diameter of "
        f"{exact(1e3 * loop.diameters[0])} mm and a resistance of "
        f"{exact(1e3 * loop.resistances[0])} Ω/km."
    )
    return ReportTable(caption, header, rows)


def cores(built: BuiltLoop) -> ReportTable:
    """The cores of a designed loop."""
    rows = [
        (
            *(Numeral(core.corner), one_line(core.conductor), capital(core.direction)),
            exact(1e6 * abs(core.inductance)),
            *(fixed(1e4 * core.steel_area, 0), fixed(1e3 * core.air_gap)),
        )
        for core in built.cores
    ]
    header = ("Corner", "On conductor", "The loop passes", "Inductance, µH", "Steel area, cm²")
    return ReportTable(f"The cores of loop {built.loop.name}.", (*header, "Air gap, mm"), rows)


def blocks_of(study: SiteStudy) -> list[Block]:
    """The loops, with a drawing and the tables for building each designed one."""
    design, blocks = study.design, list[Block]()
    if design and not design.added:
        blocks.append(Paragraph(design.outcome))
    if study.loops:
        blocks += [comparison(study), in_place(study)]
    if design is None:
        return blocks
    for index, built in enumerate(design.added):
        caption = f"Loop {built.loop.name}, with its dimensions."
        blocks += [
            Paragraph(built.description),
            Figure(f"loop_{index + 1}", partial(drawing, design, index), caption),
            corners(built),
            *([cores(built)] if built.cores else []),
        ]
    return blocks


def loops(study: SiteStudy) -> Group:
    """The loops and their effect. The chapter shows their drawings itself."""
    blocks = [block for block in blocks_of(study) if not isinstance(block, Figure)]
    return Group(blocks or [Paragraph("There are no loops.")])


def steps_of(study: SiteStudy) -> list[Block]:
    """How the loops are computed and designed."""
    steps: list[Block] = []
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
    return steps
