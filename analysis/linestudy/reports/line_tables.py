"""The tables of results of a cross-section, for its report and for the chapter `your_line`."""

import numpy as np

from linefields.fields.arrays import points_at
from linefields.fields.phasors import resultant
from linestudy.judging.verdict import Kind
from linestudy.section.scenario import SectionScenario
from linestudy.section.uncertainty.bands import Band, Tolerances
from linestudy.studies.line import LineStudy

from .document import Numeral, ReportTable, VerdictCell
from .wording import (
    MEETS,
    NONE,
    capital,
    exact,
    field,
    fixed,
    one_line,
    percent,
    reach,
    round_distances,
    significant,
)

#: What each source of uncertainty is called in a sentence.
INPUTS = {
    "position": "the position of the conductors",
    "sag": "the sag",
    "current": "the current",
    "unbalance": "the unbalance of the phases",
    "soil": "the resistivity of the soil",
    "voltage": "the voltage",
}


def against_distance(study: LineStudy) -> ReportTable:
    """B and E on both sides of the line."""
    line, settings, (x, y) = study.line, study.settings, study.line.positions.T
    size = np.abs(y - study.present.judged_height).min() + np.ptp(x) / 2
    distances = round_distances(size, max(study.zone.distances(study.centre)) if study.zone else 0)
    sides = {"left": study.centre - distances, "right": study.centre + distances}
    columns = {"Distance, m": list(map(exact, distances))}
    for height in dict.fromkeys((study.present.judged_height, settings.height_m)):
        for side, x in sides.items():
            values = line.worst_field(points_at(x, height)).field
            title = f"B at a height of {exact(height)} m, {side}, µT"
            columns[title] = [field("B", one, settings.magnetic_limit) for one in values]
    for side, x in sides.items() if study.present.electric.peak else ():
        values = resultant(line.electric_field(points_at(x, settings.height_m)))
        title = f"E at a height of {exact(settings.height_m)} m, {side}, kV/m"
        columns[title] = [field("E", one, settings.electric_limit) for one in values]
    caption = (
        f"The field against the distance from the line's centre, which is at x = "
        f"{fixed(study.centre)} m. Left is the side of smaller x."
    )
    return ReportTable.of_columns(caption, columns)


def places(study: LineStudy) -> ReportTable:
    """The listed places, from the highest B to the lowest."""
    settings, ranked = study.settings, study.present.places
    limit = settings.magnetic_limit
    columns: dict[str, list[str]] = {
        "Rank": [Numeral(rank) for rank in range(1, len(ranked) + 1)],
        "Place": [one_line(place.name) for place in ranked],
        "x, m": [fixed(place.x) for place in ranked],
        "Height, m": [fixed(place.height) for place in ranked],
        "B, µT": [field("B", place.b, limit) for place in ranked],
        "Share of the limit, %": [percent(place.b / limit) for place in ranked],
    }
    if any(place.e for place in ranked):
        columns["E, kV/m"] = [field("E", place.e, settings.electric_limit) for place in ranked]
    if study.line.flows.distinct > 1:
        columns["Load case"] = [_case_number(study, place.flow) for place in ranked]
    columns["Over a limit"] = []
    doubted = any(one.id == "place-below-ground" for one in study.verdict.findings)
    for place in ranked:
        fields: dict[Kind, float] = {"B": place.b, "E": place.e}
        kinds = " and ".join(k for k, value in fields.items() if study.present.is_over(k, value))
        within = "not sure" if doubted and place.height < 0 else "no"
        columns["Over a limit"].append(VerdictCell(f"yes, {kinds}" if kinds else within))
    caption = "The listed places, each at its own height, ranked by the magnetic field."
    return ReportTable.of_columns(caption, columns)


def _case_number(study: LineStudy, label: str) -> Numeral:
    return Numeral(1 + [case.label for case in study.line.flow_cases].index(label))


def _zone_cells(study: LineStudy, scenario: SectionScenario) -> list[Numeral]:
    return list(map(reach, scenario.zone.distances(study.centre))) if scenario.zone else [NONE] * 2


def _judged_cell(study: LineStudy, scenario: SectionScenario) -> Numeral:
    return field("B", scenario.highest_judged("B"), study.settings.magnetic_limit)


def judged_where(study: LineStudy) -> str:
    """Where the highest B of a load case or a measure is taken, in words."""
    listed, height = study.present.listed, f"at a height of {exact(study.present.judged_height)} m"
    if not listed:
        return height
    places_only = study.settings.limit_height is None
    return "at the listed places" if places_only else f"{height} or at the listed places"


def load_cases(study: LineStudy) -> ReportTable:
    """Each combination of directions of flow."""
    # Each zone is a search of its own, which takes about a second where conductors sag.
    few = len(study.load_cases) <= 4 and not study.line.half_span
    rows = [
        [
            Numeral(number),
            capital(case.description),
            _judged_cell(study, case.scenario),
            *(_zone_cells(study, case.scenario) if few else ()),
            VerdictCell("yes" if case.governs else "no"),
        ]
        for number, case in enumerate(study.load_cases, 1)
    ]
    zone = ("Zone left, m", "Zone right, m") if few else ()
    caption = (
        f"The load cases, with the highest magnetic field {judged_where(study)}. Reversing every "
        "circuit at once does not change the field."
    )
    return ReportTable(
        caption, ("Case", "Directions of flow", "Highest B, µT", *zone, "Governs"), rows
    )


