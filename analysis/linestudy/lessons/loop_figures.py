"""The figures that teach how loops fit a joint bay."""

import numpy as np

from linefields.figures.plot import Plot
from linefields.figures.style import GREY

from . import loops


def loops_along_the_bay() -> Plot:
    """The field along the example's route with each loop, and those loops in plan."""
    plot, north = Plot("loops_along", rows=2, height=4.8), np.linspace(-22, 22, 221)
    plot.axes[0].get_gridspec().set_height_ratios([2.4, 1])  # type: ignore[union-attr]
    along = "North of the bay's middle, m"
    ax = plot.lines((along, north), "Flux density, µT", loops.profiles(north))
    ax.set(xlim=(-22, 22), ylim=(0, None), xlabel="")

    design, (lengths, plain, _) = loops.bay_design(), loops.best_peaks()
    below = plot.axes[1]
    for wire in design.route.wires:
        east, ahead, _ = design.route.on_map(wire.polyline(far=10)).T
        below.plot(ahead, east, color=GREY, linestyle="-", linewidth=1)
    shapes = (
        loops.rectangle(loops.ADVISED_LENGTH),
        loops.rectangle(lengths[plain.argmin()]),
        design.route.on_map(design.loops[0].corners),
    )
    for corners, curve in zip(shapes, ax.lines[1:], strict=True):
        closed = np.vstack([corners, corners[:1]])
        (outline,) = below.plot(closed[:, 1], closed[:, 0])
        outline.update_from(curve)
        outline.set_transform(below.transData)
        outline.set_clip_path(below.patch)
    below.set(xlim=(-22, 22), ylim=(1.2, -1.2), xlabel=along, ylabel="East, m")
    return plot


def margin_cost() -> Plot:
    """The share of builds that pass against the loss, for designs with a growing margin."""
    plot, (losses, shares) = Plot("margin_cost", height=3.2), loops.margin_costs()
    label = "Builds within 9 µT, %"
    ax = plot.lines(("Loss in the loop, W", losses), label, {"Least loss for each margin": shares})
    ax.lines[0].set_marker("o")
    plot.guide("95 % of builds", y=95)
    ax.set_ylim(0, 104)
    return plot


def taper_gain() -> Plot:
    """The lowest peak that a rectangle and a tapered loop can reach, against their length."""
    plot, (lengths, plain, tapered) = Plot("taper_gain", height=3.2), loops.best_peaks()
    curves = {"Rectangle": plain, "Loop that tapers with the cables": tapered}
    ax = plot.lines(("Length of the loop, m", lengths), "Lowest possible peak, µT", curves)
    plot.guide("Limit of 10 µT", y=10)
    ax.set_ylim(0, None)
    return plot
