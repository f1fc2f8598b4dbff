"""The built site, and a browser that opens it from file://."""

import os
from contextlib import contextmanager
from pathlib import Path

import chromium
import pytest
from helpers import python
from screens import DESKTOP

from linefields.resources import ROOT


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A fresh build, unless LINEFIELDS_SITE names one that was just made."""
    if built := os.environ.get("LINEFIELDS_SITE"):
        return Path(built).resolve()
    out = tmp_path_factory.mktemp("site")
    build = "from jupyter_book.cli.main import main; main()"
    run = python("-c", build, "build", ROOT, "--all", "-W", "--path-output", out)
    assert run.returncode == 0, run.stdout + run.stderr
    return out / "_build" / "html"


@pytest.fixture(scope="module")
def browser():
    with chromium.launch() as launched:
        yield launched


@pytest.fixture
def visit(browser, site):
    """Open a page; on leaving, fail for any outside request, missing file or script error."""

    @contextmanager
    def opened(name, viewport=DESKTOP, scheme="light"):
        page, faults = browser.new_page(viewport=viewport, color_scheme=scheme), []

        def refuse(route):
            faults.append(route.request.url)
            route.abort()

        page.route(lambda url: url.startswith(("http", "ws")), refuse)
        page.on("requestfailed", lambda request: faults.append(request.url))
        page.on("pageerror", lambda error: faults.append(str(error)))
        chromium.load(page, f"{site.as_uri()}/{name}")
        yield page
        page.close()
        assert faults == []

    return opened
