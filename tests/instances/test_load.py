"""Every kind of source that `load` takes."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.load import graph_files, load

MATRIX = np.array([[3, 2, 0], [2, 0, 1], [0, 1, 0]])
STORED = [[6, 2, 0], [2, 0, 1], [0, 1, 0]]
ROWS = [("a", "a", 3), ("a", "b", 2), ("b", "c", 1)]
ABC = list("abc")
LABELLED = pd.DataFrame(MATRIX, ABC, ABC)
TUPLES = [(0, 1), 7, "7"]


@pytest.mark.parametrize(
    ("source", "names"),
    [
        (MATRIX, [0, 1, 2]),
        (np.triu(MATRIX), [0, 1, 2]),
        (sparse.csr_matrix(MATRIX), [0, 1, 2]),
        (sparse.coo_array(MATRIX), [0, 1, 2]),
        (nx.from_numpy_array(MATRIX, nodelist=TUPLES), TUPLES),
        (nx.from_numpy_array(MATRIX, create_using=nx.DiGraph), [0, 1, 2]),
        (nx.MultiGraph([(0, 0)] * 3 + [(0, 1), (1, 0), (1, 2)]), [0, 1, 2]),
        (igraph.Graph.TupleList(ROWS, weights=True), ABC),
        (igraph.Graph([(0, 0)] * 3 + [(0, 1), (1, 0), (1, 2)]), [0, 1, 2]),
        (pd.DataFrame(ROWS), ABC),
        (pd.DataFrame(ROWS, columns=["from", "to", "Weight"]).iloc[:, ::-1], ABC),
        (pd.DataFrame({"u": [5, 5, 6], "v": [5, 6, 7], "weight": [3.0, 2, 1]}), [5, 6, 7]),
        (LABELLED, ABC),
        (LABELLED.iloc[:, ::-1].replace(0, np.nan), ABC),
        (LABELLED.reset_index(), ABC),
    ],
)
def test_objects_keep_their_own_names(source, names):
    graph = load(source)
    assert graph.adjacency.toarray().tolist() == STORED
    assert [(name, type(name)) for name in graph.names] == [(name, type(name)) for name in names]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (nx.DiGraph([(1, 2)]), "--symmetrize"),
        (igraph.Graph([(0, 1)], directed=True), "--symmetrize"),
        (np.array([[0, 1], [2, 0]]), "asymmetric"),
        (np.array([[0, np.nan], [np.nan, 0]]), "not a number"),
        (np.ones((3, 2)), "not square"),
        (nx.Graph([(1, 2, {"weight": -1})]), "edge '1' - '2': negative weight"),
        (nx.empty_graph(3), "no edges"),
        (igraph.Graph(3), "no edges"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}), "row 1: an edge needs two"),
        (pd.DataFrame(MATRIX), "matrix or an edge list"),
        (pd.DataFrame(), "two columns"),
        (3.5, "cannot make a graph of a float"),
        ("nowhere/missing.gml", "nowhere/missing.gml: no such file"),
        ("karatte", "did you mean 'karate'"),
        ("ring-of-clique:cliques=4", "did you mean 'ring-of-cliques'"),
        (".", "a folder"),
    ],
)
def test_refusal(source, message):
    with pytest.raises(InputError, match=message):
        load(source)


def test_names_and_generators():
    assert load("karate").edges == 78
    assert load("ring-of-cliques:cliques=4,size=3").edges == 16


def test_a_file_wins_over_a_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "karate").write_text("1 2\n")
    assert load("karate").edges == 1


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a b\nb c\n")))
    assert load("-").reading == "edge list, 3 vertices, 2 edges, unweighted"


def test_options_apply_to_a_loaded_graph():
    network = nx.Graph([(8, 9), (1, 1), (1, 2, {"weight": 5}), (2, 3)])
    nx.set_node_attributes(network, {v: 10 * v for v in network}, "size")
    whole = load(network)
    assert load(whole) is whole
    part = load(whole, largest_component=True, drop_loops=True, unweighted=True)
    assert (part.names, part.edges, part.weighted) == ((1, 2, 3), 2, False)
    assert part.attributes == {"size": [10, 20, 30]}
    assert part.reading.startswith(whole.reading) and "--drop-loops" in part.reading


def test_graph_files_and_titles(tmp_path):
    graphs = ["a.v2.edges.gz", "b.GML", "out.konect", "plain"]
    for name in [*graphs, "README.txt", "LICENSE", ".hidden.gml", "run.py", "~$a.xlsx", "x.png"]:
        (tmp_path / name).write_text("1 2\n")
    (tmp_path / "folder.gml").mkdir()
    assert [path.name for path in graph_files(tmp_path)] == graphs
    assert [load(tmp_path / name).title for name in graphs] == ["a.v2", "b", "out.konect", "plain"]


def test_the_ends_may_be_in_a_frame_index():
    calls = pd.DataFrame({"who": list("aab"), "whom": list("bbc"), "minutes": [1, 2, 4]})
    graph = load(calls.groupby(["who", "whom"]).minutes.agg(["count", "sum"]), weight="sum")
    assert graph.names == ("a", "b", "c")
    assert graph.edge_list()[2].tolist() == [3, 4]


def test_a_library_graph_follows_its_own_convention():
    network = nx.Graph([(u, v, {"value": u, "sign": (-1) ** u}) for u, v in [(1, 2), (2, 3)]])
    for source in network, igraph.Graph.from_networkx(network):
        assert load(source).edge_list()[2].tolist() == [1, 1]
        assert load(source, weight="value", objective="signed").edge_list()[2].tolist() == [-1, 2]
