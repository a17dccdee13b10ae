"""The local-move kernel: put each vertex in the community where it adds most to the objective.

A vertex v, taken out of its community, adds (2/t)·(links(v, s) − expected(v, s)) by joining s, and
nothing by staying alone. For modularity that is (links(v, s) − (γ/2m)·k_v·d_s)/m. Among equal gains
it stays where it was; failing that it takes the community met first along its row.

Where gains need no links, the communities of `distant_labels` are tried too.
"""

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
    tally,
)
from workbench.instances.runtime.arrays import Ints, kernel


@kernel
def move_vertices(level: AggregateGraph, labels: Ints, order: Ints, visits: int) -> float:
    """Improve `labels` in place, and return the fall in `cost`, which is t times the gain.

    Every vertex is queued, in `order`; a move queues the neighbours outside the new community
    again. It ends with the queue or after `visits` visits, so n visits make one plain sweep.
    """
    n = len(labels)
    penalty, factors, sums = level.penalty, level.factors, community_factors(level, labels)
    sizes = np.zeros(n, np.int32)
    for v in range(n):
        sizes[labels[v]] += 1
    unused, spare = np.empty(n + 1, np.int32), 0
    for label in range(n):
        unused[spare] = label
        spare += sizes[label] == 0

    distant = distant_labels(level, sums)
    links, met = np.zeros(n, np.float64), np.empty(n + len(distant) + 1, np.int32)
    queue, idle = order.copy(), np.zeros(n, np.int32)
    head, waiting, gained = 0, n, 0.0
    while waiting > 0 and visits > 0:
        v = uint32(queue[np.uint64(head)])
        head = head + 1 if head + 1 < n else 0
        idle[v], waiting, visits = 1, waiting - 1, visits - 1

        count = tally(level, np.int32(v), labels, links, met, START)
        count = add_unlinked(distant, sizes, links, met, count)
        old = labels[v]
        staying = links[uint32(old)] - expected(penalty, factors, v, sums, old, True)
        new, best = old, staying + level.margin[v]
        if best < 0.0 and sizes[old] > 1:
            new, best = unused[spare - 1], 0.0
        for i in range(count):
            label = met[i]
            joining = links[uint32(label)] - expected(penalty, factors, v, sums, label, False)
            if joining > best and label != old:
                new, best = label, joining
        clear(links, met, count)
        if new == old:
            continue

        gained += 2.0 * (best - staying)
        spare -= sizes[new] == 0
        labels[v] = new
        sizes[old], sizes[new] = sizes[old] - 1, sizes[new] + 1
        add_factors(penalty, factors, v, sums, old, -1.0)
        add_factors(penalty, factors, v, sums, new, 1.0)
        unused[spare] = old
        spare += sizes[old] == 0
        for e in range(np.uint64(level.start[v]), np.uint64(level.start[v + 1])):
            u = uint32(level.neighbour[e])
            if idle[u] and labels[u] != new:
                tail = head + waiting
                queue[tail if tail < n else tail - n] = u
                idle[u], waiting = 0, waiting + 1
    return gained
