"""Each doubt about a site can be settled, and its advice is safe.

Where a slip can hide an excess, the limit lies between the field as read and the true field.
"""

import pytest
from remedies import Outcome, Remedy, advised, assert_all_covered, assert_settled
from route_cases import CABLE, TOWER, csv

from linestudy.studies.site import Parameters, SiteStudy

PLAIN, LINES = "east_m,north_m,section", "line,east_m,north_m,section,end"
HILLY = f"{PLAIN},ground_m"
SHIELDED = (
    "name,x_m,y_m,current_a,phase,shield_diameter_mm,shield_resistance_ohm_per_km,bonding",
    "{},{},{},800,{},90,0.2,both_ends",
)


def shielded(*positions):
    rows = (SHIELDED[1].format(n, *at, n) for n, at in zip("ABC", positions, strict=True))
    return "\n".join([SHIELDED[0], *rows])


def stacked(x):
    rows = [(n, x, y, 1000, n, 220, 30, 8, 350) for n, y in zip("ABC", (18, 24, 30), strict=True)]
    return csv(TOWER.splitlines()[0], rows)


SECTIONS = {
    "tower.csv": TOWER,
    "cable.csv": CABLE,
    "heavy.csv": CABLE.replace("800", "1000"),
    "half.csv": CABLE.replace("800", "400"),
    "side.csv": stacked(6),
    "upright.csv": stacked(0),
    "trench.csv": shielded((-0.06, -1.4), (0, -1.296), (0.06, -1.4)),
    "bay.csv": shielded((-0.5, -1.5), (0, -1.5), (0.5, -1.5)),
}
SOUTH, NORTH = (-1050, -700, -350, 0), (0, 350, 700, 1050)


def route(*lines, header=LINES):
    return {"route.csv": csv(header, [row for rows in lines for row in rows])}


def line(section, norths, start=None, end=None, name="a", east=0):
    ends = [start, *[None] * (len(norths) - 2), end]
    return [(name, east, north, section, kind) for north, kind in zip(norths, ends, strict=True)]


def hilly(section, *rows):
    return route([(0, north, section, ground) for north, ground in rows], header=HILLY)


def house(*cells, more="", header="east_m,north_m,height_m"):
    rows = csv(f"name,{header}{more}", [("house", *cells)])
    return {"at.csv": rows, "places": "at.csv", "applies_at": "places"}


def site(limit_ut, *parts, **parameters):
    files = {key: value for part in parts for key, value in part.items()}
    return SECTIONS | files | {"limit_ut": limit_ut, **parameters}


def marked(*rows):
    return route([(e, n, "tower", mark) for e, n, mark in rows], header=f"{PLAIN},tower")


TOWERS, TRENCH = route(line("tower", SOUTH + NORTH[1:])), route(line("cable", (-100, 100)))
ON_GROUND = ",ground_m"


def with_point(mark, east=0):
    towers = [(0, north, "yes") for north in SOUTH + NORTH[1:]]
    return marked(*towers[:4], (east, 160, mark), *towers[4:])


def crossing(level):
    rows = [("a", 0, north, "cable", 100) for north in (-50, 50)]
    rows += [("b", east, 0, "tower", level) for east in (-525, -175, 175, 525)]
    return route(rows, header=f"line,{HILLY}")


def beside(east, name="b", section="cable"):
    return route(line("cable", (-100, 100)), line(section, (-100, 100), name=name, east=east))


