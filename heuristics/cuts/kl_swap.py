"""Kernighan and Lin's swaps, from random parts of fixed sizes.

A pass swaps the pair of highest gain Δ(u) + Δ(v) − 2·A_uv, even at a loss, until one part has no
unmoved vertex; it keeps the best prefix. With more than two parts, passes go over the adjacent
pairs until none gains. A pass costs about O(m·log n). Bell Syst. Tech. J. 49, 291 (1970).
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from workbench.heuristics.cuts.machinery.coarse_graph import (
    CoarseGraph,
    Indices,
    finest_level,
    induced,
    leaving,
    where,
)
from workbench.heuristics.cuts.machinery.gain_heap import new_heap, put, size, take
from workbench.heuristics.cuts.machinery.packing import whole_components
from workbench.heuristics.cuts.machinery.tries import best_of
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints, Records, kernel
from workbench.instances.runtime.clock import Deadline

WORK = 2_000_000
"""Edges visited between looks at the deadline."""


class SwapPass(NamedTuple):
    """The state of one Kernighan–Lin pass, kept so that the pass can be resumed."""

    side: Indices
    delta: Floats  # Δ: the weight to the other side, less that to the vertex's own
    heaps: tuple[Records, Records]  # the unmoved vertices of each side
    place: Indices
    swaps: Indices
    gains: Floats


def kl_swap(
    objective: CutObjective, rng: np.random.Generator, deadline: Deadline, *, tries: int = 1
) -> Outcome:
    """Parts of the prescribed sizes, or else of equal sizes.

    Args:
        tries: Random starts, of which the best result is kept.
    """
    level, n, parts = finest_level(objective.graph), objective.graph.nodes, objective.parts
    equal = np.bincount(np.arange(n) % parts)
    sizes = objective.capacity if objective.capacity.sum() == n else equal
    if (labels := whole_components(level, sizes)) is not None:
        return Outcome(Partition(labels))
    return best_of(tries, lambda: _from_random(level, sizes, rng, deadline), objective, deadline)


def _from_random(
    level: CoarseGraph, sizes: Ints, rng: np.random.Generator, deadline: Deadline
) -> Indices:
    parts = len(sizes)
    labels = rng.permutation(np.repeat(np.arange(parts, dtype=np.uint32), sizes))
    changed = np.ones(parts, np.bool_)
    while changed.any():
        tails, heads = np.repeat(labels, np.diff(level.start)), labels[level.neighbour]
        due = (tails < heads) & (changed[tails] | changed[heads])
        changed[:] = False
        for pair in np.unique(tails[due].astype(np.int64) * parts + heads[due]).tolist():
            if deadline.expired():
                return labels
            one, other = divmod(pair, parts)
            vertices = where((labels == one) | (labels == other))
            side = (labels[vertices] == other).astype(np.uint32)
            if swap_pass(induced(level, vertices), side, deadline):
                labels[vertices], changed[[one, other]] = np.where(side, other, one), True
    return labels


def swap_pass(level: CoarseGraph, side: Indices, deadline: Deadline) -> bool:
    """Make one pass on `side` in place, and say whether it lowered the cut."""
    state, done = _begun(level, side.copy()), 0
    while done < len(state.gains) and not deadline.expired():
        done = _swap_on(level, state, done)
    kept = int(np.append(0.0, np.cumsum(state.gains[:done])).argmax())
    after = side.copy()
    after[state.swaps[:kept].ravel()] ^= 1
    # The cut is summed afresh, so that rounding in the gains cannot lead round in a circle.
    if leaving(level, after, 2)[0] >= (1 - 1e-12) * leaving(level, side, 2)[0]:
        return False
    side[:] = after
    return True


@kernel
def _begun(level: CoarseGraph, side: Indices) -> SwapPass:
    start, neighbour, weight, _ = level
    n = len(side)
    delta, place = np.zeros(n, np.float64), np.zeros(n, np.uint32)
    first, second = new_heap(n), new_heap(n)
    for v in range(n):
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            delta[v] += weight[e] if side[neighbour[e]] != side[v] else -weight[e]
        put(second if side[v] else first, place, v, delta[v])
    count = min(size(first), size(second))
    swaps, gains = np.empty((count, 2), np.uint32), np.empty(count, np.float64)
    return SwapPass(side, delta, (first, second), place, swaps, gains)


@kernel
def _swap_on(level: CoarseGraph, state: SwapPass, done: int) -> int:
    """Make more swaps, and return how many are done."""
    start, neighbour, weight, _ = level
    side, delta, heaps, place, swaps, gains = state
    joint, stacks, work = np.zeros(len(side), np.float64), np.empty((2, 128), np.uint32), 0
    while done < len(gains) and work < WORK:
        u, v, gains[done], looked_at = _best_pair(level, heaps, joint, stacks)
        swaps[done, 0], swaps[done, 1], done, work = u, v, done + 1, work + looked_at
        for mover in (u, v):
            put(heaps[side[mover]], place, mover, np.inf)
            take(heaps[side[mover]], place)
            for e in range(np.uint64(start[mover]), np.uint64(start[mover + 1])):
                x, work = int64(neighbour[e]), work + 1
                if place[x]:
                    delta[x] += 2 * weight[e] if side[x] == side[mover] else -2 * weight[e]
                    put(heaps[side[x]], place, x, delta[x])
    return done


@kernel
def _best_pair(
    level: CoarseGraph, heaps: tuple[Records, Records], joint: Floats, stacks: Indices
) -> tuple[int, int, float, int]:
    """Search both heaps from the top, as far down as Δ(u) + Δ(v) alone could still win."""
    start, neighbour, weight, _ = level
    first, second = heaps
    best_u, best_v, best, work = 0, 0, -np.inf, 0
    stacks[0, 0], outer = 1, 1
    while outer:
        i, outer = int64(stacks[0, outer - 1]), outer - 1
        if i > size(first) or first[i]["key"] + second[1]["key"] <= best:
            continue
        stacks[0, outer], stacks[0, outer + 1], outer = 2 * i + 1, 2 * i, outer + 2
        u = first[i]["vertex"]
        for e in range(np.uint64(start[u]), np.uint64(start[u + 1])):
            joint[neighbour[e]], work = weight[e], work + 1
        stacks[1, 0], inner = 1, 1
        while inner:
            j, inner = int64(stacks[1, inner - 1]), inner - 1
            if j > size(second) or first[i]["key"] + second[j]["key"] <= best:
                continue
            stacks[1, inner], stacks[1, inner + 1], inner = 2 * j + 1, 2 * j, inner + 2
            v = second[j]["vertex"]
            gain = first[i]["key"] + second[j]["key"] - 2 * joint[v]
            if gain > best:
                best_u, best_v, best = u, v, gain
        for e in range(np.uint64(start[u]), np.uint64(start[u + 1])):
            joint[neighbour[e]] = 0.0
    return best_u, best_v, best, work
