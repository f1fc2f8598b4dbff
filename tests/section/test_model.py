from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close, invoke, python, records
from hypothesis import given
from hypothesis import strategies as st

from linefields.fields.arrays import points_at
from linefields.papers import bonded_shields, conductor_sag, single_loop
from linestudy.judging.findings import notes_among
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.section.table.reading import read_conductors

X = np.linspace(-30, 30, 13)
CABLES, OVERHEAD = (
    read_conductors(name).conductors for name in ("junction_zone", "overhead_500kv")
)
BONDED = [replace(c, bonding="both_ends") for c in CABLES]
RIG = single_loop.Parameters()
LOOP = [
    Conductor(x, -1.2, loop="L", diameter=2 * RIG.loop_radius, resistance=RIG.loop_resistance)
    for x in (-0.75, 0.75)
]
MIXED = [*(replace(c, circuit="cable") for c in BONDED), *LOOP, *OVERHEAD]


def test_bonded_shields_match_their_chapter():
    line, expected = Corridor(BONDED, 50), bonded_shields.results(bonded_shields.Parameters())
    assert_close(
        [row["induced_current_a"] for row in line.currents()], expected["shield_currents_a"], 1e-12
    )
    assert_close(line.loss, expected["shield_loss_w_per_m"], 1e-12)
    assert_close(line.profile(0, height_m=0.5)["b_ut"], expected["field_bonded_ut"], 1e-12)


def test_a_passive_loop_matches_the_papers_fluxes():
    rows = Corridor([*CABLES, *LOOP], 50).currents()
    current = abs(single_loop.induced_current(RIG, single_loop.Cores(0, 0)))
    assert_close([row["induced_current_a"] for row in rows], [0, 0, 0, current, current], 1e-12)


def test_shields_are_bonded_only_within_their_circuit():
    far = [replace(c, x=c.x + 1e4, circuit="idle", current=0) for c in BONDED]
    currents = [row["induced_current_a"] for row in Corridor([*BONDED, *far], 50).currents()]
    assert max(currents[3:]) < 1e-6 * min(currents[:3])


@pytest.mark.slow
def test_a_sagging_conductor_matches_its_chapter():
    case = conductor_sag.Parameters()
    charged = conductor_sag.charged(case)
    volts = charged.equipotential[0, 0] / charged.line.charges([1])[0, 0].real
    line = Corridor(
        [Conductor(0, 25, voltage=np.sqrt(3) * volts, diameter=0.3, sag=17, span=300)], 50
    )
    found = conductor_sag.results(case)
    expected = found["midspan_field_kv_per_m"] * found["equipotential_field_ratio"]
    assert_close(line.profile(0, height_m=0)["e_kv_per_m"], expected, 1e-6)


@pytest.mark.slow
def test_on_very_long_spans_mid_span_is_a_straight_line_at_the_lowest_height():
    # Also with unequal spans, and with one earth wire that does not sag.
    spans = [replace(c, span=8000 + 500 * i) for i, c in enumerate(OVERHEAD[:4])]
    spans.append(replace(OVERHEAD[4], sag=0))
    straight = [replace(c, y=c.lowest, sag=0) for c in spans]
    found, expected = (Corridor(conductors, 50).profile(X) for conductors in (spans, straight))
    for column in expected:
        assert_close(found[column], expected[column], 2e-3)


def test_buried_and_shielded_conductors_give_no_electric_field():
    raised = [replace(c, y=5) for c in CABLES]
    assert not Corridor([*CABLES, *raised], 50).profile(X)["e_kv_per_m"].any()
    assert not Corridor(OVERHEAD, 50).profile(X, height_m=-0.5)["e_kv_per_m"].any()


@pytest.mark.slow
@given(st.permutations(MIXED))
def test_row_order_changes_nothing(shuffled):
    found, expected = Corridor(shuffled, 50), Corridor(MIXED, 50)
    np.testing.assert_equal(found.profile(X), expected.profile(X))
    assert dict(zip(shuffled, found.currents(), strict=True)) == dict(
        zip(MIXED, expected.currents(), strict=True)
    )


def test_currents_that_do_not_sum_to_zero_are_warned_of(table):
    assert Corridor(MIXED, 50).warnings() == []
    path = table("x_m,y_m,current_a,circuit\n0,10,500,North\n")
    (residual,) = notes_among(Corridor.read(path).findings)
    assert residual.id == "residual-current"
    assert "'North'" in residual.finding
    result = invoke("profile", path)
    assert result.exit_code == 0
    assert residual.sentence in result.stderr


@pytest.mark.slow
def test_profile_prints_both_ends_and_the_models_numbers():
    rows = records(
        invoke("profile", "overhead_500kv", "--from-m", 0, "--to-m", "0,3", "--step-m", 0.1).stdout
    )
    assert [row["x_m"] for row in rows] == ["0", "0.1", "0.2", "0.3"]
    assert list(rows[0]) == ["x_m", "b_ut", "b_max_ut", "e_kv_per_m", "e_max_kv_per_m"]
    for column, values in Corridor(OVERHEAD, 50).profile([0, 0.1, 0.2, 0.3]).items():
        assert_close([float(row[column]) for row in rows], values, 1e-7)


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--step-m", 0, "--step-m"),
        ("--step-m", 1e-6, "more than 10000000 points"),
        ("--to-m", -60, "--to-m"),
        ("--height-m", "nan", "--height-m"),
        ("--height-m", -1.5, "passes through 'B'"),
        ("--frequency-hz", 0, "frequency"),
    ],
)
def test_bad_options_are_named(option, value, message):
    result = invoke("profile", "junction_zone", option, value)
    assert result.exit_code != 0
    assert message in result.stderr
    assert not result.stdout


@pytest.mark.slow
def test_profile_loads_no_plotting_notebook_or_jit_code():
    imports = python(
        "-X", "importtime", "-m", "linefields", "profile", "junction_zone", check=True
    ).stderr
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in imports.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "numba", "papermill", "IPython", "pydantic", "openpyxl"}


@pytest.mark.slow
def test_at_the_tower_of_very_long_spans_the_fields_are_those_of_the_attachment_heights():
    line = Corridor([replace(c, span=40_000) for c in OVERHEAD], 50)
    level = Corridor([replace(c, sag=0) for c in OVERHEAD], 50)
    tower = points_at(X, 1, line.half_span)
    assert_close(line.magnetic_field(tower), level.magnetic_field(tower), 5e-3)
    assert_close(line.electric_field(tower), level.electric_field(tower), 2e-2)
