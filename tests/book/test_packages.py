"""What the book takes from `linestudy`: its top level, and for the papers nothing at all."""

import ast
import inspect
import pkgutil
import re
from pathlib import Path

import nbformat
import pytest
from addresses import attributes, documented, imported
from helpers import page_text, python
from nbclient import NotebookClient

import linestudy
from linefields import _forwarding
from linefields.resources import BOOK, BOOK_CHAPTERS

PAGES = sorted([*BOOK.glob("*.ipynb"), *BOOK.glob("*.md")])
STUDIES = [BOOK / "your_line.ipynb", BOOK / "your_site.ipynb"]


def namespaces():
    """The modules among the names of the top level."""
    public = {name: getattr(linestudy, name) for name in linestudy.__all__}
    return {name: value for name, value in public.items() if inspect.ismodule(value)}


def offered():
    return {
        f"linestudy.{n}.{part}" for n, module in namespaces().items() for part in module.__all__
    }


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_a_page_uses_no_forwarded_address(path):
    forwarded = tuple(f"{module}." for module in _forwarding.MOVES)
    used = imported(path) | documented(path).keys()
    assert not [address for address in used if f"{address}.".startswith(forwarded)]


@pytest.mark.parametrize("path", [*STUDIES, BOOK / "api.md"], ids=lambda path: path.stem)
def test_a_page_that_readers_copy_imports_only_the_top_level(path):
    used = {address for address in imported(path) if address.startswith("linestudy")}
    assert used
    assert used <= {f"linestudy.{name}" for name in linestudy.__all__}
    assert not re.search(r"^\s*import linestudy", page_text(path.name), re.MULTILINE)


def test_the_chapters_take_from_a_namespace_only_what_it_offers():
    prefixes = tuple(f"linestudy.{name}." for name in namespaces())
    used = {address for path in STUDIES for address in attributes(path)}
    taken = {address for address in used if address.startswith(prefixes)}
    assert taken
    assert taken <= offered()


def test_the_api_page_lists_every_public_name_and_no_other():
    listed = {name for name in documented(BOOK / "api.md") if name.startswith("linestudy.")}
    for name, functions in re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", page_text("api.md"), re.M):
        listed |= {f"linestudy.{name}.{part}" for part in re.findall(r"`(\w+)`", functions)}
    objects = {f"linestudy.{name}" for name in linestudy.__all__ if name not in namespaces()}
    assert listed == objects | offered()


def test_a_type_checker_sees_the_objects_that_a_program_gets():
    source = ast.parse(Path(linestudy.__file__).read_text(encoding="utf-8"))
    (for_type_checkers,) = (node.body for node in source.body if isinstance(node, ast.If))
    seen = {
        alias.asname or alias.name: pkgutil.resolve_name(
            ".".join(filter(None, ["linestudy", node.module, alias.name]))
        )
        for node in for_type_checkers
        for alias in node.names
    }
    assert seen == {name: getattr(linestudy, name) for name in dir(linestudy)}
    assert not hasattr(linestudy, "Coridor")


def test_the_top_level_loads_only_what_is_asked_for():
    program = "import sys; from linestudy import Corridor; print(*sys.modules)"
    loaded = set(python("-c", program, check=True).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "numba", "pydantic"}


@pytest.mark.slow
def test_the_primer_and_the_books_chapters_run_when_linestudy_cannot_be_imported():
    code = nbformat.v4.new_code_cell
    # One kernel runs them all, so that the libraries are loaded only once.
    cells = [code("import sys; sys.modules['linestudy'] = None")]
    for name in ("primer", *BOOK_CHAPTERS):
        page = nbformat.read(BOOK / f"{name}.ipynb", 4)
        cells += [code("%reset -f"), *(code(c.source) for c in page.cells if c.cell_type == "code")]
    cells.append(code("import linestudy", metadata={"tags": ["raises-exception"]}))

    notebook = NotebookClient(nbformat.v4.new_notebook(cells=cells)).execute()
    # An error in displaying a value does not stop a notebook, so the outputs are searched too.
    errors = [out.ename for cell in notebook.cells for out in cell.outputs if "ename" in out]
    assert errors == ["ModuleNotFoundError"]
    assert notebook.cells[-1].outputs
