from dataclasses import replace
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from workbench.instances.errors import InputError
from workbench.instances.formats.writers import graph_text, write_graph
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.partition import Partition

from oracles import graphs

NAMES = ["=1+1", "<script>", "a_b&amp;c", 'Zoë "Z", Jr', "007", "alone"]
AWKWARD = Graph.from_edges(NAMES, [0, 1, 2, 3, 4], [1, 2, 3, 4, 4], [1, 0.1, 1e-9, 1e22, 3])
PARTITION = Partition([0, 0, 1, 1, 1, 2])
COMMUNITY = dict(zip(NAMES, [0, 0, 1, 1, 1, 2], strict=True))


def weights(edges):
    return {frozenset((u, v)): weight for u, v, weight in edges}


def weights_of(graph, names=None):
    names = [str(name) for name in names or graph.names]
    return weights((names[u], names[v], w) for u, v, w in zip(*graph.edge_list(), strict=True))


@pytest.mark.parametrize("extension", ["graphml", "gexf", "gml"])
def test_networkx_and_we_read_names_weights_and_communities(tmp_path, extension):
    path = tmp_path / f"g.{extension}"
    write_graph(replace(AWKWARD, attributes={"age": [1.5, None, 2, 3, 4, 5]}), path, PARTITION)
    peer = getattr(nx, f"read_{extension}")(path)
    assert dict(peer.nodes(data="community")) == COMMUNITY
    assert [age for _, age in peer.nodes(data="age")] == [1.5, None, 2, 3, 4, 5]
    assert weights(peer.edges(data="weight")) == weights_of(AWKWARD)
    ours = load(path)
    names = ours.attributes["name"] if extension == "gml" else ours.names
    assert weights_of(ours, names) == weights_of(AWKWARD)


@pytest.mark.parametrize("extension", ["graphml", "gml", "net"])
def test_igraph_reads_labels_and_weights(tmp_path, extension):
    labels = ["Ann Lee", "Bo", "Bo"]
    graph = replace(Graph.from_edges("123", [0], [1], [2.5]), attributes={"label": labels})
    write_graph(graph, tmp_path / f"g.{extension}")
    peer = igraph.read(str(tmp_path / f"g.{extension}"))
    assert (peer.get_edgelist(), peer.es["weight"], peer.is_directed()) == ([(0, 1)], [2.5], False)
    assert peer.vs["name" if extension == "net" else "label"] == labels


@pytest.mark.parametrize("extension", ["graphml", "gexf", "gml", "net", "csv", "edges"])
@given(graph=graphs())
def test_our_readers_get_the_same_edges(tmp_path, extension, graph):
    graph = replace(graph, names=[str(v + 1) for v in range(graph.nodes)])
    write_graph(graph, tmp_path / f"g.{extension}")
    again = load(tmp_path / f"g.{extension}", drop_loops=False)
    assert weights_of(again) == weights_of(graph)
    assert extension in ("csv", "edges") or again.nodes == graph.nodes


def test_csv_comes_with_a_table_of_vertices(tmp_path):
    write_graph(AWKWARD, tmp_path / "g.csv", PARTITION, verbatim=True)
    edges = pd.read_csv(tmp_path / "g.csv", dtype={"Weight": str}).astype({"Weight": float})
    assert weights(edges[["Source", "Target", "Weight"]].to_numpy()) == weights_of(AWKWARD)
    assert edges.target_community.tolist() == [COMMUNITY[name] for name in edges.Target]
    assert pd.read_csv(tmp_path / "g.nodes.csv", index_col="Id").community.to_dict() == COMMUNITY


def test_csv_warns_of_apostrophes(caplog):
    assert "\n'=1+1,<script>," in graph_text(AWKWARD.subgraph(np.arange(5)), "csv")
    assert "--verbatim" in caplog.text


def test_no_table_of_edges_loses_an_isolated_vertex(tmp_path):
    graph = Graph.from_edges(["lone", "a", "b", "c", "7"], [1, 2], [2, 3], [1, 2])
    write_graph(graph, tmp_path / "g.txt")
    again = load(tmp_path / "g.txt")
    assert sorted(again.names) == sorted(graph.names)
    assert weights_of(again) == weights_of(graph)
    assert nx.read_weighted_edgelist(tmp_path / "g.txt").size(weight="weight") == 3
    with pytest.raises(InputError, match="cannot hold isolated vertices"):
        graph_text(graph, "csv")


