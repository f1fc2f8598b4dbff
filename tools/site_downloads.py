"""Part of the site: what a reader needs to rerun the book elsewhere."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from linefields.chapters import provenance
from linefields.chapters.folders import json_bytes, write_files
from linefields.chapters.notebook import OUTPUT_ROOT
from linefields.resources import DATA, ROOT
from linestudy.runs.plain import plain

#: If this variable holds the repository's address, pages link to it and to Binder.
REPOSITORY = "LINEFIELDS_REPOSITORY"


def repository_options(address: str, commit: str | None) -> dict[str, Any]:
    """The theme's source and Binder buttons, at the built commit; none without an address."""
    if not address:
        return {}
    return {
        "repository_url": address.rstrip("/"),
        "repository_branch": commit or "main",
        "use_repository_button": True,
        "use_source_button": True,
        "launch_buttons": {
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        },
    }


def _add_buttons(_app: Sphinx, config: Config) -> None:
    # Where it is given no repository, jupyter-book fills in its own.
    config.html_theme_options |= {"repository_url": "", "launch_buttons": {}}
    address, commit = os.environ.get(REPOSITORY, ""), provenance.record()["commit"]
    config.html_theme_options |= repository_options(address, commit)


def _prepare(app: Sphinx) -> None:
    """Have the notebooks save into the site as they are executed."""
    if app.builder.name != "html":
        return
    downloads = Path(app.outdir, "downloads")
    os.environ[OUTPUT_ROOT] = str(downloads)
    shutil.copytree(DATA / "examples", downloads / "examples", dirs_exist_ok=True)
    for name in ("CITATION.cff", "constraints.txt"):
        shutil.copyfile(ROOT / name, downloads / name)
    write_files(Path(app.outdir), {"provenance.json": json_bytes(provenance.record())})


def _finish(app: Sphinx, error: Exception | None) -> None:
    """Offer the package, and put plain notebooks behind every button that downloads one."""
    if error or app.builder.name != "html":
        return
    for offered in Path(app.outdir, "_sources").rglob("*.ipynb"):
        name = offered.relative_to(Path(app.outdir, "_sources"))
        offered.write_bytes(json_bytes(plain(json.loads(Path(app.srcdir, name).read_bytes()))))
    if "book/rerunning" in app.env.found_docs:
        build = [sys.executable, "-m", "hatchling", "build", "-d", str(app.outdir / "downloads")]
        subprocess.run(build, cwd=ROOT, check=True, capture_output=True)


def connect(app: Sphinx) -> None:
    """Add this part to the build."""
    app.connect("config-inited", _add_buttons)
    app.connect("builder-inited", _prepare)
    app.connect("build-finished", _finish)
