"""From a name in the catalog to its graph."""

from dataclasses import replace
from functools import partial

import numpy as np

from workbench.instances.catalog.download import fetch
from workbench.instances.catalog.listing import FROM_NETWORKX, CatalogEntry, entry, example_edges
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.read import file_by
from workbench.instances.formats.rules import to_graph
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective


def load_named(name: str) -> Graph:
    """The named network, read for its own objective, and downloaded first if need be.

    >>> load_named("karate")
    <Graph 'karate': 34 vertices, 78 edges>
    """
    found = entry(name)
    if found.source is None:
        graph = _from_networkx(found) if name in FROM_NETWORKX else _example(found)
        weights = "weighted" if graph.weighted else "unweighted"
        reading = f"built in, {graph.nodes} vertices, {graph.edges} edges, {weights}"
        return replace(graph, reading=reading)
    rules = partial(to_graph, objective=find_objective(found.objective))
    graph = file_by(rules, fetch(name, found.source), ReadOptions(**found.source.options))
    return replace(graph, title=name)


def _from_networkx(found: CatalogEntry) -> Graph:
    import networkx as nx

    network = getattr(nx, FROM_NETWORKX[found.name])()
    matrix = nx.to_scipy_sparse_array(network, weight="weight" if found.weighted else None)
    pairs = matrix.tocoo()
    once = pairs.row < pairs.col
    names = tuple(map(str, network))
    graph = Graph.from_edges(names, pairs.row[once], pairs.col[once], pairs.data[once], found.name)
    keys = next(iter(network.nodes.values()))
    attributes = {key: [value for _, value in network.nodes(data=key)] for key in keys}
    return replace(graph, attributes=attributes)


def _example(found: CatalogEntry) -> Graph:
    tails, heads = np.array(example_edges(found.name)).T - 1
    names = tuple(str(vertex + 1) for vertex in range(found.nodes))
    return Graph.from_edges(names, tails, heads, title=found.name)
