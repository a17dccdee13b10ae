"""Tree inequalities, and a greedy search for violated ones.

Take t vertices and a tree that joins them. If they lie in c communities, at least c − 1 edges of
the tree are cut, and at least t − c of their pairs are together. So cut edges plus pairs together
number at least t − 1. Let the t vertices be draws from t cells, each hung on its centre by one
more edge, and average:

    Σ_{edges of a tree that joins the centres} edge + Σ cell + Σ_{two of the cells} pair ≥ t − 1.

For t = 2 this is a path inequality; more terminals use each edge for more gain.
"""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.large.ascent import PRICE, admit
from workbench.models.prover.large.cells import CellDivision, pair_variable
from workbench.models.prover.large.packing import Packing, has_room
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


class Greed(NamedTuple):
    """How hard to look."""

    terminals: int  # at most, in a tree
    violation: float  # the least that earns a tree a row, or a terminal a place
    width: int  # of a hand: the leaves among which one tree is grown


@kernel
def add_trees(
    packing: Packing,
    rows: int,
    market: Singles,
    forest: PathTree,
    cells: CellDivision,
    luck: Floats,
    greed: Greed,
) -> tuple[int, int]:
    """Deal the leaves into hands, and grow a tree from each leaf; count the rows and the work.

    `luck` has a random number in [0, 1) for each cell. Small cells carry little, and often sit out.
    """
    every = leaves_of(forest, cells, market)
    n, work = len(every.cell), 0
    hands, hand = n // greed.width + 1, np.zeros(n, np.int64)
    for t in range(n):
        chance = min(cells.share[every.cell[t]] * len(luck), 1.0)
        hand[t] = int(luck[t] / chance * hands) if luck[t] < chance else -1
    chosen, scratch, room = np.zeros(greed.terminals, np.int64), np.zeros((2, n)), blank_leaves(n)
    for which in range(hands):
        leaves = sample(every, hand, which, room)
        for seed in range(1, len(leaves.cell)):
            count = _grow(leaves, market, cells.first_pair, seed, chosen, scratch, greed.violation)
            work += 2 * len(leaves.cell)
            if count > 1 and has_room(packing, rows, len(forest.vertex) + count * count):
                end = _write(packing, packing.start[rows], forest, cells, leaves, chosen[:count])
                work += count * len(leaves.cell) + 4 * (end - packing.start[rows])
                rows = admit(packing, market, rows, end, count - 1.0)
    return rows, work


@kernel
def _grow(
    leaves: Leaves,
    market: Singles,
    first_pair: int,
    seed: int,
    chosen: Ints,
    scratch: Floats,
    least: float,
) -> int:
    """Fill `chosen` from `seed`, each time with the leaf that adds most; 0 if not violated."""
    cell, _, fork, worth = leaves
    n, margin, shared = len(cell), scratch[0], scratch[1]
    for t in range(n):
        margin[t], shared[t] = worth[t], 0.0
    chosen[0], count, violation = seed, 1, worth[seed] - 1
    while count < len(chosen):
        u, best, most = chosen[count - 1], -1, least
        margin[u] = -np.inf
        for step in (1, -1):  # the part of a leaf's path that is in the tree is paid for
            t, depth = u + step, np.inf
            while 0 <= t < n and min(depth, fork[max(t, t - step)]) > shared[t]:
                shared[t] = depth = min(depth, fork[max(t, t - step)])
                t += step
        for t in range(n):
            margin[t] -= max(market[pair_variable(first_pair, cell[u], cell[t]), PRICE], 0.0)
            if margin[t] + shared[t] > most:
                best, most = t, margin[t] + shared[t]
        if best < 0:
            break
        chosen[count], count, violation = best, count + 1, violation + most
    return count if violation > least else 0


@kernel
def _write(
    packing: Packing, first: int, forest: PathTree, cells: CellDivision, leaves: Leaves, tips: Ints
) -> int:
    """Write the row of the leaves `tips` from entry `first`, and return its end. Spoils `tips`."""
    variable, end, count = packing.variable, first, len(tips)
    for a in range(count - 1, -1, -1):
        cell = leaves.cell[tips[a]]
        if cells.size[cell] > 1:  # a lone centre is never apart from itself
            variable[end] = cells.first_cell + cell
            end += 1
        for b in range(a):
            variable[end] = pair_variable(cells.first_pair, cell, leaves.cell[tips[b]])
            end += 1
        tips[a] = leaves.place[tips[a]]
    # The tip that comes last in the tree is above no other. It climbs, until all have met.
    while count > 1:
        last = 0
        for a in range(1, count):
            if tips[a] > tips[last]:
                last = a
        variable[end], tips[last] = forest.edge[tips[last]], forest.parent[tips[last]]
        end += 1
        for a in range(count):
            if a != last and tips[a] == tips[last]:
                count -= 1
                tips[last] = tips[count]
                break
    for p in range(first, end):
        packing.coefficient[p] = 1.0
    return end
