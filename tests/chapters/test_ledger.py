import json
import re

import pytest
from helpers import assert_quoted, invoke, records

from crosschecks import measured
from linefields.chapters import ledger
from linefields.chapters.ledger import ChapterClaims, Check, Claim, Ledger
from linefields.resources import PAPERS, chapter_module

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("chapter", PAPERS)
def test_every_value_is_used_has_a_reasoned_tolerance_and_has_not_drifted(chapter):
    checks = [check for claim in Ledger.recompute(chapter).claims for check in claim.checks]
    assert {check.key for check in checks} == set(chapter_module(chapter).evidence())
    assert all(check.reason for check in checks if check.published is not None)
    assert [check.key for check in checks if check.drifted] == []


@pytest.mark.parametrize(
    ("values", "relation", "verdict"),
    [
        ([5.05, 4.95], "equals", "reproduced"),
        ([5, 4], "equals", "reproduced in part"),
        ([float("nan")], "equals", "not reproduced"),
        ([1], "at most", "reproduced"),
        ([6], "at most", "not reproduced"),
        ([1], "at least", "not reproduced"),
        ([], "equals", "not checkable"),
    ],
)
def test_verdicts_follow_from_the_numbers(values, relation, verdict):
    checks = [Check("k", "q", v, v, published=5, relation=relation, tolerance=0.1) for v in values]
    assert Claim("id", "", "", "", "", [*checks, Check("evidence", "q", 1, 1)]).verdict == verdict


def test_the_downloads_hold_the_same_claims():
    whole = Ledger.recompute()
    listed = {(claim["id"], claim["verdict"]) for claim in json.loads(whole.to_json())}
    assert {(row["id"], row["verdict"]) for row in records(whole.to_csv())} == listed
    assert len(listed) == len(whole.claims)


def test_reproduce_fails_when_a_value_has_left_its_record(tmp_path, monkeypatch):
    recorded = ledger._recorded()["shielded_busduct"]
    monkeypatch.setitem(recorded, "leakage", recorded["leakage"] * 1.001)
    result = invoke("reproduce", "shielded_busduct", "--out", tmp_path)
    assert result.exit_code == 1
    assert "shielded-busduct-ideal-wall: leakage" in result.stderr


def test_reproduce_names_an_unknown_chapter(tmp_path):
    assert "did you mean single_loop" in invoke("reproduce", "singleloop", "--out", tmp_path).stderr


@pytest.mark.parametrize(
    ("criterion", "words"),
    [
        ({"published": 0, "tolerance": 1e-9}, "at most 10⁻⁹"),
        ({"published": 0.5, "relation": "at most", "tolerance": 0.025}, "at most 0.525"),
        ({"published": 40, "relation": "at least", "unit": "µT"}, "at least 40\u00a0µT"),
        ({"published": 7, "tolerance": 0.5}, "7 ± 0.5"),
        ({}, ""),
    ],
)
def test_our_criterion_is_never_shown_as_the_papers_words(criterion, words):
    check = Check("k", "q", 1.0, 1.0, **criterion)
    assert check.criterion == words
    card = Ledger([Claim("id", "", "", "", "", [check])])
    assert f"<td>–</td><td>{check.ours}</td><td>{words or '–'}</td>" in card._repr_html_()
    assert "paper" not in repr(card)


def test_the_overview_has_a_linked_line_for_each_claim():
    whole = Ledger.recompute()
    links = re.findall(r'href="#([^"]+)"', whole.overview()._repr_html_())
    assert links == [claim.id for claim in whole.claims]


@pytest.mark.parametrize("chapter", PAPERS)
def test_a_paper_has_main_results_and_minor_claims(chapter):
    assert {claim.main for claim in Ledger.recompute(chapter).claims} == {True, False}


def test_a_chapter_shows_a_count_of_its_claims_and_nothing_if_it_has_none():
    checks = [[Check("k", "q", value, value, published=1)] for value in (1, 1, 2)]
    claims = [Claim(f"id-{n}", "a_b", "", "", "", one) for n, one in enumerate(checks)]
    shown = ChapterClaims(claims)._repr_html_()
    assert "3 claims of this paper: 2 are reproduced and 1 is not reproduced." in shown
    assert "lf-claim" not in shown
    assert ChapterClaims([])._repr_html_().strip() == ""


def test_the_readme_counts_the_verdicts():
    whole = Ledger.recompute()
    words = "Of {} claims, {} are reproduced, {} in part and {} not; {} cannot be checked."
    assert_quoted("../README.md", words.format(len(whole.claims), *whole.tally().values()))


def test_the_readme_states_the_gap_to_the_measured_line():
    words = (
        "up to {b_most_low:.0f} % low, and {b_above:.0f} of the {b_count:.0f} readings lie above"
    )
    assert_quoted("../README.md", words.format_map(measured.findings()))
