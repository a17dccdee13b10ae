"""Local moves, and the levels of Louvain and Leiden, for a sum over communities.

A level is an `AggregateGraph` without loops, whose factors are each vertex's size, its degree, and
its weight to any vertices that the level leaves out. Moving v, with the weight k to other vertices,
into a community to which it has the links l, raises that community's cut by k − 2·l. The gain is
the change in the two communities' terms, and in the term of the total cut.

The weights are the objective's coarse part, so no sum drifts.
"""

import numpy as np
from numba import njit
from scipy import sparse

from workbench.heuristics.local_search.machinery.aggregate_graph import (
    START,
    AggregateGraph,
    clear,
    community_factors,
    compose,
    renumber,
    singletons,
    tally,
)
from workbench.heuristics.local_search.machinery.aggregation import aggregate, group_labels
from workbench.heuristics.local_search.machinery.regions import choose_region, shake
from workbench.heuristics.random_stream import Stream, shuffled, uniform
from workbench.instances.objectives.communities import CommunityObjective
from workbench.instances.objectives.compiled_terms import (
    MAP_EQUATION,
    Terms,
    community_term,
    shared_term,
)
from workbench.instances.objectives.pairs import as_rows
from workbench.instances.runtime.arrays import Floats, Ints, kernel

ROUNDING = 1e-12
"""A gain must exceed this share of the terms that it changes."""
SHAKEN, CLIMBS = 0.6, 2
"""The share of the regions that are shaken and not seeded, and the most climbs in each."""
SWEEPS = 10
"""The most visits to a level, for each of its vertices."""

Tables = tuple[Floats, Floats, Floats]
"""For each label: the sums of its factors, its cut and its term."""


def community_level(objective: CommunityObjective) -> AggregateGraph:
    """The graph itself."""
    links, n = objective.exact_parts[0], objective.nodes
    rows = as_rows(links - sparse.diags_array(links.diagonal()), links.sum(axis=1))
    factors = np.column_stack((np.ones(n), rows.degree, np.zeros(n)))
    return AggregateGraph(*rows[:3], factors, np.zeros(n), (0.0, 0.0, 0.0), False)


@kernel
def rise(
    level: AggregateGraph, labels: Ints, owner: Ints, terms: Terms, stream: Stream, refines: bool
) -> tuple[AggregateGraph, Ints, Ints, float, bool]:
    """Move vertices and contract them, which is one level of what `leiden.climb` does.

    Leiden contracts the parts that one sweep makes within each community, and Louvain the whole.
    """
    n = len(labels)
    gained = _move(level, labels, np.zeros(n, np.int32), SWEEPS * n, terms, stream)
    communities = renumber(labels)
    if communities == n:
        return level, labels, owner, gained, True
    parts = singletons(n)
    if refines:
        _move(level, parts, labels, n, terms, stream)
    count = renumber(parts)
    if count == n:
        parts, count = labels, communities
    above = aggregate(level, parts, count)
    return above, group_labels(labels, parts, count), compose(parts, owner), gained, False


@kernel
def search_regions(
    level: AggregateGraph, labels: Ints, terms: Terms, stream: Stream, work: int
) -> None:
    """As in `regions`: shake a few adjacent communities, climb again, and keep what is no worse.

    It ends when about `work` entries have been in a region.
    """
    n, total_cut = len(labels), _total_cut(level, labels)
    refines = n > 0  # for a literal True, Numba would compile `rise` a second time
    while work > 0:
        places, members = choose_region(level, labels, stream)
        size = len(members)
        region, old = aggregate(level, places, size), compose(labels, members)
        work -= len(region.weight) + 1 + n // 16
        for i in range(size):
            for e in range(level.start[members[i]], level.start[members[i] + 1]):
                region.factors[i, 2] += level.weight[e] * (places[level.neighbour[e]] == size)
        renumber(old)
        local = Terms(
            terms.formula, terms.total, terms.address, total_cut - _total_cut(region, old)
        )
        new = shake(old, stream) if uniform(stream) < SHAKEN else _seeded(region, old, stream)
        for _ in range(CLIMBS):
            top, owner, gained, done = region, singletons(size), 0.0, False
            while not done:
                top, new, owner, gain, done = rise(top, new, owner, local, stream, refines)
                gained += gain
            new = compose(new, owner)
            if gained == 0:
                break
        if level_merit(region, new, local) >= level_merit(region, old, local):
            for i in range(size):
                labels[members[i]] = n + new[i]
            renumber(labels)
            total_cut = local.other_cut + _total_cut(region, new)


@kernel
def _seeded(level: AggregateGraph, labels: Ints, stream: Stream) -> Ints:
    """With a new community of a random vertex and its neighbours, which no single move starts."""
    seeded, v = labels.copy(), int(uniform(stream) * len(labels))
    seeded[v] = len(labels)
    for e in range(level.start[v], level.start[v + 1]):
        seeded[level.neighbour[e]] = len(labels)
    renumber(seeded)
    return seeded


@kernel
def _total_cut(level: AggregateGraph, labels: Ints) -> float:
    total = 0.0
    for cut in _cuts(level, labels):
        total += cut
    return total


@kernel
def level_merit(level: AggregateGraph, labels: Ints, terms: Terms) -> float:
    """The merit of these labels, a constant aside."""
    sums, cut = community_factors(level, labels), _cuts(level, labels)
    merit = shared_term(terms, _total_cut(level, labels))
    for label in range(len(labels)):
        merit += community_term(terms, sums[label, 0], cut[label], sums[label, 1])
    return merit


