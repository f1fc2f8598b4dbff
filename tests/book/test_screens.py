"""The figures of the built site, on a phone and on a desktop."""

import re
import statistics
import zlib

import numpy as np
import pytest
from PIL import Image
from screens import DESKTOP, PAGES, PHONE, needs_chromium

from linefields.resources import CHAPTERS

pytestmark = needs_chromium

# The pictures, charts and controls that stick out of the screen or of a box that clips them.
CUT_OFF = """() => {
  const within = (part, box) => part.left >= box.left - 1 && part.right <= box.right + 1;
  const screen = { left: 0, right: document.documentElement.clientWidth };
  const parts = "img, .lf-explorer :is(input, span), .lf-chart :is(.main-svg, text)";
  return [...document.querySelector("article.bd-article").querySelectorAll(parts)].filter(part => {
    const place = part.getBoundingClientRect(), boxes = [screen];
    for (let box = part.parentElement; box; box = box.parentElement)
      if (getComputedStyle(box).overflowX !== "visible") boxes.push(box.getBoundingClientRect());
    return place.width > 0 && !boxes.every(box => within(place, box));
  }).map(part => part.alt || part.textContent || part.outerHTML.slice(0, 80));
}"""


def text_sizes(figure, site):
    """The size in px at which each text of a figure is shown, from the fonts of its PDF."""
    address = figure.locator(".lf-downloads a", has_text="PDF").get_attribute("href")
    pdf = (site / "book" / address).read_bytes()
    width = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    drawing = zlib.decompress(re.search(rb"stream\n(.*?)\nendstream", pdf, re.DOTALL)[1])
    shown = figure.locator("img").bounding_box()["width"]
    return [float(size) * shown / width for size in re.findall(rb"([\d.]+) Tf", drawing)]


@pytest.mark.parametrize("name", PAGES)
def test_no_figure_is_cut_off_on_a_phone_and_each_opens_at_full_size(visit, site, name):
    with visit(name, PHONE) as page:
        assert page.evaluate(CUT_OFF) == []
        for slider in page.locator(".lf-explorer input").all():
            slider.press("End")
            assert page.evaluate(CUT_OFF) == []
        for figure in page.locator("article figure").all():
            link = figure.get_by_role("link", name="Open at full size")
            with Image.open(site / "book" / link.get_attribute("href")) as picture:
                assert picture.width == figure.locator("img").evaluate("i => i.naturalWidth")


def test_a_tap_opens_a_figure_and_a_figure_that_scrolls_would_be_noticed(visit):
    with visit("book/index.html", PHONE) as page:
        page.add_style_tag(content=".bd-article img { min-width: 620px }")
        assert len(page.evaluate(CUT_OFF)) == 1
        page.locator("#index-cover img").click(position={"x": 50, "y": 50})
        page.wait_for_url("**/*.png")


@pytest.mark.parametrize("name", ["index", "primer", *CHAPTERS])
def test_the_first_figure_is_readable_on_a_phone_and_not_blown_up_on_a_desktop(visit, site, name):
    with visit(f"book/{name}.html", PHONE) as page:
        figure = page.locator("article figure").first
        on_phone = text_sizes(figure, site)
        page.set_viewport_size(DESKTOP)
        on_desktop = text_sizes(figure, site)
    assert statistics.median(on_phone) >= 10.5
    assert min(on_phone) >= 7.5  # a subscript
    assert statistics.median(on_desktop) <= 16  # the size of the page's own text


def test_no_legend_or_label_runs_off_the_side_of_its_picture(site):
    def touches_a_side(path):
        with Image.open(path) as picture:
            return np.asarray(picture.convert("L"))[:, [0, -1]].min() < 128

    pictures = sorted(site.glob("downloads/*/*.png"))
    assert pictures
    assert [f"{path.parent.name}/{path.stem}" for path in pictures if touches_a_side(path)] == []
