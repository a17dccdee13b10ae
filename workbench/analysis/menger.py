"""How strongly two vertices are connected: independent paths, and cuts of the same size.

By Menger's theorem the most paths that share no edge, or no inner vertex, are as many as the fewest
edges, or vertices, that part the pair. Each answer so proves itself. Three maximum flows.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from workbench.analysis.flows import Flow, lightest_cut
from workbench.analysis.links import link_list
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.runtime.arrays import Flags, Ints
from workbench.instances.vertex_names import Roll, some_names

Edge = tuple[Hashable, Hashable]


@dataclass(frozen=True)
class Connectivity:
    """The paths between two vertices, and the cuts nearest the source.

    Attributes:
        adjacent: Whether an edge joins the two. No set of vertices can part them then: that edge
            is one of `vertex_paths`, and has to go as well as `vertex_cut`.
        vertex_paths: As many paths as can be that share only their ends.
        edge_paths: As many paths as can be that share no edge.
        max_flow: With the weights as capacities. It is the weight of `flow_cut`.
    """

    source: Hashable
    target: Hashable
    adjacent: bool
    vertex_connectivity: int
    edge_connectivity: int
    max_flow: float
    vertex_paths: list[list[Hashable]] = field(repr=False)
    vertex_cut: list[Hashable] = field(repr=False)
    edge_paths: list[list[Hashable]] = field(repr=False)
    edge_cut: list[Edge] = field(repr=False)
    flow_cut: list[Edge] = field(repr=False)


def connectivity(graph: Any, source: Hashable, target: Hashable) -> Connectivity:
    """Find the independent paths between two vertices, their cut sets, and the maximum flow.

    Args:
        source: One vertex.
        target: Another vertex.

    >>> pair = connectivity("karate", 0, 33)
    >>> pair.vertex_connectivity, pair.vertex_cut, pair.edge_connectivity
    (6, ['1', '2', '8', '13', '19', '31'], 10)
    """
    loaded = load(graph)
    s, t = _vertices(loaded, source, target)
    names, (lower, upper, weights) = loaded.names, link_list(loaded)
    tails, heads = np.r_[lower, upper], np.r_[upper, lower]

    def leaving(side: Flags) -> tuple[list[Edge], float]:
        cut = side[tails] & ~side[heads]
        ends = sorted(zip(tails[cut].tolist(), heads[cut].tolist(), strict=True))
        return [(names[u], names[v]) for u, v in ends], math.fsum(np.tile(weights, 2)[cut])

    by_edges = Flow(loaded.nodes, (tails, heads), np.ones_like(tails), s, t)
    edge_paths = by_edges.paths()
    direct = (tails == s) & (heads == t)
    paths, cut = _by_vertices(loaded.nodes, tails[~direct], heads[~direct], s, t)
    paths = [[s, t]] * int(direct.sum()) + paths
    flow_cut, max_flow = leaving(lightest_cut(loaded, s, t))
    return Connectivity(
        source=names[s],
        target=names[t],
        adjacent=bool(direct.any()),
        vertex_connectivity=len(paths),
        edge_connectivity=len(edge_paths),
        max_flow=max_flow,
        vertex_paths=[[names[v] for v in path] for path in paths],
        vertex_cut=[names[v] for v in cut],
        edge_paths=[[names[v] for v in path] for path in edge_paths],
        edge_cut=leaving(by_edges.source_side())[0],
        flow_cut=flow_cut,
    )


def _by_vertices(
    n: int, tails: Ints, heads: Ints, s: int, t: int
) -> tuple[list[list[int]], list[int]]:
    """Vertex v becomes an arc of capacity 1 from its way in, v, to its way out, n + v.

    The edges get capacity 2, which no flow can use up, so that a minimum cut has only vertices.
    """
    every = np.arange(n)
    arcs = np.r_[every, n + tails], np.r_[n + every, heads]
    flow = Flow(2 * n, arcs, np.repeat([1, 2], [n, len(tails)]), n + s, t)
    side = flow.source_side()
    paths = [[s, *path[1::2]] for path in flow.paths()]
    return paths, np.flatnonzero(side[:n] & ~side[n:]).tolist()


def _vertices(graph: Graph, *ends: Hashable) -> list[int]:
    roll, found = Roll(graph), []
    for name in ends:
        if (vertex := roll.find(name)) is None:
            ids = some_names(graph.names)
            raise InputError(f"{graph.title}: unknown vertex {name!r:.80}; the ids are {ids}")
        found.append(vertex)
    if found[0] == found[1]:
        raise InputError(f"connectivity needs two different vertices, not {ends[0]!r:.80} twice")
    return found
