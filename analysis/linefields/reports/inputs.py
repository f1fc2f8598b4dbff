"""Everything that is needed to compute a study again, in words and in the user's own units."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..corridor.criteria import Limit, Project, Reading
from ..parameters import ChapterParameters
from ..tables.table import Given
from .document import Block, Paragraph, Table
from .wording import capital, exact

#: The widest table that fits across A4, and the longest that is worth printing.
_MOST_COLUMNS, _MOST_ROWS = 9, 500
#: Columns that hold one of our own keywords, such as both_ends, and not the user's text.
_KEYWORDS = ("bonding", "flow", "end")
#: Parameters that the head of the report, `rule` or `given` states in better words.
_STATED_ELSEWHERE = {
    *Project.model_fields,
    *("preset", "preset_file", "applies_at", "limit_ut", "limit_kv_per_m", "column", "sheet"),
}


def _cell(column: Given, value: float | str | None) -> str:
    if not isinstance(value, str):
        return "" if value is None else exact(value)
    return " ".join((value.replace("_", " ") if column.field in _KEYWORDS else value).split())


def given(caption: str, columns: Sequence[Given]) -> list[Block]:
    """A table as its author wrote it. A wide one is printed in parts, which repeat the names."""
    count = len(columns[0].values)
    used = [one for one in columns if any(value not in (None, "") for value in one.values)]
    names = [one for one in used if one.field == "name"]
    key = names or [Given("", "", "no.", "", list(range(1, count + 1)))]
    rest = [one for one in used if one not in names]
    parts = max(1, -(-len(rest) // (_MOST_COLUMNS - 1)))
    width = max(1, -(-len(rest) // parts))
    if count > _MOST_ROWS:
        caption += f" Only the first {_MOST_ROWS} of its {count} rows are printed."
    tables: list[Block] = []
    for start in range(0, max(1, len(rest)), width):
        part = [*key, *rest[start : start + width]]
        header = [capital(", ".join(filter(None, (one.meaning, one.unit)))) for one in part]
        rows = [[_cell(one, one.values[i]) for one in part] for i in range(min(count, _MOST_ROWS))]
        tables.append(
            Table("Further columns of the same table." if start else caption, header, rows)
        )
    return tables


def renamed(case: Reading, columns: Sequence[Given]) -> list[Block]:
    """What the user said that a heading means, where it was not understood."""
    told = {heading.strip().casefold() for heading, _ in case.read_options.columns}
    sentences = dict.fromkeys(
        f"The column headed “{one.heading}” was declared to hold the {one.meaning}."
        for one in columns
        if one.heading.strip().casefold() in told
    )
    return [Paragraph(" ".join(sentences))] if sentences else []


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
    blocks: list[Block] = [Paragraph(" ".join([*sentences, *case.limit_notes()]), "Limits")]
    if preset.checked:
        blocks.append(Paragraph(f"“{preset.checked}”", "Note supplied with this rule"))
    return blocks


def settings(
    case: ChapterParameters, omit: Collection[str], words: Mapping[str, tuple[str, str]]
) -> Table:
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
    return Table("Settings of the calculation.", ("Quantity", "Value"), rows)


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
        Table("The input files, each with its fingerprint.", ("File", "SHA-256"), rows),
    ]
