"""How fast files are read: a large edge list beside pandas, and how each format scales."""

import json
import logging
import multiprocessing
import resource
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy import io, sparse

import workbench as wb
from workbench.instances.formats.writers import graph_text

from measuring import table, timed, write_page

LARGE = 2_500_000
REPEATS = 3
DEGREE = 10

Writer = Callable[[wb.Graph, Path], object]


def random_graph(edges: int, dense: bool = False) -> wb.Graph:
    """Exactly this many edges. A dense graph has half of all pairs, so its matrix grows alike."""
    nodes = int(2 * edges**0.5) if dense else 2 * edges // DEGREE
    pairs = np.sort(np.random.default_rng(0).integers(nodes, size=(2 * edges, 2)))
    keys = pd.unique(pairs[pairs[:, 0] < pairs[:, 1]] @ [nodes, 1])[:edges]
    return wb.Graph.from_edges(nodes, *np.divmod(keys, nodes))


def edge_frame(graph: wb.Graph) -> pd.DataFrame:
    """The edges in random order, which is the harder case."""
    tails, heads, _ = graph.edge_list()
    return pd.DataFrame({"source": tails, "target": heads}).sample(frac=1, random_state=0)


def write_own(format: str, graph: wb.Graph, path: Path) -> None:
    """A format that the workbench writes."""
    path.write_text(graph_text(graph, format))


def write_edges(graph: wb.Graph, path: Path) -> None:
    """Two ids a line."""
    edge_frame(graph).to_csv(path, sep=" ", header=False, index=False)


def write_metis(graph: wb.Graph, path: Path) -> None:
    """A line of neighbours for each vertex."""
    rows = np.split(graph.adjacency.indices + 1, graph.adjacency.indptr[1:-1])
    lines = (" ".join(map(str, row.tolist())) for row in rows)
    path.write_text("\n".join([f"{graph.nodes} {graph.edges}", *lines, ""]))


def write_dimacs(graph: wb.Graph, path: Path) -> None:
    """An `e` line for each edge."""
    lines = (f"e {u + 1} {v + 1}" for u, v in edge_frame(graph).to_numpy().tolist())
    path.write_text("\n".join([f"p edge {graph.nodes} {graph.edges}", *lines]))


def write_graph6(graph: wb.Graph, path: Path) -> None:
    """Packed with NumPy, since NetworkX's writer takes minutes at this size."""
    bits = graph.adjacency.astype(bool).toarray()[np.tril_indices(graph.nodes, -1)]
    sixes = np.pad(bits, (0, -len(bits) % 6)).reshape(-1, 6) @ 2 ** np.arange(5, -1, -1)
    size = nx.readwrite.graph6.n_to_data(graph.nodes)
    path.write_bytes((np.r_[size, sixes] + 63).astype(np.uint8).tobytes())


def write_lines(head: str, vertex: str, middle: str, edge: str, foot: str = "") -> Writer:
    """A format with a line for each vertex and each edge, numbered from 1."""

    def write(graph: wb.Graph, path: Path) -> None:
        vertices = [vertex.format(v + 1) for v in range(graph.nodes)] * bool(vertex)
        edges = (edge.format(u + 1, v + 1) for u, v in edge_frame(graph).to_numpy().tolist())
        top, between = (text.format(n=graph.nodes, m=graph.edges) for text in (head, middle))
        path.write_text("\n".join([top, *vertices, between, *edges, foot]))

    return write


def write_json(convert: Callable[[nx.Graph], object], graph: wb.Graph, path: Path) -> None:
    """One of NetworkX's forms."""
    path.write_text(json.dumps(convert(nx.Graph(graph.adjacency))))


