from itertools import permutations
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import workbench as wb
from workbench.drawing.hierarchy import values_along
from workbench.drawing.layout import disc_layout, layout
from workbench.drawing.matrix_figure import binned_adjacency
from workbench.drawing.style import as_file
from workbench.instances.graph import Graph
from workbench.instances.matching import match
from workbench.instances.partition import Partition

from oracles import graphs, random_graph
from records import PROVEN, TREE

KINDS = ["graph", "communities", "matrix", "dendrogram"]


def words(figure):
    return " ".join(ElementTree.fromstring(as_file(figure, "svg")).itertext())


def test_discs_go_by_membership_and_links_by_weight():
    # Paths of 2, 3 and 4 vertices with heavy edges, joined by weights 1 + 2 and 1.
    tails, heads = [0, 2, 3, 5, 6, 7, 0, 1, 4], [1, 3, 4, 6, 7, 8, 2, 3, 5]
    found = wb.run("cnm", Graph.from_edges(9, tails, heads, [90, 50, 50, 20, 40, 20, 1, 2, 1]))
    axes = found.plot(kind="communities").axes[0]
    links, discs = axes.collections
    areas = np.array([path.get_extents().width ** 2 for path in discs.get_paths()])
    assert areas / areas[0] == pytest.approx([1, 3 / 4, 2 / 4])
    light, heavy = links.get_linewidths()
    assert heavy == pytest.approx(3 * light)
    assert [text.get_text() for text in axes.texts[:3]] == ["#2\n4", "#1\n3", "#0\n2"]


@settings(max_examples=20)
@given(graphs(most=30))
def test_discs_never_overlap(graph):
    sizes = np.sort(np.random.default_rng(graph.edges).zipf(1.5, graph.nodes))[::-1]
    weights = graph.standard_matrix().toarray() * (1 - np.eye(graph.nodes))
    centres, radii = disc_layout(sizes, weights)
    assert (pdist(centres) > pdist(radii[:, None], lambda a, b: a[0] + b[0])).all()


def test_the_matrix_is_in_community_order():
    graph = Graph.from_edges("axbyc", [0, 2, 1], [2, 4, 3])
    axes = wb.run("cnm", graph).plot(kind="matrix").axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == list("bacxy")
    cells = np.argwhere(np.triu(axes.images[0].get_array().filled(0)))
    assert cells.tolist() == [[0, 1], [0, 2], [3, 4]]


def test_cells_sum_the_dense_matrix():
    rng, n = np.random.default_rng(0), 700
    graph = Graph.from_edges(n, *rng.integers(0, n, (2, 9000)), rng.random(9000) + 0.1)
    order = rng.permutation(n)
    dense = np.pad(graph.adjacency.toarray()[order][:, order], (0, 2))
    cells, side = binned_adjacency(graph, order)
    assert side == 3 and np.allclose(cells, dense.reshape(234, 3, 234, 3).sum(axis=(1, 3)))


@pytest.mark.parametrize("kind", KINDS)
def test_names_stay_text(kind):
    graph = Graph.from_edges(["$\\x$<b>", "\x1b日", "c"], [0, 1], [1, 2], title="$\\y$&")
    text = words(wb.run("cnm", graph).plot(kind=kind))
    assert "$\\y$&: cnm" in text
    assert kind == "communities" or ("$\\x$<b>" in text and "\\x1b日" in text)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "graph",
    [
        Graph.from_edges(1, [0], [0]),
        Graph.from_edges(7, [0, 2, 4], [1, 3, 4], [1e-12, 1, 1e12]),
        Graph.from_edges(3, [0, 1], [1, 2], [1e-300, 3e-300]),
    ],
    ids=["loop", "apart", "light"],
)
def test_odd_graphs_are_drawn_with_what_is_left_out(graph, kind):
    text = words(wb.run("cnm", graph).plot(kind=kind))
    assert ("2 isolated vertices left out" in text) == (graph.nodes == 7)


def test_thousands_of_communities_are_drawn_by_default_as_the_largest():
    pairs = Graph.from_edges(8000, range(0, 8000, 2), range(1, 8000, 2))
    text = words(wb.run("cnm", pairs).plot())
    assert "The 200 largest of 4,000 communities are drawn, with 5.0% of the vertices" in text


def test_q_along_a_hierarchy_worked_by_hand():
    result = PROVEN.runs[-1].result
    levels, values = values_along(result.problem, result.partition, TREE)
    assert list(levels) == [1, 2, 3, 4, 5, 6]
    assert list(values * 196) == pytest.approx([0, 24, 38, 6, -14, -34])


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=2, max_size=14))
def test_matching_moves_the_fewest_vertices(pairs):
    n = len(pairs)
    graph = Graph.from_edges(n + 1, range(n - 1), range(1, n))  # the last vertex is isolated
    ours, theirs = np.array(pairs).T
    matched = match(graph, Partition([*ours, 0]), Partition([*theirs, 9]))
    fewest = min((np.array(order)[theirs] != ours).sum() for order in permutations(range(4)))
    assert matched.moved.sum() == fewest
    assert Partition(matched.colours) == Partition(theirs)


@pytest.mark.parametrize("seed", range(20))
def test_any_graph_has_a_layout_inside_the_panel(seed):
    graph = random_graph(seed)
    graph = graph.subgraph(graph.linked_vertices())
    points = layout(graph, np.zeros(graph.nodes, dtype=int))
    assert np.abs(points).max() <= 1 + 1e-9
    assert len(np.unique(points.round(2), axis=0)) == graph.nodes
