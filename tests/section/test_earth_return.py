import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close, invoke, records
from scipy.constants import mu_0
from section_cases import note_ids

from crosschecks import quadrature
from linefields.errors import InputError
from linefields.fields.arrays import points_at
from linefields.fields.earth import Soil
from linefields.fields.phasors import resultant
from linestudy.judging.findings import doubts_among, notes_among
from linestudy.section.model.corridor import Corridor
from linestudy.section.model.earthing import Earthing
from linestudy.section.table.conductor import Conductor

OMEGA, X = 2 * np.pi * 50, np.linspace(-80, 80, 9)
CABLES = Corridor.read("junction_zone").as_listed
BONDED = [replace(c, bonding="both_ends") for c in CABLES]
BARE = Conductor(4, 25, "earth wire", diameter=0.02, resistance=3e-4, bonding="both_ends")
FED = Conductor(0, 12, "phase", current=100)
TABLE = """name,circuit,x_m,y_m,current_a,phase_deg,diameter_m,bonding,resistance_ohm_per_m,flow
A1,1,-5,12,500,0,0.03,,,either
B1,1,-6,18,500,-120,0.03,,,either
C1,1,-5,24,500,120,0.03,,,either
A2,2,5,12,400,120,0.03,,,either
B2,2,6,18,400,-120,0.03,,,either
C2,2,5,24,400,0,0.03,,,either
E1,,-3,30,,,0.015,both_ends,0.0004,
E2,,3,30,,,0.015,both_ends,0.0004,
"""


def induced_currents(line):
    return line.total_currents(line.feeds) - line.feeds


@pytest.mark.parametrize(("earthing", "gmr"), [(None, 0), (5, 0), (None, 0.002)])
def test_an_earth_wire_obeys_the_integrals_summed_directly(earthing, gmr):
    line = Corridor([FED, replace(BARE, gmr=gmr)], 50, Earthing(30, earthing, earthing and 4000))
    soil = Soil(30, 50)
    mutual = quadrature.direct(soil, 12, np.array([4.0]), 25)[0][0]
    # The loop of wire and earth, taken from the wire's surface to 1 m below it and on from there.
    own = quadrature.direct(soil, 25.5, np.array([0.0]), 24.5)[0][0]
    own += mu_0 / (2 * np.pi) * np.log(1 / (gmr or 0.01 * np.exp(-0.25)))
    resistance = 3e-4 + 2 * (earthing or 0) / 4000
    current = -100j * OMEGA * mutual / (resistance + 1j * OMEGA * own)
    assert_close(induced_currents(line)[1], current, 1e-6)
    assert_close(line.loss, 3e-4 * abs(current) ** 2, 1e-6)

    expected = 100 * quadrature.direct(soil, 12, X, 1)[1]
    expected += current * quadrature.direct(soil, 25, X - 4, 1)[1]
    assert_close(line.magnetic_field(points_at(X, 1)), expected, 1e-6)


def test_a_shield_without_resistance_carries_the_whole_return_current():
    core = replace(BONDED[0], shield_resistance=1e-9)
    line = Corridor([core], 50, Earthing(100))
    assert_close(induced_currents(line), -line.feeds, 1e-5)
    assert note_ids(line.findings) == ["residual-in-earth"]
    assert not induced_currents(line.with_soil(None)).any()


def test_badly_earthed_shields_act_as_if_there_were_no_earth():
    second = [replace(c, x=c.x + 3, circuit="2", current=300) for c in BONDED]
    isolated = Corridor([*BONDED, *second], 50)
    poor, good = (Corridor(isolated.as_listed, 50, Earthing(1e4, ohm, 1e3)) for ohm in (1e7, 0))
    assert_close(induced_currents(poor), induced_currents(isolated), 1e-6)
    assert abs(induced_currents(good)[:3].sum()) > 1


def test_a_loop_is_never_earthed():
    loop = [replace(BARE, x=x, bonding="", loop="L") for x in (-9, 3)]
    currents = induced_currents(Corridor([FED, *loop], 50, Earthing(100)))
    assert_close(currents[0], -currents[2], 1e-12)


def test_without_a_soil_bare_conductors_return_through_each_other_or_their_shields():
    pair = [replace(BARE, x=x, circuit=name) for x, name in ((-9, "left"), (3, "right"))]
    as_loop = [replace(c, bonding="", loop="L") for c in pair]
    line = Corridor([FED, *pair], 50)
    assert_close(induced_currents(line), induced_currents(Corridor([FED, *as_loop], 50)), 1e-12)
    assert note_ids(line.findings)[-1] == "no-soil"

    beside = replace(BARE, x=1, y=-1.5, circuit=BONDED[0].circuit)
    currents = induced_currents(Corridor([*BONDED, beside], 50))
    assert_close(currents[3], -currents[:3].sum(), 1e-12)


