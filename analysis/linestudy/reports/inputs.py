"""Everything that is needed to compute a study again, in words and in the user's own units."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Protocol

from linefields.parameters import ChapterParameters
from linestudy.judging.limits import Limit
from linestudy.judging.project import Project
from linestudy.tables.parameters import Reading
from linestudy.tables.table import Given

from .document import Block, Paragraph, ReportTable
from .wording import capital, exact, one_line, without_folder

#: The widest table that fits across A4.
_MOST_COLUMNS = 9
#: Columns that hold one of our own keywords, such as both_ends, and not the user's text.
_KEYWORDS = ("bonding", "flow", "end")
#: Parameters that the head of the report, `rule` or `given` states in better words.
_STATED_ELSEWHERE = {
    *Project.model_fields,
    *("preset", "preset_file", "applies_at", "limit_ut", "limit_kv_per_m", "column", "sheet"),
}


class Read(Protocol):
    """A table of any kind that has been read."""

    @property
    def source(self) -> str:
        """Its file and its sheet."""

    @property
    def given(self) -> Sequence[Given]:
        """Its columns."""


def _cell(column: Given, value: float | str | None) -> str:
    if not isinstance(value, str):
        return "" if value is None else exact(value)
    return one_line(value.replace("_", " ") if column.field in _KEYWORDS else value)


def given(title: str, table: Read, case: Reading) -> list[Block]:
    """A table as its author wrote it. A wide one is printed in parts, which repeat the names."""
    used = [one for one in table.given if any(value not in (None, "") for value in one.values)]
    count = len(used[0].values)
    names = [one for one in used if one.field == "name"]
    key = names or [Given("", "", "no.", "", list(range(1, count + 1)))]
    rest = [one for one in used if one not in names]
    parts = -(-len(rest) // (_MOST_COLUMNS - 1))
    width = -(-len(rest) // parts)
    blocks: list[Block] = []
    caption = f"{title}, as given in {without_folder(table.source)}."
    for start in range(0, len(rest), width):
        part = [*key, *rest[start : start + width]]
        header = [capital(", ".join(filter(None, (one.meaning, one.unit)))) for one in part]
        rows = [[_cell(one, one.values[row]) for one in part] for row in range(count)]
        blocks.append(
            ReportTable("Further columns of the same table." if start else caption, header, rows)
        )

    told = {heading.strip().casefold() for heading, _ in case.read_options.columns}
    declared = [
        f"The column headed “{one.heading}” was declared to hold the {one.meaning}."
        for one in used
        if one.heading.strip().casefold() in told
    ]
    return [*blocks, Paragraph(" ".join(declared))] if declared else blocks


def rule(case: Limit) -> list[Block]:
    """What the chosen preset says, and how far it was checked. No other preset is named."""
    if not (preset := case.chosen_preset):
        return [Paragraph("The limits on the first page were given as numbers.", "Limits")]
    sentences = [f"The rule is: {preset.title}."]
    if case.limit_ut:
        sentences.append(
            f"Its limit of {exact(preset.limit_ut)} µT was replaced by {exact(case.limit_ut)} µT."
        )
    if preset.where:
        sentences.append(f"Its magnetic limit applies {preset.where}.")
    if case.applies_at in ("height", "places"):
        sentences.append("The author chose where to judge it, as the first page shows.")
    if preset.current:
        sentences.append(f"It assumes {preset.current}.")
    blocks: list[Block] = [Paragraph(" ".join(sentences), "Limits")]
    if preset.checked:
        blocks.append(Paragraph(f"“{preset.checked}”", "Note supplied with this rule"))
    return blocks


def settings(
    case: ChapterParameters, omit: Collection[str], words: Mapping[str, tuple[str, str]]
) -> ReportTable:
    """Every parameter that has a value, unless it is a file or is stated elsewhere.

    `words` gives a name and a value for those whose own are written for the command line.
    """
    rows = []
    for key, quantity in case.quantities().items():
        value = getattr(case, key)
        if key in (*_STATED_ELSEWHERE, *case.files(), *omit) or value in (None, ""):
            continue
        text = quantity.text(value)
        if isinstance(value, float):
            text = f"{exact(value)} {quantity.unit}".strip()
        rows.append(words.get(key, (quantity.name.partition(";")[0], text)))
    return ReportTable("Settings of the calculation.", ("Quantity", "Value"), rows)


def record(provenance: Mapping[str, Any]) -> list[Block]:
    """The program and the input files, so that a checker can tell whether theirs are the same."""
    program = f"The results were computed with linefields {provenance['version']}"
    if commit := provenance["commit"]:
        program += f", revision {commit[:12]}"
        program += " with local changes" if provenance["modified"] else ""
    rows = [
        (provenance["parameters"].get(key, key.partition("/")[2]), digest)
        for key, digest in provenance["inputs"].items()
        if not key.startswith("data/")  # the package's own files
    ]
    return [
        Paragraph(f"{program}.", "Program"),
        ReportTable("The input files, each with its fingerprint.", ("File", "SHA-256"), rows),
    ]