OF_THE_ROUTE = [
    Remedy(
        "line-not-named",
        site(
            10,
            route(
                line("cable", (0, 100)), [(None, 30, north, "cable", None) for north in (150, 250)]
            ),
            house(30, 20, 1),
        ),
        route(line("cable", (0, 100)), line("cable", (150, 250), name="b", east=30)),
        "exceeded",
    ),
    Remedy("line-far-away", site(10, beside(9e4), house(9, 0, 1)), beside(9), "exceeded"),
    Remedy("line-far-away", site(10, beside(9e4), house(9, 0, 1)), TRENCH, "met"),
    Remedy(
        "section-off-route",
        site(10, TRENCH, house(1, 0, 1))
        | {"cable.csv": CABLE.replace("-0.3", "499.7").replace(",0", ",500")},
        {"cable.csv": CABLE},
        "exceeded",
    ),
    Remedy(
        "lines-collide",
        site(100, route(line("cable", (-50, 50)), [("b", e, 0, "half", None) for e in (-50, 50)])),
        {"half.csv": SECTIONS["half.csv"].replace("1.2", "1.8")},
        "met",
    ),
    Remedy(
        "lines-collide",
        site(20, route(line("cable", (-50, 0)), line("cable", (0, 50), name="b")), house(3, 0, 1)),
        route(line("cable", (-50, 0), end="stops"), line("cable", (0, 50), "stops", name="b")),
        "met",
        plain=TRENCH,
    ),
    Remedy(
        "point-may-be-no-tower",
        site(10, with_point(None), house(12, 175, 4)),
        with_point("no"),
        "exceeded",
        plain=TOWERS,
    ),
    Remedy(
        "point-may-be-no-tower",
        site(10, with_point(None), house(12, 175, 4)),
        with_point("yes"),
        "met",
    ),
    # Two features of a GIS meet within a span.
    Remedy(
        "point-may-be-no-tower",
        site(
            10,
            route(
                line("tower", (*SOUTH, 160), end="stops"),
                line("tower", (160, *NORTH[1:]), "stops", name="b"),
            ),
            house(12, 175, 4),
        ),
        with_point("no"),
        "exceeded",
        plain=TOWERS,
    ),
    Remedy(
        "bend-without-tower",
        site(3, with_point("no", 40), house(45, 160, 1)),
        with_point("yes", 40),
        "exceeded",
    ),
    Remedy(
        "bend-without-tower",
        site(3, with_point("no", 40), house(45, 160, 1)),
        with_point("no"),
        "met",
        plain=TOWERS,
    ),
    Remedy(
        "lines-disagree-on-ground",
        site(8, crossing(140), house(0, 9, 4)),
        crossing(100),
        "exceeded",
    ),
    Remedy(
        "no-sag-beyond-tower",
        site(10, route(line("tower", SOUTH)), house(12, 175, 4)),
        TOWERS,
        "exceeded",
    ),
    Remedy(
        "no-sag-beyond-tower",
        site(10, route(line("tower", SOUTH)), house(12, 340, 4)),
        TOWERS,
        "met",
    ),
    Remedy(
        "no-sag-beyond-tower",
        site(10, marked((0, 0, "yes"), (0, 120, "yes"))),
        marked((0, 0, "yes"), (0, 120, "yes"), (0, 470, "yes")),
        "exceeded",
    ),
    Remedy(
        "no-sag-beyond-tower",
        site(10, marked((0, 0, "yes"), (0, 120, "yes"))),
        {"tower.csv": TOWER.replace("10,350", "1.2,120")},
        "met",
    ),
]

