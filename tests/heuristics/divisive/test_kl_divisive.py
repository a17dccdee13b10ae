import networkx as nx
import numpy as np
from hypothesis import given, settings

from workbench.instances.partition import Partition

from oracles import from_networkx, graphs, q_of_each, resolutions
from running import run_on


@settings(max_examples=40)
@given(graphs(16), resolutions)
def test_no_single_move_improves_a_split_that_was_made(graph, resolution):
    dendrogram = run_on("kl-divisive", graph, resolution=resolution).dendrogram
    for count in range(dendrogram.coarsest, dendrogram.finest):
        before, after = dendrogram.cut(count).labels, dendrogram.cut(count + 1).labels
        parent = next(c for c in range(count) if len(set(after[before == c])) == 2)
        both = sum(set(after[before == parent]))
        moved = [
            np.where(np.arange(graph.nodes) == vertex, both - after, after)
            for vertex in np.flatnonzero(before == parent)
        ]
        made, *others = q_of_each(graph, [after, before, *moved], resolution)
        assert made >= max(others) - 1e-11


def test_a_ring_of_four_cliques_falls_into_them():
    graph = from_networkx(nx.ring_of_cliques(4, 6))
    for seed in range(5):
        found = run_on("kl-divisive", graph, seed=seed)
        assert found.partition == Partition(np.array(graph.names) // 6)
