"""The claims ledger: published values from `data/claims`, set against recomputed ones."""

import json
import math
import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any, Literal

from ..csv_text import csv_text
from ..markup import render
from ..resources import DATA, PAPERS, TITLES, chapter_module
from .display import NOISE, printed
from .folders import json_bytes

VERDICTS = ("reproduced", "reproduced in part", "not reproduced", "not checkable")
#: How far a recomputed value may move from `data/recorded.json`, relative to its size.
DRIFT = 1e-5
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _typeset(numbers: str, unit: str) -> str:
    """With 10⁻⁹ in place of 1e-09, and a unit that stays on the line of its number."""

    def power(match: re.Match[str]) -> str:
        factor = "" if match[1] == "1" else f"{match[1]}·"
        return f"{factor}10{str(int(match[2])).translate(_RAISED)}"

    return re.sub(r"([\d.]+)e([-+]\d+)", power, numbers) + f"\u00a0{unit}" * bool(unit)


@dataclass(frozen=True)
class Check:
    """One recomputed value, beside what the paper printed and our criterion of agreement.

    The criterion is ours: the value must stand in `relation` to `published`, within `tolerance`.
    A check without a criterion is evidence, and decides nothing.
    """

    key: str
    quantity: str
    value: float
    recorded: float | None
    unit: str = ""
    published: float | None = None
    relation: Literal["equals", "at most", "at least"] = "equals"
    tolerance: float = 0.0
    reason: str = ""
    #: What the paper itself printed, if anything.
    printed: str = ""

    @property
    def holds(self) -> bool | None:
        """Whether the value meets the criterion."""
        if self.published is None:
            return None
        excess = self.value - self.published
        miss = {"equals": abs(excess), "at most": excess, "at least": -excess}[self.relation]
        return miss <= self.tolerance

    @property
    def drifted(self) -> bool:
        """Whether the value has left its recorded tolerance."""
        return self.recorded is None or not math.isclose(
            self.value, self.recorded, rel_tol=DRIFT, abs_tol=NOISE
        )

    @property
    def ours(self) -> str:
        """The value with its unit."""
        text = f"< {NOISE:g}" if abs(self.value) < NOISE else printed(self.value)
        return _typeset(text, self.unit)

    @property
    def criterion(self) -> str:
        """What we ask of the value, in words; empty for evidence."""
        if self.published is None:
            return ""
        if self.relation == "at least":
            words = f"at least {printed(self.published - self.tolerance)}"
        elif self.relation == "at most" or not self.published:
            words = f"at most {printed(self.published + self.tolerance)}"
        else:
            words = f"{self.published:g} ± {self.tolerance:g}"
        return _typeset(words, self.unit)


@dataclass(frozen=True)
class Claim:
    """A statement of a paper, and the checks that decide it."""

    id: str
    chapter: str
    place: str
    statement: str
    note: str
    checks: Sequence[Check]
    #: Whether this is one of the paper's main results.
    main: bool = False

    @property
    def verdict(self) -> str:
        """All checks hold, some do, none does, or there is nothing to compare with."""
        outcomes = [check.holds for check in self.checks if check.holds is not None]
        if not outcomes:
            return VERDICTS[3]
        return VERDICTS[0] if all(outcomes) else VERDICTS[1] if any(outcomes) else VERDICTS[2]


@cache
def _recorded() -> dict[str, dict[str, float]]:
    return dict(json.loads((DATA / "recorded.json").read_text(encoding="utf-8")))


def checks_of(
    chapter: str, entries: Iterable[Mapping[str, Any]], values: Mapping[str, float]
) -> list[Check]:
    """The checks that a data file lists, each with its recomputed and its recorded value."""
    recorded = _recorded().get(chapter, {})
    return [Check(value=values[e["key"]], recorded=recorded.get(e["key"]), **e) for e in entries]


def judge(chapter: str, evidence: Mapping[str, float]) -> list[Claim]:
    """A chapter's claims, given its recomputed values."""
    published = tomllib.loads((DATA / "claims" / f"{chapter}.toml").read_text(encoding="utf-8"))
    claims = []
    for entry in published["claim"]:
        checks = checks_of(chapter, entry.pop("check", []), evidence)
        entry["note"] = entry["note"].format_map(evidence)
        claims.append(Claim(chapter=chapter, checks=checks, **entry))
    return claims


@dataclass(frozen=True, repr=False)
class Ledger:
    """Claims, shown as cards in a notebook and as lines in a terminal."""

    claims: Sequence[Claim]

    @classmethod
    def recompute(cls, *chapters: str) -> "Ledger":
        """The claims of these chapters, or of all."""
        names = chapters or PAPERS
        return cls([c for name in names for c in judge(name, chapter_module(name).evidence())])

    def published(self, claim_id: str) -> list[float | None]:
        """The published values of one claim."""
        return [c.published for claim in self.claims if claim.id == claim_id for c in claim.checks]

    def tally(self) -> dict[str, int]:
        """How many claims have each verdict."""
        counts = Counter(claim.verdict for claim in self.claims)
        return {verdict: counts[verdict] for verdict in VERDICTS}

    def overview(self) -> "Overview":
        """A line for each claim, linked to its card."""
        return Overview(self.claims)

    def _records(self) -> list[dict[str, Any]]:
        return [
            asdict(claim)
            | {"verdict": claim.verdict}
            | {
                "checks": [
                    asdict(check) | {"holds": check.holds, "criterion": check.criterion}
                    for check in claim.checks
                ]
            }
            for claim in self.claims
        ]

    def to_json(self) -> str:
        """A list of claims, each with its checks."""
        return json_bytes(self._records()).decode()

    def to_csv(self) -> str:
        """A row per check, and one for a claim that has none."""
        header = ["id", "chapter", "place", "statement", "verdict", "quantity", "unit", "relation"]
        header += ["published", "value", "tolerance", "reason", "holds", "note"]
        header += ["printed", "criterion", "main"]
        rows = [claim | check for claim in self._records() for check in claim["checks"] or [{}]]
        return csv_text(header, ([row.get(name) for name in header] for row in rows))

    def __repr__(self) -> str:
        lines = []
        for claim in self.claims:
            lines.append(f"{claim.id:<44} {claim.verdict}")
            for check in claim.checks:
                sides = {"paper": check.printed, "our criterion": check.criterion}
                beside = "; ".join(f"{side}: {text}" for side, text in sides.items() if text)
                lines.append(f"    {check.quantity}: {check.ours}" + f" ({beside})" * bool(beside))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return render("claims.html", claims=self.claims)


class ChapterClaims(Ledger):
    """Claims as their own chapter shows them: a count, and a folded list that holds the anchors."""

    def _repr_html_(self) -> str:
        return render("chapter_claims.html", claims=self.claims, tally=self.tally())


@dataclass(frozen=True, repr=False)
class Overview:
    """Statements and verdicts alone."""

    claims: Sequence[Claim]

    def __repr__(self) -> str:
        return "\n".join(f"{claim.verdict}: {claim.statement}" for claim in self.claims)

    def _repr_html_(self) -> str:
        return render("overview.html", claims=self.claims, titles=TITLES)