def currents(study: LineStudy) -> ReportTable:
    """The induced currents and their losses."""
    rows = [
        (str(name), significant(float(current)), significant(float(loss)))
        for name, current, loss in (row.values() for row in study.line.currents())
        if current
    ]
    caption = "The currents induced in shields, earth wires and loops, which the fields include."
    return ReportTable(caption, ("Conductor", "Induced current, A", "Loss, W/m"), rows)


def tolerances(study: LineStudy) -> ReportTable:
    """The tolerances that were varied, and any that the user has switched off."""
    rows = [
        (one.words, Numeral(_tolerance(one.value, one.unit)), one.basis)
        for one in study.settings.tolerances.described(study.line)
        if one.used or one.value != getattr(Tolerances, one.key)
    ]
    caption = "The tolerances. Each input stays within its tolerance in nine cases out of ten."
    return ReportTable(caption, ("Input", "Tolerance", "Basis"), rows)


def _tolerance(value: float, unit: str) -> str:
    return f"factor of {exact(value)}" if unit == "times" else f"±{exact(value)} {unit}"


def _band_row(title: str, band: Band[float], kind: Kind | None, limit: float | None) -> list[str]:
    """A field of this `kind`, or else an extent of the zone."""
    values = band.nominal, band.low, band.high
    cells = [field(kind, one, limit) if kind else reach(one) for one in values]
    inside = VerdictCell("yes" if band.contains(limit) else "no") if limit else NONE
    main = band.main_input
    cause = f"{capital(main)} ({100 * band.shares[main]:.0f} %)" if main else "None"
    return [title, *cells, cause, VerdictCell(inside)]


def bands(study: LineStudy) -> ReportTable:
    """The 5 to 95 % band of the peak, of the zone and of each place."""
    found, settings, rows = study.uncertainty, study.settings, []
    limit = settings.magnetic_limit
    if found:
        title = f"Peak B at a height of {exact(found.height)} m, µT"
        rows.append(
            _band_row(title, found.peak, "B", None if settings.limit_height is None else limit)
        )
        if study.present.electric.peak:
            title = f"Peak E at a height of {exact(settings.height_m)} m, kV/m"
            band = found.peak_at(settings.height_m, kind="E")
            rows.append(_band_row(title, band, "E", settings.electric_limit))
        extents = {"left": found.zone_left, "right": found.zone_right, "top": found.zone_top}
        rows += [
            _band_row(f"Zone, {side}, m", one, None, None) for side, one in extents.items() if one
        ]
        for place, band in zip(study.present.places, found.places, strict=True):
            rows.append(_band_row(f"B at “{one_line(place.name)}”, µT", band, "B", limit))
    header = ("Result", "As stated", "5 %", "95 %", "Main cause", "Limit inside the band")
    caption = (
        "The uncertainty bands. The main cause is the input with the largest share of the "
        "variance, and that share is in brackets."
    )
    return ReportTable(caption, header, rows)


def _outcome_cells(study: LineStudy, one: SectionScenario) -> dict[str, str]:
    """The verdict, and the fields that mitigation is about."""
    settings, kinds = study.settings, study.present.to_lower
    cells: dict[str, str] = {"Meets the limits": VerdictCell(MEETS[one.outcome])}
    if "E" in kinds:
        cells["Highest E, kV/m"] = field("E", one.highest_judged("E"), settings.electric_limit)
    if "B" in kinds:
        cells["Highest B, µT"] = _judged_cell(study, one)
        zone = [NONE] if one.key == "loop" else _zone_cells(study, one)
        cells["Zone left, right, m"] = Numeral("\n".join(zone))
    return cells


def measures(study: LineStudy) -> ReportTable:
    """The measures in order of rank, each with its outcome and its caveat in its own row."""
    rows: list[list[str]] = [
        [
            f"{rank}. {one.title}\n{one.description}",
            *_outcome_cells(study, one).values(),
            fixed(one.added_loss),
            one.caveat,
        ]
        for rank, one in enumerate(study.measures, 1)
    ]
    present = _outcome_cells(study, study.present)
    rows.append(["The line as it is", *present.values(), NONE, ""])
    caption = (
        "The mitigation measures, each applied alone with the stated inputs. Those within the "
        "limits come first, the simplest leading, and then those that come closest."
    )
    if "E" in study.present.to_lower:
        places = [one.where for one in study.present.requirements if one.field == "E"]
        caption += f" The electric field E is the highest {' or '.join(places)}."
    if "B" in study.present.to_lower:
        caption += f" The magnetic field B is the highest {judged_where(study)}."
        if any(one.key == "loop" for one in study.measures):
            caption += (
                f" For a loop, it is the highest along the protected "
                f"{exact(study.settings.area_length_m)} m; its zone varies along the route."
            )
    return ReportTable(caption, ("Measure, by rank", *present, "Added loss, W/m", "Caveat"), rows)
