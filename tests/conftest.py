import os
from pathlib import Path

import pytest
from hypothesis import settings

from linefields.resources import BOOK

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("helpers")


def pytest_collection_modifyitems(items):
    for item in items:
        if {"saved", "site"} & set(getattr(item, "fixturenames", ())):  # these run the whole book
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def table(tmp_path):
    """Write text or bytes to a file and return its path."""

    def write(content, name="line.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """A folder with what every notebook saves at its defaults."""
    from refresh import execute

    if built := os.environ.get("LINEFIELDS_SITE"):  # building the site has just run them all
        return Path(built, "downloads").resolve()
    root = tmp_path_factory.mktemp("saved")
    for path in BOOK.glob("*.ipynb"):
        execute(path, root)
    return root
