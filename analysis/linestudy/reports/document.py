"""The parts of a report, and their HTML. Every value is text: none is ever read as markup."""

from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

from jinja2 import Template

from linefields.figures.plot import Plot
from linefields.markup import templates

#: Lines of 10 points that fit on the first page between its title and its signatures.
_LINES_OF_SUMMARY = 48


def _template(name: str) -> Template:
    return templates("linestudy.reports").get_template(name)


class Block:
    """A part of a section. All but figures also display in a notebook."""

    @property
    def kind(self) -> str:
        """The name of the template's macro that prints it."""
        return type(self).__name__.lower()

    def _repr_html_(self) -> str:
        macro = getattr(_template("blocks.html").module, self.kind)
        return f'<div class="lf-report tex2jax_ignore mathjax_ignore">\n{macro(self)}</div>'


@dataclass(frozen=True, repr=False)
class Paragraph(Block):
    """Sentences, after an optional run-in heading, with the works that they cite."""

    text: str
    lead: str = ""
    cites: Sequence[str] = ()

    def __repr__(self) -> str:
        return f"{self.lead}. {self.text}" if self.lead else self.text


@dataclass(frozen=True, repr=False)
class Items(Block):
    """A list under a short heading."""

    lead: str
    entries: Sequence[str]

    def __repr__(self) -> str:
        return "\n".join([self.lead, *(f"- {entry}" for entry in self.entries)])


@dataclass(frozen=True, repr=False)
class Banner(Block):
    """The overall verdict, which is `met`, `exceeded` or `undecided`, and what it means."""

    verdict: str
    text: str

    def __repr__(self) -> str:
        return f"Verdict: {self.verdict}. {self.text}"


class Numeral(str):
    """A table cell that holds a number, and so is set flush right."""


class VerdictCell(str):
    """A table cell that holds a verdict, and so is set in bold."""


def _style(column: Sequence[str]) -> str:
    for kind, style in ((Numeral, "number"), (VerdictCell, "outcome")):
        if any(isinstance(cell, kind) for cell in column):
            return style
    longest = max(map(len, column), default=0)
    return "short" if longest <= 14 else "text" if longest <= 80 else "prose"


@dataclass(frozen=True, repr=False)
class ReportTable(Block):
    """Rows of text. What follows a cell's first line is set as a remark under it."""

    kind = "table"

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    @classmethod
    def of_columns(cls, caption: str, columns: Mapping[str, Sequence[str]]) -> Self:
        """A table from its columns, by their headings."""
        return cls(caption, list(columns), list(zip(*columns.values(), strict=True)))

    def styles(self) -> list[str]:
        """The style of each column."""
        return [_style([row[i] for row in self.rows]) for i in range(len(self.header))]

    @property
    def long(self) -> bool:
        """Whether a page may end inside it."""
        return len(self.rows) > 21 or sum(len(cell) for row in self.rows for cell in row) > 1000

    def __repr__(self) -> str:
        return "\n".join([self.caption, *(" | ".join(row) for row in (self.header, *self.rows))])


@dataclass(frozen=True, repr=False)
class Figure(Block):
    """A picture by its name, and how to draw it if the chapter has not done so."""

    name: str
    draw: Callable[[], Plot]
    caption: str


@dataclass(frozen=True, repr=False)
class Group(Block):
    """Several blocks, as one output of a notebook."""

    blocks: Sequence[Block]

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.blocks))


@dataclass(frozen=True)
class Section:
    """A numbered section. One with no blocks is left out."""

    title: str
    blocks: Sequence[Block]


class Run(Protocol):
    """What a report takes from the chapter that writes it."""

    def picture(self, name: str) -> bytes:
        """The PNG of a figure that was shown. Raises KeyError for any other."""

    def provenance(self) -> dict[str, Any]:
        """The record of the run."""


@dataclass(frozen=True)
class Report:
    """A first page that can be signed, and the sections that support it."""

    title: str
    #: Project, author, date and subject, by their labels. Empty ones are left to fill in by hand.
    particulars: Mapping[str, str]
    summary: Sequence[Block]
    sections: Sequence[Section]

    def _blocks(self) -> Iterator[Block]:
        yield from self.summary
        for section in self.sections:
            yield from section.blocks

    def _summary_points(self) -> float:
        """The size of type, from 10 points down to 8, at which the summary fits on one page."""
        lines: float = sum(_lines(text, 85) for text in self.particulars.values())
        for block in self.summary:
            if isinstance(block, ReportTable):
                lines += 3 + sum(0.3 + max(_lines(cell, 20) for cell in row) for row in block.rows)
            else:
                lines += 1 + sum(_lines(text, 95) for text in repr(block).splitlines())
        # Smaller type makes both lower lines and fewer of them.
        return round(max(8, 10 * min(1, _LINES_OF_SUMMARY / lines) ** 0.6), 1)

    def html(self, run: Run) -> str:
        """One file that needs no other, and prints on A4."""
        blocks = list(self._blocks())
        cited = (work for block in blocks if isinstance(block, Paragraph) for work in block.cites)
        return _template("report.html").render(
            report=self,
            sections=[section for section in self.sections if section.blocks],
            pictures={b.name: _picture(b, run) for b in blocks if isinstance(b, Figure)},
            references=list(dict.fromkeys(cited)),
            summary_points=self._summary_points(),
            running_title=_css_text(self.particulars.get("Project") or self.title),
        )


def _lines(text: str, width: int) -> int:
    return 1 + len(text) // width


def _picture(figure: Figure, run: Run) -> str:
    try:
        png = run.picture(figure.name)
    except KeyError:
        png = figure.draw().png()
    return b64encode(png).decode()


def _css_text(text: str, most: int = 80) -> str:
    """One line for the foot of each page, with every character as an escape that CSS reads."""
    line = " ".join(text.split())
    line = line if len(line) <= most else line[: most - 1] + "…"
    return "".join(f"\\{ord(character):06x}" for character in line)
