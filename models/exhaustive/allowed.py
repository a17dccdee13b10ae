"""The constraints as a table: which sets of vertices may be communities, and how many of them."""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Ints, kernel, lean_kernel
from workbench.models.incumbent import Conditions


class AllowedSets(NamedTuple):
    """A set is a bit mask, with vertex 0 as its highest bit. An empty table allows every set."""

    table: Flags
    fewest: int
    most: int

    @classmethod
    def of(cls, conditions: Conditions, nodes: int) -> "AllowedSets":
        """For a problem on so many vertices."""
        limits, edges, _ = conditions
        counts = limits.min_communities or 1, min(limits.max_communities or nodes, nodes)
        if not limits:
            return cls(np.zeros(0, np.bool_), *counts)
        bits = 1 << np.arange(nodes)[::-1]
        sets = np.arange(1 << nodes, dtype=np.int32)
        sizes = np.bitwise_count(sets)
        table = (sizes >= (limits.min_size or 1)) & (sizes <= (limits.max_size or nodes))
        for u, v in limits.together:
            table &= (sets & bits[u] > 0) == (sets & bits[v] > 0)
        for u, v in limits.apart:
            table &= (sets & bits[u] == 0) | (sets & bits[v] == 0)
        if edges is not None:
            _strike_unconnected(table, (edges @ bits)[::-1].copy())
        return cls(table, *counts)


@lean_kernel
def keeps_to(allowed: AllowedSets, labels: Ints, count: int) -> bool:
    """Whether this partition into `count` communities is allowed."""
    for community in range(count if len(allowed.table) else 0):
        members = 0
        for label in labels:
            members = 2 * members + (label == community)
        if not allowed.table[members]:
            return False
    return allowed.fewest <= count <= allowed.most


@kernel
def _strike_unconnected(table: Flags, neighbours: Ints) -> None:
    """`neighbours[b]` is the set of the neighbours of the vertex at bit b."""
    for members in range(1, len(table)):
        reached, before = members & -members, 0
        while table[members] and reached != before:
            before = reached
            for bit in range(len(neighbours)):
                if reached >> bit & 1:
                    reached |= neighbours[bit] & members
        table[members] &= reached == members
