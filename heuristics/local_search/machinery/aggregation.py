"""Contract groups of vertices, so that moving one vertex moves a whole group."""

from typing import Any

import numpy as np

from workbench.heuristics.local_search.machinery.aggregate_graph import (
    START,
    AggregateGraph,
    SparseFactors,
    tally,
)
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
    factors = _summed_factors(level, first[:count], following)
    neighbour, weight = np.empty(entries, np.int32), np.empty(entries, np.float64)
    links, met = np.zeros(count + 1, np.float64), np.empty(entries + 1, np.int32)
    end = 0
    for group in range(count):
        found, v = START, first[group] - 1
        while v >= 0:
            found = tally(level, np.int32(v), groups, links, met, found)
            margin[group] += level.margin[v]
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
def _summed_factors(level: AggregateGraph, first: Ints, following: Ints) -> Any:
    """A row for each linked list of members, in the form that the level has."""
    penalty, rows, count = level.penalty, level.factors, len(first)
    if isinstance(penalty, tuple):
        factors = np.zeros((count, len(penalty)), np.float64)
        for group in range(count):
            v = first[group] - 1
            while v >= 0:
                for c in range(len(penalty)):
                    factors[group, c] += rows[v, c]
                v = following[v] - 1
        return factors
    start, column = np.zeros(count + 1, np.int64), np.empty(len(rows.column), np.int32)
    value, end = np.zeros(len(rows.column), np.float64), 0
    after = np.zeros(len(penalty), np.int64)  # one past the latest entry of each column
    for group in range(count):
        v = first[group] - 1
        while v >= 0:
            for e in range(rows.start[v], rows.start[v + 1]):
                c = rows.column[e]
                if after[c] <= start[group]:
                    column[end], after[c], end = c, end + 1, end + 1
                value[after[c] - 1] += rows.value[e]
            v = following[v] - 1
        start[group + 1] = end
    return SparseFactors(start, column[:end], value[:end])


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
