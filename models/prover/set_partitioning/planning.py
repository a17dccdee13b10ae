"""The order of the vertices and the covers for `search`, and an estimate of its length.

Any order and any covers give the same list, but good ones make the search hundreds of times
shorter. A weighted sample of the search's cases is taken through it, one vertex after another. Each
cover is tuned on the sample, and the sample's weights add up to an estimate of the steps.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.set_partitioning.generation import Generation
from workbench.models.prover.set_partitioning.master import values_of
from workbench.models.prover.set_partitioning.tabu import Room, distinct, profitable

SAMPLE, RIVALS, STARTS = 300, 128, 12
"""The cases in the sample; the best sets that are kept for a cover; tabu searches of each kind."""
TUNINGS, STEPS_PER_TUNING = 2, 6
SOFTNESS, STRIDE = 0.2, 0.7
"""Sets within this share of a typical weight count as tied; a step is this share of that again."""
EMPHASIS = 0.7
"""A case whose bound is one standard deviation higher has about e to this power more below it."""
UNPRUNED_SHARE = 1 / 20
"""The last ceilings cost most to prove. They are left out as long as that adds few steps."""
LOOSENED, LOOSENING = 30, 0.15
"""Under a limit on size the ceilings cost far more than the list. So many of the last are then each
looser than the one before, by this share of a positive weight, which makes them easier to prove."""


@stored("plan")
class PricingPlan(NamedTuple):
    """Row k of `covers` is for the first k vertices of `order`; `ceilings` are only guesses."""

    order: Ints
    covers: Ints
    ceilings: Ints


@dataclass
class CaseSample:
    """Cases of the search at one level, each of which stands for `count` cases and has `room`."""

    gain: Floats
    profit: Floats
    count: Floats
    room: Ints

    def decided(self, v: int, others: Flags, weight: Floats, size: int) -> "CaseSample":
        """Each case without vertex v, and each with it if that leaves room for more."""
        gain, fits = self.gain[:, others], self.room > size
        return CaseSample(
            np.vstack((gain, gain[fits] + weight[v, others])),
            np.append(self.profit, self.profit[fits] + self.gain[fits, v]),
            np.append(self.count, self.count[fits]),
            np.append(self.room, self.room[fits] - size),
        )

    def bounds(self, cover: Floats) -> Floats:
        """Less the ceiling."""
        return self.profit + np.maximum(self.gain + cover, 0).sum(axis=1)

    def importance(self, bounds: Floats, typical: float) -> Floats:
        """About the share of the later steps that each case stands for."""
        spread = np.sqrt(np.cov(bounds, aweights=self.count, ddof=0)) + 0.3 * typical
        shares = self.count * np.exp(EMPHASIS * (bounds - bounds.max()) / spread)
        return shares / shares.sum()

    def thinned(self, chances: Floats, rng: np.random.Generator) -> "CaseSample":
        """Each case is kept with its chance, and then stands for more."""
        kept = rng.random(len(chances)) < chances
        count = self.count[kept] / chances[kept]
        return CaseSample(self.gain[kept], self.profit[kept], count, self.room[kept])


def plan_for(generation: Generation, slack: float, most_steps: float) -> PricingPlan | None:
    """For a profit of at least −`slack`; None if that would take more than `most_steps`."""
    (weight, cover, _), (sizes, most) = generation.net(), generation.room
    n, rng, rivals = len(cover), np.random.default_rng(0), generation.known[-RIVALS:]
    typical = 1 + np.sqrt(2 * np.square(np.maximum(weight, 0)).mean())
    sample, steps = CaseSample(-cover[None], np.zeros(1), np.ones(1), np.array([most])), 0.0
    left, order = np.arange(n), np.zeros(n, np.int64)
    covers, ceilings = np.zeros((n, n)), np.zeros(n, np.int64)
    for k in range(n - 1, 0, -1):
        if (steps := steps + sample.count.sum()) > most_steps:
            return None
        v = int(np.abs(weight).sum(axis=1).argmax())
        others = np.arange(k + 1) != v
        order[k], left = left[v], left[others]
        sample, room = sample.decided(v, others, weight, sizes[order[k]]), Room(sizes[left], most)
        weight = np.ascontiguousarray(weight[others][:, others])
        cover, rivals = _tuned(weight, cover[others], rivals[:, others], sample, typical, rng, room)
        covers[k, left] = cover
        ceilings[k] = (values_of(rivals, weight) - rivals @ cover).max(initial=0)
        bounds = sample.bounds(cover)
        alive = bounds >= min(-slack - ceilings[k], bounds.max())
        shares = alive * sample.importance(bounds, typical)
        chances = alive if alive.sum() <= SAMPLE else np.minimum(SAMPLE * shares / shares.sum(), 1)
        sample = sample.thinned(chances.astype(float), rng)
    order[0], used = left[0], n - int(np.log2(max(1, UNPRUNED_SHARE * steps)))
    if generation.cuts and (generation.weight > 0).any():
        positive = generation.weight[generation.weight > 0].astype(float)
        rises = (np.arange(n) - used + min(LOOSENED, n // 4)).clip(0)
        ceilings += (LOOSENING * np.sqrt(np.square(positive).mean()) * rises).astype(np.int64)
    return PricingPlan(order, covers[:used, order].astype(np.int64), ceilings[:used])


def _tuned(
    weight: Floats,
    cover: Floats,
    rivals: Flags,
    sample: CaseSample,
    typical: float,
    rng: np.random.Generator,
    room: Room,
) -> tuple[Floats, Flags]:
    """A better cover, and the sets that come nearest to its ceiling.

    Raising u_v lowers the ceiling if v is in the best sets, and raises the bound of each case in
    which `gain_v + u_v` is positive. The steps make the two shares equal.
    """
    softness, most = SOFTNESS * typical, np.maximum(weight, 0).sum(axis=1)
    for _ in range(TUNINGS):
        rivals = _refreshed(weight, cover, rivals, rng, room)
        members, values = rivals.astype(float), values_of(rivals, weight)
        shares = sample.importance(sample.bounds(cover), typical)
        for _ in range(STEPS_PER_TUNING):
            profit = values - members @ cover
            best = np.exp((profit - profit.max()) / softness)
            slope = shares @ (sample.gain > -cover) - best @ members / best.sum()
            cover = cover - STRIDE * softness * slope
    cover = np.rint(np.clip(cover, -most, most))  # which keeps the search's sums within 32 bits
    return cover, _refreshed(weight, cover, rivals, rng, room)


def _refreshed(
    weight: Floats, cover: Floats, rivals: Flags, rng: np.random.Generator, room: Room
) -> Flags:
    starts = rivals[rng.integers(len(rivals), size=STARTS)]
    found = profitable(weight, cover, starts, STARTS, rng, room)
    sets = distinct(np.vstack((rivals, found, np.zeros_like(found[:1]))))
    return sets[np.argsort(sets @ cover - values_of(sets, weight), kind="stable")[:RIVALS]]
