"""Coarsen the graph by matchings, partition the coarsest, and refine on the way back.

Two parts come from one multilevel bisection. For more, the graph is coarsened once, that graph is
bisected recursively, and all the parts are refined together. The cost is about O(m).
Karypis and Kumar, SIAM J. Sci. Comput. 20, 359 (1998), and for k parts
J. Parallel Distrib. Comput. 48, 96 (1998).
"""

import math

import numpy as np

from workbench.heuristics.cuts.machinery.bisection import Bisector
from workbench.heuristics.cuts.machinery.coarse_graph import (
    CoarseGraph,
    Indices,
    fill_empty_parts,
    finest_level,
)
from workbench.heuristics.cuts.machinery.coarsening import Matching, coarsen
from workbench.heuristics.cuts.machinery.first_bisection import Initial
from workbench.heuristics.cuts.machinery.k_way import refine_cut
from workbench.heuristics.cuts.machinery.packing import whole_components
from workbench.heuristics.cuts.machinery.tries import best_of
from workbench.heuristics.cuts.machinery.two_way import Effort
from workbench.heuristics.random_stream import new_stream
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline

VERTICES_A_PART = 80
LEAST_SLACK = 0.01
"""With less room than this share, vertices can hardly move singly between many parts."""
PASSES = 6


def multilevel(
    objective: CutObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    matching: Matching = "heavy-edge",
    initial: Initial = "greedy-growing",
    tries: int = 1,
) -> Outcome:
    """A balanced partition with a small edge cut.

    Args:
        initial: How the coarsest graph is bisected.
        tries: Independent runs, of which the best is kept.
    """
    level = finest_level(objective.graph)
    bisector = Bisector(matching, initial, new_stream(rng), deadline)
    if (labels := whole_components(level, objective.capacity)) is not None:
        return Outcome(Partition(labels))
    return best_of(tries, lambda: _once(level, objective.capacity, bisector), objective, deadline)


def _once(level: CoarseGraph, capacity: Ints, bisector: Bisector) -> Indices:
    parts, deadline = len(capacity), bisector.deadline
    target = coarsest_size(len(level.mass), capacity)
    steps, level = coarsen(level, target, parts, bisector.matching, bisector.stream, deadline)
    labels = bisector.divide(level, capacity.tolist())
    fill_empty_parts(level, labels, parts)
    if parts == 2 and not deadline.cut_short:
        return labels
    while True:
        patience = 15 + math.isqrt(len(level.mass) * parts) // 4  # as the boundary of a mesh grows
        effort = Effort(0 if deadline.expired() else PASSES, patience)
        refine_cut(level, labels, capacity.astype(np.float64), effort)
        if not steps:
            return labels
        level, group = steps.pop()
        labels = labels.take(group)


def coarsest_size(nodes: int, capacity: Ints) -> int:
    """The vertices of the graph to bisect recursively: all, unless the parts can be refined."""
    parts = len(capacity)
    if parts == 2 or capacity.sum() < (1 + LEAST_SLACK) * nodes:
        return nodes
    return max(VERTICES_A_PART * parts, int(nodes / (20 * math.log2(parts))))
