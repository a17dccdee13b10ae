"""The dual of the set-partitioning LP over given communities, smoothed, by Newton's method.

    minimise  Σ_v price_v + τ·Σ_S x_S,   x_S = exp(profit_S / τ)

At the minimum the x_S of each vertex's communities sum to 1, so no profit is positive, and the sum
of the prices is within some multiples of τ of the LP's optimum. Unlike the simplex method's prices
these lie well inside the feasible ones, so that column generation needs no stabilising, and few
communities are nearly profitable.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Flags, Floats
from workbench.models.prover.set_partitioning.cuts import SizeCuts

MOST_ITERATIONS = 15
COVERED = 0.05
"""Newton's method ends when every vertex is covered once to within this."""
NEGLIGIBLE = -12.0
"""A community whose profit is below this multiple of τ counts as absent."""
DAMPING = 0.02
"""It keeps the step finite for a vertex that nothing covers."""
COVERED_WITH_CUTS, DAMPING_WITH_CUTS = 0.002, 1e-5
"""A cut is nearly a sum of the vertices' rows, so a small violation moves the prices far.
The damping falls to this only while whole steps succeed."""


class Master:
    """The LP with these communities, each a row of flags, and their values.

    Each cut is one more thing to cover, whose price comes after those of the vertices. A column of
    value 0 stands for its slack.
    """

    def __init__(self, members: Flags, values: Floats, cuts: SizeCuts | None = None) -> None:
        self.members, self._values = members, values
        vertex = np.flatnonzero(members) % members.shape[1]
        start = np.append(0, np.cumsum(np.count_nonzero(members, axis=1)))
        self._matrix = sparse.csr_array((np.ones(len(vertex)), vertex, start), members.shape)
        self._covered, self._least_damping = COVERED, DAMPING
        if cuts and (count := len(cuts.sides)):
            terms = sparse.hstack((self._matrix, cuts.left_sides(members)), format="csr")
            slacks = sparse.eye_array(count, terms.shape[1], k=members.shape[1], format="csr")
            self._matrix = sparse.vstack((terms, slacks), format="csr")
            self._values = np.append(values, np.zeros(count))
            self._covered, self._least_damping = COVERED_WITH_CUTS, DAMPING_WITH_CUTS

    def profits(self, prices: Floats) -> Floats:
        """Each community's value less the prices of what it covers."""
        return self._profits(prices)[: len(self.members)]

    def smoothed(self, prices: Floats, tau: float) -> Floats:
        """The minimum for this τ, from prices that leave no profit far above 0."""
        prices, profit = prices / tau, self._profits(prices) / tau
        damping = DAMPING
        for _ in range(MOST_ITERATIONS):
            covered, curvature = self._derivatives(profit)
            if np.abs(1 - covered).max() < self._covered:
                break
            step = np.linalg.solve(curvature + damping * np.eye(len(prices)), covered - 1)
            change = -(self._matrix @ step)
            length = _step_length(profit, change, step.sum())
            prices, profit = prices + length * step, profit + length * change
            damping = np.clip(damping * (0.1 if length == 1 else 10), self._least_damping, DAMPING)
        return prices * tau

    def shares(self, prices: Floats, tau: float) -> Floats:
        """The x_S."""
        return _shares(self.profits(prices) / tau)

    def together(self, prices: Floats, tau: float) -> Floats:
        """X: for each pair, the sum of the x_S that hold it."""
        n = self.members.shape[1]
        return self._derivatives(self._profits(prices) / tau)[1][:n, :n]

    def tight(self, prices: Floats, most: float) -> Floats:
        """Each price in turn as low as leaves no profit, but lowered by no more than `most`."""
        prices, profit, by_row = prices.copy(), self._profits(prices), self._matrix.tocsc()
        for v, (first, last) in enumerate(pairwise(by_row.indptr)):
            held, terms = by_row.indices[first:last], by_row.data[first:last]
            change = (profit[held] / terms).max(initial=-most)
            prices[v] += change
            profit[held] -= change * terms
        return prices

    def _profits(self, prices: Floats) -> Floats:
        return self._values - self._matrix @ prices

    def _derivatives(self, profit: Floats) -> tuple[Floats, Floats]:
        """How often each row is covered, and each two rows by the same column."""
        present = np.flatnonzero(profit > NEGLIGIBLE)
        plain = self._matrix.shape == self.members.shape
        columns = self.members[present] if plain else self._matrix[present].toarray()
        roots = np.sqrt(_shares(profit[present]))
        scaled = roots[:, None] * columns
        return roots @ scaled, scaled.T @ scaled


def values_of(members: Flags, weight: Floats) -> Floats:
    """The weight inside each community. `weight` has a zero diagonal."""
    values, block = np.empty(len(members)), 2**14
    for first in range(0, len(members), block):
        rows = members[first : first + block].astype(np.float64)
        values[first : first + block] = (rows @ weight * rows).sum(axis=1) / 2
    return values


def _shares(profit: Floats) -> Floats:
    return np.exp(np.minimum(profit, 20.0))  # larger ones would swamp the damping


def _step_length(profit: Floats, change: Floats, price_change: float) -> float:
    """The first of 1, 1/2, 1/4 and so on that lowers the smoothed objective."""
    matter = np.flatnonzero(np.maximum(profit, profit + change) > NEGLIGIBLE)
    profit, change, length = profit[matter], change[matter], 1.0
    before = _shares(profit).sum()
    while length > 1e-3:
        if length * price_change + _shares(profit + length * change).sum() < before:
            break
        length /= 2
    return length
