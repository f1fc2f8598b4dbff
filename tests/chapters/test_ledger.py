import json

import pytest
from helpers import invoke, records

from linefields.chapters import ledger
from linefields.chapters.ledger import Check, Claim, Ledger
from linefields.resources import PAPERS, chapter_module

# Ids are anchors that readers cite: add to this list, and never rename or remove one.
VERDICTS = {
    "reproduced": """bonded-shields-trefoil-exact bonded-shields-flat-currents
        bonded-shields-compact-error loop-length-long-loop single-loop-rig-factor single-loop-cores
        single-loop-junction-field shielded-busduct-images shielded-busduct-own-field
        conductor-sag-template-constant conductor-sag-one-span conductor-sag-three-spans
        conductor-sag-effective-height""",
    "reproduced in part": """loop-length-fit-gap shielded-busduct-ideal-wall conductor-sag-fourier
        conductor-sag-tenfold""",
    "not reproduced": """loop-length-rule single-loop-reversed-core shielded-busduct-printed-steps
        conductor-sag-equation-13""",
    "not checkable": "bonded-shields-laboratory single-loop-proportions single-loop-heating",
}


def test_every_claim_keeps_its_id_and_the_verdict_that_its_chapter_states():
    expected = sorted(
        (name, verdict) for verdict, names in VERDICTS.items() for name in names.split()
    )
    assert sorted((claim.id, claim.verdict) for claim in Ledger.recompute().claims) == expected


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
