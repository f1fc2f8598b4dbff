"""Part of the site: what lets a reference manager cite a page, and a search find it."""

from functools import cache
from html import escape
from typing import Any

import yaml
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from linefields.chapters import provenance
from linefields.resources import CHAPTERS, ROOT

#: The pages that treat the book's subject, and so are found by its keywords.
_ON_THE_SUBJECT = ("index", "primer", *CHAPTERS, "claims", "validation")


@cache
def _citation() -> dict[str, Any]:
    return dict(yaml.safe_load((ROOT / "CITATION.cff").read_bytes()))


def edition() -> str:
    """The version, and the commit from which the site is built if git knows it."""
    built = provenance.record()
    commit = f", commit {built['commit'][:10]}" if built["commit"] else ""
    changed = " with uncommitted changes" if built["modified"] else ""
    return f"Version {built['version']}{commit}{changed}"


def _name_the_edition(_app: Sphinx, config: Config) -> None:
    config.html_theme_options["extra_footer"] = f"<p>{edition()}.</p>"


def _add_keywords(_app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Sphinx puts a page's keywords into its search index as well as into its head."""
    if docname.removeprefix("book/") in _ON_THE_SUBJECT:
        doctree += nodes.meta(name="keywords", content=", ".join(_citation()["keywords"]))


def _add_citation(
    app: Sphinx, pagename: str, _template: str, context: dict[str, Any], doctree: Any
) -> None:
    """The tags that Zotero and Google Scholar read. Every page but the first is a book section."""
    if doctree is None:
        return
    book = _citation()
    tags = [("citation_title", book["title"])]
    if pagename != app.config.root_doc:
        title = app.env.titles[pagename].astext()
        tags = [("citation_title", title), ("citation_inbook_title", book["title"])]
    tags += [("citation_author", author["name"]) for author in book["authors"]]
    tags += [("citation_publication_date", app.config.copyright), ("citation_language", "en")]
    context["metatags"] += "".join(
        f'<meta name="{name}" content="{escape(content)}" />\n' for name, content in tags
    )


def connect(app: Sphinx) -> None:
    """Add this part to the build."""
    app.connect("config-inited", _name_the_edition)
    app.connect("doctree-resolved", _add_keywords)
    app.connect("html-page-context", _add_citation)
