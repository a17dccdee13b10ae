"""The values that Q takes over all the partitions of a small graph."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.instances.status import Status, stopped_status
from workbench.validation.misses.survey import Scale, survey

MOST_VERTICES = 16
"""Bell(16) is 10¹⁰, some minutes."""


class Bin(NamedTuple):
    """The partitions with low ≤ Q < high."""

    low: float
    high: float
    partitions: int
    local_optima: int


class BestOfCount(NamedTuple):
    """The partitions into this many communities, and the best of them."""

    communities: int
    partitions: int
    q: float
    partition: Partition


class Rank(NamedTuple):
    """Where a method's answer stands: `rank - 1` partitions score more."""

    method: str
    q: float
    rank: int


@dataclass(frozen=True)
class Landscape:
    """The values of Q over all partitions of a graph.

    Unless `status` is `done`, each figure holds only for the partitions that were visited.

    Attributes:
        distribution: A histogram of Q, from the lowest value up.
        levels: The best partition for each number of communities, not counting isolated vertices.
        ranks: The rank of each heuristic's answer, best first.
    """

    graph: Graph
    resolution: float
    status: Status
    distribution: tuple[Bin, ...] = field(repr=False)
    levels: tuple[BestOfCount, ...] = field(repr=False)
    ranks: tuple[Rank, ...] = field(repr=False)

    @property
    def partitions(self) -> int:
        """How many were visited: Bell(n), for the n vertices that have an edge."""
        return sum(level.partitions for level in self.levels)

    @property
    def local_optima(self) -> int:
        """The number of partitions that no move of a single vertex improves."""
        return sum(each.local_optima for each in self.distribution)

    @property
    def optimum(self) -> float | None:
        """The highest Q, if every partition was visited."""
        return max(level.q for level in self.levels) if self.status == Status.DONE else None


def check_size(graph: Graph) -> None:
    """Refuse a graph with too many partitions to visit."""
    core = Modularity.of(graph.subgraph(graph.linked_vertices()))
    core.require_at_most(MOST_VERTICES, "a landscape", "`workbench compare` for the gaps")


def map_landscape(
    graph: Graph, answers: Mapping[str, float], resolution: float, deadline: Deadline
) -> Landscape:
    """Visit every partition, and rank the Q that each method in `answers` reached."""
    objective = Modularity.of(graph, resolution)
    linked = graph.linked_vertices()
    # Q lies in [−γ, 1] and the sizes of the pair weights total at most 1 + γ: nothing overflows.
    width = math.ceil((1 + resolution) / 3) / 100
    first, last = -math.ceil(resolution / width) - 1, math.ceil(1 / width) + 1
    steps = 2**59 // (last - first)
    unit = steps / width
    weights = np.rint(unit * objective.restricted(linked).dense()).astype(np.int64)
    ranked = sorted(answers.items(), key=lambda answer: -round(answer[1], 12))
    marks = np.rint(unit * np.array([q for _, q in reversed(ranked)])).astype(np.int64)
    scale = Scale(int(unit * ROUNDING * (1 + resolution)), first * steps, steps, marks)
    counts = survey(weights, scale, last - first, deadline)

    def level(communities: int) -> BestOfCount:
        best = Partition(counts.best_labels[communities]).lifted(linked, graph.nodes)
        return BestOfCount(
            communities, int(counts.partitions[communities]), objective.score(best), best
        )

    def histogram_bin(at: int) -> Bin:
        low, high = (round((first + at + end) * width, 2) for end in (0, 1))
        return Bin(low, high, int(counts.by_bin[at]), int(counts.local_by_bin[at]))

    filled, above = np.flatnonzero(counts.by_bin), counts.above_mark[::-1].tolist()
    return Landscape(
        graph,
        resolution,
        stopped_status() if deadline.cut_short else Status.DONE,
        tuple(map(histogram_bin, range(filled[0], filled[-1] + 1))),
        tuple(map(level, np.flatnonzero(counts.partitions).tolist())),
        tuple(Rank(*answer, more + 1) for answer, more in zip(ranked, above, strict=True)),
    )
