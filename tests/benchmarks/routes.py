"""The map of a route against cfsem, and how its time and memory grow."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from meter import LINEFIELDS, PYTHON, command, fastest, imports, megabytes

from crosschecks import peers
from linefields.fields import segments
from linefields.fields.arrays import points_at
from linestudy.section.model.corridor import Corridor
from linestudy.section.table.conductor import Conductor
from linestudy.site.geometry import GroundPoint, RouteLine, Station
from linestudy.site.model.route import Route
from linestudy.site.survey.contour import contour
from linestudy.site.survey.plane import peak

ACCURACY = 1e-3
SPANS = (320, 280, 350, 300, 260, 340, 310, 290, 360, 270)


def hill(north):
    """The level of the ground."""
    return 400 + 25 * np.sin(north / 400) + np.sin(north / 37)


def surveyed(towers, crossing):
    """The two lines on hills, with the ground every 10 m under the overhead one."""
    along = [tower.north for tower in towers]
    points = [
        GroundPoint(0, north, hill(north), int(np.searchsorted(along, north)) - 1)
        for north in np.arange(5, along[-1], 10)
    ]
    high, low = ([replace(s, ground=hill(s.north)) for s in line] for line in (towers, crossing))
    return Route([RouteLine("overhead", high, ground_points=points), RouteLine("cable", low)])


def site(repeats=1, hilly=False):
    """A double circuit of ten unequal spans, or a multiple of them, and a cable that crosses it."""
    phases = np.radians([0, -120, 120])
    arms = list(zip((4.5, 6.5, 4.5), (32, 26, 20), strict=True))
    tower = [
        Conductor(side * x, y, f"{side} {y}", current=700, phase=phase, sag=9, span=300)
        for side in (-1, 1)
        for (x, y), phase in zip(arms, phases[::side], strict=True)
    ]
    cables = [
        Conductor(x, -1.5, str(x), current=600, phase=phase)
        for x, phase in zip((-0.25, 0, 0.25), phases, strict=True)
    ]
    overhead, buried = Corridor(tower, 50), Corridor(cables, 50)
    towers = [Station(0, north, overhead) for north in np.cumsum((0, *SPANS * repeats))]
    crossing = [Station(-150, 1300, buried), Station(150, 1450, buried)]
    if hilly:
        return surveyed(towers, crossing)
    return Route([RouteLine("overhead", towers), RouteLine("cable", crossing)])


def grid(route, across=250, along=1000):
    """Points 1 m above ground, along the whole line and to 100 m on each side."""
    north = np.linspace(0, route.plans[0].lengths.sum(), along)
    return points_at(np.linspace(-100, 100, across)[:, None], north, 1)


def evenly_cut(route, pieces):
    """Starts, ends and currents, with this many chords in each span and one in each cable."""
    paths = []
    for wire in route.wires:
        t = np.arange(pieces)[:, None, None] / pieces if wire.sags.any() else np.zeros((1, 1, 1))
        droop = 4 * t * (1 - t) * wire.sags[:, None] * [0, 0, 1]
        inner = ((1 - t) * wire.corners[:-1] + t * wire.corners[1:] - droop).swapaxes(0, 1)
        first, *_, last = wire.polyline(far=1e6)
        paths.append(np.vstack([first, inner.reshape(-1, 3), wire.corners[-1], last]))
    currents = np.repeat(route.currents[0], [len(path) - 1 for path in paths])
    return np.vstack([p[:-1] for p in paths]), np.vstack([p[1:] for p in paths]), currents


def size_gap(field, exact):
    """The largest relative error of the resultant, which is what a map shows."""
    return np.abs(np.linalg.norm(field, axis=1) / np.linalg.norm(exact, axis=1) - 1).max()


def mapped(route, places):
    """The field at places whose third coordinate is the height above the ground."""
    return route.worst_field(route.local(places))


def searched(route):
    """The peak and the contour, which is where the time of `site` goes."""
    return contour(route, 1, 3e-6, top=peak(route, 1).place)


def measure_map(hilly):
    title, route = "map on hills" if hilly else "map", site(hilly=hilly)
    places = grid(route)
    points = route.local(places)

    def by_chords(pieces):
        return segments.magnetic_field(*evenly_cut(route, pieces), points)

    # The error of chords falls with the square of their number, which extrapolation removes.
    exact = (4 * by_chords(200) - by_chords(100)) / 3
    pieces = int(40 * np.sqrt(size_gap(by_chords(40), exact) / ACCURACY))
    while size_gap(by_chords(pieces), exact) > ACCURACY:
        pieces += 1
    chords = evenly_cut(route, pieces)
    ours, theirs = fastest(
        lambda: mapped(site(hilly=hilly), places),
        lambda: peers.by_cfsem(*chords, points),
        repeats=3,
    )
    print(
        f"{title} of 250,000 points: {theirs / ours:.0f} times cfsem ({theirs:.2f} s) "
        f"with {pieces} pieces a span; "
        f"error {size_gap(route.magnetic_field(points)[0], exact):.0e} against "
        f"{size_gap(peers.by_cfsem(*chords, points), exact):.1e}"
    )

    dense, long = grid(route, 790, 3165), site(10, hilly)
    spread = grid(long)
    base, more, longer = fastest(
        lambda: mapped(route, places),
        lambda: mapped(route, dense),
        lambda: mapped(long, spread),
        repeats=3,
    )
    print(
        f"{title}, ten times the points: {more / base:.1f} times as long, "
        f"{megabytes(*PYTHON, __file__, str(int(hilly)), '1', '790', '3165'):.0f} MB"
    )
    print(
        f"{title}, ten times the route: {longer / base:.1f} times as long, "
        f"{megabytes(*PYTHON, __file__, str(int(hilly)), '10', '250', '1000'):.0f} MB"
    )

    short, longer = fastest(lambda: searched(route), lambda: searched(long), repeats=2)
    print(
        f"peak and contour of the {title}, ten times the route: {longer / short:.1f} times as long"
    )


def measure(folder: Path) -> None:
    for hilly in (False, True):
        measure_map(hilly)
    points, dense = grid(site()), grid(site(), 790, 3165)
    for label, places in (("250,000", points), ("2,500,000", dense)):
        path = folder / "places.csv"
        rows = np.c_[np.arange(len(places)), places[:, [1, 0, 2]] + [511_000, 5_540_000, 0]]
        header = "name,east_m,north_m,height_m"
        np.savetxt(path, rows, "p%d,%.3f,%.3f,%g", header=header, comments="")
        words = [*LINEFIELDS, "points", "angle_tower", path]
        seconds, unit = fastest(command(*words), imports(), repeats=2)
        print(
            f"points, {label} places: {seconds / unit:.1f} times the imports ({unit:.2f} s), "
            f"{megabytes(*words):.0f} MB"
        )


if __name__ == "__main__":  # one map in a process of its own, for its peak memory
    hills, repeats, *size = map(int, sys.argv[1:])
    alone = site(repeats, bool(hills))
    mapped(alone, grid(alone, *size))
