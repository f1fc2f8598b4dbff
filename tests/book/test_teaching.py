"""What makes a chapter teach: open cells, linked equations, exercises and results in words."""

import json
import re

import nbformat
import pytest
import site_sources
from helpers import page_text

from linefields.resources import BOOK, CHAPTERS, chapter_module
from linestudy.runs.plain import plain

each_notebook = pytest.mark.parametrize("name", sorted(path.name for path in BOOK.glob("*.ipynb")))
each_chapter = pytest.mark.parametrize("chapter", CHAPTERS)


def code_cells(chapter):
    cells = nbformat.read(BOOK / f"{chapter}.ipynb", 4).cells
    return [(set(c.metadata.get("tags", ())), c) for c in cells if c.cell_type == "code"]


@each_chapter
def test_a_chapter_computes_in_the_open_and_draws_out_of_sight(chapter):
    opened = [cell.source for tags, cell in code_cells(chapter) if tags <= {"lesson"}]
    assert sum("np." in source for source in opened) >= 4
    assert not any("chapter.show" in source for source in opened)


@each_chapter
def test_a_chapter_has_exercises_whose_folded_solutions_were_executed(chapter):
    solutions = [(tags, cell) for tags, cell in code_cells(chapter) if "solution" in tags]
    assert 2 <= len(solutions) <= 3
    assert all("hide-cell" in tags and cell.outputs for tags, cell in solutions)


@each_notebook
def test_every_numbered_equation_links_to_its_function_or_is_marked_as_a_step(name):
    text = page_text(name)
    for number, after in re.findall(r"\\tag\{([^}]*)\}\s*\$\$\s*(.*)", text):
        assert after.startswith(("{source}", "% not implemented")), f"Eq. ({number})"
    for function in re.findall(r"\{source\}`([^`]*)`", text):
        assert site_sources.locate(function)[0].startswith(("linefields.", "linestudy."))


@pytest.mark.slow
@each_chapter
def test_every_parameter_and_result_is_described(chapter):
    module = chapter_module(chapter)
    assert list(module.Parameters.quantities()) == list(module.Parameters.model_fields)
    case = module.Parameters()
    results = module.results(case)
    assert results.keys() == module.RESULTS.keys()
    words = [q.name for q in (*module.RESULTS.values(), *module.Parameters.quantities().values())]
    assert not [text for text in (*words, module.summary(case, results)) if "_" in text]


@each_notebook
def test_a_downloaded_notebook_has_no_book_markup_and_the_same_code(name):
    stored = json.loads((BOOK / name).read_bytes())
    downloaded = plain(stored)
    nbformat.validate(downloaded)
    text = "\n\n".join(c["source"] for c in downloaded["cells"] if c["cell_type"] == "markdown")
    assert not re.findall(r"\{[\w:-]+\}`|```\{|^:[\w:]|^%|\.ipynb[#)]|\.md[#)]", text, re.MULTILINE)
    assert "papermill.record/text" not in json.dumps(downloaded)
    code = [
        [c["source"] for c in n["cells"] if c["cell_type"] == "code"] for n in (stored, downloaded)
    ]
    assert code[0] == code[1]


def test_the_conclusion_of_an_exercise_stays_folded_in_a_downloaded_notebook():
    source = "```{admonition} Conclusion\n:class: dropdown\nIt is $x$.\n```"
    (cell,) = plain({"cells": [{"cell_type": "markdown", "metadata": {}, "source": source}]})[
        "cells"
    ]
    assert cell["source"] == "<details><summary>Conclusion</summary>\n\nIt is $x$.\n\n</details>"


def test_markup_becomes_numbers_captions_and_references():
    hidden = {
        "data": {"application/papermill.record/text/plain": "4.1254"},
        "metadata": {"scrapbook": {"name": "error"}},
    }
    source = (
        "It is {glue:text}`error:.1f` % {cite:p}`rozov_loop`; see [the primer](primer.ipynb#x).\n\n"
        '```{glue:figure} map\n:name: a-map\n:alt: "Words."\n\n'
        "**Map.** At {glue:text}`error`.\n```\n\n"
        "{source}`fields.wires.magnetic_field`, {source}`linestudy.assess`\n\n"
        "```{admonition} When to trust it\n:class: tip\nAlways.\n\nNearly.\n```"
    )
    cells = [
        {"cell_type": "markdown", "metadata": {}, "source": source},
        {"cell_type": "code", "metadata": {}, "outputs": [hidden]},
    ]
    prose, _, references = plain({"cells": cells})["cells"]
    assert prose["source"] == (
        "It is 4.1 % [1]; see the primer.\n\n**Map.** At 4.1254.\n\n"
        "In the package: `linefields.fields.wires.magnetic_field`, `linestudy.assess`\n\n"
        "> **When to trust it**\n>\n> Always.\n>\n> Nearly."
    )
    assert "1. Rozov, V. Yu." in references["source"]
    assert "10.20998/2074-272X.2019.6.07" in references["source"]