LEVEL_TRENCH = hilly("cable", (-200, 100), (200, 100))
OF_THE_PLACES = [
    Remedy(
        "place-far-away",
        site(10, TRENCH, house(9, 0, 1)) | {"at.csv": f"{house(9, 0, 1)['at.csv']}farm,6000,0,1"},
        house(9, 0, 1),
        "met",
    ),
    Remedy("place-far-away", site(10, TRENCH, house(9000, 1, 1)), house(1, 9000, 1), "exceeded"),
    Remedy(
        "places-in-degrees",
        site(10, TRENCH, house(11.20001, 44.40052, 1)),
        house(0.8, 58, 1),
        "exceeded",
    ),
    Remedy(
        "heights-above-sea-level", site(10, TRENCH, house(1, 0, 85)), house(1, 0, 1), "exceeded"
    ),
    Remedy(
        "route-without-ground",
        site(10, TRENCH, house(1, 0, 1, 100, more=ON_GROUND)),
        LEVEL_TRENCH,
        "exceeded",
    ),
    Remedy(
        "ground-on-other-datum",
        site(10, LEVEL_TRENCH, house(1, 0, 1, 147, more=ON_GROUND)),
        house(1, 0, 1, 100, more=ON_GROUND),
        "exceeded",
    ),
    Remedy(
        "ground-on-other-datum",
        site(20, LEVEL_TRENCH, house(5, 0, 1, 125, more=ON_GROUND)),
        house(5, 0, 1, "125 m", more=ON_GROUND),
        "met",
    ),
    Remedy(
        "rival-columns",
        site(6, hilly("tower", *((north, 100) for north in SOUTH + NORTH[1:])))
        | house(20, 175, 1, 107, more=",Elevation (m)"),
        advised("--column"),
        "exceeded",
        plain=house(20, 175, 1, 107, more=ON_GROUND),
    ),
    # The cable passes over a hill between its rows, or else at the foot of a bank.
    Remedy(
        "ground-not-listed",
        site(5, LEVEL_TRENCH, house(2, 0, 1, 106, more=ON_GROUND)),
        hilly("cable", (-200, 100), (0, 106), (200, 100)),
        "exceeded",
    ),
    Remedy(
        "ground-not-listed",
        site(5, LEVEL_TRENCH, house(2, 0, 1, 106, more=ON_GROUND)),
        hilly("cable", (-200, 100), (0, 100), (200, 100)),
        "met",
    ),
    # The line goes downhill beyond its last listed tower.
    Remedy(
        "ground-not-listed",
        site(3, hilly("tower", (-700, 100), (-350, 100), (0, 100)))
        | house(15, 525, 1, 78, more=ON_GROUND),
        hilly("tower", (-700, 100), (-350, 100), (0, 100), (350, 85), (700, 71), (1050, 71)),
        "exceeded",
    ),
]


def connections(amperes=400):
    """A line of one conductor from each cable of a main line to that of a branch 1.5 m away."""
    files, rows = {}, []
    for k, name in enumerate("ABC"):
        files[f"{name}.csv"] = f"name,x_m,depth_m,current_a,phase\n{name},0,1.2,{amperes},{name}"
        files[f"{name}_low.csv"] = files[f"{name}.csv"].replace("1.2", str(1.4 + k / 5))
        x = 0.3 * (k - 1)
        rows += [
            (name, x, 0, name, "stops"),
            (name, x, 0, f"{name}_low", None),
            (name, 1.5, -x, f"{name}_low", None),
            (name, 1.5, -x, name, "stops"),
        ]
    return files, rows


