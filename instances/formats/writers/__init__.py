"""Writing a graph, with its communities, for other programs."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from workbench.instances.errors import InputError, check_choice
from workbench.instances.formats.writers import formats
from workbench.instances.formats.writers.contents import GraphContents, contents_of
from workbench.instances.graph import Graph
from workbench.instances.layers import as_copy
from workbench.instances.partition import Partition
from workbench.instances.runtime.files import write_atomically

FORMATS: dict[str, Callable[[GraphContents], Iterable[str]]] = {
    "graphml": formats.graphml,
    "gexf": formats.gexf,
    "csv": formats.edge_table,
    "edgelist": formats.edge_list,
    "gml": formats.gml,
    "pajek": formats.pajek,
    "clu": formats.clu,
}

EXTENSIONS = {f".{name}": name for name in FORMATS} | {
    ".net": "pajek",
    ".edges": "edgelist",
    ".txt": "edgelist",
}

log = logging.getLogger("workbench")


def format_of(path: Path) -> str:
    """The format that the file's extension asks for."""
    if path.suffix.lower() not in EXTENSIONS:
        raise InputError(f"{path}: to choose a format, end the name in {', '.join(EXTENSIONS)}")
    return EXTENSIONS[path.suffix.lower()]


def graph_text(
    graph: Graph, format: str, partition: Partition | None = None, verbatim: bool = False
) -> str:
    """The graph in one of `FORMATS`, with the partition as the vertex attribute `community`.

    Vertices, edges or communities that the format cannot hold are refused. `verbatim` omits the
    apostrophe that keeps a name in a CSV from being run as a formula.
    """
    check_choice("format", format, FORMATS)
    if format == "csv" and len(graph.linked_vertices()) < graph.nodes:
        raise InputError("one table of edges cannot hold isolated vertices; write a file instead")
    return _joined(FORMATS[format](contents_of(_plain(graph), partition, verbatim)))


def write_graph(
    graph: Graph, path: str | Path, partition: Partition | None = None, verbatim: bool = False
) -> None:
    """Write `graph_text` in the format of the extension.

    A CSV with communities or lone vertices also gets Gephi's table of vertices, in NAME.nodes.csv.
    """
    path, graph = Path(path), _plain(graph)
    format = format_of(path)
    if format != "csv" or (partition is None and len(graph.linked_vertices()) == graph.nodes):
        write_atomically(path, graph_text(graph, format, partition, verbatim))
        return
    beside = path.with_suffix(".nodes.csv")
    if beside.exists() and not path.exists():  # then it is not the other half of what we replace
        raise InputError(f"{beside}: the file exists, and the table of vertices would replace it")
    contents = contents_of(graph, partition, verbatim)
    write_atomically(path, _joined(formats.edge_table(contents)))
    write_atomically(beside, _joined(formats.vertex_table(contents)))
    log.info("Wrote the table of vertices to %s", beside)


def _plain(graph: Graph) -> Graph:
    """Each `vertex@layer` is a vertex, with those two as attributes. It reads back by that id."""
    if graph.layers is None:
        return graph
    vertex, layer = zip(*map(as_copy, graph.names), strict=True)
    return replace(
        graph, layers=None, attributes={**graph.attributes, "vertex": vertex, "layer": layer}
    )


def _joined(lines: Iterable[str]) -> str:
    return "\n".join(lines) + "\n"
