"""Reports on paper."""

import re

import chromium
import pytest

from linefields.chapters.notebook import Page
from linestudy.reports import line as your_line
from linestudy.reports import site as your_site
from linestudy.studies import line, site

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not chromium.find(), reason=f"Printing was left out: {chromium.MISSING}"),
]
#: The width of A4 between the report's margins, in CSS pixels.
TEXT_WIDTH = round(170 / 25.4 * 96)
LONG = "The first floor of the primary school in Upper Mill Lane"
HEAD = {"project": f"{LONG}: renewal of the line. " * 3, "author": "A. Person", "date": "2027"}


@pytest.fixture(scope="module")
def browser():
    with chromium.launch() as launched:
        yield launched


def assert_prints_well(browser, html):
    """On A4, with nothing cut off at the side, and with a summary of one page."""
    page = browser.new_page(viewport={"width": TEXT_WIDTH, "height": 900})
    page.emulate_media(media="print")
    page.set_content(html)
    assert page.evaluate("document.documentElement.scrollWidth") <= TEXT_WIDTH
    page.evaluate("document.querySelectorAll('section:not(#summary)').forEach(s => s.remove())")
    sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    page.close()
    assert len(sheets) == 1
    assert [int(side) for side in sheets[0]] == pytest.approx([595, 842], abs=1)


def test_the_fullest_summary_of_a_line_fits_one_page(browser, read, tower, table):
    """Four limits, a load factor, two load cases, long names and more doubts than have room."""
    header, *rows = tower["table"].read_text(encoding="utf-8").splitlines()
    odd = [f"Quantity of an unknown kind number {k}" for k in "abcdefghi"]
    rows = [f"{LONG.replace(' ', '')}{row}" + ",7" * len(odd) for row in rows]
    files = {
        "table": table("\n".join([",".join([header, *odd]), *rows]), f"{LONG}.csv"),
        "places": table(f"name,x_m,height_m\n{LONG},20,6\n{LONG} (yard),36,1\n", "places.csv"),
    }
    options = {"preset": "italy_attention", "applies_at": "height", "load_factor": 1.1}
    options |= {"limit_kv_per_m": 1.9, "frequency_hz": 60}
    study = line.LineStudy(line.Parameters.read(tower | files | HEAD | options))
    page = read(your_line, study)
    assert len(page.table("Outcome")) == 5
    assert "Doubts and warnings" in page.sections
    assert_prints_well(browser, page.html)


def test_a_report_that_draws_its_own_figures_prints_well(browser):
    study = line.LineStudy(line.Parameters.read({"samples": 50} | HEAD))
    html = your_line.page(study, Page("your_line"))
    assert html.count('src="data:image/png;base64,iVBOR') == 4
    assert_prints_well(browser, html)


def test_the_summary_of_a_site_fits_one_page(browser, read):
    case = site.Parameters.read({"route": "angle_tower", "preset": "italy_quality"} | HEAD)
    assert_prints_well(browser, read(your_site, site.SiteStudy(case)).html)
