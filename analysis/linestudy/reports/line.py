"""The report on a cross-section, and the parts of it that the chapter `your_line` shows."""

from functools import partial

from linestudy.judging.presets import presets
from linestudy.judging.verdict import NAMES, Kind, at_height, shown
from linestudy.section.measures.measure import Measure
from linestudy.section.zones.profiles import Exposure, rounded_up
from linestudy.studies.line import LineStudy

from . import inputs, line_method, line_tables
from . import summary as first_page
from .document import Block, Figure, Group, Items, Paragraph, Report, ReportTable, Run, Section
from .figures import line as figures
from .wording import NONE, counted, exact, field, fixed, reach, without_folder

_OBJECTIVES = {
    "auto": "chosen automatically, and named in the caveat of that measure",
    "peak": "the peak of the profile",
    "zone": "the reach of the zone",
    "places": "the highest field at the listed places",
}


def _beyond(study: LineStudy, kind: Kind, found: Exposure, height: float) -> str:
    """From what distance a limit holds at one height; empty if it holds everywhere there."""
    if not found.exceeded:
        return ""
    left, right = map(reach, found.distances(study.centre))
    return (
        f"The {NAMES[kind]} {at_height(height)} is within its limit beyond {left} m to the left "
        f"and {right} m to the right of the line's centre."
    )


def _distances(study: LineStudy) -> str:
    settings, sentences = study.settings, []
    if (height := settings.limit_height) is not None:
        found = study.present.exposure_at(height, settings.magnetic_limit)
        sentences.append(_beyond(study, "B", found, height))
    sentences.append(_beyond(study, "E", study.present.electric, settings.height_m))
    return " ".join(filter(None, sentences))


def _zone(study: LineStudy) -> str:
    limit, zone = shown("B", study.settings.magnetic_limit, 12), study.zone
    if zone is None:
        return f"No conductor carries enough current to exceed {limit} around it."
    left, right = map(reach, zone.distances(study.centre))
    top = rounded_up(zone.top)
    level = f"{fixed(abs(top))} m {'below' if top < 0 else 'above'} ground"
    return (
        f"The zone in which {limit} is exceeded, at any height or depth, reaches {left} m to the "
        f"left and {right} m to the right of the line's centre. Its top is {level}."
    )


def _close_calls(study: LineStudy) -> str:
    """The fields and places whose limit lies inside the uncertainty band; empty if none does."""
    found = [
        f"{one.requirement.field} {one.where}"
        for one in study.verdict.judgements
        if one.in_band and not (one.place and one.requirement.field == "B")
    ]
    bands = study.uncertainty.places if study.uncertainty else []
    names = [
        f"“{place.name}”"
        for place, band in zip(study.present.places, bands, strict=False)
        if band.contains(study.settings.magnetic_limit)
    ]
    if names:
        found.append(f"B at {names[0] if len(names) == 1 else f'{len(names)} listed places'}")
    return " and ".join(found)


def _uncertainty(study: LineStudy) -> str:
    band = study.present.governing_band
    if band is None:
        return "It was not estimated."
    if not band.main_input:
        return "None of the tolerances changes the magnetic field."
    low, high = (field("B", end, digits=3) for end in (band.low, band.high))
    cause = line_tables.INPUTS[band.main_input]
    if band.main_input == "sag" and not study.line.half_span:
        cause = "the height of the conductors, for which the table gives no sag"
    words = (
        f"With the stated tolerances, the highest magnetic field {line_tables.judged_where(study)} "
        f"is between {low} and {high} µT (5 to 95 %). The input that matters most is {cause}."
    )
    electric = next(one for one in study.verdict.judgements if one.requirement.field == "E")
    if electric.band and electric.requirement.limit:
        low, high = (field("E", end, digits=3) for end in electric.band)
        words += f" The electric field {electric.where} peaks between {low} and {high} kV/m."
    if close := _close_calls(study):
        words += (
            f" The limit lies inside the band of {close}, so the true field may be on either side."
        )
    return words


