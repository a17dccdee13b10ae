"""Shrink a graph by contracting matchings, for `multilevel` and `graclus` alike.

The heavy-edge matching rates an edge by w/m_u + w/m_v, for ends of mass m, as Dhillon, Guan and
Kulis do: weight alone lets a few vertices snowball. Around a hub most vertices find no free
neighbour, so those that wanted the same one are paired with each other.
"""

from typing import Literal, NamedTuple

import numpy as np
from numba import int64, uint32

from workbench.heuristics.cuts.machinery.coarse_graph import CoarseGraph, Indices, contract
from workbench.heuristics.random_stream import Stream, uniform, visiting_order
from workbench.instances.runtime.arrays import Ints, kernel
from workbench.instances.runtime.clock import Deadline

Matching = Literal["heavy-edge", "random"]

HEAVIEST = 1.5
"""No pair outweighs the mean vertex of the coarsest level by more than this factor."""
STALLED = 0.9
"""Coarsening ends at a matching that leaves more than this share of the vertices."""
UNMATCHED = 0.25
"""If more than this share of the vertices find no neighbour, they may pair at distance two."""


class Contraction(NamedTuple):
    """A level, and for each of its vertices the vertex of the next coarser level."""

    level: CoarseGraph
    group: Indices


def coarsen(
    level: CoarseGraph,
    target: int,
    parts: int,
    matching: Matching,
    stream: Stream,
    deadline: Deadline,
) -> tuple[list[Contraction], CoarseGraph]:
    """The steps down to at most `target` vertices, and at least half that; and the last level."""
    steps: list[Contraction] = []
    heaviest = HEAVIEST * level.mass.sum() / target
    while len(level.mass) > target and not deadline.expired():
        group, count = match(level, heaviest, parts, matching == "random", stream)
        if count > STALLED * len(group):
            break
        steps.append(Contraction(level, group))
        level = contract(level, group, count)
    return steps, level


@kernel
def match(
    level: CoarseGraph, heaviest: float, parts: int, at_random: bool, stream: Stream
) -> tuple[Indices, int]:
    """The pair, or single, that each vertex is in; and the number of those."""
    start, neighbour, weight, mass = level
    n, matched = len(mass), 0
    mate, lightness = np.empty(n, np.uint32), np.empty(n, np.float64)  # 0 once it has a mate
    for v in range(n):
        mate[v], lightness[v] = v, 1 / mass[v] if mass[v] > 0 else 1.0
    order = visiting_order(n, stream)
    if not at_random:
        order = _fewest_neighbours_first(start, order)
    for i in range(n):
        v = uint32(order[i])
        if lightness[v] == 0:
            continue
        best, best_rating, room = v, 0.0, heaviest - mass[v]
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            u = neighbour[e]
            rating = uniform(stream) + 1 if at_random else weight[e] * (lightness[u] + lightness[v])
            rating *= (lightness[u] > 0) & (mass[u] <= room)
            best = u if rating > best_rating else best
            best_rating = rating if rating > best_rating else best_rating
        if best != v:
            mate[v], mate[best], lightness[v], lightness[best] = best, v, 0.0, 0.0
            matched += 2
    if n - matched > UNMATCHED * n:
        _pair_the_rest(level, heaviest, parts, mate)
    group, count = np.empty(n, np.uint32), 0
    for v in range(n):
        group[v] = count  # in case it is its own mate
        group[v] = group[mate[v]] if mate[v] < v else count
        count += mate[v] >= v
    return group, count


@kernel
def _fewest_neighbours_first(start: Indices, order: Ints) -> Ints:
    """A stable counting sort, in which all vertices of above the mean degree count as equal."""
    n = len(order)
    cap = int64(start[n]) // n + 1
    first, result = np.zeros(cap + 2, np.uint32), np.empty(n, np.int32)
    for v in range(n):
        first[min(int64(start[v + 1] - start[v]), cap) + 1] += 1
    for degree in range(cap):
        first[degree + 1] += first[degree]
    for v in order:
        degree = min(int64(start[v + 1] - start[v]), cap)
        result[first[degree]] = v
        first[degree] += 1
    return result


@kernel
def _pair_the_rest(level: CoarseGraph, heaviest: float, parts: int, mate: Indices) -> None:
    """Pair the single vertices whose heaviest edges meet, and those that have no edge.

    Of the latter, one for each part stays single: it may be a part that costs nothing.
    """
    start, neighbour, weight, mass = level
    n, spared = len(mass), 0
    waiting = np.zeros(n + 1, np.uint32)  # plus one
    for v in range(n):
        if mate[v] != v or 2 * mass[v] > heaviest:
            continue
        favourite, most = n, 0.0
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            if weight[e] > most:
                favourite, most = int64(neighbour[e]), weight[e]
        if favourite == n and spared < parts:
            spared += 1
        elif waiting[favourite]:
            u = waiting[favourite] - 1
            mate[v], mate[u], waiting[favourite] = u, v, 0
        else:
            waiting[favourite] = v + 1