def write_zip(graph: wb.Graph, path: Path) -> None:
    """One table of edges."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("edges.csv", edge_frame(graph).to_csv(index=False))


def write_triangle(head: str, graph: wb.Graph, path: Path) -> None:
    """The rows above the diagonal."""
    rows = enumerate(graph.adjacency.toarray().astype(int).tolist())
    lines = (" ".join(map(str, row[v + 1 :])) for v, row in rows)
    path.write_text("\n".join([head.format(n=graph.nodes), *lines]))


def write_adjlist(graph: wb.Graph, path: Path) -> None:
    """As NetworkX writes it."""
    nx.write_adjlist(nx.Graph(graph.adjacency), path)


XGMML = "<graph>", '<node id="{}"/>', "", '<edge source="{}" target="{}"/>', "</graph>"
LEDA = "LEDA.GRAPH\nvoid\nvoid\n-2\n{n}", "|{{}}|", "{m}", "{} {} 0 |{{}}|"
BOTH_WAYS = "{0} {1}\n{1} {0}"
DL_TRIANGLE = "dl n={n} format=upperhalf diagonal absent data:"
# For each format: the extension, the smaller number of edges, and the writer.
FORMATS: dict[str, tuple[str, int, Writer]] = {
    "edge list": ("txt", 50_000, write_edges),
    "edge list, gzip": ("txt.gz", 20_000, write_edges),
    "Gephi table": ("csv", 30_000, partial(write_own, "csv")),
    "matrix": ("csv", 90_000, lambda g, path: np.savetxt(path, g.adjacency.toarray(), "%d", ",")),
    "xlsx": ("xlsx", 3_000, lambda g, path: edge_frame(g).to_excel(path, index=False)),
    "GML": ("gml", 10_000, partial(write_own, "gml")),
    "GraphML": ("graphml", 10_000, partial(write_own, "graphml")),
    "GEXF": ("gexf", 10_000, partial(write_own, "gexf")),
    "Pajek": ("net", 30_000, partial(write_own, "pajek")),
    "METIS": ("graph", 50_000, write_metis),
    "Matrix Market": ("mtx", 30_000, lambda g, path: io.mmwrite(path, sparse.tril(g.adjacency))),
    "DIMACS": ("col", 30_000, write_dimacs),
    "graph6": ("g6", 200_000, write_graph6),
    "sparse6": ("s6", 10_000, lambda g, path: nx.write_sparse6(nx.Graph(g.adjacency), path)),
    "zip": ("zip", 20_000, write_zip),
    "npy": ("npy", 50_000, lambda g, path: np.save(path, g.adjacency.toarray())),
    "npz": ("npz", 50_000, lambda g, path: sparse.save_npz(path, g.adjacency)),
    "MATLAB": ("mat", 50_000, lambda g, p: io.savemat(p, {"A": g.adjacency}, do_compression=True)),
    "node-link JSON": (
        "json",
        5_000,
        partial(write_json, partial(nx.node_link_data, edges="edges")),
    ),
    "Cytoscape JSON": ("cyjs", 5_000, partial(write_json, nx.cytoscape_data)),
    "SIF": ("sif", 10_000, write_lines("", "", "", "{} pp {}")),
    "adjacency list": ("adjlist", 10_000, write_adjlist),
    "LGL": ("lgl", 10_000, write_lines("", "", "", "# {}\n{}")),
    "DL edge list": ("dl", 10_000, write_lines("dl n={n} format=el1", "", "data:", BOTH_WAYS)),
    "DL matrix": ("dl", 10_000, partial(write_triangle, DL_TRIANGLE)),
    "DOT": ("dot", 3_000, write_lines("graph {{", "", "", "{} -- {};", "}")),
    "GDF": ("gdf", 10_000, write_lines("nodedef>name", "{}", "edgedef>node1,node2", "{},{}")),
    "XGMML": ("xgmml", 5_000, write_lines(*XGMML)),
    "LEDA": ("gw", 10_000, write_lines(*LEDA)),
    "TGF": ("tgf", 10_000, write_lines("", "{}", "#", "{} {}")),
    "PACE": ("gr", 10_000, write_lines("p cep {n} {m}", "", "", "{} {}")),
    "CP-Lib": ("txt", 10_000, partial(write_triangle, "{n}")),
}
DENSE = {"matrix", "graph6", "npy", "DL matrix", "CP-Lib"}


def with_workbench(path: Path) -> int:
    """The number of edges in a file."""
    return wb.load(path).edges


def with_pandas(path: Path) -> int:
    """The least that any reader does: cut the text into cells, and number the ids."""
    frame = pd.read_csv(path, sep=" ", header=None, dtype=str, na_filter=False)
    return len(pd.factorize(pd.concat([frame[0], frame[1]]))[0]) // 2


def seconds(read: Callable[[Path], int], path: Path, edges: int) -> float:
    """One reading, which must find every edge."""
    found, taken = timed(read, path)
    if found != edges:
        raise RuntimeError(f"{path.name}: {found} edges were read, not {edges}")
    return taken


def peak_megabytes(read: Callable[[Path], int], path: Path) -> float:
    """The most memory that this process has held, once it has read the file."""
    read(path)
    if (status := Path("/proc/self/status")).exists():  # Linux's ru_maxrss includes the parent's
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def beside_pandas(folder: Path) -> Iterator[list[object]]:
    """The large edge list, with the two readers taking turns."""
    write_edges(random_graph(LARGE), path := folder / "large.txt")
    readers = {"pandas": with_pandas, "workbench": with_workbench}
    turns = [[seconds(read, path, LARGE) for read in readers.values()] for _ in range(REPEATS)]
    best = np.min(turns, axis=0)
    for (name, read), taken in zip(readers.items(), best, strict=True):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            peak = fresh.submit(peak_megabytes, read, path).result()
        yield [name, f"{taken:.2f}", f"{taken / best[0]:.2f}", f"{peak:.0f}"]


def scaling(folder: Path) -> Iterator[list[object]]:
    """Each format at two sizes."""
    for name, (extension, edges, write) in FORMATS.items():
        sizes = {size: folder / f"{size}.{extension}" for size in (edges, 10 * edges)}
        for size, path in sizes.items():
            write(random_graph(size, name in DENSE), path)
        yield _scaling_row(name, with_workbench, sizes)
        if name == "edge list":
            yield _scaling_row("edge list, by pandas", with_pandas, sizes)


def _scaling_row(name: str, read: Callable[[Path], int], sizes: dict[int, Path]) -> list[object]:
    # In turns, so that a busy spell of the machine slows both sizes.
    turns = [[seconds(read, path, size) for size, path in sizes.items()] for _ in range(REPEATS)]
    small, large = np.min(turns, axis=0)
    return [name, f"{min(sizes):,}", f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}"]


if __name__ == "__main__":
    logging.getLogger("workbench").setLevel(logging.ERROR)  # what the writers leave out
    with tempfile.TemporaryDirectory() as scratch:
        write_page(
            "reading",
            "Reading graphs",
            "make benchmark-reading",
            f"Each time is the best of {REPEATS}. The graphs are random and unweighted, with mean "
            f"degree {DEGREE}. For a format that lists every pair of vertices, such as a matrix, "
            "half of all pairs are edges instead.",
            f"## An edge list of {LARGE:,} edges",
            "pandas only splits the text and numbers the vertices, by `read_csv` with text "
            "columns and `factorize`. The workbench also detects the format and builds the "
            "graph. Memory is the peak of a fresh process, including its imports.",
            table(["reader", "seconds", "ratio", "peak MB"], beside_pandas(Path(scratch))),
            "## Ten times the edges",
            "Each format is read at two sizes. A ratio near 10 means that the time grows in "
            "proportion to the edges. The workbench splits text tables with pandas, so pandas "
            "alone has a row for comparison.",
            table(
                ["format", "edges", "seconds", "seconds for ten times the edges", "ratio"],
                scaling(Path(scratch)),
            ),
            peers=["pandas", "openpyxl"],
        )