def test_induction_along_sagging_spans_is_that_of_the_mean_heights():
    # The flux through the loop is averaged along the span here, with no use of a mean height.
    # Tower heights would give a current that is a fifth lower.
    phase = replace(FED, y=22, sag=6, span=300)
    loop = [replace(BARE, x=x, y=4, bonding="", loop="L") for x in (0, 40)]
    above = phase.shape().height_at(np.linspace(0, 150, 2001)) - 4
    mutual = np.log(np.hypot(40, above) / above).mean()
    own = 2 * np.log(40 / (0.01 * np.exp(-0.25)))
    expected = 100 * mutual / abs(own + 6e-4 / (1j * mu_0 * 50))
    found = Corridor([phase, *loop], 50).currents()[1]["induced_current_a"]
    assert_close(found, expected, 0.01)  # the logarithm's curvature over the span


@pytest.mark.slow
def test_far_from_a_sagging_line_the_earth_cancels_the_same_field():
    sagging = Corridor([replace(FED, y=22, sag=9, span=30)], 50, Earthing(1))
    level = sagging.with_conductors([replace(FED, y=16)])
    far = points_at(600, 1)
    assert_close(sagging.magnetic_field(far), level.magnetic_field(far), 2e-3)


def test_a_changed_line_keeps_its_soil_and_its_load(table):
    options = {"soil_ohm_m": 30, "earthing_ohm": 2, "bonded_length_m": 5000, "load_factor": 0.5}
    line = Corridor.read(table(TABLE), frequency_hz=60, **options)
    for same in (line.with_conductors(line.conductors), line.with_soil(7).with_soil(30)):
        np.testing.assert_equal(same.profile(X), line.profile(X))
    full = Corridor.read(table(TABLE), frequency_hz=60, **options | {"load_factor": 1})
    assert_close(line.profile(X)["b_ut"], full.profile(X)["b_ut"] / 2, 1e-12)
    assert_close(line.loss, full.loss / 4, 1e-12)


def test_the_load_factor_leaves_the_voltage_alone_and_zero_is_a_doubt():
    full, idle = (Corridor.read("overhead_500kv", load_factor=factor) for factor in (1, 0))
    assert [c.potential for c in idle.conductors] == [c.potential for c in full.conductors]
    assert full.doubts() == []
    assert [(one.id, one.place.parameter) for one in doubts_among(idle.findings)] == [
        ("no-load", "load_factor")
    ]


def test_soils_are_tried_only_where_they_can_matter():
    def soils(conductors, earthing=None):
        variants = Corridor(conductors, 50, earthing).soil_variants()
        return [line.earthing.soil_ohm_m for line in variants]

    assert soils(CABLES) == [1, 10]
    assert soils(BONDED) == soils([FED]) == [1, 10, 100, 1000, 10000]
    assert soils(BONDED, Earthing(100)) == soils([BARE]) == []


def fixed_directions(line):
    """Each flow case as a line of its own, by negative currents."""
    for case in line.flow_cases:
        signs = [-1 if c.circuit in case.reversed else 1 for c in line.as_listed]
        yield line.with_conductors(
            replace(c, flow="forward", current=sign * c.current)
            for c, sign in zip(line.as_listed, signs, strict=True)
        )


@pytest.mark.parametrize("extra", [[], [replace(FED, x=30, circuit="3")]])
def test_either_flow_gives_the_worst_of_the_lines_with_fixed_directions(table, extra):
    line = Corridor.read(table(TABLE), soil_ohm_m=100)
    line = line.with_conductors([*line.as_listed, *extra])
    each = list(fixed_directions(line))
    assert [case.label for case in line.flow_cases][:2] == [
        "circuit 1 forward, circuit 2 forward",
        "circuit 1 forward, circuit 2 reversed",
    ]
    assert len(each) == 4
    for column in ("b_ut", "b_max_ut"):
        worst = np.max([one.profile(X)[column] for one in each], axis=0)
        np.testing.assert_allclose(line.profile(X)[column], worst, rtol=1e-10)
    fields = np.array([resultant(one.magnetic_field(points_at(X, 1))) for one in each])
    found = line.worst_field(points_at(X, 1))
    np.testing.assert_allclose(fields[found.case, range(len(X))], fields.max(axis=0), rtol=1e-9)
    assert_close(found.field, fields.max(axis=0), 1e-10)
    assert_close(line.loss, max(one.loss for one in each), 1e-10)
    for column in ("induced_current_a", "loss_w_per_m"):
        worst = np.max([[row[column] for row in one.currents()] for one in each], axis=0)
        assert_close([row[column] for row in line.currents()], worst, 1e-10)


