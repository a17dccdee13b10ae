"""Karypis and Kumar's four ways to bisect the coarsest graph. Each is followed by refinement."""

from typing import Literal

import numpy as np
from numba import int64
from scipy import sparse

from workbench.heuristics.cuts.machinery.coarse_graph import CoarseGraph, Indices
from workbench.heuristics.cuts.machinery.gain_heap import new_heap, put, size, take
from workbench.heuristics.cuts.machinery.spectral_order import spectral_order
from workbench.heuristics.cuts.machinery.two_way import Effort, refine_halves
from workbench.heuristics.random_stream import Stream, shuffled
from workbench.instances.runtime.arrays import Floats, kernel
from workbench.instances.runtime.clock import Deadline

Initial = Literal["greedy-growing", "growing", "spectral", "kl"]

GREEDY, BREADTH_FIRST, AT_RANDOM = range(3)
GROWTH = {"greedy-growing": GREEDY, "growing": BREADTH_FIRST, "kl": AT_RANDOM}
STARTS = 7


def first_bisection(
    level: CoarseGraph, capacity: Floats, initial: Initial, stream: Stream, deadline: Deadline
) -> tuple[tuple[float, float], Indices]:
    """The overload and the cut of the best bisection found, and each vertex's side."""
    n = len(level.mass)
    if initial != "spectral":
        effort = Effort(10, n) if initial == "kl" else Effort(3, 12)
        return _best_grown(level, capacity, GROWTH[initial], effort, stream)
    matrix = sparse.csr_array((level.weight, level.neighbour, level.start), (n, n))
    order, found = spectral_order(matrix, level.mass, deadline).order, []
    for end in (order, order[::-1]):
        side, mass = np.empty(n, np.uint32), level.mass[end]
        side[end] = np.cumsum(mass) - mass / 2 > mass.sum() * capacity[0] / capacity.sum()
        found.append((refine_halves(level, side, capacity, Effort(3, 12)), side))
    return min(found, key=lambda each: each[0])


@kernel
def _best_grown(
    level: CoarseGraph, capacity: Floats, growth: int, effort: Effort, stream: Stream
) -> tuple[tuple[float, float], Indices]:
    best, least = np.empty(0, np.uint32), (np.inf, np.inf)
    for _ in range(STARTS):
        side = _grown(level, capacity[0] / (capacity[0] + capacity[1]), growth, stream)
        overload, cut = refine_halves(level, side, capacity, effort)
        if overload < least[0] or (overload == least[0] and cut < least[1]):
            best, least = side, (overload, cut)
    return least, best


@kernel
def _grown(level: CoarseGraph, share: float, growth: int, stream: Stream) -> Indices:
    """Side 0 grows from a random vertex to its share of the mass, and from another if it must."""
    start, neighbour, weight, mass = level
    n = len(mass)
    side, gain, wanted = np.empty(n, np.uint32), np.zeros(n, np.float64), 0.0
    for v in range(n):
        side[v], wanted = 1, wanted + share * mass[v]
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            gain[v] -= weight[e]
    frontier, place = new_heap(n), np.zeros(n, np.uint32)
    seeds, used = shuffled(n, stream), 0
    for step in range(n):
        while not side[seeds[used]]:
            used += 1
        v = take(frontier, place) if size(frontier) else int64(seeds[used])
        if wanted < mass[v] / 2:
            break
        side[v], wanted = 0, wanted - mass[v]
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            u = int64(neighbour[e])
            gain[u] += 2 * weight[e]
            if side[u] and (growth == GREEDY or (growth == BREADTH_FIRST and not place[u])):
                put(frontier, place, u, gain[u] if growth == GREEDY else -1.0 * step)
    return side
