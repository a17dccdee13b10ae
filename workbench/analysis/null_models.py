"""Random graphs with a given graph's degrees.

`rewire` switches the ends of two edges, again and again, and refuses a switch that would make a
loop or a repeat. A refused switch counts as a step, which is what makes every simple graph with
these degrees equally likely (Fosdick, Larremore, Nishimura and Ugander, SIAM Review 60, 315, 2018).
A try costs O(k) at vertices of k neighbours. `configuration` pairs the ends of all edges at random.

A degree here is a number of edges. The weights are dealt out over the new edges at random.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from workbench.analysis.links import link_list, link_matrix
from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.instances.runtime.clock import Deadline

TRIES_PER_EDGE = 20
TRIES_PER_CALL = 200_000


class Ends(NamedTuple):
    """Vertex v owns the edge ends from `start[v]` to `start[v + 1]`; an edge is two partners."""

    start: Ints
    owner: Ints
    partner: Ints
    far: Ints  # the owner of the partner


def rewirings(graph: Graph, rng: np.random.Generator, deadline: Deadline) -> Iterator[Graph]:
    """Simple graphs in which each vertex keeps its number of neighbours, and its loop.

    All are walks of one length from a hub, which is such a walk from the graph. If the graph is
    itself random, it is then exchangeable with them however slowly the walk mixes, and a p-value
    is valid (Besag and Clifford, Biometrika 76, 633, 1989).
    """
    hub, weights = _ends_of(graph), link_list(graph)[2]
    loops = graph.adjacency.diagonal() / 2
    looped = np.flatnonzero(loops)
    _walk(hub, rng, deadline)
    while True:
        ends = hub._replace(partner=hub.partner.copy(), far=hub.far.copy())
        _walk(ends, rng, deadline)
        if deadline.expired():
            return
        once = ends.owner < ends.far
        tails, heads = np.r_[ends.owner[once], looped], np.r_[ends.far[once], looped]
        yield _like(graph, tails, heads, np.r_[rng.permutation(weights), loops[looped]])


def configurations(graph: Graph, rng: np.random.Generator, deadline: Deadline) -> Iterator[Graph]:
    """Multigraphs with the same degrees. The weights of repeated edges add up."""
    tails, heads, weights = graph.edge_list()
    while not deadline.expired():
        ends = rng.permutation(np.r_[tails, heads])
        yield _like(graph, ends[::2], ends[1::2], weights)


NULL_MODELS = {"rewire": rewirings, "configuration": configurations}


def _like(graph: Graph, tails: Ints, heads: Ints, weights: Floats) -> Graph:
    return Graph.from_edges(graph.names, tails, heads, weights, f"{graph.title} at random")


def _ends_of(graph: Graph) -> Ends:
    matrix = link_matrix(graph)
    start, far = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
    owner = np.repeat(np.arange(graph.nodes), np.diff(start))
    return Ends(start, owner, np.lexsort((owner, far)), far)


def _walk(ends: Ends, rng: np.random.Generator, deadline: Deadline) -> None:
    """The number of tries depends on the degrees alone, and grows where most would be refused."""
    count, linked = len(ends.owner), int(np.count_nonzero(np.diff(ends.start)))
    room = 1 - count / max(linked * (linked - 1), 1)
    left = int(TRIES_PER_EDGE * count / 2 / max(room**2, 0.05))
    while left > 0 and not deadline.expired():
        _switch(ends, rng.integers(count, size=(min(left, TRIES_PER_CALL), 2)))
        left -= TRIES_PER_CALL


@kernel
def _switch(ends: Ends, draws: Ints) -> None:
    """For each pair of ends drawn, turn the edges u–x and v–y into u–y and v–x if allowed."""
    _, owner, partner, far = ends
    for draw in range(len(draws)):
        one, other = draws[draw, 0], draws[draw, 1]
        u, x, v, y = owner[one], far[one], owner[other], far[other]
        if u == y or v == x or _joined(ends, u, y) or _joined(ends, v, x):
            continue
        at_x, at_y = partner[one], partner[other]
        partner[one], partner[at_y], far[one], far[at_y] = at_y, one, y, u
        partner[other], partner[at_x], far[other], far[at_x] = at_x, other, x, v


@kernel
def _joined(ends: Ends, u: int, v: int) -> bool:
    start = ends.start
    if start[u + 1] - start[u] > start[v + 1] - start[v]:
        u, v = v, u
    found = False
    for end in range(start[u], start[u + 1]):
        found |= ends.far[end] == v
    return found
