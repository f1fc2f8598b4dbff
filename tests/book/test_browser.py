"""The built site, opened from file:// in a real browser."""

import json
import os
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import chromium
import pytest
import site_downloads
from helpers import python
from playwright.sync_api import expect

from linefields.chapters.ledger import Ledger
from linefields.chapters.plain import plain
from linefields.resources import BOOK, PAPERS, ROOT

pytestmark = pytest.mark.skipif(
    not chromium.find(), reason=f"The browser test was left out: {chromium.MISSING}"
)
PAGES = sorted(
    f"book/{path.stem}.html" for path in BOOK.iterdir() if path.suffix in (".md", ".ipynb")
)
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 700}


@pytest.fixture(scope="module")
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


@pytest.mark.parametrize("name", [*PAGES, "genindex.html", "py-modindex.html", "search.html"])
def test_formulas_images_and_links_work(visit, name):
    with visit(name) as page:
        assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
        assert page.locator('mjx-container [style*="color: red"]').count() == 0  # an unknown macro
        assert page.evaluate("[...document.images].every(i => i.naturalWidth > 0 && i.alt)")
        prose = "\n".join(page.locator("article p").all_inner_texts())
        assert page.locator(".caption-number").count() == 0  # only the papers' own numbers
        assert "{glue" not in prose
        assert "$$" not in prose
        links = page.evaluate("[...document.links].map(a => a.href)")
    for link in {urlsplit(link) for link in links if link.startswith("file:")}:
        target = Path(url2pathname(link.path))
        assert target.is_file(), link.geturl()
        if link.fragment:
            assert f'id="{unquote(link.fragment)}"' in target.read_text(encoding="utf-8"), (
                link.geturl()
            )


@pytest.mark.parametrize("name", PAGES)
def test_a_dark_phone_has_a_menu_and_no_sideways_scroll(visit, name):
    with visit(name, PHONE, "dark") as page:
        assert page.locator("html").get_attribute("data-theme") == "dark"
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        numbers = "[...document.querySelectorAll('.lf-equation > span')]"
        assert page.evaluate(f"{numbers}.every(n => n.getBoundingClientRect().right <= innerWidth)")
        entry = page.locator("nav.bd-links a", has_text="Primer").first
        expect(entry).not_to_be_in_viewport()
        page.locator("button.primary-toggle:visible").first.click()
        expect(entry).to_be_in_viewport()


@pytest.mark.parametrize("chapter", PAPERS)
def test_every_slider_changes_the_curves(visit, chapter):
    with visit(f"book/{chapter}.html") as page:
        curves = "[...document.querySelectorAll('path.js-line')].map(p => p.outerHTML).join()"
        sliders = page.locator(".lf-explorer input").all()
        assert len(sliders) >= 2
        axis, readout = page.locator(".lf-chart .ytick"), page.locator(".lf-readout")
        ticks, readouts = axis.all_text_contents(), {readout.inner_text()}
        for slider in sliders:
            before = page.evaluate(curves)
            at_end = slider.input_value() == slider.get_attribute("max")
            slider.press("ArrowLeft" if at_end else "ArrowRight")
            page.wait_for_function(f"before => {curves} !== before", arg=before, timeout=5000)
            assert axis.all_text_contents() == ticks
            readouts.add(readout.inner_text())
        assert len(readouts) > 1


def test_search_finds_prose_and_the_api(visit):
    wanted = {
        "catenary": "conductor_sag.html",
        "wall_response": "api.html",
        "ampacity": "bonded_shields.html",
        "mitigation": "your_line.html",
    }
    for words, hit in wanted.items():
        with visit(f"search.html?q={words}") as page:
            expect(page.locator(f'#search-results a[href*="{hit}"]').first).to_be_visible()


def test_the_front_page_fits_one_screen(visit):
    with visit("book/index.html") as page:
        for card in page.locator(".sd-card-title").all():
            expect(card).to_be_in_viewport(ratio=1)
        assert page.locator(".sd-card-title").all_inner_texts() == ["Read", "Rerun", "Cite"]


def test_the_site_has_every_claims_anchor_and_a_provenance_without_paths(site):
    page = (site / "book" / "claims.html").read_text(encoding="utf-8")
    assert all(f'id="{claim.id}"' in page for claim in Ledger.recompute().claims)
    assert json.loads((site / "provenance.json").read_bytes())["inputs"]
    for path in [*site.rglob("provenance.json"), *site.glob("book/*.html")]:
        assert f"{ROOT}{os.sep}" not in path.read_text(encoding="utf-8"), path.name


def test_an_equation_leads_to_the_source_of_its_function(visit):
    with visit("book/primer.html") as page:
        page.locator(".lf-source a", has_text="major_axis").click()
        expect(page.locator(":target")).to_contain_text("def major_axis(")
        expect(page.locator(":target")).to_be_in_viewport()


def test_a_schematic_offers_no_numbers_and_a_graph_does(visit):
    with visit("book/primer.html") as page:
        assert page.locator("#primer-bonding .lf-downloads a").all_inner_texts() == ["PDF"]
        assert "numbers (CSV)" in page.locator("#primer-ellipse .lf-downloads").inner_text()


def test_the_notebooks_on_offer_are_plain(site):
    for notebook in BOOK.glob("*.ipynb"):
        offered = json.loads((site / "_sources" / "book" / notebook.name).read_bytes())
        assert offered == plain(json.loads(notebook.read_bytes()))


def test_buttons_lead_to_the_repository_only_if_its_address_is_known(visit):
    address = os.environ.get(site_downloads.REPOSITORY)
    with visit("book/bonded_shields.html") as page:
        links = page.evaluate(
            "[...document.querySelectorAll('.bd-header-article a')].map(a => a.href)"
        )
    outside = [link for link in links if not link.startswith("file:")]
    assert bool(outside) == bool(address)
    assert any("mybinder.org" in link for link in outside) == bool(address)