TEE = (
    line("cable", (-50, 0), end="stops", name="in"),
    line("half", (0, 50), "stops", name="on"),
    [("off", 1.5, 0, "half", "stops"), ("off", 50, 0, "half", None)],
)
LINK_FILES, LINKS = connections()
HEAD_ON = route(line("side", SOUTH, end="stops"), line("side", NORTH[::-1], None, "stops", "b"))
IN_ORDER = route(line("side", SOUTH, end="stops"), line("side", NORTH, "stops", name="b"))
CUT_SHORT = route(line("tower", SOUTH, end="stops"))
OF_THE_JOINTS = [
    Remedy(
        "gap-at-joint",
        site(
            5,
            route(line("tower", SOUTH, end="stops"), line("heavy", (0, 100), "stops", name="b")),
            house(8, -6, 1.5),
        ),
        route(line("tower", SOUTH), line("heavy", (0, 100))),
        "exceeded",
    ),
    Remedy(
        "gap-at-joint",
        site(9.5, route(*TEE), house(-1.5, 0, 1)),
        route(*TEE, LINKS) | LINK_FILES,
        "exceeded",
    ),
    # Each connection alone has a net current, which might return through the earth.
    Remedy(
        "earth-return",
        site(0.4, route(*TEE, LINKS), LINK_FILES, house(-15, 0, 1)),
        {"soil_ohm_m": 100},
        "met",
    ),
    Remedy("piece-drawn-backwards", site(5, HEAD_ON, house(18, 175, 4)), IN_ORDER, "exceeded"),
    Remedy(
        "piece-drawn-backwards",
        site(100, HEAD_ON, house(12, 175, 12), limit_kv_per_m=2.5),
        IN_ORDER,
        "exceeded",
    ),
    Remedy(
        "end-runs-on",
        site(5, route(line("side", SOUTH), line("side", NORTH[::-1], name="b")), house(18, 175, 4)),
        IN_ORDER,
        "exceeded",
    ),
    Remedy("loose-end", site(3, CUT_SHORT, house(22, 140, 1)), TOWERS, "exceeded"),
    Remedy(
        "loose-end",
        site(3, CUT_SHORT, house(22, 140, 1)),
        route(line("tower", SOUTH, end="terminal")),
        "met",
    ),
    # Only the electric field on a balcony is over its limit.
    Remedy(
        "loose-end", site(100, CUT_SHORT, house(9, 175, 8), limit_kv_per_m=3), TOWERS, "exceeded"
    ),
    # A span is missing between two pieces that face each other, and their currents are opposed.
    Remedy(
        "loose-end",
        site(
            3,
            route(
                line("upright", SOUTH, end="stops"),
                line("upright", NORTH[:0:-1], end="stops", name="b"),
            ),
            house(10, 175, 1),
        ),
        route(line("upright", SOUTH + NORTH[1:])),
        "exceeded",
    ),
]


def bay(half_length, end=None):
    norths = (-half_length, -8, -5, 5, 8, half_length)
    sections = ("trench", "trench", "bay", "bay", "trench", "trench")
    rows = [["a", 0, north, one, None] for north, one in zip(norths, sections, strict=True)]
    if not end:
        return route(rows)
    middle = [["b", *row[1:4], end if k in (0, 3) else None] for k, row in enumerate(rows[1:5])]
    return route(
        line("trench", norths[:2], end=end), middle, line("trench", norths[4:], end, name="c")
    )


WITH_CONTINUITY_CONDUCTOR = """\
name,x_m,depth_m,current_a,phase,bonding,diameter_mm,resistance_ohm_per_km
A,-0.25,1.3,800,A,,,
B,0,1.3,800,B,,,
C,0.25,1.3,800,C,,,
ECC,0.15,1.2,,,both_ends,18,0.08
"""
EARTHED = {"cable.csv": WITH_CONTINUITY_CONDUCTOR}
IDLE_WIRE = (
    stacked(-5)
    .replace("span_m", "span_m,bonding,resistance_ohm_per_km")
    .replace("350\n", "350,,\n")
    + "E,0,36,,,,15,8,350,,\n"
)


def parallel(apart):
    return route(line("tower", SOUTH), line("tower", SOUTH, name="b", east=apart))


