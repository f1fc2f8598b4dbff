"""The book's look. Colours are Okabe and Ito's, and lines differ in dashes as well as colour."""

import matplotlib as mpl
from cycler import cycler

BLUE, RED, GREEN, ORANGE, PINK = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7")
INK, GREY, PALE, SOIL = "#222222", "#777777", "#DDDDDD", "#F3ECE0"
COLOURS = (BLUE, RED, GREEN, ORANGE, PINK, INK)
_DASHES = ("-", "--", "-.", (0, (1.2, 1.2)), (0, (6, 1.5)), (0, (4, 1.2, 1, 1.2, 1, 1.2)))
WIDTH_INCHES, NARROW_INCHES, DPI = 7.2, 4.4, 150


def apply() -> None:
    """Make this the style of every later figure."""
    mpl.rcParams.update(
        {
            "font.family": "DejaVu Sans",
            "font.size": 10,
            "axes.titlesize": 10,
            "axes.titlelocation": "left",
            "axes.titley": 1.0,  # spares a slow search for the title's place
            "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=_DASHES),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.formatter.useoffset": False,
            "figure.facecolor": "white",
            "axes.facecolor": "white",
            "grid.color": "#E8E8E8",
            "lines.linewidth": 1.8,
            "legend.frameon": False,
            "legend.fontsize": 9,
            "legend.handlelength": 2.6,
            "contour.negative_linestyle": "solid",
            "text.parse_math": False,  # a reader's "$x$" in a name is text
        }
    )
