"""Column generation with heuristic pricing. Its prices are a guess until `search` has tried them.

All is in whole *grains*, with the weights rounded up, so that the exact search can work in 32-bit
integers. A profit in grains is never less than the true one.
"""

import math
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.set_partitioning.cuts import SizeCuts
from workbench.models.prover.set_partitioning.master import Master, values_of
from workbench.models.prover.set_partitioning.tabu import Room, distinct, profitable

GRAINS = 2**27
"""All the weights' sizes add up to between half this many grains and this many, before rounding."""
WANTED, SETTLED = -5.0, -3.0
"""In units of τ: a community of this profit is added, and τ is halved if no new one has that."""
FINAL_TAU = 1 / 300
"""As a share of the gap. The smoothing then widens the gap by a few percent."""


class Net(NamedTuple):
    """Weights and prices of vertices that give the same profits as the prices with the crowds do.

    Once generation is done they are whole, and each crowd's multiplier is even.
    """

    weight: Floats
    prices: Floats
    multipliers: Floats


@stored("generation")
class Generation(NamedTuple):
    """The weight of each pair, the communities known so far and the prices; done if τ is 0.

    Under a limit on size there are `cuts`, all of them crowds, whose prices follow the vertices'.
    """

    grain: float
    weight: Ints
    known: Flags
    prices: Floats
    tau: float
    cuts: SizeCuts | None = None

    @classmethod
    def of(cls, problem: DenseProblem) -> "Generation":
        """With every vertex alone."""
        grain = grain_of(problem)
        # Half a grain to spare makes it an upper bound on the weight before any float rounding.
        rounded = np.floor(_worth_knowing(2 * problem.weight, problem.apart) / grain + 1.5)
        np.fill_diagonal(rounded, 0)
        weight = _worth_knowing(rounded, problem.apart)
        prices = np.maximum(weight, 0).sum(axis=1) / 8
        alone = np.eye(problem.size, dtype=bool)
        limits = problem.limits
        cuts = SizeCuts.none(limits.sizes, limits.max_size) if limits else None
        return cls(grain, weight.astype(np.int64), alone, prices, 1 + prices.mean() / 4, cuts)

    @property
    def room(self) -> Room:
        """What a community may hold."""
        n = len(self.weight)
        return Room(self.cuts.sizes, self.cuts.most) if self.cuts else Room(np.ones(n, np.int64), n)

    def net(self) -> Net:
        """With the crowds' prices charged to the pairs of atoms that they count."""
        n = len(self.weight)
        if self.cuts is None:
            return Net(self.weight.astype(float), self.prices, np.zeros(0))
        atoms, multipliers = self.cuts.atoms, self.prices[n:] / self.cuts.sides
        weight = self.weight - (atoms.T * multipliers) @ atoms
        np.fill_diagonal(weight, 0)
        return Net(weight, self.prices[:n] + multipliers @ (atoms * (atoms - 1) // 2), multipliers)

    def after_round(self, goal: float) -> "Generation":
        """Price, add what is found, and solve the master. `goal` is the sum that ends the proof."""
        n, prices, tau, cuts = len(self.weight), self.prices, self.tau, self.cuts
        weight, own, _ = self.net()
        profit = values_of(self.known, weight) - self.known @ own
        rng = np.random.default_rng([len(self.known), int(tau)])
        starts = self.known[np.argsort(-profit)[: 2 * n]]
        found = profitable(weight, own, starts, n, rng, self.room)
        wanted = values_of(found, weight) - found @ own > WANTED * tau
        known = distinct(np.vstack((self.known, found[wanted & found.any(axis=1)])))
        values = values_of(known, self.weight.astype(float))
        master = Master(known, values, cuts)
        if master.profits(prices)[len(self.known) :].max(initial=-np.inf) < SETTLED * tau:
            gap = prices.sum() - goal
            if tau < max(FINAL_TAU * gap, 1.0) or (gap < 0 and tau < self.fine_tau()):
                return self._replace(known=known, prices=self._whole(master), tau=0.0)
            if cuts:
                shares = master.shares(prices, tau)
                cuts, prices = cuts.renewed(prices, tau, known, shares, only_crowds=True)
                master = Master(known, values, cuts)
            tau /= 2
        prices = master.smoothed(_without_profit(master, prices), tau)
        return self._replace(known=known, prices=prices, tau=tau, cuts=cuts)

    def reopened(self, missed: Flags) -> "Generation":
        """After the exact search has found these profitable communities."""
        known = distinct(np.vstack((self.known, missed)))
        return self._replace(known=known, tau=4 * self.fine_tau())

    def fine_tau(self) -> float:
        """A τ at which the prices are near their final values."""
        return 1 + float(self.prices.mean()) / 100

    def _whole(self, master: Master) -> Floats:
        """Whole prices without a known profit. None need be above its vertex's positive weights."""
        n, prices = len(self.weight), self.prices.copy()
        if self.cuts:  # a certificate counts a pair from both its ends
            prices[n:] = 2 * self.cuts.sides * np.ceil(prices[n:] / self.cuts.sides / 2).clip(0)
        prices = np.ceil(_without_profit(master, prices))
        own = self._replace(prices=prices).net().prices
        prices[:n] += np.clip(own, 0, np.maximum(self.weight, 0).sum(axis=1)) - own
        return prices


def grain_of(problem: DenseProblem) -> float:
    """A power of two, so that dividing by it rounds nothing."""
    size = np.abs(_worth_knowing(2 * problem.weight, problem.apart)).sum()
    return math.ldexp(1, math.frexp(size or problem.unit)[1]) / GRAINS


def _worth_knowing(weight: Floats, apart: Flags) -> Floats:
    """Pairs that are apart or repel get just the weight at which one of the two gains nothing."""
    attraction = np.where(apart, 0, np.maximum(weight, 0)).sum(axis=1)
    least = -np.minimum.outer(attraction, attraction)
    return np.where(apart, least, np.maximum(weight, least))


def _without_profit(master: Master, prices: Floats) -> Floats:
    """With all the vertices' prices raised alike, until no known community has a profit."""
    excess = (master.profits(prices) / master.members.sum(axis=1)).max(initial=0)
    return prices + excess * (np.arange(len(prices)) < master.members.shape[1])
