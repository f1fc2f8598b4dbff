"""The built site, opened from file:// in a real browser."""

import json
import os
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
import site_downloads
from helpers import assert_quoted
from playwright.sync_api import expect
from screens import PAGES, PHONE, needs_chromium

from linefields.chapters import provenance
from linefields.chapters.ledger import Ledger
from linefields.resources import BOOK, BOOK_CHAPTERS, CHAPTERS, PAPERS, ROOT
from linestudy.runs.plain import plain

pytestmark = needs_chromium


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


@pytest.mark.parametrize("chapter", BOOK_CHAPTERS)
def test_every_slider_changes_the_curves_or_their_numbers(visit, chapter):
    with visit(f"book/{chapter}.html") as page:
        curves = "[...document.querySelectorAll('path.js-line')].map(p => p.outerHTML).join()"
        sliders = page.locator(".lf-explorer input").all()
        assert len(sliders) >= 2
        axis, readout = page.locator(".lf-chart .ytick"), page.locator(".lf-readout")
        ticks, readouts = axis.all_text_contents(), {readout.inner_text()}
        shown = f"{curves} + document.querySelector('.lf-readout').textContent"
        first = page.evaluate(curves)
        for slider in sliders:
            before = page.evaluate(shown)
            at_end = slider.input_value() == slider.get_attribute("max")
            slider.press("ArrowLeft" if at_end else "ArrowRight")
            page.wait_for_function(f"before => {shown} !== before", arg=before, timeout=5000)
            assert axis.all_text_contents() == ticks
            readouts.add(readout.inner_text())
        assert len(readouts) > 1
        assert page.evaluate(curves) != first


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


def test_a_search_for_emf_finds_the_pages_on_the_subject(visit):
    with visit("search.html?q=EMF") as page:
        for name in ("index", "primer", *CHAPTERS):
            expect(page.locator(f'#search-results a[href*="book/{name}.html"]')).to_be_visible()


def test_the_front_page_offers_its_three_ways_in_on_the_first_screen(visit):
    with visit("book/index.html") as page:
        for card in page.locator(".sd-card-title").all():
            expect(card).to_be_in_viewport(ratio=1)
        assert page.locator(".sd-card-title").all_inner_texts() == ["Read", "Rerun", "Cite"]


def test_every_finding_has_its_card_and_the_front_page_links_the_main_ones(site):
    ledger, front = (site / f"book/{name}.html" for name in ("claims", "index"))
    findings = json.loads((site / "downloads/claims/findings.json").read_bytes())
    cards = re.findall(r'class="lf-claim lf-finding" id="([^"]+)"', ledger.read_text("utf-8"))
    linked = re.findall(r'href="claims.html#(finding-[^"]+)"', front.read_text("utf-8"))
    assert sorted(cards) == sorted(finding["id"] for finding in findings)
    assert sorted(linked) == sorted(finding["id"] for finding in findings if finding["main"]) != []


@pytest.mark.parametrize("chapter", PAPERS)
def test_a_claims_anchor_is_on_the_ledger_and_unfolds_in_its_chapter(visit, site, chapter):
    ids = [claim.id for claim in Ledger.recompute(chapter).claims]
    for name in ("claims", chapter):
        text = (site / "book" / f"{name}.html").read_text(encoding="utf-8")
        assert [one for one in ids if f'id="{one}"' not in text] == []
    with visit(f"book/{chapter}.html#{ids[-1]}", PHONE) as page:
        expect(page.locator(f"#{ids[-1]}")).to_be_in_viewport()


def test_lists_of_keys_and_conclusions_of_exercises_are_folded_until_asked_for(visit):
    with visit("book/bonded_shields.html") as page:
        expect(page.locator(".lf-lead")).to_be_visible()
        folds = {".lf-more:has(.lf-quantities)": "summary", ".admonition.dropdown": "button"}
        for selector, handle in folds.items():
            fold = page.locator(selector).last
            expect(fold.locator("p").last).to_be_hidden()
            fold.locator(handle).click()
            expect(fold.locator("p").last).to_be_visible()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_carries_its_citation(site, name):
    text = (site / name).read_text(encoding="utf-8")
    tags = dict(re.findall(r'<meta name="citation_(\w+)" content="([^"]+)"', text))
    assert tags["author"] == "The linefields developers"
    assert tags.get("inbook_title", tags["title"]).startswith("linefields: an executable book")
    assert_quoted("citing.md", f"year = {{{tags['publication_date']}}}")
    assert f"Version {provenance.record()['version']}" in text


def test_the_site_has_a_provenance_without_paths(site):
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
        assert page.locator("#primer-bonding a[download]").all_inner_texts() == ["PDF"]
        assert "numbers (CSV)" in page.locator("#primer-ellipse .lf-downloads").inner_text()


def test_the_notebooks_on_offer_are_plain(site):
    for notebook in BOOK.glob("*.ipynb"):
        offered = json.loads((site / "_sources" / "book" / notebook.name).read_bytes())
        assert offered == plain(json.loads(notebook.read_bytes()))


def test_buttons_lead_to_the_built_commit_if_the_repository_is_known(visit, site):
    address = os.environ.get(site_downloads.REPOSITORY)
    with visit("book/bonded_shields.html") as page:
        links = page.evaluate(
            "[...document.querySelectorAll('.bd-header-article a')].map(a => a.href)"
        )
    outside = [link for link in links if not link.startswith("file:")]
    assert bool(outside) == bool(address)
    assert any("mybinder.org" in link for link in outside) == bool(address)
    commit = json.loads((site / "provenance.json").read_bytes())["commit"] or "main"
    assert all(f"/{commit}" in link for link in outside if "bonded_shields" in link)
