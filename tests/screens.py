"""What the browser tests share: the pages, the screens, and the mark that needs Chromium."""

import chromium
import pytest

from linefields.resources import BOOK

needs_chromium = pytest.mark.skipif(
    not chromium.find(), reason=f"The browser test was left out: {chromium.MISSING}"
)
PAGES = sorted(
    f"book/{path.stem}.html" for path in BOOK.iterdir() if path.suffix in (".md", ".ipynb")
)
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 700}