@kernel
def _cuts(level: AggregateGraph, labels: Ints) -> Floats:
    cut = np.zeros(len(labels))
    for v in range(len(labels)):
        cut[labels[v]] += level.factors[v, 2]
        for e in range(level.start[v], level.start[v + 1]):
            cut[labels[v]] += level.weight[e] * (labels[level.neighbour[e]] != labels[v])
    return cut


@kernel
def best_move(
    level: AggregateGraph, labels: Ints, vertices: Ints, targets: Ints, terms: Terms
) -> tuple[int, int, float]:
    """Which of the vertices should move to which target, even at a loss, and the gain.

    The vertex is −1 if there is no move.
    """
    tables = _tables(level, labels, terms)
    links, met = np.zeros(len(labels)), np.empty(len(labels) + 3, np.int32)
    best, total_cut = (-1, -1, -np.inf), tables[1].sum()
    for v in vertices:
        count, k = tally(level, v, labels, links, met, START), 0.0
        for i in range(count):
            k += links[met[i]]
        mover = labels[v], level.factors[v, 0], level.factors[v, 1], k
        new, gain, _, _ = _best_target(
            terms, tables, total_cut, mover, links, targets, len(targets)
        )
        if gain > best[2]:
            best = int(v), int(new), gain
        clear(links, met, count)
    return best


@kernel
def _tables(level: AggregateGraph, labels: Ints, terms: Terms) -> Tables:
    sums, cut, merit = community_factors(level, labels), _cuts(level, labels), np.empty(len(labels))
    for label in range(len(labels)):
        merit[label] = community_term(terms, sums[label, 0], cut[label], sums[label, 1])
    return sums, cut, merit


@njit(forceinline=True)
def _best_target(
    terms: Terms,
    tables: Tables,
    total_cut: float,
    mover: tuple[int, float, float, float],
    links: Floats,
    targets: Ints,
    count: int,
) -> tuple[int, float, float, float]:
    """The best of the first `count` targets for a vertex with this label, size, degree and k.

    Also returns the gain, which is −∞ if there is no move, and the two communities' new terms.
    """
    (sums, cut, merit), (old, size, degree, k) = tables, mover
    left_cut, shared = cut[old] - k + 2 * links[old], shared_term(terms, total_cut)
    left = community_term(terms, sums[old, 0] - size, left_cut, sums[old, 1] - degree)
    best = old, -np.inf, left, 0.0
    for i in range(count):
        new = targets[i]
        if new != old and sums[new, 0] + sums[old, 0] > size:
            its_cut = cut[new] + k - 2 * links[new]
            joined = community_term(terms, sums[new, 0] + size, its_cut, sums[new, 1] + degree)
            gain = (joined - merit[new]) + (left - merit[old])
            gain += shared_term(terms, total_cut + 2 * (links[old] - links[new])) - shared
            if gain > best[1]:
                best = new, gain, left, joined
    return best


@kernel
def _move(
    level: AggregateGraph, labels: Ints, region: Ints, visits: int, terms: Terms, stream: Stream
) -> float:
    """Improve `labels` in place, with no community across two regions, and return the gain.

    The vertices are queued as in `move_vertices`. Each tries its neighbours' communities, a new one
    and, since a gain may need no link, that of a random vertex.
    """
    n = len(labels)
    sums, cut, merit = tables = _tables(level, labels, terms)
    unused, region_of = np.empty(n + 1, np.int32), np.zeros(n, np.int32)
    spare, total_cut = 0, 0.0
    for i in range(n):
        unused[spare], region_of[labels[i]] = i, region[i]
        spare, total_cut = spare + (sums[i, 0] == 0), total_cut + cut[i]

    links, met, targets = np.zeros(n), np.empty(n + 3, np.int32), np.empty(n + 3, np.int32)
    queue, idle = shuffled(n, stream), np.zeros(n, np.int32)
    head, waiting, gained = 0, n, 0.0
    while waiting > 0 and visits > 0:
        v, head = queue[head], (head + 1) % n
        idle[v], waiting, visits = 1, waiting - 1, visits - 1
        old, size, degree = labels[v], level.factors[v, 0], level.factors[v, 1]
        k = level.factors[v, 2]
        count = tally(level, v, labels, links, met, START)
        for i in range(count):
            k += links[met[i]]
        if terms.formula != MAP_EQUATION:
            met[count], count = labels[int(uniform(stream) * n)], count + 1
        if sums[old, 0] > size:
            region_of[unused[spare - 1]] = region[v]
            met[count], count = unused[spare - 1], count + 1

        allowed, mover = 0, (old, size, degree, k)
        for i in range(count):
            targets[allowed] = met[i]
            allowed += region_of[met[i]] == region[v]
        new, best, left, joined = _best_target(
            terms, tables, total_cut, mover, links, targets, allowed
        )
        to_old, to_new = links[old], links[new]
        clear(links, met, count)
        if best <= 0 or best <= ROUNDING * (
            abs(joined) + abs(left) + abs(shared_term(terms, total_cut))
        ):
            continue

        gained, total_cut = gained + best, total_cut + 2 * (to_old - to_new)
        spare -= sums[new, 0] == 0
        labels[v], merit[old], merit[new] = new, left, joined
        cut[old], cut[new] = cut[old] - k + 2 * to_old, cut[new] + k - 2 * to_new
        for c in range(2):
            sums[old, c] -= level.factors[v, c]
            sums[new, c] += level.factors[v, c]
        unused[spare] = old
        spare += sums[old, 0] == 0
        for e in range(level.start[v], level.start[v + 1]):
            u = level.neighbour[e]
            if idle[u] and labels[u] != new:
                queue[(head + waiting) % n], idle[u], waiting = u, 0, waiting + 1
    return gained
