"""The global minimum cut, by contracting edges that no lighter cut than the best so far can cross.

A round scans the vertices, always next the one most tied to those scanned. The weight that a vertex
has gathered is a lower bound on any cut between it and the vertex just scanned. A round costs
O(m·log n) and contracts at least one edge.
Nagamochi, Ono and Ibaraki, Math. Program. 67, 325 (1994); the test on heavy edges is from
Padberg and Rinaldi, Math. Program. 47, 19 (1990).
"""

import numpy as np
from numba import int64

from workbench.heuristics.cuts.machinery.coarse_graph import (
    CoarseGraph,
    Indices,
    components,
    contract,
    degrees,
    finest_level,
)
from workbench.heuristics.cuts.machinery.gain_heap import new_heap, put, size, take
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, kernel
from workbench.instances.runtime.clock import Deadline


def mincut(objective: CutObjective, rng: np.random.Generator, deadline: Deadline) -> Outcome:
    """Two parts of any sizes with the least weight between them."""
    level, n = finest_level(objective.graph), objective.graph.nodes
    if (component := components(level, n)).any():
        return Outcome(Partition(np.sign(component)))
    owner, least, best = np.arange(n, dtype=np.uint32), np.inf, component
    while len(level.mass) > 1:
        degree = degrees(level)
        if degree.min() < least:
            least, best = degree.min(), (owner == degree.argmin()).astype(np.uint32)
        if deadline.expired():
            break
        group, count = _inseparable(level, degree, least)
        level, owner = contract(level, group, count), group.take(owner)
    return Outcome(Partition(best))


@kernel
def _inseparable(level: CoarseGraph, degree: Floats, least: float) -> tuple[Indices, int]:
    """Groups that some cut lighter than `least`, if there is one, keeps whole; and their number."""
    start, neighbour, weight, _ = level
    n = len(degree)
    parent, gathered = np.empty(n, np.uint32), np.zeros(n, np.float64)
    for v in range(n):
        parent[v] = v
    heap, place, paired = new_heap(n), np.zeros(n, np.uint32), np.zeros(n, np.uint32)
    before = last = int64(0)
    put(heap, place, last, 0.0)
    while size(heap):
        before, last = last, take(heap, place)
        gathered[last] = -1.0
        for e in range(np.uint64(start[last]), np.uint64(start[last + 1])):
            u = int64(neighbour[e])
            if gathered[u] < 0:
                continue
            gathered[u] += weight[e]
            put(heap, place, u, gathered[u])
            # A vertex with half its weight on one edge can cross to the other end at no loss.
            heavy = 2 * weight[e] >= min(degree[u], degree[last]) and not (
                paired[u] or paired[last]
            )
            if heavy:
                paired[u] = paired[last] = 1
            if heavy or gathered[u] >= least:
                parent[_root(parent, u)] = _root(parent, last)
    parent[_root(parent, before)] = _root(parent, last)  # no cut between them beats the last alone
    group, count = np.empty(n, np.uint32), 0
    for v in range(n):
        group[v] = count
        count += parent[v] == v
    for v in range(n):
        group[v] = group[_root(parent, v)]
    return group, count


@kernel
def _root(parent: Indices, v: int) -> int:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = int64(parent[v])
    return v
