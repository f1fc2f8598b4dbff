"""A chapter's parameters and result keys, written out from their descriptions in the package."""

import json
from dataclasses import dataclass

from pydantic.fields import FieldInfo

from ..markup import render
from ..quantities import Quantity, printed
from ..resources import chapter_module

_OUTPUT_DIR = 'output_dir: str = ""  # Folder for results and figures; empty saves nothing'


def _bound(value: float) -> str:
    """In full, with thin spaces between the thousands."""
    return f"{value:,.10g}".replace(",", "\u202f")


def _default_and_range(field: FieldInfo, quantity: Quantity) -> str:
    default = "none" if field.default in (None, "", ()) else quantity.text(field.default)
    bounds = {
        end: _bound(getattr(item, end))
        for item in field.metadata
        for end in ("ge", "le")
        if hasattr(item, end)
    }
    if len(bounds) < 2:
        return default
    if isinstance(field.default, float):  # in the unit that the name carries, with no prefix
        default = f"{printed(field.default)} {quantity.unit}".strip()
    return f"{default} ({bounds['ge']} to {bounds['le']})"


@dataclass(frozen=True, repr=False)
class Reference:
    """One chapter's part of the reference page."""

    chapter: str

    def _tables(self) -> list[tuple[str, str, list[tuple[str, Quantity, str]]]]:
        module = chapter_module(self.chapter)
        fields = module.Parameters.model_fields
        parameters = [
            (name, quantity, _default_and_range(fields[name], quantity))
            for name, quantity in module.Parameters.quantities().items()
        ]
        results = [(key, quantity, quantity.unit) for key, quantity in module.RESULTS.items()]
        return [("Parameter", "Default (range)", parameters), ("Result key", "Unit", results)]

    def __repr__(self) -> str:
        rows = (row for *_, table in self._tables() for row in table)
        return "\n".join(f"{key}: {q.name} [{detail}] {q.note}".strip() for key, q, detail in rows)

    def _repr_html_(self) -> str:
        return render("reference.html", tables=self._tables())


def parameters_cell(chapter: str) -> str:
    """The source of the cell that papermill reads, with each default and its help."""
    model, lines = chapter_module(chapter).Parameters, []
    for name, quantity in model.quantities().items():
        default = model.model_fields[name].default
        default = list(default) if isinstance(default, tuple) else default
        literal = json.dumps(default) if isinstance(default, str) else repr(default)
        # papermill drops a parameter whose annotation is a union, or whose line has a second "=".
        annotation = "" if default is None else f": {type(default).__name__}"
        comment = quantity.help.replace("=", " equals ")
        lines.append(f"{name}{annotation} = {literal.replace('e+', 'e')}  # {comment}")
    return "\n".join(["# fmt: off", *lines, _OUTPUT_DIR])  # papermill needs each on one line