def _findings(study: LineStudy) -> list[Block]:
    paragraphs = {
        "Recommendation": study.recommendation(),
        "Distance": _distances(study),
        "Zone": f"{_zone(study)} {study.verdict.condition('peak-not-judged')}".strip(),
        "Places": first_page.over_the_limit(study.present),
        "Load": first_page.load(study.verdict),
        "Uncertainty": _uncertainty(study),
    }
    return [Paragraph(text, lead) for lead, text in paragraphs.items() if text]


def summary(study: LineStudy) -> Group:
    """The first page, with each doubt in full."""
    return first_page.for_the_notebook(study.verdict, _findings(study))


def conductors(study: LineStudy) -> Group:
    """The conductor table as it was understood, in the user's order and units."""
    table = study.line.table
    return Group(inputs.given("The conductors", table, study.settings) if table else [])


def _inputs(study: LineStudy) -> list[Block]:
    settings, line = study.settings, study.line
    axes = (
        "The coordinate x runs across the line, and heights are measured from the ground. "
        "Currents and voltages are RMS values."
    )
    if line.half_span:
        axes += " The listed heights are those at the towers."
    drawing = "The cross-section, to scale."
    drawing += " Sagging conductors are drawn at mid-span." if line.half_span else ""
    blocks: list[Block] = [
        Paragraph(axes),
        Figure("cross_section", partial(figures.cross_section, study), drawing),
        *conductors(study).blocks,
    ]
    if places := study.places_table:
        blocks += inputs.given("The places", places, settings)

    tried = {one.key for one in study.measures}
    needs = {"phase_order": ["phase_objective"], "distance": ["extra_distance_m"]}
    needs["loop"] = ["area_length_m", "loop_cross_section_mm2"]
    omit = [key for measure, keys in needs.items() if measure not in tried for key in keys]
    omit += [key for key in settings.quantities() if key.startswith("tolerance_")]
    omit += ["samples", "seed"]  # the method and the table of tolerances state these
    omit += ["below_ground"] * (settings.below_ground == "unknown")
    objective = "What the best phase order minimises", _OBJECTIVES[settings.phase_objective]
    height = "Height of the profile above ground", f"{exact(settings.height_m)} m"
    below = "Places below ground level", "stated to be indoors, with no electric field"
    words = {"phase_objective": objective, "height_m": height, "below_ground": below}
    if isinstance(further := study.remedies["distance"], Measure):
        words["extra_distance_m"] = (
            f"{further.title} to try",
            f"{exact(settings.extra_distance_m)} m",
        )
    return [*blocks, inputs.settings(settings, omit, words), *inputs.rule(settings)]


def _profiles(study: LineStudy) -> list[Block]:
    caption = "The field across the line" + (", at mid-span." if study.line.half_span else ".")
    blocks: list[Block] = [
        Figure("profiles", partial(figures.profiles, study), caption),
        line_tables.against_distance(study),
    ]
    induced = line_tables.currents(study)
    return [*blocks, induced] if induced.rows else blocks


def _zone_section(study: LineStudy) -> list[Block]:
    words, zone = _zone(study), study.zone
    if zone:
        left = fixed(-rounded_up(-zone.x_min))
        words += f" It lies between x = {left} m and x = {reach(zone.x_max)} m."
    if study.present.zone_flow:
        words += f" Its greater reach belongs to the load case: {study.present.zone_flow}."
    caption = "The magnetic field in the cross-section, with the zone and its dimensions."
    if study.line.half_span:
        caption += " The colours show mid-span, and the outline encloses the whole span."
    if study.present.places:
        caption += " The places of the highest ranks are numbered, unless they are far away."
    return [Figure("field_map", partial(figures.field_map, study), caption), Paragraph(words)]


def places_and_load_cases(study: LineStudy) -> Group | None:
    """The listed places in order of rank, and the directions of flow if they matter."""
    blocks = [line_tables.places(study)] if study.present.places else []
    if len(study.load_cases) > 1:
        blocks.append(line_tables.load_cases(study))
    return Group(blocks) if blocks else None


