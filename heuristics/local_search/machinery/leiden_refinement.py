"""Leiden's refinement: grow well-connected parts inside each community, from singletons.

This is MergeNodesSubset of Traag, Waltman and van Eck. A set C is well connected to the rest of
its community S when links(C, S − C) ≥ expected(C, S − C), which for modularity is
(γ/2m)·d_C·(d_S − d_C). The difference is C's `slack`. When two sets merge, theirs add up,
less twice the gain of the merge.
"""

import math

import numpy as np
from numba import uint32

from workbench.heuristics.local_search.machinery.aggregate_graph import (
    START,
    AggregateGraph,
    add_factors,
    add_unlinked,
    clear,
    community_factors,
    distant_labels,
    expected,
    singletons,
    tally,
)
from workbench.heuristics.random_stream import Stream, uniform
from workbench.instances.runtime.arrays import Floats, Ints, kernel

# A choice this many θ below the best has a chance under 1e-8, which is not worth an exponential.
NEGLIGIBLE = 20.0


@kernel
def refine(level: AggregateGraph, labels: Ints, order: Ints, theta: float, stream: Stream) -> Ints:
    """Each vertex still alone joins a part that loses nothing, with chance ∝ exp(gain/θ)."""
    n = len(labels)
    penalty, factors, whole = level.penalty, level.factors, community_factors(level, labels)
    parts, slack = singletons(n), _inner_links(level, labels)
    sums = community_factors(level, parts)
    sizes = np.zeros(n, np.int32)
    for v in range(n):
        sizes[v] = 1
        slack[v] -= expected(penalty, factors, v, whole, labels[v], True)
    distant = distant_labels(level, sums)
    links, met = np.zeros(n, np.float64), np.empty(n + len(distant) + 1, np.int32)
    gains, choices = np.empty(len(met), np.float64), np.empty(len(met), np.int32)
    for place in range(n):
        v = uint32(order[place])
        home = labels[v]
        if sizes[v] > 1 or slack[v] < 0.0:
            continue
        count = tally(level, np.int32(v), parts, links, met, START)
        count = add_unlinked(distant, sizes, links, met, count)
        choices[0], gains[0], options = v, 0.0, START + 1
        for i in range(count):
            part = uint32(met[i])  # a part is named after a vertex that never leaves it
            if labels[part] != home or part == v or slack[part] < 0.0:
                continue
            gain = links[part] - expected(penalty, factors, v, sums, part, False)
            choices[np.uint64(options)], gains[np.uint64(options)] = part, gain
            options += gain >= 0.0
        part = uint32(choices[_draw(gains, options, theta, stream)])
        if part != v:
            parts[v], sizes[v], sizes[part] = part, 0, sizes[part] + 1
            gain = links[part] - expected(penalty, factors, v, sums, part, False)
            slack[part] += slack[v] - 2.0 * gain
            add_factors(penalty, factors, v, sums, part, 1.0)
        clear(links, met, count)
    return parts


@kernel
def _inner_links(level: AggregateGraph, labels: Ints) -> Floats:
    """Each vertex's weight to the rest of its community."""
    inner = np.empty(len(labels), np.float64)
    for v in range(len(labels)):
        total = 0.0
        for e in range(np.uint64(level.start[v]), np.uint64(level.start[v + 1])):
            u = uint32(level.neighbour[e])
            total += level.weight[e] * ((labels[u] == labels[v]) & (u != v))
        inner[v] = total
    return inner


@kernel
def _draw(gains: Floats, count: int, theta: float, stream: Stream) -> int:
    """An index below `count`, with chance ∝ exp(gain/θ). Overwrites the gains."""
    best, total = 0.0, 0.0
    for i in range(count):
        best = gains[i] if gains[i] > best else best
    for i in range(count):
        if gains[i] == best:
            total += 1.0
        elif best - gains[i] < NEGLIGIBLE * theta:
            total += math.exp((gains[i] - best) / theta)
        gains[i] = total
    mark, chosen = uniform(stream) * total, 0
    for i in range(count - 1):
        chosen += gains[i] <= mark
    return chosen
