"""The measured 400 kV line, beside the band that the default tolerances give it."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linefields.fields.arrays import Real, points_at
from linefields.figures import style
from linefields.figures.plot import Plot
from linestudy.section.uncertainty.bands import Band, Kind, Tolerances, Uncertainty

from . import outside_case
from .published import overhead_line

#: For each field: its column in the source, its axis label, and that unit in SI.
_FIELDS: dict[Kind, tuple[str, str, float]] = {
    "B": ("b_ut", "B, µT", 1e-6),
    "E": ("e_kv_per_m", "E, kV/m", 1e3),
}
#: A height in m at which the calculation comes close to the reading of B under the centre.
_LOWERED_M = 11.5


class Readings(NamedTuple):
    """The measurements of one field in SI units, and our band at the same places."""

    x: Real
    measured: Real
    band: Band[Real]

    @property
    def gaps(self) -> Real:
        """Ours over the measurement, minus one, in per cent."""
        return 100 * (self.band.nominal / self.measured - 1)

    @property
    def holds(self) -> NDArray[np.bool_]:
        """Whether each measurement lies in the band."""
        return (self.band.low <= self.measured) & (self.measured <= self.band.high)


@cache
def _bands() -> Uncertainty:
    return Uncertainty(overhead_line("measured_400kv"), height=1, limit=np.inf)


def readings(kind: Kind) -> Readings:
    """All measurements of B or of E."""
    column, _, unit = _FIELDS[kind]
    x, values = np.array([(p["x_m"], p["value"]) for p in outside_case("measured_400kv")[column]]).T
    return Readings(x, unit * values, _bands().profile_at(x, 1, kind))


def _gaps_if_lowered(b: Readings) -> Real:
    """The gaps of B in per cent, with the phases at `_LOWERED_M`."""
    line = overhead_line("measured_400kv")
    lowered = (replace(c, y=_LOWERED_M) if c.energised else c for c in line.conductors)
    fields = line.with_conductors(lowered).worst_field(points_at(b.x, 1)).field
    return 100 * (fields / b.measured - 1)


def findings() -> dict[str, float]:
    """The numbers that the page quotes."""
    b, e = readings("B"), readings("E")
    above, near, lowered = b.measured > b.band.high, b.x <= 30, _gaps_if_lowered(b)
    line = overhead_line("measured_400kv")
    rigid = Uncertainty(line, height=1, limit=np.inf, tolerances=Tolerances(sag_percent=0))
    tolerances = Tolerances()
    found = {
        "measured_count": len(b.x) + len(e.x),
        "b_count": len(b.x),
        "b_inside": b.holds.sum(),
        "b_above": above.sum(),
        "b_above_from": b.x[above].min(),
        "b_above_until": b.x[above].max(),
        "b_most_low": -b.gaps.min(),
        "b_most_low_x": b.x[b.gaps.argmin()],
        "b_centre_low": -b.gaps[0],
        "b_near_count": near.sum(),
        "b_near_inside_if_rigid": b._replace(band=rigid.profile_at(b.x, 1)).holds[near].sum(),
        "b_near_inside": b.holds[near].sum(),
        "b_lowered_centre_high": lowered[0],
        "b_lowered_low": -lowered[(b.x >= 15) & (b.x <= 25)].mean(),
        "height_tolerance": tolerances.unstated_sags(line).max() * tolerances.sag_percent / 100,
        "e_centre_low": -e.gaps[0],
        "e_near_high": e.gaps[e.x <= 20].max(),
        "e_count": len(e.x),
        "e_inside": e.holds.sum(),
        "e_near_gap": np.abs(e.gaps[e.x <= 20]).max(),
        "e_far_ratio": (e.band.nominal / e.measured).max(),
        "e_far_x": e.x[e.gaps.argmax()],
    }
    return {key: float(value) for key, value in found.items()}


def _panel(plot: Plot, panel: int, kind: Kind, x: Real, log: str, title: str) -> None:
    _, label, unit = _FIELDS[kind]
    band, found = _bands().profile_at(x, 1, kind), readings(kind)
    across, shown = ("Distance from the centre, m", x), found.x <= x[-1]
    curve = {"Calculated": band.nominal / unit}
    ax = plot.lines(across, label, curve, panel=panel, log=log, title=title, linewidth=1.2)
    low, high, measured = band.low / unit, band.high / unit, found.measured[shown] / unit
    shade = ax.fill_between(x, low, high, color=style.BLUE, alpha=0.3, linewidth=0)
    (dots,) = ax.plot(found.x[shown], measured, "o", color=style.INK, markersize=3.5)
    if not log:
        ax.set_ylim(bottom=0)
    plot.add_key("5 to 95 % band", shade)
    plot.add_key("Measured", dots)
    plot.record(f"measured {kind} at x, m", found.x[shown], panel)
    for name, values in (("measured", measured), ("low", low), ("high", high)):
        plot.record(f"{name} {label}", values, panel)


def figure() -> Plot:
    """Every measurement, with the calculation and its band."""
    plot = Plot("measured_line", columns=2, rows=2, height=5.6)
    near, far = np.linspace(0, 30, 61), np.linspace(0, 150, 101)
    for row, kind in enumerate(_FIELDS):
        _panel(plot, 2 * row, kind, near, "", f"{kind} near the line")
        _panel(plot, 2 * row + 1, kind, far, "y", f"{kind} at all distances")
    return plot
