"""Partitions near a fractional X, by the pivoting of Ailon, Charikar and Newman (2008)."""

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel


def pivot_partition(x: Floats, parts: int, rng: np.random.Generator) -> Ints:
    """Random pivots far from each other, and each vertex with the nearest."""
    return _nearest_pivots(x, rng.permutation(len(x)), rng.uniform(0.3, 0.6), parts or len(x))


@kernel
def _nearest_pivots(x: Floats, order: Ints, near: float, most: int) -> Ints:
    labels, closeness = np.zeros(len(x), np.int64), np.full(len(x), -1.0)
    count = 0
    for pivot in order:
        if closeness[pivot] < near and count < most:
            for v in range(len(x)):
                if x[pivot, v] > closeness[v]:
                    labels[v], closeness[v] = count, x[pivot, v]
            count += 1
    return labels
