"""The rule that gives the overall verdict, and the sentences that state it."""

import numpy as np
import pytest

from linestudy.judging.findings import doubt
from linestudy.judging.verdict import Judgement, Requirement, Verdict, verdict_lines

ONE_MICROTESLA = Requirement("B", 1e-6, 1.0, "a rule")
A_DOUBT = doubt("some-doubt", "the load is unclear", "look again")


@pytest.mark.parametrize(
    ("values", "doubts", "overall"),
    [
        ([1e-6], [], "met"),
        ([0.0, None], [], "met"),
        ([1e-6], [A_DOUBT], "undecided"),
        ([None], [], "undecided"),
        ([0.5e-6, 1.000001e-6], [], "exceeded"),
        ([2e-6], [A_DOUBT], "exceeded"),
        ([np.nan], [], "exceeded"),
    ],
)
def test_met_needs_a_value_within_every_limit_and_no_doubt(values, doubts, overall):
    assert Verdict([Judgement(ONE_MICROTESLA, v) for v in values], doubts, []).overall == overall


def test_the_word_met_is_used_only_when_the_verdict_is_met():
    within, over = (Judgement(ONE_MICROTESLA, value) for value in (0.5e-6, 2e-6))
    assert "the limit of 1 µT is met" in Verdict([within], [], []).sentences()[0]
    for found in (Verdict([within], [A_DOUBT], []), Verdict([within, over], [], [])):
        assert "met" not in " ".join(verdict_lines(found.results()))
    assert verdict_lines(Verdict([within], [A_DOUBT] * 2, []).results()) == [
        "Verdict: undecided. Nothing that was judged is over its limit, but one point is in doubt.",
        "The magnetic field at 1 m above ground peaks at 0.5 µT, which is within the limit of "
        "1 µT (a rule).",
        "Doubt: The load is unclear. To settle this, look again.",
    ]


def test_a_value_just_over_its_limit_is_not_printed_as_the_limit():
    assert Judgement(ONE_MICROTESLA, 1.00002e-6).sentence() == (
        "The magnetic field at 1 m above ground peaks at 1.00002 µT, "
        "so the limit of 1 µT is exceeded (a rule)."
    )


def test_a_limit_inside_any_band_is_reported_with_the_ends_of_that_band():
    limit = Requirement("B", 1e-6, 1.0, "a rule")
    clear = Judgement(limit, 0.5e-6, band=(0.4e-6, 0.6e-6))
    verdict = Verdict([clear, Judgement(limit, 0.9e-6, band=(0.8e-6, 1.1e-6))], [], [])
    assert verdict.results()["limit_in_band"] == "yes"
    assert "between 0.8 µT and 1.1 µT" in verdict.sentences()[-1]
    assert (verdict.overall, verdict.in_band) == ("met", True)
