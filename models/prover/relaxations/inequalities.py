"""The one family of valid inequalities that the prover uses.

Give each vertex a whole number a_i, and let a(C) be their sum over a community. Then

    aᵀXa = Σ_C a(C)² ≥ Σ_C |a(C)| ≥ |Σ_i a_i|.

With numbers of ±1 these are the 2-partition inequalities of Grötschel and Wakabayashi (Math.
Program. 47, 367, 1990): a star if just one is −1, and a triangle if it has two leaves. If there are
at most k communities, Σ_C a(C)² is least when the total is spread evenly over them; for k = 2 that
gives the triangle and pentagon inequalities of maximum cut. Any whole numbers give a valid
inequality, so merging two vertices just adds their numbers.

Each is used in the form `−Σ_{i<j} a_i·a_j·X_ij ≤ b`.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.encoding import stored


@stored("inequalities")
class Inequalities(NamedTuple):
    """Row r has the entries `start[r]` to `start[r + 1]`, in ascending order of vertex."""

    start: Ints  # int64
    vertex: Ints  # int32
    number: Floats  # whole numbers
    multiplier: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array, multiplier: Floats) -> "Inequalities":
        """Those whose numbers are the rows of a matrix."""
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        start, vertex = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
        return cls(start, vertex, matrix.data.astype(np.float64), multiplier.astype(np.float64))

    @classmethod
    def none(cls) -> "Inequalities":
        """An empty set."""
        return cls(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0), np.zeros(0))

    def chosen(self, rows: Ints) -> "Inequalities":
        """A copy of these rows, in this order."""
        start = np.zeros(len(rows) + 1, np.int64)
        np.cumsum(self.start[rows + 1] - self.start[rows], out=start[1:])
        vertex, number = np.empty(start[-1], np.int32), np.empty(start[-1])
        copy = Inequalities(start, vertex, number, self.multiplier[rows])
        _copy_entries(self, self.start[rows], copy)
        return copy

    def active(self) -> "Inequalities":
        """A copy of those whose multiplier is positive."""
        return self.chosen(np.flatnonzero(self.multiplier > 0))

    def joined(self, *others: "Inequalities") -> "Inequalities":
        """One set after another."""
        sets = [self]
        end = self.start[-1]
        for more in others:
            sets.append(more._replace(start=end + more.start[1:]))
            end += more.start[-1]
        return Inequalities._make(map(np.concatenate, zip(*sets, strict=True)))

    def distinct(self) -> "Inequalities":
        """The different ones, each with the sum of its copies' multipliers."""
        first = first_copies(hashes(self))
        summed = self._replace(multiplier=np.bincount(first, self.multiplier).astype(np.float64))
        return summed.chosen(np.flatnonzero(first == np.arange(len(first))))

    def renumbered(self, new: Ints) -> "Inequalities":
        """After vertex v has become `new[v]`."""
        entries, shape = (
            (self.number, new[self.vertex], self.start),
            (len(self.start) - 1, len(new)),
        )
        return Inequalities.of(sparse.csr_array(entries, shape, copy=True), self.multiplier)

    def contracted(self, group: Ints) -> "Inequalities":
        """As `renumbered`, less those that are repeated or left without a pair."""
        merged = self.renumbered(group)
        return merged.chosen(np.flatnonzero(np.diff(merged.start) > 1)).distinct()


@kernel
def least_square_sum(total: float, parts: int) -> float:
    """The least Σ a(C)² over at most `parts` whole numbers (0: any count) that sum to `total`."""
    size = abs(total)
    if parts == 0 or size <= parts:
        return size
    each = np.floor(size / parts)
    return parts * each * each + (size - parts * each) * (2 * each + 1)


@kernel
def right_sides(rows: Inequalities, parts: int) -> Floats:
    """The b of each inequality."""
    sides = np.empty(len(rows.multiplier))
    for r in range(len(sides)):
        total = squares = 0.0
        for p in range(rows.start[r], rows.start[r + 1]):
            total += rows.number[p]
            squares += rows.number[p] ** 2
        sides[r] = (squares - least_square_sum(total, parts)) / 2
    return sides


@kernel
def combination(rows: Inequalities, n: int) -> tuple[Floats, float]:
    """The left sides times their multipliers, summed in an upper triangle; and the terms' size."""
    matrix, size = np.zeros((n, n)), 0.0
    for r in range(len(rows.multiplier)):
        last = np.uint64(rows.start[r + 1])  # unsigned indices spare the test for a negative one
        for p in range(np.uint64(rows.start[r]), last):
            i, amount = np.uint32(rows.vertex[p]), rows.multiplier[r] * rows.number[p]
            for q in range(p + np.uint64(1), last):
                term = amount * rows.number[q]
                matrix[i, np.uint32(rows.vertex[q])] -= term
                size += abs(term)
    return matrix, size


@kernel
def terms(rows: Inequalities, n: int) -> tuple[Floats, Ints, Ints]:
    """The left sides as the arrays of a CSR matrix, with the pair i < j in column i·n + j."""
    start = np.zeros(len(rows.start), np.int64)
    for r in range(len(rows.multiplier)):
        length = rows.start[r + 1] - rows.start[r]
        start[r + 1] = start[r] + length * (length - 1) // 2
    coefficient, pair, at = np.empty(start[-1]), np.empty(start[-1], np.int64), 0
    for r in range(len(rows.multiplier)):
        for p in range(rows.start[r], rows.start[r + 1]):
            for q in range(p + 1, rows.start[r + 1]):
                coefficient[at] = -rows.number[p] * rows.number[q]
                pair[at] = rows.vertex[p] * n + rows.vertex[q]
                at += 1
    return coefficient, pair, start


@kernel
def _copy_entries(rows: Inequalities, firsts: Ints, copy: Inequalities) -> None:
    for r in range(len(firsts)):
        at = np.uint64(firsts[r])
        for p in range(np.uint64(copy.start[r]), np.uint64(copy.start[r + 1])):
            copy.vertex[p], copy.number[p] = rows.vertex[at], rows.number[at]
            at += np.uint64(1)


@kernel
def hashes(rows: Inequalities) -> Ints:
    """A number for each. A collision loses an inequality, which can only weaken a bound."""
    keys = np.zeros(len(rows.multiplier), np.int64)
    for r in range(len(keys)):
        for p in range(rows.start[r], rows.start[r + 1]):
            mixed = (keys[r] ^ (rows.vertex[p] * 64 + int(rows.number[p]))) * 0x2545F4914F6CDD1D
            keys[r] = mixed ^ (mixed >> 29)
    return keys


@kernel
def first_copies(keys: Ints) -> Ints:
    """Where each of these hashes occurs first. A hash table is several times faster than a sort."""
    size = 2
    while size < 2 * len(keys):
        size *= 2
    table, first = np.full(size, -1, np.int32), np.empty(len(keys), np.int64)
    for r in range(len(keys)):
        at = keys[r] & (size - 1)
        while table[at] >= 0 and keys[table[at]] != keys[r]:
            at = (at + 1) & (size - 1)
        if table[at] < 0:
            table[at] = r
        first[r] = table[at]
    return first
