"""The answers in the two loop chapters are typed, so they are checked against their solutions."""

import re
from itertools import pairwise

import nbformat
import pytest

from linefields.resources import BOOK

#: A number with a decimal point, or one that has a unit.
NUMBER = re.compile(r"\d+\.\d+|\d+(?= (?:A|m|cm²|mm²)(?!\w))")


@pytest.mark.parametrize("chapter", ["single_loop", "loop_length"])
def test_every_number_of_an_answer_was_printed_by_its_solution(chapter):
    cells = nbformat.read(BOOK / f"{chapter}.ipynb", 4).cells
    pairs = [pair for pair in pairwise(cells) if "solution" in pair[0].metadata.get("tags", ())]
    assert len(pairs) == 3
    for solution, answer in pairs:
        assert answer.source.startswith("```{admonition} Answer\n:class: dropdown")
        printed = NUMBER.findall("".join(output.text for output in solution.outputs))
        assert set() < set(NUMBER.findall(answer.source)) <= set(printed)
