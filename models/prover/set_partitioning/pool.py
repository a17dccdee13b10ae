"""A search node whose communities are all listed, and the bound that prices give on it."""

from typing import Any, NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.relaxations.dual import EPSILON
from workbench.models.prover.set_partitioning.cuts import SizeCuts
from workbench.models.prover.set_partitioning.master import Master

FINE = 2**24
"""A certificate rounds weights and prices up, to this fraction of a grain."""
HIGHEST_PRICE, HIGHEST_TAU = 2.0**29, 2.0**23


@stored("pool")
class ColumnPool(NamedTuple):
    """A partition into these communities scores `constant` plus their values, times `grain`.

    Under a limit on size there are `cuts`, whose prices follow those of the vertices.
    """

    members: Flags
    values: Floats
    prices: Floats
    grain: float
    constant: float
    cuts: SizeCuts | None = None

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
        own, of_cuts = np.split(self.prices, [len(group)])
        prices, cuts = np.append(np.bincount(group, own), of_cuts).astype(float), self.cuts
        return whole._replace(members=members, prices=prices, cuts=cuts and cuts.contracted(group))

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
    cuts: SizeCuts | None = None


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
    n, cuts, master = pool.members.shape[1], pool.cuts, Master(pool.members, pool.values, pool.cuts)
    gap = max((pool.estimate() - level) / pool.grain, tau)
    prices = master.smoothed(master.tight(pool.prices, 2 * gap), tau)
    together, shares, smoothed = master.together(prices, tau), master.shares(prices, tau), prices
    prices = np.clip(master.tight(prices, 2 * gap), -HIGHEST_PRICE / 2, HIGHEST_PRICE / 2)
    # Whatever was done above, this makes the bound valid.
    doubt = rounding_in_grains(len(prices)) + (2 * cuts.sides.sum() / FINE if cuts else 0)
    prices[n:] = prices[n:].clip(0)
    prices[:n] += master.profits(prices).max(initial=0) + doubt / n
    value = pool.constant + (prices.sum() + doubt) * pool.grain + 2 * EPSILON * abs(pool.constant)
    slack, profits = max(value - level, 0) / pool.grain, master.profits(prices) + doubt
    struck = profits < -slack
    excluded = value + profits.max(where=struck, initial=-np.inf) * pool.grain
    left = pool._chosen(~struck)._replace(prices=prices)
    if cuts:
        cuts, prices_then = cuts.renewed(smoothed, tau, pool.members, shares, only_crowds=False)
        left = left._replace(prices=prices_then, cuts=cuts)
    return Priced(
        Pricing(prices, float(value), float(slack), pool.cuts), left, float(excluded), together
    )


def rounding_in_grains(size: Any) -> Any:
    """More than floats, or a certificate's whole numbers, can put off a sum over so many vertices.

    All the weights come to less than 2²⁸ grains, at which size a float is good to 1/FINE.
    """
    return 8 * size * size / FINE
