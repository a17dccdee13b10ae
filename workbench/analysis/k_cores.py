"""Density and k-cores. The k-core is the largest subgraph in which every vertex has k neighbours.

NetworkX peels the graph in O(m) (Batagelj and Zaveršnik, 2003). Weights and loops do not count.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from workbench.analysis.links import link_list
from workbench.instances.load import load


class Core(NamedTuple):
    """The size of the k-core, which need not be connected."""

    k: int
    nodes: int
    edges: int
    density: float


@dataclass(frozen=True)
class Cores:
    """The cores of a graph.

    Attributes:
        density: The share of the pairs of vertices that are joined.
        degeneracy: The largest k that has a core.
        core_number: For each vertex, the largest k whose core holds it.
        cores: The distinct cores, from the whole graph inwards, each under its largest k.
    """

    density: float
    degeneracy: int
    core_number: dict[Hashable, int] = field(repr=False)
    cores: list[Core] = field(repr=False)


def cores(graph: Any) -> Cores:
    """The graph's density, its k-cores and each vertex's core number.

    >>> cores("karate").cores[-1]
    Core(k=4, nodes=10, edges=25, density=0.5555555555555556)
    """
    import networkx as nx

    loaded = load(graph)
    tails, heads, _ = link_list(loaded)
    network = nx.empty_graph(loaded.nodes)
    network.add_edges_from(zip(tails.tolist(), heads.tolist(), strict=True))
    by_vertex = nx.core_number(network)
    number = np.array([by_vertex[v] for v in range(loaded.nodes)])
    nodes, edges = (
        np.bincount(depths, minlength=number.max() + 1)[::-1].cumsum()[::-1].tolist()
        for depths in (number, np.minimum(number[tails], number[heads]))
    )
    nested = [
        Core(k, nodes[k], edges[k], 2 * edges[k] / max(nodes[k] * (nodes[k] - 1), 1))
        for k in np.unique(number).tolist()
    ]
    named = dict(zip(loaded.names, number.tolist(), strict=True))
    return Cores(nested[0].density, nested[-1].k, named, nested)
