"""Cut methods as modularity heuristics: each is run for the number of parts that gives the best Q.

It costs about O(m) for each of the O(log k) numbers tried.
"""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from workbench.heuristics.cuts.graclus import Base
from workbench.heuristics.cuts.graclus import graclus as cut_by_graclus
from workbench.heuristics.cuts.machinery.coarsening import Matching
from workbench.heuristics.cuts.machinery.first_bisection import Initial
from workbench.heuristics.cuts.multilevel import multilevel as cut_by_multilevel
from workbench.instances.objectives.catalog import cut_objective
from workbench.instances.objectives.cuts import Cut, CutObjective
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline

Kernel = Literal["normalized-cut", "ratio-cut", "ratio-association", "edge-cut"]

GROWTH = 1.25
"""The numbers tried go up one by one to 8, and then by this factor."""


def multilevel(
    objective: Modularity,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    imbalance: float = 0.03,
    matching: Matching = "heavy-edge",
    initial: Initial = "greedy-growing",
) -> Outcome:
    """Karypis and Kumar's balanced partitions (`cuts.multilevel`).

    Args:
        imbalance: The share by which a part may exceed the mean size.
    """
    method = partial(cut_by_multilevel, matching=matching, initial=initial)
    return _with_best_count(method, objective, rng, deadline, imbalance=imbalance)


def graclus(
    modularity: Modularity,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    objective: Kernel = "normalized-cut",
    initial: Base = "bisection",
) -> Outcome:
    """Dhillon, Guan and Kulis's clusterings (`cuts.graclus`).

    Args:
        objective: What each of them optimises.
        initial: `merging` cuts less, but by splitting off small fringes, which Q does not reward.
    """
    method = partial(cut_by_graclus, initial=initial)
    return _with_best_count(method, modularity, rng, deadline, objective)


def _with_best_count(
    method: Callable[[CutObjective, np.random.Generator, Deadline], Outcome],
    modularity: Modularity,
    rng: np.random.Generator,
    deadline: Deadline,
    objective: str = "edge-cut",
    imbalance: float = Cut.imbalance,
) -> Outcome:
    """Climb to twice the best number so far and six more, then close in on the best."""
    graph = modularity.graph
    best = Partition(np.zeros(graph.nodes))
    most, tried = modularity.score(best), {1}
    while (parts := _next_count(tried, best.count, graph.nodes)) and not deadline.expired():
        cut = cut_objective(objective, parts=parts, imbalance=imbalance)
        found = method(cut.on(graph), rng, deadline).partition
        tried.add(parts)
        if (q := modularity.score(found)) > most + ROUNDING:
            best, most = found, q
    return Outcome(best)


def _next_count(tried: set[int], best: int, nodes: int) -> int | None:
    highest = max(tried)
    if highest < min(2 * best + 6, nodes):
        return min(max(highest + 1, int(GROWTH * highest)), nodes)
    below = max((count for count in tried if count < best), default=best)
    above = min((count for count in tried if count > best), default=best)
    farther = below if best - below > above - best else above
    return (best + farther) // 2 if abs(farther - best) > max(1, best // 25) else None
