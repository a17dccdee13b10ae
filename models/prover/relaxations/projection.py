"""Projection on the box and the inequalities, by Hildreth's method.

The distance is `½·Σ_{i<j} (X_ij − T_ij)² / (ease_i·ease_j)`. Its minimiser is T less the
inequalities' combination times the ease, clipped to [0, 1]. The method moves one multiplier at a
time towards its best value. Started from the last projection's, a few passes are enough.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.instances.runtime.arrays import Floats, Ints, clipping_kernel, kernel
from workbench.models.prover.relaxations.inequalities import Inequalities, right_sides


class Polytope(NamedTuple):
    """The inequalities, written out pair by pair. Row r's terms begin at `first[r]`.

    Unsigned indices spare the test for a negative one, which would be a third of a pass's time.
    """

    inequalities: Inequalities
    sides: Floats
    first: NDArray[np.uint64]
    pair: NDArray[np.uint32]  # i·n + j, with i < j
    coefficient: NDArray[np.float32]
    eased: NDArray[np.float32]  # the coefficient times the ease of its pair
    rate: Floats  # the change of multiplier that moves a left side by 1, if nothing is clipped


def short_ease(ease: Floats) -> Floats:
    """Rounded to so few digits that the product of two is exact in single precision."""
    return ease.astype(np.float16).astype(np.float64)


def polytope(rows: Inequalities, used: Ints, ease: Floats, parts: int) -> Polytope:
    """Prepare these rows for projections, which update the multipliers in place."""
    lengths = rows.start[used + 1] - rows.start[used]
    # In order of length, the processor foresees where each loop ends. Bytes sort in linear time.
    order = np.argsort(lengths.astype(np.uint8), kind="stable")
    rows, first = rows.chosen(used[order]), np.zeros(len(used) + 1, np.uint64)
    first[1:] = np.cumsum((lengths * (lengths - 1) // 2)[order])
    pair, factors = np.empty(first[-1], np.uint32), np.empty((2, first[-1]), np.float32)
    sides, rate = right_sides(rows, parts), np.empty(len(used))
    shape = Polytope(rows, sides, first, pair, factors[0], factors[1], rate)
    _write_out(shape, ease)
    return shape


@kernel
def _write_out(shape: Polytope, ease: Floats) -> None:
    start, vertex, number, _ = shape.inequalities
    one, at = np.uint64(1), np.uint64(0)
    for r in range(len(shape.rate)):
        last, norm = np.uint64(start[r + 1]), 0.0
        for p in range(np.uint64(start[r]), last):
            i = np.uint32(vertex[p])
            for q in range(p + one, last):
                j, coefficient = np.uint32(vertex[q]), -number[p] * number[q]
                eased = coefficient * ease[i] * ease[j]
                shape.pair[at], shape.coefficient[at] = i * len(ease) + j, coefficient
                shape.eased[at] = eased
                norm += coefficient * eased
                at += one
        shape.rate[r] = 1 / norm


@clipping_kernel
def project(shape: Polytope, free: Floats) -> None:
    """One pass over the inequalities, in the precision of `free`: X unclipped, row after row."""
    rows, sides, first, pair, coefficient, eased, rate = shape
    real = free.dtype.type
    for r in range(len(sides)):
        excess = real(-sides[r])
        for t in range(first[r], first[r + 1]):
            excess += coefficient[t] * min(max(free[pair[t]], real(0)), real(1))
        change = max(-rows.multiplier[r], excess * rate[r])
        rows.multiplier[r] += change
        for t in range(first[r], first[r + 1]):
            free[pair[t]] -= real(change) * eased[t]
