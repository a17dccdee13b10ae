"""From a fractional X to a partition."""

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel


def rounded(x: Floats, parts: int, rng: np.random.Generator) -> Ints:
    """Pick random pivots that are far from each other; every vertex joins the nearest one."""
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
