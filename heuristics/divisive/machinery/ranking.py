"""The vertices of two sides, each side in order of a key, so that any rank is found in O(log n).

A side is a treap: a search tree on (key, vertex) and a heap on random priorities, in which each
node knows the size of its subtree. After the n vertices come a node that stands for none, and a
node whose two children are the roots of the sides.
"""

import numpy as np
from numba import int64

from workbench.instances.runtime.arrays import Records, kernel

NODE = np.dtype([("key", "f8"), ("child", "i4", 2), ("size", "i4"), ("priority", "i4")])


def empty_ranking(count: int, rng: np.random.Generator) -> Records:
    """A ranking with room for so many vertices."""
    nodes = np.zeros(count + 2, NODE)
    nodes["child"], nodes["priority"][:count] = count, 1 + rng.permutation(count)
    return nodes


@kernel
def insert(nodes: Records, side: int, vertex: int, key: float) -> None:
    """Add a vertex that is on neither side."""
    none, new = len(nodes) - 2, nodes[vertex]
    new["key"] = key
    parent, turn = none + 1, side
    node = int64(nodes[parent]["child"][turn])
    while nodes[node]["priority"] > new["priority"]:
        nodes[node]["size"] += 1
        parent, turn = node, _turn(nodes[node]["key"], node, key, vertex)
        node = int64(nodes[parent]["child"][turn])
    nodes[parent]["child"][turn], new["size"] = vertex, nodes[node]["size"] + 1

    # The subtree that was here is parted into the vertices below the new one and those above.
    below, probe = 0, node
    while probe != none:
        turn = _turn(nodes[probe]["key"], probe, key, vertex)
        below += turn * (nodes[nodes[probe]["child"][0]]["size"] + 1)
        probe = int64(nodes[probe]["child"][turn])
    above = nodes[node]["size"] - below
    low, low_turn, high, high_turn = vertex, 0, vertex, 1
    while node != none:
        turn = _turn(nodes[node]["key"], node, key, vertex)
        taken = nodes[nodes[node]["child"][1 - turn]]["size"] + 1
        if turn:
            nodes[low]["child"][low_turn], nodes[node]["size"] = node, below
            low, low_turn, below = node, 1, below - taken
        else:
            nodes[high]["child"][high_turn], nodes[node]["size"] = node, above
            high, high_turn, above = node, 0, above - taken
        node = int64(nodes[node]["child"][turn])
    nodes[low]["child"][low_turn] = nodes[high]["child"][high_turn] = none


@kernel
def remove(nodes: Records, side: int, vertex: int) -> None:
    """Take a vertex from its side."""
    none, key = len(nodes) - 2, nodes[vertex]["key"]
    parent, turn = none + 1, side
    node = int64(nodes[parent]["child"][turn])
    while node != vertex:
        nodes[node]["size"] -= 1
        parent, turn = node, _turn(nodes[node]["key"], node, key, vertex)
        node = int64(nodes[parent]["child"][turn])
    low, high = nodes[vertex]["child"][0], nodes[vertex]["child"][1]
    while low != none or high != none:
        size = nodes[low]["size"] + nodes[high]["size"]
        if nodes[low]["priority"] > nodes[high]["priority"]:
            nodes[parent]["child"][turn] = low
            parent, turn, low = int64(low), 1, nodes[low]["child"][1]
        else:
            nodes[parent]["child"][turn] = high
            parent, turn, high = int64(high), 0, nodes[high]["child"][0]
        nodes[parent]["size"] = size
    nodes[parent]["child"][turn] = none


@kernel
def at_rank(nodes: Records, rank: int, offset: float) -> int:
    """The vertex with `rank` others before it, when `offset` is added to the keys of side 1.

    Among equals, side 0 comes first, and then the lower vertex.
    """
    none = len(nodes) - 2
    one, other = nodes[none + 1]["child"][0], nodes[none + 1]["child"][1]
    while True:
        before_one = nodes[nodes[one]["child"][0]]["size"]
        before_other = nodes[nodes[other]["child"][0]]["size"]
        if one == none or other == none:
            if rank == before_one + before_other:
                return int64(min(one, other))
            drop_from_one = other == none
        else:
            one_is_first = nodes[one]["key"] <= nodes[other]["key"] + offset
            drop_from_one = one_is_first == (rank > before_one + before_other)
        # Either the earlier node and all before it are too low, or the later and all after it
        # are too high.
        turn = int64(rank > before_one + before_other)
        if drop_from_one:
            one, rank = nodes[one]["child"][turn], rank - turn * (before_one + 1)
        else:
            other, rank = nodes[other]["child"][turn], rank - turn * (before_other + 1)


@kernel
def _turn(node_key: float, node: int, key: float, vertex: int) -> int:
    """Which child of the node leads to the vertex."""
    return int64((key > node_key) | ((key == node_key) & (vertex > node)))
