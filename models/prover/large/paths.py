"""Short paths from a root, where an edge is as long as its price plus a little for the hop.

Lengths are rounded to ticks of half a hop, so that a ring of buckets can replace Dijkstra's heap
(Dial, 1969). Any path gives a valid inequality, so the rounding costs only a little strength.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.large.network import Indices, Network

Singles = NDArray[np.float32]

FAR = 2**31 - 1


class PathTree(NamedTuple):
    """A tree: its vertices, the root first and parents before children, and their ways back."""

    vertex: Ints
    parent: Ints  # a place in these arrays
    edge: Ints  # to the parent
    distance: Floats  # the sum of the prices, without the hops


class Horizon(NamedTuple):
    """How a search measures and where it stops."""

    hop: float
    radius: float  # go on from no vertex this far away
    scans: int  # nor from any once this many edges have been looked at
    members: int  # stop once this many vertices of the root's cell are in the tree


class Workspace(NamedTuple):
    """Arrays that searches share, so that a short one costs little."""

    forest: PathTree
    nearest: Ints  # in ticks
    origin: Ints  # the place of the vertex that offered `nearest`
    entry: Indices  # by slot of the queue: the entry of the network's rows that made the offer
    link: Indices  # by slot: the next one in its bucket, or 0


def workspace_for(network: Network) -> Workspace:
    """Room for any search of this network."""
    n, slots = len(network.share), len(network.neighbour) + 1
    vertex, parent, edge = np.zeros((3, n), np.int64)
    entry, link = np.zeros((2, slots), np.uint32)
    forest = PathTree(vertex, parent, edge, np.zeros(n))
    return Workspace(forest, np.full(n, FAR, np.int32), np.zeros(n, np.int32), entry, link)


@kernel
def shortest_paths(
    network: Network, space: Workspace, price: Singles, root: int, cell: Ints, limits: Horizon
) -> tuple[PathTree, int]:
    """The tree, which lasts until the next search, and the work that it took."""
    forest, slots, work = spread(network, space, price, root, cell, limits)
    space.nearest[root] = FAR
    for slot in range(1, slots + 1):
        space.nearest[network.neighbour[space.entry[slot]]] = FAR
    return forest, work


@kernel
def spread(
    network: Network, space: Workspace, price: Singles, root: int, cell: Ints, limits: Horizon
) -> tuple[PathTree, int, int]:
    """The tree of vertices that are nearer to `root` than `nearest` says; slots used; work."""
    (vertex, parent, edge, distance), nearest, origin, entry, link = space
    start, neighbour, edges = network.start, network.neighbour, network.edge
    ticks, missing, mask = 2 / limits.hop, limits.members, 1
    while mask < ticks + 4:
        mask = 2 * mask + 1
    bucket = np.zeros(mask + 1, np.uint32)
    vertex[0], distance[0], nearest[root] = root, 0.0, 0
    last = scanned = reach = pushed = popped = 0
    while True:
        v = vertex[last]
        missing -= cell[v] == cell[root]
        if missing and distance[last] < limits.radius and scanned < limits.scans:
            scanned += start[v + 1] - start[v]
            for p in range(start[v], start[v + 1]):
                u, further = neighbour[p], reach + 2 + int(ticks * _length(price[edges[p]]))
                if further < nearest[u]:
                    pushed += 1
                    nearest[u], origin[u], entry[pushed] = further, last, p
                    link[pushed], bucket[further & mask] = bucket[further & mask], pushed
        found = -1
        while found < 0 and popped < pushed and missing:
            slot = bucket[reach & mask]
            if slot == 0:
                reach += 1
            else:
                bucket[reach & mask], popped = link[slot], popped + 1
                if nearest[neighbour[entry[slot]]] == reach:
                    found = entry[slot]
        last += 1
        if found < 0:
            forest = PathTree(vertex[:last], parent[:last], edge[:last], distance[:last])
            return forest, pushed, scanned + 8 * last
        u = neighbour[found]
        vertex[last], parent[last], edge[last] = u, origin[u], edges[found]
        distance[last] = distance[origin[u]] + _length(price[edges[found]])


@kernel
def _length(price: float) -> float:
    return min(price, 1.0) if price > 0 else 0.0
