"""The limit's contour as a drawing to lay over a site plan."""

import io
import re
from collections.abc import Iterable, Sequence

import numpy as np

from linefields.fields.arrays import Real
from linestudy.site.coordinates.frames import DEGREES, FEET, METRES, SURVEY_FEET, Axes

#: The layers, with their colours in AutoCAD's index: red and blue.
ZONE, PLACES = ("LIMIT_CONTOUR", 1), ("PLACES", 5)
_TEXT_HEIGHT = 0.5  # m
#: DXF's code for each unit. It has none for degrees.
_UNITS = {METRES: 6, FEET: 2, SURVEY_FEET: 21, DEGREES: 0}
_DEGREE = 111e3  # m, roughly, which serves only to size the text


def _literal(text: str) -> str:
    """Text in which a CAD program finds none of its codes, such as %%d for a degree sign."""
    plain = " ".join("".join(c if c.isprintable() else " " for c in text).split())[:200]
    plain = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), plain).replace("^", "^ ")
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", plain)


def zone_dxf(
    outlines: Iterable[Real],
    height: float,
    title: str,
    names: Sequence[str],
    places: Real,
    axes: Axes = METRES,
) -> str:
    """A DXF file: polylines at their height, and a named point for each place.

    Coordinates in plan are the user's own. Heights are above the ground, and are given in m and
    drawn in the same unit. An outline that repeats its first vertex is closed.
    """
    from ezdxf.filemanagement import new  # slow to load, and only this needs it

    size = _TEXT_HEIGHT / (_DEGREE if axes == DEGREES else axes.size)
    height, places = height / axes.size, places / [1, 1, axes.size]
    drawing = new("R2010", units=_UNITS[axes])
    drawing.header.custom_vars.append("Contour", _literal(title))
    space, seen = drawing.modelspace(), [places[:, :2]]
    for name, colour in (ZONE, PLACES):
        drawing.layers.add(name, color=colour)
    for outline in outlines:
        closed = bool((outline[0] == outline[-1]).all())
        vertices = (outline[:-1] if closed else outline).round(axes.decimals + 2).tolist()
        space.add_lwpolyline(
            vertices, close=closed, dxfattribs={"layer": ZONE[0], "elevation": height}
        )
        seen.append(outline)
    for name, place in zip(names, places.tolist(), strict=True):
        space.add_point(place, dxfattribs={"layer": PLACES[0]})
        label = space.add_text(_literal(name), height=size, dxfattribs={"layer": PLACES[0]})
        label.set_placement((place[0] + size, *place[1:]))
    # A site lies millions of metres from the origin, where the drawing would otherwise open.
    if len(everything := np.vstack(seen)):
        low, high = everything.min(axis=0), everything.max(axis=0)
        drawing.set_modelspace_vport(
            1.2 * float(max(high - low)) + 20 * size, ((low + high) / 2).tolist()
        )
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue()
