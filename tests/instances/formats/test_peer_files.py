"""Random graphs written by NetworkX, igraph, SciPy and pandas, whole and then damaged."""

import gzip
import json
import random
import zipfile
from contextlib import suppress

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import io, sparse

from workbench.instances.errors import InputError
from workbench.instances.load import load


def as_json(convert):
    return lambda network, path: path.write_text(json.dumps(convert(network)))


def by_igraph(format, **options):
    def write(network, path):
        peer = igraph.Graph.from_networkx(network, vertex_attr_hashable="name")
        peer.vs["name"] = list(map(str, peer.vs["name"]))
        peer.write(str(path), format=format, **options)

    return write


def by_pandas(orient, **options):
    return lambda g, path: nx.to_pandas_edgelist(g).to_json(path, orient=orient, **options)


def as_sparse(layout):
    return lambda g, path: sparse.save_npz(path, nx.to_scipy_sparse_array(g).asformat(layout))


def as_mat(convert, **options):
    return lambda g, path: io.savemat(path, {"n": len(g), "A": convert(g), "s": "x"}, **options)


def in_zip(network, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data/g.graphml", "\n".join(nx.generate_graphml(network)))
        archive.writestr("data/README", "A random graph")


def as_text(lines):
    return lambda network, path: path.write_text("\n".join(lines(network)))


def rows(network, form):
    return [form.format(u, v, weight) for u, v, weight in network.edges(data="weight")]


def gdf(g):
    edges = rows(g, f"{{}},{{}},{{}},{g.is_directed()}")
    return ["nodedef>name", *map(str, g), "edgedef>node1,node2,weight DOUBLE,directed", *edges]


def xgmml(g):
    edges = rows(g, '<edge source="{}" target="{}"><att name="weight" value="{}"/></edge>')
    nodes = [f'<node id="{v}"/>' for v in g]
    return [f'<graph directed="{g.is_directed():d}">', *nodes, *edges, "</graph>"]


def dl_matrix(g):
    matrix = [" ".join(map(str, row)) for row in nx.to_numpy_array(g)]
    return [f"dl n={len(g)}", "labels:", *map(str, g), "data:", *matrix]


def dl_edges(g):
    return [f"dl n={len(g)} format=el1 labels embedded", "data:", *rows(g, "{} {} {}")]


# For each file name: the writer, and what it loses. Vertices are numbered from 0, or from 1.
WRITERS = {
    "node-link.json": (as_json(lambda g: nx.node_link_data(g, edges="edges")), ""),
    "adjacency.json": (as_json(nx.adjacency_data), ""),
    "cytoscape.json": (as_json(nx.cytoscape_data), ""),
    "dicts.json": (as_json(nx.to_dict_of_dicts), ""),
    "lists.json": (as_json(nx.to_dict_of_lists), "weights"),
    "g.adjlist": (nx.write_adjlist, "weights"),
    "adjlist.txt.gz": (nx.write_adjlist, "weights"),
    "commas.adjlist": (lambda g, path: nx.write_adjlist(g, path, delimiter=","), "weights"),
    "multiline.txt": (nx.write_multiline_adjlist, ""),
    "g.s6": (lambda g, path: nx.write_sparse6(g, path), "weights arcs"),
    "g.dot": (by_igraph("dot"), ""),
    "g.lgl": (by_igraph("lgl"), ""),
    "g.ncol": (by_igraph("ncol"), "lone"),
    "g.gw": (by_igraph("leda", names="name", weights="weight"), "zero"),
    "g.graphmlz": (by_igraph("graphmlz"), "ids"),
    "adjacency.txt": (by_igraph("adjacency", attribute="weight"), "zero"),
    **{
        f"{o}.json": (by_pandas(o), "lone")
        for o in ("records", "columns", "split", "index", "table")
    },
    "g.jsonl": (by_pandas("records", lines=True), "lone"),
    "g.npy": (lambda g, path: np.save(path, nx.to_numpy_array(g)), ""),
    "fortran.npy": (lambda g, p: np.save(p, nx.to_numpy_array(g, dtype=">f4", order="F")), ""),
    "dense.npz": (lambda g, p: np.savez_compressed(p, a=nx.to_numpy_array(g), b=list(g)), ""),
    **{f"{f}.npz": (as_sparse(f), "") for f in ("csr", "csc", "coo", "bsr", "dia")},
    "dense.mat": (as_mat(nx.to_numpy_array), "zero"),
    "sparse.mat": (as_mat(nx.to_scipy_sparse_array), "zero"),
    "packed.mat": (as_mat(nx.to_scipy_sparse_array, do_compression=True), "zero"),
    "logical.mat": (as_mat(lambda g: nx.to_scipy_sparse_array(g) != 0), "zero weights"),
    "struct.mat": (as_mat(lambda g: {"id": 1, "A": nx.to_scipy_sparse_array(g)}), "zero"),
    "four.mat": (as_mat(nx.to_numpy_array, format="4"), "zero"),
    "sparse-four.mat": (as_mat(nx.to_scipy_sparse_array, format="4"), "zero"),
    "g.zip": (in_zip, ""),
    "g.gdf": (as_text(gdf), ""),
    "g.xgmml": (as_text(xgmml), ""),
    "matrix.dl": (as_text(dl_matrix), ""),
    "edges.dl": (as_text(dl_edges), "lone direction"),
    "g.sif": (as_text(lambda g: [*rows(g, "{} pp {}"), *map(str, g)]), "weights"),
    "g.tgf": (as_text(lambda g: [*map(str, g), "#", *rows(g, "{} {}")]), "weights"),
}


def random_network(rng, objective):
    """With loops and lone vertices. Vertex 0 has two neighbours, and an arc back only if mutual."""
    nodes, directed = rng.randint(5, 12), objective == "directed"
    network = nx.gnp_random_graph(nodes, rng.uniform(0.1, 0.6), rng, directed)
    network.add_edges_from([(0, 1), (0, 2), (3, 0), *[(1, 1)] * rng.randrange(2)])
    for _, _, data in network.edges(data=True):
        data["weight"] = rng.randint(1, 40) / 4 * rng.choice([1, -1][: 1 + (objective == "signed")])
    return network


@pytest.mark.parametrize(
    ("name", "objective"),
    [(name, "directed") for name in WRITERS]
    + [(n, o) for n in WRITERS if not n.endswith(".mat") for o in ("modularity", "signed")],
)
def test_we_read_the_graph_that_was_written(tmp_path, name, objective):
    (write, lost), path = WRITERS[name], tmp_path / name
    is_slow = name.endswith(".mat")  # each takes a process of its own
    for seed in range(1 if is_slow else 4):
        kind = "modularity" if "arcs" in lost else objective
        network = random_network(random.Random(f"{name}{seed}"), kind)
        write(network, path)
        edges = "direction" in lost and not network.is_directed()
        graph = load(path, objective=kind, directed=False if edges else None)
        names = graph.attributes["name"] if "ids" in lost else graph.names
        back = nx.DiGraph() if graph.directed else nx.Graph()
        for tail, head, weight in zip(*graph.edge_list(), strict=True):
            back.add_edge(*(int(names[v]) - ("zero" in lost) for v in (tail, head)), weight=weight)
        if "weights" in lost:
            nx.set_edge_attributes(network, 1, "weight")
        assert graph.directed == network.is_directed()
        assert {v: row for v, row in network.adj.items() if network.degree(v)} == dict(back.adj)
        assert "lone" in lost or graph.nodes == len(network)


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_copy_gives_a_graph_or_our_error(tmp_path, name):
    rng, path = random.Random(name), tmp_path / name
    WRITERS[name][0](random_network(rng, "modularity"), path)
    whole = gzip.decompress(path.read_bytes()) if name.endswith("gz") else path.read_bytes()
    for _ in range(1 if name.endswith(".mat") else 25):
        start = rng.randrange(len(whole))
        end = rng.choice([start, start + 1, start + 1, start + 9, len(whole)])
        new = rng.choice([b"", rng.randbytes(1), bytes([rng.choice(whole)]), whole[-20:]])
        path.write_bytes(whole[:start] + new + whole[end:])
        with suppress(InputError):
            assert load(path).edges