def test_an_unrelated_table_of_vertices_is_not_replaced(tmp_path):
    (tmp_path / "g.nodes.csv").write_text("mine")
    with pytest.raises(InputError, match="the file exists"):
        write_graph(AWKWARD, tmp_path / "g.csv", PARTITION)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_an_earlier_community_attribute_is_kept():
    graph = replace(AWKWARD, attributes={"community": "uvwxyz"})
    peer = nx.parse_graphml(graph_text(graph, "graphml", PARTITION))
    assert peer.nodes["alone"] == {"label": "alone", "old_community": "z", "community": 2}


@pytest.mark.parametrize(
    ("names", "file", "partition", "message"),
    [
        (["a b", "c"], "g.txt", None, "cannot hold the name 'a b'"),
        (['a"', "c"], "g.net", None, "cannot hold the name"),
        (["a\x01", "c"], "g.gexf", None, "cannot hold the name"),
        (["", "c"], "g.csv", None, "blank name"),
        ([1, "1"], "g.graphml", None, "both be written as '1'"),
        ("ab", "g.edges", Partition([0, 1]), "cannot hold communities"),
        ("ab", "g.net", Partition([0, 1]), r"NAME\.clu"),
        ("ab", "g.png", None, r"end the name in \.graphml"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, names, file, partition, message):
    with pytest.raises(InputError, match=message):
        write_graph(Graph.from_edges(names, [0], [1]), tmp_path / file, partition)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("key", ["id", "Id", "node", "EDGE", "Source", "graph", "a b", "2nd", ""])
def test_gml_holds_an_attribute_of_any_name(tmp_path, key):
    attributes = {key: ["x", "y"], "source": [1, 2], "a_b": [Fraction(1, 2), float("inf")]}
    write_graph(replace(Graph.from_edges(2, [0], [1]), attributes=attributes), tmp_path / "g.gml")
    ours = load(tmp_path / "g.gml").attributes
    assert list(ours.values()) == [["0", "1"], ["x", "y"], [1, 2], [0.5, float("inf")]]
    assert list(nx.read_gml(tmp_path / "g.gml").nodes["1"].values()) == ["y", 2, float("inf")]


@pytest.mark.parametrize("extension", ["graphml", "gexf", "gml", "net", "csv", "edges"])
@pytest.mark.parametrize("objective", ["directed", "signed", "bipartite"])
def test_direction_signs_and_sides_are_written(tmp_path, extension, objective):
    weights = [2, -1.5 if objective == "signed" else 1.5, 1]
    graph = Graph.from_edges("abcde", [0, 2, 3], [1, 1, 4], weights, "g", objective == "directed")
    if objective == "bipartite":
        graph = replace(graph, sides=np.array([1, 0, 1, 0, 1], bool))
    write_graph(graph, path := tmp_path / f"g.{extension}")
    again = load(path, objective=objective)
    order = np.argsort(again.attributes.get("label", again.names))
    assert (again.adjacency[order][:, order] != graph.adjacency).nnz == 0
    assert objective != "bipartite" or (again.sides[order] == graph.sides).all()
    if objective == "directed":
        with pytest.raises(InputError, match="the graph is directed"):
            load(path)


def test_a_clu_file_follows_the_order_of_a_two_mode_pajek_file(tmp_path):
    graph = replace(Graph.from_edges("123", [0, 1], [1, 2]), sides=np.array([1, 0, 1], bool))
    write_graph(graph, tmp_path / "g.net")
    assert igraph.read(str(tmp_path / "g.net")).vs["name"] == ["2", "1", "3"]
    assert graph_text(graph, "clu", Partition([0, 1, 0])).split()[2:] == ["2", "1", "1"]


def test_pajek_keeps_a_label_that_looks_like_an_entity(tmp_path):
    write_graph(Graph.from_edges(["&#241;", "ñ"], [0], [1]), tmp_path / "g.net")
    assert load(tmp_path / "g.net").attributes["label"] == ["&#241;", "ñ"]
