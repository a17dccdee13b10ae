import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from workbench.heuristics.divisive.machinery.betweenness import all_edges, compute_betweenness
from workbench.instances.errors import TooLargeError
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline

from oracles import from_networkx, graphs, to_igraph
from running import run_on


@given(graphs(40))
def test_betweenness_is_that_of_igraph(graph):
    remains, search = all_edges(graph.rows)
    for component in Partition(graph.components()).groups():
        assert compute_betweenness(remains, search, component, Deadline())
    tails = np.repeat(np.arange(graph.nodes), np.diff(graph.rows.start))
    ours = remains.betweenness[tails <= graph.rows.neighbour]
    assert ours == pytest.approx(to_igraph(graph).edge_betweenness())


@given(graphs(16))
def test_the_levels_are_those_of_the_definition(graph):
    network = to_igraph(graph)
    network.delete_edges([edge for edge in network.es if edge.is_loop()])
    dendrogram = run_on("girvan-newman", graph).dendrogram
    while network.ecount():
        scores = np.array(network.edge_betweenness()) / network.es["weight"]
        network.delete_edges(int(np.argmax(scores >= scores.max() * (1 - 1e-11))))
        level = Partition(network.connected_components().membership)
        assert dendrogram.cut(level.count) == level
    assert dendrogram.finest == graph.nodes


def test_a_graph_with_too_many_shortest_paths_to_count_is_refused():
    hubs = 3 * np.arange(1030)  # a chain of diamonds, each of which doubles the paths
    tails, heads = [hubs, hubs, hubs + 1, hubs + 2], [hubs + 1, hubs + 2, hubs + 3, hubs + 3]
    graph = Graph.from_edges(3091, np.concatenate(tails), np.concatenate(heads))
    with pytest.raises(TooLargeError, match="shortest paths"):
        run_on("girvan-newman", graph)


def test_a_ring_is_cut_first_at_its_first_edge():
    dendrogram = run_on("girvan-newman", from_networkx(nx.cycle_graph(6))).dendrogram
    assert dendrogram.cut(2) == Partition([0, 1, 1, 1, 0, 0])
