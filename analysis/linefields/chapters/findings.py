"""The ledger of the book's own findings: statements from `data/findings`, with their evidence."""

import tomllib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from importlib import import_module
from typing import Any

from ..csv_text import csv_text
from ..markup import render
from ..resources import CHAPTERS, DATA, PAPERS, chapter_module
from .folders import json_bytes
from .ledger import Check, checks_of

_EVIDENCE = ("key", "quantity", "unit", "value", "recorded")


@dataclass(frozen=True)
class OwnFinding:
    """A result of ours that no paper states. `section` labels the place where it is derived."""

    id: str
    chapter: str
    statement: str
    conditions: str
    checks: Sequence[Check]
    section: str = ""
    main: bool = False


def computed(chapter: str) -> dict[str, float]:
    """Every number that the text of one of the book's chapters may quote."""
    module = chapter_module(chapter)
    return {**(module.evidence() if chapter in PAPERS else {}), **module.findings()}


def _read(chapter: str) -> list[OwnFinding]:
    path = DATA / "findings" / f"{chapter}.toml"
    if not path.exists():
        return []
    stated = tomllib.loads(path.read_text(encoding="utf-8"))
    source = stated.get("computed_by")  # the tool's chapters name the module with their evidence
    values = import_module(source).findings() if source else computed(chapter)
    found = []
    for entry in stated["finding"]:
        checks = checks_of(chapter, entry.pop("evidence"), values)
        entry |= {part: entry[part].format_map(values) for part in ("statement", "conditions")}
        found.append(OwnFinding(chapter=chapter, checks=checks, **entry))
    return found


@dataclass(frozen=True, repr=False)
class OwnFindings:
    """Findings, shown as cards in a notebook and as lines in a terminal."""

    findings: Sequence[OwnFinding]

    @classmethod
    def recompute(cls, *chapters: str) -> "OwnFindings":
        """The findings of these chapters, or of all."""
        return cls([finding for name in chapters or CHAPTERS for finding in _read(name)])

    def _records(self) -> list[dict[str, Any]]:
        records = [asdict(finding) for finding in self.findings]
        for record in records:
            record["evidence"] = [{k: c[k] for k in _EVIDENCE} for c in record.pop("checks")]
        return records

    def to_json(self) -> str:
        """A list of findings, each with its evidence."""
        return json_bytes(self._records()).decode()

    def to_csv(self) -> str:
        """A row for each piece of evidence."""
        header = ["id", "chapter", "section", "main", "statement", "conditions", *_EVIDENCE]
        rows = [record | piece for record in self._records() for piece in record["evidence"]]
        return csv_text(header, ([row[name] for name in header] for row in rows))

    def __repr__(self) -> str:
        lines = []
        for finding in self.findings:
            lines += [finding.id, f"    {finding.statement}"]
            lines += [f"    {check.quantity}: {check.ours}" for check in finding.checks]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return render("findings.html", findings=self.findings)
