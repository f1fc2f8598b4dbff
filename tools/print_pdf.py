"""Print the one-page build of the book to `_build/linefields.pdf`."""

import re
from pathlib import Path

import chromium
import site_citation
import yaml
from playwright.sync_api import Page

from linefields.resources import ROOT

_LAYOUT = Path(__file__).with_name("print_layout.js")
_FILL_IN_PAGES = """pages => document.querySelectorAll(".lf-contents a").forEach(
  entry => entry.querySelector(".lf-page").textContent = pages[entry.hash.slice(1)])"""
_FOOTER = (
    '<div style="width:100%;text-align:center;font-size:8pt"><span class="pageNumber"></span></div>'
)
_PAGE_OBJECT = re.compile(rb"(\d+) 0 obj\s*<</Type /Page\s")
_DESTINATION = re.compile(rb"/(jump-\d+) \[(\d+) 0 R ")


def _print(page: Page, *, draft: bool) -> bytes:
    return page.pdf(
        format="A4",
        margin={"top": "18mm", "bottom": "18mm", "left": "18mm", "right": "18mm"},
        scale=0.85,
        print_background=True,
        display_header_footer=True,
        header_template="<span></span>",
        footer_template=_FOOTER,
        outline=not draft,
        tagged=not draft,
    )


def _pages_of_jumps(pdf: bytes) -> dict[str, int]:
    """The page on which each link's target lies. Chromium writes its pages in order, unpacked."""
    numbers = {found: number for number, found in enumerate(_PAGE_OBJECT.findall(pdf), 1)}
    return {name.decode(): numbers[page] for name, page in _DESTINATION.findall(pdf)}


def with_contents(page: Page, parts: object) -> bytes:
    """The PDF of a loaded book. Only a draft can tell the page numbers for its contents."""
    layout = {"parts": parts, "edition": site_citation.edition()}
    page.evaluate(_LAYOUT.read_text(encoding="utf-8"), layout)
    drafted = _pages_of_jumps(_print(page, draft=True))
    page.evaluate(_FILL_IN_PAGES, drafted)
    pdf = _print(page, draft=False)
    if not drafted or _pages_of_jumps(pdf) != drafted:
        raise SystemExit("the page numbers for the PDF's contents could not be determined")
    return pdf


def main(build: Path = ROOT / "_build") -> None:
    """Sphinx writes the page into book/, but links its assets as if it were a level higher."""
    single = build / "singlehtml" / "print.html"
    single.write_bytes((build / "singlehtml" / "book" / "index.html").read_bytes())
    parts = yaml.safe_load((ROOT / "_toc.yml").read_bytes())["parts"]
    with chromium.launch() as browser:
        page = browser.new_page(color_scheme="light")
        chromium.load(page, single.as_uri())
        (build / "linefields.pdf").write_bytes(with_contents(page, parts))
    print("Wrote _build/linefields.pdf")


if __name__ == "__main__":
    main()