def currents(study: LineStudy) -> Block | None:
    """The induced currents, if there are any."""
    table = line_tables.currents(study)
    return table if table.rows else None


def uncertainty(study: LineStudy) -> Group:
    """The bands, and the tolerances that they come from."""
    if study.uncertainty is None:
        return Group([Paragraph("The uncertainty was not estimated.")])
    scope = (
        "The bands cover the errors of the inputs below. They do not cover the assumptions of "
        "the model."
    )
    words = Paragraph(f"{_uncertainty(study)} {scope}")
    return Group([words, line_tables.bands(study), line_tables.tolerances(study)])


def measures(study: LineStudy) -> Group:
    """The measures in order of rank, and why the others do not apply."""
    blocks: list[Block] = [line_tables.measures(study)] if study.measures else []
    if others := study.not_applicable:
        reasons = [f"{title}. {reason}" for title, reason in others.items()]
        blocks.append(Items("Measures that do not apply to this line", reasons))
    return Group(blocks)


def assumptions(study: LineStudy) -> Block:
    """What the model of this line assumes."""
    return line_method.assumptions(study)


def limit_presets() -> ReportTable:
    """The package's presets, for the chapter. A report names only the one that was chosen."""
    rows = []
    for name, one in presets().items():
        where = "at listed places" if one.applies_at == "places" else "at your height"
        where = where if one.height_m is None else at_height(one.height_m)
        if one.accessible_limit_ut:
            where += f"; also {exact(one.accessible_limit_ut)} µT at your height"
        electric = exact(one.limit_kv_per_m) if one.limit_kv_per_m else NONE
        rows.append((name, exact(one.limit_ut), where, electric, one.current))
    return ReportTable(
        "", ("Preset", "B, µT", "Where B is judged", "E, kV/m", "Current assumed"), rows
    )


def preset_sources() -> Items:
    """What each preset was checked against."""
    entries = [f"{name} ({one.title}). {one.checked}" for name, one in presets().items()]
    return Items("Sources of the presets", entries)


def page(study: LineStudy, run: Run) -> str:
    """The report, as one HTML file."""
    settings, table = study.settings, study.line.table
    at_places: list[Block] = []
    if study.present.places:
        caption = "The magnetic field at the places of the highest ranks."
        at_places = [
            line_tables.places(study),
            Figure("places", partial(figures.places, study), caption),
        ]
    mitigation = list(measures(study).blocks)
    if study.measures:
        fields = " and the ".join(NAMES[kind] for kind in study.present.to_lower)
        caption = f"The {fields} across the line with each measure."
        if any(one.key == "loop" for one in study.measures):
            caption += " The loop's curve is the highest along the protected length."
        mitigation.append(Figure("remedies", partial(figures.remedies, study), caption))
    sections = [
        first_page.cautions(study.verdict),
        Section("Inputs", _inputs(study)),
        Section("Field against distance", _profiles(study)),
        Section("Zone", _zone_section(study)),
        Section("Places", at_places),
        Section("Load cases", [line_tables.load_cases(study)] if len(study.load_cases) > 1 else []),
        Section("Uncertainty", uncertainty(study).blocks),
        Section("Mitigation measures", mitigation),
        Section("Method", line_method.steps_of(study)),
        Section("Assumptions", [assumptions(study)]),
        Section("Record of the calculation", inputs.record(run.provenance())),
    ]
    subject = (
        f"A cross-section of {counted(len(study.line.conductors), 'conductor')} at "
        f"{exact(settings.frequency_hz)} Hz"
        + (f", from {without_folder(table.source)}" if table else "")
    )
    return Report(
        "Assessment of the fields of a power line",
        first_page.particulars(settings, subject),
        [*first_page.opening(study.verdict), *_findings(study)],
        sections,
    ).html(run)
