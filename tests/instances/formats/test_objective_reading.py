"""Arcs, sides and signs: kept for the objectives that take them, and refused by the others."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.study.sources import load_all

ARCS = "*Vertices 3\n*Arcs\n1 2 2\n2 1 3\n3 3 7\n*Edges\n2 3 4\n"
BOTH_WAYS = "*Vertices 2\n*Arcs\n1 2 -2\n2 1 -2\n"
VISITS = np.array([[2, 0, 1], [0, 3, 0], [0, 1, 4], [5, 0, 0], [0, 0, 1]])


@pytest.mark.parametrize(
    ("text", "objective", "options", "directed", "matrix"),
    [
        ("a b\nb c\n", "directed", {}, True, [[0, 1, 0], [0, 0, 1], [0, 0, 0]]),
        ("a b\nb a\na a\n", "directed", {}, True, [[1, 1], [1, 0]]),
        ("a b 2\nb a 3\n", "directed", {"symmetrize": "sum"}, False, [[0, 5], [5, 0]]),
        (",a,b\na,0,2\nb,0,0\n", "directed", {}, True, [[0, 2], [0, 0]]),
        (",a,b\na,0,-2\nb,0,0\n", "signed", {}, False, [[0, -2], [-2, 0]]),
        (",a,b\na,0,-2\nb,1,0\n", "signed", {}, True, [[0, -2], [1, 0]]),
        (ARCS, "directed", {}, True, [[0, 2, 0], [3, 0, 4], [0, 4, 7]]),
        (ARCS, "frustration", {}, True, [[0, 2, 0], [3, 0, 4], [0, 4, 7]]),
        (BOTH_WAYS, "signed", {}, False, [[0, -2], [-2, 0]]),
        (BOTH_WAYS, "signed", {"directed": True}, True, [[0, -2], [-2, 0]]),
        (BOTH_WAYS, "potts", {"unweighted": True}, False, [[0, -1], [-1, 0]]),
        ("a b -2\n", "signed", {}, False, [[0, -2], [-2, 0]]),
        ("a b -2\n", "signed", {"directed": True}, True, [[0, -2], [0, 0]]),
        ("a b -2\nb a 2\nb b 1\n", "potts", {"repeats": "sum"}, False, [[0, 0], [0, 2]]),
        (",a,b\na,1,-.5\nb,-.5,1\n", "signed", {}, False, [[0, -0.5], [-0.5, 0]]),
        (
            ",a,b\na,1,-.5\nb,-.5,2\n",
            "signed",
            {"drop_loops": False},
            False,
            [[2, -0.5], [-0.5, 4]],
        ),
        (",a,b\na,1,.5\nb,.5,1\n", "modularity", {}, False, [[0, 0.5], [0.5, 0]]),
        ("a b 2\n", "cluster-editing", {"unweighted": True}, False, [[0, 1], [1, 0]]),
    ],
)
def test_direction_and_signs(read, text, objective, options, directed, matrix):
    graph = read(text, objective=objective, **options)
    assert (graph.directed, graph.adjacency.toarray().tolist()) == (directed, matrix)


def test_computed_correlations_lose_their_diagonal():
    samples = np.random.default_rng(0).normal(size=(9, 20))
    for kind in np.float64, np.float32:
        graph = load(np.corrcoef(samples, dtype=kind), objective="signed")
        assert (graph.loops, graph.edges, graph.directed) == (0, 36, False)
        assert "diagonal of 1 dropped" in graph.reading


@pytest.mark.parametrize(
    ("text", "objective", "advice"),
    [
        (ARCS, "modularity", "objective.*directed"),
        (ARCS, "potts", "symmetrize"),
        (BOTH_WAYS, "modularity", "objective.*signed"),
        (BOTH_WAYS, "directed", "objective.*signed"),
        ("1,0,0,1,1\n0,1,1,0,1\n", "modularity", "objective.*bipartite"),
        ("a b 2\n", "cluster-editing", "unweighted.*clique-partitioning"),
        ("*Vertices 3\n*Edges\n1 2\n2 3\n3 1\n", "bipartite", "odd length"),
        ("*Vertices 4\n*Edges\n1 2\n3 4\n", "bipartite", "do not determine the sides"),
        ("*Vertices 3 2\n*Edges\n1 2\n2 3\n", "bipartite", "'1' and '2' are joined"),
        ("a b\n", "signet", "did you mean 'signed'"),
    ],
)
def test_a_refusal_names_what_fits(read, text, objective, advice):
    with pytest.raises(InputError, match=advice):
        read(text, objective=objective)


def test_a_loaded_graph_follows_the_same_rules(read):
    arcs, signs = read(ARCS, objective="directed"), read(BOTH_WAYS, objective="signed")
    assert load(arcs, objective="signed") is arcs
    assert load(arcs, symmetrize="max").fingerprint == read(ARCS, symmetrize="max").fingerprint
    assert load(arcs, objective="directed", drop_loops=True).edges == 4
    for graph, fitting in (arcs, "directed"), (signs, "signed"):
        with pytest.raises(InputError, match=f"objective.*{fitting}"):
            load(graph)
    for sources in [arcs], {"flows": arcs}:
        assert load_all(sources, objective="directed")[0].directed


def biadjacency(graph):
    return graph.adjacency[~graph.sides][:, graph.sides].toarray().tolist()


def visits_as_network():
    return nx.bipartite.from_biadjacency_matrix(sparse.csr_array(VISITS))


def visits_as_frame():
    return pd.DataFrame(VISITS, index=list("abcde"), columns=["bee", "fly", "ant"])


@pytest.mark.parametrize(
    "source",
    [
        VISITS,
        sparse.coo_array(VISITS),
        pd.DataFrame(VISITS),
        visits_as_frame(),
        visits_as_frame().reset_index(),
        visits_as_frame().reset_index(drop=True),
        visits_as_frame().stack().reset_index().set_axis(["plant", "visitor", "weight"], axis=1),
        visits_as_network(),
        load(visits_as_network()),
        igraph.Graph.Biadjacency(VISITS.tolist(), weighted=True),
        igraph.Graph.Biadjacency(VISITS.tolist(), weighted=True, directed=True),
    ],
    ids=lambda source: type(source).__name__,
)
def test_sides_from_python(source):
    assert biadjacency(load(source, objective="bipartite")) == VISITS.tolist()


@pytest.mark.parametrize(
    "write",
    [
        lambda path: nx.write_gml(visits_as_network(), path),
        lambda path: nx.write_graphml(visits_as_network(), path),
        lambda path: nx.write_gexf(visits_as_network(), path),
        lambda path: igraph.Graph.Biadjacency(VISITS.tolist(), weighted=True).write_graphml(path),
        lambda path: io.mmwrite(path, VISITS),
        lambda path: io.mmwrite(path, sparse.coo_array(VISITS)),
        lambda path: np.savetxt(path, VISITS),
        lambda path: visits_as_frame().to_csv(path),
        lambda path: visits_as_frame().to_csv(path, index=False),
        lambda path: visits_as_frame().to_csv(path, header=False),
        lambda path: visits_as_frame().to_csv(path, index_label="plant"),
        lambda path: visits_as_frame().to_csv(path, index_label=False, sep=" "),
        lambda path: pd.DataFrame(VISITS).to_csv(path),
    ],
)
def test_sides_from_files(tmp_path, write):
    write(path := str(tmp_path / "visits.mtx"))
    assert biadjacency(load(path, objective="bipartite")) == VISITS.tolist()


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("1 1\n1 2\n2 2\n", "left:1 left:2 right:1 right:2"),
        ("a x\na y\nb y\n", "a b x y"),
        ("% bip unweighted\n1 1\n1 2\n2 2\n", "left:1 right:1 right:2 left:2"),
        ("*Vertices 4 2\n*Matrix\n1 1\n0 1\n", "1 2 3 4"),
        ("*Vertices 4 2\n*Arcs\n1 3\n1 4\n2 4\n", "1 2 3 4"),
        ('*Vertices 4\n1 "a"\n2 "b"\n3 "x"\n4 "y"\n*Bipartite 3\n1 3\n1 4\n2 4\n', "1 2 3 4"),
        ("*Vertices 4\n*Edges\n1 3\n4 1\n2 4\n", "1 2 3 4"),
    ],
)
def test_sides_of_small_files(read, text, names):
    for options in {"objective": "bipartite"}, {"two_mode": True}:
        graph = read(text, **options)
        assert (" ".join(graph.names), biadjacency(graph)) == (names, [[1, 1], [0, 1]])


@pytest.mark.parametrize(
    "text", ["a x\ny a\nb y\n", ",a,x,y,b\na,0,1,1,0\nx,1,0,0,0\ny,1,0,0,1\nb,0,0,1,0\n"]
)
def test_a_whole_graph_is_not_split_in_two(read, text):
    assert biadjacency(read(text, objective="bipartite")) == [[1, 1], [0, 1]]


def test_modularity_keeps_declared_sides_only_as_an_attribute(read):
    plain = read("*Vertices 4 2\n*Edges\n1 3\n4 2\n")
    assert plain.fingerprint == read("*Vertices 4\n*Edges\n1 3\n4 2\n").fingerprint
    assert load(plain, objective="bipartite").sides.tolist() == [False, False, True, True]
