"""Tables and named numbers, as a notebook shows them and as the book's prose quotes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from ..markup import render
from ..quantities import Quantity, printed

__all__ = ["HIDDEN", "NOISE", "Described", "Grid", "glue", "printed", "quote"]

#: Below this, a dimensionless residual is rounding noise, whose digits differ between machines.
NOISE = 1e-9
#: The start of the media type of an output that the prose quotes but the notebook does not show.
HIDDEN = "application/papermill.record/"


@dataclass(frozen=True, repr=False)
class Grid:
    """A table of text and numbers. No cell is ever read as markup or as a formula."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def __repr__(self) -> str:
        return "\n".join(" | ".join(map(printed, row)) for row in (self.header, *self.rows))

    def _repr_html_(self) -> str:
        def line(cells: Sequence[object], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(printed(c))}</{tag}>" for c in cells) + "</tr>"

        body = "\n".join(line(row, "td") for row in self.rows)
        return (
            '<div class="lf-grid tex2jax_ignore mathjax_ignore"><table>\n'
            f"<thead>{line(self.header, 'th')}</thead>\n<tbody>\n{body}\n</tbody></table></div>"
        )


@dataclass(frozen=True, repr=False)
class Described:
    """Values under their names in words, with their keys in small print, after a `lead`."""

    title: str
    values: Mapping[str, object]
    quantities: Mapping[str, Quantity]
    lead: str = ""

    @property
    def rows(self) -> list[tuple[str, Quantity, object]]:
        """Each key that has a value, with its description and that value."""
        given = {key: v for key, v in self.values.items() if v not in (None, "", (), [])}
        return [(key, self.quantities.get(key, Quantity(key)), v) for key, v in given.items()]

    def __repr__(self) -> str:
        lines = [f"{q.name} ({key}): {q.text(value)}" for key, q, value in self.rows]
        return "\n".join([self.lead, *lines]).strip()

    def _repr_html_(self) -> str:
        return render("quantities.html", table=self)


def glue(name: str, bundle: Mapping[str, object], *, visible: bool) -> None:
    """Publish an output for the book's glue roles.

    This is the output that `myst_nb.glue` makes. Calling that would load Sphinx into every
    rerun, and make it a dependency of the package.
    """
    from IPython.display import display

    prefix = "" if visible else HIDDEN
    display(
        {prefix + kind: content for kind, content in bundle.items()},
        raw=True,
        metadata={"scrapbook": {"name": name, "mime_prefix": prefix}},
    )


def quote(*groups: Mapping[str, object]) -> None:
    """Make each value available to the prose under its key."""
    for group in groups:
        for name, value in group.items():
            noise = isinstance(value, float) and abs(value) < NOISE
            glue(name, {"text/plain": "0" if noise else printed(value)}, visible=False)
