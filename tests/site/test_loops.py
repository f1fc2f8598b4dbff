"""The currents of loops on a route, and the loops table."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from helpers import assert_close, records
from scipy.constants import mu_0

from crosschecks.loops import comparisons
from linefields.errors import InputError
from linefields.fields import induced, inductance
from linefields.fields.phasors import three_phase
from linefields.papers import single_loop
from linestudy.lessons import loops as design_lessons
from linestudy.lessons import routes as lessons
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.site.geometry import RouteLine, Station
from linestudy.site.loops_table import (
    COLUMNS,
    MAX_CORNERS,
    MAX_LOOPS,
    loops_csv,
    parse_loops,
    read_loops,
)
from linestudy.site.model.loops import Core, Loop, loop_currents, loop_losses, loop_segments
from linestudy.site.model.route import Route
from linestudy.site.survey.plane import peak

BAY = Route.read("joint_bay")
(EXAMPLE,) = read_loops("joint_bay", BAY).loops
PLACES = BAY.local([[0, 0, 0.5], [5, 0, 0.5], [10, 0, 0.5], [0, 100, 0.5]])
WIDE = lessons.bay_sections()[1]
HEADER = ",".join(COLUMNS)
ROWS = [
    "1,0.75,-6.5,-1.2,12.361,0.00014368,C,4e-06",
    "1,0.75,6.5,-1.2,12.361,0.00014368,,",
    "1,-0.75,6.5,-1.2,12.361,0.00014368,A,-1.2e-05",
    "1,-0.75,-6.5,-1.2,12.361,0.00014368,,",
]


def copper(corners, *cores, name="1"):
    count = len(corners)
    return Loop(name, np.array(corners), np.full(count, 0.012361), np.full(count, 1.4368e-4), cores)


def box(left, right, length, height):
    return [
        [x, s * length / 2, height] for x, s in ((right, -1), (right, 1), (left, 1), (left, -1))
    ]


def straight(section, name="", east=0):
    return RouteLine(name, [Station(east, 0, section), Station(east, 10, section)])


def two_circuits(**more):
    conductors = [
        replace(c, x=c.x + shift, circuit=circuit, **more)
        for circuit, shift in (("1", -1), ("2", 1))
        for c in WIDE.conductors
    ]
    return Route([straight(Corridor(conductors, 50))])


def read(*rows, header=HEADER, route=BAY):
    return parse_loops("\n".join([header, *rows]), route)


def changed(row, old, new):
    assert old in ROWS[row]
    return [text.replace(old, new) if k == row else text for k, text in enumerate(ROWS)]


@pytest.mark.parametrize(
    ("cores", "current", "top", "places"),
    [
        (EXAMPLE.cores, 23.39 - 387.12j, 13.57, [9.5988, 1.7068, 0.44267, 8.6421]),
        ((), 56.29 - 137.96j, 30.87, [30.708, 3.9044, 0.84972, 8.6416]),
    ],
)
def test_the_example_gives_the_independently_checked_values(cores, current, top, places):
    loops = [replace(EXAMPLE, cores=cores)]
    extra = loop_segments(BAY, loops)
    # The checked values have four or five digits, and a slightly different model of a corner.
    assert_close(loop_currents(BAY, loops), current, 3e-4)
    assert_close(1e6 * peak(BAY, 0.5, extra).field, top, 5e-4)
    assert_close(1e6 * BAY.worst_field(PLACES, extra) / places, np.ones(4), 5e-4)


def test_the_advised_rectangle_overcompensates_and_a_taper_does_not():
    advised = [design_lessons.papers_loop(BAY, design_lessons.ADVISED_LENGTH)]
    corners = design_lessons.outline(
        np.array([-8.24, -4.36, 4.36, 8.24]), np.array([0.095, 0.75, 0.75, 0.095])
    )
    tapered = [copper(BAY.local(corners), Core(0, 0, -14.96e-6), Core(1, 2, 2.81e-6))]
    # Both were checked independently; the tapered loop's dimensions are known to three digits.
    assert_close(abs(loop_currents(BAY, advised)), 411.7, 3e-4)
    assert_close(1e6 * peak(BAY, 0.5, loop_segments(BAY, advised)).field, 29.82, 3e-4)
    assert_close(loop_currents(BAY, tapered), -396j, 3e-3)
    assert_close(1e6 * peak(BAY, 0.5, loop_segments(BAY, tapered)).field, 8.71, 3e-3)


@pytest.mark.slow
def test_closed_forms_and_magpylib_agree():
    assert max(abs(row.gap) for row in comparisons()) < 3e-4  # the polygon that stands for a ring


@pytest.mark.parametrize("area", [120.0, 35.0])  # the second needs a reversed core
def test_a_long_loop_has_the_current_of_the_papers_cross_section(area):
    case = single_loop.Parameters().but(loop_length_m=1e5, loop_cross_section_mm2=area)
    a, c = single_loop.passive_cores(case)
    loop = Loop(
        "1",
        design_lessons.rectangle(1e5),
        np.full(4, 2 * case.loop_radius),
        np.full(4, case.loop_resistance),
        (Core(0, 0, -a), Core(1, 2, c)),
    )
    current = loop_currents(Route([straight(WIDE)]), [loop])
    assert_close(current, single_loop.target_current(case), 3e-5)  # twice width over length


def test_long_coupled_loops_have_the_currents_of_their_cross_section():
    sizes = [(-0.75, 0.6, -1.2), (-0.4, 0.9, -1.0)]
    wires = [
        induced.Wire(x, y, 0.012361 / 2, 1.4368e-4, group)
        for group, (left, right, y) in enumerate(sizes)
        for x in (right, left)
    ]
    flat = induced.solve(wires, WIDE.positions, three_phase(1000), frequency=50).net_currents
    route = Route([straight(WIDE)])
    loops = [copper(box(left, right, 1e5, y)) for left, right, y in sizes]
    assert_close(loop_currents(route, loops)[0], flat[::2], 5e-5)
    assert abs(loop_currents(route, loops[1:])[0, 0] / flat[2] - 1) > 0.1


def test_the_loops_lose_the_power_that_the_cables_give_them():
    second = copper(BAY.local(box(-0.5, 1, 9, -0.8)), Core(0, 1, 3e-6), name="2")
    loops = [EXAMPLE, second]
    currents, given = loop_currents(BAY, loops)[0], 0
    for index, (wire, feed) in enumerate(zip(BAY.wires, BAY.currents[0], strict=True)):
        for loop, current in zip(loops, currents, strict=True):
            # Taken the other way round: the potential of the loop, along the cable.
            path = wire.polyline(far=1e4)
            mutual = inductance.partial_inductances((path[:-1], path[1:]), loop.sides).sum()
            mutual += sum(core.inductance for core in loop.cores if core.wire == index)
            given += (2j * np.pi * 50 * mutual * current * feed.conjugate()).real
    assert_close(loop_losses(BAY, loops).sum(), given, 1e-6)


def test_a_large_core_makes_a_current_transformer():
    loop = replace(EXAMPLE, cores=(Core(0, 1, 10.0),))
    assert_close(loop_currents(BAY, [loop])[0], -BAY.currents[:, 1], 1e-5)


def test_listing_the_corners_backwards_turns_the_cores_round():
    cores = tuple(core._replace(inductance=-core.inductance) for core in EXAMPLE.cores)
    backwards = replace(EXAMPLE, corners=EXAMPLE.corners[::-1], cores=cores)
    assert_close(loop_currents(BAY, [backwards]), -loop_currents(BAY, [EXAMPLE]), 1e-9)


def test_each_flow_case_has_its_own_current():
    loop = copper(box(-1.8, 0.2, 12, -1), Core(0, 0, -5e-6), Core(1, 5, 2e-6))
    either, forward = two_circuits(flow="either"), two_circuits()
    section = forward.lines[0].stations[0].section
    opposed = [replace(c, flow="reverse") if c.circuit == "2" else c for c in section.conductors]
    singly = [
        loop_currents(r, [loop])[0] for r in (forward, Route([straight(Corridor(opposed, 50))]))
    ]
    assert_close(loop_currents(either, [loop]), singly, 1e-9)


def test_a_small_loop_under_a_sagging_line_sees_its_field():
    wire = Conductor(0, 20, "A", current=1000, sag=8, span=300)
    section = Corridor([wire], 50)
    route = Route([RouteLine("", [Station(0, north, section) for north in (0, 300, 560)])])
    loop = copper(np.add(box(9.9, 10.1, 0.2, 1), [0, 170, 0]))
    flux = 0.04 * route.magnetic_field([[10, 170, 1]])[0, 0, 2]
    own = inductance.self_inductance(loop.corners, loop.radius)
    expected = -flux / (own + loop.resistance / (2j * np.pi * 50))
    assert abs(flux) > 0.01 * mu_0
    assert_close(loop_currents(route, [loop]), expected, 1e-3)  # the accuracy of a route's field


def test_the_whole_rig_has_the_checked_factor_at_the_papers_current():
    rig = design_lessons.rig_route()
    loop = design_lessons.papers_loop(rig, 10)
    extra = loop_segments(rig, [loop])
    forced = extra._replace(currents=np.full(4, single_loop.target_current(design_lessons.RIG)))
    assert round(design_lessons.rig_factor(forced), 2) == 7.46
    assert_close(
        design_lessons.rig_factor(forced),
        single_loop.joined_line_factor(design_lessons.RIG, 10),
        1e-9,
    )

    # Joined at both ends, the line is two closed loops that share the centre cable.
    halves = [rig.local(box(*x, 10, -1.5)) for x in ((-0.5, 0), (0, 0.5))]
    mutuals = [inductance.mutual_inductance(half, loop.corners) for half in halves]
    left, _, right = three_phase(1000)
    a, c = single_loop.core_inductances(design_lessons.RIG)
    flux = -(mutuals[0] + a) * left + (mutuals[1] + c) * right
    own = inductance.self_inductance(loop.corners, loop.radius) + a + c
    assert_close(extra.currents, -flux / (own + loop.resistance / (2j * np.pi * 50)), 1e-8)
    assert round(design_lessons.rig_factor(extra)) == 7  # what the paper reports measuring


def test_a_clean_table_has_no_doubts_and_is_written_back_as_it_was():
    table = read(*ROWS)
    assert (table.doubts, table.notes) == ([], [])
    assert loops_csv(table.loops, BAY) == "\n".join([HEADER, *ROWS, ""])


@pytest.mark.parametrize(
    "text",
    [
        "Loop;Easting (m);Northing (m);Depth (mm);Diameter (mm);Resistance (Ω/km);Core on;L (µH)\n"
        "a;0,75;-6,5;1200;12,361;0,14368;c;4\n;0,75;6,5;1200;;;;\n"
        ";-0,75;6,5;1200;;;a;-12\n;-0,75;-6,5;1200;;;-;-\n",
        "east_m,north_m,height_m,radius_mm,resistance_ohm_per_m,core_on,core_inductance_uh,notes\n"
        "0.75,-6.5,-1.2,6.1805,0.00014368,,,start\n0.75,6.5,-1.2,6.1805,0.00014368,,,\n"
        "-0.75,6.5,-1.2,6.1805,0.00014368,A,-12,\n-0.75,-6.5,-1.2,6.1805,0.00014368,,,\n"
        "0.75,-6.5,-1.2,6.1805,0.00014368,C,4,closed again\n",
    ],
)
def test_other_ways_of_writing_it_give_the_same_current(text):
    table = parse_loops(text, BAY)
    assert table.doubts == []
    assert_close(loop_currents(BAY, table.loops), loop_currents(BAY, [EXAMPLE]), 1e-9)


def test_a_workbook_may_hold_the_loops_on_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["east_m", "north_m", "section"])
    book.active.append([0, 0, "trench"])
    sheet = book.create_sheet("Loops")
    for row in (HEADER, *ROWS):
        sheet.append(row.split(","))
    book.save(tmp_path / "site.xlsx")
    loops = read_loops(tmp_path / "site.xlsx", BAY).loops
    assert_close(loop_currents(BAY, loops), loop_currents(BAY, [EXAMPLE]), 1e-9)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (ROWS[:2], "row 2: loop '1' needs at least three corners"),
        ([ROWS[0], *[ROWS[1]] * 2], "row 2: loop '1' needs at least three corners"),
        ([*ROWS[:2], "1,0.75,9,-1.2,,,,"], "row 2: the corners of loop '1' lie on one straight"),
        ([ROWS[k] for k in (0, 2, 1, 3)], "row 4: the side .* runs into the one .* in row 2"),
        ([row.replace("-1.2,", "-1.5,") for row in ROWS], "row 3: .* runs through conductor 'A'"),
        (
            [f"1,{x},{y},-1.5,12,1e-4,," for x, y in ((1, 900), (1, 990), (-1, 990), (-1, 900))],
            "row 3: .* runs through conductor 'A'",
        ),
        ([*ROWS, *(f"2{row[1:]}" for row in ROWS)], "row 6: .* runs through loop '1'"),
        (changed(0, ",C,", ",D,"), "row 2, column core_on: .* no conductor 'D'; choose 'A', 'B'"),
        (changed(0, "4e-06", ""), "row 2, column core_inductance_h: the core on 'C' needs"),
        (changed(0, ",C,", ",,"), "row 2, column core_on: a core needs the name"),
        (changed(1, "12.361", "0"), "row 3, column diameter_mm: 0 is outside the range"),
        (changed(1, "0.00014368", "-1"), "row 3, column resistance_ohm_per_m: -1 is outside"),
        (changed(1, "6.5", "far"), "row 3, column north_m"),
        ([row.replace("12.361", "") for row in ROWS], "row 2, .* needs its conductor diameter"),
        (
            [*changed(1, "12.361", "20")[:3], ROWS[3].replace("12.361", "")],
            "row 5, column diameter_mm: the conductor diameter changes along loop",
        ),
        (
            [f"1,30.500{x},50.400{y},-1,12,1e-4,," for x, y in ("00", "01", "11")],
            "row 2: these coordinates look like degrees",
        ),
        ([f"{k},0,0,-1,12,1e-4,," for k in range(MAX_LOOPS + 1)], "row 52, .* limited to 50 loops"),
        ([f"1,{k},0,-1,12,1e-4,," for k in range(MAX_CORNERS + 1)], "2,?000"),
    ],
)
def test_a_bad_table_gets_one_message_with_its_file_and_row(rows, message):
    with pytest.raises(InputError, match=f"loops.csv.*{message}") as error:
        read(*rows)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    ("rows", "finding"),
    [
        (changed(0, "4e-06", "4"), "unlikely-value"),
        ([row.replace("0.00014368", "0.14368") for row in ROWS], "unlikely-value"),
        ([row.replace("0.00014368", "0.000014") for row in ROWS], "loop-resistance-too-low"),
        ([row.replace("-1.2,", "1.2,") for row in ROWS], "loop-above-ground"),
        ([row.replace("-1.2,", "-9,") for row in ROWS], "core-out-of-reach"),
        ([row.replace("0.75", "900.75").replace("-900", "902") for row in ROWS], "loop-far-away"),
    ],
)
def test_an_unlikely_table_gets_a_doubt(rows, finding):
    findings = read(*rows).findings
    assert {(one.id, one.severity, one.place.table) for one in findings} == {
        (finding, "doubt", "loops.csv")
    }
    assert all(one.place.rows for one in findings)


def test_lumped_elements_act_as_more_conductor_and_as_two_opposite_cores():
    header = f"{HEADER},extra_resistance_ohm,extra_inductance_uh"
    extras = [",1e-3,", ",,1.5", ",5e-4,0.5", ",,"]
    (lumped,) = read(*map(str.__add__, ROWS, extras), header=header).loops
    (plain,) = read(*ROWS).loops
    # Two cores of opposite signs on one cable couple nothing, and add both their inductances.
    cores = (*plain.cores, Core(1, 1, 1e-6), Core(3, 1, -1e-6))
    same = replace(plain, resistances=plain.resistances + 1.5e-3 / plain.length, cores=cores)
    assert_close(loop_currents(BAY, [lumped]), loop_currents(BAY, [same]), 1e-9)
    assert parse_loops(loops_csv([lumped], BAY), BAY).loops[0].lumps == lumped.lumps
    with pytest.raises(InputError, match="extra_resistance_ohm"):
        read(*(f"{row},-1," for row in ROWS), header=header)


def test_an_unknown_column_of_numbers_is_a_doubt():
    (doubt,) = read(*(f"{row},2" for row in ROWS), header=f"{HEADER},windings").findings
    assert (doubt.id, doubt.is_doubt, doubt.place.heading) == ("numbers-unused", True, "windings")


def test_a_name_in_two_lines_needs_the_line():
    route = Route([straight(WIDE, "old"), straight(WIDE, "=new", east=3)])
    with pytest.raises(InputError, match=r"row 2, column core_on: the lines 'old' and '=new' each"):
        read(*ROWS, route=route)
    with pytest.raises(InputError, match="the route has no line 'other'"):
        read(*(f"{row},other" for row in ROWS), header=f"{HEADER},line", route=route)
    table = read(*(f"{row},=NEW" for row in ROWS), header=f"{HEADER},line", route=route)
    text = loops_csv(table.loops, route)
    assert records(text)[0]["line"] == "'=new"
    assert [core.wire for core in parse_loops(text, route).loops[0].cores] == [5, 3]


def test_a_name_in_two_circuits_needs_the_circuit():
    with pytest.raises(InputError, match="several conductors are named 'C'; write '1 C' or '2 C'"):
        read(*ROWS, route=two_circuits())
    rows = [row.replace(",C,", ",2 C,").replace(",A,", ",1 a,") for row in ROWS]
    assert [core.wire for core in read(*rows, route=two_circuits()).loops[0].cores] == [5, 0]


def test_leads_may_lie_against_each_other():
    lead = [
        "1,0.75,0,-1.2,,,,",
        "1,0.6,0,-1.4,,,,",
        "1,0.6,0.0124,-1.4,,,,",
        "1,0.75,0.0124,-1.2,,,,",
    ]
    loops = read(ROWS[0], *lead, *ROWS[1:]).loops
    assert_close(loop_currents(BAY, loops), loop_currents(BAY, [EXAMPLE]), 5e-3)
