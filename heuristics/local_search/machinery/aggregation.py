"""Contract groups of vertices, so that moving one vertex moves a whole group."""

import numpy as np

from workbench.heuristics.local_search.machinery.aggregate_graph import START, AggregateGraph, tally
from workbench.instances.runtime.arrays import Ints, kernel


@kernel
def aggregate(level: AggregateGraph, groups: Ints, count: int) -> AggregateGraph:
    """The level with a vertex for each group below `count`. Group `count` itself is left out."""
    # Linked lists of members. Vertex numbers are stored plus one, so that zero ends a list.
    first, following = np.zeros(count + 1, np.int32), np.empty(len(groups), np.int32)
    entries = 0
    for v in range(len(groups) - 1, -1, -1):
        following[v], first[groups[v]] = first[groups[v]], v + 1
        entries += (level.start[v + 1] - level.start[v]) * (groups[v] < count)

    start, margin = np.zeros(count + 1, np.int64), np.zeros(count, np.float64)
    factors = np.zeros((count, len(level.penalty)), np.float64)
    neighbour, weight = np.empty(entries, np.int32), np.empty(entries, np.float64)
    links, met = np.zeros(count + 1, np.float64), np.empty(entries + 1, np.int32)
    end = 0
    for group in range(count):
        found, v = START, first[group] - 1
        while v >= 0:
            found = tally(level, np.int32(v), groups, links, met, found)
            margin[group] += level.margin[v]
            for c in range(len(level.penalty)):
                factors[group, c] += level.factors[v, c]
            v = following[v] - 1
        for i in range(found):
            other = np.uint32(met[i])
            if other != group and other != count and links[other] != 0.0:
                neighbour[end], weight[end] = other, links[other]
                end += 1
            links[other] = 0.0
        start[group + 1] = end
    return AggregateGraph(
        start, neighbour[:end], weight[:end], factors, margin, level.penalty, level.gains_need_links
    )


@kernel
def group_labels(labels: Ints, groups: Ints, count: int) -> Ints:
    """The label of each group, where no group straddles two and the labels are renumbered."""
    grouped = np.empty(count, np.int32)
    for v in range(len(labels)):
        grouped[groups[v]] = labels[v]
    return grouped


@kernel
def common_pieces(level: AggregateGraph, one: Ints, other: Ints) -> tuple[Ints, int]:
    """The largest connected sets that both labelings keep together, and their number."""
    n = len(one)
    pieces, stack = np.empty(n, np.int32), np.empty(n, np.int32)
    seen = np.zeros(n, np.int32)
    count = 0
    for root in range(n):
        if seen[root]:
            continue
        seen[root], stack[0], height = 1, root, 1
        while height > 0:
            height -= 1
            v = stack[height]
            pieces[v] = count
            for e in range(level.start[v], level.start[v + 1]):
                u = np.uint32(level.neighbour[e])
                if not seen[u] and one[u] == one[v] and other[u] == other[v]:
                    seen[u], stack[height] = 1, u
                    height += 1
        count += 1
    return pieces, count
