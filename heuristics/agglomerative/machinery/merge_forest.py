"""Communities under merging, for the methods that merge the best pairs first.

Communities are numbered as dendrogram nodes, so a merge makes a new one and no pair's gain ever
changes. A pair belongs to its newer end. A heap holds each community's best pair; if the partner
has since been merged away the entry is still an upper bound, and is renewed on reaching the top.
Gains are t·w_ij − Σ_c C_c·D_ic·D_jc, with D the sums of the objective's factors: t²/2 times the
gain in value. For modularity that is 2m·w_ij − γ·d_i·d_j = 2m²·ΔQ, exact for whole weights.

The state is kept in records: Numba counts references to every array of every call, which on a
sparse graph would cost more than the merge itself.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, njit

from workbench.heuristics.agglomerative.machinery.pair_heap import precedes, push
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Ints, Records, kernel

ENTRIES_PER_CALL = 2_000_000

COMMUNITY = [
    ("parent", "u4"),  # a later community that contains this one; itself until it is merged
    ("first", "i4"),  # its lowest vertex, by which ties are broken
    ("slot", "u4"),  # one past the place in the pool where it was last written as a neighbour
    ("start", "u4"),  # its row is `pool[start:end]`; the rows are in order
    ("end", "u4"),
    ("partner", "i4"),  # the other end of its offer in the heap
]
LINK = np.dtype([("neighbour", "u4"), ("weight", "f8")])  # the neighbour may since be merged


class NullModel(NamedTuple):
    """The scale t and the diagonal of C. For modularity, 2m and (γ,)."""

    scale: float
    coupling: tuple[float, ...]


def null_model_of(objective: PairObjective) -> NullModel:
    """An objective without one gets a coupling of 0."""
    return NullModel(float(objective.scale), tuple(map(float, objective.coupling)) or (0.0,))


def new_forest(objective: PairObjective) -> tuple[Records, Records]:
    """The communities and the pool of their rows, both with room for the merges."""
    rows, (n, rank) = objective.rows, objective.factors.shape
    entries = len(rows.weight)
    forest = np.zeros(2 * n, [("factors", "f8", (max(rank, 1),)), *COMMUNITY])
    pool = np.empty(3 * entries, LINK)
    forest["parent"] = forest["first"] = np.arange(2 * n)
    forest["factors"][:n, :rank] = objective.factors
    forest["start"][:n], forest["end"][:n] = rows.start[:-1], rows.start[1:]
    pool["neighbour"][:entries], pool["weight"][:entries] = rows.neighbour, rows.weight
    return forest, pool


@kernel
def offer_vertices(forest: Records, pool: Records, heap: Records, null: NullModel) -> int:
    """Fill the empty heap, and return its size."""
    size = 0
    for vertex in range(len(forest) // 2):
        gain, rank = best_pair(forest, pool, vertex, null)
        if rank >= 0:
            size = push(heap, size, gain, rank, vertex)
    return size


@kernel
def best_pair(forest: Records, pool: Records, owner: int, null: NullModel) -> tuple[float, int]:
    """Choose a partner among the older, unmerged neighbours. Its gain and rank; −1 for none."""
    own, best_gain, best_first = forest[owner], -np.inf, -1
    for at in range(own["start"], own["end"]):
        other = pool[at]["neighbour"]
        theirs = forest[other]
        gain = pair_gain(null, pool[at]["weight"], own, theirs)
        if gain < best_gain or other >= owner or theirs["parent"] != other:
            continue
        if precedes(gain, int64(theirs["first"]), best_gain, best_first):
            own["partner"], best_gain, best_first = other, gain, theirs["first"]
    return best_gain, pair_rank(own["first"], best_first, len(forest))


@njit(inline="always")
def pair_gain(null: NullModel, weight: float, one: np.void, other: np.void) -> float:
    """What merging two communities of the forest gains, with this weight between them."""
    gain = null.scale * weight
    for c in range(len(null.coupling)):
        gain -= null.coupling[c] * (one["factors"][c] * other["factors"][c])
    return gain


@kernel
def pair_rank(first: int, other_first: int, limit: int) -> int:
    """A pair's place in dictionary order, from the lowest vertex of each end."""
    return min(first, other_first) * limit + max(first, other_first)


@kernel
def join(forest: Records, pool: Records, one: int, another: int, merged: int) -> None:
    """Make the merged community, with a row that names each current neighbour once."""
    left, right, new = forest[one], forest[another], forest[merged]
    length = left["end"] - left["start"] + right["end"] - right["start"]
    if forest[merged - 1]["end"] + length > len(pool):
        _compact(forest, pool, merged)
    left["parent"] = right["parent"] = merged
    for c in range(len(new["factors"])):
        new["factors"][c] = left["factors"][c] + right["factors"][c]
    new["first"] = min(left["first"], right["first"])
    start = free = np.uint64(forest[merged - 1]["end"])
    for child in (left, right):
        for at in range(child["start"], child["end"]):
            other = pool[at]["neighbour"]
            while forest[other]["parent"] != other:
                forest[other]["parent"] = forest[forest[other]["parent"]]["parent"]
                other = forest[other]["parent"]
            if forest[other]["slot"] > start:
                pool[forest[other]["slot"] - 1]["weight"] += pool[at]["weight"]
            elif other != merged:
                pool[free]["neighbour"], pool[free]["weight"] = other, pool[at]["weight"]
                free += np.uint64(1)
                forest[other]["slot"] = free
    new["start"], new["end"] = start, free


@kernel
def _compact(forest: Records, pool: Records, communities: int) -> None:
    """Move the rows of the unmerged communities to the front of the pool."""
    free = 0
    for number in range(communities):
        community = forest[number]
        row = range(community["start"], community["end"])
        community["start"], community["slot"] = free, 0
        if community["parent"] == number:
            for at in row:
                pool[free] = pool[at]
                free += 1
        community["end"] = free


@kernel
def labels_after(merges: Ints, nodes: int) -> Ints:
    """The community of each vertex after these rows of a dendrogram."""
    top = np.arange(nodes + len(merges))
    for row in range(len(merges) - 1, -1, -1):
        top[merges[row, 0]] = top[merges[row, 1]] = top[nodes + row]
    return top[:nodes]
