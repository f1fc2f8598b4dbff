"""Sphinx extension: downloads under each figure, the sliders, and the site's provenance."""

import json
import os
import shutil
from importlib import import_module, resources
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from linefields.chapters import provenance
from linefields.chapters.folders import json_bytes, write_files
from linefields.chapters.notebook import OUTPUT_ROOT
from linefields.resources import CHAPTERS, DATA, PAPERS, ROOT


def _keep_figure_numbers(_app: Sphinx, config: Config) -> None:
    """Figures carry the papers' numbers. jupyter-book overrides this setting in _config.yml."""
    config.numfig = False


def _prepare(app: Sphinx) -> None:
    """Have the notebooks save into the site as they are executed."""
    if app.builder.name != "html":
        return
    downloads = Path(app.outdir, "downloads")
    os.environ[OUTPUT_ROOT] = str(downloads)
    shutil.copytree(DATA / "examples", downloads / "examples", dirs_exist_ok=True)
    write_files(downloads, {"CITATION.cff": (ROOT / "CITATION.cff").read_bytes()})
    write_files(Path(app.outdir), {"provenance.json": json_bytes(provenance.record())})
    plotly = resources.files("plotly") / "package_data" / "plotly.min.js"
    write_files(Path(app.outdir, "_static"), {"plotly.min.js": plotly.read_bytes()})


def _html(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def _downloads(links: dict[str, str]) -> nodes.raw:
    anchors = " · ".join(f'<a href="{url}" download>{text}</a>' for text, url in links.items())
    return _html(f'<p class="lf-downloads">Download: {anchors}</p>')


def _decorate(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.name != "html":
        return
    page = docname.removeprefix("book/")
    for figure in doctree.findall(nodes.figure):
        # The anchor of the figure "figure_4" in the page "a_b" is "a-b-figure-4".
        name = figure["names"][0].replace("-", "_").removeprefix(f"{page}_")
        stem = f"downloads/{page}/{name}"
        if not Path(app.outdir, f"{stem}.csv").exists():
            logging.getLogger(__name__).warning(f"{stem}.csv was not saved", location=figure)
        figure += _downloads({"numbers (CSV)": f"../{stem}.csv", "PDF": f"../{stem}.pdf"})
        if name == "explore":
            states = json.dumps(import_module(f"linefields.figures.{page}").explorer().data())
            figure.insert(
                0, _html(f'<script type="application/json" class="lf-states">{states}</script>')
            )
    if page in CHAPTERS:
        links = {"this notebook": f"../_sources/{docname}.ipynb"}
        links |= {name: f"../downloads/{page}/{name}.json" for name in ("results", "provenance")}
        if page not in PAPERS:
            links["the example's report"] = f"../downloads/{page}/report.html"
        next(iter(doctree.findall(nodes.section))).insert(1, _downloads(links))


def _scripts(
    app: Sphinx, pagename: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    """Load the large plotly.js only beside sliders, and drop Thebe, which is unused and errs."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]
    if app.builder.name == "html" and pagename.removeprefix("book/") in PAPERS:
        for script in ("plotly.min.js", "explorer.js"):
            app.add_js_file(script, loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    """Sphinx's entry point."""
    app.connect("config-inited", _keep_figure_numbers, priority=900)
    app.connect("builder-inited", _prepare)
    app.connect("doctree-resolved", _decorate)
    app.connect("html-page-context", _scripts)
    return {"parallel_read_safe": True}
