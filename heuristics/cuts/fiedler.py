"""Spectral bisection: sort by the Laplacian's second eigenvector, and cut at the given size.

Every size that the balance allows is tried, from both ends. Of several components only the largest
is ever split, and the others go whole to whichever side makes up the sizes. The cost is that of one
eigenvector. After Fiedler, Czech. Math. J. 23, 298 (1973).
"""

import numpy as np

from workbench.heuristics.cuts.machinery.packing import SubsetSums
from workbench.heuristics.cuts.machinery.spectral_order import (
    first_least,
    prefix_cuts,
    spectral_order,
)
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline


def fiedler(objective: CutObjective, rng: np.random.Generator, deadline: Deadline) -> Outcome:
    """Two balanced parts."""
    graph, n = objective.graph, objective.graph.nodes
    matrix, component = graph.standard_matrix(), graph.components()
    order, quotient, _ = spectral_order(matrix, np.ones(n), deadline)
    sizes, largest = np.bincount(component), component[order[0]]
    split, others = order[: sizes[largest]], np.flatnonzero(np.arange(len(sizes)) != largest)
    cuts, sums = prefix_cuts(matrix, order)[: len(split) + 1], SubsetSums(sizes[others])
    totals = np.append(np.flatnonzero(sums.reachable), 2 * n)

    candidates = []
    for own, other in (objective.capacity, objective.capacity[::-1]):
        prefix = np.arange(len(cuts))
        added = totals[np.searchsorted(totals, n - other - prefix)]  # the least that is enough
        allowed = np.where(prefix + added <= own, cuts, np.inf)
        best = first_least(allowed)
        candidates.append((allowed[best], best, added[best]))
    _, length, total = min(candidates)
    labels = np.isin(component, others[sums.subset(total)])
    labels[split[:length]] = True
    return Outcome(
        Partition(labels.astype(np.uint32)), details={"lambda2": quotient * objective.unit}
    )
