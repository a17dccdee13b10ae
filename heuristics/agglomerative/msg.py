"""Multistep greedy merging: many merges a round, so that no community runs ahead of the others.

Schuetz and Caflisch, Phys. Rev. E 77, 046112 (2008). A round goes through the pairs in the l best
classes of equal positive gain, and merges each pair of which neither end has merged in that round.

A merge gains ΔQ = w_ij/m − γ·d_i·d_j/2m², as in `cnm`. It costs about O(m·d·log n) for a dendrogram
of depth d: a round reads only the rows of the communities whose best pair could be in its classes.
"""

import math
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
    pair_gain,
    pair_rank,
)
from workbench.heuristics.agglomerative.machinery.pair_heap import OFFER, pop, push
from workbench.heuristics.refinements.moves import moves
from workbench.instances.errors import InputError
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints, Records, kernel
from workbench.instances.runtime.clock import Deadline


def msg(
    objective: Modularity,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    l: int | None = None,  # noqa: E741 (the paper's name)
    mover: bool = False,
) -> Outcome:
    """Merge in rounds until no merge gains.

    Args:
        l: The classes of equal gain in a round; by default a quarter of the root of the edges.
        mover: Whether the vertex mover follows, which makes the paper's MSG-VM.
    """
    if l is not None and l < 1:
        raise InputError(f"msg option l must be at least 1, not {l}")
    edges = objective.graph.edges
    classes = min(l or max(1, math.isqrt(edges) // 4), edges)
    merges, _ = multistep_merges(objective, classes, deadline)
    partition = Partition(labels_after(merges, objective.nodes))
    return Outcome(moves(objective, partition, deadline) if mover else partition)


class Rounds(NamedTuple):
    """What the rounds work on, beside the forest."""

    offers: Records  # a heap of each community's best pair
    pairs: Records  # a heap of this round's pairs; `owner` holds both ends
    opened: Ints  # the communities that this round took from `offers`
    taken: Flags  # whether a community has been chosen for a merge
    merges: Ints
    gains: Floats
    null: NullModel


def multistep_merges(
    objective: Modularity, classes: int, deadline: Deadline
) -> tuple[Ints, Floats]:
    """The merges in order, as rows of a dendrogram, and the ΔQ of each."""
    n, rows, null = objective.nodes, objective.rows, null_model_of(objective)
    forest, pool = new_forest(objective)
    offers, pairs = np.zeros(2 * n, OFFER), np.zeros(len(rows.weight) // 2 + 1, OFFER)
    opened, taken = np.empty(2 * n, np.int64), np.zeros(2 * n, np.bool_)
    merges, gains, made = np.empty((n, 2), np.int64), np.empty(n), 0
    rounds = Rounds(offers, pairs, opened, taken, merges, gains, null)
    size = offer_vertices(forest, pool, offers, null)
    while size and offers[0]["gain"] > 0 and not deadline.expired():
        size, made = _some_rounds(forest, pool, rounds, classes, size, made)
    return merges[:made], 2 * gains[:made] / null.scale**2


@kernel
def _some_rounds(
    forest: Records, pool: Records, rounds: Rounds, classes: int, size: int, made: int
) -> tuple[int, int]:
    """Go on for a bounded time, and return the number of offers and of merges made."""
    offers, opened, n, work = rounds.offers, rounds.opened, len(rounds.gains), 0
    while size and offers[0]["gain"] > 0 and work < ENTRIES_PER_CALL:
        size, count, chosen = _choose_merges(forest, pool, rounds, classes, size, made)
        for row in range(made, chosen):
            join(forest, pool, rounds.merges[row, 0], rounds.merges[row, 1], n + row)
            opened[count], count = n + row, count + 1
        for owner in opened[:count]:
            work += 20 + int(forest[owner]["end"]) - int(forest[owner]["start"])
            if forest[owner]["parent"] == owner:
                gain, rank = best_pair(forest, pool, owner, rounds.null)
                if rank >= 0:
                    size = push(offers, size, gain, rank, owner)
        made = chosen
    return size, made


@kernel
def _choose_merges(
    forest: Records, pool: Records, rounds: Rounds, classes: int, size: int, made: int
) -> tuple[int, int, int]:
    """List one round's merges. Returns the numbers of offers, opened communities and merges."""
    offers, pairs, opened, taken, merges, gains, _ = rounds
    waiting, count, last = int64(0), 0, np.inf
    while True:
        gain = pairs[0]["gain"] if waiting else 0.0
        offered = offers[0]["gain"] if size else 0.0
        best = max(gain, offered)
        if best <= 0 or (classes == 0 and best < last):
            return size, count, made
        if offered >= gain:  # that community may own a pair that comes before all in `pairs`
            owner, size = offers[0]["owner"], pop(offers, size)
            if forest[owner]["parent"] == owner:
                opened[count], count = owner, count + 1
                waiting = _list_pairs(forest, pool, rounds, owner, waiting)
            continue
        newer, older = divmod(pairs[0]["owner"], len(forest))
        waiting, classes, last = pop(pairs, waiting), classes - (gain < last), gain
        if not (taken[older] or taken[newer]):
            taken[older] = taken[newer] = True
            merges[made, 0], merges[made, 1], gains[made] = older, newer, gain
            made += 1


@kernel
def _list_pairs(forest: Records, pool: Records, rounds: Rounds, owner: int, waiting: int) -> int:
    """Add a community's gaining pairs to the heap, and return its new size."""
    own = forest[owner]
    for at in range(own["start"], own["end"]):
        other = int64(pool[at]["neighbour"])
        theirs = forest[other]
        gain = pair_gain(rounds.null, pool[at]["weight"], own, theirs)
        if gain > 0 and other < owner and theirs["parent"] == other:
            rank = pair_rank(own["first"], theirs["first"], len(forest))
            waiting = push(rounds.pairs, waiting, gain, rank, owner * len(forest) + other)
    return waiting
