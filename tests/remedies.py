"""The means to show that every doubt can be settled, and that its advice is safe.

A test module lists `Remedy` cases and passes each to `assert_settled`. A second test hands the same
list and its source files to `assert_all_covered`, which fails when a doubt has no case.
"""

import ast
import re
import shlex
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

import pytest

import linestudy
from linestudy.judging.findings import doubts_among

SOURCE = Path(linestudy.__file__).parent
_IDENTIFIER = re.compile(r"[a-z]+(-[a-z0-9]+)+")


class Remedy(NamedTuple):
    """A study with a doubt, what its user does about it, and what must come of that.

    A study is a dict. A key with a dot in it is a file, whose value is its text or its bytes, and
    any other key is a parameter.
    """

    id: str
    study: dict
    #: The files and parameters that the user changes, or a function that makes them of the doubt.
    change: dict | Callable
    verdict: str
    #: The changes that give the same line or site stated plainly. The fields must then be equal.
    plain: dict | None = None


def advised(flag, containing="", **more):
    """The change of a user who copies an option, such as "--column", from the remedy."""

    def change(doubt):
        options = re.findall(rf'(?<![\w-]){flag} ("[^"]*"|[^\s,;]+)', doubt.remedy)
        fitting = [shlex.split(option)[0] for option in options if containing in option]
        assert fitting, f"{doubt.remedy!r} offers no {flag} with {containing!r}"
        return {flag.removeprefix("--").replace("-", "_"): fitting[0], **more}

    return change


class Outcome(NamedTuple):
    """What `assert_settled` needs to know of a study."""

    verdict: str
    findings: list
    #: Any numbers that show the fields, such as the peaks.
    fields: list


def _outcome(run, study, folder):
    folder.mkdir()
    for name in filter(lambda key: "." in key, study):
        content = study[name]
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with chdir(folder):
        return run({key: value for key, value in study.items() if "." not in key})


def assert_settled(case, run, folder):
    """Provoke the doubt, follow its remedy, and arrive at the verdict with no doubt left.

    `run` takes the parameters of a study, in the folder of its files, and returns an `Outcome`.
    """
    before = _outcome(run, case.study, folder / "before")
    raised = {doubt.id: doubt for doubt in reversed(doubts_among(before.findings))}
    assert case.id in raised
    assert before.verdict != "met"
    change = case.change(raised[case.id]) if callable(case.change) else case.change
    after = _outcome(run, case.study | change, folder / "after")
    assert [doubt.sentence for doubt in doubts_among(after.findings)] == []
    assert after.verdict == case.verdict
    if case.plain is not None:
        plain = _outcome(run, case.study | case.plain, folder / "plain")
        assert after.fields == pytest.approx(plain.fields, rel=1e-6, abs=0)


def _names_a_note(call):
    called = call.func
    return getattr(called, "attr", getattr(called, "id", "")) == "note"


def doubt_identifiers(*sources):
    """The identifiers in these files or folders of `linestudy`, except those given to `note`.

    Any text in lower case with hyphens counts, so that an identifier is found even if it reaches
    `doubt` through a variable.
    """
    paths = [SOURCE / source for source in sources]
    found = set()
    for file in (file for path in paths for file in (path, *path.rglob("*.py")) if file.is_file()):
        nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
        notes = [n.args[0] for n in nodes if isinstance(n, ast.Call) and _names_a_note(n)]
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in notes]
        found |= {text for text in texts if isinstance(text, str) and _IDENTIFIER.fullmatch(text)}
    return found


def assert_all_covered(cases, *sources, other_texts=()):
    """Every doubt in the sources has a case. `other_texts` only look like identifiers."""
    identifiers = doubt_identifiers(*sources) - set(other_texts)
    assert identifiers
    assert sorted(identifiers - {case.id for case in cases}) == []
