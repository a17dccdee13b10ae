"""Multilevel bisection, and its recursion for any number of parts."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.heuristics.cuts.machinery.coarse_graph import CoarseGraph, Indices, induced, where
from workbench.heuristics.cuts.machinery.coarsening import Matching, coarsen
from workbench.heuristics.cuts.machinery.first_bisection import Initial, first_bisection
from workbench.heuristics.cuts.machinery.two_way import Effort, refine_halves
from workbench.heuristics.random_stream import Stream
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline

COARSEST = 60
RUNS = 4
RUN_SHARE = 16
"""Which cut is found is settled on the coarse levels. Those below 1/`RUN_SHARE` of the vertices
cost little, so they are made `RUNS` times, and the best bisection goes on."""
PASSES = 6


@dataclass(frozen=True)
class Bisector:
    """The choices and the state of one run."""

    matching: Matching
    initial: Initial
    stream: Stream
    deadline: Deadline

    def divide(self, level: CoarseGraph, capacity: list[int]) -> Indices:
        """A part for each vertex. If all masses are 1, none is empty or over its capacity."""
        n, parts = len(level.mass), len(capacity)
        if parts == 1 or n <= parts:
            return np.arange(n, dtype=np.uint32) % np.uint32(parts)
        if self.deadline.expired():
            return _in_order(level.mass, np.array(capacity))
        halves = capacity[: parts // 2], capacity[parts // 2 :]
        side = self._bisect(level, _side_capacities(level.mass.sum(), *halves), RUNS)[1]
        labels = side * np.uint32(parts // 2)
        for s, half in enumerate(halves):
            if len(half) > 1:
                vertices = where(side == s)
                labels[vertices] += self.divide(induced(level, vertices), half)
        return labels

    def _bisect(
        self, level: CoarseGraph, capacity: Floats, runs: int
    ) -> tuple[tuple[float, float], Indices]:
        """The overload and the cut, and each vertex's side."""
        middle = len(level.mass) // RUN_SHARE
        repeated = runs > 1 and middle > COARSEST
        target = middle if repeated else COARSEST
        steps, coarse = coarsen(level, target, 2, self.matching, self.stream, self.deadline)
        if repeated:
            found = (self._bisect(coarse, capacity, 1) for _ in range(runs))
            quality, side = min(found, key=lambda each: each[0])
        else:
            choices = self.initial, self.stream, self.deadline
            quality, side = first_bisection(coarse, capacity, *choices)
        for finer, group in reversed(steps):
            side = side.take(group)
            # Even past the deadline one pass is needed, to restore the balance.
            passes = 1 if self.deadline.expired() else PASSES
            patience = 15 + math.isqrt(len(side))
            quality = refine_halves(finer, side, capacity, Effort(passes, patience))
        return quality, side


def _side_capacities(mass: float, one: list[int], other: list[int]) -> Floats:
    """The most mass on each side, which leaves an equal share of the slack to each later split."""
    slack, limits = (sum(one) + sum(other)) / mass, []
    for own, rest in (one, other), (other, one):
        splits, fair = 1 + math.ceil(math.log2(len(own))), sum(own) / slack
        limit = max(math.ceil(fair - 1e-9), math.floor(fair * slack ** (1 / splits) + 1e-9))
        limits.append(min(max(limit, len(own), 0), mass - len(rest)))
    # What one side must leave to the other's parts, the other must have room for.
    return np.array([max(limits[0], mass - limits[1]), limits[1]], dtype=np.float64)


def _in_order(mass: Floats, capacity: Floats) -> Indices:
    """Consecutive vertices, in proportion to the capacities."""
    ends = np.cumsum(capacity) * mass.sum() / capacity.sum()
    return np.searchsorted(ends, np.cumsum(mass) - mass / 2).astype(np.uint32)
