"""Numbers that are typed in the primer's table of limits and in the answers to exercises."""

import re
import tomllib
from itertools import pairwise

import nbformat
import pytest
from helpers import assert_quoted, page_text

from linefields.resources import BOOK, DATA

NUMBER = re.compile(r"\d+(?:\.\d+)?")


def test_the_primer_gives_every_preset_with_its_source_and_its_limits():
    presets = tomllib.loads((DATA / "limits.toml").read_text(encoding="utf-8")).values()
    section = page_text("primer.ipynb").split("## Exposure limits")[1].split("\n## ")[0]
    rows = [line.split("|")[1:4] for line in section.splitlines() if line.startswith("|")][2:]
    for row, preset in zip(rows, presets, strict=True):
        source = preset["source"] + ", at 60 Hz" * (preset["frequency_hz"] == 60)
        limits = [str(preset.get(key, "")) for key in ("limit_ut", "limit_kv_per_m")]
        assert row[0].startswith(f" **{source}.**")
        assert [cell.strip() for cell in row[1:]] == limits

    second = [preset for preset in presets if "accessible_limit_ut" in preset]
    countries = " and ".join(sorted({preset["source"].split(",")[0] for preset in second}))
    (limit,) = {preset["accessible_limit_ut"] for preset in second}
    assert_quoted("primer.ipynb", f"In {countries}, a limit of {limit} µT")


@pytest.mark.parametrize("chapter", ["bonded_shields", "shielded_busduct", "conductor_sag"])
def test_each_solution_has_a_folded_answer_that_quotes_only_what_it_computed(chapter):
    cells = nbformat.read(BOOK / f"{chapter}.ipynb", 4).cells
    solved = [pair for pair in pairwise(cells) if "solution" in pair[0].metadata.get("tags", ())]
    assert solved
    for solution, answer in solved:
        assert answer.source.startswith("```{admonition} Answer\n:class: dropdown\n")
        computed = NUMBER.findall("".join(output.text for output in solution.outputs))
        assert set(NUMBER.findall(answer.source)) <= set(computed)
