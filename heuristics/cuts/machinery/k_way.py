"""Refine all k parts at once along their boundary, for the edge cut or for a sum of ratios.

A pass makes the move of highest gain, even at a loss, and moves no vertex twice; it then goes back
to its best state. No move overloads a part or empties one.

Around hubs the best parts are always full, which would block most good moves. So the first passes
for the edge cut have a little more room, and the cheapest vertices then leave again.
"""

import numpy as np
from numba import boolean, int64

from workbench.heuristics.cuts.machinery.coarse_graph import CoarseGraph, Indices
from workbench.heuristics.cuts.machinery.gain_heap import clear, new_heap, put, size, take
from workbench.heuristics.cuts.machinery.ties import Ties, best_move, list_ties, move, new_ties
from workbench.heuristics.cuts.machinery.two_way import Effort
from workbench.instances.runtime.arrays import Floats, Records, kernel

NO_CREDIT = np.empty(0)
WORTHWHILE = 0.02
"""The passes end with one that gains less than this share of all that they have gained."""
LOOSE_PASSES = 2
LOOSE_ROOM = 1.1


def refine_cut(level: CoarseGraph, labels: Indices, capacity: Floats, effort: Effort) -> None:
    """Lower the edge cut, after relieving overloaded parts; with masses of 1 that never fails.

    Where vertices are too heavy for the capacities to be met, those are widened.
    """
    slack = (capacity.sum() - level.mass.sum()) / len(capacity)
    refine_parts(
        level, labels, capacity + max(0.0, level.mass.max() - 1 - slack), NO_CREDIT, effort
    )


@kernel
def refine_parts(
    level: CoarseGraph, labels: Indices, capacity: Floats, credit: Floats, effort: Effort
) -> None:
    """Improve `labels` in place: for Σ (cut − credit)/mass, or without credits for the edge cut."""
    n, state = len(labels), new_ties(level, labels, capacity, credit)
    heap, place = new_heap(n), np.zeros(n, np.uint32)
    moves, moved, before = np.empty((n, 2), np.uint32), np.zeros(n, np.uint32), labels.copy()
    parts, cost = state.parts, _cost_if_balanced(state.parts)
    for stage in range(1 if len(credit) else 0, 2):
        for c in range(len(parts)):
            parts[c]["capacity"] = capacity[c] * (1.0 if stage else LOOSE_ROOM)
        _relieve(level, state, heap, place)
        total = 0.0
        for _ in range(effort.passes if stage else min(effort.passes, LOOSE_PASSES)):
            gained = _one_pass(level, state, credit, heap, place, moves, moved, effort.patience)
            total += gained
            if gained <= WORTHWHILE * total:
                break
    if not len(credit) and _cost_if_balanced(parts) > cost:
        for v in range(n):
            labels[v] = before[v]


@kernel
def _cost_if_balanced(parts: Records) -> float:
    cost = 0.0
    for c in range(len(parts)):
        cost += parts[c]["cost"] if parts[c]["mass"] <= parts[c]["capacity"] else np.inf
    return cost


@kernel
def _relieve(level: CoarseGraph, state: Ties, heap: Records, place: Indices) -> None:
    """Move the cheapest vertices out of overloaded parts: to a neighbour, or else the emptiest."""
    start, neighbour, _, mass = level
    labels, span, _, parts = state
    ratios = boolean(False)  # for a literal, Numba would compile `best_move` a second time
    for v in range(len(labels)):
        if parts[labels[v]]["mass"] > parts[labels[v]]["capacity"]:
            if not span[v, 1]:
                list_ties(level, state, v)
            put(heap, place, v, best_move(state, v, mass[v], 0.0, ratios)[1])
    while size(heap):
        key, v = heap[1]["key"], take(heap, place)
        own = parts[labels[v]]
        if own["mass"] <= own["capacity"] or own["vertices"] == 1:
            continue
        target, gain = best_move(state, v, mass[v], 0.0, ratios)
        if gain < key:
            put(heap, place, v, gain)
            continue
        target = _emptiest(parts) if target < 0 else target
        if parts[target]["mass"] + mass[v] <= parts[target]["capacity"]:
            move(level, state, v, target, 0.0)
            for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
                u = int64(neighbour[e])
                if place[u]:
                    put(heap, place, u, best_move(state, u, mass[u], 0.0, ratios)[1])


@kernel
def _emptiest(parts: Records) -> int:
    best = 0
    for c in range(len(parts)):
        if parts[c]["capacity"] - parts[c]["mass"] > parts[best]["capacity"] - parts[best]["mass"]:
            best = c
    return best


@kernel
def _one_pass(
    level: CoarseGraph,
    state: Ties,
    credit: Floats,
    heap: Records,
    place: Indices,
    moves: Indices,
    moved: Indices,
    patience: int,
) -> float:
    """Returns the gain. Keys go stale as the parts change, so each is checked at the top."""
    start, neighbour, _, mass = level
    labels, span, _, parts = state
    ratios = len(credit) > 0
    for v in range(len(labels)):
        if span[v, 1]:
            target, gain = best_move(state, v, mass[v], credit[v] if ratios else 0.0, ratios)
            if target >= 0:
                put(heap, place, v, gain)
    made, kept, idle, gained, best = 0, 0, 0, 0.0, 0.0
    while size(heap) and idle <= patience:
        key, v = heap[1]["key"], take(heap, place)
        target, gain = best_move(state, v, mass[v], credit[v] if ratios else 0.0, ratios)
        if target < 0 or parts[labels[v]]["vertices"] == 1:
            continue
        if gain < key and gain <= 0:
            put(heap, place, v, gain)
            continue
        moves[made, 0], moves[made, 1], moved[v] = v, labels[v], 1
        move(level, state, v, target, credit[v] if ratios else 0.0)
        made, gained = made + 1, gained + gain
        idle = 0 if gained > best else idle + 1
        if gained >= best:
            kept, best = made, gained
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            u = int64(neighbour[e])
            if not moved[u] and labels[u] != target:
                other, gain = best_move(state, u, mass[u], credit[u] if ratios else 0.0, ratios)
                if other >= 0:
                    put(heap, place, u, gain)
    for i in range(made - 1, -1, -1):
        v = int64(moves[i, 0])
        moved[v] = 0
        if i >= kept:
            move(level, state, v, int64(moves[i, 1]), credit[v] if ratios else 0.0)
    clear(heap, place)
    return best
