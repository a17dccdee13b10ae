"""The search for a better partition that goes on beside a long bound.

While the incumbent is not optimal, the gap stays too wide for most fixings. So a heuristic gets a
share of the work, and the partitions that the relaxation suggests are crossed with the incumbent.
Work is counted and not timed, so that a run repeats exactly.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.contraction import contracted

Improve = Callable[[PairObjective, Partition, np.random.Generator, Deadline], Partition]
"""A local search: from a partition to one that is no worse."""
Evolve = Callable[[PairObjective, Deadline], Iterator[Partition | None]]
"""A search without end. After each generation it yields its best partition, if that is new."""

LARGE = 600
"""On up to this many vertices, the first partition and the polishing of each round are enough."""
QUIET_STEPS = 80
"""Most bounds that end at all are nearly done after so many steps."""
LINKS_PER_SPARSE_STEP, CUBE_PER_LINK = 6000, 40_000
"""A generation costs in proportion to the links, and a step of the search to the cube of its
vertices. These rates give the heuristic about a tenth of the time."""
CROSSINGS = 8


@dataclass
class SideSearch:
    """A heuristic's `generations` on a part with this many `links`, paid for by a bound's steps."""

    generations: Iterator[Partition | None]
    links: int
    steps: int = 0
    credit: float = 0.0

    def after_step(self, dense_size: int) -> Partition | None:
        """Any new best, after a step on a search node of this size; 0 for the sparse bound."""
        self.steps, best = self.steps + 1, None
        if self.steps > QUIET_STEPS:
            self.credit += dense_size**3 / CUBE_PER_LINK if dense_size else LINKS_PER_SPARSE_STEP
        while self.credit > self.links:
            self.credit -= self.links
            best = next(self.generations, None) or best
        return best


def crossed(
    improve: Improve,
    part: PairObjective,
    deadline: Deadline,
    parents: tuple[Ints, Ints],
    rng: np.random.Generator,
) -> Ints:
    """A partition of the pieces that the parents share. It is no worse than either of them."""
    pieces = Partition(parents[0] * (parents[1].max() + 1) + parents[1])
    core, first = contracted(part, pieces.labels), np.unique(pieces.labels, return_index=True)[1]
    starts = [labels[first] for labels in parents] + [np.arange(pieces.count)] * CROSSINGS
    best = max((improve(core, Partition(each), rng, deadline) for each in starts), key=core.score)
    return improve(part, Partition(best.labels[pieces.labels]), rng, deadline).labels
