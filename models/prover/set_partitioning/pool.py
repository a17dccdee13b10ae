"""A search node whose communities are all listed, and the bound that prices give on it."""

from typing import Any, NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.relaxations.dual import EPSILON
from workbench.models.prover.set_partitioning.master import Master

FINE = 2**24
"""A certificate rounds weights and prices up, to this fraction of a grain."""
HIGHEST_PRICE, HIGHEST_TAU = 2.0**29, 2.0**23


@stored("pool")
class ColumnPool(NamedTuple):
    """A partition into these communities scores `constant` plus their values, times `grain`."""

    members: Flags
    values: Floats
    prices: Floats
    grain: float
    constant: float

    def estimate(self) -> float:
        """The bound that the prices are about to give."""
        return self.constant + float(self.prices.sum()) * self.grain

    def contracted(self, group: Ints) -> "ColumnPool":
        """After vertex v has become `group[v]`: the communities that divide no group."""
        first = np.unique(group, return_index=True)[1]
        later = np.flatnonzero(first[group] != np.arange(len(group)))
        whole = self._chosen(
            (self.members[:, later] == self.members[:, first[group[later]]]).all(1)
        )
        members = np.ascontiguousarray(whole.members[:, first])
        return whole._replace(members=members, prices=np.bincount(group, self.prices).astype(float))

    def separated(self, i: int, j: int) -> "ColumnPool":
        """The communities that do not hold both vertices."""
        return self._chosen(~(self.members[:, i] & self.members[:, j]))

    def _chosen(self, kept: Flags) -> "ColumnPool":
        return self._replace(members=self.members[kept], values=self.values[kept])


@stored("pricing")
class Pricing(NamedTuple):
    """No listed community has a profit at these prices, so no partition scores above `value`.

    The communities whose profit is below −`slack` are then struck from the list.
    """

    prices: Floats
    value: float
    slack: float


class Priced(NamedTuple):
    """A round's proof, what is left of the pool, a bound on what was struck, and X."""

    pricing: Pricing
    pool: ColumnPool
    excluded: float
    together: Floats


def priced(pool: ColumnPool, level: float, tau: float) -> Priced:
    """One round, for partitions that score at least `level`. τ is in the objective's unit."""
    # A level far below that of single vertices would take the numbers out of a certificate's range.
    level, tau = max(level, pool.constant), min(tau / pool.grain, HIGHEST_TAU)
    master = Master(pool.members, pool.values)
    gap = max((pool.estimate() - level) / pool.grain, tau)
    prices = master.smoothed(master.tight(pool.prices, 2 * gap), tau)
    together = master.together(prices, tau)
    prices = np.clip(master.tight(prices, 2 * gap), -HIGHEST_PRICE / 2, HIGHEST_PRICE / 2)
    # Whatever was done above, this makes the bound valid.
    doubt = rounding_in_grains(len(prices))
    prices = prices + master.profits(prices).max(initial=0) + doubt / len(prices)
    value = pool.constant + (prices.sum() + doubt) * pool.grain + 2 * EPSILON * abs(pool.constant)
    slack, profits = max(value - level, 0) / pool.grain, master.profits(prices) + doubt
    struck = profits < -slack
    excluded = value + profits.max(where=struck, initial=-np.inf) * pool.grain
    left = pool._chosen(~struck)._replace(prices=prices)
    return Priced(Pricing(prices, float(value), float(slack)), left, float(excluded), together)


def rounding_in_grains(size: Any) -> Any:
    """More than floats, or a certificate's whole numbers, can put off a sum over so many vertices.

    All the weights come to less than 2²⁸ grains, at which size a float is good to 1/FINE.
    """
    return 8 * size * size / FINE
