"""An executed notebook of the book, rewritten so that it reads well in plain Jupyter.

The book's markup for quoted numbers, captions, citations and boxes means nothing there. Only
Markdown cells and hidden outputs change, so the result still runs under papermill.
"""

import copy
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from linefields.chapters.display import HIDDEN
from linefields.resources import BOOK

_FENCE = r"^(`{{3,}})\{{{}\}} *(.*)\n((?::[\w-]+:.*\n)*)((?s:.*?))^\1$"
_FIGURE = re.compile(_FENCE.format("glue:figure"), re.MULTILINE)
_BOX = re.compile(_FENCE.format("admonition"), re.MULTILINE)
_NUMBER = re.compile(r"\{glue:text\}`(\w+)(?::([^`]*))?`")
_CITATION = re.compile(r"\{cite:p\}`([^`]+)`")
_SOURCE = re.compile(r"\{source\}`([\w.]+)`")
_SOURCE_PARAGRAPH = re.compile(rf"(?<=\n\n)(?=(?:{_SOURCE.pattern}[ ,\n]*?)+(?:\n\n|\Z))")
_COMMENT_OR_TARGET = re.compile(r"^(%.*|\([\w-]+\)=)$\n?", re.MULTILINE)
# Other pages of the book are not beside a downloaded notebook.
_LOCAL_LINK = re.compile(r"\[([^][]+)\]\([\w./]+\.(?:md|ipynb|html|csv)(?:#[^)]*)?\)")
_LOCAL_ANCHOR = re.compile(r'<a href="(?!https?:)[^"]*"[^>]*>(.*?)</a>')
_CARDS = re.compile(r"^:{3,}\{grid-item-card\} *(.*)$|^:{3,}.*$\n?|^:[\w-]+: .*$\n?", re.MULTILINE)


@cache
def _references() -> dict[str, str]:
    """Each entry of the book's bibliography as a line of text."""
    entries = {}
    text = (BOOK / "references.bib").read_text(encoding="utf-8")
    for key, body in re.findall(r"^@\w+\{(\w+),\n(.*?)^\}", text, re.MULTILINE | re.DOTALL):
        fields = dict(re.findall(r"^\s*(\w+)\s*=\s*\{(.*)\},?$", body, re.MULTILINE))
        shown = ("author", "title", "journal", "booktitle", "year", "doi", "url", "note")
        parts = [
            re.sub(r"[{}\\]", "", fields[name]).rstrip(".") for name in shown if name in fields
        ]
        entries[key] = ". ".join(parts) + "."
    return entries


def _take_quoted(cell: dict[str, Any]) -> dict[str, str]:
    """Remove a cell's hidden outputs, and return the values that they held for the prose."""
    quoted, visible = {}, []
    for output in cell["outputs"]:
        if (text := output.get("data", {}).get(f"{HIDDEN}text/plain")) is None:
            visible.append(output)
        else:
            quoted[output["metadata"]["scrapbook"]["name"]] = "".join(text)
    cell["outputs"] = visible
    return quoted


def _markdown(text: str, quoted: Mapping[str, str], cited: list[str]) -> str:
    def number(match: re.Match[str]) -> str:
        value = quoted[match[1]]
        return format(float(value), match[2]) if match[2] else value

    def citation(match: re.Match[str]) -> str:
        keys = [key.strip() for key in match[1].split(",")]
        cited.extend(key for key in keys if key not in cited)
        return "[" + ", ".join(str(cited.index(key) + 1) for key in keys) + "]"

    def source(match: re.Match[str]) -> str:
        return f"`{match[1]}`" if match[1].startswith("linestudy.") else f"`linefields.{match[1]}`"

    def box(match: re.Match[str]) -> str:
        if "dropdown" in match[3]:
            return f"<details><summary>{match[2]}</summary>\n\n{match[4].strip()}\n\n</details>"
        lines = [f"**{match[2]}**", "", *match[4].strip().splitlines()]
        return "\n".join(f"> {line}".rstrip() for line in lines)

    text = _SOURCE_PARAGRAPH.sub("In the package: ", text)
    text = _SOURCE.sub(source, text)
    text = _COMMENT_OR_TARGET.sub("", text)
    text = _FIGURE.sub(lambda match: match[4].strip(), text)
    text = _BOX.sub(box, text)
    text = _CARDS.sub(lambda match: f"**{match[1]}.**" if match[1] else "", text)
    text = _LOCAL_ANCHOR.sub(r"\1", _LOCAL_LINK.sub(r"\1", text))
    return _CITATION.sub(citation, _NUMBER.sub(number, text))


def plain(notebook: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with numbers, captions and references in place of the book's markup."""
    result = copy.deepcopy(dict(notebook))
    quoted: dict[str, str] = {}
    cited: list[str] = []
    for cell in result["cells"]:
        if cell["cell_type"] == "code":
            quoted |= _take_quoted(cell)
        if "solution" in cell["metadata"].get("tags", ()):
            cell["metadata"]["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
    for cell in result["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = _markdown("".join(cell["source"]), quoted, cited)
    if cited:
        listed = [f"{place}. {_references()[key]}" for place, key in enumerate(cited, 1)]
        source = "\n".join(["## References", "", *listed])
        result["cells"].append(
            {"cell_type": "markdown", "id": "references", "metadata": {}, "source": source}
        )
    return result
