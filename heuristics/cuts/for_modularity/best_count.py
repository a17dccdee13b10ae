"""A cut method as a modularity heuristic: the number of parts that gives the best Q."""

from collections.abc import Callable

import numpy as np

from workbench.instances.objectives.catalog import cut_objective
from workbench.instances.objectives.cuts import Cut, CutObjective
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline

GROWTH = 1.25
"""The numbers tried go up one by one to 8, and then by this factor."""


def with_best_count(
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
