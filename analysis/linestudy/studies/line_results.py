"""The result keys of the chapter `your_line`: what each means, and its value for a study."""

from collections.abc import Mapping
from dataclasses import replace

from linefields.parameters import Results
from linefields.quantities import Quantity
from linestudy.judging.limits import LIMIT_RESULTS
from linestudy.judging.verdict import VERDICT_RESULTS
from linestudy.section.measures.measure import Measure
from linestudy.section.scenario import SectionScenario
from linestudy.section.uncertainty.bands import Band

_AT_HEIGHT = "It is that of one field at the height of the profile, whatever the limit's rule."
_OUTERMOST = "It runs from the centre to the outermost crossing, at the height of the profile."
_ANY_HEIGHT = "It is taken from the centre, at any height or depth and anywhere along the span."
_RANKED = "The places run from the highest magnetic field to the lowest."
_ENDS = ("5 %", "95 %")

_FIELDS = {
    "b_peak_ut": Quantity("Peak of the magnetic field on the profile", "B_{max}", "µT"),
    "b_house_ut": Quantity("Magnetic field at the house", unit="µT"),
    "limit_distance_left_m": Quantity("Limit distance to the left", unit="m", note=_OUTERMOST),
    "limit_distance_right_m": Quantity("Limit distance to the right", unit="m", note=_OUTERMOST),
    "b_judged_ut": Quantity(
        "Highest magnetic field where the limit is judged",
        unit="µT",
        note="It is none if the limit applies only at places and none is listed.",
    ),
    "b_worst_place_ut": Quantity("Highest magnetic field at a listed place", unit="µT"),
}
_ZONE = {
    "zone_left_m": Quantity("Reach of the zone to the left", unit="m", note=_ANY_HEIGHT),
    "zone_right_m": Quantity("Reach of the zone to the right", unit="m", note=_ANY_HEIGHT),
    "zone_top_m": Quantity(
        "Top of the zone", unit="m", note="It is negative below ground, and none with no zone."
    ),
}
_OF_A_MEASURE = _FIELDS | {
    "e_judged_kv_per_m": Quantity(
        "Highest electric field where its limit is judged",
        unit="kV/m",
        note="It is none if the electric field has no limit.",
    ),
    "added_loss_w_per_m": Quantity("Added losses", unit="W/m"),
    "verdict": Quantity("Overall verdict", note="It is “met” only if every limit is sure to be."),
    "note": Quantity("What changes"),
    "caveat": Quantity("Caveat"),
}
#: The measures' keys and short names, and whether each has the keys of a zone.
_MEASURES = {
    "phase_order": ("Best phase order", True),
    "trefoil": ("Trefoil", False),
    "bonding": ("Bonding at both ends", False),
    "distance": ("More depth or height", False),
    "loop": ("Single loop", False),
    "closer": ("Closer spacing", False),
}
_FINITE_LOOP = {
    "loop_length_m": Quantity("Single loop: length of each loop", unit="m"),
    "loop_finite_b_judged_ut": Quantity(
        "Single loop: highest magnetic field with loops of that length",
        unit="µT",
        note="It is taken where the limit is judged, along the whole protected length, and the "
        "loop's verdict follows from it. The loop's other fields are those of an infinite loop.",
    ),
}
_BANDS = {
    "b_judged_band_ut": Quantity("Band of the field where it is judged", unit="µT", parts=_ENDS),
    "zone_left_band_m": Quantity("Band of the zone's left reach", unit="m", parts=_ENDS),
    "zone_right_band_m": Quantity("Band of the zone's right reach", unit="m", parts=_ENDS),
    "zone_top_band_m": Quantity("Band of the zone's top", unit="m", parts=_ENDS),
    "place_b_low_ut": Quantity("Lower end of the band at each place", unit="µT", note=_RANKED),
    "place_b_high_ut": Quantity("Upper end of the band at each place", unit="µT", note=_RANKED),
    "main_uncertainty": Quantity(
        "Input whose tolerance matters most",
        note="It is position, sag, current, unbalance or soil, for the field where it is judged.",
    ),
}

RESULTS: dict[str, Quantity] = {
    **VERDICT_RESULTS,
    "recommendation": Quantity("Recommendation"),
    "verdict": Quantity("Verdict on the magnetic profile", note=_AT_HEIGHT),
    **LIMIT_RESULTS,
    **_FIELDS,
    "b_peak_x_m": Quantity("Position of the peak", unit="m"),
    "centre_x_m": Quantity(
        "Centre of the line", unit="m", note="It is midway between the outer energised conductors."
    ),
    "limit_crossings_x_m": Quantity("Where the profile crosses the limit", unit="m"),
    "e_verdict": Quantity("Verdict on the electric profile", note=_AT_HEIGHT),
    "e_peak_kv_per_m": Quantity("Peak of the electric field on the profile", "E_{max}", "kV/m"),
    "e_limit_distance_left_m": Quantity("Electric limit distance to the left", unit="m"),
    "e_limit_distance_right_m": Quantity("Electric limit distance to the right", unit="m"),
    **_ZONE,
    "place_names": Quantity("Listed places", note=f"{_RANKED} The house counts as one."),
    "place_b_ut": Quantity("Magnetic field at each place", unit="µT", note=_RANKED),
    "place_e_kv_per_m": Quantity("Electric field at each place", unit="kV/m", note=_RANKED),
    "governing_flow": Quantity(
        "Directions of flow that govern the verdict",
        note="It is none unless the direction of a circuit that may flow either way matters.",
    ),
    "zone_flow": Quantity("Directions of flow that give the zone's greater reach"),
    **_BANDS,
    "induced_loss_w_per_m": Quantity("Losses of the induced currents", unit="W/m"),
    "warnings": Quantity("Warnings"),
    "measures_ranked": Quantity(
        "Mitigation measures in order",
        note="Those that meet every limit come first; then the lower magnetic field comes first.",
    ),
    "measures_advised": Quantity(
        "Mitigation measures in the order of the report",
        note="Those that meet every limit come first, the simplest leading; then those that come "
        "closest to the limits.",
    ),
    **{
        f"{key}_{name}": replace(one, name=f"{title}: {one.name[0].lower()}{one.name[1:]}")
        for key, (title, zoned) in _MEASURES.items()
        for name, one in (_OF_A_MEASURE | (_ZONE if zoned else {})).items()
    },
    **_FINITE_LOOP,
}


