"""A graph without its weights and loops, which is all that most analyses look at."""

import numpy as np
from scipy import sparse

from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Floats, Ints


def link_list(graph: Graph) -> tuple[Ints, Ints, Floats]:
    """`Graph.edge_list` without the loops."""
    tails, heads, weights = graph.edge_list()
    link = tails != heads
    return tails[link], heads[link], weights[link]


def link_matrix(graph: Graph, size: int = 0) -> sparse.csr_array:
    """A 1 for each pair of neighbours, with isolated vertices added to make up `size`."""
    tails, heads, _ = link_list(graph)
    ends = np.r_[tails, heads], np.r_[heads, tails]
    shape = (max(size, graph.nodes),) * 2
    return sparse.csr_array((np.ones(2 * len(tails), dtype=np.int32), ends), shape)
