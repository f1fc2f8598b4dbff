"""What several test modules share."""

import csv
import io
import subprocess
import sys

import numpy as np
from click.testing import CliRunner

from linefields.cli import main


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
