"""Partitions as other tools write them, and by names that are not the ids."""

import csv
import io
import itertools
import zipfile
from dataclasses import replace
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import workbench as wb
from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError
from workbench.instances.formats.partitions import partition_csv, read_partition
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition

EXPORTS = Path(__file__).parents[2] / "exports"
ROWS = list(csv.DictReader((EXPORTS / "partitions.csv").read_text().splitlines()))
TRUTH = Partition([0, 0, 0, 1, 1, 2])
LABELS = [0, 0, 0, 1, 1, 2]
GROUPS = [{1, 2, 3}, {4, 5}, {6}]
PROJECT = "*Vertices 6\n" + "".join(f'{v + 1} "{name}"\n' for v, name in enumerate("fedcba"))
PROJECT += "*Edges\n1 2\n2 3\n*Partition x\n*Vertices 6\n3\n2\n2\n1\n1\n1\n"


def saved(save, *values, **named):
    save(stream := io.BytesIO(), *values, **named)
    return stream.getvalue()


def zipped(stream, text):
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("p.txt", text)


@pytest.fixture
def given(tmp_path):
    def given(content, names="123456", format=None, file="p.txt", **attributes):
        path = tmp_path / file
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        graph = Graph.from_edges(names, range(5), range(1, 6))
        return read_partition(replace(graph, attributes=attributes), path, format)

    return given


@pytest.fixture
def shuffled():
    """The karate club with its vertices out of order, and the two clubs."""
    club, network = nx.karate_club_graph(), nx.Graph()
    network.add_nodes_from(np.random.default_rng(1).permutation(34).tolist())
    network.add_edges_from(club.edges)
    sides = [{v for v in club if club.nodes[v]["club"] == side} for side in ("Mr. Hi", "Officer")]
    return network, sides


@pytest.mark.parametrize("row", ROWS, ids=[row["partition"] for row in ROWS])
def test_each_export_gives_its_q_or_names_the_option(row):
    graph, path = wb.load(EXPORTS / row["graph"]), EXPORTS / row["partition"]
    advice = {"numeric_labels_a.csv": "by-label", "label_lookalike_a.csv": "merge-lookalikes"}
    if format := advice.get(path.name):
        with pytest.raises(InputError, match=f"--partition-format {format}"):
            read_partition(graph, path)
    q = wb.modularity(graph, read_partition(graph, path, format))
    assert q == pytest.approx(float(row["q"]), abs=1e-9)


