import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster.hierarchy import linkage as scipy_linkage
from scipy.spatial.distance import cdist

from workbench.heuristics.agglomerative.donetti_munoz import directions
from workbench.heuristics.agglomerative.machinery import laplacian_embedding
from workbench.heuristics.agglomerative.machinery.laplacian_embedding import embedding
from workbench.heuristics.agglomerative.machinery.linkage import MetricSpace, adjacent_linkage
from workbench.heuristics.divisive.machinery.group import group_of
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline

from oracles import from_networkx, graphs, q_of_each, resolutions
from running import run_on

METRICS = {"angle": "cosine", "euclidean": "euclidean", "manhattan": "cityblock"}


def plain_levels(graph, distances, linkage):
    """The labels after each merge, by the definition."""
    joined, labels = graph.adjacency.toarray() > 0, np.arange(graph.nodes)
    over_pairs, levels = {"complete": np.max, "single": np.min}[linkage], [labels]
    while pairs := {
        (labels[u], labels[v]) for u, v in np.argwhere(joined) if labels[u] != labels[v]
    }:
        a, b = min(pairs, key=lambda p: over_pairs(distances[labels == p[0]][:, labels == p[1]]))
        labels = np.where(labels == a, b, labels)
        levels.append(labels)
    return levels


def whole(graph, resolution=1.0):
    return group_of(Modularity.of(graph, resolution), np.arange(graph.nodes))


@settings(max_examples=60)
@given(graphs(16, least=4), resolutions, st.booleans(), st.booleans())
def test_merges_and_gains_are_those_of_the_definition(graph, resolution, manhattan, complete):
    graph = graph.subgraph(
        np.flatnonzero(graph.components() == graph.components()[graph.linked_vertices()[0]])
    )
    points = np.random.default_rng(graph.edges).normal(size=(graph.nodes, 3))
    group = whole(graph, resolution)
    merges, gains = adjacent_linkage(group, MetricSpace(points, manhattan, complete), Deadline())
    distances = cdist(points, points, "cityblock" if manhattan else "euclidean")
    levels = plain_levels(graph, distances, "complete" if complete else "single")
    dendrogram = Dendrogram(np.arange(graph.nodes), merges)
    assert [dendrogram.cut(k) for k in range(graph.nodes, 0, -1)] == list(map(Partition, levels))
    recomputed = np.diff(q_of_each(graph, levels, resolution))
    assert 2 * gains / group.total**2 == pytest.approx(recomputed, abs=1e-12)


@pytest.mark.parametrize("linkage", ["complete", "single"])
def test_on_a_complete_graph_the_merges_are_scipys(linkage):
    points = np.random.default_rng(0).normal(size=(300, 4))
    space = MetricSpace(points, False, linkage == "complete")
    merges, _ = adjacent_linkage(whole(from_networkx(nx.complete_graph(300))), space, Deadline())
    assert np.array_equal(np.sort(merges), scipy_linkage(points, linkage)[:, :2])


@pytest.mark.parametrize("linkage", ["complete", "single"])
@pytest.mark.parametrize("distance", METRICS)
def test_the_answer_is_the_best_level_of_the_best_dimension(linkage, distance):
    tails, heads, _ = from_networkx(nx.karate_club_graph()).edge_list()
    graph = Graph.from_edges(34, tails, heads, np.random.default_rng(0).uniform(1, 2, 78))
    matrix = graph.adjacency.toarray()
    vectors = np.linalg.eigh(np.diag(matrix.sum(axis=1)) - matrix)[1]
    best = max(
        q_of_each(graph, plain_levels(graph, cdist(x, x, METRICS[distance]), linkage)).max()
        for x in (vectors[:, 1 : count + 1] for count in range(1, 6))
    )
    options = {"dimensions": 5, "linkage": linkage, "distance": distance}
    assert run_on("donetti-munoz", graph, options=options).q == pytest.approx(best)


@pytest.mark.parametrize(
    "network",
    [
        nx.cycle_graph(90),
        nx.hypercube_graph(7),
        nx.grid_2d_graph(10, 10),
        nx.les_miserables_graph(),
    ],
)
def test_sparse_and_dense_give_the_same_points_even_for_repeated_eigenvalues(network, monkeypatch):
    adjacency = from_networkx(network).adjacency
    dense = embedding(adjacency, 5, Deadline())
    monkeypatch.setattr(laplacian_embedding, "LARGEST_DENSE", 0)
    iterated = embedding(adjacency, 5, Deadline())
    assert iterated * np.sign((iterated * dense).sum(axis=0)) == pytest.approx(dense, abs=1e-8)


@pytest.mark.parametrize(
    ("network", "value"), [(nx.star_graph(500), 1), (nx.complete_graph(410), 410)]
)
def test_an_eigenvalue_may_have_more_copies_than_the_block_has_vectors(network, value):
    vectors = embedding(from_networkx(network).adjacency, 4, Deadline())
    assert nx.laplacian_matrix(network) @ vectors == pytest.approx(value * vectors, abs=1e-8)
    assert vectors.T @ vectors == pytest.approx(np.eye(4))


def test_the_origin_is_at_a_right_angle_to_every_direction():
    unit = directions(np.array([[2.0], [-3.0], [1e-15]]))
    assert unit @ unit.T == pytest.approx(np.array([[1, -1, 0], [-1, 1, 0], [0, 0, 1]]))


def test_each_component_gets_its_own_level():
    parts = [nx.ring_of_cliques(3, 6), nx.path_graph(2), nx.ring_of_cliques(4, 5)]
    result = run_on("donetti-munoz", from_networkx(nx.disjoint_union_all(parts)))
    assert sorted(result.partition.sizes()) == [2, 5, 5, 5, 5, 6, 6, 6]
    assert (result.dendrogram.coarsest, result.dendrogram.finest) == (3, 40)


def test_no_dimensions_are_refused():
    with pytest.raises(InputError, match="at least 1"):
        run_on("donetti-munoz", from_networkx(nx.path_graph(4)), options={"dimensions": 0})
