"""Which communities the resolution limit may have made out of several.

Fortunato and Barthélemy, PNAS 104, 36 (2007). Two groups of degree d with a weight w between them
score more as one if γ·d² < 2m·w, however dense they are. So a community with less than √(2m·w/γ)
inside may hide several. Here w is the mean weight, so that the unit of the weights does not matter.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from workbench.instances.communities import as_partition
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import MODULARITY, find_pair_objective
from workbench.instances.objectives.modularity import modularity
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline, check_time_limit, graceful_interrupt
from workbench.instances.status import Status, stopped_status
from workbench.methods.exact.solving import solve_problem
from workbench.methods.result import Result
from workbench.methods.runner import run_method
from workbench.options.solving import SolveOptions


@dataclass(frozen=True)
class Community:
    """One community, and what became of it alone. Only a small one is solved alone.

    Attributes:
        inside: The weight of its inner edges.
        splits: Whether some split beats the whole when it is alone; None if that is not known.
        q_alone: The best Q found for it alone.
        proven: Whether that is its optimum.
        parts: The best split found, if it splits.
        cohesive: Whether each part is a weak community of the whole graph, if it splits.
    """

    vertices: list[Hashable]
    inside: float
    small: bool
    splits: bool | None = None
    q_alone: float | None = None
    proven: bool = False
    parts: list[list[Hashable]] = field(default_factory=list)
    cohesive: bool | None = None


@dataclass(frozen=True)
class ResolutionLimit:
    """The partition's Q, the inner weight below which a community is small, and each community."""

    q: float
    threshold: float
    communities: list[Community] = field(repr=False)
    status: Status


def resolution_limit(
    graph: Any,
    communities: Any = None,
    *,
    resolution: float = 1.0,
    time_limit: float | None = 60.0,
) -> ResolutionLimit:
    """Flag the communities that are small enough to hide several, and solve each of those alone.

    Args:
        communities: As for `workbench.modularity`; by default what `memetic` finds.
        time_limit: Seconds in all.

    >>> ring = resolution_limit("ring-of-cliques:cliques=30,size=5", [v // 10 for v in range(150)])
    >>> pair = ring.communities[0]
    >>> round(ring.threshold, 1), pair.inside, pair.small, len(pair.parts), pair.cohesive
    (25.7, 21.0, True, 2, True)
    """
    check_time_limit(time_limit)
    loaded, deadline = load(graph), Deadline(time_limit)
    objective = find_pair_objective(MODULARITY, resolution)
    with graceful_interrupt():
        if communities is None:
            half = None if time_limit is None else time_limit / 2
            communities = run_method("memetic", Problem(loaded, objective), time_limit=half)
        partition = as_partition(loaded, communities)
        q, labels = modularity(loaded, partition, resolution), partition.labels
        tails, heads, weights = loaded.edge_list()
        inner = weights * (labels[tails] == labels[heads])
        inside = np.bincount(labels[tails], inner, partition.count).tolist()
        edges = math.sqrt(2 * len(weights) / resolution) if resolution else math.inf
        threshold, groups = edges * float(weights.mean()), partition.groups()
        found = [
            Community([loaded.names[v] for v in group.tolist()], w, w < threshold * (1 - ROUNDING))
            for group, w in zip(groups, inside, strict=True)
        ]
        small = sorted((c for c, one in enumerate(found) if one.small), key=lambda c: inside[c])
        for done, c in enumerate(small):
            if not inside[c] or len(groups[c]) == 1:
                found[c] = replace(found[c], splits=False, proven=True)
            elif not deadline.expired():
                # The smallest come first and need next to nothing, so each may take a tenth.
                share = deadline.remaining() / min(len(small) - done, 10)
                seconds = None if time_limit is None else share
                alone = Problem(loaded.subgraph(groups[c]), objective)
                best = solve_problem(alone, SolveOptions(time_limit=seconds))
                found[c] = _judged(found[c], best, loaded, groups[c])
        status = Status.DONE if all(found[c].proven for c in small) else stopped_status()
    return ResolutionLimit(q, threshold, found, status)


def _judged(community: Community, best: Result, graph: Graph, members: Ints) -> Community:
    proven = best.status == Status.OPTIMAL
    solved = replace(community, q_alone=best.value, proven=proven)
    if best.value <= 1 - best.resolution + ROUNDING:  # what it scores in one piece
        return replace(solved, splits=False if proven else None)
    labels = best.partition.labels
    tails, heads, weights = best.graph.edge_list()
    inner = np.bincount(labels[tails], weights * (labels[tails] == labels[heads]), labels.max() + 1)
    degrees = np.bincount(labels, graph.adjacency[members].sum(axis=1))
    weak = (4 * inner > degrees * (1 + ROUNDING)) | (degrees == 0)
    return replace(solved, splits=True, parts=best.communities, cohesive=bool(weak.all()))
