"""Part of the site: the `source` role, its listings, and the layout of numbered equations."""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import site_citation
from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxRole

_TAG = re.compile(r"\s*\\tag\{([^}]*)\}")
_listed: set[str] = set()


def locate(name: str) -> tuple[str, int]:
    """The module and the line that define a name such as "papers.single_loop.current_ratio".

    A name is in `linefields` unless it begins with "linestudy.".
    """
    found = pkgutil.resolve_name(name if name.startswith("linestudy.") else f"linefields.{name}")
    found = inspect.unwrap(getattr(found, "fget", None) or getattr(found, "func", found))
    module = found.__name__ if inspect.ismodule(found) else found.__module__
    return module, max(1, inspect.getsourcelines(found)[1])


class _Source(SphinxRole):
    """A link to the line where a function of either package begins."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        try:
            module, line = locate(self.text)
        except (ImportError, AttributeError, TypeError) as error:
            message = self.inliner.reporter.error(f"no source for {self.text}: {error}")
            return [], [message]
        _listed.add(module)
        address = f"../source/{module}.html#line-{line}"
        link = nodes.reference("", "", refuri=address, classes=["lf-function"])
        link += nodes.literal(text=self.text.rpartition(".")[2])
        return [link], []


def _listings(_app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    formatter = HtmlFormatter(linespans="line", cssclass="highlight lf-listing")
    edition = site_citation.edition()
    for module in sorted(_listed):
        code = highlight(inspect.getsource(import_module(module)), PythonLexer(), formatter)
        body = f"<h1>Source code</h1><p>The module <code>{module}</code>. {edition}.</p>{code}"
        yield f"source/{module}", {"title": module, "body": body}, "page.html"


def _only_functions(paragraph: nodes.paragraph) -> bool:
    """Whether a paragraph is nothing but `source` roles."""
    rest = [
        child
        for child in paragraph.children
        if not (isinstance(child, nodes.reference) and "lf-function" in child["classes"])
    ]
    return len(rest) < len(paragraph) and not "".join(c.astext() for c in rest).strip(" ,\n")


def _lay_out(_app: Sphinx, doctree: nodes.document) -> None:
    """Set each equation's number outside its formula, where a narrow screen keeps it in view."""
    for formula in list(doctree.findall(nodes.math_block)):
        if tag := _TAG.search(formula.astext()):
            bare = _TAG.sub("", formula.astext())
            row = nodes.container(classes=["lf-equation"], is_div=True)
            row += nodes.math_block(bare, bare, **formula.attributes)
            row += nodes.inline(text=f"({tag[1]})")
            formula.parent.replace(formula, row)
    for paragraph in filter(_only_functions, doctree.findall(nodes.paragraph)):
        links = list(paragraph.findall(nodes.reference))
        paragraph.clear()
        paragraph["classes"].append("lf-source")
        for place, link in enumerate(links):
            paragraph += [nodes.Text(", " if place else "In the package: "), link]


def connect(app: Sphinx) -> None:
    """Add this part to the build."""
    app.add_role("source", _Source())
    app.connect("doctree-read", _lay_out)
    app.connect("html-collect-pages", _listings)
