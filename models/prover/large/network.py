"""The graph with its edges numbered and its weights in the units of Q."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.instances.runtime.arrays import Floats, Ints, Rows, kernel

Indices = NDArray[np.uint32]
"""Unsigned, because Numba then skips the test for a negative index in the inner loops."""


class Network(NamedTuple):
    """The graph's rows and edges, both without the loops, which no partition cuts."""

    start: Ints  # int64
    neighbour: Indices
    edge: Indices  # the number of each entry's edge
    tail: Ints
    head: Ints
    capacity: Floats  # an edge's weight over m
    share: Floats  # a vertex's degree over 2m


def network_of(rows: Rows) -> Network:
    """Number the edges, and scale the weights."""
    n = len(rows.degree)
    tails = np.repeat(np.arange(n, dtype=np.int32), np.diff(rows.start))
    proper, upper = tails != rows.neighbour, tails < rows.neighbour
    start = rows.start - np.searchsorted(tails[~proper], np.arange(n + 1))
    neighbour, total = rows.neighbour[proper].astype(np.uint32), rows.degree.sum()
    return Network(
        start,
        neighbour,
        _edge_numbers(start, neighbour),
        tails[upper],
        rows.neighbour[upper],
        2 * rows.weight[upper] / total,
        rows.degree / total,
    )


@kernel
def _edge_numbers(start: Ints, neighbour: Indices) -> Indices:
    edge = np.empty(len(neighbour), np.uint32)
    unnumbered, count = start.copy(), 0
    for v in range(len(start) - 1):
        for p in range(unnumbered[v], start[v + 1]):
            u = neighbour[p]
            edge[p] = edge[unnumbered[u]] = count  # rows ascend, so v is u's next entry
            unnumbered[u] += 1
            count += 1
    return edge