SHARED_SECTION = "circuit," + "\n".join(
    [
        TOWER.splitlines()[0],
        *(
            f"{circuit},{n},{east + x},22,1000,{n},220,30,10,350"
            for circuit, east in ((1, 0), (2, 22))
            for n, x in zip("ABC", (-7, 0, 7), strict=True)
        ),
    ]
)
OF_THE_MODEL = [
    # The shields of the trefoil are lent some of the larger current of the flat formation.
    Remedy(
        "longer-than-bonded",
        site(
            2.2,
            route(line("trench", (-600, 0)), line("bay", (0, 600))),
            house(2, -300, 1),
            bonded_length_m=600,
        ),
        route(
            line("trench", (-600, 0), end="terminal"), line("bay", (0, 600), "terminal", name="b")
        ),
        "exceeded",
    ),
    Remedy(
        "bonded-length-unknown",
        site(30, bay(20), height_m=0.5),
        {"bonded_length_m": 600},
        "exceeded",
    ),
    Remedy(
        "bonded-length-unknown", site(30, bay(20), height_m=0.5), {"bonded_length_m": 40}, "met"
    ),
    Remedy(
        "bonded-in-pieces",
        site(30, bay(300, "stops"), height_m=0.5),
        bay(300) | {"bonded_length_m": 600},
        "exceeded",
    ),
    Remedy(
        "bonded-in-pieces",
        site(30, bay(300, "stops"), height_m=0.5),
        bay(300, "terminal") | {"bonded_length_m": 16},
        "met",
    ),
    Remedy("earth-return", site(1, TRENCH, EARTHED, house(13, 0, 1)), {"soil_ohm_m": 100}, "met"),
    Remedy(
        "earth-return",
        site(0.04, TRENCH, EARTHED, house(100, 0, 1)),
        {"soil_ohm_m": 100},
        "exceeded",
    ),
    Remedy(
        "earth-return",
        site(0.025, TOWERS, {"tower.csv": IDLE_WIRE}, house(300, 0, 1), soil_ohm_m=100),
        {"tower.csv": IDLE_WIRE.replace("15,8,350,,", "15,8,350,both_ends,0.2")},
        "exceeded",
    ),
    Remedy(
        "electric-fields-overlap",
        site(100, parallel(22), limit_kv_per_m=2.5),
        route(line("tower", SOUTH)) | {"tower.csv": SHARED_SECTION},
        "met",
    ),
    Remedy(
        "electric-fields-overlap",
        site(100, parallel(22), limit_kv_per_m=2.5),
        {"limit_kv_per_m": None},
        "met",
    ),
    Remedy(
        "no-voltage",
        site(
            100,
            TOWERS,
            {"tower.csv": TOWER.replace("voltage_kv,", "").replace("220,", "")},
            limit_kv_per_m=1,
        ),
        {"tower.csv": TOWER},
        "exceeded",
    ),
]


def loop(east=0, height=-0.9, ohms=1.4e-4, core="", half_width=0.6):
    corners = [(1, -1), (1, 1), (-1, 1), (-1, -1)]
    cores = [(core, 4e-6) if core else (None, None), *[(None, None)] * 3]
    rows = [
        ("L", east + half_width * x, 10 * y, height, 12.4, ohms, *own)
        for (x, y), own in zip(corners, cores, strict=True)
    ]
    header = "east_m,north_m,height_m,diameter_mm,resistance_ohm_per_m,core_on,core_inductance_h"
    return {"loops.csv": csv(f"loop,{header}", rows), "loops": "loops.csv"}


def looped(limit_ut, **details):
    return site(limit_ut, TRENCH, house(0, 0, 1), loop(**details))


OF_THE_LOOPS = [
    Remedy("loop-far-away", looped(20, east=500), loop(), "met"),
    Remedy("loop-above-ground", looped(100, height=0.9, core="C"), loop(core="C"), "met"),
    Remedy("core-out-of-reach", looped(100, east=6, core="C"), loop(core="C"), "met"),
    Remedy("loop-resistance-too-low", looped(11.5, ohms=1.4e-7), loop(), "exceeded"),
]
REMEDIES = [*OF_THE_ROUTE, *OF_THE_PLACES, *OF_THE_JOINTS, *OF_THE_MODEL, *OF_THE_LOOPS]


def assessed(parameters):
    found = SiteStudy(Parameters.read({"route": "route.csv", **parameters})).verdict
    fields = [one.value for one in found.judgements if one.value is not None]
    return Outcome(found.overall, found.findings, fields)


@pytest.mark.slow
@pytest.mark.parametrize("case", REMEDIES, ids=lambda case: f"{case.id}-{case.verdict}")
def test_following_the_remedy_gives_the_right_verdict(case, tmp_path):
    assert_settled(case, assessed, tmp_path)


def test_every_doubt_has_such_a_test():
    others = ["length-without-earthing", "utf-8", "utf-8-sig"]  # a note, and two encodings
    assert_all_covered(REMEDIES, "site", other_texts=others)
