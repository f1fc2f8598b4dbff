import re

import pytest
from helpers import page_text

from linestudy.judging.findings import doubt
from linestudy.judging.verdict import Judgement, Requirement, Verdict
from linestudy.reports import method, summary, wording


def test_a_doubt_keeps_its_finding_and_loses_the_advice_to_the_operator():
    name = "the place 'Shed. To settle this --odd' is far"
    found = [doubt("far", name, remedy) for remedy in ("give --sheet", "move it")]
    assert wording.statements(found) == ["The place 'Shed. To settle this --odd' is far."]


def test_a_field_over_its_limit_is_never_printed_as_equal_to_it():
    assert wording.field("B", 10.00004e-6, 10e-6) == "10.00004"
    assert wording.field("B", 9.99996e-6, 10e-6) == "10.00"
    assert wording.field("E", 5000.4, 5000) == "5.0004"
    assert [wording.percent(share) for share in (0.07, 1.0, 1.00001)] == ["7", "100", "101"]


def test_an_extent_is_rounded_outwards():
    assert [wording.reach(one) for one in (4.191, -0.719, -0.001)] == ["4.20", "−0.71", "0.00"]


def test_numbers_have_no_exponent_and_inputs_keep_their_digits():
    typed = (5540042.125, 1.4368e-05, -120.0, 0.0, 0.1 + 0.2)
    assert list(map(wording.exact, typed)) == ["5540042.125", "0.000014368", "−120", "0", "0.3"]
    results = (123456.7, 0.00012345, 99.996, float("nan"))
    assert list(map(wording.significant, results)) == ["123457", "0.0001234", "100.0", "–"]


def test_doubts_that_do_not_fit_on_the_first_page_are_counted_there_and_listed_after_it():
    doubts = [doubt("odd", f"row {row} is odd", "give --sheet") for row in range(20)]
    verdict = Verdict([Judgement(Requirement("B", 1e-6, 1.0, "A rule"), 1e-7)], doubts, [])
    first = repr(summary.opening(verdict))
    assert "Row 0 is odd." in first
    assert "Row 19" not in first
    assert "“Doubts and warnings” lists 20 doubts" in first
    rest = summary.cautions(verdict)
    assert rest.title == "Doubts and warnings"
    assert rest.blocks[0].entries == [f"Row {row} is odd." for row in range(20)]


@pytest.mark.parametrize("work", ["BONDED_SHIELDS", "SINGLE_LOOP", "LOOP_LENGTH", "SAG"])
def test_a_cited_paper_has_the_title_that_the_book_gives_it(work):
    (title,) = re.findall("“(.*)”", getattr(method, work))
    assert title in page_text("references.bib")
