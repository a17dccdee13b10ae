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
from workbench.models.prover.set_partitioning.master import Master, values_of
from workbench.models.prover.set_partitioning.tabu import distinct, profitable

GRAINS = 2**27
"""All the weights' sizes add up to between half this many grains and this many, before rounding."""
WANTED, SETTLED = -5.0, -3.0
"""In units of τ: a community of this profit is added, and τ is halved if no new one has that."""
FINAL_TAU = 1 / 300
"""As a share of the gap. The smoothing then widens the gap by a few percent."""


@stored("generation")
class Generation(NamedTuple):
    """The weight of each pair, the communities known so far and the prices; done if τ is 0."""

    grain: float
    weight: Ints
    known: Flags
    prices: Floats
    tau: float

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
        return cls(grain, weight.astype(np.int64), alone, prices, 1 + prices.mean() / 4)

    def after_round(self, goal: float) -> "Generation":
        """Price, add what is found, and solve the master. `goal` is the sum that ends the proof."""
        n, prices, tau, weight = len(self.prices), self.prices, self.tau, self.weight.astype(float)
        profit = values_of(self.known, weight) - self.known @ prices
        rng = np.random.default_rng([len(self.known), int(tau)])
        found = profitable(weight, prices, self.known[np.argsort(-profit)[: 2 * n]], n, rng)
        wanted = values_of(found, weight) - found @ prices > WANTED * tau
        known = distinct(np.vstack((self.known, found[wanted & found.any(axis=1)])))
        master = Master(known, values_of(known, weight))
        profit = master.profits(prices)
        if profit[len(self.known) :].max(initial=-np.inf) < SETTLED * tau:
            gap = prices.sum() - goal
            if tau < max(FINAL_TAU * gap, 1.0) or (gap < 0 and tau < self.fine_tau()):
                return self._replace(known=known, prices=self._whole(master), tau=0.0)
            tau /= 2
        prices = master.smoothed(prices + _excess(master, profit), tau)
        return self._replace(known=known, prices=prices, tau=tau)

    def reopened(self, missed: Flags) -> "Generation":
        """After the exact search has found these profitable communities."""
        known = distinct(np.vstack((self.known, missed)))
        return self._replace(known=known, tau=4 * self.fine_tau())

    def fine_tau(self) -> float:
        """A τ at which the prices are near their final values."""
        return 1 + float(self.prices.mean()) / 100

    def _whole(self, master: Master) -> Floats:
        """Whole prices without a known profit. None need be above its vertex's positive weights."""
        prices = np.ceil(self.prices + _excess(master, master.profits(self.prices)))
        return np.clip(prices, 0, np.maximum(self.weight, 0).sum(axis=1))


def grain_of(problem: DenseProblem) -> float:
    """A power of two, so that dividing by it rounds nothing."""
    size = np.abs(_worth_knowing(2 * problem.weight, problem.apart)).sum()
    return math.ldexp(1, math.frexp(size or problem.unit)[1]) / GRAINS


def _worth_knowing(weight: Floats, apart: Flags) -> Floats:
    """Pairs that are apart or repel get just the weight at which one of the two gains nothing."""
    attraction = np.where(apart, 0, np.maximum(weight, 0)).sum(axis=1)
    least = -np.minimum.outer(attraction, attraction)
    return np.where(apart, least, np.maximum(weight, least))


def _excess(master: Master, profit: Floats) -> float:
    """With all prices raised by this, no known community has a profit."""
    return float((profit / master.members.sum(axis=1)).max(initial=0))
