"""Drive the machine's own Chromium, for the PDF and for the browser test."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Page, sync_playwright

MISSING = "no Chromium was found; install it, or set CHROMIUM to its path"


def find() -> str | None:
    """The browser named by $CHROMIUM, or else the first one on PATH."""
    names = ("chromium", "chromium-browser", "google-chrome")
    chosen = os.environ.get("CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else names)), None)


@contextmanager
def launch() -> Iterator[Browser]:
    """A headless browser."""
    if not (path := find()):
        raise SystemExit(MISSING)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-quic"])
        yield browser
        browser.close()


def load(page: Page, url: str) -> None:
    """Open a page and wait for its formulas and fonts."""
    page.goto(url, wait_until="load", timeout=120_000)
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )
