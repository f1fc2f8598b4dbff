"""The layout that turns the one-page build into a PDF, tried on a book of two chapters."""

import print_pdf
import pytest
from screens import needs_chromium

from linefields.resources import BOOK

pytestmark = [needs_chromium, pytest.mark.slow]

TWO_CHAPTERS = """<div id="jb-print-docs-body"><h1>Title</h1></div>
<article class="bd-article"><section><section><h2>What we found</h2></section>
<div class="toctree-wrapper">
<span id="document-book/one"></span>
<section><h2>One</h2><a id="across" href="two.html#exercises">Across</a>
  <a id="outside" href="../downloads/x.csv">A file</a>
  <div class="tag_solution"><details><summary>Show</summary><p id="solution">42</p></details></div>
  <section id="exercises" style="break-before: page"><h3>Exercises</h3></section></section>
<span id="document-book/two"></span>
<section><h2>Two</h2><a id="own" href="#exercises">Own</a>
  <section id="exercises"><h3>More exercises</h3></section></section>
</div></section></article>"""


@pytest.fixture(scope="module")
def printed(browser, tmp_path_factory):
    path = tmp_path_factory.mktemp("pdf") / "print.html"
    path.write_text(TWO_CHAPTERS)
    page = browser.new_page()
    page.goto(path.as_uri())
    page.add_style_tag(path=BOOK / "_static" / "print.css")
    chapters = [{"file": "book/one"}, {"file": "book/two"}]
    assert print_pdf.with_contents(page, [{"caption": "Part", "chapters": chapters}])[:4] == b"%PDF"
    return page


def test_the_contents_give_the_page_of_each_chapter_and_section(printed):
    entries = printed.locator(".lf-contents span").all_inner_texts()
    assert entries == ["One", "4", "Exercises", "5", "Two", "6", "More exercises", "6"]


def test_a_link_reaches_the_right_chapter_and_carries_no_path(printed):
    for link in ("#across", "#own"):
        assert printed.inner_text(printed.get_attribute(link, "href")) == "More exercises"
    assert printed.get_attribute("#outside", "href") is None


def test_solutions_are_unfolded(printed):
    assert printed.is_visible("#solution")
