"""What nbval cannot see: unexecuted cells, pictures, captions and parameters."""

import re

import nbformat
import numpy as np
import papermill
import pytest
import yaml
from helpers import assert_quoted
from refresh import figure_tables

from linefields import __version__
from linefields.chapters.reference import parameters_cell
from linefields.resources import BOOK, CHAPTERS, DATA, PAPERS, ROOT, chapter_module

NOTEBOOKS = sorted(BOOK.glob("*.ipynb"))
STORED = sorted(path.relative_to(DATA / "figures") for path in DATA.glob("figures/*/*.csv"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def was_executed(notebook):
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    return counts == list(range(1, len(counts) + 1))


def figures(path):
    text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    return re.findall(r'```\{glue:figure\} (\w+)\n:name: (\S+)\n:alt: "(.+)"\n\n(.+)', text)


@each_notebook
def test_a_stored_notebook_was_run_from_top_to_bottom(path):
    notebook = nbformat.read(path, 4)
    assert was_executed(notebook), "run `make refresh`"
    next(cell for cell in notebook.cells if cell.cell_type == "code").execution_count = None
    assert not was_executed(notebook)


@each_notebook
def test_a_stored_notebook_is_small_portable_and_strictly_checked(path):
    notebook, text = nbformat.read(path, 4), path.read_text(encoding="utf-8")
    assert path.stat().st_size < 1_000_000
    assert notebook.metadata.kernelspec.name == "python3"
    assert not re.search(r'"stderr"|"ename"|site-packages|nbval', text, re.IGNORECASE)


@each_notebook
def test_every_figure_has_an_anchor_alt_text_a_caption_and_its_files(path, saved):
    found = figures(path)
    assert {name for name, *_ in found} == {p.stem for p in (saved / path.stem).glob("*.png")}
    for name, anchor, alt, caption in found:
        assert anchor == f"{path.stem}-{name}".replace("_", "-")
        assert min(len(alt), len(caption)) > 30
        assert (saved / path.stem / f"{name}.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(("chapter", "count"), list(zip(PAPERS, (7, 5, 3, 3, 7), strict=True)))
def test_every_figure_of_the_paper_is_drawn_under_its_number(chapter, count):
    captions = {name: caption for name, _, _, caption in figures(BOOK / f"{chapter}.ipynb")}
    assert all(captions[f"figure_{n}"].startswith(f"**Figure {n}.**") for n in range(1, count + 1))


def test_every_figure_has_stored_numbers(saved):
    assert figure_tables(saved) == STORED


@pytest.mark.parametrize("name", STORED, ids=str)
def test_plotted_numbers_match_the_stored_ones(name, saved):
    new, old = (
        (root / name).read_text(encoding="utf-8").splitlines() for root in (saved, DATA / "figures")
    )
    assert new[0] == old[0]
    found, expected = (np.genfromtxt(rows[1:], delimiter=",", ndmin=2) for rows in (new, old))
    for column, reference in zip(found.T, expected.T, strict=True):
        # Seven digits are stored. The floor, tied to each column's size, is for zero crossings.
        np.testing.assert_allclose(
            column, reference, rtol=1e-5, atol=1e-8 * np.nanmax(np.abs(reference))
        )


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_papermill_lists_every_parameter_with_its_default_and_unit(chapter):
    listed = papermill.inspect_notebook(str(BOOK / f"{chapter}.ipynb"))
    defaults = {name: eval(item["default"]) for name, item in listed.items()}
    fields = chapter_module(chapter).Parameters.model_fields
    assert defaults == {name: field.default for name, field in fields.items()} | {"output_dir": ""}
    cells = nbformat.read(BOOK / f"{chapter}.ipynb", 4).cells
    (cell,) = (cell for cell in cells if "parameters" in cell.metadata.get("tags", ()))
    assert cell.source == parameters_cell(chapter), "run `make refresh`"
    for name, quantity in chapter_module(chapter).Parameters.quantities().items():
        assert listed[name]["help"].endswith(quantity.unit)


@pytest.mark.parametrize("page", ["api.md", "your_line.ipynb"])
def test_the_python_examples_run(page, capsys):
    text = (BOOK / page).read_text(encoding="utf-8")
    if page.endswith("ipynb"):
        text = "\n".join(cell.source for cell in nbformat.reads(text, 4).cells)
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, {})
    assert re.search(r"\d\.\d", capsys.readouterr().out)


def test_the_citations_name_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == __version__
    assert_quoted("citing.md", f"Version {__version__}")
    assert_quoted("rerunning.md", f"linefields-{__version__}-py3-none-any.whl")