def _micro(tesla: float | None) -> float | None:
    return None if tesla is None else 1e6 * tesla


def _fields(scenario: SectionScenario, centre: float) -> Results:
    left, right = scenario.exposure.distances(centre)
    judged = scenario.listed or scenario.settings.limit_height is not None
    return {
        "b_peak_ut": 1e6 * scenario.exposure.peak,
        "b_house_ut": _micro(scenario.at_house),
        "limit_distance_left_m": left,
        "limit_distance_right_m": right,
        "b_judged_ut": 1e6 * scenario.governing[0] if judged else None,
        "b_worst_place_ut": 1e6 * float(scenario.worst_points("B")[1].max())
        if scenario.listed
        else None,
    }


def _zone(scenario: SectionScenario, centre: float) -> Results:
    """To a millimetre, which is finer than any line is built."""
    if (zone := scenario.zone) is None:
        return {"zone_left_m": 0.0, "zone_right_m": 0.0, "zone_top_m": None}
    sizes = (*zone.distances(centre), zone.top)
    return {key: round(size, 3) + 0.0 for key, size in zip(_ZONE, sizes, strict=True)}


def _profiles(present: SectionScenario) -> Results:
    magnetic, electric = present.exposure, present.electric
    limited = bool(present.settings.electric_limit)
    e_left, e_right = electric.distances(present.centre) if limited else (None, None)
    return {
        "verdict": present.at_study_height("B").outcome,
        "b_peak_x_m": magnetic.peak_x,
        "centre_x_m": present.centre,
        "limit_crossings_x_m": [edge for stretch in magnetic.exceeded for edge in stretch],
        "e_verdict": present.at_study_height("E").outcome if limited else None,
        "e_peak_kv_per_m": electric.peak / 1e3,
        "e_limit_distance_left_m": e_left,
        "e_limit_distance_right_m": e_right,
    }


def _places_and_flows(present: SectionScenario) -> Results:
    places = present.places
    return {
        "place_names": [place.name for place in places],
        "place_b_ut": [1e6 * place.b for place in places],
        "place_e_kv_per_m": [place.e / 1e3 for place in places],
        "governing_flow": present.governing_flow or None,
        "zone_flow": present.zone_flow or None,
    }


def _bands(present: SectionScenario) -> Results:
    if (bands := present.uncertainty) is None or (governing := present.governing_band) is None:
        return dict.fromkeys(_BANDS)

    def ends(band: Band[float] | None) -> list[float] | None:
        return [round(band.low, 3) + 0.0, round(band.high, 3) + 0.0] if band else None

    judged = present.listed or present.settings.limit_height is not None
    return {
        "b_judged_band_ut": [1e6 * governing.low, 1e6 * governing.high] if judged else None,
        "zone_left_band_m": ends(bands.zone_left),
        "zone_right_band_m": ends(bands.zone_right),
        "zone_top_band_m": ends(bands.zone_top),
        "place_b_low_ut": [1e6 * band.low for band in bands.places],
        "place_b_high_ut": [1e6 * band.high for band in bands.places],
        "main_uncertainty": governing.main_input or None,
    }


def _measure(key: str, measure: Measure | str, centre: float) -> Results:
    found: Results
    if isinstance(measure, str):
        found = {"note": f"Does not apply. {measure}"}
    else:
        # A loop's advice is unsafe without its caveat, so its note has both.
        note = f"{measure.description} {measure.caveat}" if key == "loop" else measure.description
        found = _fields(measure, centre) | (_zone(measure, centre) if _MEASURES[key][1] else {})
        if loops := measure.proposal.loops:
            found["length_m"] = [one.length for one in loops]
            found["finite_b_judged_ut"] = 1e6 * measure.highest_judged("B")
        if measure.settings.electric_limit:
            found["e_judged_kv_per_m"] = measure.highest_judged("E") / 1e3
        found |= {
            "added_loss_w_per_m": measure.added_loss,
            "verdict": measure.outcome,
            "note": note,
            "caveat": measure.caveat,
        }
    return {f"{key}_{name}": value for name, value in found.items()}


def result_keys(present: SectionScenario, measures: Mapping[str, Measure | str]) -> Results:
    """Every key of `RESULTS`, in that order. A measure that does not apply is given as a reason."""
    found: Results = {
        **present.verdict.results(),
        **present.settings.limits_used(),
        "limit_source": present.settings.limit_source,
        **_fields(present, present.centre),
        **_profiles(present),
        **_zone(present, present.centre),
        **_places_and_flows(present),
        **_bands(present),
        "induced_loss_w_per_m": present.line.loss,
        "warnings": present.verdict.warnings,
    }
    for key, measure in measures.items():
        found |= _measure(key, measure, present.centre)
    return dict.fromkeys(RESULTS) | found
