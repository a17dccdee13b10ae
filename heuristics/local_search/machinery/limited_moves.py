"""Local moves that pay a price for breaking limits on the size and the number of communities.

The *violation* of a partition is the number of vertices by which its communities are too large or
too small, plus `count_weight` for each community too many or too few. A move is made if it raises
the objective by more than `price` times the violation that it adds. At a low price the objective
rules, and at one above all that there is to gain, no move adds violation.
"""

from typing import NamedTuple

import numpy as np

from workbench.heuristics.local_search.machinery.aggregate_graph import (
    START,
    AggregateGraph,
    add_factors,
    clear,
    community_factors,
    expected,
    tally,
)
from workbench.heuristics.random_stream import Stream, uniform
from workbench.instances.runtime.arrays import Ints, kernel

MOST_VISITS = 50
"""For each vertex. It bounds one call, which otherwise ends when no vertex can gain."""
SAMPLED = 32
"""A vertex that looks beyond its neighbours tries the communities of this many vertices."""


class CompiledLimits(NamedTuple):
    """The limits as numbers, where those that are not set are 1 or the number of vertices."""

    min_size: int
    max_size: int
    min_count: int
    max_count: int
    count_weight: int  # so high that mending the count always outweighs what it does to the sizes
    connected: bool
    distant: bool  # whether a vertex looks beyond its neighbours


@kernel
def misfit(limits: CompiledLimits, size: int) -> int:
    """The violation of one community. An empty one is none."""
    return (size > 0) * (max(size - limits.max_size, 0) + max(limits.min_size - size, 0))


@kernel
def miscount(limits: CompiledLimits, count: int) -> int:
    """The violation of a number of communities."""
    excess = max(count - limits.max_count, 0) + max(limits.min_count - count, 0)
    return limits.count_weight * excess


@kernel
def violation(limits: CompiledLimits, mass: Ints, labels: Ints) -> int:
    """That of a partition, in which vertex v stands for `mass[v]` of the graph's."""
    sizes, total, count = community_sizes(mass, labels), 0, 0
    for size in sizes:
        total += misfit(limits, size)
        count += size > 0
    return total + miscount(limits, count)


@kernel
def move_at_price(
    level: AggregateGraph,
    edges: AggregateGraph,
    mass: Ints,
    labels: Ints,
    order: Ints,
    limits: CompiledLimits,
    price: float,
    stream: Stream,
) -> int:
    """Improve `labels` in place, with the queue of `move_vertices`. Returns the number of moves.

    Communities that must be connected stay so, along `edges`.
    """
    n, penalty, factors = len(labels), level.penalty, level.factors
    sums, sizes = community_factors(level, labels), community_sizes(mass, labels)
    unused, spare = np.empty(n + 1, np.int32), 0
    for label in range(n):
        unused[spare] = label
        spare += sizes[label] == 0
    room = 2 * n + SAMPLED + 2
    links, met = np.zeros(n, np.float64), np.empty(room, np.int32)
    touching, choices = np.zeros(n, np.float64), np.empty(room, np.int32)
    seen, stack = np.zeros(n, np.int64), np.empty(n, np.int32)
    queue, idle = order.copy(), np.zeros(n, np.int32)
    head, waiting, moves, visits = 0, n, 0, MOST_VISITS * n
    while waiting > 0 and visits > 0:
        v = queue[head]
        head = head + 1 if head + 1 < n else 0
        idle[v], waiting, visits = 1, waiting - 1, visits - 1
        old, count = labels[v], n - spare
        linked = tally(level, v, labels, links, met, START)
        options = tally(edges, v, labels, touching, choices, START) if limits.connected else START
        clear(touching, choices, options)
        if not limits.connected:
            for i in range(linked):
                choices[i] = met[i]
            options = linked
            for i in range(min(n, SAMPLED) * limits.distant):
                choices[options] = labels[i if n <= SAMPLED else int(uniform(stream) * n)]
                options += 1
        if sizes[old] > mass[v]:
            choices[options] = unused[spare - 1]
            options += 1

        staying = links[old] - expected(penalty, factors, v, sums, old, True)
        relief = misfit(limits, sizes[old]) - misfit(limits, sizes[old] - mass[v])
        relief += miscount(limits, count)
        others = count - (sizes[old] == mass[v])
        new, best = old, level.margin[v]
        for i in range(options):
            label = choices[i]
            added = misfit(limits, sizes[label] + mass[v]) - misfit(limits, sizes[label]) - relief
            added += miscount(limits, others + (sizes[label] == 0))
            joining = links[label] - expected(penalty, factors, v, sums, label, False)
            gain = joining - staying - price * added
            if gain > best and label != old:
                new, best = label, gain
        clear(links, met, linked)
        if new == old or (limits.connected and _is_cut(edges, labels, v, seen, stack, visits + 1)):
            continue

        moves += 1
        spare -= sizes[new] == 0
        labels[v] = new
        sizes[old], sizes[new] = sizes[old] - mass[v], sizes[new] + mass[v]
        add_factors(penalty, factors, v, sums, old, -1.0)
        add_factors(penalty, factors, v, sums, new, 1.0)
        unused[spare] = old
        spare += sizes[old] == 0
        for e in range(level.start[v], level.start[v + 1]):
            u = level.neighbour[e]
            if idle[u]:  # also in the new community, which may now have to shed a vertex
                tail = head + waiting
                queue[tail if tail < n else tail - n] = u
                idle[u], waiting = 0, waiting + 1
    return moves


@kernel
def community_sizes(mass: Ints, labels: Ints) -> Ints:
    """The mass of each label, used or not."""
    sizes = np.zeros(len(labels), np.int64)
    for v in range(len(labels)):
        sizes[labels[v]] += mass[v]
    return sizes


@kernel
def _is_cut(
    edges: AggregateGraph, labels: Ints, v: int, seen: Ints, found: Ints, stamp: int
) -> bool:
    """Whether v's community falls apart without it. `stamp` is new at each call, and above 0.

    A search from one of its neighbours there ends as soon as it has met all the others.
    """
    wanted, end = 0, 0
    for e in range(edges.start[v], edges.start[v + 1]):
        u = edges.neighbour[e]
        if u != v and labels[u] == labels[v]:
            seen[u], found[0], wanted = -stamp, u, wanted + 1
    if wanted > 0:
        seen[v], seen[found[0]], wanted, end = stamp, stamp, wanted - 1, 1
    place = 0
    while place < end and wanted > 0:
        for e in range(edges.start[found[place]], edges.start[found[place] + 1]):
            u = edges.neighbour[e]
            if labels[u] == labels[v] and seen[u] != stamp:
                wanted -= seen[u] == -stamp
                seen[u], found[end] = stamp, u
                end += 1
        place += 1
    return wanted > 0
