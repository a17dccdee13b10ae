"""How strongly two vertices are connected: independent paths, and cuts of the same size.

By Menger's theorem the most paths that share no edge, or no inner vertex, are as many as the fewest
edges, or vertices, that part the pair. Each answer so proves itself. Three maximum flows.
All arithmetic is on integers: with rounding a full edge may not look full, and the cut is wrong.
"""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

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


class Flow:
    """A maximum flow through arcs of small whole capacities, by SciPy's Dinic method."""

    def __init__(
        self, size: int, arcs: tuple[Ints, Ints], capacities: Ints, source: int, sink: int
    ) -> None:
        ends = tuple(end.astype(np.int32) for end in arcs)
        self._capacity = sparse.csr_array((capacities.astype(np.int32), ends), (size, size))
        self._flow = sparse.csr_array(maximum_flow(self._capacity, source, sink).flow)
        self._source, self._sink = source, sink

    def source_side(self) -> Flags:
        """The vertices that more flow could reach. The arcs that leave them are a minimum cut."""
        spare = (self._capacity - self._flow) > 0
        side = np.zeros(spare.shape[0], dtype=bool)
        side[breadth_first_order(spare, self._source, return_predecessors=False)] = True
        return side

    def paths(self) -> list[list[int]]:
        """A path for each unit, shortest first, if no arc carries more than one."""
        onward = defaultdict(list)
        for tail, head in np.transpose((self._flow > 0).nonzero()).tolist():
            onward[tail].append(head)
        paths = []
        while onward[self._source]:
            path, at = {self._source: None}, self._source  # a dictionary, for its quick `in`
            while at != self._sink:
                at = onward[at].pop()
                while at in path:  # the flow went round a cycle
                    path.popitem()
                path[at] = None
            paths.append(list(path))
        return sorted(paths, key=lambda path: (len(path), path))


def lightest_cut(graph: Graph, source: int, sink: int) -> Flags:
    """The source's side of a cut of least weight."""
    rows = graph.rows
    if (rows.weight == np.rint(rows.weight)).all() and rows.weight.sum() < 2**31:
        tails = np.repeat(np.arange(graph.nodes), np.diff(rows.start))
        link = tails != rows.neighbour
        arcs, capacities = (tails[link], rows.neighbour[link]), rows.weight[link].astype(np.int32)
        if rows.weight.min() > 0:  # else the standard unit has rounded a weight away
            return Flow(graph.nodes, arcs, capacities, source, sink).source_side()
    return _cut_by_long_integers(graph, source, sink)


def _cut_by_long_integers(graph: Graph, source: int, sink: int) -> Flags:
    """Every float is a whole multiple of some power of two."""
    import networkx as nx

    tails, heads, weights = (column.tolist() for column in link_list(graph))
    exact = [Fraction(weight) for weight in weights]
    unit = max((weight.denominator for weight in exact), default=1)
    network = nx.empty_graph(graph.nodes)
    whole = (int(weight * unit) for weight in exact)
    network.add_weighted_edges_from(zip(tails, heads, whole, strict=True), weight="capacity")
    # NetworkX puts the cut next to its sink, and `Flow` next to the source.
    _, (_, near) = nx.minimum_cut(network, sink, source)
    return np.isin(np.arange(graph.nodes), list(near))
