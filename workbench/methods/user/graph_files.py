"""The graph as a program gets it: a file in which the vertices are numbers."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.writers import graph_text
from workbench.instances.graph import Graph
from workbench.instances.layers import Layers, VertexInLayer
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints


class GraphFile(NamedTuple):
    """A file's name, the number of its first vertex, and its text for a graph."""

    name: str
    first: int
    text: Callable[[Graph], str]
    shows_isolated: bool = True
    holds_layers: bool = False

    def numbered(self, graph: Graph) -> tuple[Graph, Callable[[Partition], Partition]]:
        """The graph as the file has it, and the way back from a partition of that."""
        if graph.layers is not None:
            if not self.holds_layers:
                raise InputError(f"{self.name} cannot hold layers; use {{graph}} or {{graphml}}")
            layers = Layers._make(np.unique(each, return_inverse=True)[1] for each in graph.layers)
            names = [VertexInLayer(str(v), str(s)) for v, s in zip(*layers, strict=True)]
            shown = replace(graph, names=names, layers=layers, attributes={}, title="graph")
            return shown, lambda partition: partition
        vertices: Ints = np.arange(graph.nodes) if self.shows_isolated else graph.linked_vertices()
        if graph.sides is not None:  # as Pajek asks; an edge list then has a column for each side
            vertices = vertices[np.argsort(graph.sides[vertices], kind="stable")]
        numbers = [str(self.first + vertex) for vertex in range(len(vertices))]
        shown = replace(graph.subgraph(vertices), names=numbers, attributes={}, title="graph")
        return shown, lambda partition: partition.lifted(vertices, graph.nodes)


def _edge_lines(graph: Graph) -> Iterator[str]:
    weighted, (*ends, weights) = graph.weighted, graph.edge_list()
    if layers := graph.layers:
        yield f"{layers.vertex.max() + 1} {layers.layer.max() + 1}"
        ends = [layers.layer[ends[0]], *(layers.vertex[end] for end in ends)]
    for numbers, weight in zip(np.transpose(ends).tolist(), weights.tolist(), strict=True):
        line = " ".join(map(str, numbers))
        yield f"{line} {weight!r}".removesuffix(".0") if weighted else line


def _metis_lines(graph: Graph) -> Iterator[str]:
    matrix, weighted = graph.adjacency, graph.weighted
    if graph.directed or graph.signed or graph.sides is not None:
        raise InputError(
            "the METIS format cannot hold arcs, negative weights or two sides; use the "
            "placeholder {graph}"
        )
    if graph.loops or (matrix.data % 1).any():
        raise InputError("the METIS format cannot hold loops or fractional weights")
    yield f"{graph.nodes} {graph.edges}" + " 1" * weighted
    for start, end in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True):
        row = zip(matrix.indices[start:end].tolist(), matrix.data[start:end].tolist(), strict=True)
        yield " ".join(f"{v + 1} {weight:.0f}" if weighted else f"{v + 1}" for v, weight in row)


GRAPH_FILES = {
    "graph": GraphFile(
        "graph.txt", 0, lambda graph: "\n".join(_edge_lines(graph)) + "\n", False, True
    ),
    "metis": GraphFile("graph.metis", 1, lambda graph: "\n".join(_metis_lines(graph)) + "\n"),
    "pajek": GraphFile("graph.net", 1, lambda graph: graph_text(graph, "pajek")),
    "gml": GraphFile("graph.gml", 0, lambda graph: graph_text(graph, "gml")),
    "graphml": GraphFile(
        "graph.graphml", 0, lambda graph: graph_text(graph, "graphml"), holds_layers=True
    ),
}
"""By placeholder."""
