"""Compiled sums for `trials` and `spread`. Import only when needed: numba is slow to load."""

import numpy as np

from linefields.fields._kernels import _compiled
from linefields.fields.arrays import Phasors, Real


@_compiled
def over_paths(starts: Real, ends: Real, points: Real, sums: Real) -> None:
    """Biot and Savart's law without its constant, for the vectors a and b from a side's two ends.

    The shapes are (paths, S, 3) for the sides, (1 or paths, 3, P) for the points and (paths, 3, P)
    for the sums. The loop over the points is innermost, so that it vectorises.
    """
    for path in range(len(starts)):
        (x, y, z), (sum_x, sum_y, sum_z) = points[path % len(points)], sums[path]
        for side in range(starts.shape[1]):
            (x0, y0, z0), (x1, y1, z1) = starts[path, side], ends[path, side]
            for p in range(len(x)):
                ax, ay, az, bx, by, bz = (
                    x[p] - x0,
                    y[p] - y0,
                    z[p] - z0,
                    x[p] - x1,
                    y[p] - y1,
                    z[p] - z1,
                )
                a, b = np.sqrt(ax * ax + ay * ay + az * az), np.sqrt(bx * bx + by * by + bz * bz)
                scale = (a + b) / max(a * b * (a * b + ax * bx + ay * by + az * bz), 1e-30)
                sum_x[p] += scale * (ay * bz - az * by)
                sum_y[p] += scale * (az * bx - ax * bz)
                sum_z[p] += scale * (ax * by - ay * bx)


@_compiled
def over_errors(
    field: Phasors,
    per_ampere: Real,
    currents: Phasors,
    current_errors: Real,
    field_errors: Real,
    owners: np.ndarray,
    sums: Real,
) -> None:
    """The variance of Re(B*·δ) for each trial and point. `spread.with_margin` gives the shapes.

    The errors of the currents come as their real and imaginary parts, (trials, loops, 2, errors).
    """
    trials, loops, points, _ = per_ampere.shape
    terms, weights = np.empty(current_errors.shape[-1]), np.empty(loops)
    for t in range(trials):
        for p in range(points):
            terms[:] = 0
            for loop in range(loops):
                along = 0j
                for k in range(3):
                    along += field[t, p, k].conjugate() * per_ampere[t, loop, p, k]
                real, imaginary = current_errors[t, loop, 0], current_errors[t, loop, 1]
                for e in range(len(terms)):
                    terms[e] += along.real * real[e] - along.imag * imaginary[e]
            for k in range(3):
                for loop in range(loops):
                    weights[loop] = (field[t, p, k].conjugate() * currents[t, loop]).real
                for e in range(len(owners)):
                    terms[e] += weights[owners[e]] * field_errors[p, k, e]
            total = 0.0
            for term in terms:
                total += term * term
            sums[t, p] = total
