"""The vertex with the highest `base + slope·T`, while T and a few bases change at each step.

The vertices are the leaves of a tournament on base, in order of slope. A subtree of one slope, such
as the vertices of one degree, is settled by its winner. Any other is searched only if its highest
base and most favourable slope together could win, which stays fast when no two degrees are equal.
"""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel


class Tournament(NamedTuple):
    """Node i has children 2i and 2i + 1. Vertex n stands for none, and has a base of −∞."""

    base: Floats
    slope: Floats
    leaf: Ints  # the node of each vertex
    winner: Ints  # of each node: the highest base below it, and among equals the lowest vertex
    least_slope: Floats
    most_slope: Floats


@kernel
def new_tournament(base: Floats, slope: Floats, by_slope: Ints) -> Tournament:
    """Over the vertices in the order `by_slope`."""
    n, leaves = len(slope), 1
    while leaves < n:
        leaves *= 2
    leaf, winner = np.empty(n, dtype=np.int64), np.full(2 * leaves, n)
    least, most = np.full(2 * leaves, np.inf), np.full(2 * leaves, -np.inf)
    for place, vertex in enumerate(by_slope):
        leaf[vertex] = node = leaves + place
        winner[node], least[node], most[node] = vertex, slope[vertex], slope[vertex]
    for node in range(leaves - 1, 0, -1):
        winner[node] = _better(base, winner[2 * node], winner[2 * node + 1])
        least[node], most[node] = least[2 * node], max(most[2 * node], most[2 * node + 1])
    return Tournament(base, slope, leaf, winner, least, most)


@kernel
def _better(base: Floats, one: int, other: int) -> int:
    return one if base[one] > base[other] or (base[one] == base[other] and one < other) else other


@kernel
def replay(base: Floats, winner: Ints, node: int, vertex: int) -> None:
    """Mend the nodes above a vertex whose base has changed."""
    while node > 1:
        node //= 2
        before = winner[node]
        winner[node] = _better(base, winner[2 * node], winner[2 * node + 1])
        if before == winner[node] != vertex:
            return


@kernel
def best_move(tournament: Tournament, imbalance: float, stack: Ints) -> tuple[int, float, int]:
    """The unmoved vertex of highest gain, the lowest among equals; its gain; the nodes visited."""
    base, slope, _, winner, least, most = tournament
    favourable, likelier = (most, 1) if imbalance > 0 else (least, 0)
    best, best_gain, visited = len(slope), -np.inf, 0
    stack[0], depth = 1, 1
    while depth:
        depth, visited = depth - 1, visited + 1
        node = stack[depth]
        vertex = winner[node]
        if base[vertex] == -np.inf or base[vertex] + favourable[node] * imbalance < best_gain:
            continue
        gain = base[vertex] + slope[vertex] * imbalance
        if gain > best_gain or (gain == best_gain and vertex < best):
            best, best_gain = vertex, gain
        if least[node] < most[node] and imbalance != 0:
            stack[depth], stack[depth + 1] = 2 * node + 1 - likelier, 2 * node + likelier
            depth += 2
    return best, best_gain, visited
