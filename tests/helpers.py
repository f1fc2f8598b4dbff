"""What several test modules share."""

import csv
import io
import json
import subprocess
import sys

import numpy as np
from click.testing import CliRunner

from linefields.chapters.ledger import Ledger
from linefields.resources import BOOK
from linestudy.cli import main


def assert_close(actual, expected, rel):
    """Agreement relative to the largest expected value. There is no absolute tolerance."""
    scale = np.abs(expected).max()
    assert scale > 0
    np.testing.assert_allclose(actual, expected, rtol=0, atol=rel * scale, equal_nan=False)


def invoke(*arguments):
    """Run the command in this process; anything but a clean exit is raised."""
    return CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)


def python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, encoding="utf-8", **options
    )


def records(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def page_text(name):
    """What is typed in a page, named relative to `book/`; a notebook's outputs are left out."""
    text = (BOOK / name).read_text(encoding="utf-8")
    if name.endswith(".ipynb"):
        return "\n\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
    return text


def assert_quoted(page, words):
    """Keeps a typed number current: `words`, made from the computed value, stand in the page."""
    assert " ".join(words.split()) in " ".join(page_text(page).split()), f"{page} lacks {words!r}"


def assert_verdicts(chapter, expected):
    assert {claim.id: claim.verdict for claim in Ledger.recompute(chapter).claims} == expected
