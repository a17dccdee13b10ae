import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.heuristics.agglomerative.msg import multistep_merges
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity, modularity
from workbench.instances.runtime.clock import Deadline

from oracles import from_networkx, graphs, needs_networks, resolutions
from running import run_on


def plain_rounds(graph, classes, resolution):
    """Sort all the gaining pairs in every round. A community is named by its lowest vertex."""
    between = graph.standard_matrix().toarray()
    degree, total = graph.rows.degree.copy(), graph.rows.degree.sum()
    node, merges = list(range(graph.nodes)), []
    while (gains := np.triu(total * between - resolution * np.outer(degree, degree), 1)).max() > 0:
        least, touched = np.unique(gains[gains > 0])[-classes:][0], set()
        for _, i, j in sorted((-gains[i, j], i, j) for i, j in np.argwhere(gains >= least)):
            if touched.isdisjoint({i, j}):
                touched |= {i, j}
                between[i] += between[j]
                between[:, i] += between[:, j]
                between[j] = between[:, j] = 0
                degree[i] += degree[j]
                merges.append(sorted([node[i], node[j]]))
                node[i] = graph.nodes + len(merges) - 1
    return merges


@given(graphs(30), st.sampled_from([1, 2, 5, 1000]), resolutions)
def test_merges_and_gains_are_those_of_the_definition(graph, classes, resolution):
    merges, gains = multistep_merges(Modularity.of(graph, resolution), classes, Deadline())
    assert merges.tolist() == plain_rounds(graph, classes, resolution)
    dendrogram = Dendrogram(np.arange(graph.nodes), merges)
    counts = range(graph.nodes, dendrogram.coarsest - 1, -1)
    levels = [modularity(graph, dendrogram.cut(count), resolution) for count in counts]
    assert gains == pytest.approx(np.diff(levels), abs=1e-12)


@pytest.mark.parametrize("classes", [1, 7])
@pytest.mark.parametrize(
    "network",
    [nx.star_graph(60), nx.grid_2d_graph(12, 12), nx.barabasi_albert_graph(200, 3, seed=1)],
    ids=["star", "grid", "hubs"],
)
def test_rounds_full_of_ties_are_those_of_the_definition(network, classes):
    graph = from_networkx(network)
    merges, _ = multistep_merges(Modularity.of(graph, 1.0), classes, Deadline())
    assert merges.tolist() == plain_rounds(graph, classes, 1.0)


@pytest.mark.parametrize(
    ("network", "classes", "published"),
    [
        ("karate", 3, 0.398),
        pytest.param("jazz", 566, 0.445, marks=needs_networks),
        pytest.param("email", 56, 0.575, marks=needs_networks),
    ],
)
def test_the_vertex_mover_gives_the_q_of_schuetz_and_caflisch(network, classes, published):
    graph = load(network)
    result = run_on("msg", graph, options={"l": classes, "mover": True})
    assert round(result.q, 3) == published
    assert result.partition == run_on("msg+moves", graph, options={"l": classes}).partition


def test_a_round_needs_a_class():
    with pytest.raises(InputError, match="l must be at least 1"):
        run_on("msg", load("karate"), options={"l": 0})