@pytest.mark.parametrize(
    "content",
    [
        str(GROUPS),
        str(tuple(map(frozenset, GROUPS))),
        str([[np.int64(v) for v in group] for group in GROUPS]),
        str(dict(zip(range(1, 7), LABELS, strict=True))),
        str(dict(zip("123456", "aaabbc", strict=True))),
        "\n".join(map(str, GROUPS)),
        "\n".join(str(sorted(group)) for group in GROUPS),
        "\n".join(f"Community {c}: {group}" for c, group in enumerate(GROUPS)),
        str(np.array(LABELS)),
        repr(np.array(LABELS)),
        str(pd.Series(LABELS, range(1, 7), name="c")),
        pd.Series(LABELS, range(1, 7)).to_csv(),
        pd.Series(LABELS, range(1, 7)).to_frame("x").to_json(),
        pd.DataFrame(zip(range(1, 7), LABELS, strict=True)).to_csv(index=False),
        pd.DataFrame(zip(range(1, 7), LABELS, strict=True)).to_csv(),
        pd.DataFrame({"node": range(1, 7), "community": LABELS}).to_json(orient="records"),
        "node,community\n1.0,0\n2.0,0\n3.0,0\n4.0,1\n5.0,1\n6.0,2\n",
        saved(np.savetxt, LABELS),
        '{"1": [0], "2": [0], "3": [0], "4": [1], "5": [1], "6": [2]}',
        "Team A: 1, 2, 3\nTeam B: 4, 5\nTeam C: 6\n",
        "0: 1 2 3\n1: 4 5\n2: 6\n",
        "big one\t1\t2\t3\nb\t4\t5\nc\t6\n",
        "a,1,2,3\nb,4,5\nc,6\n",
        "0\t1 2 3\n1\t4 5\n2\t6\n",
        "# node_id module flow\n6 3 0.1\n1 1 .2\n2 1 1e-05\n3 1 0\n4 2 0.1\n5 2 0.1\n",
        "".join(f'{c + 1}:1:{v} 0.1 "a b" {v + 1}\n' for v, c in enumerate(LABELS)) + "*Links 2\n",
        "".join(f'{c + 1}:{v} 0.1 "{v + 1}" {v}\n' for v, c in enumerate(LABELS)),
        "*Partition x\n*Vertices 6\n1\n1\n1\n2\n2\n3\n",
        '{"nodes": [{"id": 6, "community": 2}, '
        + ", ".join(f'{{"id": {v + 1}, "community": {LABELS[v]}}}' for v in range(5))
        + '], "links": [{"source": 1, "target": 2}]}',
        saved(np.save, LABELS),
        saved(np.save, list("aaabbc")),
        saved(np.save, np.c_[6:0:-1, LABELS[::-1]].astype(float)),
        saved(np.savez, A=np.eye(6), labels=LABELS),
        saved(savemat, {"A": np.eye(6), "Ci": np.add(LABELS, 1.0), "Q": 0.4}),
        saved(zipped, "1 2 3\n4 5\n6\n"),
    ],
    ids=itertools.count(),  # The bytes of an archive hold the time, and so cannot name a test.
)
def test_what_other_tools_write(given, content, caplog):
    assert given(content) == TRUTH
    assert not caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[{1, 2, 3, 3}, {4, 5, 6}]", "'3' is listed more than once"),
        ("{1: 0, 1: 1}", "'1' is listed more than once"),
        ("a 1 2 3 4\nb 4 5 6\n", "'4' is listed more than once"),
        ('{"1": [0, 1], "2": [0], "3": [0], "4": [1], "5": [1], "6": [2]}', "several communities"),
        ('[{"": 1}]', "a vertex and its community"),
        (saved(np.save, list("aaabbc"))[:-1] + b"x", "text is damaged"),
        ("1.5 0\n2 0\n3 0\n4 1\n5 1\n6 2\n", "unknown vertex '1.5'"),
        ("*Vertices 6\n*Edges\n1 2\n", r"no \*Partition"),
        (saved(np.save, [0, 1]), "vector of 6 labels"),
        (saved(np.save, np.array([{1}, {2}])), "never loaded"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_faults_are_named(given, content, message):
    with pytest.raises(InputError, match=message):
        given(content)


@pytest.mark.parametrize(
    ("content", "format"),
    [
        (PROJECT + "*Partition y\n*Vertices 6\n1\n1\n1\n1\n1\n1\n", "pajek:x"),
        (saved(savemat, {"a": LABELS, "b": range(6)}), "array:a"),
    ],
    ids=["pajek", "array"],
)
def test_one_of_several_is_chosen_by_name(given, content, format):
    with pytest.raises(InputError, match=f"--partition-format {format}"):
        given(content, "abcdef")
    assert given(content, "abcdef", format) == TRUTH


def test_vertices_go_by_a_label_or_a_name_that_is_unique(given):
    assert given("a b c\nd e\nf\n", label="abcdef") == TRUTH
    assert given("a b c\nd e\nf\n", label="xxxxxx", name="abcdef") == TRUTH
    assert given("a b c\nd e\nf\n", format="lines,by-code", code="abcdef") == TRUTH
    with pytest.raises(InputError, match="missing vertex 'f'"):
        given("a b c\nd e\n", label="abcdef")
    with pytest.raises(InputError, match="unknown vertex 'z'; the labels in"):
        given("a b c\nd e\nz\n", label="abcdef")
    with pytest.raises(InputError, match="unknown vertex 'a'"):
        given("a b c\nd e\n", label="abcdee")
    with pytest.raises(InputError, match="does not tell all vertices apart"):
        given("a b c\nd e\n", format="by-label", label="abcdee")


@pytest.mark.parametrize("labels", [["1", "1.0"], ["Up", "up"]])
def test_labels_that_look_alike_are_exact_only_in_python(tmp_path, labels):
    graph, path = Graph.from_edges("ab", [0], [1]), tmp_path / "p.csv"
    assert as_partition(graph, labels) == Partition([0, 1])
    path.write_text("vertex,community\na,{}\nb,{}\n".format(*labels))
    with pytest.raises(InputError, match="look alike"):
        read_partition(graph, path)
    assert read_partition(graph, path, "table,keep-lookalikes") == Partition([0, 1])
    assert read_partition(graph, path, "merge-lookalikes") == Partition([0, 0])


def test_a_name_matches_in_any_unicode_form():
    graph = Graph.from_edges(["Zo\u00eb", "Jose\u0301"], [0], [1])
    assert as_partition(graph, [{"Zoe\u0308"}, {"Jos\u00e9"}]) == Partition([0, 1])


def test_the_pair_of_row_and_column_labels(tmp_path):
    network = nx.Graph([("a", "x"), ("b", "x"), ("b", "y"), ("c", "y")])
    graph, truth = wb.load(network, objective="bipartite"), Partition([0, 0, 0, 1, 1])
    rows, columns = [0, 0, 1], [0, 1]
    assert as_partition(graph, (np.array(rows), np.array(columns))) == truth
    assert as_partition(graph, [[*"abc"], [*"xy"]]) == Partition([0, 1, 0, 1, 0])
    for content in (
        str([rows, columns]).encode(),
        f"(array({rows}), array({columns}))".encode(),
        b"0 0 1\n0 1\n",
        saved(np.savez, labels_row=rows, labels_col=columns),
    ):
        (tmp_path / "p").write_bytes(content)
        assert read_partition(graph, tmp_path / "p") == truth


@pytest.mark.parametrize(("write", "first"), [(nx.write_gml, 0), (nx.write_pajek, 1)])
def test_numeric_labels_that_differ_from_the_ids(tmp_path, shuffled, write, first):
    network = nx.relabel_nodes(shuffled[0], lambda v: v + first)
    sides = [{v + first for v in side} for side in shuffled[1]]
    write(network, tmp_path / "g")
    graph, path = wb.load(tmp_path / "g"), tmp_path / "p"
    path.write_text(str(sides))
    for reading in lambda: as_partition(graph, sides), lambda: read_partition(graph, path):
        with pytest.raises(InputError, match="by its id or by its label"):
            reading()
    partition = read_partition(graph, path, "by-label")
    assert wb.modularity(graph, partition) == pytest.approx(nx.community.modularity(network, sides))

    path.write_text(partition_csv(graph, partition))
    assert read_partition(graph, path) == partition
    with pytest.raises(InputError, match="by its id or by its label"):
        as_partition(graph, dict(zip(graph.names, [0, 1] * 17, strict=True)))


def test_a_series_indexed_by_the_labels(tmp_path):
    nx.write_gml(nx.path_graph("abcdef"), tmp_path / "g.gml")
    series = pd.Series(LABELS[::-1], list("fedcba"))
    assert as_partition(wb.load(tmp_path / "g.gml"), series) == TRUTH


@pytest.mark.parametrize("kind", ["networkx", "id", "gml", "complete", "largest ids"])
def test_an_igraph_clustering_of_the_same_graph_goes_by_position(tmp_path, shuffled, kind):
    network = igraph.Graph.from_networkx(shuffled[0])
    if kind == "complete":
        network = igraph.Graph.Full(34)
        network.es["weight"] = np.random.default_rng(0).random(network.ecount()).tolist()
    if kind != "networkx":
        network.vs["id"] = np.random.default_rng(2).permutation(34) + 100 * (kind == "largest ids")
    if kind == "gml":
        igraph.Graph(network.get_edgelist()).write_gml(str(tmp_path / "g"), ids=[*range(34, 0, -1)])
        network = igraph.Graph.Read_GML(str(tmp_path / "g"))
    weights = "weight" if network.is_weighted() else None
    clustering = network.community_fastgreedy(weights).as_clustering()
    expected = network.modularity(clustering.membership, weights)
    assert wb.modularity(network, clustering) == pytest.approx(expected)


def test_an_igraph_clustering_fits_the_graph_that_it_was_converted_from(shuffled):
    network, _ = shuffled
    bare = igraph.Graph.Adjacency(nx.to_numpy_array(network).tolist(), "undirected")
    sorted_copy = nx.Graph(sorted(map(sorted, network.edges)))
    for peer in bare, igraph.Graph.from_networkx(network), igraph.Graph.from_networkx(sorted_copy):
        clustering = peer.community_fastgreedy().as_clustering()
        assert wb.modularity(network, clustering) == pytest.approx(clustering.modularity)


@pytest.mark.parametrize(
    "text",
    [
        "Clustering with 3 elements and 2 clusters\n[0] a,\n    b\n[1] c\n",
        "defaultdict(<class 'list'>, {'c': [1], 'a': [0], 'b': [0]})\n",
    ],
)
def test_printed_objects(read, tmp_path, text):
    (path := tmp_path / "printed.txt").write_text(text)
    a, b, c = read_partition(read("a b\nb c\n"), path).labels
    assert a == b != c
