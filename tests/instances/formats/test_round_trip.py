"""Random graphs with awkward names, written by other libraries and read back."""

import csv
import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io

from workbench.instances.load import load

from oracles import random_graph, to_igraph, to_networkx

NAMES = [
    *("007", "7", "7.0", "1e3", "NA", "nan", "null", "None", "True", "-1", "=1+1", "<script>"),
    *("a_b&c", "&amp;", "$x$", "[red]", "Zoë", "東京", "O'Neil", "a,b", "a;b", "a|b", "x#1"),
    *("New York", 'the "old" pier', "Dock #2", "5% off", "{a}", "a\\b", "*star", "weight"),
]


def write_table(network, path, separator, header=True):
    with path.open("w", newline="", encoding="utf-8") as stream:
        rows = [("Source", "Target", "Weight")] * header + list(network.edges(data="weight"))
        csv.writer(stream, delimiter=separator).writerows(rows)


def write_edge_sheet(network, path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in [("from", "to", "weight"), *network.edges(data="weight")]:
        book.active.append(row)
        for cell in book.active[book.active.max_row][:2]:
            cell.data_type = "s"
    book.save(path)


def write_metis(network, path):
    rows = (" ".join(f"{v + 1} {d['weight']}" for v, d in network[u].items()) for u in network)
    path.write_text("\n".join([f"{len(network)} {network.size()} 1", *rows, ""]))


def write_dimacs(network, path):
    rows = (f"e {u + 1} {v + 1} {weight}" for u, v, weight in network.edges(data="weight"))
    path.write_text("\n".join([f"p edge {len(network)} {network.size()}", *rows]))


def write_mtx(matrix, path):
    with path.open("wb") as stream:
        io.mmwrite(stream, matrix)


# Each: the writer, the characters that it cannot write, and where the names end up.
NAMED = {
    "comma": (lambda g, p: write_table(g, p, ","), "", None),
    "semicolon": (lambda g, p: write_table(g, p, ";"), "", None),
    "tab": (lambda g, p: write_table(g, p, "\t"), "", None),
    "space": (lambda g, p: write_table(g, p, " "), "", None),
    "bare-comma": (lambda g, p: write_table(g, p, ",", header=False), "", None),
    "bare-tab": (lambda g, p: write_table(g, p, "\t", header=False), "", None),
    "bare-space": (lambda g, p: write_table(g, p, " ", header=False), "", None),
    "dictionaries": (nx.write_edgelist, " ", None),
    "xlsx": (write_edge_sheet, "", None),
    "matrix": (lambda g, p: nx.to_pandas_adjacency(g).to_csv(p), "", "ids"),
    "graphml": (nx.write_graphml, "", "ids"),
    "gexf": (nx.write_gexf, "", "ids"),
    "gml": (nx.write_gml, "", "label"),
    "pajek": (nx.write_pajek, '"', "label"),
}
NUMBERED = {
    "metis.graph": write_metis,
    "dimacs": write_dimacs,
    "coordinates": lambda g, p: write_mtx(nx.to_scipy_sparse_array(g), p),
    "array": lambda g, p: write_mtx(nx.to_numpy_array(g), p),
}


def weights_by_pair(network):
    return {frozenset((u, v)): weight for u, v, weight in network.edges(data="weight")}


@pytest.mark.parametrize("kind", NAMED)
@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_names_and_weights_come_back(tmp_path, kind, seed):
    write, unwritable, names_in = NAMED[kind]
    network = to_networkx(random_graph(seed, least=4))
    usable = [name for name in NAMES if not set(name) & set(unwritable)]
    names = random.Random(seed).sample(usable, len(network))
    network = nx.relabel_nodes(network, dict(enumerate(names)))
    write(network, tmp_path / "graph")
    # Without a header, a square of numbers is a matrix and a billion may be a time.
    options = {"format": "edgelist", "weight": "3"} if "bare" in kind else {}
    graph = load(tmp_path / "graph", drop_loops=False, lookalikes="keep", **options)
    found = graph.attributes["label"] if names_in == "label" else graph.names
    back = nx.relabel_nodes(to_networkx(graph), dict(enumerate(found)))
    assert weights_by_pair(back) == pytest.approx(weights_by_pair(network), rel=1e-14, abs=0)
    assert names_in is None or list(found) == names


@pytest.mark.parametrize("kind", NUMBERED)
@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_numbered_formats_come_back(tmp_path, kind, seed):
    graph = random_graph(seed)
    NUMBERED[kind](to_networkx(graph), tmp_path / kind)
    back = load(tmp_path / kind, drop_loops=False)
    assert list(back.names) == [str(v + 1) for v in range(graph.nodes)]
    assert (back.adjacency != graph.adjacency).nnz == 0


@pytest.mark.parametrize("kind", ["gml", "graphml", "pajek"])
@settings(max_examples=15)
@given(seed=st.integers(0, 2**32))
def test_igraph_files_come_back(tmp_path, kind, seed):
    graph = random_graph(seed)
    to_igraph(graph).write(str(tmp_path / "graph"), format=kind)
    back = load(tmp_path / "graph", drop_loops=False).adjacency.toarray()
    assert back == pytest.approx(graph.adjacency.toarray(), rel=1e-13, abs=0)


@pytest.mark.parametrize("n", [2, 7, 62, 63, 130])
@pytest.mark.parametrize("header", [False, True])
def test_graph6_comes_back(read, n, header):
    network = nx.gnm_random_graph(n, n, seed=n)
    graph = read(nx.to_graph6_bytes(network, header=header))
    assert (graph.adjacency.toarray() == nx.to_numpy_array(network)).all()
