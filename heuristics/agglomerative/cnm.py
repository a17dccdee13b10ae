"""Greedy merging: from singletons, join the two adjacent communities that raise Q most.

Communities i and j, of degrees d_i and d_j and with weight w_ij between them, gain

    ΔQ_ij = w_ij/m − γ·d_i·d_j/2m².

Once they have merged, the gain with a third community k is ΔQ_ik + ΔQ_jk. The paper updates its
rows of gains by that rule. Here the rows hold w, which adds up in the same way and without
rounding if the weights are whole; `merge_forest` keeps them, and a heap has the best of each row.
Another pair objective has its own null model in the last term. Only linked pairs ever merge.

Clauset, Newman and Moore, Phys. Rev. E 70, 066111 (2004). O(m·d) for a dendrogram of depth d.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from workbench.heuristics.agglomerative.machinery.merge_forest import (
    ENTRIES_PER_CALL,
    NullModel,
    best_pair,
    join,
    labels_after,
    new_forest,
    null_model_of,
    offer_vertices,
)
from workbench.heuristics.agglomerative.machinery.pair_heap import OFFER, pop, push
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints, Records, kernel
from workbench.instances.runtime.clock import Deadline

ROUNDING = 1e-12


def cnm(objective: PairObjective, rng: np.random.Generator, deadline: Deadline) -> Outcome:
    """Merge until only the components are left, and keep the best level."""
    return best_level(objective.nodes, *greedy_merges(objective, deadline))


def best_level(nodes: int, merges: Ints, gains: Floats) -> Outcome:
    """The dendrogram of greedy merges, and its level of highest value."""
    gaining = int(np.logical_and.accumulate(gains > 0).sum())
    # A new pair gains the sum of two old ones, so where gains need links, no later merge gains.
    later = gains[gaining:].cumsum()
    if (most := later.max(initial=0.0)) and most > ROUNDING * np.abs(gains).sum():
        gaining += int(later.argmax()) + 1
    partition = Partition(labels_after(merges[:gaining], nodes))
    return Outcome(partition, dendrogram=Dendrogram(np.arange(nodes), merges))


class Merging(NamedTuple):
    """What the merges work on, beside the forest."""

    heap: Records  # each community's best pair
    merges: Ints
    gains: Floats  # 2m²·ΔQ
    null: NullModel


def greedy_merges(objective: PairObjective, deadline: Deadline) -> tuple[Ints, Floats]:
    """The merges in order, as rows of a dendrogram, and the gain in value of each."""
    n, null = objective.nodes, null_model_of(objective)
    forest, pool = new_forest(objective)
    heap, merges, gains = np.zeros(2 * n, OFFER), np.empty((n, 2), dtype=np.int64), np.empty(n)
    merging = Merging(heap, merges, gains, null)
    size, made = offer_vertices(forest, pool, heap, null), 0
    while size and not deadline.expired():
        size, made = _merge_some(forest, pool, merging, size, made)
    return merges[:made], 2 * gains[:made] / null.scale**2


@kernel
def _merge_some(
    forest: Records, pool: Records, merging: Merging, size: int, made: int
) -> tuple[int, int]:
    """Go on for a bounded time, and return the heap's size and the number of merges made."""
    heap, merges, gains, null = merging
    work = 0
    while size and work < ENTRIES_PER_CALL:
        gain, owner = heap[0]["gain"], heap[0]["owner"]
        size = pop(heap, size)
        if forest[owner]["parent"] != owner:
            continue
        partner = int64(forest[owner]["partner"])
        if forest[partner]["parent"] == partner:
            merges[made, 0], merges[made, 1], gains[made] = partner, owner, gain
            join(forest, pool, partner, owner, len(gains) + made)
            owner, made = len(gains) + made, made + 1
        gain, rank = best_pair(forest, pool, owner, null)
        if rank >= 0:
            size = push(heap, size, gain, rank, owner)
        work += 20 + int(forest[owner]["end"]) - int(forest[owner]["start"])
    return size, made
