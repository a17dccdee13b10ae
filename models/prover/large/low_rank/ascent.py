"""Coordinate ascent on one unit vector a vertex, whose inner products stand for X.

Burer and Monteiro (2003) solve semidefinite programs in this form. One vector moves at a time, as
in the mixing method of Wang, Chang and Kolter (2017). The time goes into fetching the neighbours'
vectors, so the two inner loops take four at once. They may reorder their sums, since no bound
depends on how these are rounded.
"""

from typing import NamedTuple

import numba
import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.large.paths import Singles

PULL, STIFFNESS, TOGETHER = 0, 1, 2
"""The columns of `Springs.table`, which has a row a pair. One cache line serves all."""


class Springs(NamedTuple):
    """The objective has `pull·X − stiffness·X²/2` for each pair."""

    start: Ints
    neighbour: Ints
    pair: Ints
    table: Floats


@kernel
def ascend(springs: Springs, vectors: Singles, first: int, push: Singles, drag: Singles) -> None:
    """Move the vertices from `first` on, which the null model pushes by the rows of `push`.

    Each takes a Newton step, of 45° at most, and its pairs get their new X. `drag` is the null
    model's part of the curvature.
    """
    start, neighbour, pair, table = springs
    each = np.empty(len(vectors), np.float32)
    for v in range(first, first + len(push)):
        own, slope = vectors[v], push[v - first]
        others, pairs = neighbour[start[v] : start[v + 1]], pair[start[v] : start[v + 1]]
        for i in range(len(pairs)):
            p = pairs[i]
            each[i] = table[p, PULL] - table[p, STIFFNESS] * table[p, TOGETHER]
        _add_rows(slope, vectors, others, each)
        along = _dot(slope, own)
        for c in range(len(own)):
            slope[c] -= along * own[c]
        size = _dot(slope, slope)
        if size < 1e-36:
            continue
        row_products(slope, vectors, others, each)
        curvature = max(along, 0.0) + drag[v - first]
        for i in range(len(pairs)):
            curvature += table[pairs[i], STIFFNESS] * each[i] ** 2 / size
        stride = np.float32(1 / max(curvature, np.sqrt(size)))
        for c in range(len(own)):
            own[c] += stride * slope[c]
        shrink = np.float32(1 / np.sqrt(_dot(own, own)))
        for c in range(len(own)):
            own[c] *= shrink
        for i in range(len(pairs)):
            table[pairs[i], TOGETHER] = (table[pairs[i], TOGETHER] + stride * each[i]) * shrink


@kernel
def measure(springs: Springs, vectors: Singles) -> None:
    """Compute each pair's X afresh. Neighbours ascend, so the earlier ones come first."""
    start, neighbour, pair, table = springs
    each = np.empty(len(vectors), np.float32)
    for v in range(len(vectors)):
        end = start[v]
        while end < start[v + 1] and neighbour[end] < v:
            end += 1
        row_products(vectors[v], vectors, neighbour[start[v] : end], each)
        for p in range(start[v], end):
            table[pair[p], TOGETHER] = each[p - start[v]]


@numba.njit(fastmath=True)
def row_products(vector: Singles, matrix: Singles, rows: Ints, products: Singles) -> None:
    """Fill `products` with the inner products of the vector and these rows."""
    last = len(rows) - 1
    for i in range(0, len(rows), 4):
        j, k, m = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        p, q, r, s = rows[i], rows[j], rows[k], rows[m]
        w = x = y = z = np.float32(0)
        for c in range(len(vector)):
            w += vector[c] * matrix[p, c]
            x += vector[c] * matrix[q, c]
            y += vector[c] * matrix[r, c]
            z += vector[c] * matrix[s, c]
        products[i], products[j], products[k], products[m] = w, x, y, z


@numba.njit(fastmath=True)
def _add_rows(total: Singles, matrix: Singles, rows: Ints, factors: Singles) -> None:
    whole = len(rows) - len(rows) % 4
    for i in range(0, whole, 4):
        p, q, r, s = rows[i], rows[i + 1], rows[i + 2], rows[i + 3]
        w, x, y, z = factors[i], factors[i + 1], factors[i + 2], factors[i + 3]
        for c in range(len(total)):
            total[c] += w * matrix[p, c] + x * matrix[q, c] + y * matrix[r, c] + z * matrix[s, c]
    for i in range(whole, len(rows)):
        p, w = rows[i], factors[i]
        for c in range(len(total)):
            total[c] += w * matrix[p, c]


@numba.njit(fastmath=True)
def _dot(one: Singles, other: Singles) -> np.float32:
    total = np.float32(0)
    for c in range(len(one)):
        total += one[c] * other[c]
    return total
