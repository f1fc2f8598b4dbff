"""Tables and named numbers, as a notebook shows them and as the book's prose quotes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

#: Significant digits of every printed result, and so of nbval's comparison.
DIGITS = 5
#: Below this, a dimensionless residual is rounding noise, whose digits differ between machines.
NOISE = 1e-9


def printed(value: object) -> str:
    """A result as text."""
    if isinstance(value, list):
        return ", ".join(map(printed, value)) or "none"
    if isinstance(value, float):
        return f"{value + 0.0:.{DIGITS}g}"
    return "none" if value is None else str(value)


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


def glue(name: str, bundle: Mapping[str, object], *, visible: bool) -> None:
    """Publish an output for the book's glue roles.

    This is the output that `myst_nb.glue` makes. Calling that would load Sphinx into every
    rerun, and make it a dependency of the package.
    """
    from IPython.display import display

    prefix = "" if visible else "application/papermill.record/"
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
