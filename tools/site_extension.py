"""Sphinx extension: the downloads and sliders at each figure, and the site's other parts."""

import json
import re
from importlib import import_module, resources
from pathlib import Path
from typing import Any

import site_citation
import site_downloads
import site_sources
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from linefields.chapters.folders import write_files
from linefields.resources import BOOK_CHAPTERS, CHAPTERS

#: The columns that a `Sketch` records: where its lines are drawn, which is of no use to a reader.
_DRAWING_COLUMN = re.compile(r"[a-f]_[xy]_(m|arbitrary)")
#: The size in % at which every picture is shown if there is room, so that all text is of one size.
_PICTURE_SCALE = 70


def _keep_figure_numbers(_app: Sphinx, config: Config) -> None:
    """Figures carry the papers' numbers. jupyter-book overrides this setting in _config.yml."""
    config.numfig = False


def _copy_plotly(app: Sphinx) -> None:
    plotly = resources.files("plotly") / "package_data" / "plotly.min.js"
    write_files(Path(app.outdir, "_static"), {"plotly.min.js": plotly.read_bytes()})


def _html(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def _downloads(links: dict[str, str], more: str) -> nodes.raw:
    anchors = " · ".join(f'<a href="{url}" download>{text}</a>' for text, url in links.items())
    return _html(f'<p class="lf-downloads">Download: {anchors} · {more}</p>')


def _figure_files(app: Sphinx, stem: str, figure: nodes.figure) -> dict[str, str]:
    """Links to a figure's PDF and, unless it is a schematic, to its numbers."""
    numbers = Path(app.outdir, f"{stem}.csv")
    if not numbers.exists():
        logging.getLogger(__name__).warning(f"{stem}.csv was not saved", location=figure)
        return {}
    columns = numbers.read_text(encoding="utf-8").partition("\n")[0].split(",")
    if all(_DRAWING_COLUMN.fullmatch(column) or not column for column in columns):
        return {"PDF": f"../{stem}.pdf"}
    return {"numbers (CSV)": f"../{stem}.csv", "PDF": f"../{stem}.pdf"}


def _fit_outputs(_app: Sphinx, doctree: nodes.document, _docname: str) -> None:
    """Fold the lists of keys and size the pictures. Sphinx links a scaled picture to its file."""
    for picture in doctree.findall(nodes.image):
        picture["scale"] = _PICTURE_SCALE
    for output in doctree.findall(nodes.raw):
        output[:] = [nodes.Text(output.astext().replace('"lf-more" open>', '"lf-more">'))]


def _decorate(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.name != "html":
        return
    page = docname.removeprefix("book/")
    for figure in doctree.findall(nodes.figure):
        # The anchor of the figure "figure_4" in the page "a_b" is "a-b-figure-4".
        name = figure["names"][0].replace("-", "_").removeprefix(f"{page}_")
        figure[0] = nodes.container("", figure[0].deepcopy(), classes=["lf-picture"], is_div=True)
        stem = f"downloads/{page}/{name}"
        full_size = f'<a class="lf-full-size" href="../{stem}.png">Open at full size</a>'
        figure += _downloads(_figure_files(app, stem, figure), full_size)
        if name == "explore":
            states = json.dumps(import_module(f"linefields.figures.{page}").explorer().data())
            figure.insert(
                0, _html(f'<script type="application/json" class="lf-states">{states}</script>')
            )
    if page in CHAPTERS:
        links = {"this notebook": f"../_sources/{docname}.ipynb"}
        links |= {name: f"../downloads/{page}/{name}.json" for name in ("results", "provenance")}
        if page not in BOOK_CHAPTERS:
            links["the example's report"] = f"../downloads/{page}/report.html"
        setup = '<a href="rerunning.html">How to rerun it</a>'
        next(iter(doctree.findall(nodes.section))).insert(1, _downloads(links, setup))


def _scripts(
    app: Sphinx, pagename: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    """Load the large plotly.js only beside sliders, and drop Thebe, which is unused and errs."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]
    if app.builder.name == "html" and pagename.removeprefix("book/") in BOOK_CHAPTERS:
        for script in ("plotly.min.js", "explorer.js"):
            app.add_js_file(script, loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    """Sphinx's entry point."""
    app.connect("config-inited", _keep_figure_numbers, priority=900)
    app.connect("builder-inited", _copy_plotly)
    app.connect("doctree-resolved", _fit_outputs)
    app.connect("doctree-resolved", _decorate)
    app.connect("html-page-context", _scripts)
    site_citation.connect(app)
    site_downloads.connect(app)
    site_sources.connect(app)
    return {"parallel_read_safe": False}
