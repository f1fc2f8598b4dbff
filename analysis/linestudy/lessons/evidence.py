"""The evidence for the findings of the chapter `your_site`, which the ledger recomputes."""

from functools import cache

import numpy as np

from . import loops, routes

#: The limit in µT against which the two shapes of loop are compared.
_LIMIT_UT = 10


def _worst_error_beside_a_long_bay() -> float:
    """In %, over bays that are 6 to 60 times as long as the distance to their cables."""
    errors = [
        routes.bay_errors(6 * np.hypot(aside, 2) * np.geomspace(1, 10, 5), np.array([aside]))
        for aside in (0, *np.geomspace(0.1, 1000, 13))
    ]
    return float(np.abs(errors).max())


def _worst_error_far_from_a_bend() -> float:
    """In %, from 2 to 20 times as far from the bisector as from the line."""
    turns = np.array([15.0, 30, 45, 60, 75, 90])
    errors = [
        routes.bend_errors(turns, aside * np.linspace(2, 20, 19), aside)
        for aside in (2, 5, 10, 100, 1000)
    ]
    return float(np.abs(errors).max())


def _shapes() -> dict[str, float]:
    lengths, plain, tapered = loops.best_peaks()
    rectangles, tapers = lengths[plain <= _LIMIT_UT], lengths[tapered <= _LIMIT_UT]
    return {
        "rectangle_peak_ut": plain.min(),
        "rectangle_shortest_m": rectangles.min(),
        "rectangle_longest_m": rectangles.max(),
        "long_rectangle_peak_ut": plain[-1],
        "tapered_peak_ut": tapered.min(),
        "tapered_shortest_m": tapers.min(),
        "long_tapered_peak_ut": tapered[-1],
        "longest_tried_m": lengths[-1],
    }


@cache
def findings() -> dict[str, float]:
    """Values in m, µT and %. None of them depends on the designer of loops."""
    found = routes.findings() | _shapes()
    found["long_bay_error_percent"] = _worst_error_beside_a_long_bay()
    found["far_bend_error_percent"] = _worst_error_far_from_a_bend()
    # A searched peak is not sure of its fifth digit on every machine.
    return {key: float(f"{value:.4g}") for key, value in found.items()}
