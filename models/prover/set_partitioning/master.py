"""The dual of the set-partitioning LP over given communities, smoothed, by Newton's method.

    minimise  Σ_v price_v + τ·Σ_S x_S,   x_S = exp(profit_S / τ)

At the minimum the x_S of each vertex's communities sum to 1, so no profit is positive, and the sum
of the prices is within some multiples of τ of the LP's optimum. Unlike the simplex method's prices
these lie well inside the feasible ones, so that column generation needs no stabilising, and few
communities are nearly profitable.
"""

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Flags, Floats

MOST_ITERATIONS = 15
COVERED = 0.05
"""Newton's method ends when every vertex is covered once to within this."""
NEGLIGIBLE = -12.0
"""A community whose profit is below this multiple of τ counts as absent."""
DAMPING = 0.02
"""It keeps the step finite for a vertex that nothing covers."""


class Master:
    """The LP with these communities, each a row of flags, and their values."""

    def __init__(self, members: Flags, values: Floats) -> None:
        self.members, self.values = members, values
        vertex = np.flatnonzero(members) % members.shape[1]
        start = np.append(0, np.cumsum(np.count_nonzero(members, axis=1)))
        self._matrix = sparse.csr_array((np.ones(len(vertex)), vertex, start), members.shape)

    def profits(self, prices: Floats) -> Floats:
        """Each community's value less its vertices' prices."""
        return self.values - self._matrix @ prices

    def smoothed(self, prices: Floats, tau: float) -> Floats:
        """The minimum for this τ, from prices that leave no profit far above 0."""
        prices, profit = prices / tau, self.profits(prices) / tau
        for _ in range(MOST_ITERATIONS):
            together = self._together(profit)
            uncovered = 1 - together.diagonal()
            if np.abs(uncovered).max() < COVERED:
                break
            step = -np.linalg.solve(together + DAMPING * np.eye(len(prices)), uncovered)
            change = -(self._matrix @ step)
            length = _step_length(profit, change, step.sum())
            prices, profit = prices + length * step, profit + length * change
        return prices * tau

    def together(self, prices: Floats, tau: float) -> Floats:
        """X: for each pair, the sum of the x_S that hold it."""
        return self._together(self.profits(prices) / tau)

    def tight(self, prices: Floats, most: float) -> Floats:
        """Each price in turn as low as leaves no profit, but lowered by no more than `most`."""
        prices, profit, by_vertex = prices.copy(), self.profits(prices), self._matrix.tocsc()
        for v, held in enumerate(np.split(by_vertex.indices, by_vertex.indptr[1:-1])):
            change = profit[held].max(initial=-most)
            prices[v] += change
            profit[held] -= change
        return prices

    def _together(self, profit: Floats) -> Floats:
        present = np.flatnonzero(profit > NEGLIGIBLE)
        rows = np.sqrt(_shares(profit[present]))[:, None] * self.members[present]
        return rows.T @ rows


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
