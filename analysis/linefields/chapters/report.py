"""The words and tables of `your_line`, for the notebook and for `report.html`."""

from base64 import b64encode

import numpy as np

from ..corridor.limits import Exposure
from ..corridor.presets import presets
from ..corridor.remedies import REMEDIES
from ..corridor.study import Study
from .display import Grid
from .notebook import Chapter
from .templates import render

ASSUMPTIONS = Grid(
    ("Subject", "What is assumed, or left out"),
    [
        ("Route", "Straight, parallel and endless, over level ground. No bends, joints or towers."),
        ("Currents", "Steady and sinusoidal, as the table gives them. No harmonics or faults."),
        ("Earth", "No return current and no eddy currents in it. For E it is a perfect conductor."),
        ("Surroundings", "No steel, buildings, trees or people. They screen E far more than B."),
        ("Shields", "An even current around each. Cross-bonded and single-point ones carry none."),
        ("Earth wires", "They carry induced current only if given a loop name and a resistance."),
        ("Sag", "A parabola; fields are at mid-span. Induced currents use the mean height."),
        ("Limit", "Compared with the RMS resultant at one height. It is not legal advice."),
        ("Remedies", "Each is applied alone and judged by B. Ratings and cost are not checked."),
    ],
)


def _distances(found: Exposure, centre: float) -> list[float]:
    """Rounded up to a centimetre, so that the limit does hold at the printed distance."""
    return [float(np.ceil(100 * side)) / 100 for side in found.distances(centre)]


def _against(found: Exposure, centre: float, limit: float, scale: float, unit: str) -> str:
    if not found.exceeded:
        return f"The limit of {scale * limit:g} {unit} is met everywhere at this height."
    left, right = _distances(found, centre)
    return (
        f"The limit of {scale * limit:g} {unit} is exceeded. It is met beyond {left:.2f} m to the "
        f"left and {right:.2f} m to the right of the line's centre; that is, outside "
        f"x = {centre - left:.2f} to {centre + right:.2f} m."
    )


def verdict(study: Study) -> str:
    """The answer, in a few sentences."""
    settings, magnetic, electric = study.settings, study.present.exposure, study.electric
    words = [
        f"At a height of {settings.height_m:g} m, the magnetic field peaks at "
        f"{1e6 * magnetic.peak:.4g} µT, at x = {round(magnetic.peak_x, 2) + 0.0:g} m.",
        _against(magnetic, study.centre, settings.magnetic_limit, 1e6, "µT"),
    ]
    if study.present.at_house is not None:
        words.append(f"At the house it is {1e6 * study.present.at_house:.4g} µT.")
    if electric.peak:
        words.append(f"The electric field peaks at {electric.peak / 1e3:.4g} kV/m.")
        if settings.electric_limit:
            words.append(_against(electric, study.centre, settings.electric_limit, 1e-3, "kV/m"))
    return " ".join(words)


def summary(study: Study) -> Grid:
    """The verdict, the limit's source and any warnings."""
    rows = [("Verdict", verdict(study)), ("Limit", study.limit_source)]
    return Grid(("", "This line"), rows + [("Warning", text) for text in study.warnings()])


def conductors(study: Study) -> Grid:
    """The table as it was understood, from left to right."""
    header = (
        "Name",
        "Circuit",
        "x, m",
        "y, m",
        "Sag, m",
        "Current, A",
        "Phase, °",
        "Voltage, kV",
        "Shield or loop",
    )
    rows = [
        (
            *(c.name, c.circuit, c.x, c.y, c.sag, c.current),
            *(
                float(np.degrees(c.phase)),
                c.voltage / 1e3,
                f"loop {c.loop}" if c.loop else c.bonding,
            ),
        )
        for c in study.line.conductors
    ]
    return Grid(header, rows)


def currents(study: Study) -> Grid:
    """Induced currents and their losses."""
    rows = [list(row.values()) for row in study.line.currents() if row["induced_current_a"]]
    return Grid(("Conductor", "Induced current, A", "Loss, W/m"), rows or [["all", 0, 0]])


def comparison(study: Study) -> Grid:
    """The remedies that apply, side by side."""
    house = study.settings.house_x_m is not None
    header = [
        "Option",
        "Peak B, µT",
        *["At the house, µT"] * house,
        "Limit distance left, m",
        "Limit distance right, m",
    ]
    rows = [
        [
            one.title,
            1e6 * one.exposure.peak,
            *[1e6 * (one.at_house or 0)] * house,
            *_distances(one.exposure, study.centre),
            round(one.added_loss, 2),
        ]
        for one in study.options
    ]
    return Grid([*header, "Added loss, W/m"], rows)


def descriptions(study: Study) -> Grid:
    """What each remedy changes, or why it does not apply."""
    rows = [
        (REMEDIES[key][0], f"Does not apply. {one}" if isinstance(one, str) else one.description)
        for key, one in study.remedies.items()
    ]
    return Grid(("Remedy", "What changes"), rows)


def limit_presets() -> Grid:
    """The exposure levels that `preset` can name."""
    rows = [
        (name, float(p.limit_ut), p.limit_kv_per_m, f"{p.source}; {p.scope}; {p.frequency_hz:g} Hz")
        for name, p in presets().items()
    ]
    return Grid(("Preset", "B, µT", "E, kV/m", "Source and scope"), rows)


def page(study: Study, chapter: Chapter) -> str:
    """The self-contained report. The chapter must have shown its figures."""

    def figure(name: str, caption: str) -> tuple[str, str]:
        return b64encode(chapter.picture(name)).decode(), caption

    provenance = chapter.provenance()
    settings = [(k, v) for k, v in provenance["parameters"].items() if v not in (None, "")]
    sections = [
        (
            "The line as read",
            [conductors(study)],
            [figure("cross_section", "Check this drawing against your own.")],
        ),
        (
            "Fields",
            [],
            [
                figure(
                    "profiles",
                    "RMS fields across the line. Shading marks where a limit is exceeded.",
                ),
                figure(
                    "field_map", "The magnetic field in cross-section, with the limit's contour."
                ),
            ],
        ),
        ("Induced currents", [currents(study)], []),
        (
            "Remedies",
            [comparison(study), descriptions(study)],
            [figure("remedies", "The magnetic field with each remedy that applies, taken alone.")],
        ),
        ("Assumptions", [ASSUMPTIONS], []),
        (
            "Settings",
            [Grid(("Parameter", "Value"), [*settings, ("limit used", study.limit_source)])],
            [],
        ),
    ]
    return render(
        "report.html",
        verdict=verdict(study),
        warnings=study.warnings(),
        sections=sections,
        provenance=provenance,
    )
