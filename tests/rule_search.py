"""A seeded search of the range that a "when to trust" box states."""

from itertools import product

import numpy as np


def worst(error, samples, **ranges):
    """The largest error at every corner of the ranges, and at log-uniform points inside them."""
    low, high = np.log(list(ranges.values())).T
    inside = np.exp(np.random.default_rng(8).uniform(low, high, (samples, len(ranges))))
    points = [*product(*ranges.values()), *inside]
    return float(np.max([error(**dict(zip(ranges, point, strict=True))) for point in points]))
