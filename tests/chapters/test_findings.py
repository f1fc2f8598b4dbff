import json
import re

import pytest
from helpers import invoke, page_text, records

from linefields.chapters import findings, ledger
from linefields.chapters.findings import OwnFindings
from linefields.resources import BOOK_CHAPTERS, DATA

STATED = """
[[finding]]
id = "finding-example"
statement = "The leakage is {leakage:.0e} <b>."
conditions = "It holds for {leakage:.0e} only."
section = "somewhere"
main = true
[[finding.evidence]]
key = "leakage"
quantity = "Leakage"
"""


@pytest.fixture
def example(tmp_path, monkeypatch):
    (tmp_path / "findings").mkdir()
    (tmp_path / "findings" / "shielded_busduct.toml").write_text(STATED)
    monkeypatch.setattr(findings, "DATA", tmp_path)
    monkeypatch.setattr(findings, "computed", lambda _: {"leakage": 2e-3})
    return OwnFindings.recompute()


def test_a_card_has_its_anchor_its_conditions_and_a_link_to_its_section(example):
    card = example._repr_html_()
    assert 'id="finding-example"' in card
    assert "The leakage is 2e-03 &lt;b&gt;." in card
    assert "It holds for 2e-03 only." in card
    assert re.findall('href="([^"]+)"', card) == [
        "shielded_busduct.html#somewhere",
        "#finding-example",
    ]


def test_both_downloads_hold_the_finding_and_its_evidence(example):
    (record,), (row,) = json.loads(example.to_json()), records(example.to_csv())
    assert record["id"] == row["id"] == "finding-example"
    assert record["evidence"][0]["value"] == float(row["value"]) == 2e-3


def test_a_chapter_without_findings_shows_nothing(example):
    none = OwnFindings.recompute("single_loop")
    assert repr(none) == none._repr_html_().strip() == ""


@pytest.mark.slow
def test_reproduce_prints_a_finding_and_fails_when_it_has_left_its_record(example, tmp_path):
    assert ledger._recorded()["shielded_busduct"]["leakage"] != 2e-3
    result = invoke("reproduce", "shielded_busduct", "--out", tmp_path / "out")
    assert "The leakage is 2e-03" in result.stdout
    assert result.exit_code == 1
    assert "finding-example: leakage is 0.002" in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize("chapter", [*BOOK_CHAPTERS, "your_site"])
def test_every_finding_has_conditions_a_derivation_and_evidence_that_has_not_drifted(chapter):
    found, text = OwnFindings.recompute(chapter).findings, page_text(f"{chapter}.ipynb")
    assert any(finding.main for finding in found)
    for finding in found:
        assert finding.conditions.endswith("."), finding.id
        assert f"({finding.section})=" in text or f":name: {finding.section}" in text, finding.id
        assert finding.checks, finding.id
        assert [check.key for check in finding.checks if check.drifted] == []


def test_ids_are_unique_and_apart_from_those_of_claims():
    def ids(folder):
        text = "\n".join(path.read_text("utf-8") for path in DATA.glob(f"{folder}/*.toml"))
        return re.findall(r'^id = "([^"]+)"', text, re.MULTILINE)

    assert len(set(ids("findings"))) == len(ids("findings")) > 0
    assert all(re.fullmatch(r"finding(-[a-z0-9]+)+", one) for one in ids("findings"))
    assert not [one for one in ids("claims") if one.startswith("finding-")]


@pytest.mark.slow
def test_the_evidence_bears_out_what_is_stated_about_bays_and_bends():
    found = OwnFindings.recompute("your_site").findings
    value = {check.key: check.value for finding in found for check in finding.checks}
    assert max(value["long_bay_error_percent"], value["far_bend_error_percent"]) < 5
    assert value["house_section_ut"] > value["house_ut"]
    assert 0 < value["largest_shortfall_percent"] < 10
    assert value["long_tapered_peak_ut"] < 10 < value["long_rectangle_peak_ut"]
