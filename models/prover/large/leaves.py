"""The centres in a tree of shortest paths, in an order that shows where their paths part."""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.large.ascent import PRICE
from workbench.models.prover.large.cells import CellDivision
from workbench.models.prover.large.paths import PathTree, Singles


class Leaves(NamedTuple):
    """In depth-first order, so that two leaves share the least `fork` between them."""

    cell: Ints
    place: Ints  # of the centre in the tree
    fork: Floats  # the length that the path shares with the previous leaf's
    worth: Floats  # 1, less the prices of the path and the cell


@kernel
def blank_leaves(count: int) -> Leaves:
    """Room for this many."""
    cell, place = np.zeros(count, np.int64), np.zeros(count, np.int64)
    return Leaves(cell, place, np.zeros(count), np.zeros(count))


@kernel
def leaves_of(forest: PathTree, cells: CellDivision, market: Singles) -> Leaves:
    """All the centres in the tree, of which the root is the first."""
    n = len(forest.vertex)
    below, own = np.zeros(n, np.int64), np.zeros(n, np.int64)
    for place in range(n - 1, -1, -1):
        own[place] = cells.centre[cells.cell[forest.vertex[place]]] == forest.vertex[place]
        below[place] += own[place]
        if place:
            below[forest.parent[place]] += below[place]
    leaves = blank_leaves(below[0])
    first, free = np.zeros(n, np.int64), np.zeros(n, np.int64)  # of each subtree's run of leaves
    for place in range(n):
        if place and below[place]:
            parent = forest.parent[place]
            first[place] = free[parent]
            free[parent] += below[place]
            if first[place] > first[parent]:
                leaves.fork[first[place]] = forest.distance[parent]
        t = first[place]
        free[place] = t + own[place]
        if own[place]:
            cell = cells.cell[forest.vertex[place]]
            price = max(market[cells.first_cell + cell, PRICE], 0.0)
            leaves.cell[t], leaves.place[t] = cell, place
            leaves.worth[t] = 1 - forest.distance[place] - price
    return leaves


@kernel
def sample(leaves: Leaves, hand: Ints, which: int, room: Leaves) -> Leaves:
    """The root and the leaves that were dealt to hand number `which`, written into `room`."""
    cell, place, fork, worth = room
    count, shared = 0, np.inf
    for t in range(len(hand)):
        shared = min(shared, leaves.fork[t])
        if t == 0 or hand[t] == which:
            cell[count], place[count] = leaves.cell[t], leaves.place[t]
            fork[count], worth[count] = shared, leaves.worth[t]
            count, shared = count + 1, np.inf
    return Leaves(cell[:count], place[:count], fork[:count], worth[:count])