def test_too_many_reversible_circuits_are_refused():
    circuits = [replace(FED, x=i, circuit=str(i), flow="either") for i in range(9)]
    assert len(Corridor(circuits[:8], 50).flow_cases) == 256
    with pytest.raises(InputError, match="at most 8"):
        Corridor(circuits, 50)


def test_the_commands_pass_every_option_on_and_name_the_governing_case(table):
    path = table(TABLE.replace("current_a", "Ladung"))
    flags = ["--soil-ohm-m", 30, "--earthing-ohm", "0,5", "--bonded-length-m", 9000]
    flags += ["--load-factor", 0.8, "--column", "Ladung=current_a"]
    result, currents = invoke("profile", path, *flags), invoke("currents", path, *flags)
    line = Corridor.read(
        table(TABLE), soil_ohm_m=30, earthing_ohm=0.5, bonded_length_m=9000, load_factor=0.8
    )
    expected = line.profile(np.arange(-50, 51))["b_ut"]
    assert_close([float(row["b_ut"]) for row in records(result.stdout)], expected, 1e-7)
    assert "circuit 1 forward, circuit 2 reversed" in result.stderr
    assert "Warning" not in result.stderr
    assert_close(
        [float(row["induced_current_a"]) for row in records(currents.stdout)],
        [row["induced_current_a"] for row in line.currents()],
        1e-7,
    )


@pytest.mark.parametrize("command", ["profile", "currents"])
def test_doubts_are_printed_as_warnings_until_they_are_settled(table, command):
    path = table("x_m,y_m,current_a,phase_deg,Kennzahl\n0,9,50,0,300\n1,9,50,180,400\n")
    (unused,) = doubts_among(Corridor.read(path).findings)
    assert (unused.id, unused.place.heading) == ("numbers-unused", "Kennzahl")
    assert f"Warning: {unused.sentence}" in invoke(command, path).stderr
    assert unused.sentence not in invoke(command, path, "--ignore-column", "Kennzahl").stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--frequency-hz", 0], "ion fields.*not modelled.*voltage_to_ground_kv"),
        (["--soil-ohm-m", 0], "soil_ohm_m must be from"),
        (["--load-factor", -1], "load_factor must be from"),
        (["--earthing-ohm", 1, "--bonded-length-m", 500], "needs soil_ohm_m"),
        (["--soil-ohm-m", 100, "--earthing-ohm", 1], "needs bonded_length_m"),
        (["--soil-ohm-m", 100, "--earthing-ohm", -1, "--bonded-length-m", 9], "earthing_ohm must"),
    ],
)
def test_bad_options_are_refused_with_their_cause(flags, message):
    result = invoke("currents", "junction_zone", *flags)
    assert result.exit_code != 0
    assert re.search(message, result.stderr)


@pytest.mark.parametrize(
    ("conductors", "earthing", "identifier", "parameter"),
    [
        (CABLES, Earthing(100, 1, 5000), "earthing-without-bonding", "earthing_ohm"),
        (BONDED, Earthing(100, None, 5000), "length-without-earthing", "bonded_length_m"),
        (BONDED, Earthing(100, 1, 300), "short-bonded-length", "bonded_length_m"),
    ],
)
def test_earthing_that_has_no_effect_or_is_too_short_is_warned_of(
    conductors, earthing, identifier, parameter
):
    (warning,) = notes_among(Corridor(conductors, 50, earthing).findings)
    assert (warning.id, warning.place.parameter) == (identifier, parameter)
    assert ("932 m" in warning.finding) == (identifier == "short-bonded-length")  # the return depth
    assert Corridor(BONDED, 50, Earthing(100, 1, 5000)).warnings() == []


def test_an_earth_wire_that_is_not_bonded_is_pointed_out_once_a_soil_is_given():
    line = Corridor.read("overhead_500kv")
    assert line.warnings() == []
    (warning,) = notes_among(line.with_soil(100).findings)
    assert warning.id == "earth-wire-not-bonded"
    assert all((repr(c.name) in warning.finding) != c.energised for c in line.conductors)
